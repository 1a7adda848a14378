// Burgers' equation, written against the same concept as a user's equations.
#pragma once

#include <array>

#include "xdgfit/physics/equations.hpp"

namespace xdgfit {

/// The inviscid Burgers equation u_t + (u^2 / 2)_x = 0.
struct Burgers {
  static constexpr int dimension = 1;    ///< Space dimension.
  static constexpr int n_variables = 1;  ///< Size of a state.

  /// The exact solution of a Riemann problem: one shock or one fan.
  template <Number T>
  class Riemann {
   public:
    /// From the two values and a normal of 1 or -1.
    Riemann(const T& left, const T& right, const T& normal)
        : left_(left * normal), right_(right * normal), normal_(normal) {}

    /// The value at x / t = speed.
    [[nodiscard]] Vector<T, 1> state(double speed) const {
      const T xi(speed);
      const T jump = math::select(0.5 * (left_ + right_) >= xi, left_, right_);
      return normal_ * math::select(left_ >= right_, jump, math::min(math::max(xi, left_), right_));
    }

    /// The flux through a surface that moves at `speed`.
    [[nodiscard]] Vector<T, 1> flux(double speed) const {
      const T u = state(speed)[0];
      return (0.5 * u * normal_ - speed) * u;
    }

    /// The one wave.
    [[nodiscard]] std::array<Wave, 1> waves() const {
      const double mean = (left_ + right_) / 2;
      return {left_ >= right_ ? Wave{mean, mean, false} : Wave{left_, right_, false}};
    }

   private:
    T left_;
    T right_;
    T normal_;
  };

  /// The physical flux along a normal.
  template <Number T>
  [[nodiscard]] Vector<T, 1> flux(const Vector<T, 1>& u, const Vector<T, 1>& normal) const {
    return 0.5 * u[0] * u[0] * normal[0];
  }

  /// The one characteristic speed.
  template <Number T>
  [[nodiscard]] WaveSpeeds<T> wave_speeds(const Vector<T, 1>& u, const Vector<T, 1>& normal) const {
    return {dot(u, normal), dot(u, normal)};
  }

  /// The jump between two values.
  template <Number T>
  [[nodiscard]] Shock<T, 1> shock(const Vector<T, 1>& upstream, const Vector<T, 1>& downstream,
                                  const Vector<T, 1>& normal) const {
    return {0.5 * dot(upstream + downstream, normal), downstream};
  }

  /// The exact Riemann solution, with `left` behind the normal.
  template <Number T>
  [[nodiscard]] Riemann<T> riemann(const Vector<T, 1>& left, const Vector<T, 1>& right,
                                   const Vector<T, 1>& normal) const {
    return {left[0], right[0], normal[0]};
  }

  /// Every value is admissible.
  [[nodiscard]] static bool admissible(const Vector<double, 1>& /*u*/) { return true; }
};

}  // namespace xdgfit
