// The modes of a collar's cell: Legendre polynomials of its wall coordinates. Those of x and y
// cannot follow a thin layer round a bend.
#pragma once

#include "xdgfit/geometry/collar/collar.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

/// The element has an affine frame like any other, and its slopes are by that frame's coordinates.
/// So no kernel needs to know of the wall.
class WallModes {
 public:
  /// A square round the cell's middle, as long as the cell.
  static Frame<2> frame_of(const Collar& collar, const CollarCell& cell) {
    const Station& station = collar[cell.station];
    const double rate = 2 / station.length();
    return {station.at(centre(station.cell(cell.layer))), {{rate, 0}, {0, rate}}};
  }

  WallModes(const Collar& collar, const CollarCell& cell, const Frame<2>& frame)
      : chart_(collar[cell.station]),
        cell_(Frame<2>::of_box(collar[cell.station].cell(cell.layer))),
        frame_(frame) {}

  /// As `legendre_modes`.
  template <bool Slopes>
  void write(int degree, const Point<2>& xi, double* values, Offset stride) const {
    const WallCoordinates at = chart_(frame_.global(xi));
    legendre_modes<Slopes>(degree, cell_.local(at.place), values, stride);
    const Offset rows = count_modes<2>(degree) * stride;
    const auto rate = [&](int d) {
      return (cell_.gradient[d][d] / frame_.gradient[0][0]) * at.gradient[d];
    };
    const Point<2> along = rate(0);
    const Point<2> across = rate(1);
    for (Offset i = rows; Slopes && i < 2 * rows; i += stride) {
      store_vector(values + i, values[i] * along + values[i + rows] * across, rows);
    }
  }

 private:
  StationChart chart_;
  Frame<2> cell_;
  Frame<2> frame_;
};

}  // namespace XDGFIT_DETAIL
