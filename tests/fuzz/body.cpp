// Any input must give outlines of finite points and a body, or an InputError.
#include <cstdint>
#include <cstdlib>
#include <string>
#include <xdgfit/io/read_body.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = xdgfit::detail;
  xdgfit::ReadOptions options;
  if (size % 7 == 6) {
    options.columns = {"-", "y", "x"};
  }
  try {
    const std::string text = detail::decode_text("input", std::string(data, data + size));
    for (const auto& points : detail::parse_contours("input", text, options)) {
      const xdgfit::Body body = xdgfit::Body::contour(points);
      for (const detail::Segment& segment : detail::Access::data(body).given) {
        if (!detail::finite(segment.at(0.5))) {
          std::abort();
        }
      }
    }
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
