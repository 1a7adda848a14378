// The steps of a run as its user sees them: their count, its limits, the observer and the result.
#pragma once

#include <utility>

#include "xdgfit/run/setup.hpp"

namespace XDGFIT_DETAIL {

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
    const auto waves =
        equations.wave_speeds(mean_of<E::n_variables>(space, u, face.right), face.normal);
    // Averaging heats the last of a fan, so its full speed of sound would overtake the true edge.
    return front.normal *
           std::min(front.normal * front.speed, std::lerp(waves.slowest, waves.fastest, 0.25));
  }
  if constexpr (RiemannSolvable<E>) {
    if (front.role != Role::shock) {
      const auto waves = equations.riemann(ahead, behind, Point<1>(1)).waves();
      const Wave wave = waves.at(static_cast<std::size_t>(front.family));
      if (front.role == Role::left_edge || front.role == Role::right_edge) {
        return front.role == Role::left_edge ? wave.left_speed : wave.right_speed;
      }
      return (wave.left_speed + wave.right_speed) / 2;
    }
  }
  return front.normal * equations.shock(ahead, behind, face.normal).speed;
}

template <Equations E>
Solution<E> solution_of(const Model<E>& model, Iterate<E::dimension> field, double time,
                        Progress progress = {}) {
  Snapshot<E> flow = snapshot_of(model, std::move(field), time);
  flow.progress = std::move(progress);
  if constexpr (E::dimension == 1) {
    const auto& [space, u] = flow.field;
    for (const int f : space->special_faces()) {
      if (const Face<1>& face = space->mesh().faces[f]; face.kind == FaceKind::front) {
        const auto trace = [&](int side) { return trace_on<E::n_variables>(*space, u, f, side); };
        flow.front_speeds.push_back(
            front_speed(model, *space, u, f, trace(0), trace(face.right == none ? 0 : 1), time));
      }
    }
  }
  return Access::make<Solution<E>>(std::move(flow));
}

/// The one thing that the parts of a run share, and they only add steps to it.
template <Equations E>
class Monitor {
 public:
  using Flow = std::function<Solution<E>()>;

  Monitor(const Setup<E>& setup, int default_steps)
      : setup_(setup), max_steps_(setup.options.max_steps.value_or(default_steps)) {}

  [[nodiscard]] int n_steps() const { return n_steps_; }

  /// Interrupts the run if it has reached a limit.
  void begin_step() const {
    setup_.model.deadline.check();
    if (n_steps_ >= max_steps_) {
      throw Interruption{failure_of(Status::step_limit, "the limit of ", max_steps_,
                                    " steps is reached; raise max_steps, or resume from this "
                                    "solution")};
    }
    setup_.model.ranks.check();
  }

  void end_step(Record record, const Flow& flow, bool output = false) {
    record.step = ++n_steps_;
    if (setup_.model.steady) {
      history_.push_back(record);
    }
    show(record, flow, output);
  }

  void show(const Record& record, const Flow& flow, bool output) const {
    if (setup_.observer && !setup_.observer(Step<E>{record, output, flow})) {
      throw Interruption{failure_of(Status::stopped, "the observer stopped the run")};
    }
    setup_.model.ranks.check();
  }

  /// Completes the summary of a run that has ended so. Without a flow, it returns the start.
  [[nodiscard]] Result<E> result(Summary summary, const Fault& fault,
                                 std::optional<Solution<E>> flow) const {
    const Status success = setup_.model.steady ? Status::converged : Status::finished;
    summary.status = fault ? fault->status() : success;
    summary.message = fault ? fault->what() : summary.message;
    summary.history = history_;
    Result<E> result{flow ? std::move(*flow) : start(summary.status), std::move(summary)};
    result.summary.seconds = setup_.model.deadline.seconds();
    return result;
  }

 private:
  // A grid that took all the time or memory is not cut again, unless a coarser one misses the body.
  [[nodiscard]] Solution<E> start(Status status) const {
    constexpr int most_cells = 64;  // along an axis of that one
    if (setup_.start != nullptr) {
      return Access::make<Solution<E>>(*setup_.start);
    }
    Model<E> model = setup_.model;
    model.deadline = {};
    const auto on = [&](const Grid<E::dimension>& grid) {
      const auto cells = with_cells<E::dimension>(*model.domain, grid);
      return solution_of(model, projected(model, setup_.profile, cells, {}, 0), model.time);
    };
    const auto& grid = model.domain->cells.grid();
    const bool costly = status == Status::time_limit || status == Status::out_of_memory;
    std::optional<Solution<E>> flow;
    refusal_in(model.ranks, [&] {
      flow = on(thinned(grid, [=](int n) { return costly ? std::min(n, most_cells) : n; }));
    });
    return flow ? *flow : on(grid);
  }

  const Setup<E>& setup_;
  int max_steps_;
  int n_steps_ = 0;
  std::vector<Record> history_;
};

}  // namespace XDGFIT_DETAIL
