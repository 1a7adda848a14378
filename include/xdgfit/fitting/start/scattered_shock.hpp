// Finds a steady shock in scattered samples of a captured 2D flow.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/fitting/start/first_front.hpp"

namespace XDGFIT_DETAIL {

/// The least-squares polynomial of y through the points (x, y), as a curve along y.
inline List<Point<2>> smoothed_graph(const List<Point<2>>& points) {
  const int degree = std::clamp(points.count() / 3, 1, 4);
  const double middle = (points.front()[1] + points.back()[1]) / 2;
  const double half = (points.back()[1] - points.front()[1]) / 2;
  double value[max_degree + 1];
  double slope[max_degree + 1];
  SmallSystem system(degree + 1);
  for (const Point<2>& x : points) {
    legendre(degree, (x[1] - middle) / half, value, slope);
    for (int i = 0; i <= degree; ++i) {
      system.right_side(i) += value[i] * x[0];
      add_scaled(degree + 1, value[i], value, &system.at(i, 0));
    }
  }
  const List<double> coefficients = system.solve();
  List<Point<2>> graph;
  for (int k = -8; k <= 8; ++k) {
    legendre(degree, k / 8.0, value, slope);
    graph.push_back({inner_product(degree + 1, coefficients.data(), value), middle + half * k / 8});
  }
  return graph;
}

/// The leading shock, as a graph across the stream: in each band along the stream, the foremost
/// sample whose first variable has left the stream's value.
template <Equations E>
std::optional<FrontCurve> shock_in_samples(const Run<E>& run, const Samples<E>& samples) {
  const E& equations = run.model.equations;
  const Box<2> box = run.model.domain->cells.domain();
  List<Probe<E>> inside;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (const Point<2> x = samples.position(i); contains(box, x)) {
      inside.push_back({x, checked_state(equations, samples.state(i), "sampled", x)});
    }
  }
  if (inside.count() < 16) {
    return std::nullopt;
  }
  // Without a given stream, the thinnest gas that flows supersonically is taken for it.
  const auto rank = [&](const Probe<E>& p) {
    return -equations.wave_speeds(p.state, heading(equations, p.state)).slowest;
  };
  const Probe<E> fastest =
      *std::min_element(inside.begin(), inside.end(),
                        [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  const auto stream = [&](const Point<2>& x) {
    return run.model.upstream ? run.model.upstream(x, run.time) : fastest.state;
  };
  const Point<2> along = heading(equations, stream(fastest.position));
  const Point<2> across = -right_of(along);
  const auto change = [&](const Probe<E>& p) {
    return std::abs(p.state[0] - stream(p.position)[0]);
  };
  double largest = 0;
  for (const Probe<E>& p : inside) {
    largest = std::max(largest, change(p));
  }
  List<Point<2>> shocked;
  for (const Probe<E>& p : inside) {
    if (change(p) > std::max(0.3 * largest, 1e-3 * run.model.scale[0])) {
      shocked.push_back({dot(p.position, along), dot(p.position, across)});
    }
  }
  std::sort(shocked.begin(), shocked.end(),
            [](const Point<2>& a, const Point<2>& b) { return a[1] < b[1]; });
  const int n_bands = std::clamp(static_cast<int>(std::sqrt(shocked.count())), 2, 40);
  List<Point<2>> foremost;
  for (int i = 0, band = none; i < shocked.count() && shocked.back()[1] > shocked[0][1]; ++i) {
    const int here =
        std::min(n_bands - 1, static_cast<int>(n_bands * (shocked[i][1] - shocked[0][1]) /
                                               (shocked.back()[1] - shocked[0][1])));
    if (std::exchange(band, here) != here) {
      foremost.push_back(shocked[i]);
    } else if (shocked[i][0] < foremost.back()[0]) {
      foremost.back() = shocked[i];
    }
  }
  if (foremost.count() < 2) {
    return std::nullopt;
  }
  List<Point<2>> points = smoothed_graph(foremost);
  for (Point<2>& x : points) {
    x = x[0] * along + x[1] * across;
  }
  return FrontCurve{Polyline(points, 2).curve()};
}

/// The shock in the samples, led to the tip that it hangs on. Near the tip they smear it.
inline FrontCurve attached(FrontCurve front, const Point<2>& tip) {
  constexpr double smeared = 0.3;  // of its length
  const bool ends_there = norm(front.curve.back().end - tip) < norm(front.curve[0].begin() - tip);
  const Curve outwards = ends_there ? reversed(front.curve) : front.curve;
  List<Point<2>> points{tip};
  for (const Segment& segment : outwards) {
    if (norm(segment.end - tip) > smeared * norm(outwards.back().end - tip)) {
      points.push_back(segment.end);
    }
  }
  const Curve curve = Polyline(points, 0).curve();
  return {ends_there ? reversed(curve) : curve, tip};
}

/// For each cell, the mean of the samples well behind the front; `fallback` where there are none.
template <Equations E>
Profile<2, E::n_variables> samples_behind(const Run<E>& run, const Samples<E>& samples,
                                          const CellTree<2>& tree, const Curve& front,
                                          Profile<2, E::n_variables> fallback) {
  List<std::pair<State<E>, int>> cells(tree.n_cells());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Point<2> x = samples.position(i);
    const int cell = tree.cell_at(x);
    if (contains(tree.domain(), x) && cells[cell].second < 64 &&
        signed_distance(front, x) > 0.1 * run.model.length) {
      cells[cell].first += samples.state(i);
      ++cells[cell].second;
    }
  }
  return {.at =
              [&tree, cells = std::move(cells), other = std::move(fallback.at)](const Point<2>& x,
                                                                                int region) {
                const auto& [sum, count] = cells[tree.cell_at(x)];
                return region == shocked_region && count > 0 ? (1.0 / count) * sum
                                                             : other(x, region);
              },
          .smooth = true};
}

}  // namespace XDGFIT_DETAIL
