// Immersed solid bodies in 3D.
#pragma once

#include <array>
#include <memory>
#include <numbers>
#include <vector>

#include "xdgfit/geometry/body.hpp"
#include "xdgfit/geometry/solids/facets.hpp"
#include "xdgfit/geometry/solids/hull.hpp"
#include "xdgfit/geometry/solids/revolution.hpp"

namespace XDGFIT_DETAIL {

struct Solid3 {
  std::shared_ptr<const Shape3> shape{};
  std::shared_ptr<const Skin> skin{};  // if it is a mesh
  Mount mount{};

  /// In a domain. Each of these sides that cuts through the body is a mirror.
  [[nodiscard]] Hull hull(const Box<3>& domain, const List<BoxSide>& walls) const {
    Mount own = mount;
    own.mirrors.clear();
    const Box<3> bounds = box_in(mount.axes.inverse(), shape->bounds);
    for (const BoxSide side : walls) {
      const double place = side.coordinate(domain);
      if (bounds.lower[side.axis] < place && place < bounds.upper[side.axis]) {
        own.mirrors.push_back({side, place});
      }
    }
    return {shape, std::move(own)};
  }
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// A solid with slip walls, immersed in a 3D grid. In its own axes x runs from the nose to the
/// tail, y to the right, and z up. The factories throw InputError for what is no solid.
class Body3 {
 public:
  /// No body.
  Body3() = default;

  /// The region of a box where a level set is negative. If that reaches the box's rear side, the
  /// body has a flat base there. Planes of symmetry are found if they halve the box.
  template <LevelSet<3> F>
  Body3(F level_set, const Box<3>& extent) {
    check(extent.lower, extent.upper - extent.lower);
    detail::Shape3 shape{std::move(level_set), extent};
    for (const detail::BoxSide side : detail::box_sides<3>) {
      detail::require(side.axis == 0 || !detail::passes_through(shape, side),
                      "the body reaches through its extent at ",
                      side.axis == 1 ? "y = " : "z = ", side.coordinate(extent),
                      "; give an extent that holds its whole width");
    }
    if (detail::passes_through(shape, {0, true})) {
      shape.base = extent.upper[0];
    }
    *this = Body3(detail::measured(std::move(shape)));
  }

  /// A 2D outline, turned about the x axis; its y is the radius.
  static Body3 revolved(const Body& profile) {
    const detail::Solid& solid = detail::Access::data(profile);
    detail::require(!solid.level_set && !solid.given.empty(),
                    "the profile has no outline; give a level set to Body3 itself, with an extent");
    return Body3(detail::revolved_shape(solid.given));
  }

  /// A sphere.
  static Body3 sphere(const Point<3>& centre, double radius) {
    return ellipsoid(centre, {radius, radius, radius});
  }

  /// An ellipsoid with the given semi-axes along x, y and z.
  static Body3 ellipsoid(const Point<3>& centre, const Point<3>& semi_axes) {
    check(centre, semi_axes);
    const double size = std::cbrt(semi_axes[0] * semi_axes[1] * semi_axes[2]);
    const Point<3> inverse{1 / semi_axes[0], 1 / semi_axes[1], 1 / semi_axes[2]};
    // A quadratic, which the cells' polynomials follow exactly.
    const auto level = [=](const Point<3>& x) {
      const Point<3> own{(x[0] - centre[0]) * inverse[0], (x[1] - centre[1]) * inverse[1],
                         (x[2] - centre[2]) * inverse[2]};
      return size / 2 * (dot(own, own) - 1);
    };
    return elliptic({level, {centre - semi_axes, centre + semi_axes}},
                    {semi_axes[1], semi_axes[2]});
  }

  /// A cone from its tip to a flat base, whose semi-axes along y and z are given.
  static Body3 elliptic_cone(const Point<3>& tip, double length, const Point<2>& semi_axes) {
    check(tip, {length, semi_axes[0], semi_axes[1]});
    const double radius = std::sqrt(semi_axes[0] * semi_axes[1]);
    const double size = radius * length / std::hypot(radius, length);
    const auto level = [=](const Point<3>& x) {
      const Point<3> own = x - tip;
      return size *
             (norm(Point<2>{own[1] / semi_axes[0], own[2] / semi_axes[1]}) - own[0] / length);
    };
    const Point<3> across = detail::with_axis(semi_axes, 0, 0);
    return elliptic({level, {tip - across, tip + across + Point<3>{length, 0, 0}}, tip[0] + length},
                    semi_axes);
  }

  /// The smooth surface that triangles stand for, with sharp edges where they meet at more than 0.6
  /// radians. Each triangle has the indices of three vertices, in either order. Small gaps are
  /// closed, solids may overlap, and inner shells and a far-field box are left out.
  static Body3 from_triangles(const std::vector<Point<3>>& vertices,
                              const std::vector<std::array<int, 3>>& triangles) {
    detail::Triangles mesh{detail::List<Point<3>>(vertices), {}};
    for (const std::array<int, 3>& triangle : triangles) {
      mesh.corners.insert(mesh.corners.end(), triangle.begin(), triangle.end());
    }
    return Body3(detail::Mender::mend(std::move(mesh)));
  }

  /// The body in new axes: `pivot` is their origin, `aft` the direction of x, and `up` about that
  /// of z. It is then scaled.
  [[nodiscard]] Body3 placed(const Point<3>& pivot, double scale = 1,
                             const Point<3>& aft = {1, 0, 0},
                             const Point<3>& up = {0, 0, 1}) const {
    using namespace detail;
    const Shape3& own = shape();
    const Point<3> right = cross(up, aft);
    require(finite(pivot) && finite(right) && norm(right) > 0, "the pivot is ", pivot, ", aft ",
            aft, " and up ", up, "; give finite numbers, and two directions that differ");
    require_positive("the scale", scale);
    const Axes axes{pivot, {unit(aft), unit(right), unit(cross(aft, right))}};
    if (data_.skin) {
      Skin skin = *data_.skin;
      for (Point<3>& x : skin.mesh.vertices) {
        x = scale * axes.local(x);
      }
      return Body3(std::move(skin));
    }
    const bool keeps_x = axes.rows[0] == Point<3>{1, 0, 0};
    const Box<3> box = box_in(axes, own.bounds);
    Shape3 moved{[=, level = keeps_x ? own.open : Field3(own)](const Point<3>& x) {
                   return scale * level(axes.global((1 / scale) * x));
                 },
                 {scale * box.lower, scale * box.upper}};
    moved.base = keeps_x && own.base ? std::optional(scale * (*own.base - pivot[0])) : std::nullopt;
    return Body3(measured(std::move(moved)));
  }

  /// The foremost point, in the body's axes.
  [[nodiscard]] Point<3> nose() const { return shape().nose; }

  /// A box that holds it, in the body's axes.
  [[nodiscard]] Box<3> extent() const { return shape().bounds; }

  /// The area of its shadow along x.
  [[nodiscard]] double frontal_area() const { return shape().frontal_area; }

  /// Where a ray first meets the wall, if it does; all in the body's axes.
  [[nodiscard]] std::optional<Point<3>> first_hit(const Point<3>& from,
                                                  const Point<3>& direction) const {
    detail::require_positive("the direction's length", norm(direction));
    const auto way = shape().first_hit(from, detail::unit(direction));
    return way ? std::optional(from + *way * detail::unit(direction)) : std::nullopt;
  }

  /// For the body of a problem of `body_in_stream`: where a point of the body's axes is in the
  /// problem's, or its mirror image if the problem holds only that.
  [[nodiscard]] Point<3> locate(const Point<3>& x) const {
    return data_.mount.folded(data_.mount.axes.global(x));
  }

  /// Whether there is a body.
  explicit operator bool() const { return data_.shape != nullptr; }

 private:
  friend struct detail::Access;

  explicit Body3(detail::Solid3 solid) : data_(std::move(solid)) {}
  explicit Body3(detail::Shape3 own)
      : data_{std::make_shared<const detail::Shape3>(std::move(own))} {}
  explicit Body3(detail::Skin skin) : Body3(detail::FacetSurface::shape_of(skin)) {
    data_.skin = std::make_shared<const detail::Skin>(std::move(skin));
  }

  [[nodiscard]] const detail::Shape3& shape() const {
    detail::require(data_.shape != nullptr, "there is no body; give one");
    return *data_.shape;
  }

  static Body3 elliptic(detail::Shape3 own, const Point<2>& semi_axes) {
    own.nose = detail::centre(own.bounds);
    own.nose[0] = own.bounds.lower[0];
    own.frontal_area = std::numbers::pi * semi_axes[0] * semi_axes[1];
    own.mirrored[0] = own.mirrored[1] = true;
    own.round = semi_axes[0] == semi_axes[1];
    return Body3(std::move(own));
  }

  static void check(const Point<3>& place, const Point<3>& size) {
    detail::require(detail::finite(place), "the body is at ", place, "; give finite coordinates");
    for (int d = 0; d < 3; ++d) {
      detail::require_positive(std::string("the body's size along ") + "xyz"[d], size[d]);
    }
  }

  detail::Solid3 data_;
};

}  // namespace xdgfit
