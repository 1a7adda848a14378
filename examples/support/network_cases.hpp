// The problems of shock_network.
#pragma once

#include <map>

#include "support/blunt_shapes.hpp"

namespace example {

struct NetworkFlags {
  std::string name = "reflection";
  std::optional<double> mach;
  std::optional<double> angle;  // in degrees, as is the incidence
  double incidence = 0;
  std::string body;
  std::optional<double> spacing;
  double impact = 0.15;
};

class NetworkCases {
  using Gas = xdgfit::Euler<2>;
  using Problem = xdgfit::Problem<Gas>;
  using Body = xdgfit::Body;
  using Boundary = xdgfit::Boundary<Gas>;
  using Point = xdgfit::Point<2>;

  struct Case {
    Problem (NetworkCases::*make)() const;
    double mach;
    double angle;
    double spacing;
  };

  static std::map<std::string, Case> all() {
    return {{"reflection", {&NetworkCases::reflection, 2, 10, 0.05}},
            {"inlet", {&NetworkCases::inlet, 3, 8, 0.1}},
            {"crossing", {&NetworkCases::crossing, 3, 20, 0.05}},
            {"merging", {&NetworkCases::merging, 2, 10, 0.05}},
            {"fan", {&NetworkCases::fan, 2, 20, 0.05}},
            {"airfoil", {&NetworkCases::airfoil, 2, 10, 0.07}},
            {"mach-reflection", {&NetworkCases::mach_reflection, 4, 27, 0.0175}},
            {"bump", {&NetworkCases::bump, 0.7, 0, 0.1}},
            {"edney", {&NetworkCases::edney, 6, 10, 0.2}}};
  }

 public:
  NetworkCases(const NetworkFlags& flags, double gamma)
      : gas_{gamma},
        flags_(flags),
        own_(all().at(flags.name)),
        mach_(flags.mach.value_or(own_.mach)),
        angle_(flags.angle.value_or(own_.angle) * degree) {
    require_positive("--mach", mach_);
    if (flags.angle && !(*flags.angle > 0 && *flags.angle < 60)) {
      throw xdgfit::InputError("--angle is " + json(flags.angle) + "; give 0 to 60 degrees");
    }
    if (!std::isfinite(flags.incidence) ||
        (flags.name != "airfoil" && (flags.incidence != 0 || !flags.body.empty()))) {
      throw xdgfit::InputError("--incidence is " + json(flags.incidence) + " and --body is '" +
                               flags.body +
                               "'; they are for --case airfoil, and the incidence must be finite");
    }
  }

  static std::vector<std::string> names() {
    std::vector<std::string> result;
    for (const auto& entry : all()) {
      result.push_back(entry.first);
    }
    return result;
  }

  [[nodiscard]] Problem problem() const { return (this->*own_.make)(); }

  /// Its speed of sound is 1.
  [[nodiscard]] xdgfit::State<Gas> stream() const {
    return flags_.name == "bump" ? gas_.state(1, {mach_, 0}, 1 / gas_.gamma)
                                 : gas_.state(gas_.gamma, {mach_, 0}, 1);
  }

 private:
  [[nodiscard]] xdgfit::Grid<2> grid(const Point& lower, const Point& upper) const {
    const double spacing = flags_.spacing.value_or(own_.spacing);
    return {lines(lower[0], upper[0], spacing), lines(lower[1], upper[1], spacing)};
  }

  [[nodiscard]] Problem channel(Body body, const Point& lower, const Point& upper,
                                Boundary top) const {
    return {.equations = gas_,
            .grid = grid(lower, upper),
            .boundaries = {.right = Boundary::supersonic_outflow(),
                           .bottom = Boundary::wall(),
                           .top = std::move(top)},
            .upstream = stream(),
            .body = std::move(body)};
  }

  // How far the first shock runs downstream while it rises by 1.
  [[nodiscard]] double run() const {
    return 1 / std::tan(oblique_shock(gas_, mach_, angle_).angle);
  }

  [[nodiscard]] Problem reflection() const {
    const double exit = 0.5 + 1.3 * run();
    return channel(Body::wedge({0.5, 0}, angle_, 2 * exit), {0, 0}, {exit, 1}, Boundary::wall());
  }

  // Long enough for three reflections at the default angle.
  [[nodiscard]] Problem inlet() const {
    const double exit = 0.2 + std::min(2.2 * run(), 0.65 / std::tan(angle_));
    return channel(Body::wedge({0.2, 0}, angle_, 2 * exit), {0, 0}, {exit, 1}, Boundary::wall());
  }

  // The roof turns the stream by three quarters of the floor's angle.
  [[nodiscard]] Problem crossing() const {
    const double exit = 0.1 + 0.72 * run();
    const double far_end = 1.1 * exit;
    const Body roof = Body::contour(
        {{0.1, 1}, {far_end, 1 - (far_end - 0.1) * std::tan(0.75 * angle_)}, {far_end, 2}}, 0);
    return channel(Body::group({Body::wedge({0.1, 0}, angle_, far_end - 0.1), roof}), {0, 0},
                   {exit, 1}, Boundary::wall());
  }

  [[nodiscard]] Problem merging() const {
    const Point bend{0.5, 0.5 * std::tan(angle_)};
    const Body ramps =
        Body::contour({{0, 0}, bend, bend + Point{2, 2 * std::tan(2 * angle_)}, {2.5, -1}}, 0);
    return channel(ramps, {-0.1, 0}, {1.5, 2}, Boundary::open());
  }

  [[nodiscard]] Problem fan() const {
    const double drop = std::tan(angle_);
    const Body floor = Body::contour({{-1, 0}, {0, 0}, {2, -2 * drop}, {-1, -2 * drop - 1}}, 0);
    return channel(floor, {-0.5, -drop - 0.05}, {1, 1}, Boundary::open());
  }

  // A diamond of chord 1, or a file's outline. The domain holds its trailing edge.
  [[nodiscard]] Problem airfoil() const {
    const double half = std::tan(angle_) / 2;
    std::vector<Point> points{{0, 0}, {0.5, half}, {1, 0}, {0.5, -half}};
    if (!flags_.body.empty()) {
      const auto contours = xdgfit::read_contours(flags_.body);
      if (contours.size() > 1) {
        throw xdgfit::InputError(flags_.body + " holds several outlines; give a file with one");
      }
      points = contours[0];
    }
    const auto [first, last] = std::ranges::minmax(points, {}, [](const Point& x) { return x[0]; });
    const Body body =
        flags_.body.empty() ? Body::contour(points, 0) : xdgfit::read_body(flags_.body);
    return {.equations = gas_,
            .grid = grid({-0.3, -1.53}, {1.3, 1.5}),
            .boundaries = {.right = Boundary::supersonic_outflow()},
            .upstream = stream(),
            .body = body.placed(first, 1 / (last[0] - first[0]), flags_.incidence * degree),
            .growing = true};
  }

  // The roof is a wedge that is rounded off about x = 1.
  [[nodiscard]] Problem mach_reflection() const {
    const auto roof = [slope = std::tan(angle_)](const Point& x) {
      const double bend =
          x[0] < 0 ? -0.7 * x[0]
                   : 0.112 * std::log(std::cosh((x[0] - 1) / 0.16) / std::cosh(1 / 0.16));
      return 1 - slope * (0.3 * x[0] - bend) - x[1];
    };
    return channel(roof, {-0.1, 0}, {1.62, 1}, Boundary::wall());
  }

  [[nodiscard]] Problem bump() const {
    const double g = gas_.gamma;
    const double warming = 1 + (g - 1) / 2 * mach_ * mach_;
    const double density = std::pow(warming, 1 / (g - 1));
    return {.equations = gas_,
            .grid = grid({-1.5, 0}, {1.5, 0.8}),
            .boundaries = {Boundary::total_conditions(density * warming / g, density),
                           Boundary::back_pressure(1 / g), Boundary::wall(), Boundary::wall()},
            .initial = stream(),
            .body = [](const Point& x) { return x[1] - 0.0625 * std::exp(-25 * x[0] * x[0]); }};
  }

  // A cylinder of radius 1. The oblique shock is part of the prescribed stream.
  [[nodiscard]] Problem edney() const {
    const auto [beta, pressure] = oblique_shock(gas_, mach_, angle_);
    const double compression = std::tan(beta) / std::tan(beta - angle_);
    const double speed = mach_ * std::cos(beta) / std::cos(beta - angle_);
    const auto turned = gas_.state(gas_.gamma * compression,
                                   {speed * std::cos(angle_), speed * std::sin(angle_)}, pressure);
    return {
        .equations = gas_,
        .grid = grid({-3, -3}, {0, 4}),
        .boundaries = {.right = Boundary::supersonic_outflow()},
        .upstream =
            [turned, ahead = stream(), slope = std::tan(beta), impact = flags_.impact](
                const Point& x) { return x[1] < impact + (x[0] + 1.5) * slope ? turned : ahead; },
        .body = Body::circle({0, 0}, 1)};
  }

  Gas gas_;
  NetworkFlags flags_;
  Case own_;
  double mach_;
  double angle_;
};

}  // namespace example
