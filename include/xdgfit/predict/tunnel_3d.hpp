// The axes, the box and the grid around a 3D body in a stream.
#pragma once

#include "xdgfit/geometry/solids/hull.hpp"
#include "xdgfit/predict/bow_sheet.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

/// The stream's axes in the body's: along it, to the side, and up.
inline Axes wind_axes(double incidence, double sideslip) {
  const Point<3> level{std::cos(incidence), 0, std::sin(incidence)};
  const Point<3> along = std::cos(sideslip) * level + Point<3>{0, std::sin(sideslip), 0};
  const Point<3> up{-level[2], 0, level[0]};
  return {{}, {along, cross(up, along), up}};
}

class Tunnel3 {
  // The flow follows a wall that falls away from the stream by less than this angle. In a fast
  // stream it is the product with the Mach number that tells; beyond it the wall has no load.
  static constexpr double gentle = 0.35;
  static constexpr double hypersonic_fall = 1.5;
  // Across a disc of the body's frontal area. On coarser cells the front is often lost.
  static constexpr double cells_per_width = 8;

 public:
  /// `stream` is a direction in the body's axes. With `whole`, no symmetry is used.
  Tunnel3(const Shape3& shape, const Axes& wind, const AttachedShocks& gas, bool whole)
      : shape_(shape), gas_(gas) {
    const Point<3> stream = wind.rows[0];
    // The body's axes, rolled so that a plane of symmetry is across y if there is one.
    Axes rolled{shape.nose};
    const double aside = std::hypot(stream[1], stream[2]);
    const bool rolls =
        !whole && (shape.round ? aside > 0 : stream[2] == 0 && stream[1] != 0 && shape.mirrored[1]);
    if (rolls) {
      rolled.rows[2] = {0, stream[1] / aside, stream[2] / aside};
      rolled.rows[1] = cross(rolled.rows[2], rolled.rows[0]);
    }
    mirrored[0] = rolls || (!whole && stream[1] == 0 && shape.mirrored[0]);
    mirrored[1] = !whole && aside == 0 && shape.mirrored[1];
    const Axes along =
        rolls ? rolled.then(wind_axes(std::atan2(aside, stream[0]), 0)) : rolled.then(wind);
    const Sight sight(shape, along, gas.limit());
    const ShockEnvelope shock(sight, gas, 20 * shape.size());
    mount.extended = ends_supersonic(sight, along);
    const Axes own = mount.extended ? rolled : along;
    mount.axes = own.inverse();
    heading = mount.extended ? own.local_direction(stream) : Point<3>{1, 0, 0};
    heading[1] = mirrored[0] ? 0 : heading[1];
    const double exit = mount.extended ? *shape.base - shape.nose[0] : hold(sight, shock);
    lay_grid(sight, shock, own.inverse().then(along), exit);
  }

  Mount mount;
  Point<3> heading;  // of the stream, in the problem's axes
  bool mirrored[2];  // in the planes y = 0 and z = 0
  std::optional<Grid<3>> grid;

 private:
  [[nodiscard]] bool is_on_base(const Point<3>& own) const {
    return shape_.base && own[0] > *shape_.base - 1e-6 * shape_.size();
  }

  // Whether the flow stays on the wall up to a flat base, and is supersonic across that one's
  // plane. The domain can then end there.
  [[nodiscard]] bool ends_supersonic(const Sight& sight, const Axes& along) const {
    constexpr double last_part = 0.2;  // of the length
    if (!shape_.base) {
      return false;
    }
    const double fall = std::min(gentle, hypersonic_fall / gas_.mach());
    const double length = *shape_.base - shape_.nose[0];
    const double incidence = std::acos(std::min(along.rows[0][0], 1.0));
    double steepest = 0;
    for (const Sight::Sample& s : sight.lit) {
      const bool is_last = along.global(s.x)[0] > *shape_.base - last_part * length && s.area > 0;
      steepest = std::max(steepest, is_last ? std::asin(std::min(-s.normal[0], 1.0)) : 0);
    }
    const auto falls = [&](const Sight::Sample& s) {
      return !is_on_base(along.global(s.x)) && s.normal[0] > std::sin(fall);
    };
    const double radius = blunt_radius(sight, gas_);
    return std::ranges::none_of(sight.rear, falls) &&
           steepest < gas_.limit() - 1.5 * sonic_margin &&
           gas_.mach() * std::cos(incidence) > 1.3 &&
           length > radius * (1 + 4 * circle_standoff(gas_));
  }

  // Gives the body its support, and returns the exit. A round body needs none before that.
  double hold(const Sight& sight, const ShockEnvelope& shock) {
    double last = -HUGE_VAL;
    for (const Sight::Sample& s : sight.lit) {
      last = std::max(last, s.x[0]);
    }
    double exit = last;
    const double radius = blunt_radius(sight, gas_);
    for (const Sight::Sample& s : sight.lit) {  // the gas turns supersonic only past a shoulder
      exit = std::max(exit, -s.normal[0] > std::sin(gas_.limit() - sonic_margin)
                                ? s.x[0] + 0.25 * radius
                                : exit);
    }
    const double sonic_slope = 1 / std::tan(gas_.steepest() - sonic_margin);
    for_each_ray(sight, [&](const Point<2>& from, const Point<2>& way) {
      const double step = 0.02 * radius;
      double before = shock.depth(from);
      for (int k = 1; k < 2000 && radius > 0; ++k) {
        const double depth = shock.depth(from + k * step * way);
        if (depth - before > sonic_slope * step) {
          break;
        }
        exit = std::max(exit, before = depth);
      }
    });
    const bool follows = std::ranges::none_of(sight.rear, [&](const Sight::Sample& s) {
      return s.x[0] < last && s.normal[0] > std::sin(2 * gentle);
    });
    mount.shadowed = true;
    mount.rim = rim_of(sight);
    mount.shadow_from = follows && exit == last ? last : -HUGE_VAL;
    return exit;
  }

  // The plane through the silhouette, moved back to its last point.
  static Point<3> rim_of(const Sight& sight) {
    SmallSystem fit(3);
    for (const Sight::Sample& s : sight.lit) {
      const Vector<double, 4> terms{1, s.x[1], s.x[2], s.x[0]};
      for (int k = 0; k < 12 && s.area == 0; ++k) {
        fit.at(k / 4, k % 4) += terms[k / 4] * terms[k % 4];
      }
    }
    Point<3> plane = load_vector<3>(fit.solve().data());
    plane[0] = -HUGE_VAL;
    for (const Sight::Sample& s : sight.lit) {
      plane[0] = std::max(plane[0], s.x[0] - plane[1] * s.x[1] - plane[2] * s.x[2]);
    }
    return plane;
  }

  template <std::invocable<const Point<2>&, const Point<2>&> Visit>
  static void for_each_ray(const Sight& sight, const Visit& visit) {
    constexpr int n_rays = 16;
    for (int k = 0; k < n_rays; ++k) {
      const double turn = 2 * std::numbers::pi * k / n_rays;
      visit(without_axis(sight.pointed ? sight.nose : sight.middle, 0),
            {std::cos(turn), std::sin(turn)});
    }
  }

  // `along` are the Sight's axes, in the problem's. Cells ahead of the shock cost next to nothing.
  void lay_grid(const Sight& sight, const ShockEnvelope& shock, const Axes& along, double exit) {
    constexpr double room = 1.35;
    constexpr double most_stretch = 3;
    Box<3> box = no_box<3>();
    enclose(box, along.global(sight.nose - Point<3>{3 * shock.standoff(), 0, 0}));
    for_each_ray(sight, [&](const Point<2>& from, const Point<2>& way) {
      const auto at = [&](double r) {
        return along.global(with_axis(from + r * way, 0, shock.depth(from + r * way)));
      };
      for (double r = 0.01 * shape_.width(); r < 40 * shape_.size(); r *= 1.05) {
        enclose(box, at(r));
        if (at(r)[0] > exit) {
          break;
        }
      }
    });
    const double h = 2 * std::sqrt(shape_.frontal_area / std::numbers::pi) / cells_per_width;
    // The flow round a pointed body changes slowly along it.
    const double stretch =
        mount.extended && sight.pointed ? std::clamp(exit / shape_.width(), 1.0, most_stretch) : 1;
    // The body's nose lies on grid lines, and so does the exit.
    const double step = mount.extended ? exit / std::ceil(exit / (stretch * h)) : h;
    const int n_along = static_cast<int>(std::ceil((exit - box.lower[0]) / step)) + 1;
    const auto across = [&](int d) {
      const auto count = [&](double way) {
        return static_cast<int>(std::ceil(room * std::max(way, 0.0) / h)) + 1;
      };
      const int below = mirrored[d - 1] ? 0 : count(-box.lower[d]);
      const int above = count(box.upper[d]);
      return Axis(-below * h, above * h, below + above);
    };
    grid = Grid<3>({exit - n_along * step, exit, n_along}, across(1), across(2));
  }

  const Shape3& shape_;
  const AttachedShocks& gas_;
};

}  // namespace XDGFIT_DETAIL
