// The checkpoint reader. The checksum is made to match, or no mutation would get past it.
#include <cstdint>
#include <xdgfit/io/checkpoint.hpp>

namespace {

template <int D>
void load(const std::string& bytes) {
  try {
    const auto solution = xdgfit::detail::solution_from(bytes, xdgfit::Euler<D>{}, "input");
    static_cast<void>(solution.fronts());
  } catch (const xdgfit::InputError&) {
    return;  // the right answer to bad input
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  load<1>(bytes);
  if (size > 24) {
    const std::string sealed = xdgfit::detail::seal(bytes.substr(20, size - 24), data[8]);
    load<1>(sealed);
    load<2>(sealed);
  }
  return 0;
}
