#include <cstdint>
#include <string>

#include "xdgfit/gases/mixture.hpp"
#include "xdgfit/io/read_species.hpp"

// Any input must give a gas or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const std::string text = xdgfit::detail::decode_text("input", std::string(data, data + size));
    const auto species = xdgfit::detail::parse_species("input", text, {});
    xdgfit::Mixture::equilibrium({species, {{species[0].name, 1}}});
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
