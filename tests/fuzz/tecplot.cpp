#include "fuzz/fuzz_tables.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz_tables::run(data, size, [](const std::string& text, const auto& options) {
    xdgfit::detail::is_tecplot("input", text);
    return xdgfit::detail::parse_tecplot("input", text, options);
  });
}
