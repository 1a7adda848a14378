// The continuous problem as the kernels see it.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <string_view>

#include "xdgfit/assembly/boundary.hpp"
#include "xdgfit/assembly/viscous/viscous_terms.hpp"
#include "xdgfit/core/deadline.hpp"
#include "xdgfit/space/space.hpp"

namespace xdgfit {

/// A source term: the rate of change of the state u at position x and time t.
template <Equations E>
using Source = std::function<State<E>(const State<E>& u, const Point<E::dimension>& x, double t)>;

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// A place where the problem's data need small cells.
template <int D>
struct Detail {
  Point<D> x;
  double size;            // of the cell there, at most
  std::string_view name;  // of the data
  bool essential;         // whether a flow on larger cells may be wrong without a sign of it
};

template <Equations E>
struct Model {
  static constexpr int dim = E::dimension;

  E equations;
  DomainPtr<dim> domain{};  // as the problem gives it; a mesh knows its own
  CrossSection<dim> section{};
  List<BoundaryData<E>> boundaries{};  // the domain's sides, then the body
  Field<E> upstream{};
  Source<E> source{};
  int threads = 1;
  // The units in which residuals and tolerances are measured.
  State<E> scale{};
  double speed = 1;
  double length = 1;
  bool steady = true;
  double time = 0;  // at which the run begins, and a steady one stays
  Deadline deadline{};
  List<Detail<dim>> details{};
  std::shared_ptr<const ViscousTerms<E>> viscous{};
  WallData wall{};
  // The run's. A higher degree keeps its viscous penalty, so that it differs by its new modes
  // alone.
  int degree = max_space_degree;
  // The bounds of a body in an unbounded subsonic stream, for which the box stands.
  std::optional<Box<dim>> core{};
  bool internal = false;  // whether a side has a reservoir, a back pressure or the like
  Ranks ranks{};

  /// The usable state, if any, that `upstream` or else a side prescribes at a point of that side.
  [[nodiscard]] std::optional<State<E>> given_at(BoxSide side, const Point<dim>& x) const {
    const Field<E>& field = upstream ? upstream : boundary(side, x).given;
    const State<E> u = field ? field(x, time) : State<E>{};
    return field && usable(equations, u) ? std::optional(u) : std::nullopt;
  }

  [[nodiscard]] bool in_open_air() const { return core.has_value(); }

  /// How many times larger than at such a body the flow's features are at x; else 1.
  [[nodiscard]] double remoteness(const Point<dim>& x) const {
    return core ? std::max(1.0, norm(x - clamped(*core, x)) / length) : 1;
  }

  /// The uniform stream that is prescribed, or that comes in through a side.
  [[nodiscard]] std::optional<State<E>> free_stream() const {
    if (upstream) {
      return upstream.constant();
    }
    for (const BoxSide side : box_sides<dim>) {
      for (const BoundaryData<E>& own : conditions(side)) {
        const auto& given = own.given.constant();
        if (given && dot(drift(equations, *given), side.normal<dim>()) < 0) {
          return given;
        }
      }
    }
    return std::nullopt;
  }

  /// A viscous flow round a body is first solved as an inviscid one, which has no collar.
  [[nodiscard]] bool is_viscous(const Domain<dim>& cells) const {
    return viscous && (cells.body.empty() || !cells.collar.empty());
  }
  [[nodiscard]] bool awaits_viscosity(const Domain<dim>& cells) const {
    return viscous && !is_viscous(cells);
  }

  [[nodiscard]] const BoundaryData<E>& boundary(const Face<dim>& face) const {
    return face.kind == FaceKind::wall ? boundaries[2 * dim]
                                       : boundary(face.side, 0.5 * (face.from + face.to));
  }

  [[nodiscard]] const BoundaryData<E>& boundary(BoxSide side, const Point<dim>& x) const {
    return boundary(side).part_at(x[dim == 2 ? side.along() : 0]);
  }

  /// A side that has parts is of the kind `other`.
  [[nodiscard]] const BoundaryData<E>& boundary(BoxSide side) const {
    return boundaries[side.index()];
  }

  /// The one of a side, or those of its parts.
  [[nodiscard]] std::span<const BoundaryData<E>> conditions(BoxSide side) const {
    const BoundaryData<E>& whole = boundary(side);
    return whole.parts.empty() ? std::span(&whole, 1) : std::span(whole.parts);
  }

  [[nodiscard]] bool has_source() const { return Reacting<E> || source; }

  /// The user's source and the gas's own.
  [[nodiscard]] State<E> source_at(const State<E>& u, const Point<dim>& x, double t) const {
    State<E> sum = source ? source(u, x, t) : State<E>{};
    if constexpr (Reacting<E>) {
      sum += reaction_source(equations, u);
    }
    return sum;
  }

  /// Of a whole side, of a face, or of a side at a point.
  template <std::copyable... Place>
  [[nodiscard]] bool is_wall(const Place&... place) const {
    return boundary(place...).kind == BoundaryKind::wall;
  }

  [[nodiscard]] bool is_periodic(BoxSide side) const {
    return boundary(side).kind == BoundaryKind::periodic;
  }
  template <std::copyable... Place>
  [[nodiscard]] bool lets_out(const Place&... place) const {
    const BoundaryKind kind = boundary(place...).kind;
    return kind == BoundaryKind::supersonic_outflow || kind == BoundaryKind::open;
  }

  [[nodiscard]] State<E> ghost(const Face<dim>& face, const State<E>& interior, const Point<dim>& x,
                               const Point<dim>& normal, double t) const {
    const BoundaryPoint<E> at{equations, interior, x, normal, t};
    const BoundaryData<E>& own = boundary(face);
    // A boundary layer leaves with the supersonic gas above it, though it is itself subsonic.
    // A ghost's rows serve only the preconditioner.
    if ((face.in_collar && viscous && lets_out(face)) || face.kind == FaceKind::halo) {
      return interior;
    }
    return own.kind == BoundaryKind::given ? incoming_part(at, own.ghost(at), !steady)
                                           : own.ghost(at);
  }
};

/// The columns of the Jacobian of a user's function of the state, by central differences.
template <int N, std::invocable<const Vector<double, N>&> F>
void difference_columns(const F& f, const Vector<double, N>& u, const Vector<double, N>& scale,
                        Vector<double, N>* columns) {
  for (int w = 0; w < N; ++w) {
    const Vector<double, N> step = axis_vector<N>(w, 1e-6 * scale[w]);
    columns[w] = (0.5 / step[w]) * (f(u + step) - f(u - step));
  }
}

}  // namespace XDGFIT_DETAIL
