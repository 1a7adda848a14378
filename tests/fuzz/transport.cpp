#include <cstdint>
#include <string>

#include "xdgfit/gases/atmospheres.hpp"
#include "xdgfit/gases/mixture_transport.hpp"
#include "xdgfit/io/formats/transport_records.hpp"

// Any input must give a transport model or an InputError.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const xdgfit::Mixture air = xdgfit::Mixture::frozen(xdgfit::air5());
  try {
    const std::string text = xdgfit::detail::decode_text("input", std::string(data, data + size));
    const xdgfit::MixtureTransport model(air,
                                         xdgfit::detail::TransportReader("input", text).read());
    static_cast<void>(model.viscosity(1, 3000, {0.2, 0.2, 0.2, 0.2, 0.2}));
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}
