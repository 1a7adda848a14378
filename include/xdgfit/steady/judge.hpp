// Checks that a steady result is what it claims to be, and finds the true cause of a failure.
#pragma once

#include <map>

#include "xdgfit/detect/standing_shocks.hpp"
#include "xdgfit/physics/waves/standing_shock.hpp"
#include "xdgfit/physics/waves/wall_states.hpp"

namespace XDGFIT_DETAIL {

/// Finds shocked flow that touches a side that has no condition, or one that imposes the
/// undisturbed stream and can make it felt.
template <Equations E>
Fault check_room(const Model<E>& model, const Iterate<E::dimension>& at) {
  const Mesh<E::dimension>& mesh = at.mesh();
  for (const int f : at.space->special_faces()) {
    const Face<E::dimension>& face = mesh.faces[f];
    if (face.kind != FaceKind::boundary || !model.upstream || mesh.fronts.empty()) {
      continue;
    }
    const BoundaryData<E>& boundary = model.boundary(face);
    const bool unset = boundary.kind == BoundaryKind::upstream;
    const bool felt =
        boundary.given.constant() && boundary.given.constant() == model.upstream.constant() &&
        model.equations.wave_speeds(trace_on<E::n_variables>(*at.space, at.u, f, 0), face.normal)
                .slowest < 0;
    if (unset || felt) {
      const std::string_view side = face.side.name();
      return failure_of(
          Status::front_left_domain, "the domain is too small for the shock, which reaches the ",
          side, " boundary at ", face.from, "; enlarge the domain on that side",
          unset ? message(", or set boundaries.", side, ", which has no condition, to open()")
                : "");
    }
  }
  return {};
}

/// Finds a fitted front that is not a shock at rest, whatever the indicator says.
template <Equations E>
Fault check_shock(const Model<E>& model, const Iterate<E::dimension>& at) {
  const bool fading = std::ranges::any_of(at.mesh().faces, [&](const Face<E::dimension>& face) {
    return face.kind == FaceKind::front && fades(at.mesh(), face);
  });
  double length = 0;
  double shocked = 0;
  double speed = 0;
  for (const CutCell<E>& cell :
       cut_cells(model.equations, *at.space, at.u, model.upstream, model.time, 1)) {
    length += cell.length;
    const bool stands = compressive(model, cell.upstream.trace, cell.downstream.trace, cell.normal);
    shocked += stands ? cell.length : 0;
    speed += (stands || !fading ? cell.length : 0) *
             model.equations.shock(cell.upstream.trace, cell.downstream.trace, cell.normal).speed;
  }
  for (double* sum : {&length, &shocked, &speed}) {
    *sum = model.ranks.sum(*sum);
  }
  if (shocked < length / 2 && n_junctions(at.mesh()) == 0) {  // in a network a shock may fade
    return failure_of(
        Status::wrong_position,
        "the front came to rest where the flow has no shock; give a guess closer to the shock");
  }
  // Along a curved front the speed vanishes only to the order of the method.
  if (std::abs(speed) > (E::dimension == 1 ? 1e-4 : 1e-2) * length * model.speed) {
    return failure_of(Status::wrong_position,
                      "the indicator vanishes, but the shock there moves at ", speed / length,
                      "; use an indicator that is zero only for a shock at rest");
  }
  return {};
}

/// Finds a wall that the prescribed stream crosses, since no front lies ahead of it. The residual
/// does not see such a wall, and the loads would lack it.
template <Equations E>
Fault check_dry_walls([[maybe_unused]] const Model<E>& model,
                      [[maybe_unused]] const Mesh<E::dimension>& mesh) {
  if constexpr (E::dimension == 2) {
    constexpr double along_stream = 1e-3;  // in radians; a contour's smaller kinks get no wave
    for (const Rim& arc : mesh.dry_walls) {
      const Segment& wall = mesh.segments[arc.segment];
      const double t = (arc.t0 + arc.t1) / 2;
      const Point<2> velocity = drift(model.equations, model.upstream(wall.at(t), model.time));
      if (std::abs(dot(velocity, wall.normal(t))) > along_stream * norm(velocity)) {
        return failure_of(Status::wrong_position, "no front lies ahead of the wall at ", wall.at(t),
                          ", which turns the stream; leave out the start and the guess");
      }
    }
  }
  return {};
}

/// Finds a side that does not pass its mass flow, and a 2D inflow that a shock has been pushed
/// through.
template <Equations E>
Fault check_passage(const Model<E>& model, const Iterate<E::dimension>& at) {
  constexpr double slack = 1e-4;  // of a mass flow; the rules miss less of a side's area
  std::map<const BoundaryData<E>*, double> passed;
  double spilling = 0;  // the area of the inflow through which a shock leaves, less the rest
  for (const int f : at.space->special_faces()) {
    const Face<E::dimension>& face = at.mesh().faces[f];
    const BoundaryData<E>* own = face.kind == FaceKind::boundary ? &model.boundary(face) : nullptr;
    for (int q = 0; own != nullptr && q < at.space->face(f).n_points; ++q) {
      const double area = model.section.turn() * at.space->face_weight(f, q);
      const State<E> inside = trace_on<E::n_variables>(*at.space, at.u, f, 0, q);
      const State<E> outside =
          own->ghost({model.equations, inside, at.space->point(f, q).x, face.normal, model.time});
      passed[own] += area * model.equations.flux(outside, face.normal)[0];
      if (E::dimension == 2 && own->given && !model.upstream &&
          model.equations.wave_speeds(outside, face.normal).fastest < 0) {
        spilling += model.equations.shock(outside, inside, -face.normal).speed < 0 ? area : -area;
      }
    }
  }
  for (const auto& [own, rate] : passed) {
    if (own->over_area && std::abs(rate / own->mass_flow - 1) > slack) {
      return failure_of(Status::choked, "the duct chokes on the mass flow ", std::abs(rate),
                        ", but ", std::abs(own->mass_flow), " is asked for; give less");
    }
  }
  return spilling > 0 ? Fault(failure_of(
                            Status::choked,
                            "the inlet cannot start: a shock is pushed out through the inflow; "
                            "widen the throat, lower the back pressure, or give it room to spill"))
                      : Fault();
}

/// Finds gas at rest in the exit of a duct, beside gas that leaves. The cells' own shear drags it
/// along, so it counts as at rest below a share of the fastest gas there.
template <Equations E>
Fault check_separation(const Model<E>& model, const Iterate<E::dimension>& at, double at_rest) {
  std::map<const BoundaryData<E>*, List<std::pair<double, int>>> exits;
  for (const int f : at.space->special_faces()) {
    const Face<E::dimension>& face = at.mesh().faces[f];
    if (face.kind == FaceKind::boundary && model.boundary(face).kind == BoundaryKind::other) {
      const State<E> u = mean_of<E::n_variables>(at, face.left);
      exits[&model.boundary(face)].emplace_back(dot(drift(model.equations, u), face.normal), f);
    }
  }
  for (const auto& [own, speeds] : exits) {
    const auto [slowest, fastest] = std::ranges::minmax(speeds);
    if (fastest.first > 0 && slowest.first < at_rest * fastest.first) {
      return failure_of(Status::not_converged, "the gas is nearly at rest in the exit at ",
                        at.mesh().faces[slowest.second].from,
                        ", so the flow separates and has no steady inviscid state; widen the duct "
                        "less or more slowly, or lower the back pressure");
    }
  }
  return {};
}

/// Finds gas that loses so much total pressure in a duct's shock that it cannot reach the exit.
template <Equations E>
Fault check_total_pressure([[maybe_unused]] const Model<E>& model,
                           [[maybe_unused]] const Iterate<E::dimension>& at) {
  if constexpr (Gasdynamic<E> && E::dimension == 2) {
    constexpr double margin = 1.03;  // of the pressure; the gas then leaves below Mach 0.2
    const E& gas = model.equations;
    double back_pressure = 0;
    std::pair<double, int> weakest{HUGE_VAL, none};
    for (const int f : at.space->special_faces()) {
      const Face<2>& face = at.mesh().faces[f];
      const State<E> u =
          face.left != none ? trace_on<E::n_variables>(*at.space, at.u, f, 0) : State<E>{};
      if (!usable(gas, u)) {
        continue;
      }
      if (face.kind == FaceKind::front && role_of(at.mesh(), face) == Role::shock &&
          mach_of(gas, u) > 1) {
        weakest = std::min(
            weakest,
            {pressure_at_rest(gas, standing_shock(gas, u, at.space->point(f, 0).normal)), f});
      } else if (face.kind == FaceKind::boundary &&
                 model.boundary(face).kind == BoundaryKind::other &&
                 !model.boundary(face).reservoir) {
        back_pressure = std::max(
            back_pressure, gas.pressure(model.ghost(face, u, face.from, face.normal, model.time)));
      }
    }
    if (weakest.first < margin * back_pressure) {
      return failure_of(Status::not_converged, "behind the shock at ",
                        at.mesh().faces[weakest.second].from, " the total pressure is only ",
                        weakest.first, ", against ", back_pressure,
                        " at the exit, so the flow separates and has no steady inviscid state; "
                        "widen the duct less or more slowly, or lower the back pressure");
    }
  }
  return {};
}

/// Whether a larger domain is the remedy.
inline bool needs_room(Status status) {
  return status == Status::front_left_domain || status == Status::subsonic_outflow;
}

/// What is wrong with a flow whose residual has converged.
template <Equations E>
Fault judge(const Model<E>& model, const Iterate<E::dimension>& at, [[maybe_unused]] Phase phase) {
  for (const Fault& fault :
       {check_room(model, at), check_passage(model, at), check_outflow(model, *at.space, at.u),
        check_shock(model, at), check_dry_walls(model, at.mesh())}) {
    if (const Fault first = model.ranks.first(fault)) {
      return first;
    }
  }
  // Damping can hold dead air steady, but the cells then decide its size. A low total pressure
  // alone does not condemn a flow that has converged.
  if (const bool may_separate = !model.viscous && check_total_pressure(model, at); may_separate) {
    constexpr double at_rest = 0.1;  // any less is within the error of the total pressure
    if (Fault fault = check_separation(model, at, at_rest)) {
      return fault;
    }
  }
  if constexpr (E::dimension == 1) {
    for (int region = 0; phase == Phase::fitting && region <= at.mesh().fronts.count(); ++region) {
      const List<ShockZone> zones = captured_shocks(model, at, region);
      if (!zones.empty()) {
        return failure_of(Status::unresolved, "the flow has a shock near ", zones[0].position,
                          " that could not be fitted; give a guess");
      }
    }
  }
  return {};
}

/// These are likelier causes of a failed march than what the failure says: a domain that is too
/// small, a duct that chokes, a subsonic exit, separation, and gas out of its range.
template <Equations E>
Failure true_cause(const Model<E>& model, const Failure& failure,
                   const Iterate<E::dimension>& start, const Iterate<E::dimension>& end) {
  const Ranks& ranks = model.ranks;
  Fault cause = ranks.first(check_room(model, end));
  cause = cause ? cause : ranks.first(check_passage(model, end));
  if (!cause && failure.status() == Status::not_converged) {
    cause = ranks.first(check_outflow(model, *end.space, end.u));
    cause = cause ? cause : check_total_pressure(model, end);
    constexpr double at_rest = 0.25;  // a march that has failed is far from its end
    if (!cause && has_fronts(end.mesh().fronts)) {
      cause = ranks.first(check_separation(model, end, at_rest));
    }
  }
  if (!cause && failure.status() == Status::invalid_state) {
    cause = ranks.first(check_room(model, start));
  }
  // One that starts there is out of range for a reason, and not by a bad step.
  if (!cause && ranks.first(check_range(model, *start.space, start.u))) {
    cause = ranks.first(check_range(model, *end.space, end.u));
  }
  return failure.is_users_own() ? failure : cause.value_or(failure);
}

}  // namespace XDGFIT_DETAIL
