// One Newton step at a higher degree. What it changes is the error of the flow and of each output,
// and an output's adjoint says where that is made.
#pragma once

#include "xdgfit/outputs/choking.hpp"
#include "xdgfit/run/data_defects.hpp"
#include "xdgfit/steady/errors/estimate.hpp"
#include "xdgfit/steady/site.hpp"

namespace XDGFIT_DETAIL {

/// The constants of an error bar. The sweep of exact flows in the tests checks them.
struct BarRules {
  /// The error over the change that the higher degree makes. Near a tip that degree gains little.
  static constexpr double saturation = 3;
  /// The elements' parts may cancel in that change by chance. So this many times the root of the
  /// sum of their squares is added.
  static constexpr double scatter = 3;
  /// Of the output's scale.
  static constexpr double round_off = 1e-12;
  /// An output in which the terms cancel is measured against this share of their sizes.
  static constexpr double least_scale = 1e-3;
  /// Of the linear solves. The errors of step and adjoint only count by their product.
  static constexpr double solve_tolerance = 1e-3;
  /// Of an adjoint that only steers refinement. Also of those of viscous flow, which are dense and
  /// would take half of its time.
  static constexpr double rough_tolerance = 1e-2;
  /// Of all adjoints in 3D, where they would too. The bars change by under a tenth.
  static constexpr double tolerance_3d = 0.1;
  /// In crossing times. It changes no flow that has one steady state, and spares the others a
  /// singular matrix.
  static constexpr double time_step = 1e5;
  /// Of the damping in the matrix of a 3D step. No collar resolves the entropy layer there, whose
  /// linearisation is then nearly singular.
  /// A grade more would hide two thirds of the error.
  static constexpr int calming_grade = 2;
};

/// In a duct one element may make most of an error, and the next degree be no better there by
/// chance. Two more cost little in 1D.
template <int D>
int richer_degree(int degree) {
  return std::min(degree + (D == 1 ? 2 : 1), max_space_degree);
}

/// An output with its error.
struct ErrorBar {
  std::string name;
  OutputValue reading;
  Estimate cells{HUGE_VAL};  // the part that refinement can remove
  double box = 0;            // the part that a larger box would
  std::string missing{};     // why the flow has no such output, if it has none

  [[nodiscard]] Measurement measurement() const { return {name, reading.value, cells.value + box}; }
};

/// An infinite error, until a richer step gives a better one.
template <Equations E>
ErrorBar unbounded(const Setup<E>& setup, const Iterate<E::dimension>& flow,
                   const Output<E>& output) {
  Gauge<E> gauge(setup.model, setup.kernels, flow);
  ErrorBar bar{Access::data(output).name, Access::data(output).read(gauge)};
  auto& [value, scale] = bar.reading;
  require(std::isfinite(value), "the output ", bar.name, " is ", value,
          "; give a function that is finite in all the flow");
  scale = scale > 0 ? scale : std::max(std::abs(value), BarRules::least_scale * gauge.magnitude());
  return bar;
}

inline Point<1> nearest_on(const Fronts<1>& fronts, const Point<1>& x) {
  return std::ranges::min(fronts, {},
                          [&](const FrontPoint& front) { return std::abs(front.position - x[0]); })
      .position;
}

inline Point<2> nearest_on(const Network& fronts, const Point<2>& x) {
  const Curve curve = fronts.front_curve();
  const CurvePoint foot = closest_point(curve, x);
  return curve[foot.segment].at(foot.t);
}

template <std::same_as<Sheet> Front>
Point<3> nearest_on(const Front& front, const Point<3>& x) {
  return front.nearest(x);
}

template <Equations E>
class RicherStep {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// The residual is that without viscosity, so the step also undoes what viscosity has done. Fails
  /// if the step cannot be had.
  RicherStep(const Setup<E>& setup, const Iterate<dim>& flow, const Progress& progress,
             double tolerance)
      : setup_(setup),
        own_(flow.space),
        system_(model_, setup.kernels, rules_of(setup, progress)),
        back_end_(make_back_end<E>(setup.options.linear_solver, model_.ranks)) {
    fail_on(check_data(model_, flow.mesh().cells()));
    SystemRules<E> inviscid = rules_of(setup, progress);
    inviscid.viscosity = 0;
    at_ = System<E>(model_, setup.kernels, inviscid)
              .evaluate(carried(model_, flow, calmed(flow.mesh().domain),
                                richer_degree<dim>(flow.degree())));
    const auto& matrix = system_.linearise(at_, model_.speed / model_.length / BarRules::time_step);
    if (!back_end_->factor(matrix)) {
      fail(Status::not_converged, "the linear system of the higher degree is singular");
    }
    step_ = solved(at_.r, tolerance, Form::plain);
    defect_ = matrix.defect(at_.r, step_, Form::plain);
  }

  [[nodiscard]] StepError of_flow(const Estimator<E>& estimator, double least) const {
    return estimator.from_step(own_->mesh(), at_, step_, least);
  }

  /// The shares of the flow's error, by where it is made.
  [[nodiscard]] List<double> sources_of(const StepError& error) {
    const List<double> adjoint = adjoint_of(error.gradient, true);
    List<double> parts = weighted_residuals(adjoint, system_.shapes_of(at_.mesh()), true);
    std::ranges::transform(parts, parts.begin(), [](double part) { return std::abs(part); });
    return shares_of(adjoint, std::move(parts));
  }

  /// Gives the output's reading its error; a `rough` one if the flow is to be refined anyway.
  void bound(const Output<E>& output, ErrorBar& bar, bool rough = false) {
    const FrontShapes<dim> shapes = system_.shapes_of(at_.mesh());
    Gauge<E> gauge(model_, setup_.kernels, at_, &shapes);
    const double carried_over = Access::data(output).read(gauge).value;
    const List<double> gradient = gauge.gradient();
    const List<double> adjoint = adjoint_of(gradient, rough || model_.viscous);
    const Part& part = at_.mesh().part;
    const int width = at_.space->n_modes() * n;
    double change = carried_over - bar.reading.value - part.product(width, gradient, step_);
    change -= part.product(width, adjoint, defect_);
    // Heating feels the ripple of a front. Evened out, 3% of the inviscid bars would be short.
    List<double> parts = weighted_residuals(adjoint, shapes, static_cast<bool>(model_.viscous));
    const double scatter = std::sqrt(inner_product(parts.count(), parts.data(), parts.data()));
    // But finer cells at the front do not remove a ripple, so it never chooses them.
    parts = model_.viscous ? parts : evened_along_fronts(*at_.space, std::move(parts));
    // No degree sees what its quadrature misses of the problem's data.
    List<double> unseen = weighted_defects(adjoint, data_defects(model_, at_));
    add_scaled(unseen.count(), bar.reading.scale,
               part.of_all(choking_doubts(model_.equations, at_, step_)).data(), unseen.data());
    std::ranges::transform(parts, unseen, parts.begin(),
                           [](double own, double more) { return std::abs(own) + more; });
    const double error = BarRules::saturation * std::abs(change) + BarRules::scatter * scatter +
                         std::accumulate(unseen.begin(), unseen.end(), 0.0) +
                         BarRules::round_off * bar.reading.scale;
    const auto& point = Access::data(output).point;
    const bool known = std::isfinite(error) && !(point && may_pass(*point, shapes));
    bar.cells = {known ? error : HUGE_VAL, shares_of(adjoint, std::move(parts))};
    const List<double> box = weighted_defects(adjoint, box_error(model_, at_).defects);
    bar.box = std::accumulate(box.begin(), box.end(), 0.0);
  }

 private:
  // The damping of the step's matrix.
  static DomainPtr<dim> calmed(const DomainPtr<dim>& own) {
    if constexpr (dim == 3) {
      Domain<dim> domain = *faded(own);
      domain.damping.everywhere = BarRules::calming_grade;
      return std::make_shared<const Domain<dim>>(std::move(domain));
    }
    return faded(own);
  }

  List<double> adjoint_of(const List<double>& gradient, bool rough) {
    const double tolerance = rough ? BarRules::rough_tolerance : BarRules::solve_tolerance;
    return solved(gradient, dim == 3 ? BarRules::tolerance_3d : tolerance, Form::transposed);
  }

  List<double> solved(const List<double>& b, double tolerance, Form form) {
    List<double> x(b.count());
    const bool trivial =
        !model_.ranks.any(std::ranges::any_of(b, [](double part) { return part != 0; }));
    if (!trivial && !(back_end_->solve(b, tolerance, form, x) <= usable_defect)) {
      fail(Status::not_converged, "the linear system of the higher degree could not be solved");
    }
    return x;
  }

  // From the parts of the richer elements to what can be split in the flow's own mesh.
  [[nodiscard]] List<double> shares_of(const List<double>& adjoint, List<double> parts) const {
    const auto along = [&](int e) {
      return part_along<dim>(at_.degree(), [&](int m) {
        const Offset first = (Offset{e} * at_.space->n_modes() + m) * n;
        return std::abs(inner_product(n, &adjoint[first], &at_.r[first]));
      });
    };
    return shares_on(own_->mesh(), *at_.space, with_stations(at_.mesh(), std::move(parts), along));
  }

  // Whether x is within a front's own error of that front. No linearisation sees the jump there.
  [[nodiscard]] bool may_pass(const Point<dim>& x, const FrontShapes<dim>& shapes) const {
    constexpr double margin = BarRules::saturation + BarRules::scatter;
    const Fronts<dim>& own = own_->mesh().fronts;
    if (!has_fronts(own) || shapes.count() == 0) {
      return false;
    }
    const Point<dim> foot = nearest_on(own, x);
    const Fronts<dim> moved = shapes.moved(at_.mesh().fronts, step_.data() + at_.u.count(), -1);
    return norm(x - foot) <= margin * norm(nearest_on(moved, foot) - foot);
  }

  // What each element adds to the output's error. A front's equations count where they act. In 3D
  // they do not: their penalty's parts are large, and cancel.
  [[nodiscard]] List<double> weighted_residuals(const List<double>& adjoint,
                                                const FrontShapes<dim>& shapes, bool evened) const {
    const int size = at_.space->n_modes() * n;
    List<double> parts(at_.space->n_elements());
    for (int e = 0; e < parts.count(); ++e) {
      parts[e] = inner_product(size, &adjoint[Offset{e} * size], &at_.r[Offset{e} * size]);
    }
    const List<Point<dim>> places = shapes.places(at_.mesh());
    for (int i = 0, row = at_.u.count(); i < places.count() && dim < 3; ++i, ++row) {
      parts[nearest_element(at_.mesh(), places[i])] += adjoint[row] * at_.r[row];
    }
    parts = at_.mesh().part.of_all(std::move(parts));
    return evened ? evened_along_fronts(*at_.space, std::move(parts)) : parts;
  }

  // The same for residuals of the elements' means whose sizes alone are known.
  [[nodiscard]] List<double> weighted_defects(const List<double>& adjoint,
                                              const List<State<E>>& defects) const {
    List<double> parts(defects.count());
    for (int e = 0; e < parts.count(); ++e) {
      const State<E> weights = mean_of<n>(*at_.space, adjoint, e);
      for (int v = 0; v < n; ++v) {
        parts[e] += std::abs(weights[v] * defects[e][v]);
      }
    }
    return at_.mesh().part.of_all(std::move(parts));
  }

  // A marker may lie in a prescribed stream, which has no elements.
  static int nearest_element(const Mesh<dim>& mesh, const Point<dim>& x) {
    if constexpr (dim == 2) {
      if (!mesh.domain->solve_upstream && region_at(mesh, x) == upstream_region) {
        return element_at(mesh, x, flanks_near(mesh, x).right);
      }
    }
    return element_at(mesh, x);
  }

  const Setup<E>& setup_;
  const Model<E>& model_ = setup_.model;
  std::shared_ptr<const Space<dim>> own_;
  System<E> system_;
  std::unique_ptr<LinearBackEnd<n>> back_end_;
  Evaluated<dim> at_;
  List<double> step_;    // to be taken away from the unknowns
  List<double> defect_;  // that it leaves of the residual
};

}  // namespace XDGFIT_DETAIL
