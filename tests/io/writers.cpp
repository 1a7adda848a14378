// CSV and VTK text. tests/python/test_vtk.py reads the VTK files back with VTK itself.
#include <fstream>

#include "support/flows.hpp"

namespace writer_tests {

using namespace flows;

std::string take(const std::filesystem::path& path) {
  std::string text = detail::read_file(path, 100'000'000);
  std::filesystem::remove(path);
  return text;
}

TEST_CASE("writers: a jump inside a cell has two values and a doubled point") {
  const auto result = Moving<2>{}.advance(
      shock_tube(Tube{}.state(1, 0.3, 1), Tube{}.state(0.125, 0.3, 1), 10), 0.1);
  write_profile_csv("written.csv", result.solution);
  const auto columns = read_columns("written.csv", {"x", "density"});
  int n_jumps = 0;
  for (std::size_t i = 1; i < columns[0].size(); ++i) {
    CHECK(std::min(std::abs(columns[1][i] - 1), std::abs(columns[1][i] - 0.125)) < 1e-12);
    n_jumps += columns[1][i - 1] - columns[1][i] > 0.5 && columns[0][i] == columns[0][i - 1] &&
                       std::abs(columns[0][i] - 0.53) < 1e-12
                   ? 1
                   : 0;
  }
  CHECK(n_jumps == 1);
  write_fronts_csv("written.csv", result.solution);
  CHECK(take("written.csv").starts_with("kind,position,speed,mach\ncontact,0.5"));
  write_paths_csv("written.csv", result.summary);
  CHECK(take("written.csv").starts_with("time,position,kind\n0,0.5,contact\n"));
}

TEST_CASE("writers: a series goes on after a restart") {
  const auto at = [](double time) { return Moving<1>{}.advance(sod(8), time).solution; };
  VtkSeries first("restarted.pvd");
  for (const double time : {0.0, 0.125, 0.25}) {
    first.add(at(time));
  }
  VtkSeries second = VtkSeries::continued("restarted.pvd", 0.125);
  second.add(at(0.125));
  second.add(at(0.1875));
  const std::string index = take("restarted.pvd");
  CHECK(mentions(index,
                 "\"0.125\" part=\"0\" file=\"restarted_1.vtu\"/>\n<DataSet timestep=\"0.1875\""));
  CHECK(!mentions(index, "_3.vtu"));
  std::ofstream("restarted.pvd") << "\xEF\xBB\xBF" << index << " \n<!-- seen -->\n";
  CHECK(refusal([] { return VtkSeries::continued("restarted.pvd", 1); }).empty());
  std::ofstream("restarted.pvd") << index.substr(0, index.size() / 2);
  CHECK(mentions(refusal([] { return VtkSeries::continued("restarted.pvd", 1); }), "new series"));
}

TEST_CASE("writers: users' names stay text") {
  const auto solution = Steady<1, Plane>{}.fit(blunt(4, 3)).solution;
  const std::vector<Quantity<Plane>> quantities{
      {"=a,\"<b>&", [](const State<Plane>& u) { return u[0]; }}};
  write_wall_csv("written.csv", solution, quantities);
  CHECK(take("written.csv").starts_with("x,y,\"'=a,\"\"<b>&\"\n"));
  VtkSeries series("a&b.pvd");
  series.add(solution, quantities);
  series.add(solution);
  CHECK(mentions(take("a&b_0.vtu"), "Name=\"=a,&quot;&lt;b&gt;&amp;\""));
  CHECK(mentions(take("a&b_1.vtu"), "Name=\"velocity\" NumberOfComponents=\"3\""));
  CHECK(mentions(take("a&b.pvd"), "file=\"a&amp;b_1.vtu\""));
  write_fronts_csv("written.csv", solution);
  CHECK(take("written.csv").starts_with("x,y\n-1.5"));
  CHECK(
      mentions(refusal([&] { write_vtu("no/such/folder.vtu", solution); }), "no/such/folder.vtu"));
}

}  // namespace writer_tests
