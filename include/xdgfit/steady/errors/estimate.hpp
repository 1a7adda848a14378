// The error of a steady flow, as docs/error_bars.md defines it, and where it is made.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/predict/resolution.hpp"
#include "xdgfit/steady/errors/pressure_error.hpp"
#include "xdgfit/steady/errors/shares.hpp"

namespace XDGFIT_DETAIL {

/// Of all the flow, and of its blunt noses alone.
struct Estimates {
  Estimate whole;
  Estimate noses;
};

/// The error that a richer step shows, and its gradient by that step.
struct StepError {
  double value = 0;
  List<double> gradient{};
};

template <Equations E>
class Estimator {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  // Errors are relative to the local state, but to no less than this share of the model's: a
  // variable may pass through zero, and a near vacuum matters little.
  static constexpr double least_scale = 0.01;
  // In 3D the pressure's error counts. Below this share of the stream's flux of momentum, it adds
  // little to a load.
  static constexpr bool by_pressure = dim == 3 && Pressing<E>;
  static constexpr double least_pressure = 0.1;
  // The place of a weaker front says little: where a shock fades, any Mach line will do.
  static constexpr double least_jump = 0.05;
  // A transonic shock forms from a point, near which its place converges only slowly.
  static constexpr double least_fading_jump = 0.35;

 public:
  Estimator(const Model<E>& model, List<NoseZone<dim>> zones)
      : model_(model), zones_(std::move(zones)) {}

  /// From the jumps between elements, the flow through walls and the speed of the fronts. With
  /// upwinding, an element's leading error is a Radau polynomial, whose mean square follows from
  /// the jump that it leaves.
  [[nodiscard]] Estimates from_jumps(const Iterate<dim>& at) const {
    const Space<dim>& space = *at.space;
    List<double> squares(space.n_elements());
    List<double> along(space.n_elements());
    for (int e = 0; e < space.n_elements(); ++e) {
      const Point<2> parts = squared_jumps(at, e);
      squares[e] = (parts[0] + parts[1]) * dim / (4 * (space.degree() + 1));
      squares[e] *= counts(at, e) ? 1 : 0;
      along[e] = squares[e] > 0 ? parts[1] / (parts[0] + parts[1]) : 0;
    }
    Estimates result = combined(at, squares, 0);
    for (Estimate* part : {&result.whole, &result.noses}) {
      part->shares = with_stations(at.mesh(), part->shares, [&](int e) { return along[e]; });
    }
    return result;
  }

  /// From the step that Newton's method takes at `richer`, which is the flow at a higher degree.
  /// Those of its measures that are above `least` have a part in the gradient.
  [[nodiscard]] StepError from_step(const Mesh<dim>& own, const Iterate<dim>& richer,
                                    const List<double>& step, double least) const {
    const Space<dim>& space = *richer.space;
    const int size = space.n_modes() * n;
    List<double> squares(space.n_elements());
    StepError error{0, List<double>(step.count())};
    for (int e = 0; e < space.n_elements(); ++e) {
      const Offset first = Offset{e} * size;
      squares[e] =
          counts(richer, e) ? square_of(richer, e, &step[first], &error.gradient[first]) : 0;
    }
    const Estimate state = combined(richer, squares, least).whole;
    error.value = state.value;
    for (int e = 0; e < space.n_elements(); ++e) {
      scale_by(size, squares[e] > 0 ? state.shares[space.mesh().part.number(e)] / squares[e] : 0,
               &error.gradient[Offset{e} * size]);
    }
    const FrontShapes<dim> shapes(space.mesh());
    const double* const moves = step.data() + richer.u.count();
    const double moved = displacement(own, richer, shapes.moved(space.mesh().fronts, moves, -1));
    error.value = std::max(error.value, moved);
    if (moved > least && (dim < 3 || moved > state.value)) {
      std::ranges::copy(displacement_gradient(own, shapes.places(space.mesh()), moves, moved),
                        error.gradient.begin() + richer.u.count());
    }
    return error;
  }

  /// The part of an estimate that the elements at the walls hold, far from all blunt noses.
  [[nodiscard]] double share_of_far_walls(const Space<dim>& space, const Estimate& estimate) const {
    constexpr double reach = 3;  // in nose radii
    std::set<int> elements;
    for (const int f : space.special_faces()) {
      const Face<dim>& face = space.mesh().faces[f];
      const auto is_near = [&](const NoseZone<dim>& zone) {
        return norm(face.from - zone.nose) < reach * zone.radius;
      };
      if (face.kind == FaceKind::wall && !zones_.empty() && std::ranges::none_of(zones_, is_near)) {
        elements.insert(face.left);
      }
    }
    double sum = 0;
    for (const int e : elements) {
      sum += estimate.shares[e];
    }
    return sum / std::accumulate(estimate.shares.begin(), estimate.shares.end(), 0.0);
  }

 private:
  // At incidence a 3D domain holds much supersonic gas beside the support, which is not the body's
  // flow, and cannot reach it.
  [[nodiscard]] bool counts([[maybe_unused]] const Iterate<dim>& at, [[maybe_unused]] int e) const {
    if constexpr (dim == 3) {
      return !at.mesh().domain->body.mount().is_past_rim(at.space->element(e).frame.centre) ||
             mach_of(model_.equations, mean_of<n>(at, e)) < 1;
    }
    return true;
  }

  // The mean square of a step in an element, in its worst variable. Writes half its gradient.
  double square_of(const Iterate<dim>& at, int e, const double* step, double* gradient) const {
    if constexpr (by_pressure) {
      return PressureError<E>(model_, at, e, least_pressure).of_step(step, gradient);
    }
    const int size = at.space->n_modes() * n;
    const State<E> scale = local_scale(at, e);
    State<E> sum;
    for (int i = 0; i < size; ++i) {
      sum[i % n] += std::pow(step[i] / scale[i % n], 2);
    }
    const auto worst = static_cast<int>(std::ranges::max_element(sum) - sum.begin());
    for (int i = worst; i < size; i += n) {
      gradient[i] = step[i] / (scale[worst] * scale[worst]);
    }
    return sum[worst];
  }

  [[nodiscard]] State<E> local_scale(const Iterate<dim>& at, int e) const {
    const State<E> mean = mean_of<n>(at, e);
    State<E> scale = scale_of(model_.equations, mean);
    for (int v = 0; v < n; ++v) {
      scale[v] = std::max({scale[v], std::abs(mean[v]), least_scale * model_.scale[v]});
    }
    return scale;
  }

  // The mean square of an element's jumps. In a collar those between its stations count as much as
  // the others, however short their faces are, and are the second part.
  [[nodiscard]] Point<2> squared_jumps(const Iterate<dim>& at, int e) const {
    const Space<dim>& space = *at.space;
    const State<E> scale = local_scale(at, e);
    const bool layer = static_cast<bool>(at.mesh().elements[e].collar);
    Point<2> squares;
    Point<2> lengths;
    for (const FaceSide entry : space.faces_of(e)) {
      const double blame = blame_for(space, entry);
      const int k = layer && at.mesh().faces[entry.face].arc.segment == none ? 1 : 0;
      for (int q = 0; blame > 0 && q < space.face(entry.face).n_points; ++q) {
        const double weight = space.face(entry.face).plain ? space.face_weight(entry.face, q)
                                                           : space.point(entry.face, q).length;
        squares[k] += blame * weight * std::pow(mismatch(at, entry, q, scale), 2);
        lengths[k] += (layer ? 2 : 1) * weight;
      }
    }
    return {lengths[0] > 0 ? squares[0] / lengths[0] : 0,
            lengths[1] > 0 ? squares[1] / lengths[1] : 0};
  }

  // A jump is mostly the fault of the coarser cell. A given state outside may differ by right.
  [[nodiscard]] double blame_for(const Space<dim>& space, FaceSide entry) const {
    const Mesh<dim>& mesh = space.mesh();
    const Face<dim>& face = mesh.faces[entry.face];
    if (face.kind != FaceKind::interior) {
      return face.kind != FaceKind::boundary || model_.is_wall(face) ? 1 : 0;
    }
    if (mesh.elements[face.right].collar) {
      return 1;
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
      if constexpr (by_pressure) {
        return PressureError<E>(model_, at, face.element(entry.side), least_pressure)
            .of_jump(trace(0), trace(1), face.normal);
      }
      return scaled_size(trace(0) - trace(1), scale);
    }
    const FacePoint<dim>& point = space.point(entry.face, q);
    if (face.kind != FaceKind::front) {
      return scaled_size(
          trace(0) - model_.ghost(face, trace(0), point.x, point.normal, model_.time), scale);
    }
    const State<E> ahead = face.left != none ? trace(0) : model_.upstream(point.x, model_.time);
    const FrontTrace<E> at_front{model_.equations, ahead, trace(1), point.normal};
    const Role role = role_of(space.mesh(), face);
    const double share = fades(space.mesh(), face) ? presence(at_front) : 1;
    return std::max(
        share * std::abs(wave_speed(at_front, role)) / signal_speed(model_.equations, trace(1)),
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

  // The largest mean of the elements' RMS errors: that of all elements, or that of a nose zone. The
  // element at a smooth nose counts by itself too, since the stagnation pressure is read there.
  // A mean below `least` has no shares.
  [[nodiscard]] Estimates combined(const Iterate<dim>& at, const List<double>& squares,
                                   double least) const {
    constexpr double one_element = 0.15;  // the error at one place may be several times the mean
    Estimates result;
    result.whole.include(mean_in(*at.space, squares, {{}, HUGE_VAL}), least);
    for (const NoseZone<dim>& zone : zones_) {
      Estimate own = mean_in(*at.space, squares, zone);
      const int e = element_at(at.mesh(), zone.nose);
      const double square = at.mesh().part.read(e, [&](int index) { return squares[index]; });
      const double excess =
          zone.pointed ? 0 : std::max(one_element * std::sqrt(square) - own.value, 0.0);
      own.value += excess;
      own.shares[e] += excess;
      result.noses.include(own, least);
      result.whole.include(own, least);
    }
    result.whole.include(along_fronts(at), least);
    return result;
  }

  // A prescribed stream that varies may bend a front more sharply than its spline can follow. What
  // the front then gets wrong is carried through the whole flow behind it, and leaves no jump
  // there. This is its mean.
  [[nodiscard]] Estimate along_fronts(const Iterate<dim>& at) const {
    const Space<dim>& space = *at.space;
    List<double> parts(space.mesh().n_all());
    if (!model_.upstream || model_.upstream.constant()) {
      return {0, parts};
    }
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
    return mean_of_parts(std::move(parts), length);
  }

  // A far field counts for less the further out it is, or it would be all of the area.
  [[nodiscard]] Estimate mean_in(const Space<dim>& space, const List<double>& squares,
                                 const NoseZone<dim>& zone) const {
    List<double> parts(space.n_elements());
    double extent = 0;
    for (int e = 0; e < space.mesh().n_own(); ++e) {
      const Box<dim> cell = space.mesh().cells().cell(space.mesh().elements[e].cell);
      if (norm(clamped(cell, zone.nose) - zone.nose) < zone.radius) {
        const double weight = space.extent(e) / std::pow(model_.remoteness(centre(cell)), 3);
        parts[e] = weight * std::sqrt(squares[e]);
        extent += weight;
      }
    }
    extent = model_.ranks.sum(extent);
    return mean_of_parts(space.mesh().part.of_all(std::move(parts)), extent);
  }

  static Estimate mean_of_parts(List<double> parts, double extent) {
    scale_by(parts.count(), extent > 0 ? 1 / extent : 0, parts.data());
    const double sum = std::accumulate(parts.begin(), parts.end(), 0.0);
    return {std::isfinite(sum) ? sum : HUGE_VAL, std::move(parts)};
  }

  // The largest distance between the fronts, relative to the distance from the nose.
  [[nodiscard]] double displacement(const Mesh<dim>& own, [[maybe_unused]] const Iterate<dim>& at,
                                    const Fronts<dim>& other) const {
    double most = 0;
    if constexpr (dim == 1) {
      for (int i = 0; i < other.count(); ++i) {
        most = std::max(most, std::abs(other[i].position - own.fronts[i].position) / model_.length);
      }
    } else if constexpr (dim == 3) {
      // The mean, since the corners in which the front leaves the domain have little to place them.
      double area = 0;
      for (const Face<dim>& face : own.faces) {
        for (int q = face.points.begin;
             face.kind == FaceKind::front && own.owns(face) && q < face.points.end; ++q) {
          const CutPoint& point = own.segments.points[q];
          const double length = length_at(own, point.x);
          const double weight =
              own.domain->body.mount().is_past_rim(point.x) ? 0 : point.weight / (length * length);
          most +=
              weight * std::abs(other.level(point.x) * dot(point.normal, other.stream())) / length;
          area += weight;
        }
      }
      area = own.ranks().sum(area);
      most = own.ranks().sum(most) / (area > 0 ? area : 1);
    } else {
      const bool fades =
          std::any_of(other.junctions.begin(), other.junctions.end(),
                      [](const JunctionPoint& node) { return node.kind == JunctionKind::fade; });
      const double least = fades ? least_fading_jump : least_jump;
      for (const FrontArc& arc : other.arcs) {
        for (const Segment& segment : arc.role > Role::contact ? Curve() : arc.spline.curve()) {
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

  // That of a high norm, which stands in for the largest. A marker that moves much further than
  // `largest` is on a front that does not count.
  [[nodiscard]] List<double> displacement_gradient([[maybe_unused]] const Mesh<dim>& own,
                                                   const List<Point<dim>>& places,
                                                   const double* moves, double largest) const {
    constexpr int power = 4;
    constexpr double furthest = 2;
    List<double> gradient(places.count());
    double sum = 0;
    for (int i = 0; i < places.count(); ++i) {
      double share = std::abs(moves[i]) / largest;
      if constexpr (dim == 1) {
        share /= model_.length;
      } else {
        share /= length_at(own, places[i]);
      }
      if (share > 0 && share < furthest) {
        gradient[i] = std::pow(share, power) / moves[i];
        sum += std::pow(share, power);
      }
    }
    scale_by(gradient.count(), sum > 0 ? largest / sum : 0, gradient.data());
    return gradient;
  }

  // Of the first variable.
  [[nodiscard]] double jump_at(const Iterate<2>& at, const Flanks& regions, const Point<2>& x) const
    requires(dim == 2)
  {
    const auto value = [&](int region) {
      return region == upstream_region && model_.upstream
                 ? model_.upstream(x, model_.time)[0]
                 : at.space->template evaluate<n>(at.u, element_at(at.space->mesh(), x, region),
                                                  x)[0];
    };
    return std::abs(value(regions.right) / value(regions.left) - 1);
  }

  // Junctions spread a flow over its whole domain, however thin its body is.
  [[nodiscard]] double length_at(const Mesh<dim>& mesh, const Point<dim>& x) const {
    double length = std::max(
        model_.length,
        n_junctions(mesh) > 1 ? shortest_side(model_.core.value_or(mesh.cells().domain())) : 0);
    for (int k = 0; k < zones_.count(); ++k) {
      length =
          std::min(k > 0 ? length : HUGE_VAL, std::max(zones_[k].radius, norm(x - zones_[k].nose)));
    }
    return length;
  }

  const Model<E>& model_;
  List<NoseZone<dim>> zones_;
};

}  // namespace XDGFIT_DETAIL
