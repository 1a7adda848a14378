// The initial data as a checked profile. In 1D it is searched for jumps and for thin features.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/problem.hpp"
#include "xdgfit/run/survey.hpp"
#include "xdgfit/samples.hpp"
#include "xdgfit/space/projection.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
State<E> checked_state(const E& equations, const State<E>& u, std::string_view name,
                       const Point<E::dimension>& x) {
  if (!usable(equations, u)) {
    refuse("the ", name, " state at ", x, " has ", describe(equations, u),
           "; give a finite, admissible state");
  }
  if (const std::string fault = out_of_range(equations, u); !fault.empty()) {
    refuse("in the ", name, " state at ", x, " ", fault);
  }
  return u;
}

/// The initial state, or else the upstream one, checked at every point.
template <Equations E>
Profile<E::dimension, E::n_variables> initial_profile(const Problem<E>& problem) {
  const Field<E>& field = problem.initial ? problem.initial : problem.upstream;
  return {.at =
              [&](const Point<E::dimension>& x, int) {
                return checked_state(problem.equations, field(x, problem.start_time), "initial", x);
              },
          .smooth = field.constant().has_value()};
}

/// 1D samples as a step function.
template <Equations E>
Profile<1, E::n_variables> nearest_sample(const E& equations, const Samples<E>& samples) {
  require(samples.size() >= 2, "there are ", samples.size(), " samples; give at least 2");
  List<std::pair<double, State<E>>> sorted;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Point<1> x = samples.position(i);
    require(finite(x), "sample ", i, " is at ", x[0], "; give finite positions");
    sorted.push_back({x[0], checked_state(equations, samples.state(i), "sampled", x)});
  }
  std::sort(sorted.begin(), sorted.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  List<double> breaks;
  for (int i = 1; i < sorted.count(); ++i) {
    breaks.push_back((sorted[i - 1].first + sorted[i].first) / 2);
  }
  return {
      [=](const Point<1>& x, int) {
        return sorted[std::upper_bound(breaks.begin(), breaks.end(), x[0]) - breaks.begin()].second;
      },
      true, breaks};
}

inline int probes_per_cell(const Axis& axis) { return probes_across<1>(axis.n_cells()); }

/// The distance from a jump at x at which its two sides are read.
inline double nudge(const Axis& axis, double x) {
  return 1e-14 * std::max(std::abs(x), axis[axis.n_cells()] - axis[0]);
}

/// The stated jumps, ascending, and those that probes find.
template <int N>
List<double> initial_jumps(const Profile<1, N>& profile, const Axis& axis,
                           const Vector<double, N>& scale, const std::vector<double>& stated) {
  const int last = axis.n_cells();
  // From centre to centre, so that a jump on a face is inside, but off the very centre.
  const auto centre = [&](int i) {
    return i < 0 || i == last ? axis[std::max(i, 0)] : std::lerp(axis[i], axis[i + 1], 0.501);
  };
  List<double> jumps;
  for (int i = 0; i <= last && !profile.smooth; ++i) {
    find_jumps<N>([&](double x) { return profile.at(x, none); }, centre(i - 1), centre(i),
                  1e-3 * scale, jumps, probes_per_cell(axis));
  }
  jumps.insert(jumps.end(), stated.begin(), stated.end());
  std::sort(jumps.begin(), jumps.end());
  const auto same = [&](double a, double b) { return b - a < 2 * nudge(axis, a); };
  jumps.erase(std::unique(jumps.begin(), jumps.end(), same), jumps.end());
  return jumps;
}

/// The profile with breaks at its jumps, and all through the cells that one Gauss rule would not
/// integrate.
template <int N>
Profile<1, N> with_breaks(Profile<1, N> profile, const Axis& axis, const Vector<double, N>& scale,
                          const List<double>& jumps) {
  constexpr double rough = 1e-2;  // a second difference over the range; a parabola has 2e-3
  const int n = probes_per_cell(axis);
  profile.breaks = jumps;
  for (int cell = 0; cell < axis.n_cells() && !profile.smooth && n > 32; ++cell) {
    const auto place = [&](int k) { return std::lerp(axis[cell], axis[cell + 1], (k + 0.5) / n); };
    List<Vector<double, N>> values;
    double range = 0;
    double bend = 0;
    for (int k = 0; k < n; ++k) {
      values.push_back(profile.at(place(k), none));
      range = std::max(range, scaled_size(values[k] - values[0], scale));
      bend = k < 2 ? 0
                   : std::max(bend,
                              scaled_size(values[k] - 2.0 * values[k - 1] + values[k - 2], scale));
    }
    for (int k = 0; k < n && bend > std::max(rough * range, 1e-12); ++k) {
      profile.breaks.push_back(place(k));
    }
  }
  std::sort(profile.breaks.begin(), profile.breaks.end());
  profile.smooth = true;
  return profile;
}

}  // namespace XDGFIT_DETAIL
