// The flow at single points of a face, which the derivatives by a front's place are made of.
#pragma once

#include "xdgfit/assembly/front_law.hpp"
#include "xdgfit/assembly/fronts/face_ends.hpp"
#include "xdgfit/assembly/fronts/prescribed_stream.hpp"
#include "xdgfit/assembly/matrices/block_matrix.hpp"
#include "xdgfit/assembly/residual.hpp"

namespace XDGFIT_DETAIL {

/// The unknowns of the front that share one node of the matrix.
inline constexpr int front_node_size = 4;

/// An element's modes and state at a point, with their gradients.
template <Equations E>
struct ElementPoint {
  static constexpr int dim = E::dimension;

  int element = none;
  double factor = 0;  // the sign of a face's flux, over the volume
  double modes[(1 + dim) * max_modes<dim>];
  State<E> state;
  State<E> gradient[static_cast<unsigned>(dim)];
};

/// A view of the residual's space, and of the unknowns of its fronts.
template <Equations E, Pack T>
struct FrontPoints {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

  const Residual<E, T>& residual;
  const FrontLaw<E>& law;
  const FrontShapes<dim>& shapes;
  double time;

  [[nodiscard]] const Model<E>& model() const { return residual.model(); }
  [[nodiscard]] const Space<dim>& space() const { return residual.space(); }
  [[nodiscard]] const Mesh<dim>& mesh() const { return space().mesh(); }

  [[nodiscard]] int node_of(int unknown) const {
    return space().n_elements() + unknown / front_node_size;
  }

  /// The derivatives of a node's rows by an unknown of the fronts.
  double* column(BlockMatrix& matrix, int node, int unknown) const {
    return &matrix.touch(node, node_of(unknown))(0, unknown % front_node_size);
  }

  /// The derivative of one unknown's equation by another.
  double& entry(BlockMatrix& matrix, int equation, int unknown) const {
    return column(matrix, node_of(equation), unknown)[equation % front_node_size];
  }

  template <std::invocable<const Shape<dim>&> Visit>
  void for_each_shape(int segment, double t, const Visit& visit) const {
    if (shapes.count() > 0) {
      shapes.for_each(mesh(), segment, t, visit);
    }
  }

  [[nodiscard]] State<E> stream_at(const Face<dim>& face, const Point<dim>& x) const {
    const Box<dim> cell = mesh().cells().cell(mesh().elements[face.right].cell);
    if constexpr (dim == 2) {  // no front crosses a jump that has its junction
      const auto is_beside = [&](const JunctionPoint& node) {
        return node.rail && std::abs(cross(*node.rail, x - node.x)) < 2 * shortest_side(cell);
      };
      if (std::ranges::any_of(mesh().fronts.junctions, is_beside)) {
        return model().upstream(x, time);
      }
    }
    return stream_for_front(model(), shortest_side(cell), x, time);
  }

  [[nodiscard]] ElementPoint<E> in_element(int e, const Point<dim>& x,
                                           const List<double>& u) const {
    ElementPoint<E> at;
    at.element = e;
    at.factor = 1 / space().element(e).measure();
    const Frame<dim>& frame = space().element(e).frame;
    const int n_modes = space().n_modes();
    space().template modes_at<true>(e, frame.local(x), at.modes);
    for (int m = 0; m < n_modes; ++m) {  // from local to global derivatives
      Point<dim> slope;
      for (int d = 0; d < dim; ++d) {
        slope += at.modes[(1 + d) * n_modes + m] * frame.gradient[d];
      }
      store_vector(at.modes + n_modes + m, slope, n_modes);
    }
    const double* own = &u[e * residual.block_size()];
    at.state = combine<n>(n_modes, own, at.modes);
    for (int d = 0; d < dim; ++d) {
      at.gradient[d] = combine<n>(n_modes, own, at.modes + (1 + d) * n_modes);
    }
    return at;
  }

  /// Of a side without an element, only a prescribed stream's gradient is known.
  [[nodiscard]] ElementPoint<E> beside(const Face<dim>& face, int side, const Point<dim>& x,
                                       const List<double>& u) const {
    if (face.element(side) != none) {
      ElementPoint<E> at = in_element(face.element(side), x, u);
      at.factor *= side == 0 ? 1 : -1;
      return at;
    }
    ElementPoint<E> at;
    for (int d = 0; d < dim && face.kind == FaceKind::front && !model().upstream.constant(); ++d) {
      const Point<dim> step = axis_vector<dim>(d, 1e-6 * model().length);
      at.gradient[d] = (0.5 / step[d]) * (stream_at(face, x + step) - stream_at(face, x - step));
    }
    return at;
  }

  /// A front that moves at one point sweeps up gas there. In a duct its equations are weighted by
  /// that gas, so that they add up to the balance of mass, and the mass flow is exact.
  [[nodiscard]] bool keeps_mass(const Face<dim>& face) const {
    return dim == 2 && Pressing<E> && model().internal && role_of(mesh(), face) == Role::shock &&
           !fades(mesh(), face);
  }

  template <Number U>
  [[nodiscard]] FrontTerms<E, U> front_terms(const FrontTrace<E, U>& at, const Face<dim>& face,
                                             [[maybe_unused]] const Point<dim>& x) const {
    if constexpr (dim == 2) {
      if (fades(mesh(), face)) {
        return law.fading(at);
      }
    }
    FrontTerms<E, U> terms = law(at, role_of(mesh(), face));
    if constexpr (dim == 2 && Pressing<E>) {
      if (keeps_mass(face)) {
        constexpr double least_jump = 0.05;  // of the density; a faded shock needs an equation too
        const U swept = at.equations.shock(at.upstream, at.downstream, at.normal).behind[0];
        const U weight = math::max(swept - at.upstream[0], least_jump * at.upstream[0]) *
                         (model().section(x) / model().scale[0] /
                          model().section(centre(mesh().cells().domain())));
        terms.indicator = weight * terms.indicator;
        terms.leaning = weight * terms.leaning;
      }
    }
    return terms;
  }

  /// The fluxes, and on a front the indicator, between two traces at x.
  [[nodiscard]] FrontTerms<E, double> terms_at(const Trace<E>& trace, const Face<dim>& face,
                                               const Point<dim>& x = {}) const {
    if (face.kind != FaceKind::front) {
      const State<E> flux = residual.flux_at(trace);
      return {{flux, flux}, 0};
    }
    const FrontTrace<E> at{model().equations, trace.state[0], trace.state[1], trace.normal};
    const FrontTerms<E, double> terms = front_terms(at, face, x);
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

  /// The same at any point of a face, whose two sides are given.
  [[nodiscard]] FrontTerms<E, double> terms_at(const Face<dim>& face, const FaceLocus<dim>& at,
                                               const ElementPoint<E>* sides) const {
    Trace<E> trace{{}, at.normal, {}};
    trace.state[0] = face.left != none ? sides[0].state : stream_at(face, at.x);
    trace.state[1] = face.right != none
                         ? sides[1].state
                         : model().ghost(face, trace.state[0], at.x, at.normal, time);
    return terms_at(trace, face, at.x);
  }
};

/// What a point adds to the equation of an unknown.
template <Equations E, Number T>
T tested(const FrontTerms<E, T>& terms, const Shape<E::dimension>& shape) {
  return shape.value * terms.indicator + shape.slope * terms.leaning;
}

}  // namespace XDGFIT_DETAIL
