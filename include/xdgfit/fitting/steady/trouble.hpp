// The elements that keep a march from converging, and what is done for them.
#pragma once

#include <algorithm>

#include "xdgfit/solve/newton.hpp"

namespace XDGFIT_DETAIL {

/// Cells, in any order and maybe repeated. Unlike elements, they outlast a step.
using Trouble = List<int>;

template <int D>
void add_cells(const Mesh<D>& mesh, int e, Trouble& cells) {
  for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
    cells.push_back(mesh.patches[p].cell);
  }
}

/// The cells of the elements whose polynomials a share of Newton's step would bring to the edge of
/// the admissible set.
template <Equations E>
Trouble cramped_cells(const Model<E>& model, const Iterate<E::dimension>& at,
                      const List<double>& direction, double share) {
  // Of the mean density and pressure. A resolved flow never comes so close within one cell.
  constexpr double margin = 0.03;
  const int size = at.space->n_modes() * E::n_variables;
  List<int> marks(at.space->n_elements());
  List<double> stepped = at.u;
  parallel_for(marks.count(), model.threads, [&](int e, int) {
    double* const own = &stepped[Offset{e} * size];
    add_scaled(size, -share, &direction[Offset{e} * size], own);
    marks[e] = !usable(model.equations, load_vector<E::n_variables>(own)) ||
               limit_element(model.equations, *at.space, e, margin, own) < 1;
  });
  Trouble cramped;
  for (int e = 0; e < marks.count(); ++e) {
    if (marks[e] != 0) {
      add_cells(at.space->mesh(), e, cramped);
    }
  }
  return cramped;
}

/// Adds the elements with the largest residuals, and their neighbours.
template <int N, int D>
void add_restless_elements(const Space<D>& space, const List<double>& r,
                           const List<double>& weights, Trouble& trouble) {
  // Of the largest square. A limit cycle is local, and the rest of the residual is far below this.
  constexpr double share = 0.1;
  const int size = N * space.n_modes();
  List<double> squares(space.n_elements());
  for (int i = 0; i < size * space.n_elements(); ++i) {
    squares[i / size] += std::pow(r[i] * weights[i], 2);
  }
  const double largest = *std::max_element(squares.begin(), squares.end());
  for (int e = 0; e < space.n_elements(); ++e) {
    if (squares[e] > share * largest) {
      add_cells(space.mesh(), e, trouble);
      for (const FaceSide entry : space.faces_of(e)) {
        if (const Face<D>& face = space.mesh().faces[entry.face]; face.kind == FaceKind::interior) {
          add_cells(space.mesh(), face.element(1 - entry.side), trouble);
        }
      }
    }
  }
}

/// Damps the troubled cells a grade more. Null if nothing can be done.
template <int D>
DomainPtr<D> damped(const Mesh<D>& mesh, const Trouble& trouble) {
  constexpr int first_grade = 2;  // less has no effect on a march
  Grades<D> damping = mesh.domain->damping;
  for (const int cell : trouble) {
    if (const int grade = mesh.domain->damping.of(mesh.cells(), cell); grade < Grades<D>::highest) {
      damping.nodes[mesh.cells().key(cell)] = std::max(grade + 1, first_grade);
    }
  }
  if (damping.nodes == mesh.domain->damping.nodes) {
    return nullptr;
  }
  Domain<D> domain = *mesh.domain;
  domain.damping = std::move(damping);
  return std::make_shared<const Domain<D>>(std::move(domain));
}

/// The domain with a grade less damping, so that what is no longer needed goes away.
template <int D>
DomainPtr<D> faded(const DomainPtr<D>& domain) {
  if (domain->damping.nodes.empty()) {
    return domain;
  }
  Domain<D> result = *domain;
  std::erase_if(result.damping.nodes, [&](const auto& node) { return node.second == 1; });
  for (auto& [key, grade] : result.damping.nodes) {
    --grade;
  }
  return std::make_shared<const Domain<D>>(std::move(result));
}

}  // namespace XDGFIT_DETAIL
