// The numbers that users read off a steady flow.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "xdgfit/outputs/derived/through.hpp"
#include "xdgfit/outputs/far_field.hpp"
#include "xdgfit/outputs/gauge.hpp"
#include "xdgfit/outputs/wall_outputs.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct OutputData {
  std::string name;
  std::function<OutputValue(Gauge<E>&)> read;  // throws InputError if the flow has no such thing
  std::optional<Point<E::dimension>> point{};  // if it reads the state at a given one
};

/// The readings of a 3D flow; in outputs_3d.hpp.
template <Equations E>
struct Outputs3;

/// The stream is the stated one, else the one that the problem gives, else the one in the flow.
template <Pressing E>
LoadFrame load_frame(const Gauge<E>& gauge, LoadReference reference = {}) {
  if (const auto stream = gauge.model().free_stream(); stream && !reference.stream) {
    reference.stream = reference_stream(gauge.model().equations, *stream);
  }
  return load_frame(gauge.flow(), reference);
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

// In three_d.hpp.
struct LoadReference3;
enum class Load : std::uint8_t;

/// A number that is read off a steady flow. A ShockFitter gives it an error bar and derivatives,
/// and refines for it. Options::accuracy is relative to the output's own size, unless stated.
template <Equations E>
class Output {
  static constexpr int dim = E::dimension;
  static constexpr bool has_loads = dim == 2 && detail::Pressing<E>;
  static constexpr bool is_solid = dim == 3 && detail::Pressing<E>;
  using Reference = std::conditional_t<dim == 3, LoadReference3, LoadReference>;
  using Place = typename WallPoint<E>::Place;
  using Gauge = detail::Gauge<E>;
  using OutputValue = detail::OutputValue;

 public:
  /// As in Aerodynamics or Aerodynamics3. An accuracy is relative to the resultant force.
  static Output drag(const Reference& reference = {})
    requires(has_loads || is_solid)
  {
    return main_load("drag", 0, reference);
  }

  /// The same for the lift.
  static Output lift(const Reference& reference = {})
    requires(has_loads || is_solid)
  {
    return main_load("lift", 1, reference);
  }

  /// The same for the pitching moment.
  static Output moment(const Reference& reference = {})
    requires(has_loads || is_solid)
  {
    return main_load("moment", 2, reference);
  }

  /// The same for any load on a 3D body.
  static Output load(Load which, const Reference& reference = {})
    requires is_solid
  {
    return {std::string(detail::Outputs3<E>::name_of(which)),
            [=](Gauge& gauge) { return detail::Outputs3<E>::load(gauge, which, reference); }};
  }

  /// As in Aerodynamics3.
  static Output standoff()
    requires is_solid
  {
    return {"standoff", &detail::Outputs3<E>::standoff};
  }

  /// The same.
  static Output stagnation_pressure()
    requires is_solid
  {
    return {"stagnation_pressure", &detail::Outputs3<E>::stagnation_pressure};
  }

  /// At the wall's point that is nearest to x, as Solution::wall has it.
  static Output wall_pressure(const Place& x)
    requires(has_loads || is_solid)
  {
    return {"wall_pressure", [=](Gauge& gauge) -> OutputValue {
              if constexpr (is_solid) {
                return detail::Outputs3<E>::pressure(gauge, x);
              } else {
                const auto pressure = [&](const WallPoint<E>& point) {
                  return detail::pressure_of(gauge.model().equations, point.state);
                };
                return {detail::at_wall(gauge, x, pressure, true).value};
              }
            }};
  }

  /// The part of Solution::force along a direction.
  static Output force(const Point<2>& direction, double ambient = 0)
    requires has_loads
  {
    detail::require_positive("the direction's length", norm(direction));
    return {"force", [=](Gauge& gauge) -> OutputValue {
              Point<2> way = detail::unit(direction);
              way[1] = gauge.model().section.axisymmetric ? 0 : way[1];
              return {gauge.over_wall([&](const WallPoint<E>& point) {
                return dot(way, detail::traction(gauge.model().equations, point, ambient));
              })};
            }};
  }

  /// As in Aerodynamics.
  static Output standoff()
    requires has_loads
  {
    return {"standoff", [](Gauge& gauge) -> OutputValue {
              const detail::LoadFrame frame = detail::load_frame(gauge);
              const auto own = detail::standoff_of(gauge.mesh().fronts, frame);
              detail::require(own.has_value(), "no shock stands ahead of the nose at ",
                              frame.front.nose, "; ask for another output");
              if (*own == 0) {
                return {0, frame.front.width};
              }
              return {gauge.of_fronts([&](const detail::Network& fronts) {
                return detail::standoff_of(fronts, frame).value_or(*own);
              })};
            }};
  }

  /// As in Aerodynamics.
  static Output stagnation_pressure()
    requires has_loads
  {
    return {"stagnation_pressure", [](Gauge& gauge) -> OutputValue {
              const auto stagnation =
                  detail::stagnation_of(gauge.flow(), detail::load_frame(gauge));
              return {gauge.at(stagnation.read, [&](const State<E>& u) {
                return stagnation.pressure(gauge.model().equations, u);
              })};
            }};
  }

  /// As in Aerodynamics.
  static Output friction_drag(const LoadReference& reference = {})
    requires has_loads
  {
    return {"friction_drag", [=](Gauge& gauge) -> OutputValue {
              detail::require_viscous(gauge, "friction");
              const detail::LoadFrame frame = detail::load_frame(gauge, reference);
              return {gauge.over_wall([&](const WallPoint<E>& point) {
                return frame.loads(point.position, point.shear)[0];
              })};
            }};
  }

  /// As in Aerodynamics. The wall needs no frontal area.
  static Output heat_load()
    requires(dim == 2)
  {
    return {"heat_load", [](Gauge& gauge) -> OutputValue {
              detail::require_viscous(gauge, "heat load");
              const auto stream = gauge.model().free_stream();
              const bool mirrored =
                  stream && !gauge.model().section.axisymmetric &&
                  detail::frontage_of(gauge.mesh(), detail::wall_faces(gauge.mesh()),
                                      detail::heading(gauge.model().equations, *stream))
                      .half;
              return {gauge.over_wall(
                  [&](const WallPoint<E>& point) { return (mirrored ? 2 : 1) * point.heat_flux; })};
            }};
  }

  /// At the wall's point that is nearest to x, as Solution::wall has it. An accuracy is relative to
  /// at least a tenth of the mean over the wall.
  static Output heat_flux(const Point<2>& x)
    requires(dim == 2)
  {
    return viscous("heat_flux", x, true, [](const WallPoint<E>& point) { return point.heat_flux; });
  }

  /// The same at Aerodynamics::stagnation_point.
  static Output stagnation_heat_flux()
    requires has_loads
  {
    return {"stagnation_heat_flux", [](Gauge& gauge) {
              const Point<2> x =
                  detail::stagnation_of(gauge.flow(), detail::load_frame(gauge)).on_wall;
              return heat_flux(x).data_.read(gauge);
            }};
  }

  /// The same for the shear along the wall. It is positive if it pulls clockwise round the body:
  /// downstream on the upper side.
  static Output shear(const Point<2>& x)
    requires has_loads
  {
    return viscous("shear", x, false, &detail::shear_along<E>);
  }

  /// The same for the wall's temperature.
  static Output wall_temperature(const Point<2>& x)
    requires has_loads
  {
    return viscous("wall_temperature", x, true,
                   [](const WallPoint<E>& point) { return point.temperature; });
  }

  /// As in `separation_bubble`. An accuracy is relative to the bubble's length.
  static Output separation()
    requires has_loads
  {
    return {"separation", [](Gauge& gauge) { return detail::bubble_end(gauge, 0); }};
  }

  /// The same for the bubble's end.
  static Output reattachment()
    requires has_loads
  {
    return {"reattachment", [](Gauge& gauge) { return detail::bubble_end(gauge, 1); }};
  }

  /// How much of a conserved variable leaves through a side; by default the mass.
  static Output flux(DomainSide side, int variable = 0)
    requires(dim < 3)
  {
    detail::require(static_cast<int>(side) < 2 * dim, "side ", static_cast<int>(side),
                    " is not one of this domain; in 1D give left or right");
    detail::require(variable >= 0 && variable < E::n_variables, "there is no variable ", variable,
                    "; give an index below ", E::n_variables);
    return {"flux", [=](Gauge& gauge) -> OutputValue {
              return {gauge.through(detail::BoxSide::numbered(static_cast<int>(side)), variable)};
            }};
  }

  /// One variable of `flux_through`.
  static Output flux(const Transect<dim>& transect, int variable = 0)
    requires(dim < 3)
  {
    require_index("variable", variable, E::n_variables);
    return {"flux", [=](Gauge& gauge) { return detail::read_flux(gauge, transect, variable); }};
  }

  /// As `recovery_through`.
  static Output recovery(const Transect<dim>& exit, const Transect<dim>& entry = DomainSide::left)
    requires(dim < 3 && detail::Gasdynamic<E>)
  {
    return {"recovery", [=](Gauge& gauge) { return detail::read_recovery(gauge, exit, entry); },
            detail::only_point(exit)};
  }

  /// Of the front with that index in Solution::fronts. An accuracy is relative to the domain.
  static Output front_position(int index = 0)
    requires(dim == 1)
  {
    return {"front_position", [=](Gauge& gauge) -> OutputValue {
              require_index("front", index, gauge.mesh().fronts.count());
              return {gauge.of_fronts([&](const auto& fronts) { return fronts[index].position; }),
                      gauge.model().length};
            }};
  }

  /// From a point to the first front along a direction, as Solution::standoff.
  static Output front_distance(const Place& from, const Place& direction)
    requires(dim > 1)
  {
    detail::require_positive("the direction's length", norm(direction));
    return {"front_distance", [=](Gauge& gauge) -> OutputValue {
              const auto own = gauge.solution().standoff(from, direction);
              detail::require(own.has_value(), "no front lies along ", direction, " from ", from,
                              "; give a ray that meets one");
              if constexpr (dim == 3) {
                return {detail::Outputs3<E>::along_ray(gauge, from, detail::unit(direction), *own)};
              } else {
                return {gauge.of_fronts([&](const detail::Network& fronts) {
                  return detail::first_hit(fronts.front_curve(), from, detail::unit(direction))
                      .value_or(*own);
                })};
              }
            }};
  }

  /// The coordinate x (0) or y (1) of the junction of that kind which is nearest to a point. An
  /// accuracy is relative to the domain's shorter side.
  static Output junction_position(JunctionKind kind, int axis, const Point<2>& nearby = {})
    requires(dim == 2)
  {
    require_index("axis", axis, dim);
    return {"junction_position", [=](Gauge& gauge) -> OutputValue {
              const auto& all = gauge.mesh().fronts.junctions;
              const auto found = std::ranges::min_element(all, {}, [&](const auto& node) {
                return node.kind == kind ? norm(node.x - nearby) : HUGE_VAL;
              });
              detail::require(found != all.end() && found->kind == kind, "the flow has no ",
                              to_string(kind), "; give a kind that junctions() lists");
              return {gauge.of_fronts([&](const detail::Network& fronts) {
                        return fronts.junctions[found - all.begin()].x[axis];
                      }),
                      detail::shortest_side(gauge.mesh().cells().domain())};
            }};
  }

  /// f(state) at a point. Its error bar is infinite if a front may lie on either side of that.
  static Output at(const Point<dim>& x, const std::function<double(const State<E>&)>& f) {
    const auto read = [=](Gauge& gauge) -> OutputValue {
      const State<E> state = gauge.solution()(x);
      if constexpr (dim > 1) {
        if (gauge.model().upstream &&
            detail::region_at(gauge.mesh(), x) == detail::upstream_region) {
          return {f(state)};
        }
      }
      return {gauge.at({x, detail::element_at(gauge.mesh(), x)}, f)};
    };
    return {"value", read, x};
  }

  /// The integral of f(point) over the wall's area. The point's weight is 1.
  static Output wall_integral(const std::function<double(const WallPoint<E>&)>& f)
    requires(dim > 1)
  {
    return {"wall_integral", [=](Gauge& gauge) -> OutputValue { return {gauge.over_wall(f)}; }};
  }

  /// As Solution::integrate.
  static Output flow_integral(const std::function<double(const Point<dim>&, const State<E>&)>& f,
                              std::optional<Side> side = {}) {
    return {"flow_integral",
            [=](Gauge& gauge) -> OutputValue { return {gauge.over_flow(f, side)}; }};
  }

  /// The same output under another name.
  [[nodiscard]] Output named(std::string name) const {
    return {std::move(name), data_.read, data_.point};
  }

  /// The same output, with an accuracy relative to `scale`. One that may vanish needs that.
  [[nodiscard]] Output relative_to(double scale) const {
    detail::require_positive("the output's scale", scale);
    return {
        data_.name,
        [scale, read = data_.read](Gauge& gauge) { return OutputValue{read(gauge).value, scale}; },
        data_.point};
  }

 private:
  friend struct detail::Access;

  Output(std::string name, std::function<OutputValue(Gauge&)> read,
         std::optional<Point<dim>> point = {})
      : data_{std::move(name), std::move(read), point} {}

  static void require_index(std::string_view name, int index, int count) {
    detail::require(index >= 0 && index < count, "there is no ", name, " ", index,
                    "; give an index below ", count);
  }

  static Output viscous(const std::string& name, const Point<2>& x, bool even,
                        const typename Gauge::OnWall& f) {
    return {name, [=](Gauge& gauge) {
              detail::require_viscous(gauge, name);
              return detail::at_wall(gauge, x, f, even);
            }};
  }

  static Output main_load(std::string name, int which, const Reference& reference)
    requires is_solid
  {
    return load(detail::Outputs3<E>::main_load(which), reference).named(std::move(name));
  }

  static Output main_load(std::string name, int which, const LoadReference& reference)
    requires has_loads
  {
    // Of the sum of the forces' sizes. In a subsonic stream the resultant is often 0.
    constexpr double least_resultant = 1e-3;
    constexpr double least_subsonic = 0.25;
    return {std::move(name), [=](Gauge& gauge) -> OutputValue {
              const detail::LoadFrame frame = detail::load_frame(gauge, reference);
              const auto loads = [&](const WallPoint<E>& point) {
                return frame.loads(point.position, detail::traction(gauge.model().equations, point,
                                                                    frame.stream.pressure));
              };
              detail::Loads sum;
              double sizes = 0;
              for (const WallPoint<E>& point : gauge.solution().wall()) {
                sum += point.weight * loads(point);
                sizes += point.weight * std::hypot(loads(point)[0], loads(point)[1]);
              }
              return {gauge.over_wall([&](const auto& at) { return loads(at)[which]; }),
                      std::max(std::hypot(sum[0], sum[1]),
                               (gauge.model().in_open_air() ? least_subsonic : least_resultant) *
                                   sizes)};
            }};
  }

  detail::OutputData<E> data_;
};

}  // namespace xdgfit
