// The cells in a checkpoint: grid, tree, damping and merge map. checkpoint.hpp has the layout.
#pragma once

#include <algorithm>
#include <cstdint>

#include "xdgfit/geometry/cells/grades.hpp"
#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/geometry/cutting/pieces.hpp"
#include "xdgfit/io/checkpoint/binary.hpp"

namespace XDGFIT_DETAIL {

template <int D>
void put_key(BinaryWriter& out, const CellKey& key) {
  out.integer(key.level);
  out.word(static_cast<std::uint64_t>(key.i), 8);
  out.word(static_cast<std::uint64_t>(key.j), 8);
  out.word(static_cast<std::uint64_t>(key.k), D == 3 ? 8 : 0);
}

template <int D>
CellKey get_key(BinaryReader& in, const CellTree<D>& cells) {
  const CellKey key{in.integer("cell's level", 0, max_level), static_cast<std::int64_t>(in.word(8)),
                    static_cast<std::int64_t>(in.word(8)),
                    static_cast<std::int64_t>(in.word(D == 3 ? 8 : 0))};
  require(cells.inside(key), "its cell ", key.i, ", ", key.j, " of level ", key.level,
          " is outside its grid");
  return key;
}

template <int D>
void put(BinaryWriter& out, const CellTree<D>& cells) {
  for (int d = 0; d < D; ++d) {
    out.reals(cells.grid().axis(d).nodes());
  }
  out.integer(static_cast<int>(cells.splits().size()));
  for (const CellKey& key : cells.splits()) {
    put_key<D>(out, key);
  }
}

template <int D>
CellTree<D> get_cells(BinaryReader& in) {
  const auto axis = [&] { return Axis::from_nodes(in.reals("grid nodes")); };
  const auto grid = [&] {
    if constexpr (D == 1) {
      return Grid<1>{axis()};
    } else if constexpr (D == 2) {
      const Axis x = axis();
      return Grid<2>{x, axis()};
    } else {
      const Axis x = axis();
      const Axis y = axis();
      return Grid<3>{x, y, axis()};
    }
  };
  const CellTree<D> roots(grid());
  const int n_splits = in.version() >= 2 ? in.count("split cells", 20) : 0;
  Refinement<D> balanced(roots);
  for (int k = 0; k < n_splits && balanced.n_splits() <= n_splits; ++k) {
    balanced.split(get_key(in, roots));
  }
  require(balanced.n_splits() == n_splits, "its ", n_splits, " split cells form no balanced tree");
  return balanced.tree();
}

template <int D>
void put(BinaryWriter& out, const Grades<D>& grades) {
  out.integer(static_cast<int>(grades.nodes.size()));
  for (const auto& [key, grade] : grades.nodes) {
    put_key<D>(out, key);
    out.integer(grade);
  }
  out.integer(grades.points.count());
  for (const Point<D>& x : grades.points) {
    out.vector(x);
  }
}

template <int D>
Grades<D> get_grades(BinaryReader& in, const CellTree<D>& cells) {
  Grades<D> grades;
  if (in.version() == 1) {
    return grades;
  }
  for (int left = in.count("damped cells", 24); left > 0; --left) {
    const CellKey key = get_key(in, cells);
    grades.nodes[key] = in.integer("grade of damping", 1, Grades<D>::highest);
  }
  grades.points.resize(in.count("corners", sizeof(double) * D));
  for (Point<D>& x : grades.points) {
    x = in.vector<D>();
  }
  return grades;
}

/// The nodes that a 1D mesh leaves out.
inline void put(BinaryWriter& out, const List<int>& nodes) {
  out.integer(nodes.count());
  for (const int node : nodes) {
    out.integer(node);
  }
}

inline void get(BinaryReader& in, int n_cells, List<int>& nodes) {
  nodes.resize(in.count("merge entries", 4));
  for (int& node : nodes) {
    node = in.integer("merged node", 1, n_cells - 1);
  }
  require(std::is_sorted(nodes.begin(), nodes.end()), "its merge map does not fit its grid");
}

inline void put(BinaryWriter& out, const Pieces& pieces) {
  out.integer(pieces.count());
  for (const Piece& piece : pieces) {
    out.integer(piece.cell);
    out.integer(piece.region);
    out.integer(piece.root);
  }
}

/// Version 1 has two slots a cell, one for each region.
inline Pieces get_slots(BinaryReader& in, int n_cells) {
  List<int> index(in.count("merge entries", 4), none);
  require(index.count() == 2 * Offset{n_cells}, "its merge map does not fit its grid");
  Pieces pieces;
  for (int slot = 0; slot < index.count(); ++slot) {
    if (const int root = in.integer("merged piece", none, index.count() - 1); root != none) {
      index[slot] = pieces.count();
      pieces.push_back({slot / 2, slot % 2, root});
    }
  }
  for (Piece& piece : pieces) {
    piece.root = index[piece.root];
  }
  return pieces;
}

inline void get(BinaryReader& in, int n_cells, Pieces& pieces) {
  if (in.version() == 1) {
    pieces = get_slots(in, n_cells);
  } else {
    pieces.resize(in.count("pieces", 12));
    for (Piece& piece : pieces) {
      piece = {in.integer("piece's cell", 0, n_cells - 1), in.integer("piece's region", 0, 1 << 20),
               in.integer("merged piece", 0, pieces.count() - 1)};
    }
  }
  const auto has_root = [&](const Piece& piece) {
    return piece.root != none && pieces[piece.root].root == piece.root &&
           pieces[piece.root].region == piece.region;
  };
  const auto out_of_order = [](const Piece& a, const Piece& b) { return a.place() >= b.place(); };
  require(std::all_of(pieces.begin(), pieces.end(), has_root) &&
              std::adjacent_find(pieces.begin(), pieces.end(), out_of_order) == pieces.end(),
          "its merge map does not fit its grid");
}

}  // namespace XDGFIT_DETAIL
