// What the optional target xdgfit::compiled holds. With it a program only declares these parts;
// the target's own sources define them. The macros are for those sources alone, and may change.
#pragma once

#include "xdgfit/flux/godunov.hpp"
#include "xdgfit/indicators/shock_speed.hpp"
#include "xdgfit/open/discrete_system.hpp"
#include "xdgfit/open/measure.hpp"
#include "xdgfit/open/sensitivity.hpp"
#include "xdgfit/physics/burgers.hpp"
#include "xdgfit/steady/search.hpp"
#include "xdgfit/unsteady/time_stepper.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a keyword and a type
#define XDGFIT_FIT_PARTS(prefix, E)                                                                \
  prefix template Result<E> fit_coupled(const Request<E>&);                                        \
  prefix template Result<E> capture_steady(const Request<E>&);                                     \
  prefix template OpenSystem<E> open_system(const Request<E>&, const Solution<E>&);                \
  prefix template std::vector<Measurement> measure_outputs(const Request<E>&, const Solution<E>&); \
  prefix template std::vector<std::vector<double>> differentiate_outputs(                          \
      const Request<E>&, const Solution<E>&, const ProblemFamily<E>&, const std::vector<double>&);

#define XDGFIT_STEADY_PARTS(prefix, E) \
  XDGFIT_FIT_PARTS(prefix, E)          \
  prefix template Result<E> fit_by_search(const Request<E>&, const CellIndicator<E>&);

#define XDGFIT_POLICY_PARTS(prefix, E)                                                           \
  prefix template FluxKernel<E, NativePack>::Function FluxKernel<E, NativePack>::values_of(      \
      const Godunov<E>&);                                                                        \
  prefix template FluxKernel<E, NativePack>::Function FluxKernel<E, NativePack>::derivatives_of( \
      const Godunov<E>&);                                                                        \
  prefix template FrontLaw<E> law_of<E>(const ShockSpeedIndicator&);

#define XDGFIT_OTHER_PARTS(prefix, E)                                                        \
  XDGFIT_POLICY_PARTS(prefix, E)                                                             \
  prefix template Result<E> advance_in_time(const Request<E>&, ButcherTableau, double, bool, \
                                            double);

#define XDGFIT_SOLID_PARTS(prefix, E) XDGFIT_FIT_PARTS(prefix, E) XDGFIT_POLICY_PARTS(prefix, E)

#define XDGFIT_KERNEL_PART(prefix, E, P)                                        \
  prefix template void LatticeKernel<P, E, NativePack>::run(                    \
      Lattice<E::dimension, NativePack>&, const Space<E::dimension>&, const E&, \
      const FluxKernel<E, NativePack>&, const double*, double*, int);

// The common degrees. A program compiles any other itself.
#define XDGFIT_KERNEL_PARTS(prefix, E) \
  XDGFIT_KERNEL_PART(prefix, E, 0)     \
  XDGFIT_KERNEL_PART(prefix, E, 1)     \
  XDGFIT_KERNEL_PART(prefix, E, 2) XDGFIT_KERNEL_PART(prefix, E, 3) XDGFIT_KERNEL_PART(prefix, E, 4)
// NOLINTEND(bugprone-macro-parentheses)

#ifdef XDGFIT_COMPILED
namespace XDGFIT_DETAIL {

XDGFIT_STEADY_PARTS(extern, Burgers)
XDGFIT_STEADY_PARTS(extern, Euler<1>)
XDGFIT_STEADY_PARTS(extern, Euler<2>)
XDGFIT_OTHER_PARTS(extern, Burgers)
XDGFIT_OTHER_PARTS(extern, Euler<1>)
XDGFIT_OTHER_PARTS(extern, Euler<2>)
XDGFIT_KERNEL_PARTS(extern, Euler<1>)
XDGFIT_KERNEL_PARTS(extern, Euler<2>)

}  // namespace XDGFIT_DETAIL
#endif
