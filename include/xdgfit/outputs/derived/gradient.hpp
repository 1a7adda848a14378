// The gradient of the state, and of any function of it.
#pragma once

#include <concepts>
#include <optional>

#include "xdgfit/outputs/derived/reading.hpp"
#include "xdgfit/physics/viscous/viscous_law.hpp"

namespace XDGFIT_DETAIL {

/// A prescribed stream is only a function, so it is differenced, within the domain.
template <Equations E>
State<E> stream_slope(const Snapshot<E>& flow, const Point<E::dimension>& x, int axis) {
  constexpr double share = 1e-5;  // of the cell; round-off and curvature then weigh alike
  const auto& cells = flow.field.mesh().cells();
  const auto step = axis_vector<E::dimension>(axis, share * spacing_at(cells, x));
  const auto inside = clamped(cells.domain(), x);
  const auto low = clamped(cells.domain(), inside - step);
  const auto high = clamped(cells.domain(), inside + step);
  return (1 / (high - low)[axis]) *
         (flow.upstream(high, flow.time) - flow.upstream(low, flow.time));
}

template <Equations E>
State<E> slope_at(const Snapshot<E>& flow, const Place<E::dimension>& place, int axis) {
  constexpr int dim = E::dimension;
  constexpr int n = E::n_variables;
  if (place.element == none) {
    return stream_slope(flow, place.x, axis);
  }
  const Space<dim>& space = *flow.field.space;
  return space.mesh().part.read(place.element, [&](int e) {
    const Frame<dim>& frame = space.element(e).frame;
    const Offset n_modes = space.n_modes();
    double modes[(1 + dim) * max_modes<dim>];
    space.template modes_at<true>(e, frame.local(place.x), modes);
    State<E> slope;
    for (int d = 0; d < dim; ++d) {
      slope += frame.gradient[d][axis] * combine<n>(space.n_modes(), &flow.field.u[e * n_modes * n],
                                                    modes + (1 + d) * n_modes);
    }
    return slope;
  });
}

/// Throws InputError outside the fluid.
template <Equations E>
Place<E::dimension> place_in(const Solution<E>& solution, const Point<E::dimension>& x,
                             std::optional<Side> side) {
  require_in_fluid(solution, x);
  const auto& mesh = Access::data(solution)->field.mesh();
  return place_at(mesh, x, side ? region_beside(mesh, x, *side) : none);
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The derivatives of the conserved state by x, y and z, from the polynomial that `solution(x)`
/// reads, or `solution(x, side)`. They have one order less. Throws InputError outside the fluid.
template <Equations E>
Gradient<E> gradient_at(const Solution<E>& solution, const Point<E::dimension>& x,
                        std::optional<Side> side = {}) {
  const auto place = detail::place_in(solution, x, side);
  Gradient<E> slopes;
  for (std::size_t d = 0; d < slopes.size(); ++d) {
    slopes[d] = detail::slope_at(*detail::Access::data(solution), place, static_cast<int>(d));
  }
  return slopes;
}

/// The gradient of f(state), such as the pressure. Also throws InputError if f is not finite there.
template <Equations E, std::invocable<const State<E>&> F>
Point<E::dimension> gradient_at(const Solution<E>& solution, const Point<E::dimension>& x,
                                const F& f, std::optional<Side> side = {}) {
  // Of the state. It leaves about nine digits, and a hypersonic stream's pressure positive.
  constexpr double change = 1e-6;
  const detail::Snapshot<E>& flow = *detail::Access::data(solution);
  const auto place = detail::place_in(solution, x, side);
  const State<E> u = detail::state_of(flow, place);
  const State<E> scale = detail::scale_of(flow.equations, u);
  Point<E::dimension> gradient;
  for (int d = 0; d < E::dimension; ++d) {
    const State<E> slope = detail::slope_at(flow, place, d);
    const double rate = detail::scaled_size(slope, scale);
    const State<E> step = (rate > 0 ? change / rate : 0) * slope;
    gradient[d] = rate * (f(u + step) - f(u - step)) / (2 * change);
  }
  if (!detail::finite(gradient)) {
    detail::refuse("the function is not finite at ", x, ", where the flow has ",
                   detail::describe(flow.equations, u), "; give one that is smooth there");
  }
  return gradient;
}

}  // namespace xdgfit
