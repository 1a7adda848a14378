// What happened in a run.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "xdgfit/core/status.hpp"
#include "xdgfit/geometry/grid.hpp"
#include "xdgfit/physics/equations.hpp"

namespace xdgfit {

/// One step: a Newton step, a trial position of a search, or a time step.
struct Record {
  int step = 0;          ///< Counted from 1 in this call.
  int degree = 0;        ///< A steady run raises it step by step.
  double time = 0;       ///< Physical time.
  double residual = 0;   ///< Steady: see Options::tolerance.
  double position = 0;   ///< Steady: x of the front, in 2D of its first marker; 0 without a front.
  double indicator = 0;  ///< Steady: the indicator's mean; positive moves the front downstream.
  int linear_iterations = 0;  ///< Of GMRES, in a Newton step.
};

/// A point of a 1D front's path in the x-t plane.
struct PathPoint {
  double time = 0;                    ///< When.
  double position = 0;                ///< Where.
  FrontKind kind = FrontKind::shock;  ///< What.
  int id = 0;  ///< Which. A front keeps its id until it meets another jump or is captured.
};

/// A shock or a contact that could no longer be fitted, and was captured from then on.
struct Handover {
  double time = 0;        ///< When.
  Point<2> position{};    ///< Where. In 1D its y is 0.
  std::string message{};  ///< Why, in words that may change.
};

/// One try of a steady fit: from a start, or to go on from a steady flow to a better one.
struct Attempt {
  std::string start{};                    ///< What it started from, in words that may change.
  Status status = Status::not_converged;  ///< How it ended.
  std::string message{};                  ///< The cause of a failure.
  int iterations = 0;                     ///< Its Newton steps.
};

/// What a run may do without, and still succeed.
enum class FallbackKind : std::uint8_t {
  captured_shocks,  ///< A shock is smeared over cells, and not fitted.
  dropped_waves,    ///< Waves from the walls are left to the cells, though a front was due.
  viscosity,        ///< Artificial viscosity stays on in Summary::viscous_cells.
  no_estimate,  ///< The solve at a higher degree failed, so the error estimate is a rougher one.
};

/// The enumerator's name.
constexpr std::string_view to_string(FallbackKind kind) {
  constexpr std::array<std::string_view, 4> names{"captured_shocks", "dropped_waves", "viscosity",
                                                  "no_estimate"};
  return names.at(static_cast<std::size_t>(kind));
}

/// Something that a run has given up.
struct Fallback {
  FallbackKind kind = FallbackKind::captured_shocks;  ///< What.
  std::string message{};                              ///< Why, in words that may change.
};

/// How the model may fail to describe the real flow. No error bar covers that.
enum class CaveatKind : std::uint8_t {
  thick_shock,  ///< The gas is so thin that the shock is no jump.
  turbulent,    ///< The boundary layer is probably not laminar.
  hidden_body,  ///< A body lies in the wake of another, or inside it, and is left out.
};

/// The enumerator's name.
constexpr std::string_view to_string(CaveatKind kind) {
  constexpr std::array<std::string_view, 3> names{"thick_shock", "turbulent", "hidden_body"};
  return names.at(static_cast<std::size_t>(kind));
}

/// A doubt about the model.
struct Caveat {
  CaveatKind kind = CaveatKind::thick_shock;  ///< Which.
  std::string message{};                      ///< Where and how much, in words that may change.
};

/// An Output of a steady flow, with its error bar.
struct Measurement {
  std::string name{};  ///< The output's.
  double value = 0;    ///< In the output's units.
  double error = 0;    ///< A bound in the same units. It is infinite if none could be had.
};

/// The outcome of a run.
struct Summary {
  Status status = Status::not_converged;  ///< How it ended.
  std::string message{};                  ///< The same in words, with the cause of a failure.
  int iterations = 0;                     ///< All Newton steps, or all time steps.
  double residual = 0;                    ///< Steady: see Options::tolerance.
  /// The largest relative change of a variable's total, net of boundary fluxes and sources. In a
  /// steady run: the imbalance of those, relative to the inflow; 0 if the run failed.
  double conservation_error = 0;
  double seconds = 0;              ///< Wall time.
  std::vector<Record> history{};   ///< Steady: each step.
  std::vector<PathPoint> paths{};  ///< Time-accurate, 1D: the fronts' x-t diagram.
  /// Steady: the relative error of the state and the fronts, as the manual's page on accuracy
  /// defines it. Infinite if the flow did not become steady, and 0 in a time-accurate run.
  double error_estimate = 0;
  /// Steady: the cells in which artificial viscosity stayed on. In 1D their y is 0.
  std::vector<Box<2>> viscous_cells{};
  /// A fit with a pointwise indicator: what it tried, in the order in which the tries ended.
  std::vector<Attempt> attempts{};
  std::vector<Handover> handovers{};  ///< Time-accurate: the fronts that were left to capturing.
  std::vector<Fallback> fallbacks{};  ///< What a fit or a tracking run has given up.
  /// Steady: the fitter's outputs. If it names none, those that an accuracy has bounded. Empty if
  /// the flow did not become steady.
  std::vector<Measurement> outputs{};
  std::vector<Caveat> caveats{};  ///< Of a steady flow. The message repeats them.

  /// Whether the run converged or finished.
  [[nodiscard]] bool succeeded() const {
    return status == Status::converged || status == Status::finished;
  }
};

}  // namespace xdgfit
