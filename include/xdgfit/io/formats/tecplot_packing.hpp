// The packing of a Tecplot zone that does not state it. The default is BLOCK, but was POINT in old
// versions, and many programs still write that.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

/// How much the variables jump from point to point, times how far they stray from their means. The
/// wrong packing mixes the variables, which raises both.
inline double disorder(const std::vector<double>& values, std::size_t width, bool block) {
  const std::size_t points = values.size() / width;
  double jumps = 0;
  double squares = 0;
  for (std::size_t v = 0; v < width; ++v) {
    const auto at = [&](std::size_t i) { return values[block ? v * points + i : i * width + v]; };
    double mean = 0;
    for (std::size_t i = 0; i < points; ++i) {
      mean += at(i) / static_cast<double>(points);
    }
    for (std::size_t i = 0; i < points; ++i) {
      jumps += i > 0 ? std::abs(at(i) - at(i - 1)) : 0;
      squares += (at(i) - mean) * (at(i) - mean);
    }
  }
  return jumps * squares;
}

/// Nothing if it is in doubt. `whole_rows` tells whether each line has one value for each variable.
inline std::optional<bool> is_block(const std::vector<double>& values, std::size_t width,
                                    bool whole_rows) {
  constexpr double clearly = 1.2;  // beyond what chance does to unordered points
  if (values.size() <= width * width || width == 1) {  // too few points to tell by
    return !whole_rows;
  }
  const double by_block = disorder(values, width, true);
  const double by_point = disorder(values, width, false);
  if (by_point > clearly * by_block || by_block > clearly * by_point) {
    return by_block < by_point;
  }
  return whole_rows ? std::nullopt : std::optional(true);
}

}  // namespace XDGFIT_DETAIL
