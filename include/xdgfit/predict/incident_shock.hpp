// Where a shock of the prescribed stream meets a bow shock with supersonic gas behind it, as in
// Edney's first and sixth types. A flow whose one front rounds that off shows the triple point and
// its slip line.
//
// Until then the stream's jump is spread over two cells where it meets the front. A sharp one would
// pass from one quadrature point to the next, and leave the residual without a root.
#pragma once

#include <optional>

#include "xdgfit/predict/network_mending.hpp"
#include "xdgfit/predict/rough_flow.hpp"

namespace XDGFIT_DETAIL {

/// The streamline behind the front from x to the exit; nothing if it meets the body or subsonic
/// gas. Beside such gas a fitted slip line is so unstable that a march seldom finds it.
template <Equations E>
std::optional<Curve> fast_streamline(const E& equations, const Iterate<2>& flow, Point<2> x) {
  constexpr double stride = 0.25;  // in cells
  const auto gas_at = [&](const Point<2>& at) {
    return trusted_state(equations, flow, at, shocked_region);
  };
  List<Point<2>> line{x};
  while (contains(flow.mesh().cells().domain(), x)) {
    if (mach_of(equations, gas_at(x)) < 1 || depth_in_body(*flow.mesh().domain, x) > 0 ||
        line.count() > flow.space->n_elements() / stride) {
      return std::nullopt;
    }
    const double step = stride * spacing_at(flow.mesh().cells(), x);
    x += step * heading(equations, gas_at(x + step / 2 * heading(equations, gas_at(x))));
    line.push_back(x);
  }
  return polygon_through(line);
}

/// The flow's front in two arcs, and the slip line between them; nothing if there is none such.
template <Equations E>
std::optional<Sketch<2>> with_triple_point(const Model<E>& model, const Iterate<2>& flow) {
  constexpr double rounded = 2;        // in cells: how far from the triple point the front is off
  constexpr double least_turn = 0.01;  // in radians
  constexpr int new_region = shocked_region + 1;
  const Mesh<2>& mesh = flow.mesh();
  const List<Point<2>> points = stretch_inside(mesh.fronts.curve(), mesh.cells()).points;
  // Across a slip line the velocity changes only in size.
  const auto is_shock = [&](const Point<2>& a, const Point<2>& b) {
    return std::abs(cross(heading(model.equations, model.upstream(a, model.time)),
                          heading(model.equations, model.upstream(b, model.time)))) > least_turn;
  };
  for (int i = 2; i + 2 < points.count(); ++i) {
    const auto x = stream_jump(model, points[i - 1], points[i]);
    const auto slip = x && is_shock(points[i - 2], points[i + 1])
                          ? fast_streamline(model.equations, flow, *x)
                          : std::nullopt;
    if (!x || !slip) {
      continue;
    }
    Curve before = polygon_through(points);
    Curve after = before;
    before.resize(i - 1);
    after.erase(after.begin(), after.begin() + i);
    lead_end(before, 1, *x, rounded * spacing_at(mesh.cells(), *x));
    lead_end(after, 0, *x, rounded * spacing_at(mesh.cells(), *x));
    // The arc along which the gas comes finds the place.
    const bool forward = dot((*slip)[0].tangent(0), points[i] - points[i - 1]) > 0;
    const SplineEnd arriving{EndKind::arriving, {}, 0};
    const SplineEnd leaving{EndKind::leaving, {}, 0};
    const std::optional<Point<2>> pin = sketch_of(mesh.fronts)[0].pin;
    Sketch<2> sketch{{before, pin, Role::shock, {}, {SplineEnd{}, forward ? arriving : leaving}},
                     {after,
                      pin,
                      Role::shock,
                      {upstream_region, new_region},
                      {forward ? leaving : arriving, {}}},
                     {*slip, {}, Role::contact, {new_region, shocked_region}, {leaving, {}}}};
    sketch.junctions = {{JunctionKind::triple_point, *x}};
    return sketch;
  }
  return std::nullopt;
}

}  // namespace XDGFIT_DETAIL
