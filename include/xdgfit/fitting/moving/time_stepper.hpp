// Time-accurate runs: step size, retries, output times and the conservation check.
#pragma once

#include <algorithm>

#include "xdgfit/fitting/moving/line/tracker_1d.hpp"
#include "xdgfit/fitting/moving/tracker_2d.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class TimeStepper {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  /// Without `track`, all shocks are captured.
  TimeStepper(Run<E>& run, ButcherTableau tableau, double cfl, bool track)
      : run_(run),
        tracker_(run, track),
        method_(std::move(tableau)),
        courant_(cfl * stable_courant_number(run.degree())),
        track_(track) {
    require_positive("the Courant number", cfl);
    run.time = run.request.start != nullptr ? run.request.start->time : run.time;
  }

  void start() {
    const Snapshot<E>* from = run_.request.start;
    const DomainPtr<dim> cells = run_.start_cells(run_.model.domain);
    const bool as_it_is = cells && from->field.space->degree() == run_.degree() &&
                          (track_ || is_captured(from->field.space->mesh().fronts));
    run_.progress = {Phase::advancing, run_.degree()};
    run_.progress.tally = from != nullptr ? from->progress.tally : Tally{};
    tracker_.adopt(as_it_is ? run_.resumed(cells) : tracker_.first_field());
    run_.last_good = [this] { return tracker_.field(); };
    expected_ = total<n>(tracker_.space(), tracker_.coefficients());
  }

  void advance(double end_time) {
    require(end_time >= run_.time && std::isfinite(end_time), "the end time is ", end_time,
            "; give a time from ", run_.time, " on");
    end_time_ = end_time;
    List<double> outputs(run_.request.options.output_times);
    std::sort(outputs.begin(), outputs.end());
    start();
    note_paths(true);
    if (run_.request.start == nullptr &&
        std::binary_search(outputs.begin(), outputs.end(), run_.time)) {
      run_.observe({.degree = run_.degree(), .time = run_.time}, true);
    }
    const double duration = end_time - run_.time;
    for (int n_crawling = 0; run_.time < end_time;) {
      run_.begin_step();
      fail_on(check_outflow(run_.model, tracker_.space(), tracker_.coefficients(), false));
      const auto output = std::upper_bound(outputs.begin(), outputs.end(), run_.time);
      const double dt = step(output == outputs.end() ? end_time : std::min(*output, end_time));
      ++run_.summary.iterations;
      settle();
      fail_on(check_range(run_.model, tracker_.space(), tracker_.coefficients()));
      if (run_.time == end_time) {
        limit(run_.model, tracker_.space(), moving_margin, tracker_.coefficients());
      }
      note_paths(run_.time == end_time);
      run_.end_step({.degree = run_.degree()}, output != outputs.end() && run_.time == *output);
      n_crawling = dt < 1e-10 * duration ? n_crawling + 1 : 0;
      if (n_crawling > 100'000) {
        fail(Status::not_converged, "the time step has fallen to ", dt, " at t = ", run_.time,
             "; look for a tiny cell, or for gas that a piston or a source makes very hot");
      }
    }
    run_.summary.message = message(
        "reached t = ", end_time, " in ", run_.summary.iterations, " steps",
        n_split_ > 0 ? message(", in ", n_split_, " of which a stiff source acted by itself") : "",
        handover_note());
  }

  /// One step, at most to `target`. Returns its size. The positivity limiter costs time, so it
  /// joins in only when a step has failed without it. After that the step is halved, and then the
  /// fronts are left to capturing.
  double step(double target) {
    constexpr int before_handover = 5;
    constexpr int most_attempts = 12;
    std::optional<Iterate<dim>> fitted;  // the last good state, if the fronts have gone since
    const std::size_t n_handovers = run_.summary.handovers.size();
    const State<E> expected = expected_;
    for (int attempt = 0;; ++attempt) {
      try {
        return try_step(target, attempt);
      } catch (const Failure& failure) {
        // A first front that is no shock is the user's to mend.
        const bool misplaced = failure.status() == Status::wrong_position &&
                               run_.summary.iterations == 0 && run_.request.start == nullptr;
        const bool geometric =
            failure.status() != Status::invalid_state && failure.status() != Status::not_converged;
        if (!fitted && !misplaced && attempt >= (geometric ? 1 : before_handover)) {
          fitted = tracker_.field();
          attempt = hand_over(failure) ? 0 : attempt;
        } else if (attempt >= (geometric ? 1 : most_attempts)) {
          tracker_.adopt(fitted.value_or(tracker_.field()));
          run_.summary.handovers.resize(n_handovers);
          expected_ = expected;
          fail(failure.status(), "at t = ", run_.time, ", ", failure.what());
        }
      }
    }
  }

  /// Each variable's drift, relative to the integral of its scale.
  double conservation_error() {
    const Space<dim>& space = tracker_.space();
    State<E> size;
    for (int e = 0; e < space.n_elements(); ++e) {
      size += space.element(e).volume *
              scale_of(run_.model.equations,
                       load_vector<n>(&tracker_.coefficients()[Offset{e} * space.n_modes() * n]));
    }
    return scaled_size(total<n>(space, tracker_.coefficients()) - expected_, size);
  }

 private:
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
    const double stable = std::min(tracker_.begin(run_.time, courant_, y_, method_.first_slope()),
                                   run_.request.options.max_time_step.value_or(HUGE_VAL));
    const double allowed =
        mild / source_rate(run_.model, tracker_.space(), tracker_.coefficients(), run_.time);
    const bool stiff = most_shortening * allowed < stable;
    const double dt =
        std::ldexp(stiff ? stable : std::min(stable, allowed), -std::max(attempt - 2, 0));
    const Lookahead<E> ahead(
        tracker_.residual(), tracker_.coefficients(),
        std::abs(end_time_ - run_.problem().start_time) / least_readings + 1e-300, readings_);
    const double end = std::clamp(run_.time + dt, std::nextafter(run_.time, target), target);
    return {ahead.shortened({run_.time, end}, stiff), stiff};
  }

  // Leaves the field as it was, but for limiting, if it fails.
  double try_step(double target, int attempt) {
    // The last margin keeps each point within a factor 4 of its mean.
    const double margin = attempt == 0 ? 0 : (attempt == 1 ? safe_margin : 1.0 / 3);
    if (attempt > 0) {
      limit(run_.model, tracker_.space(), margin, tracker_.coefficients());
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
        tracker_.begin(run_.time, courant_, y_, method_.first_slope());
      }
      tracker_.prepare(stride.length());
      const auto slope = [&](const List<double>& y, double time, List<double>& k) {
        tracker_.derivative(y, std::min(time, stride.last()),
                            std::max(margin, plan.stiff ? moving_margin : 0), k);
      };
      const List<double>& result = method_.step(slope, y_, run_.time, stride.length());
      tracker_.commit(result, stride, end_time_ - stride.end);
      run_.time = stride.end;
      expected_ += gain + load_vector<n>(&result[result.count() - n]);
      owed_ = plan.stiff ? stride.length() / 2 : 0;
      return stride.length();
    } catch (const Failure&) {
      tracker_.restore(y_);
      if (!unrelaxed.empty()) {
        tracker_.coefficients() = unrelaxed;
      }
      throw;
    }
  }

  // A prescribed stream gets elements then, and joins the totals.
  bool hand_over(const Failure& cause) {
    const State<E> before = total<n>(tracker_.space(), tracker_.coefficients());
    const bool any = tracker_.hand_over(cause);
    if (run_.model.upstream) {
      expected_ += total<n>(tracker_.space(), tracker_.coefficients()) - before;
    }
    return any;
  }

  static bool is_captured(const Fronts<dim>& fronts) {
    if constexpr (dim == 1) {
      return std::all_of(fronts.begin(), fronts.end(),
                         [](const FrontPoint& front) { return front.role == Role::piston; });
    } else {
      return fronts.empty();
    }
  }

  [[nodiscard]] std::string handover_note() const {
    const std::vector<Handover>& all = run_.summary.handovers;
    if (all.empty()) {
      return "";
    }
    return message("; ", all.size() == 1 ? "a front was" : message(all.size(), " fronts were"),
                   " left to capturing", all.size() == 1 ? "" : ", the first",
                   " at t = ", all[0].time, " near ", load_vector<dim>(all[0].position.begin()));
  }

  // Gives a stiff source the second half of the last step.
  void settle() {
    try {
      n_split_ += owed_ > 0 ? 1 : 0;
      expected_ += relax(-owed_);
    } catch (const Failure& failure) {
      fail(failure.status(), "at t = ", run_.time,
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
    const State<E> before = total<n>(tracker_.space(), u);
    u = relaxed(run_.model, tracker_.space(), u, run_.time + std::min(time, 0.0), std::abs(time),
                moving_margin);
    return total<n>(tracker_.space(), u) - before;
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
            run_.summary.paths.push_back(
                {run_.time, front.position, kind_of(front.role), front.id});
          }
        }
      }
    }
  }

  Run<E>& run_;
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

}  // namespace XDGFIT_DETAIL
