// Little-endian numbers in a checksummed envelope.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"
#include "xdgfit/io/files.hpp"

namespace XDGFIT_DETAIL {

/// The CRC-32 of zlib and PNG.
inline std::uint32_t crc32(std::string_view bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      entries[i] = i;
      for (int bit = 0; bit < 8; ++bit) {
        entries[i] = (entries[i] >> 1U) ^ ((entries[i] & 1U) * 0xEDB88320U);
      }
    }
    return entries;
  }();
  std::uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc = (crc >> 8U) ^ table[(crc ^ static_cast<unsigned char>(byte)) & 0xFFU];
  }
  return ~crc;
}

struct BinaryWriter {
  std::string bytes;

  void word(std::uint64_t value, unsigned size) {
    for (unsigned i = 0; i < size; ++i) {
      bytes += static_cast<char>((value >> (8 * i)) & 0xFFU);
    }
  }
  void integer(int value) { word(static_cast<std::uint32_t>(value), 4); }
  void real(double value) { word(std::bit_cast<std::uint64_t>(value), 8); }

  template <int N>
  void vector(const Vector<double, N>& values) {
    for (const double value : values) {
      real(value);
    }
  }

  void reals(const std::vector<double>& values) {
    integer(static_cast<int>(values.size()));
    for (const double value : values) {
      real(value);
    }
  }
};

/// Checks each value as it reads, and each count against the bytes that are left, so it never
/// allocates much more than the file holds.
class BinaryReader {
 public:
  explicit BinaryReader(std::string_view bytes, int version = 0)
      : rest_(bytes), version_(version) {}

  /// Of the format that the bytes have.
  [[nodiscard]] int version() const { return version_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  [[nodiscard]] std::size_t left() const { return rest_.size(); }

  std::uint64_t word(unsigned size) {
    require(rest_.size() >= size, "it is cut short");
    std::uint64_t value = 0;
    for (unsigned i = 0; i < size; ++i) {
      value |= std::uint64_t{static_cast<unsigned char>(rest_[i])} << (8 * i);
    }
    rest_.remove_prefix(size);
    return value;
  }

  int integer(std::string_view name, int least, int most) {
    const int value = static_cast<int>(static_cast<std::uint32_t>(word(4)));
    require(value >= least && value <= most, "its ", name, " is ", value, ", outside ", least,
            " to ", most);
    return value;
  }

  int count(std::string_view name, std::size_t bytes_each) {
    const std::uint64_t value = word(4);
    require(value <= rest_.size() / bytes_each, "it claims ", value, " ", name,
            ", more than its size can hold");
    return static_cast<int>(value);
  }

  double real() {
    const auto value = std::bit_cast<double>(word(8));
    require(std::abs(value) <= 1e300, "it holds the number ", value);
    return value;
  }

  template <int N>
  Vector<double, N> vector() {
    Vector<double, N> values;
    for (int i = 0; i < N; ++i) {
      values[i] = real();
    }
    return values;
  }

  List<double> reals(std::string_view name) {
    List<double> values(count(name, 8));
    for (double& value : values) {
      value = real();
    }
    return values;
  }

 private:
  std::string_view rest_;
  int version_;
};

inline constexpr std::string_view checkpoint_magic = "XDGFITCP";
inline constexpr std::uint32_t checkpoint_version = 3;
inline constexpr std::size_t max_checkpoint_bytes = (std::size_t{1} << 31U) - 1;

/// The envelope is the same in every version: magic, version, payload size, payload, checksum.
inline std::string seal(std::string_view payload, std::uint32_t version = checkpoint_version) {
  BinaryWriter out{std::string(checkpoint_magic)};
  out.word(version, 4);
  out.word(payload.size(), 8);
  out.bytes += payload;
  out.word(crc32(out.bytes), 4);
  return std::move(out.bytes);
}

inline constexpr std::string_view no_checkpoint =
    "it does not begin with XDGFITCP, so it is no checkpoint";

inline std::string read_checkpoint(const std::filesystem::path& path) {
  return read_file(path, max_checkpoint_bytes, [&](std::string_view start) {
    require(start.starts_with(checkpoint_magic), "cannot load the checkpoint ", path_text(path),
            ": ", no_checkpoint);
  });
}

/// A reader of the payload.
inline BinaryReader unseal(std::string_view bytes) {
  require(bytes.size() >= checkpoint_magic.size() || !checkpoint_magic.starts_with(bytes),
          "it is cut short");
  require(bytes.starts_with(checkpoint_magic), no_checkpoint);
  BinaryReader in(bytes.substr(checkpoint_magic.size()));
  const std::uint64_t version = in.word(4);
  const std::uint64_t size = in.word(8);
  require(size <= max_checkpoint_bytes, "it claims an absurd size of ", size, " bytes");
  require(size + 4 <= in.left(), "it is cut short, by ", size + 4 - in.left(), " bytes");
  const std::string_view covered = bytes.substr(0, bytes.size() - 4);
  const bool intact =
      size + 4 == in.left() && BinaryReader(bytes.substr(covered.size())).word(4) == crc32(covered);
  require(version <= checkpoint_version, "it has format version ", version, ", newer than version ",
          checkpoint_version, " that this release reads",
          intact ? "; upgrade xdgfit" : ", or it is damaged");
  require(intact && version > 0, "its checksum does not match, so it is damaged; use another copy");
  return BinaryReader(covered.substr(covered.size() - size), static_cast<int>(version));
}

}  // namespace XDGFIT_DETAIL
