// Time-accurate runs: step size, retries, output times and the conservation check.
#pragma once

#include <algorithm>

#include "xdgfit/run/source_ahead.hpp"
#include "xdgfit/unsteady/line/tracker_1d.hpp"
#include "xdgfit/unsteady/tracker_2d.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class TimeStepper {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// Without `track`, all shocks are captured.
  TimeStepper(const Setup<E>& setup, ButcherTableau tableau, double cfl, bool track)
      : setup_(setup),
        tracker_(setup, track),
        method_(std::move(tableau)),
        courant_(cfl * stable_courant_number(setup.degree())),
        track_(track) {
    require_positive("the Courant number", cfl);
  }

  void start() {
    fail_on(check_data(model_, model_.domain->cells));
    DomainPtr<dim> cells = setup_.start_cells(*model_.domain);
    cells = cells && !check_data(model_, cells->cells) ? cells : nullptr;
    const bool follows =
        setup_.start == nullptr || tracker_.can_follow(setup_.start->field.mesh().fronts);
    const bool as_it_is = cells && setup_.start->field.degree() == setup_.degree() && follows;
    tracker_.adopt(as_it_is ? adopted(model_, setup_.start->field, cells) : tracker_.first_field());
    if (track_ && !follows) {
      summary_.fallbacks.push_back(
          {FallbackKind::captured_shocks, "the start's network cannot move in time"});
    }
    expected_ = totals();
  }

  Result<E> run(double end_time) && {
    require(end_time >= time_ && std::isfinite(end_time), "the end time is ", end_time,
            "; give a time from ", time_, " on");
    end_time_ = end_time;
    if (const Fault fault = fault_of([&] { start(); })) {
      return monitor_.result({}, fault, std::nullopt);
    }
    const Fault fault = fault_of([&] { advance(); });
    summary_.iterations = monitor_.n_steps();
    summary_.conservation_error = conservation_error();
    summary_.handovers = tracker_.handovers();
    summary_.message = message(
        "reached t = ", end_time, " in ", summary_.iterations, " steps",
        n_split_ > 0 ? message(", in ", n_split_, " of which a stiff source acted by itself") : "");
    if (const std::vector<Handover>& all = summary_.handovers; !all.empty()) {
      const std::string note =
          message(all.size() == 1 ? "a front was" : message(all.size(), " fronts were"),
                  " left to capturing", all.size() == 1 ? "" : ", the first",
                  " at t = ", all[0].time, " near ", load_vector<dim>(all[0].position.begin()));
      summary_.message += "; " + note;
      summary_.fallbacks.push_back({FallbackKind::captured_shocks, note});
    }
    return monitor_.result(std::move(summary_), fault, solution());
  }

  /// One step, at most to `target`. Returns its size. The positivity limiter costs time, so it
  /// joins in only when a step has failed without it. After that the step is halved, and then the
  /// fronts are left to capturing.
  double step(double target) {
    constexpr int before_handover = 5;
    constexpr int most_attempts = 12;
    std::optional<Iterate<dim>> fitted;  // the last good state, if the fronts have gone since
    const std::size_t n_handovers = tracker_.handovers().size();
    const State<E> expected = expected_;
    for (int attempt = 0;; ++attempt) {
      try {
        return try_step(target, attempt);
      } catch (const Failure& failure) {
        // A first front that is no shock is the user's to mend.
        const bool misplaced = failure.status() == Status::wrong_position &&
                               monitor_.n_steps() == 0 && setup_.start == nullptr;
        const bool geometric =
            failure.status() != Status::invalid_state && failure.status() != Status::not_converged;
        if (!fitted && !misplaced && attempt >= (geometric ? 1 : before_handover)) {
          fitted = tracker_.field();
          attempt = hand_over(failure) ? 0 : attempt;
        } else if (attempt >= (geometric ? 1 : most_attempts)) {
          tracker_.adopt(fitted.value_or(tracker_.field()));
          tracker_.handovers().resize(n_handovers);
          expected_ = expected;
          fail(failure.status(), "at t = ", time_, ", ", failure.what());
        }
      }
    }
  }

 private:
  [[nodiscard]] Solution<E> solution() const {
    return solution_of(
        model_, tracker_.field(), time_,
        {.phase = Phase::advancing, .target_degree = setup_.degree(), .tally = tracker_.tally()});
  }

  State<E> totals() { return total<n>(tracker_.space(), tracker_.coefficients()); }

  void advance() {
    List<double> outputs(setup_.options.output_times);
    std::ranges::sort(outputs);
    const auto flow = [this] { return solution(); };
    note_paths(true);
    if (setup_.start == nullptr && std::ranges::binary_search(outputs, time_)) {
      monitor_.show({.degree = setup_.degree(), .time = time_}, flow, true);
    }
    for (int n_crawling = 0; time_ < end_time_;) {
      monitor_.begin_step();
      fail_on(check_outflow(model_, tracker_.space(), tracker_.coefficients(), false));
      const auto output = std::ranges::upper_bound(outputs, time_);
      const double dt = step(output == outputs.end() ? end_time_ : std::min(*output, end_time_));
      settle();
      fail_on(check_range(model_, tracker_.space(), tracker_.coefficients()));
      if (monitor_.n_steps() % check_period == 0 || time_ == end_time_) {
        require_no_source_ahead(model_, tracker_.space().mesh(), time_, setup_.options);
      }
      if (time_ == end_time_) {
        limit(model_, tracker_.space(), moving_margin, tracker_.coefficients());
      }
      note_paths(time_ == end_time_);
      monitor_.end_step({.degree = setup_.degree(), .time = time_}, flow,
                        output != outputs.end() && time_ == *output);
      n_crawling = dt < 1e-10 * (end_time_ - model_.time) ? n_crawling + 1 : 0;
      if (n_crawling > 100'000) {
        fail(Status::not_converged, "the time step has fallen to ", dt, " at t = ", time_,
             "; look for a tiny cell, or for gas that a piston or a source makes very hot");
      }
    }
  }

  // Each variable's drift, relative to the integral of its scale.
  double conservation_error() {
    const Space<dim>& space = tracker_.space();
    State<E> size;
    for (int e = 0; e < space.n_elements(); ++e) {
      size += space.element(e).volume *
              scale_of(model_.equations, mean_of<n>(space, tracker_.coefficients(), e));
    }
    const State<E> drift = totals() - expected_;
    return finite(drift) ? scaled_size(drift, size) : HUGE_VAL;
  }

  struct Plan {
    Stride stride;
    bool stiff;  // the source then acts by itself, for half a step before the fluxes and after
  };

  Plan begin(double target, int attempt) {
    // The source's rate times the step, up to which an explicit method is stable with room to
    // spare.
    constexpr double mild = 1.5;
    // Splitting costs the order in time, so a step is rather shortened by up to this factor.
    constexpr double most_shortening = 4;
    // The boundaries and the source are read at least so often in a run.
    constexpr double least_readings = 4096;
    tracker_.residual().with_source = true;
    const double stable = std::min(tracker_.begin(time_, courant_, y_, method_.first_slope()),
                                   setup_.options.max_time_step.value_or(HUGE_VAL));
    const double allowed =
        mild / source_rate(model_, tracker_.space(), tracker_.coefficients(), time_);
    const bool stiff = most_shortening * allowed < stable;
    const double dt =
        std::ldexp(stiff ? stable : std::min(stable, allowed), -std::max(attempt - 2, 0));
    const Lookahead<E> ahead(
        tracker_.residual(), tracker_.coefficients(),
        std::abs(end_time_ - setup_.problem.start_time) / least_readings + 1e-300, readings_);
    const double end = std::clamp(time_ + dt, std::nextafter(time_, target), target);
    return {ahead.shortened({time_, end}, stiff), stiff};
  }

  // Leaves the field as it was, but for limiting, if it fails.
  double try_step(double target, int attempt) {
    // The last margin keeps each point within a factor 4 of its mean.
    const double margin = attempt == 0 ? 0 : (attempt == 1 ? safe_margin : 1.0 / 3);
    if (attempt > 0) {
      limit(model_, tracker_.space(), margin, tracker_.coefficients());
    }
    List<double> unrelaxed;
    try {
      const Plan plan = begin(target, attempt);
      const Stride& stride = plan.stride;
      State<E> gain;
      if (plan.stiff) {
        unrelaxed = tracker_.coefficients();
        gain = relax(stride.length() / 2);
        tracker_.residual().with_source = false;
        tracker_.begin(time_, courant_, y_, method_.first_slope());
      }
      tracker_.prepare(stride.length());
      const auto slope = [&](const List<double>& y, double time, List<double>& k) {
        tracker_.derivative(y, std::min(time, stride.last()),
                            std::max(margin, plan.stiff ? moving_margin : 0), k);
      };
      const List<double>& result = method_.step(slope, y_, time_, stride.length());
      tracker_.commit(result, stride, end_time_ - stride.end);
      time_ = stride.end;
      expected_ += gain + load_vector<n>(&result[result.count() - n]);
      owed_ = plan.stiff ? stride.length() / 2 : 0;
      return stride.length();
    } catch (...) {
      tracker_.restore(y_);
      if (!unrelaxed.empty()) {
        tracker_.coefficients() = unrelaxed;
      }
      throw;
    }
  }

  // A prescribed stream gets elements then, and joins the totals.
  bool hand_over(const Failure& cause) {
    const State<E> before = totals();
    const bool any = tracker_.hand_over(time_, cause);
    if (model_.upstream) {
      expected_ += totals() - before;
    }
    return any;
  }

  // Gives a stiff source the second half of the last step.
  void settle() {
    try {
      n_split_ += owed_ > 0 ? 1 : 0;
      expected_ += relax(-owed_);
    } catch (const Failure& failure) {
      fail(failure.status(), "at t = ", time_,
           " the source could not be followed: ", failure.what());
    }
  }

  // Applies the source alone for the time after the present one, or if negative before it. Returns
  // what it adds to the totals.
  State<E> relax(double time) {
    if (time == 0) {
      return {};
    }
    List<double>& u = tracker_.coefficients();
    const State<E> before = totals();
    u = relaxed(model_, tracker_.space(), u, time_ + std::min(time, 0.0), std::abs(time),
                moving_margin);
    return totals() - before;
  }

  // Records the 1D fronts whenever one has moved a quarter of a cell, or they change.
  void note_paths(bool always) {
    if constexpr (dim == 1) {
      const Mesh<1>& mesh = tracker_.space().mesh();
      const auto alike = [&](const FrontPoint& a, const FrontPoint& b) {
        return a.id == b.id && std::abs(a.position - b.position) <
                                   spacing_along<1>(mesh.cells(), a.position, 1) / 4;
      };
      if (always || !std::equal(mesh.fronts.begin(), mesh.fronts.end(), noted_.begin(),
                                noted_.end(), alike)) {
        noted_ = mesh.fronts;
        for (const FrontPoint& front : mesh.fronts) {
          if (front.role != Role::ray) {
            summary_.paths.push_back({time_, front.position, kind_of(front.role), front.id});
          }
        }
      }
    }
  }

  static constexpr int default_steps = 10'000'000;
  static constexpr int check_period = 16;  // steps, in which a wave crosses a few cells at most

  const Setup<E>& setup_;
  const Model<E>& model_ = setup_.model;
  Monitor<E> monitor_{setup_, default_steps};
  Summary summary_;
  double time_ = model_.time;
  Tracker<E> tracker_;
  RungeKutta method_;
  double courant_;
  bool track_;
  double end_time_ = HUGE_VAL;
  List<double> y_;
  List<State<E>> readings_;
  State<E> expected_;  // the totals at the start, plus what has flowed in
  double owed_ = 0;    // of the last step, to a stiff source
  int n_split_ = 0;
  Fronts<1> noted_;
};

template <Equations E>
Result<E> advance_in_time(const Request<E>& request, ButcherTableau tableau, double cfl, bool track,
                          double end_time) {
  const Setup<E> setup(request, end_time);
  return TimeStepper<E>(setup, std::move(tableau), cfl, track).run(end_time);
}

}  // namespace XDGFIT_DETAIL
