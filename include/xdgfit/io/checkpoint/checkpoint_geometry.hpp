// The geometry in a checkpoint: grid, body, fronts and merge map. docs/formats.md has the layout.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/geometry/cutting/mesh_1d.hpp"
#include "xdgfit/geometry/cutting/mesh_2d.hpp"
#include "xdgfit/io/checkpoint/binary.hpp"

namespace xdgfit::detail {

inline void put(BinaryWriter& out, const Fronts<1>& fronts) {
  out.integer(fronts.count());
  for (const FrontPoint& front : fronts) {
    out.real(front.position);
    out.integer(front.normal > 0 ? 0 : 1);
    out.integer(static_cast<int>(front.role));
    out.integer(front.family);
  }
}

inline void get(BinaryReader& in, Fronts<1>& fronts) {
  fronts.resize(in.count("fronts", 20));
  double last = -HUGE_VAL;
  for (FrontPoint& front : fronts) {
    front = {in.real(), 1 - 2.0 * in.integer("front's direction", 0, 1),
             static_cast<Role>(in.integer("front's role", 0, static_cast<int>(Role::ray))),
             in.integer("front's family", 0, 255)};
    require(front.position >= std::exchange(last, front.position),
            "its fronts are out of order at ", last);
  }
}

inline void put(BinaryWriter& out, const Spline& spline) {
  out.integer(spline.degree());
  if (spline.empty()) {
    return;
  }
  out.integer(spline.closed() ? 1 : 0);
  for (int k = 0; k < 2; ++k) {
    out.integer(static_cast<int>(spline.end(k).kind));
    out.integer(spline.end(k).side.index());
  }
  out.reals(spline.knots());
  for (const Point<2>& marker : spline.markers) {
    out.vector(marker);
  }
}

inline void get(BinaryReader& in, Spline& spline) {
  const int degree = in.integer("front's degree", 0, max_curve_degree);
  if (degree == 0) {
    return;
  }
  const bool closed = in.integer("closed flag", 0, 1) == 1;
  std::array<SplineEnd, 2> ends{};
  for (SplineEnd& end : ends) {
    end = {static_cast<EndKind>(in.integer("front's end", 0, static_cast<int>(EndKind::pinned))),
           BoxSide::numbered(in.integer("end's side", 0, 3))};
  }
  List<double> knots = in.reals("knots");
  require(knots.count() >= (closed ? 4 : 2) &&
              std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>()) == knots.end(),
          "its ", knots.count(), " knots are too few or do not ascend");
  spline = Spline(degree, closed, std::move(knots), ends);
  for (Point<2>& marker : spline.markers) {
    marker = in.vector<2>();
  }
}

inline void put(BinaryWriter& out, const Network& fronts) {
  put(out, fronts.empty() ? Spline() : fronts.arcs[0].spline);
}

inline void get(BinaryReader& in, Network& fronts) {
  Spline spline;
  get(in, spline);
  fronts = Network(std::move(spline));
}

/// Version 1 has two slots a cell, one for each region.
inline List<int> merge_slots(const Pieces& pieces, int n_cells) {
  const auto slot = [](const Piece& piece) { return 2 * piece.cell + piece.region; };
  List<int> slots(2 * Offset{n_cells}, none);
  for (const Piece& piece : pieces) {
    slots[slot(piece)] = slot(pieces[piece.root]);
  }
  return slots;
}

inline Pieces pieces_of_slots(const List<int>& slots) {
  Pieces pieces;
  List<int> index(slots.count(), none);
  for (int slot = 0; slot < slots.count(); ++slot) {
    if (slots[slot] != none) {
      index[slot] = pieces.count();
      pieces.push_back({slot / 2, slot % 2, slots[slot]});
    }
  }
  for (Piece& piece : pieces) {
    piece.root = index[piece.root];
  }
  return pieces;
}

template <int D>
void put(BinaryWriter& out, const Mesh<D>& mesh) {
  for (int d = 0; d < D; ++d) {
    out.reals(mesh.cells().grid().axis(d).nodes());
  }
  out.real(mesh.domain->threshold);
  out.integer(mesh.domain->solve_upstream ? 1 : 0);
  out.integer(mesh.domain->body.count());
  for (const Segment& segment : mesh.domain->body) {
    out.integer(segment.degree);
    for (int k = 0; k <= segment.degree; ++k) {
      out.vector(segment.coefficient[k]);
    }
    out.vector(segment.end);
  }
  put(out, mesh.fronts);
  List<int> merges;
  if constexpr (D == 1) {
    merges = mesh.merges;
  } else {
    merges = merge_slots(mesh.merges, mesh.cells().n_cells());
  }
  out.integer(merges.count());
  for (const int entry : merges) {
    out.integer(entry);
  }
}

template <int D>
Domain<D> get_domain(BinaryReader& in) {
  const auto axis = [&] { return Axis::from_nodes(in.reals("grid nodes")); };
  const auto grid = [&] {
    if constexpr (D == 1) {
      return Grid<1>{axis()};
    } else {
      const Axis x = axis();
      return Grid<2>{x, axis()};
    }
  };
  Domain<D> domain{grid(), {}, in.real(), in.integer("upstream flag", 2 - D, 1) == 1};
  domain.body.resize(in.count("body segments", 52));
  for (Segment& segment : domain.body) {
    segment.degree = in.integer("body's degree", 1, max_curve_degree);
    for (int k = 0; k <= segment.degree; ++k) {
      segment.coefficient[k] = in.vector<2>();
    }
    segment.end = in.vector<2>();
  }
  return domain;
}

template <int D>
Mesh<D> get_mesh(BinaryReader& in) {
  const auto domain = std::make_shared<const Domain<D>>(get_domain<D>(in));
  const int n_cells = domain->cells.n_cells();
  Fronts<D> fronts;
  get(in, fronts);
  List<int> merges(in.count("merge entries", 4));
  for (int& entry : merges) {
    entry = D == 1 ? in.integer("merged node", 1, n_cells - 1)
                   : in.integer("merged piece", none, 2 * n_cells - 1);
  }
  const auto is_root = [&](int entry) { return entry == none || merges[entry] == entry; };
  require(D == 1
              ? std::is_sorted(merges.begin(), merges.end())
              : merges.count() == 2 * n_cells && std::all_of(merges.begin(), merges.end(), is_root),
          "its merge map does not fit its grid");
  if constexpr (D == 1) {
    return make_mesh(domain, std::move(fronts), &merges, Merging::keep);
  } else {
    const Pieces pieces = pieces_of_slots(merges);
    return make_mesh(domain, std::move(fronts), &pieces, Merging::keep);
  }
}

}  // namespace xdgfit::detail
