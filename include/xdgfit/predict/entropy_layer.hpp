// A collar for an inviscid flow whose square cells have begun to crowd at its walls.
//
// A steep blunt cone gets one as soon as degree 0 has placed its shock: the gas from the nose stays
// subsonic there, and without its layer the flow is wavy.
#pragma once

#include "xdgfit/predict/boundary_layer.hpp"

namespace XDGFIT_DETAIL {

/// Behind a curved shock the entropy changes quickly across the wall, and slowly along it.
class EntropyLayer {
 public:
  /// The cells at the wall set the layers, and those at the rim the stations. `first_layer` is in
  /// cells.
  EntropyLayer(Collar collar, const CellTree<2>& cells, double first_layer) : cells_(cells) {
    for (int before = 0; collar.count() > before;) {
      before = collar.count();
      std::set<int> long_ones;
      for (int k = 0; k < before; ++k) {
        if (collar[k].length() > longest_station * size_at(collar[k], 1)) {
          long_ones.insert(k);
        }
      }
      collar = graded(collar.split({}, long_ones));
    }
    List<Station> stations = collar.stations();
    for (Station& station : stations) {
      station.halve_down_to(first_layer * size_at(station, 0));
    }
    collar_ = Collar(std::move(stations));
  }

  [[nodiscard]] const Collar& collar() const { return collar_; }

 private:
  static constexpr double longest_station = 2;  // in cells at the rim, where the flow is smooth

  // Of the smallest cell on the line n of a station.
  [[nodiscard]] double size_at(const Station& station, double n) const {
    double least = HUGE_VAL;
    for (const double s : {0.1, 0.5, 0.9}) {
      least = std::min(least, shortest_side(cells_.cell(cells_.cell_at(station.at({s, n})))));
    }
    return least;
  }

  const CellTree<2>& cells_;
  Collar collar_;
};

inline DomainPtr<2> without_collar(Domain<2> domain) {
  domain.collar = {};
  return std::make_shared<const Domain<2>>(std::move(domain));
}

/// The finer cells of a flow, with a collar; null if it cannot have one.
template <Equations E>
DomainPtr<2> with_entropy_layer(const Model<E>& model, const Space<2>& space, Domain<2> finer,
                                double tolerance) {
  // The shear from a bend of the shock fills the layer, and no boundary layer displaces the front.
  constexpr double inviscid_clearance = 1.5;
  // In cells. Those at the wall have not resolved the layer, and Newton's method is slow until
  // something does; a few more layers cost little.
  constexpr double first_layer = 0.05;
  // The same on a slow flank. Its shear layer amplifies each step's noise, if thinner layers let
  // it.
  constexpr double early_first_layer = 0.2;
  const bool early = space.degree() == 0;
  const Mesh<2>& mesh = space.mesh();
  if (!finer.collar.empty() || finer.body.empty() || mesh.fronts.empty() || n_junctions(mesh) > 0) {
    return nullptr;
  }
  Surroundings around = surroundings_of(model, mesh);
  if (early) {  // the front has yet to come closer, and square cells cope better with a sonic
                // corner
    around.tips.insert(around.tips.end(), finer.damping.points.begin(), finer.damping.points.end());
  } else {
    around.clearance = inviscid_clearance;
  }
  if (failure_in([&] { finer.collar = lay_collar(around, tolerance); })) {
    return nullptr;
  }
  finer.collar =
      EntropyLayer(finer.collar, finer.cells, early ? early_first_layer : first_layer).collar();
  return std::make_shared<const Domain<2>>(std::move(finer));
}

}  // namespace XDGFIT_DETAIL
