// The nonlinear system of a steady run: the coefficients, followed by the fronts' unknowns.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "xdgfit/assembly/fronts/front_coupling.hpp"
#include "xdgfit/assembly/jacobian.hpp"
#include "xdgfit/assembly/viscosity.hpp"
#include "xdgfit/solve/finite_differences.hpp"
#include "xdgfit/solve/linear_solver.hpp"
#include "xdgfit/solve/stiff_source.hpp"
#include "xdgfit/space/transfer.hpp"

namespace XDGFIT_DETAIL {

/// A field together with the space that it lives on.
template <int D>
struct Iterate {
  std::shared_ptr<const Space<D>> space;
  List<double> u;
};

/// The mean state of an element.
template <int N, int D>
Vector<double, N> mean_of(const Iterate<D>& at, int e) {
  return load_vector<N>(&at.u[Offset{e} * at.space->n_modes() * N]);
}

template <Equations E>
struct SystemRules {
  FrontLaw<E> law{};
  double viscosity = 0;
  double time = 0;
  /// In a duct of constant area every position of a shock is steady. This total of the first
  /// variable then takes the place of the last front equation.
  std::optional<double> total{};
  int sensed_degree = max_degree;  // see Viscosity
};

/// How a Jacobian is made and kept.
enum class Storage : std::uint8_t {
  points,       // exact; only what fronts and viscosity add is in blocks
  blocks,       // exact
  differences,  // in blocks
};

template <Equations E, Pack T = NativePack>
class SteadySystem {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  SteadySystem(const Model<E>& model, const Kernels<E, T>& kernels)
      : model_(model), residual_(model, kernels), coupling_(residual_, rules.law, shapes_) {}
  SteadySystem(const SteadySystem&) = delete;
  SteadySystem(SteadySystem&&) = delete;
  SteadySystem& operator=(const SteadySystem&) = delete;
  SteadySystem& operator=(SteadySystem&&) = delete;
  ~SteadySystem() = default;

  SystemRules<E> rules;

  /// Writes the residual, and returns the RMS time derivative of state and fronts in the model's
  /// units.
  double evaluate(const Iterate<dim>& at, List<double>& r) {
    bind(*at.space, false);
    downweight_stiff_rows(at);
    evaluate_bound(at.u, r);
    // The equation that the total replaces holds only as well as a reaction zone is resolved. The
    // judge still checks that the shock is at rest.
    if (has_total() && Reacting<E>) {
      r.back() = 0;
    }
    const double size = measure(r);
    if (!has_total()) {
      return size;
    }
    r.back() = (total<n>(*at.space, at.u)[0] - *rules.total) * total_weight();
    return std::hypot(size, r.back() / model_.speed);
  }

  /// The size of a vector of time derivatives on the last space.
  [[nodiscard]] double measure(const List<double>& r) const {
    double sum = 0;
    for (int i = 0; i < r.count(); ++i) {
      sum += r[i] * weights_[i] * r[i] * weights_[i];
    }
    return std::sqrt(sum);
  }

  /// The Jacobian plus `inverse_step` on its diagonal, and more where the cells are refined.
  void linearise(const Iterate<dim>& at, double inverse_step, Storage storage) {
    const Space<dim>& space = *at.space;
    bind(space, storage != Storage::differences);
    downweight_stiff_rows(at);
    lay_out(at, storage);
    if (storage == Storage::differences) {
      difference(at);
    } else {
      differentiate(at);
    }
    add_time_term(space, inverse_step);
    if (storage != Storage::points) {
      expand(storage);
    }
    if (has_total()) {
      write_total_row(at);
    }
  }

  /// With the last Jacobian. It refers to this object and to `right_side`.
  [[nodiscard]] LinearSystem<n> linear_system(const List<double>& right_side,
                                              double tolerance) const {
    const int size = dim == 1 ? 0 : weights_.count();
    Scaling scaling{List<double>(size, 1 / model_.speed), List<double>(size, model_.length)};
    for (int i = 0; i < size - shapes_.count(); i += n) {
      for (int v = 0; v < n; ++v) {
        scaling.columns[i + v] = model_.scale[v];
        scaling.rows[i + v] = model_.length / (model_.speed * model_.scale[v]);
      }
    }
    return {matrix_,
            points_,
            right_side,
            weights_,
            residual_.space().n_elements(),
            tolerance,
            model_.threads,
            std::move(scaling),
            model_.has_source()};
  }

  [[nodiscard]] const BlockMatrix& blocks() const { return matrix_; }
  [[nodiscard]] const List<double>& weights() const { return weights_; }
  [[nodiscard]] const FrontShapes<dim>& shapes() const { return shapes_; }
  [[nodiscard]] const Residual<E, T>& residual() const { return residual_; }

 private:
  [[nodiscard]] bool has_total() const { return rules.total && shapes_.count() > 0; }

  // Turns an error in the total into a speed, like the equation that it replaces.
  [[nodiscard]] double total_weight() const {
    return model_.speed / (model_.scale[0] * detail::measure(model_.domain->cells.domain()));
  }

  // Refined cells take shorter pseudo-time steps, so that a small nose is not stepped over: none
  // has a larger Courant number than both its root and a cell of a tenth of the model's length.
  [[nodiscard]] double inverse_step_factor(const CellTree<dim>& cells, int cell) const {
    const double halvings = std::ldexp(1.0, cells.key(cell).level);
    return std::clamp(model_.length / 10 / shortest_side(cells.cell(cell)), 1.0, halvings);
  }

  void add_time_term(const Space<dim>& space, double inverse_step) {
    const Mesh<dim>& mesh = space.mesh();
    points_.shifts.resize(space.n_elements());
    for (int e = 0; e < space.n_elements(); ++e) {
      points_.shifts[e] = inverse_step * inverse_step_factor(mesh.cells(), mesh.elements[e].cell);
    }
    const List<Point<dim>> places = shapes_.places(mesh);
    for (int i = 0; i < places.count(); ++i) {
      const int node = space.n_elements() + i / front_node_size;
      matrix_.touch(node, node)(i % front_node_size, i % front_node_size) +=
          inverse_step * inverse_step_factor(mesh.cells(), mesh.cells().cell_at(places[i]));
    }
  }

  void bind(const Space<dim>& space, bool all_traces) {
    shapes_ = rules.law.value ? FrontShapes<dim>(space.mesh()) : FrontShapes<dim>();
    residual_.bind(space, all_traces);
    double volume = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      volume += space.extent(e);
    }
    weights_.clear();
    for (int e = 0; e < space.n_elements(); ++e) {
      const double share = std::sqrt(std::max(space.extent(e) / volume, 1e-30) / n);
      for (int i = 0; i < space.n_modes() * n; ++i) {
        weights_.push_back(share * model_.length / (model_.speed * model_.scale[i % n]));
      }
    }
    for (int i = 0; i < shapes_.count(); ++i) {
      weights_.push_back(1 / (model_.speed * std::sqrt(shapes_.count())));
    }
  }

  // A stiff source magnifies a variable's error, and its round-off, far more than the fluxes do.
  // Its residual counts for that much less.
  void downweight_stiff_rows(const Iterate<dim>& at) {
    for (int e = 0; e < at.space->n_elements() && model_.has_source(); ++e) {
      const Frame<dim>& frame = at.space->element(e).frame;
      const SourceSlopes<E> slopes(model_, mean_of<n>(at, e), inner_point(*at.space, e),
                                   rules.time);
      for (int v = 0; v < n; ++v) {
        const double stiffness = std::max(1.0, slopes.row_size(v) * frame.size() / model_.speed);
        for (int m = 0; m < at.space->n_modes(); ++m) {
          weights_[(Offset{e} * at.space->n_modes() + m) * n + v] /= stiffness;
        }
      }
    }
  }

  void evaluate_bound(const List<double>& u, List<double>& r) {
    const Space<dim>& space = residual_.space();
    r.resize(u.count() + shapes_.count());
    residual_.trace(u.data(), rules.time);
    coupling_.evaluate(rules.time, r.data() + u.count());
    residual_.integrate(u.data(), rules.time, r.data());
    const Viscosity<E> viscosity(model_, space, rules.viscosity, rules.sensed_degree);
    for (int e = 0; rules.viscosity > 0 && e < space.n_elements(); ++e) {
      viscosity.add_residual(e, &u[e * residual_.block_size()], &r[e * residual_.block_size()]);
    }
  }

  void lay_out(const Iterate<dim>& at, Storage storage) {
    const Space<dim>& space = *at.space;
    const bool dense = storage != Storage::points;
    List<int> sizes(space.n_elements(), space.n_modes() * n);
    for (int i = 0; i < shapes_.count(); i += front_node_size) {
      sizes.push_back(std::min(front_node_size, shapes_.count() - i));
    }
    pattern_.clear();
    viscous_.clear();
    const Viscosity<E> viscosity(model_, space, rules.viscosity, rules.sensed_degree);
    for (int i = 0; i < sizes.count(); ++i) {
      const bool element = i < space.n_elements();
      const bool viscous = element && rules.viscosity > 0 &&
                           viscosity.rate(i, &at.u[i * residual_.block_size()]) > 0;
      if (viscous) {
        viscous_.push_back(i);
      }
      if (dense || viscous || !element) {
        pattern_.add(i, i);
      }
      if (has_total()) {
        pattern_.add(sizes.count() - 1, i);
        pattern_.add(i, sizes.count() - 1);
      }
    }
    for (const Face<dim>& face : space.mesh().faces) {
      for (int k = 0; k < 4 && (dense || face.kind == FaceKind::front); ++k) {
        if (face.element(k / 2) != none && face.element(k % 2) != none) {
          pattern_.add(face.element(k / 2), face.element(k % 2));
        }
      }
    }
    coupling_.add_pattern(pattern_);
    pattern_.close(sizes.count());
    matrix_.reset(sizes, pattern_);
  }

  void differentiate(const Iterate<dim>& at) {
    List<double> equations(shapes_.count());
    residual_.trace(at.u.data(), rules.time);
    coupling_.evaluate(rules.time, equations.data());
    Jacobian<E, T>(residual_, at.u.data(), rules.time, points_).write();
    coupling_.differentiate(at.u, rules.time, matrix_);
    const Viscosity<E> viscosity(model_, *at.space, rules.viscosity, rules.sensed_degree);
    for (const int e : viscous_) {
      viscosity.add_jacobian(e, &at.u[e * residual_.block_size()], matrix_.touch(e, e));
    }
  }

  // Moves the points' part of the matrix into the blocks.
  void expand(Storage storage) {
    if (storage == Storage::differences) {
      points_.first.clear();
    }
    List<List<double>> scratch(model_.threads);
    parallel_for(points_.shifts.count(), model_.threads,
                 [&](int e, int thread) { points_.expand_row(e, matrix_, scratch[thread]); });
    points_.first.clear();
  }

  void difference(const Iterate<dim>& at) {
    const Mesh<dim>& mesh = at.space->mesh();
    const int size = at.u.count();
    List<double> steps(matrix_.n_unknowns(), 1e-8 * model_.length);
    for (int i = 0; i < size; ++i) {
      steps[i] = 1e-7 * scale_of(model_.equations,
                                 load_vector<n>(&at.u[i - i % residual_.block_size()]))[i % n];
    }
    const auto shifted = [&](const List<double>& change, List<double>& r) {
      List<double> u = at.u;
      add_scaled(size, 1, change.data(), u.data());
      if (std::all_of(change.begin() + size, change.end(), [](double x) { return x == 0; })) {
        evaluate_bound(u, r);
        return;
      }
      const Space<dim> moved(with_same_elements(mesh, shapes_.moved(mesh.fronts, &change[size])),
                             at.space->degree(), model_.section, 1, at.space.get(), Inherit::bases);
      residual_.bind(moved);
      evaluate_bound(u, r);
      residual_.bind(*at.space);
    };
    difference_jacobian(shifted, steps, matrix_,
                        has_total() && shapes_.count() == 1 ? matrix_.n_nodes() - 1 : none);
    residual_.trace(at.u.data(), rules.time);
  }

  void write_total_row(const Iterate<dim>& at) {
    const Space<dim>& space = *at.space;
    const int node = matrix_.n_nodes() - 1;
    const int row = matrix_.size(node) - 1;
    for (int j = 0; j <= node; ++j) {
      const Matrix block = matrix_.touch(node, j);
      for (int k = 0; k < matrix_.size(j); ++k) {
        block(row, k) =
            k == 0 && j < space.n_elements() ? total_weight() * space.element(j).volume : 0;
      }
    }
    for (const Trace<E>& trace : residual_.front_traces()) {
      const FacePoint<dim>& point = space.point(trace.face, trace.q);
      const double jump =
          total_weight() * point.length * point.area * (trace.state[0][0] - trace.state[1][0]);
      shapes_.for_each(space.mesh(), segment_of(space.mesh().faces[trace.face]), point.t,
                       [&](const Shape<dim>& shape) {
                         matrix_.touch(node, space.n_elements() + shape.unknown / front_node_size)(
                             row, shape.unknown % front_node_size) +=
                             jump * dot(shape.velocity, point.normal);
                       });
    }
  }

  const Model<E>& model_;
  FrontShapes<dim> shapes_;
  Residual<E, T> residual_;
  FrontCoupling<E, T> coupling_;
  List<int> viscous_;
  Buckets<int> pattern_;
  BlockMatrix matrix_;
  PointMatrix<n> points_;
  List<double> weights_;
};

}  // namespace XDGFIT_DETAIL
