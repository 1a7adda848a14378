// Files as people save them, and files that are broken.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "io/scratch_files.hpp"
#include "xdgfit/io/read_columns.hpp"
#include "xdgfit/io/write/text_output.hpp"

namespace read_saved_files_test {

using namespace scratch_files;
namespace detail = xdgfit::detail;

std::string widened(std::string_view text, std::size_t width, bool big_endian, bool marked) {
  std::string bytes;
  const auto add = [&](unsigned code) {
    for (std::size_t i = 0; i < width; ++i) {
      bytes += static_cast<char>(code >> (8 * (big_endian ? width - 1 - i : i)));
    }
  };
  if (marked) {
    add(0xFEFF);
  }
  for (const char c : text) {
    add(static_cast<unsigned char>(c));
  }
  return bytes;
}

TEST_CASE("read_flow: the same flow however it is saved") {
  for (const char* text : {
           "x,rho,u,p\n0.5,2,3,4\n1.5,0.25,-2,1",
           "\xEF\xBB\xBFX;RHO;U;P\r\n0,5;2;3;4\r\n;;;\r\n1,5;0,25;-2;1\r\n",
           "sep=;\nx;rho;u;p;;\n0.5;2;3;4;;\n1.5;0.25;-2;1;;\n",
           "x rho u p\r0,5 2 3 4\r\r1,5 0,25 -2 1\r",
           "x\tnote\trho\tu\tp\n0.5\t\t2\t3\t4\n1.5\ttwo words\t0.25\t-2\t1\n",
           "Sod, 100 cells, t = 0.2\n\nx,rho,u,p\nm,kg/m3,m/s,Pa\n1.5,0.25,-2,1\n0.5,2,3,4\n",
           "# x [m] Density (kg / m\xB3) v [m/s] P\n+5.0D-01 2. 3 4 # inlet\n1.5d0 .25 -2 1\n",
           "# columns: 1:x 2:rho 3:u 4:p\n0.5 2 3 4\n1.5 0.25 \342\210\2222 1\n",
           "# x,rho,u,p\n0.5 2 3 4\n1.5 0.25 -2 1\n1.5 0.25 -2 1\n",
           ",\"x\",\"rho\",\"u\",\"p\"\n0,\"0,5\",2,3,4\n1,\"1,5\",\"0,25\",-2,1\n",
           "x|rho|u|p|spare\n0.5|2|3|4|#N/A\nx|rho|u|p|spare\n1.5|0.25|-2|1|nan\n",
       }) {
    CAPTURE(std::string(text));
    CHECK(flow_of(text) == line_flow);
  }
}

TEST_CASE("read_flow: Fortran numbers and grouped thousands") {
  CHECK(detail::parse_plain_number("1.5D+02") == 150.0);
  CHECK(detail::parse_plain_number("0.15-101") == 0.15e-101);
  CHECK(detail::parse_plain_number("-0.15+101") == -0.15e101);
  CHECK(detail::parse_plain_number("1e-400") == 0.0);
  CHECK(detail::parse_plain_number("9007199254740993") == 9007199254740992.0);  // a tie, to even
  CHECK(detail::parse_plain_number("4.9406564584124654e-324") == 0x1p-1074);
  for (const char* token :
       {"", "+", "+-1", "1.5x", "1-2", "1.5-2", "1e400", "0x10", "1.2.3", "***"}) {
    CHECK_FALSE(detail::parse_plain_number(token).has_value());
  }
  CHECK(flow_of("x;rho;u;p\n0,5;1;0;1.234,5\n1;1;0;1 000\n")[3] == 2469);
  const char* doubtful = "x;rho;u;p\n0;1;0;101,325\n1;1;0;1\n";
  check_refused(doubtful, "line 2: the mark in \"101,325\"");
  CHECK(flow_of(doubtful, {.decimal_mark = '.'})[3] == 202650);
  CHECK(flow_of(doubtful, {.decimal_mark = ','})[3] == 202.65);
  check_refused(doubtful, "decimal_mark is \"x\"", {.decimal_mark = 'x'});
}

TEST_CASE("read_flow: broken files are refused with file, line and cause") {
  const std::string head = "x,rho,u,p\n";
  const std::string start = head + "0.5,2,3,4\n";
  check_refused("", "flow.txt: the file is empty");
  check_refused(head, "without a row");
  check_refused(start + "1.5,2,3\n", "flow.txt, line 3: the row \"1.5,2,3\" has 3 values");
  check_refused(start + "1.5,,3,4\n", "line 3: column 2 \"rho\" is empty");
  check_refused(start + "#N/A,2,3,4\n", "line 3: column 1 \"x\" holds \"#N/A\"");
  check_refused(start + "1.5,2,nan,4\n", "line 3: column 3 \"u\" holds nan");
  check_refused(start + "1.5,2,3,-4\n", "line 3: the pressure is -4");
  check_refused(start + "1,2,3,4\n0.5,2,3,5\n", "line 4: line 2 has another state");
  check_refused(start + std::string(3, '\0'), "line 3: there is a NUL byte");
  check_refused(head + "0.1,a,b,4\n0.5,2,3,4\n1,2,3,4\n", "line 2: column 2");
  check_refused(head + "0.1\n0.5,2,3,4\n1,2,3,4\n", "line 2: the row");
  check_refused(head + "0,5,2,3,4\n1,5,2,3,4\n", "with decimal commas");
  check_refused("x;rho;u;p\n0.5;2;3;4\n1,5;2;3;4\n", "different decimal marks");
  check_refused("x rho dens u p\n0 1 1 0 1\n1 1 2 0 1\n", "both stand for rho");
  check_refused("x rho u e\n0 1 0 1\n1 1 0 1\n", "total or internal");
  check_refused("x rho mom E\n0 1 4 1\n1 1 0 1\n", "line 2: the pressure left by the total energy");
  check_refused("x rho p\n0 1 1\n1 1 1\n", "velocity or momentum along x");
  check_refused<2>(start + "1,2,3,4\n", "the coordinate y");
  check_refused("PK\3\4", "save it as CSV");
  check_refused(widened(start, 2, false, true) + '1', "cut short");
}

TEST_CASE("read_flow: limits") {
  check_refused(std::string(detail::max_line_bytes + 1, '1'), "line 1: the line is longer");
  std::string wide;
  std::string titles;
  for (std::size_t i = 0; i <= detail::max_header_lines; ++i) {
    wide += "1,";
    titles += "title\n";
  }
  check_refused(wide, "limit of 1000 columns");
  check_refused(titles, "limit of 10000 lines");
}

TEST_CASE("read_columns: any doubles come back exactly from any layout") {
  const Folder folder;
  std::mt19937_64 random(2024);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string separator = std::array{",", ", ", ";", "\t", "  ", "|"}[random() % 6];
    const char* end = std::array{"\n", "\r\n", "\r", "\n\n"}[random() % 4];
    const char mark = separator[0] != ',' && random() % 2 == 0 ? ',' : '.';
    const char exponent = "eEdD"[random() % 4];
    std::string text = random() % 2 == 0 ? "" : "A title" + std::string(end);
    text += (random() % 2 == 0 ? "# x" : "\"X\"") + separator + "y" + end;
    std::vector<Numbers> columns(2);
    for (std::size_t i = 0, n = 2 + 2 * (random() % 20); i < n; ++i) {
      const auto bits = std::bit_cast<double>(std::uint64_t{random()});
      columns[i % 2].push_back(std::isfinite(bits) ? bits : 0);
      std::string token = detail::exact(columns[i % 2].back());
      std::replace(token.begin(), token.end(), '.', mark);
      std::replace(token.begin(), token.end(), 'e', exponent);
      text += token + (i % 2 == 0 ? separator : end);
    }
    CAPTURE(text);
    const std::size_t width = std::size_t{1} << (random() % 3);
    const bool big_endian = random() % 2 == 0;
    const bool marked = width == 4 || (width == 2 && random() % 2 == 0);
    const auto path = folder.write("table", widened(text, width, big_endian, marked));
    REQUIRE(xdgfit::read_columns(path, {"x", "y"}) == columns);
  }
}

TEST_CASE("read_flow: a million rows in reverse order" * doctest::test_suite("slow")) {
  std::string text = "x,rho,u,p\n";
  for (int i = 1'000'000; i-- > 0;) {
    text += std::to_string(i) + ",1.5,0,1\n";
  }
  const Numbers flow = flow_of(text);
  REQUIRE(flow.size() == 4'000'000);
  CHECK(flow[4 * 765'432] == 765'432);
}

}  // namespace read_saved_files_test
