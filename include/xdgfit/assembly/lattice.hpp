// Standard elements in rows of SIMD packs, one element a lane, for the residual's fast path.
#pragma once

#include <algorithm>

#include "xdgfit/space/space.hpp"

namespace xdgfit::detail {

/// Neighbouring slots of one row. In 1D the slots are the elements, in 2D the cells.
template <int D, Pack T>
struct LatticePack {
  static constexpr auto width = static_cast<unsigned>(lanes<T>);
  Offset place = 0;                                    // of lane 0 in the first plane
  int element[width]{};                                // `none` in an empty lane
  int source[width]{};                                 // an empty lane borrows a valid state
  double low_face[static_cast<unsigned>(D)][width]{};  // 1 if the face is plain, else 0
  double gradient[static_cast<unsigned>(D)][width]{};  // 2 / width
};

/// Face data lies in planes, so that the neighbour in x is a load shifted by one number and the
/// neighbour in y a load shifted by one row.
template <int D, Pack T>
struct Lattice {
  List<LatticePack<D, T>> packs;
  List<double> coefficients;  // transposed, pack by pack
  List<double> traces;        // on each slot's high faces
  List<double> fluxes;        // through each slot's low faces
  Offset pitch = 0;           // between planes
  Offset row = 0;

  [[nodiscard]] Offset neighbour(int axis) const { return axis == 0 ? 1 : row; }

  void bind(const Space<D>& space, int n_variables) {
    const Mesh<D>& mesh = space.mesh();
    const int nx = D == 1 ? space.n_elements() : mesh.grid().axis(0).n_cells();
    const int ny = D == 1 ? 1 : mesh.grid().axis(D - 1).n_cells();
    pitch = padded<T>(nx) + lanes<T>;
    row = pitch * D * (D == 1 ? 1 : space.degree() + 1) * n_variables;
    packs.clear();
    for (int e = 0; e < space.n_elements(); ++e) {
      if (!space.element(e).standard) {
        continue;
      }
      const int slot = D == 1 ? e : mesh.elements[e].cell;
      const int lane = slot % nx % lanes<T>;
      const Offset place = (slot / nx + 1) * row + slot % nx - lane;
      if (packs.empty() || packs.back().place != place) {
        packs.push_back({.place = place});
        std::fill_n(packs.back().element, lanes<T>, none);
        std::fill_n(packs.back().source, lanes<T>, e);
      }
      LatticePack<D, T>& pack = packs.back();
      pack.element[lane] = pack.source[lane] = e;
      for (const int entry : space.faces_of(e)) {
        if (entry % 2 == 1 && space.face(entry / 2).plain) {
          pack.low_face[mesh.faces[entry / 2].tag][lane] = 1;
        }
      }
    }
    coefficients.resize(Offset{packs.count()} * space.n_modes() * n_variables * lanes<T>);
    traces.resize((ny + 2) * row);
    fluxes.assign((ny + 2) * row, 0.0);
  }
};

}  // namespace xdgfit::detail
