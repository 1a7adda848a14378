// Segments and the collar in a checkpoint. checkpoint.hpp has the layout.
#pragma once

#include "xdgfit/geometry/collar/collar.hpp"
#include "xdgfit/io/checkpoint/binary.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t least_segment_bytes = 52;

inline void put(BinaryWriter& out, const Segment& segment) {
  out.integer(segment.degree);
  for (int k = 0; k <= segment.degree; ++k) {
    out.vector(segment.coefficient[k]);
  }
  out.vector(segment.end);
  out.integer(segment.support ? 1 : 0);
}

inline void get(BinaryReader& in, Segment& segment) {
  segment.degree = in.integer("body's degree", 1, max_curve_degree);
  for (int k = 0; k <= segment.degree; ++k) {
    segment.coefficient[k] = in.vector<2>();
  }
  segment.end = in.vector<2>();
  segment.support = in.version() >= 2 && in.integer("support flag", 0, 1) == 1;
}

inline void put(BinaryWriter& out, const Collar& collar) {
  out.integer(collar.count());
  for (const Station& station : collar.stations()) {
    put(out, station.wall);
    put(out, station.rim);
    out.reals(station.layers);
    out.integer(station.mirror);
  }
}

inline Collar get_collar(BinaryReader& in) {
  List<Station> stations(in.version() >= 3 ? in.count("stations", 2 * least_segment_bytes) : 0);
  for (Station& station : stations) {
    get(in, station.wall);
    get(in, station.rim);
    const List<double>& layers = station.layers = in.reals("layers");
    station.mirror = in.integer("station's mirror", none, 1);
    require(layers.count() >= 2 && layers.front() == 0 && layers.back() == 1 &&
                std::ranges::adjacent_find(layers, std::greater_equal<>()) == layers.end(),
            "the layers of its station at ", station.foot(0), " do not ascend from 0 to 1");
    const double area = cross(station.wall.tangent(0.5), station.rungs().at(0.5));
    require(area > 0 && std::isfinite(area), "its station at ", station.foot(0), " has no area");
  }
  return Collar(std::move(stations));
}

}  // namespace XDGFIT_DETAIL
