// The rates of elementary reactions at one temperature.
#pragma once

#include <map>
#include <numbers>

#include "xdgfit/gases/chemistry/blend.hpp"
#include "xdgfit/gases/chemistry/equation.hpp"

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

/// A rate constant in kmol and m.
struct Arrhenius {
  double log_factor = 0;
  double exponent = 0;
  double activation = 0;

  Arrhenius() = default;

  Arrhenius(const Reaction::Rate& rate, double order)
      : exponent(rate.exponent), activation(rate.activation_temperature) {
    constexpr double per_order = 1e-3;  // from cm3 / mol to m3 / kmol
    log_factor = std::log(rate.factor) + (order - 1) * std::log(per_order);
  }

  template <ScalarNumber T>
  [[nodiscard]] T logarithm(const Broth<T>& at) const {
    return log_factor + exponent * at.log_t - activation * at.inverse_t;
  }
};

/// Troe's factor on Lindemann's fall-off, at a reduced pressure (Gilbert, Luther and Troe, 1983).
template <ScalarNumber T>
T broadening(const List<double>& troe, const T& inverse_t, const T& reduced) {
  constexpr double tiny = 1e-100;  // keeps the logarithms and their slopes finite
  // Tables switch a term off with a temperature of 0.
  const auto decay = [&](double own) {
    return own == 0 ? T(0.0) : math::exp((-1 / own) / inverse_t);
  };
  T centre = (1 - troe[0]) * decay(troe[1]) + troe[0] * decay(troe[2]);
  if (troe.count() > 3 && troe[3] != 0) {
    centre += math::exp(-troe[3] * inverse_t);
  }
  const T depth = std::numbers::log10e * math::log(math::max(centre, T(tiny)));
  const T off = std::numbers::log10e * math::log(math::max(reduced, T(tiny))) - 0.4 - 0.67 * depth;
  const T width = 0.75 - 1.27 * depth - 0.14 * off;
  return math::exp(std::numbers::ln10 * depth * (width * width) / (width * width + off * off));
}

/// A reaction by the species' numbers, in kmol and m.
class Kinetics {
 public:
  /// Throws InputError for an equation that is garbled or does not balance.
  Kinetics(const Blend& blend, const Reaction& reaction) : troe_(reaction.troe) {
    const std::string name = message("the reaction \"", reaction.equation, "\"");
    const std::vector<std::string> names = blend.names();
    const Equation equation = parse_equation(reaction.equation, {names.begin(), names.end()}, name);
    if (!equation.unknown.empty()) {
      blend.refuse_unknown(equation.unknown);
    }
    require_sound(reaction, equation, name);
    reversible_ = equation.reversible;
    for (const int side : {0, 1}) {
      for (const auto& [species, count] : equation.sides[side].terms) {
        sides_[side].insert(sides_[side].end(), static_cast<std::size_t>(count),
                            blend.index_of(species));
      }
    }
    require_balance(blend, name);
    const EquationSide& first = equation.sides[0];
    const bool lone = !first.partner.empty() && first.partner != "M";
    efficiencies_.assign(first.partner.empty() ? 0 : blend.species.count(), lone ? 0 : 1);
    for (const auto& [partner, share] :
         lone ? Amounts{{first.partner, 1}} : reaction.efficiencies) {
      efficiencies_[blend.index_of(partner)] = share;
    }
    forward_ = {{reaction.factor, reaction.exponent, reaction.activation_temperature},
                first.order()};
    if (reaction.backward) {
      backward_.emplace(*reaction.backward, equation.sides[1].order());
    }
    if (reaction.low_pressure) {
      low_pressure_.emplace(*reaction.low_pressure, first.count() + 1);
    }
  }

  /// Adds to the production of each species, in kmol / (m3 s). The reaction is slowed smoothly to
  /// the frequency `fastest`, which leaves its equilibrium as it is.
  template <ScalarNumber T>
  void add_production(const Broth<T>& at, double fastest, T* production) const {
    T log_constant = forward_.logarithm(at);
    const T partners = partners_of(at, log_constant);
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
      log_constant =
          backward_ ? backward_->logarithm(at)
                    : log_constant + (sum_over(sides_[0], at.free) - sum_over(sides_[1], at.free));
    }
    rate /= math::sqrt(1.0 + (reversible_ ? frequencies : frequencies * frequencies));
    for (const int side : {0, 1}) {
      for (const int s : sides_[side]) {
        production[s] += side == 0 ? -rate : rate;
      }
    }
  }

 private:
  // What the partners multiply both directions' rates by.
  template <ScalarNumber T>
  [[nodiscard]] T partners_of(const Broth<T>& at, const T& log_constant) const {
    T partners(efficiencies_.empty() ? 1.0 : 0.0);
    for (int s = 0; s < efficiencies_.count(); ++s) {
      partners += efficiencies_[s] * math::max(at.concentrations[s], T(0.0));
    }
    if (!low_pressure_) {
      return partners;
    }
    const T reduced = partners * math::exp(low_pressure_->logarithm(at) - log_constant);
    const T share = reduced / (1.0 + reduced);
    return troe_.empty() ? share : share * broadening(troe_, at.inverse_t, reduced);
  }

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
  Arrhenius forward_;
  std::optional<Arrhenius> backward_;
  std::optional<Arrhenius> low_pressure_;
  List<double> troe_;
};

}  // namespace XDGFIT_DETAIL
