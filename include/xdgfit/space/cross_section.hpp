// The weight in every integral: a duct's area in 1D, the radius in axisymmetric flow.
#pragma once

#include <functional>
#include <numbers>
#include <span>

#include "xdgfit/core/status.hpp"
#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

template <int D>
struct CrossSection {
  std::function<double(double)> area{};
  bool axisymmetric = false;
  List<double> kinks{};  // of the area, and other places where a rule must end; ascending

  /// Visits the parts of a patch between the kinks.
  template <std::copyable Piece, std::invocable<const Piece&> Visit>
  void for_each_part(Piece part, const Visit& visit) const {
    const double end = part.box.upper[0];
    for (const double kink : kinks_in(part.box.lower[0], end)) {
      part.box.upper[0] = kink;
      visit(part);
      part.box.lower[0] = kink;
    }
    part.box.upper[0] = end;
    visit(part);
  }

  /// The kinks between two places.
  [[nodiscard]] std::span<const double> kinks_in(double from, double to) const {
    const auto first = std::upper_bound(kinks.begin(), kinks.end(), from);
    return {first, std::lower_bound(first, kinks.end(), to)};
  }

  [[nodiscard]] bool varies() const { return axisymmetric || area; }

  /// From an integral with this weight to that over the whole flow.
  [[nodiscard]] double turn() const { return axisymmetric ? 2 * std::numbers::pi : 1; }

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

  /// The gradient itself, which also holds on the axis.
  [[nodiscard]] Point<D> gradient(const Point<D>& x, double reach) const {
    return axisymmetric ? axis_vector<D>(1) : (*this)(x)*flare(x, reach);
  }

  /// The gradient of the logarithm. An area law is differenced to sixth order, within `reach` of x
  /// and short of the next kink.
  [[nodiscard]] Point<D> flare(const Point<D>& x, double reach) const {
    const double value = (*this)(x);
    if (!varies() || value == 0 || !(reach > 0)) {
      return {};
    }
    if (axisymmetric) {
      return axis_vector<D>(1, 1 / value);
    }
    for (const double kink : kinks_in(x[0] - reach, x[0] + reach)) {
      reach = kink != x[0] ? std::min(reach, std::abs(kink - x[0])) : reach;
    }
    const double step = reach / 3;
    const auto rise = [&](int k) { return area(x[0] + k * step) - area(x[0] - k * step); };
    return axis_vector<D>(0, (45 * rise(1) - 9 * rise(2) + rise(3)) / (60 * step * value));
  }
};

}  // namespace XDGFIT_DETAIL
