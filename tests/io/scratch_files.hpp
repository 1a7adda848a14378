// Temporary files for the tests of the readers.
#pragma once

#include <doctest/doctest.h>

#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/read_flow.hpp"

namespace scratch_files {

/// A new folder that goes away with its contents.
class Folder {
 public:
  Folder() {
    do {
      path_ = std::filesystem::temp_directory_path() /
              ("xdgfit-" + std::to_string(std::random_device()()));
    } while (!std::filesystem::create_directory(path_));
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  std::filesystem::path write(const char* name, std::string_view bytes) const {
    const std::filesystem::path path = path_ / name;
    const xdgfit::detail::File file(std::fopen(path.string().c_str(), "wb"));
    REQUIRE(std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
    return path;
  }

 private:
  std::filesystem::path path_;
};

using Numbers = std::vector<double>;

/// Position and state of each sample in turn. Gamma is 1.5, so that energies are exact.
template <int D>
Numbers flow_in(const std::filesystem::path& path, const xdgfit::ReadOptions& options = {}) {
  const auto flow = xdgfit::read_flow(path, xdgfit::Euler<D>{1.5}, options);
  const auto samples = flow.samples();
  Numbers numbers;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (const double value : samples.position(i)) {
      numbers.push_back(value);
    }
    for (const double value : samples.state(i)) {
      numbers.push_back(value);
    }
  }
  return numbers;
}

template <int D = 1>
Numbers flow_of(std::string_view text, const xdgfit::ReadOptions& options = {}) {
  return flow_in<D>(Folder().write("flow.txt", text), options);
}

template <int D = 1>
void check_refused(std::string_view text, const char* words,
                   const xdgfit::ReadOptions& options = {}) {
  CHECK_THROWS_WITH_AS(flow_of<D>(text, options), doctest::Contains(words), xdgfit::InputError);
}

/// (x, density, velocity, pressure) = (0.5, 2, 3, 4) and (1.5, 0.25, -2, 1).
inline const Numbers line_flow{0.5, 2, 6, 17, 1.5, 0.25, -0.5, 2.5};

/// (x, y, density, u, v, pressure) = (0.5, 1, 2, 3, 1, 4) and (1.5, 3, 0.25, -2, 4, 1).
inline const Numbers plane_flow{0.5, 1, 2, 6, 2, 18, 1.5, 3, 0.25, -0.5, 1, 4.5};

}  // namespace scratch_files
