// Streamlines, through fronts and along walls.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "xdgfit/outputs/derived/reading.hpp"

namespace xdgfit {

/// Why a streamline ends.
enum class StreamlineEnd : std::uint8_t {
  boundary,    ///< It leaves the domain.
  stagnation,  ///< The gas comes to rest, or meets a wall head on.
  length,      ///< It has the greatest length, or has been circling for thousands of steps.
};

/// Which way a streamline is followed, and how far.
struct StreamlineOptions {
  bool backward = false;               ///< Whether it goes against the flow.
  std::optional<double> max_length{};  ///< Along the line.
};

/// A line that is tangent to the velocity, at the solution's time.
template <Equations E>
struct Streamline {
  /// From the start on, several a cell. On a front there are two, with the state of each side.
  std::vector<Probe<E>> points{};
  double length = 0;                          ///< Along the line.
  StreamlineEnd end = StreamlineEnd::length;  ///< Why it ends.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

struct StreamlineRules {
  /// A step is at most this share of a cell, so that it passes over no smaller ones.
  static constexpr double longest = 0.25;
  /// The most that a step may stray from a straight line or enter a wall, in cells. The steps are
  /// of fourth order, so this rather bounds what the polyline and a jump between elements leave.
  static constexpr double straying = 2e-3;
  /// The gas has stopped if a step gains less than this share of its length,
  static constexpr double least_gain = 0.25;
  /// or if its Mach number is below this.
  static constexpr double at_rest = 1e-9;
  /// Flow through a side is error if it is below so many times the highest modes of its element,
  static constexpr double error_per_mode = 4;
  /// and below this share of the signal speed.
  static constexpr double greatest_error = 0.05;
  /// At a slip line or a fan's centre, both sides may lead into the front. After so many crossings
  /// in one place a step is taken whole.
  static constexpr int most_idle = 3;
  /// A front or a side is found to the last digit of a step.
  static constexpr int n_bisections = 48;
  /// The steps end after so many, and so many more for each cell across the domain.
  static constexpr int spare_steps = 10'000;
  static constexpr int steps_per_cell = 100;
};

/// Runge-Kutta steps along the unit velocity. A step reads one region alone, and ends at its front.
template <Pressing E>
class StreamlineTracer {
  static constexpr int dim = E::dimension;
  using Rules = StreamlineRules;
  static constexpr int outside = none;  // as a region

 public:
  StreamlineTracer(const Snapshot<E>& flow, const Point<dim>& from, bool backward)
      : flow_(flow), way_(backward ? -1 : 1), x_(settled(from)), region_(region_at(mesh_, x_)) {
    note();
  }

  Streamline<E> follow(double max_length) && {
    const double most_steps =
        Rules::spare_steps + Rules::steps_per_cell * std::pow(mesh_.domain->n_cells(), 1.0 / dim);
    double h = HUGE_VAL;
    for (int k = 0; k < most_steps && line_.length < max_length; ++k) {
      const double size = size_at(mesh_, x_);
      const double left = max_length - line_.length;
      h = std::min({h, Rules::longest * reach(), left});
      const Step step = stepped(h);
      if (step.straying > Rules::straying * size) {
        h /= 2;
      } else if (const auto end = take(step)) {
        line_.end = *end;
        break;
      } else if (left <= margin_at(mesh_, x_)) {
        break;
      } else {
        h *= 4 * step.straying < Rules::straying * size ? 2 : 1;  // it grows as the square
      }
    }
    return std::move(line_);
  }

 private:
  struct Step {
    Point<dim> x;  // in the fluid
    double length;
    double straying;
    int region;
  };

  // The nearest point of the fluid.
  [[nodiscard]] Point<dim> settled(const Point<dim>& free) const {
    const Point<dim> x = clamped(box_, free);
    if (!is_in_body(mesh_, x)) {
      return x;
    }
    if constexpr (dim == 2) {
      const CurvePoint place = closest_point(mesh_.domain->body, x);
      const Point<2> foot = mesh_.domain->body[place.segment].at(place.t);
      return 2.0 * clamped(box_, foot) - foot;  // a half body's other half is as near
    } else {
      return foot_on_wall(mesh_, x).first;
    }
  }

  // A solution does not know which sides are walls, but gas crosses those only by its error.
  [[nodiscard]] bool is_error(const Place<dim>& place, const State<E>& u, int axis) const {
    const double sonic = u[0] * signal_speed(flow_.equations, u);
    const Space<dim>& space = *flow_.field.space;
    const auto highest_of = [&](int e) {
      double sum = 0;
      for (int m = space.degree() > 0 ? count_modes<dim>(space.degree() - 1) : 0;
           m < space.n_modes(); ++m) {
        sum += norm(load_vector<dim>(
            &flow_.field.u[(Offset{e} * space.n_modes() + m) * E::n_variables + 1]));
      }
      return sum;
    };
    const double highest = place.element == none ? 0 : mesh_.part.read(place.element, highest_of);
    return std::abs(u[1 + axis]) <= std::clamp(Rules::error_per_mode * highest,
                                               Rules::at_rest * sonic,
                                               Rules::greatest_error * sonic);
  }

  // Of unit length, or 0 where the gas is at rest.
  [[nodiscard]] Point<dim> heading_at(const Point<dim>& free) const {
    const Place<dim> place = place_at(mesh_, settled(free), region_);
    const State<E> u = state_of(flow_, place);
    require(usable(flow_.equations, u), "the upstream state at ", place.x, " is ", u,
            "; give a finite, admissible state");
    Point<dim> velocity = velocity_in<dim>(u);
    for (const BoxSide side : box_sides<dim>) {
      if (side.depth(box_, place.x) <= 0 && is_error(place, u, side.axis)) {
        velocity[side.axis] = 0;
      }
    }
    return norm(velocity) > Rules::at_rest * signal_speed(flow_.equations, u)
               ? way_ * unit(velocity)
               : Point<dim>{};
  }

  // The length of the cell ahead, which may be far greater than its width.
  [[nodiscard]] double reach() const {
    const Point<dim> heading = heading_at(x_);
    const double size = size_at(mesh_, x_);
    return norm(heading) > 0
               ? size / spacing_at(mesh_.cells(), x_) * spacing_along(mesh_.cells(), x_, heading)
               : size;
  }

  [[nodiscard]] Step stepped(double h) const {
    const Point<dim> a = heading_at(x_);
    const Point<dim> b = heading_at(x_ + (h / 2) * a);
    const Point<dim> c = heading_at(x_ + (h / 2) * b);
    const Point<dim> d = heading_at(x_ + h * c);
    const Point<dim> free = x_ + (h / 6) * (a + 2.0 * (b + c) + d);
    const Point<dim> x = settled(free);
    const Point<dim> last = heading_at(free);
    const bool leaves = std::ranges::any_of(box_sides<dim>, [&](BoxSide side) {
      return side.depth(box_, free) < 0 && dot(last, side.normal<dim>()) > 0;
    });
    const double turn = std::max({norm(b - a), norm(c - a), norm(d - a)});
    return {x, h, std::max(h * turn, norm(x - clamped(box_, free))),
            leaves ? outside : region_at(mesh_, x)};
  }

  // Whether a step goes too far. A line that is caught on a front heeds only the domain's sides.
  [[nodiscard]] bool oversteps(const Step& step) const {
    return n_idle_ < Rules::most_idle ? step.region != region_ : step.region == outside;
  }

  // The shortest part of a step that does.
  [[nodiscard]] Step shortened(Step step) const {
    double inside = 0;
    for (int k = 0; k < Rules::n_bisections; ++k) {
      if (const Step shorter = stepped((inside + step.length) / 2); !oversteps(shorter)) {
        inside = shorter.length;
      } else {
        step = shorter;
      }
    }
    return step;
  }

  std::optional<StreamlineEnd> take(const Step& whole) {
    const bool crosses = oversteps(whole);
    const Step step = crosses ? shortened(whole) : whole;
    const double gain = norm(step.x - x_);
    const bool idle = gain < Rules::least_gain * whole.length;
    line_.length += idle ? gain : step.length;
    x_ = step.x;
    n_idle_ = crosses && idle ? n_idle_ + 1 : 0;
    region_ = crosses ? region_ : step.region;
    if (gain > margin_at(mesh_, x_)) {
      note();
    }
    if (step.region == outside) {
      return StreamlineEnd::boundary;
    }
    if (crosses) {
      region_ = step.region;
      note();
    }
    return idle && !crosses ? std::optional(StreamlineEnd::stagnation) : std::nullopt;
  }

  // One place has at most two points: the gas that arrives, and that which leaves.
  void note() {
    std::vector<Probe<E>>& points = line_.points;
    if (points.size() > 1 && norm(points.end()[-2].position - x_) <= margin_at(mesh_, x_)) {
      points.pop_back();
    }
    points.push_back({x_, state_at(flow_, x_, region_)});
  }

  const Snapshot<E>& flow_;
  const Mesh<dim>& mesh_ = flow_.field.mesh();
  Box<dim> box_ = mesh_.cells().domain();
  double way_;
  Point<dim> x_;
  int region_;
  int n_idle_ = 0;  // the fronts that it has crossed in a row, with little gain
  Streamline<E> line_;
};

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Follows the flow from a point. A line that starts on a wall or a line of symmetry runs along it.
/// Throws InputError if the point is not in the fluid.
template <detail::Pressing E>
  requires(E::dimension > 1)
Streamline<E> streamline_from(const Solution<E>& solution, const Point<E::dimension>& start,
                              const StreamlineOptions& options = {}) {
  detail::require_in_fluid(solution, start);
  if (options.max_length) {
    detail::require_positive("max_length", *options.max_length);
  }
  return detail::StreamlineTracer<E>(*detail::Access::data(solution), start, options.backward)
      .follow(options.max_length.value_or(HUGE_VAL));
}

}  // namespace xdgfit
