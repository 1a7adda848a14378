// Outlines in the forms that people keep them in.
#include <xdgfit/io/read_body.hpp>

#include "io/scratch_files.hpp"

namespace read_bodies_test {

using scratch_files::Folder;
using Points = std::vector<xdgfit::Point<2>>;

std::vector<Points> contours(const std::string& text, const xdgfit::ReadOptions& options = {}) {
  return xdgfit::read_contours(Folder().write("body.dat", text), options);
}

void refuses(const std::string& text, const char* words) {
  CHECK_THROWS_WITH_AS(contours(text), doctest::Contains(words), xdgfit::InputError);
}

const std::string upper = "1.0 0.0\n0.5 0.125\n0.0 0.0\n";
const std::string selig = upper + "0.5 -0.25\n1.0 0.0\n";
const Points foil{{1, 0}, {0.5, 0.125}, {0, 0}, {0.5, -0.25}, {1, 0}};

TEST_CASE("read_contours: one airfoil in every form") {
  const std::string from_nose = "0.0 0.0\n0.5 0.125\n1.0 0.0\n";
  const std::string lower = "0.0 0.0\n0.5 -0.25\n1.0 0.0\n";
  const std::string commas = "1,0\n0.5,0.125\n0,0\n0.5,-0.25\n1,0\n";
  const std::vector<std::string> forms{
      selig,
      "NACA 64 212\n" + selig,
      "2412\n" + selig,
      "Clark X\n" + selig,
      "Thick section\n" + selig,
      "64 212 modified\n" + selig,
      "Round section, unit chord\n" + selig + "\nTraced in March\n20 nov 2005\n0.5 0.12 -> 0.125",
      "Dated\n" + selig + "20.11.2005\n",
      selig + " #N/A\n",
      "MSES\n-2.0 3.0 -2.5 3.5\n" + selig,
      "Counted\n5\n" + selig,
      "5 2\n" + selig,
      "Lednicer\n3. 3.\n\n" + from_nose + "\n" + lower,
      "No counts\n" + from_nose + lower,
      "From the tail\n" + upper + "1.0 0.0\n0.5 -0.25\n0.0 0.0\n",
      "Upper surface\nx y\n" + from_nose + "Lower surface\nx y\n" + lower,
      "Upper\n0 0 LE\n0.5 0.125\n1 0\nLower\n0.0 0.0 LE\n0.5 -0.25\n1 0\n" + std::string(),
      std::string("x y_upper y_lower\n0 0 0\n0.5 0.125 -0.25\n1 0 0\n"),
      std::string("xu,yu,xl,yl\n0,0,0,0\n0.5,0.125,0.5,-0.25\n1,0,1,0\n"),
      "x/L,y/L\n" + commas,
      "x/c,y/c\n" + commas,
      "x_mm,y_mm\n" + commas,
      "Name,Foil\nChord(mm),1\n,\nAirfoil surface,\nX(mm),Y(mm)\n" + commas +
          ",\nCamber line,\nX(mm),Y(mm)\n0,0\n1,0\n",
      std::string("1,0;0\n0,5;0,125\n0;0\n0,5;-0,25\n1;0\n"),
      std::string("1.0 0.0 trailing edge\n0.5 0.125\n# nose\n0 0 ! here\n0.5 -0.25\n1 0\n"),
      std::string("1 1 0 7\n2 0.5 0.125 7\n3 0 0 7\n4 0.5 -0.25 7\n5 1 0 7\n"),
      std::string("cp y x\n1 0 1\n2 0.125 0.5\n4 0 0\n3 -0.25 0.5\n1 0 1\n"),
  };
  for (const std::string& text : forms) {
    CAPTURE(text);
    CHECK(contours(text) == std::vector<Points>{foil});
  }
  CHECK(contours("4 4\n0 0\n.2 .1\n.5 .1\n1 0\n\n0 0\n.2 -.1\n.5 -.1\n1 0\n").at(0).size() == 7);
  const std::string wide = "3 0 1\n1 0.125 0.5\n4 0 0\n1 -0.25 0.5\n5 0 1\n";
  refuses(wide, "3 columns may be coordinates");
  CHECK(contours(wide, {.columns = {"-", "y", "x"}}) == std::vector<Points>{foil});
}

TEST_CASE("read_contours: a half is mirrored, and a whole is not") {
  const Points nose{{0, 0}, {0.25, 0.75}, {1, 1}, {1, -1}, {0.25, -0.75}, {0, 0}};
  for (const char* text :
       {"0 0\n0.25 0.75\n1 1\n", "1 -1\n0.25 -0.75\n0 0\n", "0 -0.000001\n0.25 0.75\n1 1\n",
        "r,z\n0,0\n0.75,0.25\n1,1\n", "3 2\n0 0\n0.25 0.75\n1 1\n", "1 0 0\n2 0.25 0.75\n3 1 1\n",
        "0 0 nose\n0.25 0.75\n1 1\n", "Radius Length\n0 0\n0.75 0.25\n1 1\n",
        "cap\n0 0\n0.25 0.75\ncone\n0.25 0.75\n1 1\n"}) {
    CAPTURE(std::string(text));
    CHECK(contours(text) == std::vector<Points>{nose});
  }
  CHECK(contours("1 1\n0 2\n-1 1\n0 0\n1 1\n")[0] ==
        Points{{1, 1}, {0, 2}, {-1, 1}, {0, 0}, {1, 1}});
  CHECK(contours("Flat below\n1 0.01\n0.5 0.1\n0 0\n0.5 0\n1 0\n")[0].size() == 5);
  CHECK(contours("3 1\n-3 1\n-3 -1\n3 -1\n")[0].size() == 4);  // 3 is no count
  CHECK(contours("station radius area\n0 0 0\n1 2 12.6\n2 3 28.3\n")[0][1] ==
        xdgfit::Point<2>{1, 2});
  refuses("Station Diameter\n0 0\n1 1\n", "the whole width or half of it");
  refuses("0 0.001\n0.25 0.75\n1 1\n", "its nose at (0, 0.001) is off the x axis");
}

TEST_CASE("read_body: the elements of an MSES file") {
  const std::string text =
      "Flap\n-2 3 -2 3\n" + selig + "999.0 999.0\n3 0\n2.5 0.1\n2 0\n2.5 -0.1\n3 0\n";
  REQUIRE(contours(text).size() == 2);
  CHECK(contours(text)[0] == foil);
  CHECK(contours(selig + "3 0\n2.5 0.1\n2 0\n2.5 -0.1\n3 0\n") == contours(text));
  CHECK(contours(upper + "0.5 -0.25\n1 -0.01\n\n3 0\n2.5 0.1\n2 0\n2.5 -0.1\n").size() == 2);
  const xdgfit::Body body = xdgfit::read_body(Folder().write("flap.dat", text));
  CHECK(xdgfit::detail::chains_of(xdgfit::detail::Access::data(body).given).count() == 2);
}

TEST_CASE("read_body: a few points are a polygon, unless an angle says otherwise") {
  const auto off_cone = [](std::optional<double> angle) {
    const xdgfit::Body body =
        xdgfit::read_body(Folder().write("biconic.txt", "0 0\n1 0.466\n3 0.819\n"), {}, angle);
    return xdgfit::detail::distance_to(xdgfit::detail::Access::data(body).given, {0.5, 0.233});
  };
  CHECK(off_cone({}) < 1e-12);
  CHECK(off_cone(0.6) > 1e-3);
}

TEST_CASE("read_contours: damaged and doubtful files") {
  refuses("A title alone\n", "no line with the two numbers");
  refuses(upper + "0.5 -O.25\n1 0\n",
          "body.dat, line 4: \"0.5 -O.25\" is neither a point nor a note");
  refuses("Foil\n1.0 (0.002)\n" + selig, "line 2");
  refuses(selig + "0.9\n", "line 6");
  refuses("x,y\n,0\n0.5,0.1\n0,0\n1,0\n", "line 2");
  refuses("x,y\n1,0\n0.5,0.1\n0,0\n1,#DIV/0!\n", "line 5");
  refuses(upper + "0.5 nan\n", "not a finite number");
  refuses(upper + "0.5 -0.25 1\n1 0\n", "line 4: the row has 3 numbers");
  refuses("17. 17.\n" + selig, "do not count the 5 points");
  refuses(upper + "see page 2\n0.5 -0.25\n", "no outline by themselves");
  refuses("x (mm),y (m)\n0,0\n1,1\n", "one coordinate is in mm and the other in m");
  refuses("1 0\n0.5 0.1\n0.25 -0.1\n0 0\n0.25 0.1\n0.5 -0.1\n1 0\n", "crosses itself");
  refuses("1 0\n.8 .1\n.6 .1\n.4 .1\n.2 .1\n0 0\n.2 -.1\n.4 -.1\n", "points seem to be missing");
  refuses("1 1\n1 1\n", "ordinary size");
  refuses("# vtk DataFile Version 3.0\n", "VTK file");
  std::string many;
  for (int i = 0; i <= xdgfit::detail::max_outline_points; ++i) {
    many += "0 0\n";
  }
  refuses(many, "limit of 100000 points");
}

}  // namespace read_bodies_test
