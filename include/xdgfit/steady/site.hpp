// Where an attempt runs: its grids, and how finely it resolves the shapes of the problem.
#pragma once

#include "xdgfit/predict/resolution.hpp"
#include "xdgfit/steady/newton.hpp"

namespace XDGFIT_DETAIL {

/// A march's first step, over the integrator's.
struct FirstStep {
  static constexpr double cold = 1;
  static constexpr double warm = 100;  // from a flow that is nearly steady
  static constexpr double hot = 1e4;   // from a steady flow, on other cells or in another stream
};

/// What is known of the errors of a steady flow.
struct Errors {
  double flow = HUGE_VAL;  // the estimate, as far as the cells are its cause
  double box = 0;          // that of a far field
  std::vector<Measurement> outputs{};
  std::string unmet{};    // in words, the output that misses the accuracy by most, if any does
  std::string missing{};  // the same for one that the flow does not have
};

/// A flow on its way to a steady state, with all that its next step depends on.
template <int D>
struct March {
  Evaluated<D> flow{};  // it has no residual before the march begins
  Progress progress{};
  Fault fault{};
  std::vector<Fallback> fallbacks{};  // what it does without
  Errors errors{};                    // once it is steady
};

/// A front moves half a cell a step, so it is placed on a coarse grid first. These are a domain and
/// coarser ones, down to 40 cells in a duct and to a tenth of `length` round a body; in 3D to a
/// third.
template <int D>
List<DomainPtr<D>> coarser_grids(const DomainPtr<D>& full, double length) {
  List<DomainPtr<D>> grids{full};
  while (true) {
    const Grid<D>& grid = grids.back()->cells.grid();
    const double factor = D == 1 ? std::min(16.0, grid.n_cells() / 40.0)
                                 : length / (D == 2 ? 10 : 3) /
                                       std::pow(measure(grid.domain()) / grid.n_cells(), 1.0 / D);
    bool worthwhile = D == 1 ? grid.n_cells() > 100 : !full->body.empty() && factor >= 2.2;
    for (int d = 0; d < D; ++d) {
      worthwhile = worthwhile && grid.axis(d).n_cells() >= 4 * factor;
    }
    if (!worthwhile) {
      return grids;
    }
    const auto count = [=](int n_cells) { return static_cast<int>(n_cells / factor + 1e-9); };
    grids.push_back(with_cells<D>(*full, thinned(grid, count)));
  }
}

template <Equations E>
struct Site {
  static constexpr int dim = E::dimension;

  const Setup<E>& setup;
  List<DomainPtr<dim>> grids;  // the problem's, then coarser ones
  Resolver<dim> resolver{};
  Resolution resolution = Resolution::as_given;
  std::optional<double> total{};  // see SystemRules
  int level = 0;                  // of the grid to start on

  [[nodiscard]] const DomainPtr<dim>& domain() const { return grids[level]; }

  [[nodiscard]] int level_of(const Domain<dim>& cells) const {
    int k = grids.count() - 1;
    while (k > 0 && !same_lines(grids[k]->cells.grid(), cells.cells.grid())) {
      --k;
    }
    return k;
  }

  /// A coarser grid is only a start, so it may be refined even if the problem's is held.
  [[nodiscard]] Resolution resolution_on(const Domain<dim>& cells) const {
    return level_of(cells) > 0 ? std::max(resolution, Resolution::workable) : resolution;
  }

  /// The cells that a start with these fronts needs, on its own grid or on the given cells.
  [[nodiscard]] DomainPtr<dim> cells_for(const Sketch<dim>& fronts,
                                         DomainPtr<dim> cells = nullptr) const {
    cells = cells ? cells : domain();
    cells = resolver.for_start(cells, fronts, resolution_on(*cells));
    if constexpr (dim == 2) {
      constexpr int most_halvings = 12;  // two walls may touch
      DomainPtr<2> finer = cells;
      const bool may_split = !cells->body.empty() && cells->collar.empty() &&
                             resolution_on(*cells) > Resolution::as_given;
      for (int k = 0; k < most_halvings && finer && may_split; ++k) {
        setup.model.deadline.check();
        cells = finer;
        finer =
            resolver.for_thin_walls(make_mesh(cells, seed(setup.model, cells->cells, fronts, 0)));
      }
    }
    return cells;
  }

  /// A march that begins at an iterate.
  [[nodiscard]] March<dim> from(Iterate<dim> at, double first = FirstStep::cold,
                                Phase phase = Phase::fitting) const {
    const double step = first * first_step(setup);
    return {
        {std::move(at), {}, 0},
        {phase, setup.degree(), 0, HUGE_VAL, std::min(step, setup.rule.next(step, 1)), 0, total}};
  }

  /// The same, but only to a rough flow of that degree, in which shocks can be looked for.
  [[nodiscard]] March<dim> scouting(Iterate<dim> at, int degree,
                                    double first = FirstStep::cold) const {
    March<dim> march = from(std::move(at), first);
    march.progress.target_degree = std::min(degree, setup.degree());
    return march;
  }

  /// A body that the problem's grid does not resolve is bad input. On a coarser grid it only fails.
  void check_start(const March<dim>& first) const {
    require_memory(*first.flow.space);
    if constexpr (dim == 2) {
      const Mesh<2>& mesh = first.flow.mesh();
      const bool fitted = setup.is_fit() && first.progress.phase != Phase::rough_capture;
      const Fault fault = fitted ? check_resolved(mesh) : Fault();
      require(!fault || level_of(*mesh.domain) > 0, fault ? fault->what() : "");
      fail_on(fault);
    }
  }

  /// Throws InputError if a flow like this one would not fit in memory on the problem's grid.
  void require_memory(const Space<dim>& space) const {
    const CellTree<dim>& full = grids[0]->cells;
    double count = 0;
    for (int e = 0; e < space.mesh().n_own(); ++e) {
      count += space.extent(e) / measure(full.cell(full.cell_at(space.element(e).frame.centre)));
    }
    setup.memory.require_memory(full.n_cells(), setup.model.ranks.sum(count), setup.degree());
  }
};

/// On a slow flank, a flow that lacks the cells for its entropy layer is wavy, and hard to find. So
/// the collar is laid as soon as degree 0 has placed the shock.
template <Equations E>
bool awaits_collar([[maybe_unused]] const Site<E>& site) {
  if constexpr (E::dimension == 2) {
    return site.resolver.has_slow_flank() && site.level == 0 && !site.setup.model.viscous &&
           !site.setup.options.hold_grid;
  }
  return false;
}

/// The same flow on other cells or at another degree, with markers to suit.
template <Equations E, int D = E::dimension>
Iterate<D> carried(const Model<E>& model, const Iterate<D>& flow, const DomainPtr<D>& cells,
                   int degree) {
  return refit(model, flow, cells, seed(model, cells->cells, sketch_of(flow.mesh().fronts), degree),
               degree);
}

}  // namespace XDGFIT_DETAIL
