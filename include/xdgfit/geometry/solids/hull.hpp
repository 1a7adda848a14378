// A body as a 3D problem holds it: placed, on its support, and as a polynomial in each cell.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <mutex>

#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/implicit/bernstein.hpp"
#include "xdgfit/geometry/solids/shape.hpp"

namespace XDGFIT_DETAIL {

/// How a body stands in a problem.
struct Mount {
  Axes axes{};  // the body's, in the problem's
  /// If so, the wall goes on straight along +x from where it would turn away from that, like the
  /// sting in a wind tunnel. That happens only from `shadow_from` on.
  bool shadowed = false;
  double shadow_from = -HUGE_VAL;
  bool extended = false;  // whether the wall goes on past the base, and is a support there
  /// The sides in which the flow is mirrored, with their coordinates.
  List<std::pair<BoxSide, double>> mirrors{};
  /// A plane behind which there is only the support: its x on the axis, and its slopes.
  Point<3> rim{HUGE_VAL, 0, 0};

  [[nodiscard]] bool is_past_rim(const Point<3>& x) const {
    return x[0] > dot(rim, Point<3>{1, x[1], x[2]});
  }

  /// x, or its image inside the mirrors.
  [[nodiscard]] Point<3> folded(Point<3> x) const {
    for (const auto& [side, place] : mirrors) {
      x[side.axis] = place + (side.high ? -1 : 1) * std::abs(x[side.axis] - place);
    }
    return x;
  }

  /// Calls visit(place, vector) for a vector at a place, and for each of their mirror images.
  template <std::invocable<const Point<3>&, const Point<3>&> Visit>
  void for_each_image(const Point<3>& x, const Point<3>& vector, const Visit& visit) const {
    for (int image = 0; image < 1 << mirrors.count(); ++image) {
      Point<3> place = x;
      Point<3> own = vector;
      for (int k = 0; k < mirrors.count(); ++k) {
        if (const auto& [side, plane] = mirrors[k]; (image >> k) % 2 == 1) {
          place[side.axis] = 2 * plane - place[side.axis];
          own[side.axis] = -own[side.axis];
        }
      }
      visit(place, own);
    }
  }
};

/// A level counts as 0 within this share of its cell, as that of a flat wall on a grid plane does.
inline constexpr double level_slack = 1e-10;

/// The wall in one cell.
struct WallCell {
  int sign = 1;  // 1 in the fluid, -1 in the body, and 0 if the wall may cut it
  Bernstein<3> level{};
  /// How far a point is behind the beginning of the support. Without coefficients, there is none.
  Bernstein<3> lee{};
  bool in_support = false;  // if the sign is -1
};

/// It is cheap to copy, and remembers what it has worked out. No result depends on that.
class Hull {
 public:
  using Key = std::array<double, 7>;  // a cell's corners, and a degree
  using Mark = Vector<double, 8>;     // the level set at a few places, which tells bodies apart

  Hull() = default;
  /// A body that is known only by its cells is given the mark that it had.
  Hull(std::shared_ptr<const Shape3> shape, Mount mount, std::optional<Mark> mark = {})
      : data_(std::make_shared<Data>(std::move(shape), std::move(mount))) {
    for (int k = 0; k < 8 && !mark; ++k) {
      const Point<3> middle = centre(data_->bounds);
      data_->mark[k] = level(middle + (0.3 + 0.07 * k) * (corner_of(data_->bounds, k) - middle));
    }
    data_->mark = mark.value_or(data_->mark);
  }

  [[nodiscard]] const Mark& mark() const { return data_->mark; }

  [[nodiscard]] bool empty() const { return !data_; }
  [[nodiscard]] const Shape3& shape() const { return *data_->shape; }
  [[nodiscard]] const Mount& mount() const { return data_->mount; }
  [[nodiscard]] Point<3> nose() const { return mount().axes.global(shape().nose); }

  /// The level set of the body alone.
  [[nodiscard]] double bare(const Point<3>& x) const {
    const Point<3> own = mount().axes.local(x);
    return mount().extended ? shape().open(own) : shape()(own);
  }

  /// That with the support.
  [[nodiscard]] double level(const Point<3>& x) const { return with_lee(x)[0]; }

  /// About the distance from the wall, positive in the body.
  [[nodiscard]] double depth(const Point<3>& x) const { return -level(x); }

  [[nodiscard]] std::shared_ptr<const WallCell> in_cell(const Box<3>& box, int degree) const {
    return remembered(data_->cells, key_of(box, degree), [&] {
      WallCell cell{degree == 0 ? rough_sign(box) : in_cell(box, 0)->sign};
      if (cell.sign == 0 && degree > 0) {
        interpolate(box, degree, cell);
      }
      cell.in_support = cell.sign < 0 && shape()(mount().axes.local(centre(box))) > 0;
      return cell;
    });
  }

  /// For a body that is known only by its cells.
  void remember(const Box<3>& box, int degree, WallCell cell) const {
    remembered(data_->cells, key_of(box, degree), [&] { return cell; });
  }

 private:
  struct Data {
    Data(std::shared_ptr<const Shape3> own, Mount place)
        : shape(std::move(own)),
          mount(std::move(place)),
          bounds(widened(box_in(mount.axes.inverse(), shape->bounds), 0.01 * shape->size())) {}

    std::shared_ptr<const Shape3> shape;
    Mount mount;
    Box<3> bounds;
    Mark mark;
    std::mutex mutex;
    std::map<Key, std::shared_ptr<const WallCell>> cells;
    std::map<std::array<double, 2>, std::shared_ptr<const Sounding>> columns;
  };

  static Key key_of(const Box<3>& box, int degree) {
    return {box.lower[0], box.lower[1], box.lower[2], box.upper[0],
            box.upper[1], box.upper[2], 1.0 * degree};
  }

  template <std::totally_ordered K, std::movable Value, std::invocable Make>
  std::shared_ptr<const Value> remembered(std::map<K, std::shared_ptr<const Value>>& table,
                                          const K& key, const Make& make) const {
    {
      const std::scoped_lock lock(data_->mutex);
      if (const auto found = table.find(key); found != table.end()) {
        return found->second;
      }
    }
    auto value = std::make_shared<const Value>(make());
    const std::scoped_lock lock(data_->mutex);
    return table.emplace(key, std::move(value)).first->second;
  }

  [[nodiscard]] Sounding column_at(const Point<3>& x) const {
    const double from = std::max(mount().shadow_from, data_->bounds.lower[0]);
    return Sounding::of([&](double t) { return bare({t, x[1], x[2]}); }, from,
                        std::max(data_->bounds.upper[0], from + 0.01 * shape().size()));
  }

  // The level set, and how far x is behind the beginning of the support. Only the nodes of cells
  // come again, so only their columns are kept.
  [[nodiscard]] Point<2> with_lee(const Point<3>& x, bool is_node = false) const {
    const double own = bare(x);
    require(std::isfinite(own), "the body's level set is ", own, " at ", mount().axes.local(x),
            "; give a function that is finite everywhere");
    if (!mount().shadowed || x[0] <= mount().shadow_from) {
      return {own, -HUGE_VAL};
    }
    const auto column =
        is_node ? remembered(data_->columns, std::array{x[1], x[2]}, [&] { return column_at(x); })
                : std::make_shared<const Sounding>(column_at(x));
    Point<2> result{own, -HUGE_VAL};
    for (const Sounding::Low& low : column->lows) {
      const bool behind = low.t <= x[0];
      result = behind && low.value < result[0] ? Point<2>{low.value, x[0] - low.t} : result;
      result[1] = !behind && result[0] == own ? std::max(result[1], x[0] - low.t) : result[1];
    }
    return {result[0], std::isfinite(result[1]) ? result[1] : 0};
  }

  // A level set that is further from 0 than it varies has no zero in the cell.
  [[nodiscard]] int rough_sign(const Box<3>& box) const {
    Point<2> range{HUGE_VAL, -HUGE_VAL};
    for (int k = 0; k < 27; ++k) {
      Point<3> x;
      for (int d = 0, rest = k; d < 3; ++d, rest /= 3) {
        x[d] = std::lerp(box.lower[d], box.upper[d], 0.5 * (rest % 3));
      }
      const double value = with_lee(x, true)[0];
      range = {std::min(range[0], value), std::max(range[1], value)};
    }
    const double margin = std::max((range[1] - range[0]) / 2, diagonal(box) / 4);
    return range[0] > margin ? 1 : (range[1] < -margin ? -1 : 0);
  }

  void interpolate(const Box<3>& box, int degree, WallCell& cell) const {
    constexpr int proof_depth = 12;
    List<double> lees;
    cell.level = Bernstein<3>::through(
        [&](const Point<3>& x) {
          const Point<2> both = with_lee(x, true);
          lees.push_back(both[1]);
          return both[0];
        },
        box, degree);
    cell.sign = cell.level.sign(level_slack * diagonal(box), proof_depth);
    const double length = box.upper[0] - box.lower[0];
    if (cell.sign != 0) {
      cell.level = {};
    } else if (mount().extended
                   ? mount().axes.local(centre(box))[0] > *shape().base
                   : centre(box)[0] > mount().shadow_from && std::isfinite(mount().shadow_from)) {
      cell.lee = {1, List<double>(8, length)};
    } else if (std::ranges::max(lees) > -length) {
      int k = 0;
      cell.lee = Bernstein<3>::through(
          [&](const Point<3>&) { return std::clamp(lees[k++], -2 * length, 2 * length); }, box,
          degree);
    }
  }

  std::shared_ptr<Data> data_;
};

inline bool same_walls(const Hull& a, const Hull& b) {
  constexpr double round_off = 1e-11;
  return norm(a.mark() - b.mark()) <= round_off * a.shape().size();
}

}  // namespace XDGFIT_DETAIL
