// 3D bodies in a stream, and a seeded family of them.
#pragma once

#include <map>
#include <random>
#include <xdgfit/three_d.hpp>

namespace solids {

using namespace xdgfit;
using Gas = Euler<3>;
using Triangle = std::array<int, 3>;

inline constexpr double radians = std::numbers::pi / 180;

inline Problem<Gas> in_stream(const Body3& body, double mach, const Attitude& attitude = {}) {
  const Gas gas;
  return body_in_stream(gas, body, gas.state(1.4, {mach, 0, 0}, 1), attitude);
}

struct Facets {
  std::vector<Point<3>> vertices;
  std::vector<Triangle> triangles;

  /// With vertices of its own, as in an STL file.
  void add(const Point<3>& a, const Point<3>& b, const Point<3>& c) {
    const int first = static_cast<int>(vertices.size());
    vertices.insert(vertices.end(), {a, b, c});
    triangles.push_back({first, first + 1, first + 2});
  }

  /// An octahedron whose edges have n parts, blown up to a sphere: 8 n^2 triangles. Half of them
  /// face inwards.
  void add_sphere(const Point<3>& centre, double radius, int n) {
    for (int octant = 0; octant < 8; ++octant) {
      const auto at = [&](int i, int j) {
        const Point<3> x{octant % 2 == 0 ? i : -i, octant / 2 % 2 == 0 ? j : -j,
                         octant / 4 == 0 ? n - i - j : i + j - n};
        return centre + (radius / norm(x)) * x;
      };
      for (int i = 0; i < n; ++i) {
        for (int j = 0; i + j < n; ++j) {
          add(at(i, j), at(i + 1, j), at(i, j + 1));
          if (i + j + 1 < n) {
            add(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
          }
        }
      }
    }
  }

  void add_box(const Box<3>& box) {
    for (const auto& [a, b, c, d] : {std::array{0, 1, 3, 2},
                                     {4, 5, 7, 6},
                                     {0, 1, 5, 4},
                                     {2, 3, 7, 6},
                                     {0, 2, 6, 4},
                                     {1, 3, 7, 5}}) {
      add(detail::corner_of(box, a), detail::corner_of(box, b), detail::corner_of(box, c));
      add(detail::corner_of(box, a), detail::corner_of(box, c), detail::corner_of(box, d));
    }
  }

  [[nodiscard]] Body3 body() const { return Body3::from_triangles(vertices, triangles); }
};

/// Of 5,000 triangles.
inline Body3 faceted_sphere(int n = 25) {
  Facets facets;
  facets.add_sphere({}, 1, n);
  return facets.body();
}

struct RandomSolid {
  std::string name;
  Body3 body;
  double mach;
  Attitude attitude;
};

/// An ellipsoid, a capsule or a blunt cone at Mach 2 to 25, and up to 30 degrees of incidence.
inline RandomSolid random_solid(int seed) {
  std::mt19937 engine(static_cast<unsigned>(3000 + seed));
  engine.discard(7);
  const auto draw = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(engine()) / 4294967296.0;
  };
  const double mach = 2 * std::pow(12.5, draw(0, 1));
  const double incidence = draw(0, 30) * radians;
  const Point<3> shares{draw(0, 1), draw(0, 1), draw(0, 1)};
  if (seed % 3 == 0) {
    const Point<3> axes{1, std::exp2(2 * shares[0] - 1), std::exp2(2 * shares[1] - 1)};
    return {detail::message("ellipsoid ", axes),
            Body3::ellipsoid({}, axes),
            mach,
            {incidence, seed % 2 * 10 * shares[2] * radians}};
  }
  const bool capsule = seed % 3 == 1;
  const Point<3> sizes =
      capsule ? Point<3>{45 + 30 * shares[0], 0.5 + 1.9 * shares[1], 0.05 * std::pow(4, shares[2])}
              : Point<3>{10 + 35 * shares[0], 1, 2 * std::pow(3, shares[1])};
  const Body profile = capsule ? Body::capsule({}, sizes[1], sizes[0] * radians, 1, sizes[2])
                               : Body::sphere_cone({}, 1, sizes[0] * radians, sizes[2]);
  return {detail::message(capsule ? "capsule " : "cone ", sizes),
          Body3::revolved(profile),
          mach,
          {incidence}};
}

}  // namespace solids
