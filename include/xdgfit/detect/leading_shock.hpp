// The leading shock of a captured 2D flow, from lines along the stream through scattered samples.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/detect/finder.hpp"
#include "xdgfit/geometry/curves/polyline.hpp"
#include "xdgfit/run/setup.hpp"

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

/// The samples of a band along the stream as one line. Neighbours are averaged, since they lie on
/// different streamlines, and so on different sides of an oblique shock.
inline List<LineSample> averaged(List<LineSample> band) {
  constexpr int most_samples = 64;
  std::ranges::sort(band, {}, &LineSample::at);
  List<LineSample> line;
  for (int i = 0, count = 0; i < band.count(); ++i) {
    if (i == 0 || (count * most_samples >= band.count() && band[i].at > band[i - 1].at)) {
      line.emplace_back();
      count = 0;
    }
    auto& [at, speeds] = line.back();
    const double share = 1.0 / ++count;
    at = std::lerp(at, band[i].at, share);
    speeds = {std::lerp(speeds.slowest, band[i].speeds.slowest, share),
              std::lerp(speeds.fastest, band[i].speeds.fastest, share)};
  }
  return line;
}

/// A graph across the stream through the foremost strong shock of each band.
template <Equations E>
std::optional<Curve> leading_shock(const Setup<E>& setup, List<Probe<E>> inside) {
  constexpr double strong = 0.2;  // of the largest fall; the waves of the scheme have less
  const E& equations = setup.model.equations;
  if (inside.count() < 16) {
    return std::nullopt;
  }
  // The stream is the gas that is most supersonic.
  const Point<2> along = heading(
      equations, std::ranges::max(inside, {}, [&](const Probe<E>& p) {
                   return equations.wave_speeds(p.state, heading(equations, p.state)).slowest;
                 }).state);
  const auto height = [&](const Probe<E>& p) { return cross(along, p.position); };
  std::ranges::sort(inside, {}, height);
  const int per_band = std::max(static_cast<int>(std::sqrt(inside.count())), inside.count() / 64);
  List<std::pair<double, List<ShockZone>>> bands;
  double largest = 0;
  for (int first = 0, i = 0; first < inside.count(); first = i) {
    List<LineSample> band;
    for (;
         i < inside.count() && (i < first + per_band || height(inside[i]) == height(inside[i - 1]));
         ++i) {
      band.push_back(
          {dot(along, inside[i].position), equations.wave_speeds(inside[i].state, along)});
    }
    auto zones = find_shocks(averaged(std::move(band)), {false, 1e-3, setup.model.speed, {0.2, 8}});
    std::erase_if(zones, [](const ShockZone& zone) { return zone.normal < 0; });
    largest = std::max(largest, zones.empty() ? 0 : strongest(zones)->fall);
    bands.push_back({height(inside[(first + i) / 2]), std::move(zones)});
  }
  List<Point<2>> points;
  for (const auto& [y, zones] : bands) {
    const auto is_strong = [&](const ShockZone& zone) { return zone.fall > strong * largest; };
    if (const auto zone = std::ranges::find_if(zones, is_strong); zone != zones.end()) {
      points.push_back({(zone->begin + zone->position) / 2, y});
    }
  }
  if (points.count() < 2) {
    return std::nullopt;
  }
  return mapped(curve_through(as_exact(smoothed_graph(points)), 2), along, -right_of(along));
}

/// The same in the user's samples.
template <Equations E>
std::optional<Curve> leading_shock(const Setup<E>& setup, const Samples<E>& samples) {
  List<Probe<E>> inside;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (const Point<2> x = samples.position(i); contains(setup.problem.grid.domain(), x)) {
      inside.push_back({x, checked_state(setup.model.equations, samples.state(i), "sampled", x)});
    }
  }
  return leading_shock(setup, std::move(inside));
}

/// The same in the means of a flow's elements.
template <Equations E>
std::optional<Curve> leading_shock(const Setup<E>& setup, const Iterate<2>& flow) {
  List<Probe<E>> means;
  for (int e = 0; e < flow.space->n_elements(); ++e) {
    means.push_back({flow.space->element(e).frame.centre, mean_of<E::n_variables>(flow, e)});
  }
  return leading_shock(setup, std::move(means));
}

}  // namespace XDGFIT_DETAIL
