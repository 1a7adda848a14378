// What every driver shares: the model, the step count, the observer and the last good state.
#pragma once

#include <chrono>
#include <functional>
#include <new>
#include <optional>
#include <utility>

#include "xdgfit/fitting/memory.hpp"
#include "xdgfit/fitting/setup.hpp"
#include "xdgfit/fitting/start/survey.hpp"
#include "xdgfit/solution.hpp"
#include "xdgfit/solve/newton.hpp"
#include "xdgfit/summary.hpp"

namespace xdgfit {

/// What an observer sees after a step.
template <Equations E>
struct Step : Record {
  bool output = false;  ///< Whether the time is one of Options::output_times.
  std::function<Solution<E>()>
      solution{};  ///< Makes the present solution. Call it in the observer.
};

/// Called after each step. It returns false to stop the run.
template <Equations E>
using Observer = std::function<bool(const Step<E>&)>;

/// What a run returns.
template <Equations E>
struct Result {
  Solution<E> solution;  ///< After a failure, the last good state.
  Summary summary;       ///< Status and history.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// The state that an element has on one of its faces.
template <int N, int D>
Vector<double, N> trace_on(const Space<D>& space, const List<double>& u, int f, int side,
                           int q = 0) {
  const int e = side == 0 ? space.mesh().faces[f].left : space.mesh().faces[f].right;
  return combine<N>(space.n_modes(), &u[Offset{e} * space.n_modes() * N],
                    space.face_values(f, side) + q, space.face(f).n_points);
}

/// The speed of the 1D front on face f, from the Riemann problem between its traces: those ahead
/// of its normal and behind it.
template <Equations E>
double front_speed(const Model<E>& model, const Space<1>& space, const List<double>& u, int f,
                   const State<E>& ahead, const State<E>& behind, double time) {
  const E& equations = model.equations;
  const Face<1>& face = space.mesh().faces[f];
  const FrontPoint& front = space.mesh().fronts[face.front];
  if (front.role == Role::piston) {
    return model.boundary(face).velocity(time);
  }
  // No force acts on the edge of a vacuum, and its traces are round-off. It coasts, unless the gas
  // behind it catches up.
  if (front.role == Role::vacuum_edge) {
    const auto gas =
        load_vector<E::n_variables>(&u[Offset{face.right} * space.n_modes() * E::n_variables]);
    const auto waves = equations.wave_speeds(gas, face.normal);
    // Averaging heats the last of a fan, so its full speed of sound would overtake the true edge.
    return front.normal *
           std::min(front.normal * front.speed, std::lerp(waves.slowest, waves.fastest, 0.25));
  }
  if constexpr (RiemannSolvable<E>) {
    if (front.role != Role::shock) {
      const Wave wave = equations.riemann(ahead, behind, Point<1>(1))
                            .waves()
                            .at(static_cast<std::size_t>(front.family));
      if (front.role == Role::left_edge || front.role == Role::right_edge) {
        return front.role == Role::left_edge ? wave.left_speed : wave.right_speed;
      }
      return (wave.left_speed + wave.right_speed) / 2;
    }
  }
  return front.normal * equations.shock(ahead, behind, face.normal).speed;
}

/// Everything that the user chose, but for the integrator and the indicator.
template <Equations E>
struct Request {
  const Problem<E>& problem;
  const Snapshot<E>* start;  // or null
  const Options& options;
  const Observer<E>& observer;
  Kernels<E> kernels;
};

template <Equations E>
class Run {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();

 public:
  Run(const Request<E>& asked, int default_steps, const Samples<E>* samples = nullptr)
      : request(asked),
        profile(start_profile(asked, samples)),
        // A resumed run must have the units of the first, so they come from the problem if it can
        // tell.
        model(make_model(asked.problem, asked.options,
                         asked.problem.initial ? initial_profile(asked.problem) : profile,
                         static_cast<bool>(asked.kernels.flux.derivatives))),
        memory(asked.options, dim, n, static_cast<bool>(asked.kernels.flux.derivatives)),
        time(asked.problem.start_time),
        max_steps_(asked.options.max_steps.value_or(default_steps)) {
    // Where a body or a prescribed stream takes up cells, the count of elements is not known yet.
    const double n_cells = asked.problem.grid.n_cells();
    memory.require_room(n_cells, asked.problem.upstream || asked.problem.body ? 0 : n_cells,
                        degree());
    if constexpr (dim == 1) {
      if (asked.start == nullptr && samples == nullptr) {
        const Axis& axis = model.domain->cells.line();
        jumps = initial_jumps(profile, axis, model.scale, asked.problem.jumps);
        profile = surveyed(profile, axis, model.scale, jumps);
      }
    }
  }

  const Request<E>& request;
  Profile<dim, n> profile;  // what the run starts from
  List<double> jumps;       // in 1D initial data
  const Model<E> model;
  const MemoryBudget memory;
  Summary summary;
  Progress progress;
  double time;
  std::function<Iterate<dim>()> last_good;

  [[nodiscard]] const Problem<E>& problem() const { return request.problem; }
  [[nodiscard]] int degree() const { return request.kernels.degree; }

  void begin_step() const {
    if (steps_ >= max_steps_) {
      fail(Status::step_limit, "the limit of ", max_steps_, " steps is reached; raise max_steps",
           progress.phase == Phase::done ? "" : ", or resume from this solution");
    }
  }

  void end_step(Record record, bool output = false) {
    record.step = ++steps_;
    record.time = time;
    if (progress.phase != Phase::advancing) {
      summary.history.push_back(record);
    }
    observe(record, output);
  }

  void observe(const Record& record, bool output) const {
    if (request.observer &&
        !request.observer(Step<E>{record, output, [this] { return solution(); }})) {
      fail(Status::stopped, "the observer stopped the run");
    }
  }

  /// Runs the driver, and turns its failure into a status.
  Result<E> conclude(const std::function<void()>& driver, Status success) {
    try {
      summary.status = success;
      summary.error_estimate = success == Status::converged ? HUGE_VAL : 0;
      driver();
    } catch (const Failure& failure) {
      summary.status = failure.status();
      summary.message = failure.what();
    } catch (const std::bad_alloc&) {
      summary.status = Status::out_of_memory;
      summary.message =
          "the memory ran out; lower the degree, or give a coarser grid or a memory_limit";
    }
    if (!interrupted(summary.status) && progress.phase != Phase::advancing) {
      progress = {};
    }
    Solution<E> last = solution();
    summary.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    return {std::move(last), std::move(summary)};
  }

  static bool interrupted(Status status) {
    return status == Status::step_limit || status == Status::stopped;
  }

  /// The start's cells, if they refine the grid of `roots` around the same body, so that its
  /// coefficients can be used as they are. Else null.
  [[nodiscard]] DomainPtr<dim> start_cells(const DomainPtr<dim>& roots) const {
    if (request.start == nullptr) {
      return nullptr;
    }
    const Space<dim>& space = *request.start->field.space;
    const Domain<dim>& old = *space.mesh().domain;
    const auto same = [](const Segment& s, const Segment& t) {
      return s.begin() == t.begin() && s.at(0.5) == t.at(0.5);
    };
    const bool fits = same_lines(old.cells.grid(), roots->cells.grid()) &&
                      std::is_permutation(old.body.begin(), old.body.end(), roots->body.begin(),
                                          roots->body.end(), same) &&
                      old.solve_upstream == roots->solve_upstream &&
                      space.section().varies() == model.section.varies();
    Domain<dim> domain = *roots;
    domain.damping = old.damping;
    return fits ? with_cells(std::move(domain), old.cells) : nullptr;
  }

  /// The start's coefficients on this run's own space. `domain` comes from `start_cells`.
  [[nodiscard]] Iterate<dim> resumed(DomainPtr<dim> domain) const {
    const Space<dim>& old = *request.start->field.space;
    return {make_space(model, std::move(domain), old.mesh().fronts, old.degree(),
                       &old.mesh().merges, Merging::keep),
            request.start->field.u};
  }

  /// A profile on the cells of a domain, cut by the given fronts.
  [[nodiscard]] Iterate<dim> projected(const Profile<dim, n>& of, DomainPtr<dim> domain,
                                       Fronts<dim> fronts, int at_degree) const {
    auto space = make_space(model, std::move(domain), std::move(fronts), at_degree);
    List<double> u = project(*space, of, model.scale);
    limit(model, *space, steady_margin, u);
    return {std::move(space), std::move(u)};
  }

  /// The same on the problem's own grid.
  [[nodiscard]] Iterate<dim> projected(const Profile<dim, n>& of, Fronts<dim> fronts,
                                       int at_degree) const {
    return projected(of, model.domain, std::move(fronts), at_degree);
  }

  /// The start, with each side's polynomials continued past the fronts.
  [[nodiscard]] Profile<dim, n> start_by_region() const {
    Profile<dim, n> result = profile;
    result.at = [start = request.start](const Point<dim>& x, int region) {
      return state_at(*start, x, region);
    };
    return result;
  }

 private:
  static Profile<dim, n> start_profile(const Request<E>& asked,
                                       [[maybe_unused]] const Samples<E>* samples) {
    if constexpr (dim == 1) {
      if (samples != nullptr) {
        return nearest_sample(asked.problem.equations, *samples);
      }
    }
    if (asked.start == nullptr) {
      require(asked.problem.initial || asked.problem.upstream,
              "the problem has no start; set initial, or in 2D upstream");
      return initial_profile(asked.problem);
    }
    Profile<dim, n> result = profile_of<n>(*asked.start->field.space, asked.start->field.u, false);
    result.at = [start = asked.start](const Point<dim>& x, int) {
      return state_at(*start, x, none);
    };
    return result;
  }

  [[nodiscard]] Solution<E> solution() const {
    Snapshot<E> snapshot{
        model.equations, {}, model.upstream, time, last_good ? progress : Progress{}, {}};
    if (last_good) {
      snapshot.field = last_good();
    } else {
      snapshot.field.space = make_space(model, model.domain, {}, 0);
      snapshot.field.u = project(*snapshot.field.space, profile, model.scale);
    }
    if constexpr (dim == 1) {
      const Space<1>& space = *snapshot.field.space;
      for (const int f : space.special_faces()) {
        if (const Face<1>& face = space.mesh().faces[f]; face.kind == FaceKind::front) {
          const List<double>& u = snapshot.field.u;
          snapshot.front_speeds.push_back(
              front_speed(model, space, u, f, trace_on<n>(space, u, f, 0),
                          trace_on<n>(space, u, f, face.right == none ? 0 : 1), time));
        }
      }
    }
    return Access::make<Solution<E>>(std::move(snapshot));
  }

  int max_steps_;
  int steps_ = 0;
};

}  // namespace XDGFIT_DETAIL
