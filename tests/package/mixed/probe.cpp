// Compiled once per instruction set, with PROBE naming the function.
#include "probe.hpp"

#include <xdgfit/core/errors.hpp>
#include <xdgfit/core/simd.hpp>

Probe PROBE() {
  return {xdgfit::detail::lanes<xdgfit::detail::NativePack>, &xdgfit::detail::require_positive};
}
