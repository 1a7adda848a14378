// A field with its space, and how it is carried to other cells, fronts and degrees.
#pragma once

#include <memory>
#include <utility>

#include "xdgfit/assembly/fronts/prescribed_stream.hpp"
#include "xdgfit/assembly/positivity.hpp"
#include "xdgfit/space/transfer.hpp"

namespace XDGFIT_DETAIL {

/// A field together with the space that it lives on.
template <int D>
struct Iterate {
  std::shared_ptr<const Space<D>> space;
  List<double> u;

  [[nodiscard]] const Mesh<D>& mesh() const { return space->mesh(); }
  [[nodiscard]] int degree() const { return space->degree(); }
};

/// An iterate with its residual, and the size of that.
template <int D>
struct Evaluated : Iterate<D> {
  List<double> r;
  double size = 0;

  [[nodiscard]] Iterate<D> field() const { return {this->space, this->u}; }
};

/// The mean state of an element.
template <int N, int D>
Vector<double, N> mean_of(const Space<D>& space, const List<double>& u, int e) {
  return load_vector<N>(&u[Offset{e} * space.n_modes() * N]);
}

template <int N, int D>
Vector<double, N> mean_of(const Iterate<D>& at, int e) {
  return mean_of<N>(*at.space, at.u, e);
}

/// The state that an element has on one of its faces.
template <int N, int D>
Vector<double, N> trace_on(const Space<D>& space, const List<double>& u, int f, int side,
                           int q = 0) {
  const int e = space.mesh().faces[f].element(side);
  return combine<N>(space.n_modes(), &u[Offset{e} * space.n_modes() * N],
                    space.face_values(f, side) + q, space.face(f).n_points);
}

template <Equations E, int D = E::dimension>
std::shared_ptr<const Space<D>> make_space(const Model<E>& model, DomainPtr<D> domain,
                                           Fronts<D> fronts, int degree,
                                           const Merges<D>* merges = nullptr,
                                           Merging merging = Merging::adapt,
                                           const Part* earlier = nullptr) {
  model.deadline.check();
  Mesh<D> mesh = make_mesh(std::move(domain), std::move(fronts), merges, merging,
                           {degree, model.threads, model.ranks, earlier});
  model.deadline.check();
  return std::make_shared<const Space<D>>(std::move(mesh), degree, model.section, model.threads);
}

/// How far inside the admissible set a steady run keeps its quadrature points.
inline constexpr double steady_margin = 1e-3;

/// A profile on the cells of a domain, cut by the given fronts.
template <Equations E, int D = E::dimension>
Iterate<D> projected(const Model<E>& model, const Profile<D, E::n_variables>& profile,
                     DomainPtr<D> domain, Fronts<D> fronts, int degree) {
  auto space = make_space(model, std::move(domain), std::move(fronts), degree);
  List<double> u = project(*space, profile, model.scale, model.deadline);
  limit(model, *space, steady_margin, u);
  return {std::move(space), std::move(u)};
}

/// The same field on other cells, with other fronts or of another degree. Each side's polynomials
/// follow the front.
template <Equations E, int D = E::dimension>
Iterate<D> refit(const Model<E>& model, const Iterate<D>& from, DomainPtr<D> domain,
                 Fronts<D> fronts, int degree) {
  const Mesh<D>& mesh = from.mesh();
  const Merges<D>* merges =
      domain == mesh.domain || domain->cells == mesh.cells() ? &mesh.merges : nullptr;
  auto space = make_space(model, std::move(domain), std::move(fronts), degree, merges,
                          Merging::adapt, &mesh.part);
  List<double> u = transfer<E::n_variables>(*from.space, from.u, *space, true, model.threads);
  limit(model, *space, steady_margin, u);
  return {std::move(space), std::move(u)};
}

/// The same on its own cells.
template <Equations E, int D = E::dimension>
Iterate<D> refit(const Model<E>& model, const Iterate<D>& from, Fronts<D> fronts, int degree) {
  return refit(model, from, from.mesh().domain, std::move(fronts), degree);
}

/// The coefficients that a space holds, of a field on the same elements that other ranks may share.
template <int N, int D>
List<double> coefficients_for(const Space<D>& space, const Part& from, const List<double>& u) {
  if (!space.mesh().ranks() && !from.ranks) {
    return u;
  }
  if (space.mesh().n_all() != from.n_all(u.count() / (space.n_modes() * N))) {
    fail(Status::not_converged, "the flow has other elements on these cells");
  }
  List<int> numbers;
  for (int e = 0; e < space.n_elements(); ++e) {
    numbers.push_back(space.mesh().part.number(e));
  }
  return from.fetched(numbers, u, space.n_modes() * N);
}

/// The very same coefficients and elements, with the model's cross-section. `domain` has the cells
/// of the field.
template <Equations E, int D = E::dimension>
Iterate<D> adopted(const Model<E>& model, const Iterate<D>& from, DomainPtr<D> domain) {
  Fronts<D> fronts = from.mesh().fronts;
  if constexpr (D == 2) {  // a checkpoint holds no rails
    lay_rails(model, domain->cells, fronts, false);
  }
  auto space = make_space(model, std::move(domain), std::move(fronts), from.degree(),
                          &from.mesh().merges, Merging::keep, &from.mesh().part);
  List<double> u = coefficients_for<E::n_variables>(*space, from.mesh().part, from.u);
  return {std::move(space), std::move(u)};
}

}  // namespace XDGFIT_DETAIL
