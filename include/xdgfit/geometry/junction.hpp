// Where fronts meet each other or a wall.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "xdgfit/core/vector.hpp"

namespace xdgfit {

/// What happens at a junction.
enum class JunctionKind : std::uint8_t {
  corner,         ///< A wall turns or its curvature jumps, or a boundary's given state jumps.
  tip,            ///< A sharp leading edge inside the domain.
  trailing_edge,  ///< The flows along a body's two sides meet.
  reflection,     ///< A front meets a wall.
  crossing,       ///< A front meets one of the other family, or a slip line.
  merging,        ///< A front catches up with one of its own family.
  triple_point,   ///< A shock branches into a stem, a reflected shock and a slip line.
  foot,           ///< A shock stands square on a wall.
  fade,           ///< A transonic shock has become too weak to fit.
};

/// The enumerator's name.
constexpr std::string_view to_string(JunctionKind kind) {
  constexpr std::array<std::string_view, 9> names{"corner",       "tip",      "trailing_edge",
                                                  "reflection",   "crossing", "merging",
                                                  "triple_point", "foot",     "fade"};
  return names.at(static_cast<std::size_t>(kind));
}

/// A point of a steady 2D flow where fronts begin or end.
struct Junction {
  JunctionKind kind = JunctionKind::corner;  ///< What happens there.
  Point<2> position{};                       ///< Where.
  std::vector<int> fronts{};                 ///< Those that touch it, in Solution::fronts().
};

}  // namespace xdgfit
