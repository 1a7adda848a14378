// Gives a model the cells and the quadrature that its data need, before anything is solved.
#pragma once

#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/run/make_model.hpp"
#include "xdgfit/run/source_breaks.hpp"

namespace XDGFIT_DETAIL {

/// A domain whose cells are fine enough for the details; the very same if they are already.
template <int D>
DomainPtr<D> resolving(const List<Detail<D>>& details, const DomainPtr<D>& domain) {
  if (details.empty()) {
    return domain;
  }
  Refinement<D> cells(domain->cells);
  for (const Detail<D>& detail : details) {
    cells.split_near(detail.x, detail.size);
  }
  return cells.changed() ? with_cells(*domain, cells.tree()) : domain;
}

/// Finds data that the cells of a held grid hide, so that no error estimate could see them.
template <Equations E>
Fault check_data(const Model<E>& model, const CellTree<E::dimension>& cells) {
  for (const Detail<E::dimension>& detail : model.details) {
    const double size = longest_side(cells.cell(cells.cell_at(detail.x)));
    if (detail.essential && size > detail.size) {
      return Failure(Status::unresolved,
                     message("the cell of size ", size, " at ", detail.x, " does not resolve ",
                             detail.name, "; give a finer grid, or do not hold it"),
                     true);
    }
  }
  return {};
}

/// Notes the cells that are too large for some data. Those that miss more than `essential` must be
/// split, and those that miss more than the tolerances had better be.
template <Equations E, int D = E::dimension>
void note_details(Model<E>& model, std::string_view name, Data<E> data, Tolerances tolerances,
                  double essential) {
  constexpr double halved = 0.75;  // between a cell's size and that of its children
  const Domain<D>& domain = *model.domain;
  const auto in_fluid = [&]([[maybe_unused]] const Box<D>& box) {
    if constexpr (D == 2) {
      return depth_in_body(domain, centre(box)) < diagonal(box) / 2;
    }
    return true;
  };
  for (const RoughCell<D>& cell :
       Survey<D, E::n_variables>(domain.cells.grid(), std::move(data), tolerances)
           .run(model.deadline, in_fluid)) {
    const Box<D> box = domain.cells.box(cell.key);
    model.details.push_back(
        {centre(box), halved * longest_side(box), name, cell.amount > essential});
  }
}

/// `end_time` is that of a time-accurate run.
template <Equations E, int D = E::dimension>
void resolve_data(Model<E>& model, const Profile<D, E::n_variables>& start, const Options& options,
                  double end_time) {
  // The share of the flow that data may change unseen. A steady run refines for a tenth of it,
  // since its small cells cost little, while in a time-accurate run they shorten every step.
  constexpr double tolerable = 1e-2;
  const double essential = model.steady ? options.accuracy.value_or(tolerable) : tolerable;
  const double tolerance = model.steady ? std::min(essential, tolerable) / 10 : tolerable;
  const List<State<E>> states = reference_states(model, start);
  if (states.empty()) {
    return;
  }
  const State<E> u = stirred(model, states.front());
  const List<double> times = reading_times(model, model.steady ? model.time : end_time);
  if constexpr (D == 1) {
    // The rules then integrate the source on any cells, which need only follow the flow.
    break_at_source(model, u, times);
    if (model.steady) {
      note_details(model, "the source", source_data(model, u, times), {tolerable, tolerable},
                   HUGE_VAL);
    }
    // A slow flow's mass flux magnifies what is lost in a throat a hundredfold.
    constexpr double throat_tolerance = 1e-5;
    const double in_throat = std::min(tolerance, throat_tolerance);
    note_details(model, "the area", area_data(model),
                 {model.steady ? in_throat : tolerance, in_throat}, essential);
  } else {
    const Tolerances alike{tolerance, tolerance};
    note_details(model, "the source", source_data(model, u, times), alike, essential);
    note_details(model, "a given state", state_data(model, u, times), alike, essential);
  }
  model.domain = options.hold_grid ? model.domain : resolving(model.details, model.domain);
}

}  // namespace XDGFIT_DETAIL
