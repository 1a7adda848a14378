// A mixture of ideal gases with given fractions: its energy, its temperature and its range.
#pragma once

#include <numeric>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/gases/species.hpp"
#include "xdgfit/physics/equation_of_state.hpp"

namespace XDGFIT_DETAIL {

class Blend {
 public:
  /// Throws InputError for a composition that makes no gas.
  explicit Blend(const Composition& composition)
      : fresh(static_cast<Offset>(composition.species.size())) {
    for (const Species& own : composition.species) {
      require(std::none_of(species.begin(), species.end(),
                           [&](const Species& other) { return other.name == own.name; }),
              "the species ", own.name, " is listed twice; list it once");
      species.push_back(seamless(own));
      highest = std::min(highest, own.fits.back().highest);
    }
    for (const auto& [name, amount] : composition.amounts) {
      require(amount >= 0 && std::isfinite(amount), "the amount of ", name, " is ", amount,
              "; give a finite number from 0 up");
      const int s = index_of(name);
      fresh[s] += amount * (composition.by_mass ? 1 : species[s].molar_mass);
      lowest = amount > 0 ? std::max(lowest, species[s].fits.front().lowest) : lowest;
    }
    const double sum = std::reduce(fresh.begin(), fresh.end());
    require(sum > 0, "the composition has no amounts; give those of the fresh gas");
    require(lowest < highest, "the species have no temperature in common: one begins at ", lowest,
            " K and one ends at ", highest, " K; leave one out");
    for (int s = 0; s < species.count(); ++s) {
      fresh[s] /= sum;
      constants_.push_back(molar_gas_constant / species[s].molar_mass);
      cold_.push_back(constants_[s] *
                      (caloric_of(species[s], lowest, std::log(lowest)).enthalpy - lowest));
    }
    count_energy_from(fresh.data());
  }

  List<Species> species;
  List<double> fresh;  // mass fractions
  /// Where the fits of all the fresh gas have begun. What it lacks has not formed yet.
  double lowest = 0;
  double highest = HUGE_VAL;
  double zero = 0;  // of the energy, on NASA's scale
  /// Below this temperature the cold gas has constant heat capacities.
  double perfect_below = 0;
  /// Its energy at 0 K. That is 0 if all its fits begin at one temperature.
  double least_energy = 0;

  [[nodiscard]] int index_of(std::string_view name) const {
    const auto found = std::ranges::find(species, name, &Species::name);
    if (found == species.end()) {
      refuse_unknown(name);
    }
    return static_cast<int>(found - species.begin());
  }

  [[noreturn]] void refuse_unknown(std::string_view name) const {
    std::string known;
    for (const Species& own : species) {
      known += (known.empty() ? "" : ", ") + own.name;
    }
    refuse("there is no species ", name, " among ", known, "; add it to the composition");
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> result(species.size());
    std::transform(species.begin(), species.end(), result.begin(),
                   [](const Species& own) { return own.name; });
    return result;
  }

  /// Gives cold gas of these fractions the energy cv T, as an ideal gas has. A heat of formation
  /// would make it large or negative, and no measure of anything. Checkpoints rely on this zero.
  void count_energy_from(const double* fractions) {
    const Point<2> cold = energy_of(fractions, lowest);
    zero += cold[0] - cold[1] * lowest;
    constexpr double trace = 1e-9;  // a share whose heat capacity is below the table's error
    perfect_below = lowest;
    for (int s = 0; s < species.count(); ++s) {
      if (fractions[s] > trace) {
        perfect_below = std::min(perfect_below, species[s].fits.front().lowest);
      }
    }
    const Point<2> colder = energy_of(fractions, perfect_below);
    least_energy = perfect_below < lowest ? colder[0] - colder[1] * perfect_below : 0;
  }

  template <ScalarNumber T>
  [[nodiscard]] T gas_constant(const T* fractions) const {
    T sum(0.0);
    for (int s = 0; s < species.count(); ++s) {
      sum += constants_[s] * fractions[s];
    }
    return sum;
  }

  /// The energy per mass, and the heat capacity at constant volume, from the fractions' values.
  template <ScalarNumber Share>
  [[nodiscard]] Point<2> energy_of(const Share* fractions, double t) const {
    const double log_t = std::log(std::max(t, least_temperature));
    Point<2> sum{-zero, 0};
    for (int s = 0; s < species.count(); ++s) {
      if (const double share = value_of(fractions[s]); share != 0) {
        const Caloric own = caloric_of(species[s], t, log_t);
        sum += (share * constants_[s]) * Point<2>{own.enthalpy - t, own.heat_capacity - 1};
      }
    }
    return sum;
  }

  /// It is negative for too little energy, and NaN for fractions that make no gas.
  template <ScalarNumber T, ScalarNumber Share>
  [[nodiscard]] T temperature(const T& energy, const Share* fractions) const {
    constexpr int most_steps = 50;
    constexpr double last_step = 1e-7;  // relative; Newton's method then has all digits
    constexpr double typical = 3;       // cv / R
    const Point<2> start = cold_of(fractions);
    double t = lowest + (value_of(energy) - start[0]) / (typical * start[1]);
    for (int k = 0; k < most_steps; ++k) {
      const Point<2> own = energy_of(fractions, t);
      const double step = (value_of(energy) - own[0]) / own[1];
      if (std::abs(step) < last_step * std::max(std::abs(t), lowest)) {
        return t + (energy - own[0] - energy_slopes(fractions, t)) / own[1];
      }
      t += k < most_steps / 2 ? step : step / 2;
    }
    return T(std::numeric_limits<double>::quiet_NaN());
  }

  /// Whether the temperature is positive, for the price of one sum.
  [[nodiscard]] bool is_warm(double energy, const double* fractions) const {
    return energy > cold_of(fractions)[0] || temperature(energy, fractions) > 0;
  }

  [[nodiscard]] std::string out_of_range(double t) const {
    constexpr double slack = 1e-3;  // for the error of a flow whose stream is at the very bound
    const double least = std::min(lowest, least_temperature);
    if (t >= (1 - slack) * least && t <= (1 + slack) * highest) {
      return {};
    }
    return message("the temperature is ", t, " K, outside the range of the gas's data from ", least,
                   " to ", highest, " K; ",
                   t > highest ? "let the gas dissociate and ionise, as air13() in equilibrium "
                                 "does, or give species whose fits reach there"
                               : "give the flow in SI units");
  }

 private:
  // The energy at the lowest temperature, and the gas constant.
  template <ScalarNumber Share>
  [[nodiscard]] Point<2> cold_of(const Share* fractions) const {
    Point<2> sum{-zero, 0};
    for (int s = 0; s < species.count(); ++s) {
      sum += value_of(fractions[s]) * Point<2>{cold_[s], constants_[s]};
    }
    return sum;
  }

  // Zero, with the derivatives that the fractions give the energy.
  template <ScalarNumber Share>
  [[nodiscard]] Share energy_slopes([[maybe_unused]] const Share* fractions,
                                    [[maybe_unused]] double t) const {
    Share sum(0.0);
    if constexpr (is_dual<Share>) {
      const double log_t = std::log(std::max(t, least_temperature));
      for (int s = 0; s < species.count(); ++s) {
        sum += (constants_[s] * (caloric_of(species[s], t, log_t).enthalpy - t)) * fractions[s];
      }
      sum.value = 0;
    }
    return sum;
  }

  List<double> constants_;  // of each species: the gas constant per mass
  List<double> cold_;       // and the energy at the lowest temperature
};

}  // namespace XDGFIT_DETAIL
