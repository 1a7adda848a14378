// The nonlinear system of a steady flow: the coefficients, followed by the fronts' unknowns.
#pragma once

#include <memory>
#include <optional>

#include "xdgfit/assembly/fronts/rule_correction.hpp"
#include "xdgfit/assembly/jacobian.hpp"
#include "xdgfit/assembly/viscosity.hpp"
#include "xdgfit/discrete/finite_differences.hpp"
#include "xdgfit/discrete/front_columns.hpp"
#include "xdgfit/discrete/iterate.hpp"
#include "xdgfit/discrete/stiff_source.hpp"
#include "xdgfit/linear/shared_solver.hpp"
#include "xdgfit/linear/two_level_solver.hpp"
#include "xdgfit/options.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct SystemRules {
  FrontLaw<E> law{};  // without one the fronts are held, and have no unknowns
  double viscosity = 0;
  /// In a duct of constant area every position of a shock is steady. This total of the first
  /// variable then takes the place of the last front equation.
  std::optional<double> total{};
  int sensed_degree = max_degree;  // see Viscosity
  JacobianMethod jacobian = JacobianMethod::exact;
};

/// The back end that the options ask for. The matrix of a 1D grid is banded.
template <Equations E>
std::unique_ptr<LinearBackEnd<E::n_variables>> make_back_end(
    [[maybe_unused]] LinearSolver choice, [[maybe_unused]] const Ranks& ranks = {}) {
  constexpr int n = E::n_variables;
  if constexpr (E::dimension == 3) {
    if (ranks) {
      return std::make_unique<SharedSolver<n>>(ranks);
    }
  }
  if constexpr (E::dimension == 1) {
    return std::make_unique<DirectSolver<n, true>>();
  } else if (choice == LinearSolver::sparse_lu) {
    return std::make_unique<DirectSolver<n, false>>();
  } else {
    return std::make_unique<BlockSolver<n>>();
  }
}

template <Equations E, Pack T>
class SheetCoupling;  // in sheet_coupling.hpp

/// It keeps work space between calls, but no result depends on the calls before it.
template <Equations E, Pack T = NativePack>
class System {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  System(const Model<E>& model, const Kernels<E, T>& kernels, SystemRules<E> rules)
      : model_(model),
        rules_(std::move(rules)),
        residual_(model, kernels),
        coupling_(residual_, rules_.law, shapes_, model_.time) {}
  System(const System&) = delete;
  System(System&&) = delete;
  System& operator=(const System&) = delete;
  System& operator=(System&&) = delete;
  ~System() = default;

  /// The unknowns of a mesh's fronts.
  [[nodiscard]] FrontShapes<dim> shapes_of(const Mesh<dim>& mesh) const {
    return rules_.law.value ? FrontShapes<dim>(mesh) : FrontShapes<dim>();
  }

  /// The iterate plus a change of all unknowns. Its elements keep their bases, so these are no
  /// longer orthonormal where a front has moved.
  [[nodiscard]] Iterate<dim> changed(const Iterate<dim>& at, const List<double>& change) const {
    Iterate<dim> next = at;
    add_scaled(at.u.count(), 1, change.data(), next.u.data());
    if (std::any_of(change.begin() + at.u.count(), change.end(), [](double x) { return x != 0; })) {
      const Fronts<dim> fronts =
          shapes_of(at.mesh()).moved(at.mesh().fronts, &change[at.u.count()]);
      next.space =
          std::make_shared<const Space<dim>>(with_same_elements(at.mesh(), fronts), at.degree(),
                                             model_.section, 1, at.space.get(), Inherit::bases);
    }
    return next;
  }

  /// Minus the time derivatives of the coefficients and the fronts.
  void write_residual(const Iterate<dim>& at, List<double>& r) {
    bind(*at.space, false);
    r.resize(at.u.count() + shapes_.count());
    residual_.trace(at.u.data(), model_.time);
    coupling_.evaluate(r.data() + at.u.count());
    residual_.integrate(at.u.data(), model_.time, r.data());
    diffused_ = is_viscous(at) ? model_.viscous->add_residual(model_, *at.space, at.u, r.data())
                               : State<E>{};
    const Viscosity<E> viscosity = viscosity_on(*at.space);
    for (int e = 0; rules_.viscosity > 0 && e < at.space->n_elements(); ++e) {
      viscosity.add_residual(e, &at.u[e * residual_.block_size()], &r[e * residual_.block_size()]);
    }
    at.mesh().part.refresh(static_cast<int>(residual_.block_size()), r.data());
    if (has_total()) {
      replaced_ = std::exchange(r.back(), (total_of(at) - *rules_.total) * total_weight());
    }
  }

  /// The residual's size is the RMS time derivative of state and fronts in the model's units.
  /// Fails, with the place, if it is not finite.
  Evaluated<dim> evaluate(Iterate<dim> at) {
    Evaluated<dim> result{std::move(at), {}, 0};
    write_residual(result, result.r);
    const List<double> weights = weights_at(result, shapes_.count());
    double sum = 0;
    const auto add = [&](Offset first, Offset end) {
      for (Offset i = first; i < end; ++i) {
        sum += result.r[i] * weights[i] * result.r[i] * weights[i];
      }
    };
    add(0, result.mesh().n_own() * residual_.block_size());
    sum = model_.ranks.sum(sum);
    add(result.u.count(), weights.count() - (has_total() ? 1 : 0));
    // The equation that the total replaces holds only as well as a reaction zone is resolved. The
    // judge still checks that the shock is at rest.
    if (has_total()) {
      sum += std::pow(result.r.back() / model_.speed, 2) +
             (Reacting<E> ? 0 : std::pow(replaced_ * weights.back(), 2));
    }
    result.size = std::sqrt(sum);
    if (!std::isfinite(result.size)) {
      const auto bad = std::find_if(result.r.begin(), result.r.end(),
                                    [](double x) { return !(std::abs(x) < 1e150); });
      const int e = std::min(static_cast<int>((bad - result.r.begin()) / residual_.block_size()),
                             result.space->n_elements() - 1);
      if (bad - result.r.begin() >= result.u.count()) {
        model_.ranks.check();  // another rank may know the place
      }
      fail(Status::invalid_state, "the residual is not finite near ",
           result.space->element(e).frame.centre,
           "; check the boundary, source, indicator and other functions there");
    }
    return result;
  }

  /// What makes the rows of a residual comparable.
  [[nodiscard]] List<double> weights_at(const Iterate<dim>& at, int n_fronts) const {
    const Space<dim>& space = *at.space;
    double volume = 0;
    for (int e = 0; e < space.mesh().n_own(); ++e) {
      volume += space.extent(e) / std::pow(model_.remoteness(space.element(e).frame.centre), 2);
    }
    volume = model_.ranks.sum(volume);
    List<double> weights(at.u.count() + n_fronts,
                         1 / (model_.speed * std::sqrt(std::max(n_fronts, 1))));
    for (int e = 0; e < space.n_elements(); ++e) {
      // The same error leaves a larger residual in a thinner cell.
      const double share =
          std::sqrt(std::max(space.extent(e) / volume, 1e-30) / n / aspect_of(space.mesh(), e));
      const State<E> stiffness = stiffness_of(at, e);
      State<E> own;
      for (int v = 0; v < n; ++v) {
        own[v] = share * model_.length / (model_.speed * model_.scale[v]) / stiffness[v];
      }
      for (int m = 0; m < space.n_modes(); ++m) {
        store_vector(&weights[(Offset{e} * space.n_modes() + m) * n], own);
      }
    }
    return weights;
  }

  /// The Jacobian plus `inverse_step` on its diagonal, and more where the cells are refined. It
  /// lasts until the next call, and needs the iterate's space until then. Only with `Exact` does it
  /// follow the quadrature error of cut cells, which Newton's method has no need of; in 3D it
  /// never does.
  template <bool Exact = false>
  const SystemMatrix<n>& linearise(const Iterate<dim>& at, double inverse_step) {
    const bool differenced = !Exact && rules_.jacobian != JacobianMethod::exact;
    bind(*at.space, !differenced);
    describe(at);
    Buckets<int> pattern = pattern_of(at, differenced || is_viscous(at));
    if constexpr (Exact && dim < 3) {
      if (shapes_.count() > 0) {
        const RuleCorrection<E, T> correction(coupling_, at.u);
        const FrontColumns viscous = is_viscous(at) ? viscous_columns(at) : FrontColumns();
        correction.add_pattern(pattern);
        viscous.add_pattern(pattern);
        differentiate(at, pattern, {});
        correction.add_to(matrix_.blocks);
        viscous.add_to(matrix_.blocks);
      } else {
        differentiate(at, pattern, {});
      }
    } else {
      differenced ? difference(at, pattern) : differentiate(at, pattern, shapes_);
    }
    add_time_term(*at.space, inverse_step);
    if constexpr (dim < 3) {
      if (has_total()) {
        write_total_row(at);
      }
    }
    return matrix_;
  }

  /// The net inflow into a steady state, relative to the model's flux through the domain.
  double imbalance(const Iterate<dim>& at) {
    evaluate(at);
    State<E> sum = residual_.inflow() + diffused_;
    double area = 0;
    for (const Trace<E>& trace : residual_.traces()) {
      const Face<dim>& face = at.mesh().faces[trace.face];
      const double weight = at.mesh().owns(face) ? at.space->face_weight(trace.face, trace.q) : 0;
      sum += (face.left == none ? weight : 0) * trace.flux[0];
      area += face.left == none || face.kind == FaceKind::boundary ? weight / 2 : 0;
    }
    area = model_.ranks.sum(area);
    return scaled_size(model_.ranks.sum(sum), (area * model_.speed) * model_.scale);
  }

  /// The integral of the first variable, also where the bases are not orthonormal.
  static double total_of(const Iterate<dim>& at) {
    double sum = 0;
    for (int e = 0; e < at.space->n_elements(); ++e) {
      const VolumeTable<dim> table = at.space->table(e);
      for (int m = 0; m < (at.mesh().elements[e].whole ? 1 : table.n_modes); ++m) {
        sum += at.space->element(e).volume * at.u[(Offset{e} * table.n_modes + m) * n] *
               inner_product(table.n_points, table.weight(), table.value(m));
      }
    }
    return sum;
  }

 private:
  [[nodiscard]] bool has_total() const { return rules_.total && shapes_.count() > 0; }

  [[nodiscard]] bool is_viscous(const Iterate<dim>& at) const {
    return model_.is_viscous(*at.mesh().domain);
  }

  // A viscosity that is held adds only to the diagonal, and a 3D block is too large for that.
  [[nodiscard]] bool damps_diagonal() const { return dim == 3 && rules_.sensed_degree == none; }

  // Turns an error in the total into a speed, like the equation that it replaces.
  [[nodiscard]] double total_weight() const {
    return model_.speed / (model_.scale[0] * measure(model_.domain->cells.domain()));
  }

  [[nodiscard]] Viscosity<E> viscosity_on(const Space<dim>& space) const {
    return {model_, space, rules_.viscosity, rules_.sensed_degree};
  }

  void bind(const Space<dim>& space, bool all_traces) {
    model_.deadline.check();
    shapes_ = shapes_of(space.mesh());
    residual_.bind(space, all_traces);
  }

  // A stiff source magnifies a variable's error, and its round-off, far more than the fluxes do.
  // Its residual counts for that much less.
  [[nodiscard]] State<E> stiffness_of(const Iterate<dim>& at, int e) const {
    State<E> stiffness;
    std::fill_n(&stiffness[0], n, 1.0);
    if (model_.has_source()) {
      const SourceSlopes<E> slopes(model_, mean_of<n>(at, e), inner_point(*at.space, e),
                                   model_.time);
      const double crossing = at.space->element(e).frame.size() / model_.speed;
      for (int v = 0; v < n; ++v) {
        stiffness[v] = std::max(1.0, slopes.row_size(v) * crossing);
      }
    }
    return stiffness;
  }

  // Writes all of the matrix but its entries.
  void describe(const Iterate<dim>& at) {
    matrix_.n_elements = at.space->n_elements();
    matrix_.weights = weights_at(at, shapes_.count());
    matrix_.stiff = model_.has_source();
    // Degree 0 damps sound far too much. Degree 1 saves a third of the iterations, and pays for its
    // factors in a subsonic stream, or beside large blocks.
    constexpr int costly_degree = 4;
    const bool linear = model_.in_open_air() || (dim == 2 && at.degree() >= costly_degree);
    matrix_.coarse_modes = linear ? count_modes<dim>(1) : 1;
    matrix_.part = at.mesh().part;
    matrix_.threads = model_.threads;
    matrix_.deadline = model_.deadline;
    Scaling& scaling = matrix_.scaling;
    scaling.rows.assign(matrix_.weights.count(), 1 / model_.speed);
    scaling.columns.assign(matrix_.weights.count(), model_.length);
    for (int i = 0; i < at.u.count(); i += n) {
      for (int v = 0; v < n; ++v) {
        scaling.columns[i + v] = model_.scale[v];
        scaling.rows[i + v] = model_.length / (model_.speed * model_.scale[v]);
      }
    }
  }

  [[nodiscard]] List<int> node_sizes() const {
    List<int> sizes(matrix_.n_elements, static_cast<int>(residual_.block_size()));
    for (int i = 0; i < shapes_.count(); i += front_node_size) {
      sizes.push_back(std::min(front_node_size, shapes_.count() - i));
    }
    return sizes;
  }

  // Unless it is `dense`, only what fronts and viscosity add is in blocks.
  [[nodiscard]] Buckets<int> pattern_of(const Iterate<dim>& at, bool dense) const {
    Buckets<int> pattern;
    const int n_nodes = node_sizes().count();
    const Viscosity<E> viscosity = viscosity_on(*at.space);
    for (int i = 0; i < n_nodes; ++i) {
      if (dense || i >= matrix_.n_elements ||
          (rules_.viscosity > 0 && !damps_diagonal() &&
           viscosity.rate(i, &at.u[i * residual_.block_size()]) > 0)) {
        pattern.add(i, i);
      }
      if (has_total()) {
        pattern.add(n_nodes - 1, i);
        pattern.add(i, n_nodes - 1);
      }
    }
    for (const Face<dim>& face : at.mesh().faces) {
      for (int k = 0; k < 4 && (dense || (dim < 3 && face.kind == FaceKind::front)); ++k) {
        if (face.element(k / 2) != none && face.element(k % 2) != none) {
          pattern.add(face.element(k / 2), face.element(k % 2));
        }
      }
    }
    coupling_.add_pattern(pattern);
    return pattern;
  }

  void lay_out(Buckets<int>& pattern) {
    const List<int> sizes = node_sizes();
    pattern.close(sizes.count());
    matrix_.blocks.reset(sizes, pattern);
  }

  // A front also changes the penalties and the quadrature errors of the viscous terms. Only
  // differences follow all that.
  [[nodiscard]] FrontColumns viscous_columns(const Iterate<dim>& at) const {
    constexpr double step = 1e-5;  // in cells; it leaves 1e-10 of truncation and of round-off
    const CellTree<dim>& cells = at.mesh().cells();
    List<double> steps;
    for (const Point<dim>& x : shapes_.places(at.mesh())) {
      steps.push_back(step * shortest_side(cells.cell(cells.cell_at(x))));
    }
    return {at.space->n_elements(), steps, [&](int unknown, double shift) {
              List<double> change(at.u.count() + steps.count());
              change[at.u.count() + unknown] = shift;
              List<double> r(at.u.count());
              model_.viscous->add_residual(model_, *changed(at, change).space, at.u, r.data());
              return r;
            }};
  }

  // The viscous terms follow the fronts only in the unknowns of `viscous_shapes`.
  void differentiate(const Iterate<dim>& at, Buckets<int>& pattern,
                     const FrontShapes<dim>& viscous_shapes) {
    lay_out(pattern);
    List<double> equations(shapes_.count());
    residual_.trace(at.u.data(), model_.time);
    coupling_.evaluate(equations.data());
    Jacobian<E, T>(residual_, at.u.data(), model_.time, matrix_.points).write();
    if constexpr (dim == 3) {
      coupling_.differentiate(at.u, matrix_.blocks, matrix_.points);
    } else {
      coupling_.differentiate(at.u, matrix_.blocks);
    }
    if (is_viscous(at)) {
      model_.viscous->add_jacobian(model_, *at.space, viscous_shapes, at.u, matrix_.blocks);
      matrix_.absorb_points();
    }
    const Viscosity<E> viscosity = viscosity_on(*at.space);
    List<double>& diagonal = matrix_.points.diagonal;
    diagonal.assign(damps_diagonal() ? at.u.count() : 0, 0.0);
    for (int e = 0; e < matrix_.n_elements && rules_.viscosity > 0; ++e) {
      const Offset first = e * residual_.block_size();
      const double rate = viscosity.rate(e, &at.u[first]);
      if (damps_diagonal()) {
        viscosity.for_each_coefficient(
            e, [&](int i, double eigenvalue) { diagonal[first + i] = rate * eigenvalue; });
      } else if (rate > 0) {
        viscosity.add_jacobian(e, &at.u[first], matrix_.blocks.touch(e, e));
      }
    }
  }

  void difference(const Iterate<dim>& at, Buckets<int>& pattern) {
    lay_out(pattern);
    matrix_.points.first.clear();
    List<double> steps(matrix_.size(), 1e-8 * model_.length);
    for (int i = 0; i < at.u.count(); ++i) {
      steps[i] = 1e-7 * scale_of(model_.equations,
                                 load_vector<n>(&at.u[i - i % residual_.block_size()]))[i % n];
    }
    const int free_row = has_total() && shapes_.count() == 1 ? matrix_.blocks.n_nodes() - 1 : none;
    const auto shifted = [&](const List<double>& change, List<double>& r) {
      write_residual(changed(at, change), r);
    };
    difference_jacobian(shifted, steps, matrix_.blocks, free_row);
    bind(*at.space, false);
    residual_.trace(at.u.data(), model_.time);
  }

  // The large cells of a far field take longer steps. Refined cells take shorter pseudo-time steps,
  // so that a small nose is not stepped over: none has a larger Courant number than both its root
  // and a cell of a tenth of the model's length.
  [[nodiscard]] double inverse_step_factor(const CellTree<dim>& cells, const CellKey& key) const {
    const double halvings = std::ldexp(1.0, key.level);
    return std::clamp(model_.length / 10 / shortest_side(cells.box(key)), 1.0, halvings) /
           model_.remoteness(centre(cells.box(key)));
  }

  void add_time_term(const Space<dim>& space, double inverse_step) {
    const Mesh<dim>& mesh = space.mesh();
    matrix_.points.shifts.resize(space.n_elements());
    for (int e = 0; e < space.n_elements(); ++e) {
      const double shift = inverse_step * inverse_step_factor(mesh.cells(), key_of(mesh, e));
      matrix_.points.shifts[e] = shift;
      for (int k = 0; matrix_.points.n_elements() == 0 && k < matrix_.blocks.size(e); ++k) {
        matrix_.blocks.touch(e, e)(k, k) += shift;
      }
    }
    const List<Point<dim>> places = shapes_.places(mesh);
    for (int i = 0; i < places.count() && model_.ranks.is_first(); ++i) {
      coupling_.points().entry(matrix_.blocks, i, i) +=
          inverse_step *
          inverse_step_factor(mesh.cells(), mesh.cells().key(mesh.cells().cell_at(places[i])));
    }
  }

  void write_total_row(const Iterate<dim>& at) {
    const Space<dim>& space = *at.space;
    BlockMatrix& blocks = matrix_.blocks;
    const int node = blocks.n_nodes() - 1;
    for (int j = 0; j <= node; ++j) {
      const Matrix block = blocks.touch(node, j);
      for (int k = 0; k < blocks.size(j); ++k) {
        block(blocks.size(node) - 1, k) =
            k == 0 && j < space.n_elements() ? total_weight() * space.element(j).volume : 0;
      }
    }
    for (const Trace<E>& trace : residual_.front_traces()) {
      const FacePoint<dim>& point = space.point(trace.face, trace.q);
      const double jump =
          total_weight() * point.length * point.area * (trace.state[0][0] - trace.state[1][0]);
      shapes_.for_each(space.mesh(), segment_of(space.mesh().faces[trace.face]), point.t,
                       [&](const Shape<dim>& shape) {
                         coupling_.points().entry(blocks, shapes_.count() - 1, shape.unknown) +=
                             jump * dot(shape.velocity, point.normal);
                       });
    }
  }

  const Model<E>& model_;
  const SystemRules<E> rules_;
  FrontShapes<dim> shapes_;  // of the space that the residual is bound to
  Residual<E, T> residual_;
  std::conditional_t<dim == 3, SheetCoupling<E, T>, FrontCoupling<E, T>> coupling_;
  SystemMatrix<n> matrix_;
  double replaced_ = 0;  // the last residual's equation that the total has replaced
  State<E> diffused_;    // into the flow, in the last residual
};

}  // namespace XDGFIT_DETAIL
