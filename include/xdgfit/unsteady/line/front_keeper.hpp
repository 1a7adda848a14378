// Which fronts a time-accurate 1D run has: those of the start, and what changes them after a step.
#pragma once

#include <optional>
#include <string>

#include "xdgfit/unsteady/line/first_fronts.hpp"
#include "xdgfit/unsteady/line/front_events.hpp"
#include "xdgfit/unsteady/line/front_release.hpp"
#include "xdgfit/unsteady/line/pace.hpp"
#include "xdgfit/unsteady/line/shock_birth.hpp"
#include "xdgfit/unsteady/line/step_budget.hpp"
#include "xdgfit/unsteady/lookahead.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class FrontKeeper {
 public:
  /// Without `track` it keeps only pistons. `speeds` are those of the faces in the latest stage.
  FrontKeeper(const Setup<E>& setup, bool track, const List<double>& speeds)
      : tally(setup.start != nullptr ? setup.start->progress.tally : Tally{}),
        setup_(setup),
        model_(setup.model),
        track_(track),
        speeds_(speeds) {}

  Tally tally;
  std::vector<Handover> handovers;

  [[nodiscard]] bool can_follow(const Fronts<1>& fronts) const {
    return track_ || std::ranges::count(fronts, Role::piston, &FrontPoint::role) == fronts.count();
  }

  Iterate<1> first_field() {
    const Snapshot<E>* start = setup_.start;
    if (start == nullptr) {
      Iterate<1> first = first_line(setup_, track_, tally.n_born);
      while (auto next = with_new_shock({model_, *first.space, first.u}, weakest_birth)) {
        first = std::move(*next);
        ++tally.n_born;
      }
      return first;
    }
    Fronts<1> fronts = start->field.space->mesh().fronts;
    std::erase_if(fronts,
                  [&](const FrontPoint& front) { return !track_ && front.role != Role::piston; });
    return projected(model_, setup_.start_profile(track_), model_.domain, fronts, setup_.degree());
  }

  /// Checks the fronts that the run goes on with.
  void adopt(const Mesh<1>& mesh) {
    const Fronts<1>& fronts = mesh.fronts;
    for (const BoxSide end : box_sides<1>) {
      require((piston_at(fronts, end) != nullptr) ==
                  (model_.boundary(end).kind == BoundaryKind::piston),
              "only one of the start and the problem has a piston on the ", end.name(),
              "; give the start as initial, or the same boundaries");
    }
    for (const FrontPoint& front : fronts) {
      tally.n_born = std::max(tally.n_born, front.id + 1);
    }
    line_.reserve(mesh.elements.size());
  }

  /// Begins a step, on a grid that capturing crosses in so many. Returns the error that freezing an
  /// element may make.
  double open_budget(double crossing) {
    budget_ = {crossing, tally.debt};
    return budget_.tolerance();
  }

  /// The field with other fronts, if the step has changed them.
  std::optional<Iterate<1>> after_step(const LineField<E>& now, const Pace& pace,
                                       const Stride& stride, double time_left) {
    const bool too_dear = pace.binding != none &&
                          StepBudget::allowance * pace.step < pace.captured &&
                          budget_.exhausted(time_left / pace.captured);
    const int crowded = too_dear ? crowding_front(now, pace.binding) : none;
    // A step that something else has shortened is not the fronts' fault.
    if (!too_dear || crowded != none) {
      budget_.charge(std::max(stride.length(), pace.step) / pace.captured);
    }
    List<int> dropped;
    for (const int f : now.space.special_faces()) {
      if (now.space.mesh().faces[f].front != none && now.space.mesh().faces[f].right != none &&
          (f == crowded || spent(now, speeds_, f))) {
        dropped.push_back(f);
      }
    }
    std::optional<Iterate<1>> next = after_events(now, dropped, stride.end, stride.sudden);
    tally.debt = budget_.debt;
    if (!next && !too_dear && ++tally.n_unsearched >= search_period) {
      tally.n_unsearched = 0;
      next = with_new_shock(now, std::max(weakest_birth, sharpness(now).weakest));
    }
    if (crowded != none) {
      note_handover(now, crowded, stride.end,
                    "the fronts are so crowded that the steps get too short");
    }
    return next;
  }

  /// The field without the fronts that can be left to capturing, if there are any.
  std::optional<Iterate<1>> without_fronts(const LineField<E>& now, double time,
                                           const Failure& cause) {
    List<int> dropped;
    for (const int f : now.space.special_faces()) {
      if (worth(now, f) < HUGE_VAL) {
        dropped.push_back(f);
      }
    }
    auto next = dropped.empty() ? std::nullopt : after_events(now, dropped, time, false);
    for (const int f : dropped) {
      note_handover(now, f, time, cause.what());
    }
    return next;
  }

 private:
  // A shock moves a small part of a cell in so many steps.
  static constexpr int search_period = 4;
  // The fall of the characteristic speed, over the speed of sound. Less is lost among the ripples
  // that capturing leaves.
  static constexpr double weakest_birth = 5e-3;

  // Each meeting makes more and weaker waves. The bar rises with their number and with the debt.
  [[nodiscard]] Sharpness sharpness(const LineField<E>& now) const {
    const Fronts<1>& fronts = now.space.mesh().fronts;
    const auto count = std::count_if(fronts.begin(), fronts.end(), [](const FrontPoint& front) {
      return front.role != Role::ray;
    });
    const double crowding = std::max(1.0, static_cast<double>(count) / 16);
    return {track_ ? std::max(1e-4 * std::pow(crowding, 4), 100 * budget_.tolerance()) : HUGE_VAL,
            ray_share(now.space.degree(), 0)};
  }

  std::optional<Iterate<1>> after_events(const LineField<E>& now, const List<int>& dropped,
                                         double time, bool sudden) {
    if (now.space.mesh().fronts.empty() && !(sudden && track_)) {
      return std::nullopt;
    }
    return FrontEvents<E>(now, speeds_, sharpness(now), time, tally.n_born)
        .update(dropped, sudden && track_);
  }

  std::optional<Iterate<1>> with_new_shock(const LineField<E>& now, double weakest) {
    return track_ ? ShockBirth<E>(now, line_).search(weakest, tally.n_born) : std::nullopt;
  }

  void note_handover(const LineField<E>& now, int f, double time, const std::string& cause) {
    if (!is_mach_line(now.space.mesh().fronts[now.space.mesh().faces[f].front].role)) {
      handovers.push_back({time, {now.space.mesh().faces[f].from[0], 0}, cause});
    }
  }

  const Setup<E>& setup_;
  const Model<E>& model_;
  bool track_;
  const List<double>& speeds_;
  List<LineSample> line_;  // room for the search for shocks
  StepBudget budget_{1, 0};
};

}  // namespace XDGFIT_DETAIL
