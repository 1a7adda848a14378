#include "fuzz/fuzz_tables.hpp"

// The input is fort.t, then "@", then fort.q.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz_tables::run(data, size, [](std::string_view text, const auto& options) {
    namespace detail = xdgfit::detail;
    const std::size_t at = text.find('@');
    const std::string_view patches = text.substr(at + 1);
    detail::is_clawpack("fort.q", patches);
    const auto frame = detail::parse_clawpack_frame("fort.t", text.substr(0, at));
    return detail::parse_clawpack("fort.q", patches, frame, options);
  });
}
