// Changes to the set of 1D fronts after a step: they meet, leave, come in, or are dropped.
//
// Where they meet each other or a boundary, the Riemann problem gives the new ones; a fan's edge
// just ends. An edge that a compression has run into becomes a shock, and keeps its id.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/unsteady/line/front_row.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class FrontEvents {
  static constexpr int n = E::n_variables;
  using Gas = typename FrontRow<E>::Gas;

 public:
  /// `speeds` are those of the faces.
  FrontEvents(const LineField<E>& field, const List<double>& speeds, const Sharpness& sharpness,
              double time, int& n_born)
      : field_(field),
        space_(field.space),
        speeds_(speeds),
        sharpness_(sharpness),
        row_(field.model, time, n_born) {}

  /// The field after the events, if there were any. The fronts on the faces in `dropped` go, unless
  /// they are in a meeting. `sudden` says that the boundaries' data have just jumped.
  std::optional<Iterate<1>> update(const List<int>& dropped, bool sudden) {
    const int count = space_.n_elements();
    for (high_ = count; closed(high_ - 1);) {
      --high_;
    }
    while (closed(low_)) {
      ++low_;
    }
    if (low_ >= high_) {
      fail(Status::front_collision,
           "the piston has reached the other end; end the run before that");
    }
    bool changed = low_ > 0 || high_ < count;
    event_at_ = changed ? std::optional(field_.face(low_ > 0 ? 0 : count).from[0]) : std::nullopt;
    keep(0);
    meet_end(box_left, sudden);
    int done = low_;
    for (const int f : space_.special_faces()) {
      if (f <= done || f >= high_) {
        continue;
      }
      if (closed(f)) {
        for (done = f; closed(done);) {
          ++done;
        }
        collide(f, done);
        changed = true;
      } else if (std::find(dropped.begin(), dropped.end(), f) != dropped.end()) {
        changed = true;
      } else if (const std::optional<FrontPoint> shock = steepened(f)) {
        row_.keep(*shock);
        changed = true;
      } else {
        keep(f);
      }
    }
    meet_end(box_right, sudden);
    keep(count);
    const Mesh<1>& mesh = space_.mesh();
    if (!changed && !row_.has_newborn() &&
        moving_merges(*mesh.domain, row_.fronts()) == mesh.merges) {
      return std::nullopt;
    }
    return rebuilt(!changed && !row_.has_newborn());
  }

 private:
  [[nodiscard]] bool closed(int e) const {
    return e >= 0 && e < space_.n_elements() && !space_.mesh().elements[e].whole &&
           cells_across(space_, e) < (speeds_[e + 1] < speeds_[e] ? no_width(space_, e) : 0);
  }

  [[nodiscard]] Gas gas(int f, int e) const {
    return is_void(space_, e) ? Gas() : field_.beside(f, e);
  }

  void keep(int f) {
    if (const FrontPoint* front = field_.front(f)) {
      row_.keep(*front);
    }
  }

  // The edge of a fan on face f as a shock, if a compression has run into it.
  [[nodiscard]] std::optional<FrontPoint> steepened(int f) const {
    constexpr double least_fall = 0.02;  // in speeds of sound; above the error at a fan's edge
    const FrontPoint* front = field_.front(f);
    if (front == nullptr || (front->role != Role::left_edge && front->role != Role::right_edge) ||
        (n > 1 && front->family != 0 && front->family != (Gasdynamic<E> ? 2 : n - 1)) ||
        std::min(cells_across(space_, f - 1), cells_across(space_, f)) < 0.5 ||
        is_void(space_, f - 1) || is_void(space_, f)) {
      return std::nullopt;
    }
    const auto left = field_.model.equations.wave_speeds(field_.beside(f, f - 1), Point<1>(1));
    const auto right = field_.model.equations.wave_speeds(field_.beside(f, f), Point<1>(1));
    const double fall =
        front->family == 0 ? left.slowest - right.slowest : left.fastest - right.fastest;
    const double signal = n > 1 ? (left.fastest - left.slowest) / 2 : field_.model.speed;
    return fall > least_fall * signal
               ? std::optional(FrontPoint{front->position, front->family == 0 ? 1.0 : -1.0,
                                          Role::shock, 0, front->id})
               : std::nullopt;
  }

  // Appends the fronts on the faces from `first` to `last`. A kink or a ray sends out no waves, so
  // it counts only with `kinks`: the jump that the polynomials have there is error.
  void gather(int first, int last, bool kinks, Fronts<1>& met) const {
    for (int f = first; f <= last; ++f) {
      if (const FrontPoint* front = field_.front(f);
          front != nullptr && (kinks || !is_mach_line(front->role))) {
        met.push_back(*front);
      }
    }
  }

  // The faces from `first` to `last` have met.
  void collide(int first, int last) {
    event_at_ = (field_.face(first).from[0] + field_.face(last).from[0]) / 2;
    Fronts<1> jumps;
    gather(first, last, false, jumps);
    if (jumps.count() > 1) {
      row_.open(*event_at_, gas(first, first - 1), gas(last, last), sharpness_);
    } else if (!jumps.empty()) {
      row_.keep(jumps[0]);
    }
  }

  void meet_end(BoxSide end, bool sudden) {
    const int count = space_.n_elements();
    const bool periodic = field_.model.is_periodic(end);
    const auto arrivals = [&](bool kinks) {
      Fronts<1> met;
      gather(1, periodic || !end.high ? low_ : 0, kinks, met);
      gather(periodic || end.high ? high_ : count, count - 1, kinks, met);
      return met;
    };
    const auto face = [&](bool high) { return high ? high_ : low_; };
    const auto element = [&](bool high) { return high ? high_ - 1 : low_; };
    if (const Fronts<1> all = arrivals(true); periodic && all.count() == 1) {
      if (end.high == (low_ > 0)) {
        row_.bring_in(end, all[0], field_.beside(face(!end.high), element(!end.high)));
      }
    } else if (!arrivals(false).empty() ||
               (!periodic && (sudden || is_void(space_, element(end.high))))) {
      row_.open_end(end, field_.face(end.high ? count : 0).from[0],
                    gas(face(end.high), element(end.high)),
                    gas(face(!end.high), element(!end.high)), sharpness_);
    }
  }

  [[nodiscard]] Iterate<1> rebuilt(bool same_fronts) const {
    const Model<E>& model = field_.model;
    const Fronts<1>& fronts = row_.fronts();
    Iterate<1> result{moving_space(model, space_.mesh().domain, fronts, space_.degree()), {}};
    result.u = field_.carried_to(*result.space, same_fronts);
    row_.fill_newborn(result);
    // What the closed elements still held, and the quadrature error of an area law.
    deposit(model.equations, *result.space, result.u,
            event_at_.value_or(fronts.empty() ? 0 : fronts[0].position),
            total<n>(space_, field_.u) - total<n>(*result.space, result.u));
    for (int e = 0; e < result.space->n_elements(); ++e) {
      check_mean(model.equations, *result.space, e, &result.u[e * field_.block()]);
    }
    return result;
  }

  const LineField<E>& field_;
  const Space<1>& space_;
  const List<double>& speeds_;
  Sharpness sharpness_;
  FrontRow<E> row_;
  int low_ = 0;  // the elements from this one up to high_ have not closed against an end
  int high_ = 0;
  std::optional<double> event_at_;
};

}  // namespace XDGFIT_DETAIL
