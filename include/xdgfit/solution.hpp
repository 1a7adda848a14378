// The result of a run.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numbers>
#include <optional>
#include <vector>

#include "xdgfit/assembly/cut_cell.hpp"
#include "xdgfit/assembly/front_law.hpp"
#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/geometry/cutting/walls/wall_place.hpp"
#include "xdgfit/physics/waves/wall_states.hpp"

namespace xdgfit {

/// A side of a front. The left of a contact or a fan's edge counts as upstream.
enum class Side : std::uint8_t {
  upstream,    ///< Ahead of the shock; the level set is negative.
  downstream,  ///< Behind it.
};

/// A fitted front in D dimensions.
template <int D>
struct Front;

/// A fitted front in 1D.
template <>
struct Front<1> {
  FrontKind kind = FrontKind::shock;  ///< What it stands for.
  double position = 0;                ///< Where it is.
  double speed = 0;                   ///< Its velocity along x.
  double mach = 0;                    ///< Of a shock in a gas, in its own frame; else 0.
  int id = 0;                         ///< As in Summary::paths.
};

/// A fitted front in 2D.
template <>
struct Front<2> {
  FrontKind kind = FrontKind::shock;  ///< What it stands for.
  std::vector<Point<2>> points{};  ///< On the front, several a cell, with downstream on the right.
  std::vector<double> speeds{};    ///< At the points; positive towards the downstream side.
  bool closed = false;             ///< If so, the last point repeats the first.
};

/// A fitted front in 3D.
template <>
struct Front<3> {
  FrontKind kind = FrontKind::shock;  ///< What it stands for.
  std::vector<Point<3>> points{};     ///< Its quadrature points, several a cell.
  std::vector<Point<3>> normals{};    ///< At the points; of unit length, pointing downstream.
  std::vector<double> speeds{};       ///< At the points; positive towards the downstream side.
};

/// The state at one point.
template <Equations E>
struct Probe {
  Point<E::dimension> position;  ///< Where.
  State<E> state;                ///< Conserved variables.
};

/// A quadrature point of the body's wall.
template <Equations E>
struct WallPoint {
  using Place = Point<std::max(E::dimension, 2)>;  ///< A position or a direction.

  Place position;  ///< Where.
  Place normal;    ///< Of unit length, into the body.
  double weight;   ///< The wall's area that the point stands for.
  State<E> state;  ///< Conserved variables. The gas flows along the wall.
  // In viscous flow; else 0.
  double heat_flux = 0;    ///< Into the wall, per area: by conduction, and by diffusing species.
  Place shear{};           ///< The viscous force on the wall, per area.
  double temperature = 0;  ///< Of the wall.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// Equations that are no gas's have the flux of their last variable as the heat flux.
template <Equations E>
WallPoint<E> with_load(WallPoint<E> point, const WallLoad<E>& load) {
  point.heat_flux = load.flux[std::min(3, E::n_variables - 1)];
  if constexpr (Pressing<E>) {
    point.shear = {load.flux[1], load.flux[2]};
  }
  point.temperature = load.temperature;
  return point;
}

/// Clockwise round the body.
template <Equations E>
double shear_along(const WallPoint<E>& point) {
  return cross(point.normal, point.shear);
}

/// The force on a unit of the wall's area.
template <Pressing E>
typename WallPoint<E>::Place traction(const E& equations, const WallPoint<E>& point,
                                      double ambient) {
  return (pressure_of(equations, point.state) - ambient) * point.normal + point.shear;
}

/// The region on one side of the front that is nearest to x; `none` for the one that holds x.
template <int D>
int region_beside([[maybe_unused]] const Mesh<D>& mesh, [[maybe_unused]] const Point<D>& x,
                  Side side) {
  const int region = side == Side::upstream ? 0 : 1;
  if constexpr (D == 1) {
    const int i = nearest_front(mesh.fronts, x[0]);
    return i == none ? i : i + (mesh.fronts[i].normal > 0 ? region : 1 - region);
  } else if constexpr (D == 2) {
    // Further from the front, in cells, x may lie beyond a seam or a junction.
    constexpr double on_front = 1e-4;
    const double sign = side == Side::upstream ? -1 : 1;
    if (mesh.fronts.n_fronts() == 0 ||
        (!mesh.fronts.junctions.empty() &&
         sign * front_distance(mesh, x) > on_front * spacing_at(mesh.cells(), x))) {
      return none;
    }
    const Flanks flanks = flanks_near(mesh, x);
    return side == Side::upstream ? flanks.left : flanks.right;
  } else {
    return region;
  }
}

/// What is read off a 3D flow; in flow_3d.hpp.
template <Equations E>
struct Flow3;

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// A flow field with its fronts. It is immutable, cheap to copy, and safe to read from any thread.
/// In axisymmetric flow, areas and integrals cover the full turn.
///
/// If ranks share it, `wall()`, `fronts()` and `cut_cells()` give each its own part. Whatever else
/// reads the field must be called by all ranks alike, on one thread, and gives them all the same.
template <Equations E>
class Solution {
  static constexpr int dim = E::dimension;
  using Place = typename WallPoint<E>::Place;

 public:
  /// The conserved state at x. Throws InputError outside the fluid.
  State<E> operator()(const Point<dim>& x) const {
    return detail::state_at(*data_, checked(x), detail::none);
  }

  /// The state on one side of the nearest front, continued past it where need be.
  State<E> operator()(const Point<dim>& x, Side side) const {
    return detail::state_at(*data_, x, detail::region_beside(mesh(), checked(x), side));
  }

  /// The state on one side of the front with that index in `fronts()`, continued past it where need
  /// be. Throws InputError if there is no such front.
  State<E> operator()(const Point<2>& x, Side side, int front) const
    requires(dim == 2)
  {
    const auto& arcs = mesh().fronts.arcs;
    detail::require(front >= 0 && front < mesh().fronts.n_fronts(), "there is no front ", front,
                    "; give an index below ", mesh().fronts.n_fronts());
    return detail::state_at(
        *data_, checked(x),
        side == Side::upstream ? arcs[front].regions.left : arcs[front].regions.right);
  }

  /// Whether x is in the fluid, its boundary included.
  [[nodiscard]] bool contains(const Point<dim>& x) const {
    const double margin = 1e-9 * detail::shortest_side(grid().domain());
    Box<dim> box = grid().domain();
    if constexpr (dim == 1) {  // a piston may end it
      box = {mesh().faces.front().from, mesh().faces.back().from};
    }
    if (!detail::contains(box, x, margin)) {
      return false;
    }
    if constexpr (dim > 1) {
      return detail::whole_element_at(mesh(), x) != detail::none ||
             detail::depth_in_body(*mesh().domain, x) < margin;
    }
    return true;
  }

  /// The fronts; in 1D from left to right.
  [[nodiscard]] std::vector<Front<dim>> fronts() const {
    std::vector<Front<dim>> result;
    if constexpr (dim == 1) {
      for (int i = 0; i < mesh().fronts.count(); ++i) {
        if (mesh().fronts[i].role != detail::Role::ray) {
          result.push_back(front(i));
        }
      }
    } else if constexpr (dim == 3) {
      result = detail::Flow3<E>::fronts(*data_);
    } else {
      for (int arc = 0; arc < mesh().fronts.n_fronts(); ++arc) {
        result.push_back(front(mesh().fronts.arcs[arc]));
      }
    }
    return result;
  }

  /// Where the fronts begin at walls, meet and reflect.
  [[nodiscard]] std::vector<Junction> junctions() const
    requires(dim == 2)
  {
    std::vector<Junction> result;
    const detail::Network& network = mesh().fronts;
    for (int j = 0; j < network.junctions.count(); ++j) {
      Junction junction{network.junctions[j].kind, network.junctions[j].x};
      for (const detail::ArcEnd& end : network.ends_at(j)) {
        if (end.arc < network.n_fronts()) {
          junction.fronts.push_back(end.arc);
        }
      }
      if (!junction.fronts.empty()) {
        result.push_back(std::move(junction));
      }
    }
    return result;
  }

  /// The distance to the nearest front, negative upstream. Infinite if there is no front.
  [[nodiscard]] double level_set(const Point<dim>& x) const {
    detail::require(detail::finite(x), "the point is ", x, "; give finite coordinates");
    if (!detail::has_fronts(mesh().fronts)) {
      return HUGE_VAL;
    }
    if constexpr (dim == 1) {
      const int i = detail::nearest_front(mesh().fronts, x[0]);
      return i == detail::none ? HUGE_VAL
                               : (x[0] - mesh().fronts[i].position) * mesh().fronts[i].normal;
    } else {
      return detail::front_distance(mesh(), x);
    }
  }

  /// The distance from a point, such as the nose, to the front along a direction, if the ray hits
  /// it.
  [[nodiscard]] std::optional<double> standoff(const Place& from, const Place& direction) const
    requires(dim > 1)
  {
    detail::require_positive("the direction's length", norm(direction));
    if constexpr (dim == 3) {
      return detail::Flow3<E>::standoff(mesh(), mesh().fronts, from, detail::unit(direction));
    } else {
      return detail::first_hit(detail::front_segments(mesh()), from, detail::unit(direction));
    }
  }

  /// The states at n evenly spaced points from one place to another, as far as they are in the
  /// fluid.
  [[nodiscard]] std::vector<Probe<E>> probe_line(const Point<dim>& from, const Point<dim>& to,
                                                 int n) const {
    detail::require(n >= 2, "the line has ", n, " points; give at least 2");
    std::vector<Probe<E>> probes;
    for (int i = 0; i < n; ++i) {
      if (const Point<dim> x = from + (static_cast<double>(i) / (n - 1)) * (to - from);
          contains(x)) {
        probes.push_back({x, (*this)(x)});
      }
    }
    return probes;
  }

  /// The integral of f(position, state) over the fluid, or over one side: in 1D of the nearest
  /// front, and in 2D ahead of all fronts or behind any.
  template <std::invocable<const Point<dim>&, const State<E>&> F>
  [[nodiscard]] auto integrate(const F& f, std::optional<Side> side = {}) const {
    std::decay_t<std::invoke_result_t<const F&, const Point<dim>&, const State<E>&>> sum{};
    const auto add_own = [&] {
      detail::for_each_patch(
          *data_,
          [&](const auto& patch, const auto& segments, int region, const auto& state) {
            if (!side ||
                (dim == 1 ? level_set(detail::centre(patch.box)) < 0
                          : region == detail::upstream_region) == (*side == Side::upstream)) {
              detail::for_each_point(
                  patch, segments, degree() + 4, 1, [&](const Point<dim>& x, double weight) {
                    sum += (turn() * weight * data_->field.space->section()(x)) * f(x, state(x));
                  });
            }
          },
          true);
    };
    mesh().ranks().alike(add_own);
    if constexpr (dim == 3 && std::is_trivially_destructible_v<decltype(sum)>) {
      const auto parts = mesh().ranks().joined(detail::List<decltype(sum)>{sum});
      sum = parts[0];
      std::for_each(parts.begin() + 1, parts.end(), [&](const auto& part) { sum += part; });
    } else {
      detail::require(!mesh().ranks(),
                      "ranks cannot add up this integrand; give numbers or a Vector");
    }
    return sum;
  }

  /// The body's wetted wall, in order along its outline.
  [[nodiscard]] std::vector<WallPoint<E>> wall() const
    requires(dim == 2)
  {
    const detail::Space<2>& space = *data_->field.space;
    std::vector<WallPoint<E>> points;
    for (const int f : detail::wall_faces(mesh())) {
      for (int q = 0; q < space.face(f).n_points; ++q) {
        const detail::FacePoint<2>& point = space.point(f, q);
        const State<E> trace = detail::trace_on<E::n_variables>(space, data_->field.u, f, 0, q);
        points.push_back({point.x, point.normal, turn() * space.face_weight(f, q),
                          detail::state_on_wall(equations(), trace, point.normal)});
        if (const auto& loads = data_->wall_loads; !loads.empty()) {
          points.back() = detail::with_load(points.back(), loads[std::ssize(points) - 1]);
        }
      }
    }
    return points;
  }

  /// The wall's point that is nearest to x; its weight is 0. Below half a body, x stands for its
  /// mirror image. Throws InputError if there is no wall.
  [[nodiscard]] WallPoint<E> wall(const Point<2>& x) const
    requires(dim == 2)
  {
    const detail::WallPlace place = detail::wall_place(mesh(), x);
    const detail::Space<2>& space = *data_->field.space;
    const State<E> trace = detail::state_in(*data_, mesh().faces[place.face].left, place.x);
    const detail::List<double> areas = space.face_areas(place.face);
    const std::array weights{place.weights(areas, 1), place.weights(areas, 0)};
    WallPoint<E> point{place.x, place.normal, 0,
                       detail::state_on_wall(equations(), trace, place.normal)};
    int first = 0;
    for (const int f :
         data_->wall_loads.empty() ? detail::List<int>() : detail::wall_faces(mesh())) {
      for (int q = 0; f == place.face && q < areas.count(); ++q) {
        const WallPoint<E> own = detail::with_load(
            WallPoint<E>{{}, space.point(f, q).normal, 0, {}}, data_->wall_loads[first + q]);
        point.shear -= weights[0][q] * detail::shear_along(own) * detail::right_of(place.normal);
        point.heat_flux += weights[1][q] * own.heat_flux;
        point.temperature += weights[1][q] * own.temperature;
      }
      first += space.face(f).n_points;
    }
    return point;
  }

  /// The body's wetted wall in 3D, in no order.
  [[nodiscard]] std::vector<WallPoint<E>> wall() const
    requires(dim == 3)
  {
    return detail::Flow3<E>::wall(*data_);
  }

  /// The point of a 3D wall that is nearest to x, or to its mirror image; its weight is 0. A gas's
  /// pressure there is from a polynomial that is fitted to the wall around it, unless a shock or an
  /// edge spoils that.
  [[nodiscard]] WallPoint<E> wall(const Point<3>& x) const
    requires(dim == 3)
  {
    return detail::Flow3<E>::wall(*data_, x);
  }

  /// The force on the wall inside the domain: of the pressure in excess of `ambient`, and of shear.
  [[nodiscard]] Place force(double ambient = 0) const
    requires(dim > 1 && detail::Pressing<E>)
  {
    Place sum;
    for (const WallPoint<E>& point : wall()) {
      sum += point.weight * detail::traction(equations(), point, ambient);
    }
    sum[1] = data_->field.space->section().axisymmetric ? 0.0 : sum[1];
    return mesh().ranks().sum(sum);
  }

  /// What a cut-cell indicator sees.
  [[nodiscard]] std::vector<CutCell<E>> cut_cells(int near_band = 1) const {
    return detail::cut_cells(equations(), *data_->field.space, data_->field.u, data_->upstream,
                             time(), near_band);
  }

  /// The equations that were solved.
  [[nodiscard]] const E& equations() const { return data_->equations; }
  /// The background grid, before any refinement. In a duct, nodes lie on the area's kinks.
  [[nodiscard]] const Grid<dim>& grid() const { return mesh().cells().grid(); }
  /// The cells that were cut: those of the grid, or their parts where it was refined.
  [[nodiscard]] std::vector<Box<dim>> cells() const {
    std::vector<Box<dim>> boxes(static_cast<std::size_t>(mesh().cells().n_cells()));
    std::generate(boxes.begin(), boxes.end(),
                  [&, c = 0]() mutable { return mesh().cells().cell(c++); });
    return boxes;
  }
  /// The polynomial degree. It is below the fitter's if a steady run ended early.
  [[nodiscard]] int degree() const { return data_->field.space->degree(); }
  /// Physical time.
  [[nodiscard]] double time() const { return data_->time; }
  /// The number of coefficients.
  [[nodiscard]] int n_unknowns() const {
    return mesh().n_all() * data_->field.space->n_modes() * E::n_variables;
  }

 private:
  friend struct detail::Access;

  explicit Solution(detail::Snapshot<E> snapshot)
      : data_(std::make_shared<const detail::Snapshot<E>>(std::move(snapshot))) {}

  [[nodiscard]] const detail::Mesh<dim>& mesh() const { return data_->field.space->mesh(); }
  [[nodiscard]] double turn() const { return data_->field.space->section().turn(); }

  [[nodiscard]] Point<dim> checked(const Point<dim>& x) const {
    detail::require(
        contains(x), "the point ", x,
        " is in the body, behind a piston or outside the domain; test it with contains()");
    return x;
  }

  [[nodiscard]] Front<1> front(int i) const
    requires(dim == 1)
  {
    const detail::FrontPoint& point = mesh().fronts[i];
    Front<1> result{detail::kind_of(point.role), point.position, data_->front_speeds[i], 0,
                    point.id};
    if constexpr (detail::Gasdynamic<E>) {
      const State<E> ahead = detail::state_at(*data_, point.position, point.normal > 0 ? i : i + 1);
      if (result.kind == FrontKind::shock) {
        result.mach = std::abs(ahead[1] / ahead[0] - result.speed) / equations().sound_speed(ahead);
      }
    }
    return result;
  }

  [[nodiscard]] Front<2> front(const detail::FrontArc& arc) const
    requires(dim == 2)
  {
    constexpr int per_span = 16;
    const detail::Curve curve = arc.spline.curve();
    Front<2> result{
        .kind = arc.role >= detail::Role::ray ? FrontKind::mach_line : detail::kind_of(arc.role),
        .closed = arc.spline.closed()};
    for (int k = 0; k <= per_span * curve.count(); ++k) {
      const int span = std::max(k - 1, 0) / per_span;
      const double t = static_cast<double>(k - per_span * span) / per_span;
      const Point<2>& x = result.points.emplace_back(curve[span].at(t));
      const State<E> ahead = detail::state_at(*data_, x, arc.regions.left);
      const State<E> behind = detail::state_at(*data_, x, arc.regions.right);
      result.speeds.push_back(detail::wave_speed(
          FrontTrace<E>{equations(), ahead, behind, curve[span].normal(t)}, arc.role));
    }
    return result;
  }

  std::shared_ptr<const detail::Snapshot<E>> data_;
};

}  // namespace xdgfit
