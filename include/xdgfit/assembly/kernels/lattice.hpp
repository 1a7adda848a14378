// Standard elements in rows of SIMD packs, one element a lane, for the residual's fast path.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

/// Neighbouring slots of one row.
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
  Arena<double> coefficients;  // transposed, pack by pack
  Arena<double> traces;        // on each slot's high faces
  Arena<double> fluxes;        // through each slot's low faces
  Offset pitch = 0;            // between planes
  Offset row = 0;

  [[nodiscard]] Offset neighbour(int axis) const { return axis == 0 ? 1 : row; }

  /// Whether the lattice holds a face: a plain one that is not on the seam between two bands.
  [[nodiscard]] bool covers(int face) const { return covered_[face] != 0; }

  void bind(const Space<D>& space, int n_variables) {
    const int width = list_slots(space);
    pitch = padded<T>(width) + lanes<T>;
    row = pitch * D * (D == 1 ? 1 : space.degree() + 1) * n_variables;
    packs.clear();
    covered_.assign(space.mesh().faces.count(), 0);
    Offset n_rows = 0;
    for (int k = 0; k < slots_.count(); ++k) {
      n_rows += k == 0 || slots_[k].line != slots_[k - 1].line ? 1 : 0;
      fill(space, slots_[k], n_rows * row);
    }
    coefficients.ensure(Offset{packs.count()} * space.n_modes() * n_variables * lanes<T>);
    for (Arena<double>* planes : {&traces, &fluxes}) {
      planes->ensure((n_rows + 2) * row);
      std::fill_n(planes->data(), (n_rows + 2) * row, 0.0);
    }
  }

 private:
  // Refined cells are sparse, so a tree's rows are cut into bands this narrow.
  static constexpr int band_width = 16;

  struct Slot {
    std::array<std::int64_t, 3> line;  // level, band and row
    int column;
    int element;

    friend auto operator<=>(const Slot&, const Slot&) = default;
  };

  // In 1D the slots are the elements, in 2D the cells. Returns the width of a row.
  int list_slots(const Space<D>& space) {
    const CellTree<D>& cells = space.mesh().cells();
    const bool banded = D == 2 && cells.depth() > 0;
    const int full = D == 1 ? space.n_elements() : cells.grid().axis(0).n_cells();
    const int width = banded ? band_width : full;
    slots_.clear();
    for (int e = 0; e < space.n_elements(); ++e) {
      if (space.element(e).standard) {
        const CellKey key = D == 1 ? CellKey{0, e, 0} : cells.key(space.mesh().elements[e].cell);
        slots_.push_back({{key.level, key.i / width, key.j}, static_cast<int>(key.i % width), e});
      }
    }
    if (banded) {
      std::sort(slots_.begin(), slots_.end());
    }
    return width;
  }

  void fill(const Space<D>& space, const Slot& slot, Offset row_start) {
    const int lane = slot.column % lanes<T>;
    const Offset place = row_start + slot.column - lane;
    if (packs.empty() || packs.back().place != place) {
      packs.push_back({.place = place});
      std::fill_n(packs.back().element, lanes<T>, none);
      std::fill_n(packs.back().source, lanes<T>, slot.element);
    }
    LatticePack<D, T>& pack = packs.back();
    pack.element[lane] = pack.source[lane] = slot.element;
    for (int d = 0; d < D; ++d) {
      pack.gradient[d][lane] = space.element(slot.element).frame.gradient[d][d];
    }
    for (const FaceSide entry : space.faces_of(slot.element)) {
      if (entry.side == 1 && space.face(entry.face).plain) {
        if (const int axis = space.mesh().faces[entry.face].axis(); axis == 1 || slot.column > 0) {
          pack.low_face[axis][lane] = 1;
          covered_[entry.face] = 1;
        }
      }
    }
  }

  List<Slot> slots_;
  List<char> covered_;
};

}  // namespace XDGFIT_DETAIL
