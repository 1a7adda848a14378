// A first network of fronts, and the flow between them, with no guess.
#pragma once

#include <memory>
#include <optional>

#include "xdgfit/predict/network_mending.hpp"
#include "xdgfit/predict/waves/sweep.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct Prediction {
  Sketch<2> fronts;
  Profile<2, E::n_variables> flow;
};

/// What is asked of a prediction.
struct WaveRequest {
  WaveSelection selection;
  const Iterate<2>* solved = nullptr;   // whose fronts it adds to; it must outlive the prediction
  std::optional<Point<2>> stem_hint{};  // a point of a stem that the user expects
  bool for_kinks = true;                // whether Mach lines alone are worth adding to it
  double memory = HUGE_VAL;             // in bytes, for what a sweep records
};

/// The direction of the gas that comes in faster than sound, if any does.
template <Equations E>
std::optional<Point<2>> inflow_heading(const Model<E>& model, const Box<2>& box) {
  for (const BoxSide side : box_sides<2>) {
    const std::optional<State<E>> u = model.given_at(side, side.middle(box));
    if (u && model.equations.wave_speeds(*u, side.normal<2>()).fastest < 0) {
      return -side.normal<2>();
    }
  }
  return std::nullopt;
}

/// The lowest stem whose gas does not choke. A taller one has more room at its throat.
template <PlaneGas E>
void size_stem(const Passage<E>& passage, const WaveSelection& selection, List<Stem>& stems) {
  constexpr int n_bisections = 10;
  constexpr double margin = 0.01;  // of the incident shock's length, at either end
  Stem& stem = stems.back();
  const auto halt_with = [&](double x) {
    stem.x = x;
    try {
      return Sweep<E>(passage, selection, stems, std::nullopt).run(true);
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
std::optional<Prediction<E>> predict_waves(const Model<E>& model, const Domain<2>& domain,
                                           const WaveRequest& request) {
  constexpr int most_stems = 4;
  constexpr double least_arc = 1e-4;  // of the model's length; the sweep is no more exact
  const auto along = inflow_heading(model, domain.cells.domain());
  if (!along) {
    return std::nullopt;
  }
  const auto passage = std::make_shared<const Passage<E>>(
      model, domain, StreamAxes::nearest_to(*along), request.solved, request.memory);
  if (passage->start >= passage->box.upper[0] || !(request.for_kinks || passage->has_corner)) {
    return std::nullopt;
  }
  const auto hint =
      request.stem_hint ? std::optional(passage->axes.local(*request.stem_hint)[0]) : std::nullopt;
  List<Stem> stems;
  WaveSelection selection = request.selection;
  while (stems.count() <= most_stems) {
    Sweep<E> sweep(*passage, selection, stems, hint);
    const Halt halt = sweep.run(false);
    if (halt == Halt::needs_stem) {
      stems = sweep.stems();
      size_stem(*passage, selection, stems);
      continue;
    }
    if (halt == Halt::transonic) {  // only the strong jumps have a place that a sweep can tell
      selection = strong_jumps;
      stems.clear();
      continue;
    }
    if (halt != Halt::done) {
      break;
    }
    if (sweep.diagram().junctions.empty()) {
      return std::nullopt;
    }
    const auto diagram = std::make_shared<const WaveDiagram<E>>(std::move(sweep.diagram()));
    const auto state = [diagram, passage](const Point<2>& at, int region) {
      const Point<2> x = passage->axes.local(at);
      const auto swept = x[0] < passage->release && diagram->origin(region) != none
                             ? std::nullopt
                             : diagram->state(at, region);
      return swept ? *swept : passage->gas_at(x, diagram->origin(region));
    };
    return Prediction<E>{
        contracted(diagram->sketch(request.solved != nullptr
                                       ? sketch_of(request.solved->space->mesh().fronts)
                                       : Sketch<2>()),
                   [&](const Point<2>&) { return least_arc * model.length; }),
        {.at = state, .smooth = true}};
  }
  fail(Status::not_converged, "the flow has Mach reflections that choke each other");
}

}  // namespace XDGFIT_DETAIL
