// Collects a new set of 1D fronts from left to right, and builds the field on them.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/unsteady/line/line_field.hpp"
#include "xdgfit/unsteady/line/wave_fronts.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class FrontRow {
  static constexpr int n = E::n_variables;

 public:
  /// The gas on one side of a jump; nothing for a vacuum.
  using Gas = std::optional<State<E>>;

  /// `n_born` counts the fronts that have had a number.
  FrontRow(const Model<E>& model, double time, int& n_born)
      : model_(model), time_(time), n_born_(n_born) {}

  [[nodiscard]] const Fronts<1>& fronts() const { return fronts_; }
  [[nodiscard]] bool has_newborn() const { return n_opened_ > 0; }

  void keep(const FrontPoint& front) { fronts_.push_back(front); }

  /// Adds a front that has come round a periodic domain, with the gas that follows it.
  void bring_in(BoxSide end, FrontPoint front, const State<E>& follower) {
    front.position = end.coordinate(model_.domain->cells.domain());
    newborn_.push_back(
        {fronts_.count() + (end.high ? 1 : 0), 0, 0, [=](double) { return follower; }});
    fronts_.push_back(front);
    ++n_opened_;
  }

  void open(double x, const Gas& left, const Gas& right, const Sharpness& sharpness) {
    add(opening(x, left, right, sharpness));
  }

  /// At an end of the gas, at x, only the waves that run inwards are kept. `opposite` is the gas at
  /// the other end.
  void open_end(BoxSide end, double x, const Gas& inner, const Gas& opposite,
                const Sharpness& sharpness) {
    const BoundaryData<E>& boundary = model_.boundary(end);
    const Point<1> normal = end.normal<1>();
    Gas outer = boundary.kind == BoundaryKind::periodic ? opposite : Gas();
    if (boundary.kind != BoundaryKind::periodic) {
      // Beside a vacuum, a condition that only reflects what it sees has no gas either.
      State<E> thin = vacuum_share * model_.scale;
      thin[1 % n] = 0;
      outer = boundary.ghost({model_.equations, inner.value_or(thin), x, normal, time_});
      outer = inner || (*outer)[0] > std::sqrt(vacuum_share) * model_.scale[0] ? outer : Gas();
    }
    if ((!inner && !outer) || (outer && !usable(model_.equations, *outer))) {
      return;
    }
    Opening<E> waves = opening(x, end.high ? inner : outer, end.high ? outer : inner, sharpness);
    const double own = boundary.velocity ? boundary.velocity(time_) : 0;
    const auto speeds = model_.equations.wave_speeds(inner ? *inner : outer.value(), Point<1>(1));
    const double slow = least_parting * std::max(speeds.fastest - own, own - speeds.slowest);
    std::erase_if(waves.fronts, [&](const WaveFront& front) {
      return (front.speed - own) * normal[0] > (front.point.role == Role::vacuum_edge ? 0 : -slow);
    });
    if (!waves.fronts.empty() && !end.high) {
      newborn_.push_back({fronts_.count(), own, waves.fronts[0].speed, waves.state});
    }
    add(waves);
    if (!waves.fronts.empty() && end.high) {
      newborn_.push_back({fronts_.count(), waves.fronts.back().speed, own, waves.state});
    }
  }

  /// An element of no width holds the self-similar solution between its faces' speeds.
  void fill_newborn(Iterate<1>& field) const {
    const Space<1>& space = *field.space;
    for (const Newborn& born : newborn_) {
      const int e = element_at(space.mesh(), 0, born.region);
      const VolumeTable<1> table = space.table(e);
      double* own = &field.u[Offset{e} * space.n_modes() * n];
      std::fill_n(own, space.n_modes() * n, 0.0);
      for (int q = 0; q < table.n_points; ++q) {
        const State<E> state =
            born.state(std::lerp(born.left_speed, born.right_speed, (1 + table.local(q)[0]) / 2));
        spread(space.n_modes(), table.weight()[q] * state, table.value(0) + q, table.stride, own);
      }
      limit_element(model_.equations, space, e, safe_margin, own);
    }
  }

 private:
  struct Newborn {
    int region;
    double left_speed;
    double right_speed;
    std::function<State<E>(double)> state;
  };

  [[nodiscard]] Opening<E> opening(double x, const Gas& left, const Gas& right,
                                   const Sharpness& sharpness) const {
    if (left && right) {
      return open_jump(model_.equations, x, *left, *right, sharpness);
    }
    if constexpr (IdealGas<E>) {
      if (left || right) {
        return open_vacuum<E>(model_.equations, x, left, right, sharpness);
      }
    }
    return {};
  }

  void add(const Opening<E>& waves) {
    for (int k = 0; k < waves.fronts.count(); ++k) {
      if (k > 0) {
        newborn_.push_back(
            {fronts_.count(), waves.fronts[k - 1].speed, waves.fronts[k].speed, waves.state});
      }
      fronts_.push_back(waves.fronts[k].point);
      fronts_.back().id = fronts_.back().role == Role::ray ? 0 : n_born_++;
      ++n_opened_;
    }
  }

  const Model<E>& model_;
  double time_;
  int& n_born_;
  int n_opened_ = 0;
  Fronts<1> fronts_;
  List<Newborn> newborn_;
};

}  // namespace XDGFIT_DETAIL
