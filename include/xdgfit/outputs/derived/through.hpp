// What flows through a transect: the conserved variables, and total pressure.
#pragma once

#include <cmath>
#include <functional>

#include "xdgfit/outputs/derived/totals.hpp"
#include "xdgfit/outputs/derived/transect.hpp"
#include "xdgfit/outputs/wall_outputs.hpp"

namespace XDGFIT_DETAIL {

/// Of a unit normal and a state.
template <Equations E>
using PerArea = std::function<double(const Point<E::dimension>&, const State<E>&)>;

/// The integral of f over a transect, with its derivatives by the flow and by the fronts on it.
template <Equations E>
double read_along(Gauge<E>& gauge, const TransectRule<E::dimension>& rule, const PerArea<E>& f) {
  const auto term = [&](const TransectPoint<E::dimension>& point) {
    return point.weight * f(point.normal, state_of(gauge.flow(), point.place));
  };
  double sum = 0;
  for (const auto& point : rule.points) {
    const auto of_state = [&](const State<E>& u) { return point.weight * f(point.normal, u); };
    sum += point.place.element == none ? term(point) : gauge.at(point.place, of_state);
  }
  if constexpr (E::dimension == 2) {
    for (const auto& [on_front, sides] : rule.jumps) {
      gauge.follow_front(on_front, term(sides[0]) + term(sides[1]));
    }
  }
  return sum;
}

template <Equations E>
OutputValue read_flux(Gauge<E>& gauge, const Transect<E::dimension>& transect, int variable) {
  return {read_along<E>(gauge, rule_along(*gauge.flow().field.space, transect),
                        [&](const Point<E::dimension>& normal, const State<E>& u) {
                          return gauge.model().equations.flux(u, normal)[variable];
                        })};
}

/// That of a duct's section. Its total pressure jumps if a shock passes it.
template <int D>
std::optional<Point<D>> only_point(const Transect<D>& transect) {
  const auto& points = Access::data(transect).points;
  return points.size() == 1 ? std::optional(points[0]) : std::nullopt;
}

struct MassMean {
  double mass_flow = 0;
  double total_pressure = 0;  // weighted by it
};

template <Gasdynamic E>
MassMean mass_mean(const Snapshot<E>& flow, const TransectRule<E::dimension>& rule) {
  // Of the flow at the speed of sound. Less may be all error, as it is through a wall.
  constexpr double least_flow = 1e-6;
  MassMean sum;
  double size = 0;
  for (const auto& [place, normal, weight] : rule.points) {
    const State<E> u = state_of(flow, place);
    const double mass_flow = weight * flow.equations.flux(u, normal)[0];
    sum.mass_flow += mass_flow;
    sum.total_pressure += mass_flow * total_pressure_of(flow.equations, u);
    size += weight * u[0] * flow.equations.sound_speed(u);
  }
  require(std::abs(sum.mass_flow) > least_flow * size,
          "the mass flow through the cut that begins near ", rule.points[0].place.x, " is ",
          sum.mass_flow, ", too little to weight a mean; give a cut that the gas crosses one way");
  return {sum.mass_flow, sum.total_pressure / sum.mass_flow};
}

template <Gasdynamic E>
OutputValue read_recovery(Gauge<E>& gauge, const Transect<E::dimension>& exit,
                          const Transect<E::dimension>& entry) {
  const E& gas = gauge.model().equations;
  const std::array rules{rule_along(*gauge.flow().field.space, exit),
                         rule_along(*gauge.flow().field.space, entry)};
  const std::array means{mass_mean(gauge.flow(), rules[0]), mass_mean(gauge.flow(), rules[1])};
  const double recovery = means[0].total_pressure / means[1].total_pressure;
  // These readings are 0, and their derivatives are the ratio's. Gas at which a polynomial is not
  // admissible adds none.
  for (std::size_t k = 0; k < 2; ++k) {
    const double factor = (k == 0 ? recovery : -recovery) / means[k].mass_flow;
    read_along<E>(gauge, rules[k], [&](const Point<E::dimension>& normal, const State<E>& u) {
      return usable(gas, u) ? factor * gas.flux(u, normal)[0] *
                                  (pressure_at_rest(gas, u) / means[k].total_pressure - 1)
                            : 0;
    });
  }
  return {recovery};
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// How much of each conserved variable the flow carries through a transect, per time. That of
/// momentum includes the pressure; viscous stress, conduction and diffusion are left out. Throws
/// InputError if the transect misses the fluid.
template <Equations E>
  requires(E::dimension < 3)
State<E> flux_through(const Solution<E>& solution, const Transect<E::dimension>& transect) {
  const detail::Snapshot<E>& flow = *detail::Access::data(solution);
  const auto rule = detail::rule_along(*flow.field.space, transect);
  State<E> sum;
  for (const auto& [place, normal, weight] : rule.points) {
    sum += weight * flow.equations.flux(detail::state_of(flow, place), normal);
  }
  return sum;
}

/// The total pressure at `exit` over that at `entry`, each as a mean that is weighted by the mass
/// flux. Also throws InputError if no gas flows through one of them.
template <detail::Gasdynamic E>
  requires(E::dimension < 3)
double recovery_through(const Solution<E>& solution, const Transect<E::dimension>& exit,
                        const Transect<E::dimension>& entry = DomainSide::left) {
  const detail::Snapshot<E>& flow = *detail::Access::data(solution);
  const auto mean = [&](const Transect<E::dimension>& transect) {
    return detail::mass_mean(flow, detail::rule_along(*flow.field.space, transect)).total_pressure;
  };
  return mean(exit) / mean(entry);
}

}  // namespace xdgfit
