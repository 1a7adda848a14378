// Threads share no mutable state. The thread sanitizer watches this program.
#include <thread>

#include "support/flows.hpp"

TEST_CASE("threads: two fitters, and one fitter twice") {
  using namespace flows;
  const Steady<2, Plane> steady;
  const Problem<Plane> problem = blunt(4, 3);
  const auto start = steady.fit(blunt(5, 3)).solution;
  std::vector<double> results[2];
  const auto work = [&](int i) {
    results[i] = coefficients(steady.fit(problem, start).solution);
    results[i].push_back(Moving<2>{}.advance(sod(10), 0.1).solution(0.6)[0]);
    results[i].push_back(start({-1.2, 0.3})[0]);
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  CHECK(results[0].size() > 100);
  CHECK(results[0] == results[1]);
}

TEST_CASE("threads: the parallel loops give the result of one thread") {
  using namespace flows;
  const Problem<Plane> problem = blunt(4, 3);
  const auto steady = [&](int threads) {
    return coefficients(
        Steady<1, Plane>{.options = {.tolerance = 1e-3, .threads = threads}}.fit(problem).solution);
  };
  const auto moving = [&](int threads) {
    return coefficients(
        Moving<2>{.options = {.threads = threads}}.advance(sod(200), 1e-6).solution);
  };
  CHECK(steady(2) == steady(1));
  CHECK(moving(2) == moving(1));
}

TEST_CASE("threads: the factors, sweeps and sums of a linear solve") {
  using namespace flows;
  using namespace xdgfit::detail;
  const State<Plane> stream = Plane{}.state(1.4, {0.6, 0.3}, 1);
  const Problem<Plane> problem{
      {}, {{0, 1, 38}, {0, 1, 38}}, {stream, stream, stream, stream}, stream};
  const auto kernels = make_kernels<1, true>(Godunov<Plane>{});
  const auto solved = [&](int threads) {
    const Model<Plane> model = make_model(problem, {.threads = threads}, initial_profile(problem));
    const auto space = make_space(model, model.domain, {}, 1);
    List<double> u(space->n_elements() * 12);
    for (int e = 0; e < space->n_elements(); ++e) {
      store_vector(&u[e * 12], stream);
    }
    System<Plane> system(model, kernels, {});
    TwoLevelSolver<4> solver;
    CHECK(solver.factor(system.linearise({space, u}, 30)));
    List<double> x;
    CHECK(solver.solve(u, 1e-2, Form::plain, x) < 1e-2);
    return x;
  };
  CHECK(solved(2) == solved(1));
}
