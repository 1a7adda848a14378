// From a Case to the library's Problem.
#pragma once

#include <xdgfit/gases.hpp>

#include "interface.hpp"

namespace binding {

using namespace xdgfit;
using detail::refuse;
using detail::require;

template <int D>
using HotGas = RealGas<D, Mixture>;
template <int D>
using ReactingAir = RealGas<D, ReactingMixture<5>>;

inline Composition composition_of(const Gas& gas) {
  if (gas.mixture == "air5") {
    return air5();
  }
  return gas.mixture == "air13" ? air13() : mars_atmosphere();
}

template <Equations E>
E equations_of(const Gas& gas) {
  if constexpr (detail::Reacting<E>) {
    return {{air5(), air5_reactions()}};
  } else if constexpr (detail::Real<E>) {
    // An equilibrium table takes longer to make than a small fit does.
    thread_local std::map<std::string, Mixture> known;
    const std::string key = gas.model + gas.mixture;
    if (!known.contains(key)) {
      known.emplace(key, (gas.model == "frozen" ? Mixture::frozen
                                                : Mixture::equilibrium)(composition_of(gas)));
    }
    return {known.at(key)};
  } else {
    return {gas.gamma, gas.gas_constant};
  }
}

template <Equations E>
State<E> state_of(const E& gas, std::span<const double> numbers) {
  constexpr int dim = E::dimension;
  require(numbers.size() == dim + 2, "a velocity has ", std::ssize(numbers) - 2,
          " components; give ", dim);
  return gas.state(numbers.front(), point_of<dim>(numbers.subspan(1, dim)), numbers.back());
}

template <Equations E>
Field<E> field_of(const E& gas, const Given& given) {
  if (given.function) {
    return [gas, f = given.function](const Point<E::dimension>& x, double time) {
      return state_of(gas, f({x.begin(), x.end()}, time));
    };
  }
  return given.constant.empty() ? Field<E>() : Field<E>(state_of(gas, given.constant));
}

template <Equations E>
Boundary<E> boundary_of(const E& gas, const Condition& own) {
  using End = Boundary<E>;
  const auto supply = [&] { return state_of(gas, own.state.constant); };
  std::map<std::string, std::function<End()>> makers{
      {"unset", [] { return End(); }},
      {"given", [&] { return End(field_of(gas, own.state)); }},
      {"wall", [] { return End::wall(); }},
      {"outflow", [] { return End::supersonic_outflow(); }},
      {"open", [] { return End::open(); }},
      {"periodic", [] { return End::periodic(); }},
      {"non_reflecting", [] { return End::non_reflecting(); }},
      {"back_pressure", [&] { return End::back_pressure(own.numbers.at(0)); }},
      {"mass_inflow", [&] { return End::mass_inflow(own.numbers.at(0), supply()); }},
      {"mass_outflow", [&] { return End::mass_outflow(own.numbers.at(0)); }},
      {"reservoir", [&] {
         if constexpr (detail::Real<E>) {
           return End::total_conditions(supply());
         } else {
           return End::total_conditions(gas.pressure(supply()), supply()[0]);
         }
       }}};
  if constexpr (E::dimension == 1) {
    makers["piston"] = [&] { return End::piston(own.velocity); };
  } else if constexpr (E::dimension == 2) {
    makers["split"] = [&] {
      return End::split(boundary_of(gas, own.parts.at(0)), own.numbers.at(0),
                        boundary_of(gas, own.parts.at(1)));
    };
  }
  require(makers.contains(own.kind), "there is no boundary ", own.kind, " in ", E::dimension,
          "D; give another");
  return makers.at(own.kind)();
}

/// A Reynolds number is that of the stream, on the unit of length.
template <Equations E>
void make_viscous(Problem<E>& problem, const Viscous& viscous) {
  const E& gas = problem.equations;
  const std::optional<State<E>> stream = problem.upstream.constant();
  require(stream.has_value(),
          "a viscous flow needs a uniform supersonic stream; give a Mach number above 1");
  detail::require_positive("the Reynolds number", viscous.reynolds.value_or(1));
  const State<E> u = stream.value_or(State<E>{});
  if constexpr (detail::Real<E>) {
    MixtureTransport transport(gas.eos);
    if (viscous.reynolds) {
      transport.unit_length = *viscous.reynolds / u[1] *
                              transport.viscosity(u[0], gas.temperature(u), gas.mass_fractions(u));
    }
    problem.transport = transport;
  } else {
    const Sutherland air{.prandtl = viscous.prandtl};
    problem.transport = viscous.reynolds ? air.through(u[1] / *viscous.reynolds,
                                                       gas.pressure(u) / (u[0] * gas.gas_constant))
                                         : air;
  }
  if (viscous.emissivity) {
    problem.wall = WallCondition::radiative(*viscous.emissivity);
  } else if (viscous.wall_temperature) {
    problem.wall = WallCondition::isothermal(
        [f = viscous.wall_temperature](const Point<2>& x) { return f({x[0], x[1]}); });
  }
  problem.wall = viscous.catalytic ? problem.wall.catalytic() : problem.wall;
}

template <Equations E>
Problem<E> on_grid(const E& gas, const Case& own) {
  const auto axis = [&](std::size_t d) { return Axis::from_nodes(own.nodes.at(d)); };
  const auto side = [&](std::size_t k) { return boundary_of(gas, own.sides.at(k)); };
  if constexpr (E::dimension == 1) {
    return {.equations = gas,
            .grid = axis(0),
            .boundaries = {side(0), side(1)},
            .initial = field_of(gas, own.initial),
            .upstream = field_of(gas, own.upstream),
            .area = own.area};
  } else {
    return {.equations = gas,
            .grid = {axis(0), axis(1)},
            .boundaries = {side(0), side(1), side(2), side(3)},
            .initial = field_of(gas, own.initial),
            .upstream = field_of(gas, own.upstream),
            .body = own.body,
            .axisymmetric = own.axisymmetric};
  }
}

template <Equations E>
Problem<E> problem_of(const Case& own) {
  const E gas = equations_of<E>(own.gas);
  if constexpr (E::dimension == 1) {
    return on_grid(gas, own);
  } else if constexpr (E::dimension == 3) {
    return body_in_stream(gas, own.solid, state_of(gas, own.stream), own.attitude);
  } else {
    if (own.duct) {
      return flow_in_duct(gas, *own.duct, boundary_of(gas, own.sides.at(0)),
                          boundary_of(gas, own.sides.at(1)));
    }
    Problem<E> problem = own.stream.empty()
                             ? on_grid(gas, own)
                             : body_in_stream(gas, own.body, state_of(gas, own.stream),
                                              {own.axisymmetric, own.attitude.incidence, own.extent,
                                               own.attitude.whole});
    if (own.viscous) {
      make_viscous(problem, *own.viscous);
    }
    return problem;
  }
}

template <int D>
auto reference_of(const Reference& own) {
  std::conditional_t<D == 3, LoadReference3, LoadReference> reference{own.area, own.length};
  if (!own.centre.empty()) {
    reference.centre = point_of<D>(own.centre);
  }
  return reference;
}

/// The entry of a map, or an error that lists the keys.
template <std::copyable Value>
const Value& named(const std::map<std::string, Value>& all, const std::string& name,
                   std::string_view what) {
  std::string known;
  for (const auto& [key, value] : all) {
    known += (known.empty() ? "" : ", ") + key;
  }
  require(all.contains(name), "this flow has no ", what, " '", name, "'; give one of ", known);
  return all.at(name);
}

template <Equations E>
Output<E> output_of(const Wanted& wanted, const Case& own) {
  using Out = Output<E>;
  constexpr int dim = E::dimension;
  bool placed = false;
  const auto x = [&] {
    placed = true;
    return point_of<dim>(wanted.at);
  };
  std::map<std::string, std::function<Out()>> makers{
      {"pressure",
       [&] {
         return Out::at(
             x(), [gas = equations_of<E>(own.gas)](const State<E>& u) { return gas.pressure(u); });
       }},
      {"density", [&] { return Out::at(x(), [](const State<E>& u) { return u[0]; }); }}};
  if constexpr (dim < 3) {
    makers["mass_flow"] = [] { return Out::flux(DomainSide::right); };
    makers["recovery"] = [] { return Out::recovery(DomainSide::right); };
  }
  if constexpr (dim == 1) {
    makers["shock_position"] = [] { return Out::front_position(); };
  } else {
    makers["standoff"] = [] { return Out::standoff(); };
    makers["stagnation_pressure"] = [] { return Out::stagnation_pressure(); };
  }
  if constexpr (dim == 2) {
    const LoadReference reference = reference_of<2>(own.reference);
    makers["drag"] = [=] { return Out::drag(reference); };
    makers["lift"] = [=] { return Out::lift(reference); };
    makers["moment"] = [=] { return Out::moment(reference); };
    makers["friction_drag"] = [=] { return Out::friction_drag(reference); };
    makers["heat_load"] = [] { return Out::heat_load(); };
    makers["heat_flux"] = [&] { return Out::heat_flux(x()); };
    makers["stagnation_heat_flux"] = [] { return Out::stagnation_heat_flux(); };
    makers["shear"] = [&] { return Out::shear(x()); };
    makers["wall_temperature"] = [&] { return Out::wall_temperature(x()); };
    makers["shock_position"] = [&] { return Out::junction_position(JunctionKind::foot, 0, x()); };
  } else if constexpr (dim == 3) {
    const LoadReference3 reference = reference_of<3>(own.reference);
    for (int k = 0; k < detail::n_loads_3d; ++k) {
      const auto load = static_cast<Load>(k);
      makers[std::string(to_string(load))] = [=] { return Out::load(load, reference); };
    }
    makers["moment"] = makers.at("pitching_moment");
    makers["wall_pressure"] = [&] { return Out::wall_pressure(x()); };
  }
  const Out output = named(makers, wanted.name, "output")().named(wanted.name);
  require(placed || wanted.at.empty(), "the output ", wanted.name,
          " has no place; leave out its point");
  return output;
}

}  // namespace binding
