// The states that a shock or a fan leads to, for any equation of state.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/core/roots.hpp"
#include "xdgfit/physics/equation_of_state.hpp"

namespace XDGFIT_DETAIL {

/// Matter ahead of a wave or behind it. The wave runs against the normal.
template <EquationOfState Eos, ScalarNumber T = double>
struct Parcel {
  Matter<Eos, T> matter;
  T pressure;
  T sound;
  T drop;  // of the normal velocity across the wave; negative for a fan

  [[nodiscard]] T impedance() const { return matter[0] * sound; }
  [[nodiscard]] T enthalpy() const { return matter[1] + pressure / matter[0]; }
};

template <EquationOfState Eos, ScalarNumber T>
Parcel<Eos, T> parcel_of(const Eos& eos, const Matter<Eos, T>& matter, const T& drop = T(0.0)) {
  const auto [pressure, sound] = acoustics_at(eos, matter);
  return {matter, pressure, sound, drop};
}

template <EquationOfState Eos, ScalarNumber T>
Parcel<Eos> values_of(const Parcel<Eos, T>& parcel) {
  return {values_of(parcel.matter), value_of(parcel.pressure), value_of(parcel.sound),
          value_of(parcel.drop)};
}

/// A shock's speed into the gas ahead grows by about this times the drop: (gamma + 1) / 2 in air.
inline constexpr double typical_steepening = 1.2;

/// The jumps that conserve mass, momentum and energy, by their mass flux and drop.
template <EquationOfState Eos, ScalarNumber T = double>
struct Hugoniot {
  const Eos& eos;
  Parcel<Eos, T> ahead;
  Matter<Eos, T> blend;  // whose fractions the gas behind has

  /// Below this drop, over the speed of sound, `excess` is mostly round-off.
  static constexpr double weak = 2e-5;

  [[nodiscard]] Matter<Eos, T> behind(const T& mass_flux, const T& drop) const {
    Matter<Eos, T> result = blend;
    result[0] = 1.0 / (1.0 / ahead.matter[0] - drop / mass_flux);
    result[1] = ahead.matter[1] + drop * (ahead.pressure / mass_flux + 0.5 * drop);
    return result;
  }

  /// Zero if the gas behind has the pressure that the jump needs. It falls with the mass flux, and
  /// is NaN if that is so small that the gas would be crushed.
  [[nodiscard]] T excess(const T& mass_flux, const T& drop) const {
    const Matter<Eos, T> matter = behind(mass_flux, drop);
    const T pressure = pressure_at(eos, matter);
    if (drop > T(0.0) && !(matter[0] > T(0.0) && pressure > math::min(ahead.pressure, T(0.0)))) {
      return T(std::numeric_limits<double>::quiet_NaN());
    }
    return ((pressure - ahead.pressure) / drop - mass_flux) * (ahead.matter[0] / matter[0]);
  }

  /// The mass flux of a weak jump, to second order in its drop.
  [[nodiscard]] T weak_mass_flux(const T& drop) const {
    return 0.5 * (ahead.impedance() + parcel_of(eos, behind(ahead.impedance(), drop)).impedance());
  }
};

/// Follows the isentrope towards a higher density (way 1) or a lower one (-1), until f(parcel) is
/// no longer negative or the gas ends.
template <EquationOfState Eos, std::invocable<const Parcel<Eos>&> F>
Parcel<Eos> along_isentrope(const Eos& eos, Parcel<Eos> at, double way, const F& f) {
  // Of the logarithm of the pressure, for nine digits from the classical Runge-Kutta method.
  constexpr double longest_step = 0.015;
  constexpr double reach = 28;  // in the logarithm of the density; beyond lies a vacuum
  const auto stepped = [&](double h) {
    const auto slope = [](const Parcel<Eos>& p) {
      return Point<2>{p.pressure / p.matter[0], p.sound};
    };
    const auto moved = [&](double by, const Point<2>& mean_slope) {
      Matter<Eos> matter = at.matter;
      matter[0] *= std::exp(by);
      matter[1] += by * mean_slope[0];
      return parcel_of(eos, matter, at.drop + by * mean_slope[1]);
    };
    const Point<2> b = slope(moved(h / 2, slope(at)));
    const Point<2> c = slope(moved(h / 2, b));
    return moved(h, (1.0 / 6) * (slope(at) + 2.0 * (b + c) + slope(moved(h, c))));
  };
  const double gamma = 1 + std::abs(pressure_gradient(eos, at.matter).slope[1]) / at.matter[0];
  const double h = way * longest_step / gamma;
  double before = f(at);
  for (int k = 0; before < 0 && k * std::abs(h) < std::min(reach, 10 * reach / gamma); ++k) {
    const Parcel<Eos> next = stepped(h);
    if (!(next.sound > 0) || !admits(eos, next.matter)) {
      break;
    }
    const double after = f(next);
    if (after >= 0) {
      return stepped(find_root([&](double part) { return f(stepped(part)); }, 0, before, h, after));
    }
    at = next;
    before = after;
  }
  return at;
}

template <EquationOfState Eos>
struct WaveEnd {
  Parcel<Eos> behind;  // where a fan cannot reach the pressure, the last gas that it has
  double mass_flux;    // through a shock, or a fan's head
};

/// The shock or the fan that leads to a pressure.
template <EquationOfState Eos>
WaveEnd<Eos> wave_to(const Eos& eos, const Parcel<Eos>& ahead, double pressure) {
  const Hugoniot<Eos> jumps{eos, ahead, ahead.matter};
  const double rise = pressure - ahead.pressure;
  const double acoustic = rise / ahead.impedance();
  if (acoustic < -jumps.weak * ahead.sound) {
    return {along_isentrope(eos, ahead, -1, [&](const auto& p) { return pressure - p.pressure; }),
            ahead.impedance()};
  }
  const double mass_flux =
      acoustic < jumps.weak * ahead.sound
          ? jumps.weak_mass_flux(acoustic)
          : falling_root([&](double j) { return jumps.excess(j, rise / j); },
                         std::sqrt(std::pow(ahead.impedance(), 2) +
                                   typical_steepening * ahead.matter[0] * rise));
  return {parcel_of(eos, jumps.behind(mass_flux, rise / mass_flux), rise / mass_flux), mass_flux};
}

/// The gas behind a shock that it enters at `speed`; the gas ahead if that is not supersonic.
template <EquationOfState Eos>
Parcel<Eos> shocked_at(const Eos& eos, const Parcel<Eos>& ahead, double speed) {
  const Hugoniot<Eos> jumps{eos, ahead, ahead.matter};
  const double mass_flux = ahead.matter[0] * speed;
  // Exact for an ideal gas of that steepening.
  double drop = (speed - ahead.sound * ahead.sound / speed) / typical_steepening;
  if (!(speed > ahead.sound)) {
    return ahead;
  }
  if (drop > jumps.weak * ahead.sound) {
    drop = speed - falling_root([&](double slow) { return jumps.excess(mass_flux, speed - slow); },
                                speed - drop);
  }
  return parcel_of(eos, jumps.behind(mass_flux, drop), drop);
}

/// The drop that a wave of a given mass flux must have to agree with the gas behind it, if that
/// answers as a sound wave does, or when pushed as a typical shock.
template <EquationOfState Eos, ScalarNumber T>
T agreeing_drop(const Parcel<Eos, T>& ahead, const Parcel<Eos, T>& behind, const T& mass_flux) {
  const T push = ahead.pressure - behind.pressure + mass_flux * behind.drop;
  const T both = behind.impedance() + mass_flux;
  const T stiffer = (4 * typical_steepening) * behind.matter[0] * math::max(push, T(0.0));
  return behind.drop - 2.0 * push / (both + math::sqrt(both * both + stiffer));
}

/// The mass flux of the jump that agrees with the gas behind. It is smooth in both gases, and
/// exact if one shock joins them.
template <EquationOfState Eos, ScalarNumber T>
T agreeing_mass_flux(const Hugoniot<Eos, T>& jumps, const Parcel<Eos, T>& behind) {
  const T acoustic = agreeing_drop(jumps.ahead, behind, jumps.ahead.impedance());
  if (math::abs(acoustic) < jumps.weak * jumps.ahead.sound) {
    return jumps.weak_mass_flux(acoustic);
  }
  const Hugoniot<Eos> plain{jumps.eos, values_of(jumps.ahead), values_of(jumps.blend)};
  const Parcel<Eos> other = values_of(behind);
  const auto excess = [&](double j) {
    return plain.excess(j, agreeing_drop(plain.ahead, other, j));
  };
  const double root =
      falling_root(excess, plain.ahead.impedance() +
                               typical_steepening * plain.ahead.matter[0] *
                                   std::clamp(value_of(acoustic), 0.0, std::max(other.drop, 0.0)));
  if constexpr (is_dual<T>) {  // by the implicit function theorem
    constexpr double step = 1e-5;
    const double slope =
        (excess((1 + step) * root) - excess((1 - step) * root)) / (2 * step * root);
    T change = jumps.excess(T(root), agreeing_drop(jumps.ahead, behind, T(root)));
    change.value = 0;
    return T(root) - change / slope;
  } else {
    return root;
  }
}

/// The same for a gas that may react. Mass, momentum and energy flow unchanged through a steady
/// reaction zone, so a strong jump may end anywhere in it: at the fractions that the gas behind
/// has. A zone far thinner than a cell then leaves the shock's speed right.
template <EquationOfState Eos, ScalarNumber T>
T agreeing_mass_flux(Hugoniot<Eos, T> jumps, const Parcel<Eos, T>& behind, bool reacts) {
  const Hugoniot<Eos, T> frozen = jumps;
  // From a pressure ratio of 1.5 to one of 2.5. Across a contact the fractions differ by right.
  const T strength = (behind.pressure - 1.5 * jumps.ahead.pressure) / jumps.ahead.pressure;
  if (!reacts || !(strength > T(0.0))) {
    return agreeing_mass_flux(frozen, behind);
  }
  // Gas behind an oblique shock may have reacted behind a stronger part of it. Its fractions count
  // less if it has more energy than this jump can give.
  constexpr double least_surplus = 0.5;  // over its own p / rho
  constexpr double most_surplus = 2;
  constexpr double most_mass_flux = 100;  // over the impedances
  const T heat = behind.drop * (0.5 * behind.drop + jumps.ahead.sound);
  const T surplus =
      (behind.matter[1] - jumps.ahead.matter[1] - heat) * behind.matter[0] / behind.pressure;
  const auto ramp = [](const T& x) {
    const T t = math::min(math::max(x, T(0.0)), T(1.0));
    return t * t * (3.0 - 2.0 * t);
  };
  jumps.blend +=
      (ramp(strength) * ramp((most_surplus - surplus) / (most_surplus - least_surplus))) *
      (behind.matter - jumps.blend);
  const T mass_flux = agreeing_mass_flux(jumps, behind);
  // Far from a steady state the jump may still lack the heat for them. It then crushes the gas, or
  // has no root but that of round-off, at a mass flux far beyond the gas's own impedance.
  const T density = jumps.behind(mass_flux, agreeing_drop(jumps.ahead, behind, mass_flux))[0];
  return density > T(0.0) && density < 2.0 * behind.matter[0] &&
                 mass_flux < most_mass_flux * (behind.impedance() + jumps.ahead.impedance())
             ? mass_flux
             : agreeing_mass_flux(frozen, behind);
}

}  // namespace XDGFIT_DETAIL
