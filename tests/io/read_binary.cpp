// VTK's and SU2's files. python/test_vtk_input.py tries every form that VTK writes.
#include <algorithm>
#include <bit>
#include <cstdint>

#include "io/scratch_files.hpp"

namespace read_binary_test {

using namespace scratch_files;

std::string written_by_vtk(const char* name) {
  return xdgfit::detail::read_file(
      std::filesystem::path(XDGFIT_TEST_DATA) / "written_by_vtk" / name, 1U << 20U);
}

TEST_CASE("read_flow: files that VTK 9.1 wrote, whole and cut short") {
  Numbers expected;
  for (const double x : {1.0, 2.0, 3.0}) {
    for (const double y : {0.0, 2.0}) {
      const double rho = 5 + x + y / 2;
      expected.insert(expected.end(),
                      {x, y, rho, rho * x, rho * y, 2 * (9 - x) + rho * (x * x + y * y) / 2});
    }
  }
  for (const char* name : {"polyhedra_binary.vtk", "quadrilaterals_text.vtk", "image_binary.vtk",
                           "quadrilaterals_raw.vtu", "image_base64.vti", "surface_zlib.vtp"}) {
    CAPTURE(std::string(name));
    const std::string bytes = written_by_vtk(name);
#ifndef XDGFIT_ZLIB
    if (bytes.find("ZLib") != std::string::npos) {
      check_refused<2>(bytes, "XDGFIT_ZLIB");
      continue;
    }
#endif
    CHECK(flow_of<2>(bytes) == expected);
    CHECK(flow_of<2>("\xEF\xBB\xBF" + bytes) == expected);
    for (std::size_t size = 1; size < bytes.size(); size += 37) {
      try {
        const Numbers flow = flow_of<2>(bytes.substr(0, size));
        CHECK(flow == expected);
      } catch (const xdgfit::InputError& error) {
        CHECK(std::string(error.what()).find("flow.txt") != std::string::npos);
      }
    }
  }
}

TEST_CASE("read_flow: the legacy layout of Athena++, and VTK files that fall short") {
  const std::string head = "# vtk DataFile Version 2.0\n\nASCII\nDATASET RECTILINEAR_GRID\n";
  const std::string grid =
      head +
      "DIMENSIONS 3 1 1\nX_COORDINATES 3 float\n0 1 2\nY_COORDINATES 1 float\n0\n"
      "Z_COORDINATES 1 float\n0\n";
  const std::string cells = grid + "CELL_DATA 2\nSCALARS rho float\nLOOKUP_TABLE default\n2 0.25\n";
  const std::string whole = cells + "SCALARS q float 1\n4 1\nVECTORS vel float\n3 0 0 -2 0 0\n";
  CHECK(flow_of(whole, {.columns = {"rho", "p", "u", "-", "-"}}) == line_flow);
  check_refused(whole, "(legacy VTK): no column holds the pressure");
  check_refused(cells + "VECTORS vel float\n3 0 0 0 0 0\nSCALARS p float\n4 -1\n",
                "cell 1: the pressure");
  check_refused(cells + "7\n", "\"7\" stands where a keyword should");
  check_refused(grid + "CELL_DATA 1\nSCALARS rho float\n2\n", "has 1 entries for 2 cells");
  check_refused(head + "DIMENSIONS 3 1 1\n", "do not fit a rectilinear_grid");
  check_refused(head + "DIMENSIONS 9999 9999 9999\n", "limit of 20000000");
  check_refused(grid + "FIELD f 1\na 1000 1000000 float\n", "limit of 100000000 values");
  check_refused("<VTKFile type=\"Collection\"></VTKFile>", "only lists other files");
  check_refused("<VTKFile type=UnstructuredGrid>", "attributes of \"VTKFile\" are damaged");
}

TEST_CASE("read_flow: a legacy EXTENT, and PyFR's blank number of components") {
  CHECK(flow_of("# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\n"
                "EXTENT 3 5 0 0 0 0\nORIGIN -3 0 0\nSPACING 1 1 1\nCELL_DATA 2\n"
                "SCALARS rho float\n2 0.25\nSCALARS p float\n4 1\nSCALARS u float\n3 -2\n") ==
        line_flow);
  std::string xml = written_by_vtk("quadrilaterals_raw.vtu");
  const Numbers expected = flow_of<2>(xml);
  CHECK(flow_of<2>(xml.insert(xml.find("Name=\"offsets\""), "NumberOfComponents=\"\" ")) ==
        expected);
}

TEST_CASE("read_flow: SU2's binary restart in both byte orders") {
  for (const bool swapped : {false, true}) {
    std::string bytes;
    const auto add = [&]<class T>(T value) {
      auto raw = std::bit_cast<std::array<char, sizeof(T)>>(value);
      if (swapped) {
        std::reverse(raw.begin(), raw.end());
      }
      bytes.append(raw.data(), raw.size());
    };
    for (const std::int32_t n : {535532, 6, 2, 0, 0}) {
      add(n);
    }
    for (std::string name : {"x", "y", "Density", "Momentum_x", "Momentum_y", "Energy"}) {
      name.resize(33);
      bytes += name;
    }
    for (const double value : plane_flow) {
      add(value);
    }
    CHECK(flow_of<2>(bytes) == plane_flow);
    CHECK(flow_of<2>(bytes + std::string(68, '\0')) == plane_flow);
    check_refused<2>(bytes.substr(0, bytes.size() - 1),
                     "(SU2 binary restart): there are 313 bytes");
    check_refused<2>(bytes.substr(0, 9), "ends inside its header");
  }
}

}  // namespace read_binary_test
