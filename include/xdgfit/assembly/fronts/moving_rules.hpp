// How the quadrature points of cut elements move with the fronts.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "xdgfit/assembly/fronts/face_ends.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

/// What an unknown does to a quadrature point.
template <int D>
struct PointRate {
  int unknown;
  double weight;   // the rate of its weight
  Point<D> shift;  // its weight times its velocity
};

/// `for_each_point(e, visit)` calls visit(x, rates) for the points of an element that move.
/// `unknowns_of(e)` lists what moves them. `follows(face)` says whether that motion covers the
/// strip which a front's face sweeps.
template <int D>
class MovingRules;

template <>
class MovingRules<1> {
 public:
  MovingRules(const Space<1>& space, const FrontShapes<1>& /*shapes*/) : space_(space) {}

  [[nodiscard]] static bool follows(const Face<1>& /*face*/) { return true; }

  [[nodiscard]] std::set<int> unknowns_of(int e) const {
    std::set<int> unknowns{space_.mesh().faces[e].front, space_.mesh().faces[e + 1].front};
    unknowns.erase(none);
    return unknowns;
  }

  /// A front stretches the rule up to the next kink of the area.
  template <std::invocable<const Point<1>&, std::span<const PointRate<1>>> Visit>
  void for_each_point(int e, const Visit& visit) const {
    const GaussRule& rule = gauss_rule(count_gauss_points<1>(space_.degree()));
    const Box<1>& box = space_.mesh().patches[e].box;
    const auto kinks = space_.section().kinks_in(box.lower[0], box.upper[0]);
    for (const int k : {0, 1}) {
      const Face<1>& face = space_.mesh().faces[e + k];
      const double fixed = k == 0 ? (kinks.empty() ? box.upper[0] : kinks.front())
                                  : (kinks.empty() ? box.lower[0] : kinks.back());
      for (int q = 0; q < rule.n && face.front != none; ++q) {
        const double moved = rule.weight[q] * face.normal[0];
        const PointRate<1> rate{face.front, k == 0 ? -moved : moved,
                                moved * rule.node[q] * std::abs(face.from[0] - fixed)};
        visit(std::lerp(fixed, face.from[0], rule.node[q]), {&rate, 1});
      }
    }
  }

 private:
  const Space<1>& space_;
};

/// A cell's strips end where its arcs do, and follow those ends. The patches follow the strips.
template <>
class MovingRules<2> {
 public:
  MovingRules(const Space<2>& space, const FrontShapes<2>& shapes)
      : space_(space), mesh_(space.mesh()), shapes_(shapes) {
    for (const int f : space.special_faces()) {
      if (const Face<2>& face = mesh_.faces[f]; face.arc.segment != none) {
        add_ends(face, cells_[cell_of(face)]);
      }
    }
  }

  [[nodiscard]] bool follows(const Face<2>& face) const {
    return !cells_.at(cell_of(face)).upright;
  }

  [[nodiscard]] std::set<int> unknowns_of(int e) const {
    std::set<int> unknowns;
    for (int p = mesh_.elements[e].patches.begin; p < mesh_.elements[e].patches.end; ++p) {
      if (const auto cell = cells_.find(mesh_.patches[p].cell); cell != cells_.end()) {
        unknowns.insert(cell->second.unknowns.begin(), cell->second.unknowns.end());
      }
    }
    return unknowns;
  }

  template <std::invocable<const Point<2>&, std::span<const PointRate<2>>> Visit>
  void for_each_point(int e, const Visit& visit) const {
    for (int p = mesh_.elements[e].patches.begin; p < mesh_.elements[e].patches.end; ++p) {
      const auto cell = cells_.find(mesh_.patches[p].cell);
      if (cell != cells_.end() && !cell->second.upright && !cell->second.unknowns.empty()) {
        visit_patch(mesh_.patches[p], cell->second, visit);
      }
    }
  }

 private:
  // The end of an arc, with the rate of its parameter for each unknown that has one.
  struct End {
    CurvePoint place;
    double x;
    std::map<int, double> slides{};
  };

  struct CutCell {
    List<End> ends;
    std::set<int> unknowns;
    // An arc along y has no strip, and any move gives it one. Such a rule has no derivative.
    bool upright = false;
  };

  [[nodiscard]] int cell_of(const Face<2>& face) const {
    return mesh_.cells().cell_at(locus_on(mesh_, face, (face.arc.t0 + face.arc.t1) / 2).x);
  }

  void add_ends(const Face<2>& face, CutCell& cell) const {
    constexpr double along_y = 1e-7;  // a slope; thinner strips lose their rates to round-off
    for (const int k : {0, 1}) {
      End& end = cell.ends.emplace_back(End{{face.arc.segment, k == 0 ? face.arc.t0 : face.arc.t1},
                                            (k == 0 ? face.from : face.to)[0]});
      for_each_slide(mesh_, shapes_, face, k, [&](int unknown, double slide) {
        end.slides[unknown] += slide;
        cell.unknowns.insert(unknown);
      });
    }
    if (face.kind == FaceKind::front) {
      shapes_.for_each(mesh_, face.arc.segment, 0.5,
                       [&](const Shape<2>& shape) { cell.unknowns.insert(shape.unknown); });
      const Point<2> chord = face.to - face.from;
      cell.upright = cell.upright || std::abs(chord[0]) < along_y * std::abs(chord[1]);
    }
  }

  // The velocity of a curve's point, and its derivative by the parameter. A wall has none.
  [[nodiscard]] std::pair<Point<2>, Point<2>> motion_at(const CurvePoint& place,
                                                        int unknown) const {
    std::pair<Point<2>, Point<2>> motion;
    if (place.segment < mesh_.fronts.n_spans()) {
      shapes_.for_each(mesh_, place.segment, place.t, [&](const Shape<2>& shape) {
        if (shape.unknown == unknown) {
          motion.first += shape.velocity;
          motion.second += velocity_rate(shape, mesh_.segments[place.segment].tangent(place.t));
        }
      });
    }
    return motion;
  }

  [[nodiscard]] static double slide_of(const End& end, int unknown) {
    const auto slide = end.slides.find(unknown);
    return slide != end.slides.end() ? slide->second : 0;
  }

  // Of the strips' side at x. One that halves a strip keeps its share between the nearest ends.
  [[nodiscard]] double side_rate(const CutCell& cell, const Box<2>& box, double x,
                                 int unknown) const {
    Point<2> low{box.lower[0], 0};  // a place, and its rate
    Point<2> high{box.upper[0], 0};
    for (const End& end : cell.ends) {
      const Point<2> own{end.x, motion_at(end.place, unknown).first[0] +
                                    slide_of(end, unknown) *
                                        mesh_.segments[end.place.segment].tangent(end.place.t)[0]};
      low = end.x > low[0] && end.x <= x && end.x < box.upper[0] ? own : low;
      high = end.x < high[0] && end.x > x ? own : high;
    }
    return std::lerp(low[1], high[1], (x - low[0]) / (high[0] - low[0]));
  }

  // Of a rim's parameter, at a side that moves at the given rate.
  [[nodiscard]] double rim_slide(const CutCell& cell, const CurvePoint& place, double side,
                                 int unknown) const {
    const Point<2> tangent = mesh_.segments[place.segment].tangent(place.t);
    for (const End& end : cell.ends) {
      if (end.place.segment == place.segment && std::abs(end.place.t - place.t) < 1e-12 &&
          std::abs(tangent[0]) < 1e-3 * std::abs(tangent[1])) {
        return slide_of(end, unknown);  // the side does not tell it where the rim stands upright
      }
    }
    return (side - motion_at(place, unknown).first[0]) / tangent[0];
  }

  // The rates of a patch's rungs, at the nodes of a rule.
  [[nodiscard]] List<Rung> rung_rates(const Patch<2>& patch, const CutCell& cell, int unknown,
                                      const GaussRule& along) const {
    const Box<2> box = mesh_.cells().cell(patch.cell);
    Patch<2> rate = patch;
    rate.box = {{side_rate(cell, box, patch.box.lower[0], unknown), 0},
                {side_rate(cell, box, patch.box.upper[0], unknown), 0}};
    List<Rung> rates;
    for (int i = 0; i < along.n; ++i) {
      const double s = along.node[i];
      rates.push_back(rung_between(rate, s, [&](const Rim& rim) {
        const double first = rim_slide(cell, {rim.segment, rim.t0}, rate.box.lower[0], unknown);
        const double last = rim_slide(cell, {rim.segment, rim.t1}, rate.box.upper[0], unknown);
        const double t = std::lerp(rim.t0, rim.t1, s);
        const double slide = std::lerp(first, last, s);
        const Segment& curve = mesh_.segments[rim.segment];
        const auto [velocity, shear] = motion_at({rim.segment, t}, unknown);
        return std::pair{velocity + slide * curve.tangent(t),
                         (last - first) * curve.tangent(t) +
                             (rim.t1 - rim.t0) * (shear + slide * curve.bend(t))};
      }));
    }
    return rates;
  }

  template <std::invocable<const Point<2>&, std::span<const PointRate<2>>> Visit>
  void visit_patch(const Patch<2>& patch, const CutCell& cell, const Visit& visit) const {
    const GaussRule& up = gauss_rule(count_gauss_points<2>(space_.degree()));
    const GaussRule& along = gauss_rule(up.n + (patch.curved() ? 1 : 0));
    List<List<Rung>> rungs;
    List<PointRate<2>> rates;
    for (const int unknown : cell.unknowns) {
      rungs.push_back(rung_rates(patch, cell, unknown, along));
      rates.push_back({unknown, 0, {}});
    }
    for (int q = 0; q < along.n * up.n; ++q) {
      const Rung rung = rung_at(patch, mesh_.segments, along.node[q / up.n]);
      const double r = up.node[q % up.n];
      const double weight = along.weight[q / up.n] * up.weight[q % up.n];
      for (int k = 0; k < rates.count(); ++k) {
        const Rung& rate = rungs[k][q / up.n];
        rates[k].weight = weight * (cross(rate.foot_rate + r * rate.rise_rate, rung.rise) +
                                    cross(rung.foot_rate + r * rung.rise_rate, rate.rise));
        rates[k].shift = weight * rung.jacobian(r) * rate.at(r);
      }
      visit(rung.at(r), rates);
    }
  }

  const Space<2>& space_;
  const Mesh<2>& mesh_;
  const FrontShapes<2>& shapes_;
  std::map<int, CutCell> cells_;
};

}  // namespace XDGFIT_DETAIL
