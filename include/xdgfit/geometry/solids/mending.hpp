// From triangles as files have them to the skin of a body: joined, facing out, and without what the
// gas cannot reach.
#pragma once

#include <numbers>
#include <set>

#include "xdgfit/geometry/solids/triangles.hpp"

namespace XDGFIT_DETAIL {

struct Skin {
  Triangles mesh;
  /// Each bounds a solid of its own, and these may overlap. The patches that are not closed make up
  /// one together.
  List<List<int>> shells;
  /// Whether one part of the mesh hid all others. It may be a hollow body, or a far field.
  bool encloses = false;
};

class Mender {
  static constexpr double widest_gap = 2e-3;  // that is closed, over the size
  // A closed shell that holds all others, and is this much larger, is a far field.
  static constexpr double far_field = 3;
  // The share of the rays into the body that may come out again through holes.
  static constexpr double leak = 0.02;
  // The same over the cross-section, since few rays find the open end of a long tube.
  static constexpr double widest_hole = 0.2;
  static constexpr int most_samples = 256;  // of a patch, from which rays start
  static constexpr int n_rays = 4;          // on each side of each

 public:
  /// Throws InputError, with the place, for a mesh that bounds no solid.
  static Skin mend(Triangles mesh) { return Mender(std::move(mesh)).skin(); }

 private:
  struct Part {
    List<int> triangles{};
    int open_edge = none;  // one that has no twin
    double area = 0;
  };

  explicit Mender(Triangles mesh) : mesh_(std::move(mesh)) {
    require(mesh_.count() <= max_triangles, "the mesh has ", mesh_.count(),
            " triangles; give at most ", max_triangles);
    for (int k = 0; k < mesh_.corners.count(); ++k) {
      require(mesh_.corners[k] >= 0 && mesh_.corners[k] < mesh_.vertices.count(), "triangle ",
              k / 3, " has the vertex ", mesh_.corners[k], "; give indices below ",
              mesh_.vertices.count());
      const Point<3>& x = mesh_.at(k);
      require(norm(x) < 1e30, "triangle ", k / 3, " has a corner at ", x,
              "; give finite coordinates below 1e30");
    }
    weld();
    close_gaps();
    find_parts();
    drop_far_field();
  }

  // Renames the vertices, and drops the triangles that collapse or repeat.
  void rename(Unions& same) {
    std::set<std::array<int, 3>> seen;
    List<int> kept;
    for (int t = 0; t < mesh_.count(); ++t) {
      const std::array own{same.find(mesh_.corners[3 * t]), same.find(mesh_.corners[3 * t + 1]),
                           same.find(mesh_.corners[3 * t + 2])};
      std::array sorted = own;
      std::ranges::sort(sorted);
      if (sorted[0] != sorted[1] && sorted[1] != sorted[2] && seen.insert(sorted).second) {
        kept.insert(kept.end(), own.begin(), own.end());
      }
    }
    mesh_.corners = std::move(kept);
    require(mesh_.count() >= 4, "the mesh has ", mesh_.count(),
            " distinct triangles; a solid needs at least 4");
  }

  void weld() {
    List<int> order(mesh_.corners);
    const auto place = [&](int v) {
      return std::tuple(mesh_.vertices[v][0], mesh_.vertices[v][1], mesh_.vertices[v][2]);
    };
    std::ranges::sort(order, {}, place);
    Unions same(mesh_.vertices.count());
    for (int k = 1; k < order.count(); ++k) {
      if (place(order[k - 1]) == place(order[k])) {
        same.join(order[k - 1], order[k]);
      }
    }
    rename(same);
  }

  // Joins the ends of open edges that are far closer to each other than those edges are long.
  void close_gaps() {
    constexpr double share = 0.2;
    const List<int> twins = mesh_.twins();
    List<double> reach(mesh_.vertices.count(), HUGE_VAL);
    Box<3> all = no_box<3>();
    for (int k = 0; k < twins.count(); ++k) {
      enclose(all, mesh_.at(k));
      for (const int end : {k, Triangles::next(k)}) {
        double& own = reach[mesh_.corners[end]];
        own = twins[k] == none
                  ? std::min(own, share * norm(mesh_.at(Triangles::next(k)) - mesh_.at(k)))
                  : own;
      }
    }
    List<int> loose;
    List<Box<3>> boxes;
    for (int v = 0; v < reach.count(); ++v) {
      if (reach[v] < HUGE_VAL) {
        loose.push_back(v);
        boxes.push_back({mesh_.vertices[v], mesh_.vertices[v]});
      }
    }
    Unions same(mesh_.vertices.count());
    const BoxTree<3> tree = loose.empty() ? BoxTree<3>() : BoxTree<3>(boxes);
    for (const int v : loose) {
      const double most = std::min(reach[v], widest_gap * diagonal(all));
      tree.search(
          mesh_.vertices[v],
          [&](int k) {
            if (norm(mesh_.vertices[loose[k]] - mesh_.vertices[v]) <=
                std::min(most, reach[loose[k]])) {
              same.join(v, loose[k]);
            }
            return most;
          },
          most);
    }
    rename(same);
  }

  void flip(int t) { std::swap(mesh_.corners[3 * t + 1], mesh_.corners[3 * t + 2]); }

  // The triangles that edges join, each wound as the first.
  void find_parts() {
    const List<int> twins = mesh_.twins();
    List<int> flipped(mesh_.count(), none);
    for (int first = 0; first < mesh_.count(); ++first) {
      if (flipped[first] != none) {
        continue;
      }
      Part& part = parts_.emplace_back(Part{{first}});
      flipped[first] = 0;
      for (int i = 0; i < part.triangles.count(); ++i) {
        const int t = part.triangles[i];
        part.area += norm(mesh_.span(t));
        for (int k = 3 * t; k < 3 * t + 3; ++k) {
          part.open_edge = twins[k] == none ? k : part.open_edge;
          if (twins[k] != none && flipped[twins[k] / 3] == none) {
            flipped[twins[k] / 3] =
                flipped[t] ^ (mesh_.corners[k] == mesh_.corners[twins[k]] ? 1 : 0);
            part.triangles.push_back(twins[k] / 3);
          }
        }
      }
    }
    for (int t = 0; t < mesh_.count(); ++t) {
      flipped[t] == 1 ? flip(t) : void();
    }
    std::erase_if(parts_, [](const Part& part) { return !(part.area > 0); });
    require(!parts_.empty(), "the mesh's triangles have no area; give those of a solid");
  }

  void drop_far_field() {
    const auto largest = std::ranges::max_element(
        parts_, {}, [&](const Part& part) { return diagonal(mesh_.bounds(part.triangles)); });
    List<int> rest;
    for (const Part& part : parts_) {
      rest.insert(rest.end(), part.triangles.begin(),
                  &part == &*largest ? part.triangles.begin() : part.triangles.end());
    }
    const Box<3> outer = mesh_.bounds(largest->triangles);
    const Box<3> inner = mesh_.bounds(rest);
    // A body may hold a small part too, but only a box has so few directions.
    const bool is_box = std::ranges::all_of(largest->triangles, [&](int t) {
      return shortest_side(mesh_.box(t)) <= 1e-6 * diagonal(outer);
    });
    if (!rest.empty() && is_box && contains(outer, inner.lower) && contains(outer, inner.upper) &&
        diagonal(outer) > far_field * diagonal(inner)) {
      parts_.erase(largest);
    }
  }

  // The shares of the rays that escape from a part: from the side of its normals, and from the
  // other.
  [[nodiscard]] Point<2> escapes(const Part& part, const List<int>& all,
                                 const BoxTree<3>& tree) const {
    const int n_samples =
        std::min(most_samples, (part.open_edge != none ? 32 : 4) * part.triangles.count());
    Point<2> counts;
    double passed = 0;
    int k = 0;
    for (const int t : part.triangles) {
      for (passed += norm(mesh_.span(t));
           k < n_samples && (k + 0.5) / n_samples * part.area < passed; ++k) {
        // Evenly over a long triangle too, but off its edges.
        const double depth = std::sqrt(0.01 + 0.95 * std::fmod(0.618034 * k, 1.0));
        const double aside = depth * (0.02 + 0.96 * std::fmod(0.4142136 * k, 1.0));
        const Axes axes =
            Axes::along(mesh_.span(t), mesh_.point(t, {1 - depth, aside, depth - aside}));
        for (int ray = 0; ray < 2 * n_rays; ++ray) {
          const int index = k * n_rays + ray / 2;
          const double turn = 2.399963 * index;  // the golden angle
          const double spread = 0.1 + 1.6 * std::fmod(0.7548777 * index, 1.0);
          const Point<3> way = axes.global_direction(
              {ray % 2 == 0 ? 1 : -1, spread * std::cos(turn), spread * std::sin(turn)});
          const bool blocked = tree.any_on_ray(axes.origin, way, [&](int i) {
            return all[i] != t && mesh_.meets(all[i], axes.origin, way);
          });
          counts[ray % 2] += blocked ? 0 : 1.0 / (n_samples * n_rays);
        }
      }
    }
    return counts;
  }

  Skin skin() && {
    List<int> all;
    for (const Part& part : parts_) {
      all.insert(all.end(), part.triangles.begin(), part.triangles.end());
    }
    const BoxTree<3> tree = mesh_.tree(all);
    List<List<int>> shells(1);
    Point<2> areas;  // through which rays leave: from outside, and from inside
    double holes = 0;
    int n_seen = 0;
    std::pair<double, Point<3>> worst{};
    for (const Part& part : parts_) {
      const Point<2> own = escapes(part, all, tree);
      const auto [inner, outer] = std::minmax({own[0], own[1]});
      if (outer <= leak) {
        continue;
      }
      ++n_seen;
      areas += part.area * Point<2>{outer, inner};
      holes += part.open_edge != none ? part.area / 2 * inner : 0;
      if (part.area * inner > worst.first) {
        worst = {part.area * inner,
                 mesh_.at(part.open_edge != none ? part.open_edge : 3 * part.triangles[0])};
      }
      List<int>& shell = part.open_edge == none ? shells.emplace_back() : shells[0];
      for (const int t : part.triangles) {
        own[1] > own[0] ? flip(t) : void();
        shell.push_back(t);
      }
    }
    const double section = measure(tree.bounds()) / longest_side(tree.bounds());
    require(areas[0] > 0 && areas[1] <= leak * areas[0] && holes <= widest_hole * section,
            "the mesh is an open surface, with an edge near ", worst.second,
            "; close its holes, so that it bounds a solid");
    std::erase_if(shells, [](const List<int>& shell) { return shell.empty(); });
    return {std::move(mesh_), std::move(shells), n_seen == 1 && parts_.count() > 1};
  }

  Triangles mesh_;
  List<Part> parts_;
};

}  // namespace XDGFIT_DETAIL
