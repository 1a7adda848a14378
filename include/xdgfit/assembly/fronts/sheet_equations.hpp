// The equations of a 3D front's unknowns: each is minus the mean of the indicator, weighted by its
// upwinded spline.
//
// The domain trims the splines, and may leave one next to none of the front. Its equation would
// magnify the indicator's noise without bound. So as its share falls, a penalty on third
// differences takes over, and continues the front as a parabola. The same penalty smooths it where
// the knots, which run across the whole front, are much finer than the cells.
#pragma once

#include "xdgfit/core/ranks/ranks.hpp"
#include "xdgfit/geometry/implicit/sheet.hpp"

namespace XDGFIT_DETAIL {

/// Calls visit(row, column, entry, smoothing) for the penalty's matrix, which has the unit of an
/// inverse length. `smoothing` is its strength for the sake of coarse cells. Round a tip every
/// radius crosses the domain, so the angle needs none.
template <std::invocable<int, int, double, double> Visit>
void for_each_penalty(const Sheet& front, const Visit& visit) {
  // A stronger one would be beyond the digits of the preconditioner.
  constexpr double most_smoothing = 30;
  for (int d = 0; d < (front.chart.polar ? 1 : 2); ++d) {
    const Knots& own = front.knots[d == 0 ? 0 : 1];
    for (int i = 0; i + 3 < own.n_splines(); ++i) {
      const Vector<double, 4> factors = own.third_difference(i);
      const double width = (own.abscissa(i + 3) - own.abscissa(i)) / 3;
      for (int j = 0; j < front.knots[d == 0 ? 1 : 0].n_splines(); ++j) {
        const auto unknown = [&](int k) {
          return d == 0 ? front.unknown(i + k, j) : front.unknown(j, i + k);
        };
        // With this power it holds the waves that are shorter than a cell, whatever the spans are.
        const double spans = front.cell_ways[unknown(1)][d] / width;
        const double smoothing =
            std::min(std::pow(std::max(spans - 1, 0.0) / 2, 5), most_smoothing);
        for (int k = 0; k < 16; ++k) {
          if (unknown(k / 4) != none && unknown(k % 4) != none) {
            visit(unknown(k / 4), unknown(k % 4), factors[k / 4] * factors[k % 4] / width,
                  smoothing);
          }
        }
      }
    }
  }
}

/// Ripples drift with the stream along the front, and the test functions lean into that; see
/// `upwinding`. This is tau in each coordinate.
inline Point<2> lean_at(const Sheet& front, const Sheet::Basis& basis, const Point<3>& normal) {
  constexpr double most = 0.3;  // in spans
  constexpr double onset = 0.15;
  const double across = dot(normal, front.stream());
  const Point<3> drift = front.stream() - across * normal;
  const auto gradients = front.chart.gradients(basis.s);
  const Point<2> rates{dot(drift, gradients[0]), dot(drift, gradients[1])};
  const double in_spans =
      norm(Point<2>{rates[0] / basis.along[0].width, rates[1] / basis.along[1].width});
  const double strength = norm(drift) / norm(Point<2>{norm(drift), onset * across});
  return (in_spans > 0 ? most * strength / in_spans : 0) * rates;
}

class SheetEquations {
 public:
  /// The front must outlive the calls that follow.
  void reset(const Sheet& front) {
    front_ = &front;
    rows_.resize(front.depths.count());
    integrals_.assign(3 * rows_.count(), 0.0);
  }

  /// Takes in a point of the front.
  void add(const Point<3>& x, const Point<3>& normal, double area, double indicator) {
    const Sheet::Basis basis = front_->basis_at(x);
    const Point<2> lean = lean_at(*front_, basis, normal);
    const double across = area * dot(normal, front_->stream());
    front_->for_each_spline(basis, [&](int unknown, double value, const Point<2>& slopes) {
      double* const own = &integrals_[3 * unknown];
      own[0] -= area * (value + dot(lean, slopes)) * indicator;
      own[1] += area * value;
      own[2] += across * value;
    });
  }

  /// Writes the equations, as speeds, from the points of all ranks.
  void close(const Ranks& ranks, int degree, double speed, double* equations) {
    // The share of its spline at which the penalty takes over. At a higher degree the indicator has
    // less noise, and the parabola's error would show.
    const double starved = 0.2 * std::pow(0.3, degree - 1);
    // In the signal speed over a span. It makes up for the small factors of a third difference.
    constexpr double rate = 30;
    ranks.add_up(integrals_);
    List<double> bends(rows_.count());
    std::fill_n(equations, rows_.count(), 0.0);
    for_each_penalty(*front_, [&](int row, int column, double entry, double smoothing) {
      // A front that is still on its way keeps the shape that it was given.
      const double depth = front_->depths[column] - (degree > 1 ? 0 : front_->seeded[column]);
      bends[row] += entry * depth;
      equations[row] += speed * smoothing * entry * depth;
    });
    const List<double> whole = front_->integrals();
    for (int i = 0; i < rows_.count(); ++i) {
      Row& row = rows_[i] = {integrals_[3 * i], integrals_[3 * i + 1], integrals_[3 * i + 2]};
      const double ratio = row.seen / (starved * whole[i]);
      const double fading = std::pow(1 + ratio * ratio, -2);
      row.mass += starved * whole[i] * fading;
      row.stiffness = rate * speed * starved * whole[i] * fading / row.mass;
      row.by_seen = -4 * ratio * fading / (1 + ratio * ratio) * rate * speed * bends[i] / row.mass;
      equations[i] += row.sum / row.mass + row.stiffness * bends[i];
    }
  }

  /// What an equation is divided by.
  [[nodiscard]] double mass(int unknown) const { return rows_[unknown].mass; }
  /// The factor of its row in the penalty's matrix.
  [[nodiscard]] double stiffness(int unknown) const { return rows_[unknown].stiffness; }
  /// Its derivative by the integral of its spline across the stream, where it holds.
  [[nodiscard]] double by_seen(int unknown) const { return rows_[unknown].by_seen; }

 private:
  struct Row {
    double sum = 0;
    double mass = 0;
    double seen = 0;  // the mass across the stream
    double stiffness = 0;
    double by_seen = 0;
  };

  const Sheet* front_ = nullptr;
  List<double> integrals_;  // the first three members of each row, so far
  List<Row> rows_;
};

}  // namespace XDGFIT_DETAIL
