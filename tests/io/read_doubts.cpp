// Names that mean different things to different solvers, and rows that share a point.
#include <xdgfit/io/read_columns.hpp>

#include "io/scratch_files.hpp"

namespace read_doubts_test {

using namespace scratch_files;

TEST_CASE("read_flow: components count from 0 or from 1") {
  const std::string rows = "\n0.5,1,2,3,1,0,4\n1.5,3,0.25,-2,4,0,1\n";
  for (const std::string velocity :
       {"vel:0,vel:1,vel:2", "vel_0,vel_1,vel_2", "vel1,vel2,vel3", "vel_1,vel_2,vel_3", "u1,u2,u3",
        "u0,u1,u2", "u_1,u_2,-", "Ux,Uy,U", "axial-velocity,radial-velocity,-", "v1,v2,v3",
        "vx1,vx2,vx3", "U(0),U(1),U(2)", "vel.x,vel.y,u",
        "Velocity[i] (m/s),Velocity[j] (m/s),Velocity: Magnitude", "U velocity,V velocity,|U|",
        "Velocity u [m/s],Velocity v [m/s],Velocity [m/s]", "x-velocity,y-velocity,u^2"}) {
    CAPTURE(velocity);
    CHECK(flow_of<2>("x,y,rho," + velocity + ",p" += rows) == plane_flow);
  }
}

TEST_CASE("read_flow: the names of more solvers") {
  for (const char* text : {
           "# gid i x1v dens velx vely velz eint\n0 2 0.5 2 3 0 0 8\n0 3 1.5 0.25 -2 0 0 2\n",
           "# 1:pos.x 2:pos.y 3:rho 4:vel.x 5:vel.y 6:p 7:u\n.5 1 2 3 0 4 7\n1.5 1 .25 -2 0 1 9\n",
           "x,rho,rho_v1,rho_e\n0.5,2,6,17\n1.5,0.25,-0.5,2.5\n",
           "x density xmom rho_E rho_e\n0.5 2 6 17 8\n1.5 0.25 -0.5 2.5 2\n",
           "x v rho u P\n0.5 3 2 4 4\n1.5 -2 0.25 8 1\n",
           "x,rho,u,pressure,absolute-pressure\n0.5,2,3,3,4\n1.5,0.25,-2,0,1\n",
           "distance,p,rho,U_0,U_1\n0.5,4,2,3,0\n1.5,1,0.25,-2,0\n",
           "distance,y,p,rho,U_0,U_1\n0,0.5,4,2,0,3\n1,1.5,1,0.25,0,-2\n",
           "x0,x1,rho,u0,u1,p [dyn/cm2]\n7,0.5,2,0,3,4\n7,1.5,0.25,0,-2,1\n",
           "VARIABLES = x [m], rho [kg m^-3], u, p\n0.5 2 3 4\n1.5 0.25 -2 1\n",
           "x dens Etot mom1 Bcc1\n0.5 2 17 6 0\n1.5 0.25 2.5 -0.5 0\n",
       }) {
    CAPTURE(std::string(text));
    CHECK(flow_of(text) == line_flow);
  }
  const std::string rows = "0\t0.5\t1\t2\t6\t2\t18\n1\t1.5\t3\t0.25\t-0.5\t1\t4.5\n";
  const std::string head =
      "\"PointID\"\t\"x\"\t\"y\"\tConservative_1\tConservative_2\tConservative_3\tConservative_4\n";
  CHECK(flow_of<2>(head + rows + "EXT_ITER= 50\nAOA= 0.0\n") == plane_flow);
  check_refused<2>(head + rows + "TIME= 2\n" + rows, "line 4");
}

TEST_CASE("read_flow: a name in doubt is refused") {
  const std::string rows = "\n0 1 0 2\n1 2 1 3\n";
  check_refused("x density xmom rho_e" + rows, "\"rho_e\" may be the internal or the total");
  CHECK(flow_of("x density xmom rho_e" + rows, {.columns = {"x", "rho", "mom", "rhoe"}})[3] == 2);
  check_refused("x dens velx eint" + rows, "per volume or per mass");
  check_refused("x rho Velocity(Magnitude) p" + rows, "velocity or momentum along x");
  check_refused("x rho u p(gauge)" + rows, "the pressure or total energy");
  check_refused("distance p rho U_0 U_1\n0 1 1 0 1\n1 1 1 0 0\n", "which way the line runs");
  check_refused("x dens Etot mom1 Bcc1\n0 1 3 0 1\n1 1 3 0 1\n", "the magnetic field \"Bcc1\"");
  check_refused("x rho rhou E[J/kg]" + rows, "is per mass");
  check_refused("x rho u[m/s] p[bar]" + rows, "give the pressure in Pa");
  check_refused("\x89HDF\r\n", "HDF5");
  check_refused("XDGFITCP", "load_checkpoint");
}

TEST_CASE("read_flow: two rows at one point are a jump or a seam, but not a second snapshot") {
  const std::string head = "x rho u p\n";
  const Numbers jump{0, 2, 0, 2, 1, 2, 0, 2, 1, 1, 0, 2, 2, 1, 0, 2};
  for (const char* rows :
       {"0 2 0 1\n1 2 0 1\n1 1 0 1\n2 1 0 1\n", "2 1 0 1\n1 1 0 1\n1 2 0 1\n0 2 0 1\n",
        "1 1 0 1\n2 1 0 1\n0 2 0 1\n1 2 0 1\n"}) {
    CHECK(flow_of(head + rows) == jump);
  }
  check_refused(head + "0 2 0 1\n1 2 0 1\n2 1 0 1\n0 2 0 1\n1 1 0 1\n2 1 0 1\n", "one snapshot");
  check_refused(head + "0 2 0 1\n1 2 0 1\n1 1.5 0 1\n1 1 0 1\n2 1 0 1\n", "enough digits");
  check_refused("time x rho u p\n0 0 1 0 1\n1 1 1 0 1\n", "the time varies");
  std::string two_grids = head;
  for (int i = 0; i < 40; ++i) {
    two_grids += xdgfit::detail::message(i % 20 + (i < 20 ? 0 : 0.5),
                                         i % 20 < 5 + i / 4 ? " 2" : " 1", " 0 1\n");
  }
  check_refused(two_grids, "2 times over");

  const std::string zone =
      "VARIABLES = x y rho u v p\nZONE\n0 0 1 0 0 1\n1 0 2 0 0 1\n0 1 1 0 0 1\n";
  CHECK(flow_of<2>(zone + "ZONE\n1 0 2.000001 0 0 1\n2 0 3 0 0 1\n").size() == 4 * 6);
  CHECK(flow_of<2>(zone + "ZONE\n1 0 3 0 0 1\n2 0 3 0 0 1\n").size() == 5 * 6);
  check_refused<2>(zone + "ZONE\n0 0 1 0 0 1\n1 0 3 0 0 1\n0 1 1 0 0 1\n", "one snapshot");
}

TEST_CASE("read_flow: Tecplot's zones at two times, and records that wrap") {
  const std::string head = "VARIABLES = x rho u p\n";
  const auto zones = [&](const char* time) {
    return head + "ZONE SOLUTIONTIME=0.1\n0.5 2 3 4\nZONE SOLUTIONTIME=" + time +
           "\n1.5 0.25 -2 1\n";
  };
  CHECK(flow_of(zones("1e-1")) == line_flow);
  check_refused(zones("0.2"), "line 4: this zone is of the time 0.2");
  check_refused(head + "ZONE I=2\n VARLOCATION=([1]=NODAL,\n [2-4]=CELLCENTERED)\n",
                "cell-centred");
}

TEST_CASE("read_flow: Clawpack's binary frames are named") {
  const Folder folder;
  const std::string patch =
      "1 grid_number\n1 AMR_level\n4 mx\n4 my\n0 xlow\n0 ylow\n1 dx\n1 dy\n\n";
  for (const char* format : {"binary64 format\n", ""}) {
    folder.write("fort.t0001", std::string("0.1 time\n4 meqn\n2 ngrids\n") + format);
    CHECK_THROWS_WITH(flow_in<2>(folder.write("fort.q0001", patch + patch)),
                      doctest::Contains("set output_format = 'ascii'"));
  }
}

}  // namespace read_doubts_test
