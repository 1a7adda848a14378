// The cells that a body and its shock layer need, judged from their shapes alone.
#pragma once

#include <algorithm>
#include <cstdint>

#include "xdgfit/fitting/start/obstacles.hpp"
#include "xdgfit/geometry/cells/refinement.hpp"

namespace XDGFIT_DETAIL {

/// How finely shapes are resolved.
struct Resolution {
  double across;  // cells across the shock layer, at least
  double turn;    // of the wall within a cell, at most, in radians
};

/// On coarser cells a march fails or ends far from the answer.
inline constexpr Resolution workable{0.7, 1.1};
/// Enough for a few per cent at any degree.
inline constexpr Resolution sound{1.5, 0.4};
inline constexpr Resolution generous{3, 0.25};

/// When an attempt refines for the shapes.
enum class Fineness : std::uint8_t {
  held,           // never
  if_unworkable,  // only for a singular flow, or cells too coarse to march on
  always,         // to `sound`
  generously,     // to `generous`
};

class Resolver {
  // Cells at corners and tips, over the model's length. The error that a sonic corner sends
  // upstream is about a tenth of this.
  static constexpr double corner_cell = 1.0 / 512;
  // Cells at the centre of a fitted fan, over the domain's size. Its error shrinks with them.
  static constexpr double fan_cell = 1.0 / 256;
  // Every scale of a fan has the same few cells across it unless the grading is this wide.
  static constexpr double corner_reach = 2;
  // A layer thinner than this share of the nose's radius is a front about to hit the wall.
  static constexpr double thinnest_layer = 1e-3;

 public:
  Resolver(List<Obstacle> obstacles, double length, bool axisymmetric)
      : obstacles_(std::move(obstacles)), length_(length), nose_(length) {
    for (const Obstacle& body : obstacles_) {
      nose_ = body.blunt() ? std::min(nose_, body.shape.radius) : nose_;
      conical_tip_ = conical_tip_ || (axisymmetric && body.sharp() && body.shape.half);
      for (const Bend& bend : bends_of(body.wall, corner_turn)) {
        const bool in_nose =
            body.blunt() && norm(bend.middle - body.shape.nose) < body.shape.radius / 2;
        if (bend.length < 1e-5 * length && !in_nose) {
          corners_.push_back(bend.middle);
        }
      }
    }
  }

  [[nodiscard]] const List<Obstacle>& obstacles() const { return obstacles_; }

  /// Whether no uniform grid resolves the flow.
  [[nodiscard]] bool is_singular() const { return !corners_.empty() || conical_tip_; }

  /// Whether the cells will do for a march.
  [[nodiscard]] bool is_workable(const Domain<2>& domain, const Sketch& fronts) const {
    return !refinement(domain, fronts, workable).changed();
  }

  /// The domain, refined for a start with these fronts.
  [[nodiscard]] DomainPtr<2> for_start(const DomainPtr<2>& domain, const Sketch& fronts,
                                       Fineness fineness) const {
    Domain<2> result = *domain;
    result.damping.points = corners_;
    std::erase_if(result.damping.points,
                  [&](const Point<2>& x) { return is_fitted(*domain, fronts, x); });
    const bool singular =
        !result.damping.points.empty() || conical_tip_ || !fan_centres(fronts).empty();
    if (fineness >= Fineness::always ||
        (fineness == Fineness::if_unworkable && (singular || !is_workable(*domain, fronts)))) {
      result.cells =
          refinement(*domain, fronts, fineness == Fineness::generously ? generous : sound).tree();
    }
    return std::make_shared<const Domain<2>>(std::move(result));
  }

  /// Finer cells if the layer has become too thin during a march, else null.
  [[nodiscard]] DomainPtr<2> for_march(const Mesh<2>& mesh, Fineness fineness) const {
    if (fineness == Fineness::held || obstacles_.empty()) {
      return nullptr;
    }
    // Short of the aim, so that the cells are not changed at every step.
    const double least = fineness == Fineness::if_unworkable ? workable.across : 0.7 * sound.across;
    const Sketch fronts = sketch_of(mesh.fronts);
    Refinement<2> cells(mesh.cells());
    split_layer(cells, *mesh.domain, fronts, least);
    return cells.changed() ? for_start(mesh.domain, fronts, std::max(fineness, Fineness::always))
                           : nullptr;
  }

 private:
  // Near a thin edge, cells must be smaller than the body is thick.
  static double reach_at(double turn) {
    const double angle = std::min(std::numbers::pi - turn, 1.0);
    return std::clamp(1.2 / std::tan(angle), corner_reach, edge_reach);
  }

  // A network takes care of the corners at its junctions, and of those where the flow leaves.
  [[nodiscard]] bool is_fitted(const Domain<2>& domain, const Sketch& fronts,
                               const Point<2>& x) const {
    const double margin = 1e-5 * length_;
    return std::any_of(
        fronts.junctions.begin(), fronts.junctions.end(), [&](const JunctionPoint& node) {
          return norm(node.x - x) < margin || !contains(domain.cells.domain(), x, -margin);
        });
  }

  static List<Point<2>> fan_centres(const Sketch& fronts) {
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

  [[nodiscard]] Refinement<2> refinement(const Domain<2>& domain, const Sketch& fronts,
                                         const Resolution& resolution) const {
    Refinement<2> cells(domain.cells);
    const double smallest = corner_cell * length_;
    for (const Obstacle& body : obstacles_) {
      for (const Bend& bend : bends_of(body.wall, resolution.turn)) {
        if (!is_fitted(domain, fronts, bend.middle)) {
          cells.split_near(bend.middle, std::max(bend.length, smallest),
                           bend.length < smallest ? reach_at(bend.turn) : 1);
        }
      }
      // The flow is singular at a cone's tip, and at any tip behind a detached shock.
      const bool tip = body.sharp() ? conical_tip_ : body.blunt() && body.shape.pointed();
      if (tip && resolution.across >= sound.across) {
        cells.split_near(body.shape.nose, smallest, corner_reach);
      }
    }
    for (const Point<2>& x : fan_centres(fronts)) {
      cells.split_near(x, fan_cell * diagonal(domain.cells.domain()), corner_reach);
    }
    for (const FrontCurve& front : fronts) {  // a stem is a shock layer on its side
      const Point<2>& from = front.curve.front().begin();
      const Point<2>& to = front.curve.back().end;
      if (std::all_of(front.ends.begin(), front.ends.end(),
                      [](const SplineEnd& end) { return end.joined() && !end.leaves(); })) {
        cells.split_near(0.5 * (from + to), norm(to - from) / (2 * resolution.across),
                         corner_reach);
      }
    }
    split_layer(cells, domain, fronts, resolution.across);
    return cells;
  }

  // The layer behind an attached shock starts from nothing, and the flow in it is nearly conical.
  void split_layer(Refinement<2>& cells, const Domain<2>& domain, const Sketch& fronts,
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
  double length_;
  double nose_;  // the least radius of a blunt nose
  List<Point<2>> corners_;
  bool conical_tip_ = false;
};

}  // namespace XDGFIT_DETAIL
