// Tensor polynomials on the unit cube, in Bernstein's basis. Their coefficients bound their values.
#pragma once

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/gauss.hpp"
#include "xdgfit/geometry/grid.hpp"

namespace XDGFIT_DETAIL {

inline constexpr int max_level_degree = max_space_degree + 1;

/// The coefficients of a polynomial on [0, 1].
template <Pack T>
using LineCoefficients = T[max_level_degree + 1];

template <Pack T>
XDGFIT_INLINE void bernstein_basis(int degree, const T& t, T* values) {
  values[0] = T(1.0);
  for (int k = 1; k <= degree; ++k) {
    values[k] = t * values[k - 1];
    for (int i = k - 1; i > 0; --i) {
      values[i] = multiply_add(t, values[i - 1] - values[i], values[i]);
    }
    values[0] = values[0] - t * values[0];
  }
}

/// The same, and the derivatives.
template <Pack T>
XDGFIT_INLINE void bernstein_basis(int degree, const T& t, T* values, T* slopes) {
  bernstein_basis(degree - 1, t, values);
  values[degree] = T(0.0);
  T before(0.0);
  for (int i = 0; i <= degree; ++i) {
    const T gap = std::exchange(before, values[i]) - values[i];
    slopes[i] = T(1.0 * degree) * gap;
    values[i] = multiply_add(t, gap, values[i]);
  }
}

/// The value and the slope at t, by de Casteljau's scheme.
template <Pack T>
XDGFIT_INLINE std::pair<T, T> line_at(int degree, const T* coefficients, const T& t) {
  LineCoefficients<T> c;
  c[0] = coefficients[0];
  c[1] = coefficients[1];
  std::copy(coefficients + 2, coefficients + degree + 1, c + 2);
  for (int k = degree; k > 1; --k) {
    for (int i = 0; i < k; ++i) {
      c[i] = multiply_add(t, c[i + 1] - c[i], c[i]);
    }
  }
  return {multiply_add(t, c[1] - c[0], c[0]), T(1.0 * degree) * (c[1] - c[0])};
}

/// Splits a polynomial at t. `upper` holds it, and then its part above t.
inline void split_line(int degree, double t, double* lower, double* upper, Offset stride = 1) {
  lower[0] = upper[0];
  for (int k = 1; k <= degree; ++k) {
    for (int i = 0; i + k <= degree; ++i) {
      upper[i * stride] += t * (upper[(i + 1) * stride] - upper[i * stride]);
    }
    lower[k * stride] = upper[0];
  }
}

/// The Chebyshev-Lobatto nodes of a degree on [0, 1], and the map from values there to
/// coefficients.
struct LobattoTable {
  double nodes[max_level_degree + 1]{};
  double inverse[(max_level_degree + 1) * (max_level_degree + 1)]{};  // by columns
};

inline const LobattoTable& lobatto_table(int degree) {
  static const auto all = [] {
    std::array<LobattoTable, max_level_degree + 1> tables{};
    for (int q = 1; q <= max_level_degree; ++q) {
      LobattoTable& own = tables[static_cast<std::size_t>(q)];
      const Matrix matrix{own.inverse, q + 1};
      for (int i = 0; i <= q; ++i) {
        own.nodes[i] = i == q ? 1 : std::pow(std::sin(std::numbers::pi * i / (2 * q)), 2);
        LineCoefficients<double> basis;
        bernstein_basis(q, own.nodes[i], basis);
        for (int j = 0; j <= q; ++j) {
          matrix(i, j) = basis[j];
        }
      }
      int pivots[max_level_degree + 1];
      double rows[(max_level_degree + 1) * panel_width];
      invert<double>(q + 1, matrix, pivots, rows);
    }
    return tables;
  }();
  return all[static_cast<std::size_t>(degree)];
}

/// From values at those nodes to coefficients, on `n_lines` lines. `from` has all lines' first
/// values and then their next, and may be read a pack past its end. `to` gets one line after the
/// other.
inline void interpolate_lines(int degree, int n_lines, const double* from, double* to) {
  using T = NativePack;
  const ConstMatrix inverse{lobatto_table(degree).inverse, degree + 1};
  for (int first = 0; first < n_lines; first += lanes<T>) {
    const T start = load_pack<T>(from + first);
    LineCoefficients<T> rises;  // over the first value, which keeps a constant exact
    for (int j = 1; j <= degree; ++j) {
      rises[j] = load_pack<T>(from + j * n_lines + first) - start;
    }
    for (int i = 0; i <= degree; ++i) {
      const bool at_end = i == 0 || i == degree;
      T sum(0.0);
      for (int j = 1; j <= degree && !at_end; ++j) {
        sum = multiply_add(T(inverse(i, j)), rises[j], sum);
      }
      double own[lanes<T>];
      store_pack(own, at_end ? load_pack<T>(from + i * n_lines + first) : start + sum);
      for (int lane = 0; lane < std::min(lanes<T>, n_lines - first); ++lane) {
        to[(first + lane) * (degree + 1) + i] = own[lane];
      }
    }
  }
}

template <int D>
struct Bernstein {
  int degree = 1;    // along each axis; at least 1
  List<double> c{};  // the first axis runs fastest

  /// The interpolant of f on a box. Those on two boxes agree on a side that they share.
  template <std::invocable<const Point<D>&> F>
  static Bernstein through(const F& f, const Box<D>& box, int degree) {
    LineCoefficients<double> nodes[static_cast<unsigned>(D)];
    for (int i = 0; i <= degree; ++i) {
      for (int d = 0; d < D; ++d) {
        nodes[d][i] = std::lerp(box.lower[d], box.upper[d], lobatto_table(degree).nodes[i]);
      }
    }
    Bernstein result{degree};
    const int n_lines = result.stride(D - 1);
    result.c.resize(result.stride(D) + lanes<NativePack>);
    for (int line = 0; line < n_lines; ++line) {
      Point<D> x;
      for (int d = 1, rest = line; d < D; ++d, rest /= degree + 1) {
        x[d] = nodes[d][rest % (degree + 1)];
      }
      for (int i = 0; i <= degree; ++i) {
        x[0] = nodes[0][i];
        result.c[line * (degree + 1) + i] = f(x);
      }
    }
    List<double> turned(result.c.count());
    for (int d = 0; d < D; ++d) {  // each pass makes the last axis the first
      interpolate_lines(degree, n_lines, result.c.data(), turned.data());
      std::swap(result.c, turned);
    }
    result.c.resize(result.stride(D));
    return result;
  }

  [[nodiscard]] int stride(int axis) const {
    int step = 1;
    for (int d = 0; d < axis; ++d) {
      step *= degree + 1;
    }
    return step;
  }

  /// Calls visit(index of the first coefficient) for the lines along an axis, in order.
  template <std::invocable<int> Visit>
  void for_each_line(int axis, const Visit& visit) const {
    const int step = stride(axis);
    for (int block = 0; block < c.count(); block += step * (degree + 1)) {
      for (int first = block; first < block + step; ++first) {
        visit(first);
      }
    }
  }

  [[nodiscard]] Bernstein<D - 1> on_side(int axis, bool high) const
    requires(D > 1)
  {
    Bernstein<D - 1> side{degree};
    side.c.reserve(c.size() / static_cast<std::size_t>(degree + 1));
    const int offset = high ? degree * stride(axis) : 0;
    for_each_line(axis, [&](int first) { side.c.push_back(c[first + offset]); });
    return side;
  }

  /// The parts below and above t, each on the unit cube.
  [[nodiscard]] std::array<Bernstein, 2> parts(int axis, double t) const {
    std::array<Bernstein, 2> both{*this, *this};
    const int step = stride(axis);
    for_each_line(axis, [&](int first) {
      split_line(degree, t, &both[0].c[first], &both[1].c[first], step);
    });
    return both;
  }

  /// Bounds of the derivative along an axis, and of the size of the second differences.
  struct Bounds {
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    double bend = 0;
  };

  [[nodiscard]] Bounds slopes(int axis) const {
    Bounds bounds;
    const int step = stride(axis);
    for_each_line(axis, [&](int first) {
      double before = 0;
      for (int i = 0; i < degree; ++i) {
        const double slope = degree * (c[first + (i + 1) * step] - c[first + i * step]);
        bounds = {std::min(bounds.least, slope), std::max(bounds.most, slope),
                  std::max(bounds.bend, i > 0 ? std::abs(slope - before) : 0)};
        before = slope;
      }
    });
    return bounds;
  }

  /// Writes the polynomial on the line along an axis through x.
  template <Pack T>
  XDGFIT_INLINE void along(int axis, const Vector<T, D>& x, T* line) const {
    LineCoefficients<T> bases[2];
    bases[0][0] = bases[1][0] = T(1.0);
    int counts[2] = {1, 1};
    int steps[2] = {0, 0};
    for (int d = 0, k = 0; d < D; ++d) {
      if (d != axis) {
        bernstein_basis(degree, x[d], bases[k]);
        counts[k] = degree + 1;
        steps[k++] = stride(d);
      }
    }
    const int step = stride(axis);
    for (int i = 0; i <= degree; ++i) {
      T sum(0.0);
      for (int b = 0; b < counts[1]; ++b) {
        const double* row = &c[i * step + b * steps[1]];
        T inner(0.0);
        for (int a = 0; a < counts[0]; ++a) {
          inner = multiply_add(T(row[a * steps[0]]), bases[0][a], inner);
        }
        sum = multiply_add(inner, bases[1][b], sum);
      }
      line[i] = sum;
    }
  }

  /// The value at x, and the derivative along an axis.
  template <Pack T>
  [[nodiscard]] std::pair<T, T> at(const Vector<T, D>& x, int axis = 0) const {
    LineCoefficients<T> line;
    along(axis, x, line);
    return line_at(degree, line, x[axis]);
  }

  /// The value at x, and the gradient.
  template <Pack T>
  [[nodiscard]] std::pair<T, Vector<T, D>> with_gradient(const Vector<T, D>& x) const {
    LineCoefficients<T> bases[2 * static_cast<unsigned>(D)];
    for (int d = 0; d < D; ++d) {
      bernstein_basis(degree, x[d], bases[2 * d], bases[2 * d + 1]);
    }
    const double* next = c.data();
    return contract<D - 1>(bases, next);
  }

  /// 1 if it is nowhere below -slack, else -1 if it is nowhere above slack, else 0. It may also be
  /// 0 if that takes more than `depth` halvings to prove.
  [[nodiscard]] int sign(double slack, int depth) const {
    const auto [least, most] = std::ranges::minmax(c);
    if (least >= -slack || most <= slack) {
      return least >= -slack ? 1 : -1;
    }
    Point<2> corners{HUGE_VAL, -HUGE_VAL};
    for (int k = 0; k < 1 << D; ++k) {
      int index = 0;
      for (int d = 0; d < D; ++d) {
        index += (k >> d) % 2 * degree * stride(d);
      }
      corners = {std::min(corners[0], c[index]), std::max(corners[1], c[index])};
    }
    if (depth == 0 || (corners[0] < -slack && corners[1] > slack)) {
      return 0;
    }
    std::pair<double, int> most_bent{-1, 0};
    for (int d = 0; d < D; ++d) {
      most_bent = std::max(most_bent, {slopes(d).bend, d});
    }
    const auto both = parts(most_bent.second, 0.5);
    const int first = both[0].sign(slack, depth - 1);
    return first != 0 && first == both[1].sign(slack, depth - 1) ? first : 0;
  }

 private:
  // Sums the next coefficients over the axes up to this one. Each axis has a basis, and its slopes.
  template <int Axis, Pack T>
  XDGFIT_INLINE std::pair<T, Vector<T, D>> contract(const LineCoefficients<T>* bases,
                                                    const double*& next) const {
    std::pair<T, Vector<T, D>> sum{T(0.0), {}};
    for (int i = 0; i <= degree; ++i) {
      std::pair<T, Vector<T, D>> part;
      if constexpr (Axis == 0) {
        part.first = T(*next++);
      } else {
        part = contract<Axis - 1>(bases, next);
      }
      sum.first = multiply_add(part.first, bases[2 * Axis][i], sum.first);
      sum.second[Axis] = multiply_add(part.first, bases[2 * Axis + 1][i], sum.second[Axis]);
      XDGFIT_UNROLL
      for (int d = 0; d < Axis; ++d) {
        sum.second[d] = multiply_add(part.second[d], bases[2 * Axis][i], sum.second[d]);
      }
    }
    return sum;
  }
};

/// The coordinates of x in a box that count from 0 to 1.
template <int D>
Point<D> unit_coordinates(const Box<D>& box, Point<D> x) {
  for (int d = 0; d < D; ++d) {
    x[d] = (x[d] - box.lower[d]) / (box.upper[d] - box.lower[d]);
  }
  return x;
}

/// The value and the gradient at x of a polynomial on a box.
template <int D>
std::pair<double, Point<D>> with_gradient(const Bernstein<D>& f, const Box<D>& box,
                                          const Point<D>& x) {
  std::pair<double, Point<D>> result = f.with_gradient(unit_coordinates(box, x));
  for (int d = 0; d < D; ++d) {
    result.second[d] /= box.upper[d] - box.lower[d];
  }
  return result;
}

/// The root in each lane where the ends differ in sign: Newton's steps, kept inside a bracket.
template <Pack T>
T bracketed_root(int degree, const T* line) {
  constexpr double last_step = 1e-9;  // the error after it is round-off
  const auto crosses = line[0] * line[degree] < T(0.0);
  T low(0.0);
  T high(1.0);
  T t = math::select(crosses, line[0], T(0.5)) /
        math::select(crosses, line[0] - line[degree], T(1.0));
  for (int iteration = 0; iteration < 60; ++iteration) {
    const auto [value, slope] = line_at(degree, line, t);
    const auto before = value * line[0] > T(0.0);
    low = math::select(before, t, low);
    high = math::select(before, high, t);
    const T next = t - value / slope;
    const auto inside = (next - low) * (high - next) >= T(0.0);
    const T step =
        math::select(crosses, math::select(inside, next, T(0.5) * (low + high)) - t, T(0.0));
    t = t + step;
    if (!math::any(math::abs(step) > math::select(inside, T(last_step), T(1e-16)))) {
      break;
    }
  }
  return t;
}

/// Appends the places in (from, to) where a polynomial on that interval changes its sign.
inline void add_roots(int degree, const double* line, double from, double to, List<double>& roots) {
  constexpr double narrowest = 1e-9;  // two roots that are closer bound nothing
  int n_changes = 0;
  for (int i = 0; i < degree; ++i) {
    n_changes += (line[i] < 0) != (line[i + 1] < 0) ? 1 : 0;
  }
  if (n_changes > 0 && (n_changes == 1 || to - from < narrowest) && line[0] * line[degree] < 0) {
    roots.push_back(std::lerp(from, to, bracketed_root(degree, line)));
  } else if (n_changes > 0 && to - from >= narrowest) {
    constexpr double share = 0.4871;  // off the middle, where symmetry puts roots
    LineCoefficients<double> lower;
    LineCoefficients<double> upper;
    std::copy_n(line, degree + 1, upper);
    split_line(degree, share, lower, upper);
    add_roots(degree, lower, from, std::lerp(from, to, share), roots);
    add_roots(degree, upper, std::lerp(from, to, share), to, roots);
  }
}

}  // namespace XDGFIT_DETAIL
