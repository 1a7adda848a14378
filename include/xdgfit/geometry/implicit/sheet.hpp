// A front in 3D. A shock in a uniform supersonic stream is a graph over the plane across the
// stream, so its depth along the stream is a spline of two coordinates.
//
// Those are polar if it hangs on a tip. The domain trims the spline, and its knots run across
// coarse and fine cells alike; a penalty on third differences holds the coefficients that either
// leaves undetermined.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/core/roots.hpp"
#include "xdgfit/geometry/implicit/knots.hpp"
#include "xdgfit/geometry/solids/axes.hpp"

namespace XDGFIT_DETAIL {

/// Coordinates across the stream.
struct SheetChart {
  Axes axes{};  // the first is along the stream
  /// A shock that hangs on a tip is a cone there, which is smooth in the radius and the angle about
  /// the origin. The angle counts from the second axis, up to 3/2 pi.
  bool polar = false;

  [[nodiscard]] Point<2> of(const Point<3>& local) const {
    if (!polar) {
      return {local[1], local[2]};
    }
    // The cut lies just past the half plane y > 0, whose side is then off it.
    const double angle = std::atan2(local[2], local[1]);
    return {std::hypot(local[1], local[2]),
            angle < -std::numbers::pi / 2 - 1e-9 ? angle + 2 * std::numbers::pi : angle};
  }

  [[nodiscard]] Point<3> point(double depth, const Point<2>& s) const {
    return axes.global(polar ? Point<3>{depth, s[0] * std::cos(s[1]), s[0] * std::sin(s[1])}
                             : Point<3>{depth, s[0], s[1]});
  }

  /// The gradient of each coordinate.
  [[nodiscard]] std::array<Point<3>, 2> gradients(const Point<2>& s) const {
    if (!polar) {
      return {axes.rows[1], axes.rows[2]};
    }
    const Point<3> out = std::cos(s[1]) * axes.rows[1] + std::sin(s[1]) * axes.rows[2];
    return {out, (s[0] > 0 ? 1 / s[0] : 0) * cross(axes.rows[0], out)};
  }
};

class Sheet {
 public:
  /// The B-splines at a place.
  struct Basis {
    SplineBasis along[2];
    Point<2> s;
    double beyond;  // how far it is outside the knots
  };

  Sheet() = default;
  Sheet(const SheetChart& own, std::array<Knots, 2> lines)
      : chart(own),
        knots(std::move(lines)),
        depths(knots[0].n_unknowns() * knots[1].n_unknowns()),
        cell_ways(depths.count()),
        seeded(depths.count()) {}

  /// The least-squares fit of a depth, a function of the chart's coordinates.
  static Sheet fitted(const SheetChart& chart, std::array<Knots, 2> knots,
                      const std::function<double(const Point<2>&)>& depth) {
    Sheet sheet(chart, std::move(knots));
    const Fit fits[2] = {Fit(sheet.knots[0]), Fit(sheet.knots[1])};
    const int n = sheet.knots[0].n_unknowns();
    List<List<double>> columns(n);
    for (const double t : fits[1].places) {
      List<double> values;
      for (const double s : fits[0].places) {
        values.push_back(depth({s, t}));
      }
      values = fits[0].solve(values);
      for (int i = 0; i < n; ++i) {
        columns[i].push_back(values[i]);
      }
    }
    for (int i = 0; i < n; ++i) {
      for (int j = 0; const double value : fits[1].solve(columns[i])) {
        sheet.depths[i + n * j++] = value;
      }
    }
    return sheet;
  }

  SheetChart chart;
  std::array<Knots, 2> knots;
  List<double> depths;  // the unknowns; those along the first coordinate run fastest
  /// At each, the way in each coordinate that crossed one cell when the knots were laid.
  List<Point<2>> cell_ways;
  List<double> seeded;  // the depths at that time

  [[nodiscard]] bool empty() const { return depths.empty(); }
  [[nodiscard]] const Point<3>& stream() const { return chart.axes.rows[0]; }

  /// Whether both have the same mirrors, and both a tip or neither. An empty one is like any.
  [[nodiscard]] bool is_like(const Sheet& other) const {
    return empty() || other.empty() ||
           (chart.polar == other.chart.polar && knots[0].ends() == other.knots[0].ends() &&
            knots[1].ends() == other.knots[1].ends());
  }

  /// That of the product of two B-splines; `none` at a tip.
  [[nodiscard]] int unknown(int i, int j) const {
    const int first = knots[0].unknown(i);
    return first == none ? none : first + knots[0].n_unknowns() * knots[1].unknown(j);
  }

  /// Beyond a mirror it is that of the image.
  [[nodiscard]] Basis basis(Point<2> s) const {
    Basis result{{}, s, 0};
    for (int d = 0; d < 2; ++d) {
      const Knots& line = knots[static_cast<std::size_t>(d)];
      double inside = line.clamp(s[d]);
      int n_mirrors = 0;  // an angle may lie behind both of its own
      for (;
           n_mirrors < 2 && s[d] != inside && line.ends()[s[d] < inside ? 0 : 1] == KnotEnd::mirror;
           ++n_mirrors) {
        s[d] = 2 * inside - s[d];
        inside = line.clamp(s[d]);
      }
      result.beyond += std::abs(s[d] - inside);
      result.along[d] = line.at(inside);
      for (int i = 0; n_mirrors == 1 && i <= line.degree(); ++i) {
        result.along[d].slope[i] = -result.along[d].slope[i];
      }
    }
    return result;
  }

  [[nodiscard]] Basis basis_at(const Point<3>& x) const {
    return basis(chart.of(chart.axes.local(x)));
  }

  /// Calls visit(unknown, its spline's value, and that one's slopes in the chart).
  template <std::invocable<int, double, const Point<2>&> Visit>
  void for_each_spline(const Basis& at, const Visit& visit) const {
    const auto& [a, b] = at.along;
    for (int j = 0; j <= knots[1].degree(); ++j) {
      for (int i = 0; i <= knots[0].degree(); ++i) {
        if (const int own = unknown(a.first + i, b.first + j); own != none) {
          visit(own, a.value[i] * b.value[j], {a.slope[i] * b.value[j], a.value[i] * b.slope[j]});
        }
      }
    }
  }

  /// The depth, and its slopes in the chart. Outside the knots it goes on downstream.
  [[nodiscard]] std::pair<double, Point<2>> depth(const Basis& at) const {
    std::pair<double, Point<2>> sum{at.beyond, {}};
    for_each_spline(at, [&](int own, double value, const Point<2>& slopes) {
      sum.first += value * depths[own];
      sum.second += depths[own] * slopes;
    });
    return sum;
  }

  /// How far x is behind the front, along the stream.
  [[nodiscard]] double level(const Point<3>& x) const {
    return chart.axes.local(x)[0] - depth(basis_at(x)).first;
  }

  /// The same, and its gradient.
  [[nodiscard]] std::pair<double, Point<3>> with_gradient(const Point<3>& x) const {
    const Basis at = basis_at(x);
    const auto [own, slopes] = depth(at);
    const auto gradients = chart.gradients(at.s);
    return {chart.axes.local(x)[0] - own,
            stream() - slopes[0] * gradients[0] - slopes[1] * gradients[1]};
  }

  /// About the point of the front that is nearest to x.
  [[nodiscard]] Point<3> nearest(const Point<3>& x) const {
    constexpr int n_steps = 8;
    Point<3> foot = x;
    for (int k = 0; k < n_steps; ++k) {
      const auto [value, gradient] = with_gradient(foot);
      const Point<3> aim =
          x - ((value + dot(gradient, x - foot)) / dot(gradient, gradient)) * gradient;
      foot += (k == 0 ? 1 : 0.6) * (aim - foot);  // full steps circle where the front is curved
    }
    return foot - level(foot) * stream();
  }

  /// Positive downstream.
  [[nodiscard]] double distance(const Point<3>& x) const {
    return std::copysign(norm(x - nearest(x)), level(x));
  }

  /// The distance along a ray with a unit direction to where it first meets the front, up to
  /// `reach`.
  [[nodiscard]] std::optional<double> first_hit(const Point<3>& from, const Point<3>& direction,
                                                double reach) const {
    constexpr int n_probes = 64;
    const auto at = [&](double t) { return level(from + t * direction); };
    const double first = at(0);
    for (int k = 1; k <= n_probes; ++k) {
      if (const double t = reach * k / n_probes; first * at(t) <= 0) {
        return find_root(at, reach * (k - 1) / n_probes, t);
      }
    }
    return std::nullopt;
  }

  /// About those of the unknowns' splines over the plane across the stream.
  [[nodiscard]] List<double> integrals() const {
    List<double> result(depths.count());
    for (int j = 0; j < knots[1].n_splines(); ++j) {
      for (int i = 0; i < knots[0].n_splines(); ++i) {
        if (const int own = unknown(i, j); own != none) {
          result[own] +=
              knots[0].integral(i) * knots[1].integral(j) * (chart.polar ? knots[0].place(i) : 1);
        }
      }
    }
    return result;
  }

  /// Where each unknown acts most.
  [[nodiscard]] List<Point<3>> places() const {
    List<Point<3>> result(depths.count());
    for (int j = 0; j < knots[1].n_splines(); ++j) {
      for (int i = 0; i < knots[0].n_splines(); ++i) {
        if (const int own = unknown(i, j); own != none) {
          result[own] = chart.point(depths[own], {knots[0].place(i), knots[1].place(j)});
        }
      }
    }
    return result;
  }

 private:
  // The fit along one axis, at Gauss points. Each span counts alike.
  struct Fit {
    explicit Fit(const Knots& own) : line(own), inverse(own.n_unknowns() * own.n_unknowns()) {
      const GaussRule& rule = gauss_rule(line.degree() + 1);
      const int n = line.n_unknowns();
      for (int span = 0; span < line.n_spans(); ++span) {
        for (int q = 0; q < rule.n; ++q) {
          places.push_back(std::lerp(line.breaks()[span], line.breaks()[span + 1], rule.node[q]));
          List<double>& row = rows.emplace_back(n);
          const SplineBasis basis = line.at(places.back());
          for (int i = 0; i <= line.degree(); ++i) {
            if (const int k = line.unknown(basis.first + i); k != none) {
              row[k] += basis.value[i];
            }
          }
          weights.push_back(rule.weight[q]);
          add_product(n, n, 1, rule.weight[q], {row.data(), n}, {row.data(), 1},
                      {inverse.data(), n});
        }
      }
      List<int> pivots(n);
      List<double> work(n * panel_width);
      invert(n, {inverse.data(), n}, pivots.data(), work.data());
    }

    [[nodiscard]] List<double> solve(const List<double>& values) const {
      const int n = line.n_unknowns();
      List<double> moments(n);
      List<double> result(n);
      for (int q = 0; q < values.count(); ++q) {
        add_scaled(n, weights[q] * values[q], rows[q].data(), moments.data());
      }
      add_image(n, n, 1, {inverse.data(), n}, moments.data(), result.data());
      return result;
    }

    const Knots& line;
    List<double> inverse;
    List<double> places;
    List<double> weights;
    List<List<double>> rows;
  };
};

}  // namespace XDGFIT_DETAIL
