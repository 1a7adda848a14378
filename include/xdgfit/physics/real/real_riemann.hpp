// The exact solution of the Riemann problem for any equation of state, and between two of them.
#pragma once

#include <array>

#include "xdgfit/physics/real/wave_curves.hpp"
#include "xdgfit/physics/riemann.hpp"

namespace XDGFIT_DETAIL {

/// The conserved state: density, momentum, total energy, and the density of each fraction.
template <int D, Number T, int K>
Vector<T, D + K> conserved_from(const Vector<T, K>& matter, const Vector<T, D>& velocity) {
  Vector<T, D + K> u;
  u[0] = matter[0];
  for (int d = 0; d < D; ++d) {
    u[1 + d] = matter[0] * velocity[d];
  }
  for (int k = 1; k < K; ++k) {
    u[D + k] = matter[0] * (k == 1 ? matter[1] + 0.5 * dot(velocity, velocity) : matter[k]);
  }
  return u;
}

template <int D, Number T, int N>
Vector<T, D> velocity_in(const Vector<T, N>& u) {
  const T volume = T(1.0) / u[0];
  Vector<T, D> velocity;
  for (int d = 0; d < D; ++d) {
    velocity[d] = volume * u[1 + d];
  }
  return velocity;
}

template <int D, Number T, int N>
Vector<T, N - D> matter_in(const Vector<T, N>& u) {
  const T volume = T(1.0) / u[0];
  const Vector<T, D> velocity = velocity_in<D>(u);
  Vector<T, N - D> matter;
  matter[0] = u[0];
  for (int k = 1; k < N - D; ++k) {
    matter[k] = volume * u[D + k];
  }
  matter[1] -= 0.5 * dot(velocity, velocity);
  return matter;
}

/// The composition is frozen. If a vacuum opens, all results are NaN.
template <int D, EquationOfState Eos>
class RealRiemann {
  using Conserved = Vector<double, D + 2 + n_fractions_of<Eos>>;

 public:
  RealRiemann(Eos eos, const Conserved& left, const Conserved& right, const Point<D>& normal)
      : eos_(std::move(eos)), normal_(normal), left_(side(left, 1)), right_(side(right, -1)) {
    solve();
  }

  [[nodiscard]] double star_pressure() const { return pressure_; }
  [[nodiscard]] double star_velocity() const { return velocity_; }

  /// The conserved state at x / t = speed.
  [[nodiscard]] Conserved state(double speed) const {
    const Half& own = speed <= velocity_ ? left_ : right_;
    const double xi = own.sign * speed;
    Parcel<Eos> at = xi <= own.head() ? own.ahead : own.end.behind;
    if (xi > own.head() && xi < own.tail()) {
      at = along_isentrope(eos_, own.ahead, -1,
                           [&](const auto& p) { return own.along - p.drop - p.sound - xi; });
    }
    // The last term carries a failure's NaN.
    return conserved_from(at.matter, own.velocity - (own.sign * at.drop + 0 * velocity_) * normal_);
  }

  /// The flux through a surface that moves at `speed`.
  [[nodiscard]] Conserved flux(double speed) const {
    const Conserved u = state(speed);
    const Primitive<D> w{u[0], velocity_in<D>(u), pressure_at(eos_, matter_in<D>(u))};
    return gas_flux(u, w, normal_, speed);
  }

  [[nodiscard]] std::array<Wave, 3> waves() const {
    return {Wave{left_.head(), left_.tail(), false}, Wave{velocity_, velocity_, true},
            Wave{-right_.tail(), -right_.head(), false}};
  }

 private:
  // The right half is the mirror image of a left one.
  struct Half {
    double sign;
    Point<D> velocity;
    double along;
    Parcel<Eos> ahead;
    WaveEnd<Eos> end;

    [[nodiscard]] double head() const {
      return along -
             std::max(end.mass_flux / ahead.matter[0], end.behind.drop < 0 ? ahead.sound : 0);
    }
    [[nodiscard]] double tail() const {
      return end.behind.drop < 0 ? along - end.behind.drop - end.behind.sound : head();
    }
  };

  [[nodiscard]] Half side(const Conserved& u, double sign) const {
    const Parcel<Eos> ahead = parcel_of(eos_, matter_in<D>(u));
    const Point<D> velocity = velocity_in<D>(u);
    return {sign, velocity, sign * dot(velocity, normal_), ahead, {ahead, ahead.impedance()}};
  }

  // Secant steps on the pressure, kept inside what is known of the root.
  void solve() {
    constexpr int most_steps = 100;
    const double closing = left_.along + right_.along;
    const double tolerance = 1e-12 * (left_.ahead.sound + right_.ahead.sound + std::abs(closing));
    const double zl = left_.ahead.impedance();
    const double zr = right_.ahead.impedance();
    double p =
        (zr * left_.ahead.pressure + zl * right_.ahead.pressure + zl * zr * closing) / (zl + zr);
    double slope = 1 / zl + 1 / zr;
    Point<2> bounds{-HUGE_VAL, HUGE_VAL};
    Point<2> last;
    for (int k = 0; k < most_steps && std::isfinite(p); ++k) {
      left_.end = wave_to(eos_, left_.ahead, p);
      right_.end = wave_to(eos_, right_.ahead, p);
      // A fan may end above the pressure asked for, which is then too low.
      const double reached = std::max(left_.end.behind.pressure, right_.end.behind.pressure);
      if (reached - p > tolerance / slope + 1e-8 * std::abs(reached) && reached > bounds[0] &&
          reached < std::min(left_.ahead.pressure, right_.ahead.pressure)) {
        bounds[0] = reached;
        p = std::lerp(reached, std::min({left_.ahead.pressure, right_.ahead.pressure, bounds[1]}),
                      0.1);
        continue;
      }
      const double gap = left_.end.behind.drop + right_.end.behind.drop - closing;
      if (std::abs(gap) <= tolerance) {
        pressure_ = p;
        velocity_ = left_.along - left_.end.behind.drop + gap * zr / (zl + zr);
        return;
      }
      bounds[gap > 0 ? 1 : 0] = p;
      slope = last[1] != 0 && gap != last[1] ? (gap - last[1]) / (p - last[0]) : slope;
      last = {p, gap};
      p -= gap / slope;
      p = p > bounds[0] && p < bounds[1] ? p : (bounds[0] + bounds[1]) / 2;
    }
  }

  Eos eos_;
  Point<D> normal_;
  Half left_;
  Half right_;
  double pressure_ = std::numeric_limits<double>::quiet_NaN();
  double velocity_ = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace XDGFIT_DETAIL
