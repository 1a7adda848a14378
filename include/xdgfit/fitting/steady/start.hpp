// What a way to start a steady fit is.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "xdgfit/fitting/start/resolution.hpp"
#include "xdgfit/fitting/steady/estimate.hpp"
#include "xdgfit/fitting/steady/marcher.hpp"

namespace XDGFIT_DETAIL {

/// What a march begins with.
template <int D>
struct Launch {
  Iterate<D> at;
  double boldness = Boldness::cold;
  bool resumes = false;  // with the step control of the run's start
  Phase phase = Phase::fitting;
};

/// Where and how an attempt runs.
template <int D>
struct Site {
  DomainPtr<D> domain;
  Fineness fineness = Fineness::held;
};

/// `make` gives nothing if this start does not suit the problem.
template <int D>
struct Start {
  std::string_view name;
  std::function<std::optional<Launch<D>>(const Site<D>&)> make;
};

/// A way to add fronts to a steady flow. `make` gives nothing if there are none to add.
template <int D>
struct Extension {
  std::string_view name;
  int group;  // the first of a group that succeeds ends it
  std::function<std::optional<Launch<D>>(const Iterate<D>&, bool accurate_enough)> make;
};

/// Where nothing else fixes the shock's place, the start's total of the first variable does.
template <Equations E>
std::optional<double> total_in_plain_duct(const Run<E>& run) {
  const Model<E>& model = run.model;
  const Axis& axis = model.domain->cells.grid().axis(0);
  bool plain = !model.source && model.domain->body.empty() && !model.upstream;
  for (int i = 0; model.section.area && i < axis.n_cells(); ++i) {
    // Also between the nodes, where a short bump may lie.
    for (const double share : {0.0, 0.13, 0.38, 0.62, 0.87, 1.0}) {
      const double x = std::lerp(axis[i], axis[i + 1], share);
      plain = plain && model.section.area(x) == model.section.area(axis[0]);
    }
  }
  if constexpr (E::dimension == 2) {
    plain = plain && ((model.is_wall(box_left) && model.is_wall(box_right)) ||
                      (model.is_wall(box_bottom) && model.is_wall(box_top)));
  }
  if (!plain) {
    return std::nullopt;
  }
  const auto space = make_space(model, model.domain, {}, std::max(run.degree(), 2));
  return total<E::n_variables>(*space, project(*space, run.profile, model.scale))[0];
}

/// What a fit on one box needs to know of its dimension: the `finenesses()` to try, the start
/// `from_solution()`, the lists `from_waves()`, `from_scratch()` and `last_resorts()`, the
/// `extensions()`, the `nose_zones()`, and the cells that the shapes need `for_start()` and the
/// `remedy()` for a march.
template <Equations E, int D = E::dimension>
class Starts;

}  // namespace XDGFIT_DETAIL
