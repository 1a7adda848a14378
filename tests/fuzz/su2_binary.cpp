#include "fuzz_tables.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz_tables::run_on_bytes(data, size, [](const std::string& bytes, const auto& options) {
    const auto integer = xdgfit::detail::su2_integer(bytes);
    xdgfit::detail::require(integer.has_value(), "another format");
    return xdgfit::detail::parse_su2_binary("input", bytes, *integer, options);
  });
}
