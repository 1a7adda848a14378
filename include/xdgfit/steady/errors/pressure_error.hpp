// The error of a 3D flow, which is that of its pressure. At incidence the entropy at the wall is
// many-valued, so that the density there converges slowly, and no load feels that.
#pragma once

#include "xdgfit/discrete/snapshot.hpp"

namespace XDGFIT_DETAIL {

template <Pressing E>
class PressureError {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// In an element. Errors are relative to its mean pressure, and to no less than `least_scale` of
  /// the stream's flux of momentum.
  PressureError(const Model<E>& model, const Iterate<dim>& at, int e, double least_scale)
      : gas_(model.equations), at_(at), e_(e) {
    const State<E> stream = model.upstream(at.space->element(e).frame.centre, model.time);
    scale_ = std::max(pressure_of(gas_, mean_of<n>(at, e)),
                      least_scale * stream[0] * std::pow(norm(drift(gas_, stream)), 2));
  }

  /// The size of the sound waves in a jump.
  [[nodiscard]] double of_jump(const State<E>& left, const State<E>& right,
                               const Point<dim>& normal) const {
    const auto speeds = gas_.wave_speeds(left, normal);
    const double impedance = left[0] * (speeds.fastest - speeds.slowest) / 2;
    return std::max(std::abs(pressure_of(gas_, left) - pressure_of(gas_, right)),
                    impedance * std::abs(dot(drift(gas_, left) - drift(gas_, right), normal))) /
           scale_;
  }

  /// The mean square of what a small step of the element's unknowns changes. Half its gradient by
  /// that step is added to `gradient`.
  double of_step(const double* step, double* gradient) const {
    const auto table = at_.space->table(e_);
    const double* const u = &at_.u[Offset{e_} * table.n_modes * n];
    double square = 0;
    for (int q = 0; q < table.n_points; ++q) {
      const double* const modes = table.value(0) + q;
      const State<E> slopes = slopes_at(combine<n>(table.n_modes, u, modes, table.stride));
      const double change = dot(slopes, combine<n>(table.n_modes, step, modes, table.stride));
      square += table.weight()[q] * change * change;
      for (int i = 0; i < table.n_modes * n; ++i) {
        gradient[i] += table.weight()[q] * change * slopes[i % n] * table.value(i / n)[q];
      }
    }
    return square;
  }

 private:
  [[nodiscard]] State<E> slopes_at(const State<E>& u) const {
    constexpr double nudge = 1e-7;
    const State<E> sizes = scale_of(gas_, u);
    const double pressure = pressure_of(gas_, u);
    State<E> slopes;
    for (int v = 0; v < n; ++v) {
      State<E> moved = u;
      moved[v] += nudge * sizes[v];
      slopes[v] = (pressure_of(gas_, moved) - pressure) / (nudge * sizes[v] * scale_);
    }
    return slopes;
  }

  const E& gas_;
  const Iterate<dim>& at_;
  int e_;
  double scale_;
};

}  // namespace XDGFIT_DETAIL
