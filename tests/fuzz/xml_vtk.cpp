#include "fuzz_tables.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz_tables::run_on_bytes(data, size, [](const std::string& bytes, const auto& options) {
    xdgfit::detail::is_xml_vtk(bytes);
    return xdgfit::detail::parse_xml_vtk("input", bytes, options, xdgfit::detail::flow_names());
  });
}
