// The geometry in a checkpoint: cells, body, fronts and merge map. checkpoint.hpp has the layout.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/geometry/cutting/mesh_1d.hpp"
#include "xdgfit/geometry/cutting/mesh_2d.hpp"
#include "xdgfit/io/checkpoint/checkpoint_cells.hpp"
#include "xdgfit/io/checkpoint/checkpoint_collar.hpp"

namespace XDGFIT_DETAIL {

inline void put(BinaryWriter& out, const Fronts<1>& fronts) {
  out.integer(fronts.count());
  for (const FrontPoint& front : fronts) {
    out.real(front.position);
    out.integer(front.normal > 0 ? 0 : 1);
    out.integer(static_cast<int>(front.role));
    out.integer(front.family);
    out.integer(front.id);
    out.real(front.speed);
  }
}

inline void get(BinaryReader& in, Fronts<1>& fronts) {
  fronts.resize(in.count("fronts", 20));
  double last = -HUGE_VAL;
  for (FrontPoint& front : fronts) {
    front = {
        in.real(), 1 - 2.0 * in.integer("front's direction", 0, 1),
        static_cast<Role>(in.integer(
            "front's role", 0, static_cast<int>(in.version() == 1 ? Role::ray : Role::piston))),
        in.integer("front's family", 0, 255), static_cast<int>(&front - fronts.data())};
    if (in.version() >= 2) {
      front.id = in.integer("front's number", 0, 1 << 30);
      front.speed = in.real();
    }
    require(front.role != Role::late_ray && front.role != Role::seam, "its front at ",
            front.position, " has a role of 2D");
    const FrontPoint& outermost = front.normal > 0 ? fronts.back() : fronts.front();
    require(front.role != Role::piston || &front == &outermost,
            "it has a piston inside the gas, at ", front.position);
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
    out.integer(spline.end(k).junction);
    out.vector(spline.end(k).aim);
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
    const EndKind last = in.version() == 1 ? EndKind::pinned : EndKind::aimed;
    end = {static_cast<EndKind>(in.integer("front's end", 0, static_cast<int>(last))),
           BoxSide::numbered(in.integer("end's side", 0, 3))};
    if (in.version() >= 2) {
      end.junction = in.integer("end's junction", none, closed ? none : 1 << 20);
      end.aim = in.vector<2>();
    }
    require(end.kind == EndKind::square || end.joined() == (end.kind > EndKind::pinned),
            "one of its fronts has an end that fits no junction");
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
  out.integer(fronts.arcs.count());
  for (const FrontArc& arc : fronts.arcs) {
    put(out, arc.spline);
    out.integer(static_cast<int>(arc.role));
    out.integer(arc.regions.left);
    out.integer(arc.regions.right);
  }
  out.integer(fronts.junctions.count());
  for (const JunctionPoint& node : fronts.junctions) {
    out.integer(static_cast<int>(node.kind));
    out.vector(node.x);
    out.integer(node.on_body ? 1 : 0);
    out.integer(node.side ? node.side->index() : none);
  }
}

inline void get_junctions(BinaryReader& in, Network& fronts) {
  fronts.junctions.resize(in.count("junctions", 28));
  for (JunctionPoint& node : fronts.junctions) {
    node = {static_cast<JunctionKind>(
                in.integer("junction's kind", 0, static_cast<int>(JunctionKind::fade))),
            in.vector<2>(), in.integer("junction's wall flag", 0, 1) == 1};
    if (const int side = in.integer("junction's side", none, 3); side != none) {
      node.side = BoxSide::numbered(side);
    }
  }
  List<int> n_ends(fronts.junctions.count());
  for (const FrontArc& arc : fronts.arcs) {
    for (int k = 0; k < 2; ++k) {
      if (const int j = arc.spline.end(k).junction; j != none) {
        require(j < n_ends.count() && fronts.junctions[j].x == arc.spline.end_point(k),
                "one of its fronts misses its junction");
        const SplineEnd& end = arc.spline.end(k);
        require(
            end.kind != EndKind::square || fronts.junctions[j].on_body || fronts.junctions[j].side,
            "one of its fronts stands square on nothing");
        require(end.kind != EndKind::aimed || std::abs(norm(end.aim) - 1) < 1e-9,
                "one of its fronts is aimed along ", end.aim);
        ++n_ends[j];
      }
    }
  }
  require(std::count(n_ends.begin(), n_ends.end(), 0) == 0, "one of its junctions has no front");
}

inline void get(BinaryReader& in, Network& fronts) {
  if (in.version() == 1) {
    Spline shock;
    get(in, shock);
    fronts = Network(std::move(shock));
    return;
  }
  fronts.arcs.resize(in.count("fronts", 80));
  constexpr int last_region = 1 << 12;  // sums of labels then stay far from overflow
  for (FrontArc& arc : fronts.arcs) {
    get(in, arc.spline);
    arc.role = static_cast<Role>(in.integer("front's role", 0, static_cast<int>(Role::seam)));
    arc.regions = {in.integer("front's region", 0, last_region),
                   in.integer("front's region", 0, last_region)};
    require(!arc.spline.empty() && arc.regions.left != arc.regions.right,
            "one of its fronts divides nothing");
  }
  const auto is_front = [](const FrontArc& arc) { return arc.role != Role::seam; };
  require(std::is_partitioned(fronts.arcs.begin(), fronts.arcs.end(), is_front),
          "its seams do not follow its fronts");
  get_junctions(in, fronts);
}

template <int D>
void put(BinaryWriter& out, const Mesh<D>& mesh) {
  put(out, mesh.cells());
  out.real(mesh.domain->threshold);
  out.integer(mesh.domain->solve_upstream ? 1 : 0);
  out.integer(mesh.domain->body.count());
  for (const Segment& segment : mesh.domain->body) {
    put(out, segment);
  }
  put(out, mesh.domain->collar);
  put(out, mesh.domain->damping);
  put(out, mesh.fronts);
  put(out, mesh.merges);
}

template <int D>
Domain<D> get_domain(BinaryReader& in) {
  Domain<D> domain{get_cells<D>(in), {}, in.real(), in.integer("upstream flag", 2 - D, 1) == 1};
  domain.body.resize(in.count("body segments", least_segment_bytes));
  for (Segment& segment : domain.body) {
    get(in, segment);
  }
  domain.collar = get_collar(in);
  require(domain.collar.empty() || (D == 2 && !domain.body.empty()),
          "it has a collar, but no body");
  domain.damping = get_grades(in, domain.cells);
  return domain;
}

template <int D>
Mesh<D> get_mesh(BinaryReader& in, const Ranks& /*ranks*/) {
  const auto domain = std::make_shared<const Domain<D>>(get_domain<D>(in));
  Fronts<D> fronts;
  get(in, fronts);
  if constexpr (D == 2) {
    require(!domain->body.empty() ||
                std::none_of(fronts.junctions.begin(), fronts.junctions.end(),
                             [](const JunctionPoint& node) { return node.on_body; }),
            "it has a junction on a body, but no body");
  }
  Merges<D> merges;
  get(in, domain->cells.n_cells(), merges);
  return make_mesh(domain, std::move(fronts), &merges, Merging::keep);
}

}  // namespace XDGFIT_DETAIL
