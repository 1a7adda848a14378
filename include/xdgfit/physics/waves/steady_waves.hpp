// Oblique shocks and Prandtl-Meyer waves of any gas, and the steady Riemann problem.
//
// A wave of family 1 runs to the left of the flow and turns it to the left as it compresses. One of
// family -1 is its mirror image, and family 0 is the streamline.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "xdgfit/physics/waves/standing_shock.hpp"

namespace XDGFIT_DETAIL {

/// Equations whose steady waves can be worked out.
template <class E>
concept PlaneGas = Pressing<E> && Reflecting<E> && E::dimension == 2;

/// A state, with what steady waves need of it.
template <Equations E>
struct Stream {
  State<E> u{};
  double pressure = 0;
  double angle = 0;
  double mach = 0;
  double mach_angle = 0;
  double give = 0;  // how far a weak wave turns it, per relative change of pressure

  [[nodiscard]] double direction(int family) const { return angle + family * mach_angle; }
};

/// A wave, by what it leaves behind.
template <Equations E>
struct SteadyWave {
  Stream<E> behind;
  double direction;  // of a shock, or of a fan's head
};

template <PlaneGas E>
class SteadyWaves {
  using Gas = Stream<E>;
  // Slower gas counts as this fast, so that it still has Mach lines.
  static constexpr double least_mach = 1.01;
  // The logarithm of the pressure ratio of a fan that ends in a vacuum, for all purposes.
  static constexpr double deepest = -12;

 public:
  /// Angles count from the unit vector `along`.
  SteadyWaves(const E& equations, const Point<2>& along) : equations_(equations), along_(along) {}

  [[nodiscard]] Gas read(const State<E>& u) const {
    const Point<2> velocity = velocity_of(u);
    const double p = pressure_of(equations_, u);
    const double mach = norm(velocity) / sound(u);
    const double fast = std::max(mach, least_mach);
    return {u,
            p,
            angle_between(along_, velocity),
            mach,
            std::asin(1 / fast),
            p * std::sqrt(fast * fast - 1) / (u[0] * dot(velocity, velocity))};
  }

  /// The same gas at another pressure and angle, with its entropy and total enthalpy.
  [[nodiscard]] Gas at(const Gas& gas, double pressure, double angle) const {
    return turned(isentrope(gas, pressure, 0), angle);
  }

  /// The same at another speed. It stops short of a vacuum.
  [[nodiscard]] Gas at_speed(const Gas& gas, double speed) const {
    constexpr double longest_step = 0.15;  // in the logarithm of the density, or the Mach number
    constexpr int most_steps = 100;
    const auto slope = [&](const State<E>& u) {
      return (-std::hypot(u[1], u[2]) / pressure_of(equations_, u)) * rate(u);
    };
    State<E> u = gas.u;
    double own = norm(velocity_of(u));
    for (int k = 0; k < most_steps && own != speed; ++k) {
      const double reach = longest_step * sound(u) * std::min(1.0, sound(u) / own);
      const double next = std::clamp(speed, own - reach, own + reach);
      const State<E> later = runge_kutta_step(slope, u, next - own);
      own = next;
      if (!usable(equations_, later)) {
        break;
      }
      u = later;
    }
    return read(u);
  }

  /// Behind the Prandtl-Meyer wave that leads to a pressure.
  [[nodiscard]] Gas smooth_wave(const Gas& ahead, int family, double pressure) const {
    return isentrope(ahead, pressure, family);
  }

  /// The shock at the angle `beta` to the flow.
  [[nodiscard]] SteadyWave<E> shock(const Gas& ahead, int family, double beta) const {
    const double direction = ahead.angle + family * beta;
    const Point<2> line = std::cos(direction) * along_ - std::sin(direction) * right_of(along_);
    return {read(standing_shock(equations_, ahead.u, (1.0 * family) * right_of(line))), direction};
  }

  /// The shock or fan that leads to a pressure, at most that of a normal shock.
  [[nodiscard]] SteadyWave<E> wave(const Gas& ahead, int family, double pressure) const {
    if (pressure <= (1 + 1e-9) * ahead.pressure) {
      return {smooth_wave(ahead, family, pressure), ahead.direction(family)};
    }
    const auto excess = [&](double beta) {
      return shock(ahead, family, beta).behind.pressure - pressure;
    };
    return shock(ahead, family, root_or_end(excess, ahead.mach_angle, std::numbers::pi / 2));
  }

  /// The weak shock that a Mach line from `behind` catches up with.
  [[nodiscard]] SteadyWave<E> shock_before(const Gas& ahead, int family, const Gas& behind) const {
    const auto mismatch = [&](double beta) {
      const Gas own = shock(ahead, family, beta).behind;
      return family * (own.angle - behind.angle) +
             behind.give * std::log(own.pressure / behind.pressure);
    };
    return shock(ahead, family, root_or_end(mismatch, ahead.mach_angle, steepest(ahead)));
  }

  /// The pressure at which a wave turns the gas along a wall; nothing if none can.
  [[nodiscard]] std::optional<double> wall_pressure(const Gas& ahead, int family,
                                                    double angle) const {
    return pressure_where(
        [&](double p) { return family * (wave(ahead, family, p).behind.angle - angle); },
        ahead.pressure, detaching_pressure(ahead));
  }

  /// The pressure at which weak waves make two streams parallel; nothing if there is none.
  [[nodiscard]] std::optional<double> common_pressure(const Gas& lower, const Gas& upper) const {
    return pressure_where([&](double p) { return parting(lower, upper, p); },
                          std::min(lower.pressure, upper.pressure),
                          std::min(detaching_pressure(lower), detaching_pressure(upper)));
  }

  /// Two shocks of a family merge, but one shock cannot turn the gas as far as both. The merged one
  /// then stands off by a little, as at a wedge that is just too blunt. Returns the pressure at
  /// which it leaves the gas faster than sound, and by which angle it falls short at best.
  [[nodiscard]] std::pair<double, double> overturned(const Gas& lower, const Gas& upper,
                                                     int family) const {
    constexpr double followed = 1.2;  // the Mach number behind it
    const Gas& ahead = family > 0 ? upper : lower;
    const auto slowness = [&](double beta) { return followed - shock(ahead, 1, beta).behind.mach; };
    return {
        shock(ahead, 1, root_or_end(slowness, ahead.mach_angle, steepest(ahead))).behind.pressure,
        -parting(lower, upper, detaching_pressure(ahead))};
  }

  /// The common pressure if the stream of the lower one passes a strong shock, as at a triple
  /// point.
  [[nodiscard]] std::optional<double> stem_pressure(const Gas& lower, const Gas& upper) const {
    const auto& [ahead, shocked] = std::minmax(
        lower, upper, [](const Gas& a, const Gas& b) { return a.pressure < b.pressure; });
    // At the incident shock's own pressure the streams are parallel with no reflection.
    const double low = std::max(detaching_pressure(ahead), 1.001 * shocked.pressure);
    const double high = std::min(shock(ahead, 1, std::numbers::pi / 2).behind.pressure,
                                 detaching_pressure(shocked));
    const auto mismatch = [&](double p) { return parting(lower, upper, p); };
    return low < high && mismatch(low) * mismatch(high) <= 0
               ? std::optional(find_root(mismatch, low, high))
               : std::nullopt;
  }

  /// A root of a rising function, or the end of the interval that is nearest to one.
  template <std::invocable<double> F>
  static double root_or_end(const F& f, double low, double high) {
    const double at_low = f(low);
    const double at_high = at_low < 0 ? f(high) : 0;
    if (!(at_low < 0 && at_high > 0)) {
      return at_low < 0 ? high : low;
    }
    return find_root(f, low, at_low, high, at_high);
  }

 private:
  static Point<2> velocity_of(const State<E>& u) { return {u[1] / u[0], u[2] / u[0]}; }

  [[nodiscard]] double sound(const State<E>& u) const {
    const auto speeds = equations_.wave_speeds(u, along_);
    return (speeds.fastest - speeds.slowest) / 2;
  }

  [[nodiscard]] Gas turned(Gas gas, double angle) const {
    const Point<2> momentum{gas.u[1], gas.u[2]};
    const double turn = angle - gas.angle;
    const Point<2> later = std::cos(turn) * momentum - std::sin(turn) * right_of(momentum);
    gas.u[1] = later[0];
    gas.u[2] = later[1];
    gas.angle = angle;
    return gas;
  }

  // The change of the state with the logarithm of the pressure. What the flow carries, enthalpy in
  // place of energy, grows with the density, and the speed follows Bernoulli's equation.
  [[nodiscard]] State<E> rate(const State<E>& u) const {
    const Point<2> velocity = velocity_of(u);
    const Point<2> per_speed = (1 / dot(velocity, velocity)) * velocity;
    const Point<2> way = unit(velocity);
    const State<E> carried =
        (1 / norm(velocity)) * (equations_.flux(u, way) - equations_.wall_flux(u, way));
    const double p = pressure_of(equations_, u);
    State<E> result = (p / (u[0] * std::pow(sound(u), 2))) * carried - (carried - u);
    result[1] -= p * per_speed[0];
    result[2] -= p * per_speed[1];
    return result;
  }

  template <std::invocable<const State<E>&> Slope>
  static State<E> runge_kutta_step(const Slope& slope, const State<E>& u, double h) {
    const State<E> a = slope(u);
    const State<E> b = slope(u + (h / 2) * a);
    const State<E> c = slope(u + (h / 2) * b);
    return u + (h / 6) * (a + 2.0 * (b + c) + slope(u + h * c));
  }

  // It stops short where the gas would come to rest, or where a wave would make it subsonic.
  [[nodiscard]] Gas isentrope(Gas gas, double pressure, int family) const {
    constexpr double longest_step = 0.1;  // of the classical Runge-Kutta method, for seven digits
    const double all = std::clamp(std::log(pressure / gas.pressure), deepest, -deepest);
    const int n = std::abs(all) > 1e-13 ? 1 + static_cast<int>(std::abs(all) / longest_step) : 0;
    for (int k = 0; k < n; ++k) {
      const double h = all / n;
      const State<E> u = runge_kutta_step([&](const State<E>& at) { return rate(at); }, gas.u, h);
      const Gas next = usable(equations_, u) ? read(u) : Gas{};
      if (!(next.mach > (family != 0 && h > 0 ? 1 : 0.1 * gas.mach)) ||
          std::abs(next.angle - gas.angle) > 1) {
        break;
      }
      const double give =
          family == 0
              ? 0
              : (gas.give + 4 * read(0.5 * (gas.u + u) + (h / 8) * (rate(gas.u) - rate(u))).give +
                 next.give) /
                    6;
      gas = turned(next, gas.angle + family * h * give);
    }
    return gas;
  }

  // The angle of the shock that turns the gas most.
  [[nodiscard]] double steepest(const Gas& ahead) const {
    return find_minimum([&](double beta) { return -shock(ahead, 1, beta).behind.angle; },
                        ahead.mach_angle, std::numbers::pi / 2, 16);
  }

  [[nodiscard]] double detaching_pressure(const Gas& ahead) const {
    return shock(ahead, 1, steepest(ahead)).behind.pressure;
  }

  [[nodiscard]] double parting(const Gas& lower, const Gas& upper, double pressure) const {
    return wave(upper, 1, pressure).behind.angle - wave(lower, -1, pressure).behind.angle;
  }

  // The root of a function that rises with the pressure, below `highest`.
  template <std::invocable<double> F>
  static std::optional<double> pressure_where(const F& f, double start, double highest) {
    constexpr double parallel = 1e-13;  // in radians
    double low = start;
    const double at_start = f(start);
    if (std::abs(at_start) < parallel) {
      return start;
    }
    for (double depth = -1; at_start > 0 && f(low) > 0; depth -= 1) {
      if (depth < deepest) {
        return std::nullopt;
      }
      highest = std::exchange(low, start * std::exp(depth));
    }
    return highest > low && f(highest) >= 0 ? std::optional(find_root(f, low, highest))
                                            : std::nullopt;
  }

  const E& equations_;
  Point<2> along_;
};

}  // namespace XDGFIT_DETAIL
