// One damped Newton step on a steady system with a time term.
#pragma once

#include <memory>
#include <utility>

#include "xdgfit/assembly/positivity.hpp"
#include "xdgfit/solve/steady_system.hpp"

#ifndef XDGFIT_COMPILED
#include "xdgfit/solve/eigen_parts.hpp"
#endif

namespace XDGFIT_DETAIL {

template <Equations E, int D = E::dimension>
std::shared_ptr<const Space<D>> make_space(const Model<E>& model, DomainPtr<D> domain,
                                           Fronts<D> fronts, int degree,
                                           const Merges<D>* merges = nullptr,
                                           Merging merging = Merging::adapt) {
  return std::make_shared<const Space<D>>(
      make_mesh(std::move(domain), std::move(fronts), merges, merging), degree, model.section,
      model.threads);
}

/// How far inside the admissible set a steady run keeps its quadrature points.
inline constexpr double steady_margin = 1e-3;

/// The same field on other cells, with other fronts or of another degree. Each side's polynomials
/// follow the front.
template <Equations E, int D = E::dimension>
Iterate<D> refit(const Model<E>& model, const Iterate<D>& from, DomainPtr<D> domain,
                 Fronts<D> fronts, int degree) {
  const Mesh<D>& mesh = from.space->mesh();
  const Merges<D>* merges =
      domain == mesh.domain || domain->cells == mesh.cells() ? &mesh.merges : nullptr;
  auto space = make_space(model, std::move(domain), std::move(fronts), degree, merges);
  List<double> u = transfer<E::n_variables>(*from.space, from.u, *space, true, model.threads);
  limit(model, *space, steady_margin, u);
  return {std::move(space), std::move(u)};
}

/// The same on its own cells.
template <Equations E, int D = E::dimension>
Iterate<D> refit(const Model<E>& model, const Iterate<D>& from, Fronts<D> fronts, int degree) {
  return refit(model, from, from.space->mesh().domain, std::move(fronts), degree);
}

/// An iterate with its residual.
template <int D>
struct Evaluated : Iterate<D> {
  List<double> r;
  double size = 0;

  [[nodiscard]] Iterate<D> field() const { return {this->space, this->u}; }
};

struct NewtonRules {
  bool exact_jacobian = true;
  bool sparse_lu = false;
};

template <Equations E>
class Newton {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;

 public:
  Newton(const Model<E>& model, const Kernels<E>& kernels, const NewtonRules& rules)
      : model_(model), system_(model, kernels), rules_(rules) {}

  SystemRules<E>& rules() { return system_.rules; }
  [[nodiscard]] const SteadySystem<E>& system() const { return system_; }

  /// Fails, with the place, if the residual is not finite.
  Evaluated<dim> evaluate(Iterate<dim> at) {
    Evaluated<dim> result{std::move(at), {}, 0};
    result.size = system_.evaluate(result, result.r);
    if (!std::isfinite(result.size)) {
      const auto bad = std::find_if(result.r.begin(), result.r.end(),
                                    [](double x) { return !(std::abs(x) < 1e150); });
      const int e =
          std::min(static_cast<int>(bad - result.r.begin()) / (result.space->n_modes() * n),
                   result.space->n_elements() - 1);
      fail(Status::invalid_state, "the residual is not finite near ",
           result.space->element(e).frame.centre,
           "; check the boundary, source, indicator and other functions there");
    }
    return result;
  }

  /// Solves (J + inverse_step) direction = `right_side`.
  void find_direction(const Iterate<dim>& at, const List<double>& right_side, double inverse_step,
                      double tolerance) {
    const Storage dense = rules_.exact_jacobian ? Storage::blocks : Storage::differences;
    const auto system = [&](Storage storage) {
      system_.linearise(at, inverse_step, storage);
      return system_.linear_system(right_side, tolerance);
    };
    bool solved = false;
    if constexpr (dim == 1) {
      const LinearSystem<n> whole = system(dense);
      solved = solver_.solve(whole, natural_order(whole.blocks.n_nodes()), direction_);
    } else {
      // Beyond this size the fallback's fill would exhaust memory; a shorter time step is tried
      // instead.
      constexpr int most_for_fallback = 30'000;
      solved = !rules_.sparse_lu &&
               solver_.solve(system(rules_.exact_jacobian ? Storage::points : dense), direction_);
      solved = solved || ((rules_.sparse_lu || right_side.count() < most_for_fallback) &&
                          solve_sparse(system(dense), direction_));
    }
    shapes_ = system_.shapes();
    if (!solved) {
      fail(Status::not_converged, "Newton's linear system is singular");
    }
  }

  [[nodiscard]] const List<double>& direction() const { return direction_; }

  /// The largest share of the direction that moves no front by more than half a cell.
  [[nodiscard]] double safe_share(const Iterate<dim>& at) const {
    return 0.5 / std::max(0.5, shapes_.travel(at.space->mesh(), direction_.data() + at.u.count()));
  }

  /// The iterate minus a share of the direction. Fails if that empties an element of mass or heat.
  [[nodiscard]] Iterate<dim> stepped(const Iterate<dim>& at, double share) const {
    Iterate<dim> next = at;
    add_scaled(at.u.count(), -share, direction_.data(), next.u.data());
    for (int e = 0; e < at.space->n_elements(); ++e) {
      const Offset first = Offset{e} * at.space->n_modes() * n;
      if (!safely_inside(model_.equations, load_vector<n>(&at.u[first]),
                         load_vector<n>(&next.u[first]), 0.1)) {
        fail(Status::invalid_state, "no step keeps the state near ",
             at.space->element(e).frame.centre,
             " admissible; refine the grid, or start closer to the solution");
      }
    }
    if (shapes_.count() > 0) {
      return refit(model_, next,
                   shapes_.moved(at.space->mesh().fronts, &direction_[at.u.count()], -share),
                   at.space->degree());
    }
    limit(model_, *next.space, steady_margin, next.u);
    return next;
  }

  /// The net inflow into a steady state, relative to the model's flux through the domain.
  double imbalance(const Iterate<dim>& at) {
    evaluate(at);
    const Residual<E>& residual = system_.residual();
    State<E> sum = residual.inflow();
    double area = 0;
    for (const Trace<E>& trace : residual.traces()) {
      const Face<dim>& face = at.space->mesh().faces[trace.face];
      const double weight = at.space->face_weight(trace.face, trace.q);
      sum += (face.left == none ? weight : 0) * trace.flux[0];
      area += face.left == none || face.kind == FaceKind::boundary ? weight / 2 : 0;
    }
    return scaled_size(sum, (area * model_.speed) * model_.scale);
  }

 private:
  const Model<E>& model_;
  SteadySystem<E> system_;
  NewtonRules rules_;
  std::conditional_t<dim == 1, DirectSolver<n>, TwoLevelSolver<n>> solver_;
  FrontShapes<dim> shapes_;
  List<double> direction_;
};

}  // namespace XDGFIT_DETAIL
