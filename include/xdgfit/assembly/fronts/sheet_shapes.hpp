// The unknowns of a 3D front: the depths of its spline, which move it along the stream.
#pragma once

#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/geometry/cutting/mesh_3d.hpp"

namespace XDGFIT_DETAIL {

template <>
class FrontShapes<3> {
 public:
  FrontShapes() = default;

  /// At degree 0 the flow says too little of a front's place, so it is held.
  explicit FrontShapes(const Mesh<3>& mesh)
      : count_(mesh.segments.degree > 0 ? mesh.fronts.depths.count() : 0) {}

  [[nodiscard]] int count() const { return count_; }

  /// Calls visit(shape) for each unknown that acts at a point of the front. It has only a velocity.
  template <std::invocable<const Shape<3>&> Visit>
  static void for_each(const Mesh<3>& mesh, const Point<3>& x, const Visit& visit) {
    const Sheet& front = mesh.fronts;
    front.for_each_spline(front.basis_at(x), [&](int unknown, double value, const Point<2>&) {
      visit(Shape<3>{unknown, value, value * front.stream()});
    });
  }

  [[nodiscard]] Sheet moved(Sheet front, const double* unknowns, double factor = 1) const {
    add_scaled(count_, factor, unknowns, front.depths.data());
    return front;
  }

  [[nodiscard]] List<Point<3>> places(const Mesh<3>& mesh) const {
    return count_ > 0 ? mesh.fronts.places() : List<Point<3>>();
  }

  /// The largest move that the unknowns cause inside the domain, in cells.
  [[nodiscard]] double travel(const Mesh<3>& mesh, const double* unknowns) const {
    double most = 0;
    for (const Face<3>& face : mesh.faces) {
      if (face.kind == FaceKind::front && count_ > 0) {
        const CutPoint& point = mesh.segments.points[(face.points.begin + face.points.end) / 2];
        double move = 0;
        for_each(mesh, point.x, [&](const Shape<3>& shape) {
          move += unknowns[shape.unknown] * dot(shape.velocity, point.normal);
        });
        most = std::max(most, std::abs(move) / spacing_along(mesh.cells(), point.x, point.normal));
      }
    }
    return mesh.ranks().greatest(most);
  }

 private:
  int count_ = 0;
};

}  // namespace XDGFIT_DETAIL
