// A value at one point of a 3D wall, from a polynomial that is fitted to the wall around it.
//
// An element's error changes its sign several times within it, and is largest at its sides. The fit
// averages that out, and gains five to ten times the accuracy.
#pragma once

#include "xdgfit/core/dense.hpp"
#include "xdgfit/geometry/cutting/mesh_3d.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

class WallPatch {
  // In cells. A smaller patch leaves more of the error.
  static constexpr double radius = 3;
  // The polynomial has twice the flow's degree. Past this one the patch shrinks instead, since the
  // fit would run out of digits. Either way a richer degree sees the fit's own error.
  static constexpr int widest_degree = 5;
  // The most by which a normal differs from the middle's. It ends the patch at an edge, and keeps
  // the wall a graph over its plane.
  static constexpr double bend = 0.9;
  static constexpr int points_per_term = 6;  // at least

 public:
  /// A point of the wall, with its unit normal.
  struct Spot {
    Point<3> x;
    Point<3> normal;
    double area = 0;
  };

  /// `wall` is the rule of this rank's wall, and value(k) the function at its k-th point.
  /// The mesh must outlive the patch.
  template <std::invocable<int> Value>
  WallPatch(const Mesh<3>& mesh, const Spot& middle, const List<Spot>& wall, const Value& value)
      : mount_(&mesh.domain->body.mount()),
        axes_(Axes::along(middle.normal, middle.x)),
        degree_(2 * std::min(mesh.segments.degree, widest_degree)) {
    const Box<3> cell = mesh.cells().cell(mesh.cells().cell_at(middle.x));
    reach_ = (radius * widest_degree / std::max(mesh.segments.degree, widest_degree)) *
             (cell.upper - cell.lower);
    List<Sample> points;
    Point<2> extent;
    for (int k = 0; k < wall.count(); ++k) {
      for_each_image(wall[k], [&](const Point<2>& s, double weight) {
        points.push_back({s, weight * wall[k].area, value(k)});
      });
    }
    points = mesh.ranks().joined(std::move(points));
    for (const auto& [s, weight, own] : points) {
      extent = {std::max(extent[0], std::abs(s[0])), std::max(extent[1], std::abs(s[1]))};
    }
    while (degree_ > 0 && points.count() < points_per_term * count_modes<2>(degree_)) {
      --degree_;
    }
    if (extent[0] > 0 && extent[1] > 0) {
      units_ = extent;
      fit(points);
    }
  }

  /// The polynomial in the middle.
  [[nodiscard]] double value() const { return value_; }
  /// Its RMS distance from the function; infinite if the patch has too little wall.
  [[nodiscard]] double misfit() const { return misfit_; }

  /// The integral over the wall of this times the function is `value`.
  [[nodiscard]] double kernel(const Spot& spot) const {
    double sum = 0;
    for_each_image(spot, [&](const Point<2>& s, double weight) {
      sum += weight * inner_product(factors_.count(), factors_.data(), terms_at(s).data());
    });
    return sum;
  }

 private:
  struct Sample {
    Point<2> place;
    double weight = 0;
    double value = 0;
  };

  // Calls visit(place in the patch's plane, weight) for a spot and its mirror images in the patch.
  template <std::invocable<const Point<2>&, double> Visit>
  void for_each_image(const Spot& spot, const Visit& visit) const {
    mount_->for_each_image(spot.x, spot.normal, [&](const Point<3>& x, const Point<3>& normal) {
      double inside = 1 - std::pow(norm(normal - axes_.rows[0]) / bend, 2);
      for (int d = 0; d < 3; ++d) {
        inside -= std::pow((x[d] - axes_.origin[d]) / reach_[d], 2);
      }
      if (inside > 0) {
        visit(without_axis(axes_.local(x), 0), inside * inside);
      }
    });
  }

  [[nodiscard]] List<double> terms_at(const Point<2>& s) const {
    double lines[2][2][2 * widest_degree + 1];
    for (int d = 0; d < 2; ++d) {
      legendre(degree_, s[d] / units_[d], lines[d][0], lines[d][1]);
    }
    List<double> terms;
    for (int i = 0; i <= degree_; ++i) {
      for (int j = 0; i + j <= degree_; ++j) {
        terms.push_back(lines[0][0][i] * lines[1][0][j]);
      }
    }
    return terms;
  }

  // By least squares. A patch that ends near its middle may leave a few terms undetermined.
  void fit(const List<Sample>& points) {
    constexpr double ridge = 1e-13;
    const List<double> middle = terms_at({});
    const int n = middle.count();
    SmallSystem system(n);
    for (const Sample& point : points) {
      const List<double> terms = terms_at(point.place);
      for (int i = 0; i < n; ++i) {
        add_scaled(n, point.weight * terms[i], terms.data(), &system.at(i, 0));
        system.right_side(i) += point.weight * terms[i] * point.value;
      }
    }
    const double area = system.at(0, 0);
    for (int i = 1; i < n; ++i) {
      system.at(i, i) += ridge * area;
    }
    const List<double> polynomial = SmallSystem(system).solve();
    const auto at = [&](const Point<2>& s) {
      return inner_product(n, polynomial.data(), terms_at(s).data());
    };
    double square = 0;
    for (const Sample& point : points) {
      square += point.weight * std::pow(at(point.place) - point.value, 2);
    }
    value_ = at({});
    misfit_ = std::sqrt(square / area);
    for (int i = 0; i < n; ++i) {
      system.right_side(i) = middle[i];
    }
    factors_ = system.solve();
  }

  const Mount* mount_;
  Axes axes_;  // along the normal
  int degree_;
  Point<3> reach_;
  Point<2> units_{1, 1};
  List<double> factors_;  // of the kernel
  double value_ = 0;
  double misfit_ = HUGE_VAL;
};

}  // namespace XDGFIT_DETAIL
