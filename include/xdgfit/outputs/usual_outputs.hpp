// The outputs that an accuracy bounds if the user names none.
#pragma once

#include <vector>

#include "xdgfit/outputs/output.hpp"

namespace XDGFIT_DETAIL {

/// An attached shock has no stand-off to bound, and no gas comes to rest behind it.
template <Pressing E>
std::vector<Output<E>> body_outputs(const Gauge<E>& gauge) {
  const WallData& wall = gauge.model().wall;
  // At a sharp edge the integrals of heat flux and shear rest on a rough model of slip.
  const bool blunt = gauge.is_viscous() && gauge.mesh().domain->collar.edges().empty();
  const bool heated = blunt && (wall.temperature || wall.emissivity > 0);
  std::vector<Output<E>> outputs;
  if (heated) {
    outputs.push_back(Output<E>::heat_load());
  }
  const std::optional<State<E>> stream = gauge.model().free_stream();
  if (gauge.is_viscous() && stream) {  // a plate has no frontal area
    const Point<2> along = heading(gauge.model().equations, *stream);
    if (!(frontage_of(gauge.mesh(), wall_faces(gauge.mesh()), along).width >
          1e-9 * diagonal(gauge.mesh().cells().domain()))) {
      outputs.push_back(Output<E>::force(along, pressure_of(gauge.model().equations, *stream)));
      return outputs;
    }
  }
  const LoadFrame frame = load_frame(gauge);
  outputs.insert(outputs.begin(), Output<E>::drag());
  if (blunt) {
    outputs.push_back(Output<E>::friction_drag());
  }
  if (!frame.front.half && !frame.round) {
    outputs.insert(outputs.end(), {Output<E>::lift(), Output<E>::moment()});
  }
  const bool detached = standoff_of(gauge.mesh().fronts, frame).value_or(0) > 0;
  if (detached) {
    outputs.push_back(Output<E>::standoff());
  }
  if (detached || (gauge.model().in_open_air() && !has_tip(gauge.mesh(), frame))) {
    outputs.push_back(Output<E>::stagnation_pressure());
  }
  if (heated && detached && !has_tip(gauge.mesh(), frame)) {
    const Point<2> x = stagnation_of(gauge.flow(), frame).on_wall;
    outputs.push_back(Output<E>::heat_flux(x).named("stagnation_heat_flux"));
  }
  return outputs;
}

/// The exit is the side through which most mass leaves.
template <Pressing E>
std::vector<Output<E>> duct_outputs(Gauge<E>& gauge) {
  constexpr int dim = E::dimension;
  // A slower flow is as good as at rest, and its speed is measured against this one.
  constexpr double least_mach = 1e-3;
  const Model<E>& model = gauge.model();
  const BoxSide exit =
      std::ranges::max(box_sides<dim>, {}, [&](BoxSide side) { return gauge.through(side, 0); });
  const Box<dim> box = gauge.mesh().cells().domain();
  const Point<dim> x = exit.middle(box);
  const double section = model.section.turn() * model.section(centre(box)) * measure(box) /
                         (box.upper - box.lower)[exit.axis];
  const double mass_flow = std::max(gauge.through(exit, 0), least_mach * model.scale[1] * section);
  std::vector<Output<E>> outputs{Output<E>::flux(static_cast<DomainSide>(exit.index()))
                                     .relative_to(mass_flow)
                                     .named("mass_flow")};
  if constexpr (dim == 1) {
    const E gas = model.equations;
    const auto velocity = [](const State<E>& u) { return u[1] / u[0]; };
    const double speed = std::abs(velocity(gauge.solution()(x)));
    outputs.insert(outputs.end(),
                   {Output<E>::at(x, [](const State<E>& u) { return u[0]; }).named("exit_density"),
                    Output<E>::at(x, velocity)
                        .relative_to(std::max(speed, least_mach * model.speed))
                        .named("exit_velocity"),
                    Output<E>::at(x, [gas](const State<E>& u) {
                      return pressure_of(gas, u);
                    }).named("exit_pressure")});
  }
  return outputs;
}

/// A body's loads, stand-off and stagnation pressure; a duct's mass flow and exit state.
template <Equations E>
std::vector<Output<E>> usual_outputs([[maybe_unused]] Gauge<E>& gauge) {
  if constexpr (Pressing<E> && E::dimension == 3) {
    return Outputs3<E>::usual(gauge);
  } else if constexpr (Pressing<E>) {
    if constexpr (E::dimension == 2) {
      if (gauge.model().upstream || gauge.model().free_stream()) {
        const List<int> wall = wall_faces(gauge.mesh());
        return wall.empty() ? std::vector<Output<E>>() : body_outputs(gauge);
      }
    }
    return duct_outputs(gauge);
  } else {
    return {};
  }
}

}  // namespace XDGFIT_DETAIL
