// The rates of elementary reactions at one temperature.
#pragma once

#include <map>

#include "xdgfit/gases/chemistry/blend.hpp"
#include "xdgfit/gases/reaction.hpp"

namespace XDGFIT_DETAIL {

/// The gas that reactions run in.
template <ScalarNumber T>
struct Broth {
  T log_t;
  T inverse_t;
  T total;                  // of the concentrations
  const T* concentrations;  // in kmol / m3
  const T* free;            // their logarithms in an equilibrium whose element potentials are 0
};

/// A reaction by the species' numbers, in kmol and m.
class Kinetics {
 public:
  /// Throws InputError for an equation that is garbled or does not balance.
  Kinetics(const Blend& blend, const Reaction& reaction)
      : exponent_(reaction.exponent), activation_(reaction.activation_temperature) {
    const std::string name = message("the reaction \"", reaction.equation, "\"");
    require(reaction.factor > 0 && std::isfinite(reaction.factor + exponent_ + activation_), name,
            " has the factor ", reaction.factor, ", the exponent ", exponent_,
            " and the temperature ", activation_, "; give finite numbers, the first above 0");
    const bool collides = parse(blend, reaction.equation, name);
    require_balance(blend, name);
    require(collides || reaction.efficiencies.empty(), name,
            " has efficiencies but no partner; add M to both sides");
    efficiencies_.assign(collides ? blend.species.count() : 0, 1);
    for (const auto& [partner, efficiency] : reaction.efficiencies) {
      require(efficiency >= 0 && std::isfinite(efficiency), name, " gives ", partner,
              " the efficiency ", efficiency, "; give a finite number from 0 up");
      efficiencies_[blend.index_of(partner)] = efficiency;
    }
    constexpr double per_order = 1e-3;  // from cm3 / mol to m3 / kmol
    log_factor_ =
        std::log(reaction.factor) + (sides_[0].count() - (collides ? 0 : 1)) * std::log(per_order);
  }

  /// Adds to the production of each species, in kmol / (m3 s). The reaction is slowed smoothly to
  /// the
  /// frequency `fastest`, which leaves its equilibrium as it is.
  template <ScalarNumber T>
  void add_production(const Broth<T>& at, double fastest, T* production) const {
    T partners(efficiencies_.empty() ? 1.0 : 0.0);
    for (int s = 0; s < efficiencies_.count(); ++s) {
      partners += efficiencies_[s] * math::max(at.concentrations[s], T(0.0));
    }
    T log_constant = log_factor_ + exponent_ * at.log_t - activation_ * at.inverse_t;
    T rate(0.0);
    // Near equilibrium a reaction relaxes at the geometric mean of its two directions' frequencies.
    T frequencies(1.0);
    for (int side = 0; side < (reversible_ ? 2 : 1); ++side) {
      T constant = partners * math::exp(log_constant);
      rate += (side == 0 ? constant : -constant) * mass_action(sides_[side], at.concentrations);
      for (int k = 1; k < sides_[side].count(); ++k) {
        constant *= at.total;
      }
      frequencies *= constant / fastest;
      log_constant += sum_over(sides_[0], at.free) - sum_over(sides_[1], at.free);
    }
    rate /= math::sqrt(1.0 + (reversible_ ? frequencies : frequencies * frequencies));
    for (const int side : {0, 1}) {
      for (const int s : sides_[side]) {
        production[s] += side == 0 ? -rate : rate;
      }
    }
  }

 private:
  static constexpr int most_molecules = 4;  // on a side

  template <ScalarNumber T>
  static T sum_over(const List<int>& side, const T* values) {
    return std::accumulate(side.begin(), side.end(), T(0.0),
                           [&](const T& sum, int s) { return sum + values[s]; });
  }

  // A polynomial may make a concentration negative. The product then is, however many are, so that
  // the reaction gives back what is missing.
  template <ScalarNumber T>
  static T mass_action(const List<int>& side, const T* concentrations) {
    T product(1.0);
    bool lacking = false;
    for (const int s : side) {
      product *= math::abs(concentrations[s]);
      lacking = lacking || concentrations[s] < T(0.0);
    }
    return lacking ? -product : product;
  }

  // Returns whether there is a partner M.
  bool parse(const Blend& blend, std::string_view text, const std::string& name) {
    int side = 0;
    int count = 1;
    int partners[2] = {0, 0};
    bool term_due = true;
    bool legible = true;
    for (std::size_t at = 0; legible && (at = text.find_first_not_of(' ', at)) != text.npos;) {
      const std::string_view word = text.substr(at, text.find(' ', at) - at);
      at += word.size();
      if (!term_due) {
        reversible_ = reversible_ && word != "=>";
        legible = word == "+" || ((word == "=" || word == "<=>" || word == "=>") && side++ == 0);
        term_due = true;
      } else if (word.size() == 1 && word[0] > '0' && word[0] <= '0' + most_molecules) {
        count = word[0] - '0';
      } else {
        if (word == "M") {
          partners[side] += count;
        } else {
          sides_[side].insert(sides_[side].end(), static_cast<std::size_t>(count),
                              blend.index_of(word));
        }
        count = 1;
        term_due = false;
      }
    }
    require(legible && !term_due && side == 1 && partners[0] == partners[1] && partners[0] <= 1,
            name,
            " cannot be read; write it as \"N2 + M = 2 N + M\", with blanks between all parts");
    return partners[0] == 1;
  }

  void require_balance(const Blend& blend, const std::string& name) const {
    std::map<std::string, double> surplus;
    for (const int side : {0, 1}) {
      for (const int s : sides_[side]) {
        for (const auto& [element, count] : blend.species[s].elements) {
          surplus[element] += side == 0 ? -count : count;
        }
      }
    }
    for (const auto& [element, count] : surplus) {
      require(std::abs(count) < 1e-6, name, " makes ", count, " of the element ", element,
              "; balance it");
    }
  }

  List<int> sides_[2];  // a species for each molecule
  List<double> efficiencies_;
  bool reversible_ = true;
  double log_factor_ = 0;
  double exponent_;
  double activation_;
};

}  // namespace XDGFIT_DETAIL
