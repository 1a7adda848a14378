// A mixture of ideal gases that react at finite rates.
#pragma once

#include <memory>

#include "xdgfit/core/access.hpp"
#include "xdgfit/gases/chemistry/kinetics.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace xdgfit {

/// An equation of state in SI units, for S species at one temperature. Its fractions are those of
/// all species but the first. Copies share their data. The energy is cv T in cold, fresh gas.
template <int S>
  requires(S >= 2)
class ReactingMixture {
  template <ScalarNumber T>
  using All = std::array<T, static_cast<std::size_t>(S)>;

 public:
  static constexpr int n_fractions = S - 1;  ///< The first species makes up the rest.
  /// By mass.
  template <ScalarNumber T = double>
  using Fractions = std::array<T, static_cast<std::size_t>(S - 1)>;

  /// Throws InputError for a bad composition or reaction.
  ReactingMixture(const Composition& composition, const std::vector<Reaction>& reactions) {
    detail::require(std::ssize(composition.species) == S, "the composition has ",
                    composition.species.size(), " species, not ", S, "; use ReactingMixture<",
                    composition.species.size(), ">");
    Data data{detail::Blend(composition), {}};
    for (const Reaction& reaction : reactions) {
      data.reactions.emplace_back(data.blend, reaction);
    }
    data_ = std::make_shared<const Data>(std::move(data));
  }

  /// From the density, the energy per mass and the fractions.
  template <ScalarNumber T>
  [[nodiscard]] T pressure(const T& density, const T& energy, const Fractions<T>& fractions) const {
    const All<T> all = completed(fractions);
    return density * data_->blend.gas_constant(all.data()) *
           data_->blend.temperature(energy, all.data());
  }

  /// Likewise.
  [[nodiscard]] double temperature(double /*density*/, double energy,
                                   const Fractions<>& fractions) const {
    return data_->blend.temperature(energy, completed(fractions).data());
  }

  /// Whether the temperature is positive, and no fraction is far below 0.
  [[nodiscard]] bool admissible(double /*density*/, double energy,
                                const Fractions<>& fractions) const {
    // Fresh gas lacks most species, so a bound of 0 would have every ripple limited.
    constexpr double least = -0.2;
    const All<double> all = completed(fractions);
    return *std::min_element(all.begin(), all.end()) > least &&
           data_->blend.is_warm(energy, all.data());
  }

  /// Says so if the species' data do not reach this state.
  [[nodiscard]] std::string out_of_range(double density, double energy,
                                         const Fractions<>& fractions) const {
    return data_->blend.out_of_range(temperature(density, energy, fractions));
  }

  /// The time derivatives of the fractions.
  template <ScalarNumber T>
  [[nodiscard]] Fractions<T> rates(const T& density, const T& energy,
                                   const Fractions<T>& fractions) const {
    using namespace detail;
    const Blend& blend = data_->blend;
    All<T> concentrations = completed(fractions);
    // No rate law holds so far below the fits, and its exponentials could overflow.
    const T t = math::max(blend.temperature(energy, concentrations.data()), T(blend.lowest / 2));
    const T log_t = math::log(t);
    const T inverse_t = 1.0 / t;
    All<T> free;
    for (std::size_t s = 0; s < free.size(); ++s) {
      const Species& own = blend.species[static_cast<Offset>(s)];
      const Caloric caloric = caloric_of(own, value_of(t), value_of(log_t));
      // The heat capacity's terms cancel in the derivative, so the two parts may be held.
      free[s] = std::log(standard_pressure / molar_gas_constant) + caloric.entropy -
                caloric.enthalpy * inverse_t - log_t;
      concentrations[s] *= density / own.molar_mass;
    }
    const Broth<T> broth{log_t, inverse_t,
                         std::accumulate(concentrations.begin(), concentrations.end(), T(0.0)),
                         concentrations.data(), free.data()};
    All<T> production;
    production.fill(T(0.0));
    for (const Kinetics& reaction : data_->reactions) {
      reaction.add_production(broth, fastest_, production.data());
    }
    Fractions<T> result;
    for (std::size_t s = 1; s < production.size(); ++s) {
      result[s - 1] = blend.species[static_cast<Offset>(s)].molar_mass * production[s] / density;
    }
    return result;
  }

  /// The fractions of the composition's amounts.
  [[nodiscard]] Fractions<> fresh() const {
    Fractions<> result;
    std::copy_n(data_->blend.fresh.begin() + 1, S - 1, result.begin());
    return result;
  }

  /// Their names, in the composition's order.
  [[nodiscard]] std::vector<std::string> species() const { return data_->blend.names(); }

 private:
  friend struct detail::Access;

  // Slows each reaction to at most this frequency.
  void limit_rates(double fastest) { fastest_ = fastest; }

  struct Data {
    detail::Blend blend;
    std::vector<detail::Kinetics> reactions;
  };

  template <ScalarNumber T>
  static All<T> completed(const Fractions<T>& fractions) {
    All<T> all;
    all[0] = 1.0 - std::accumulate(fractions.begin(), fractions.end(), T(0.0));
    std::copy(fractions.begin(), fractions.end(), all.begin() + 1);
    return all;
  }

  std::shared_ptr<const Data> data_;
  double fastest_ = HUGE_VAL;
};

}  // namespace xdgfit
