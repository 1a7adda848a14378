// The regions at very many points of a 2D mesh, with few searches along its curves.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/geometry/cutting/locate.hpp"

namespace XDGFIT_DETAIL {

/// Divides each cell into tiles, and remembers those that no wall and no front comes near.
class RegionCache {
  static constexpr int tiles = 16;  // along a cell; a curve then comes near a tenth of its points
  static constexpr int unknown = -3;
  static constexpr int mixed = -2;

 public:
  explicit RegionCache(const Mesh<2>& mesh)
      : mesh_(mesh), fronts_(mesh.fronts.curve()), known_(mesh.cells().n_cells()) {}

  /// `none` in the body. Nothing if x is outside the domain, or too near a curve to tell.
  std::optional<int> at(const Point<2>& x) {
    if (!contains(mesh_.cells().domain(), x)) {
      return std::nullopt;
    }
    const int cell = mesh_.cells().cell_at(x);
    const Box<2> box = mesh_.cells().cell(cell);
    const Point<2> size = (1.0 / tiles) * (box.upper - box.lower);
    const auto index = [&](int d) {
      return std::clamp(static_cast<int>((x[d] - box.lower[d]) / size[d]), 0, tiles - 1);
    };
    if (known_[cell].empty()) {
      known_[cell].assign(Offset{tiles} * tiles, unknown);
    }
    int& region = known_[cell][index(0) + tiles * index(1)];
    if (region == unknown) {
      region = around(box.lower + Point<2>{(index(0) + 0.5) * size[0], (index(1) + 0.5) * size[1]},
                      norm(size) / 2);
    }
    return region == mixed ? std::nullopt : std::optional(region);
  }

 private:
  [[nodiscard]] int around(const Point<2>& x, double radius) const {
    const double depth =
        mesh_.domain->body.empty() ? -HUGE_VAL : signed_distance(mesh_.domain->body, x);
    if (depth > radius) {
      return none;
    }
    return depth < -radius && (fronts_.empty() || distance_to(fronts_, x) > radius)
               ? region_at(mesh_, x)
               : mixed;
  }

  const Mesh<2>& mesh_;
  Curve fronts_;
  List<List<int>> known_;  // for each cell
};

}  // namespace XDGFIT_DETAIL
