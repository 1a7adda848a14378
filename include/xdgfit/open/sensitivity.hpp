// The derivatives of outputs by a problem's parameters. With R(z, p) = 0 and the adjoint a of an
// output J, dJ/dp is the derivative of J - a . R at fixed z, and so needs no further solve.
#pragma once

#include <vector>

#include "xdgfit/open/neighbour.hpp"
#include "xdgfit/steady/errors/richer_step.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Sensitivity {
  // The first step of a difference, over the parameter or, if that is 0, by itself.
  static constexpr double first_step = 1e-7;
  // A step should change the residual by about this much. Far less would be round-off, and far
  // more is no longer linear in the smallest cells.
  static constexpr double aim = 1e-7;
  static constexpr double leeway = 3e2;
  static constexpr double solve_tolerance = 1e-7;
  static constexpr int most_steps = 4;

 public:
  Sensitivity(const Request<E>& request, const Solution<E>& solution)
      : own_(freeze(request, solution)), outputs_(request.outputs) {
    // The derivatives are off by about the residual.
    constexpr double steady = 1e-6;
    const Setup<E>& setup = own_->setup;
    System<E> system = own_->system();
    const Evaluated<E::dimension> at =
        refusing_failure(ranks_, [&] { return system.evaluate(own_->at); });
    require(at.size <= std::max(steady, setup.options.tolerance), "the solution has the residual ",
            at.size, " in the problem of these parameters; give a converged fit of that problem");
    // By the same way as the others, so that their round-off is alike.
    const auto same = refusing_failure(
        ranks_, [&] { return std::make_unique<Neighbour<E>>(*own_, own_->problem); });
    residual_ = same->residual;
    values_ = values_at(*same);
    weights_ = system.weights_at(at, at.r.count() - at.u.count());
    const auto jacobian =
        refusing_failure(ranks_, [&] { return std::make_unique<Factored<E>>(own_); });
    for (const Output<E>& output : outputs_) {
      const FrontShapes<E::dimension> shapes = system.shapes_of(at.mesh());
      Gauge<E> gauge(setup.model, setup.kernels, at, &shapes);
      Access::data(output).read(gauge);
      const auto adjoint = jacobian->solve(gauge.gradient(), Form::transposed, solve_tolerance);
      require(adjoint.has_value(), "the flow's Jacobian is singular, so its ",
              Access::data(output).name, " has no derivative; give a flow with one steady state");
      adjoints_.push_back(*adjoint);
    }
  }

  /// Of each output, by parameter k.
  [[nodiscard]] List<double> derivatives(const ProblemFamily<E>& family,
                                         const std::vector<double>& parameters,
                                         std::size_t k) const {
    require_mirrors_stay(family, parameters, k);
    const double value = parameters[k];
    double step = first_step * (value != 0 ? std::abs(value) : 1);
    const double longest = leeway * first_step * std::max(std::abs(value), 1.0);
    for (int n_steps = 1;; ++n_steps) {
      Difference found;
      const Fault fault =
          failure_in(ranks_, [&] { found = difference(family, parameters, k, step); });
      const bool too_long = fault || found.change > leeway * aim;
      const bool too_short = found.change < aim / leeway && step < longest;
      if (!too_long && (!too_short || n_steps == most_steps)) {
        return found.slopes;
      }
      require(n_steps < most_steps, "the problem changes by a leap as parameter ", k, " leaves ",
              value, fault ? message(" (", fault->what(), ")") : "",
              "; give a problem that is smooth in its parameters");
      step = std::min(step * std::clamp(fault ? 0 : aim / found.change, 0.02, 1e6), longest);
    }
  }

 private:
  struct Difference {
    List<double> slopes;  // of each output
    double change = 0;    // of the residual
  };

  // A body counts as symmetric within a tolerance, and a difference's step may lie inside that.
  void require_mirrors_stay(const ProblemFamily<E>& family, std::vector<double> parameters,
                            std::size_t k) const {
    constexpr double probe = 1e-3;  // in place of first_step; far outside any such tolerance
    const Model<E>& model = own_->setup.model;
    const auto is_wall = [&](BoxSide side) { return model.is_wall(side); };
    if (E::dimension == 1 || model.section.axisymmetric ||
        std::ranges::none_of(box_sides<E::dimension>, is_wall)) {
      return;
    }
    const double own = parameters[k];
    List<BoundaryData<E>> sides;
    for (const double way : {probe, -probe}) {
      parameters[k] = own + way * (own != 0 ? std::abs(own) : 1);
      if (!refusal_in(ranks_, [&] { sides = boundaries_of(family(parameters)); })) {
        break;
      }
    }
    for (const BoxSide side : box_sides<E::dimension>) {
      if (is_wall(side) && !sides.empty()) {
        require_same_kind(side, model.boundary(side), sides[side.index()]);
      }
    }
  }

  [[nodiscard]] List<double> values_at(const Neighbour<E>& other) const {
    Gauge<E> gauge(other.model, own_->setup.kernels, other.at);
    List<double> values;
    for (const Output<E>& output : outputs_) {
      values.push_back(Access::data(output).read(gauge).value);
    }
    return values;
  }

  // It is one-sided, since a second side would double the cost of a gradient. It goes backwards if
  // the parameter is at the end of its range.
  [[nodiscard]] Difference difference(const ProblemFamily<E>& family,
                                      std::vector<double> parameters, std::size_t k,
                                      double step) const {
    const double own = parameters[k];
    const auto neighbour = [&](double by) {
      parameters[k] = own + by;
      return std::make_unique<Neighbour<E>>(*own_, family(parameters));
    };
    std::unique_ptr<Neighbour<E>> other;
    if (refusal_in(ranks_, [&] { other = neighbour(step); })) {
      other = neighbour(-step);
    }
    List<double>& change = other->residual;
    add_scaled(change.count(), -1, residual_.data(), change.data());
    Difference result{values_at(*other)};
    const Part& part = own_->at.mesh().part;
    const int width = own_->at.space->n_modes() * E::n_variables;
    for (int i = 0; i < outputs_.count(); ++i) {
      const double response = part.product(width, adjoints_[i], change);
      result.slopes[i] = (result.slopes[i] - values_[i] - response) / (parameters[k] - own);
    }
    transform_run(change.count(), change.data(), weights_.data(), change.data());
    result.change = std::sqrt(part.product(width, change, change));
    return result;
  }

  std::shared_ptr<const Frozen<E>> own_;
  const Ranks& ranks_ = own_->setup.model.ranks;
  List<Output<E>> outputs_;
  List<List<double>> adjoints_;
  List<double> values_;
  List<double> residual_;
  List<double> weights_;  // of its rows
};

template <Equations E>
std::vector<std::vector<double>> differentiate_outputs(const Request<E>& request,
                                                       const Solution<E>& solution,
                                                       const ProblemFamily<E>& family,
                                                       const std::vector<double>& parameters) {
  const Sensitivity<E> sensitivity(request, solution);
  std::vector<std::vector<double>> table(request.outputs.size());
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    require(std::isfinite(parameters[k]), "parameter ", k, " is ", parameters[k],
            "; give finite numbers");
    const std::vector<double> column = sensitivity.derivatives(family, parameters, k);
    for (std::size_t i = 0; i < table.size(); ++i) {
      table[i].push_back(column[i]);
    }
  }
  return table;
}

}  // namespace XDGFIT_DETAIL
