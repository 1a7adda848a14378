// The noses of the example sensitivity. All have the radius 1 and are 3 diameters long.
#pragma once

#include "support/results.hpp"

namespace example {

inline constexpr double nose_length = 6;
inline constexpr int n_nose_points = 80;

/// The radius at the share s of the length. It is a power law with the exponent p[0], cut off just
/// behind its blunt end so that the shock is attached. The other parameters add waves to it.
inline double nose_radius(const std::vector<double>& p, double s) {
  constexpr double cut = 3e-3;
  const auto law = [&](double at) { return std::pow(at + cut, p[0]) - std::pow(cut, p[0]); };
  double swell = 1;
  for (std::size_t k = 1; k < p.size(); ++k) {
    const auto waves = static_cast<double>(k);
    swell += p[k] / waves * std::sin(waves * std::numbers::pi * s);
  }
  return swell * law(s) / law(1);
}

/// Closer together towards the tip, where the wall bends most.
inline double nose_station(int i) { return std::pow(static_cast<double>(i) / n_nose_points, 3); }

inline xdgfit::Body nose_of(const std::vector<double>& p) {
  std::vector<xdgfit::Point<2>> points;
  for (int i = 0; i <= n_nose_points; ++i) {
    points.emplace_back(nose_length * nose_station(i), nose_radius(p, nose_station(i)));
  }
  return xdgfit::Body::half_profile(points);
}

/// Nearly a cone.
inline const std::vector<double> first_nose{0.9, 0, 0, 0};

/// The usual choices, under the keys of their drag.
inline std::vector<std::pair<std::string, xdgfit::Body>> rival_noses() {
  return {{"cone_drag", xdgfit::Body::wedge({0, 0}, std::atan(1 / nose_length), nose_length)},
          {"power_law_drag", xdgfit::Body::power_law({0, 0}, nose_length, 1, 0.75)}};
}

/// With --out, the radii of a nose and of its rivals.
inline void write_noses(const Program& program, const std::vector<double>& p) {
  if (!program.writes()) {
    return;
  }
  std::ostream& file = program.text_file("noses.csv");
  file << "x,optimised,cone,power_law\n";
  for (int i = 0; i <= n_nose_points; ++i) {
    const double s = nose_station(i);
    file << json(nose_length * s) << ',' << json(nose_radius(p, s)) << ',' << json(s) << ','
         << json(std::pow(s, 0.75)) << '\n';
  }
}

}  // namespace example
