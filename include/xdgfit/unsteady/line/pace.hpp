// The length of a 1D step, and the thin elements that are frozen for it.
//
// An element between two fronts may be far thinner than a cell. If it hardly changes as it
// stretches, as in a Riemann problem, it keeps its polynomial for the step and does not limit it.
//
// A narrow element whose waves leave into wider ones bears twice the Courant number of a row of
// cells (Krivodonova and Qin, Appl. Numer. Math. 64, 2013), so a lone front hardly shortens the
// step.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/unsteady/line/line_field.hpp"

namespace XDGFIT_DETAIL {

struct Pace {
  double step = HUGE_VAL;
  double whole = HUGE_VAL;     // the step if all elements were whole cells
  double captured = HUGE_VAL;  // about the step that capturing would take
  int binding = none;          // the element that is too thin for a longer step
  List<double> stable;         // the step up to which each element need not be frozen
};

template <Equations E>
class Pacer {
  static constexpr int n = E::n_variables;

 public:
  /// `speeds` are those of the faces. `moments` and `slope` are the stepped vector and its rate.
  Pacer(const LineField<E>& field, const List<double>& speeds, const List<double>& moments,
        const List<double>& slope, double courant)
      : field_(field),
        space_(field.space),
        speeds_(speeds),
        moments_(moments),
        slope_(slope),
        courant_(courant) {}

  /// `longest` is the step that the boundaries allow.
  void plan(double longest, double tolerance, Pace& pace) const {
    pace.whole = pace.captured = longest;
    pace.stable.resize(space_.n_elements());
    for (int e = 0; e < space_.n_elements(); ++e) {
      pace.stable[e] = stable_step(e, pace);
    }
    pace.step = pace.whole;
    pace.captured = space_.mesh().fronts.empty() ? pace.whole : std::max(pace.captured, pace.whole);
    pace.binding = none;
    double closing = HUGE_VAL;
    for (int e = 0; e < space_.n_elements(); ++e) {
      double own = pace.stable[e];
      if (may_freeze(e)) {
        own = is_void(space_, e) ? HUGE_VAL : std::max(own, frozen_step(e, tolerance, pace));
        const double parting = speeds_[e + 1] - speeds_[e];
        closing = parting < 0 ? std::min(closing, std::max(width(e), 0.0) / -parting) : closing;
      }
      if (own <= pace.step) {
        pace.step = own;
        pace.binding = e;
      }
      pace.stable[e] = may_freeze(e) ? pace.stable[e] : HUGE_VAL;
    }
    pace.step = std::min(pace.step, closing);
  }

 private:
  [[nodiscard]] double width(int e) const {
    return field_.face(e + 1).from[0] - field_.face(e).from[0];
  }

  [[nodiscard]] bool may_freeze(int e) const {
    return field_.face(e).kind != FaceKind::interior &&
           field_.face(e + 1).kind != FaceKind::interior && !space_.mesh().fronts.empty();
  }

  // The Courant limit is that of a row of equal elements. The eigenvalues of one element alone are
  // less than half as large (Krivodonova and Qin), so a narrow one bears longer steps if its waves
  // leave into wider ones. A source, which the narrow element resolves best, needs the short ones.
  [[nodiscard]] double relief(int e) const {
    constexpr double most = 2;
    if (space_.mesh().elements[e].whole || space_.degree() == 0 || field_.model.section.varies() ||
        field_.model.has_source()) {
      return 1;
    }
    if (field_.face(e).kind == FaceKind::interior ||
        field_.face(e + 1).kind == FaceKind::interior) {
      const int other = field_.face(e).kind == FaceKind::interior ? e - 1 : e + 1;
      return std::clamp(std::min(1 / cells_across(space_, e), width(other) / width(e)), 1.0, most);
    }
    const auto lets_through = [&](int f) {
      return field_.front(f) != nullptr && is_mach_line(field_.front(f)->role);
    };
    return lets_through(e) && lets_through(e + 1) && width(e) > 0
               ? std::clamp(std::min(width(e - 1), width(e + 1)) / width(e), 1.0, most)
               : 1;
  }

  // The signal speed once capturing has mixed element e with the gas within a few cells.
  [[nodiscard]] double smeared_signal(int e) const {
    const Point<1> x = space_.element(e).frame.centre;
    const double reach = 2.5 * spacing_along<1>(space_.mesh().cells(), x, 1);
    State<E> sum;
    double length = 0;
    for (int k = element_at(space_.mesh(), x[0] - reach);
         k < space_.n_elements() && field_.face(k).from[0] < x[0] + reach; ++k) {
      sum += width(k) * field_.mean(k);
      length += width(k);
    }
    return std::max(signal_speed(field_.model.equations, (1 / length) * sum),
                    least_signal(field_.model));
  }

  // Also lowers the pace's steps of whole cells to those of this gas.
  double stable_step(int e, Pace& pace) const {
    const Model<E>& model = field_.model;
    double signal = std::abs(speeds_[e + 1] - speeds_[e]);
    double size = std::max(width(e), 0.0);
    if (!is_void(space_, e)) {
      const auto waves = model.equations.wave_speeds(field_.mean(e), Point<1>(1));
      const double at_rest = std::max({waves.fastest, -waves.slowest, least_signal(model)});
      signal = speeds_[e] == 0 && speeds_[e + 1] == 0
                   ? at_rest
                   : std::max({signal, waves.fastest - std::min(speeds_[e], speeds_[e + 1]),
                               std::max(speeds_[e], speeds_[e + 1]) - waves.slowest});
      // Near the origin of a cylinder or a sphere, a face is large for the volume behind it.
      if (model.section.varies() && space_.element(e).volume > 0) {
        const double area = std::max(space_.face_weight(e, 0), space_.face_weight(e + 1, 0));
        size /=
            1 + std::max(area * size / space_.element(e).volume - 1, 0.0) / (space_.degree() + 1);
      }
      const double cells = space_.mesh().elements[e].whole ? 1 : cells_across(space_, e);
      if (cells > 0) {  // a thin element's energy would be spread over its cell
        const double own = courant_ * size / (cells * at_rest * (cells < 1 ? std::sqrt(cells) : 1));
        pace.whole = std::min(pace.whole, own);
        if (1.2 * own < pace.captured && !space_.mesh().fronts.empty()) {  // it need not be exact
          pace.captured = std::min(pace.captured, courant_ * size / (cells * smeared_signal(e)));
        }
      }
    }
    return size > 0 ? relief(e) * courant_ * size / signal : 0;
  }

  // How fast the polynomial of element e changes, relative to its state, as it stretches.
  [[nodiscard]] double change_rate(int e) const {
    const double volume = space_.element(e).volume;
    const bool stretches = field_.front(e) != nullptr || field_.front(e + 1) != nullptr;
    if (is_void(space_, e) || !(volume > 0)) {
      return 0;
    }
    const double growth =
        (speeds_[e + 1] * space_.face_weight(e + 1, 0) - speeds_[e] * space_.face_weight(e, 0)) /
        volume;
    // What goes on in gas far thinner than the rest has no bearing on the flow.
    constexpr double faint = 1e-4;
    const State<E> scale =
        scale_of(field_.model.equations, field_.mean(e)) + faint * field_.model.scale;
    double most = 0;
    for (Offset i = e * field_.block(); i < (e + 1) * field_.block(); i += n) {
      most = std::max(
          most,
          scaled_size(load_vector<n>(&slope_[i]) - growth * load_vector<n>(&moments_[i]), scale));
    }
    return stretches ? most / volume : most;
  }

  // The error of freezing has two parts: what the element would change by now, and what the flow
  // beside it changes by during the step.
  [[nodiscard]] double frozen_step(int e, double tolerance, const Pace& pace) const {
    constexpr double sliver = 1e-4;  // in cells; its own rate is mostly round-off
    if (pace.stable[e] >= pace.whole) {
      return 0;
    }
    double outside = 1e-300;
    for (const int way : {-1, 1}) {
      int k = e + way;
      const auto inside = [&] { return k >= 0 && k < space_.n_elements(); };
      while (inside() && may_freeze(k) && pace.stable[k] < pace.whole / 2) {
        k += way;
      }
      // A boundary may change at any rate.
      const BoundaryData<E>& end = field_.model.boundary(BoxSide{0, way > 0});
      const bool still = end.kind == BoundaryKind::wall || end.given.constant();
      outside =
          std::max(outside, inside() ? change_rate(k) : (still ? 0 : 0.1 * courant_ / pace.whole));
    }
    const double step = std::sqrt(tolerance * pace.whole / (courant_ * outside));
    const double cells = cells_across(space_, e);
    return cells < sliver ? std::max(step, 30 * sliver * pace.whole)
                          : std::min(step, tolerance / (cells * change_rate(e) + 1e-300));
  }

  const LineField<E>& field_;
  const Space<1>& space_;
  const List<double>& speeds_;
  const List<double>& moments_;
  const List<double>& slope_;
  double courant_;
};

}  // namespace XDGFIT_DETAIL
