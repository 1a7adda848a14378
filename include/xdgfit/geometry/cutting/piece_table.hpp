// The pieces of a mesh that is being cut, and how they become its elements.
#pragma once

#include <functional>
#include <numeric>

#include "xdgfit/core/status.hpp"
#include "xdgfit/core/storage/buckets.hpp"
#include "xdgfit/geometry/cutting/agglomeration.hpp"

namespace XDGFIT_DETAIL {

/// Until it is closed, faces name pieces in the order in which they were met, not elements.
template <int D>
class PieceTable {
 public:
  explicit PieceTable(Mesh<D>& mesh) : mesh_(mesh), last_(mesh.cells().n_cells(), none) {}

  [[nodiscard]] bool has_pieces(int cell) const { return last_[cell] != none; }

  /// `none` if there is no such piece.
  [[nodiscard]] int find(int cell, int region) const {
    int index = last_[cell];
    while (index != none && pieces_[index].region != region) {
      index = earlier_[index];
    }
    return index;
  }

  /// The same, but it notes the piece as present.
  int piece(int cell, int region) {
    if (const int known = find(cell, region); known != none) {
      return known;
    }
    earlier_.push_back(std::exchange(last_[cell], pieces_.count()));
    pieces_.push_back({cell, region});
    fraction_.push_back(0);
    return last_[cell];
  }

  /// Adds a share of its cell to a piece.
  void add(int piece, double fraction) { fraction_[piece] += fraction; }

  /// A piece of an uncut cell needs none.
  void add_patch(int piece, const Patch<D>& patch) { patches_.push_back({piece, patch}); }

  void link(const Link& link) { links_.push_back(link); }

  /// Leaves out the groups of pieces that are linked to no others, and hold less than half a cell.
  /// A front that grazes a side of the domain cuts them off.
  void drop_islands() {
    List<int> group(pieces_.count());
    std::iota(group.begin(), group.end(), 0);
    const auto leader = [&](int piece) {
      while (group[piece] != piece) {
        piece = group[piece] = group[group[piece]];
      }
      return piece;
    };
    for (const Link& link : links_) {
      const int joined = leader(link.b);
      group[leader(link.a)] = joined;
    }
    List<double> sizes(group.count());
    for (int piece = 0; piece < group.count(); ++piece) {
      sizes[leader(piece)] += fraction_[piece];
    }
    for (int piece = 0; piece < group.count(); ++piece) {
      if (sizes[leader(piece)] < 0.5) {
        islands_.push_back(piece);
      }
    }
  }

  /// Merges the pieces, and gives the mesh its merge map and all elements.
  void merge(const Pieces* before, Merging merging, const std::function<bool(int)>& is_uncut) {
    const List<int> old = before != nullptr ? old_roots(*before) : List<int>();
    List<int> roots = Agglomerator(fraction_, mesh_.domain->threshold,
                                   before != nullptr ? &old : nullptr, merging)
                          .merge(std::move(links_));
    for (const int piece : islands_) {
      fraction_[piece] = 0;
    }
    for (int& root : roots) {
      root = std::ranges::binary_search(islands_, root) ? none : root;
    }
    add_elements(roots, is_uncut);
  }

  /// After that, the number of a piece's element; `none` if it has none.
  [[nodiscard]] int element_of(int piece) const {
    return piece == none ? none : pieces_[piece].element;
  }

  /// Gives the mesh's part its patches. Its faces then name elements.
  void close(const std::function<bool(int)>& is_uncut) {
    group_patches(is_uncut);
    for (Face<D>& face : mesh_.faces) {
      face.left = mesh_.part.held(element_of(face.left));
      face.right = mesh_.part.held(element_of(face.right));
    }
  }

 private:
  [[nodiscard]] List<int> old_roots(const Pieces& before) const {
    List<int> roots(pieces_.count(), none);
    for (const Piece& old : before) {
      if (const int index = find(old.cell, old.region); index != none) {
        roots[index] = find(before[old.root].cell, before[old.root].region);
      }
    }
    return roots;
  }

  // Numbers the elements in the order of their roots, and writes the table of pieces.
  void add_elements(const List<int>& root, const std::function<bool(int)>& is_uncut) {
    List<int> order(pieces_.count());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](int a, int b) { return pieces_[a].place() < pieces_[b].place(); });
    std::erase_if(order, [&](int index) {
      if (root[index] == none && fraction_[index] > 1e-9) {
        fail(Status::not_converged, "the front moved too far in one step near ",
             centre(mesh_.cells().cell(pieces_[index].cell)));
      }
      return root[index] == none;
    });
    for (int k = 0; k < order.count(); ++k) {
      if (Piece& own = pieces_[order[k]]; root[order[k]] == order[k]) {
        own = {own.cell, own.region, k, mesh_.elements.count()};
        mesh_.elements.push_back({own.cell, own.region, is_uncut(own.cell), {}});
      }
    }
    mesh_.merges.reserve(order.size());
    for (const int index : order) {
      Piece& own = pieces_[index];
      own.root = pieces_[root[index]].root;
      own.element = pieces_[root[index]].element;
      mesh_.elements[own.element].whole &= root[index] == index;
      mesh_.merges.push_back(own);
    }
  }

  void group_patches(const std::function<bool(int)>& is_uncut) {
    Buckets<Patch<D>> grouped;
    for (const Piece& own : mesh_.merges) {
      if (const int e = mesh_.part.held(own.element); e != none && is_uncut(own.cell)) {
        grouped.add(e, {mesh_.cells().cell(own.cell), own.cell});
      }
    }
    for (const auto& [index, patch] : patches_) {
      if (const int e = mesh_.part.held(element_of(index)); e != none) {
        grouped.add(e, patch);
      }
    }
    grouped.close(mesh_.elements.count());
    mesh_.patches = grouped.items();
    for (int e = 0; e < mesh_.elements.count(); ++e) {
      mesh_.elements[e].patches = grouped.range(e);
    }
  }

  Mesh<D>& mesh_;
  List<Piece> pieces_;
  List<double> fraction_;  // each piece's share of its cell
  List<int> last_;         // piece of each cell
  List<int> earlier_;      // in the same cell
  List<std::pair<int, Patch<D>>> patches_;
  List<Link> links_;
  List<int> islands_;  // ascending
};

}  // namespace XDGFIT_DETAIL
