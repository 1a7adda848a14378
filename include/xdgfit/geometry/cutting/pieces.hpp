// The table of pieces. A piece is the part of one cell that lies in one region.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "xdgfit/core/storage/list.hpp"

namespace XDGFIT_DETAIL {

struct Piece {
  int cell = none;
  int region = 0;
  int root = none;     // the piece that it merges with, maybe itself
  int element = none;  // that it belongs to

  [[nodiscard]] std::pair<int, int> place() const { return {cell, region}; }
  friend bool operator==(const Piece&, const Piece&) = default;
};

/// Ascending by cell, then by region.
using Pieces = List<Piece>;

inline std::span<const Piece> pieces_of(const Pieces& pieces, int cell) {
  const auto first = std::partition_point(pieces.begin(), pieces.end(),
                                          [&](const Piece& piece) { return piece.cell < cell; });
  return {first,
          std::find_if(first, pieces.end(), [&](const Piece& piece) { return piece.cell > cell; })};
}

/// Null if there is no such piece.
inline const Piece* find_piece(const Pieces& pieces, int cell, int region) {
  for (const Piece& piece : pieces_of(pieces, cell)) {
    if (piece.region == region) {
      return &piece;
    }
  }
  return nullptr;
}

}  // namespace XDGFIT_DETAIL
