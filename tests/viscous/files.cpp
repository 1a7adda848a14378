// Viscous flows in checkpoints and tables.
#include "io/scratch_files.hpp"
#include "support/viscous.hpp"

namespace viscous_file_tests {

using namespace flows;

TEST_CASE("viscous flow: a checkpoint and a table hold the wall" * doctest::test_suite("slow")) {
  const Problem<Plane> problem = heated_cylinder({4, 2000});
  const auto [flow, summary] = fit_for<3>(problem, {});
  const scratch_files::Folder folder;
  save_checkpoint(folder.path() / "flow.xdg", flow);
  const auto loaded = load_checkpoint<Plane>(folder.path() / "flow.xdg");
  CHECK(coefficients(loaded) == coefficients(flow));
  CHECK(loaded.equations().gas_constant == problem.equations.gas_constant);
  CHECK(loaded(1.002 * at_angle(40)) == flow(1.002 * at_angle(40)));
  const Summary again = Steady<3, Plane>{}.fit(problem, loaded).summary;
  CHECK(again.succeeded());
  CHECK(again.iterations <= 1);

  write_wall_csv(folder.path() / "wall.csv", loaded);
  const auto columns = read_columns(folder.path() / "wall.csv", {"heat_flux", "wall_temperature"});
  const auto wall = flow.wall();
  REQUIRE(columns[0].size() == wall.size());
  for (std::size_t i = 0; i < wall.size(); ++i) {
    CHECK(columns[0][i] == wall[i].heat_flux);
    CHECK(columns[1][i] == 300);
  }
}

}  // namespace viscous_file_tests
