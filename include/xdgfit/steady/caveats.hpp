// Where the model of viscous flow fails: a laminar boundary layer behind a thin shock.
#pragma once

#include "xdgfit/physics/viscous/diffusion.hpp"
#include "xdgfit/predict/boundary_layer.hpp"
#include "xdgfit/summary.hpp"

namespace XDGFIT_DETAIL {

/// A shock's thickness over its distance from the wall: where it is strongest, or if it hangs on a
/// tip, where that is least.
template <Equations E>
double relative_thickness(const Model<E>& model, const Iterate<2>& flow) {
  // The viscous tail of a shock decays over the diffusivity over the speed of sound against the
  // flow. The whole shock is about this many of those lengths thick.
  constexpr double lengths = 4;
  const Mesh<2>& mesh = flow.mesh();
  const bool attached = std::ranges::any_of(
      sketch_of(mesh.fronts), [](const FrontCurve& front) { return front.pin.has_value(); });
  std::pair<double, double> best{-HUGE_VAL, 0};
  for (const int f : flow.space->special_faces()) {
    if (mesh.faces[f].kind == FaceKind::front) {
      const FacePoint<2>& point = flow.space->point(f, 0);
      const State<E> behind = trace_on<E::n_variables>(*flow.space, flow.u, f, 1);
      const double speed = -model.equations.wave_speeds(behind, point.normal).slowest;
      const double share = lengths * model.viscous->law().diffusivity(model.equations, behind) /
                           (speed * distance_to(mesh.domain->body, point.x));
      best = speed > 0 ? std::max(best, {attached ? -share : speed, share}) : best;
    }
  }
  return best.second;
}

/// The greatest Reynolds number of the momentum thickness over the Mach number, if that is above 1,
/// and its place. It is Blasius', from the flow at the collar's rim.
template <Equations E>
std::pair<double, Point<2>> transition_number(const Model<E>& model, const Iterate<2>& flow) {
  constexpr double blasius = 0.664;
  const Collar& collar = flow.mesh().domain->collar;
  List<double> speeds;
  List<double> parts;
  List<double> machs;
  for (int k = 0; k < collar.count(); ++k) {
    const State<E> edge =
        mean_of<E::n_variables>(flow, element_of(flow.mesh(), {k, collar[k].n_layers() - 1}));
    speeds.push_back(dot(drift(model.equations, edge), unit(collar[k].wall.tangent(0.5))));
    parts.push_back(std::abs(speeds[k]) * collar[k].length() /
                    model.viscous->law().diffusivity(model.equations, edge));
    machs.push_back(std::max(mach_of(model.equations, edge), 1.0));
  }
  const List<double> reynolds = summed_downstream(collar, speeds, parts, HUGE_VAL);
  std::pair<double, Point<2>> most;
  for (int k = 0; k < collar.count(); ++k) {
    if (const double number = blasius * std::sqrt(reynolds[k]) / machs[k];
        number > most.first && !collar[k].wall.support) {
      most = {number, collar[k].wall.at(0.5)};
    }
  }
  return most;
}

/// What a slip of units shows in, for the end of a viscous fit's message.
template <Equations E>
std::string viscous_conditions([[maybe_unused]] const Model<E>& model) {
  if constexpr (ThermalGas<E> && E::dimension == 2) {
    if (const std::optional<State<E>> stream = model.viscous ? model.free_stream() : std::nullopt) {
      const E& gas = model.equations;
      const Jet<E> sheared{*stream, {axis_vector<E::n_variables>(2)}};
      const double kinematic = model.viscous->law()(gas, {sheared}).slopes[0][2];
      return message(
          "; the stream has Mach ", mach_of(gas, *stream), ", the temperature ",
          temperature_of(gas, matter_in<2>(*stream)), " and Re ",
          norm(drift(gas, *stream)) / kinematic, " per unit of length",
          model.wall.temperature || model.wall.emissivity > 0 ? "" : ", and the wall is adiabatic");
    }
  }
  return "";
}

/// What the flow leaves out of the bodies that were given.
template <Equations E>
std::vector<Caveat> hidden_bodies([[maybe_unused]] const Problem<E>& problem) {
  std::vector<Caveat> caveats;
  if constexpr (E::dimension == 2) {
    for (const Point<2>& nose : Access::data(problem.body).hidden) {
      caveats.push_back(
          {CaveatKind::hidden_body, message("the body at ", nose,
                                            " is left out, with its loads: it lies in the wake of "
                                            "another, which has no steady inviscid flow")});
    }
  } else if constexpr (E::dimension == 3) {
    if (const auto& skin = Access::data(problem.body).skin; skin && skin->encloses) {
      caveats.push_back({CaveatKind::hidden_body,
                         "one shell of the mesh encloses the rest, and is taken for the body; "
                         "delete it if it is a far field"});
    }
  }
  return caveats;
}

/// The caveats of a steady flow.
template <Equations E>
std::vector<Caveat> caveats_of([[maybe_unused]] const Model<E>& model,
                               [[maybe_unused]] const Iterate<E::dimension>& flow) {
  std::vector<Caveat> caveats;
  if constexpr (Pressing<E> && E::dimension == 2) {
    constexpr double thin = 0.05;       // a cylinder at Mach 4 has this at a Reynolds number of 500
    constexpr double transition = 300;  // flight tests have turned turbulent at 150 to 400
    if (!model.viscous || flow.mesh().domain->collar.empty()) {
      return caveats;
    }
    if (const double share = relative_thickness(model, flow); share > thin) {
      caveats.push_back(
          {CaveatKind::thick_shock,
           message("the shock is not thin: it would fill about ", std::round(100 * share),
                   "% of its distance from the wall, but is taken as a jump")});
    }
    if (const auto [number, x] = transition_number(model, flow); number > transition) {
      caveats.push_back(
          {CaveatKind::turbulent,
           message("the boundary layer is probably turbulent near ", x, ", where Re_theta / M is ",
                   std::round(number), "; it is taken as laminar, which heats far less")});
    }
  }
  return caveats;
}

}  // namespace XDGFIT_DETAIL
