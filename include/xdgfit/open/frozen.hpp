// A problem at one of its flows, for what is done with it after the fit.
#pragma once

#include <concepts>
#include <memory>
#include <mutex>
#include <optional>

#include "xdgfit/run/monitor.hpp"
#include "xdgfit/steady/box.hpp"
#include "xdgfit/steady/starts/warm_start.hpp"

namespace XDGFIT_DETAIL {

/// An entry of a matrix, as Eigen's `setFromTriplets` reads it.
struct Triplet {
  int i;
  int j;
  double x;

  [[nodiscard]] int row() const { return i; }
  [[nodiscard]] int col() const { return j; }
  [[nodiscard]] double value() const { return x; }
};

inline Options without_time_limit(Options options) {
  validate(options);
  options.max_seconds.reset();
  return options;
}

/// A problem and one of its flows, with all that their system refers to.
template <Equations E>
struct Frozen {
  Frozen(const Request<E>& asked, const Solution<E>& flow)
      : problem(asked.problem),
        options(with_own_tolerance<E::dimension>(without_time_limit(asked.options))),
        solution(flow),
        setup({problem,
               options,
               observer,
               asked.kernels,
               Access::data(solution).get(),
               nullptr,
               {},
               asked.law}) {
    const Iterate<E::dimension>& field = setup.start->field;
    const DomainPtr<E::dimension> cells = setup.start_cells(*first_box(setup));
    require(cells != nullptr,
            "the solution has another grid, body or stream than the problem; give the problem that "
            "it was fitted for, or fit this one from it");
    if constexpr (E::dimension == 1) {
      require(can_move(field.mesh().fronts),
              "the solution has fronts that are no shocks; give one of a steady run");
    }
    at = adopted(setup.model, field, cells);
    progress.total =
        is_plain_duct(setup.model) ? std::optional(System<E>::total_of(at)) : std::nullopt;
    // A flow without fronts may be a fit's or a captured one, whose viscosities differ.
    const auto residual = [&](Phase phase) {
      return evaluated(setup, {{at, {}, 0}, {.phase = phase}}).flow.size;
    };
    if (at.mesh().fronts.empty() && residual(Phase::capturing) < residual(Phase::fitting)) {
      progress.phase = Phase::capturing;
    }
  }

  [[nodiscard]] System<E> system() const {
    return {setup.model, setup.kernels, rules_of(setup, progress)};
  }

  /// As a fit of this problem, or of one close by, would have it. In a plain duct only the initial
  /// state says where the shock belongs.
  [[nodiscard]] Progress progress_in(const Problem<E>& other) const {
    Progress result = progress;
    if (progress.total && other.initial) {
      const Setup<E> fresh({other, options, observer, setup.kernels});
      result.total = initial_total(fresh, fresh.model.domain);
    }
    return result;
  }

  [[nodiscard]] Iterate<E::dimension> moved_to(List<double> unknowns) const {
    add_scaled(at.u.count(), -1, at.u.data(), unknowns.data());
    return system().changed(at, unknowns);
  }

  Problem<E> problem;
  Options options;
  Observer<E> observer;
  Solution<E> solution;
  Setup<E> setup;
  Iterate<E::dimension> at;
  Progress progress{.phase = Phase::fitting};
};

/// A matrix, and its factors once a solve has needed them.
template <Equations E>
class Factored {
 public:
  explicit Factored(std::shared_ptr<const Frozen<E>> frozen)
      : frozen_(std::move(frozen)),
        system_(frozen_->system()),
        matrix_(system_.template linearise<true>(frozen_->at, 0)) {}

  [[nodiscard]] const SystemMatrix<E::n_variables>& matrix() const { return matrix_; }

  std::optional<List<double>> solve(const List<double>& b, Form form, double tolerance = 0) {
    constexpr double solved = 1e-8;  // a regular matrix leaves round-off, a singular one far more
    const std::scoped_lock lock(mutex_);
    if (!back_end_) {
      back_end_ = make_back_end<E>(frozen_->options.linear_solver, matrix_.part.ranks);
      regular_ = back_end_->factor(matrix_);
    }
    List<double> x;
    return regular_ && solve_refined(*back_end_, matrix_, b, tolerance, form, x) <=
                           std::max(solved, tolerance)
               ? std::optional(std::move(x))
               : std::nullopt;
  }

  [[nodiscard]] List<Triplet> entries() const {
    BlockMatrix whole;
    matrix_.expand(matrix_.blocks.size(0), whole);
    List<Triplet> all;
    for (int node = 0; node < whole.n_nodes(); ++node) {
      for (const BlockMatrix::Entry& entry : whole.row(node)) {
        for (int k = 0; entry.used && k < whole.size(node) * whole.size(entry.column); ++k) {
          const int i = k % whole.size(node);
          const int j = k / whole.size(node);
          if (const double x = whole.block(node, entry)(i, j); x != 0) {
            all.push_back({whole.start(node) + i, whole.start(entry.column) + j, x});
          }
        }
      }
    }
    return all;
  }

 private:
  std::shared_ptr<const Frozen<E>> frozen_;
  System<E> system_;
  const SystemMatrix<E::n_variables>& matrix_;
  std::unique_ptr<LinearBackEnd<E::n_variables>> back_end_;
  bool regular_ = false;
  std::mutex mutex_;
};

/// What would end a step of a run is here the caller's to mend.
template <std::invocable Work>
auto refusing_failure(const Ranks& ranks, const Work& work) {
  ranks.check();
  try {
    return ranks.result_of(work);
  } catch (const Failure& failure) {
    refuse("the system is not defined at these unknowns: ", failure.what(),
           "; give unknowns closer to those of a fitted solution");
  }
}

template <Equations E>
std::shared_ptr<Frozen<E>> freeze(const Request<E>& request, const Solution<E>& solution) {
  return refusing_failure(ranks_of(request.options),
                          [&] { return std::make_shared<Frozen<E>>(request, solution); });
}

}  // namespace XDGFIT_DETAIL
