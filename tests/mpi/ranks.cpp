// 3D flow on the ranks of the world, against the same on one.
#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <xdgfit/petsc.hpp>

using namespace xdgfit;

namespace {

using Air = Euler<3>;
using Fitter = ShockFitter<2, Godunov<Air>>;
const Air air;

bool is_last() {
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  return rank == size - 1;
}

Problem<Air> sphere(double mach) {
  return body_in_stream(air, Body3::sphere({}, 1), air.state(1.4, {mach, 0, 0}, 1));
}

Problem<Air> ellipsoid(double incidence = 0.17) {
  return body_in_stream(air, Body3::ellipsoid({}, {1, 1.5, 0.8}), air.state(1.4, {6, 0, 0}, 1),
                        {.incidence = incidence});
}

Fitter held(MPI_Comm ranks = PETSC_COMM_WORLD) {
  return {.options = {.hold_grid = true, .communicator = on_petsc(ranks)}};
}

int linear_iterations(const Summary& summary) {
  int sum = 0;
  for (const Record& step : summary.history) {
    sum += step.linear_iterations;
  }
  return sum;
}

// Sets PETSc's options for its lifetime.
struct WithOptions {
  explicit WithOptions(const char* words) { PetscOptionsInsertString(nullptr, words); }
  WithOptions(const WithOptions&) = delete;
  WithOptions(WithOptions&&) = delete;
  WithOptions& operator=(const WithOptions&) = delete;
  WithOptions& operator=(WithOptions&&) = delete;
  ~WithOptions() { PetscOptionsClear(nullptr); }
};

void check_same_readings(const Solution<Air>& a, const Solution<Air>& b, double bound) {
  const auto same = [=](double x, double y) {
    return std::abs(x - y) <= bound * std::max(std::abs(x), 1.0);
  };
  const Aerodynamics3 loads[2] = {aerodynamics(a), aerodynamics(b)};
  CHECK(a.n_unknowns() == b.n_unknowns());
  CHECK(same(loads[0].drag, loads[1].drag));
  CHECK(same(loads[0].lift, loads[1].lift));
  CHECK(same(loads[0].pitching_moment, loads[1].pitching_moment));
  CHECK(same(loads[0].stagnation_pressure, loads[1].stagnation_pressure));
  CHECK(same(a.force()[0], b.force()[0]));
  const auto mass = [](const Point<3>&, const State<Air>& u) { return u[0]; };
  CHECK(same(a.integrate(mass), b.integrate(mass)));
  for (const Point<3>& from : {Point<3>{-1, 0.2, 0.1}, {-1, 1.1, -0.3}, {-1, 0.4, 0.6}}) {
    const WallPoint<Air> wall = a.wall(from);
    CHECK(same(wall.state[0], b.wall(from).state[0]));
    const Point<3> x = wall.position - 0.05 * wall.normal;
    CHECK(same(a(x)[0], b(x)[0]));
    CHECK(same(gradient_at(a, x)[2][0] / 100, gradient_at(b, x)[2][0] / 100));
  }
}

}  // namespace

TEST_CASE("ranks: a held grid gives the flow, the bars and the derivatives of one rank") {
  const Fitter all = held();
  const Fitter one = held(PETSC_COMM_SELF);
  const auto shared = all.fit(ellipsoid());
  const auto alone = one.fit(ellipsoid());
  REQUIRE_MESSAGE(shared.summary.succeeded(), shared.summary.message);
  check_same_readings(shared.solution, alone.solution, 1e-8);
  CHECK(linear_iterations(alone.summary) > 0);
  CHECK(linear_iterations(shared.summary) <= 2 * linear_iterations(alone.summary));
  CHECK(shared.summary.error_estimate == doctest::Approx(alone.summary.error_estimate));
  CHECK(shared.solution.wall().size() < alone.solution.wall().size());

  using Out = Output<Air>;
  const std::vector outputs{
      Out::load(Load::lift), Out::standoff(), Out::stagnation_pressure(),
      Out::at({-0.03, 0.2, 0.1}, [](const State<Air>& u) { return u[0]; }),
      Out::flow_integral([](const Point<3>&, const State<Air>& u) { return u[0]; })};
  const Fitter plain;
  const auto bars = all.measure(ellipsoid(), shared.solution, outputs);
  const auto known = plain.measure(ellipsoid(), alone.solution, outputs);
  const ProblemFamily<Air> family = [](const std::vector<double>& at) { return ellipsoid(at[0]); };
  const auto slopes = all.sensitivities(family, {0.17}, shared.solution, outputs);
  const auto known_slopes = plain.sensitivities(family, {0.17}, alone.solution, outputs);
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    CAPTURE(known[k].name);
    CHECK(bars[k].value == doctest::Approx(known[k].value).epsilon(1e-7));
    CHECK(bars[k].error / known[k].error == doctest::Approx(1).epsilon(0.1));
    CHECK(slopes[k][0] ==
          doctest::Approx(known_slopes[k][0]).epsilon(1e-3).scale(std::abs(known[k].value)));
  }

  save_checkpoint("shared.xdg", shared.solution);
  const Solution<Air> whole = load_checkpoint("shared.xdg", air);
  const Solution<Air> dealt = load_checkpoint("shared.xdg", air, all.options.communicator);
  check_same_readings(shared.solution, whole, 1e-8);
  check_same_readings(shared.solution, dealt, 1e-8);
  for (const Solution<Air>& start : {whole, dealt}) {
    const auto resumed = all.fit(ellipsoid(), start);
    CHECK(resumed.summary.succeeded());
    CHECK(resumed.summary.iterations <= 1);
  }
}

TEST_CASE("ranks: refinement meets its bars, also from another stream's flow") {
  const Problem<Air> problem = sphere(8);
  const Communicator ranks = on_petsc(PETSC_COMM_WORLD);
  ShockFitter<3, Godunov<Air>> fitter{.options = {.accuracy = 1e-3}};
  fitter.options.communicator = on_petsc(PETSC_COMM_WORLD);
  const auto [solution, summary] = fitter.fit(problem);
  const double drag = aerodynamics(solution).drag;  // the same on all ranks
  write_vtu("flow.pvtu", solution);
  const auto warm =
      fitter.fit(problem, Fitter{.options = {.communicator = ranks}}.fit(sphere(7)).solution);
  CHECK(warm.summary.attempts.at(0).start == "the earlier solution");
  for (const Summary& own : {summary, warm.summary}) {
    REQUIRE_MESSAGE(own.succeeded(), own.message);
    CHECK(std::abs(own.outputs.at(0).value - 0.8773008) < own.outputs.at(0).error);
    CHECK(std::abs(own.outputs.at(1).value - 0.13979) < own.outputs.at(1).error);
  }
  CHECK(drag == doctest::Approx(summary.outputs.at(0).value));
  CHECK(solution.cells().size() > static_cast<std::size_t>(problem.grid.n_cells()));
}

TEST_CASE("ranks: a cone, and a grid with fewer elements than there are ranks") {
  const auto cone = body_in_stream(air, Body3::revolved(Body::wedge({0, 0}, 0.3, 1)),
                                   air.state(1.4, {5, 0, 0}, 1));
  const auto shared = held().fit(cone);
  const auto alone = held(PETSC_COMM_SELF).fit(cone);
  REQUIRE(shared.summary.status == alone.summary.status);
  CHECK(aerodynamics(shared.solution).drag ==
        doctest::Approx(aerodynamics(alone.solution).drag).epsilon(1e-7));
  Problem<Air> coarse = sphere(8);
  const auto [lower, upper] = coarse.grid.domain();
  coarse.grid = {{lower[0], upper[0], 1}, {lower[1], upper[1], 1}, {lower[2], upper[2], 1}};
  const auto few = held().fit(coarse);
  CHECK(few.summary.message == held(PETSC_COMM_SELF).fit(coarse).summary.message);
  CHECK(few.solution.n_unknowns() <= 50);
}

TEST_CASE("ranks: what goes wrong on one ends the call on all") {
  Fitter fitter = held();
  SUBCASE("bad input") {
    fitter.options.tolerance = is_last() ? -1 : 1e-6;
    CHECK_THROWS_WITH_AS(static_cast<void>(fitter.fit(sphere(8))),
                         doctest::Contains("tolerance is -1"), InputError);
  }
  SUBCASE("the user's own code, before a call") {
    const auto work = [&] {
      if (is_last()) {
        throw InputError("no file");
      }
      static_cast<void>(fitter.fit(sphere(8)));
    };
    CHECK_THROWS_WITH_AS(fitter.options.communicator.alike(work), "no file", InputError);
  }
  SUBCASE("a start on other ranks") {
    fitter.options.max_steps = 1;
    const Solution<Air> flow = fitter.fit(sphere(8)).solution;
    CHECK_THROWS_WITH_AS(static_cast<void>(Fitter{}.fit(sphere(8), flow)),
                         doctest::Contains("another communicator"), InputError);
  }
  SUBCASE("another problem") {
    CHECK_THROWS_WITH_AS(static_cast<void>(fitter.fit(sphere(is_last() ? 8 : 8.01))),
                         doctest::Contains("the ranks differ"), InputError);
  }
  SUBCASE("the observer") {
    fitter.observer = [](const Step<Air>& step) { return step.step < 6 || !is_last(); };
    const auto stopped = fitter.fit(sphere(8));
    CHECK(stopped.summary.status == Status::stopped);
    CHECK(stopped.summary.iterations == 6);
    CHECK(held().fit(sphere(8), stopped.solution).summary.succeeded());
  }
  SUBCASE("an exception, at any time") {
    for (const int limit : {0, 3, 300, 10000}) {
      Problem<Air> problem = sphere(8);
      auto calls = std::make_shared<int>(0);
      problem.boundaries.right = Boundary<Air>::custom([=](const BoundaryPoint<Air>& at) {
        return is_last() && ++*calls > limit ? throw std::runtime_error("my own") : at.interior;
      });
      CHECK_THROWS_WITH(static_cast<void>(fitter.fit(problem)), "my own");
    }
  }
  SUBCASE("the time limit") {
    for (const double seconds : {1e-6, 0.01, 0.03, 0.06}) {
      fitter.options.max_seconds = is_last() ? std::optional(seconds) : std::nullopt;
      const auto [solution, summary] = fitter.fit(ellipsoid());
      CHECK(summary.status == Status::time_limit);
      CHECK(std::isfinite(solution.force()[0]));
    }
  }
  SUBCASE("a file") {
    fitter.options.max_steps = 1;
    const Solution<Air> flow = fitter.fit(sphere(8)).solution;
    CHECK_THROWS_AS(write_vtu(is_last() ? "missing/field.vtu" : "field.vtu", flow), InputError);
    CHECK_THROWS_AS(save_checkpoint("missing/flow.xdg", flow), InputError);
    save_checkpoint("early.xdg", flow);
    CHECK_THROWS_AS(
        load_checkpoint(is_last() ? "missing.xdg" : "early.xdg", air, fitter.options.communicator),
        InputError);
  }
  SUBCASE("a 2D problem") {
    const Euler<2> gas;
    const ShockFitter<2, Godunov<Euler<2>>> plane{.options = fitter.options};
    CHECK_THROWS_WITH_AS(static_cast<void>(plane.fit(body_in_stream(gas, Body::circle({0, 0}, 1),
                                                                    gas.state(1.4, {4, 0}, 1)))),
                         doctest::Contains("only a 3D run"), InputError);
  }
}

TEST_CASE("ranks: PETSc's options choose the solver") {
  const auto usual = held().fit(sphere(8));
  for (const char* words :
       {"-ksp_type bcgs", "-pc_type asm -sub_pc_type lu", "-coarse_pc_type redundant"}) {
    CAPTURE(words);
    const WithOptions options(words);
    const auto other = held().fit(sphere(8));
    REQUIRE_MESSAGE(other.summary.succeeded(), other.summary.message);
    CHECK(aerodynamics(other.solution).drag ==
          doctest::Approx(aerodynamics(usual.solution).drag).epsilon(1e-5));
  }
  {
    const WithOptions options("-ksp_rtol 1e-2");
    CHECK(linear_iterations(held().fit(sphere(8)).summary) < linear_iterations(usual.summary));
  }
  const WithOptions options("-ksp_type nonsense");
  CHECK_THROWS_WITH_AS(static_cast<void>(held().fit(sphere(8))), doctest::Contains("nonsense"),
                       InputError);
}

int main(int argc, char** argv) {
  if (PetscInitialize(nullptr, nullptr, nullptr, nullptr) != 0) {
    return 1;
  }
  const int code = doctest::Context(argc, argv).run();
  return PetscFinalize() == 0 ? code : 1;
}
