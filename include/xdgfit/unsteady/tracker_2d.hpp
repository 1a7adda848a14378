// One moving front in 2D. During a step the merge map and each element's Legendre modes stay
// fixed while the grid is cut anew at every stage. The unknowns are the coefficients of those
// modes, so a uniform flow stays uniform to round-off.
#pragma once

#include <memory>

#include "xdgfit/unsteady/carbuncle.hpp"
#include "xdgfit/unsteady/front_health.hpp"
#include "xdgfit/unsteady/lookahead.hpp"
#include "xdgfit/unsteady/marker_velocities.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
class Tracker<E, 2> {
  static constexpr int n = E::n_variables;

 public:
  Tracker(const Setup<E>& setup, bool track)
      : setup_(setup), model_(setup.model), residual_(setup.model, setup.kernels), track_(track) {}

  /// The fronts of a steady network cannot move in time, so they are captured.
  [[nodiscard]] bool can_follow(const Network& fronts) const {
    return track_ ? fronts.junctions.empty() || fronts.arcs.count() == 1 : fronts.empty();
  }

  Iterate<2> first_field() const {
    const auto cut_by = [&](const Profile<2, n>& profile, const Sketch<2>& fronts) {
      return projected(model_, profile, model_.domain,
                       seed(model_, model_.domain->cells, fronts, setup_.degree()),
                       setup_.degree());
    };
    if (const Fault fault = check_resolved(make_mesh(model_.domain, {}))) {
      refuse(fault->what());
    }
    const Network old = setup_.start != nullptr ? setup_.start->field.mesh().fronts : Network();
    if (!old.empty() && can_follow(old)) {
      return cut_by(setup_.start_profile(true), sketch_of(old));
    }
    if (!track_ || !setup_.guess().given()) {
      return cut_by(setup_.profile, {});
    }
    // Upstream is the side into which the jump sends the stronger shock.
    const auto strength = [&](const Point<2>& x, const Point<2>& step) {
      const Box<2> box = model_.domain->cells.domain();
      const State<E> ahead = setup_.stream_at(clamped(box, x - step));
      return steepening(
          model_.equations, ahead,
          model_.equations.shock(ahead, setup_.profile.at(clamped(box, x + step), none), unit(step))
              .behind,
          unit(step));
    };
    const FrontCurve front =
        oriented(guessed_curve(setup_.guess(), setup_.problem.grid), setup_.problem.grid,
                 [&](const Point<2>& x, const Point<2>& normal, double h) {
                   return strength(x, 0.1 * h * normal) - strength(x, -0.1 * h * normal);
                 });
    return cut_by({setup_.profile.at, true}, {front});
  }

  void adopt(Iterate<2> field) {
    require(field.space->mesh().fronts.arcs.count() <= 1, "the start has ",
            field.space->mesh().fronts.arcs.count(),
            " fronts; in 2D only one can move, so use capture()");
    field_ = std::move(field);
    shapes_ = FrontShapes<2>(space().mesh());
    bind(field_.space);
  }

  [[nodiscard]] Iterate<2> field() const { return field_; }
  [[nodiscard]] const Space<2>& space() const { return *field_.space; }
  Residual<E>& residual() { return residual_; }
  List<double>& coefficients() { return field_.u; }
  std::vector<Handover>& handovers() { return handovers_; }
  [[nodiscard]] static Tally tally() { return {}; }

  /// Writes the vector and its slope at the start of a step, and returns the longest stable step.
  double begin(double time, double courant, List<double>& y, List<double>& slope) {
    y = field_.u;
    to_legendre(y, 1);
    y.resize(y.count() + shapes_.count() + n);
    const double for_ends = velocities_.begin(field_, time);
    evaluate(field_.u, time, slope);
    double stable = HUGE_VAL;
    for (int e = 0; e < space().n_elements(); ++e) {
      const double speed =
          signal_speed(model_.equations, load_vector<n>(&field_.u[e * residual_.block_size()]));
      stable =
          std::min(stable, space().element(e).frame.size() / std::max(speed, least_signal(model_)));
    }
    // The front must not sweep a whole element, and the smallest is 0.6 of the threshold.
    const double sweep = 0.4 * model_.domain->threshold /
                         (shapes_.travel(space().mesh(), &slope[field_.u.count()]) + 1e-300);
    return std::min(
        {courant * std::min(stable, boundary_crossing_time(residual_)), sweep, for_ends});
  }

  /// Nothing depends on the step's length.
  static void prepare(double /*dt*/) {}

  /// With a `margin`, the stage is limited.
  void derivative(const List<double>& y, double time, double margin, List<double>& slope) {
    unpack(y);
    if (margin > 0) {
      limit(model_, *bound_, margin, stage_);
    }
    evaluate(stage_, time, slope);
  }

  /// Goes back to the start of a failed step.
  void restore(const List<double>& /*y*/) { bind(field_.space); }

  void commit(const List<double>& y, const Stride& stride, double /*time_left*/) {
    unpack(y);
    damp(model_, *bound_, setup_.options.viscosity, stride.length(), stage_);
    cure_.apply(model_.equations, *bound_, setup_.options.viscosity * stride.length(), stage_);
    if (shapes_.count() == 0) {
      std::swap(field_.u, stage_);
      return;
    }
    Iterate<2> next{make_space(model_, space().mesh().domain, next_front(), space().degree(),
                               &bound_->mesh().merges),
                    {}};
    next.u = transfer<n>(*bound_, stage_, *next.space);
    adopt(std::move(next));
  }

  /// Leaves the front to capturing. Returns whether there was one.
  bool hand_over(double time, const Failure& cause) {
    if (space().mesh().fronts.empty()) {
      return false;
    }
    const Snapshot<E> now{model_.equations, field_, model_.upstream, time};
    const Profile<2, n> flow{[&](const Point<2>& x, int) { return state_at(now, x, none); }};
    adopt(projected(model_, flow, space().mesh().domain, {}, space().degree()));
    handovers_.push_back({time, trouble_spot(now.field.mesh()), cause.what()});
    return true;
  }

 private:
  void bind(std::shared_ptr<const Space<2>> space) {
    bound_ = std::move(space);
    residual_.bind(*bound_);
  }

  [[nodiscard]] Network next_front() const {
    const Mesh<2>& mesh = bound_->mesh();
    const Box<2> box = mesh.cells().domain();
    const Spline& spline = mesh.fronts.arcs[0].spline;
    const Curve curve = spline.curve();
    fail_on(check_front(model_, mesh));
    const double length = norm(curve.front().begin() - curve.back().end);
    if (!spline.closed() && curve.count() <= 2 &&
        length < 0.5 * spacing_at(mesh.cells(), curve[0].end) &&
        dot(curve[0].normal(0.5), centre(box) - curve[0].end) > 0) {
      return {};  // it leaves through a corner
    }
    return needs_seeding(mesh)
               ? seed(model_, mesh.cells(), sketch_of(mesh.fronts), space().degree())
               : mesh.fronts;
  }

  // From coefficients of the elements' own modes to those of their Legendre modes, times a factor.
  void to_legendre(List<double>& c, double factor) const {
    const int n_modes = bound_->n_modes();
    for (int e = 0; e < bound_->n_elements(); ++e) {
      double* own = &c[e * residual_.block_size()];
      const double* transform = bound_->transform(e);
      for (int k = 0; k < n_modes && transform != nullptr; ++k) {
        store_vector(own + k * n,
                     combine<n>(n_modes - k, own + k * n, transform + k * n_modes + k, n_modes));
      }
      std::for_each(own, own + residual_.block_size(), [=](double& x) { x *= factor; });
    }
  }

  void unpack(const List<double>& y) {
    const Mesh<2>& mesh = space().mesh();
    if (shapes_.count() > 0) {
      bind(std::make_shared<const Space<2>>(
          with_same_elements(mesh, shapes_.moved(mesh.fronts, &y[field_.u.count()])),
          space().degree(), model_.section, model_.threads, &space()));
    }
    stage_.resize(field_.u.count());
    std::copy_n(y.begin(), stage_.count(), stage_.begin());
    const int n_modes = space().n_modes();
    for (int e = 0; e < space().n_elements(); ++e) {
      double* own = &stage_[e * residual_.block_size()];
      const double* transform = bound_->transform(e);
      for (int k = n_modes - 1; k >= 0 && transform != nullptr; --k) {
        const double* diagonal = transform + k * n_modes + k;
        const State<E> higher = k + 1 < n_modes ? combine<n>(n_modes - k - 1, own + (k + 1) * n,
                                                             diagonal + n_modes, n_modes)
                                                : State<E>{};
        store_vector(own + k * n, (1 / *diagonal) * (load_vector<n>(own + k * n) - higher));
      }
    }
  }

  void evaluate(const List<double>& u, double time, List<double>& slope) {
    slope.resize(u.count() + shapes_.count() + n);
    residual_.trace(u.data(), time);
    const State<E> through_front =
        shapes_.count() > 0 ? velocities_.find(residual_, &slope[u.count()]) : State<E>{};
    residual_.integrate(u.data(), time, slope.data());
    to_legendre(slope, -1);
    store_vector(&slope[slope.count() - n], residual_.inflow() + through_front);
  }

  const Setup<E>& setup_;
  const Model<E>& model_;
  Residual<E> residual_;
  bool track_;
  Iterate<2> field_;
  FrontShapes<2> shapes_;
  std::shared_ptr<const Space<2>> bound_;  // of the present stage
  List<double> stage_;
  std::vector<Handover> handovers_;
  CarbuncleCure<E> cure_;
  MarkerVelocities<E> velocities_{model_, shapes_};
};

}  // namespace XDGFIT_DETAIL
