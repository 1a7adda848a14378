// A mixture of ideal gases whose composition follows from its density and energy.
#pragma once

#include <memory>

#include "xdgfit/core/access.hpp"
#include "xdgfit/gases/chemistry/equilibrium_table.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace xdgfit {

/// An equation of state in SI units. Copies share their data, and any thread may use them.
/// The energy is cv T in cold gas.
class Mixture {
 public:
  /// The fresh gas never reacts, but its heat capacities vary. Throws InputError for a bad
  /// composition.
  static Mixture frozen(const Composition& composition) { return {composition, false}; }

  /// It reacts at once. Throws InputError for a bad composition.
  static Mixture equilibrium(const Composition& composition) { return {composition, true}; }

  /// From the density and the energy per mass.
  template <ScalarNumber T>
  [[nodiscard]] T pressure(const T& density, const T& energy) const {
    const detail::Blend& blend = data_->blend;
    return data_->table
               ? data_->table->pressure(density, energy)
               : data_->gas_constant * density * blend.temperature(energy, blend.fresh.data());
  }

  /// Likewise.
  [[nodiscard]] double temperature(double density, double energy) const {
    return data_->table ? data_->table->temperature(density, energy)
                        : data_->blend.temperature(energy, data_->blend.fresh.data());
  }

  /// Likewise, for each of `species()`.
  [[nodiscard]] std::vector<double> mass_fractions(double density, double energy) const {
    if (data_->table) {
      return data_->table->mass_fractions(density, energy);
    }
    return data_->blend.fresh;
  }

  /// Their names, in the composition's order.
  [[nodiscard]] std::vector<std::string> species() const { return data_->blend.names(); }

  /// Whether the temperature is positive.
  [[nodiscard]] bool admissible(double /*density*/, double energy) const {
    return energy > data_->blend.least_energy;
  }

  /// Says so if the species' data do not reach this state.
  [[nodiscard]] std::string out_of_range(double density, double energy) const {
    const Point<2> bounds = detail::EquilibriumTable::densities();
    if (data_->table && !(density >= bounds[0] && density <= bounds[1])) {
      return detail::message("the density is ", density, ", outside the range of equilibrium from ",
                             bounds[0], " to ", bounds[1], " kg/m3; give the flow in SI units");
    }
    return data_->blend.out_of_range(temperature(density, energy));
  }

 private:
  friend struct detail::Access;

  struct Data {
    detail::Blend blend;
    double gas_constant;
    std::unique_ptr<const detail::EquilibriumTable> table;  // null if frozen
  };

  Mixture(const Composition& composition, bool reacts) {
    detail::Blend blend(composition);
    auto table = reacts ? std::make_unique<const detail::EquilibriumTable>(blend) : nullptr;
    const double constant = blend.gas_constant(blend.fresh.data());
    data_ = std::make_shared<const Data>(Data{std::move(blend), constant, std::move(table)});
  }

  std::shared_ptr<const Data> data_;
};

}  // namespace xdgfit
