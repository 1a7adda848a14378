// Artificial viscosity. Capturing switches it by the modal-decay sensor of Persson and Peraire. A
// steady fit sets it cell by cell and holds it, since Newton's method chases a sensor for ever.
//
// Inside an element the viscosity has the profile 1 - xi^2, which vanishes on the faces. It then
// needs no face terms and conserves, and the Legendre modes are its eigenfunctions, so an explicit
// run applies it exactly and keeps its step size.
#pragma once

#include <cmath>
#include <numbers>

#include "xdgfit/assembly/model.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Viscosity {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// The sensor looks at the modes of `degree`, if that is below the space's. With `none` the
  /// domain's damping takes its place.
  Viscosity(const Model<E>& model, const Space<dim>& space, double strength,
            int degree = max_degree)
      : model_(model),
        space_(space),
        strength_(strength),
        degree_(std::min(degree, space.degree())),
        onset_(3e-3 / std::pow(std::max(degree_, 1), 4)) {}

  /// Viscosity over the element's squared half-width; exactly 0 where the modes decay well.
  /// `u` is the element's own.
  [[nodiscard]] double rate(int e, const double* u) const {
    if (degree_ == none) {
      return held_rate(e);
    }
    const int degree = degree_;
    // A first variable that passes through zero needs a floor. A shock in thin gas needs none.
    const double floor = Pressing<E> && !model_.steady ? 0 : 0.02 * model_.scale[0];
    double all = floor * floor;
    double highest = 0;
    for (int m = 0; m < count_modes<dim>(degree); ++m) {
      all += u[m * n] * u[m * n];
      highest += m >= count_modes<dim>(degree - 1) ? u[m * n] * u[m * n] : 0;
    }
    const double size = highest > onset_ * all ? dim * space_.element(e).frame.size() : 0;
    if (degree == 0 || !(size > 0)) {
      return 0;
    }
    const double level = std::min(std::log10(highest / (onset_ * all)) / 1.5, 1.0);
    const double viscosity =
        strength_ * signal_speed(model_.equations, load_vector<n>(u)) * size / degree;
    return viscosity * (1 - std::cos(std::numbers::pi * level)) * 2 / (size * size);
  }

  /// Calls visit(index in the element, eigenvalue) for each coefficient but the means. A thin cell
  /// in a boundary layer is damped mostly along the wall, and so keeps its profile.
  template <std::invocable<int, double> Visit>
  void for_each_coefficient(int e, const Visit& visit) const {
    constexpr double least_across = 0.05;  // with none, the gas behind a shoulder runs empty
    const double across =
        model_.viscous ? std::max(std::pow(aspect_of(space_.mesh(), e), -2), least_across) : 1;
    for (int k = 1; k <= space_.degree(); ++k) {
      for (int i = count_modes<dim>(k - 1) * n; i < count_modes<dim>(k) * n; ++i) {
        const int along = mode_degrees<dim>[static_cast<std::size_t>(i / n)][0];
        visit(i, across * k * (k + 1) + (1 - across) * along * (along + 1));
      }
    }
  }

  void add_residual(int e, const double* u, double* r) const {
    if (const double nu = rate(e, u); nu > 0) {
      for_each_coefficient(e, [&](int i, double eigenvalue) { r[i] += nu * eigenvalue * u[i]; });
    }
  }

  void add_jacobian(int e, const double* u, Matrix block) const {
    const double nu = rate(e, u);
    if (nu == 0) {
      return;
    }
    for_each_coefficient(e, [&](int i, double eigenvalue) { block(i, i) += nu * eigenvalue; });
    double shifted[max_modes<dim> * n];
    std::copy_n(u, space_.n_modes() * n, shifted);
    for (int j = 0; j < space_.n_modes() * n && degree_ != none; ++j) {
      const double step = 1e-7 * model_.scale[j % n];
      shifted[j] = u[j] + step;
      const double above = rate(e, shifted);
      shifted[j] = u[j] - step;
      const double slope = (above - rate(e, shifted)) / (2 * step);
      shifted[j] = u[j];
      for_each_coefficient(
          e, [&](int i, double eigenvalue) { block(i, j) += slope * eigenvalue * u[i]; });
    }
  }

  /// Applies the viscosity for a time. Returns whether it acted.
  bool diffuse(int e, double time, double* u) const {
    const double nu = rate(e, u);
    if (nu > 0) {
      for_each_coefficient(
          e, [&](int i, double eigenvalue) { u[i] *= std::exp(-nu * eigenvalue * time); });
    }
    return nu > 0;
  }

 private:
  // The lowest grade then barely changes a smooth flow.
  static constexpr double grade_ratio = 5;
  static constexpr int full_grade = 4;  // has the sensor's full strength

  [[nodiscard]] double held_rate(int e) const {
    const Mesh<dim>& mesh = space_.mesh();
    const int grade =
        mesh.domain->damping.empty() ? 0 : mesh.domain->damping.of(mesh.cells(), key_of(mesh, e));
    if (grade == 0 || space_.degree() == 0) {
      return 0;
    }
    const double size = dim * space_.element(e).frame.size();
    return strength_ * std::pow(grade_ratio, grade - full_grade) * 4 * model_.speed /
           (size * space_.degree());
  }

  const Model<E>& model_;
  const Space<dim>& space_;
  double strength_;
  int degree_;
  double onset_;  // the share of the highest modes in the first variable's square
};

}  // namespace XDGFIT_DETAIL
