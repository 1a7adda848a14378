#include <cstdint>
#include <string>

#include "xdgfit/gases/mixture.hpp"
#include "xdgfit/io/formats/thermo_records.hpp"

// Any input must give a gas or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const std::string text = xdgfit::detail::decode_text("input", std::string(data, data + size));
    xdgfit::Mixture::equilibrium(
        {xdgfit::detail::ThermoReader("input", text).read({"H2", "H"}), {{"H2", 1}}});
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
