// The bodies of body_3d.
#pragma once

#include <xdgfit/three_d.hpp>

#include "support/results.hpp"

namespace example {

struct SolidFlags {
  std::string name = "ellipsoid";
  std::vector<double> axes{1, 1, 1};
  double angle = 10;
  std::optional<double> length{};
  std::vector<double> aft{1, 0, 0};
  std::vector<double> up{0, 0, 1};

  void add_to(Program& program) {
    program.flag("--body", name,
                 "ellipsoid, cone, sphere-cone, apollo, or a surface mesh: STL, OBJ or .tri");
    program.flag("--axes", axes, 3, "a,b,c: the ellipsoid's semi-axes");
    program.flag("--angle", angle, "A cone's half angle in degrees");
    program.flag("--length", length,
                 "The cone's, by default 1; the sphere-cone's in nose radii, by default 4");
    program.flag("--aft", aft, 3, "x,y,z: the direction from a mesh's nose to its tail");
    program.flag("--up", up, 3, "x,y,z: about the direction of a mesh's top");
  }

  [[nodiscard]] xdgfit::Body3 make() const {
    using xdgfit::Body;
    using xdgfit::Body3;
    if (name == "ellipsoid") {
      return Body3::ellipsoid({}, {axes[0], axes[1], axes[2]});
    }
    if (name == "cone") {
      return Body3::revolved(Body::wedge({}, angle * degree, length.value_or(1)));
    }
    if (name == "sphere-cone") {
      return Body3::revolved(Body::sphere_cone({-1, 0}, 1, angle * degree, length.value_or(4)));
    }
    if (name == "apollo") {  // in metres; the afterbody is in the wake
      return Body3::revolved(Body::capsule({}, 4.694, 0, 1.956, 0.1956));
    }
    if (!std::filesystem::exists(name)) {
      throw xdgfit::InputError(
          "--body is " + name +
          "; give ellipsoid, cone, sphere-cone, apollo, or a file that exists");
    }
    return xdgfit::read_body_3d(name).placed({}, 1, {aft[0], aft[1], aft[2]},
                                             {up[0], up[1], up[2]});
  }
};

/// The points of --at, in the axes of the body's problem.
inline std::vector<xdgfit::Point<3>> places_on(const xdgfit::Body3& body,
                                               const std::vector<double>& at) {
  if (at.size() % 2 != 0) {
    throw xdgfit::InputError("--at has " + std::to_string(at.size()) +
                             " numbers; give pairs of y and z");
  }
  std::vector<xdgfit::Point<3>> places;
  const auto [lower, upper] = body.extent();
  for (std::size_t i = 0; i < at.size(); i += 2) {
    const auto x = body.first_hit({2 * lower[0] - upper[0], at[i], at[i + 1]}, {1, 0, 0});
    if (!x) {
      throw xdgfit::InputError("--at has y = " + json(at[i]) + " and z = " + json(at[i + 1]) +
                               ", which is off the body; give a point of it");
    }
    places.push_back(body.locate(*x));
  }
  return places;
}

}  // namespace example
