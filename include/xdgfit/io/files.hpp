// Whole files: bounded reading and atomic writing.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/io/utf8.hpp"

#if defined(__unix__) || defined(__APPLE__)
#include <fcntl.h>
#include <unistd.h>
#elif defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#endif

namespace XDGFIT_DETAIL {

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

using File = std::unique_ptr<std::FILE, CloseFile>;

inline std::string utf8_of(const std::filesystem::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

/// A path as it appears in messages.
inline std::string path_text(const std::filesystem::path& path) {
  return path.empty() ? "\"\"" : printable(utf8_of(path), 4096);
}

inline std::error_code last_error() { return {errno != 0 ? errno : EIO, std::generic_category()}; }

/// Opens a file to read, or one that does not yet exist to write. Null, with errno, if that fails.
inline File open_file(const std::filesystem::path& path, bool write) {
#ifdef _WIN32
  // Its fopen takes names in the local code page, and may not know the mode "x".
  const int mode = _O_BINARY | (write ? _O_WRONLY | _O_CREAT | _O_EXCL : _O_RDONLY);
  const int handle = ::_wopen(path.c_str(), mode, _S_IREAD | _S_IWRITE);
  return File(handle < 0 ? nullptr : ::_fdopen(handle, write ? "wb" : "rb"));
#else
  return File(std::fopen(path.c_str(), write ? "wbx" : "rb"));
#endif
}

/// Appends up to `count` bytes, and returns whether there were that many.
inline bool read_more(std::FILE* file, std::size_t count, std::string& bytes,
                      const std::string& cannot) {
  const std::size_t held = bytes.size();
  try {
    bytes.resize(held + count);
  } catch (const std::bad_alloc&) {
    refuse(cannot, "its ", held + count - 1, " bytes do not fit in memory; give the program more");
  }
  const std::size_t got = std::fread(bytes.data() + held, 1, count, file);
  if (std::ferror(file) != 0) {
    refuse(cannot, last_error().message());
  }
  bytes.resize(held + got);
  return got == count;
}

/// The bytes of a file or a pipe. Throws InputError if there are more than `limit`. `check_start`
/// may refuse a long file by its first bytes, before the rest takes time and memory.
inline std::string read_file(const std::filesystem::path& path, std::size_t limit,
                             const std::function<void(std::string_view)>& check_start = {}) {
  constexpr std::size_t chunk = 1U << 16U;  // which holds any format's signature
  namespace fs = std::filesystem;
  const std::string cannot = "cannot read " + path_text(path) + ": ";
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  require(!error, cannot, error.message());
  require(!fs::is_directory(status), cannot, "it is a directory; name a file");
  require(fs::is_regular_file(status) || fs::is_fifo(status), cannot, "it is not a regular file");
  const auto size = fs::is_regular_file(status) ? fs::file_size(path, error) : 0;
  require(!error, cannot, error.message());
  require(size <= limit, cannot, "it has ", size, " bytes, and the limit is ", limit);
  const File file = open_file(path, false);
  if (!file) {
    refuse(cannot, last_error().message());
  }
  std::string bytes;
  bool more = read_more(file.get(), chunk, bytes, cannot);
  if (more && check_start) {
    check_start(bytes);
  }
  while (more && bytes.size() <= limit) {
    // One byte more than the size shows the end of the file at the first attempt.
    const std::size_t rest =
        size >= bytes.size() ? static_cast<std::size_t>(size) - bytes.size() + 1 : chunk;
    more = read_more(file.get(), rest, bytes, cannot);
  }
  require(bytes.size() <= limit, cannot, "it is longer than the limit of ", limit, " bytes");
  return bytes;
}

/// Writes, waits for the disk and closes.
inline std::error_code write_through(File file, std::string_view bytes) {
  errno = 0;
  if ((!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size()) ||
      std::fflush(file.get()) != 0) {
    return last_error();
  }
#if defined(__unix__) || defined(__APPLE__)
  if (::fsync(::fileno(file.get())) != 0 && errno != EINVAL && errno != ENOTSUP) {
    return last_error();
  }
#endif
  return std::fclose(file.release()) == 0 ? std::error_code() : last_error();
}

/// Makes a rename last. If this fails, a crash can at worst bring the old file back.
inline void sync_directory([[maybe_unused]] const std::filesystem::path& directory) {
#if defined(__unix__) || defined(__APPLE__)
  const int handle = ::open(directory.empty() ? "." : directory.c_str(), O_RDONLY);
  if (handle >= 0) {
    static_cast<void>(::fsync(handle));
    static_cast<void>(::close(handle));
  }
#endif
}

/// Where a chain of links ends, whether or not there is a file yet.
inline std::filesystem::path behind_links(std::filesystem::path path, std::error_code& error) {
  namespace fs = std::filesystem;
  constexpr int most_links = 40;  // as in Linux
  std::error_code ignored;
  for (int n = 0; !error && fs::is_symlink(fs::symlink_status(path, ignored)); ++n) {
    path = path.parent_path() / fs::read_symlink(path, error);
    error = n < most_links ? error : std::make_error_code(std::errc::too_many_symbolic_link_levels);
  }
  return path;
}

/// Replaces a file in one step, so that a crash or a full disk leaves the old one whole. A link is
/// followed and permissions are kept. Throws InputError with the path and the cause.
inline void write_file(const std::filesystem::path& path, std::string_view bytes) {
  namespace fs = std::filesystem;
  const std::string cannot = "cannot write " + path_text(path) + ": ";
  require(path.has_filename(), cannot, "the path names no file");
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  require(!fs::exists(old) || fs::is_regular_file(old), cannot,
          fs::is_directory(old) ? "it is a directory" : "it is not a regular file");
  std::error_code error;
  const fs::path target = behind_links(path, error);
  require(!error, cannot, error.message());
  fs::path temporary;
  File file;
  // The name may be taken by another writer, or left behind by a crash.
  for (int attempt = 0; !file; ++attempt) {
    temporary = target.parent_path() / message(".xdgfit-", attempt, ".tmp");
    file = open_file(temporary, true);
    if (!file && (errno != EEXIST || attempt == 100'000)) {
      refuse(cannot, last_error().message());
    }
  }
  if (fs::exists(old)) {
    fs::permissions(temporary, old.permissions(), ignored);
  }
  error = write_through(std::move(file), bytes);
  if (!error) {
    fs::rename(temporary, target, error);
  }
  if (error) {
    fs::remove(temporary, ignored);
    refuse(cannot, error.message());
  }
  sync_directory(target.parent_path());
}

}  // namespace XDGFIT_DETAIL
