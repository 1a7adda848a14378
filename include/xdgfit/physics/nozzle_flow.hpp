// The exact steady flow through a converging-diverging nozzle.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "xdgfit/physics/shock_relations.hpp"

namespace xdgfit {

/// A nozzle with one throat, fed from the left by a reservoir.
struct Nozzle {
  std::function<double(double)> area{};  ///< Cross-section at x.
  double throat = 0;                     ///< Position of the least area.
  double exit = 1;                       ///< Position of the exit.
  double total_pressure = 1;             ///< In the reservoir.
  double total_density = 1;              ///< In the reservoir.
  double back_pressure = 1;              ///< Static pressure at the exit.
};

/// The flow through a Nozzle from the area-Mach and normal-shock relations, for verification.
class NozzleFlow {
 public:
  /// Throws InputError unless 0 < back pressure < total pressure and the throat is before the exit.
  NozzleFlow(const Euler<1>& gas, Nozzle nozzle) : gas_(gas), nozzle_(std::move(nozzle)) {
    validate();
    const double throat = nozzle_.area(nozzle_.throat);
    const double exit = nozzle_.area(nozzle_.exit);
    const double ratio = nozzle_.back_pressure / nozzle_.total_pressure;
    const auto excess = [&](double x) {
      const double loss = loss_at(x);
      return loss * static_pressure(mach_at(exit * loss / throat, false)) - ratio;
    };
    sonic_area_ = throat;
    if (excess(nozzle_.throat) <= 0) {
      const double g = gas_.gamma;
      const double mach = std::sqrt(2 / (g - 1) * (std::pow(ratio, (1 - g) / g) - 1));
      sonic_area_ = exit / area_ratio(mach);
      choked_ = false;
    } else if (excess(nozzle_.exit) < 0) {
      shock_ = detail::find_root(excess, nozzle_.throat, nozzle_.exit);
      loss_ = loss_at(*shock_);
    }
  }

  /// The shock's position, if one stands inside the nozzle.
  [[nodiscard]] std::optional<double> shock_position() const { return shock_; }

  /// The conserved state at x.
  State<Euler<1>> operator()(double x) const {
    const bool shocked = shock_ && x > *shock_;
    const double loss = shocked ? loss_ : 1;
    const double mach =
        mach_at(nozzle_.area(x) * loss / sonic_area_, choked_ && x > nozzle_.throat && !shocked);
    const double ratio = static_pressure(mach);
    const double pressure = loss * nozzle_.total_pressure * ratio;
    const double density = loss * nozzle_.total_density * std::pow(ratio, 1 / gas_.gamma);
    return gas_.state(density, mach * std::sqrt(gas_.gamma * pressure / density), pressure);
  }

 private:
  void validate() const {
    gas_.validate();
    detail::require(static_cast<bool>(nozzle_.area), "the nozzle has no area; give a function");
    detail::require(nozzle_.throat < nozzle_.exit, "the throat is at ", nozzle_.throat,
                    "; it must lie before the exit at ", nozzle_.exit);
    detail::require_positive("the total density", nozzle_.total_density);
    detail::require_positive("the back pressure", nozzle_.back_pressure);
    detail::require(nozzle_.back_pressure < nozzle_.total_pressure, "the back pressure is ",
                    nozzle_.back_pressure, "; it must be below the total pressure ",
                    nozzle_.total_pressure);
  }

  [[nodiscard]] double static_pressure(double mach) const {
    const double g = gas_.gamma;
    return std::pow(1 + (g - 1) / 2 * mach * mach, g / (1 - g));
  }

  [[nodiscard]] double area_ratio(double mach) const {
    const double g = gas_.gamma;
    return std::pow((2 + (g - 1) * mach * mach) / (g + 1), (g + 1) / (2 * (g - 1))) / mach;
  }

  [[nodiscard]] double mach_at(double ratio, bool supersonic) const {
    if (ratio <= 1) {
      return 1;
    }
    double bound = 1;
    while (area_ratio(bound) < ratio) {
      bound *= supersonic ? 2 : 0.5;
    }
    return detail::find_root([&](double mach) { return area_ratio(mach) - ratio; }, 1, bound);
  }

  // The ratio of total pressures across a shock at x.
  [[nodiscard]] double loss_at(double x) const {
    const double mach = mach_at(nozzle_.area(x) / nozzle_.area(nozzle_.throat), true);
    return mach > 1 ? pitot_pressure(gas_, mach) * static_pressure(mach) : 1;
  }

  Euler<1> gas_;
  Nozzle nozzle_;
  double sonic_area_ = 0;
  bool choked_ = true;
  double loss_ = 1;
  std::optional<double> shock_;
};

}  // namespace xdgfit
