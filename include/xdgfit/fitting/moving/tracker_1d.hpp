// Moving fronts in 1D. During a step the elements beside a front stretch with it, and their
// unknowns are the moments against the stretched Legendre polynomials, so the step conserves.
//
// An element that is being born or is closing would force the step to zero. It is frozen instead:
// it keeps its polynomial for the step, and what that gets wrong goes to a neighbour.
#pragma once

#include <memory>

#include "xdgfit/fitting/moving/front_events.hpp"
#include "xdgfit/fitting/moving/tracker.hpp"

namespace xdgfit::detail {

template <Equations E>
class Tracker<E, 1> {
  static constexpr int n = E::n_variables;

 public:
  Tracker(const Run<E>& run, bool track)
      : model_(run.model), residual_(run.model, run.request.kernels), track_(track) {}

  Iterate<1> first_field(const Run<E>& run) const {
    const Snapshot<E>* start = run.request.start;
    if (!track_) {
      return run.projected(run.profile, {}, run.degree());
    }
    if (start == nullptr) {
      return FrontEvents<E>(model_, run.degree(), run.time).start(run.profile);
    }
    return run.projected(run.start_by_region(), start->field.space->mesh().fronts, run.degree());
  }

  void adopt(const Iterate<1>& field) {
    space_ = std::make_unique<Space<1>>(*field.space);
    u_ = field.u;
    residual_.bind(*space_);
    speeds_.assign(space_->n_elements() + 1, 0.0);
    stretching_.clear();
    for (int e = 0; e < space_->n_elements(); ++e) {
      if (faces()[e].kind == FaceKind::front || faces()[e + 1].kind == FaceKind::front) {
        stretching_.push_back({e, false});
      }
    }
  }

  [[nodiscard]] Iterate<1> field() const { return {std::make_shared<const Space<1>>(*space_), u_}; }
  [[nodiscard]] const Space<1>& space() const { return *space_; }
  Residual<E>& residual() { return residual_; }
  List<double>& coefficients() { return u_; }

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
    return step_size(courant);
  }

  void derivative(const List<double>& y, double time, bool limited, List<double>& slope) {
    unpack(y);
    if (limited) {
      limit(model_, *space_, moving_margin, stage_);
    }
    evaluate(stage_, time, slope);
  }

  /// Goes back to the start of a failed step.
  void restore(const List<double>& y) { space_->slide(y.data() + u_.count()); }

  void commit(const List<double>& y, double time, double dt, double viscosity) {
    unpack(y);
    for (const auto& [e, frozen] : stretching_) {
      if (frozen) {
        const State<E> defect = load_vector<n>(&y[e * block()]) -
                                space_->element(e).volume * load_vector<n>(&stage_[e * block()]);
        FrontEvents<E>::deposit(*space_, stage_, space_->element(e).frame.centre[0], defect);
      }
    }
    damp(model_, *space_, viscosity, dt, stage_);
    const auto next =
        stretching_.empty()
            ? std::nullopt
            : FrontEvents<E>(model_, space_->degree(), time).update(*space_, stage_, speeds_);
    if (next) {
      adopt(*next);
    } else {
      std::swap(u_, stage_);
    }
  }

 private:
  struct Stretching {
    int element;
    bool frozen;
  };

  [[nodiscard]] const List<Face<1>>& faces() const { return space_->mesh().faces; }
  [[nodiscard]] Offset block() const { return residual_.block_size(); }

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
             " is not admissible; check the functions that the problem gives there, or refine the "
             "grid");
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
  void set_front_flux(Trace<E>& trace) {
    const FrontPoint& front = space_->mesh().fronts[faces()[trace.face].front];
    const int left = front.normal > 0 ? 0 : 1;
    const double speed = speeds_[trace.face] =
        front_speed(model_.equations, front, trace.state[left], trace.state[1 - left]);
    trace.flux[0] = model_.equations.flux(trace.state[0], trace.normal) -
                    (speed * front.normal) * trace.state[0];
    if constexpr (RiemannSolvable<E>) {
      if (front.role != Role::shock) {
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
      set_front_flux(trace);
      slope[u.count() + faces()[trace.face].front] = speeds_[trace.face];
    }
    residual_.integrate(u.data(), time, slope.data());
    std::for_each(slope.begin(), slope.begin() + u.count(), [](double& x) { x = -x; });
    for (const auto& [e, frozen] : stretching_) {
      // The test functions travel with the element's own velocity.
      const VolumeTable<1> table = space_->table(e);
      const double rate = -space_->element(e).frame.gradient[0][0];
      for (int q = 0; q < table.n_points; ++q) {
        const double velocity =
            speeds_[e] + (speeds_[e + 1] - speeds_[e]) * (1 + table.coordinate(0)[q]) / 2;
        spread(
            table.n_modes,
            (rate * velocity * table.weight()[q]) * states_at<n, double>(table, &u[e * block()], q),
            table.slope(0, 0) + q, table.stride, &slope[e * block()]);
      }
      to_moments(e, space_->element(e).measure(), &slope[e * block()]);
    }
    store_vector(&slope[slope.count() - n], residual_.inflow());
  }

  // How much the flow varies across the first wide element on each side of e.
  [[nodiscard]] double variation_near(int e) const {
    double most = 0;
    for (const int step : {-1, 1}) {
      int k = e;
      while (k >= 0 && k < space_->n_elements() && cells_across(*space_, k) < 1e-7) {
        k += step;
      }
      if (k >= 0 && k < space_->n_elements()) {
        const State<E> scale = scale_of(model_.equations, load_vector<n>(&u_[k * block()]));
        const double slope =
            space_->degree() == 0 ? 1 : scaled_size(load_vector<n>(&u_[k * block() + n]), scale);
        most = std::max({most, slope,
                         std::abs(space_->table(k).flare(0)[0]) * space_->element(k).frame.size(),
                         model_.has_source() ? 1.0 : 0.0});
      }
    }
    return most;
  }

  double step_size(double courant) {
    double stable = boundary_crossing_time(residual_);
    double closing = HUGE_VAL;
    double opening = 1;
    auto next = stretching_.begin();
    for (int e = 0; e < space_->n_elements(); ++e) {
      const auto waves =
          model_.equations.wave_speeds(load_vector<n>(&u_[e * block()]), Point<1>(1));
      const double width = faces()[e + 1].from[0] - faces()[e].from[0];
      const double parting = speeds_[e + 1] - speeds_[e];
      const double signal =
          std::max({waves.fastest - std::min(speeds_[e], speeds_[e + 1]),
                    std::max(speeds_[e], speeds_[e + 1]) - waves.slowest, std::abs(parting)});
      bool frozen = false;
      if (next != stretching_.end() && next->element == e) {
        const double slowness = std::min(signal / std::abs(parting), 1 / least_parting);
        const double cells = cells_across(*space_, e);
        frozen = (next++)->frozen = cells < 1e-7 || (parting < 0 && cells < 1e-4 * slowness);
        closing =
            frozen && parting < 0 ? std::min(closing, std::max(width, 0.0) / -parting) : closing;
        if (frozen && !(parting < 0)) {
          // Freezing is exact between constant states; elsewhere its error grows with the step
          // squared.
          opening = std::min(
              opening, std::max(std::sqrt(1e-9 / (variation_near(e) + 1e-300)), 1e-3 * slowness));
        }
      }
      const bool fixed = speeds_[e] == 0 && speeds_[e + 1] == 0;
      stable = frozen
                   ? stable
                   : std::min(stable, width / std::max(signal, fixed ? least_signal(model_) : 0));
    }
    return std::min(opening * courant * stable, closing);
  }

  const Model<E>& model_;
  Residual<E> residual_;
  bool track_;
  std::unique_ptr<Space<1>> space_;
  List<double> u_;
  List<double> stage_;
  List<double> speeds_;  // of each face
  List<Stretching> stretching_;
};

}  // namespace xdgfit::detail
