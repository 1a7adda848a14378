// The cells that a duct, or a body and its shock layer, need, judged from their shapes alone.
#pragma once

#include <algorithm>
#include <cstdint>

#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/predict/obstacles.hpp"

namespace XDGFIT_DETAIL {

/// How finely an attempt resolves the shapes.
enum class Resolution : std::uint8_t {
  as_given,  // it splits no cell for them
  workable,  // only where the flow is singular, or the cells are too coarse to march on
  sound,     // for a few per cent at any degree
  fine,      // on cells of half that size or less
};

/// The surroundings of a blunt nose, whose error would be lost in that of a long body.
template <int D>
struct NoseZone {
  Point<D> nose;
  double radius;
  bool pointed = false;  // if so, no cell resolves the flow at the nose itself
};

template <int D>
class Resolver;

template <>
class Resolver<1> {
 public:
  Resolver() = default;

  template <Equations E>
  Resolver(const Setup<E>& setup, const Domain<1>& /*domain*/)
      : section_(setup.model.section), details_(setup.model.details) {}

  [[nodiscard]] static Resolution after(Resolution tried) {
    return tried == Resolution::as_given ? tried : Resolution::fine;
  }
  [[nodiscard]] static List<NoseZone<1>> noses() { return {}; }

  /// At a throat with a kink the flow has an infinite slope, and the mass flux an error of first
  /// order, so the cells shrink towards it.
  [[nodiscard]] DomainPtr<1> for_start(const DomainPtr<1>& domain, const Sketch<1>& /*fronts*/,
                                       Resolution resolution) const {
    constexpr double throat_cell = 1e-5;  // over the duct's length
    constexpr double least_rise = 1e-8;   // of the area over such a cell; less is no kink
    constexpr double widening =
        0.05;  // of the area in a cell, up to which degree 0 is a fair start
    constexpr double least_parts = 4;
    constexpr double most_parts = 64;
    // The flow through a throat is steeper than its area, and what it loses there sets the mass
    // flux. So the cells that resolve the data are divided further.
    constexpr double detail_parts = 4;
    const Axis& axis = domain->cells.line();
    Refinement<1> cells(domain->cells);
    for (int k = 0; k < details_.count() && resolution > Resolution::as_given; ++k) {
      cells.split_near(details_[k].x, details_[k].size / detail_parts, detail_parts / 2);
    }
    for (const double x : section_.kinks) {
      const double size = throat_cell * measure(domain->cells.domain());
      const auto [low, high] = std::minmax({section_(x - size), section_(x + size)});
      if (resolution > Resolution::as_given && section_(x) <= low &&
          high > (1 + least_rise) * section_(x)) {
        cells.split_near(x, size, 1);
      }
    }
    for (int i = 0; i < axis.n_cells() && resolution == Resolution::fine; ++i) {
      const double change = std::abs(std::log(section_(axis[i + 1]) / section_(axis[i])));
      const double parts = std::clamp(change / widening, least_parts, most_parts);
      const double width = axis[i + 1] - axis[i];
      for (int k = 0; k < parts; ++k) {
        cells.split_near(axis[i] + width * (k + 0.5) / std::ceil(parts), 1.01 * width / parts, 0);
      }
    }
    return cells.changed() ? with_cells(*domain, cells.tree()) : domain;
  }

 private:
  CrossSection<1> section_;
  List<Detail<1>> details_;
};

template <>
class Resolver<2> {
  struct Needs {
    double across;  // cells across the shock layer, at least
    double turn;    // of the wall within a cell, at most, in radians
  };
  static constexpr Needs workable{0.7, 1.1};  // cells that miss this are made sound
  static constexpr Needs sound{1.5, 0.4};
  static constexpr Needs fine{3, 0.25};
  // Cells at corners and tips, over the model's length. The error that a sonic corner sends
  // upstream is about a tenth of this.
  static constexpr double corner_cell = 1.0 / 512;
  // Cells at the centre of a fitted fan, over the domain's size. Its error shrinks with them.
  static constexpr double fan_cell = 1.0 / 256;
  // Cells at an arc between two junctions, over its length. On larger ones the error of the
  // junctions' places would be as long as the arc.
  static constexpr double short_arc_cell = 8;
  // Every scale of a fan has the same few cells across it unless the grading is this wide.
  static constexpr double corner_reach = 2;
  // Waves cross the layer on a slow flank many times, and the front needs the markers to follow
  // them.
  static constexpr double flank_factor = 1.5;
  // The lift's error falls only as this power of the cell at a subsonic trailing edge, so
  // refinement would take a dozen rounds to get there.
  static constexpr double edge_order = 1 / 1.7;
  static constexpr double loosest_edge = 0.03;  // stands for an accuracy that is not given
  // A layer thinner than this share of the nose's radius is a front about to hit the wall.
  static constexpr double thinnest_layer = 1e-3;

 public:
  Resolver() = default;

  template <Equations E>
  Resolver(const Setup<E>& setup, const Domain<2>& domain)
      : obstacles_(obstacles_in(setup, domain)),
        details_(setup.model.details),
        core_(setup.model.core),
        edge_cell_(std::pow(setup.options.accuracy.value_or(loosest_edge), 1 / edge_order)),
        length_(setup.model.length),
        nose_(length_) {
    for (const Obstacle& body : obstacles_) {
      if (body.blunt()) {
        noses_.push_back({body.shape.nose, body.shape.radius, body.shape.pointed()});
        nose_ = std::min(nose_, body.shape.radius);
      }
      conical_tip_ |= setup.model.section.axisymmetric && body.sharp() && body.shape.half;
      for (const Bend& bend : bends_of(body.wall, corner_turn)) {
        const bool in_nose =
            body.blunt() && norm(bend.middle - body.shape.nose) < body.shape.radius / 2;
        if (bend.length < 1e-5 * length_ && !in_nose) {
          corners_.push_back(bend.middle);
        }
      }
    }
  }

  [[nodiscard]] const List<Obstacle>& obstacles() const { return obstacles_; }
  [[nodiscard]] const List<NoseZone<2>>& noses() const { return noses_; }

  [[nodiscard]] bool has_slow_flank() const {
    return std::ranges::any_of(
        obstacles_, [](const Obstacle& body) { return body.blunt() && body.shape.slow_flank; });
  }

  /// The next resolution that gives other cells; the same if there is none.
  [[nodiscard]] Resolution after(Resolution tried) const {
    if (tried == Resolution::as_given || obstacles_.empty()) {
      return tried;
    }
    return tried == Resolution::workable && !is_singular() ? Resolution::sound : Resolution::fine;
  }

  /// The domain, refined for a start with these fronts.
  [[nodiscard]] DomainPtr<2> for_start(const DomainPtr<2>& domain, const Sketch<2>& fronts,
                                       Resolution resolution) const {
    Domain<2> result = *domain;
    result.damping.points = corners_;
    std::erase_if(result.damping.points,
                  [&](const Point<2>& x) { return is_fitted(*domain, fronts, x); });
    const bool singular =
        !result.damping.points.empty() || conical_tip_ || core_ || !fan_centres(fronts).empty();
    if (resolution >= Resolution::sound ||
        (resolution == Resolution::workable &&
         (singular || refinement(*domain, fronts, workable).changed()))) {
      result.cells =
          refinement(*domain, fronts, resolution == Resolution::fine ? fine : sound).tree();
    }
    const auto shaped = std::make_shared<const Domain<2>>(std::move(result));
    return resolution > Resolution::as_given ? resolving(details_, shaped) : shaped;
  }

  /// Finer cells where a thin body has both its sides in one piece; null if it has not.
  [[nodiscard]] static DomainPtr<2> for_thin_walls(const Mesh<2>& mesh) {
    constexpr double leak = 0.01;  // of the body's size, at an edge; refinement does the rest
    Refinement<2> cells(mesh.cells());
    Box<2> body{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
    for (const int f : wall_faces(mesh)) {
      for (int d = 0; d < 2; ++d) {
        body.lower[d] = std::min(body.lower[d], mesh.faces[f].from[d]);
        body.upper[d] = std::max(body.upper[d], mesh.faces[f].from[d]);
      }
    }
    for_each_opposed(mesh, [&](int cell, const WallSpot& spot, const WallSpot& /*other*/) {
      const double reach =
          std::min(edge_reach * longest_side(mesh.cells().cell(cell)), leak * diagonal(body));
      if (!is_at_edge(mesh, cell, spot, reach)) {
        cells.split(mesh.cells().key(cell));
      }
    });
    return cells.changed() ? with_cells(*mesh.domain, cells.tree()) : nullptr;
  }

  /// Finer cells if the layer has become too thin during a march, else null.
  [[nodiscard]] DomainPtr<2> for_march(const Mesh<2>& mesh, Resolution resolution) const {
    if (resolution == Resolution::as_given || obstacles_.empty() || core_) {
      return nullptr;
    }
    // Short of the aim, so that the cells are not changed at every step.
    const double least =
        resolution == Resolution::workable && !is_singular() ? workable.across : 0.7 * sound.across;
    const Sketch<2> fronts = sketch_of(mesh.fronts);
    Refinement<2> cells(mesh.cells());
    split_layer(cells, *mesh.domain, fronts, least);
    return cells.changed() ? for_start(mesh.domain, fronts, std::max(resolution, Resolution::sound))
                           : nullptr;
  }

 private:
  [[nodiscard]] bool is_singular() const { return !corners_.empty() || conical_tip_; }

  // A network takes care of the corners at its junctions, and of those where the flow leaves.
  [[nodiscard]] bool is_fitted(const Domain<2>& domain, const Sketch<2>& fronts,
                               const Point<2>& x) const {
    const double margin = 1e-5 * length_;
    return std::any_of(
        fronts.junctions.begin(), fronts.junctions.end(), [&](const JunctionPoint& node) {
          return norm(node.x - x) < margin || !contains(domain.cells.domain(), x, -margin);
        });
  }

  static List<Point<2>> fan_centres(const Sketch<2>& fronts) {
    List<Point<2>> centres;
    for (const FrontCurve& front : fronts) {
      for (const SplineEnd& end : front.ends) {
        if (end.kind == EndKind::aimed && fronts.junctions[end.junction].freedom() == 0) {
          centres.push_back(fronts.junctions[end.junction].x);
        }
      }
    }
    return centres;
  }

  [[nodiscard]] Refinement<2> refinement(const Domain<2>& domain, const Sketch<2>& fronts,
                                         const Needs& needs) const {
    Refinement<2> cells(domain.cells);
    const double smallest = corner_cell * length_;
    for (const Obstacle& body : obstacles_) {
      for (const Bend& bend : bends_of(body.wall, needs.turn)) {
        if (!is_fitted(domain, fronts, bend.middle)) {
          cells.split_near(bend.middle, std::max(bend.length, smallest),
                           bend.length < smallest ? corner_reach : 1);
        }
      }
      // The flow is singular at a cone's tip, and at any tip behind a detached shock.
      const bool tip = body.sharp() ? conical_tip_ : body.blunt() && body.shape.pointed();
      if (tip && needs.across >= sound.across) {
        cells.split_near(body.shape.nose, smallest, corner_reach);
      }
    }
    if (core_) {
      split_open_air(cells, fronts);
    }
    for (const Point<2>& x : fan_centres(fronts)) {
      cells.split_near(x, fan_cell * diagonal(domain.cells.domain()), corner_reach);
    }
    for (const FrontCurve& front : fronts) {  // a stem is a shock layer on its side
      const Point<2>& from = front.curve.front().begin();
      const Point<2>& to = front.curve.back().end;
      if (std::all_of(front.ends.begin(), front.ends.end(),
                      [](const SplineEnd& end) { return end.joined() && !end.leaves(); })) {
        cells.split_near(0.5 * (from + to), norm(to - from) / (2 * needs.across), corner_reach);
      } else if (front.ends[0].joined() && front.ends[1].joined()) {
        cells.split_near(0.5 * (from + to), std::max(short_arc_cell * norm(to - from), smallest),
                         0.5);
      }
    }
    split_streams(cells, domain, fronts);
    split_layer(cells, domain, fronts, (has_slow_flank() ? flank_factor : 1) * needs.across);
    return cells;
  }

  // Where two shocks merge past detachment, a thin fast stream runs on between the wall and the
  // slip line, and the waves that cross it shape the merged shock.
  static void split_streams(Refinement<2>& cells, const Domain<2>& domain,
                            const Sketch<2>& fronts) {
    constexpr double cells_at_junction = 4;  // across that stream; further on there is one
    for (const FrontCurve& front : fronts) {
      const int from = front.ends[0].junction;
      if (front.role != Role::contact || domain.body.empty() || from == none ||
          !is_overturned(fronts, from)) {
        continue;
      }
      const Point<2> start = fronts.junctions[from].x;
      const double gap = distance_to(domain.body, start);
      cells.split_near(start, gap / cells_at_junction, corner_reach);
      for (const Point<2>& x : stretch_inside(front.curve, domain.cells).points) {
        cells.split_near(x, std::max(gap, distance_to(domain.body, x)), 1);
      }
    }
  }

  // The cells of an unbounded stream grow with the distance from the body.
  void split_open_air(Refinement<2>& cells, const Sketch<2>& fronts) const {
    constexpr double wall_cell = 0.2;  // over the model's length
    constexpr double reach = 0.6;      // in cells; the tree's balance adds the rest
    for (const Obstacle& body : obstacles_) {
      Point<2> last{HUGE_VAL, 0};
      for (const WallSample& sample : body.wall) {
        for (const Point<2> from = finite(last) ? last : sample.x;
             !(norm(sample.x - last) < wall_cell * length_ / 2);) {
          last = finite(last) ? last + wall_cell * length_ / 2 * unit(sample.x - from) : from;
          cells.split_near(last, wall_cell * length_, reach);
        }
      }
    }
    for (const JunctionPoint& node : fronts.junctions) {
      if (node.kind == JunctionKind::trailing_edge) {
        cells.split_near(node.x, edge_cell_ * length_, reach / 2);
      }
    }
  }

  // The layer behind an attached shock starts from nothing, and the flow in it is nearly conical.
  void split_layer(Refinement<2>& cells, const Domain<2>& domain, const Sketch<2>& fronts,
                   double across) const {
    const Box<2> box = domain.cells.domain();
    for (const FrontCurve& front : fronts) {
      const bool detached =
          front.role == Role::shock && !front.pin &&
          std::none_of(front.ends.begin(), front.ends.end(), [](const SplineEnd& end) {
            return end.joined() && end.kind != EndKind::arriving;
          });
      for (int s = 0; s < front.curve.count() && detached && !obstacles_.empty(); ++s) {
        for (double t = 0; t < 1;) {
          const auto [x, tangent] = front.curve[s].with_tangent(t);
          const CurvePoint foot = closest_point(domain.body, x);
          const Point<2> gap = domain.body[foot.segment].at(foot.t) - x;
          const double size = std::max(norm(gap), thinnest_layer * nose_) / across;
          const double outside = norm(x - clamped(box, x));
          for (int k = 0; k <= 2 * across + 1 && outside < size; ++k) {
            cells.split_near(clamped(box, x + std::min(k / (2 * across), 1.0) * gap), size, 0.25);
          }
          t += std::max(size, outside) / (2 * norm(tangent));
        }
      }
    }
  }

  List<Obstacle> obstacles_;
  List<Detail<2>> details_;
  List<NoseZone<2>> noses_;
  std::optional<Box<2>> core_;
  double edge_cell_ = 0;  // at a subsonic trailing edge, over the model's length
  double length_ = 1;
  double nose_ = 1;  // the least radius of a blunt nose
  List<Point<2>> corners_;
  bool conical_tip_ = false;
};

}  // namespace XDGFIT_DETAIL
