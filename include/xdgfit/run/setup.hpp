// All that a run knows before its first step. Nothing changes it afterwards.
#pragma once

#include <functional>

#include "xdgfit/assembly/front_law.hpp"
#include "xdgfit/assembly/residual.hpp"
#include "xdgfit/outputs/output.hpp"
#include "xdgfit/result.hpp"
#include "xdgfit/run/initial_data.hpp"
#include "xdgfit/run/make_model.hpp"
#include "xdgfit/run/memory.hpp"
#include "xdgfit/run/resolve_data.hpp"

namespace XDGFIT_DETAIL {

/// An implicit integrator, with its type erased.
struct StepRule {
  std::function<double(double)> first;
  std::function<double(double, double)> next;
};

/// What the user has chosen.
template <Equations E>
struct Request {
  const Problem<E>& problem;
  const Options& options;
  const Observer<E>& observer;
  Kernels<E> kernels;
  const Snapshot<E>* start = nullptr;
  const Samples<E>* samples = nullptr;
  StepRule rule{};                   // of a steady run
  FrontLaw<E> law{};                 // from a pointwise indicator
  std::vector<Output<E>> outputs{};  // that the user has named

  [[nodiscard]] Request with(const Options& other) const {
    return {problem, other, observer, kernels, start, samples, rule, law, outputs};
  }
  [[nodiscard]] int degree() const { return kernels.degree; }
  [[nodiscard]] bool steady() const { return static_cast<bool>(kernels.flux.derivatives); }
  /// Whether the fronts are unknowns of Newton's method, as they are not in a capture.
  [[nodiscard]] bool is_fit() const { return static_cast<bool>(law.value); }
  [[nodiscard]] const GuessData<E::dimension>& guess() const { return Access::data(problem.front); }

  /// The start, with each region's polynomials continued past the fronts if `by_region`.
  [[nodiscard]] Profile<E::dimension, E::n_variables> start_profile(bool by_region) const {
    auto profile = profile_of<E::n_variables>(*start->field.space, start->field.u, false);
    profile.at = [by_region, flow = start](const Point<E::dimension>& x, int region) {
      return state_at(*flow, x, by_region ? region : none);
    };
    return profile;
  }
};

inline bool same_walls(const Curve& a, const Curve& b) {
  return std::ranges::is_permutation(a, b, [](const Segment& s, const Segment& t) {
    return s.begin() == t.begin() && s.at(0.5) == t.at(0.5);
  });
}

/// Those of a 2D body's given outline that begin in the domain.
template <Equations E>
int count_wall_segments([[maybe_unused]] const Problem<E>& problem) {
  int count = 0;
  if constexpr (E::dimension == 2) {
    for (const Segment& segment : Access::data(problem.body).given) {
      count += contains(problem.grid.domain(), segment.begin()) ? 1 : 0;
    }
  }
  return count;
}

template <Equations E>
struct Setup : Request<E> {
  static constexpr int dim = E::dimension;

  /// Throws InputError for a problem that is not well posed, or too large. `end_time` is that of a
  /// time-accurate run.
  explicit Setup(const Request<E>& asked, double end_time = 0)
      : Request<E>(asked),
        profile(first_profile(asked)),
        // A resumed run must have the units of the first, so they come from the problem if it can
        // tell.
        model(make_model(asked.problem, asked.options,
                         asked.problem.initial ? initial_profile(asked.problem) : profile,
                         asked.steady())),
        memory(asked.options, E::n_variables, asked.steady(), is_viscous(asked.problem),
               count_wall_segments(asked.problem)) {
    model.degree = asked.degree();
    require_same_input();
    model.time = asked.start != nullptr && !model.steady ? asked.start->time : model.time;
    // Where a body or a prescribed stream takes up cells, the count of elements is not known yet.
    const double n_cells = asked.problem.grid.n_cells();
    memory.require_memory(n_cells, asked.problem.upstream || asked.problem.body ? 0 : n_cells,
                          asked.degree());
    resolve_data(model, asked.problem.initial ? initial_profile(asked.problem) : profile,
                 asked.options, asked.problem.initial ? asked.problem.start_time : model.time,
                 end_time);
    if constexpr (dim == 1) {
      if (asked.start == nullptr && asked.samples == nullptr) {
        const Axis& axis = model.domain->cells.line();
        jumps = initial_jumps(profile, axis, model.scale, asked.problem.jumps);
        profile = with_breaks(profile, axis, model.scale, jumps);
      }
    }
  }

  Profile<dim, E::n_variables> profile;  // what the run starts from
  List<double> jumps;                    // in 1D initial data
  Model<E> model;
  MemoryBudget<dim> memory;

  /// The start's cells, if they refine the grid of `roots` around the same body, so that its
  /// coefficients can be used as they are. Else null.
  [[nodiscard]] DomainPtr<dim> start_cells(Domain<dim> roots) const {
    if (this->start == nullptr) {
      return nullptr;
    }
    const Domain<dim>& old = *this->start->field.mesh().domain;
    const bool fits =
        same_lines(old.cells.grid(), roots.cells.grid()) && same_walls(old.body, roots.body) &&
        old.solve_upstream == roots.solve_upstream && (model.steady || old.collar.empty()) &&
        this->start->field.space->section().varies() == model.section.varies();
    roots.damping = old.damping;
    roots.collar = old.collar;
    return fits ? with_cells(std::move(roots), old.cells) : nullptr;
  }

  /// The stream at x ahead of any shock, as far as the start tells.
  [[nodiscard]] State<E> stream_at(const Point<dim>& x) const {
    return model.upstream
               ? checked_state(model.equations, model.upstream(x, model.time), "upstream", x)
               : profile.at(x, none);
  }

 private:
  // Ranks with different problems would take different steps, and wait for each other for ever.
  void require_same_input() const {
    if constexpr (dim == 3) {
      const Ranks others = this->start != nullptr ? this->start->field.mesh().ranks() : Ranks();
      require(
          others.size() == 1 || others == model.ranks, "the flow is shared by ", others.size(),
          " ranks of another communicator; give that one, or pass the flow through a checkpoint");
      const Options& own = this->options;
      const Box<3> box = model.domain->cells.domain();
      const std::array<std::pair<const char*, double>, 7> marks{
          {{"degree", this->degree()},
           {"grid", own.agglomeration_threshold + model.domain->cells.n_cells() + norm(box.lower) +
                        2 * norm(box.upper)},
           {"body", norm(model.domain->body.mark())},
           {"stream or gas", model.speed + norm(model.upstream(box.lower, 0))},
           {"accuracy or tolerance",
            own.accuracy.value_or(0) + own.tolerance + (own.hold_grid ? 1 : 0)},
           {"number of outputs", static_cast<double>(this->outputs.size())},
           {"start", this->start != nullptr ? this->start->field.mesh().n_all() : 0}}};
      for (const auto& [name, mark] : marks) {
        require(!model.ranks.any(model.ranks.greatest(mark) > mark), "the ranks differ in their ",
                name, "; give all the same input");
      }
    }
  }

  static Profile<dim, E::n_variables> first_profile(const Request<E>& asked) {
    if constexpr (dim == 1) {
      if (asked.samples != nullptr) {
        return nearest_sample(asked.problem.equations, *asked.samples);
      }
    }
    require(asked.start != nullptr || asked.problem.initial || asked.problem.upstream,
            "the problem has no start; set initial, or in 2D upstream");
    // Ranks cannot each read a shared start at points of their own.
    return asked.start != nullptr && !asked.start->field.mesh().ranks()
               ? asked.start_profile(false)
               : initial_profile(asked.problem);
  }
};

}  // namespace XDGFIT_DETAIL
