// Whatever the library writes, it reads.
#include "io/scratch_files.hpp"
#include "support/flows.hpp"

namespace read_back_test {

using namespace flows;
using scratch_files::Folder;

TEST_CASE("read back: samples outlive their flow") {
  const Folder folder;
  const auto samples =
      read_flow(folder.write("flow.csv", "x,rho,u,p\n0,1,0,1\n1,2,0,1\n2,3,0,1\n"), Tube{})
          .samples();
  // It would get the first one's memory, if that were free.
  const auto other =
      read_flow(folder.write("other.csv", "x,rho,u,p\n5,7,0,1\n6,8,0,1\n7,9,0,1\n"), Tube{});
  CHECK(samples.state(2)[0] == 3);
  CHECK(samples.position(1)[0] == 1);
  CHECK(other.samples().state(2)[0] == 9);
}

TEST_CASE("read back: a 1D profile keeps its fronts, in CSV and in VTK") {
  const Folder folder;
  const auto [solution, summary] = Moving<3>{}.advance(sod(20), 0.2);
  write_profile_csv(folder.path() / "profile.csv", solution);
  write_vtu(folder.path() / "profile.vtu", solution);
  for (const char* name : {"profile.csv", "profile.vtu"}) {
    CAPTURE(std::string(name));
    const auto flow = read_flow(folder.path() / name, Tube{});
    const auto fronts = sharpen(Tube{}, flow.samples()).fronts();
    REQUIRE(fronts.size() == 2);
    // The exact speeds of Sod's contact and shock.
    for (const auto& [front, speed] : {std::pair(fronts[0], 0.9274526), {fronts[1], 1.7521557}}) {
      CHECK(std::abs(front.position - (0.5 + 0.2 * speed)) < 1e-5);
      CHECK(std::abs(front.speed - speed) < 1e-4);
    }
  }
  write_fronts_csv(folder.path() / "fronts.csv", solution);
  CHECK(read_columns(folder.path() / "fronts.csv", {"position", "mach"})[0].back() ==
        solution.fronts().back().position);
  write_paths_csv(folder.path() / "paths.csv", summary, true);
  CHECK(read_columns(folder.path() / "paths.csv", {"time", "id"})[0].size() ==
        summary.paths.size());
  write_paths_csv(folder.path() / "none.csv", Summary{});
  CHECK(read_columns(folder.path() / "none.csv", {"time"})[0].empty());
}

TEST_CASE("read back: any names") {
  const Folder folder;
  const auto solution = Moving<1>{}.advance(sod(4), 0).solution;
  std::vector<std::string> names{"=sum", "a, \"b\" <c>", "p (total)", "p", "P", "2", "u1", "#"};
  std::vector<Quantity<Tube>> quantities;
  quantities.reserve(names.size());
  for (const std::string& name : names) {
    quantities.push_back(
        {name, [k = static_cast<double>(quantities.size())](const auto&) { return k; }});
  }
  write_profile_csv(folder.path() / "named.csv", solution, quantities);
  write_vtu(folder.path() / "named.vtu", solution, quantities);
  for (const char* file : {"named.csv", "named.vtu"}) {
    const auto columns = read_columns(folder.path() / file, names);
    for (std::size_t k = 0; k < names.size(); ++k) {
      CHECK(columns[k].at(0) == static_cast<double>(k));
    }
  }
}

TEST_CASE("read back: a 2D field starts a fit, and the wall and the fronts are tables") {
  const Folder folder;
  const Problem<Plane> problem = blunt(4, 3);
  const auto first = Steady<2, Plane>{}.fit(problem).solution;
  write_vtu(folder.path() / "field.vtu", first);
  const auto flow = read_flow(folder.path() / "field.vtu", Plane{});
  const auto [again, summary] = Steady<2, Plane>{}.fit(problem, flow.samples());
  REQUIRE(summary.succeeded());
  CHECK(std::abs(again.standoff({-1, 0}, {-1, 0}).value_or(0) - 0.5429386) < 5e-3);

  write_wall_csv(folder.path() / "wall.csv", first);
  CHECK(read_columns(folder.path() / "wall.csv", {"pressure"})[0].size() == first.wall().size());
  write_fronts_csv(folder.path() / "fronts.csv", first);
  write_fronts_vtu(folder.path() / "fronts.vtu", first);
  const auto points = read_columns(folder.path() / "fronts.csv", {"x", "y"});
  CHECK(points[1].back() == first.fronts()[0].points.back()[1]);
  CHECK(read_columns(folder.path() / "fronts.vtu", {"x", "y"}) == points);
  CHECK(read_columns(folder.path() / "fronts.vtu", {"kind"})[0] == std::vector{0.0});
  write_junctions_csv(folder.path() / "junctions.csv", first);
  CHECK(read_columns(folder.path() / "junctions.csv", {"x", "y"})[0].empty());
}

}  // namespace read_back_test
