// The paper's procedure: hold the front, let the flow settle, ask the indicator, move the front.
#pragma once

#include <functional>

#include "xdgfit/fitting/search/bracket.hpp"
#include "xdgfit/fitting/start/shock_zone.hpp"
#include "xdgfit/fitting/steady/estimate.hpp"
#include "xdgfit/fitting/steady/marcher.hpp"

namespace XDGFIT_DETAIL {

/// In 2D the front keeps its shape, and moves as a whole along its normal.
template <Equations E>
class PseudoTimeSearch {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  PseudoTimeSearch(Run<E>& run, StepRule rule, std::function<double(const CutCell<E>&)> indicator)
      : run_(run),
        rule_(std::move(rule)),
        indicator_(std::move(indicator)),
        newton_(run.model, run.request.kernels, newton_rules(run)) {
    newton_.rules().time = run.time;
  }

  void run() {
    Fronts<dim> fronts = first_front();
    for (int round = 0;; ++round) {
      const double cell_size = search(fronts);
      const double misplaced = misplacement(current_);
      if (misplaced < 10 * options().position_tolerance) {
        break;
      }
      if (round == 2 || !(misplaced < 0.05)) {
        fail(Status::wrong_position,
             "the search did not reach the shock: the indicator changes sign at ", position(),
             ", about ", std::min(misplaced, 4.0) * cell_size,
             " from where conservation puts it; use P0Indicator between constant states, else "
             "ShockSpeedIndicator");
      }
      // The waves that a smeared start sheds blur the indicator's sign. They have left by now.
      settled_ = current_.field();
      run_.profile = profile_of<n>(*settled_.space, settled_.u, false);
      fronts = settled_.space->mesh().fronts;
    }
    check_at_rest();
    if (current_.space->degree() < run_.degree()) {
      current_ = newton_.evaluate(
          refit(run_.model, current_, current_.space->mesh().fronts, run_.degree()));
    }
    run_.summary.residual = current_.size;
    run_.summary.conservation_error = newton_.imbalance(current_);
    estimate_error();
    run_.summary.message =
        message("the position converged in ", run_.summary.history.size(), " pseudo-time steps");
  }

 private:
  [[nodiscard]] const Options& options() const { return run_.request.options; }
  [[nodiscard]] double position() const {
    return leading_position<dim>(current_.space->mesh().fronts);
  }

  // The search keeps to the problem's grid, as in the paper.
  void estimate_error() {
    const double error = run_.summary.error_estimate =
        Estimator<E>(run_.model, {}, run_.time).from_jumps(current_).value;
    if (error > options().accuracy.value_or(HUGE_VAL)) {
      fail(Status::accuracy_not_met, "the error is about ", error, ", above the accuracy of ",
           options().accuracy.value_or(0),
           ", and a cut-cell indicator does not refine; use ShockSpeedIndicator");
    }
  }

  // Leaves the better end of the last bracket as the current state. Returns the cell's size.
  double search(const Fronts<dim>& first) {
    const FrontShapes<dim> shapes(first, run_.model.domain);
    const List<double> ones(shapes.count(), 1.0);
    Bracket bracket = first_bracket(first);
    Evaluated<dim> ends[2];
    for (double offset = 0; !bracket.closed(options().position_tolerance);) {
      run_.begin_step();
      settle(shapes.moved(first, ones.data(), offset));
      const double value = mean_over_front(current_, indicator_);
      if (!std::isfinite(value)) {
        fail(Status::invalid_state, "the indicator is ", value, " with the front at ", position());
      }
      run_.end_step({.degree = current_.space->degree(),
                     .residual = current_.size,
                     .position = position(),
                     .indicator = value});
      if (value == 0 && misplacement(current_) < options().position_tolerance) {
        return bracket.cell();
      }
      ends[value > 0 ? 0 : 1] = current_;
      offset = bracket.narrow(offset, value);
      if (std::abs(offset) > 4 * bracket.cell()) {
        fail(Status::wrong_position,
             "the indicator keeps its sign for four cells from the guess; give a closer guess, or "
             "use ShockSpeedIndicator");
      }
    }
    current_ = ends[misplacement(ends[0]) < misplacement(ends[1]) ? 0 : 1];
    return bracket.cell();
  }

  // The indicators see only the cut cell and its near band. A guess further off than that, or
  // none, is replaced by the shock in the start.
  [[nodiscard]] Fronts<dim> first_front() const {
    const GuessData<dim>& guess = Access::data(run_.problem().front);
    if constexpr (dim == 1) {
      const CellTree<1>& grid = run_.model.domain->cells;
      const Point<1> origin = centre(grid.domain());
      const auto zone = find_zone(run_.model, grid, run_.profile, origin, Point<1>(1));
      require(zone.has_value(),
              "the initial state has no standing shock; a cut-cell indicator needs one, so give it "
              "or use ShockSpeedIndicator");
      const double found = zone->position + origin[0];
      const double given = guessed_position(guess, grid.line()).value_or(found);
      return {FrontPoint{
          std::abs(given - found) < 1.2 * spacing_along<1>(grid, given, 1) ? given : found,
          zone->normal}};
    } else {
      require(guess.given(),
              "the problem has no front; in 2D a cut-cell indicator needs a guess, so set front");
      return seed(run_.model, run_.model.domain->cells, {steady_guess(run_)}, run_.degree());
    }
  }

  // The faces of the cut cell, as distances downstream.
  [[nodiscard]] Bracket first_bracket(const Fronts<dim>& fronts) const {
    Point<dim> x;
    Point<dim> normal;
    if constexpr (dim == 1) {
      x = fronts[0].position;
      normal = fronts[0].normal;
    } else {
      const Segment middle = fronts.curve()[fronts.n_spans() / 2];
      x = middle.at(0.4);
      normal = middle.normal(0.4);
    }
    const CellTree<dim>& grid = run_.model.domain->cells;
    const Box<dim> cell = grid.cell(grid.cell_at(x));
    const int d = std::abs(normal[0]) >= std::abs(y_of(normal)) ? 0 : 1;
    const double a = (cell.lower[d] - x[d]) / normal[d];
    const double b = (cell.upper[d] - x[d]) / normal[d];
    return {std::min(a, b), std::max(a, b), options().search};
  }

  // Each trial starts from the exact projection of the start, so nothing accumulates. A polynomial
  // that holds a misplaced strong shock may not stay admissible; the degree then drops to 0.
  void settle(const Fronts<dim>& fronts) {
    try {
      relax(run_.projected(run_.profile, fronts, run_.degree()), 2);
    } catch (const Failure&) {
      relax(run_.projected(run_.profile, fronts, 0), 20);
    }
  }

  // Close to the shock the flow rings for a long time, but the indicator's sign is settled early.
  void relax(Iterate<dim> start, int n_retries) {
    constexpr int most_steps = 100;
    Evaluated<dim> at = newton_.evaluate(std::move(start));
    double step = first_step(run_, rule_);
    for (int k = 0; k < most_steps && at.size > options().tolerance; ++k) {
      try {
        const double before = at.size;
        at = implicit_step(at, step);
        // Without a time term the system is singular in a plain duct.
        step = std::min(rule_.next(step, before / at.size),
                        std::max(step, run_.model.length / run_.model.speed));
      } catch (const Failure&) {
        if (n_retries-- == 0) {
          throw;
        }
        step /= 4;
      }
    }
    current_ = std::move(at);
    run_.summary.residual = current_.size;
    run_.last_good = [this] { return current_.field(); };
  }

  Evaluated<dim> implicit_step(const Evaluated<dim>& old, double step) {
    Evaluated<dim> at = old;
    List<double> defect = at.r;
    for (int iteration = 0; iteration < 12; ++iteration) {
      ++run_.summary.iterations;
      newton_.find_direction(at, defect, 1 / step, 1e-10);
      at = newton_.evaluate(newton_.stepped(at, 1));
      defect = at.r;
      for (int i = 0; i < defect.count(); ++i) {
        defect[i] += (at.u[i] - old.u[i]) / step;
      }
      if (newton_.system().measure(defect) <
          std::max(1e-6 * old.size, 0.01 * options().tolerance)) {
        return at;
      }
    }
    fail(Status::not_converged, "Newton's method fails in an implicit step; shorten the time step");
  }

  [[nodiscard]] double mean_over_front(const Iterate<dim>& at,
                                       const std::function<double(const CutCell<E>&)>& f) const {
    double sum = 0;
    double length = 0;
    for (const CutCell<E>& cell : cut_cells(run_.model.equations, *at.space, at.u,
                                            run_.model.upstream, run_.time, options().near_band)) {
      sum += cell.length * f(cell);
      length += cell.length;
    }
    return sum / length;
  }

  // The traces ring, so the shock's speed is taken from the near band.
  void check_at_rest() const {
    fail_on(check_outflow(run_.model, *current_.space, current_.u));
    const double speed = mean_over_front(current_, [](const CutCell<E>& cell) {
      return cell.equations.shock(cell.upstream.near_band, cell.downstream.near_band, cell.normal)
          .speed;
    });
    if (!(current_.size < 1e-2 && std::abs(speed) < 1e-3 * run_.model.speed)) {
      fail(Status::not_converged, "the flow around the front has not settled: its residual is ",
           current_.size, " and the shock moves at ", speed,
           "; lengthen the time step, or check the boundary conditions");
    }
  }

  // A sign change need not be the shock. Whatever the cut cell holds in excess of the near band's
  // states tells how far off the front is, in cells.
  [[nodiscard]] double misplacement(const Iterate<dim>& at) const {
    return mean_over_front(at, [&](const CutCell<E>& cell) {
      const State<E> excess = cell.upstream.mean - cell.upstream.near_band + cell.downstream.mean -
                              cell.downstream.near_band;
      const bool shock =
          compressive(run_.model, cell.upstream.near_band, cell.downstream.near_band, cell.normal);
      return shock
                 ? std::abs(excess[0] / (cell.downstream.near_band[0] - cell.upstream.near_band[0]))
                 : HUGE_VAL;
    });
  }

  Run<E>& run_;
  StepRule rule_;
  std::function<double(const CutCell<E>&)> indicator_;
  Newton<E> newton_;
  Evaluated<dim> current_;
  Iterate<dim> settled_;  // the start of a second search
};

}  // namespace XDGFIT_DETAIL
