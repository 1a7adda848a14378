// The stages estimate and refine: whether a steady flow is good enough, and if not, which cells to
// split.
#pragma once

#include <algorithm>

#include "xdgfit/steady/estimate.hpp"
#include "xdgfit/steady/site.hpp"

namespace XDGFIT_DETAIL {

struct RefinementRules {
  /// With no accuracy asked for, a fit refines above this estimate. The error at a single point,
  /// such as the nose, is then up to 1%. It peaks more sharply at a higher degree. At degree 1 a
  /// small nose on a wide shield may have four times the estimate.
  static constexpr double guard(int degree) { return degree == 1 ? 0.006 : 0.016 / (degree + 1); }
  /// From this degree on, a few more cells at a blunt nose are cheap for what they gain. Under this
  /// bar there, the stagnation pressure is good to about 0.1%.
  static constexpr int nose_degree = 3;
  static constexpr double nose_guard = 6e-4;
  /// A result above this is no success.
  static constexpr double untrusted = 1e-2;
  /// The guard's share for a duct that may choke. A slight loss of total pressure hides a shock.
  static constexpr double near_choking = 1e-2;
  /// Refinement aims this far below the goal, or it would creep up to it round by round.
  static constexpr double aim = 0.75;
  /// One round splits the elements that hold at most this share of the error. More would
  /// refine where the error only comes from upstream.
  static constexpr double most_marked = 0.8;
  /// The jumps tell the error to about this factor. Nearer to the goal a richer solve decides.
  static constexpr double near_goal = 2;
  /// The largest weight of the richer step in the choice of cells. Alone it would refine where an
  /// error arrives and never where it starts.
  static constexpr double most_missed = 0.8;
  /// The error falls more slowly than the jumps do.
  static constexpr double caution = 0.8;
  /// The error over the change that one more degree makes, since that degree has an error too.
  static constexpr double saturation = 1.1;
  /// Refinement gives up after so many rounds that did not lower the estimate by a tenth.
  static constexpr int patience = 4;
  static constexpr double progress = 0.9;
};

/// The elements by their share of the error, the worst first. An error is carried downstream, so
/// a small element counts for more than its area.
template <int D>
List<std::pair<double, int>> worst_first(const Space<D>& space, const List<double>& shares) {
  List<std::pair<double, int>> order;
  double sum = 0;
  for (int e = 0; e < space.n_elements(); ++e) {
    sum += order.emplace_back(shares[e] / std::pow(space.extent(e), 0.5 / D), e).first;
  }
  for (auto& [share, e] : order) {
    share /= sum;
  }
  std::sort(order.begin(), order.end(), std::greater<>());
  return order;
}

/// Follows one flow through its rounds of refinement.
template <Equations E>
class Refiner {
  static constexpr int dim = E::dimension;
  using Rules = RefinementRules;

 public:
  explicit Refiner(const Site<E>& site)
      : setup_(site.setup), estimator_(site.setup.model, site.resolver.noses()) {}

  [[nodiscard]] bool satisfied() const {
    return error_ <= goal_ && noses_.value <= Rules::nose_guard;
  }

  /// Gives a steady flow its error. Only near the goal is a richer step worth its time.
  void estimate(March<dim>& steady) {
    const double guard =
        Rules::guard(setup_.degree()) * (may_choke(steady.flow) ? Rules::near_choking : 1);
    goal_ = options_.accuracy.value_or(setup_.law.value ? guard : HUGE_VAL);
    auto [whole, noses] = estimator_.from_jumps(steady.flow);
    const double before = std::exchange(jumps_, std::move(whole)).value;
    const bool guards_noses =
        !options_.accuracy && !options_.hold_grid && setup_.degree() >= Rules::nose_degree;
    noses_ = guards_noses ? std::move(noses) : Estimate();
    if (marked_ > 0) {
      gain_ = std::clamp(Rules::caution * (1 - jumps_.value / before) / marked_, 0.3, 1.0);
    }
    error_ = calibration_ * jumps_.value;
    const bool due =
        solves_richer(steady.flow) &&
        (error_ < Rules::near_goal * options_.accuracy.value_or(Rules::guard(setup_.degree())) ||
         options_.hold_grid);
    if (const Fault fault = due ? failure_in([&] { calibrate(steady); }) : Fault()) {
      steady.fallbacks.push_back({FallbackKind::no_estimate, fault->what()});
    }
    idle_rounds_ = jumps_.value < Rules::progress * least_ ? 0 : idle_rounds_ + 1;
    least_ = std::min(least_, jumps_.value);
    steady.error = error_;
  }

  /// Forgets the rounds so far, for a flow with other fronts.
  void restart() {
    calibration_ = 1;
    marked_ = 0;
    least_ = HUGE_VAL;
  }

  /// The next round's domain; null if there is none, and then `shortfall` says why.
  DomainPtr<dim> refine(const Iterate<dim>& at) {
    if (options_.hold_grid) {
      return give_up("the grid is held; give a finer one, or let the fit refine it");
    }
    if (idle_rounds_ >= Rules::patience) {
      return give_up("finer cells no longer lower it; raise the degree, or ask for less");
    }
    const Mesh<dim>& mesh = at.mesh();
    const bool for_noses = error_ <= goal_;
    const auto order = worst_first(*at.space, (for_noses ? noses_ : jumps_).shares);
    const double needed = for_noses ? Rules::nose_guard / noses_.value : goal_ / error_;
    const double wanted = std::min((1 - Rules::aim * needed) / gain_, Rules::most_marked);
    int count = 0;
    for (marked_ = 0; marked_ < wanted && count < order.count(); ++count) {
      marked_ += order[count].first;
    }
    // Near the memory limit, the last rounds split fewer elements.
    for (int n = count; 8 * n >= count && n > 0; n /= 2) {
      Refinement<dim> cells(mesh.cells());
      List<int> marked;
      for (int k = 0; k < n; ++k) {
        add_cells(mesh, order[k].second, marked);
      }
      for (const int cell : marked) {
        cells.split(mesh.cells().key(cell));
      }
      if (!cells.changed()) {
        return give_up(
            "the cells that make it are as small as the coordinates' digits allow; ask for less");
      }
      CellTree<dim> tree = cells.tree();
      if (fits(at, tree.n_cells() - mesh.cells().n_cells())) {
        return with_cells(*mesh.domain, std::move(tree));
      }
    }
    return give_up(message("finer cells would exceed the memory limit of ",
                           bytes_text(setup_.memory.refinement_limit()),
                           "; raise memory_limit or the degree, or ask for less"));
  }

  DomainPtr<dim> give_up(std::string reason) {
    reason_ = std::move(reason);
    return nullptr;
  }

  /// What is wrong with a steady flow of this error, if refinement has ended.
  [[nodiscard]] Fault shortfall(double error) const {
    if (setup_.law.value && !(error <= std::max(Rules::untrusted, goal_))) {
      return failure_of(Status::unresolved, "the flow is not resolved: its error is about ", error,
                        ", and ", reason_);
    }
    if (options_.accuracy && !(error <= goal_)) {
      return failure_of(Status::accuracy_not_met, "the error is about ", error,
                        ", above the accuracy of ", goal_, ", and ", reason_);
    }
    return {};
  }

  /// Whether a flow with so many more cells is within the memory limit.
  [[nodiscard]] bool fits(const Iterate<dim>& at, int more_cells) const {
    return setup_.memory.need(
               at.mesh().cells().n_cells() + more_cells, at.space->n_elements() + more_cells,
               setup_.degree() + (solves_richer(at) ? 1 : 0)) <= setup_.memory.refinement_limit();
  }

 private:
  // By Newton's step at the next degree, with less damping.
  void calibrate(const March<dim>& steady) {
    if (!fits(steady.flow, 0)) {
      fail(Status::out_of_memory, "the next degree would exceed the memory limit");
    }
    const Mesh<dim>& mesh = steady.flow.mesh();
    Newton<E> newton(setup_, steady.progress);
    const Evaluated<dim> at = newton.system.evaluate(
        carried(setup_.model, steady.flow, faded(mesh.domain), setup_.degree() + 1));
    const Estimate richer = estimator_.from_step(
        mesh, at,
        newton.direction(at, FirstStep::hot * first_step(setup_), StepControl::loosest_solve));
    error_ = Rules::saturation * richer.value;
    calibration_ = jumps_.value > 0 ? error_ / jumps_.value : 1;
    // The jumps show where an error is made. What they miss shows in the richer step.
    const double missed = std::clamp(1 - 1 / calibration_, 0.0, Rules::most_missed);
    for (int e = 0; e < richer.shares.count() && missed > 0; ++e) {
      jumps_.shares[e] = std::lerp(jumps_.shares[e], richer.shares[e] / calibration_, missed);
    }
  }

  [[nodiscard]] bool may_choke(const Iterate<dim>& at) const {
    constexpr double nearly_sonic = 0.7;
    double most = 0;
    for (int e = 0; dim == 1 && e < at.space->n_elements(); ++e) {
      most = std::max(most, mach_of(setup_.model.equations, mean_of<E::n_variables>(at, e)));
    }
    return setup_.model.section.varies() && at.mesh().fronts.empty() && most > nearly_sonic &&
           most < 1;
  }

  // In a network, an error made at a junction crosses uniform gas without leaving a jump. So does
  // one made at a throat, on its way to the shock.
  [[nodiscard]] bool solves_richer(const Iterate<dim>& at) const {
    const bool hidden = n_junctions(at.mesh()) > 1 || setup_.model.section.area;
    return options_.accuracy || (hidden && jumps_.value > options_.tolerance);
  }

  const Setup<E>& setup_;
  const Options& options_ = setup_.options;
  Estimator<E> estimator_;
  double goal_ = 0;  // `capture` has none but an accuracy
  Estimate jumps_;
  Estimate noses_;  // if they have a bar of their own
  double error_ = HUGE_VAL;
  double calibration_ = 1;  // the last richer solve's estimate over that from the jumps
  double marked_ = 0;       // the share of the error in the elements that were split last
  double gain_ = 0.7;       // how much of that share the splitting removed
  double least_ = HUGE_VAL;
  int idle_rounds_ = 0;
  std::string reason_;
};

}  // namespace XDGFIT_DETAIL
