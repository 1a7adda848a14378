// The start of a steady 2D fit.
#pragma once

#include "xdgfit/fitting/start/scattered_shock.hpp"
#include "xdgfit/fitting/steady/steady_fit.hpp"

namespace xdgfit::detail {

template <Equations E>
class SteadyFit<E, 2> : public SteadyBase<E> {
  using Base = SteadyBase<E>;
  using Base::marcher_;
  using Base::n;
  using Base::run_;

 public:
  using Base::Base;

  void run(const Samples<E>* samples) {
    require_supersonic_stream();
    const Mesh<2> bare = make_mesh(run_.model.domain, {});
    require_resolved(bare);
    const Snapshot<E>* start = run_.request.start;
    const auto old_front = [&] { return curve_of(start->field.space->mesh().fronts); };
    const auto first_fit = [&] {
      if (start != nullptr && !start->field.space->mesh().fronts.empty()) {
        first_success(run_, {[&] { fit_cold(old_front()); }, [&] { fit_found(bare); }});
      } else if (samples != nullptr) {
        fit_samples(*samples);
      } else if (Access::data(run_.problem().front).given()) {
        fit_guess(steady_guess(run_), bare);
      } else {
        fit_found(bare);
      }
    };
    const auto attempt = [&](Phase phase) {
      this->phase_ = phase;
      this->fit_on_ever_finer_grids([&] { fit_near(old_front(), run_.start_by_region()); },
                                    first_fit);
    };
    // No polynomial resolves the flow round a corner, a near vacuum or a second shock.
    if (run_.request.options.viscosity == 0) {
      attempt(Phase::fitting);
    } else if (has_corner(bare.domain->body, bare.grid()) ||
               (start != nullptr && start->progress.phase == Phase::damped)) {
      attempt(Phase::damped);
    } else {
      first_success(run_, {[&] { attempt(Phase::fitting); }, [&] { attempt(Phase::damped); }});
    }
  }

 private:
  void require_supersonic_stream() const {
    const Model<E>& model = run_.model;
    if (const auto& stream = model.upstream.constant()) {
      const Point<2> velocity = drift(model.equations, *stream);
      const auto speeds =
          model.equations.wave_speeds(*stream, unit(velocity + Point<2>{1e-150, 0}));
      require(speeds.slowest > 0, "the stream is subsonic, at Mach ",
              norm(velocity) / (speeds.fastest - norm(velocity)),
              "; a steady shock needs a Mach number above 1");
    }
  }

  // Goes straight to the full degree, if the profile is already close to steady.
  void fit_near(const FrontCurve& front, const Profile<2, n>& profile) {
    const Snapshot<E>* start = run_.request.start;
    const bool as_it_is = start != nullptr && start->field.space->degree() == run_.degree() &&
                          run_.same_domain() && !start->field.space->mesh().fronts.empty();
    const Iterate<2> at =
        as_it_is ? run_.resumed()
                 : run_.projected(profile, seed(run_.model, front, run_.degree()), run_.degree());
    if (marcher_.residual_of(at, this->phase_) > 1) {
      throw Unsuited();
    }
    this->fit_from(at, 100);
  }

  // Behind the front, the state that a standing shock of its shape would leave.
  [[nodiscard]] Profile<2, n> cold_profile(const Curve& curve) const {
    return {.at =
                [this, curve](const Point<2>& x, int region) {
                  return region == 0 ? stream_at(run_, x) : shocked_state(run_, curve, x);
                },
            .smooth = true};
  }

  // At degree 0 the value at each element's centre is start enough.
  void fit_from_degree_zero(const Spline& front, const Profile<2, n>& profile) {
    for (int k = 0; k < 2 && run_.model.upstream; ++k) {
      const Point<2> velocity = drift(run_.model.equations, stream_at(run_, front.end_point(k)));
      require(front.end(k).kind != EndKind::square ||
                  std::abs(velocity[front.end(k).side / 2]) <= 1e-3 * norm(velocity),
              "the stream's velocity ", velocity, " at ", front.end_point(k),
              " crosses the wall there; at incidence, solve on both sides of the body and leave "
              "that boundary unset");
    }
    Iterate<2> at{make_space(run_.model, front, 0), {}};
    for (int e = 0; e < at.space->n_elements(); ++e) {
      const State<E> state =
          profile.at(at.space->element(e).frame.centre, at.space->mesh().elements[e].region);
      at.u.insert(at.u.end(), state.begin(), state.end());
    }
    this->fit_from(at);
  }

  void fit_cold(const FrontCurve& front) {
    const Spline spline = seed(run_.model, front, 0);
    fit_from_degree_zero(spline, cold_profile(spline.curve()));
  }

  void fit_guess(const FrontCurve& front, const Mesh<2>& bare) {
    if (front.pin) {
      check_attached(run_, bare, *front.pin);
    }
    if (run_.progress.total) {
      const Spline spline = seed(run_.model, front, run_.degree());
      const Segment middle = spline.curve()[spline.n_spans() / 2];
      if (const auto zone =
              find_zone(run_.model, run_.profile, middle.at(0.5), middle.normal(0.5))) {
        this->fit_from(
            run_.projected(sharpened(run_.profile, *zone, middle.at(0.5), middle.normal(0.5), 0),
                           spline, run_.degree()));
        return;
      }
    }
    List<std::function<void()>> plans{[&] { fit_cold(front); }};
    if (run_.problem().initial && !run_.problem().initial.constant()) {
      plans.insert(plans.begin(), [&] { fit_near(front, run_.profile); });
    }
    if (const auto own = bare.domain->body.empty() ? std::nullopt : shock_of_body(run_, bare)) {
      plans.push_back([this, other = *own] { fit_cold(other); });
    }
    first_success(run_, plans);
  }

  void fit_samples(const Samples<E>& samples) {
    const auto front = shock_in_samples(run_, samples);
    require(
        front.has_value(), "the ", samples.size(),
        " samples show no shock inside the domain; check their coordinates and the upstream state");
    fit_sampled(*front, samples);
  }

  void fit_sampled(const FrontCurve& front, const Samples<E>& samples) {
    const auto warm = [&] {
      const Spline spline = seed(run_.model, front, 0);
      fit_from_degree_zero(
          spline, samples_behind(run_, samples, spline.curve(), cold_profile(spline.curve())));
    };
    first_success(run_, {warm, [&] { fit_cold(front); }});
  }

  void fit_found(const Mesh<2>& bare) {
    if (const auto front = bare.domain->body.empty() ? std::nullopt : shock_of_body(run_, bare)) {
      fit_cold(*front);
      return;
    }
    // Without a correlation for this case, the shock is looked for in the start, then captured.
    Iterate<2> field = run_.projected(run_.profile, {}, 0);
    const Samples<E> samples(
        field.space->n_elements(),
        [&](std::size_t e) { return field.space->element(static_cast<int>(e)).frame.centre; },
        [&](std::size_t e) {
          return load_vector<n>(&field.u[static_cast<Offset>(e) * field.space->n_modes() * n]);
        });
    auto front = shock_in_samples(run_, samples);
    if (!front || this->interrupted_in(Phase::searching)) {
      field = this->search();
      front = shock_in_samples(run_, samples);
    }
    if (front) {
      fit_sampled(*front, samples);
    } else {
      this->fit_from(refit(run_.model, field, {}, run_.degree()));
    }
  }
};

}  // namespace xdgfit::detail
