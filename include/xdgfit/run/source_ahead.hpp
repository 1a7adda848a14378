// Refuses a source that acts where the flow is prescribed, and so would be ignored.
#pragma once

#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/options.hpp"

namespace XDGFIT_DETAIL {

/// The source that would make the prescribed stream a solution at x, by differences over `step`.
template <Equations E, int D = E::dimension>
State<E> implied_source(const Model<E>& model, const Point<D>& x, double time, double step) {
  const E& equations = model.equations;
  const State<E> u = model.upstream(x, time);
  const Point<D> flare = model.section.flare(x, step);
  State<E> sum = equations.flux(u, flare) - wall_flux_of(equations, u, flare);
  if (!model.steady) {
    sum += (model.speed / step) * (model.upstream(x, time + step / model.speed) - u);
  }
  for (int d = 0; d < D; ++d) {
    for (const double way : {-1.0, 1.0}) {
      sum += equations.flux(model.upstream(x + axis_vector<D>(d, way * step), time),
                            axis_vector<D>(d, way / (2 * step)));
    }
  }
  return sum;
}

/// A stream that follows the source already, as an atmosphere follows gravity, is no fault.
template <Equations E, int D = E::dimension>
void require_no_source_ahead([[maybe_unused]] const Model<E>& model,
                             [[maybe_unused]] const Mesh<D>& mesh, [[maybe_unused]] double time,
                             [[maybe_unused]] const Options& options) {
  if constexpr (D == 2) {
    constexpr double negligible = 1e-3;  // the stream's change over the model's length
    constexpr double step = 1e-4;        // in cells
    constexpr int n_points = 3;          // along a cell
    if (!model.source || !model.upstream || mesh.fronts.empty()) {
      return;
    }
    const double least = options.accuracy.value_or(negligible) * model.speed / model.length;
    for (int cell = 0; cell < mesh.cells().n_cells(); ++cell) {
      const Box<D> box = mesh.cells().cell(cell);
      for (int q = 0; q < count_tensor_points<D>(n_points); ++q) {
        const Point<D> x =
            Frame<D>::of_box(box).global(tensor_point<D>(gauss_rule(n_points), q).first);
        if (region_at(mesh, x) != upstream_region || depth_in_body(*mesh.domain, x) > 0) {
          continue;
        }
        const State<E> rate = model.source(model.upstream(x, time), x, time);
        const double size = scaled_size(rate, model.scale);
        if (size > least &&
            scaled_size(rate - implied_source(model, x, time, step * shortest_side(box)),
                        model.scale) > size / 2) {
          refuse("the source is ", rate, " at ", x,
                 ", ahead of the shock, where upstream prescribes the flow; let it vanish there, "
                 "or leave out upstream and give the stream as initial and on the boundaries");
        }
      }
    }
  }
}

}  // namespace XDGFIT_DETAIL
