// L2 projection onto a space: of a function with jumps, and of a field on another space.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>

#include "xdgfit/core/deadline.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

/// Where f jumps between two places: the first number, to round-off, that has the later value.
/// Bisection follows the larger change and gives up once that is below `fading`.
template <int N>
std::optional<double> jump_between(const std::function<Vector<double, N>(double)>& f, double low,
                                   Vector<double, N> at_low, double high, Vector<double, N> at_high,
                                   const Vector<double, N>& scale, double fading) {
  const auto change = [&](const auto& x, const auto& y) { return scaled_size(x - y, scale); };
  for (int level = 0;
       level < 60 && change(at_low, at_high) > fading && std::nextafter(low, high) < high;
       ++level) {
    const double middle = (low + high) / 2;
    const Vector<double, N> value = f(middle);
    const bool left = change(at_low, value) > change(value, at_high);
    (left ? high : low) = middle;
    (left ? at_high : at_low) = value;
  }
  return change(at_low, at_high) > fading ? std::optional(high) : std::nullopt;
}

/// Appends the places in (a, b) where f jumps, ascending. A jump counts if it is more than the
/// smooth change over a three-hundredth of the interval.
template <int N>
void find_jumps(const std::function<Vector<double, N>(double)>& f, double a, double b,
                const Vector<double, N>& scale, List<double>& jumps, int n_probes = 3) {
  // The probes keep off the ends, so a jump on a face reads the same with < and <=.
  const auto probe = [&](int i) {
    return std::lerp(a, b, std::clamp(1.0 * i / n_probes, 1e-13, 1 - 1e-13));
  };
  Vector<double, N> next = f(probe(0));
  for (int i = 0; i < n_probes; ++i) {
    const Vector<double, N> at_low = std::exchange(next, f(probe(i + 1)));
    const double fading = std::max(scaled_size(at_low - next, scale) * n_probes / 300, 1e-10);
    if (const auto jump = jump_between<N>(f, probe(i), at_low, probe(i + 1), next, scale, fading)) {
      jumps.push_back(*jump);
    }
  }
}

/// A function to project. It may differ between the regions that the fronts divide.
template <int D, int N>
struct Profile {
  std::function<Vector<double, N>(const Point<D>&, int region)> at{};
  bool smooth = false;            // if so, jumps are not looked for
  List<double> breaks{};          // 1D: known ends of smooth stretches, ascending
  int degree = max_gauss_points;  // if it is a polynomial between the breaks
};

/// Integrates over a patch piece by piece between the function's jumps, so that a jump inside an
/// element is projected conservatively.
template <int D, int N>
class Projector {
 public:
  Projector(const Space<D>& space, const Profile<D, N>& profile, const Vector<double, N>& scale)
      : space_(space), profile_(profile), scale_(scale) {}

  void project(int e, double* u) {
    const Range patches = space_.mesh().elements[e].patches;
    element_ = e;
    u_ = u;
    volume_ = 0;
    std::fill_n(u, space_.n_modes() * N, 0.0);
    // Only the deviation from one value is integrated, so a constant is projected exactly.
    const Point<D> inner =
        space_.element(e).frame.global(space_.table(e).local(space_.table(e).n_points / 2));
    base_ = profile_.at(inner, space_.mesh().elements[e].region);
    for (int p = patches.begin; p < patches.end; ++p) {
      if constexpr (D == 3) {  // there a patch has no lines to look for jumps along
        for_each_point(space_.mesh().patches[p], space_.mesh().segments,
                       count_gauss_points<D>(space_.degree()), 0,
                       [&](const Point<D>& x, double weight) { add_point(x, weight); });
      } else {
        integrate<0>(space_.mesh().patches[p], centre(Box<D>{{}, ones()}), 1);
      }
    }
    std::for_each(u, u + Offset{space_.n_modes()} * N,
                  [&](double& x) { x /= volume_ > 0 ? volume_ : 1; });
    store_vector(u, load_vector<N>(u) + base_);
  }

 private:
  static Point<D> ones() {
    Point<D> corner;
    std::fill_n(&corner[0], D, 1.0);
    return corner;
  }

  [[nodiscard]] Vector<double, N> value(const Point<D>& x) const {
    return profile_.at(x, space_.mesh().elements[element_].region);
  }

  void add_point(const Point<D>& x, double weight) {
    double modes[max_modes<D>];
    space_.modes_at(element_, space_.element(element_).frame.local(x), modes);
    volume_ += weight;
    spread(space_.n_modes(), weight * (value(x) - base_), modes, 1, u_);
  }

  template <int Axis>
  void integrate(const Patch<D>& patch, Point<D> at, double weight) {
    const Curve& segments = space_.mesh().segments;
    if constexpr (Axis == D) {
      const auto [x, jacobian] = map_point(patch, segments, at);
      add_point(x, weight * (jacobian * space_.section()(x)));
    } else {
      List<double> cuts{0};
      if (!profile_.smooth) {
        find_jumps<N>(
            [&](double s) {
              at[Axis] = s;
              return value(map_point(patch, segments, at).first);
            },
            0, 1, scale_, cuts);
      }
      const double from = patch.box.lower[0];
      const double to = patch.box.upper[0];
      for (auto it = std::upper_bound(profile_.breaks.begin(), profile_.breaks.end(), from);
           it != profile_.breaks.end() && *it < to; ++it) {
        cuts.push_back((*it - from) / (to - from));
      }
      const bool unbroken = cuts.count() == 1;
      for (const double kink : space_.section().kinks_in(from, to)) {
        cuts.push_back((kink - from) / (to - from));
      }
      cuts.push_back(1);
      std::sort(cuts.begin(), cuts.end());
      // The space's own rule gives its own polynomials back exactly, even under an area law.
      int extra = profile_.degree <= space_.degree() && unbroken ? 0 : 3;
      if constexpr (D > 1) {
        extra = Axis == 0 && patch.curved() ? 1 : 0;
      }
      const GaussRule& rule = gauss_rule(count_gauss_points<D>(space_.degree()) + extra);
      for (int k = 1; k < cuts.count(); ++k) {
        for (int q = 0; q < rule.n; ++q) {
          at[Axis] = std::lerp(cuts[k - 1], cuts[k], rule.node[q]);
          integrate<Axis + 1>(patch, at, weight * (cuts[k] - cuts[k - 1]) * rule.weight[q]);
        }
      }
    }
  }

  const Space<D>& space_;
  const Profile<D, N>& profile_;
  Vector<double, N> scale_;
  Vector<double, N> base_;
  int element_ = none;
  double* u_ = nullptr;
  double volume_ = 0;
};

template <int D, int N>
List<double> project(const Space<D>& space, const Profile<D, N>& profile,
                     const Vector<double, N>& scale, const Deadline& deadline = {}) {
  const Offset size = Offset{space.n_modes()} * N;
  List<double> u(space.n_elements() * size);
  Projector<D, N> projector(space, profile, scale);
  for (int e = 0; e < space.n_elements(); ++e) {
    deadline.check();  // a user's function may be slow
    projector.project(e, &u[e * size]);
  }
  return u;
}

/// A field as a Profile. With `by_region`, each region's polynomials continue past its fronts.
template <int N, int D>
Profile<D, N> profile_of(const Space<D>& space, const List<double>& u, bool by_region) {
  Profile<D, N> profile{.at =
                            [&space, &u, by_region](const Point<D>& x, int region) {
                              return space.template evaluate<N>(
                                  u, element_at(space.mesh(), x, by_region ? region : none), x);
                            },
                        .smooth = true,
                        .degree = space.degree()};
  if constexpr (D == 1) {
    for (const Face<1>& face : space.mesh().faces) {
      if (!by_region || face.kind != FaceKind::front) {
        profile.breaks.push_back(face.from[0]);
      }
    }
  }
  return profile;
}

/// The integral of each variable over all elements.
template <int N, int D>
Vector<double, N> total(const Space<D>& space, const List<double>& u) {
  Vector<double, N> sum;
  for (int e = 0; e < space.n_elements(); ++e) {
    sum += space.element(e).volume * load_vector<N>(&u[Offset{e} * space.n_modes() * N]);
  }
  return sum;
}

}  // namespace XDGFIT_DETAIL
