#include <cstdint>
#include <string>

#include "xdgfit/gases/chemistry/kinetics.hpp"
#include "xdgfit/io/read_reactions.hpp"

// Any input must give species and reactions among them, or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = xdgfit::detail;
  try {
    const std::string text = detail::decode_text("input", std::string(data, data + size));
    const auto reactions = detail::parse_reactions("input", text, {});
    const auto species = detail::parse_species("input", text, {});
    const detail::Blend blend({species, {{species[0].name, 1}}});
    for (const xdgfit::Reaction& reaction : reactions) {
      static_cast<void>(detail::Kinetics(blend, reaction));
    }
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
