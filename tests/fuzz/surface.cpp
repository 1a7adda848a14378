// Any input must give a skin whose level set is finite, or an InputError.
#include <cstdint>
#include <cstdlib>
#include <string>
#include <xdgfit/io/read_body_3d.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = xdgfit::detail;
  try {
    const detail::FacetSurface surface(
        detail::Mender::mend(detail::parse_surface("input", std::string(data, data + size))));
    if (!std::isfinite(surface({0.3, 0.2, 0.1}))) {
      std::abort();
    }
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
