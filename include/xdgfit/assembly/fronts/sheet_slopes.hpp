// The derivatives that couple one element to a 3D front.
//
// They are those of the residual's strong form: the divergence in the volume, and on each face the
// jump from the element's own flux to the numerical one. No large terms then cancel where the front
// grazes a face. They are exact for the integrals, but do not follow the quadrature error.
#pragma once

#include "xdgfit/assembly/fronts/front_points.hpp"
#include "xdgfit/assembly/fronts/sheet_equations.hpp"
#include "xdgfit/assembly/fronts/sheet_shapes.hpp"
#include "xdgfit/assembly/matrices/point_matrix.hpp"

namespace XDGFIT_DETAIL {

/// The front's unknowns that act on an element, ascending.
inline List<int> unknowns_at(const Space<3>& space, int e) {
  const Mesh<3>& mesh = space.mesh();
  List<int> unknowns;
  List<std::pair<int, int>> spans;
  const auto add = [&](const Point<3>& x) {
    const Sheet::Basis basis = mesh.fronts.basis_at(x);
    const std::pair span{basis.along[0].first, basis.along[1].first};
    if (std::ranges::find(spans, span) == spans.end()) {
      spans.push_back(span);
      mesh.fronts.for_each_spline(
          basis, [&](int own, double, const Point<2>&) { unknowns.push_back(own); });
    }
  };
  for (const FaceSide entry : space.faces_of(e)) {
    const Face<3>& face = mesh.faces[entry.face];
    for (int q = face.points.begin; q < face.points.end && face.kind == FaceKind::front; ++q) {
      add(mesh.segments.points[q].x);
    }
    for (int q = face.edge.begin; q < face.edge.end; ++q) {
      add(mesh.segments.edges[q].first);
    }
  }
  std::ranges::sort(unknowns);
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  return unknowns;
}

/// An element's part in the front's equations: for each of its unknowns, the derivatives by the
/// element's coefficients, and then by those unknowns.
struct SheetRows {
  List<int> unknowns{};
  List<double> slopes{};
};

/// Each block is a product of two matrices, whose inner index runs over the points.
template <Equations E, Pack T>
class SheetSlopes {
  static constexpr int n = E::n_variables;
  using Active = FrontDual<E>;
  // A point moves along the stream, and the front tilts along each of its two coordinates.
  static constexpr int n_motions = 3;

 public:
  SheetSlopes(const FrontPoints<E, T>& at, const SheetEquations& equations, const List<double>& u,
              int e)
      : at_(at),
        model_(at.model()),
        space_(at.space()),
        front_(at.mesh().fronts),
        equations_(equations),
        u_(u),
        e_(e),
        size_(space_.n_modes() * n),
        unknowns_(at.shapes.count() > 0 ? unknowns_at(space_, e) : List<int>()) {
    for (const FaceSide entry : space_.faces_of(e)) {
      const Face<3>& face = at.mesh().faces[entry.face];
      n_points_ += face.kind == FaceKind::front ? face.points.count() : face.edge.count();
    }
    pushes_.resize(size_ * n_motions * n_points_);
    motions_.resize(n_motions * n_points_ * unknowns_.count());
    tests_.resize(n_points_ * unknowns_.count());
    speeds_.resize(width() * n_points_);
  }

  /// Adds to the element's rows, and returns its part in the front's.
  SheetRows add_to(BlockMatrix& matrix, PointMatrix<n>& terms) && {
    std::size_t own = 1;  // the face's term
    for (const FaceSide entry : space_.faces_of(e_)) {
      const Face<3>& face = at_.mesh().faces[entry.face];
      if (face.kind == FaceKind::front) {
        add_front(entry.face, terms, terms.terms_of(e_)[own]);
      }
      own += 2;
      for (int q = face.edge.begin; q < face.edge.end && !unknowns_.empty(); ++q, ++point_) {
        add_edge(face, entry, at_.mesh().segments.edges[q]);
      }
    }
    const int count = unknowns_.count();
    List<double> columns(size_ * count);
    List<double> slopes(width() * count);
    if (count > 0) {
      add_product<T>(size_, count, n_motions * n_points_, 1, {pushes_.data(), size_},
                     {motions_.data(), n_motions * n_points_}, {columns.data(), size_});
      add_product<T>(width(), count, n_points_, 1, {speeds_.data(), width()},
                     {tests_.data(), n_points_}, {slopes.data(), width()});
    }
    for (int j = 0; j < count; ++j) {
      add_scaled(size_, 1, &columns[j * size_], at_.column(matrix, e_, unknowns_[j]));
    }
    return {std::move(unknowns_), std::move(slopes)};
  }

 private:
  [[nodiscard]] int width() const { return size_ + unknowns_.count(); }
  double* push(int motion) { return &pushes_[(point_ * n_motions + motion) * size_]; }

  [[nodiscard]] State<E> divergence(const ElementPoint<E>& at) const {
    using Along = Dual<double, 1>;
    State<E> sum;
    for (int d = 0; d < 3; ++d) {
      State<E, Along> state(at.state);
      for (int v = 0; v < n; ++v) {
        state[v].slope[0] = at.gradient[d][v];
      }
      const State<E, Along> flux =
          model_.equations.flux(state, Vector<Along, 3>(axis_vector<3>(d)));
      for (int v = 0; v < n; ++v) {
        sum[v] += flux[v].slope[0];
      }
    }
    return sum;
  }

  void add_front(int f, PointMatrix<n>& matrix, const Term& term) {
    for (int q = 0; q < term.n_points; ++q, ++point_) {
      const FacePoint<3>& point = space_.point(f, q);
      const Trace<E>& trace = at_.residual.traces()[at_.residual.first_trace(f) + q];
      const ElementPoint<E> side = at_.beside(at_.mesh().faces[f], 1, point.x, u_);
      FrontTrace<E, Active> active{model_.equations, State<E, Active>(trace.state[0]), {}, {}};
      for (int v = 0; v < n; ++v) {
        active.downstream[v] = Active::variable(trace.state[1][v], n + v);
      }
      for (int d = 0; d < 3; ++d) {
        active.normal[d] = Active::variable(trace.normal[d], 2 * n + d);
      }
      const FrontTerms<E, Active> terms = at_.law(active);
      for (int k = 0; k < n * n; ++k) {
        const double slope = side.factor * point.length * terms.flux[1][k % n].slope[n + k / n];
        matrix.store(term, k, q, &slope);
      }
      if (!unknowns_.empty()) {
        add_motions(point, side,
                    terms.flux[1] - model_.equations.flux(active.downstream, active.normal),
                    terms.indicator);
      }
    }
  }

  // The point moves through the polynomial, the front turns and stretches, and it sweeps a volume.
  void add_motions(const FacePoint<3>& point, const ElementPoint<E>& side,
                   const State<E, Active>& jump, const Active& indicator) {
    const int n_modes = space_.n_modes();
    const Sheet::Basis basis = front_.basis_at(point.x);
    const auto gradients = front_.chart.gradients(basis.s);
    const Point<3>& stream = front_.stream();
    const double sweep = dot(stream, point.normal);
    const double weight = side.factor * point.length;
    Point<n_motions> speeds;
    State<E> value;
    for (int k = 0; k < n_motions; ++k) {
      const Point<3> tilt = k == 0 ? Point<3>{} : gradients[k == 1 ? 0 : 1];
      const double stretch = -sweep * dot(tilt, point.normal);
      Vector<double, 2 * n + 3> input;
      store_vector(&input[2 * n], -(stretch * point.normal + sweep * tilt));
      for (int d = 0; d < 3 && k == 0; ++d) {
        store_vector(&input[n], load_vector<n>(&input[n]) + stream[d] * side.gradient[d]);
      }
      const auto change = [&](const Active& term) {
        return dot(load_vector<2 * n + 3>(term.slope), input) + stretch * term.value;
      };
      State<E> own =
          k == 0 ? sweep * (divergence(side) - model_.source_at(side.state, point.x, at_.time))
                 : State<E>{};
      for (int v = 0; v < n; ++v) {
        own[v] += change(jump[v]);
        value[v] = jump[v].value;
      }
      spread(n_modes, weight * own, side.modes, 1, push(k));
      speeds[k] = change(indicator);
    }
    for (int d = 0; d < 3; ++d) {
      spread(n_modes, (weight * stream[d]) * value, side.modes + (1 + d) * n_modes, 1, push(0));
    }
    spread(n_modes, load_vector<n>(indicator.slope + n), side.modes, 1, &speeds_[point_ * width()]);
    add_splines(basis, point.normal, speeds, point.length, 0);
  }

  // Where the front crosses a face, that face shrinks as it moves, and so does its own part in the
  // element if it moves out through that face.
  void add_edge(const Face<3>& face, FaceSide entry, const std::pair<Point<3>, double>& point) {
    constexpr double grazing = 1e-6;
    const auto& [x, length] = point;
    const ElementPoint<E> sides[2] = {at_.beside(face, 0, x, u_), at_.beside(face, 1, x, u_)};
    const ElementPoint<E>& own = sides[entry.side];
    const Point<3> normal = unit(front_.with_gradient(x).second);
    const E& gas = model_.equations;
    const FrontTerms<E, double> behind =
        at_.law(FrontTrace<E>{gas, model_.upstream(x, at_.time), own.state, normal});
    const State<E> on_face =
        at_.terms_at(face, {x, face.normal}, sides).flux[0] - gas.flux(own.state, face.normal);
    const double weight = length / std::max(norm(cross(normal, face.normal)), grazing);
    const double sweep = dot(front_.stream(), normal);
    const double leaving = dot(front_.stream(), face.normal);
    const State<E> change =
        (weight * own.factor) *
        (leaving * (behind.flux[1] - gas.flux(own.state, normal)) - sweep * on_face);
    if (finite(change) && std::isfinite(behind.indicator)) {
      spread(space_.n_modes(), change, own.modes, 1, push(0));
      add_splines(front_.basis_at(x), normal, {-entry.sign() * leaving, 0, 0},
                  weight * behind.indicator, weight * sweep);
    }
  }

  // `speeds` is what each motion does to an integrand, which counts `tested` times in the sums of
  // the equations, and `seen` times in the splines' integrals across the stream.
  void add_splines(const Sheet::Basis& basis, const Point<3>& normal,
                   const Point<n_motions>& speeds, double tested, double seen) {
    const Point<2> lean = lean_at(front_, basis, normal);
    front_.for_each_spline(basis, [&](int unknown, double value, const Point<2>& slopes) {
      const Offset j = std::ranges::lower_bound(unknowns_, unknown) - unknowns_.begin();
      const Point<n_motions> motion{value, slopes[0], slopes[1]};
      double* const own = &motions_[(j * n_points_ + point_) * n_motions];
      store_vector(own, load_vector<n_motions>(own) + motion);
      speeds_[point_ * width() + size_ + j] += dot(motion, speeds);
      tests_[j * n_points_ + point_] +=
          seen * value * equations_.by_seen(unknown) -
          tested * (value + dot(lean, slopes)) / equations_.mass(unknown);
    });
  }

  const FrontPoints<E, T>& at_;
  const Model<E>& model_;
  const Space<3>& space_;
  const Sheet& front_;
  const SheetEquations& equations_;
  const List<double>& u_;
  int e_;
  int size_;  // of its block
  List<int> unknowns_;
  int n_points_ = 0;
  int point_ = 0;         // the present one
  List<double> pushes_;   // of the element's rows, by each point's motions
  List<double> motions_;  // of each point, by each unknown
  List<double> speeds_;   // the slopes of each point's integrand, as in SheetRows
  List<double> tests_;    // its weight in each equation
};

}  // namespace XDGFIT_DETAIL
