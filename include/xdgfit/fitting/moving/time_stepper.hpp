// Time-accurate runs: step size, retries, output times and the conservation check.
#pragma once

#include <algorithm>

#include "xdgfit/fitting/moving/tracker_1d.hpp"
#include "xdgfit/fitting/moving/tracker_2d.hpp"

namespace xdgfit::detail {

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
                          (track_ || from->field.space->mesh().fronts.empty());
    tracker_.adopt(as_it_is ? run_.resumed(cells) : tracker_.first_field(run_));
    run_.progress = {Phase::advancing, run_.degree()};
    run_.last_good = [this] { return tracker_.field(); };
    expected_ = total<n>(tracker_.space(), tracker_.coefficients());
  }

  void advance(double end_time) {
    require(end_time >= run_.time && std::isfinite(end_time), "the end time is ", end_time,
            "; give a time from ", run_.time, " on");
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
             "; check for a vacuum or a tiny cell");
      }
    }
    run_.summary.message = message(
        "reached t = ", end_time, " in ", run_.summary.iterations, " steps",
        n_split_ > 0 ? message(", in ", n_split_, " of which a stiff source acted by itself") : "");
  }

  /// One step, at most to `target`. Returns its size. The positivity limiter costs time, so it
  /// joins in only when a step has failed without it; after that the step is halved.
  double step(double target) {
    for (int attempt = 0;; ++attempt) {
      List<double> unrelaxed;
      try {
        if (attempt == 1) {
          limit(run_.model, tracker_.space(), moving_margin, tracker_.coefficients());
        }
        const auto [stable, stiff] = begin(attempt);
        const double dt = stable < target - run_.time ? stable : target - run_.time;
        State<E> gain;
        if (stiff) {
          unrelaxed = tracker_.coefficients();
          gain = relax(dt / 2);
          tracker_.residual().with_source = false;
          tracker_.begin(run_.time, courant_, y_, method_.first_slope());
        }
        const auto slope = [&](const List<double>& y, double time, List<double>& k) {
          tracker_.derivative(y, time, attempt > 0 || stiff, k);
        };
        const List<double>& result = method_.step(slope, y_, run_.time, dt);
        const double time = dt == target - run_.time ? target : run_.time + dt;
        tracker_.commit(result, time, dt, run_.request.options.viscosity);
        run_.time = time;
        expected_ += gain + load_vector<n>(&result[result.count() - n]);
        owed_ = stiff ? dt / 2 : 0;
        return dt;
      } catch (const Failure& failure) {
        tracker_.restore(y_);
        if (!unrelaxed.empty()) {
          tracker_.coefficients() = unrelaxed;
        }
        const bool geometric = failure.status() == Status::front_collision ||
                               failure.status() == Status::front_left_domain;
        if (attempt >= (geometric ? 1 : 10)) {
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
    double step;
    bool stiff;  // the source then acts by itself, for half a step before the fluxes and after
  };

  Plan begin(int attempt) {
    // The source's rate times the step, up to which an explicit method is stable with room to
    // spare.
    constexpr double mild = 1.5;
    // Splitting costs the order in time, so a step is rather shortened by up to this factor.
    constexpr double most_shortening = 4;
    tracker_.residual().with_source = true;
    const double stable = tracker_.begin(run_.time, courant_, y_, method_.first_slope());
    const double allowed =
        mild / source_rate(run_.model, tracker_.space(), tracker_.coefficients(), run_.time);
    const bool stiff = most_shortening * allowed < stable;
    return {std::ldexp(stiff ? stable : std::min(stable, allowed), -std::max(attempt - 1, 0)),
            stiff};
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

  // Records the 1D fronts whenever one has moved a quarter of a cell, or their number changes.
  void note_paths(bool always) {
    if constexpr (dim == 1) {
      const Mesh<1>& mesh = tracker_.space().mesh();
      const auto near = [&](const FrontPoint& a, const FrontPoint& b) {
        return std::abs(a.position - b.position) <
               spacing_along<1>(mesh.cells(), a.position, 1) / 4;
      };
      if (always ||
          !std::equal(mesh.fronts.begin(), mesh.fronts.end(), noted_.begin(), noted_.end(), near)) {
        noted_ = mesh.fronts;
        for (const FrontPoint& front : mesh.fronts) {
          if (front.role != Role::ray) {
            run_.summary.paths.push_back({run_.time, front.position, kind_of(front.role)});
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
  List<double> y_;
  State<E> expected_;  // the totals at the start, plus what has flowed in
  double owed_ = 0;    // of the last step, to a stiff source
  int n_split_ = 0;
  Fronts<1> noted_;
};

}  // namespace xdgfit::detail
