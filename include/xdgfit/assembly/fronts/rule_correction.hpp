// From the derivatives of the integrals to those of their quadrature rules.
//
// FrontCoupling differentiates the integrals, which is enough for Newton's method. But the residual
// is a sum over points that move with the fronts, and its quadrature error changes as they do. This
// adds that change, which makes the Jacobian exact.
#pragma once

#include "xdgfit/assembly/fronts/front_coupling.hpp"
#include "xdgfit/assembly/fronts/moving_rules.hpp"

namespace XDGFIT_DETAIL {

template <Equations E, Pack T>
class RuleCorrection {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Rates = std::span<const PointRate<dim>>;

 public:
  /// It keeps both arguments by reference.
  RuleCorrection(const FrontCoupling<E, T>& coupling, const List<double>& u)
      : coupling_(coupling),
        at_(coupling.points()),
        model_(at_.model()),
        space_(at_.space()),
        u_(u),
        rules_(space_, at_.shapes) {}

  /// A front also moves the strips of a cell's other elements.
  void add_pattern(Buckets<int>& columns) const {
    for (int e = 0; e < space_.n_elements(); ++e) {
      for (const int unknown : rules_.unknowns_of(e)) {
        columns.add(e, at_.node_of(unknown));
        columns.add(at_.node_of(unknown), e);
      }
    }
  }

  /// It follows the coupling's own derivatives.
  void add_to(BlockMatrix& matrix) const {
    parallel_for(space_.n_elements(), model_.threads, [&](int e, int) {
      if (!rules_.unknowns_of(e).empty()) {
        correct_volume(e, matrix);
      }
    });
    for (const int f : space_.special_faces()) {
      correct_end(f, 0, matrix);
      correct_end(f, 1, matrix);
    }
  }

 private:
  // The rule's own change takes the place of the strips that the fronts sweep.
  void correct_volume(int e, BlockMatrix& matrix) const {
    const List<double> slopes = slope_expansions(e);
    const auto add = [&](const Point<dim>& x, Rates rates) {
      add_point(e, slopes, x, rates, matrix);
    };
    rules_.for_each_point(e, add);
    for (const FaceSide entry : space_.faces_of(e)) {
      const Face<dim>& face = space_.mesh().faces[entry.face];
      for (int q = 0; face.kind == FaceKind::front && rules_.follows(face) &&
                      q < space_.face(entry.face).n_points;
           ++q) {
        const FacePoint<dim>& point = space_.point(entry.face, q);
        List<PointRate<dim>> swept;
        at_.for_each_shape(segment_of(face), point.t, [&](const Shape<dim>& shape) {
          swept.push_back({shape.unknown,
                           -entry.sign() * point.length * dot(shape.velocity, point.normal),
                           {}});
        });
        add(point.x, swept);
      }
    }
  }

  // For each direction a matrix, whose row m expands the slope of mode m in the modes.
  [[nodiscard]] List<double> slope_expansions(int e) const {
    const VolumeTable<dim> table = space_.table(e);
    const int size = table.n_modes;
    List<double> slopes(dim * size * size);
    for (int q = 0; q < table.n_points; ++q) {
      const ElementPoint<E> at =
          at_.in_element(e, space_.element(e).frame.global(table.local(q)), u_);
      for (int i = 0; i < dim * size; ++i) {
        add_scaled(size, table.weight()[q] * at.modes[size + i], at.modes, &slopes[i * size]);
      }
    }
    return slopes;
  }

  // The source and the wall's force, times the cross-section.
  [[nodiscard]] State<E> production(const State<E>& u, const Point<dim>& x, double size) const {
    const CrossSection<dim>& section = model_.section;
    return wall_flux_of(model_.equations, u, section.gradient(x, 0.008 * size)) +
           section(x) * model_.source_at(u, x, at_.time);
  }

  // It holds the user's functions, so it is differenced, to fourth order.
  [[nodiscard]] State<E> production_slope(const ElementPoint<E>& at, const Point<dim>& x,
                                          int d) const {
    const double size = space_.element(at.element).frame.size();
    const double step = 1e-3 * size;  // leaves 1e-10 of both truncation and round-off
    const auto rise = [&](double h) {
      return production(at.state + h * at.gradient[d], x + axis_vector<dim>(d, h), size) -
             production(at.state - h * at.gradient[d], x - axis_vector<dim>(d, h), size);
    };
    return (1 / (12 * step)) * (8.0 * rise(step) - rise(2 * step));
  }

  // Adds the change of one point's part in the volume integral.
  void add_point(int e, const List<double>& slopes, const Point<dim>& x, Rates rates,
                 BlockMatrix& matrix) const {
    using Active = Dual<double, dim>;
    const ElementPoint<E> at = at_.in_element(e, x, u_);
    const int size = space_.n_modes();
    const double width = space_.element(e).frame.size();
    // The integrand of each row, followed by its slope in each direction.
    List<double> integrand((1 + dim) * size * n);
    const auto add = [&](const double* tests, const State<E>* factor) {
      spread(size, factor[0], tests, 1, integrand.data());
      for (int d = 1; d <= dim; ++d) {
        spread(size, factor[d], tests, 1, &integrand[d * size * n]);
        spread(size, factor[0], tests + d * size, 1, &integrand[d * size * n]);
      }
    };
    State<E> factor[1 + dim] = {production(at.state, x, width)};
    State<E, Active> state(at.state);
    Active area(model_.section(x));
    for (int d = 0; d < dim; ++d) {
      factor[1 + d] = production_slope(at, x, d);
      area.slope[d] = model_.section.gradient(x, 0.008 * width)[d];
      for (int v = 0; v < n; ++v) {
        state[v].slope[d] = at.gradient[d][v];
      }
    }
    add(at.modes, factor);
    for (int d = 0; d < dim; ++d) {
      const State<E, Active> flux =
          area * model_.equations.flux(state, Vector<Active, dim>(axis_vector<dim>(d)));
      double tests[(1 + dim) * max_modes<dim>];
      for (int k = 0; k <= dim; ++k) {
        for (int v = 0; v < n; ++v) {
          factor[k][v] = k == 0 ? flux[v].value : flux[v].slope[k - 1];
        }
        for (int m = 0; m < size; ++m) {
          tests[k * size + m] =
              inner_product(size, &slopes[(d * size + m) * size], at.modes + k * size);
        }
      }
      add(tests, factor);
    }
    for (const PointRate<dim>& rate : rates) {
      for (int k = 0; k <= dim; ++k) {
        add_scaled(size * n, -at.factor * (k == 0 ? rate.weight : rate.shift[k - 1]),
                   &integrand[k * size * n], at_.column(matrix, e, rate.unknown));
      }
    }
  }

  // In the elements' rows, the coupling has taken the integrand at a sliding end for the derivative
  // of the face's rule by that end. The true one is differenced, since a boundary's state and a
  // wall's normal are in it.
  void correct_end(int f, int k, BlockMatrix& matrix) const {
    const Face<dim>& face = space_.mesh().faces[f];
    List<std::pair<int, double>> slides;
    for_each_slide(space_.mesh(), at_.shapes, face, k,
                   [&](int unknown, double slide) { slides.push_back({unknown, slide}); });
    if (slides.empty()) {
      return;
    }
    const double end = k == 0 ? face.arc.t0 : face.arc.t1;
    const double other = k == 0 ? face.arc.t1 : face.arc.t0;
    const double sign = k == 0 ? -1 : 1;
    const double step = 1e-3 * (end - other);  // as for the source
    add_face_point(face, end, -sign, slides, false, matrix);
    const GaussRule& rule = gauss_rule(space_.face(f).n_points);
    for (const auto& [steps, share] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
      const double reach = end + steps * step - other;
      for (int q = 0; q < rule.n; ++q) {
        add_face_point(face, other + rule.node[q] * reach,
                       sign * share / (12 * step) * rule.weight[q] * reach, slides,
                       face.kind == FaceKind::front, matrix);
      }
    }
  }

  // Adds a face's integrand at a parameter, times a weight and each slide, to its elements' rows.
  void add_face_point(const Face<dim>& face, double t, double weight,
                      const List<std::pair<int, double>>& slides, bool front_rows_too,
                      BlockMatrix& matrix) const {
    const FaceLocus<dim> at = locus_on(space_.mesh(), face, t);
    const ElementPoint<E> sides[2] = {at_.beside(face, 0, at.x, u_), at_.beside(face, 1, at.x, u_)};
    const FrontTerms<E, double> terms = at_.terms_at(face, at, sides);
    for (const auto& [unknown, slide] : slides) {
      const double length = weight * slide * at.speed;
      for (int side = 0; side < 2; ++side) {
        if (sides[side].element != none) {
          spread(space_.n_modes(),
                 (length * model_.section(at.x) * sides[side].factor) * terms.flux[side],
                 sides[side].modes, 1, at_.column(matrix, sides[side].element, unknown));
        }
      }
      if (front_rows_too) {
        at_.for_each_shape(segment_of(face), t, [&, by = unknown](const Shape<dim>& shape) {
          const int row = shape.unknown;
          at_.entry(matrix, row, by) -=
              length / coupling_.masses()[row] *
              (tested(terms, shape) - shape.value * coupling_.means()[row]);
        });
      }
    }
  }

  const FrontCoupling<E, T>& coupling_;
  const FrontPoints<E, T>& at_;
  const Model<E>& model_;
  const Space<dim>& space_;
  const List<double>& u_;
  MovingRules<dim> rules_;
};

}  // namespace XDGFIT_DETAIL
