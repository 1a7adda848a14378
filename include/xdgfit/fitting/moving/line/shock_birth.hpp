// Finds a captured shock in a moving 1D flow, and puts a front in its place.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "xdgfit/fitting/moving/line/line_field.hpp"
#include "xdgfit/fitting/moving/line/wave_fronts.hpp"
#include "xdgfit/fitting/profile/profile_jump.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class ShockBirth {
  static constexpr int n = E::n_variables;

 public:
  /// `speeds` is work space.
  ShockBirth(const LineField<E>& field, List<WaveSpeeds<double>>& speeds)
      : field_(field), space_(field.space), equations_(field.model.equations), speeds_(speeds) {}

  /// The field with one more shock, whose number is `id`, if one is ready to be fitted. Shocks
  /// below `weakest` stay captured.
  std::optional<Iterate<1>> search(double weakest, int id) {
    speeds_.clear();
    for (int e = 0; e < space_.n_elements(); ++e) {
      speeds_.push_back(equations_.wave_speeds(field_.mean(e), Point<1>(1)));
    }
    for (int k = 0; k + 1 < space_.n_elements(); ++k) {
      strongest_ = std::max({strongest_, speeds_[k].slowest - speeds_[k + 1].slowest,
                             speeds_[k].fastest - speeds_[k + 1].fastest});
    }
    for (const double normal : {1.0, -1.0}) {
      normal_ = normal;
      for (int k = 1; k + 2 < space_.n_elements() && (n > 1 || normal > 0); ++k) {
        const double signal =
            n > 1 ? (speeds_[k].fastest - speeds_[k].slowest) / 2 : field_.model.speed;
        if (fall(k) > weakest * signal && fall(k) >= fall(k - 1) && fall(k) > fall(k + 1)) {
          const std::optional<Range> zone = zone_around(k);
          if (auto result = zone && !is_ripple(*zone) ? fitted(*zone, id) : std::nullopt) {
            return result;
          }
        }
      }
    }
    return std::nullopt;
  }

 private:
  // The flow beside a zone, continued into it.
  struct Flank {
    double x;
    State<E> value;
    State<E> slope;
    [[nodiscard]] State<E> at(double to) const { return value + (to - x) * slope; }
  };

  [[nodiscard]] double place(int f) const { return field_.face(f).from[0]; }

  [[nodiscard]] bool is_plain(int f) const {
    return f > 0 && f < space_.n_elements() && field_.face(f).kind == FaceKind::interior;
  }

  // Of the characteristic speed from element k to the next, for shocks with the present normal.
  [[nodiscard]] double fall(int k) const {
    return normal_ > 0 ? speeds_[k].slowest - speeds_[k + 1].slowest
                       : speeds_[k].fastest - speeds_[k + 1].fastest;
  }

  // The few elements that hold all of a steep fall, if they do not resolve it.
  [[nodiscard]] std::optional<Range> zone_around(int k) const {
    // Beside the steepest fall. A wave that is just breaking has 0.15.
    constexpr double flat = 0.2;
    // The jump at a face, over the whole jump, from which on the polynomials have lost the wave.
    // With less, steep waves that have yet to break are flattened into shocks.
    constexpr double broken = 0.1;
    const int widest = space_.degree() == 0 ? 10 : 4;
    Range zone{k, k + 2};
    // Whether the fall across face f is the shock's, and not that of a steady slope beside it.
    const auto belongs = [&](int f, int way) {
      return is_plain(f) && fall(f - 1) > flat * fall(k) &&
             !(fall(f - 1) < 2 * flat * fall(k) && is_plain(f + way) &&
               fall(f + way - 1) > 0.7 * fall(f - 1));
    };
    while (belongs(zone.begin, -1)) {
      --zone.begin;
    }
    while (belongs(zone.end, 1)) {
      ++zone.end;
    }
    if (zone.count() > widest || is_void(space_, k)) {
      return std::nullopt;
    }
    double jump = 0;
    for (int f = zone.begin; f <= zone.end; ++f) {
      if (!is_plain(f)) {
        return std::nullopt;
      }
      jump =
          std::max(jump, relative_jump(equations_, field_.beside(f, f - 1), field_.beside(f, f)));
    }
    const bool level = std::min(fall(zone.begin - 1), fall(zone.end - 1)) > -2 * flat * fall(k);
    const double whole =
        relative_jump(equations_, field_.mean(zone.begin - 1), field_.mean(zone.end));
    return level && jump > broken * whole ? std::optional(zone) : std::nullopt;
  }

  // A captured shock sheds short, weak pulses, whose steep sides look like steps.
  [[nodiscard]] bool is_ripple(const Range& zone) const {
    constexpr double faint = 0.02;  // of the strongest fall
    constexpr double weak = 0.2;
    constexpr int pulse = 6;  // in elements
    double whole = 0;
    for (int k = zone.begin - 1; k < zone.end; ++k) {
      whole += fall(k);
    }
    double recovery = 0;
    for (const int way : {-1, 1}) {
      double rise = 0;
      for (int step = 0, f = way > 0 ? zone.end + 1 : zone.begin - 1; step < pulse && is_plain(f);
           ++step, f += way) {
        rise -= fall(f - 1);
        recovery = std::max(recovery, rise);
      }
    }
    return whole < (recovery > whole / 2 ? weak : faint) * strongest_;
  }

  // The line through the mean of element e, with as much of the next mean's slope as its own
  // polynomial bears out. It is level if it would not be admissible at `reach`.
  [[nodiscard]] Flank flank(int e, int way, double reach) const {
    const auto centroid = [&](int k) {
      const VolumeTable<1> table = space_.table(k);
      return space_.element(k).frame.global(
          inner_product(table.n_points, table.weight(), table.coordinate(0)))[0];
    };
    Flank result{centroid(e), field_.mean(e), {}};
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

  [[nodiscard]] State<E> integral(const Flank& side, double from, double to) const {
    const GaussRule& rule = gauss_rule(4);
    State<E> sum;
    for (int q = 0; q < rule.n; ++q) {
      const double x = std::lerp(from, to, rule.node[q]);
      sum += ((to - from) * rule.weight[q] * space_.section()(x)) * side.at(x);
    }
    return sum;
  }

  // Where a jump between the flanks holds as much as the zone does, of the shock's own wave.
  [[nodiscard]] std::optional<double> position(const Range& zone, const Flank& left,
                                               const Flank& right) const {
    const State<E>& behind = normal_ > 0 ? right.value : left.value;
    State<E> measure = weighted(left.value - right.value, scale_of(equations_, behind));
    if constexpr (Gasdynamic<E>) {
      measure = wave_measure(equations_, behind, normal_ > 0 ? -1 : 1);
    }
    State<E> content;
    for (int e = zone.begin; e < zone.end; ++e) {
      content += space_.element(e).volume * field_.mean(e);
    }
    const double from = place(zone.begin);
    const double to = place(zone.end);
    const auto excess = [&](double x) {
      return dot(measure, integral(left, from, x) + integral(right, x, to) - content);
    };
    return excess(from) * excess(to) < 0 ? std::optional(find_root(excess, from, to))
                                         : std::nullopt;
  }

  [[nodiscard]] std::optional<Iterate<1>> fitted(const Range& zone, int id) const {
    // The share of the jump that other waves may have, and that may be left over when it is sharp.
    constexpr double impurity = 0.25;
    const double from = place(zone.begin);
    const double to = place(zone.end);
    const Flank left = flank(zone.begin - 1, -1, to);
    const Flank right = flank(zone.end, 1, from);
    const std::optional<double> x = position(zone, left, right);
    if (!x) {
      return std::nullopt;
    }
    const State<E> ahead = (normal_ > 0 ? left : right).at(*x);
    const State<E> behind = (normal_ > 0 ? right : left).at(*x);
    const State<E> shocked = equations_.shock(ahead, behind, Point<1>(normal_)).behind;
    const auto speed = [&](const State<E>& u) {
      return equations_.wave_speeds(u, Point<1>(normal_)).slowest;
    };
    const double size = relative_jump(equations_, ahead, behind);
    if (!(relative_jump(equations_, shocked, behind) < impurity * size &&
          speed(ahead) > speed(shocked))) {
      return std::nullopt;
    }
    Fronts<1> fronts = space_.mesh().fronts;
    const int region = space_.mesh().elements[zone.begin].region;
    fronts.insert(fronts.begin() + region, {*x, normal_, Role::shock, 0, id});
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
  List<WaveSpeeds<double>>& speeds_;  // of the means
  double normal_ = 1;
  double strongest_ = 0;  // of all falls, those at fronts too
};

}  // namespace XDGFIT_DETAIL
