// How a Gauge reads the outputs of a 3D flow.
#pragma once

#include "xdgfit/assembly/fronts/sheet_shapes.hpp"
#include "xdgfit/outputs/loads_3d.hpp"
#include "xdgfit/outputs/output.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct Outputs3 {
  static std::string_view name_of(Load which) { return to_string(which); }

  /// The three that a 2D body has too.
  static Load main_load(int which) {
    return which == 0 ? Load::drag : (which == 1 ? Load::lift : Load::pitching_moment);
  }

  static OutputValue load(Gauge<E>& gauge, Load which, const LoadReference3& reference) {
    const LoadFrame3 frame(gauge.flow(), reference);
    const E& gas = gauge.model().equations;
    const LoadFrame3::Loads sum = frame.on_wall(gauge.flow());
    const double resultant = std::hypot(sum[0], sum[1], sum[2]);
    if (frame.vanishes(which)) {
      return {0, resultant};
    }
    return {gauge.over_wall([&](const WallPoint<E>& point) {
              return frame.loads(gas, point)[static_cast<int>(which)];
            }),
            resultant};
  }

  /// Notes the gradient of the way along a ray to the front, and returns that way.
  static double along_ray(Gauge<E>& gauge, const Point<3>& from, const Point<3>& direction,
                          double way) {
    const Point<3> hit = from + way * direction;
    const Point<3> x = gauge.mesh().domain->body.mount().folded(hit);
    const Point<3> normal = unit(gauge.mesh().fronts.with_gradient(x).second);
    Point<3> own = direction;
    for (int d = 0; d < 3; ++d) {
      own[d] *= std::abs(x[d] - hit[d]) > 1e-9 * way ? -1 : 1;
    }
    gauge.follow_front(x, normal, 1 / dot(own, normal));
    return way;
  }

  static OutputValue standoff(Gauge<E>& gauge) {
    const auto [nose, way] = axis_ahead(gauge.mesh().domain->body);
    const std::optional<double> own = standoff_3d(gauge.flow());
    require(own.has_value(), "no shock stands ahead of the nose at ", nose,
            "; ask for another output");
    return *own == 0 ? OutputValue{0, gauge.model().length}
                     : OutputValue{along_ray(gauge, nose, way, *own)};
  }

  static OutputValue stagnation_pressure(Gauge<E>& gauge) {
    return pressure(gauge, Flow3<E>::stagnation_place(gauge.flow()).x);
  }

  static OutputValue pressure(Gauge<E>& gauge, const Point<3>& x) {
    const WallPoint<E> foot = Flow3<E>::trace(gauge.flow(), x);
    const E& gas = gauge.model().equations;
    if (const auto patch = Gasdynamic<E> ? Flow3<E>::patch_at(gauge.flow(), foot) : std::nullopt) {
      return {gauge.over_wall([&](const WallPoint<E>& point) {
        return patch->kernel({point.position, point.normal}) * pressure_of(gas, point.state);
      })};
    }
    return {gauge.at(
        {foot.position, element_at(gauge.mesh(), foot.position, shocked_region)},
        [&](const State<E>& u) { return pressure_of(gas, state_on_wall(gas, u, foot.normal)); })};
  }

  /// The loads that are not 0 by symmetry, and the stand-off of a detached shock.
  static std::vector<Output<E>> usual(const Gauge<E>& gauge) {
    const LoadFrame3 frame(gauge.flow(), {});
    std::vector<Output<E>> outputs;
    for (const Load which : {Load::drag, Load::lift, Load::crosswind_force, Load::rolling_moment,
                             Load::pitching_moment, Load::yawing_moment}) {
      if (!frame.vanishes(which)) {
        outputs.push_back(Output<E>::load(which));
      }
    }
    if (standoff_3d(gauge.flow()).value_or(0) > 0) {
      outputs.push_back(Output<E>::standoff());
    }
    return outputs;
  }
};

}  // namespace XDGFIT_DETAIL
