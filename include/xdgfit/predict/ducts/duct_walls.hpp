// The ducts that end at a side of a 2D domain, as their cross-sections.
#pragma once

#include <algorithm>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/predict/waves/boundaries.hpp"

namespace XDGFIT_DETAIL {

/// In the coordinates of the stream.
struct DuctSection {
  double x;
  BoundaryArc floor;
  BoundaryArc roof;
  double low;
  double high;
  double area;

  [[nodiscard]] Point<2> at(double share) const { return {x, std::lerp(low, high, share)}; }
  [[nodiscard]] double share(double y) const { return (y - low) / (high - low); }
};

/// The stretch of a duct that has the same two walls all along, up to its exit.
struct DuctWalls {
  StreamAxes axes;
  List<DuctSection> sections{};  // evenly spaced
  bool from_inlet = false;       // else it begins at a lip

  /// The index of the section at x, with a fraction.
  [[nodiscard]] double place(double x) const {
    const double share = (x - sections[0].x) / (sections.back().x - sections[0].x);
    return std::clamp(share, 0.0, 1.0) * (sections.count() - 1);
  }

  [[nodiscard]] const DuctSection& nearest(double x) const {
    return sections[static_cast<int>(std::lround(place(x)))];
  }

  [[nodiscard]] bool holds(const Point<2>& global) const {
    const Point<2> x = axes.local(global);
    const double share = nearest(x[0]).share(x[1]);
    return x[0] >= sections[0].x && share > 0 && share < 1;
  }

  /// The first of the narrowest sections from `first` on.
  [[nodiscard]] int throat(int first = 0) const {
    return static_cast<int>(
        std::ranges::min_element(sections.begin() + first, sections.end(), {}, &DuctSection::area) -
        sections.begin());
  }
};

/// The fluid's cross-sections at x, from the bottom up.
template <Equations E>
List<DuctSection> sections_at(const Model<E>& model, const List<BoundaryArc>& boundaries,
                              const StreamAxes& axes, double x) {
  List<BoundaryArc> crossed;
  std::ranges::copy_if(boundaries, std::back_inserter(crossed), [&](const BoundaryArc& arc) {
    return arc.from()[0] <= x && x < arc.to()[0];
  });
  std::ranges::sort(crossed, {}, [&](const BoundaryArc& arc) { return arc.height(x); });
  List<DuctSection> sections;
  for (int i = 0; i + 1 < crossed.count(); ++i) {
    if (crossed[i].fluid > 0 && crossed[i + 1].fluid < 0) {
      DuctSection& own = sections.emplace_back(DuctSection{
          x, crossed[i], crossed[i + 1], crossed[i].height(x), crossed[i + 1].height(x), 0});
      own.area = (own.high - own.low) * model.section(axes.global(own.at(0.5)));
    }
  }
  return sections;
}

/// Each duct is followed upstream from its exit, until a wall ends.
template <Equations E>
List<DuctWalls> ducts_of(const Model<E>& model, const Domain<2>& domain, const StreamAxes& axes) {
  constexpr int n_intervals = 128;  // a shock then has its place to a fraction of a cell
  constexpr int least_sections = 4;
  const Box<2> box = axes.local(domain.cells.domain());
  const double tiny = 10 * sweep_tolerance * diagonal(box);
  const List<BoundaryArc> boundaries = boundaries_of(domain.body, domain.cells.domain(), axes, {});
  const auto is_wall = [&](const BoundaryArc& arc, const Point<2>& x) {
    return !arc.side || model.is_wall(*arc.side, axes.global(x));
  };
  List<DuctWalls> ducts;
  for (const DuctSection& exit : sections_at(model, boundaries, axes, box.upper[0] - tiny)) {
    DuctWalls duct{axes};
    for (int k = n_intervals; k >= 0; --k) {
      const DuctSection& last = duct.sections.empty() ? exit : duct.sections.back();
      const double x = std::lerp(box.lower[0] + tiny, exit.x, 1.0 * k / n_intervals);
      const List<DuctSection> all = sections_at(model, boundaries, axes, x);
      const auto own = std::ranges::find_if(all, [&](const DuctSection& next) {
        // A steeper wall is a step, or another wall beyond a lip.
        constexpr double steepest = 2;
        const double most = steepest * (last.x - x) + tiny;
        return std::abs(next.low - last.low) < most && std::abs(next.high - last.high) < most;
      });
      if (own == all.end() || !is_wall(own->floor, own->at(0)) || !is_wall(own->roof, own->at(1))) {
        break;
      }
      duct.sections.push_back(*own);
      duct.from_inlet = k == 0;
    }
    std::ranges::reverse(duct.sections);
    if (duct.sections.count() >= least_sections) {
      ducts.push_back(std::move(duct));
    }
  }
  return ducts;
}

}  // namespace XDGFIT_DETAIL
