// The fronts' part of a steady system: their fluxes, their own equations, and the derivatives of
// everything by their position.
//
// The equation of unknown i is minus the mean of the indicator, weighted by its upwinded shape
// function. When a front moves, the bases stay fixed and only the regions of integration change.
#pragma once

#include "xdgfit/assembly/block_matrix.hpp"
#include "xdgfit/assembly/front_law.hpp"
#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/assembly/fronts/prescribed_stream.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace XDGFIT_DETAIL {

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
  void evaluate(double time, double* equations) {
    mass_.assign(shapes_.count(), 0.0);
    means_.resize(shapes_.count());
    std::fill_n(equations, shapes_.count(), 0.0);
    const std::span<Trace<E>> traces = residual_.front_traces();
    terms_.resize(static_cast<int>(traces.size()));
    parallel_for(terms_.count(), model_.threads, [&](int i, int) {
      Trace<E>& trace = traces.data()[i];
      const Face<dim>& face = mesh().faces[trace.face];
      if (face.left == none) {
        trace.state[0] = stream_at(face, space().point(trace.face, trace.q).x, time);
      }
      terms_[i] = terms_at(trace, face);
      std::copy_n(terms_[i].flux, 2, trace.flux);
    });
    for (int i = 0; i < terms_.count(); ++i) {
      const Trace<E>& trace = traces.data()[i];
      const FacePoint<dim>& point = space().point(trace.face, trace.q);
      for_each_shape(segment_of(mesh().faces[trace.face]), point.t, [&](const Shape<dim>& shape) {
        mass_[shape.unknown] += point.length * shape.value;
        equations[shape.unknown] -= point.length * tested(terms_[i], shape);
      });
    }
    for (int i = 0; i < shapes_.count(); ++i) {
      means_[i] = mass_[i] > 0 ? -equations[i] / mass_[i] : 0;
      equations[i] = -means_[i];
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
  void differentiate(const List<double>& u, double time, BlockMatrix& matrix) {
    const List<Trace<E>>& traces = residual_.traces();
    const int first = residual_.n_ordinary();
    points_.resize(traces.count() - first);
    parallel_for(points_.count(), model_.threads,
                 [&](int i, int) { linearise(traces[first + i], u, time, points_[i]); });
    // Each task writes its own rows: the first those of the fronts, the others an element's.
    parallel_for(
        points_.empty() ? 0 : space().n_elements() + 1, model_.threads, [&](int task, int) {
          if (task == 0) {
            for (int i = 0; i < points_.count(); ++i) {
              add_front_rows(traces[first + i], points_[i], matrix);
            }
            return;
          }
          for (const FaceSide entry : space().faces_of(task - 1)) {
            const Face<dim>& face = mesh().faces[entry.face];
            for (int q = 0; face.kind == FaceKind::front && q < space().face(entry.face).n_points;
                 ++q) {
              const int i = residual_.first_trace(entry.face) + q;
              add_element_rows(traces[i], points_[i - first], entry.side, time, matrix);
            }
            if constexpr (dim == 2) {
              for (int k = 0; k < 2 && shapes_.count() > 0; ++k) {
                differentiate_end(face, k, entry.side, u, time, matrix);
              }
            }
          }
        });
  }

 private:
  // One side's modes and state at a point, with their gradients.
  struct Side {
    int element = none;
    double factor = 0;  // sign over volume
    double modes[(1 + dim) * max_modes<dim>];
    State<E> gradient[static_cast<unsigned>(dim)];
  };

  struct Linearised {
    FrontTerms<E, Active> terms;
    Side sides[2];
    Point<dim> flare;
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

  template <Number Real>
  static Real tested(const FrontTerms<E, Real>& terms, const Shape<dim>& shape) {
    return shape.value * terms.indicator + shape.slope * terms.leaning;
  }

  [[nodiscard]] FrontTerms<E, double> terms_at(const Trace<E>& trace, const Face<dim>& face) const {
    const FrontTrace<E> at{model_.equations, trace.state[0], trace.state[1], trace.normal};
    const FrontTerms<E, double> terms = law_(at, role_of(mesh(), face));
    if (!std::isfinite(terms.indicator) && usable(at.equations, at.upstream) &&
        usable(at.equations, at.downstream) &&
        std::isfinite(wave_speed(at, role_of(mesh(), face)))) {
      throw Failure(Status::invalid_state,
                    message("the indicator is ", terms.indicator, " near ", face.from,
                            "; it must be finite for any two states, also for equal ones"),
                    true);
    }
    return terms;
  }

  [[nodiscard]] State<E> stream_at(const Face<dim>& face, const Point<dim>& x, double time) const {
    const Box<dim> cell = mesh().cells().cell(mesh().elements[face.right].cell);
    return stream_for_front(model_, shortest_side(cell), x, time);
  }

  [[nodiscard]] Side side_at(const Face<dim>& face, int which, const Point<dim>& x,
                             const List<double>& u, double time) const {
    Side side;
    side.element = which == 0 ? face.left : face.right;
    if (side.element == none) {
      for (int d = 0; d < dim && face.kind == FaceKind::front && !model_.upstream.constant(); ++d) {
        const Point<dim> step = axis_vector<dim>(d, 1e-6 * model_.length);
        side.gradient[d] =
            (0.5 / step[d]) * (stream_at(face, x + step, time) - stream_at(face, x - step, time));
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

  void linearise(const Trace<E>& trace, const List<double>& u, double time,
                 Linearised& result) const {
    const Face<dim>& face = mesh().faces[trace.face];
    const Point<dim>& x = space().point(trace.face, trace.q).x;
    FrontTrace<E, Active> at{model_.equations, {}, {}, {}};
    for (int v = 0; v < n; ++v) {
      at.upstream[v] = Active::variable(trace.state[0][v], v);
      at.downstream[v] = Active::variable(trace.state[1][v], n + v);
    }
    for (int d = 0; d < dim; ++d) {
      at.normal[d] = Active::variable(trace.normal[d], 2 * n + d);
    }
    result.terms = law_(at, role_of(mesh(), face));
    result.sides[0] = side_at(face, 0, x, u, time);
    result.sides[1] = side_at(face, 1, x, u, time);
    result.flare = model_.section.flare(x, 1e-3 * space().element(face.right).frame.size());
  }

  // The point moves through both polynomials, and the front turns and stretches.
  struct Motion {
    Vector<double, 2 * n + dim> input;
    double stretch = 0;

    Motion() = default;
    Motion(const Linearised& at, const Point<dim>& normal, const Shape<dim>& shape) {
      for (int k = 0; k < 2 * n; ++k) {
        for (int d = 0; d < dim; ++d) {
          input[k] += shape.velocity[d] * at.sides[k / n].gradient[d][k % n];
        }
      }
      if constexpr (dim == 2) {
        const Point<2> tangent = -right_of(normal);
        stretch = dot(tangent, shape.shear);
        store_vector(&input[2 * n], -dot(normal, shape.shear) * tangent);
      }
    }

    // Of a term times the length of front that it acts on.
    [[nodiscard]] double change(const Active& term) const {
      return dot(load_vector<2 * n + dim>(term.slope), input) + stretch * term.value;
    }
  };

  void add_front_rows(const Trace<E>& trace, const Linearised& at, BlockMatrix& matrix) const {
    const FacePoint<dim>& point = space().point(trace.face, trace.q);
    Shape<dim> shapes[max_shapes];
    Motion motions[max_shapes];
    int count = 0;
    for_each_shape(segment_of(mesh().faces[trace.face]), point.t, [&](const Shape<dim>& shape) {
      motions[count] = Motion(at, point.normal, shape);
      shapes[count++] = shape;
    });
    for (int i = 0; i < count; ++i) {
      if (shapes[i].value == 0) {
        continue;
      }
      const int node = node_of(shapes[i]);
      const double weight = -point.length / mass_[shapes[i].unknown];
      const Active term = tested(at.terms, shapes[i]);
      for (int by = 0; by < 2; ++by) {
        if (at.sides[by].element != none) {
          const Matrix block = matrix.touch(node, at.sides[by].element);
          for (int k = 0; k < space().n_modes() * n; ++k) {
            block(place_of(shapes[i]), k) +=
                weight * at.sides[by].modes[k / n] * term.slope[by * n + k % n];
          }
        }
      }
      for (int j = 0; j < count; ++j) {
        matrix.touch(node, node_of(shapes[j]))(place_of(shapes[i]), place_of(shapes[j])) +=
            weight * (motions[j].change(term) -
                      shapes[i].value * motions[j].stretch * means_[shapes[i].unknown]);
      }
    }
  }

  void add_element_rows(const Trace<E>& trace, const Linearised& at, int row, double time,
                        BlockMatrix& matrix) const {
    const FacePoint<dim>& point = space().point(trace.face, trace.q);
    const Side& side = at.sides[row];
    const int n_modes = space().n_modes();
    const double weight = side.factor * point.length * point.area;
    double column_of_modes[max_modes<dim> * n];
    for (int k = 0; k < 2 * n; ++k) {
      const Side& by = at.sides[k / n];
      if (const State<E> column = column_of(at.terms.flux[row], k);
          by.element != none && !(column == State<E>{})) {
        std::fill_n(column_of_modes, n_modes * n, 0.0);
        spread(n_modes, weight * column, side.modes, 1, column_of_modes);
        const Matrix block = matrix.touch(side.element, by.element);
        add_product<T>(n_modes * n, n_modes, 1, 1, {column_of_modes, 0}, {by.modes, 1},
                       {&block(0, k % n), n * block.stride});
      }
    }
    // Besides the flux's own change, the volume integral gains or loses the strip that is swept.
    const State<E>& own = trace.state[row];
    State<E> source = wall_flux_of(model_.equations, own, at.flare);
    source += model_.source_at(own, point.x, time);
    for_each_shape(segment_of(mesh().faces[trace.face]), point.t, [&](const Shape<dim>& shape) {
      const Motion motion(at, point.normal, shape);
      const double sweep = dot(shape.velocity, point.normal);
      State<E> plain = dot(at.flare, shape.velocity) * trace.flux[row] - sweep * source;
      for (int v = 0; v < n; ++v) {
        plain[v] += motion.change(at.terms.flux[row][v]);
      }
      double* column = &matrix.touch(side.element, node_of(shape))(0, place_of(shape));
      spread(n_modes, weight * plain, side.modes, 1, column);
      for (int d = 0; d < dim; ++d) {
        const State<E> sloped = shape.velocity[d] * trace.flux[row] -
                                model_.equations.flux(own, axis_vector<dim>(d, sweep));
        spread(n_modes, weight * sloped, side.modes + (1 + d) * n_modes, 1, column);
      }
    });
  }

  // Where a front crosses a grid line or meets a wall, the faces that end there grow or shrink.
  void differentiate_end(const Face<2>& face, int k, int row, const List<double>& u, double time,
                         BlockMatrix& matrix) const {
    const Crossing& end = face.ends[k];
    if (end.segment == none) {
      return;
    }
    const Point<2> tangent = unit(mesh().segments[end.segment].tangent(end.t));
    const bool wall = face.kind == FaceKind::wall;
    // At a tangency the terms of the faces that meet here are unbounded, and cancel.
    if (!wall && std::abs(tangent[end.axis]) < 1e-6) {
      return;
    }
    const Point<2>& x = k == 0 ? face.from : face.to;
    const bool front = face.kind == FaceKind::front;
    const Side sides[2] = {side_at(face, 0, x, u, time), side_at(face, 1, x, u, time)};
    const auto own = [&](const Side& side) {
      return combine<n>(space().n_modes(), &u[side.element * residual_.block_size()], side.modes);
    };
    Trace<E> trace{{}, front ? right_of(tangent) : face.normal, {}};
    if (wall) {
      trace.normal = mesh().segments[face.arc.segment].normal(k);
    }
    trace.state[0] = face.left != none ? own(sides[0]) : stream_at(face, x, time);
    trace.state[1] = face.right != none ? own(sides[1])
                                        : model_.ghost(face, trace.state[0], x, trace.normal, time);
    const FrontTerms<E, double> terms =
        front ? terms_at(trace, face) : FrontTerms<E, double>{{residual_.flux_at(trace), {}}, 0};
    if (!finite(terms.flux[0] + terms.flux[1])) {
      return;
    }
    const auto slide = [&](const Point<2>& velocity) {  // of the end, along the face
      if (wall) {
        return cross(trace.normal, velocity);
      }
      const double along_front = -velocity[end.axis] / tangent[end.axis];
      return front ? along_front : velocity[1 - end.axis] + along_front * tangent[1 - end.axis];
    };
    for_each_shape(end.segment, end.t, [&](const Shape<2>& shape) {
      const double growth = (k == 0 ? -1 : 1) * slide(shape.velocity) * model_.section(x);
      spread(space().n_modes(), (growth * sides[row].factor) * terms.flux[front ? row : 0],
             sides[row].modes, 1,
             &matrix.touch(sides[row].element, node_of(shape))(0, place_of(shape)));
    });
  }

  Residual<E, T>& residual_;
  const Model<E>& model_;
  const FrontLaw<E>& law_;
  const FrontShapes<dim>& shapes_;
  List<Linearised> points_;
  List<double> means_;                 // of the indicator
  List<FrontTerms<E, double>> terms_;  // of each front point
  List<double> mass_;                  // integral of each test function
};

}  // namespace XDGFIT_DETAIL
