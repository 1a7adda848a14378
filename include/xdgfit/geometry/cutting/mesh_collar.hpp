// Adds the cells of a collar to the mesh that has been cut outside its rim.
#pragma once

#include "xdgfit/geometry/cutting/mesh.hpp"

namespace XDGFIT_DETAIL {

/// Each cell is an element of one patch, between two lines of its station.
class CollarMesher {
 public:
  /// The mesh's last segments are the rims.
  explicit CollarMesher(Mesh<2>& mesh)
      : mesh_(mesh),
        collar_(mesh.domain->collar),
        first_rim_(mesh.segments.count() - collar_.count()),
        first_element_(mesh.elements.count()) {}

  void add() {
    List<int> regions(collar_.count(), shocked_region);
    for (Face<2>& face : mesh_.faces) {
      if (face.kind == FaceKind::wall) {
        const int k = face.arc.segment - first_rim_;
        face.kind = FaceKind::interior;
        face.right = element_of(k, collar_[k].n_layers() - 1);
        regions[k] = mesh_.elements[face.left].region;
      }
    }
    for (int k = 0; k < collar_.count(); ++k) {
      add_layers(k, regions[k]);
      add_end(k, 1);
      if (collar_.neighbour(k, 0) == none) {
        add_end(k, 0);
      }
    }
  }

 private:
  [[nodiscard]] int element_of(int station, int layer) const {
    return first_element_ + collar_.index_of({station, layer});
  }

  void add_layers(int k, int region) {
    const Station& station = collar_[k];
    for (int j = 0; j < station.n_layers(); ++j) {
      const Rim bottom{mesh_.segments.count()};
      const Rim top{j + 1 < station.n_layers() ? bottom.segment + 1 : first_rim_ + k};
      const Segment& line = mesh_.segments.emplace_back(station.line(station.layers[j]));
      const Point<2> middle = station.at(centre(station.cell(j)));
      const int patch = mesh_.patches.count();
      mesh_.patches.push_back({{middle, middle}, none, bottom, top});
      mesh_.elements.push_back(
          {mesh_.cells().cell_at(middle), region, false, {patch, patch + 1}, {k, j}});
      mesh_.faces.push_back(Face<2>{.left = element_of(k, j),
                                    .right = j > 0 ? element_of(k, j - 1) : none,
                                    .kind = j > 0 ? FaceKind::interior : FaceKind::wall,
                                    .whole = false,
                                    .from = line.begin(),
                                    .to = line.end,
                                    .arc = bottom});
    }
  }

  // The layers of two stations need not match, so a face ends where either has one.
  void add_end(int k, int end) {
    const Station& station = collar_[k];
    if (station.pinched(end)) {
      return;
    }
    const int other = collar_.neighbour(k, end);
    std::set<double> breaks(station.layers.begin(), station.layers.end());
    const Point<2> rung = station.head(end) - station.foot(end);
    Face<2> face{.whole = false, .normal = (end == 0 ? -1 : 1) * unit(right_of(rung))};
    if (other != none) {
      breaks.insert(collar_[other].layers.begin(), collar_[other].layers.end());
    } else {
      face.kind = FaceKind::boundary;
      face.in_collar = true;
      face.side = nearest_side(mesh_.cells().domain(), station.foot(end) + 0.5 * rung);
    }
    for (auto low = breaks.begin(), high = std::next(low); high != breaks.end(); low = high++) {
      face.left = element_of(k, station.layer_at(*low));
      face.right = other != none ? element_of(other, collar_[other].layer_at(*low)) : none;
      face.from = station.foot(end) + *low * rung;
      face.to = station.foot(end) + *high * rung;
      mesh_.faces.push_back(face);
    }
  }

  Mesh<2>& mesh_;
  const Collar& collar_;
  int first_rim_;
  int first_element_;
};

/// The element of a collar's cell. They come last.
inline int element_of(const Mesh<2>& mesh, const CollarCell& cell) {
  const Collar& collar = mesh.domain->collar;
  return mesh.elements.count() - collar.n_cells() + collar.index_of(cell);
}

}  // namespace XDGFIT_DETAIL
