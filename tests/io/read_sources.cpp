// One small flow, in the layout of each solver.
#include "io/scratch_files.hpp"
#include "xdgfit/io/read_columns.hpp"

namespace read_sources_test {

using namespace scratch_files;

TEST_CASE("read_flow: Athena++") {
  CHECK(flow_of("# Athena++ data at time=2.0e-01  cycle=54  variables=prim \n"
                "# i  x1v  rho  press  vel1  vel2  vel3  \n"
                "0003 5e-01 2 4 3 0 0\n0004 1.5e+00 0.25 1 -2 0 0\n") == line_flow);
  // The energy of the motion across the line is left out.
  CHECK(flow_of("# data\n# i x1v dens Etot mom1 mom2 mom3\n"
                "3 0.5 2 18 6 2 0\n4 1.5 0.25 2.5 -0.5 0 0\n") == line_flow);
  const std::string block = "# data\n# i x1v j x2v rho press vel1 vel2 vel3\n";
  const std::string joined = block + "2 1.5 2 3 0.25 1 -2 4 0\n" + block + "2 0.5 2 1 2 4 3 1 0\n";
  CHECK(flow_of<2>(joined) == plane_flow);
  check_refused(joined, "vary in 2 of the coordinates");
  check_refused<2>(joined + "# i x1v j x2v dens Etot mom1 mom2 mom3\n",
                   "line 7: this header differs");
}

TEST_CASE("read_flow: ParaView") {
  CHECK(flow_of("\"U:0\",\"U:1\",\"p\",\"rho\",\"vtkValidPointMask\",\"Points:0\",\"Points:1\"\n"
                "nan,nan,nan,nan,0,0,7\n3,0,4,2,1,0.5,7\n-2,0,1,0.25,1,1.5,7\n") == line_flow);
  CHECK(flow_of<2>("Block Name,Points_0,Points_1,Points_2,rho,U_0,U_1,U_2,p\n"
                   "internal mesh,0.5,9,1,2,3,0,1,4\ninternal mesh,1.5,9,3,0.25,-2,0,4,1\n") ==
        plane_flow);
}

TEST_CASE("read_flow: OpenFOAM") {
  const char* text = "x,T,p,U_x,U_y,U_z\n0.5,1,4,3,0,0\n1.5,2,1,-2,0,0\n";
  CHECK(flow_of(text, {.gas_constant = 2}) == line_flow);
  check_refused(text, "line 1: the temperature \"T\" stands in for the density");
  const char* old = "0.5 \t4 \t2 \t3 \t0\n1.5 \t1 \t0.25 \t-2 \t0\n";
  CHECK(flow_of(old, {.columns = {"x", "p", "rho", "u", "-"}}) == line_flow);
  check_refused(old, "line 1: no header names the 5 columns");
  check_refused(old, "5 columns, but 4 names", {.columns = {"x", "p", "rho", "u"}});
}

TEST_CASE("read_flow: SU2") {
  CHECK(flow_of<2>("\"PointID\",\"x\",\"y\",\"Density\",\"Momentum_x\",\"Momentum_y\",\"Energy\"\n"
                   "0, 1.5, 3, 0.25, -0.5, 1, 4.5\n1, 0.5, 1, 2, 6, 2, 18\n") == plane_flow);
}

TEST_CASE("read_flow: Tecplot") {
  const std::string head = "TITLE = \"run 1\"\nVARIABLES = \"x [m]\",\"rho\"\n\"u\" \"p\"\n";
  for (const char* zones : {
           "ZONE T=\"I=7\", I=2, DATAPACKING=POINT\n0.5 2 3\n4\n1.5 0.25 -2 1\n",
           "zone i=2\n datapacking=block\n DT=(DOUBLE DOUBLE)\n0.5 1.5 2\n0.25 3 -2 4 1\n",
           "ZONE\n0,5 2 3 4\n# next\nZONE I=1\n1,5 0,25 -2 1\n",
           "0.5, 2, 3, 4\n1.5, 0.25, -2, 1\n",
           "ZONE N=2, E=1, F=FEPOINT\n0.5 2 3 4\n1.5 0.25 -2 1\n1 2\n",
       }) {
    CAPTURE(std::string(zones));
    CHECK(flow_of(head + zones) == line_flow);
  }
  check_refused(head + "ZONE I=3, F=POINT\n0.5 2 3 4\n", "ends after 4 of its 12 values");
  check_refused(head + "ZONE I=1, F=POINT\n0.5 2 3 4\n1 2 3 4\n", "line 6: the zone of line 4");
  CHECK(flow_of(head + "ZONE I=2\n0.5 1.5\n2 0.25\n3 -2\n4 1\n") == line_flow);
  check_refused(head + "ZONE I=100000 J=100000\n", "limit of 20000000");
  check_refused(head + "ZONE I=2 VARLOCATION=([2]=CELLCENTERED)\n", "cell-centred");
  check_refused(head + "ZONE\n0.5 2 3 4\nO.7 2 3 4\n", "line 6");
}

TEST_CASE("read_flow: Clawpack") {
  const Folder folder;
  const auto frame = [&](int components, int patches) {
    folder.write("fort.t0001", xdgfit::detail::message("0.2E+00 time\n", components, " meqn\n",
                                                       patches, " ngrids\n0 naux\n"));
  };
  const auto refuses = [&](const std::string& text, const char* words) {
    CHECK_THROWS_WITH_AS(flow_in<1>(folder.write("fort.q0001", text)), doctest::Contains(words),
                         xdgfit::InputError);
  };
  const std::string head = "1 grid_number\n1 AMR_level\n2 mx\n0.0D+00 xlow\n0.1D+01 dx\n\n";
  const std::string coarse = head + "2 6\n17\n0.25 -0.5 2.5\n";
  refuses(coarse, "fort.t0001, which is missing");
  frame(3, 1);
  CHECK(flow_in<1>(folder.write("fort.q0001", coarse)) == line_flow);
  refuses(head + "2 6 17\n", "ends after 1 of its 2 cells");
  refuses(head + "2 6 17 1\n2 6\n", "line 7: the line does not fit");
  refuses(coarse + "1 1 1\n", "goes on past");
  frame(3, 2);
  refuses(coarse, "ends after 1 of the 2 patches");
  const std::string fine = "2 patch_number\n2 level\n2 mx\n1 xlow\n0.5 dx\n1 0 1\n1 0 2\n";
  CHECK(flow_in<1>(folder.write("fort.q0001", coarse + fine)) ==
        Numbers{0.5, 2, 6, 17, 1.25, 1, 0, 1, 1.75, 1, 0, 2});
  frame(5, 1);
  refuses(coarse, "there are 5 components");
  const auto plane = folder.write("fort.q0001",
                                  "1 a\n1 b\n2 mx\n2 my\n0 xlow\n0 ylow\n1 dx\n2 dy\n\n"
                                  "1 0 0 1 9\n2 0 0 1 9\n\n3 0 0 1 9\n4 0 0 1 9\n");
  CHECK(flow_in<2>(plane, {.columns = {"rho", "rhou", "rhov", "E", "tracer"}}) ==
        Numbers{0.5, 1, 1, 0, 0, 1, 0.5, 3, 3, 0, 0, 1, 1.5, 1, 2, 0, 0, 1, 1.5, 3, 4, 0, 0, 1});
}

TEST_CASE("read_columns: by alias or by position, in the order of the file") {
  const Folder folder;
  const auto read = [&](const char* text, const std::vector<std::string>& wanted) {
    return xdgfit::read_columns(folder.write("table", text), wanted);
  };
  const std::vector<Numbers> expected{{3, 1}, {4, 2}};
  CHECK(read("Density,p,X\n4,0,3\n2,0,1\n", {"x", "rho"}) == expected);
  CHECK(read("# x in [-5,5], t=1.8\n# x rho p\n3 4 0\n1 2 0\n", {"x", "rho"}) == expected);
  CHECK(read("3 4 5\n1 2 5\n", {"x", "y"}) == expected);
  CHECK(read("Blunt body\n3 4\n1 2\n", {"x", "y"}) == expected);
  CHECK(read("NACA 0012\n3 4\n1 2\n", {"x", "y"}) == expected);
  CHECK(read("# drag angle\n4 3\n2 1\n", {"Angle", "drag"}) == expected);
  CHECK_THROWS_WITH(read("x,p\n3,4\n", {"x", "rho"}), doctest::Contains("no column holds \"rho\""));
  CHECK_THROWS_WITH(read("a,b\n3,4\n", {"x", "y"}), doctest::Contains("among \"a\", \"b\""));
  CHECK_THROWS_WITH(read("3 4\n", {"x", "y", "z"}), doctest::Contains("3 are needed"));
  CHECK_THROWS_WITH(read("3 4O\n1 2\n", {"x", "y"}), doctest::Contains("line 1: column 2 holds"));
}

}  // namespace read_sources_test
