// A model's source, area and given states, as the functions of position that a survey reads.
#pragma once

#include <limits>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/run/survey.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
using Data = List<Datum<E::dimension, E::n_variables>>;

/// The times at which the data of a run are read: one for each cell that a wave crosses, as far as
/// the probes last.
template <Equations E>
List<double> reading_times(const Model<E>& model, double end_time) {
  constexpr int dim = E::dimension;
  constexpr double least = 4;
  constexpr double most = 64;
  if (!(end_time > model.time && std::isfinite(end_time))) {
    return {model.time};
  }
  const double n_cells = model.domain->cells.n_cells();
  const double spacing = std::pow(measure(model.domain->cells.domain()) / n_cells, 1.0 / dim);
  const double wanted = std::min({(end_time - model.time) * model.speed / spacing, most,
                                  most_probes / (std::pow(full_probes, dim) * n_cells)});
  const int count = static_cast<int>(std::max(wanted, least));
  List<double> times;
  for (int k = 0; k < count; ++k) {  // off the round times, at which data often switch or vanish
    times.push_back(std::lerp(model.time, end_time, (k + 0.382) / count));
  }
  return times;
}

/// A state near u that is special in no way, since friction vanishes at rest, and cooling in
/// equilibrium.
template <Equations E>
State<E> stirred(const Model<E>& model, const State<E>& u) {
  constexpr double share = 0.03;  // of each variable's scale
  const State<E> scale = scale_of(model.equations, u);
  State<E> other = u;
  for (int v = 0; v < E::n_variables; ++v) {
    State<E> next = other;
    next[v] += share * scale[v] * (v + 1.0) / E::n_variables;
    other =
        usable(model.equations, next) && out_of_range(model.equations, next).empty() ? next : other;
  }
  return other;
}

/// What a function gives, in the model's units. It may have no meaning where no run would ask it.
template <Equations E, std::invocable F>
State<E> in_units(const Model<E>& model, const F& f) {
  try {
    State<E> value = f();
    for (int v = 0; v < E::n_variables; ++v) {
      value[v] /= model.scale[v];
    }
    return value;
  } catch (const InputError&) {
    return axis_vector<E::n_variables>(0, std::numeric_limits<double>::quiet_NaN());
  }
}

/// The user's source in the state u at each of the times, if there is one. The model must outlive
/// it.
template <Equations E>
Data<E> source_data(const Model<E>& model, const State<E>& u, const List<double>& times) {
  Data<E> data;
  for (int k = 0; k < times.count() && model.source; ++k) {
    const auto rate = [&model, u, time = times[k]](const Point<E::dimension>& x) {
      return (1 / model.speed) * in_units(model, [&] { return model.source(u, x, time); });
    };
    data.push_back({.at = rate, .per_length = true, .bumps_only = !model.steady});
  }
  return data;
}

/// A duct's area. The flow passes a step in it as it should, but a throat must be seen.
template <Equations E>
Data<E> area_data(const Model<E>& model) {
  const auto logarithm = [&model](const Point<E::dimension>& x) {
    return axis_vector<E::n_variables>(0, std::log(model.section(x)));
  };
  return model.section.area ? Data<E>{{.at = logarithm, .bumps_only = true}} : Data<E>{};
}

/// Whether the state outside a side may vary in place or time, though the flow inside does not.
template <Equations E>
bool may_vary(const BoundaryData<E>& side) {
  return side.given ? !side.given.constant() && !side.fixed : side.kind == BoundaryKind::other;
}

/// The states outside the sides, where they vary. Inside is u. A step in them is left to the fronts
/// and the refinement.
template <Equations E, int D = E::dimension>
Data<E> boundary_data(const Model<E>& model, const State<E>& u, const List<double>& times) {
  Data<E> data;
  for (const double time : times) {
    for (const BoxSide side : box_sides<D>) {
      const auto outside = [&model, u, side, time](const Point<D>& x) {
        return in_units(model, [&] {
          return model.boundary(side).ghost({model.equations, u, x, side.normal<D>(), time});
        });
      };
      if (may_vary(model.boundary(side)) && model.boundary(side).kind != BoundaryKind::upstream) {
        data.push_back({.at = outside, .bumps_only = true, .side = side});
      }
    }
  }
  return data;
}

/// The same for the stream ahead of the shock.
template <Equations E, int D = E::dimension>
Data<E> stream_data(const Model<E>& model, const List<double>& times) {
  Data<E> data;
  for (int k = 0; k < times.count() && model.upstream && !model.upstream.constant(); ++k) {
    const auto stream = [&model, time = times[k]](const Point<D>& x) {
      return in_units(model, [&] { return model.upstream(x, time); });
    };
    data.push_back({.at = stream, .bumps_only = true});
  }
  return data;
}

}  // namespace XDGFIT_DETAIL
