// The fronts' part of a steady system: their fluxes, their own equations, and the derivatives of
// everything by their position.
//
// The equation of unknown i is minus the mean of the indicator, weighted by its shape function.
// When a front moves, the bases stay fixed and only the regions of integration change.
#pragma once

#include "xdgfit/assembly/block_matrix.hpp"
#include "xdgfit/assembly/front_law.hpp"
#include "xdgfit/assembly/front_shapes.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace xdgfit::detail {

/// The unknowns of the front that share one node of the matrix.
inline constexpr int front_node_size = 4;

template <Equations E, Pack T = NativePack>
class FrontCoupling {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Active = FrontDual<E>;

 public:
  FrontCoupling(Residual<E, T>& residual, const FrontLaw<E>& law, const FrontShapes<dim>& shapes)
      : residual_(residual), model_(residual.model()), law_(law), shapes_(shapes) {}

  /// Sets the fluxes of the front points, and writes the fronts' equations.
  void evaluate(double* equations) {
    mass_.assign(shapes_.count(), 0.0);
    std::fill_n(equations, shapes_.count(), 0.0);
    for (Trace<E>& trace : residual_.front_traces()) {
      const FrontTerms<E, double> terms = terms_at(trace);
      std::copy_n(terms.flux, 2, trace.flux);
      const FacePoint<dim>& point = space().point(trace.face, trace.q);
      for_each_shape(segment_of(mesh().faces[trace.face]), point.t, [&](const Shape<dim>& shape) {
        mass_[shape.unknown] += point.length * shape.value;
        equations[shape.unknown] -= point.length * shape.value * terms.indicator;
      });
    }
    for (int i = 0; i < shapes_.count(); ++i) {
      equations[i] = mass_[i] > 0 ? equations[i] / mass_[i] : 0;
    }
  }

  /// Adds the blocks that couple elements and front nodes.
  void add_pattern(Buckets<int>& columns) const {
    const auto couple = [&](const Face<dim>& face, int segment) {
      int last = none;
      for_each_shape(segment, 0.5, [&](const Shape<dim>& shape) {
        if (std::exchange(last, node_of(shape)) == node_of(shape)) {
          return;
        }
        for (const int e : {face.left, face.right}) {
          if (e != none) {
            columns.add(e, last);
            columns.add(last, e);
          }
        }
        for_each_shape(segment, 0.5,
                       [&](const Shape<dim>& other) { columns.add(last, node_of(other)); });
      });
    };
    for (const int f : space().special_faces()) {
      const Face<dim>& face = mesh().faces[f];
      if (face.kind == FaceKind::front) {
        couple(face, segment_of(face));
      }
      for (const Crossing& end : face.ends) {
        if (end.segment != none && face.kind != FaceKind::front) {
          couple(face, end.segment);
        }
      }
    }
  }

  /// Adds all derivatives that involve a front. It follows `evaluate` at the same state.
  void differentiate(const List<double>& u, double time, BlockMatrix& matrix) const {
    for (const Trace<E>& trace : residual_.front_traces()) {
      differentiate_point(trace, u, time, matrix);
    }
    if constexpr (dim == 2) {
      for (const int f : space().special_faces()) {
        for (int k = 0; k < 2 && shapes_.count() > 0; ++k) {
          differentiate_end(mesh().faces[f], k, u, time, matrix);
        }
      }
    }
  }

 private:
  // One side's modes and state at a point, with their gradients.
  struct Side {
    int element = none;
    double factor = 0;  // sign over volume
    double modes[(1 + dim) * max_modes<dim>];
    State<E> gradient[static_cast<unsigned>(dim)];
  };

  [[nodiscard]] const Space<dim>& space() const { return residual_.space(); }
  [[nodiscard]] const Mesh<dim>& mesh() const { return space().mesh(); }
  [[nodiscard]] int node_of(const Shape<dim>& shape) const {
    return space().n_elements() + shape.unknown / front_node_size;
  }
  [[nodiscard]] static int place_of(const Shape<dim>& shape) {
    return shape.unknown % front_node_size;
  }

  template <std::invocable<const Shape<dim>&> Visit>
  void for_each_shape(int segment, double t, const Visit& visit) const {
    if (shapes_.count() > 0) {
      shapes_.for_each(mesh(), segment, t, visit);
    }
  }

  [[nodiscard]] FrontTerms<E, double> terms_at(const Trace<E>& trace) const {
    return law_(FrontTrace<E>{model_.equations, trace.state[0], trace.state[1], trace.normal});
  }

  [[nodiscard]] Side side_at(const Face<dim>& face, int which, const Point<dim>& x,
                             const List<double>& u, double time) const {
    Side side;
    side.element = which == 0 ? face.left : face.right;
    if (side.element == none) {
      for (int d = 0; d < dim && face.kind == FaceKind::front && !model_.upstream.constant(); ++d) {
        const Point<dim> step = axis_vector<dim>(d, 1e-6 * model_.length);
        side.gradient[d] =
            (0.5 / step[d]) * (model_.upstream(x + step, time) - model_.upstream(x - step, time));
      }
      return side;
    }
    const Frame<dim>& frame = space().element(side.element).frame;
    const int n_modes = space().n_modes();
    side.factor = (which == 0 ? 1 : -1) / space().element(side.element).measure();
    space().template modes_at<true>(side.element, frame.local(x), side.modes);
    for (int m = 0; m < n_modes; ++m) {  // from local to global derivatives
      Point<dim> slope;
      for (int d = 0; d < dim; ++d) {
        slope += side.modes[(1 + d) * n_modes + m] * frame.gradient[d];
      }
      store_vector(side.modes + n_modes + m, slope, n_modes);
    }
    for (int d = 0; d < dim; ++d) {
      side.gradient[d] = combine<n>(n_modes, &u[side.element * residual_.block_size()],
                                    side.modes + (1 + d) * n_modes);
    }
    return side;
  }

  static State<E> column_of(const State<E, Active>& flux, int input) {
    State<E> column;
    for (int v = 0; v < n; ++v) {
      column[v] = flux[v].slope[input];
    }
    return column;
  }

  void differentiate_point(const Trace<E>& trace, const List<double>& u, double time,
                           BlockMatrix& matrix) const {
    const Face<dim>& face = mesh().faces[trace.face];
    const FacePoint<dim>& point = space().point(trace.face, trace.q);
    FrontTrace<E, Active> at{model_.equations, {}, {}, {}};
    for (int v = 0; v < n; ++v) {
      at.upstream[v] = Active::variable(trace.state[0][v], v);
      at.downstream[v] = Active::variable(trace.state[1][v], n + v);
    }
    for (int d = 0; d < dim; ++d) {
      at.normal[d] = Active::variable(trace.normal[d], 2 * n + d);
    }
    const FrontTerms<E, Active> terms = law_(at);
    const Side sides[2] = {side_at(face, 0, point.x, u, time), side_at(face, 1, point.x, u, time)};
    for (int by = 0; by < 2; ++by) {
      if (sides[by].element != none) {
        add_state_columns(face, point, terms, sides, by, matrix);
      }
    }
    for_each_shape(segment_of(face), point.t, [&](const Shape<dim>& shape) {
      add_shape_column(trace, terms, sides, shape, time, matrix);
    });
  }

  void add_state_columns(const Face<dim>& face, const FacePoint<dim>& point,
                         const FrontTerms<E, Active>& terms, const Side* sides, int by,
                         BlockMatrix& matrix) const {
    const int n_modes = space().n_modes();
    double tested[max_modes<dim> * n];
    for (int w = 0; w < n; ++w) {
      for (int row = 0; row < 2; ++row) {
        const State<E> column = column_of(terms.flux[row], by * n + w);
        if (sides[row].element == none || column == State<E>{}) {
          continue;
        }
        std::fill_n(tested, n_modes * n, 0.0);
        spread(n_modes, (sides[row].factor * point.length * point.area) * column, sides[row].modes,
               1, tested);
        const Matrix block = matrix.touch(sides[row].element, sides[by].element);
        add_product<T>(n_modes * n, n_modes, 1, 1, {tested, 0}, {sides[by].modes, 1},
                       {&block(0, w), n * block.stride});
      }
    }
    for_each_shape(segment_of(face), point.t, [&](const Shape<dim>& test) {
      const Matrix block = matrix.touch(node_of(test), sides[by].element);
      const double weight = -point.length * test.value / mass_[test.unknown];
      for (int m = 0; m < n_modes; ++m) {
        for (int w = 0; w < n; ++w) {
          block(place_of(test), m * n + w) +=
              weight * sides[by].modes[m] * terms.indicator.slope[by * n + w];
        }
      }
    });
  }

  // The point moves through both polynomials, the front turns and stretches, and each side's
  // volume integral gains or loses the strip that is swept.
  void add_shape_column(const Trace<E>& trace, const FrontTerms<E, Active>& terms,
                        const Side* sides, const Shape<dim>& shape, double time,
                        BlockMatrix& matrix) const {
    const FacePoint<dim>& point = space().point(trace.face, trace.q);
    const int n_modes = space().n_modes();
    Point<dim> tangent;
    if constexpr (dim == 2) {
      tangent = -right_of(point.normal);
    }
    const double stretch = dot(tangent, shape.shear);
    double input[2 * n + dim] = {};
    for (int k = 0; k < 2 * dim; ++k) {
      add_scaled(n, shape.velocity[k % dim], sides[k / dim].gradient[k % dim].begin(),
                 input + k / dim * n);
    }
    store_vector(input + 2 * n, -dot(point.normal, shape.shear) * tangent);
    const auto change = [&](const Active& x) {
      return inner_product<double>(2 * n + dim, x.slope, input);
    };
    const Point<dim> flare =
        model_.section.flare(point.x, 1e-3 * space().element(sides[1].element).frame.size());
    const double sweep = dot(shape.velocity, point.normal);
    for (int row = 0; row < 2; ++row) {
      if (sides[row].element == none) {
        continue;
      }
      const State<E>& own = trace.state[row];
      State<E> plain = (stretch + dot(flare, shape.velocity)) * trace.flux[row] -
                       sweep * wall_flux_of(model_.equations, own, flare);
      plain -= model_.source ? sweep * model_.source(own, point.x, time) : State<E>{};
      for (int v = 0; v < n; ++v) {
        plain[v] += change(terms.flux[row][v]);
      }
      const double weight = sides[row].factor * point.length * point.area;
      double* column = &matrix.touch(sides[row].element, node_of(shape))(0, place_of(shape));
      spread(n_modes, weight * plain, sides[row].modes, 1, column);
      for (int d = 0; d < dim; ++d) {
        const State<E> sloped = shape.velocity[d] * trace.flux[row] -
                                model_.equations.flux(own, axis_vector<dim>(d, sweep));
        spread(n_modes, weight * sloped, sides[row].modes + (1 + d) * n_modes, 1, column);
      }
    }
    const double indicator = change(terms.indicator) + stretch * terms.indicator.value;
    for_each_shape(segment_of(mesh().faces[trace.face]), point.t, [&](const Shape<dim>& test) {
      matrix.touch(node_of(test), node_of(shape))(place_of(test), place_of(shape)) -=
          point.length * test.value * indicator / mass_[test.unknown];
    });
  }

  // Where the front crosses a grid line, the faces that end there grow or shrink.
  void differentiate_end(const Face<2>& face, int k, const List<double>& u, double time,
                         BlockMatrix& matrix) const {
    const Crossing& end = face.ends[k];
    if (end.segment == none) {
      return;
    }
    const Point<2> tangent = unit(mesh().segments[end.segment].tangent(end.t));
    // At a tangency the terms of the faces that meet here are unbounded, and cancel.
    if (std::abs(tangent[end.axis]) < 1e-6) {
      return;
    }
    const Point<2>& x = k == 0 ? face.from : face.to;
    const bool front = face.kind == FaceKind::front;
    const Side sides[2] = {side_at(face, 0, x, u, time), side_at(face, 1, x, u, time)};
    const auto own = [&](const Side& side) {
      return combine<n>(space().n_modes(), &u[side.element * residual_.block_size()], side.modes);
    };
    Trace<E> trace{{}, front ? right_of(tangent) : face.normal, {}};
    trace.state[0] = face.left != none ? own(sides[0]) : model_.upstream(x, time);
    trace.state[1] = face.right != none ? own(sides[1])
                                        : model_.ghost(face, trace.state[0], x, trace.normal, time);
    const FrontTerms<E, double> terms =
        front ? terms_at(trace) : FrontTerms<E, double>{{residual_.flux_at(trace), {}}, 0};
    if (!finite(terms.flux[0] + terms.flux[1])) {
      return;
    }
    for_each_shape(end.segment, end.t, [&](const Shape<2>& shape) {
      const double along_front = -shape.velocity[end.axis] / tangent[end.axis];
      const double along_line = shape.velocity[1 - end.axis] + along_front * tangent[1 - end.axis];
      const double growth =
          (k == 0 ? -1 : 1) * (front ? along_front : along_line) * model_.section(x);
      for (int row = 0; row < 2; ++row) {
        if (sides[row].element != none) {
          spread(space().n_modes(), (growth * sides[row].factor) * terms.flux[front ? row : 0],
                 sides[row].modes, 1,
                 &matrix.touch(sides[row].element, node_of(shape))(0, place_of(shape)));
        }
      }
    });
  }

  Residual<E, T>& residual_;
  const Model<E>& model_;
  const FrontLaw<E>& law_;
  const FrontShapes<dim>& shapes_;
  List<double> mass_;  // integral of each test function
};

}  // namespace xdgfit::detail
