// The Euler equations with any equation of state.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "xdgfit/physics/euler.hpp"
#include "xdgfit/physics/real/real_riemann.hpp"

namespace xdgfit {

/// The Euler equations in D dimensions. A state is (density, momentum, total energy) per volume,
/// followed by the density of each fraction that the equation of state has. Its flux is Hllc.
template <int D, EquationOfState Policy>
  requires(D >= 1 && D <= 3)
struct RealGas {
  using Eos = Policy;                          ///< The equation of state.
  using Fractions = detail::FractionsOf<Eos>;  ///< Shares of the mass.
  static constexpr int dimension = D;          ///< Space dimension.
  static constexpr int n_variables = D + 2 + detail::n_fractions_of<Eos>;  ///< Size of a state.
  /// A conserved state.
  template <Number T = double>
  using Conserved = Vector<T, n_variables>;

  Eos eos;  ///< With its parameters.

  /// Throws InputError if the equation of state has bad parameters.
  void validate() const {
    if constexpr (requires { eos.validate(); }) {
      eos.validate();
    }
  }

  /// The fractions of gas that has not reacted.
  [[nodiscard]] Fractions fresh() const {
    if constexpr (requires { eos.fresh(); }) {
      return eos.fresh();
    } else {
      return {};
    }
  }

  /// The conserved state. Throws InputError unless the gas can have it.
  [[nodiscard]] Conserved<> state(double density, const Point<D>& velocity, double pressure,
                                  const Fractions& fractions) const {
    validate();
    detail::require_positive("density", density);
    detail::require(detail::finite(velocity), "velocity is ", velocity, "; give finite numbers");
    for (const double share : fractions) {
      detail::require(share >= 0 && std::reduce(fractions.begin(), fractions.end()) <= 1 + 1e-9,
                      "a fraction is ", share, "; give shares from 0 up, with a sum of at most 1");
    }
    const Conserved<> u = conserved({density, velocity, pressure}, fractions);
    detail::require(detail::finite(u) && admissible(u), "the gas cannot have the pressure ",
                    pressure, " at the density ", density,
                    "; give a state with a real speed of sound, in the units of its parameters");
    const std::string fault = detail::range_fault(eos, detail::matter_in<D>(u));
    detail::require(fault.empty(), fault);
    return u;
  }

  /// The same for fresh gas.
  [[nodiscard]] Conserved<> state(double density, const Point<D>& velocity, double pressure) const {
    return state(density, velocity, pressure, fresh());
  }

  /// The conserved state, from pressure and temperature. Throws InputError outside the gas's range.
  [[nodiscard]] Conserved<> state_at(double pressure, double temperature, const Point<D>& velocity,
                                     const Fractions& fractions) const
    requires detail::HasTemperature<Eos>
  {
    validate();
    detail::require_positive("pressure", pressure);
    detail::require_positive("temperature", temperature);
    const double density = detail::density_at(eos, pressure, temperature, fractions);
    detail::require(density > 0, "no density gives the temperature ", temperature,
                    " at the pressure ", pressure, "; give a state that the gas can have");
    return state(density, velocity, pressure, fractions);
  }

  /// The same for fresh gas.
  [[nodiscard]] Conserved<> state_at(double pressure, double temperature,
                                     const Point<D>& velocity) const
    requires detail::HasTemperature<Eos>
  {
    return state_at(pressure, temperature, velocity, fresh());
  }

  /// The conserved state, unchecked.
  [[nodiscard]] Conserved<> conserved(const Primitive<D>& w, const Fractions& fractions) const {
    return detail::conserved_from(detail::matter_at(eos, w.density, w.pressure, fractions),
                                  w.velocity);
  }

  /// The same for a gas without fractions.
  [[nodiscard]] Conserved<> conserved(const Primitive<D>& w) const
    requires(n_variables == D + 2)
  {
    return conserved(w, {});
  }

  /// Density, velocity and pressure.
  template <Number T>
  [[nodiscard]] Primitive<D, T> primitive(const Conserved<T>& u) const {
    return {u[0], detail::velocity_in<D>(u), pressure(u)};
  }

  /// The fractions that a state holds.
  [[nodiscard]] static Fractions fractions(const Conserved<>& u) {
    Fractions result{};
    std::transform(u.begin() + D + 2, u.end(), result.begin(), [&](double x) { return x / u[0]; });
    return result;
  }

  /// Static pressure.
  template <Number T>
  [[nodiscard]] T pressure(const Conserved<T>& u) const {
    return detail::pressure_at(eos, detail::matter_in<D>(u));
  }

  /// Speed of sound, with the fractions frozen.
  template <Number T>
  [[nodiscard]] T sound_speed(const Conserved<T>& u) const {
    return detail::acoustics_at(eos, detail::matter_in<D>(u)).sound;
  }

  /// Speed over the speed of sound.
  template <Number T>
  [[nodiscard]] T mach(const Conserved<T>& u) const {
    return norm(detail::velocity_in<D>(u)) / sound_speed(u);
  }

  /// Total enthalpy per mass. It is constant in steady flow from a uniform stream.
  template <Number T>
  [[nodiscard]] T total_enthalpy(const Conserved<T>& u) const {
    return (u[D + 1] + pressure(u)) / u[0];
  }

  /// Static temperature.
  [[nodiscard]] double temperature(const Conserved<>& u) const
    requires detail::HasTemperature<Eos>
  {
    return detail::temperature_at(eos, detail::matter_in<D>(u));
  }

  /// The names of what the gas is made of; none for a pure substance.
  [[nodiscard]] std::vector<std::string> species() const {
    if constexpr (requires { eos.species(); }) {
      return eos.species();
    } else {
      std::vector<std::string> names;
      for (int k = 0; n_variables > D + 2 && k < n_variables - D - 1; ++k) {
        names.push_back(std::to_string(k));
      }
      return names;
    }
  }

  /// The share of each of `species()` in the mass. They lie within 0 and 1, and add up to 1.
  [[nodiscard]] std::vector<double> mass_fractions([[maybe_unused]] const Conserved<>& u) const {
    std::vector<double> shares;
    if constexpr (requires { eos.mass_fractions(0.0, 0.0); }) {
      shares = eos.mass_fractions(u[0], detail::matter_in<D>(u)[1]);
    } else if constexpr (n_variables > D + 2) {
      const Fractions own = fractions(u);
      shares.push_back(1 - std::reduce(own.begin(), own.end()));
      shares.insert(shares.end(), own.begin(), own.end());
    }
    double sum = 0;
    for (double& share : shares) {  // a polynomial undershoots by the size of its error
      sum += share = std::max(share, 0.0);
    }
    std::for_each(shares.begin(), shares.end(), [=](double& share) { share /= sum; });
    return shares;
  }

  /// The state behind a standing shock whose unit normal points downstream, with the fractions
  /// frozen; the same state if it does not cross that faster than sound.
  [[nodiscard]] Conserved<> behind_shock(const Conserved<>& u, const Point<D>& normal) const {
    const Point<D> velocity = detail::velocity_in<D>(u);
    const auto behind = detail::shocked_at(eos, parcel(u), dot(velocity, normal));
    return detail::conserved_from(behind.matter, velocity - behind.drop * normal);
  }

  /// The gas brought to rest without loss, with the fractions frozen.
  [[nodiscard]] Conserved<> stagnation(const Conserved<>& u) const {
    const auto excess = [all = total_enthalpy(u)](const auto& at) { return at.enthalpy() - all; };
    return detail::conserved_from(detail::along_isentrope(eos, parcel(u), 1, excess).matter,
                                  Point<D>{});
  }

  /// The physical flux along a normal.
  template <Number T>
  [[nodiscard]] Conserved<T> flux(const Conserved<T>& u, const Vector<T, D>& normal) const {
    return detail::gas_flux(u, primitive(u), normal);
  }

  /// The flux through a wall at rest: pressure alone.
  template <Number T>
  [[nodiscard]] Conserved<T> wall_flux(const Conserved<T>& u, const Vector<T, D>& normal) const {
    return detail::gas_flux(Conserved<T>{}, Primitive<D, T>{u[0], {}, pressure(u)}, normal);
  }

  /// u - a and u + a along a unit normal.
  template <Number T>
  [[nodiscard]] WaveSpeeds<T> wave_speeds(const Conserved<T>& u, const Vector<T, D>& normal) const {
    const T along = dot(detail::velocity_in<D>(u), normal);
    const T sound = sound_speed(u);
    return {along - sound, along + sound};
  }

  /// The exact Riemann solution, with `left` behind the unit normal. It has `state(speed)`,
  /// `flux(speed)`, `waves()`, `star_pressure()` and `star_velocity()`.
  [[nodiscard]] detail::RealRiemann<D, Eos> riemann(const Conserved<>& left,
                                                    const Conserved<>& right,
                                                    const Point<D>& normal) const {
    return {eos, left, right, normal};
  }

  /// The jump that runs into `upstream`; the unit normal points downstream. It is exact if one
  /// shock joins the states, also with a reaction zone that is too thin to be seen between them.
  template <ScalarNumber T>
  [[nodiscard]] Shock<T, n_variables> shock(const Conserved<T>& upstream,
                                            const Conserved<T>& downstream,
                                            const Vector<T, D>& normal) const {
    const Vector<T, D> velocity = detail::velocity_in<D>(upstream);
    const auto ahead = parcel(upstream);
    auto behind = parcel(downstream);
    behind.drop = dot(velocity - detail::velocity_in<D>(downstream), normal);
    const detail::Hugoniot<Eos, T> frozen{eos, ahead, ahead.matter};
    const T mass_flux = detail::agreeing_mass_flux(frozen, behind, detail::HasRates<Eos>);
    const T drop = detail::agreeing_drop(ahead, behind, mass_flux);
    return {dot(velocity, normal) - mass_flux / upstream[0],
            detail::conserved_from(frozen.behind(mass_flux, drop), velocity - drop * normal)};
  }

  /// Whether the gas can have this state.
  [[nodiscard]] bool admissible(const Conserved<>& u) const {
    return detail::admits(eos, detail::matter_in<D>(u));
  }

  /// The mirror image of a state in a wall with the given unit normal.
  [[nodiscard]] static Conserved<> reflect(const Conserved<>& u, const Point<D>& normal) {
    return detail::reflected(u, normal);
  }

  /// Density, times |u| + a once for momentum and twice for energy.
  [[nodiscard]] Conserved<> scale(const Conserved<>& u) const {
    return detail::gas_scale<D, n_variables>(u[0],
                                             norm(detail::velocity_in<D>(u)) + sound_speed(u));
  }

  /// A state in words, for messages.
  [[nodiscard]] std::string describe(const Conserved<>& u) const {
    std::string text = detail::message("density ", u[0], ", velocity ", detail::velocity_in<D>(u),
                                       ", pressure ", pressure(u));
    if constexpr (detail::HasTemperature<Eos>) {
      text += detail::message(", temperature ", temperature(u));
    }
    return text;
  }

 private:
  template <ScalarNumber T>
  [[nodiscard]] detail::Parcel<Eos, T> parcel(const Conserved<T>& u) const {
    return detail::parcel_of(eos, detail::matter_in<D>(u));
  }
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

template <class E>
concept Real = std::same_as<E, RealGas<E::dimension, typename E::Eos>>;

/// Euler or RealGas.
template <class E>
concept Gasdynamic = IdealGas<E> || Real<E>;

template <class E>
concept Reacting = Real<E> && HasRates<typename E::Eos>;

template <class E>
concept Ranged = Real<E> && HasRange<typename E::Eos>;

/// The rate of change of a state by its reactions.
template <Reacting E, Number T>
State<E, T> reaction_source(const E& gas, const State<E, T>& u) {
  using Eos = typename E::Eos;
  constexpr int n = n_fractions_of<Eos>;
  const auto rates = [&]<Number U>(const Matter<Eos, U>& matter) {
    const auto own = unpacked([&](const auto&... x) { return gas.eos.rates(x...); }, matter);
    Vector<U, n> result;
    std::copy(own.begin(), own.end(), &result[0]);
    return result;
  };
  const Vector<T, n> per_mass =
      lifted<n, PressureLaw<Eos>::wide>(rates, matter_in<E::dimension>(u));
  State<E, T> source;
  for (int k = 0; k < n; ++k) {
    source[E::dimension + 2 + k] = u[0] * per_mass[k];
  }
  return source;
}

/// What is wrong if the equations do not hold for a state; else empty.
template <Equations E>
std::string out_of_range([[maybe_unused]] const E& equations, [[maybe_unused]] const State<E>& u) {
  if constexpr (Ranged<E>) {
    return range_fault(equations.eos, matter_in<E::dimension>(u));
  } else {
    return {};
  }
}

template <EquationOfState Eos>
inline constexpr bool is_immiscible = false;

/// Two materials that a fitted contact must keep apart. The one fraction tells which is where.
template <class E>
concept Immiscible = Real<E> && is_immiscible<typename E::Eos>;

/// As `out_of_range`, for another solver's result, in which two materials may have mixed.
template <Equations E>
std::string sample_out_of_range([[maybe_unused]] const E& equations,
                                [[maybe_unused]] const State<E>& u) {
  if constexpr (Immiscible<E>) {
    return {};
  } else {
    return out_of_range(equations, u);
  }
}

/// The flux of the gas behind a jump.
template <Equations E, Number T>
State<E, T> flux_behind(const E& equations, [[maybe_unused]] const State<E, T>& ahead,
                        const Shock<T, E::n_variables>& jump,
                        const Vector<T, E::dimension>& normal) {
  if constexpr (Real<E>) {  // this form holds across a reaction zone too
    return equations.flux(ahead, normal) + jump.speed * (jump.behind - ahead);
  } else {
    return equations.flux(jump.behind, normal);
  }
}

}  // namespace XDGFIT_DETAIL
