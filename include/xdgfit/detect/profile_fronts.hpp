// Finds the shocks and contacts of a captured 1D profile.
//
// The differences between neighbouring cells are split into the three wave families. Each family's
// running sum is searched for steps, on the given grid and then on grids of twice the spacing, so
// that a wide or noisy front is a few cells thick on one of them. A front must be flat on each
// side, which rules out waves and pulses; stand out from the noise; be no thicker than a
// first-order scheme makes it; and, if it is weak, be flat for longer, which rules out ringing.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "xdgfit/detect/profile_jump.hpp"

namespace XDGFIT_DETAIL {

/// The running sum of the waves of one family. It rises through shocks of family -1 or 1, in
/// units of velocity. For family 0 it is the logarithm of the density at constant pressure.
template <Gasdynamic E>
List<double> wave_signal(const E& gas, const ProfileCells<E>& cells, int family) {
  List<double> signal(cells.count());
  Primitive<1> before = gas.primitive(cells.state[0]);
  for (int i = 1; i < cells.count(); ++i) {
    const Primitive<1> w = gas.primitive(cells.state[i]);
    const LocalGas local(gas, cells.state[i]);
    double rise = 0;
    if (family == 0) {
      rise = std::log(w.density / before.density) - local.squeeze(before.pressure, w.pressure);
    } else {
      const double impedance =
          std::sqrt(local.gamma * (w.pressure + before.pressure + 2 * local.stiffening) *
                    (w.density + before.density)) /
          2;
      rise = (before.velocity[0] - w.velocity[0] +
              family * (before.pressure - w.pressure) / impedance) /
             2;
    }
    signal[i] = signal[i - 1] + rise;
    before = w;
  }
  return signal;
}

/// The profile on ever coarser grids, so that a front of any width is a few cells thick on one.
template <Gasdynamic E>
class ProfileSearch {
 public:
  ProfileSearch(E gas, ProfileCells<E> cells)
      : gas_(std::move(gas)), root_(std::sqrt(cells.count())) {
    levels_.push_back(std::move(cells));
    while (levels_.back().count() >= 16 && (1 << levels_.count()) < root_) {
      levels_.push_back(coarsened(levels_.back()));
    }
    for (const ProfileCells<E>& level : levels_) {
      taken_.emplace_back(level.count());
    }
  }

  /// Shocks go first, because the entropy jumps at them too.
  List<ProfileFront<E>> run() && {
    take_stated_jumps();
    for (int level = 0; level < levels_.count(); ++level) {
      search(level, 1, wave_signal(gas_, levels_[level], 1));
      search(level, -1, wave_signal(gas_, levels_[level], -1));
    }
    for (int level = 0; level < levels_.count(); ++level) {
      List<double> signal = wave_signal(gas_, levels_[level], 0);
      search(level, 0, signal);
      for (double& value : signal) {
        value = -value;
      }
      search(level, 0, std::move(signal));
    }
    List<ProfileFront<E>> fronts;
    for (const Found& found : found_) {
      if (credible(found)) {
        fronts.push_back(found.front);
      }
    }
    std::sort(fronts.begin(), fronts.end(), [](const ProfileFront<E>& a, const ProfileFront<E>& b) {
      return a.position < b.position;
    });
    return fronts;
  }

 private:
  struct Found {
    ProfileFront<E> front;
    bool alone = false;
  };

  [[nodiscard]] static double strength(const ProfileFront<E>& front) {
    return front.kind == FrontKind::shock ? std::log(front.compression)
                                          : std::abs(std::log(front.left[0] / front.right[0]));
  }

  /// A strong front leaves bumps of a few per cent behind, and their flanks look like steps.
  [[nodiscard]] bool credible(const Found& found) const {
    const double share = found.front.kind == FrontKind::contact ? 0.1 : 0.05;
    return found.alone || strength(found.front) > share * strongest_;
  }

  /// A discontinuous solution states a jump at every face. Those in a row of like ones belong to
  /// one smeared front, and are left to the search.
  void take_stated_jumps() {
    constexpr int one_element = 18;  // samples, up to degree 8
    constexpr double comparable = 0.1;
    List<std::pair<int, ProfileFront<E>>> stated;
    for (const StatedJump<E>& jump : levels_[0].jumps) {
      if (const auto front = stated_front(gas_, levels_[0].face[jump.face], jump)) {
        stated.emplace_back(jump.face, *front);
      }
    }
    const auto rises = [](const ProfileFront<E>& front) { return front.right[0] > front.left[0]; };
    for (int i = 0; i < stated.count(); ++i) {
      const int face = stated[i].first;
      const ProfileFront<E>& front = stated[i].second;
      const auto continues = [&](int k) {
        return k >= 0 && k < stated.count() && std::abs(stated[k].first - face) <= one_element &&
               stated[k].second.kind == front.kind && rises(stated[k].second) == rises(front) &&
               strength(stated[k].second) > comparable * strength(front);
      };
      const auto climbs = [&](int cell) {  // as beside a place that too few digits have doubled
        const double rise = levels_[0].state[cell + 1][0] - levels_[0].state[cell][0];
        return rise / (front.right[0] - front.left[0]) > comparable;
      };
      if (!continues(i - 1) && !continues(i + 1) && !(climbs(face - 2) && climbs(face))) {
        found_.push_back({front, false});
        strongest_ = std::max(strongest_, strength(front));
        take(face - 1, face + 1);
      }
    }
  }

  void search(int level, int family, List<double> values) {
    const ProfileCells<E>& cells = levels_[level];
    const StepSignal signal(cells.centre, std::move(values), taken_[level]);
    const auto matters = [&](int gap, double rise) {
      const double least = weakest_profile_front / 10;
      return rise > 0 && rise > least * (family == 0 ? 1 : gas_.sound_speed(cells.state[gap]));
    };
    for (const int peak : signal.peaks(matters)) {
      const std::optional<SignalStep> step = signal.step_at(peak);
      if (!step || !belongs(*step, level, family)) {
        continue;
      }
      const std::optional<ProfileFront<E>> front =
          family == 0 ? as_contact(gas_, cells, taken_[level], *step)
                      : as_shock(gas_, place_jump(gas_, cells, taken_[level], *step, family),
                                 family, std::ldexp(step->thickness, level));
      if (front && credible({*front, step->alone})) {
        found_.push_back({*front, step->alone});
        strongest_ = std::max(strongest_, strength(*front));
        take((step->left + 1) << level, step->right << level);
      }
    }
  }

  /// On a grid that is coarse enough everything looks sharp, so a step must be resolved there.
  [[nodiscard]] bool belongs(const SignalStep& step, int level, int family) const {
    const double thinnest = level == 0 ? 0 : (family == 0 ? 2.5 : 1.5);
    // A first-order scheme spreads a jump like the root of the number of cells that its waves have
    // crossed. The widest such step counts only beside another front: alone it may be smooth flow.
    const double thickest = (found_.empty() ? 1.75 : 2.5) * root_;
    return step.right > step.left + 1 && step.thickness >= thinnest &&
           std::ldexp(step.thickness, level) <= thickest;
  }

  /// Marks a range of the finest cells on all levels.
  void take(int begin, int end) {
    for (int level = 0; level < levels_.count(); ++level) {
      for (int i = begin >> level; i <= (end - 1) >> level; ++i) {
        taken_[level][i] = 1;
      }
    }
  }

  E gas_;
  double root_;  ///< Of the number of cells.
  double strongest_ = 0;
  List<ProfileCells<E>> levels_;
  List<List<char>> taken_;
  List<Found> found_;
};

}  // namespace XDGFIT_DETAIL
