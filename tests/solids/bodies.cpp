// 3D bodies from shapes, level sets, triangles and files.
#include <doctest/doctest.h>

#include <bit>

#include "io/scratch_files.hpp"
#include "support/checks.hpp"
#include "support/solids.hpp"

namespace solid_body_tests {

using namespace solids;
using doctest::Approx;
using flows::mentions;
using flows::refusal;
constexpr double pi = std::numbers::pi;

const detail::Shape3& shape_of(const Body3& body) { return *detail::Access::data(body).shape; }

/// How far the wall is from a point inside, seen from outside along a direction.
double reach(const Body3& body, const Point<3>& inside, const Point<3>& direction) {
  const auto hit = body.first_hit(inside + (3 * shape_of(body).size()) * direction, -direction);
  REQUIRE(hit.has_value());
  return norm(*hit - inside);
}

TEST_CASE("3D bodies: a profile turned about its axis") {
  const Body3 body = Body3::revolved(Body::sphere_cone({-1, 0}, 1, 10 * radians, 4));
  const double radius = 1 / std::cos(10 * radians) + 3 * std::tan(10 * radians);
  CHECK(body.frontal_area() == Approx(pi * radius * radius).epsilon(1e-12));
  CHECK(reach(body, {}, {-2, 1, 1}) == Approx(1).epsilon(1e-11));
  CHECK(reach(body, {2, 0, 0}, {0, 3, -4}) ==
        Approx(radius - std::tan(10 * radians)).epsilon(1e-11));
  CHECK(reach(body, {}, {1, 0.1, 0}) == Approx(3 * std::sqrt(1.01)).epsilon(1e-11));
  CHECK(!body.first_hit({-5, 2, 0}, {1, 0, 0}));
}

TEST_CASE("3D bodies: a level set is measured" * doctest::test_suite("slow")) {
  const auto egg = [](const Point<3>& x) {
    return 50 * (x[0] * x[0] + std::pow(x[1] / 2, 2) + std::pow(x[2] - 0.2 * x[0], 2) - 1);
  };
  const Body3 body(egg, {{-1.2, -2.5, -1.5}, {1.2, 2.5, 1.5}});
  CHECK(body.frontal_area() == Approx(2 * pi * std::sqrt(1.04)).epsilon(1e-7));
  CHECK(norm(body.nose() - Point<3>{-1, 0, -0.2}) < 1e-5);
  CHECK(shape_of(body).mirrored[0]);
  CHECK(!shape_of(body).mirrored[1]);
  const Body3 cone([](const Point<3>& x) { return std::hypot(x[1], x[2]) - 0.2 * x[0]; },
                   {{-0.1, -0.3, -0.3}, {1, 0.3, 0.9}});
  CHECK(shape_of(cone).base == 1);
  const Body3 turned =
      Body3::ellipsoid({1, 0, 0}, {1, 2, 3}).placed({1, 0, 0}, 2, {0, 0, 1}, {1, 0, 0});
  CHECK(norm(turned.nose() - Point<3>{-6, 0, 0}) < 1e-9);
  CHECK(turned.frontal_area() == Approx(8 * pi).epsilon(1e-7));
}

TEST_CASE("3D bodies: triangles stand for a smooth surface" * doctest::test_suite("slow")) {
  Facets facets;
  facets.add_sphere({5000, 0, 0}, 1000, 8);  // its facets are 10 inside the sphere
  facets.add_sphere({5000, 0, 0}, 900, 4);
  facets.add_box({{0, -5000, -5000}, {10000, 5000, 5000}});
  flows::Dice dice(1);
  for (std::size_t k = 0; k < 3 * 512; ++k) {  // no two triangles share a vertex
    facets.vertices[k] += Point<3>{dice(-0.01, 0.01), dice(-0.01, 0.01), dice(-0.01, 0.01)};
  }
  const Body3 body = facets.body();
  for (int k = 0; k < 20; ++k) {
    CHECK(reach(body, {5000, 0, 0}, {dice(-1, 1), dice(-1, 1), 1}) == Approx(1000).epsilon(3e-4));
  }
  CHECK(body.frontal_area() == Approx(1e6 * pi).epsilon(5e-4));
  CHECK(shape_of(body).round);
}

TEST_CASE("3D bodies: solids overlap, and edges stay sharp" * doctest::test_suite("slow")) {
  Facets facets;
  facets.add_box({{0, -1, -1}, {2, 1, 1}});
  facets.add_sphere({0.2, 0, 0}, 0.7, 8);
  const Body3 body = facets.body();
  CHECK(body.nose()[0] == Approx(-0.5).epsilon(1e-3));
  CHECK(reach(body, {1, 0.99, 0.99}, {-1, 0, 0}) == Approx(1).epsilon(1e-9));
  CHECK(shape_of(body)({0.3, 0, 0.71}) < 0);
  CHECK(shape_of(body).base == 2);
}

TEST_CASE("3D bodies: a crease hides no asymmetry" * doctest::test_suite("slow")) {
  Facets facets;
  const auto rim = [](int k, double x) {
    return Point<3>{x, 0.55 * std::cos(k % 24 * pi / 12), 0.5 * std::sin(k % 24 * pi / 12)};
  };
  for (int k = 0; k < 24; ++k) {
    facets.add({0, 0, 0}, rim(k, 2), rim(k + 1, 2));
    facets.add(rim(k, 2), rim(k + 1, 2), rim(k + 1, 6));
    facets.add(rim(k, 2), rim(k + 1, 6), rim(k, 6));
    facets.add({6, 0, 0}, rim(k, 6), rim(k + 1, 6));
  }
  CHECK(!shape_of(facets.body()).round);
}

TEST_CASE("3D bodies: what is no solid is refused") {
  Facets open;
  open.add_box({{0, 0, 0}, {1, 1, 1}});
  open.triangles.resize(10);
  CHECK(mentions(refusal([&] { return open.body(); }), "open surface, with an edge near (1, "));
  Facets tube;
  tube.add_box({{0, 0, 0}, {20, 1, 1}});
  tube.triangles.resize(10);
  CHECK(mentions(refusal([&] { return tube.body(); }), "open surface, with an edge near (20, "));
  CHECK(mentions(refusal([] {
                   return Body3([](const Point<3>& x) { return norm(x) - 1; },
                                {{-2, -0.5, -2}, {2, 2, 2}});
                 }),
                 "through its extent at y = -0.5"));
  open.triangles[3][1] = 99;
  CHECK(mentions(refusal([&] { return open.body(); }), "triangle 3 has the vertex 99"));
  CHECK(mentions(refusal([] { return Body3::ellipsoid({}, {1, 0, 1}); }), "along y is 0"));
  CHECK(
      mentions(refusal([] { return Body3::revolved(Body::circle({0, 3}, 1)); }), "meets the axis"));
  CHECK(mentions(refusal([] {
                   return Body3([](const Point<3>& x) { return 1 + x[0]; }, {{0, 0, 0}, {1, 1, 1}});
                 }),
                 "has no zero"));
  CHECK(mentions(refusal([] { return Body3::sphere({}, 1).placed({}, 1, {0, 0, 2}); }),
                 "directions that differ"));
}

// A tetrahedron in each format.
constexpr std::array<std::array<float, 3>, 4> corners{
    {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {0, 0, 0.5F}}};
constexpr std::array<std::array<unsigned, 3>, 4> faces{
    {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};

std::string word(std::uint64_t value, bool big_endian = false, unsigned size = 4) {
  std::string bytes;
  for (unsigned k = 0; k < size; ++k) {
    bytes += static_cast<char>(value >> (8 * (big_endian ? size - 1 - k : k)));
  }
  return bytes;
}

std::string text_stl() {
  std::string text = "SOLID a part\r\n";
  for (const auto& face : faces) {
    text += "facet normal 0 0 0\r\n outer loop\r\n";
    for (const unsigned k : face) {
      text += detail::message("\tVertex ", 1.0 * corners.at(k)[0], " ", 1.0 * corners.at(k)[1], " ",
                              1.0 * corners.at(k)[2], "e0\r\n");
    }
    text += " endloop\r\nendfacet\r\n";
  }
  return text + "endsolid";
}

std::string binary_stl() {
  std::string bytes = "solid" + std::string(75, ' ') + word(4);
  for (const auto& face : faces) {
    bytes += std::string(12, '\0');
    for (unsigned k = 0; k < 9; ++k) {
      bytes += word(std::bit_cast<std::uint32_t>(corners.at(face.at(k / 3)).at(k % 3)));
    }
    bytes += std::string(2, '\0');
  }
  return bytes;
}

std::string fortran_tri(bool big_endian, bool wide) {
  std::array<std::string, 3> records{word(4, big_endian) + word(4, big_endian)};
  for (unsigned k = 0; k < 12; ++k) {
    const float x = corners.at(k / 3).at(k % 3);
    records[1] += wide ? word(std::bit_cast<std::uint64_t>(1.0 * x), big_endian, 8)
                       : word(std::bit_cast<std::uint32_t>(x), big_endian);
    records[2] += word(faces.at(k / 3).at(k % 3) + 1, big_endian);
  }
  std::string bytes;
  for (const std::string& record : records) {
    bytes += word(record.size(), big_endian) + record + word(record.size(), big_endian);
  }
  return bytes;
}

constexpr const char* obj =
    "# a part\no part\nv 0 0 0\nv 2 0 0\nv 0 3 0 1\nvn 0 0 1\nf 1//1 3//1 2//1\nv 0 0 .5\n"
    "f 1/1 2/1 -1/1 # a side\nf 1 4 \\\n 3\nf -3 -2 -1\n";
constexpr const char* tri =
    " 4 4\n0 0 0 2 0 0\n0 3 0\n0 0 5.D-1\n1 3 2\n1 2 4\n1 4 3\n2 3 4\n1\n1\n1\n1\n";
constexpr const char* wrapped_obj =
    "o C:\\parts\\\nv 0 0 0\nv 2 \\\n0 0\nv 0 3 0\nv 0 0 .5\nf 1 3\\\n2\nf 1 2 4\nf 1 4 3\nf 2 3 "
    "4\n";
constexpr const char* tri_with_commas =
    "4, 4\n0,0,0\n2., 0, 0,\n0 , 3 , 0\n0,0,0.5\n1,3,2\n1,2,4\n1,4,3\n2,3,4\n";
constexpr const char* tri_with_decimal_commas =
    "# v1.0\n4 4\n0 0 0 2,0 0 0 0 3 0 0 0 0,5\n1 3 2 1 2 4 1 4 3 2 3 4\n";

TEST_CASE("surface files: each format gives the same triangles") {
  std::string remarked = text_stl();
  remarked.insert(remarked.find(" endloop"), "# a remark\n\n");
  for (const std::string& bytes :
       {text_stl(), binary_stl(), std::string(obj), std::string(tri), fortran_tri(false, false),
        fortran_tri(true, true), remarked, std::string(wrapped_obj), std::string(tri_with_commas),
        std::string(tri_with_decimal_commas)}) {
    const detail::Triangles mesh = detail::parse_surface("part", bytes);
    REQUIRE(mesh.count() == 4);
    for (int k = 0; k < 12; ++k) {
      const auto own = static_cast<unsigned>(k);
      const auto& x = corners.at(faces.at(own / 3).at(own % 3));
      CHECK(mesh.at(k) == Point<3>{x[0], x[1], x[2]});
    }
  }
}

TEST_CASE("surface files: a damaged one is refused with its cause") {
  const scratch_files::Folder folder;
  const auto fault = [&](const std::string& bytes) {
    return refusal([&] { return read_body_3d(folder.write("part.stl", bytes)); });
  };
  CHECK(mentions(fault(binary_stl().substr(0, 200)), "claims 4 triangles, and has room for 2"));
  CHECK(mentions(fault(text_stl().substr(0, text_stl().rfind("endloop"))), "cut short"));
  CHECK(mentions(fault(fortran_tri(true, false).substr(0, 100)), "record is cut short"));
  CHECK(mentions(fault("v 0 0 0\nv 1 nan 0\n"), "line 2: y is \"nan\""));
  CHECK(mentions(fault("v 0 0 0\nf 1 2 3\n"), "line 2: a face has the vertex \"2\""));
  CHECK(mentions(fault("4 4000\n0 0 0\n"), "which it cannot hold"));
  CHECK(mentions(fault(""), "no triangles"));
  CHECK(
      mentions(fault("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), "part.stl: the mesh has 1 distinct"));
}

}  // namespace solid_body_tests
