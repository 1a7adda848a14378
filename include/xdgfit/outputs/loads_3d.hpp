// The forces and moments on a 3D body, in its own axes and in the stream's.
#pragma once

#include <cstdint>

#include "xdgfit/outputs/flow_3d.hpp"

namespace xdgfit {

/// A coefficient of a 3D body. Its axes are those of Body3.
enum class Load : std::uint8_t {
  axial_force,      ///< Along x.
  side_force,       ///< Along y.
  normal_force,     ///< Along z.
  rolling_moment,   ///< Right wing down.
  pitching_moment,  ///< Nose up.
  yawing_moment,    ///< Nose to the right.
  drag,             ///< Along the stream.
  crosswind_force,  ///< Across it, towards the body's y.
  lift,             ///< Across it, in the body's plane of x and z.
};

/// The enumerator's name.
constexpr std::string_view to_string(Load load) {
  constexpr std::array<std::string_view, 9> names{
      "axial_force",    "side_force",      "normal_force",
      "rolling_moment", "pitching_moment", "yawing_moment",
      "drag",           "crosswind_force", "lift"};
  return names.at(static_cast<std::size_t>(load));
}

/// What the coefficients of a 3D body are referred to, besides the stream.
struct LoadReference3 {
  std::optional<double> area{};  ///< By default Body3::frontal_area.
  std::optional<double>
      length{};  ///< Of the moments. By default the diameter of the frontal area's circle.
  std::optional<Point<3>> centre{};  ///< Of the moments, in the body's axes. By default the nose.
};

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

inline constexpr int n_loads_3d = 9;

class LoadFrame3 {
 public:
  using Loads = Vector<double, n_loads_3d>;  // in the order of Load

  template <Pressing E>
  LoadFrame3(const Snapshot<E>& flow, const LoadReference3& reference)
      : body_(flow.field.mesh().domain->body) {
    const State<E> stream = flow.upstream(body_.nose(), flow.time);
    const Point<3> velocity = drift(flow.equations, stream);
    const double area = reference.area.value_or(body_.shape().frontal_area);
    ambient = pressure_of(flow.equations, stream);
    length_ =
        reference.length.value_or(2 * std::sqrt(body_.shape().frontal_area / std::numbers::pi));
    require_positive("the reference area", area);
    require_positive("the reference length", length_);
    centre_ = reference.centre.value_or(body_.shape().nose);
    require(finite(centre_), "the centre of the moments is ", centre_, "; give finite coordinates");
    unit_force_ = stream[0] * dot(velocity, velocity) / 2 * area;
    const Point<3> along = body_.mount().axes.local_direction(unit(velocity));
    const Point<3> up = cross(along, {0, 1, 0});
    const Point<3> lift = norm(up) > 0 ? unit(up) : Point<3>{0, 0, 1};
    wind_ = {{}, {along, cross(lift, along), lift}};
  }

  double ambient;

  /// Of a force on the wall, and of its mirror images.
  [[nodiscard]] Loads loads(const Point<3>& x, const Point<3>& traction) const {
    const Mount& mount = body_.mount();
    Point<3> force;
    Point<3> moment;
    mount.for_each_image(x, (1 / unit_force_) * traction,
                         [&](const auto& place, const auto& image) {
                           const Point<3> own = mount.axes.local_direction(image);
                           force += own;
                           moment += (1 / length_) * cross(mount.axes.local(place) - centre_, own);
                         });
    const Point<3> wind = wind_.local_direction(force);
    return {force[0],   force[1], force[2], -moment[0], moment[1],
            -moment[2], wind[0],  wind[1],  wind[2]};
  }

  template <Pressing E>
  [[nodiscard]] Loads loads(const E& gas, const WallPoint<E>& point) const {
    return loads(point.position, traction(gas, point, ambient));
  }

  template <Pressing E>
  [[nodiscard]] Loads on_wall(const Snapshot<E>& flow) const {
    Loads sum;
    for (const WallPoint<E>& point : Flow3<E>::wall(flow)) {
      sum += point.weight * loads(flow.equations, point);
    }
    return flow.field.mesh().ranks().sum(sum);
  }

  /// Whether the flow's symmetry makes a load 0.
  [[nodiscard]] bool vanishes(Load load) const {
    const double size = body_.shape().size();
    const auto of = [&](const Point<3>& x, const Point<3>& force) {
      return std::abs(loads(size * x, unit_force_ * force)[static_cast<int>(load)]);
    };
    return of({0.3, 0.5, 0.7}, {0.2, 0.9, 0.4}) + of({0.8, 0.1, 0.6}, {0.7, 0.3, 0.5}) < 1e-9;
  }

 private:
  Hull body_;
  Axes wind_;  // in the body's
  Point<3> centre_;
  double length_;
  double unit_force_;
};

/// The ray from the nose forwards along the body's axis.
inline std::pair<Point<3>, Point<3>> axis_ahead(const Hull& body) {
  return {body.nose(), -body.mount().axes.rows[0]};
}

/// Along that ray; 0 if the shock is attached.
template <Equations E>
std::optional<double> standoff_3d(const Snapshot<E>& flow) {
  const Mesh<3>& mesh = flow.field.mesh();
  const auto [nose, way] = axis_ahead(mesh.domain->body);
  return mesh.fronts.chart.polar ? 0 : Flow3<E>::standoff(mesh, mesh.fronts, nose, way);
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The loads are those of the pressure above the stream's, on the wall inside the domain and its
/// mirror images, over the dynamic pressure and the LoadReference3. See Load for their signs.
struct Aerodynamics3 {
  /// From the nose to the shock, along the body's axis; 0 if that is attached.
  std::optional<double> standoff{};
  double stagnation_pressure = 0;  ///< The greatest on the wall.
  Point<3> stagnation_point{};     ///< Where that acts, in the problem's axes.
  double axial_force = 0;          ///< As in Load.
  double side_force = 0;           ///< The same.
  double normal_force = 0;         ///< The same.
  double rolling_moment = 0;       ///< The same.
  double pitching_moment = 0;      ///< The same.
  double yawing_moment = 0;        ///< The same.
  double drag = 0;                 ///< The same.
  double crosswind_force = 0;      ///< The same.
  double lift = 0;                 ///< The same.
};

/// Measures a 3D body's flow. ShockFitter::measure adds error bars.
template <detail::Pressing E>
  requires(E::dimension == 3)
Aerodynamics3 aerodynamics(const Solution<E>& solution, const LoadReference3& reference = {}) {
  using namespace detail;
  const Snapshot<E>& flow = *Access::data(solution);
  const LoadFrame3 frame =
      flow.field.mesh().ranks().result_of([&] { return LoadFrame3(flow, reference); });
  const LoadFrame3::Loads sum = frame.on_wall(flow);
  const WallPoint<E> peak = Flow3<E>::wall(flow, Flow3<E>::stagnation_place(flow).x);
  return {standoff_3d(flow),
          pressure_of(flow.equations, peak.state),
          peak.position,
          sum[0],
          sum[1],
          sum[2],
          sum[3],
          sum[4],
          sum[5],
          sum[6],
          sum[7],
          sum[8]};
}

}  // namespace xdgfit
