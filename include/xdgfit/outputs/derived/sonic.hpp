// Where the flow passes through the speed of sound without a jump.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "xdgfit/assembly/fronts/face_ends.hpp"
#include "xdgfit/outputs/derived/joining.hpp"
#include "xdgfit/outputs/derived/reading.hpp"

namespace XDGFIT_DETAIL {

/// The intervals into which a patch or a face is divided each way: two for each zero that a
/// polynomial can have.
inline int n_sonic_intervals(int degree) { return 2 * (degree + 1); }

/// Positive in supersonic flow.
template <Pressing E>
double sonic_excess(const E& equations, const State<E>& u) {
  return mach_of(equations, u) - 1;
}

/// Adds the zeros of f in a patch, as one dash for each triangle of a lattice that they cross. f is
/// negative on their left.
inline void add_zeros(const Patch<2>& patch, const Curve& segments, int n,
                      const std::function<double(const Point<2>&)>& f, List<Dash>& dashes) {
  const auto place = [&](const Point<2>& at) { return map_point(patch, segments, at).first; };
  List<std::pair<Point<2>, double>> nodes;
  for (int k = 0; k < (n + 1) * (n + 1); ++k) {
    const Point<2> at = (1.0 / n) * Point<2>{k % (n + 1), k / (n + 1)};
    nodes.emplace_back(at, f(place(at)));
  }
  const auto zero = [&](int below, int above) {
    const auto at = [&](double t) {
      return place(nodes[below].first + t * (nodes[above].first - nodes[below].first));
    };
    return at(find_root([&](double t) { return f(at(t)); }, 0, nodes[below].second, 1,
                        nodes[above].second));
  };
  for (int k = 0; k < 2 * n * n; ++k) {
    const int first = k / 2 % n + k / 2 / n * (n + 1);
    const List<int> corners = k % 2 == 0 ? List<int>{first, first + 1, first + n + 2}
                                         : List<int>{first, first + n + 2, first + n + 1};
    std::optional<Dash> dash;
    for (int i = 0; i < 3; ++i) {
      const int a = corners[i];
      const int b = corners[(i + 1) % 3];
      if (const bool rises = nodes[a].second < 0; rises != (nodes[b].second < 0)) {
        dash = dash.value_or(Dash{});
        (rises ? dash->from : dash->to) = rises ? zero(a, b) : zero(b, a);
      }
    }
    if (dash) {
      dashes.push_back(*dash);
    }
  }
}

/// Adds the parts of a face where the jump between its elements holds the speed of sound.
template <Pressing E>
void add_sonic_jumps(const Snapshot<E>& flow, const Face<2>& face, List<Dash>& dashes) {
  const int n = n_sonic_intervals(flow.field.degree());
  Point<2> last;
  int rise_before = 0;
  for (int k = 0; k <= n; ++k) {
    const FaceLocus<2> at =
        locus_on(flow.field.mesh(), face, std::lerp(face.arc.t0, face.arc.t1, 1.0 * k / n));
    const auto is_fast = [&](int e) {
      return sonic_excess(flow.equations, state_of(flow, {at.x, e})) < 0 ? 0 : 1;
    };
    const int rise = is_fast(face.right) - is_fast(face.left);
    if (rise != 0 && rise == rise_before) {
      const bool forward = rise * cross(at.normal, at.x - last) > 0;
      dashes.push_back(forward ? Dash{last, at.x} : Dash{at.x, last});
    }
    last = at.x;
    rise_before = rise;
  }
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The places where the Mach number passes through 1, ascending. A fitted shock or contact is none,
/// but a captured one is.
template <detail::Pressing E>
  requires(E::dimension == 1)
std::vector<double> sonic_points(const Solution<E>& solution) {
  using namespace detail;
  // In cells. Nearer zeros come in pairs from the error at a face, and cancel.
  constexpr double apart = 0.1;
  const Snapshot<E>& flow = *Access::data(solution);
  const Mesh<1>& mesh = flow.field.mesh();
  const int n = n_sonic_intervals(solution.degree());
  std::vector<double> points;
  std::size_t n_settled = 0;  // those before the last jump
  Point<2> last;              // a place, and the excess there
  for (int e = 0; e < mesh.elements.count(); ++e) {
    const auto excess = [&](double x) {
      return sonic_excess(flow.equations, state_in(flow, e, x));
    };
    const int front = mesh.faces[e].front;
    const bool jumps = e == 0 || (front != none && !is_mach_line(mesh.fronts[front].role));
    n_settled = jumps ? points.size() : n_settled;
    for (int k = 0; k <= n; ++k) {
      const double x = std::lerp(mesh.faces[e].from[0], mesh.faces[e + 1].from[0], 1.0 * k / n);
      const Point<2> before = std::exchange(last, {x, excess(x)});
      if ((k == 0 && jumps) || (before[1] < 0) == (last[1] < 0)) {
        continue;
      }
      const double zero = find_root(excess, before[0], before[1], x, last[1]);
      if (points.size() > n_settled && zero - points.back() < apart * size_at<1>(mesh, zero)) {
        points.pop_back();
      } else {
        points.push_back(zero);
      }
    }
  }
  return points;
}

/// The polylines on which the Mach number is 1, with the subsonic gas on their left. They end at
/// fitted shocks and slip lines, but run along captured ones. A closed one repeats its first point.
template <detail::Pressing E>
  requires(E::dimension == 2)
std::vector<std::vector<Point<2>>> sonic_lines(const Solution<E>& solution) {
  using namespace detail;
  const Snapshot<E>& flow = *Access::data(solution);
  const Mesh<2>& mesh = flow.field.mesh();
  List<Dash> dashes;
  for_each_patch(flow, [&](const Patch<2>& patch, const Curve& segments, int, const auto& state) {
    add_zeros(
        patch, segments, n_sonic_intervals(solution.degree()),
        [&](const Point<2>& x) { return sonic_excess(flow.equations, state(x)); }, dashes);
  });
  for (const Face<2>& face : mesh.faces) {
    if (face.kind == FaceKind::interior ||
        (face.kind == FaceKind::front && role_of(mesh, face) > Role::contact)) {
      add_sonic_jumps(flow, face, dashes);
    }
  }
  return joined(std::move(dashes), [&](const Point<2>& x) { return size_at(mesh, x); });
}

}  // namespace xdgfit
