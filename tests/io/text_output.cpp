#include "xdgfit/io/write/text_output.hpp"

#include <clocale>
#include <csignal>
#include <iterator>

#include "io/scratch_files.hpp"
#include "xdgfit/io/read_columns.hpp"

#ifdef __unix__
#include <sys/resource.h>
#endif

namespace text_output_test {

using namespace scratch_files;
namespace detail = xdgfit::detail;
namespace fs = std::filesystem;

TEST_CASE("text output: numbers make the round trip under a decimal-comma locale") {
  const std::string before = std::setlocale(LC_ALL, nullptr);
  WARN_MESSAGE(std::setlocale(LC_ALL, "de_DE.UTF-8") != nullptr, "the locale is not installed");
  const std::string text = detail::exact(0.1 + 0.2);
  const auto columns = xdgfit::read_columns(Folder().write("table", text + ",1\n"), {"x"});
  static_cast<void>(std::setlocale(LC_ALL, before.c_str()));
  CHECK(text == "0.30000000000000004");
  CHECK(columns[0][0] == 0.1 + 0.2);
}

TEST_CASE("text output: text stays text") {
  CHECK(detail::xml_text("<a b=\"c\">&'\n") == "&lt;a b=&quot;c&quot;&gt;&amp;&apos;&#10;");
  CHECK(detail::xml_text("\x01\xFF\xEF\xBF\xBF") == "\uFFFD\uFFFD\uFFFD");
  CHECK(detail::csv_text("density") == "density");
  CHECK(detail::csv_text("a,\"b\"\n") == "\"a,\"\"b\"\"\n\"");
  CHECK(detail::csv_text("=1+1") == "'=1+1");
  CHECK(detail::csv_text(" @x") == "\"' @x\"");
  CHECK(detail::json_text("\"\\\n\x1B\u2028") == R"("\"\\\n\u001b\u2028")");
  CHECK(detail::json_text("\u03C1 \U0001F600") == "\"\u03C1 \U0001F600\"");
  // An overlong form, a surrogate and a sequence that is cut short.
  CHECK(detail::json_text("\xC0\xAF") == "\"\uFFFD\uFFFD\"");
  CHECK(detail::json_text("\xED\xA0\x80") == "\"\uFFFD\uFFFD\uFFFD\"");
  CHECK(detail::json_text("\xE2\x82") == "\"\uFFFD\uFFFD\"");
}

TEST_CASE("text output: every character makes the round trip through UTF-8") {
  int wrong = 0;
  for (char32_t code = 0; code <= 0x10FFFF; ++code) {
    std::string text;
    detail::append_utf8(text, code);
    std::string_view rest = text;
    wrong += (detail::take_code_point(rest) == code && rest.empty()) != detail::is_character(code);
  }
  CHECK(wrong == 0);
}

TEST_CASE("files: bytes make the round trip, and failures name path and cause") {
  const Folder folder;
  const fs::path path = folder.path() / "data";
  const std::string bytes("a\0\r\n\xFF", 5);
  detail::write_file(path, "old");
  detail::write_file(path, bytes);
  CHECK(detail::read_file(path, 5) == bytes);
  CHECK_THROWS_WITH(detail::read_file(path, 4), doctest::Contains("data: it has 5 bytes"));
  CHECK_THROWS_WITH(detail::read_file(folder.path(), 4), doctest::Contains("is a directory"));
  CHECK_THROWS_AS(detail::read_file(folder.path() / "none", 4), xdgfit::InputError);
  CHECK_THROWS_WITH(detail::write_file(folder.path(), ""), doctest::Contains("is a directory"));
  CHECK_THROWS_WITH_AS(detail::write_file(folder.path() / "none" / "data", ""),
                       doctest::Contains("cannot write"), xdgfit::InputError);
}

#ifdef __unix__
TEST_CASE("files: a write that fails halfway leaves the old file whole and nothing else") {
  const Folder folder;
  const fs::path path = folder.write("data", "old");
  rlimit before{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &before) == 0);
  const rlimit small{1000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  bool refused = false;
  setrlimit(RLIMIT_FSIZE, &small);
  try {
    detail::write_file(path, std::string(2000, 'x'));
  } catch (const xdgfit::InputError&) {
    refused = true;
  }
  setrlimit(RLIMIT_FSIZE, &before);
  static_cast<void>(std::signal(SIGXFSZ, handler));
  CHECK(refused);
  CHECK(detail::read_file(path, 100) == "old");
  CHECK(std::distance(fs::directory_iterator(folder.path()), fs::directory_iterator()) == 1);
}

TEST_CASE("files: links and permissions survive a write") {
  const Folder folder;
  const fs::path path = folder.write("data", "old");
  const fs::perms owner = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path, owner);
  fs::create_symlink(path, folder.path() / "link");
  detail::write_file(folder.path() / "link", "new");
  CHECK(detail::read_file(path, 100) == "new");
  CHECK(fs::status(path).permissions() == owner);
  fs::create_symlink("later", folder.path() / "dangling");
  detail::write_file(folder.path() / "dangling", "first");
  CHECK(fs::is_symlink(folder.path() / "dangling"));
  CHECK(detail::read_file(folder.path() / "later", 100) == "first");
  fs::create_symlink("loop", folder.path() / "loop");
  CHECK_THROWS_AS(detail::write_file(folder.path() / "loop", ""), xdgfit::InputError);
}
#endif

}  // namespace text_output_test
