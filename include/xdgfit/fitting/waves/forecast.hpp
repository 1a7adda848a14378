// A first network of fronts, and the flow between them, with no guess.
#pragma once

#include <memory>
#include <optional>

#include "xdgfit/fitting/waves/sweep.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct Forecast {
  Sketch fronts;
  Profile<2, E::n_variables> flow;
};

/// What is asked of a forecast.
struct Survey {
  WaveSelection selection;
  const Iterate<2>* solved = nullptr;   // whose fronts it adds to; it must outlive the forecast
  std::optional<Point<2>> stem_hint{};  // a point of a stem that the user expects
  bool for_kinks = true;                // whether Mach lines alone are worth adding to it
};

/// The direction of the gas that comes in faster than sound, if any does.
template <Equations E>
std::optional<Point<2>> inflow_heading(const Run<E>& run, const Box<2>& box) {
  const Model<E>& model = run.model;
  for (const BoxSide side : box_sides<2>) {
    const Field<E>& field = model.upstream ? model.upstream : model.boundary(side).given;
    const State<E> u = field ? field(side.middle(box), run.time) : State<E>{};
    if (field && usable(model.equations, u) &&
        model.equations.wave_speeds(u, side.normal<2>()).fastest < 0) {
      return -side.normal<2>();
    }
  }
  return std::nullopt;
}

/// The lowest stem whose gas does not choke. A taller one has more room at its throat.
template <PlaneGas E>
void size_stem(const Course<E>& course, const WaveSelection& selection, List<Stem>& stems) {
  constexpr int n_bisections = 10;
  constexpr double margin = 0.01;  // of the incident shock's length, at either end
  Stem& stem = stems.back();
  const auto halt_with = [&](double x) {
    stem.x = x;
    try {
      return Sweep<E>(course, selection, stems, std::nullopt).run(true);
    } catch (const Failure&) {  // waves have run into a duct that is nearly closed
      return Halt::choked;
    }
  };
  double open = std::lerp(stem.first, stem.last, margin);
  double choked = std::lerp(stem.last, stem.first, margin);
  std::optional<double> found;
  for (int k = 0; k < n_bisections; ++k) {
    const double middle = (open + choked) / 2;
    const Halt halt = halt_with(middle);
    // A shock that converges on the axis is strong enough for a triple point only near it.
    (halt == Halt::choked ? choked : open) = middle;
    found = halt == Halt::choked || halt == Halt::too_weak ? found : middle;
  }
  if (!found) {
    fail(Status::not_converged, "the shock that ends at ", stem.last,
         " along the stream cannot reflect regularly, and no stem fits it: the gas behind would "
         "choke, or the shock is too weak; widen the duct, or lower the wall's angle");
  }
  stem.x = *found;
}

/// Nothing if no gas comes in faster than sound, or there is no wave to add. Fails, with the
/// cause, if the flow does something that a sweep cannot follow.
template <PlaneGas E>
std::optional<Forecast<E>> forecast(const Run<E>& run, const Domain<2>& domain,
                                    const Survey& survey) {
  constexpr int most_stems = 4;
  const auto along = inflow_heading(run, domain.cells.domain());
  if (!along) {
    return std::nullopt;
  }
  const auto course =
      std::make_shared<const Course<E>>(run, domain, Bearing::nearest_to(*along), survey.solved);
  if (course->start >= course->box.upper[0] || !(survey.for_kinks || course->has_corner)) {
    return std::nullopt;
  }
  const auto hint =
      survey.stem_hint ? std::optional(course->bearing.local(*survey.stem_hint)[0]) : std::nullopt;
  List<Stem> stems;
  while (stems.count() <= most_stems) {
    Sweep<E> sweep(*course, survey.selection, stems, hint);
    const Halt halt = sweep.run(false);
    if (halt == Halt::needs_stem) {
      stems = sweep.stems();
      size_stem(*course, survey.selection, stems);
      continue;
    }
    if (halt != Halt::done) {
      break;
    }
    if (sweep.chart().junctions.empty()) {
      return std::nullopt;
    }
    const auto chart = std::make_shared<const Chart<E>>(std::move(sweep.chart()));
    const auto state = [chart, course](const Point<2>& at, int region) {
      const Point<2> x = course->bearing.local(at);
      const auto swept = x[0] < course->release && chart->origin(region) != none
                             ? std::nullopt
                             : chart->state(at, region);
      return swept ? *swept : course->gas_at(x, chart->origin(region));
    };
    return Forecast<E>{
        chart->sketch(survey.solved != nullptr ? sketch_of(survey.solved->space->mesh().fronts)
                                               : Sketch()),
        {.at = state, .smooth = true}};
  }
  fail(Status::not_converged, "the flow has Mach reflections that choke each other");
}

}  // namespace XDGFIT_DETAIL
