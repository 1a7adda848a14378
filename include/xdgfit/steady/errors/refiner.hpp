// The stages estimate and refine: whether a steady flow is good enough, and if not, which cells to
// split.
#pragma once

#include <algorithm>

#include "xdgfit/geometry/collar/laying.hpp"
#include "xdgfit/outputs/usual_outputs.hpp"
#include "xdgfit/steady/errors/richer_step.hpp"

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
  /// Within this factor of the goal, a richer step tells the error and where it is made. Further
  /// off it is not worth its time, and the jumps choose the cells.
  static constexpr double near_goal = 8;
  /// A greater ratio of the error to the jumps comes from one place, which the next round may mend.
  static constexpr double lasting_calibration = 4;
  /// With this share of the error on its far walls, an inviscid flow gets a collar. Square cells
  /// there lower the share long before they lower the error.
  static constexpr double at_far_walls = 0.04;
  /// The error falls more slowly than the jumps do.
  static constexpr double caution = 0.8;
  /// The error over the change that one more degree makes, since that degree has an error too.
  static constexpr double saturation = 1.1;
  /// Refinement gives up after so many rounds that did not lower the estimate by a tenth.
  static constexpr int patience = 7;
  static constexpr double progress = 0.9;
  /// The share of its error that an element loses when it is split, until that has been measured.
  static constexpr double gain = 0.7;
  /// Finer cells are wasted once their error is below this share of a far field's.
  static constexpr double beside_box = 0.1;
};

/// The elements to split, each with its rank from 0 to 1.
using Marks = List<std::pair<double, int>>;

/// Marks the worst elements, until splitting them should bring an error down by the factor
/// `needed`. Returns their share of it.
inline double mark(const List<double>& shares, double needed, double gain, Marks& marks) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  Marks order;
  for (int e = 0; e < shares.count(); ++e) {
    order.emplace_back(shares[e] / sum, e);
  }
  std::ranges::sort(order, std::greater<>());
  const double wanted =
      std::min((1 - RefinementRules::aim * needed) / gain, RefinementRules::most_marked);
  double marked = 0;
  int count = 0;
  for (; marked < wanted && count < order.count() && sum > 0; ++count) {
    marked += order[count].first;
  }
  for (int k = 0; k < count; ++k) {
    marks.emplace_back(static_cast<double>(k) / count, order[k].second);
  }
  return marked;
}

/// An error of the flow is carried downstream, so a small element counts for more than its area.
template <int D>
List<double> carried_downstream(const Space<D>& space, List<double> shares) {
  List<double> sizes(space.n_elements());
  for (int e = 0; e < space.n_elements(); ++e) {
    sizes[e] = std::pow(space.extent(e) * aspect_of(space.mesh(), e), 0.5 / D);
  }
  sizes = space.mesh().part.of_all(std::move(sizes));
  std::ranges::transform(shares, sizes, shares.begin(), std::divides<>());
  for (int k = 0; k < space.mesh().domain->collar.count(); ++k) {
    shares[space.n_elements() + k] /= std::sqrt(space.mesh().domain->collar[k].length());
  }
  return shares;
}

/// The domain with the first marks split; null if none can be.
template <int D>
DomainPtr<D> split_at(const Mesh<D>& mesh, const Marks& marks, int count) {
  List<CellKey> marked;
  std::set<CollarCell> layers;
  std::set<int> stations;
  for (int k = 0; k < count; ++k) {
    const int number = marks[k].second;
    if (number >= mesh.n_all()) {
      stations.insert(number - mesh.n_all());
    } else if (const int e = mesh.part.owned(number); e != none && mesh.elements[e].collar) {
      layers.insert(mesh.elements[e].collar);
    } else if (e != none) {
      add_cells(mesh, e, marked);
    }
  }
  Refinement<D> cells(mesh.cells());
  for (const CellKey& cell : mesh.ranks().joined(std::move(marked))) {
    cells.split(cell);
  }
  Domain<D> domain = *mesh.domain;
  domain.collar = graded(domain.collar.split(layers, stations));
  return cells.changed() || domain.collar.n_cells() > mesh.domain->collar.n_cells()
             ? with_cells(std::move(domain), cells.tree())
             : nullptr;
}

/// Follows one flow through its rounds of refinement.
template <Equations E>
class Refiner {
  static constexpr int dim = E::dimension;
  using Rules = RefinementRules;

 public:
  explicit Refiner(const Site<E>& site)
      : setup_(site.setup), estimator_(site.setup.model, site.resolver.noses()) {}

  [[nodiscard]] bool flow_is_good() const {
    return error_ <= goal_ && noses_.value <= Rules::nose_guard;
  }

  [[nodiscard]] bool may_be_last() const { return flow_is_good() || options_.hold_grid; }

  /// Whether more cells would serve nothing. The box may still miss the accuracy.
  [[nodiscard]] bool satisfied() const {
    return flow_is_good() &&
           std::ranges::all_of(bars_, [&](const ErrorBar& bar) { return !needs_cells(bar); });
  }

  [[nodiscard]] bool has_outputs() const {
    return !setup_.outputs.empty() || (options_.accuracy && setup_.is_fit() && Pressing<E>);
  }

  /// Gives a steady flow its error, from the jumps. Returns whether a richer step is worth its
  /// time, which it is only near the goal.
  bool estimate(March<dim>& steady) {
    const bool named = !setup_.outputs.empty();
    const double box = box_error(setup_.model, steady.flow).mean;
    goal_ = goal_for(steady.flow, box);
    auto [whole, noses] = estimator_.from_jumps(steady.flow);
    const double before = std::exchange(jumps_, std::move(whole)).value;
    const bool guards_noses =
        !options_.accuracy && !options_.hold_grid && setup_.degree() >= Rules::nose_degree;
    noses_ = guards_noses ? std::move(noses) : Estimate();
    if (const double marked = std::exchange(marked_, 0); marked > 0) {
      gain_ = std::clamp(Rules::caution * (1 - jumps_.value / before) / marked, 0.3, 1.0);
    }
    error_ = calibration_ * jumps_.value;
    bars_.clear();
    sources_.clear();
    steady.errors = {error_, box};
    const double bar = options_.accuracy ? goal_ : Rules::guard(setup_.degree());
    const double least = std::min(error_, Rules::lasting_calibration * jumps_.value);
    return named ||
           (solves_richer(steady.flow) && (least < Rules::near_goal * bar || options_.hold_grid));
  }

  /// Mends that error by Newton's step at a higher degree, and bounds the outputs.
  void calibrate(March<dim>& steady) {
    const List<Output<E>> outputs(outputs_of(steady.flow));
    for (const Output<E>& output : outputs) {
      bars_.push_back(reading(steady.flow, output));
    }
    const Fault fault = failure_in(ranks_, [&] {
      if (!fits(steady.flow, 0)) {
        fail(Status::out_of_memory, "the higher degree would exceed the memory limit");
      }
      RicherStep<E> step(setup_, steady.flow, steady.progress,
                         outputs.empty() ? StepControl::loosest_solve : BarRules::solve_tolerance);
      take_in(step);
      for (int k = 0; k < bars_.count(); ++k) {
        if (bars_[k].missing.empty()) {
          bound(step, outputs[k], bars_[k]);
        }
      }
    });
    if (fault) {
      steady.fallbacks.push_back({FallbackKind::no_estimate, fault->what()});
    }
    steady.errors.flow = error_;
    double most = options_.accuracy.value_or(HUGE_VAL);
    for (const ErrorBar& bar : bars_) {
      const Measurement& own = steady.errors.outputs.emplace_back(bar.measurement());
      if (!bar.missing.empty()) {
        steady.errors.missing = message("the ", own.name, " cannot be read: ", bar.missing);
      } else if (own.error > most * bar.reading.scale) {
        most = own.error / bar.reading.scale;
        steady.errors.unmet =
            message("the error of the ", own.name, " is up to ", most, " of its scale",
                    fault ? message(", since ", fault->what()) : "");
      }
    }
  }

  /// Whether much of the error is made on the wall, far behind a blunt nose.
  [[nodiscard]] bool sees_entropy_layer(const Space<dim>& space) const {
    return dim == 2 && estimator_.share_of_far_walls(space, jumps_) > Rules::at_far_walls;
  }

  /// Forgets the rounds so far, for a flow with other fronts.
  void restart() {
    calibration_ = 1;
    marked_ = 0;
    least_ = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  }

  /// The next round's domain; null if there is none, and then `shortfall` says why.
  DomainPtr<dim> refine(const Iterate<dim>& at) {
    if (options_.hold_grid) {
      return give_up("the grid is held; give a finer one, or let the fit refine it");
    }
    if (!is_advancing()) {
      return give_up("finer cells no longer lower it; raise the degree, or ask for less");
    }
    const Mesh<dim>& mesh = at.mesh();
    const Marks marks = marks_on(*at.space);
    // Near the memory limit, the last rounds split fewer elements.
    for (int n = marks.count(); 8 * n >= marks.count() && n > 0; n /= 2) {
      DomainPtr<dim> finer = split_at(mesh, marks, n);
      if (!finer) {
        return give_up(
            "the cells that make it are as small as the coordinates' digits allow; ask for less");
      }
      if (fits(at, finer->n_cells() - mesh.domain->n_cells())) {
        return finer;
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

  /// What is wrong with a steady flow of these errors, if refinement has ended.
  [[nodiscard]] Fault shortfall(const Errors& errors) const {
    const double accuracy = options_.accuracy.value_or(0);
    if (setup_.is_fit() && !(errors.flow <= std::max(Rules::untrusted, goal_))) {
      return failure_of(Status::unresolved, "the flow is not resolved: its error is about ",
                        errors.flow, ", and ", reason_);
    }
    if (!errors.missing.empty()) {
      return failure_of(Status::accuracy_not_met, errors.missing);
    }
    const double error = setup_.outputs.empty() ? std::max(errors.flow, errors.box) : 0;
    if (!options_.accuracy || (error <= accuracy && errors.unmet.empty())) {
      return {};
    }
    return failure_of(Status::accuracy_not_met,
                      errors.unmet.empty() ? message("the error is about ", error) : errors.unmet,
                      ", above the accuracy of ", accuracy, ", and ",
                      satisfied()
                          ? "the body is felt at the far field; enlarge the domain, or ask for less"
                          : reason_);
  }

  /// Whether a flow with so many more cells is within the memory limit.
  [[nodiscard]] bool fits(const Iterate<dim>& at, int more_cells) const {
    return setup_.memory.need(
               at.mesh().cells().n_cells() + more_cells, at.mesh().n_all() + more_cells,
               solves_richer(at) ? richer_degree<dim>(setup_.degree()) : setup_.degree()) <=
           setup_.memory.refinement_limit();
  }

 private:
  // Where outputs are named, the flow need only be good enough for their bars to be trusted. An
  // accuracy that the box does not allow is worth no cells.
  [[nodiscard]] double goal_for(const Iterate<dim>& at, double box) const {
    const bool for_outputs = options_.accuracy && !setup_.outputs.empty();
    const double usual = for_outputs ? Rules::untrusted : Rules::guard(setup_.degree());
    const double guard =
        setup_.is_fit() ? usual * (may_choke(at) ? Rules::near_choking : 1) : HUGE_VAL;
    const double accuracy = options_.accuracy.value_or(guard);
    return for_outputs || box > accuracy ? std::max(accuracy, guard) : accuracy;
  }

  // A wall that has no frontal area has no loads either.
  [[nodiscard]] std::vector<Output<E>> outputs_of(const Iterate<dim>& at) const {
    if (!setup_.outputs.empty() || !has_outputs()) {
      return setup_.outputs;
    }
    std::vector<Output<E>> usual;
    refusal_in(ranks_, [&] {
      Gauge<E> gauge(setup_.model, setup_.kernels, at);
      usual = usual_outputs(gauge);
    });
    return usual;
  }

  // A flow on the way may lack the front that an output names, and get it later.
  [[nodiscard]] ErrorBar reading(const Iterate<dim>& at, const Output<E>& output) const {
    ErrorBar bar;
    const auto refusal = refusal_in(ranks_, [&] { bar = unbounded(setup_, at, output); });
    return refusal
               ? ErrorBar{.name = Access::data(output).name, .reading = {0, 1}, .missing = *refusal}
               : bar;
  }

  // The richer flow may lack what this one barely has, such as a bubble. The bar stays infinite.
  void bound(RicherStep<E>& step, const Output<E>& output, ErrorBar& bar) const {
    bar.missing = refusal_in(ranks_, [&] { step.bound(output, bar, !may_be_last()); }).value_or("");
  }

  [[nodiscard]] bool needs_cells(const ErrorBar& bar) const { return wanted_share(bar) < 1; }

  // The share to which the cells' part of an error bar must yet fall. It is infinite if that part
  // is small enough, or if the box's part, which no cells lower, exceeds the accuracy by itself.
  [[nodiscard]] double wanted_share(const ErrorBar& bar) const {
    const double room = options_.accuracy.value_or(HUGE_VAL) * bar.reading.scale - bar.box;
    const double goal = std::max(room, Rules::beside_box * bar.box);
    return room > 0 && bar.cells.value > goal ? goal / bar.cells.value : HUGE_VAL;
  }

  // Counts a round, and tells whether one of the last has lowered an error that is too large.
  bool is_advancing() {
    Vector<double, 3> now{flow_is_good() ? 0 : jumps_.value, 0,
                          std::accumulate(sources_.begin(), sources_.end(), 0.0)};
    for (const ErrorBar& bar : bars_) {
      // The bar itself is erratic, since its parts may cancel.
      const double parts = std::accumulate(bar.cells.shares.begin(), bar.cells.shares.end(), 0.0);
      now[1] = std::max(now[1], needs_cells(bar) ? parts / bar.reading.scale : 0);
    }
    ++idle_rounds_;
    for (int k = 0; k < 3; ++k) {
      idle_rounds_ = now[k] > 0 && now[k] < Rules::progress * least_[k] ? 0 : idle_rounds_;
      least_[k] = now[k] > 0 ? std::min(least_[k], now[k]) : least_[k];
    }
    return idle_rounds_ < Rules::patience;
  }

  // For each error that is too large, by its own measure; the most urgent first.
  Marks marks_on(const Space<dim>& space) {
    Marks marks;
    for (const ErrorBar& bar : bars_) {
      if (needs_cells(bar)) {
        mark(bar.cells.shares, wanted_share(bar), Rules::gain, marks);
      }
    }
    const bool for_noses = error_ <= goal_ && !flow_is_good();
    if (!sources_.empty()) {
      mark(sources_, goal_ / error_, Rules::gain, marks);
    } else if (!flow_is_good() || marks.empty()) {
      const double needed = for_noses ? Rules::nose_guard / noses_.value : goal_ / error_;
      marked_ = mark(carried_downstream(space, (for_noses ? noses_ : jumps_).shares),
                     flow_is_good() ? 0 : needed, gain_, marks);
    }
    std::ranges::sort(marks);
    return marks;
  }

  void take_in(RicherStep<E>& step) {
    const StepError richer = step.of_flow(estimator_, Rules::aim * goal_ / Rules::saturation);
    error_ = Rules::saturation * richer.value;
    calibration_ = jumps_.value > 0 ? error_ / jumps_.value : 1;
    if (error_ > goal_ && !options_.hold_grid) {
      failure_in(ranks_,
                 [&] { sources_ = step.sources_of(richer); });  // else the jumps choose the cells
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
    return options_.accuracy || has_outputs() || (hidden && jumps_.value > options_.tolerance);
  }

  const Setup<E>& setup_;
  const Options& options_ = setup_.options;
  const Ranks& ranks_ = setup_.model.ranks;
  Estimator<E> estimator_;
  double goal_ = 0;  // `capture` has none but an accuracy
  Estimate jumps_;
  Estimate noses_;        // if they have a bar of their own
  List<double> sources_;  // the shares by the adjoint, if a richer step has found too much error
  List<ErrorBar> bars_;
  double error_ = HUGE_VAL;
  double calibration_ = 1;     // the last richer solve's estimate over that from the jumps
  double marked_ = 0;          // the share of the error in the elements that were split last
  double gain_ = Rules::gain;  // how much of that share the splitting removed
  // So far: of the jumps, the parts of the outputs' errors, and those of the flow's.
  Vector<double, 3> least_{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  int idle_rounds_ = 0;
  std::string reason_;
};

}  // namespace XDGFIT_DETAIL
