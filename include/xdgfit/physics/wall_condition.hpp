// What a wall does to the heat and the species of a viscous gas.
#pragma once

#include <functional>
#include <utility>

#include "xdgfit/core/access.hpp"
#include "xdgfit/core/errors.hpp"
#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

/// Without a temperature, the wall radiates what it takes.
struct WallData {
  std::function<double(const Point<2>&)> temperature{};
  double emissivity = 0;
  bool catalytic = false;

  [[nodiscard]] bool is_default() const { return !temperature && emissivity == 0 && !catalytic; }

  [[nodiscard]] double temperature_at(const Point<2>& x) const {
    const double value = temperature(x);
    if (!(value > 0 && std::isfinite(value))) {
      refuse("the wall's temperature is ", value, " at ", x, "; give a finite, positive one");
    }
    return value;
  }

  [[nodiscard]] double radiated(double own_temperature) const {
    constexpr double stefan_boltzmann = 5.670374419e-8;
    return emissivity * stefan_boltzmann * std::pow(own_temperature, 4);
  }
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The condition on a body's wall in viscous flow. The gas sticks to it.
class WallCondition {
 public:
  /// Adiabatic.
  WallCondition() = default;

  /// It takes no heat.
  static WallCondition adiabatic() { return {}; }

  /// It is held at a temperature. Throws InputError unless that is positive.
  static WallCondition isothermal(double temperature) {
    detail::require_positive("the wall's temperature", temperature);
    return isothermal([=](const Point<2>& /*x*/) { return temperature; });
  }

  /// The same with a function of the place.
  static WallCondition isothermal(std::function<double(const Point<2>&)> temperature) {
    detail::require(static_cast<bool>(temperature),
                    "the wall's temperature is empty; give a function of the place");
    return WallCondition({std::move(temperature)});
  }

  /// It radiates all the heat that it takes, to cold surroundings. The flow must be in SI units.
  /// Throws InputError unless the emissivity is above 0 and at most 1.
  static WallCondition radiative(double emissivity) {
    detail::require(emissivity > 0 && emissivity <= 1, "the emissivity is ", emissivity,
                    "; give more than 0, and at most 1");
    return WallCondition({{}, emissivity});
  }

  /// The same wall, on which a reacting gas turns back into fresh gas at once. On any other it
  /// does not react. A gas in equilibrium is so at any wall.
  [[nodiscard]] WallCondition catalytic() const {
    return WallCondition({data_.temperature, data_.emissivity, true});
  }

 private:
  friend struct detail::Access;
  explicit WallCondition(detail::WallData data) : data_(std::move(data)) {}

  detail::WallData data_;
};

}  // namespace xdgfit
