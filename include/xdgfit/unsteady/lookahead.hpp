// Reads the boundaries and the source ahead in time, so that a step does not pass over a change.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "xdgfit/discrete/stiff_source.hpp"
#include "xdgfit/unsteady/tracker.hpp"

namespace XDGFIT_DETAIL {

/// One step in time.
struct Stride {
  double begin = 0;
  double end = 0;
  bool sudden = false;  // the problem's data jump at the end

  [[nodiscard]] double length() const { return end - begin; }
  /// The last time whose data belong to the step.
  [[nodiscard]] double last() const { return sudden ? std::nextafter(end, begin) : end; }
};

template <Equations E>
class Lookahead {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Signal = std::function<State<E>(double)>;

 public:
  /// The residual must hold the traces of u. The data are read at least every `spacing`, into
  /// the work space `values`.
  Lookahead(const Residual<E>& residual, const List<double>& u, double spacing,
            List<State<E>>& values)
      : residual_(residual),
        model_(residual.model()),
        space_(residual.space()),
        u_(u),
        spacing_(spacing),
        values_(values) {}

  /// A `stiff` source is integrated by itself, so it may change the state by any amount.
  [[nodiscard]] Stride shortened(Stride stride, bool stiff) const {
    for (const BoxSide side : box_sides<dim>) {
      const BoundaryData<E>& own = model_.boundary(side);
      if (own.given ? !own.given.constant() && !own.fixed
                    : own.kind == BoundaryKind::other || own.kind == BoundaryKind::piston) {
        shorten([&](double time) { return marked(outside(side, time)); }, Kind::state, stride);
      }
    }
    if (model_.source) {
      shorten([&](double time) { return marked(source_rates(time)); },
              stiff ? Kind::stiff_rate : Kind::rate, stride);
    }
    return stride;
  }

 private:
  enum class Kind : std::uint8_t { state, rate, stiff_rate };

  // Data that stop being finite count as a jump, so that the run ends there with its fronts.
  static State<E> marked(const State<E>& value) {
    return finite(value) ? value : axis_vector<n>(0, 1e100);
  }

  [[nodiscard]] State<E> unit_near(const State<E>& u) const {
    State<E> scale = scale_of(model_.equations, u);
    for (int v = 0; v < n; ++v) {
      scale[v] = std::max(model_.scale[v], scale[v]);
    }
    return scale;
  }

  // The mean state outside a side, if the flow inside stayed as it is.
  [[nodiscard]] State<E> outside(BoxSide side, double time) const {
    State<E> sum;
    int count = 0;
    for (const int f : space_.special_faces()) {
      if (const Face<dim>& face = space_.mesh().faces[f];
          face.right == none && face.kind != FaceKind::wall && face.side == side) {
        const Trace<E>& trace =
            residual_.traces()[residual_.first_trace(f) + space_.face(f).n_points / 2];
        sum += model_.boundary(side).ghost(
            {model_.equations, trace.state[0], space_.point(f, trace.q).x, trace.normal, time});
        ++count;
      }
    }
    return (1.0 / std::max(count, 1)) * sum;
  }

  // The greatest relative rate at which the source would change each variable, plus an uneven mean
  // that shows a change of sign or in a weaker place.
  [[nodiscard]] State<E> source_rates(double time) const {
    State<E> most;
    State<E> mean_rate;
    for (int e = 0; e < space_.n_elements(); ++e) {
      const State<E> mean = load_vector<n>(&u_[e * residual_.block_size()]);
      const State<E> rate = model_.source(mean, inner_point(space_, e), time);
      const State<E> unit = unit_near(mean);
      for (int v = 0; v < n; ++v) {
        most[v] = std::max(most[v], std::abs(rate[v]) / unit[v]);
        mean_rate[v] += (e + 1.0) / space_.n_elements() / space_.n_elements() * rate[v] / unit[v];
      }
    }
    return most + mean_rate;
  }

  struct Reading {
    State<E> scale;
    double roughness = 0;  // the distance from a parabola
    double effect = 0;     // the relative change that the step brings
  };

  static double time_of(const Stride& stride, int k, int count) {
    return std::lerp(stride.begin, stride.last(), static_cast<double>(k) / count);
  }

  [[nodiscard]] Reading read(const Signal& signal, Kind kind, const Stride& stride) const {
    const int count =
        2 * static_cast<int>(std::clamp(std::ceil(stride.length() / spacing_ / 2), 2.0, 1e4));
    Reading reading;
    values_.clear();
    double peak = 1e-300;
    for (int k = 0; k <= count; ++k) {
      peak = std::max(peak, norm(values_.emplace_back(signal(time_of(stride, k, count)))));
    }
    if (kind == Kind::state) {
      reading.scale = unit_near(values_[0]);
    } else {  // a source need only be resolved to a hundredth, since its error is that times the
              // step
      std::fill_n(&reading.scale[0], n, std::max(10 * peak, 1e-9 / stride.length()));
      reading.effect = kind == Kind::rate ? peak * stride.length() : 0;
    }
    for (int k = 1; k <= count; ++k) {
      const double s = static_cast<double>(k) / count;
      const State<E> parabola = ((1 - s) * (1 - 2 * s)) * values_[0] +
                                (4 * s * (1 - s)) * values_[count / 2] +
                                (s * (2 * s - 1)) * values_[count];
      reading.roughness =
          std::max(reading.roughness, scaled_size(values_[k] - parabola, reading.scale));
      reading.effect =
          std::max(reading.effect, scaled_size(values_[k] - values_[0], reading.scale));
    }
    return reading;
  }

  void shorten(const Signal& signal, Kind kind, Stride& stride) const {
    // A source with a moving edge jumps in one element after another, which must not count.
    const double least_jump = kind == Kind::state ? 1e-7 : 1e-4;
    constexpr double resolved = 1e-3;
    constexpr double gentle = 0.25;  // more change would outdate the step's wave speeds
    constexpr int most_halvings = 30;
    constexpr int most_jumps = 6;  // data with a jump before every jump are noise
    const Stride whole = stride;
    int n_jumps = 0;
    for (int n_halvings = 0; n_halvings < most_halvings && stride.last() > stride.begin;) {
      const Reading reading = read(signal, kind, stride);
      const int count = values_.count() - 1;
      std::optional<double> jump;
      for (int k = 0; k < count && !jump && reading.roughness > least_jump; ++k) {
        const double fading =
            std::max(scaled_size(values_[k + 1] - values_[k], reading.scale) / 30, least_jump);
        jump =
            jump_between<n>(signal, time_of(stride, k, count), values_[k],
                            time_of(stride, k + 1, count), values_[k + 1], reading.scale, fading);
      }
      if (jump && ++n_jumps > most_jumps) {
        stride = whole;
        return;
      }
      if (!jump && !(reading.roughness > resolved || reading.effect > gentle)) {
        return;
      }
      stride = {stride.begin, jump.value_or(stride.begin + stride.length() / 2), jump.has_value()};
      n_halvings += jump ? 0 : 1;
    }
  }

  const Residual<E>& residual_;
  const Model<E>& model_;
  const Space<dim>& space_;
  const List<double>& u_;
  double spacing_;
  List<State<E>>& values_;
};

}  // namespace XDGFIT_DETAIL
