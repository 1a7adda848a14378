// Reads numbers off a steady flow, and notes their derivatives by its unknowns on the way.
#pragma once

#include <functional>
#include <optional>

#include "xdgfit/assembly/fronts/face_ends.hpp"
#include "xdgfit/assembly/residual.hpp"
#include "xdgfit/outputs/nose.hpp"

namespace XDGFIT_DETAIL {

/// An output is the sum of what it reads with one gauge, so `gradient` is the output's. Each rank
/// notes its own terms, and all get the sums.
template <Equations E>
class Gauge {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  using OfState = std::function<double(const State<E>&)>;
  using InFlow = std::function<double(const Point<dim>&, const State<E>&)>;
  using OnFace = std::function<double(const Face<dim>&, const FaceLocus<dim>&, const State<E>&)>;

  using OnWall = std::function<double(const WallPoint<E>&)>;

  /// Only with `shapes`, the unknowns of the flow's fronts, does it note derivatives. They must
  /// outlast it.
  Gauge(const Model<E>& model, const Kernels<E>& kernels, const Iterate<dim>& at,
        const FrontShapes<dim>* shapes = nullptr)
      : model_(model),
        residual_(model, kernels),
        solution_(Access::make<Solution<E>>(snapshot_of(model, at, model.time))),
        shapes_(shapes),
        gradient_(shapes_ ? at.u.count() + shapes_->count() : 0) {}

  [[nodiscard]] const Model<E>& model() const { return model_; }
  [[nodiscard]] const Solution<E>& solution() const { return solution_; }
  [[nodiscard]] const Snapshot<E>& flow() const { return *Access::data(solution_); }
  [[nodiscard]] const Mesh<dim>& mesh() const { return flow().field.mesh(); }
  [[nodiscard]] bool is_viscous() const { return model_.is_viscous(*mesh().domain); }
  [[nodiscard]] List<double> gradient() const {
    List<double> all = gradient_;
    mesh().part.refresh(space().n_modes() * n, all.data());
    mesh().ranks().add_up(std::span(all).subspan(flow().field.u.size()));
    return all;
  }
  /// The sum of the sizes of all terms, which may cancel in an output.
  [[nodiscard]] double magnitude() const { return mesh().ranks().sum(magnitude_); }

  /// Of the state at a place.
  double at(const Place<dim>& place, const OfState& f) {
    return mesh().part.read(place.element, [&](int e) { return term({place.x, e}, 1, f); });
  }

  /// Of the fronts alone.
  double of_fronts(const std::function<double(const Fronts<dim>&)>& f) {
    const double step = 1e-7 * model_.length;
    List<double> moves(shapes_ ? shapes_->count() : 0);
    for (int i = 0; i < moves.count(); ++i) {
      moves[i] = step;
      front_slope(i) += (f(shapes_->moved(mesh().fronts, moves.data(), 1)) -
                         f(shapes_->moved(mesh().fronts, moves.data(), -1))) /
                        (2 * step);
      moves[i] = 0;
    }
    return f(mesh().fronts);
  }

  /// A number that changes at `rate` times the front's move along its normal at x.
  void follow_front(const Point<dim>& x, const Point<dim>& normal, double rate)
    requires(dim == 3)
  {
    if (has_moving_fronts() && mesh().ranks().is_first()) {
      shapes_->for_each(mesh(), x, [&](const Shape<dim>& shape) {
        front_slope(shape.unknown) += rate * dot(shape.velocity, normal);
      });
    }
  }

  /// The same at a point of a front in 2D.
  void follow_front(const CurvePoint& at, double rate)
    requires(dim == 2)
  {
    if (has_moving_fronts()) {
      const Point<2> normal = mesh().segments[at.segment].normal(at.t);
      shapes_->for_each(mesh(), at.segment, at.t, [&](const Shape<2>& shape) {
        front_slope(shape.unknown) += rate * dot(shape.velocity, normal);
      });
    }
  }

  /// The integral over faces with an element on their left alone. Where a front ends on them, a
  /// prescribed stream loses what that element gains, and `in_stream` says how much it has.
  double over_faces(const List<int>& faces, const OnFace& f, const OnFace& in_stream = {}) {
    double sum = 0;
    for (const int index : faces) {
      const Face<dim>& face = mesh().faces[index];
      for (int q = 0; q < space().face(index).n_points; ++q) {
        const FacePoint<dim>& point = space().point(index, q);
        sum += term({point.x, face.left}, turn() * space().face_weight(index, q),
                    [&](const State<E>& u) { return f(face, {point.x, point.normal}, u); });
      }
      for (int k = 0; k < 2 && has_moving_fronts(); ++k) {
        add_sliding_end(face, k, f, in_stream);
      }
    }
    return sum;
  }

  /// The weighted sum over the points of a wall's face.
  double on_wall(int index, const List<double>& weights, const OnWall& f)
    requires(dim == 2)
  {
    const int e = mesh().faces[index].left;
    return with_loads(index, weights, [&](int q, const WallLoad<E>& load, bool noting) {
      const FacePoint<dim>& point = space().point(index, q);
      const OfState of_state = [&](const State<E>& u) {
        return f(with_load(WallPoint<E>{point.x, point.normal, 1,
                                        state_on_wall(model_.equations, u, point.normal)},
                           load));
      };
      return noting ? term({point.x, e}, weights[q], of_state)
                    : weights[q] * of_state(state_at({point.x, e}));
    });
  }

  /// The integral over the body's wall.
  double over_wall(const OnWall& f)
    requires(dim == 2)
  {
    double sum = 0;
    for (const int index : wall_faces(mesh())) {
      sum += on_wall(index, space().face_areas(index), f);
      for (int k = 0; k < 2 && has_moving_fronts(); ++k) {
        add_sliding_end(
            mesh().faces[index], k,
            [&](auto&, const FaceLocus<2>& at, const State<E>& u) {
              return f({at.x, at.normal, 1, state_on_wall(model_.equations, u, at.normal)});
            },
            {});
      }
    }
    return sum;
  }

  /// The same in 3D, where no front ends on the wall.
  double over_wall(const OnWall& f)
    requires(dim == 3)
  {
    double sum = 0;
    Flow3<E>::for_each_wall_point(flow(), [&](int e, const FacePoint<dim>& at, WallPoint<E> own) {
      sum += term({at.x, e}, std::exchange(own.weight, 1), [&](const State<E>& u) {
        own.state = state_on_wall(model_.equations, u, at.normal);
        return f(own);
      });
    });
    return mesh().ranks().sum(sum);
  }

  /// What leaves through a side, by the numerical flux, which is what the scheme conserves.
  double through(BoxSide side, int variable) {
    const auto faces_of = [&](const Mesh<dim>& whole) {
      List<int> faces;
      for (int f = 0; f < whole.faces.count(); ++f) {
        if (whole.faces[f].kind == FaceKind::boundary && whole.faces[f].side == side) {
          faces.push_back(f);
        }
      }
      return faces;
    };
    const OnFace numerical = [&](const Face<dim>& face, const FaceLocus<dim>& at,
                                 const State<E>& u) {
      const State<E> ghost = model_.ghost(face, u, at.x, at.normal, model_.time);
      return residual_.flux_at({{u, ghost}, at.normal, {}})[variable];
    };
    const OnFace physical = [&](const Face<dim>&, const FaceLocus<dim>& at, const State<E>& u) {
      return model_.equations.flux(u, at.normal)[variable];
    };
    double sum = over_faces(faces_of(mesh()), numerical, physical);
    for (const int f : is_viscous() ? faces_of(mesh()) : List<int>()) {
      const List<double> areas = space().face_areas(f);
      sum += with_loads(f, areas, [&](int q, const WallLoad<E>& load, bool) {
        return areas[q] * load.flux[variable];
      });
    }
    if (!mesh().domain->solve_upstream) {
      const Mesh<dim> both = with_upstream(mesh());
      for (const int f : faces_of(both)) {
        const Face<dim>& face = both.faces[f];
        const auto add = [&](const Point<dim>& x, double weight, const Point<dim>& normal, double) {
          sum += turn() * weight * model_.section(x) * physical(face, {x, normal}, stream_at(x));
        };
        if (both.elements[face.left].region == upstream_region) {
          for_each_point(face, both.segments, space().degree() + 2, add);
        }
      }
    }
    return sum;
  }

  /// As Solution::integrate.
  double over_flow(const InFlow& f, std::optional<Side> side) {
    const auto counts = [&](int e) {
      const bool ahead = e == none || (dim == 1 ? solution_.level_set(centre_of(e)) < 0
                                                : mesh().elements[e].region == upstream_region);
      return !side || ahead == (*side == Side::upstream);
    };
    for (int e = 0; e < mesh().n_own(); ++e) {
      const VolumeTable<dim> table = space().table(e);
      for (int q = 0; q < table.n_points && counts(e); ++q) {
        const Point<dim> x = space().element(e).frame.global(table.local(q));
        term({x, e}, turn() * space().element(e).volume * table.weight()[q],
             [&](const State<E>& u) { return f(x, u); });
      }
    }
    for (const int index : space().special_faces()) {
      if (const Face<dim>& face = mesh().faces[index];
          face.kind == FaceKind::front && mesh().owns(face) && has_moving_fronts()) {
        add_swept_strip(index, [&](int e, const Point<dim>& x) {
          return counts(e) ? f(x, e == none ? stream_at(x) : state_at({x, e})) : 0;
        });
      }
    }
    return solution_.integrate(f, side);
  }

 private:
  [[nodiscard]] const Space<dim>& space() const { return *flow().field.space; }
  [[nodiscard]] double turn() const { return space().section().turn(); }
  [[nodiscard]] bool has_moving_fronts() const { return shapes_ && shapes_->count() > 0; }
  [[nodiscard]] Point<dim> centre_of(int e) const { return space().element(e).frame.centre; }
  [[nodiscard]] State<E> stream_at(const Point<dim>& x) const {
    return model_.upstream(x, model_.time);
  }
  [[nodiscard]] State<E> state_at(const Place<dim>& place) const {
    return space().template evaluate<n>(flow().field.u, place.element, place.x);
  }
  double& front_slope(int unknown) { return gradient_[flow().field.u.count() + unknown]; }

  // The sum of f(point, its viscous load, whether f is to note its other derivatives).
  double with_loads(int face, const List<double>& weights,
                    const std::function<double(int, const WallLoad<E>&, bool)>& f) {
    const List<LinearisedLoad<E>> loads =
        is_viscous()
            ? model_.viscous->wall_loads(model_, space(), flow().field.u, face, shapes_ != nullptr)
            : List<LinearisedLoad<E>>(weights.count());
    const Offset first = Offset{mesh().faces[face].left} * space().n_modes() * n;
    double sum = 0;
    for (int q = 0; q < weights.count(); ++q) {
      const auto& [load, slopes] = loads[q];
      sum += f(q, load, true);
      for (int v = 0; v <= n && !slopes.empty(); ++v) {
        const double size =
            v < n ? model_.scale[v] * model_.speed : std::max(load.temperature, 1.0);
        const WallLoad<E> step{v < n ? axis_vector<n>(v) : State<E>{}, v < n ? 0.0 : 1.0};
        std::array moved{load, load};
        moved[0].add(1e-6 * size, step);
        moved[1].add(-1e-6 * size, step);
        const double rate = (f(q, moved[0], false) - f(q, moved[1], false)) / (2e-6 * size);
        for (int i = 0; i < slopes.count(); ++i) {
          gradient_[first + i] += rate * (v < n ? slopes[i].flux[v] : slopes[i].temperature);
        }
      }
    }
    return sum;
  }

  double term(const Place<dim>& place, double weight, const OfState& f) {
    const State<E> u = state_at(place);
    if (shapes_) {
      const State<E> scale = scale_of(model_.equations, mean_of<n>(flow().field, place.element));
      State<E> slopes;
      for (int v = 0; v < n; ++v) {
        const State<E> step = axis_vector<n>(v, 1e-6 * scale[v]);
        slopes[v] = weight * (f(u + step) - f(u - step)) / (2 * step[v]);
      }
      double modes[max_modes<dim>];
      space().modes_at(place.element, space().element(place.element).frame.local(place.x), modes);
      spread(space().n_modes(), slopes, modes, 1,
             &gradient_[Offset{place.element} * space().n_modes() * n]);
    }
    const double value = weight * f(u);
    magnitude_ += std::abs(value);
    return value;
  }

  void add_sliding_end(const Face<dim>& face, int k, const OnFace& f, const OnFace& in_stream) {
    const int segment = face.ends[k].segment;
    if (segment == none) {
      return;
    }
    const FaceLocus<dim> end = locus_on(mesh(), face, k == 0 ? face.arc.t0 : face.arc.t1);
    double density = f(face, end, state_at({end.x, face.left}));
    if constexpr (dim > 1) {
      if (in_stream && model_.upstream && mesh().fronts.flanks(segment).left == upstream_region) {
        density -= in_stream(face, end, stream_at(end.x));
      }
    }
    density *= (k == 0 ? -1 : 1) * turn() * end.speed * model_.section(end.x);
    for_each_slide(mesh(), *shapes_, face, k, [&](int unknown, double slide) {
      front_slope(unknown) += std::isfinite(density) ? slide * density : 0;
    });
  }

  // A front that moves downstream hands a strip from its right element to its left one.
  void add_swept_strip(int index, const std::function<double(int, const Point<dim>&)>& density) {
    const Face<dim>& face = mesh().faces[index];
    for (int q = 0; q < space().face(index).n_points; ++q) {
      const FacePoint<dim>& point = space().point(index, q);
      const double gain = turn() * space().face_weight(index, q) *
                          (density(face.left, point.x) - density(face.right, point.x));
      const auto add = [&](const Shape<dim>& shape) {
        front_slope(shape.unknown) += gain * dot(shape.velocity, point.normal);
      };
      if constexpr (dim == 3) {
        shapes_->for_each(mesh(), point.x, add);
      } else {
        shapes_->for_each(mesh(), segment_of(face), point.t, add);
      }
    }
  }

  const Model<E>& model_;
  Residual<E> residual_;
  Solution<E> solution_;
  const FrontShapes<dim>* shapes_;
  List<double> gradient_;
  double magnitude_ = 0;
};

}  // namespace XDGFIT_DETAIL
