// The fronts' part of a steady system: their fluxes, their own equations, and the derivatives of
// all integrals by their place.
//
// The equation of unknown i is minus the mean of the indicator, weighted by its upwinded shape
// function. When a front moves, the bases stay fixed and only the regions of integration change.
//
// Newton's method takes the shape derivatives of the exact integrals, which differ from those of
// the quadrature rules by about 1e-4; rule_correction.hpp adds the rest. In a duct each point is
// weighted by the mass that the shock would sweep up there, so the equations add up to the balance
// of mass.
#pragma once

#include "xdgfit/assembly/fronts/front_points.hpp"

namespace XDGFIT_DETAIL {

template <Equations E, Pack T = NativePack>
class FrontCoupling {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Active = FrontDual<E>;

 public:
  FrontCoupling(Residual<E, T>& residual, const FrontLaw<E>& law, const FrontShapes<dim>& shapes,
                double time)
      : residual_(residual), model_(residual.model()), at_{residual, law, shapes, time} {}

  [[nodiscard]] const FrontPoints<E, T>& points() const { return at_; }
  /// The integral of each test function, and the mean of the indicator under it.
  [[nodiscard]] const List<double>& masses() const { return mass_; }
  [[nodiscard]] const List<double>& means() const { return means_; }

  /// Sets the fluxes of the front points, and writes the fronts' equations.
  void evaluate(double* equations) {
    const int count = at_.shapes.count();
    mass_.assign(count, 0.0);
    means_.resize(count);
    std::fill_n(equations, count, 0.0);
    const std::span<Trace<E>> traces = residual_.front_traces();
    terms_.resize(static_cast<int>(traces.size()));
    parallel_for(terms_.count(), model_.threads, [&](int i, int) {
      Trace<E>& trace = traces.data()[i];
      const Face<dim>& face = mesh().faces[trace.face];
      if (face.left == none) {
        trace.state[0] = at_.stream_at(face, space().point(trace.face, trace.q).x);
      }
      terms_[i] = at_.terms_at(trace, face, space().point(trace.face, trace.q).x);
      std::copy_n(terms_[i].flux, 2, trace.flux);
    });
    for (int i = 0; i < terms_.count(); ++i) {
      const double length = space().point(traces.data()[i].face, traces.data()[i].q).length;
      for_each_shape(traces.data()[i], [&](const Shape<dim>& shape) {
        mass_[shape.unknown] += length * shape.value;
        equations[shape.unknown] -= length * tested(terms_[i], shape);
      });
    }
    for (int i = 0; i < count; ++i) {
      means_[i] = mass_[i] > 0 ? -equations[i] / mass_[i] : 0;
      equations[i] = -means_[i];
    }
  }

  /// Adds the blocks that couple elements and front nodes.
  void add_pattern(Buckets<int>& columns) const {
    const auto couple = [&](const Face<dim>& face, int segment) {
      int last = none;
      at_.for_each_shape(segment, 0.5, [&](const Shape<dim>& shape) {
        if (std::exchange(last, at_.node_of(shape.unknown)) == at_.node_of(shape.unknown)) {
          return;
        }
        for (const int e : {face.left, face.right}) {
          if (e != none) {
            columns.add(e, last);
            columns.add(last, e);
          }
        }
        at_.for_each_shape(segment, 0.5, [&](const Shape<dim>& other) {
          columns.add(last, at_.node_of(other.unknown));
        });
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
  void differentiate(const List<double>& u, BlockMatrix& matrix) {
    const List<Trace<E>>& traces = residual_.traces();
    const int first = residual_.n_ordinary();
    points_.resize(traces.count() - first);
    parallel_for(points_.count(), model_.threads,
                 [&](int i, int) { linearise(traces[first + i], u, points_[i]); });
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
              add_element_rows(traces[i], points_[i - first], entry.side, matrix);
            }
            for (int k = 0; k < 2 && at_.shapes.count() > 0; ++k) {
              add_sliding_end(face, k, entry.side, u, matrix);
            }
          }
        });
  }

 private:
  struct Linearised {
    FrontTerms<E, Active> terms;
    ElementPoint<E> sides[2];
    Point<dim> flare;
  };

  // The point moves through both polynomials, and the front turns and stretches.
  struct Motion {
    Vector<double, 2 * n + dim> input;
    double stretch = 0;

    Motion() = default;
    Motion(const Linearised& at, const Shape<dim>& shape) : stretch(shape.stretch) {
      for (int d = 0; d < dim; ++d) {
        for (int k = 0; k < 2 * n; ++k) {
          input[k] += shape.velocity[d] * at.sides[k / n].gradient[d][k % n];
        }
        input[2 * n + d] = shape.turn[d];
      }
    }

    // Of a term times the size of the front that it acts on.
    [[nodiscard]] double change(const Active& term) const {
      return dot(load_vector<2 * n + dim>(term.slope), input) + stretch * term.value;
    }
  };

  [[nodiscard]] const Space<dim>& space() const { return residual_.space(); }
  [[nodiscard]] const Mesh<dim>& mesh() const { return space().mesh(); }

  template <std::invocable<const Shape<dim>&> Visit>
  void for_each_shape(const Trace<E>& trace, const Visit& visit) const {
    at_.for_each_shape(segment_of(mesh().faces[trace.face]), space().point(trace.face, trace.q).t,
                       visit);
  }

  static State<E> column_of(const State<E, Active>& flux, int input) {
    State<E> column;
    for (int v = 0; v < n; ++v) {
      column[v] = flux[v].slope[input];
    }
    return column;
  }

  void linearise(const Trace<E>& trace, const List<double>& u, Linearised& result) const {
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
    result.terms = at_.front_terms(at, face, x);
    result.sides[0] = at_.beside(face, 0, x, u);
    result.sides[1] = at_.beside(face, 1, x, u);
    result.flare = model_.section.flare(x, 1e-3 * space().element(face.right).frame.size());
  }

  void add_front_rows(const Trace<E>& trace, const Linearised& at, BlockMatrix& matrix) const {
    Shape<dim> shapes[max_shapes];
    Motion motions[max_shapes];
    const Point<dim> widening = at_.keeps_mass(mesh().faces[trace.face]) ? at.flare : Point<dim>{};
    int count = 0;
    for_each_shape(trace, [&](const Shape<dim>& shape) {
      motions[count] = Motion(at, shape);
      shapes[count++] = shape;
    });
    for (int i = 0; i < count; ++i) {
      if (shapes[i].value == 0) {
        continue;
      }
      const int row = shapes[i].unknown;
      const double weight = -space().point(trace.face, trace.q).length / mass_[row];
      const Active term = tested(at.terms, shapes[i]);
      for (int by = 0; by < 2; ++by) {
        if (at.sides[by].element != none) {
          const Matrix block = matrix.touch(at_.node_of(row), at.sides[by].element);
          for (int k = 0; k < space().n_modes() * n; ++k) {
            block(row % front_node_size, k) +=
                weight * at.sides[by].modes[k / n] * term.slope[by * n + k % n];
          }
        }
      }
      for (int j = 0; j < count; ++j) {
        at_.entry(matrix, row, shapes[j].unknown) +=
            weight * (motions[j].change(term) + dot(widening, shapes[j].velocity) * term.value -
                      shapes[i].value * motions[j].stretch * means_[row]);
      }
    }
  }

  void add_element_rows(const Trace<E>& trace, const Linearised& at, int row,
                        BlockMatrix& matrix) const {
    const FacePoint<dim>& point = space().point(trace.face, trace.q);
    const ElementPoint<E>& side = at.sides[row];
    const int n_modes = space().n_modes();
    const double weight = side.factor * point.length * point.area;
    double column_of_modes[max_modes<dim> * n];
    for (int k = 0; k < 2 * n; ++k) {
      const ElementPoint<E>& by = at.sides[k / n];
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
    source += model_.source_at(own, point.x, at_.time);
    for_each_shape(trace, [&](const Shape<dim>& shape) {
      const Motion motion(at, shape);
      const double sweep = dot(shape.velocity, point.normal);
      State<E> plain = dot(at.flare, shape.velocity) * trace.flux[row] - sweep * source;
      for (int v = 0; v < n; ++v) {
        plain[v] += motion.change(at.terms.flux[row][v]);
      }
      double* column = at_.column(matrix, side.element, shape.unknown);
      spread(n_modes, weight * plain, side.modes, 1, column);
      for (int d = 0; d < dim; ++d) {
        const State<E> sloped = shape.velocity[d] * trace.flux[row] -
                                model_.equations.flux(own, axis_vector<dim>(d, sweep));
        spread(n_modes, weight * sloped, side.modes + (1 + d) * n_modes, 1, column);
      }
    });
  }

  // Where a front crosses a grid line or meets a wall, the faces that end there grow or shrink.
  void add_sliding_end(const Face<dim>& face, int k, int row, const List<double>& u,
                       BlockMatrix& matrix) const {
    if (face.ends[k].segment == none) {
      return;
    }
    const FaceLocus<dim> end = locus_on(mesh(), face, k == 0 ? face.arc.t0 : face.arc.t1);
    const ElementPoint<E> sides[2] = {at_.beside(face, 0, end.x, u), at_.beside(face, 1, end.x, u)};
    const FrontTerms<E, double> terms = at_.terms_at(face, end, sides);
    if (!finite(terms.flux[0] + terms.flux[1])) {
      return;
    }
    const double weight = (k == 0 ? -1 : 1) * end.speed * model_.section(end.x) * sides[row].factor;
    for_each_slide(mesh(), at_.shapes, face, k, [&](int unknown, double slide) {
      spread(space().n_modes(), (slide * weight) * terms.flux[row], sides[row].modes, 1,
             at_.column(matrix, sides[row].element, unknown));
    });
  }

  Residual<E, T>& residual_;
  const Model<E>& model_;
  FrontPoints<E, T> at_;
  List<Linearised> points_;
  List<double> means_;
  List<FrontTerms<E, double>> terms_;  // of each front point
  List<double> mass_;
};

}  // namespace XDGFIT_DETAIL
