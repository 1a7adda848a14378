// Changes to the set of 1D fronts: jumps open, fronts meet or leave, and spent ones are dropped.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/moving/wave_fronts.hpp"
#include "xdgfit/fitting/run.hpp"

namespace xdgfit::detail {

/// The width of element e in cells.
inline double cells_across(const Space<1>& space, int e) {
  const Box<1>& box = space.mesh().patches[e].box;
  return measure(box) / measure(space.mesh().cells().cell(space.mesh().elements[e].cell));
}

/// Collects the new fronts from left to right, and builds the field on them.
template <Equations E>
class FrontEvents {
  static constexpr int n = E::n_variables;

 public:
  FrontEvents(const Model<E>& model, int degree, double time)
      : model_(model), degree_(degree), time_(time) {}

  /// The initial data, with a set of fronts for each of its jumps.
  Iterate<1> start(const Profile<1, n>& profile) {
    const Axis& axis = model_.domain->cells.line();
    const int last = axis.n_cells();
    const auto at = [&](double x) { return profile.at(x, none); };
    const auto nudge = [&](double x) {
      return 1e-14 * std::max(std::abs(x), axis[last] - axis[0]);
    };
    List<double> jumps;
    for (int i = 0; i <= last; ++i) {  // from centre to centre, so that a jump on a face is inside
      find_jumps<n>(
          at,
          (axis[std::max(i - 1, 0)] + axis[i]) / 2 + 1e-3 * (axis[i] - axis[std::max(i - 1, 0)]),
          (axis[i] + axis[std::min(i + 1, last)]) / 2 +
              1e-3 * (axis[std::min(i + 1, last)] - axis[i]),
          1e-3 * model_.scale, jumps);
    }
    open_end(0, at(axis[0] + nudge(axis[0])), initial_weakest);
    for (const double x : jumps) {
      open(open_jump(model_.equations, x, at(x - nudge(x)), at(x + nudge(x)), degree_,
                     initial_weakest));
    }
    open_end(1, at(axis[last] - nudge(axis[last])), initial_weakest);
    Iterate<1> result{make_space(model_, model_.domain, fronts_, degree_), {}};
    result.u = project(*result.space, profile, model_.scale);
    fill_newborn(result);
    return result;
  }

  /// The field after the events of a step, if there were any. `speeds` are those of the faces.
  std::optional<Iterate<1>> update(const Space<1>& space, const List<double>& u,
                                   const List<double>& speeds) {
    const Mesh<1>& mesh = space.mesh();
    const auto closed = [&](int e) {
      return e < space.n_elements() && speeds[e + 1] < speeds[e] && cells_across(space, e) < 1e-9;
    };
    bool changed = false;
    int done = none;
    for (const int f : space.special_faces()) {
      if (f <= done) {
        continue;
      }
      if (closed(f)) {
        for (done = f; closed(done);) {
          ++done;
        }
        collide(space, u, f, done);
        changed = true;
      } else if (mesh.faces[f].kind == FaceKind::front) {
        const bool drop = spent(space, u, speeds, f);
        changed = changed || drop;
        if (!drop) {
          fronts_.push_back(mesh.fronts[mesh.faces[f].front]);
        }
      }
    }
    if (!changed && nodes_to_merge(*mesh.domain, fronts_, &mesh.merges) == mesh.merges) {
      return std::nullopt;
    }
    Iterate<1> result{make_space(model_, mesh.domain, fronts_, degree_, &mesh.merges), {}};
    result.u = transfer<n>(space, u, *result.space, !changed);
    fill_newborn(result);
    // What the closed elements still held, and the quadrature error of an area law.
    deposit(*result.space, result.u, event_at_.value_or(fronts_.empty() ? 0 : fronts_[0].position),
            total<n>(space, u) - total<n>(*result.space, result.u));
    return result;
  }

  /// Adds a small amount to the largest element near x.
  static void deposit(const Space<1>& space, List<double>& u, double x, const State<E>& amount) {
    int best = element_at(space.mesh(), x);
    for (const int step : {-1, 1}) {
      for (int e = best; e >= 0 && e < space.n_elements() && cells_across(space, best) < 0.1;
           e += step) {
        best = space.element(e).volume > space.element(best).volume ? e : best;
      }
    }
    add_scaled(n, 1 / space.element(best).measure(), amount.begin(),
               &u[Offset{best} * space.n_modes() * n]);
  }

 private:
  static constexpr double initial_weakest = 1e-9;

  struct Newborn {
    int region;
    double left_speed;
    double right_speed;
    std::function<State<E>(double)> state;
  };

  // Each meeting makes more and weaker waves. The bar rises with their number.
  [[nodiscard]] static double weakest(const Space<1>& space) {
    const double crowding = std::max(1.0, space.mesh().fronts.count() / 16.0);
    return 1e-4 * crowding * crowding * crowding * crowding;
  }

  void open(const Opening<E>& opening) {
    for (int k = 0; k < opening.fronts.count(); ++k) {
      if (k > 0) {
        newborn_.push_back(
            {fronts_.count(), opening.fronts[k - 1].speed, opening.fronts[k].speed, opening.state});
      }
      fronts_.push_back(opening.fronts[k].point);
    }
  }

  // At an end of the domain only the waves that run inwards are kept.
  void open_end(int end, const State<E>& inner, double weakest_jump) {
    const Box<1> box = model_.domain->cells.domain();
    const Point<1> x = end == 0 ? box.lower : box.upper;
    const Point<1> normal = BoxSide::numbered(end).normal<1>();
    const State<E> outer =
        model_.boundaries[end].ghost({model_.equations, inner, x, normal, time_});
    if (!usable(model_.equations, outer) || model_.section(x) == 0) {
      return;
    }
    Opening<E> opening = open_jump(model_.equations, x[0], end == 0 ? outer : inner,
                                   end == 0 ? inner : outer, degree_, weakest_jump);
    const double slow = least_parting * signal_speed(model_.equations, inner);
    std::erase_if(opening.fronts,
                  [&](const WaveFront& front) { return front.speed * normal[0] > -slow; });
    if (!opening.fronts.empty() && end == 0) {
      newborn_.push_back({0, 0, opening.fronts[0].speed, opening.state});
    }
    open(opening);
    if (!opening.fronts.empty() && end == 1) {
      newborn_.push_back({fronts_.count(), opening.fronts.back().speed, 0, opening.state});
    }
  }

  static State<E> beside(const Space<1>& space, const List<double>& u, int f, int e) {
    return trace_on<n>(space, u, f, space.mesh().faces[f].left == e ? 0 : 1);
  }

  // The faces from `first` to `last` have met.
  void collide(const Space<1>& space, const List<double>& u, int first, int last) {
    const List<Face<1>>& faces = space.mesh().faces;
    event_at_ = (faces[first].from[0] + faces[last].from[0]) / 2;
    // A kink or a ray sends out no waves; the jump that the polynomials have there is only error.
    Fronts<1> jumps;
    for (int f = first; f <= last; ++f) {
      if (faces[f].kind == FaceKind::front &&
          kind_of(space.mesh().fronts[faces[f].front].role) != FrontKind::fan_edge) {
        jumps.push_back(space.mesh().fronts[faces[f].front]);
      }
    }
    if (jumps.count() <= (first == 0 || last == space.n_elements() ? 0 : 1)) {
      fronts_.insert(fronts_.end(), jumps.begin(), jumps.end());
    } else if (first == 0) {
      open_end(0, beside(space, u, last, last), weakest(space));
    } else if (last == space.n_elements()) {
      open_end(1, beside(space, u, first, first - 1), weakest(space));
    } else {
      open(open_jump(model_.equations, *event_at_, beside(space, u, first, first - 1),
                     beside(space, u, last, last), degree_, weakest(space)));
    }
  }

  // A ray is spent once the grid resolves its fan; any front, if it lingers beside a stronger one.
  [[nodiscard]] bool spent(const Space<1>& space, const List<double>& u, const List<double>& speeds,
                           int f) const {
    const Mesh<1>& mesh = space.mesh();
    const int i = mesh.faces[f].front;
    const auto gap = [&](int j) {
      return j < 0 || j >= mesh.fronts.count()
                 ? HUGE_VAL
                 : std::abs(mesh.fronts[j].position - mesh.fronts[i].position);
    };
    if (mesh.fronts[i].role == Role::ray &&
        std::max(gap(i - 1), gap(i + 1)) > spacing_along<1>(mesh.cells(), mesh.faces[f].from, 1)) {
      return true;
    }
    const auto strength = [&](int g) {
      return mesh.faces[g].kind == FaceKind::front
                 ? relative_jump(model_.equations, trace_on<n>(space, u, g, 0),
                                 trace_on<n>(space, u, g, 1))
                 : HUGE_VAL;
    };
    for (const int e : {f - 1, f}) {
      const int other = 2 * e + 1 - f;
      if (cells_across(space, e) < 0.01 && mesh.faces[other].kind != FaceKind::interior) {
        const auto waves = model_.equations.wave_speeds(
            load_vector<n>(&u[Offset{e} * space.n_modes() * n]), Point<1>(1));
        const double signal = std::max(waves.fastest - speeds[f], speeds[f] - waves.slowest);
        if (std::abs(speeds[other] - speeds[f]) < 0.4 * least_parting * signal &&
            strength(f) <= strength(other)) {
          return true;
        }
      }
    }
    return false;
  }

  // An element of no width holds the self-similar solution between its faces' speeds.
  void fill_newborn(Iterate<1>& field) const {
    const Space<1>& space = *field.space;
    for (const Newborn& born : newborn_) {
      const int e = element_at(space.mesh(), 0, born.region);
      const VolumeTable<1> table = space.table(e);
      double* own = &field.u[Offset{e} * space.n_modes() * n];
      std::fill_n(own, space.n_modes() * n, 0.0);
      for (int q = 0; q < table.n_points; ++q) {
        const State<E> state =
            born.state(std::lerp(born.left_speed, born.right_speed, (1 + table.local(q)[0]) / 2));
        spread(space.n_modes(), table.weight()[q] * state, table.value(0) + q, table.stride, own);
      }
    }
  }

  const Model<E>& model_;
  int degree_;
  double time_;
  Fronts<1> fronts_;
  List<Newborn> newborn_;
  std::optional<double> event_at_;
};

}  // namespace xdgfit::detail
