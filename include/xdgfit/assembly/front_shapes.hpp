// The unknowns of the fronts' positions, and how they move a point of a front.
#pragma once

#include "xdgfit/geometry/cutting/mesh.hpp"

namespace xdgfit::detail {

/// What one unknown does at a point of the front.
template <int D>
struct Shape {
  int unknown;
  double value;       // of its test function
  Point<D> velocity;  // of the point
  Point<D> shear;     // derivative of the velocity by arc length
  double slope = 0;   // of the test function, by the span's parameter
};

/// In 1D each front has one unknown; in 2D each marker, but for tied and pinned ones.
/// A positive unknown moves the front downstream.
template <int D>
class FrontShapes {
 public:
  FrontShapes() = default;

  explicit FrontShapes(const Fronts<D>& fronts) {
    if constexpr (D == 1) {
      count_ = fronts.count();
    } else {
      for (const FrontArc& arc : fronts.arcs) {
        const int first = count_;
        for (MarkerMotion& motion : motions_.emplace_back(arc.spline.motions())) {
          motion.unknown += motion.unknown == none ? 0 : first;
          count_ = std::max(count_, motion.unknown + 1);
        }
      }
    }
  }

  [[nodiscard]] int count() const { return count_; }

  /// Calls visit(shape) for each unknown that acts at parameter t of a segment (a front in 1D).
  template <std::invocable<const Shape<D>&> Visit>
  void for_each(const Mesh<D>& mesh, int segment, double t, const Visit& visit) const {
    if constexpr (D == 1) {
      visit(Shape<1>{segment, 1, mesh.fronts[segment].normal, 0});
    } else {
      const double rate = 1 / norm(mesh.segments[segment].tangent(t));
      const auto [arc, span] = mesh.fronts.locate(segment);
      const Spline& spline = mesh.fronts.arcs[arc].spline;
      for (int k = 0; k <= spline.degree(); ++k) {
        const MarkerMotion& motion = motions_[arc][spline.marker(span, k)];
        if (motion.unknown != none) {
          const auto [value, slope] = spline.shape(span, k, t);
          visit(Shape<2>{motion.unknown, value, value * motion.direction,
                         slope * rate * motion.direction, slope});
        }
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
    }
    return most;
  }

 private:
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

  List<List<MarkerMotion>> motions_;  // of each arc
  int count_ = 0;
};

/// The segment, or in 1D the front, that a front face lies on.
template <int D>
int segment_of(const Face<D>& face) {
  return D == 1 ? face.front : face.arc.segment;
}

}  // namespace xdgfit::detail
