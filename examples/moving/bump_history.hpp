// The bump case at any place and time, from a fine 1D run.
#pragma once

#include "moving/moving_cases.hpp"

namespace example {

/// Interpolates between stored times in the shock's own frame, where the flow is smooth.
class BumpHistory {
 public:
  BumpHistory(const Gas1d& gas, double begin, double end) : begin_(begin - stencil * interval) {
    xdgfit::ShockFitter<4, xdgfit::Godunov<Gas1d>, xdgfit::ShockSpeedIndicator, xdgfit::Rk4> fitter;
    for (int k = 0; begin_ + (k - stencil) * interval < end; ++k) {
      fitter.options.output_times.push_back(begin_ + k * interval);
    }
    fitter.observer = [&](const xdgfit::Step<Gas1d>& step) {
      if (step.output) {
        frames_.push_back(step.solution());
        positions_.push_back(frames_.back().fronts().at(0).position);
      }
      return true;
    };
    const auto result =
        fitter.advance(bump(gas, 300, 3, 0.2).problem, fitter.options.output_times.back());
    if (!result.summary.succeeded()) {
      throw xdgfit::InputError("the 1D run failed: " + result.summary.message);
    }
  }

  [[nodiscard]] double position(double time) const {
    return interpolate(time, [&](std::size_t k) { return xdgfit::Point<1>(positions_[k]); })[0];
  }

  /// The state at a distance behind the shock.
  [[nodiscard]] State1d behind(double distance, double time) const {
    return interpolate(time, [&](std::size_t k) {
      return frames_[k](std::max(positions_[k] - distance, -5.0), xdgfit::Side::downstream);
    });
  }

 private:
  static constexpr double interval = 0.002;
  static constexpr int stencil = 6;

  template <std::invocable<std::size_t> F>
  [[nodiscard]] std::invoke_result_t<F, std::size_t> interpolate(double time,
                                                                 const F& value) const {
    const double at = (time - begin_) / interval;
    const int first = static_cast<int>(at) - stencil / 2 + 1;
    std::invoke_result_t<F, std::size_t> sum;
    for (int i = first; i < first + stencil; ++i) {
      double weight = 1;
      for (int j = first; j < first + stencil; ++j) {
        weight *= i == j ? 1 : (at - j) / (i - j);
      }
      sum += weight * value(static_cast<std::size_t>(i));
    }
    return sum;
  }

  double begin_;
  std::vector<xdgfit::Solution<Gas1d>> frames_;
  std::vector<double> positions_;
};

}  // namespace example
