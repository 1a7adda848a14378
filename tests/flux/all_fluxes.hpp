#pragma once

#include <doctest/doctest.h>

#include "xdgfit/flux/godunov.hpp"
#include "xdgfit/flux/hllc.hpp"
#include "xdgfit/flux/roe.hpp"
#include "xdgfit/flux/rusanov.hpp"

namespace gas_cases {

/// Calls test(flux) with each flux that the library ships.
template <class E, class Test>
void for_each_flux(const Test& test) {
  SUBCASE("Godunov") { test(xdgfit::Godunov<E>{}); }
  SUBCASE("HLLC") { test(xdgfit::Hllc<E>{}); }
  SUBCASE("Roe") { test(xdgfit::Roe<E>{}); }
  SUBCASE("Rusanov") { test(xdgfit::Rusanov<E>{}); }
}

}  // namespace gas_cases
