// The weight in every integral: a duct's area in 1D, the radius in axisymmetric flow.
#pragma once

#include <functional>

#include "xdgfit/core/status.hpp"
#include "xdgfit/core/vector.hpp"

namespace xdgfit::detail {

template <int D>
struct CrossSection {
  std::function<double(double)> area{};
  bool axisymmetric = false;

  [[nodiscard]] bool varies() const { return axisymmetric || area; }

  double operator()(const Point<D>& x) const {
    if (!area) {
      return axisymmetric ? std::max(y_of(x), 0.0) : 1;
    }
    const double value = area(x[0]);
    if (!(value >= 0 && std::isfinite(value))) {
      refuse("the area is ", value, " at x = ", x[0], "; it must be finite and positive");
    }
    return value;
  }

  /// The gradient of the logarithm. An area law is differenced to sixth order, within `reach` of x.
  [[nodiscard]] Point<D> flare(const Point<D>& x, double reach) const {
    const double value = (*this)(x);
    if (!varies() || value == 0 || !(reach > 0)) {
      return {};
    }
    if (axisymmetric) {
      return axis_vector<D>(1, 1 / value);
    }
    const double step = reach / 3;
    const auto rise = [&](int k) { return area(x[0] + k * step) - area(x[0] - k * step); };
    return axis_vector<D>(0, (45 * rise(1) - 9 * rise(2) + rise(3)) / (60 * step * value));
  }
};

}  // namespace xdgfit::detail
