// The quasi-1D flow through a 2D duct, and the place of its terminal shock.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/physics/waves/steady_waves.hpp"
#include "xdgfit/predict/ducts/duct_walls.hpp"

namespace XDGFIT_DETAIL {

/// Gas of one entropy and total enthalpy, which passes each section at the same rate.
template <PlaneGas E>
class StreamTube {
  using Gas = Stream<E>;

 public:
  /// The gas has the state u where the area is `area`.
  StreamTube(const SteadyWaves<E>& waves, const State<E>& u, double area) : waves_(&waves) {
    const Gas gas = waves.read(u);
    const double speed = flux_of(gas) / u[0];
    const auto excess = [&](double q) { return waves.at_speed(gas, q).mach - 1; };
    const auto [low, high] = std::minmax({speed, speed / gas.mach});
    sonic_ = waves.at_speed(gas, waves.root_or_end(excess, low, high));
    rate = flux_of(gas) * area;
  }

  double rate = 0;

  [[nodiscard]] double least_area() const { return rate / flux_of(sonic_); }

  /// Sonic, if it cannot pass.
  [[nodiscard]] Gas in(double area, bool supersonic) const {
    const double sonic = flux_of(sonic_) / sonic_.u[0];
    const auto excess = [&](double q) {
      return (supersonic ? -1 : 1) * (flux_of(waves_->at_speed(sonic_, q)) * area - rate);
    };
    return area <= least_area() ? sonic_ : waves_->at_speed(sonic_, rising_root(excess, sonic));
  }

 private:
  static double flux_of(const Gas& gas) { return std::hypot(gas.u[1], gas.u[2]); }

  const SteadyWaves<E>* waves_;
  Gas sonic_;
};

template <PlaneGas E>
class MeanFlow {
  using Gas = Stream<E>;
  using Tube = StreamTube<E>;

 public:
  using Ahead = std::function<State<E>(const Point<2>&)>;

  MeanFlow(const Model<E>& model, DuctWalls walls)
      : duct(std::move(walls)), model_(model), waves_(model.equations, duct.axes.along) {}

  DuctWalls duct;

  [[nodiscard]] const BoundaryData<E>& condition(int way) const {
    return model_.boundary(duct.axes.side({way, 0}), middle(way));
  }

  /// The flow with no shock: from a supersonic inflow, or from a reservoir and through a sonic
  /// throat. Nothing for another inlet.
  [[nodiscard]] std::optional<Ahead> without_shock() {
    const double inlet = duct.sections[0].area;
    const Field<E>& given = model_.upstream ? model_.upstream : condition(-1).given;
    if (!duct.from_inlet || !(given || condition(-1).reservoir)) {
      return std::nullopt;
    }
    const Tube tube(waves_, given ? given(middle(-1), model_.time) : choking_inflow(), inlet);
    const DuctSection& throat = duct.sections[duct.throat()];
    if (given && tube.least_area() > throat.area) {
      fail(Status::choked, "the inlet cannot start: near ", duct.axes.global(throat.at(0.5)),
           " its area is ", throat.area / inlet, " of the entry's, but the stream needs ",
           tube.least_area() / inlet, "; widen the throat, or raise the Mach number");
    }
    first_ = given ? 0 : duct.throat() + 1;
    return profile(tube, first_);
  }

  /// The x at which the exit holds a normal shock in that flow. It is infinite if the shock is
  /// swept out, and minus that if it is pushed through the throat or out of the duct.
  [[nodiscard]] double shock_place(const Ahead& ahead) const {
    double later = 0;
    for (int i = duct.sections.count() - 1; i >= first_; --i) {
      const double own = push_on(shocked(ahead, duct.sections[i]), i);
      if (own <= 0) {
        return i + 1 == duct.sections.count()
                   ? HUGE_VAL
                   : std::lerp(duct.sections[i].x, duct.sections[i + 1].x, own / (own - later));
      }
      later = own;
    }
    return -HUGE_VAL;
  }

  /// The subsonic flow behind a shock at x.
  [[nodiscard]] Ahead behind(const Ahead& ahead, double x) const {
    return profile(shocked(ahead, duct.nearest(x)), duct.sections.count());
  }

 private:
  [[nodiscard]] Point<2> middle(int way) const {
    return duct.axes.global((way > 0 ? duct.sections.back() : duct.sections[0]).at(0.5));
  }

  // The state that an end of the duct lets in or out, beside a given one.
  [[nodiscard]] State<E> at_end(int way, const State<E>& inside) const {
    return condition(way).ghost(
        {model_.equations, inside, middle(way), way * duct.axes.along, model_.time});
  }

  // The inlet is asked for ever more, by ever thinner gas, until the throat chokes.
  [[nodiscard]] State<E> choking_inflow() const {
    constexpr double barely = 1 - 1e-6;  // since the inlet may itself be the throat
    const State<E> rest = condition(-1).reservoir(model_.equations);
    const auto room = [&](double density) {
      const State<E> u = at_end(-1, density * rest);
      return dot(drift(model_.equations, u), duct.axes.along) > 0
                 ? barely * duct.sections[duct.throat()].area -
                       Tube(waves_, u, duct.sections[0].area).least_area()
                 : duct.sections[0].area;
    };
    constexpr double first_trial = 0.9;  // of the density of the supply
    return at_end(-1, rising_root(room, first_trial) * rest);
  }

  // Each streamline passes a normal shock, and then they mix.
  [[nodiscard]] Tube shocked(const Ahead& ahead, const DuctSection& section) const {
    constexpr int n = 16;
    State<E> mean;
    for (int k = 0; k < n; ++k) {
      const Point<2> x = duct.axes.global(section.at((k + 0.5) / n));
      const Gas gas = waves_.read(ahead(x));
      const double weight = model_.section(x) * (section.high - section.low) / section.area / n;
      mean += weight *
              standing_shock(model_.equations, waves_.at(gas, gas.pressure, 0).u, duct.axes.along);
    }
    return {waves_, mean, section.area};
  }

  // By how much the exit would raise the pressure of that gas. A second throat may do so too.
  [[nodiscard]] double push_on(const Tube& tube, int first) const {
    const double lack = tube.least_area() / duct.sections[duct.throat(first)].area - 1;
    const Gas gas = tube.in(duct.sections.back().area, false);
    const State<E> star = model_.equations.shock(gas.u, at_end(1, gas.u), duct.axes.along).behind;
    return std::max(pressure_of(model_.equations, star) / gas.pressure - 1, lack);
  }

  // The gas follows the walls, and is supersonic from a section on.
  [[nodiscard]] Ahead profile(const Tube& tube, int supersonic) const {
    List<State<E>> states;
    for (const DuctSection& section : duct.sections) {
      states.push_back(tube.in(section.area, states.count() >= supersonic).u);
    }
    return [states, walls = duct, waves = waves_](const Point<2>& at) {
      const Point<2> x = walls.axes.local(at);
      const double place = walls.place(x[0]);
      const int i = std::min(static_cast<int>(place), states.count() - 2);
      const Gas gas = waves.read(states[i] + (place - i) * (states[i + 1] - states[i]));
      const DuctSection& own = walls.nearest(x[0]);
      return waves
          .at(gas, gas.pressure,
              std::lerp(own.floor.angle(own.x), own.roof.angle(own.x),
                        std::clamp(own.share(x[1]), 0.0, 1.0)))
          .u;
    };
  }

  const Model<E>& model_;
  SteadyWaves<E> waves_;
  int first_ = 0;  // of the supersonic sections
};

}  // namespace XDGFIT_DETAIL
