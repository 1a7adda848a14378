// Smeared steps in a scalar signal: steep zones with a much flatter stretch on each side.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "xdgfit/detect/finder.hpp"

namespace XDGFIT_DETAIL {

/// A step from cell `left` to cell `right`. The cells strictly between them are smeared.
struct SignalStep {
  int left = 0;
  int right = 0;
  int peak = 0;          ///< The steepest gap.
  double thickness = 0;  ///< The jump over the steepest slope, in cells.
  bool alone = false;    ///< Whether both sides stay flat for long, with no other front near.
};

/// A value for each cell, searched for rising steps. Gap k lies between cells k and k + 1.
class StepSignal {
 public:
  /// Cells marked in `taken` belong to other fronts. Both lists must outlive the signal.
  StepSignal(const List<double>& x, List<double> value, const List<char>& taken)
      : x_(x), value_(std::move(value)), taken_(taken) {}

  /// The gaps where the slope has a positive local maximum and `matters(gap, rise)` holds.
  template <std::predicate<int, double> Matters>
  [[nodiscard]] List<int> peaks(const Matters& matters) const {
    List<int> result;
    for (int k = 1; k + 2 < x_.count(); ++k) {
      if (matters(k, rise(k)) && is_peak([&](int i) { return slope(i); }, k)) {
        result.push_back(k);
      }
    }
    // A large step must not count against the flatness beside a small one, so it goes first.
    std::sort(result.begin(), result.end(),
              [&](int a, int b) { return rise(a) > rise(b) || (rise(a) == rise(b) && a < b); });
    return result;
  }

  /// The step that is steepest at the given gap, if there is one.
  [[nodiscard]] std::optional<SignalStep> step_at(int peak) const {
    if (!open(peak)) {
      return std::nullopt;
    }
    const auto [first, end] = step_around(
        peak, [&](int k) { return slope(k); }, [&](int k) { return open(k); },
        {tail_share, max_flank, true});
    const int last = end - 2;
    const double jump = value_[last + 1] - value_[first];
    const double length = jump / slope(peak);
    const double thickness = length * (last + 1 - first) / (x_[last + 1] - x_[first]);
    if (thickness > max_thickness || !flat_beyond(first, -1, jump, length, false) ||
        !flat_beyond(last + 1, 1, jump, length, false)) {
      return std::nullopt;
    }
    const double noise = std::max(roughness(first - 1, -1), roughness(last + 1, 1));
    if (!(jump > noise_margin * noise)) {
      return std::nullopt;
    }
    const double ripple = std::max(ripple_share * rise(peak), 3 * noise);
    const bool alone =
        flat_beyond(first, -1, jump, length, true) && flat_beyond(last + 1, 1, jump, length, true);
    return SignalStep{past_ripples(first, -1, ripple), past_ripples(last, 1, ripple) + 1, peak,
                      thickness, alone};
  }

 private:
  /// A thicker step is left to a coarser grid, where noise is lower too.
  static constexpr double max_thickness = 7;
  static constexpr int max_flank = 24;
  /// A flank ends where the slope is below this share of the peak.
  static constexpr double tail_share = 1e-3;
  /// Beyond its flank a sine wave soon turns back by its whole rise; a front by less than this.
  static constexpr double flat_share = 0.35;
  /// Times the median second difference, which is 1.65 standard deviations of white noise.
  static constexpr double noise_margin = 8;
  static constexpr double ripple_share = 0.01;

  [[nodiscard]] double rise(int k) const { return value_[k + 1] - value_[k]; }
  [[nodiscard]] double slope(int k) const { return rise(k) / (x_[k + 1] - x_[k]); }
  [[nodiscard]] bool open(int k) const {
    return k >= 0 && k + 1 < x_.count() && taken_[k] == 0 && taken_[k + 1] == 0;
  }

  /// By how much gap k departs from the slope of the next one.
  [[nodiscard]] double bend(int k, int way) const {
    return std::abs(rise(k) - slope(k + way) * (x_[k + 1] - x_[k]));
  }

  /// Whether the signal stays near its value in `cell` for 2.5 thicknesses and three cells. Another
  /// front may cut that stretch short; so may the boundary, once the flank has died away.
  /// The strict test asks for six thicknesses without another front.
  [[nodiscard]] bool flat_beyond(int cell, int way, double jump, double length, bool strict) const {
    for (int n = 1; n <= 2 * max_flank; ++n) {
      const int i = cell + n * way;
      if (i < 0 || i >= x_.count()) {
        const int edge = way > 0 ? x_.count() - 2 : 0;
        return n > 3 || std::abs(slope(edge)) * length < 0.1 * jump;
      }
      if (n > 3 && std::abs(x_[i] - x_[cell]) > (strict ? 6 : 2.5) * length) {
        break;
      }
      if (taken_[i] != 0) {
        return !strict;
      }
      if (std::abs(value_[i] - value_[cell]) > flat_share * jump) {
        return false;
      }
    }
    return true;
  }

  /// The median second difference from a gap outwards; 0 if there is no room to tell.
  [[nodiscard]] double roughness(int k, int way) const {
    std::array<double, max_flank> bends{};
    Offset n = 0;
    for (; n < max_flank && open(k) && open(k + way); k += way) {
      bends[static_cast<std::size_t>(n++)] = bend(k, way);
    }
    std::nth_element(bends.begin(), bends.begin() + n / 2, bends.begin() + n);
    return n < 4 ? 0 : bends[static_cast<std::size_t>(n / 2)];
  }

  /// Takes the over- and undershoots of a dispersive scheme into the zone. Each runs one way for
  /// at most three gaps; a longer run is a slope of the smooth flow.
  [[nodiscard]] int past_ripples(int k, int way, double ripple) const {
    for (int n = 0; n < 8 && open(k + way); ++n) {
      const double sign = rise(k + way) < 0 ? -1 : 1;
      int run = 0;
      while (run < 4 && open(k + (run + 1) * way) && sign * rise(k + (run + 1) * way) > ripple) {
        ++run;
      }
      if (run == 0 || run == 4 || !open(k + (run + 1) * way)) {
        break;
      }
      k += run * way;
    }
    return k;
  }

  const List<double>& x_;
  List<double> value_;
  const List<char>& taken_;
};

}  // namespace XDGFIT_DETAIL
