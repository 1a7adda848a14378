// Bad input names its value; a failed run keeps its last good state.
#include "support/flows.hpp"

namespace failure_tests {

using namespace flows;
const double not_a_number = std::nan("");

template <class Change>
std::string refusal_of(const Change& change) {
  return refusal([&] {
    Problem<Tube> problem = paper_case();
    Steady<2> fitter;
    change(problem, fitter.options);
    return fitter.fit(problem);
  });
}

TEST_CASE("bad input: the message names the value") {
  CHECK(mentions(refusal([] { return duct(0.8, 0.55, 0.57); }), "0.8"));
  CHECK(mentions(refusal([] { return duct(not_a_number, 0.55, 0.57); }), "nan"));
  CHECK(mentions(refusal([] { return Tube{}.state(1, 0, -2); }), "pressure is -2"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.equations.gamma = 1; }), "gamma is 1"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.front = 1.5; }), "1.5"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.front = not_a_number; }), "nan"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.front = [](double x) { return x + 2; }; }),
                 "no zero"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.initial = State<Tube>{1, 0, -1}; }),
                 "pressure -0.4"));
  CHECK(mentions(refusal_of([](auto& p, auto&) {
                   p.initial = [](double x) {
                     return State<Tube>{x > 0.9 ? not_a_number : 1, 0, 1};
                   };
                 }),
                 "density nan"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.initial = {}; }), "set initial"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.boundaries.right = {}; }), "boundaries.right"));
  CHECK(mentions(refusal_of([](auto& p, auto&) {
                   p.boundaries.left = Boundary<Tube>::supersonic_inflow(Tube{}.state(1, 0.5, 1));
                 }),
                 "0.5"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.area = [](double x) { return x - 0.25; }; }),
                 "area is -0.2"));
  CHECK(mentions(refusal_of([](auto& p, auto&) { p.axisymmetric = true; }), "2D"));
  CHECK(mentions(refusal_of([](auto&, auto& o) { o.tolerance = -1; }), "-1"));
  CHECK(mentions(refusal_of([](auto&, auto& o) { o.agglomeration_threshold = 2; }), "is 2"));
  CHECK(mentions(refusal([] { return Moving<2>{}.advance(sod(10), -1); }), "-1"));
  CHECK(mentions(refusal([] { return Paper<P0Indicator>{.integrator = {0}}.fit(paper_case()); }),
                 "time step is 0"));
}

TEST_CASE("failure: a NaN from a user's function gives its place and keeps the last good state") {
  Problem<Tube> problem = sod(20);
  problem.source = [](const State<Tube>&, double x, double t) {
    return State<Tube>{t > 0.1 && x < 0.05 ? not_a_number : 0, 0, 0};
  };
  const auto [solution, summary] = Moving<2>{}.advance(problem, 0.2);
  CHECK(summary.status == Status::invalid_state);
  CHECK(mentions(summary.message, "0.025"));
  CHECK(std::abs(solution.time() - 0.1) < 1e-3);
  CHECK(std::abs(solution.fronts().back().position - 0.5 - 1.7521557 * solution.time()) < 1e-6);

  problem.area = [](double x) { return 1 + x; };
  problem.source = [](const State<Tube>&, double, double t) {
    return State<Tube>{t > 0.1 ? not_a_number : 0, 0, 0};
  };
  CHECK(Moving<2>{}.advance(problem, 0.2).summary.status == Status::invalid_state);

  problem = nozzle(0.75, 20);
  problem.boundaries.right = Boundary<Tube>::custom(
      [](const BoundaryPoint<Tube>& at) { return not_a_number * at.interior; });
  const auto steady = Steady<2>{}.fit(problem);
  CHECK(steady.summary.status == Status::invalid_state);
  CHECK(mentions(steady.summary.message, "9.75"));
  CHECK(steady.solution(5)[0] == doctest::Approx(1));
}

TEST_CASE("failure: a duct with no steady shock is not called converged") {
  Problem<Tube> problem = duct(2, 0.55, 0.55);
  problem.boundaries.right = Boundary<Tube>::back_pressure(5);
  CHECK(!Steady<2>{}.fit(problem).summary.succeeded());
  CHECK(Paper<P0Indicator>{.integrator = {1e-9}}.fit(paper_case()).summary.status ==
        Status::not_converged);
}

TEST_CASE("failure: a user's exception reaches the caller, also from a thread") {
  Problem<Plane> problem = blunt(4, 5);
  problem.source = [](const State<Plane>&, const Point<2>& x, double) {
    return x[1] > 1 ? throw std::domain_error("mine") : State<Plane>{};
  };
  for (const int threads : {1, 2}) {
    const Steady<2, Plane> fitter{.options = {.threads = threads}};
    CHECK_THROWS_AS(static_cast<void>(fitter.fit(problem)), std::domain_error);
  }
  const Steady<2> watched{
      .observer = [](const Step<Tube>&) -> bool { throw std::domain_error("mine"); }};
  CHECK_THROWS_AS(static_cast<void>(watched.fit(paper_case())), std::domain_error);
}

}  // namespace failure_tests
