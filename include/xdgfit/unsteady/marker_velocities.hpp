// How the markers of a moving 2D front move: with the L2 projection of the shock's speed.
#pragma once

#include <algorithm>

#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/assembly/residual.hpp"
#include "xdgfit/predict/first_front.hpp"

namespace XDGFIT_DETAIL {

/// By how much the characteristic speed falls across a wave: positive for a shock.
template <Equations E>
double steepening(const E& equations, const State<E>& ahead, const State<E>& behind,
                  const Point<2>& normal) {
  return equations.wave_speeds(ahead, normal).slowest -
         equations.wave_speeds(behind, normal).slowest;
}

template <Equations E>
class MarkerVelocities {
  static constexpr int n = E::n_variables;

 public:
  MarkerVelocities(const Model<E>& model, const FrontShapes<2>& shapes)
      : model_(model), shapes_(shapes) {}

  /// Fixes the pull on the front's ends for a step. Returns the longest step that it allows.
  double begin(const Iterate<2>& field, double time) {
    end_rate_ = 0;
    end_pull_[0] = pull_on_end(field, 0, time);
    end_pull_[1] = pull_on_end(field, 1, time);
    return 1 / (end_rate_ + 1e-300);
  }

  /// Writes the velocities, and the fluxes of the residual's front traces. Returns what flows in
  /// through the front from a side without unknowns.
  State<E> find(Residual<E>& residual, double* velocities) const {
    const Space<2>& space = residual.space();
    SmallSystem system(shapes_.count());
    double strength = 0;
    for (Trace<E>& trace : residual.front_traces()) {
      const auto shock = model_.equations.shock(trace.state[0], trace.state[1], trace.normal);
      trace.flux[1] = shock.behind;
      strength += space.point(trace.face, trace.q).length *
                  (steepening(model_.equations, trace.state[0], shock.behind, trace.normal) +
                   1e-3 * model_.speed);
      Shape<2> shapes[max_curve_degree + 1];
      int count = 0;
      for_each_shape(space, trace, [&](const Shape<2>& shape) { shapes[count++] = shape; });
      for (int i = 0; i < count; ++i) {
        const double weight = space.point(trace.face, trace.q).length * shapes[i].value;
        system.right_side(shapes[i].unknown) += weight * shock.speed;
        for (int j = 0; j < count; ++j) {
          system.at(shapes[i].unknown, shapes[j].unknown) +=
              weight * dot(shapes[j].velocity, trace.normal);
        }
      }
    }
    if (strength < 0) {
      fail(Status::wrong_position,
           "the front is an expansion, not a shock; put it on a jump that compresses the flow");
    }
    for (int i = 0; i < shapes_.count(); ++i) {
      if (system.at(i, i) == 0) {
        fail(Status::front_left_domain,
             "the front reaches the boundary, and can neither reflect nor split there");
      }
    }
    system.right_side(0) += end_pull_[0];
    system.right_side(shapes_.count() - 1) += end_pull_[1];
    std::copy_n(system.solve().begin(), shapes_.count(), velocities);
    State<E> inflow;
    for (Trace<E>& trace : residual.front_traces()) {
      double speed = 0;
      for_each_shape(space, trace, [&](const Shape<2>& shape) {
        speed += velocities[shape.unknown] * dot(shape.velocity, trace.normal);
      });
      const State<E> behind = trace.flux[1];
      trace.flux[0] = model_.equations.flux(trace.state[0], trace.normal);
      trace.flux[1] =
          model_.equations.flux(behind, trace.normal) - speed * (behind - trace.state[1]);
      if (space.mesh().faces[trace.face].left == none) {
        inflow += space.face_weight(trace.face, trace.q) * (trace.flux[0] - speed * trace.state[0]);
      }
    }
    return inflow;
  }

 private:
  template <std::invocable<const Shape<2>&> Visit>
  void for_each_shape(const Space<2>& space, const Trace<E>& trace, const Visit& visit) const {
    shapes_.for_each(space.mesh(), segment_of(space.mesh().faces[trace.face]),
                     space.point(trace.face, trace.q).t, visit);
  }

  // Where new front enters through the boundary, its place must come from outside. If the given
  // state has a jump near the end, the end is drawn to it, and on a periodic side to the other end.
  // The pull is fixed for a step: a stage's position is of low order, and comparing it would lower
  // the method's order.
  double pull_on_end(const Iterate<2>& field, int k, double time) {
    const Mesh<2>& mesh = field.space->mesh();
    if (mesh.fronts.empty()) {
      return 0;
    }
    const Spline& spline = mesh.fronts.arcs[0].spline;
    const SplineEnd& end = spline.end(k);
    const BoundaryData<E>& condition = model_.boundary(end.side, spline.end_point(k));
    const Field<E>& given = condition.given;
    const bool periodic = model_.is_periodic(end.side);
    if (spline.closed() || end.kind != EndKind::sliding ||
        (!periodic && (!given || given.constant() || condition.fixed))) {
      return 0;
    }
    const int span = k * (spline.n_spans() - 1);
    const Point<2> along = axis_vector<2>(end.side.along());
    const Point<2>& x = spline.end_point(k);
    const double h = spacing_along(mesh.cells(), x, along);
    List<double> jumps;
    if (periodic) {
      jumps.push_back(h + dot(spline.end_point(1 - k) - x, along) / 2);
    } else {
      find_jumps<n>([&](double s) { return given(x + (s - h) * along, time); }, 0.3 * h, 1.75 * h,
                    model_.scale, jumps);
    }
    if (jumps.count() != 1) {
      return 0;
    }
    const State<E> gas =
        periodic ? mean_of<n>(field, element_at(mesh, x, shocked_region)) : given(x, time);
    const double slant = dot(mesh.segments[span].normal(k), along);
    const double speed = signal_speed(model_.equations, gas) / (2 * std::max(std::abs(slant), 0.1));
    const int order = spline.degree() + 1;
    end_rate_ = std::max(end_rate_, speed * order * order / norm(mesh.segments[span].tangent(k)));
    return speed * (jumps[0] - h) * slant;
  }

  const Model<E>& model_;
  const FrontShapes<2>& shapes_;
  double end_pull_[2] = {0, 0};
  double end_rate_ = 0;  // at which the end conditions act
};

}  // namespace XDGFIT_DETAIL
