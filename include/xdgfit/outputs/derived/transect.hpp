// A cut through a flow, and the quadrature rule along it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <utility>
#include <vector>

#include "xdgfit/outputs/derived/reading.hpp"

namespace xdgfit {

/// A side of the domain.
enum class DomainSide : std::uint8_t {
  left,    ///< At the least x.
  right,   ///< At the greatest x.
  bottom,  ///< At the least y.
  top,     ///< At the greatest y.
};

/// A cut through a flow. What it is made from converts to it, and throws InputError if it is none.
template <int D>
class Transect {
 public:
  /// A side of the domain. What leaves counts as positive.
  Transect(DomainSide side) : data_{side, {}} {
    detail::require(static_cast<int>(side) < 2 * D, "side ", static_cast<int>(side),
                    " is not one of this domain; in 1D give left or right");
  }

  /// A duct's section at x. What flows along x counts as positive.
  Transect(double x)
    requires(D == 1)
      : data_{{}, {Point<1>(x)}} {
    detail::require(std::isfinite(x), "the section is at ", x, "; give a finite position");
  }

  /// A polyline, as far as it is in the fluid. What crosses it from left to right counts as
  /// positive: along x if it runs along y, and outwards if it runs counter-clockwise.
  Transect(std::vector<Point<D>> points)
    requires(D == 2)
      : data_{{}, std::move(points)} {
    detail::require(data_.points.size() >= 2, "the line has ", data_.points.size(),
                    " points; give at least 2");
    for (const Point<D>& x : data_.points) {
      detail::require(std::isfinite(norm(x)), "the line has the point ", x,
                      "; give finite coordinates");
    }
  }

  /// The same.
  Transect(std::initializer_list<Point<D>> points)
    requires(D == 2)
      : Transect(std::vector<Point<D>>(points)) {}

 private:
  friend struct detail::Access;

  struct {
    std::optional<DomainSide> side;
    std::vector<Point<D>> points;
  } data_;
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <int D>
struct TransectPoint {
  Place<D> place;
  Point<D> normal;
  double weight;  // the area that it stands for
};

/// Where a front crosses a transect. As it moves along its normal, the point on its one side gains
/// area at the rate `weight`, and that on the other loses it.
template <int D>
struct TransectJump {
  CurvePoint on_front;
  TransectPoint<D> sides[2];
};

template <int D>
struct TransectRule {
  List<TransectPoint<D>> points;
  List<TransectJump<D>> jumps;
};

/// Splits a straight line into parts that each lie in one element, in the body, or outside.
class LineSplitter {
 public:
  struct Break {
    double way;             // from the line's start
    CurvePoint on_front{};  // if it is on one, or on a seam
  };

  LineSplitter(const Mesh<2>& mesh, const Point<2>& from, const Point<2>& to)
      : mesh_(mesh), from_(from), length_(norm(to - from)), along_(unit(to - from)) {
    split_at_cells(0, length_);
    for (int s = 0; s < mesh.segments.count(); ++s) {
      split_at(mesh.segments[s], s < n_spans_ ? s : none);
    }
    for (const Station& station : mesh.domain->collar.stations()) {
      split_at(straight_segment(station.foot(0), station.head(0)), none);
    }
    std::ranges::sort(breaks_, {}, &Break::way);
  }

  [[nodiscard]] Point<2> at(double way) const { return from_ + way * along_; }
  [[nodiscard]] const Point<2>& along() const { return along_; }

  /// Ascending, from end to end. Those that differ by round-off are one.
  [[nodiscard]] List<Break> breaks() const {
    constexpr double of_way = 8 * std::numeric_limits<double>::epsilon();
    List<Break> kept{{0}};
    for (const Break& next : breaks_) {
      if (next.way - kept.back().way > margin_at(mesh_, at(next.way)) + of_way * next.way) {
        kept.push_back(next);
      } else if (next.on_front.segment != none) {
        kept.back().on_front = next.on_front;
      }
    }
    return kept;
  }

 private:
  // A part that no edge of its middle's cell crosses lies in that cell, or beyond it outside.
  void split_at_cells(double low, double high) {
    const Box<2> cell = mesh_.cells().cell(mesh_.cells().cell_at(at((low + high) / 2)));
    for (const BoxSide side : box_sides<2>) {
      const double rate = along_[side.axis];
      const double way = rate != 0 ? (side.coordinate(cell) - from_[side.axis]) / rate : low;
      if (way > low && way < high) {
        breaks_.push_back({way});
        split_at_cells(low, way);
        split_at_cells(way, high);
        return;
      }
    }
  }

  void split_at(const Segment& segment, int span) {
    // Of a segment's length. It may end on the line, or run along it.
    constexpr double touching = 1e-9;
    Segment own = segment;
    own.coefficient[0] -= from_;
    own.end -= from_;
    own = mapped({own}, {along_[0], -along_[1]}, {along_[1], along_[0]})[0];
    const double slack = touching * norm(own.end - own.begin());
    split_monotone(own, span, [&](const MonotonePart& part) {
      const auto add = [&](double t) {
        if (const double way = own.at(t)[0]; way > 0 && way < length_) {
          breaks_.push_back({way, {span, t}});
        }
      };
      if ((part.from[1] < 0) != (part.to[1] < 0)) {
        add(part.parameter_at(own, 1, 0));
      }
      for (const double t : {part.t0, part.t1}) {
        if (std::abs(own.at(t)[1]) <= slack) {
          add(t);
        }
      }
    });
  }

  const Mesh<2>& mesh_;
  int n_spans_ = mesh_.fronts.n_spans();
  Point<2> from_;
  double length_;
  Point<2> along_;
  List<Break> breaks_{{length_}};
};

inline void add_line(const Space<2>& space, const Point<2>& from, const Point<2>& to,
                     TransectRule<2>& rule) {
  // Where a front only grazes the line, its crossing has no derivative.
  constexpr double grazing = 1e-6;
  const Mesh<2>& mesh = space.mesh();
  const GaussRule& gauss = gauss_rule(space.degree() + 4);  // as Solution::integrate
  const LineSplitter line(mesh, from, to);
  const auto point = [&](double way, int element, double length) -> TransectPoint<2> {
    const Point<2> x = clamped(mesh.cells().domain(), line.at(way));
    return {
        {x, element}, right_of(line.along()), length * space.section().turn() * space.section()(x)};
  };
  const List<LineSplitter::Break> breaks = line.breaks();
  bool in_fluid = false;  // the last part
  int before = none;      // its element
  for (int k = 0; k + 1 < breaks.count(); ++k) {
    const auto& [way, on_front] = breaks[k];
    const double length = breaks[k + 1].way - way;
    const Point<2> x = line.at(way + length / 2);
    if (!contains(mesh.cells().domain(), x, margin_at(mesh, x)) || is_in_body(mesh, x)) {
      in_fluid = false;
      continue;
    }
    const int element = place_at(mesh, x).element;
    for (int q = 0; q < gauss.n; ++q) {
      rule.points.push_back(point(way + gauss.node[q] * length, element, gauss.weight[q] * length));
    }
    if (in_fluid && on_front.segment != none) {
      const double across = dot(line.along(), mesh.segments[on_front.segment].normal(on_front.t));
      if (std::abs(across) > grazing) {
        rule.jumps.push_back(
            {on_front, {point(way, before, 1 / across), point(way, element, -1 / across)}});
      }
    }
    before = element;
    in_fluid = true;
  }
}

/// Throws InputError if no part of the transect is in the fluid.
inline TransectRule<2> rule_along(const Space<2>& space, const Transect<2>& transect) {
  const Box<2> box = space.mesh().cells().domain();
  List<Point<2>> points(Access::data(transect).points);
  if (const auto& given = Access::data(transect).side) {
    const BoxSide side = BoxSide::numbered(static_cast<int>(*given));
    points = {box.lower, box.upper};
    points[0][side.axis] = points[1][side.axis] = side.coordinate(box);
    if (dot(right_of(points[1] - points[0]), side.normal<2>()) < 0) {
      std::swap(points[0], points[1]);
    }
  }
  TransectRule<2> rule;
  for (int i = 1; i < points.count(); ++i) {
    if (norm(points[i] - points[i - 1]) > 0) {
      add_line(space, points[i - 1], points[i], rule);
    }
  }
  require(!rule.points.empty(), "no part of the line from ", points.front(), " to ", points.back(),
          " is in the fluid; give one that crosses the domain from ", box.lower, " to ", box.upper,
          " outside the body");
  return rule;
}

inline TransectRule<1> rule_along(const Space<1>& space, const Transect<1>& transect) {
  const Mesh<1>& mesh = space.mesh();
  const Box<1> gas{mesh.faces.front().from, mesh.faces.back().from};  // a piston may end it
  const auto& [side, points] = Access::data(transect);
  const BoxSide end{0, side != DomainSide::left};
  const Point<1> x = side ? Point<1>(end.coordinate(gas)) : points[0];
  require(contains(gas, x, margin_at(mesh, x)), "the section at ", x[0],
          " is not in the fluid; give a position from ", gas.lower[0], " to ", gas.upper[0]);
  return {{{place_at(mesh, x), end.normal<1>(), space.section()(clamped(gas, x))}}, {}};
}

}  // namespace XDGFIT_DETAIL
