// Moving fronts in 1D. During a step the elements beside a front stretch with it, and their
// unknowns are the moments against the stretched Legendre polynomials, so the step conserves.
//
// A frozen element keeps its polynomial for the step, and what that gets wrong goes to a neighbour.
// A vacuum is always frozen, and nothing flows through its edges.
#pragma once

#include <memory>

#include "xdgfit/unsteady/line/front_keeper.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Tracker<E, 1> {
  static constexpr int n = E::n_variables;

 public:
  Tracker(const Setup<E>& setup, bool track)
      : setup_(setup),
        model_(setup.model),
        residual_(setup.model, setup.kernels),
        keeper_(setup, track, speeds_) {}

  [[nodiscard]] bool can_follow(const Fronts<1>& fronts) const {
    return keeper_.can_follow(fronts);
  }
  Iterate<1> first_field() { return keeper_.first_field(); }

  void adopt(const Iterate<1>& field) {
    keeper_.adopt(field.space->mesh());
    space_ = std::make_unique<Space<1>>(*field.space);
    u_ = field.u;
    residual_.bind(*space_);
    speeds_.assign(space_->n_elements() + 1, 0.0);
    stretching_.clear();
    voids_.clear();
    for (int e = 0; e < space_->n_elements(); ++e) {
      if (faces()[e].kind == FaceKind::front || faces()[e + 1].kind == FaceKind::front) {
        stretching_.push_back({e, false});
      }
      if (is_void(*space_, e)) {
        voids_.push_back(e);
        // A vacuum keeps its mean alone. The slopes of the gas that it held may give it a negative
        // density at a face, and so a flux that is not finite.
        std::fill(u_.begin() + e * block() + n, u_.begin() + (e + 1) * block(), 0.0);
      }
    }
  }

  [[nodiscard]] Iterate<1> field() const { return {std::make_shared<const Space<1>>(*space_), u_}; }
  [[nodiscard]] const Space<1>& space() const { return *space_; }
  Residual<E>& residual() { return residual_; }
  List<double>& coefficients() { return u_; }
  std::vector<Handover>& handovers() { return keeper_.handovers; }
  [[nodiscard]] Tally tally() const { return keeper_.tally; }

  /// Writes the vector and its slope at the start of a step, and returns the longest stable step.
  double begin(double time, double courant, List<double>& y, List<double>& slope) {
    y = u_;
    for (const auto& [e, frozen] : stretching_) {
      to_moments(e, space_->element(e).volume, &y[e * block()]);
    }
    for (const FrontPoint& front : space_->mesh().fronts) {
      y.push_back(front.position);
    }
    y.resize(y.count() + n);
    evaluate(u_, time, slope);
    const double tolerance = keeper_.open_budget(space_->mesh().cells().n_cells() / courant);
    const LineField<E> now{model_, *space_, u_};
    Pacer<E>(now, speeds_, y, slope, courant)
        .plan(courant * boundary_crossing_time(residual_), tolerance, pace_);
    return pace_.step;
  }

  /// Fixes the step's length.
  void prepare(double dt) {
    for (auto& [e, frozen] : stretching_) {
      // The margin is for the round-off of the time.
      frozen = !(1.01 * pace_.stable[e] > dt) || is_void(*space_, e);
    }
  }

  /// With a `margin`, the stage is limited.
  void derivative(const List<double>& y, double time, double margin, List<double>& slope) {
    unpack(y);
    if (margin > 0) {
      limit(model_, *space_, margin, stage_);
    }
    evaluate(stage_, time, slope);
  }

  /// Goes back to the start of a failed step.
  void restore(const List<double>& y) { space_->slide(y.data() + u_.count()); }

  /// Ends a step, with `time_left` to go after it.
  void commit(const List<double>& y, const Stride& stride, double time_left) {
    unpack(y);
    check_pistons();
    for (const auto& [e, frozen] : stretching_) {
      if (frozen && !is_void(*space_, e)) {
        const State<E> defect = load_vector<n>(&y[e * block()]) -
                                space_->element(e).volume * load_vector<n>(&u_[e * block()]);
        // The element keeps its state, so no check of the field would see that its step went wrong.
        const double x = space_->element(e).frame.centre[0];
        if (!deposit(model_.equations, *space_, stage_, x, defect)) {
          fail(Status::invalid_state, "the state beside the front at ", x,
               " is not admissible; a function that the problem gives may not be finite there");
        }
      }
    }
    damp(model_, *space_, setup_.options.viscosity, stride.length(), stage_);
    const LineField<E> now{model_, *space_, stage_};
    const auto next = keeper_.after_step(now, pace_, stride, time_left);
    if (next) {
      adopt(*next);
    } else {
      std::swap(u_, stage_);
    }
  }

  /// Leaves all fronts that it can to capturing. Returns whether there were any.
  bool hand_over(double time, const Failure& cause) {
    std::fill(speeds_.begin(), speeds_.end(), 0.0);
    const auto next = keeper_.without_fronts({model_, *space_, u_}, time, cause);
    if (next) {
      adopt(*next);
    }
    return next.has_value();
  }

 private:
  struct Stretching {
    int element;
    bool frozen;
  };

  [[nodiscard]] const List<Face<1>>& faces() const { return space_->mesh().faces; }
  [[nodiscard]] Offset block() const { return residual_.block_size(); }

  // A piston may overshoot the grid by a part of a cell, as one that swings back to its start does.
  void check_pistons() const {
    const CellTree<1>& cells = space_->mesh().cells();
    for (const Face<1>& end : {faces().front(), faces().back()}) {
      if (!contains(cells.domain(), end.from, spacing_along<1>(cells, end.from, 1) / 2)) {
        fail(Status::front_left_domain, "the piston has left the grid at ", end.from[0],
             "; extend the grid behind it, and give the piston its start");
      }
    }
  }

  // From moments against the element's own modes, per volume, to those against Legendre modes.
  void to_moments(int e, double volume, double* c) const {
    const double* transform = space_->transform(e);
    const int n_modes = space_->n_modes();
    for (int m = 0; m < n_modes; ++m) {
      State<E> moment = volume * load_vector<n>(c + m * n);
      if (transform != nullptr) {
        moment =
            (1 / transform[m * n_modes + m]) * (moment - combine<n>(m, c, transform + m * n_modes));
      }
      store_vector(c + m * n, moment);
    }
  }

  void unpack(const List<double>& y) {
    for (int i = 0; i < space_->mesh().fronts.count(); ++i) {
      if (!std::isfinite(y[u_.count() + i])) {
        fail(Status::invalid_state, "the state beside the front at ",
             space_->mesh().fronts[i].position,
             " is not admissible; a function that the problem gives may not be finite there");
      }
    }
    space_->slide(y.data() + u_.count());
    stage_.resize(u_.count());
    std::copy_n(y.begin(), u_.count(), stage_.begin());
    for (const auto& [e, frozen] : stretching_) {
      double* own = &stage_[e * block()];
      if (frozen) {
        std::copy_n(&u_[e * block()], block(), own);
        continue;
      }
      if (!(space_->element(e).volume > 0)) {
        fail(Status::invalid_state, "two fronts passed each other near ", faces()[e].from[0],
             "; lower the Courant number");
      }
      if (const double* transform = space_->transform(e)) {
        apply_transform(space_->n_modes(), transform, own, n);
      }
      std::for_each(own, own + block(),
                    [inverse = 1 / space_->element(e).volume](double& x) { x *= inverse; });
    }
  }

  // Both sides of a front get one flux: that of the Riemann solution at the front's speed.
  void set_front_flux(const List<double>& u, double time, Trace<E>& trace) {
    const FrontPoint& front = space_->mesh().fronts[faces()[trace.face].front];
    speeds_[trace.face] =
        front_speed(model_, *space_, u, trace.face, trace.state[0], trace.state[1], time);
    const double speed = speeds_[trace.face] * front.normal;
    trace.flux[0] =
        front.role == Role::vacuum_edge
            ? State<E>{}
            : model_.equations.flux(trace.state[0], trace.normal) - speed * trace.state[0];
    if constexpr (RiemannSolvable<E>) {
      if (front.role != Role::shock && front.role != Role::vacuum_edge) {
        trace.flux[0] =
            model_.equations.riemann(trace.state[0], trace.state[1], trace.normal).flux(speed);
      }
    }
    trace.flux[1] = trace.flux[0];
  }

  void evaluate(const List<double>& u, double time, List<double>& slope) {
    slope.resize(u.count() + space_->mesh().fronts.count() + n);
    residual_.trace(u.data(), time);
    for (Trace<E>& trace : residual_.front_traces()) {
      set_front_flux(u, time, trace);
      slope[u.count() + faces()[trace.face].front] = speeds_[trace.face];
    }
    residual_.integrate(u.data(), time, slope.data());
    scale_by(u.count(), -1, slope.data());
    for (const auto& [e, frozen] : stretching_) {
      // The test functions travel with the element's own velocity.
      const VolumeTable<1> table = space_->table(e);
      const double rate = -space_->element(e).frame.gradient[0][0];
      const auto carried = [&](int q) {
        const double velocity =
            speeds_[e] + (speeds_[e + 1] - speeds_[e]) * (1 + table.coordinate(0)[q]) / 2;
        return rate * velocity * table.weight()[q];
      };
      for (int first = 0; first < table.n_points; first += max_gauss_points) {
        const int count = std::min(max_gauss_points, table.n_points - first);
        double states[max_gauss_points * n];
        mix<n, false, double>({table.value(0) + first, 1, table.stride}, table.n_modes,
                              &u[e * block()], count, states);
        for (int q = 0; q < count; ++q) {
          store_vector(states + q * n, carried(first + q) * load_vector<n>(states + q * n));
        }
        mix<n, true, double>({table.slope(0, 0) + first, table.stride, 1}, count, states,
                             table.n_modes, &slope[e * block()]);
      }
      to_moments(e, space_->element(e).measure(), &slope[e * block()]);
    }
    State<E> inflow = residual_.inflow();
    for (const int e : voids_) {  // no source acts there
      const bool per_volume = faces()[e].front == none && faces()[e + 1].front == none;
      inflow -= (per_volume ? space_->element(e).volume : 1) * load_vector<n>(&slope[e * block()]);
      std::fill_n(&slope[e * block()], block(), 0.0);
    }
    store_vector(&slope[slope.count() - n], inflow);
  }

  const Setup<E>& setup_;
  const Model<E>& model_;
  Residual<E> residual_;
  std::unique_ptr<Space<1>> space_;
  List<double> u_;
  List<double> stage_;
  List<double> speeds_;  // of each face
  List<Stretching> stretching_;
  List<int> voids_;
  Pace pace_;
  FrontKeeper<E> keeper_;
};

}  // namespace XDGFIT_DETAIL
