// Writes a capsule as an STL file, reads it, and checks its loads against Newtonian theory.
#include <cmath>
#include <cstdio>
#include <fstream>
#include <numbers>
#include <vector>
#include <xdgfit/three_d.hpp>

int main() {
  using namespace xdgfit;
  using Gas = Euler<3>;
  const double pi = std::numbers::pi, mach = 10, alpha = 10 * pi / 180;

  // The outline: a spherical shield of radius 1 up to 60 degrees, a cone and a flat base.
  std::vector<Point<2>> outline;
  for (int i = 0; i <= 12; ++i) {
    outline.push_back({1 - std::cos(i * pi / 36), std::sin(i * pi / 36)});
  }
  outline.push_back({1.4, 0.3});
  outline.push_back({1.4, 0});
  {
    std::ofstream stl("capsule.stl");
    const auto vertex = [&](std::size_t i, int j) {
      const double turn = (j % 48) * pi / 24, r = outline[i][1];
      stl << "vertex " << outline[i][0] << ' ' << r * std::cos(turn) << ' ' << r * std::sin(turn)
          << '\n';
    };
    const auto facet = [&](std::size_t a, int ja, std::size_t b, int jb, std::size_t c, int jc) {
      stl << "facet normal 0 0 0\nouter loop\n";
      vertex(a, ja), vertex(b, jb), vertex(c, jc);
      stl << "endloop\nendfacet\n";
    };
    stl << "solid capsule\n";
    for (std::size_t i = 0; i + 1 < outline.size(); ++i) {
      for (int j = 0; j < 48; ++j) {
        if (outline[i][1] > 0) {
          facet(i, j, i, j + 1, i + 1, j);
        }
        if (outline[i + 1][1] > 0) {
          facet(i, j + 1, i + 1, j + 1, i + 1, j);
        }
      }
    }
    stl << "endsolid capsule\n";
  }

  const Gas air;
  const auto problem = body_in_stream(air, read_body_3d("capsule.stl"),
                                      air.state(1.4, {mach, 0, 0}, 1), {.incidence = alpha});
  const ShockFitter<2, Godunov<Gas>> fitter{
      .options = {.accuracy = 5e-2},
      .outputs = {Output<Gas>::drag(), Output<Gas>::lift(), Output<Gas>::moment()}};
  const auto [solution, summary] = fitter.fit(problem);
  std::printf("%s\n", summary.message.c_str());
  if (!summary.succeeded()) {
    return 1;
  }

  // Modified Newtonian theory for a spherical cap. Its force passes through the sphere's centre.
  const double m2 = mach * mach, s2 = 0.75, sine = std::sin(alpha), cosine = std::cos(alpha);
  const double peak = (std::pow(1.2 * m2, 3.5) * std::pow(6 / (7 * m2 - 1), 2.5) - 1) / (0.7 * m2);
  const double axial = peak * (cosine * cosine * (1 - s2 / 2) + sine * sine * s2 / 4);
  const double normal = peak * sine * cosine * s2 / 2;
  const double expected[] = {axial * cosine + normal * sine, normal * cosine - axial * sine,
                             -normal / (2 * std::sqrt(s2))};
  bool agrees = true;
  for (std::size_t i = 0; i < 3; ++i) {
    const Measurement& load = summary.outputs.at(i);
    std::printf("%s %.4f +- %.4f, Newtonian %.4f\n", load.name.c_str(), load.value, load.error,
                expected[i]);
    agrees = agrees && std::abs(load.value / expected[i] - 1) < 0.15;
  }
  return agrees ? 0 : 1;
}
