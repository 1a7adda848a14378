// The constants of pseudo-time stepping, with their reasons.
#pragma once

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

/// How much longer than the integrator's first step a march begins with.
struct Boldness {
  static constexpr double cold = 1;
  static constexpr double warm = 100;  // from a flow that is nearly steady
  static constexpr double hot = 1e4;   // from this very flow on other cells
};

/// The constants of pseudo-time stepping. Steps are in units of the integrator's first.
struct StepControl {
  /// Lower degrees only have to bring the next one into reach of Newton's method.
  static constexpr double loose_tolerance = 3e-3;
  /// From this degree on, the next ones may be skipped. Below it they cost little.
  static constexpr int leaping_degree = 3;
  /// A lower degree that stalls within this factor of that is still a usable start.
  static constexpr double usable_stall = 30;
  /// Steps without progress before a march gives up. A front may drift for this long.
  static constexpr int patience = 40;
  /// In 1D a step is not idle if it takes a shock this many cells onto new ground.
  static constexpr double least_stride = 0.05;
  /// The patience of a rough capture in 2D, which shows the shock even if it stalls. In a duct it
  /// would end with the shock still on its way, and steps are cheap there.
  static constexpr int search_patience = 15;
  /// The residual must fall below this share of its least value to count as progress.
  static constexpr double progress = 0.98;
  /// The same at round-off, where it jitters by more than that.
  static constexpr double progress_at_round_off = 0.5;
  /// A step may raise the residual by this factor, since the way to a steady state is not downhill.
  static constexpr double tolerated_rise = 2;
  /// Once the residual is this far above its least, the tolerated rise is tightened by that share.
  static constexpr double above_least = 3;
  static constexpr double tightened = 0.9;
  /// Halvings of one direction; after that a shorter time step gives a better one.
  static constexpr int n_halvings = 4;
  /// Longer steps are Newton's in all but name, so a setback must first come down to this.
  static constexpr double newton_like = 100;
  /// Newton's method can circle round a kink of the flux for ever. After so many idle steps,
  /// pseudo-time takes over again.
  static constexpr int cycle = 8;
  /// The residual at which a round of refinement ends, over the accuracy.
  static constexpr double round_share = 0.03;
  /// A step that lowers the residual to this share is on its way, and needs no help.
  static constexpr double converging = 0.5;
  /// A front whose travel cuts a step short is outrunning the flow, so the next step is this much
  /// shorter.
  static constexpr double behind_drift = 0.2;
  /// A new merge map raises the residual by the truncation error, however short the step.
  static constexpr double remerge_rise = 0.1;
  /// Steps without progress before cells are first damped, and between two rounds of damping.
  static constexpr int first_damping = 4;
  static constexpr int next_damping = 2;
  /// How often the damping is lowered at the last degree, once the residual is below
  /// `fading_residual`. What is still needed comes back.
  static constexpr int n_fadings = 2;
  static constexpr double fading_residual = 0.03;
  /// From this degree on, a front's ripple may exceed the flow's error. Below this residual its
  /// shape is good enough to seed it without one.
  static constexpr int rippling_degree = 5;
  static constexpr double settled = 1e-5;
  /// In crossing times. It keeps the time term from vanishing in round-off.
  static constexpr double longest = 1e13;
  /// The bounds of the linear solver's tolerance. An exact solve is wasted far from the solution.
  static constexpr double tightest_solve = 1e-3;
  static constexpr double loosest_solve = 1e-2;
};

}  // namespace XDGFIT_DETAIL
