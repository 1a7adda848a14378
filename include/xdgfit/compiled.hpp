// What xdgfit::compiled holds besides the drivers: setting up, measuring and storing a flow.
#pragma once

#include "xdgfit/aerodynamics.hpp"
#include "xdgfit/fitting/body_in_stream.hpp"
#include "xdgfit/fitting/compiled.hpp"
#include "xdgfit/io/checkpoint.hpp"
#include "xdgfit/io/vtk.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a keyword and a type
#define XDGFIT_FILE_PARTS(prefix, E)                                                      \
  prefix template void save_checkpoint(const std::filesystem::path&, const Solution<E>&); \
  prefix template Solution<E> load_checkpoint(const std::filesystem::path&, const E&);    \
  prefix template void write_vtu(const std::filesystem::path&, const Solution<E>&,        \
                                 const std::vector<Quantity<E>>&);

#define XDGFIT_BODY_PARTS(prefix, E)                                                \
  prefix template Problem<E> body_in_stream(const E&, const Body&, const State<E>&, \
                                            const Placement&);                      \
  prefix template Aerodynamics aerodynamics(const Solution<E>&, const LoadReference&);

#define XDGFIT_VISCOUS_PARTS(prefix, E)     \
  prefix template class ViscousAssembly<E>; \
  prefix template class PackedLaw<E, NavierStokes<E, Sutherland>>;
// NOLINTEND(bugprone-macro-parentheses)

#ifdef XDGFIT_COMPILED
namespace XDGFIT_DETAIL {

XDGFIT_VISCOUS_PARTS(extern, Euler<2>)

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

XDGFIT_FILE_PARTS(extern, Euler<1>)
XDGFIT_FILE_PARTS(extern, Euler<2>)
XDGFIT_BODY_PARTS(extern, Euler<2>)

}  // namespace xdgfit
#endif
