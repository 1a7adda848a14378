// Gives a model the cells and the quadrature that its data need, before anything is solved.
//
// An estimate cannot see what falls between the quadrature points. A 1D source is followed until
// its integral is right to 1e-7, and the rules break at its jumps. A 2D source, an area, a given
// state and a wall's angle get split cells; there a bump counts, but a step does not. The model
// keeps the splits as `Detail`s, so that coarser grids get them too.
#pragma once

#include "xdgfit/discrete/snapshot.hpp"
#include "xdgfit/geometry/cells/refinement.hpp"
#include "xdgfit/run/make_model.hpp"
#include "xdgfit/run/source_breaks.hpp"
#include "xdgfit/run/wall_angle.hpp"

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
      return failure_of(Status::unresolved, "the cell of size ", size, " at ", detail.x,
                        " does not resolve ", detail.name,
                        "; give a finer grid, or leave out hold_grid");
    }
  }
  return {};
}

/// The shares of the flow that data may change unseen.
struct DataRules {
  /// Without an accuracy, a result may be so far off.
  static constexpr double tolerable = 1e-2;
  /// A steady run aims at this share of that, since its small cells cost little. In a time-accurate
  /// one they shorten every step.
  static constexpr double aim = 0.1;
  /// Less may be the round-off of data in single precision.
  static constexpr double faintest = 1e-7;
  /// What has been found is resolved to this share of the tolerance, which takes a halving more.
  static constexpr double once_found = 1e-2;
  /// A slow flow's mass flux magnifies what is lost in a throat a hundredfold.
  static constexpr double in_throat = 1e-5;
  /// A throat that narrows by so much within a cell is resolved to that, however well it is seen.
  static constexpr double narrow_throat = 0.03;
  /// A detail's size over its cell's: between that and the size of the halves.
  static constexpr double halved = 0.75;

  double essential;       // what a held grid may hide
  Tolerances tolerances;  // what any other may

  static DataRules with(double essential, double tolerance) {
    return {essential, {std::max(tolerance, faintest), std::max(once_found * tolerance, faintest)}};
  }
};

/// Notes the cells in the fluid that are too large for some data, among those that `matters`
/// accepts.
template <Equations E, int D = E::dimension>
void note_details(Model<E>& model, std::string_view name, Data<E> data, const DataRules& rules,
                  const std::function<bool(const Box<E::dimension>&)>& matters = {}) {
  const Domain<D>& domain = *model.domain;
  const auto wanted = [&](const Box<D>& box) {
    if constexpr (D == 2) {
      if (depth_in_body(domain, centre(box)) > diagonal(box) / 2) {
        return false;
      }
    }
    return !matters || matters(box);
  };
  for (const RoughCell<D>& cell :
       Survey<D, E::n_variables>(domain.cells.grid(), std::move(data), rules.tolerances)
           .run(model.deadline, wanted)) {
    const Box<D> box = domain.cells.box(cell.key);
    model.details.push_back(
        {centre(box), DataRules::halved * longest_side(box), name, cell.amount > rules.essential});
  }
}

/// Notes the bumps of the walls, by their height over `scale`. Each wall is laid out straight, in
/// stretches as long as a cell.
inline void note_bumps(const Domain<2>& domain, double scale, const DataRules& rules,
                       const Deadline& deadline, List<Detail<2>>& details) {
  const Box<2> box = domain.cells.domain();
  const double spacing = std::sqrt(measure(box) / domain.cells.n_cells());
  for (const Curve& chain : chains_of(domain.body)) {
    const WallAngle wall(chain);
    if (!(wall.length() > 0)) {
      continue;
    }
    const double count =
        std::min(std::ceil(wall.length() / spacing), 1.0 * most_probes / full_probes);
    const CellTree<1> line{Grid<1>(0, wall.length(), static_cast<int>(count))};
    const Datum<1, 1> slope{[&](const Point<1>& way) { return Point<1>(wall(way[0]) / scale); },
                            true, true};
    const auto inside = [&](const Box<1>& part) {
      return contains(box, wall.place(centre(part)[0]));
    };
    for (const RoughCell<1>& cell :
         Survey<1, 1>(line.grid(), {slope}, rules.tolerances).run(deadline, inside)) {
      const Box<1> part = line.box(cell.key);
      details.push_back({wall.place(centre(part)[0]), DataRules::halved * measure(part),
                         "a bump of the wall", cell.amount > rules.essential});
    }
  }
}

/// In a duct the rules are made to integrate the source on any cells, so those need only follow the
/// flow through it.
template <Equations E>
void resolve_duct(Model<E>& model, const State<E>& u, const List<double>& times, DataRules rules) {
  Tolerances& area = rules.tolerances;
  area.in_parts = std::min(area.in_grid, DataRules::in_throat);
  area.tall = model.steady ? DataRules::narrow_throat : HUGE_VAL;
  // No halving would end at a kink, and one alone hides no throat.
  const CrossSection<1> duct = model.section;
  const auto worthwhile = [&](const Box<1>& cell) {
    return model.steady || duct.kinks_in(cell.lower[0], cell.upper[0]).size() != 1;
  };
  break_at_source(model, u, times);
  note_details(model, "the area", area_data(model), rules, worthwhile);
  if (model.steady) {
    note_details(model, "the source", source_data(model, u, times),
                 {HUGE_VAL, {DataRules::tolerable, DataRules::tolerable}});
  }
}

/// `start` is the flow at `start_time`, and `end_time` that of a time-accurate run.
template <Equations E, int D = E::dimension>
void resolve_data(Model<E>& model, const Profile<D, E::n_variables>& start, const Options& options,
                  [[maybe_unused]] double start_time, double end_time) {
  constexpr double tolerable = DataRules::tolerable;
  const double asked = options.accuracy.value_or(tolerable);
  const DataRules rules = model.steady
                              ? DataRules::with(asked, DataRules::aim * std::min(asked, tolerable))
                              : DataRules::with(tolerable, tolerable);
  const List<State<E>> states = reference_states(model, start);
  if (states.empty()) {
    return;
  }
  const State<E> u = stirred(model, states.front());
  const List<double> times = reading_times(model, model.steady ? model.time : end_time);
  if constexpr (D == 1) {
    resolve_duct(model, u, times, rules);
  } else {
    // Where a moving shock has passed, the stream has no meaning, and may be singular.
    const auto ahead = [&](const Box<D>& cell) {
      const Point<D> x = centre(cell);
      const auto gap = [&] { return start.at(x, none) - model.upstream(x, start_time); };
      return model.steady || norm(in_units(model, gap)) < tolerable;
    };
    // Heat that is slight beside a fast stream's energy is not slight beside its pressure.
    const double slight = rules.tolerances.in_parts;
    note_details(model, "the source", source_data(model, u, times),
                 {rules.essential, {slight, slight}});
    // A kink in a given state would take many halvings more, each of which halves the time step.
    const DataRules given = model.steady ? rules : DataRules{tolerable, {tolerable, tolerable}};
    note_details(model, "a boundary's state", boundary_data(model, u, times), given);
    note_details(model, "the stream", stream_data(model, times), given, ahead);
    if constexpr (D == 2) {
      note_bumps(*model.domain, model.length, rules, model.deadline, model.details);
    }
  }
  model.domain = options.hold_grid ? model.domain : resolving(model.details, model.domain);
}

}  // namespace XDGFIT_DETAIL
