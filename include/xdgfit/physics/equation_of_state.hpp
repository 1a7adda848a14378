// What the library asks of an equation of state, and what follows from its pressure alone.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/roots.hpp"
#include "xdgfit/physics/real/lifting.hpp"

namespace xdgfit {

/// A Number that is no SIMD pack, and so may be compared with `if`.
template <class T>
concept ScalarNumber = Number<T> && std::same_as<math::Mask<T>, bool>;

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <std::copyable Eos>
inline constexpr int n_fractions_of = [] {
  if constexpr (requires { Eos::n_fractions; }) {
    return Eos::n_fractions;
  } else {
    return 0;
  }
}();

template <std::copyable Eos, Number T = double>
using FractionsOf = std::array<T, static_cast<std::size_t>(n_fractions_of<Eos>)>;

template <class Eos, class T>
concept HasPressure = requires(const Eos& eos, const T& x) {
  eos.pressure(x, x);
} || requires(const Eos& eos, const T& x, const FractionsOf<Eos, T>& y) { eos.pressure(x, x, y); };

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Gives `pressure(density, energy)`, with the internal energy per mass, as a template on Number
/// or on ScalarNumber. The manual's page on gases lists the optional members.
template <class Eos>
concept EquationOfState = std::copyable<Eos> && detail::HasPressure<Eos, double> &&
                          detail::HasPressure<Eos, detail::Dual<double, 2>>;

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <class Eos>
concept HasTemperature = requires(const Eos& eos, double x) {
  eos.temperature(x, x);
} || requires(const Eos& eos, double x, const FractionsOf<Eos>& y) { eos.temperature(x, x, y); };

template <class Eos>
concept HasDomain = requires(const Eos& eos, double x) {
  eos.admissible(x, x);
} || requires(const Eos& eos, double x, const FractionsOf<Eos>& y) { eos.admissible(x, x, y); };

template <class Eos>
concept HasRange = requires(const Eos& eos, double x) {
  eos.out_of_range(x, x);
} || requires(const Eos& eos, double x, const FractionsOf<Eos>& y) { eos.out_of_range(x, x, y); };

template <class Eos>
concept HasRates =
    requires(const Eos& eos, double x, const FractionsOf<Eos>& y) { eos.rates(x, x, y); };

/// The gas constant of air in SI units. It only makes first guesses.
inline constexpr double air_constant = 287;

/// Density, internal energy per mass, and the fractions.
template <EquationOfState Eos, Number T = double>
using Matter = Vector<T, 2 + n_fractions_of<Eos>>;

/// Calls f(density, energy), with the fractions if there are any.
template <std::copy_constructible F, Number T, int K>
auto unpacked(const F& f, const Vector<T, K>& matter) {
  if constexpr (K == 2) {
    return f(matter[0], matter[1]);
  } else {
    std::array<T, static_cast<std::size_t>(K - 2)> fractions;
    std::copy(matter.begin() + 2, matter.end(), fractions.begin());
    return f(matter[0], matter[1], fractions);
  }
}

template <EquationOfState Eos>
struct PressureLaw {
  static constexpr bool wide = HasPressure<Eos, NativePack>;
  const Eos& eos;

  template <Number T>
  Vector<T, 1> operator()(const Matter<Eos, T>& matter) const {
    return {unpacked([this](const auto&... x) -> T { return eos.pressure(x...); }, matter)};
  }
};

template <EquationOfState Eos, Number T>
T pressure_at(const Eos& eos, const Matter<Eos, T>& matter) {
  return lifted<1, PressureLaw<Eos>::wide>(PressureLaw<Eos>{eos}, matter)[0];
}

template <EquationOfState Eos, Pack T>
auto pressure_gradient(const Eos& eos, const Matter<Eos, T>& matter) {
  return gradients<1, PressureLaw<Eos>::wide>(PressureLaw<Eos>{eos}, matter)[0];
}

template <Number T>
struct Acoustics {
  T pressure;
  T sound;  // NaN where the gas is not stable
};

/// The square of the speed of sound is the pressure's slope along the isentrope.
template <EquationOfState Eos, Number T>
Acoustics<T> acoustics_at(const Eos& eos, const Matter<Eos, T>& matter) {
  const auto at = values_of(matter);
  auto p = pressure_gradient(eos, at);
  const auto work = p.value / (at[0] * at[0]);  // the energy's slope along the isentrope
  if constexpr (is_dual<T>) {
    // The gradient's own slope along it is a difference, which is right to six digits. That is
    // enough for a Jacobian, and spares each equation of state its second derivatives.
    constexpr double step = 1e-7;
    auto further = at;
    further[0] += step * at[0];
    further[1] += step * at[0] * work;
    const auto next = pressure_gradient(eos, further);
    auto square = p;
    square.value = p.slope[0] + work * p.slope[1];
    for (int k = 0; k < 2 + n_fractions_of<Eos>; ++k) {
      square.slope[k] =
          ((1 / step) * (next.slope[k] - p.slope[k]) + p.slope[1] * p.slope[k] / at[0]) / at[0];
    }
    square.slope[0] -= 2.0 * p.slope[1] * work / at[0];
    return {composed(p, matter), math::sqrt(composed(square, matter))};
  } else {
    return {p.value, math::sqrt(p.slope[0] + work * p.slope[1])};
  }
}

template <EquationOfState Eos>
double temperature_at(const Eos& eos, const Matter<Eos>& matter) {
  return unpacked([&](const auto&... x) -> double { return eos.temperature(x...); }, matter);
}

template <EquationOfState Eos>
bool admits(const Eos& eos, const Matter<Eos>& matter) {
  if (!(matter[0] > 0)) {
    return false;
  }
  if constexpr (HasDomain<Eos>) {
    return unpacked([&](const auto&... x) -> bool { return eos.admissible(x...); }, matter);
  } else {
    const auto [pressure, sound] = acoustics_at(eos, matter);
    return pressure > 0 && sound > 0;
  }
}

/// What is wrong if the model does not hold for this matter; else empty.
template <EquationOfState Eos>
std::string range_fault([[maybe_unused]] const Eos& eos,
                        [[maybe_unused]] const Matter<Eos>& matter) {
  if constexpr (HasRange<Eos>) {
    return unpacked([&](const auto&... x) -> std::string { return eos.out_of_range(x...); },
                    matter);
  } else {
    return {};
  }
}

/// Its energy is NaN if none gives that pressure.
template <EquationOfState Eos>
Matter<Eos> matter_at(const Eos& eos, double density, double pressure,
                      const FractionsOf<Eos>& fractions) {
  constexpr int most_steps = 100;
  constexpr double last_step = 1e-10;  // relative; Newton's method then has all digits
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  Matter<Eos> matter;
  matter[0] = density;
  std::copy(fractions.begin(), fractions.end(), &matter[1] + 1);
  double& energy = matter[1];
  energy = 2.5 * std::abs(pressure) / matter[0];  // as in cold air
  for (int k = 0; k < most_steps; ++k) {
    const auto p = pressure_gradient(eos, matter);
    (p.value > pressure ? high : low) = energy;
    const double step = (pressure - p.value) / p.slope[1];
    energy += step;
    if (std::abs(step) <= last_step * (std::abs(energy) + std::abs(pressure) / matter[0])) {
      return matter;
    }
    if (!(energy > low && energy < high)) {
      energy = std::isfinite(high - low) ? (low + high) / 2 : 2 * low;
    }
  }
  energy = std::numeric_limits<double>::quiet_NaN();
  return matter;
}

/// NaN if none gives that temperature.
template <EquationOfState Eos>
double density_at(const Eos& eos, double pressure, double temperature,
                  const FractionsOf<Eos>& fractions) {
  const auto hotter = [&](double density) {
    const double own = temperature_at(eos, matter_at(eos, density, pressure, fractions));
    return (std::isnan(own) ? 0 : own) -
           temperature;  // no energy will do for gas that is too dense
  };
  return falling_root(hotter, pressure / (air_constant * temperature));
}

}  // namespace XDGFIT_DETAIL
