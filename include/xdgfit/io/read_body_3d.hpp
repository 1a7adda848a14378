// A 3D body from a file.
#pragma once

#include <filesystem>

#include "xdgfit/geometry/body_3d.hpp"
#include "xdgfit/io/files.hpp"
#include "xdgfit/io/formats/surface_meshes.hpp"

namespace xdgfit {

/// Reads a surface mesh: STL as text or binary, OBJ, Cart3D's `.tri` or SPARTA's, of up to 4
/// million triangles and 1 GiB. It keeps the file's unit and axes; see Body3::from_triangles and
/// Body3::placed. Throws InputError, with the line or the place, for a file that gives no solid.
inline Body3 read_body_3d(const std::filesystem::path& path) {
  using namespace detail;
  const std::string file = path_text(path);
  Triangles mesh = parse_surface(file, read_file(path, max_file_bytes));
  try {
    return Access::make<Body3>(Mender::mend(std::move(mesh)));
  } catch (const InputError& error) {
    refuse(file, ": ", error.what());
  }
}

}  // namespace xdgfit
