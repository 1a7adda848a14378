// The forms of a format that other versions and solvers write.
#include <bit>
#include <cstdint>

#include "io/scratch_files.hpp"
#include "support/checks.hpp"
#include "xdgfit/io/checkpoint/binary.hpp"

namespace read_dialects_test {

using namespace scratch_files;
using xdgfit::detail::message;

TEST_CASE("read_flow: Athena 4.2") {
  const std::string top = "# Nx1 = 2\n# x1-size = 2\n# vars at Time= 0.5, level= 0, domain= 0\n";
  const std::string cons = "# [1]=i-zone [2]=x1 [3]=d [4]=M1 [5]=M2 [6]=M3 [7]=E";
  CHECK(flow_of(top + cons + "\n#\n4 0.5 2 6 2 0 18\n5 1.5 0.25 -0.5 0 0 2.5\n") == line_flow);
  const std::string prim =
      top + "# [1]=i-zone [2]=j-zone [3]=x1 [4]=x2 [5]=d [6]=V1 [7]=V2 [8]=V3 [9]=P [10]=s0\n";
  CHECK(flow_of<2>(prim + "4 4 0.5 1 2 3 1 0 4 7\n" + prim + "4 4 1.5 3 0.25 -2 4 0 1 7\n") ==
        plane_flow);
  check_refused(top + cons + " [8]=B1c\n4 0.5 2 6 2 0 18 1\n5 1.5 0.25 -0.5 0 0 2.5 1\n",
                "magnetic field");
  check_refused("x d M1 E\n0.5 2 6 17\n1.5 0.25 -0.5 2.5\n", "no column holds");
}

// Sod's states or air's, at n points in the order of the stride, so many values to a line.
std::string tecplot_values(int n, int stride, bool air, bool block, int per_line) {
  std::string text;
  for (int k = 0; k < 4 * n; ++k) {
    const int i = (block ? k % n : k / 4) * stride % n;
    const bool left = 2 * i < n;
    const double row[] = {(i + 0.5) / n, left ? 1 : 0.125, air ? 300.0 : 0,
                          (left ? 1 : 0.1) * (air ? 1e5 : 1)};
    text += message(row[block ? k / n : k % 4], (k + 1) % per_line == 0 ? "\n" : " ");
  }
  return text;
}

TEST_CASE("read_flow: a Tecplot zone that does not state its packing") {
  for (const int n : {8, 17, 200}) {
    const std::string head = message("VARIABLES = x rho u p\nZONE I=", n);
    for (const int stride : {1, 3}) {
      for (const bool air : {false, true}) {
        const Numbers stated = flow_of(head + " F=POINT\n" + tecplot_values(n, 1, air, false, 4));
        for (const int per_line : {1, 4, 5, n}) {
          CHECK(flow_of(head + "\n" + tecplot_values(n, stride, air, true, per_line)) == stated);
        }
        CHECK(flow_of(head + "\n" + tecplot_values(n, stride, air, false, 4)) == stated);
        check_refused(head + "\n" + tecplot_values(n, stride, air, false, 3), "DATAPACKING");
      }
    }
  }
}

// The same names and rows as text and in binary.
std::vector<std::string> su2_restarts(const std::vector<std::string>& names,
                                      const std::vector<Numbers>& rows) {
  std::string text = "\"PointID\"";
  xdgfit::detail::BinaryWriter out;
  for (const std::size_t word : {std::size_t{535532}, names.size(), rows.size(), {}, {}}) {
    out.word(word, 4);
  }
  for (const std::string& name : names) {
    text += ",\"" + name + '"';
    out.bytes += name + std::string(33 - name.size(), '\0');
  }
  for (int id = 0; const Numbers& row : rows) {
    text += message("\n", id++);
    for (const double value : row) {
      text += message(", ", value);
      out.word(std::bit_cast<std::uint64_t>(value), 8);
    }
  }
  return {text, out.bytes};
}

TEST_CASE("read_flow: SU2's SST model has rho k in its energy") {
  const std::vector<Numbers> rows{{0.5, 1, 2, 6, 2, 19, 0.5, 9}, {1.5, 3, 0.25, -0.5, 1, 5, 2, 9}};
  for (const std::string& file : su2_restarts(
           {"x", "y", "Density", "Momentum_x", "Momentum_y", "Energy", "Turb_Kin_Energy", "Omega"},
           rows)) {
    CHECK(flow_of<2>(file) == plane_flow);
  }
  std::vector<std::string> old{"x", "y"};
  for (int k = 1; k <= 6; ++k) {
    old.push_back(message("Conservative_", k));
  }
  CHECK(flow_of<2>(su2_restarts(old, rows)[0]) == plane_flow);
}

TEST_CASE("read_flow: SU2's NEMO solver") {
  std::vector<std::string> names{"x",          "y",      "Density_0", "Density_1", "Momentum_x",
                                 "Momentum_y", "Energy", "Energy_ve", "Pressure"};
  const std::vector<Numbers> rows{{0.5, 1, 0, 2, 6, 2, -70, 1, 4},
                                  {1.5, 3, 0.125, 0.125, -0.5, 1, 90, 1, 1}};
  for (const std::string& file : su2_restarts(names, rows)) {
    CHECK(flow_of<2>(file) == plane_flow);
  }
  names.back() = "MassFrac_0";
  for (const std::string& file : su2_restarts(names, rows)) {
    check_refused<2>(file, "NEMO solver");
  }
}

TEST_CASE("read_flow: SU2's DG solver repeats its points") {
  std::vector<Numbers> rows;
  for (int element = 0; element < 9; ++element) {
    for (int k = 0; k < 4; ++k) {
      const int column = element % 3 + k % 2;
      const int row = element / 3 + k / 2;
      rows.push_back({1.0 * column, 1.0 * row, 1.0 + element, 0, 0, 2});
    }
  }
  const auto files =
      su2_restarts({"x", "y", "Density", "Momentum_x", "Momentum_y", "Energy"}, rows);
  for (const std::string& file : files) {
    CHECK(flow_of<2>(file).size() == 36 * 6);
  }
  check_refused<2>(files[0] + "\n" + files[0], "one snapshot");
}

TEST_CASE("read_flow: ForestClaw") {
  const auto patch = [](int level, int block, double x, double y, const char* cell) {
    return message("0 grid_number\n", level, " AMR_level\n", block,
                   " block_number\n0 mpi_rank\n1 mx\n1 my\n", x, " xlow\n", y, " ylow\n",
                   1.0 / (1 + level), " dx\n", 2.0 / (1 + level), " dy\n\n", cell, "\n\n");
  };
  const Folder folder;
  folder.write("fort.t0001", "0.5 time\n4 meqn\n2 ngrids\n0 num_aux\n2 num_dim\n");
  const auto read = [&](const std::string& second) {
    return flow_in<2>(folder.write("fort.q0001", patch(0, 0, 0, 0, "2 6 2 18") + second));
  };
  CHECK(read(patch(1, 1, 1.25, 2.5, "0.25 -0.5 1 4.5")) == plane_flow);
  CHECK(flows::mentions(flows::refusal([&] { return read(patch(1, 1, 0, 0, "1 0 0 1")); }),
                        "blocks 0 and 1 overlap"));
}

TEST_CASE("files: a long one of another kind is refused by its first bytes") {
  const Folder folder;
  const auto long_file = [&](std::string_view start) {
    const std::filesystem::path path = folder.write("long", start);
    std::filesystem::resize_file(path, 1 << 20);
    return path;
  };
  CHECK_THROWS_WITH(xdgfit::detail::read_checkpoint(long_file("XDGFIT?")),
                    doctest::Contains("no checkpoint"));
  CHECK(xdgfit::detail::read_checkpoint(long_file("XDGFITCP")).size() == 1 << 20);
  CHECK_THROWS_WITH(flow_in<1>(long_file("\x89HDF")), doctest::Contains("HDF5"));
  CHECK_THROWS_WITH(flow_in<1>(long_file("\x7F"
                                         "ELF\2")),
                    doctest::Contains("binary or damaged"));
}

}  // namespace read_dialects_test
