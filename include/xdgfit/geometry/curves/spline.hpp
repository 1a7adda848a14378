// A front in 2D: a B-spline whose control points are the markers.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/curves/curve.hpp"

namespace XDGFIT_DETAIL {

enum class EndKind : std::uint8_t {
  sliding,  // along the domain's boundary
  square,   // likewise, at a right angle to it
  pinned,
  leaving,   // from a junction, which carries it along
  arriving,  // at a junction, whose place it helps to find
  aimed,     // leaving, with its first span in a given direction
};

struct SplineEnd {
  EndKind kind = EndKind::sliding;
  BoxSide side{};       // of the domain
  int junction = none;  // of the network; a square end with one stands on a body
  Point<2> aim{};       // of unit length

  [[nodiscard]] bool leaves() const { return kind == EndKind::leaving || kind == EndKind::aimed; }
  [[nodiscard]] bool joined() const { return junction != none; }
};

/// How a marker moves: by its unknown times a direction whose normal part is 1.
struct MarkerMotion {
  int unknown = none;
  Point<2> direction;
};

/// Downstream is on the right. An open spline ends on the domain's boundary or at junctions.
class Spline {
 public:
  Spline() = default;

  /// The markers start at zero.
  Spline(int degree, bool closed, List<double> knots, const std::array<SplineEnd, 2>& ends)
      : markers(knots.count() - 1 + (closed ? 0 : degree)),
        degree_(degree),
        closed_(closed),
        knots_(std::move(knots)),
        ends_(ends),
        basis_(Offset{n_spans()} * (degree + 1) * (degree + 1)) {
    for (int span = 0; span < n_spans(); ++span) {
      expand_basis(span);
    }
  }

  List<Point<2>> markers;

  [[nodiscard]] bool empty() const { return markers.empty(); }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] bool closed() const { return closed_; }
  [[nodiscard]] int n_spans() const { return std::max(0, knots_.count() - 1); }
  [[nodiscard]] const List<double>& knots() const { return knots_; }
  [[nodiscard]] const SplineEnd& end(int k) const { return k == 0 ? ends_[0] : ends_[1]; }
  [[nodiscard]] const Point<2>& end_point(int k) const {
    return k == 0 ? markers.front() : markers.back();
  }

  /// The k-th of the degree + 1 markers that shape a span.
  [[nodiscard]] int marker(int span, int k) const { return (span + k) % markers.count(); }

  /// That marker's weight at t in [0, 1], and the derivative by t.
  [[nodiscard]] std::pair<double, double> shape(int span, int k, double t) const {
    const double* c = polynomial(span, k);
    double value = c[degree_];
    double slope = 0;
    for (int m = degree_ - 1; m >= 0; --m) {
      slope = slope * t + value;
      value = value * t + c[m];
    }
    return {value, slope};
  }

  [[nodiscard]] Curve curve() const {
    Curve result(n_spans());
    for (int span = 0; span < n_spans(); ++span) {
      Segment& segment = result[span];
      segment.degree = degree_;
      for (int k = 1; k <= degree_; ++k) {
        for (int m = 0; m <= degree_; ++m) {
          segment.coefficient[m] +=
              polynomial(span, k)[m] * (markers[marker(span, k)] - markers[span]);
        }
      }
      segment.coefficient[0] += markers[span];
    }
    for (int span = 0; span < n_spans(); ++span) {
      const bool last = span + 1 == n_spans() && !closed_;
      result[span].end = last ? markers.back() : result[(span + 1) % n_spans()].begin();
    }
    return result;
  }

  /// Markers move along the normal, plus a share of each end's slide along the boundary so that
  /// they stay evenly spread. The two markers at a square end share one unknown. Those at a
  /// junction have none of their own.
  [[nodiscard]] List<MarkerMotion> motions() const {
    const int n = markers.count();
    List<MarkerMotion> result(n);
    if (empty()) {
      return result;
    }
    const auto slip = [&](int k) {
      return closed_ ? 0 : dot(end_direction(k), tangent(k * (n - 1)));
    };
    const List<double> places = shares();
    int unknown = none;
    for (int i = 0; i < n; ++i) {
      const double share = places[i];
      Point<2> direction =
          right_of(tangent(i)) + ((1 - share) * slip(0) + share * slip(1)) * tangent(i);
      bool tied = false;
      bool pinned = false;
      for (int k = 0; k < 2 && !closed_; ++k) {
        const int from_end = k == 0 ? i : n - 1 - i;
        const bool square = end(k).kind == EndKind::square;
        const bool at_end = from_end < n_tied(k);
        direction = at_end ? end_direction(k) : direction;
        tied = tied || (square && from_end == 1 - k);
        pinned = pinned || (at_end && !slides(k));
      }
      unknown += tied || pinned ? 0 : 1;
      result[i] = {pinned ? none : unknown, direction};
    }
    return result;
  }

  /// How far along the markers' polygon each is, from 0 to 1.
  [[nodiscard]] List<double> shares() const {
    List<double> along(markers.count());
    for (int i = 1; i < markers.count(); ++i) {
      along[i] = along[i - 1] + norm(markers[i] - markers[i - 1]);
    }
    const double length = along.back();
    std::for_each(along.begin(), along.end(), [&](double& s) { s /= length; });
    return along;
  }

  /// The unit direction of that polygon at a marker.
  [[nodiscard]] Point<2> tangent(int i) const {
    const int n = markers.count();
    return unit(closed_ ? markers[(i + 1) % n] - markers[(i + n - 1) % n]
                        : markers[std::min(i + 1, n - 1)] - markers[std::max(i - 1, 0)]);
  }

  /// How many markers at an end move as one. More than one hold its direction.
  [[nodiscard]] int n_tied(int k) const {
    if (end(k).kind == EndKind::aimed) {
      return std::min(degree_ + 1, markers.count() - 1);
    }
    return end(k).kind == EndKind::square ? 2 : 1;
  }

  [[nodiscard]] int end_marker(int k) const { return k * (markers.count() - 1); }

 private:
  [[nodiscard]] bool slides(int k) const {
    return end(k).kind != EndKind::pinned && !end(k).joined();
  }

  [[nodiscard]] const double* polynomial(int span, int k) const {
    return &basis_[(Offset{span} * (degree_ + 1) + k) * (degree_ + 1)];
  }

  [[nodiscard]] double knot(int i) const {
    const int n = n_spans();
    if (!closed_) {
      return knots_[std::clamp(i, 0, n)];
    }
    const int wrapped = (i % n + n) % n;
    const int turns = (i - wrapped) / n;
    return knots_[wrapped] + turns * (knots_.back() - knots_.front());
  }

  // The Cox-de Boor recursion, on polynomials of the span's own parameter.
  void expand_basis(int span) {
    const int size = degree_ + 1;
    const auto c = [&](int k, int m) -> double& {
      return basis_[(Offset{span} * size + k) * size + m];
    };
    const double width = knot(span + 1) - knot(span);
    c(0, 0) = 1;
    for (int level = 1; level <= degree_; ++level) {
      for (int k = level - 1; k >= 0; --k) {
        const double begin = knot(span + k + 1 - level);
        const double support = knot(span + k + 1) - begin;
        for (int m = level; m >= 0; --m) {
          const double rising =
              ((knot(span) - begin) * c(k, m) + (m > 0 ? width * c(k, m - 1) : 0)) / support;
          c(k + 1, m) += rising;
          c(k, m) -= rising;
        }
      }
    }
  }

  [[nodiscard]] Point<2> end_direction(int k) const {
    const Point<2> normal = right_of(tangent(end_marker(k)));
    const int along = end(k).side.along();
    if (!slides(k)) {
      return normal;
    }
    return axis_vector<2>(
        along, std::copysign(1 / std::max(std::abs(normal[along]), 0.02), normal[along]));
  }

  int degree_ = 0;
  bool closed_ = false;
  List<double> knots_;
  std::array<SplineEnd, 2> ends_{};
  List<double> basis_;
};

}  // namespace XDGFIT_DETAIL
