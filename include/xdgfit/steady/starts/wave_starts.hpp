// The starts that predict a network of fronts from the walls: in the gas that comes in, or in a
// steady flow that has no junction yet.
#pragma once

#include "xdgfit/detect/standing_shocks.hpp"
#include "xdgfit/predict/entropy_layer.hpp"
#include "xdgfit/predict/incident_shock.hpp"
#include "xdgfit/steady/starts/starts_2d.hpp"

namespace XDGFIT_DETAIL {

/// A weaker wave does no harm to the default accuracy, and a far weaker one is the sweep's noise.
inline WaveSelection all_waves(const Options& options) {
  return {std::clamp(options.accuracy.value_or(1), 1e-5, 1e-3), true};
}

/// A guess that stands across the stream asks for a stem.
template <Equations E>
std::optional<Point<2>> stem_hint(const Setup<E>& setup) {
  constexpr double least_cosine = 0.9;  // a stem leans by a few degrees
  const CellTree<2>& cells = setup.model.domain->cells;
  const auto along = inflow_heading(setup.model, cells.domain());
  if (!setup.guess().given() || setup.guess().pin || !along) {
    return std::nullopt;
  }
  const Curve curve = guessed_curve(setup.guess(), cells.grid()).curve;
  const Segment& middle = curve[curve.count() / 2];
  return std::abs(dot(middle.normal(0.5), *along)) > least_cosine ? std::optional(middle.at(0.5))
                                                                  : std::nullopt;
}

template <PlaneGas E>
std::optional<Prediction<E>> predicted(const Site<E>& site, Earlier<E> earlier,
                                       const WaveSelection& selection) {
  // For a looser accuracy a kink needs no more cells than the smooth flow around it.
  constexpr double kink_accuracy = 5e-4;
  const Setup<E>& setup = site.setup;
  const double memory = setup.memory.refinement_limit() / 3;  // the rest is for the flow
  if (earlier == nullptr) {
    // One shock is the user's to choose.
    const int least_fronts = setup.samples != nullptr || setup.guess().given() ? 2 : 1;
    auto waves = site.resolver.noses().empty()
                     ? predict_waves(setup.model, *site.domain(),
                                     {selection, nullptr, stem_hint(setup), true, memory})
                     : std::nullopt;
    return waves && waves->fronts.count() >= least_fronts ? std::move(waves) : std::nullopt;
  }
  const Mesh<2>& mesh = earlier->flow.mesh();
  const double accuracy = setup.options.accuracy.value_or(1);
  const bool kinks = accuracy < std::min(kink_accuracy, earlier->errors.flow);
  return mesh.fronts.empty() || n_junctions(mesh) > 0 || mesh.domain->body.empty()
             ? std::nullopt
             : predict_waves(setup.model, *mesh.domain,
                             {selection, &earlier->flow, {}, kinks, memory});
}

/// Nothing if the exit would push a shock into that flow.
template <Equations E>
Made<E> from_prediction(const Site<E>& site, Earlier<E> earlier, const Prediction<E>& waves) {
  const Setup<E>& setup = site.setup;
  // A sweep has a stem's height only to a tenth. At a high degree its way from there is erratic,
  // and degree 0 would shrink it to nothing.
  const bool has_stem = std::ranges::count(waves.fronts.junctions, JunctionKind::triple_point,
                                           &JunctionPoint::kind) > 0;
  // The new fronts begin on the wall, where a collar would be in their way.
  const DomainPtr<2> cells = site.cells_for(
      waves.fronts, earlier != nullptr ? without_collar(*earlier->flow.mesh().domain) : nullptr);
  const Iterate<2> at = fitted(setup.model, waves.flow, cells, waves.fronts,
                               has_stem ? std::min(setup.degree(), 1) : setup.degree());
  for (const int f : at.space->special_faces()) {
    if (const Face<2>& face = at.mesh().faces[f]; face.kind == FaceKind::boundary &&
                                                  !setup.model.is_wall(face) &&
                                                  pushing_state(setup.model, at, f)) {
      return std::nullopt;
    }
  }
  return site.from(at, has_stem ? FirstStep::cold : FirstStep::warm);
}

template <Equations E>
Made<E> walls_waves([[maybe_unused]] const Site<E>& site, [[maybe_unused]] Earlier<E> earlier) {
  if constexpr (PlaneGas<E>) {
    if (const auto waves = predicted(site, earlier, all_waves(site.setup.options))) {
      return from_prediction(site, earlier, *waves);
    }
  }
  return std::nullopt;
}

/// The triple point where a shock of the stream meets the flow's one front.
template <Equations E>
Made<E> incident_shock(const Site<E>& site, Earlier<E> earlier) {
  const Model<E>& model = site.setup.model;
  const Iterate<2>& flow = earlier->flow;
  const bool is_lone = flow.mesh().fronts.arcs.count() == 1 && n_junctions(flow.mesh()) == 0;
  const auto sketch = is_lone ? with_triple_point(model, flow) : std::nullopt;
  if (!sketch) {
    return std::nullopt;
  }
  const auto state = [&](const Point<2>& x, int /*region*/) {
    return trusted_state(model.equations, flow, x, shocked_region);
  };
  return site.from(fitted(model, {state, true}, site.cells_for(*sketch), *sketch,
                          std::min(site.setup.degree(), 1)));
}

/// Nothing unless that leaves out some wave, for else it would fail as all of them have.
template <Equations E>
Made<E> strong_shocks([[maybe_unused]] const Site<E>& site, [[maybe_unused]] Earlier<E> earlier) {
  if constexpr (PlaneGas<E>) {
    const auto shocks = predicted(site, earlier, strong_jumps);
    std::optional<Prediction<E>> all;
    failure_in([&] { all = predicted(site, earlier, all_waves(site.setup.options)); });
    if (Made<E> first = shocks && !(all && all->fronts.count() == shocks->fronts.count())
                            ? from_prediction(site, earlier, *shocks)
                            : std::nullopt) {
      first->fallbacks = {{FallbackKind::dropped_waves,
                           "the whole network failed, so only the jumps above 5% are fitted"}};
      return first;
    }
  }
  return std::nullopt;
}

}  // namespace XDGFIT_DETAIL
