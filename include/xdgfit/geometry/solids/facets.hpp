// The smooth surface with sharp edges that a mesh of triangles stands for. Each triangle bulges as
// a quadratic, so that it meets the normals at its corners, but by little more than the facets' own
// error.
#pragma once

#include <memory>

#include "xdgfit/geometry/solids/measure_shape.hpp"
#include "xdgfit/geometry/solids/mending.hpp"

namespace XDGFIT_DETAIL {

class FacetSurface {
  static constexpr double sharp = 0.6;  // radians, as for an outline
  // An edge's bulge over the facets' error at its ends. On a sphere it is 2.
  static constexpr double most_bulge = 4;

 public:
  /// The triangles of a flat base are left out, so that the wall goes on past it.
  explicit FacetSurface(Skin skin) : mesh_(std::move(skin.mesh)) {
    constexpr double least_base = 0.02;  // of the square of the width
    for (const List<int>& shell : skin.shells) {
      const Box<3> own = mesh_.bounds(shell);
      enclose(bounds_, own.lower);
      enclose(bounds_, own.upper);
    }
    const double size = diagonal(bounds_);
    const auto is_base = [&](int t) {
      return mesh_.box(t).lower[0] > bounds_.upper[0] - 1e-6 * size;
    };
    double base_area = 0;
    List<int> used(mesh_.count());
    for (List<int>& shell : skin.shells) {
      std::erase_if(shell, [&](int t) { return !(norm(mesh_.span(t)) > 1e-14 * size * size); });
      for (const int t : shell) {
        base_area += is_base(t) ? mesh_.span(t)[0] / 2 : 0;
        used[t] = 1;
      }
    }
    has_base_ = base_area > least_base * std::pow(longest_side(without_axis(bounds_, 0)), 2);
    bulge(used);
    for (List<int>& shell : skin.shells) {
      std::erase_if(shell, [&](int t) { return has_base_ && is_base(t); });
      if (!shell.empty()) {
        shells_.push_back({mesh_.tree(shell), std::move(shell)});
      }
    }
    require(!shells_.empty(), "the mesh's triangles have no area; give those of a solid");
  }

  /// About the distance, negative inside.
  double operator()(const Point<3>& x) const {
    double least = HUGE_VAL;
    for (const Shell& shell : shells_) {
      NearestWall nearest;
      const auto offer = [&](int k) {
        const int t = shell.triangles[k];
        const Point<3> shares = mesh_.nearest(t, x);
        const Point<3> way = x - mesh_.point(t, shares);
        const double distance = norm(way);
        return distance > nearest.rank * (1 + 1e-5)
                   ? distance
                   : nearest.offer(distance, level(t, shares, way));
      };
      if (norm(x - clamped(shell.tree.bounds(), x)) <= std::max(least, 0.0)) {
        shell.tree.search(x, offer);
      }
      least = std::min(least, nearest.level);
    }
    return least;
  }

  static Shape3 shape_of(Skin skin) {
    const auto surface = std::make_shared<const FacetSurface>(std::move(skin));
    Shape3 shape{[surface](const Point<3>& x) { return (*surface)(x); }, surface->bounds_};
    shape.base = surface->has_base_ ? std::optional(shape.bounds.upper[0]) : std::nullopt;
    shape.precision = surface->error_ + 1e-6 * shape.size();  // files hold floats
    return measured(std::move(shape));
  }

 private:
  struct Shell {
    BoxTree<3> tree;
    List<int> triangles;
  };

  [[nodiscard]] double level(int t, const Point<3>& shares, const Point<3>& way) const {
    Point<3> normal;
    double height = 0;
    for (int k = 0; k < 3; ++k) {
      normal += shares[k] * normals_[3 * t + k];
      height += 4 * shares[k] * shares[(k + 1) % 3] * bulges_[3 * t + k];
    }
    return dot(way, unit(normal)) - height;
  }

  // Corners that smooth edges join share a normal. Max's weights make that exact on a sphere.
  void bulge(const List<int>& used) {
    const List<int> twins = mesh_.twins();
    const int n = twins.count();
    Unions fans(n);
    List<double> errors(mesh_.vertices.count());
    for (int k = 0; k < n; ++k) {
      if (twins[k] == none || used[k / 3] == 0 || used[twins[k] / 3] == 0) {
        continue;
      }
      const Point<3> spans[2] = {mesh_.span(k / 3), mesh_.span(twins[k] / 3)};
      const double turn = std::atan2(norm(cross(spans[0], spans[1])), dot(spans[0], spans[1]));
      if (turn < sharp) {
        fans.join(k, Triangles::next(twins[k]));
        const double height = std::min(norm(spans[0]), norm(spans[1])) /
                              norm(mesh_.at(Triangles::next(k)) - mesh_.at(k));
        errors[mesh_.corners[k]] = std::max(errors[mesh_.corners[k]], turn * height / 8);
      }
    }
    List<Point<3>> sums(n);
    for (int k = 0; k < n; ++k) {
      const Point<3> a = mesh_.at(Triangles::next(k)) - mesh_.at(k);
      const Point<3> b = mesh_.at(Triangles::next(Triangles::next(k))) - mesh_.at(k);
      sums[fans.find(k)] +=
          used[k / 3] != 0 ? (1 / (dot(a, a) * dot(b, b))) * cross(a, b) : Point<3>{};
    }
    for (int k = 0; k < n; ++k) {  // at a tip the mean of all normals is none of them
      const Point<3> own = unit(mesh_.span(k / 3));
      const Point<3> mean = unit(sums[fans.find(k)]);
      normals_.push_back(dot(own, mean) > std::cos(sharp) ? mean : own);
    }
    for (int k = 0; k < n; ++k) {
      const int end = Triangles::next(k);
      const Point<3> edge = mesh_.at(end) - mesh_.at(k);
      const Point<2> rises{-dot(normals_[k], edge), dot(normals_[end], edge)};
      // An edge that is straight at one end is straight.
      const double size = std::min(
          {std::abs(rises[0] + rises[1]) / 8, 0.4 * std::abs(rises[0]), 0.4 * std::abs(rises[1]),
           most_bulge * std::min(errors[mesh_.corners[k]], errors[mesh_.corners[end]])});
      bulges_.push_back(rises[0] * rises[1] > 0 ? std::copysign(size, rises[0]) : 0);
    }
    error_ = std::ranges::max(errors);
  }

  Triangles mesh_;
  Box<3> bounds_ = no_box<3>();
  bool has_base_ = false;
  double error_ = 0;        // the facets' greatest distance from a smooth surface
  List<Point<3>> normals_;  // at each corner
  List<double> bulges_;     // of each edge's middle
  List<Shell> shells_;
};

}  // namespace XDGFIT_DETAIL
