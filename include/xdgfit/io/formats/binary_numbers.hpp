// Numbers of any size and byte order.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

struct NumberType {
  enum class Kind : std::uint8_t { real, integer, natural };
  Kind kind = Kind::real;
  std::size_t size = 8;
  bool big_endian = false;

  /// The number in the first `size` bytes.
  [[nodiscard]] double operator()(std::string_view bytes) const {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < size; ++i) {
      bits = (bits << 8U) | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
    }
    if (kind == Kind::real) {
      return size == 8 ? std::bit_cast<double>(bits)
                       : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    }
    const std::size_t spare = 64 - 8 * size;
    return kind == Kind::natural
               ? static_cast<double>(bits)
               : static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  }

  [[nodiscard]] std::vector<double> all(std::string_view bytes) const {
    std::vector<double> values(bytes.size() / size);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = (*this)(bytes.substr(i * size));
    }
    return values;
  }
};

}  // namespace XDGFIT_DETAIL
