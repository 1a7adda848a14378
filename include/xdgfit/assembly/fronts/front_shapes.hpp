// The unknowns of the fronts' positions, and how they move a point of a front.
#pragma once

#include "xdgfit/assembly/fronts/junction_motion.hpp"

namespace XDGFIT_DETAIL {

/// What one unknown does at a point of the front.
template <int D>
struct Shape {
  int unknown;
  double value;        // of its test function
  Point<D> velocity;   // of the point
  double slope = 0;    // of the test function, by the span's parameter
  double stretch = 0;  // the relative rate of the front's size there
  Point<D> turn{};     // the rate of its normal
};

/// From the derivative of a point's velocity by the parameter of a curve with that tangent.
inline Shape<2> shape_of(int unknown, double value, double slope, const Point<2>& velocity,
                         const Point<2>& rate, const Point<2>& tangent) {
  const double inverse = 1 / dot(tangent, tangent);
  const double swing = inverse * std::sqrt(inverse) * cross(tangent, rate);
  return {unknown, value, velocity, slope, inverse * dot(tangent, rate), swing * tangent};
}

/// That derivative back.
inline Point<2> velocity_rate(const Shape<2>& shape, const Point<2>& tangent) {
  return shape.stretch * tangent - norm(tangent) * right_of(shape.turn);
}

/// The most unknowns that act at one point: those of a span, and two of each junction.
inline constexpr int max_shapes = max_curve_degree + 5;

/// In 1D each front has one unknown. In 2D each marker has, but for tied, pinned and joined ones;
/// those of the junctions follow.
/// A positive unknown moves the front downstream.
template <int D>
class FrontShapes {
 public:
  FrontShapes() = default;

  FrontShapes(const Fronts<D>& fronts, DomainPtr<D> domain) : domain_(std::move(domain)) {
    if constexpr (D == 1) {
      count_ = fronts.count();
    } else {
      for (const FrontArc& arc : fronts.arcs) {
        const int first = count_;
        for (MarkerMotion& motion : motions_.emplace_back(arc.spline.motions())) {
          motion.unknown =
              motion.unknown == none || arc.role == Role::seam ? none : first + motion.unknown;
          count_ = std::max(count_, motion.unknown + 1);
        }
      }
      first_of_junctions_ = count_;
      junctions_ = junction_motions(fronts, domain_->body);
      pulls_.resize(fronts.arcs.count());
      for (const JunctionMotion& motion : junctions_) {
        for (const ArcEnd& end : fronts.ends_at(motion.junction)) {
          pulls_[end.arc].push_back(pull_on(fronts, domain_->body, end, motion, count_));
        }
        ++count_;
      }
    }
  }

  explicit FrontShapes(const Mesh<D>& mesh) : FrontShapes(mesh.fronts, mesh.domain) {}

  [[nodiscard]] int count() const { return count_; }

  /// Calls visit(shape) for each unknown that acts at parameter t of a segment (a front in 1D).
  template <std::invocable<const Shape<D>&> Visit>
  void for_each(const Mesh<D>& mesh, int segment, double t, const Visit& visit) const {
    if constexpr (D == 1) {
      visit(Shape<1>{segment, 1, mesh.fronts[segment].normal});
    } else {
      const Point<2> tangent = mesh.segments[segment].tangent(t);
      const auto [arc, span] = mesh.fronts.locate(segment);
      const Spline& spline = mesh.fronts.arcs[arc].spline;
      for (int k = 0; k <= spline.degree(); ++k) {
        const MarkerMotion& motion = motions_[arc][spline.marker(span, k)];
        if (motion.unknown != none) {
          const auto [value, slope] = spline.shape(span, k, t);
          visit(shape_of(motion.unknown, value, slope, value * motion.direction,
                         slope * motion.direction, tangent));
        }
      }
      for (const Pull& pull : pulls_[arc]) {
        Point<2> test;  // its value and its slope
        Point<2> velocity;
        Point<2> rate;
        for (int k = 0; k <= spline.degree(); ++k) {
          const auto [value, slope] = spline.shape(span, k, t);
          velocity += value * pull.directions[span + k];
          rate += slope * pull.directions[span + k];
          test += pull.tested.holds(span + k) ? Point<2>{value, slope} : Point<2>{};
        }
        visit(shape_of(pull.unknown, test[0], test[1], velocity, rate, tangent));
      }
    }
  }

  [[nodiscard]] Fronts<D> moved(Fronts<D> fronts, const double* unknowns, double factor = 1) const {
    if constexpr (D == 1) {
      for (int i = 0; i < count_; ++i) {
        fronts[i].position += factor * unknowns[i] * fronts[i].normal;
      }
    } else {
      for_each_marker([&](int arc, int i, const MarkerMotion& motion) {
        fronts.arcs[arc].spline.markers[i] += factor * unknowns[motion.unknown] * motion.direction;
      });
      for (int arc = 0; arc < pulls_.count(); ++arc) {
        for (const Pull& pull : pulls_[arc]) {
          for (int i = 0; i < pull.directions.count(); ++i) {
            fronts.arcs[arc].spline.markers[i] +=
                factor * unknowns[pull.unknown] * pull.directions[i];
          }
        }
      }
      for (int k = 0; k < junctions_.count(); ++k) {
        fronts.junctions[junctions_[k].junction].x +=
            factor * unknowns[first_of_junctions_ + k] * junctions_[k].direction;
      }
      seat_junctions(fronts, domain_->body);
    }
    return fronts;
  }

  /// Where each unknown acts most.
  [[nodiscard]] List<Point<D>> places(const Mesh<D>& mesh) const {
    List<Point<D>> result(count_);
    if constexpr (D == 1) {
      for (int i = 0; i < count_; ++i) {
        result[i] = mesh.fronts[i].position;
      }
    } else {
      for_each_marker([&](int arc, int i, const MarkerMotion& motion) {
        result[motion.unknown] = mesh.fronts.arcs[arc].spline.markers[i];
      });
      for (int k = 0; k < junctions_.count(); ++k) {
        result[first_of_junctions_ + k] = mesh.fronts.junctions[junctions_[k].junction].x;
      }
    }
    return result;
  }

  /// The largest move that the unknowns cause, in cells.
  [[nodiscard]] double travel(const Mesh<D>& mesh, const double* unknowns) const {
    double most = 0;
    if constexpr (D == 1) {
      for (int i = 0; i < count_; ++i) {
        most = std::max(most, std::abs(unknowns[i]) /
                                  spacing_along<1>(mesh.cells(), mesh.fronts[i].position, 1));
      }
    } else {
      for_each_marker([&](int arc, int i, const MarkerMotion& motion) {
        const double h = spacing_along(mesh.cells(), mesh.fronts.arcs[arc].spline.markers[i],
                                       unit(motion.direction));
        most = std::max(most, std::abs(unknowns[motion.unknown]) / h);
      });
      for (int k = 0; k < junctions_.count(); ++k) {
        const JunctionMotion& motion = junctions_[k];
        const double move = std::abs(unknowns[first_of_junctions_ + k]);
        const double h = spacing_at(mesh.cells(), mesh.fronts.junctions[motion.junction].x);
        // Where fronts graze, a junction slides far for a small move. It must not swallow an arc.
        most =
            std::max({most, move / h,
                      move * norm(motion.direction) / shortest_arc(mesh.fronts, motion.junction)});
      }
    }
    return most;
  }

 private:
  static double shortest_arc(const Network& fronts, int junction) {
    double least = HUGE_VAL;
    for (const ArcEnd& end : fronts.ends_at(junction)) {
      const Spline& spline = fronts.arcs[end.arc].spline;
      // An arc that runs out of the domain may vanish, as its junction leaves too.
      const bool lasts = spline.end(1 - end.k).joined() || !spline.end(end.k).leaves();
      least = lasts ? std::min(least, norm(spline.end_point(1) - spline.end_point(0))) : least;
    }
    return least;
  }

  // Calls visit(arc, marker, motion) for the markers that move.
  template <std::invocable<int, int, const MarkerMotion&> Visit>
  void for_each_marker(const Visit& visit) const {
    for (int arc = 0; arc < motions_.count(); ++arc) {
      for (int i = 0; i < motions_[arc].count(); ++i) {
        if (motions_[arc][i].unknown != none) {
          visit(arc, i, motions_[arc][i]);
        }
      }
    }
  }

  DomainPtr<D> domain_;
  List<List<MarkerMotion>> motions_;  // of each arc
  List<List<Pull>> pulls_;            // on each arc
  List<JunctionMotion> junctions_;
  int first_of_junctions_ = 0;
  int count_ = 0;
};

template <>
class FrontShapes<3>;  // in sheet_shapes.hpp

/// The segment, or in 1D the front, that a front face lies on.
template <int D>
int segment_of(const Face<D>& face) {
  return D == 1 ? face.front : face.arc.segment;
}

}  // namespace XDGFIT_DETAIL
