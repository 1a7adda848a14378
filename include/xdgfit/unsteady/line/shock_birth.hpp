// Finds a captured shock in a moving 1D flow, and puts a front in its place.
//
// It shows as a fall of a characteristic speed that lies within four elements and makes their faces
// jump. The flow on each side is continued linearly into those, and the front goes where they then
// hold as much of the shock's own wave as before.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/detect/finder.hpp"
#include "xdgfit/unsteady/line/line_field.hpp"
#include "xdgfit/unsteady/line/wave_fronts.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class ShockBirth {
  static constexpr int n = E::n_variables;

 public:
  /// `line` is work space.
  ShockBirth(const LineField<E>& field, List<LineSample>& line)
      : field_(field), space_(field.space), equations_(field.model.equations), line_(line) {}

  /// The field with one more shock, whose number is `id`, if one is ready to be fitted. Shocks
  /// below `weakest` stay captured.
  std::optional<Iterate<1>> search(double weakest, int id) {
    line_.clear();
    for (int e = 0; e < space_.n_elements(); ++e) {
      line_.push_back({place(e), equations_.wave_speeds(field_.mean(e), Point<1>(1))});
    }
    for (const ShockZone& zone :
         find_shocks(line_, {false, weakest, field_.model.speed, {flat, widest() + 1}})) {
      normal_ = zone.normal;
      if (auto result = is_broken(zone.samples) && !is_ripple(zone.samples)
                            ? fitted(zone.samples, id)
                            : std::nullopt) {
        return result;
      }
    }
    return std::nullopt;
  }

 private:
  // Beside the steepest fall. A wave that is just breaking has 0.15.
  static constexpr double flat = 0.2;

  // In elements.
  [[nodiscard]] int widest() const { return space_.degree() == 0 ? 10 : 4; }
  [[nodiscard]] double place(int f) const { return field_.face(f).from[0]; }

  [[nodiscard]] bool is_plain(int f) const {
    return f > 0 && f < space_.n_elements() && field_.face(f).kind == FaceKind::interior;
  }

  // Of the characteristic speed from element k to the next, for shocks with that normal.
  [[nodiscard]] double fall(int k, double normal) const {
    return normal > 0 ? line_[k].speeds.slowest - line_[k + 1].speeds.slowest
                      : line_[k].speeds.fastest - line_[k + 1].speeds.fastest;
  }

  // Whether a few elements hold all of a steep fall, and do not resolve it.
  [[nodiscard]] bool is_broken(const Range& zone) const {
    // The jump at a face, over the whole jump, from which on the polynomials have lost the wave.
    // With less, steep waves that have yet to break are flattened into shocks.
    constexpr double broken = 0.1;
    double jump = 0;
    double steepest = 0;
    for (int f = zone.begin; f <= zone.end; ++f) {
      if (!is_plain(f) || zone.count() > widest() || is_void(space_, f)) {
        return false;
      }
      jump =
          std::max(jump, relative_jump(equations_, field_.beside(f, f - 1), field_.beside(f, f)));
      steepest = std::max(steepest, fall(f - 1, normal_));
    }
    return std::min(fall(zone.begin - 1, normal_), fall(zone.end - 1, normal_)) >
               -2 * flat * steepest &&
           jump > broken *
                      relative_jump(equations_, field_.mean(zone.begin - 1), field_.mean(zone.end));
  }

  // A captured shock sheds short, weak pulses, whose steep sides look like steps.
  [[nodiscard]] bool is_ripple(const Range& zone) const {
    constexpr double faint = 0.02;  // of the strongest fall
    constexpr double weak = 0.2;
    constexpr int pulse = 6;  // in elements
    double whole = 0;
    double strongest = 0;  // of all falls, those at fronts too
    for (int k = 0; k + 1 < line_.count(); ++k) {
      whole += k >= zone.begin - 1 && k < zone.end ? fall(k, normal_) : 0;
      strongest = std::max({strongest, fall(k, 1), fall(k, -1)});
    }
    double recovery = 0;
    for (const int way : {-1, 1}) {
      double rise = 0;
      for (int step = 0, f = way > 0 ? zone.end + 1 : zone.begin - 1; step < pulse && is_plain(f);
           ++step, f += way) {
        rise -= fall(f - 1, normal_);
        recovery = std::max(recovery, rise);
      }
    }
    return whole < (recovery > whole / 2 ? weak : faint) * strongest;
  }

  // The line through the mean of element e, with as much of the next mean's slope as its own
  // polynomial bears out. It is level if it would not be admissible at `reach`.
  [[nodiscard]] SmoothSide<E> flank(int e, int way, double reach) const {
    const auto centroid = [&](int k) {
      const VolumeTable<1> table = space_.table(k);
      return space_.element(k).frame.global(
          inner_product(table.n_points, table.weight(), table.coordinate(0)))[0];
    };
    SmoothSide<E> result{centroid(e), field_.mean(e), {}};
    if (is_plain(way > 0 ? e + 1 : e)) {
      const State<E> outer =
          (1 / (centroid(e + way) - result.x)) * (field_.mean(e + way) - result.value);
      const State<E> own =
          (1 / (place(e + 1) - place(e))) * (field_.beside(e + 1, e) - field_.beside(e, e));
      const State<E> along = weighted(outer, scale_of(equations_, result.value));
      const double size = dot(along, outer);
      result.slope = size > 0 ? std::clamp(dot(along, own) / size, 0.0, 1.0) * outer : State<E>{};
    }
    if (!safely_inside(equations_, result.value, result.at(reach), 0.1)) {
      result.slope = {};
    }
    return result;
  }

  static State<E> weighted(State<E> change, const State<E>& scale) {
    for (int v = 0; v < n; ++v) {
      change[v] /= scale[v] * scale[v];
    }
    return change;
  }

  [[nodiscard]] double position(const Range& zone, const SmoothSide<E>& left,
                                const SmoothSide<E>& right) const {
    const State<E>& behind = normal_ > 0 ? right.value : left.value;
    State<E> measure = weighted(left.value - right.value, scale_of(equations_, behind));
    if constexpr (Gasdynamic<E>) {
      measure = wave_measure(equations_, behind, normal_ > 0 ? -1 : 1);
    }
    State<E> content;
    for (int e = zone.begin; e < zone.end; ++e) {
      content += space_.element(e).volume * field_.mean(e);
    }
    return conserving_place(left, right, place(zone.begin), place(zone.end), content, measure,
                            space_.section());
  }

  [[nodiscard]] std::optional<Iterate<1>> fitted(const Range& zone, int id) const {
    // The share of the jump that other waves may have, and that may be left over when it is sharp.
    constexpr double impurity = 0.25;
    const double from = place(zone.begin);
    const double to = place(zone.end);
    const SmoothSide<E> left = flank(zone.begin - 1, -1, to);
    const SmoothSide<E> right = flank(zone.end, 1, from);
    const double x = position(zone, left, right);
    const State<E> ahead = (normal_ > 0 ? left : right).at(x);
    const State<E> behind = (normal_ > 0 ? right : left).at(x);
    const State<E> shocked = equations_.shock(ahead, behind, Point<1>(normal_)).behind;
    const auto speed = [&](const State<E>& u) {
      return equations_.wave_speeds(u, Point<1>(normal_)).slowest;
    };
    const double size = relative_jump(equations_, ahead, behind);
    if (!(x > from && x < to && relative_jump(equations_, shocked, behind) < impurity * size &&
          speed(ahead) > speed(shocked))) {
      return std::nullopt;
    }
    Fronts<1> fronts = space_.mesh().fronts;
    const int region = space_.mesh().elements[zone.begin].region;
    fronts.insert(fronts.begin() + region, {x, normal_, Role::shock, 0, id});
    Iterate<1> result{moving_space(field_.model, space_.mesh().domain, fronts, space_.degree()),
                      {}};
    const Space<1>& next = *result.space;
    result.u = field_.carried_to(next, false);
    Profile<1, n> sharp = profile_of<n>(space_, field_.u, false);
    sharp.at = [&, old = sharp.at](const Point<1>& y, int own) {
      return y[0] > from && y[0] < to ? (own > region ? right : left).at(y[0]) : old(y, none);
    };
    const Range touched{element_at(next.mesh(), from, region),
                        element_at(next.mesh(), to, region + 1) + 1};
    const auto is_behind = [&](int e) {
      return (next.mesh().elements[e].region > region) == (normal_ > 0);
    };
    double room = 0;
    for (int e = touched.begin; e < touched.end; ++e) {
      Projector<1, n>(next, sharp, {}).project(e, &result.u[e * field_.block()]);
      room += is_behind(e) ? next.element(e).volume : 0;
    }
    // The waves of other families that the smeared shock held go to the gas behind it.
    const State<E> rest = (1 / room) * (total<n>(space_, field_.u) - total<n>(next, result.u));
    bool sound = scaled_size(rest, scale_of(equations_, behind)) < impurity * size;
    for (int e = touched.begin; e < touched.end; ++e) {
      add_scaled(n, is_behind(e) ? 1 : 0, rest.begin(), &result.u[e * field_.block()]);
      sound = sound && usable(equations_, mean_of<n>(result, e));
    }
    return sound ? std::optional(std::move(result)) : std::nullopt;
  }

  const LineField<E>& field_;
  const Space<1>& space_;
  const E& equations_;
  List<LineSample>& line_;  // of the means
  double normal_ = 1;
};

}  // namespace XDGFIT_DETAIL
