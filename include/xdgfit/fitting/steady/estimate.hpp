// The error of a steady flow, as docs/accuracy.md defines it, and where it is made.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "xdgfit/fitting/start/obstacles.hpp"

namespace XDGFIT_DETAIL {

struct Estimate {
  double value = HUGE_VAL;
  List<double> shares{};  // of each element in the error
};

/// The surroundings of a blunt nose, whose error would be lost in that of a long body.
template <int D>
struct NoseZone {
  Point<D> nose;
  double radius;
};

inline List<NoseZone<2>> nose_zones(const List<Obstacle>& obstacles) {
  List<NoseZone<2>> zones;
  for (const Obstacle& body : obstacles) {
    if (body.blunt()) {
      zones.push_back({body.shape.nose, body.shape.radius});
    }
  }
  return zones;
}

template <Equations E>
class Estimator {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  // Errors are relative to the local state, but to no less than this share of the model's: a
  // variable may pass through zero, and a near vacuum matters little.
  static constexpr double least_scale = 0.01;
  // The place of a weaker front says little: where a shock fades, any Mach line will do.
  static constexpr double least_jump = 0.05;
  // A transonic shock forms from a point, near which its place converges only slowly.
  static constexpr double least_fading_jump = 0.35;

 public:
  Estimator(const Model<E>& model, List<NoseZone<dim>> zones, double time)
      : model_(model), zones_(std::move(zones)), time_(time) {}

  /// From the jumps between elements, the flow through walls and the speed of the fronts. With
  /// upwinding, an element's leading error is a Radau polynomial, whose mean square follows from
  /// the jump that it leaves.
  [[nodiscard]] Estimate from_jumps(const Iterate<dim>& at) const {
    const Space<dim>& space = *at.space;
    List<double> squares(space.n_elements());
    for (int e = 0; e < space.n_elements(); ++e) {
      const State<E> scale = local_scale(at, e);
      double length = 0;
      for (const FaceSide entry : space.faces_of(e)) {
        const double blame = blame_for(space, entry);
        for (int q = 0; blame > 0 && q < space.face(entry.face).n_points; ++q) {
          const double weight = space.face(entry.face).plain ? space.face_weight(entry.face, q)
                                                             : space.point(entry.face, q).length;
          squares[e] += blame * weight * std::pow(mismatch(at, entry, q, scale), 2);
          length += weight;
        }
      }
      squares[e] *= length > 0 ? dim / (4 * (space.degree() + 1) * length) : 0;
    }
    Estimate result = combined(space, squares);
    result.value = std::max(result.value, along_fronts(at, result.shares));
    return result;
  }

  /// From the step that Newton's method takes at `richer`, which is the flow one degree higher.
  [[nodiscard]] Estimate from_step(const Mesh<dim>& own, const Iterate<dim>& richer,
                                   const List<double>& step) const {
    const Space<dim>& space = *richer.space;
    List<double> squares(space.n_elements());
    for (int e = 0; e < space.n_elements(); ++e) {
      State<E> sum;
      for (int i = 0; i < space.n_modes() * n; ++i) {
        sum[i % n] += std::pow(step[Offset{e} * space.n_modes() * n + i], 2);
      }
      const State<E> scale = local_scale(richer, e);
      for (int v = 0; v < n; ++v) {
        squares[e] = std::max(squares[e], sum[v] / (scale[v] * scale[v]));
      }
    }
    const Fronts<dim>& fronts = space.mesh().fronts;
    Estimate state = combined(space, squares);
    const Fronts<dim> moved =
        FrontShapes<dim>(space.mesh()).moved(fronts, step.data() + richer.u.count(), -1);
    return {std::max({state.value, displacement(own, richer, moved),
                      along_fronts(richer, state.shares)}),
            shares_on(own, space.mesh(), state.shares)};
  }

 private:
  // The meshes have the same cells, but may merge them differently.
  static List<double> shares_on(const Mesh<dim>& own, const Mesh<dim>& other,
                                const List<double>& shares) {
    List<double> of_cells(own.cells().n_cells());
    for (int e = 0; e < shares.count(); ++e) {
      of_cells[other.elements[e].cell] += shares[e];
    }
    List<double> result;
    for (const Element& element : own.elements) {
      result.push_back(of_cells[element.cell]);
    }
    return result;
  }

  [[nodiscard]] State<E> local_scale(const Iterate<dim>& at, int e) const {
    const State<E> mean = mean_of<n>(at, e);
    State<E> scale = scale_of(model_.equations, mean);
    for (int v = 0; v < n; ++v) {
      scale[v] = std::max({scale[v], std::abs(mean[v]), least_scale * model_.scale[v]});
    }
    return scale;
  }

  // A jump is mostly the fault of the coarser cell. A given state outside may differ by right.
  [[nodiscard]] double blame_for(const Space<dim>& space, FaceSide entry) const {
    const Mesh<dim>& mesh = space.mesh();
    const Face<dim>& face = mesh.faces[entry.face];
    if (face.kind != FaceKind::interior) {
      return face.kind != FaceKind::boundary || model_.is_wall(face.side) ? 1 : 0;
    }
    const auto level = [&](int side) {
      return mesh.cells().key(mesh.elements[face.element(side)].cell).level;
    };
    return level(entry.side) > level(1 - entry.side) ? std::ldexp(1.0, -2 * (space.degree() + 1))
                                                     : 1;
  }

  [[nodiscard]] double mismatch(const Iterate<dim>& at, FaceSide entry, int q,
                                const State<E>& scale) const {
    const Space<dim>& space = *at.space;
    const Face<dim>& face = space.mesh().faces[entry.face];
    const auto trace = [&](int side) { return trace_on<n>(space, at.u, entry.face, side, q); };
    if (face.kind == FaceKind::interior) {
      return scaled_size(trace(0) - trace(1), scale);
    }
    const FacePoint<dim>& point = space.point(entry.face, q);
    if (face.kind != FaceKind::front) {
      return scaled_size(trace(0) - model_.ghost(face, trace(0), point.x, point.normal, time_),
                         scale);
    }
    const State<E> ahead = face.left != none ? trace(0) : model_.upstream(point.x, time_);
    const FrontTrace<E> at_front{model_.equations, ahead, trace(1), point.normal};
    const Role role = role_of(space.mesh(), face);
    return std::max(std::abs(wave_speed(at_front, role)) / signal_speed(model_.equations, trace(1)),
                    scaled_size(unexplained(at_front, role, entry.side), scale));
  }

  // The part of the jump across a front that its own wave does not account for.
  [[nodiscard]] State<E> unexplained(const FrontTrace<E>& at, Role role, int side) const {
    if (role != Role::shock && role != Role::contact) {
      return at.upstream - at.downstream;
    }
    const State<E> star = model_.equations.shock(at.upstream, at.downstream, at.normal).behind;
    if (role == Role::contact) {
      return star - at.upstream;
    }
    return side == 1 ? star - at.downstream : State<E>{};
  }

  // The largest mean of the elements' RMS errors: that of all elements, or that of a nose zone.
  [[nodiscard]] Estimate combined(const Space<dim>& space, const List<double>& squares) const {
    Estimate result{0, List<double>(space.n_elements())};
    result.value = mean_in(space, squares, {{}, HUGE_VAL}, result.shares);
    for (const NoseZone<dim>& zone : zones_) {
      result.value = std::max(result.value, mean_in(space, squares, zone, result.shares));
    }
    return result;
  }

  // A prescribed stream that varies may bend a front more sharply than its spline can follow. What
  // the front then gets wrong is carried through the whole flow behind it, and leaves no jump
  // there. This is its mean, and each element's part in that is added to its share.
  double along_fronts(const Iterate<dim>& at, List<double>& shares) const {
    if (!model_.upstream || model_.upstream.constant()) {
      return 0;
    }
    const Space<dim>& space = *at.space;
    List<double> parts(space.n_elements());
    double length = 0;
    for (const int f : space.special_faces()) {
      const Face<dim>& face = space.mesh().faces[f];
      for (int q = 0;
           face.kind == FaceKind::front && face.left == none && q < space.face(f).n_points; ++q) {
        parts[face.right] +=
            space.point(f, q).length * mismatch(at, {f, 1}, q, local_scale(at, face.right));
        length += space.point(f, q).length;
      }
    }
    double sum = 0;
    for (int e = 0; length > 0 && e < space.n_elements(); ++e) {
      sum += parts[e] / length;
      shares[e] += parts[e] / length;
    }
    return sum;
  }

  // Also adds each element's part in the mean to its share.
  static double mean_in(const Space<dim>& space, const List<double>& squares,
                        const NoseZone<dim>& zone, List<double>& shares) {
    List<int> members;
    double extent = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      const Box<dim> cell = space.mesh().cells().cell(space.mesh().elements[e].cell);
      if (norm(clamped(cell, zone.nose) - zone.nose) < zone.radius) {
        members.push_back(e);
        extent += space.extent(e);
      }
    }
    double sum = 0;
    for (const int e : members) {
      const double part = space.extent(e) / extent * std::sqrt(squares[e]);
      sum += part;
      shares[e] += part;
    }
    return std::isfinite(sum) ? sum : HUGE_VAL;
  }

  // The largest distance between the fronts, relative to the distance from the nose.
  [[nodiscard]] double displacement(const Mesh<dim>& own, [[maybe_unused]] const Iterate<dim>& at,
                                    const Fronts<dim>& other) const {
    double most = 0;
    if constexpr (dim == 1) {
      for (int i = 0; i < other.count(); ++i) {
        most = std::max(most, std::abs(other[i].position - own.fronts[i].position) / model_.length);
      }
    } else {
      const bool fades =
          std::any_of(other.junctions.begin(), other.junctions.end(),
                      [](const JunctionPoint& node) { return node.kind == JunctionKind::fade; });
      const double least = fades ? least_fading_jump : least_jump;
      for (const FrontArc& arc : other.arcs) {
        for (const Segment& segment : arc.spline.curve()) {
          for (const double t : {0.0, 0.25, 0.5, 0.75}) {
            if (const Point<2> x = segment.at(t); jump_at(at, arc.regions, x) > least) {
              most = std::max(most, std::abs(front_distance(own, x)) / length_at(own, x));
            }
          }
        }
      }
    }
    return most;
  }

  // Of the first variable.
  [[nodiscard]] double jump_at(const Iterate<2>& at, const Flanks& regions, const Point<2>& x) const
    requires(dim == 2)
  {
    const auto value = [&](int region) {
      return region == upstream_region && model_.upstream
                 ? model_.upstream(x, time_)[0]
                 : at.space->template evaluate<n>(at.u, element_at(at.space->mesh(), x, region),
                                                  x)[0];
    };
    return std::abs(value(regions.right) / value(regions.left) - 1);
  }

  // Junctions spread a flow over its whole domain, however thin its body is.
  [[nodiscard]] double length_at(const Mesh<2>& mesh, const Point<2>& x) const
    requires(dim == 2)
  {
    double length =
        std::max(model_.length,
                 mesh.fronts.junctions.count() > 1 ? shortest_side(mesh.cells().domain()) : 0);
    for (int k = 0; k < zones_.count(); ++k) {
      length =
          std::min(k > 0 ? length : HUGE_VAL, std::max(zones_[k].radius, norm(x - zones_[k].nose)));
    }
    return length;
  }

  const Model<E>& model_;
  List<NoseZone<dim>> zones_;
  double time_;
};

/// The cells of the elements in which the viscosity is on.
template <Equations E>
std::vector<Box<2>> viscous_cells(const Model<E>& model, const Iterate<E::dimension>& at,
                                  double strength, int sensed_degree) {
  const Mesh<E::dimension>& mesh = at.space->mesh();
  const Viscosity<E> viscosity(model, *at.space, strength, sensed_degree);
  std::set<int> cells;
  for (int e = 0; e < at.space->n_elements(); ++e) {
    if (viscosity.rate(e, &at.u[Offset{e} * at.space->n_modes() * E::n_variables]) > 0) {
      for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
        cells.insert(mesh.patches[p].cell);
      }
    }
  }
  std::vector<Box<2>> boxes;
  for (const int cell : cells) {
    const auto [lower, upper] = mesh.cells().cell(cell);
    boxes.push_back({{lower[0], y_of(lower)}, {upper[0], y_of(upper)}});
  }
  return boxes;
}

}  // namespace XDGFIT_DETAIL
