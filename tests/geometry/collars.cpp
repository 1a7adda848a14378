// Collars on walls of several kinds: they fill their strip, and keep clear of their surroundings.
#include <doctest/doctest.h>

#include <xdgfit/geometry/body.hpp>
#include <xdgfit/geometry/collar/laying.hpp>

#include "support/checks.hpp"

namespace collar_tests {

using namespace xdgfit;
using detail::Collar;
using detail::cross;
using detail::Station;

Collar collar_on(const Body& body, const Box<2>& box) {
  const Grid<2> grid{{box.lower[0], box.upper[0], 20}, {box.lower[1], box.upper[1], 20}};
  return detail::lay_collar({box, detail::Access::data(body).outline(grid)}, 1e-7);
}

void check_cells(const Collar& collar, const Body& body) {
  const detail::Curve& wall = detail::Access::data(body).given;
  flows::Dice dice(3);
  REQUIRE(!collar.empty());
  for (int k = 0; k < collar.count(); ++k) {
    const Station& station = collar[k];
    const Point<2> place{dice(0.01, 0.99), dice(0.01, 0.99)};
    const Point<2> x = station.at(place);
    CHECK(detail::distance_to(wall, station.wall.at(place[0])) < 1e-6);
    CHECK(cross(station.wall.tangent(place[0]), station.rungs().at(place[0])) > 0);
    CHECK(norm(detail::StationChart(station)(x).place - place) < 1e-9);
    // No other station holds the point.
    CHECK(collar.cell_at(x) == detail::CollarCell{k, station.layer_at(place[1])});
    if (const int next = collar.neighbour(k, 1); next != detail::none) {
      CHECK(collar[next].head(0) == station.head(1));
    }
  }
}

TEST_CASE("collar: round, sharp and hollow walls, and two bodies with a narrow gap") {
  const Box<2> box{{-3, -3}, {3, 3}};
  for (const Body& body :
       {Body::circle({0, 0}, 1), Body::contour({{-1, 0}, {0, -0.1}, {1, 0}, {0, 0.1}}, 0),
        Body::contour({{-1, -1}, {1, -1}, {1, 1}, {0, 1}, {0, 0}, {-1, 0}}, 0),
        Body::group({Body::circle({0, 1.02}, 1), Body::circle({0, -1.02}, 1)})}) {
    const Collar collar = collar_on(body, box);
    check_cells(collar, body);
    const Collar finer = collar.split({{1, 0}, {2, 0}}, {1, 2});
    CHECK(finer.count() == collar.count() + 2);
    // A pinched station keeps its one layer.
    CHECK(finer.n_cells() ==
          collar.n_cells() + (collar[1].pinched() ? 1 : 3) + (collar[2].pinched() ? 1 : 3));
    check_cells(finer, body);
    check_cells(collar.divided(3), body);
  }
}

TEST_CASE("collar: it stays under a front that is close beside a long wall") {
  const detail::Curve wall = detail::Access::data(Body::rounded_box({{-9, -1}, {90, 0}}, 0)).given;
  const detail::Curve front =
      detail::Access::data(Body::rounded_box({{-9, 0.1}, {90, 9}}, 0)).given;
  const Collar collar = detail::lay_collar({{{0, -0.5}, {50, 5}}, wall, front}, 1e-7);
  REQUIRE(!collar.empty());
  for (const Station& station : collar.stations()) {
    CHECK(station.thickness() < 0.05);
  }
}

TEST_CASE("collar: it is pinched at a sharp tip, and lies on the box's sides") {
  const Collar diamond =
      collar_on(Body::contour({{-1, 0}, {0, -0.1}, {1, 0}, {0, 0.1}}, 0), {{-3, -3}, {3, 3}});
  CHECK(std::ranges::count_if(diamond.stations(), [](const Station& s) { return s.pinched(0); }) ==
        2);
  const Collar quarter = collar_on(Body::circle({0, 0}, 1), {{-2, 0}, {-0.2, 3}});
  CHECK(quarter[0].head(0)[1] == 0);
  CHECK(quarter[quarter.count() - 1].head(1)[0] == -0.2);
}

TEST_CASE("collar: it ends on both sides of a trailing edge that touches the box") {
  const Body body = Body::contour({{-1, 0}, {0, -0.1}, {1, 0}, {0, 0.1}}, 0);
  const Collar collar = collar_on(body, {{-3, -3}, {1, 3}});
  check_cells(collar, body);
  CHECK(collar.neighbour(0, 0) == detail::none);
  CHECK(collar[0].head(0)[0] == 1);
  CHECK(collar[0].head(0)[1] * collar[collar.count() - 1].head(1)[1] < 0);
  CHECK(collar.edges().count() == 2);  // both at the leading edge
}

}  // namespace collar_tests
