// The B-splines along one axis of a surface.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "xdgfit/geometry/implicit/bernstein.hpp"

namespace XDGFIT_DETAIL {

enum class KnotEnd : std::uint8_t {
  open,
  mirror,    // the spline is even there
  periodic,  // both ends are
  pinned,    // the spline is 0 there; only the first end may be
};

/// The B-splines that do not vanish at a place.
struct SplineBasis {
  int first = 0;
  LineCoefficients<double> value;
  LineCoefficients<double> slope;
  double width = 0;  // of the span
};

/// Beyond a mirror or a period the B-splines repeat, and share their unknowns.
class Knots {
 public:
  Knots() = default;

  /// `breaks` ascend, and bound at least one span.
  Knots(List<double> breaks, int degree, std::array<KnotEnd, 2> ends)
      : breaks_(std::move(breaks)), degree_(degree), ends_(ends) {
    for (int j = -degree; j <= n_spans() + degree; ++j) {
      knots_.push_back(knot(j));
    }
    List<int> kept;
    for (int i = 0; i < n_splines(); ++i) {
      kept.push_back(original(i));
    }
    std::ranges::sort(kept);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    const int pinned = ends[0] == KnotEnd::pinned ? 1 : 0;
    count_ = kept.count() - pinned;
    for (int i = 0; i < n_splines(); ++i) {
      unknowns_.push_back(static_cast<int>(std::ranges::find(kept, original(i)) - kept.begin()) -
                          pinned);
    }
  }

  [[nodiscard]] const List<double>& breaks() const { return breaks_; }
  [[nodiscard]] const std::array<KnotEnd, 2>& ends() const { return ends_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] int n_spans() const { return breaks_.count() - 1; }
  [[nodiscard]] int n_splines() const { return n_spans() + degree_; }
  [[nodiscard]] int n_unknowns() const { return count_; }
  /// `none` for a pinned one.
  [[nodiscard]] int unknown(int spline) const { return unknowns_[spline]; }

  /// Greville's. It may lie beyond a mirror or a period.
  [[nodiscard]] double abscissa(int spline) const {
    double sum = 0;
    for (int j = 1; j <= degree_; ++j) {
      sum += knots_[spline + j];
    }
    return sum / degree_;
  }

  /// That, as far as it is between the ends.
  [[nodiscard]] double place(int spline) const { return clamp(abscissa(spline)); }

  /// About that between the ends.
  [[nodiscard]] double integral(int spline) const {
    return (clamp(knots_[spline + degree_ + 1]) - clamp(knots_[spline])) / (degree_ + 1);
  }

  [[nodiscard]] double clamp(double s) const {
    return std::clamp(s, breaks_.front(), breaks_.back());
  }

  /// By de Boor's recurrence. s is between the ends.
  [[nodiscard]] SplineBasis at(double s) const {
    SplineBasis basis;
    basis.first = static_cast<int>(std::upper_bound(breaks_.begin() + 1, breaks_.end() - 1, s) -
                                   breaks_.begin() - 1);
    const double* t = &knots_[basis.first + degree_];
    basis.width = t[1] - t[0];
    basis.value[0] = 1;
    for (int k = 1; k <= degree_; ++k) {
      double carried = 0;
      double rise = 0;
      for (int i = 0; i < k; ++i) {
        const double share = basis.value[i] / (t[i + 1] - t[i + 1 - k]);
        basis.value[i] = carried + (t[i + 1] - s) * share;
        basis.slope[i] = rise - k * share;
        carried = (s - t[i + 1 - k]) * share;
        rise = k * share;
      }
      basis.value[k] = carried;
      basis.slope[k] = rise;
    }
    return basis;
  }

  /// The factors of four B-splines from `first` on in a third difference, which vanishes on a
  /// parabola. Their sizes add up to 1.
  [[nodiscard]] Vector<double, 4> third_difference(int first) const {
    Vector<double, 4> rows[4];
    for (int i = 0; i < 4; ++i) {
      rows[i][i] = 1;
    }
    for (int m = 1; m <= 3; ++m) {  // the coefficients of each derivative in turn
      for (int i = 0; i + m < 4; ++i) {
        const double width = m < 3 ? knots_[first + i + degree_ + 1] - knots_[first + i + m] : 1;
        rows[i] = (1 / width) * (rows[i + 1] - rows[i]);
      }
    }
    double sum = 0;
    for (const double factor : rows[0]) {
      sum += std::abs(factor);
    }
    return (1 / sum) * rows[0];
  }

 private:
  [[nodiscard]] double knot(int j) const {
    const int n = n_spans();
    if (j >= 0 && j <= n) {
      return breaks_[j];
    }
    const int end = j < 0 ? 0 : n;
    switch (ends_[j < 0 ? 0 : 1]) {
      case KnotEnd::mirror:
        return 2 * breaks_[end] - knot(2 * end - j);
      case KnotEnd::periodic:
        return knot(j < 0 ? j + n : j - n) + breaks_[end] - breaks_[n - end];
      default:
        return breaks_[end];
    }
  }

  // The B-spline that this one is an image of.
  [[nodiscard]] int original(int i) const {
    if (ends_[0] == KnotEnd::periodic) {
      return i % n_spans();
    }
    const int low = degree_ - 1 - i;
    const int high = 2 * n_spans() + low;
    if (ends_[0] == KnotEnd::mirror && low > i) {
      return original(low);
    }
    return ends_[1] == KnotEnd::mirror && high < i ? original(high) : i;
  }

  List<double> breaks_;
  int degree_ = 0;
  std::array<KnotEnd, 2> ends_{};
  List<double> knots_;
  List<int> unknowns_;
  int count_ = 0;
};

}  // namespace XDGFIT_DETAIL
