// Keeps a captured 2D shock that lies along the grid from breaking up.
//
// A flux that resolves contacts does not damp differences between the rows of cells inside a shock,
// and those grow. So cells that hold a strong shock mix with their neighbours along it.
#pragma once

#include <algorithm>
#include <cmath>

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class CarbuncleCure {
  static constexpr int n = E::n_variables;

 public:
  /// Mixes whole cells for a time. It conserves, and keeps admissible states so.
  void apply(const E& equations, const Space<2>& space, double time, List<double>& u) {
    // The squeeze at which mixing starts. It is full at twice that. Weaker shocks are stable.
    constexpr double onset = 0.3;
    // A shock at a slope of more than 1 in this to the grid is damped by the flux itself.
    constexpr double slant = 4;
    constexpr double most_share = 0.25;  // for each of a cell's four neighbours
    const Offset size = Offset{space.n_modes()} * n;
    measure(equations, space, u);
    before_.clear();
    for (const Face<2>& face : space.mesh().faces) {
      if (!joins_cells(space.mesh(), face)) {
        continue;
      }
      const Cell& a = cells_[face.left];
      const Cell& b = cells_[face.right];
      const int axis = face.axis();
      const double across = std::max(a.squeeze[1 - axis], b.squeeze[1 - axis]) -
                            slant * std::max(a.squeeze[axis], b.squeeze[axis]);
      if (across > onset) {
        if (before_.empty()) {
          before_ = u;
        }
        const Point<2> volumes{space.element(face.left).volume, space.element(face.right).volume};
        const double rate =
            std::max(a.sound, b.sound) * space.element(face.left).frame.gradient[axis][axis] / 2;
        const double amount = std::min(volumes[0], volumes[1]) *
                              std::min(std::min(across / onset - 1, 1.0) * rate * time, most_share);
        for (Offset i = 0; i < size; ++i) {
          const double flow =
              amount * (before_[face.left * size + i] - before_[face.right * size + i]);
          u[face.left * size + i] -= flow / volumes[0];
          u[face.right * size + i] += flow / volumes[1];
        }
      }
    }
  }

 private:
  struct Cell {
    Point<2> velocity;
    double sound = 0;
    Point<2> squeeze{};  // along each axis: the fall of the velocity to a neighbour, over the speed
                         // of sound
  };

  static bool joins_cells(const Mesh<2>& mesh, const Face<2>& face) {
    return face.kind == FaceKind::interior && face.whole && mesh.elements[face.left].whole &&
           mesh.elements[face.right].whole;
  }

  void measure(const E& equations, const Space<2>& space, const List<double>& u) {
    cells_.clear();
    for (int e = 0; e < space.n_elements(); ++e) {
      const State<E> mean = load_vector<n>(&u[Offset{e} * space.n_modes() * n]);
      const auto speeds = equations.wave_speeds(mean, Point<2>{1, 0});
      cells_.push_back({drift(equations, mean), (speeds.fastest - speeds.slowest) / 2});
    }
    for (const Face<2>& face : space.mesh().faces) {
      if (joins_cells(space.mesh(), face) && cells_[face.left].sound > 0) {
        Cell& a = cells_[face.left];
        Cell& b = cells_[face.right];
        const double squeeze =
            dot(a.velocity - b.velocity, face.normal) / std::max(a.sound, b.sound);
        a.squeeze[face.axis()] = std::max(a.squeeze[face.axis()], squeeze);
        b.squeeze[face.axis()] = std::max(b.squeeze[face.axis()], squeeze);
      }
    }
  }

  List<Cell> cells_;
  List<double> before_;
};

}  // namespace XDGFIT_DETAIL
