// The transport model of a mixture of ideal gases.
#pragma once

#include <memory>
#include <optional>

#include "xdgfit/gases/chemistry/collisions.hpp"
#include "xdgfit/gases/chemistry/transport_data.hpp"
#include "xdgfit/gases/mixture.hpp"
#include "xdgfit/gases/reacting_mixture.hpp"
#include "xdgfit/physics/viscous/diffusion.hpp"

namespace XDGFIT_DETAIL {

class MixtureConductances {
 public:
  MixtureConductances(Blend blend, bool in_equilibrium, const std::vector<TransportRecord>& records)
      : blend_(std::move(blend)), collisions_(blend_.species, records) {
    if (in_equilibrium) {
      table_.emplace(blend_, [this](double density, double t, const double* fractions) {
        return collisions_(density, t, fractions);
      });
    }
  }

  template <EquationOfState Eos>
  void check(const Eos& eos) const {
    require(eos.species() == blend_.names() && is_in_equilibrium(eos) == table_.has_value(),
            "the transport model was made for another gas; make it from this one's eos");
  }

  template <EquationOfState Eos>
  [[nodiscard]] Conductances conductances(const Eos& eos, const Matter<Eos>& matter) const {
    Vector<double, 3> values;
    if constexpr (n_fractions_of<Eos> > 0) {
      double all[1 + n_fractions_of<Eos>];
      all[0] = 1 - std::reduce(matter.begin() + 2, matter.end());
      std::copy(matter.begin() + 2, matter.end(), all + 1);
      values = collisions_(matter[0], temperature_at(eos, matter), all);
    } else {
      values = table_ ? table_->derived(matter[0], matter[1])
                      : collisions_(matter[0], temperature_at(eos, matter), blend_.fresh.data());
    }
    return {values[0], values[1], values[2]};
  }

  [[nodiscard]] Vector<double, 3> at(double density, double t,
                                     const std::vector<double>& fractions) const {
    require_positive("the density", density);
    require_positive("the temperature", t);
    require(std::ssize(fractions) == collisions_.count(), "there are ", fractions.size(),
            " mass fractions; give one for each of the ", collisions_.count(), " species");
    return collisions_(density, t, fractions.data());
  }

  static bool is_in_equilibrium(const Mixture& eos) { return Access::data(eos)->table != nullptr; }
  template <int S>
  static bool is_in_equilibrium(const ReactingMixture<S>& /*eos*/) {
    return false;
  }

 private:
  Blend blend_;
  Collisions collisions_;
  std::optional<EquilibriumTable> table_;
};

template <class Eos>
concept MixtureOfSpecies =
    requires(const Eos& eos) { MixtureConductances::is_in_equilibrium(eos); };

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The viscosity and the conductivity of a Mixture or a ReactingMixture, from those of its species.
/// Where a record is missing, kinetic theory gives an estimate. Copies share their data.
class MixtureTransport {
 public:
  /// With the shipped records: NASA's, for air and for Mars' atmosphere.
  template <detail::MixtureOfSpecies Eos>
  explicit MixtureTransport(const Eos& eos) : MixtureTransport(eos, detail::shipped_transport()) {}

  /// With other records, such as those of `read_transport`. Throws InputError for a bad fit.
  template <detail::MixtureOfSpecies Eos>
  MixtureTransport(const Eos& eos, const std::vector<TransportRecord>& records)
      : data_(std::make_shared<const detail::MixtureConductances>(
            detail::Access::data(eos)->blend, detail::MixtureConductances::is_in_equilibrium(eos),
            records)) {}

  /// The diffusivity of all species over that of heat. In air it is 1.4 where atoms are few, and
  /// below 1 where they prevail.
  double lewis = 1;
  double unit_length = 1;  ///< Of the grid and the body, in metres.

  /// In Pa s, from the mass fraction of each species. The density matters only where ions are.
  [[nodiscard]] double viscosity(double density, double temperature,
                                 const std::vector<double>& mass_fractions) const {
    return data_->at(density, temperature, mass_fractions)[0];
  }

  /// The same for the conductivity without diffusion, in W / (m K).
  [[nodiscard]] double conductivity(double density, double temperature,
                                    const std::vector<double>& mass_fractions) const {
    return data_->at(density, temperature, mass_fractions)[1];
  }

 private:
  friend struct detail::Access;
  std::shared_ptr<const detail::MixtureConductances> data_;
};

}  // namespace xdgfit
