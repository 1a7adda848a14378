// Seeded flows whose outputs are known exactly: from Taylor and Maccoll's equation, the shock and
// Prandtl-Meyer relations, Rayleigh's flow and the area-Mach relation.
#pragma once

#include <map>

#include "support/bodies.hpp"
#include "support/thin_ducts.hpp"

namespace flows {

struct ExactOutputs {
  std::string text;
  int degree;
  double accuracy;
  Summary summary{};
  std::map<std::string, double> values{};
  double resultant = 0;  // of a body's loads
};

/// The gas on a cone.
struct OnCone {
  double angle;
  double pressure;  // over the stream's
  double mach;
};

/// Behind a conical shock whose normal Mach number is 1 + `excess`. The velocity across a ray
/// falls to 0 on the cone, and is the independent variable. Steps are halved and doubled.
inline OnCone behind_conical_shock(double gamma, double mach, double excess) {
  using Real = long double;
  using Ray = std::array<Real, 2>;  // its angle, and the velocity along it
  const Real g = gamma;
  const Real normal = 1 + Real{excess};
  const Real sound2_at_rest = 1 + (g - 1) / 2 * mach * mach;
  const auto sound2 = [&](Real u, Real w) {
    return sound2_at_rest - (g - 1) / 2 * (u * u + w * w);
  };
  const auto stepped = [&](const Ray& y, Real w, Real h) {
    const auto slope = [&](Real by, const Ray& k) {
      const Real u = y[1] + by * k[1];
      const Real v = w + by;
      const Real rate = (sound2(u, v) - v * v) /
                        (u * v * v - sound2(u, v) * (2 * u + v / std::tan(y[0] + by * k[0])));
      return Ray{rate, v * rate};
    };
    const Ray a = slope(0, {});
    const Ray b = slope(h / 2, a);
    const Ray c = slope(h / 2, b);
    const Ray d = slope(h, c);
    return Ray{y[0] + h / 6 * (a[0] + 2 * (b[0] + c[0]) + d[0]),
               y[1] + h / 6 * (a[1] + 2 * (b[1] + c[1]) + d[1])};
  };
  Ray y{std::asin(normal / mach), std::sqrt(mach * Real{mach} - normal * normal)};
  Real w = -((g - 1) * normal * normal + 2) / ((g + 1) * normal);
  const Real first_sound2 = sound2(y[1], w);
  for (Real h = excess / 100; w < 0;) {
    h = std::min(h, -w);
    const Ray next = stepped(stepped(y, w, h / 2), w + h / 2, h / 2);
    const bool good = std::abs(next[0] - stepped(y, w, h)[0]) < 1e-12L * h + 1e-18L;
    y = good ? next : y;
    w += good ? h : 0;
    h *= good ? 1.2L : 0.5L;
  }
  const Real pressure = (1 + 2 * g / (g + 1) * (normal * normal - 1)) *
                        std::pow(sound2(y[1], 0) / first_sound2, g / (g - 1));
  return {static_cast<double>(y[0]), static_cast<double>(pressure),
          static_cast<double>(y[1] / std::sqrt(sound2(y[1], 0)))};
}

/// The first normal Mach number, less 1, at which `f` of the gas on the cone is not negative.
template <class F>
OnCone first_cone(double gamma, double mach, const F& f) {
  const auto cone = [&](double level) {
    return behind_conical_shock(gamma, mach, std::exp(level));
  };
  const double top = std::log(0.999 * (mach - 1));
  double level = -16;
  while (f(cone(std::min(level + 1, top))) < 0) {
    ++level;
  }
  return cone(detail::find_root([&](double at) { return f(cone(at)); },
                                level - (level == -16 ? 6 : 0), std::min(level + 1, top)));
}

inline double cone_drag(double gamma, double mach, double angle) {
  const auto beyond = [&](const OnCone& on) { return std::max(on.angle - angle, 1 - on.mach); };
  return (first_cone(gamma, mach, beyond).pressure - 1) / (gamma * mach * mach / 2);
}

struct Uniform {
  double mach;
  double pressure;
  double shock = 0;  // its angle to the stream before
};

/// A stream that a wall has turned: by a shock if the angle is positive, else by a fan.
inline Uniform turned(double g, const Uniform& from, double angle) {
  if (angle > 0) {
    const auto [shock, ratio] = oblique_shock(Plane{g}, from.mach, angle);
    const double n2 = std::pow(from.mach * std::sin(shock), 2);
    return {std::sqrt((2 + (g - 1) * n2) / (2 * g * n2 - g + 1)) / std::sin(shock - angle),
            from.pressure * ratio, shock};
  }
  const double k = std::sqrt((g + 1) / (g - 1));
  const auto prandtl_meyer = [&](double m) {
    return k * std::atan(std::sqrt(m * m - 1) / k) - std::atan(std::sqrt(m * m - 1));
  };
  const double wanted = prandtl_meyer(from.mach) - angle;
  const double mach =
      detail::find_root([&](double m) { return prandtl_meyer(m) - wanted; }, from.mach, 1e6);
  const double cooling = (2 + (g - 1) * from.mach * from.mach) / (2 + (g - 1) * mach * mach);
  return {mach, from.pressure * std::pow(cooling, g / (g - 1)), std::asin(1 / from.mach)};
}

class ExactFlow {
 public:
  explicit ExactFlow(int seed, std::optional<double> seconds = {})
      : dice_(static_cast<unsigned>(7000 + seed)), kind_(seed % 5), seconds_(seconds) {
    dice_(0, 1);
  }

  ExactOutputs solve() && {
    const double accuracy = spread(1e-6, 1e-2);
    flow_ = {"", dice_.pick(accuracy > 1e-4 ? 2 : 3, 4), accuracy};
    gamma_ = dice_(0, 1) < 0.5 ? 1.4 : dice_(1.15, 5.0 / 3);
    mach_ = spread(1.2, 30);
    const std::array kinds{&ExactFlow::cone, &ExactFlow::wedge, &ExactFlow::diamond,
                           &ExactFlow::heater, &ExactFlow::throat};
    (this->*kinds.at(static_cast<std::size_t>(kind_)))();
    return flow_;
  }

 private:
  // Behind a steeper wall the gas is subsonic and feels the shoulder, so no exact flow is known.
  static constexpr double least_wall_mach = 1.01;
  // Without a clock this ends a fit. No flow that succeeds within 30 s takes more steps.
  static constexpr int most_steps = 150;

  double spread(double low, double high) { return low * std::pow(high / low, dice_(0, 1)); }
  [[nodiscard]] double dynamic_pressure() const { return gamma_ * mach_ * mach_ / 2; }
  [[nodiscard]] Options options() const {
    return {.max_steps = seconds_ ? std::nullopt : std::optional(most_steps),
            .accuracy = flow_.accuracy,
            .max_seconds = seconds_};
  }

  // Half of the angles are spread evenly, and half by their logarithm.
  double angle_up_to(double limit) {
    return dice_(0, 1) < 0.5 ? dice_(radians, limit) : spread(radians, limit);
  }

  void fit_body(const char* name, double angle, const Body& body, const Placement& placement) {
    flow_.text = detail::message(name, " of ", angle / radians, " degrees at Mach ", mach_,
                                 ", gamma ", gamma_);
    const Plane gas{gamma_};
    const auto problem = body_in_stream(gas, body, gas.state(gamma_, {mach_, 0}, 1), placement);
    flow_.summary = fit_at(flow_.degree, problem, options()).summary;
    flow_.resultant = std::hypot(flow_.values["drag"], flow_.values["lift"]);
  }

  void cone() {
    const auto slow = [](const OnCone& on) { return least_wall_mach - on.mach; };
    const double angle = angle_up_to(first_cone(gamma_, mach_, slow).angle);
    flow_.values["drag"] = cone_drag(gamma_, mach_, angle);
    fit_body("a cone", angle, Body::wedge({0, 0}, angle, 1), {.axisymmetric = true});
  }

  [[nodiscard]] double steepest_wedge() const {
    return detail::find_root(
        [&](double angle) { return turned(gamma_, {mach_, 1}, angle).mach - least_wall_mach; },
        1e-3, (1 - 1e-9) * detail::largest_deflection(gamma_, mach_));
  }

  void wedge() {
    const double angle = angle_up_to(steepest_wedge());
    flow_.values["drag"] = (turned(gamma_, {mach_, 1}, angle).pressure - 1) / dynamic_pressure();
    fit_body("a wedge", angle, Body::wedge({0, 0}, angle, 1), {});
  }

  // Whether the fan's head reflects from the shock too late to come back to the wall. The wave
  // back runs at least as steeply as it does ahead of the fan.
  [[nodiscard]] static bool misses_wall(const Uniform& fore, double turn) {
    const double head = std::asin(1 / fore.mach);
    const double shock = fore.shock - turn;
    return turn <= 0 || 2 * std::tan(shock) > 1.2 * (std::tan(head) - std::tan(shock));
  }

  void diamond() {
    // A steeper tail would not be held whole, and the shock behind it would detach.
    mach_ = spread(1.3, 8);
    const double limit = std::min(steepest_wedge() / 1.6, 12 * radians);
    double angle = angle_up_to(std::max(limit, 1.01 * radians));
    double incidence = dice_(0, 1) < 0.3 ? 0 : dice_(0, 0.6) * angle;
    while (!misses_wall(turned(gamma_, {mach_, 1}, angle + incidence), angle + incidence)) {
      angle *= 0.8;
      incidence *= 0.8;
    }
    const double height = std::tan(angle) / 2;
    Point<2> force;
    for (const double side : {1.0, -1.0}) {
      const double turn = angle - side * incidence;
      const Uniform fore = turned(gamma_, {mach_, 1}, turn);
      const Uniform aft = turned(gamma_, fore, -2 * angle);
      for (const auto& [gas, slope] : {std::pair(fore, turn), {aft, turn - 2 * angle}}) {
        force += ((gas.pressure - 1) * std::hypot(0.5, height)) *
                 Point<2>{std::sin(slope), -side * std::cos(slope)};
      }
    }
    const double unit = dynamic_pressure() * 2 * height * std::cos(incidence);
    flow_.values = {{"drag", force[0] / unit}, {"lift", force[1] / unit}};
    fit_body("a diamond", angle, Body::contour({{0, 0}, {0.5, height}, {1, 0}, {0.5, -height}}, 0),
             {.incidence = incidence});
  }

  void fit_duct(const tube_cases::ThinDuct& duct) {
    const Problem<Tube>& problem = duct.problem;
    const State<Tube>& exit = duct.exit;
    const auto fit = [&]<int P>() { return Steady<P>{.options = options()}.fit(problem).summary; };
    flow_.summary = flow_.degree == 2   ? fit.operator()<2>()
                    : flow_.degree == 3 ? fit.operator()<3>()
                                        : fit.operator()<4>();
    flow_.values = {{"mass_flow", exit[1] * (problem.area ? problem.area(1) : 1)},
                    {"exit_density", exit[0]},
                    {"exit_velocity", exit[1] / exit[0]},
                    {"exit_pressure", problem.equations.pressure(exit)}};
  }

  void heater() {
    const int seed = 4 * dice_.pick(0, 100'000);
    flow_.text = "a heater";
    fit_duct(tube_cases::random_thin_duct(seed + dice_.pick(0, 1)));
  }

  // The duct has 20 cells, so the narrowest throat is a fiftieth of one.
  void throat() {
    const double width = spread(1e-3, 0.1);
    const double middle = dice_(0.3, 0.6);
    const double depth = dice_(0.2, 0.7);
    const double back_pressure = dice_(0.55, 0.99);
    flow_.text = detail::message("a throat of width ", width, " and depth ", depth, " at ", middle,
                                 " with the back pressure ", back_pressure);
    fit_duct(tube_cases::throttled_duct(depth, middle, width, back_pressure));
  }

  Dice dice_;
  int kind_;
  std::optional<double> seconds_;
  ExactOutputs flow_{};
  double gamma_ = 1.4;
  double mach_ = 2;
};

}  // namespace flows
