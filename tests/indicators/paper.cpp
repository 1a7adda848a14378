// The paper's procedure. The positions and -0.389 are the paper's; the other values come from an
// independent implementation of its method.
#include "support/flows.hpp"

namespace paper_tests {

using namespace flows;

TEST_CASE("paper: the P0 indicator retraces the published steps") {
  std::vector<CutCell<Tube>> cells;
  const Paper<P0Indicator> fitter{.observer = [&](const Step<Tube>& step) {
    cells.push_back(step.solution().cut_cells().at(0));
    return true;
  }};
  const auto result = fitter.fit(paper_case());
  CHECK(std::abs(position(result) - 0.55) < 1e-6);
  const double table[3][5] = {{0.57, -0.1222, -0.3893, -0.160, 0.087},
                              {0.535, 0.0998, 0.481, -0.052, -0.781},
                              {0.5525, -0.0207, -0.506, 0.091, -0.019}};
  for (std::size_t i = 0; i < 3; ++i) {
    const double values[5] = {result.summary.history.at(i).position,
                              result.summary.history.at(i).indicator,
                              BackgroundP0Indicator{}(cells[i]), MassIndicator{}(cells[i]),
                              MomentumIndicator{}(cells[i])};
    for (std::size_t k = 0; k < 5; ++k) {
      CHECK(std::abs(values[k] - table[i][k]) < (k == 0 ? 1e-12 : 1e-3));
    }
  }
  CHECK(result.summary.history.at(3).position == doctest::Approx(0.54375));
}

TEST_CASE("paper: the jump indicators never call a wrong position converged") {
  for (const auto& result :
       {Paper<MassIndicator>{}.fit(paper_case()), Paper<MomentumIndicator>{}.fit(paper_case())}) {
    CHECK(result.summary.status == Status::wrong_position);
    CHECK(mentions(result.summary.message, "did not reach the shock"));
  }
}

TEST_CASE("paper: the secant search takes fewer steps") {
  const auto result = Paper<P0Indicator>{.options = {.search = Search::secant}}.fit(paper_case());
  CHECK(std::abs(position(result) - 0.55) < 1e-6);
  CHECK(result.summary.history.size() < 15);
}

TEST_CASE("paper: strong shocks, small cuts, both directions and other settings" *
          doctest::test_suite("slow")) {
  for (const auto& problem :
       {duct(1.5, 0.55, 0.6), duct(1.5, 0.55, 0.57, 10, 1.4, true), duct(3, 0.55, 0.57),
        duct(10, 0.55, 0.57), duct(20, 0.55, 0.57), duct(1.5, 0.55, {}),
        duct(1.5, 0.55, [](double x) { return x - 0.57; })}) {
    CHECK(std::abs(position(Paper<P0Indicator>{}.fit(problem)) - 0.55) < 1e-6);
  }
  CHECK(std::abs(position(Paper<P0Indicator>{}.fit(duct(1.5, 0.52, 0.59))) - 0.52) < 1e-6);
  CHECK(std::abs(position(Paper<P0Indicator>{}.fit(duct(1.5, 0.501, 0.55))) - 0.501) < 1e-6);
  const Paper<P0Indicator> other{
      .integrator = {0.05},
      .options = {.near_band = 2, .jacobian = JacobianMethod::finite_differences}};
  CHECK(std::abs(position(other.fit(paper_case())) - 0.55) < 1e-6);
}

// Its root is not a shock at rest.
struct Biased {
  template <Number T>
  T operator()(const FrontTrace<Tube, T>& at) const {
    return ShockSpeedIndicator{}(at)-0.02;
  }
};

struct Broken {
  double operator()(const CutCell<Tube>& /*cell*/) const { return std::nan(""); }
};

TEST_CASE("indicators: a wrong or broken one is reported") {
  CHECK(ShockFitter<2, Godunov<Tube>, Biased>{}.fit(nozzle(0.75, 20)).summary.status ==
        Status::wrong_position);
  CHECK(Paper<Broken>{}.fit(paper_case()).summary.status == Status::invalid_state);
}

// The speed at which a jump conserves mass.
struct MassSpeed {
  template <Number T>
  T operator()(const FrontTrace<Plane, T>& at) const {
    const T flux = at.equations.flux(at.downstream, at.normal)[0] -
                   at.equations.flux(at.upstream, at.normal)[0];
    return flux / (at.downstream[0] - at.upstream[0]);
  }
};

TEST_CASE("indicators: a user's pointwise indicator fits a bow shock") {
  CHECK(std::abs(standoff(ShockFitter<2, Godunov<Plane>, MassSpeed>{}.fit(blunt(4, 5))) -
                 0.5429386) < 1e-3);
}

TEST_CASE("paper: the pseudo-2D run") {
  const auto [left, right] = normal_shock(Plane{}, 1.5);
  const auto wall = Boundary<Plane>::wall();
  const Problem<Plane> problem{{},
                               {{0, 1, 10}, {0, 0.3, 3}},
                               {left, right, wall, wall},
                               smoothed_jump(left, right, 0.55, 0.1, 2),
                               [](const Point<2>& x) { return x[0] - 0.57; }};
  const auto searched =
      ShockFitter<2, Godunov<Plane>, P0Indicator, ImplicitEuler>{.options = {.max_steps = 2}}.fit(
          problem);
  CHECK(searched.summary.history.at(1).position == doctest::Approx(0.535));
  CHECK(std::abs(searched.summary.history.at(1).indicator - 0.0998) < 1e-3);
  const auto coupled = Steady<2, Plane>{}.fit(problem);
  CHECK(coupled.summary.succeeded());
  CHECK(std::abs(coupled.solution.level_set({0.55, 0.1})) < 1e-8);
}

}  // namespace paper_tests
