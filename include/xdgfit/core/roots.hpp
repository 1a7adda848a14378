// Scalar root finding and minimisation on an interval.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <utility>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

/// A root of f between a and b, where f takes the values fa and fb of opposite sign.
/// Secant steps, kept inside the bracket by bisection.
template <std::invocable<double> F>
double find_root(const F& f, double a, double fa, double b, double fb) {
  if (fa == 0 || fb == 0) {
    return fa == 0 ? a : b;
  }
  const double tolerance = 2e-16 * std::max({std::abs(a), std::abs(b), std::abs(b - a)});
  const double negligible = 1e-12 * std::min(std::abs(fa), std::abs(fb));
  double x = b;
  double fx = fb;
  double previous = a;
  double f_previous = fa;
  for (int iteration = 0; iteration < 200 && std::abs(b - a) > tolerance; ++iteration) {
    double next = fx != f_previous ? x - fx * (x - previous) / (fx - f_previous) : (a + b) / 2;
    if (std::abs(next - x) <= tolerance && iteration > 1) {
      // A secant through a far point with a huge value gives a tiny step too, away from any root.
      if (std::abs(x - previous) <= 1e9 * tolerance || std::abs(fx) <= negligible) {
        break;
      }
      next = (a + b) / 2;
    }
    if (!((next - a) * (next - b) < 0) || (iteration > 7 && iteration % 2 == 0)) {
      next = (a + b) / 2;
    }
    previous = std::exchange(x, next);
    f_previous = std::exchange(fx, f(next));
    if (fx == 0) {
      break;
    }
    ((fx < 0) == (fa < 0) ? a : b) = x;
  }
  return x;
}

template <std::invocable<double> F>
double find_root(const F& f, double a, double b) {
  return find_root(f, a, f(a), b, f(b));
}

/// The positive root of a falling function, by secant steps from a guess; NaN if there is none.
/// Where f is NaN, x counts as too small.
template <std::invocable<double> F>
double falling_root(const F& f, double guess) {
  constexpr double last_step = 1e-10;  // relative; the error after it is far smaller
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  double low = 0;
  double high = HUGE_VAL;
  double x = guess;
  double previous = nan;
  double f_previous = nan;
  for (int iteration = 0; iteration < 200 && x > 0 && x < HUGE_VAL; ++iteration) {
    const double fx = f(x);
    (fx < 0 ? high : low) = x;
    double next = x - fx * (x - previous) / (fx - f_previous);
    if (fx == 0 || (std::abs(next - x) <= last_step * x && std::abs(x - previous) < 0.01 * x)) {
      return fx == 0 ? x : next;
    }
    if (high - low <= last_step * x) {  // round-off has stopped the secants
      return std::isfinite(f(low)) ? x : nan;
    }
    next = iteration == 0 && std::isfinite(fx) ? x * (fx < 0 ? 0.999 : 1.001) : next;
    if (!(next > std::max(low, x / 4) && next < std::min(high, 4 * x)) ||
        (iteration > 10 && iteration % 2 == 0)) {
      next = std::min((low + high) / 2, 2 * x);
    }
    previous = std::exchange(x, next);
    f_previous = fx;
  }
  return nan;
}

/// Where f is least on [a, b], by golden section, if it has one minimum there.
template <std::invocable<double> F>
double find_minimum(const F& f, double a, double b, int iterations = 40) {
  constexpr double ratio = 0.6180339887498949;
  double x = b - ratio * (b - a);
  double fx = f(x);
  for (int i = 0; i < iterations; ++i) {
    const double y = a + ratio * (b - a);
    const double fy = f(y);
    if (fy < fx) {
      a = std::exchange(x, y);
      fx = fy;
    } else {
      b = std::exchange(a, y);
    }
  }
  return x;
}

}  // namespace XDGFIT_DETAIL
