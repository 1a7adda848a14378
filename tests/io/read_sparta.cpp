// SPARTA's surface files, in each of their layouts.
#include "io/scratch_files.hpp"
#include "support/checks.hpp"
#include "xdgfit/io/formats/surface_meshes.hpp"
#include "xdgfit/io/read_body.hpp"

namespace read_sparta_test {

using namespace xdgfit;
using detail::message;
using Points = std::vector<Point<2>>;

std::vector<Points> outlines_of(const std::string& text) {
  return read_contours(scratch_files::Folder().write("body.surf", text));
}

void check_fault(const std::string& text, const char* words) {
  CHECK_THROWS_WITH_AS(outlines_of(text), doctest::Contains(words), InputError);
}

const Points kite{{0, 0}, {1, 1}, {4, 0}, {1, -2}, {0, 0}};
const Points plate{{0, 5}, {2, 7}, {2, 4}, {0, 5}};

// Both bodies, with their lines shuffled.
std::string surface(bool numbered, const char* type, const char* custom) {
  std::string points;
  std::string lines;
  for (int id = 1; const int k : {0, 4, 2, 6, 3, 1, 5}) {
    const Point<2>* ends = k < 4 ? kite.data() + k : plate.data() + (k - 4);
    lines += message(id, type);
    for (const int i : {0, 1}) {
      const std::string place = message(" ", ends[i][0], " ", ends[i][1]);
      points += message(2 * id - 1 + i, place, "\n");
      lines += numbered ? message(" ", 2 * id - 1 + i) : place;
    }
    lines += message(custom, "\n");
    ++id;
  }
  return message("2 bodies\n\n", numbered ? "14 points # twice each\n" : "", "7 lines\n\n",
                 numbered ? "Points\n\n" + points : "", "\nLines\n\n", lines);
}

TEST_CASE("read_body: SPARTA's lines") {
  for (const bool numbered : {true, false}) {
    for (const char* type : {"", " 2"}) {
      for (const char* custom : {"", " 3", " 300.5 1"}) {
        CHECK(outlines_of(surface(numbered, type, custom)) == std::vector{kite, plate});
      }
    }
  }
  CHECK(outlines_of("half a cone\n2 lines\nLines\n\n1 2 1 2 0\n2 0 0 2 1\n") ==
        std::vector<Points>{{{0, 0}, {2, 1}, {2, 0}, {2, -1}, {0, 0}}});
}

TEST_CASE("read_body: faults of SPARTA's files are named") {
  const std::string head = "title\n3 points\n3 lines\nPoints\n\n1 0 0\n2 1 1\n3 1 -1\nLines\n\n";
  CHECK(outlines_of(head + "1 1 2\n2 2 3\n3 3 1\n").size() == 1);
  check_fault(head + "1 1 2\n2 2 3\n", "ends after 2 of its 3 lines");
  check_fault(head + "1 1 2\n2 2 4\n3 3 1\n", "line 12: the row names no 2 different corners");
  check_fault(head + "1 1 2\n2 3 2\n3 3 1\n", "the same way round");
  check_fault(head + "1 1 2\n2 2 3\n3 3 1\n4 1 3\n", "line 14");
  check_fault("title\n4 files\n30 lines\n", "base of a set");
  check_fault("title\n1 triangles\nTriangles\n\n1 0 0 0 1 0 0 0 1 0\n", "read_body_3d");
}

TEST_CASE("read_body_3d: SPARTA's triangles") {
  for (const char* type : {" ", " 1 "}) {
    const detail::Triangles mesh = detail::parse_surface(
        "file", message("a corner of a cube\n4 points\n4 triangles\n\nPoints\n\n",
                        "1 0 0 0\n2 3 0 0\n3 0 2 0\n4 0 0 1\n\nTriangles\n\n1", type, "1 3 2 4\n2",
                        type, "1 2 4 4\n3", type, "2 3 4 4\n4", type, "1 4 3 4\n"));
    double volume = 0;
    for (int k = 0; k < mesh.corners.count(); k += 3) {
      const auto corner = [&](int i) { return mesh.vertices[mesh.corners[k + i]]; };
      volume += dot(corner(0), detail::cross(corner(1), corner(2))) / 6;
    }
    CHECK(volume == 1);
  }
}

}  // namespace read_sparta_test
