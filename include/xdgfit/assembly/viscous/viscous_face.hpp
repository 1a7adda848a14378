// The viscous terms at points of one face, by the symmetric interior penalty method.
//
// Each side evaluates the flux with its own state, and its gradient less the penalised jump. The
// flux of the jump alone is tested with the gradients, which makes the adjoint consistent.
#pragma once

#include "xdgfit/assembly/model.hpp"
#include "xdgfit/assembly/viscous/mode_rows.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class ViscousFace {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  static constexpr int size = Jet<E>::size;
  using Jets = List<Jet<E>>;

 public:
  /// `constants` are the trace constants of its two elements.
  ViscousFace(const Model<E>& model, const Space<dim>& space, const List<double>& u,
              const Face<dim>& face, List<FacePoint<dim>> points, const Point<2>& constants)
      : model_(model),
        face_(face),
        collar_(space.mesh().domain->collar),
        points_(std::move(points)),
        penalties_(constants) {
    // The layer from a sharp edge has no falling pressure to drive it on. Unless the exit holds its
    // pressure level, a rise that grows downstream is all but free.
    const int ripple_degree = collar_.edges().empty() ? std::clamp(model.degree, 2, 3) : 1;
    for (int side = 0; side < n_inputs(); ++side) {
      rows_[side] = side == 1 && is_exit() ? rows_[0].from_degree(ripple_degree)
                                           : ModeRows<E>(space, element(side), points_);
      jets_[side] = rows_[side].jets(&u[Offset{element(side)} * space.n_modes() * n]);
    }
  }

  /// The fields that the terms depend on: of each side, or at an exit the trace and its ripple.
  [[nodiscard]] int n_inputs() const { return face_.right != none || is_exit() ? 2 : 1; }
  [[nodiscard]] int element(int input) const {
    return is_exit() ? face_.left : face_.element(input);
  }
  [[nodiscard]] const ModeRows<E>& rows(int side) const { return rows_[side]; }

  /// What each side tests at each point, times the point's weight.
  [[nodiscard]] std::array<Jets, 2> terms() const {
    std::array<Jets, 2> result{Jets(points_.count()), Jets(points_.count())};
    if (face_.right == none) {
      for (int q = 0; q < points_.count(); ++q) {
        result[0][q].add(weight(q), at_boundary(q).terms);
      }
      return result;
    }
    Jets fluxes(4 * points_.count());
    law().values(model_.equations, inputs(), fluxes.data());
    for (int i = 0; i < 2 * points_.count(); ++i) {
      add_side(i / 2, i % 2, fluxes[2 * i], fluxes[2 * i + 1], result[0][i / 2], result[1][i / 2]);
    }
    return result;
  }

  /// The derivatives of the terms of side a by the jets of side b, at 2 a + b.
  [[nodiscard]] std::array<Jets, 4> derivatives() const {
    std::array<Jets, 4> result;
    std::fill_n(result.begin(), face_.right == none ? n_inputs() : 4, Jets(points_.count() * size));
    if (face_.right == none) {
      for (int by = 0; by < n_inputs(); ++by) {
        for (int i = 0; i < points_.count() * size; ++i) {
          result.at(static_cast<std::size_t>(by))[i].add(
              weight(i / size), boundary_slope(i / size, by, i % size).terms);
        }
      }
      return result;
    }
    Jets columns(4 * points_.count() * size);
    law().derivatives(model_.equations, inputs(), columns.data());
    for (int i = 0; i < 2 * points_.count(); ++i) {
      add_side_slopes(i / 2, i % 2, &columns[2 * i * size], &columns[(2 * i + 1) * size], result);
    }
    return result;
  }

  /// On a wall.
  [[nodiscard]] LinearisedLoad<E> load(int q, int n_modes) const {
    const BoundaryTerms own = at_boundary(q);
    LinearisedLoad<E> result{{own.terms.value, own.temperature}, List<WallLoad<E>>(n_modes * n)};
    for (int i = 0; i < n_inputs() * size && n_modes > 0; ++i) {
      const BoundaryTerms slope = boundary_slope(q, i / size, i % size);
      for (int m = 0; m < n_modes; ++m) {
        result.slopes[m * n + i % n].add(rows_[i / size].at(i % size / n, m, q),
                                         {slope.terms.value, slope.temperature});
      }
    }
    return result;
  }

 private:
  struct BoundaryTerms {
    Jet<E> terms{};
    double temperature = 0;
  };

  [[nodiscard]] const ViscousLaw<E>& law() const { return model_.viscous->law(); }
  [[nodiscard]] bool is_exit() const { return face_.in_collar && model_.lets_out(face_); }
  [[nodiscard]] double weight(int q) const { return points_[q].length * points_[q].area; }
  [[nodiscard]] Point<dim> flare(int q) const { return model_.section.flare(points_[q].x, 1); }

  // At a sharp edge or a shoulder, the stress of a gas that sticks is infinite and it runs empty. A
  // real one slips by its mean free path. Nitsche's method for that keeps this share of the terms.
  [[nodiscard]] double grip([[maybe_unused]] int q, [[maybe_unused]] const State<E>& stuck) const {
    if constexpr (dim == 2 && Gasdynamic<E>) {
      constexpr double path_factor = 1.5;  // the root of pi gamma / 2, by kinetic theory
      constexpr double reach = 10;         // in paths; further on the gas sticks
      if (face_.kind == FaceKind::wall && !collar_.singular_points().empty()) {
        const double path = path_factor * law().diffusivity(model_.equations, stuck) /
                            model_.equations.sound_speed(stuck);
        double distance = HUGE_VAL;
        for (const Point<2>& x : collar_.singular_points()) {
          distance = std::min(distance, norm(points_[q].x - x));
        }
        return 1 / (1 + 2 * penalties_[0] * path * std::exp(-distance / (reach * path)));
      }
    }
    return 1;
  }

  // For each point and side: the penalised gradient, then the jump alone.
  [[nodiscard]] List<ViscousInput<E>> inputs() const {
    List<ViscousInput<E>> all;
    all.reserve(4 * points_.size());
    for (int i = 0; i < 2 * points_.count(); ++i) {
      const int q = i / 2;
      const State<E> jump = jets_[0][q].value - jets_[1][q].value;
      const Jet<E>& own = jets_[i % 2][q];
      all.push_back({own, flare(q)});
      all.back().jet.add_rise(-penalties_[i % 2] * jump, points_[q].normal);
      all.push_back({{own.value}});
      all.back().jet.add_rise(jump, points_[q].normal);
    }
    return all;
  }

  void add_side(int q, int side, const Jet<E>& flux, const Jet<E>& of_jump, Jet<E>& left,
                Jet<E>& right) const {
    const State<E> through = weight(q) / 2 * flux.along(points_[q].normal);
    left.value -= through;
    right.value += through;
    (side == 0 ? left : right).add(-weight(q) / 2, {{}, of_jump.slopes});
  }

  void add_side_slopes(int q, int side, const Jet<E>* flux, const Jet<E>* of_jump,
                       std::array<Jets, 4>& result) const {
    const auto add = [&](int by, int i, const Jet<E>& first, const Jet<E>& second) {
      const auto k = static_cast<std::size_t>(by);
      add_side(q, side, first, second, result[k][q * size + i], result[2 + k][q * size + i]);
    };
    for (int i = 0; i < size; ++i) {
      add(side, i, flux[i], i < n ? of_jump[i] : Jet<E>{});
    }
    for (int i = 0; i < 2 * n; ++i) {  // each side's state is also in the jump
      Jet<E> rise;
      for (int d = 0; d < dim; ++d) {
        rise.add((i < n ? 1 : -1) * points_[q].normal[d], of_jump[(1 + d) * n + i % n]);
      }
      Jet<E> penalised;
      penalised.add(-penalties_[side], rise);
      add(i / n, i % n, penalised, rise);
    }
  }

  // The state that a boundary holds the flow to; nothing at one that only lets the flow leave.
  [[nodiscard]] std::optional<StuckState<E>> held(int q, const State<E>& trace) const {
    const FacePoint<dim>& point = points_[q];
    const BoundaryData<E>& boundary = model_.boundary(face_);
    if (face_.kind == FaceKind::wall) {
      return law().stuck(model_.equations, model_.wall, trace, {point.x[0], y_of(point.x)});
    }
    if (boundary.kind == BoundaryKind::wall) {
      return StuckState<E>{0.5 * (trace + model_.ghost(face_, trace, point.x, point.normal, 0))};
    }
    return boundary.kind == BoundaryKind::given
               ? std::optional(StuckState<E>{boundary.given(point.x, model_.time)})
               : std::nullopt;
  }

  // Sound runs up the subsonic part of a boundary layer, so its exit needs one condition. There the
  // pressure has no ripple: this is the flux of the wave that would take that away.
  [[nodiscard]] State<E> exit_flux([[maybe_unused]] const State<E>& u,
                                   [[maybe_unused]] const State<E>& ripple,
                                   [[maybe_unused]] const Point<dim>& normal) const {
    if constexpr (Gasdynamic<E>) {
      const E& gas = model_.equations;
      constexpr double share = 1e-3;  // keeps the states admissible
      const double excess =
          (gas.pressure(u + share * ripple) - gas.pressure(u - share * ripple)) / (2 * share);
      const double sound = gas.sound_speed(u);
      const double along = dot(velocity_in<dim>(u), normal);
      State<E> wave = (1 / u[0]) * u;
      wave[dim + 1] = gas.total_enthalpy(u) - sound * along;
      for (int d = 0; d < dim; ++d) {
        wave[1 + d] -= sound * normal[d];
      }
      return (std::max(sound - along, 0.0) * excess / (2 * sound * sound)) * wave;
    }
    return {};
  }

  [[nodiscard]] BoundaryTerms at_boundary(int q) const {
    return at_boundary(q, {jets_[0][q], jets_[n_inputs() - 1][q]});
  }

  // A stream that comes in brings all its flux with it, as it does through a fitted shock.
  [[nodiscard]] BoundaryTerms at_boundary(int q, const std::array<Jet<E>, 2>& inputs) const {
    const Jet<E>& trace = inputs[0];
    const BoundaryKind kind = model_.boundary(face_).kind;
    const Point<dim>& normal = points_[q].normal;
    if (kind == BoundaryKind::upstream || kind == BoundaryKind::supersonic_inflow) {
      return {};
    }
    const std::optional<StuckState<E>> outside = held(q, trace.value);
    if (!outside) {
      const State<E> flux = -law()(model_.equations, {trace, flare(q)}).along(normal);
      return {{is_exit() ? flux + exit_flux(trace.value, inputs[1].value, normal) : flux}};
    }
    ViscousInput<E> in[2] = {{{outside->state, trace.slopes}, flare(q)}, {{outside->state}}};
    // With no other side to share it, the penalty is twice as large.
    in[0].jet.add_rise(-2 * penalties_[0] * (trace.value - outside->state), normal);
    const double share = grip(q, outside->state);
    in[1].jet.add_rise(share * (outside->state - trace.value), normal);
    Jet<E> out[2];
    law().values(model_.equations, in, out);
    State<E> flux = -share * out[0].along(normal);
    if (face_.kind != FaceKind::wall && kind == BoundaryKind::wall) {  // only the normal stress
      flux = 0.5 * (flux - model_.ghost(face_, flux, points_[q].x, normal, 0));
    }
    for (int v = 0; v < n; ++v) {
      flux[v] = outside->fluxes.at(static_cast<std::size_t>(v)).value_or(flux[v]);
    }
    return {{flux, out[1].slopes}, outside->temperature};
  }

  // By number i of the jet. The user's functions are in it, so it is differenced.
  [[nodiscard]] BoundaryTerms boundary_slope(int q, int by, int i) const {
    const Jet<E>& own = jets_[0][q];
    // It is linear in the gradient, so there a long step is exact.
    const double step =
        scale_of(model_.equations, own.value)[i % n] * (i < n ? 1e-7 : penalties_[0]);
    BoundaryTerms slope;
    for (const double sign : {1.0, -1.0}) {
      std::array moved{own, jets_[n_inputs() - 1][q]};
      moved.at(static_cast<std::size_t>(by))[i] += sign * step;
      const BoundaryTerms at = at_boundary(q, moved);
      slope.terms.add(sign / (2 * step), at.terms);
      slope.temperature += sign / (2 * step) * at.temperature;
    }
    return slope;
  }

  const Model<E>& model_;
  const Face<dim>& face_;
  const Collar& collar_;
  List<FacePoint<dim>> points_;
  Point<2> penalties_;
  ModeRows<E> rows_[2];
  Jets jets_[2];
};

}  // namespace XDGFIT_DETAIL
