// Chemical equilibrium at a given density, by element potentials.
//
// The logarithm of each species' amount is linear in the potentials of its elements. The potentials
// that conserve the elements minimise a convex function, so a damped Newton method finds them.
#pragma once

#include <map>

#include "xdgfit/gases/chemistry/blend.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int max_elements = 8;

/// A gas in equilibrium. It also starts the search for one nearby.
struct Balance {
  using PerElement = Vector<double, max_elements>;
  double temperature = 0;
  PerElement potentials{};
  PerElement drift{};  // their derivative by the temperature's logarithm
  double gas_constant = 0;
  double energy = 0;  // on NASA's scale
  double heat_capacity = 0;
};

class Equilibrium {
  using PerElement = Balance::PerElement;
  // Of the elements' total. The exponents' round-off is a twentieth of this in cold gas.
  static constexpr double tolerance = 1e-12;
  // Cold gas may have fewer species than elements, which leaves some potentials free.
  static constexpr double regularisation = 1e-14;
  static constexpr int most_steps = 500;

 public:
  explicit Equilibrium(const Blend& blend) : n_species_(blend.species.count()) {
    const std::map<std::string, int> numbers = number_elements(blend);
    for (int s = 0; s < n_species_; ++s) {
      Member member{blend.species[s], s};
      bool possible = true;
      for (const auto& [element, count] : member.species.elements) {
        const auto found = numbers.find(element);
        possible = possible && found != numbers.end();
        if (possible) {
          member.atoms[found->second] += count;
        }
      }
      if (possible) {
        stock_ += (blend.fresh[s] / member.species.molar_mass) * member.atoms;
        members_.push_back(std::move(member));
      }
    }
    total_ = std::reduce(stock_.begin(), stock_.end());
  }

  /// With no start. All results are NaN if it fails.
  [[nodiscard]] Balance at_temperature(double density, double temperature) const {
    Work work = work_at(density, temperature);
    Balance balance{temperature};
    // Few electrons, and no species above the total: from below, Newton's steps are long.
    constexpr double few = 1e-10;
    for (int m = 0; m < members_.count(); ++m) {
      if (charge_ != none && n_atoms(m) == 0) {
        balance.potentials[charge_] = std::log(few * total_) - work[m].base;
      }
    }
    double most = -HUGE_VAL;
    for (int m = 0; m < members_.count(); ++m) {
      const double above =
          work[m].base + dot(members_[m].atoms, balance.potentials) - std::log(total_);
      most = n_atoms(m) > 0 ? std::max(most, above / n_atoms(m)) : most;
    }
    for (int j = 0; j < n_; ++j) {
      balance.potentials[j] -= j == charge_ ? 0 : most;
    }
    return settled(balance, work);
  }

  /// `energy` is on NASA's scale.
  [[nodiscard]] Balance at_energy(double density, double energy, Balance balance) const {
    constexpr double most_change = 0.2;  // of the temperature in a step, as heat capacities peak
    double low = 0;
    double high = HUGE_VAL;
    for (int k = 0; k < most_steps; ++k) {
      const double t = balance.temperature;
      const double step = (energy - balance.energy) / balance.heat_capacity;
      if (k > 0 && !(std::abs(step) > 10 * tolerance * t && high - low > tolerance * t)) {
        break;
      }
      if (k > 0) {  // the start may be of another density
        (step > 0 ? low : high) = t;
      }
      const double next = t + std::clamp(step, -most_change * t, most_change * t);
      balance.temperature = next > low && next < high ? next : (low + high) / 2;
      balance.potentials += (1 - t / balance.temperature) * balance.drift;
      Work work = work_at(density, balance.temperature);
      balance = settled(balance, work);
    }
    return balance;
  }

  [[nodiscard]] std::vector<double> mass_fractions(double density, const Balance& balance) const {
    const Work work = work_at(density, balance.temperature);
    std::vector<double> shares(static_cast<std::size_t>(n_species_));
    for (int m = 0; m < members_.count(); ++m) {
      shares[static_cast<std::size_t>(members_[m].index)] =
          members_[m].species.molar_mass *
          std::exp(work[m].base + dot(members_[m].atoms, balance.potentials));
    }
    return shares;
  }

 private:
  struct Member {
    Species species;
    int index;  // in the blend
    PerElement atoms{};
  };

  struct Term {
    double base;    // the logarithm of the amount, without the potentials
    double energy;  // over R T
    double heat_capacity;
    double log_amount;
    double amount;  // in kmol / kg
  };
  using Work = List<Term>;

  // Those of the fresh gas, and the charge if it can take both signs.
  std::map<std::string, int> number_elements(const Blend& blend) {
    std::map<std::string, int> numbers;
    Point<2> charges;
    for (int s = 0; s < n_species_; ++s) {
      for (const auto& [element, count] : blend.species[s].elements) {
        if (element == "E") {
          charges = {std::min(charges[0], count), std::max(charges[1], count)};
        }
        if (blend.fresh[s] > 0 || (element == "E" && charges[0] * charges[1] < 0)) {
          numbers.emplace(element, static_cast<int>(numbers.size()));
        }
      }
    }
    n_ = static_cast<int>(numbers.size());
    require(n_ <= max_elements, "the gas has ", n_, " elements; equilibrium takes at most ",
            max_elements, ", the charge among them");
    charge_ = numbers.contains("E") ? numbers.at("E") : none;
    return numbers;
  }

  [[nodiscard]] double n_atoms(int m) const {
    const PerElement& atoms = members_[m].atoms;
    return std::reduce(atoms.begin(), atoms.end()) - (charge_ != none ? atoms[charge_] : 0);
  }

  [[nodiscard]] Work work_at(double density, double t) const {
    const double log_t = std::log(t);
    const double standard = std::log(standard_pressure / (molar_gas_constant * density)) - log_t;
    Work work(members_.count());
    for (int m = 0; m < members_.count(); ++m) {
      const Caloric own = caloric_of(members_[m].species, t, log_t);
      work[m] = {standard + own.entropy - own.enthalpy / t, own.enthalpy / t - 1,
                 own.heat_capacity - 1, 0, 0};
    }
    return work;
  }

  // Sets the amounts, and the Hessian's factors. Returns the elements that they lack.
  PerElement linearise(const Balance& balance, Work& work, PerElement* factors) const {
    PerElement lack = stock_;
    for (int j = 0; j < n_; ++j) {
      factors[j] = axis_vector<max_elements>(j, regularisation * total_);
    }
    for (int m = 0; m < members_.count(); ++m) {
      const PerElement& atoms = members_[m].atoms;
      work[m].log_amount = work[m].base + dot(atoms, balance.potentials);
      work[m].amount = std::exp(std::max(work[m].log_amount, negligible));
      lack -= work[m].amount * atoms;
      for (int j = 0; j < n_; ++j) {
        factors[j] += (work[m].amount * atoms[j]) * atoms;
      }
    }
    for (int k = 0; k < n_; ++k) {  // to the factors L D L^T, below and on the diagonal
      for (int i = k + 1; i < n_; ++i) {
        const double factor = factors[k][i] / factors[k][k];
        for (int j = k + 1; j < n_; ++j) {
          factors[i][j] -= factor * factors[k][j];
        }
        factors[i][k] = factor;
      }
    }
    return lack;
  }

  [[nodiscard]] PerElement solved(const PerElement* factors, PerElement x) const {
    for (int i = 0; i < n_; ++i) {
      x[i] -= std::inner_product(x.begin(), x.begin() + i, factors[i].begin(), 0.0);
    }
    for (int i = n_ - 1; i >= 0; --i) {
      x[i] = (x[i] - std::inner_product(x.begin() + i + 1, x.begin() + n_,
                                        factors[i].begin() + i + 1, 0.0)) /
             factors[i][i];
    }
    return x;
  }

  // A species may grow by e^2 in a step, and a trace up to a hundredth of the total.
  [[nodiscard]] double safe_share(const Work& work, const PerElement& step) const {
    const double notable = std::log(0.01 * total_);
    double share = 1;
    for (int m = 0; m < members_.count(); ++m) {
      const double growth = dot(members_[m].atoms, step);
      const double allowed = std::max(2.0, notable - work[m].log_amount);
      share = growth * share > allowed ? allowed / growth : share;
    }
    return share;
  }

  [[nodiscard]] Balance settled(Balance balance, Work& work) const {
    PerElement factors[max_elements];
    PerElement lack = linearise(balance, work, factors);
    for (int k = 0; norm(lack) > tolerance * total_; ++k) {
      const PerElement step = solved(factors, lack);
      balance.potentials += (k < most_steps ? safe_share(work, step) : std::nan("")) * step;
      lack = linearise(balance, work, factors);
    }
    PerElement pull;
    for (int m = 0; m < members_.count(); ++m) {
      pull -= (work[m].amount * work[m].energy) * members_[m].atoms;
    }
    balance.drift = solved(factors, pull);
    Vector<double, 3> sums;
    for (int m = 0; m < members_.count(); ++m) {
      const Term& own = work[m];
      const double shift = own.energy + dot(members_[m].atoms, balance.drift);
      sums += (molar_gas_constant * own.amount) *
              Vector<double, 3>{1, own.energy, own.heat_capacity + shift * shift};
    }
    balance.gas_constant = sums[0];
    balance.energy = sums[1] * balance.temperature;
    balance.heat_capacity = sums[2];
    return balance;
  }

  static constexpr double negligible = -200;  // a logarithm; denormal numbers would be slow

  int n_species_;
  int n_ = 0;  // elements
  int charge_ = none;
  List<Member> members_;  // the species that the elements can make
  PerElement stock_;      // in kmol / kg
  double total_ = 0;
};

}  // namespace XDGFIT_DETAIL
