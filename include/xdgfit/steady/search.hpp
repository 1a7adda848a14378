// The paper's procedure: hold the front, let the flow settle, ask the indicator, move the front.
//
// In a duct of constant area every position is steady, and only conservation picks one. So each
// trial starts from the exact projection of the initial state. The mass and momentum indicators
// change sign away from the shock, so a result is accepted only if the cut cell holds what its
// neighbours' states imply. A guess more than 1.2 cells from the initial state's shock is replaced
// by that shock, since the indicators see no further.
#pragma once

#include <functional>

#include "xdgfit/steady/steady_fit.hpp"

namespace XDGFIT_DETAIL {

/// Holds the root of a function that is positive below it. The ends start at the faces of the cut
/// cell. One that has not been tried gives way by half a cell when the search comes close to it, so
/// the root may lie beyond.
class Bracket {
 public:
  Bracket(double low, double high, Search search)
      : ends_{{low, {}}, {high, {}}}, cell_(high - low), search_(search) {}

  /// Takes the value at a trial position, and returns the next position.
  double narrow(double at, double value) {
    const int side = value > 0 ? 0 : 1;
    End& other = ends_[1 - side];
    ends_[side] = {at, value};
    if (!other.value && width() < cell_ / 8) {
      other.at += (side == 0 ? 0.5 : -0.5) * cell_;
    }
    const bool repeated = std::exchange(last_side_, side) == side;
    if (search_ == Search::bisection || !other.value) {
      return (at + other.at) / 2;
    }
    *other.value /= repeated ? 2 : 1;  // the Illinois rule
    return std::lerp(at, other.at, std::clamp(value / (value - *other.value), 0.02, 0.98));
  }

  /// Whether both ends have been tried and are within `tolerance` cells of each other.
  [[nodiscard]] bool closed(double tolerance) const {
    return ends_[0].value && ends_[1].value && width() <= tolerance * cell_;
  }

  [[nodiscard]] double cell() const { return cell_; }

 private:
  struct End {
    double at;
    std::optional<double> value;
  };

  [[nodiscard]] double width() const { return ends_[1].at - ends_[0].at; }

  End ends_[2];
  double cell_;
  Search search_;
  int last_side_ = -1;
};

template <Equations E>
using CellIndicator = std::function<double(const CutCell<E>&)>;

/// In 2D the front keeps its shape, and moves as a whole along its normal. The search keeps to the
/// problem's grid, as in the paper.
template <Equations E>
class PseudoTimeSearch {
  static constexpr int dim = E::dimension;
  static constexpr double settled =
      1e-2;  // a residual; the flow beside a held shock may ring for ever

 public:
  PseudoTimeSearch(const Setup<E>& setup, CellIndicator<E> indicator)
      : setup_(setup), indicator_(std::move(indicator)) {}

  Result<E> run() && {
    Outcome<dim> end;
    end.fault = fault_of([&] {
      place_front();
      check_at_rest();
      flow_ = newton_.system.evaluate(refit(model_, flow_, flow_.mesh().fronts, setup_.degree()));
      const double error = Estimator<E>(model_, {}).from_jumps(flow_).whole.value;
      end.errors.flow = error;
      if (error > options_.accuracy.value_or(HUGE_VAL)) {
        fail(Status::accuracy_not_met, "the error is about ", error, ", above the accuracy of ",
             *options_.accuracy,
             ", and a cut-cell indicator does not refine; use ShockSpeedIndicator");
      }
    });
    end.flow = flow_;
    Result<E> result = steady_result(setup_, monitor_, end, {.iterations = n_iterations_});
    if (!end.fault) {
      result.summary.message =
          message("the position converged in ", monitor_.n_steps(), " pseudo-time steps");
    }
    return result;
  }

 private:
  [[nodiscard]] double position() const { return leading_position(flow_.mesh().fronts); }

  // The waves that a smeared start sheds blur the indicator's sign. So a search that ends close to
  // the shock is repeated from its own flow, which they have left.
  void place_front() {
    constexpr int most_rounds = 3;
    constexpr double close = 0.05;  // in cells
    double cell = search(setup_.profile, first_front());
    for (int round = 1; !(misplacement(flow_) < 10 * options_.position_tolerance); ++round) {
      if (round == most_rounds || !(misplacement(flow_) < close)) {
        fail(Status::wrong_position,
             "the search did not reach the shock: the indicator changes sign at ", position(),
             ", about ", std::min(misplacement(flow_), 4.0) * cell,
             " from where conservation puts it; use P0Indicator between constant states, else "
             "ShockSpeedIndicator");
      }
      const Iterate<dim> last = flow_.field();
      cell = search(profile_of<E::n_variables>(*last.space, last.u, false), last.mesh().fronts);
    }
  }

  // Each trial begins with the exact projection of the start, so nothing accumulates. Leaves the
  // better end of the last bracket as the flow, and returns the cell's size.
  double search(const Profile<dim, E::n_variables>& start, const Fronts<dim>& first) {
    const FrontShapes<dim> shapes(first, model_.domain);
    const List<double> ones(shapes.count(), 1.0);
    Bracket bracket = first_bracket(first);
    Evaluated<dim> ends[2];
    for (double offset = 0; !bracket.closed(options_.position_tolerance);) {
      monitor_.begin_step();
      const Fronts<dim> fronts = shapes.moved(first, ones.data(), offset);
      // A polynomial that holds a misplaced strong shock may not stay admissible.
      if (failure_in(
              [&] { settle(projected(model_, start, model_.domain, fronts, setup_.degree())); })) {
        settle(projected(model_, start, model_.domain, fronts, 0));
      }
      const double value = mean_over_front(flow_, indicator_);
      if (!std::isfinite(value)) {
        fail(Status::invalid_state, "the indicator is ", value, " with the front at ", position());
      }
      monitor_.end_step({0, flow_.degree(), model_.time, flow_.size, position(), value},
                        [&] { return solution_of(model_, flow_.field(), model_.time); });
      if (value == 0 && misplacement(flow_) < options_.position_tolerance) {
        return bracket.cell();
      }
      ends[value > 0 ? 0 : 1] = flow_;
      offset = bracket.narrow(offset, value);
      if (std::abs(offset) > 4 * bracket.cell()) {
        fail(Status::wrong_position,
             "the indicator keeps its sign for four cells from the guess; give a closer guess, or "
             "use ShockSpeedIndicator");
      }
    }
    flow_ = std::ranges::min(ends, {}, [&](const Evaluated<dim>& end) {
      return std::pair(end.size > settled, misplacement(end));
    });
    return bracket.cell();
  }

  // The indicators see only the cut cell and its near band. A guess further off than that, or
  // none, is replaced by the shock in the start.
  [[nodiscard]] Fronts<dim> first_front() const {
    const CellTree<dim>& cells = model_.domain->cells;
    if constexpr (dim == 1) {
      const auto zone = shock_along(model_, cells, setup_.profile);
      require(zone.has_value(),
              "the initial state has no standing shock; a cut-cell indicator needs one, so give it "
              "or use ShockSpeedIndicator");
      const double given = guessed_position(setup_.guess(), cells.line()).value_or(zone->position);
      const bool close = std::abs(given - zone->position) < 1.2 * spacing_at<1>(cells, given);
      return {FrontPoint{close ? given : zone->position, zone->normal}};
    } else {
      require(setup_.samples == nullptr,
              "in 2D a start from samples needs a pointwise indicator; use ShockSpeedIndicator");
      require(setup_.guess().given(),
              "the problem has no front; in 2D a cut-cell indicator needs a guess, so set front");
      return seed(model_, cells, {steady_guess(setup_)}, setup_.degree());
    }
  }

  // The faces of the cut cell, as distances downstream.
  [[nodiscard]] Bracket first_bracket(const Fronts<dim>& fronts) const {
    const auto [x, normal] = middle_of(fronts);
    const Box<dim> cell = model_.domain->cells.cell(model_.domain->cells.cell_at(x));
    const int d = std::abs(normal[0]) >= std::abs(y_of(normal)) ? 0 : 1;
    const double a = (cell.lower[d] - x[d]) / normal[d];
    const double b = (cell.upper[d] - x[d]) / normal[d];
    return {std::min(a, b), std::max(a, b), options_.search};
  }

  // Close to the shock the flow rings for a long time, but the indicator's sign is settled early.
  void settle(Iterate<dim> start) {
    constexpr int most_steps = 100;
    int setbacks = start.degree() > 0 ? 2 : 20;  // that it bears
    Evaluated<dim> at = newton_.system.evaluate(std::move(start));
    Progress progress{.least = HUGE_VAL, .step = first_step(setup_)};
    // Without a time term the system is singular in a plain duct.
    const double longest = std::max(progress.step, model_.length / model_.speed);
    const int last = n_iterations_ + most_steps;
    const auto after = [&](NewtonStep& step) {
      ++n_iterations_;
      progress.step = std::min(progress.step, longest);
      fail_on(step.obstacle && setbacks-- == 0 ? step.obstacle : Fault());
    };
    newton_.march(at, progress, {options_.tolerance, most_steps, true},
                  {[&] { return n_iterations_ < last; }, after});
    flow_ = std::move(at);
  }

  [[nodiscard]] double mean_over_front(const Iterate<dim>& at, const CellIndicator<E>& f) const {
    Point<2> sums;
    for (const CutCell<E>& cell : cut_cells(model_.equations, *at.space, at.u, model_.upstream,
                                            model_.time, options_.near_band)) {
      sums += cell.length * Point<2>{f(cell), 1};
    }
    return sums[0] / sums[1];
  }

  // The traces ring, so the shock's speed is taken from the near band.
  void check_at_rest() const {
    fail_on(check_room(model_, flow_));
    fail_on(check_outflow(model_, *flow_.space, flow_.u));
    require_no_source_ahead(model_, flow_.mesh(), model_.time, options_);
    fail_on(check_data(model_, flow_.mesh().cells()));
    fail_on(check_range(model_, *flow_.space, flow_.u));
    const double speed = mean_over_front(flow_, [](const CutCell<E>& cell) {
      return cell.equations.shock(cell.upstream.near_band, cell.downstream.near_band, cell.normal)
          .speed;
    });
    if (!(flow_.size < settled && std::abs(speed) < 1e-3 * model_.speed)) {
      fail(Status::not_converged, "the flow around the front has not settled: its residual is ",
           flow_.size, " and the shock moves at ", speed,
           "; lengthen the time step, or check the boundary conditions");
    }
  }

  // A sign change need not be the shock. Whatever the cut cell holds in excess of the near band's
  // states tells how far off the front is, in cells.
  [[nodiscard]] double misplacement(const Iterate<dim>& at) const {
    return mean_over_front(at, [&](const CutCell<E>& cell) {
      const State<E>& ahead = cell.upstream.near_band;
      const State<E>& behind = cell.downstream.near_band;
      const State<E> excess = cell.upstream.mean - ahead + cell.downstream.mean - behind;
      return compressive(model_, ahead, behind, cell.normal)
                 ? std::abs(excess[0] / (behind[0] - ahead[0]))
                 : HUGE_VAL;
    });
  }

  const Setup<E>& setup_;
  const Model<E>& model_ = setup_.model;
  const Options& options_ = setup_.options;
  CellIndicator<E> indicator_;
  Monitor<E> monitor_{setup_, default_steady_steps};
  Newton<E> newton_{setup_, {}};
  Evaluated<dim> flow_;
  int n_iterations_ = 0;
};

template <Equations E>
Result<E> fit_by_search(const Request<E>& request, const CellIndicator<E>& indicator) {
  require(request.outputs.empty(),
          "the fitter names outputs, for which a cut-cell indicator cannot refine; use "
          "ShockSpeedIndicator, or call measure() after the fit");
  require(!is_viscous(request.problem),
          "a cut-cell indicator cannot lay the wall's layers that viscous flow needs; use "
          "ShockSpeedIndicator");
  const Setup<E> setup(request);
  return PseudoTimeSearch<E>(setup, indicator).run();
}

}  // namespace XDGFIT_DETAIL
