// The cells that keep a march from converging, and the viscosity that they get. A list of cells is
// in any order, and may repeat one. Unlike elements, cells outlast a step.
//
// A cell is damped at a corner, where a step would leave the admissible set, and where the residual
// stalls. Its viscosity falls by a factor of 5 with each degree and each halving of the cell, and
// comes back only where it is needed.
#pragma once

#include <algorithm>

#include "xdgfit/discrete/snapshot.hpp"

namespace XDGFIT_DETAIL {

/// Capturing has its sensor, and a duct needs none.
template <int D>
bool is_damped(Phase phase) {
  return D > 1 && phase == Phase::fitting;
}

template <int D>
void add_cells(const Mesh<D>& mesh, int e, List<CellKey>& cells) {
  for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
    cells.push_back(mesh.elements[e].collar ? key_of(mesh, e)
                                            : mesh.cells().key(mesh.patches[p].cell));
  }
}

/// The cells of the elements whose polynomials a share of Newton's step would bring to the edge of
/// the admissible set.
template <Equations E>
List<CellKey> cramped_cells(const Model<E>& model, const Iterate<E::dimension>& at,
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
  List<CellKey> cramped;
  for (int e = 0; e < at.mesh().n_own(); ++e) {
    if (marks[e] != 0) {
      add_cells(at.space->mesh(), e, cramped);
    }
  }
  return model.ranks.joined(std::move(cramped));
}

/// The cells of the elements with the largest residuals, and of their neighbours.
template <int D>
List<CellKey> restless_cells(const Evaluated<D>& at, const List<double>& weights) {
  // Of the largest square. A limit cycle is local, and the rest of the residual is far below this.
  constexpr double share = 0.1;
  const Space<D>& space = *at.space;
  List<double> squares(space.n_elements());
  for (int i = 0; i < at.u.count(); ++i) {
    squares[i / (at.u.count() / squares.count())] += std::pow(at.r[i] * weights[i], 2);
  }
  const double largest = space.mesh().ranks().greatest(std::ranges::max(squares));
  List<CellKey> cells;
  for (int e = 0; e < space.mesh().n_own(); ++e) {
    if (squares[e] > share * largest) {
      add_cells(space.mesh(), e, cells);
      for (const FaceSide entry : space.faces_of(e)) {
        if (const Face<D>& face = space.mesh().faces[entry.face]; face.kind == FaceKind::interior) {
          add_cells(space.mesh(), face.element(1 - entry.side), cells);
        }
      }
    }
  }
  return space.mesh().ranks().joined(std::move(cells));
}

/// Damps the troubled cells a grade more. Null if nothing can be done.
template <int D>
DomainPtr<D> damped(const Mesh<D>& mesh, const List<CellKey>& trouble) {
  constexpr int first_grade = 2;  // less has no effect on a march
  if (trouble.empty()) {
    return nullptr;
  }
  Grades<D> damping = mesh.domain->damping;
  for (const CellKey& cell : trouble) {
    if (const int grade = mesh.domain->damping.of(mesh.cells(), cell); grade < Grades<D>::highest) {
      damping.nodes[cell] = std::max(grade + 1, first_grade);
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
  if (domain->damping.nodes.empty() && domain->damping.everywhere == 0) {
    return domain;
  }
  Domain<D> result = *domain;
  const int fall = result.damping.everywhere > 0 ? 2 : 1;  // each stage is dear in 3D
  result.damping.everywhere = std::max(result.damping.everywhere - fall, 0);
  std::erase_if(result.damping.nodes, [&](const auto& node) { return node.second <= fall; });
  for (auto& [key, grade] : result.damping.nodes) {
    grade -= fall;
  }
  return std::make_shared<const Domain<D>>(std::move(result));
}

}  // namespace XDGFIT_DETAIL
