// A first boundary layer under an inviscid flow: its collar, and the gas in it.
//
// The layers follow from the transformation of Levy and Lees. The fit then goes straight to its
// full degree, since at high Reynolds numbers the low degrees have no steady state.
#pragma once

#include "xdgfit/discrete/iterate.hpp"
#include "xdgfit/geometry/collar/laying.hpp"
#include "xdgfit/physics/real_gas.hpp"
#include "xdgfit/predict/first_front.hpp"

namespace XDGFIT_DETAIL {

/// The error of the slope of a collar's wall. No error bar sees it, so it is far below the
/// accuracy.
inline double wall_tolerance(const Options& options) {
  return std::max(1e-2 * options.accuracy.value_or(1e-3), 1e-9);
}

/// For each station, half its own part and those of all stations upstream, as far as a corner that
/// bulges by more than `most_bulge`. `speeds` are along the wall.
inline List<double> summed_downstream(const Collar& collar, const List<double>& speeds,
                                      const List<double>& parts, double most_bulge) {
  const auto onward = [&](int k) {
    const int end = speeds[k] > 0 ? 1 : 0;
    return collar.bulge(k, end) > most_bulge ? none : collar.neighbour(k, end);
  };
  List<double> sums(collar.count());
  for (int k = 0; k < collar.count(); ++k) {
    sums[k] += parts[k] / 2;
    // A layer ends where two streams meet, or after a whole turn.
    for (int from = k, to = onward(k); to != none && to != k && onward(to) != from;
         from = std::exchange(to, onward(to))) {
      sums[to] += parts[k];
    }
  }
  return sums;
}

template <Equations E>
Surroundings surroundings_of(const Model<E>& model, const Mesh<2>& mesh) {
  Surroundings around{mesh.cells().domain(), mesh.domain->body, mesh.fronts.curve()};
  for (const FrontArc& arc : mesh.fronts.arcs) {
    for (int k = 0; k < 2 && !arc.spline.closed(); ++k) {
      around.tips.push_back(arc.spline.end_point(k));
    }
  }
  for (const BoxSide side : box_sides<2>) {
    const auto k = static_cast<std::size_t>(side.index());
    for (const BoundaryData<E>& own : model.conditions(side)) {
      around.symmetry.at(k) = around.symmetry.at(k) || own.kind == BoundaryKind::wall;
      around.inflow.at(k) =
          around.inflow.at(k) ||
          (own.given && dot(drift(model.equations, own.given(side.middle(around.box), model.time)),
                            side.normal<2>()) < 0);
    }
  }
  return around;
}

/// The state at a share of the way from the wall's velocity to that of the outer flow. In a gas
/// the pressure is the outer one, and the total energy follows the velocity, as Crocco found.
template <Equations E>
State<E> state_in_layer(const Model<E>& model, const State<E>& outer, const Point<2>& x,
                        double share) {
  const E& gas = model.equations;
  if constexpr (Gasdynamic<E>) {
    constexpr double recovered = 0.6;  // of the kinetic energy, as internal energy
    constexpr int n_rounds = 4;        // the pressure is nearly proportional to the density
    State<E> stopped = outer;
    stopped[3] -= (1 - recovered) * (outer[1] * outer[1] + outer[2] * outer[2]) / (2 * outer[0]);
    stopped[1] = stopped[2] = 0;
    State<E> u = model.viscous->law().stuck(gas, model.wall, stopped, x).state;
    u += share * (outer - u);
    for (int k = 0; k < n_rounds; ++k) {
      u = (gas.pressure(outer) / gas.pressure(u)) * u;
    }
    return usable(gas, u) ? u : outer;
  } else {
    const State<E> u = model.viscous->law().stuck(gas, model.wall, outer, x).state;
    return u + share * (outer - u);
  }
}

template <Equations E>
class BoundaryLayer {
 public:
  /// `tolerance` bounds the error of the wall's slope.
  BoundaryLayer(const Model<E>& model, const Iterate<2>& inviscid, double tolerance)
      : model_(model),
        inviscid_(inviscid),
        collar_(lay_collar(surroundings_of(model, inviscid.mesh()), tolerance)) {
    for (int before = 0; collar_.count() > before;) {
      before = collar_.count();
      find_thicknesses();
      collar_ = graded(collar_.split({}, long_stations()));
    }
    List<Station> stations = collar_.stations();
    for (int k = 0; k < stations.count(); ++k) {
      stations[k].halve_down_to(first_layer * inner_[k]);
    }
    collar_ = Collar(std::move(stations));
  }

  [[nodiscard]] const Collar& collar() const { return collar_; }

  [[nodiscard]] State<E> operator()(const Point<2>& x, int region) const {
    const State<E> outer = outer_at(x, region);
    const CollarCell cell = collar_.cell_at(x);
    if (!cell) {
      return outer;
    }
    const Station& station = collar_[cell.station];
    const Point<2> place = StationChart(station)(x).place;
    const double width =
        std::min(profile_width * outer_[cell.station] / station.thickness(), widest);
    return state_in_layer(model_, outer, x, std::tanh(place[1] / width) / std::tanh(1 / width));
  }

 private:
  // These lengths are in thicknesses of the boundary layer.
  static constexpr double first_layer = 0.35;     // it holds the straight part of the profile
  static constexpr double profile_width = 1.5;    // of a tanh with about Blasius' slope at the wall
  static constexpr double longest_at_corner = 1;  // the layer changes within that of one
  static constexpr double longest_at_edge = 4;    // such a station holds the gas that slips
  // A station's length times its turn. Beyond it the error of the turning velocity swamps that
  // across the layer, and Newton's method stalls.
  static constexpr double most_sag = 60;

  static constexpr double widest = 0.4;  // of the profile, in rungs: it ends within the collar

  [[nodiscard]] bool is_at_corner(int k) const {
    return !collar_[k].pinched() &&
           std::max(std::abs(collar_.bulge(k, 0)), std::abs(collar_.bulge(k, 1))) > corner_turn;
  }

  [[nodiscard]] std::set<int> long_stations() const {
    std::set<int> found;
    for (int k = 0; k < collar_.count(); ++k) {
      const Station& station = collar_[k];
      const double turn = std::abs(angle_between(station.wall.tangent(0), station.wall.tangent(1)));
      const double slenderness = station.length() / outer_[k];
      if ((is_at_corner(k) && slenderness > longest_at_corner) || turn * slenderness > most_sag ||
          (station.pinched() && slenderness > longest_at_edge)) {
        found.insert(k);
      }
    }
    return found;
  }

  [[nodiscard]] State<E> outer_at(const Point<2>& x, int region = none) const {
    const int e = element_at(inviscid_.mesh(), x, region);
    const State<E> u = inviscid_.space->template evaluate<E::n_variables>(inviscid_.u, e, x);
    return usable(model_.equations, u) ? u : mean_of<E::n_variables>(inviscid_, e);
  }

  // The transformation of Levy and Lees: with the mass flux m = rho u r of the outer flow, the
  // thickness squared is twice the integral of nu m^2 / u from where the layer begins, over m^2.
  void find_thicknesses() {
    constexpr double slowest = 0.01;  // of the signal speed
    const int count = collar_.count();
    List<double> own(count);
    List<double> squares(count);
    List<double> speeds(count);
    List<double> inner_share(count);
    for (int k = 0; k < count; ++k) {
      const Point<2> x = collar_[k].at({0.5, 0.02});
      const State<E> outer = outer_at(x);
      const double along = dot(drift(model_.equations, outer), unit(collar_[k].wall.tangent(0.5)));
      const double speed = std::max(std::abs(along), slowest * model_.speed);
      const auto diffusivity = [&](double share) {
        return model_.viscous->law().diffusivity(model_.equations,
                                                 state_in_layer(model_, outer, x, share));
      };
      squares[k] = std::pow((Pressing<E> ? outer[0] : 1) * speed * model_.section(x), 2);
      own[k] = 2 * diffusivity(0.5) * squares[k] / speed * collar_[k].length();
      speeds[k] = along;
      inner_share[k] = std::sqrt(std::min(diffusivity(0) / diffusivity(0.5), 1.0));
    }
    const List<double> sums = summed_downstream(collar_, speeds, own, HUGE_VAL);
    // The gas speeds up round a shoulder, and a new layer begins under the old one.
    const List<double> new_sums = summed_downstream(collar_, speeds, own, corner_turn);
    outer_.clear();
    inner_.clear();
    for (int k = 0; k < count; ++k) {
      outer_.push_back(std::sqrt(sums[k] / squares[k]));
      const bool leads = std::max(collar_.bulge(k, 0), collar_.bulge(k, 1)) > corner_turn;
      inner_.push_back(inner_share[k] * std::sqrt((leads ? own[k] / 2 : new_sums[k]) / squares[k]));
    }
  }

  const Model<E>& model_;
  const Iterate<2>& inviscid_;
  Collar collar_;
  List<double> outer_;  // the layer's thickness at each station
  List<double> inner_;  // that of its part at a cold wall
};

/// The places at which a viscous flow stays damped: those where it is singular, and the exit of a
/// support, where its slow gas would flutter.
inline List<Point<2>> restless_points(const Collar& collar) {
  List<Point<2>> points = collar.singular_points();
  for (int k = 0; k < 2 * collar.count(); ++k) {
    if (collar[k / 2].wall.support && collar.neighbour(k / 2, k % 2) == none) {
      points.push_back(collar[k / 2].foot(k % 2));
    }
  }
  return points;
}

/// The cells near a sharp edge get the size of its stations, since there the boundary layer is
/// thicker than the collar. They had to be smaller while the body was thinner than one of them.
inline CellTree<2> cells_round_edges(const Domain<2>& domain) {
  constexpr double reach = 2;  // the wave from an edge starts in so many cells
  const CellTree<2> roots(domain.cells.grid());
  Refinement<2> cells(roots);
  for (const CellKey& key : domain.cells.splits()) {
    const Box<2> box = domain.cells.box(key);
    const auto is_near = [&](const SharpEdge& edge) {
      return norm(edge.x - clamped(box, edge.x)) <= (edge_reach + 1) * longest_side(box);
    };
    if (std::ranges::none_of(domain.collar.edges(), is_near)) {
      cells.split(key);
    }
  }
  for (const SharpEdge& edge : domain.collar.edges()) {
    cells.split_near(edge.x, edge.length, reach);
  }
  return cells.tree();
}

/// An inviscid flow at another degree, with a collar and a boundary layer in it.
template <Equations E>
Iterate<2> with_boundary_layer(const Model<E>& model, const Iterate<2>& inviscid, int degree,
                               const Options& options) {
  // A held grid also sets the collar's cells, so that a convergence study refines both. Up to this
  // spacing, over the model's length, they stay as they were laid.
  constexpr double laid_spacing = 0.2;
  const BoundaryLayer<E> layer(model, inviscid, wall_tolerance(options));
  Domain<2> domain = *inviscid.mesh().domain;
  const Grid<2>& grid = domain.cells.grid();
  const double parts =
      laid_spacing * model.length * std::sqrt(grid.n_cells() / measure(grid.domain()));
  domain.collar = options.hold_grid && parts > 1
                      ? layer.collar().divided(static_cast<int>(std::lround(parts)))
                      : layer.collar();
  domain.damping.points = restless_points(domain.collar);
  const CellTree<2> tree = cells_round_edges(domain);
  return projected(model, {std::cref(layer), true}, with_cells(std::move(domain), tree),
                   seed(model, tree, sketch_of(inviscid.mesh().fronts), degree), degree);
}

}  // namespace XDGFIT_DETAIL
