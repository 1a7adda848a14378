// Surface meshes: STL as text or binary, Wavefront's OBJ, and Cart3D's .tri as text or as Fortran
// records. The content tells them apart.
#pragma once

#include "xdgfit/geometry/solids/triangles.hpp"
#include "xdgfit/io/formats/binary_numbers.hpp"
#include "xdgfit/io/formats/sparta.hpp"
#include "xdgfit/io/read/fields.hpp"

namespace XDGFIT_DETAIL {

/// The words of a text, across its lines.
class Words {
 public:
  Words(std::string_view file, std::string_view text) : lines_(file, text) {}

  /// Empty at the end.
  std::string_view next() {
    while (at_ == fields_.size() && next_line()) {
    }
    return at_ < fields_.size() ? fields_[at_++] : std::string_view();
  }

  /// Leaves the rest of this line, and moves to the next; false at the end. A backslash continues
  /// a line.
  bool next_line() {
    const bool more = lines_.next();
    fields_.clear();
    at_ = 0;
    while (add_words(trimmed(lines_.line())) && lines_.next()) {
    }
    return more;
  }

  /// From the next line on, commas part words too, as in Fortran's free format.
  void split_at_commas() { splits_at_commas_ = true; }

  [[nodiscard]] std::size_t left_in_line() const { return fields_.size() - at_; }
  [[nodiscard]] std::string here() const { return lines_.here(); }

  double number(std::string_view what) {
    const std::string_view word = next();
    auto value = parse_plain_number(word);
    value = value ? value : parse_plain_number(word, ',');
    if (!value || !std::isfinite(*value)) {
      refuse(here(), what,
             word.empty() ? " is missing; the file is cut short"
                          : " is " + in_quotes(word) + "; give a finite number");
    }
    return *value;
  }

  /// Three numbers from this line.
  Point<3> point() {
    if (left_in_line() < 3) {
      refuse(here(), "a vertex has ", left_in_line(), " coordinates; give three");
    }
    return {number("x"), number("y"), number("z")};
  }

 private:
  // Returns whether the next line goes on with this one. A part's name may end with a backslash.
  bool add_words(std::string_view rest) {
    const bool has_numbers = !fields_.empty() || rest.starts_with('v') || rest.starts_with('f');
    const bool goes_on = has_numbers && rest.ends_with('\\') && rest.find('#') == rest.npos;
    const auto parts = [&](char c) { return is_blank(c) || (splits_at_commas_ && c == ','); };
    for (rest.remove_suffix(goes_on ? 1 : 0); !rest.empty() && rest[0] != '#';) {
      const auto size = static_cast<std::size_t>(std::ranges::find_if(rest, parts) - rest.begin());
      if (size > 0) {
        fields_.push_back(rest.substr(0, size));
      }
      rest.remove_prefix(std::min(size + 1, rest.size()));
    }
    return goes_on;
  }

  Lines lines_;
  bool splits_at_commas_ = false;
  Fields fields_;
  std::size_t at_ = 0;
};

/// Adds a polygon, as a fan from the first corner from which none of its triangles turns over.
inline void add_polygon(const List<int>& corners, Triangles& mesh) {
  constexpr int most_tries = 64;
  const int n = corners.count();
  const auto span = [&](int first, int k) {
    const Point<3>& x = mesh.vertices[corners[first]];
    return cross(mesh.vertices[corners[(first + k) % n]] - x,
                 mesh.vertices[corners[(first + k + 1) % n]] - x);
  };
  Point<3> normal;
  for (int k = 1; k + 1 < n; ++k) {
    normal += span(0, k);
  }
  const auto serves = [&](int first) {
    bool flat = true;
    for (int k = 1; k + 1 < n && flat; ++k) {
      flat = dot(span(first, k), normal) >= -1e-9 * dot(normal, normal);
    }
    return flat;
  };
  int first = 0;
  while (first < std::min(n, most_tries) && !serves(first)) {
    ++first;
  }
  require(first < std::min(n, most_tries), "the polygon at ", mesh.vertices[corners[0]],
          " is too hollow to divide; export the mesh as triangles");
  for (int k = 1; k + 1 < n; ++k) {
    mesh.corners.insert(mesh.corners.end(),
                        {corners[first], corners[(first + k) % n], corners[(first + k + 1) % n]});
  }
  require(mesh.count() <= max_triangles, "the mesh has more than the limit of ", max_triangles,
          " triangles; give a coarser one");
}

inline Triangles parse_text_stl(Words words) {
  Triangles mesh;
  List<int> corners;
  std::string last;
  while (words.next_line()) {
    if (words.left_in_line() == 0) {
      continue;
    }
    last = lower(words.next());
    if (last == "vertex") {
      corners.push_back(mesh.vertices.count());
      mesh.vertices.push_back(words.point());
    } else if (last == "endloop") {
      require(corners.count() >= 3, words.here(), "a facet has ", corners.count(),
              " vertices; give three");
      add_polygon(std::exchange(corners, {}), mesh);
    }
  }
  require(corners.empty() && last.starts_with("end") && last != "endloop", words.here(),
          "the STL ends inside a facet; the file is cut short");
  return mesh;
}

inline Triangles parse_obj(Words words) {
  Triangles mesh;
  while (words.next_line()) {
    const std::string_view key = words.left_in_line() > 0 ? words.next() : "";
    if (key == "v") {
      mesh.vertices.push_back(words.point());
    }
    List<int> corners;
    while (key == "f" && words.left_in_line() > 0) {
      const std::string_view word = words.next();
      // It counts from 1, or back from the last vertex so far.
      const double given = parse_plain_number(word.substr(0, word.find('/'))).value_or(0);
      const double index = given < 0 ? mesh.vertices.count() + given : given - 1;
      if (!(index >= 0 && index < mesh.vertices.count() && index == std::floor(index))) {
        refuse(words.here(), "a face has the vertex ", in_quotes(word), "; give one of the ",
               mesh.vertices.count(), " before it");
      }
      corners.push_back(static_cast<int>(index));
    }
    if (key == "f") {
      require(corners.count() >= 3, words.here(), "a face has ", corners.count(),
              " vertices; give at least three");
      add_polygon(corners, mesh);
    }
  }
  return mesh;
}

/// `next(is_integer)` gives the file's numbers in their order, of which it has at most `room`.
template <std::invocable<bool> Next>
Triangles parse_tri(std::string_view file, double n_vertices, double n_triangles, std::size_t room,
                    const Next& next) {
  require(n_vertices >= 3 && n_triangles >= 1 && n_triangles <= max_triangles &&
              n_vertices == std::floor(n_vertices) && n_triangles == std::floor(n_triangles) &&
              3 * (n_vertices + n_triangles) <= static_cast<double>(room),
          file, ": it claims ", n_vertices, " vertices and ", n_triangles,
          " triangles, which it cannot hold; it is cut short, or no Cart3D surface");
  Triangles mesh;
  while (mesh.vertices.count() < n_vertices) {
    mesh.vertices.push_back({next(false), next(false), next(false)});
  }
  while (mesh.corners.count() < 3 * n_triangles) {
    const double index = next(true);
    require(index >= 1 && index <= n_vertices && index == std::floor(index), file, ": triangle ",
            mesh.count() + 1, " has the vertex ", index, "; give one from 1 to ", n_vertices);
    mesh.corners.push_back(static_cast<int>(index) - 1);
  }
  return mesh;
}

/// Each record has its size before and after it. The first holds two counts, or three.
inline Triangles parse_fortran_tri(std::string_view file, std::string_view bytes, bool big_endian) {
  const NumberType integer{NumberType::Kind::integer, 4, big_endian};
  const auto record = [&] {
    const double size = bytes.size() >= 8 ? integer(bytes) : -1;
    require(size >= 0 && size + 8 <= static_cast<double>(bytes.size()) &&
                integer(bytes.substr(4 + static_cast<std::size_t>(size))) == size,
            file, ": a Fortran record is cut short or damaged; use another copy");
    const std::string_view own = bytes.substr(4, static_cast<std::size_t>(size));
    bytes.remove_prefix(own.size() + 8);
    return own;
  };
  const std::vector<double> counts = integer.all(record());
  const std::string_view places = record();
  const NumberType real{NumberType::Kind::real,
                        static_cast<double>(places.size()) == 24 * counts[0] ? 8U : 4U, big_endian};
  const std::vector<double> numbers[2] = {real.all(places), integer.all(record())};
  require(static_cast<double>(numbers[0].size()) == 3 * counts[0] &&
              static_cast<double>(numbers[1].size()) == 3 * counts[1],
          file, ": its records do not hold ", counts[0], " vertices and ", counts[1],
          " triangles; it is no Cart3D surface");
  std::size_t at[2] = {0, 0};
  return parse_tri(
      file, counts[0], counts[1], numbers[0].size() + numbers[1].size(),
      [&](bool is_integer) { return numbers[is_integer ? 1 : 0][at[is_integer ? 1 : 0]++]; });
}

inline constexpr std::size_t stl_header_bytes = 84;
inline constexpr std::size_t stl_facet_bytes = 50;

inline Triangles parse_binary_stl(std::string_view file, std::string_view bytes) {
  const double count = bytes.size() >= stl_header_bytes
                           ? NumberType{NumberType::Kind::natural, 4}(bytes.substr(80))
                           : -1;
  const std::size_t room =
      (std::max(bytes.size(), stl_header_bytes) - stl_header_bytes) / stl_facet_bytes;
  // Some writers leave the count at 0.
  require(count >= 0 && count <= static_cast<double>(room) && room <= max_triangles, file,
          ": as a binary STL it claims ", count, " triangles, and has room for ", room,
          "; it is cut short, no STL, or above the limit of ", max_triangles);
  const NumberType real{NumberType::Kind::real, 4};
  Triangles mesh;
  for (std::size_t k = 0; k < 3 * (count > 0 ? static_cast<std::size_t>(count) : room); ++k) {
    const std::string_view own =
        bytes.substr(stl_header_bytes + k / 3 * stl_facet_bytes + 12 * (1 + k % 3));
    mesh.corners.push_back(mesh.vertices.count());
    mesh.vertices.push_back({real(own), real(own.substr(4)), real(own.substr(8))});
  }
  return mesh;
}

/// Whether any line has one before its comment.
inline bool has_decimal_point(std::string_view text) {
  std::size_t at = text.find_first_of(".#");
  while (at != text.npos && text[at] == '#') {
    at = text.find_first_of(".#", text.find_first_of("\r\n", at));
  }
  return at != text.npos;
}

inline Triangles parse_sparta(std::string_view file, std::string_view text) {
  Triangles mesh;
  for (const auto& element : SpartaReader<3>(file, text, max_triangles).elements()) {
    for (const auto& [x, y, z] : element.corners) {
      mesh.corners.push_back(mesh.vertices.count());
      mesh.vertices.push_back({x, y, z});
    }
  }
  return mesh;
}

/// Throws InputError, with the file and the line, for what is no such mesh.
inline Triangles parse_surface(std::string_view file, std::string bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = std::string_view(bytes).substr(0, 4);
  const bool is_binary_stl =
      bytes.size() >= stl_header_bytes &&
      NumberType{NumberType::Kind::natural, 4}(std::string_view(bytes).substr(80)) *
              stl_facet_bytes ==
          static_cast<double>(bytes.size() - stl_header_bytes);
  // The first Fortran record has 8 or 12 bytes, in either byte order.
  if (!is_binary_stl && (start == "\10\0\0\0"sv || start == "\14\0\0\0"sv ||
                         start == "\0\0\0\10"sv || start == "\0\0\0\14"sv)) {
    return parse_fortran_tri(file, bytes, start[0] == 0);
  }
  const bool is_utf16_or_32 =
      start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") || start == "\0\0\xFE\xFF"sv ||
      (start.size() == 4 && (start[0] == 0) != (start[1] == 0) &&
       (start[0] == 0) == (start[2] == 0) && (start[1] == 0) == (start[3] == 0));
  if (!is_binary_stl) {
    refuse_foreign_format(file, bytes);
  }
  if (is_binary_stl || (!is_utf16_or_32 && bytes.find('\0') != std::string::npos)) {
    return parse_binary_stl(file, bytes);
  }
  const std::string text = decode_text(file, std::move(bytes));
  Words words(file, text);
  const std::string first = lower(Words(words).next());
  Triangles mesh;
  if (is_sparta(file, text)) {
    mesh = parse_sparta(file, text);
  } else if (first.starts_with("solid") || first == "facet") {
    mesh = parse_text_stl(words);
  } else if (looks_like_number(first.substr(0, first.find(',')))) {
    // A comma is no decimal mark between the counts, or in a file that has points.
    if (first.find(',') != first.npos || has_decimal_point(text)) {
      words.split_at_commas();
    }
    const Point<2> counts{words.number("the number of vertices"),
                          words.number("the number of triangles")};
    words.next_line();
    mesh = parse_tri(file, counts[0], counts[1], text.size() / 2, [&](bool is_integer) {
      return words.number(is_integer ? "a triangle's vertex" : "a coordinate");
    });
  } else {
    mesh = parse_obj(words);
  }
  require(mesh.count() > 0, file, ": it has no triangles; give an STL, OBJ or Cart3D .tri file");
  return mesh;
}

}  // namespace XDGFIT_DETAIL
