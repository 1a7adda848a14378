// What the writers put in a file.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "xdgfit/outputs/derived/totals.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace xdgfit {

/// A named function of the state. Any text is a valid name.
template <Equations E>
struct Quantity {
  std::string name;                              ///< The column's or the array's name.
  std::function<double(const State<E>&)> value;  ///< Its value.

  /// As `total_pressure_of`.
  static Quantity total_pressure(const E& gas)
    requires detail::Gasdynamic<E>
  {
    return {"total_pressure", [gas](const State<E>& u) { return total_pressure_of(gas, u); }};
  }

  /// As `total_temperature_of`.
  static Quantity total_temperature(const E& gas)
    requires detail::Thermal<E>
  {
    return {"total_temperature", [gas](const State<E>& u) { return total_temperature_of(gas, u); }};
  }

  /// The total pressure over that of a stream.
  static Quantity recovery(const E& gas, const State<E>& stream)
    requires detail::Gasdynamic<E>
  {
    return {"recovery", [gas, whole = total_pressure_of(gas, stream)](const State<E>& u) {
              return total_pressure_of(gas, u) / whole;
            }};
  }

  /// As `pressure_coefficient_of`.
  static Quantity pressure_coefficient(const E& gas, const State<E>& stream)
    requires detail::Pressing<E>
  {
    pressure_coefficient_of(gas, stream, stream);  // refuses a bad stream at once
    return {"pressure_coefficient",
            [gas, stream](const State<E>& u) { return pressure_coefficient_of(gas, u, stream); }};
  }
};

/// For a gas: density, velocity_x (and _y, _z), pressure and mach; then temperature and
/// fraction_NAME of each species, where a real gas has them. Else u0, u1 and so on.
template <Equations E>
std::vector<Quantity<E>> default_quantities(const E& equations) {
  std::vector<Quantity<E>> list;
  if constexpr (detail::Gasdynamic<E>) {
    list.push_back({"density", [](const State<E>& u) { return u[0]; }});
    for (int d = 0; d < E::dimension; ++d) {
      list.push_back({std::string("velocity_") + "xyz"[d],
                      [d](const State<E>& u) { return u[1 + d] / u[0]; }});
    }
    list.push_back({"pressure", [equations](const State<E>& u) { return equations.pressure(u); }});
    // Between its quadrature points a polynomial's pressure may dip below zero.
    list.push_back({"mach", [equations](const State<E>& u) {
                      return equations.admissible(u) ? equations.mach(u) : 0;
                    }});
  } else {
    for (int v = 0; v < E::n_variables; ++v) {
      list.push_back({detail::message("u", v), [v](const State<E>& u) { return u[v]; }});
    }
  }
  if constexpr (detail::Real<E>) {
    if constexpr (detail::HasTemperature<typename E::Eos>) {
      list.push_back(
          {"temperature", [equations](const State<E>& u) { return equations.temperature(u); }});
    }
    const std::vector<std::string> names = equations.species();
    for (std::size_t s = 0; s < names.size(); ++s) {
      list.push_back({"fraction_" + names[s], [equations, s](const State<E>& u) {
                        return equations.mass_fractions(u)[s];
                      }});
    }
  }
  return list;
}

}  // namespace xdgfit
