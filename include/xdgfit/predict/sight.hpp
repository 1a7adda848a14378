// A 3D body as its stream sees it: where rays along the stream enter it, and where they leave.
#pragma once

#include "xdgfit/core/dense.hpp"
#include "xdgfit/geometry/cells/box_side.hpp"
#include "xdgfit/geometry/solids/shape.hpp"

namespace XDGFIT_DETAIL {

/// All places and directions are in axes whose first is along the stream.
class Sight {
  static constexpr int n_rays = 32;  // each way
  // The rays crowd towards the nose, in squares that shrink by this factor.
  static constexpr double zoom = 4;
  static constexpr int n_zooms = 5;

 public:
  struct Sample {
    Point<3> x;
    Point<3> normal;  // out of the body
    double area;      // across the stream; 0 on the silhouette
  };

  /// `axes` are the stream's, in the body's. A wall that turns the stream by more than `limit` is
  /// blunt.
  Sight(const Shape3& shape, const Axes& axes, double limit)
      : shape_(shape),
        axes_(axes),
        reach_(widened(box_in(axes, shape.bounds), 0.01 * shape.size())) {
    Box<2> square = without_axis(reach_, 0);
    List<Sample> own = cast(square, true);
    require(!own.empty(),
            "no ray along the stream meets the body; a level set must be negative "
            "inside, and fill a good part of its extent");
    find_nose(own, longest_side(square) / n_rays);
    for (int level = 0; level <= n_zooms; ++level) {
      measure_blunt_part(own, limit);
      const double half = longest_side(square) / (2 * zoom);
      square = widened(Box<2>{without_axis(nose, 0), without_axis(nose, 0)}, half);
      const bool enough = std::min(radii[0], radii[1]) > half / 3 || radius() > half;
      lit.insert(lit.end(), own.begin(), own.end());
      if (enough || level == n_zooms) {
        break;
      }
      own = cast(square, false);
    }
    pointed = !(radius() > shape.width() * std::pow(zoom, -n_zooms));
  }

  List<Sample> lit;      // where rays enter, and the silhouette
  List<Sample> rear;     // where they leave
  Point<3> nose;         // the foremost point
  bool pointed = false;  // whether it has no blunt part
  // The blunt part as an elliptic disc: its centre, its semi-axes, the first one's direction, and
  // the slopes of its rim's plane.
  Point<3> middle;
  Point<2> radii;
  Point<2> major{1, 0};
  Point<2> tilt;

  /// Of a disc that has the same stand-off.
  [[nodiscard]] double radius() const {
    return radii[1] > 0 ? 2 / (1 / radii[0] + 1 / radii[1]) : 0;
  }

 private:
  [[nodiscard]] double level(const Point<3>& x) const { return shape_(axes_.global(x)); }

  [[nodiscard]] Sounding column(const Point<2>& s) const {
    return Sounding::of([&](double t) { return level(with_axis(s, 0, t)); }, reach_.lower[0],
                        reach_.upper[0]);
  }

  [[nodiscard]] double entry(const Point<2>& s) const {
    return column(s)
        .entry([&](double t) { return level(with_axis(s, 0, t)); }, reach_.lower[0])
        .value_or(HUGE_VAL);
  }

  [[nodiscard]] Sample sample(const Point<3>& x, double area) const {
    const Point<3> gradient =
        gradient_of([&](const Point<3>& at) { return level(at); }, x, 1e-7 * shape_.size());
    return {x, norm(gradient) > 0 ? unit(gradient) : Point<3>{-1, 0, 0}, area};
  }

  List<Sample> cast(const Box<2>& square, bool whole) {
    const Point<2> step = (1.0 / n_rays) * (square.upper - square.lower);
    const auto ray = [&](int k) {
      const int row = k / n_rays;
      return square.lower + Point<2>{(k % n_rays + 0.5) * step[0], (row + 0.5) * step[1]};
    };
    List<Sample> found;
    List<double> least;
    for (int k = 0; k < n_rays * n_rays; ++k) {
      const auto along = [&](double t) { return level(with_axis(ray(k), 0, t)); };
      const Sounding own = column(ray(k));
      least.push_back(own.least());
      if (const auto t = own.entry(along, reach_.lower[0])) {
        found.push_back(sample(with_axis(ray(k), 0, *t), step[0] * step[1]));
        if (whole && along(reach_.upper[0]) > 0) {
          rear.push_back(
              sample(with_axis(ray(k), 0, find_root(along, own.lows.back().t, reach_.upper[0])),
                     step[0] * step[1]));
        }
      }
    }
    for (int k = 0; k < 4 * n_rays * n_rays && whole; ++k) {
      const int own = k / 4;
      const BoxSide side = BoxSide::numbered(k % 4);
      const int place = (side.axis == 0 ? own % n_rays : own / n_rays) + (side.high ? 1 : -1);
      const int other = own + (side.high ? 1 : -1) * (side.axis == 0 ? 1 : n_rays);
      if (least[own] < 0 && (place < 0 || place == n_rays || least[other] >= 0)) {
        add_silhouette(ray(own), step[side.axis] * side.normal<2>(), found);
      }
    }
    return found;
  }

  // On a wall that runs along the stream, the silhouette is where that begins.
  void add_silhouette(const Point<2>& inside, const Point<2>& step, List<Sample>& found) const {
    constexpr int n_halvings = 14;
    Point<2> shares{0, 1};
    for (int k = 0; k < n_halvings; ++k) {
      const double share = (shares[0] + shares[1]) / 2;
      shares[column(inside + share * step).least() < 0 ? 0 : 1] = share;
    }
    const Point<2> s = inside + shares[0] * step;
    const Sounding own = column(s);
    const double first = entry(s);
    const bool rounded = own.lows.back().t - first < 0.01 * shape_.width();
    found.push_back(sample(with_axis(s, 0, rounded ? own.lows.back().t : first), 0));
  }

  // The body's own nose is exact, and on a slender body no ray may be near it.
  void find_nose(const List<Sample>& samples, double step) {
    nose = axes_.local(shape_.nose);
    const Point<3> best = std::ranges::min(samples, {}, [](const Sample& s) { return s.x[0]; }).x;
    const double digits = 1e-6 * shape_.size() + shape_.precision;
    const Point<2> s =
        least_near([&](const Point<2>& at) { return entry(at); },
                   without_axis(best[0] < nose[0] ? best : nose, 0), step, 1e-3 * step);
    nose = entry(s) < nose[0] - digits ? with_axis(s, 0, entry(s)) : nose;
  }

  // From the moments of the samples, as if they filled an ellipse and lay on a paraboloid.
  void measure_blunt_part(const List<Sample>& samples, double limit) {
    SmallSystem fit(4);
    double area = 0;
    Point<3> sum;
    const auto is_blunt = [&](const Sample& s) {
      return -s.normal[0] > std::sin(limit) && s.area > 0;
    };
    for (const Sample& s : samples) {
      area += is_blunt(s) ? s.area : 0;
      sum += (is_blunt(s) ? s.area : 0) * s.x;
    }
    radii = {};
    if (std::ranges::count_if(samples, is_blunt) < 6) {
      return;
    }
    middle = (1 / area) * sum;
    for (const Sample& s : samples) {
      const Point<3> x = s.x - middle;
      const Vector<double, 4> terms{1, x[1], x[2], x[1] * x[1] + x[2] * x[2]};
      for (int k = 0; k < 20 && is_blunt(s); ++k) {
        fit.at(k / 5, k % 5) += s.area / area * terms[k / 5] * (k % 5 < 4 ? terms[k % 5] : x[0]);
      }
    }
    const double half_sum = (fit.at(1, 1) + fit.at(2, 2)) / 2;
    const Point<2> skew{(fit.at(1, 1) - fit.at(2, 2)) / 2, fit.at(1, 2)};
    const double angle = std::atan2(skew[1], skew[0]) / 2;
    major = {std::cos(angle), std::sin(angle)};
    radii = {2 * std::sqrt(half_sum + norm(skew)),
             2 * std::sqrt(std::max(half_sum - norm(skew), 1e-3 * half_sum))};
    for (int k = 1; k < 4; ++k) {  // against samples in one row
      fit.at(k, k) *= 1 + 1e-6;
      fit.at(k, k) += 1e-9 * std::pow(half_sum, k < 3 ? 1 : 2);
    }
    const List<double> factors = fit.solve();
    tilt = {factors[1], factors[2]};
    middle[0] += factors[0];  // of the paraboloid's vertex
  }

  const Shape3& shape_;
  Axes axes_;
  Box<3> reach_;
};

}  // namespace XDGFIT_DETAIL
