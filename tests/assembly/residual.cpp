// The residual: exact steady states, SIMD against one lane, threads, and allocation.
#include <cstdlib>
#include <new>

#include "support/flows.hpp"

namespace {
thread_local long n_allocations = 0;
}

// Not inlined, or the compiler sees free() meet a pointer from new.
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++n_allocations;
  if (void* memory = std::malloc(std::max<std::size_t>(size, 1))) {
    return memory;
  }
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<std::size_t>(size, 1));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace residual_tests {

using namespace flows;
using namespace xdgfit::detail;

template <class E, class T = NativePack, int P = 3>
std::pair<double, List<double>> evaluate(const Model<E>& model, const Iterate<E::dimension>& at) {
  const auto kernels = make_kernels<P, true, T>(Godunov<E>{});
  const auto evaluated = System<E, T>(model, kernels, {}).evaluate(at);
  return {evaluated.size, evaluated.r};
}

template <class E>
std::pair<Model<E>, Iterate<E::dimension>> discretised(const Problem<E>& problem,
                                                       const Fronts<E::dimension>& fronts) {
  const auto profile = initial_profile(problem);
  const Model<E> model = make_model(problem, {}, profile);
  const auto space = make_space(model, model.domain, fronts, 3);
  return {model, {space, project(*space, profile, model.scale)}};
}

double distance(const List<double>& a, const List<double>& b) {
  double most = 0;
  for (int i = 0; i < a.count(); ++i) {
    most = std::max(most, std::abs(a[i] - b[i]));
  }
  return most;
}

Problem<Plane> wavy(int nx, int ny) {
  const Field<Plane> flow = [](const Point<2>& x) {
    return Plane{}.state(1 + 0.3 * std::sin(5 * x[0] + x[1]), {1.2 * x[1], std::cos(4 * x[0])},
                         1 + 0.2 * x[0] * x[1]);
  };
  return {{}, {{0, 1, nx}, {0, 1, ny}}, {flow, flow, Boundary<Plane>::wall(), flow}, flow};
}

TEST_CASE("residual: a standing shock on or beside a face is steady") {
  for (const double offset : {0.0, 1e-7, -1e-7, 1e-14, -1e-14}) {
    const auto [model, at] = discretised(duct(2, 0.5 + offset, {}), {FrontPoint{0.5 + offset}});
    CHECK(evaluate(model, at).first < 1e-12);
  }
}

TEST_CASE("residual: uniform flow stays uniform on degenerate cuts") {
  const State<Plane> flow = Plane{}.state(1, {0.3, 0.7}, 1);
  for (const auto& [from, to] : {std::pair<Point<2>, Point<2>>{{0.3, 0}, {0.3, 1}},
                                 {{1, 0}, {0, 1}},
                                 {{1, 1e-9}, {1e-9, 1}}}) {
    for (const int n : {4, 10}) {
      const Problem<Plane> problem{{}, {{0, 1, n}, {0, 1, n}}, {flow, flow, flow, flow}, flow};
      const auto [model, at] =
          discretised(problem, seed_spline({straight_segment(from, to)}, problem.grid, {}));
      CHECK(evaluate(model, at).first < 1e-11);
    }
  }
}

TEST_CASE("residual: SIMD, one lane, the generic path and two threads agree") {
  Dice dice(5);
  for (int trial = 0; trial < 6; ++trial) {
    Problem<Plane> problem =
        wavy(trial == 0 ? 40 : dice.pick(5, 19), trial == 0 ? 30 : dice.pick(5, 11));
    problem.body = Body::circle({dice(0.7, 1), dice(0, 1)}, 0.25);
    auto [model, at] = discretised(
        problem, seed_spline({straight_segment({dice(0.1, 0.4), 0}, {dice(0.1, 0.4), 1})},
                             problem.grid, {}));
    const List<double> r = evaluate(model, at).second;
    CHECK(distance(r, evaluate<Plane, double>(model, at).second) < 1e-10);
    CHECK(distance(r, evaluate<Plane, NativePack, 2>(model, at).second) <
          1e-10);  // its lattice kernel does not apply
    model.threads = 2;
    CHECK(distance(r, evaluate(model, at).second) == 0);
  }
}

TEST_CASE("residual: it and an explicit step on fixed geometry allocate nothing") {
  const auto count = [](const auto& problem) {
    using E = decltype(problem.equations);
    const Options options;
    const Observer<E> observer;
    const Setup<E> setup({problem, options, observer, make_kernels<3, false>(Godunov<E>{})});
    TimeStepper<E> stepper(setup, Rk4::tableau(), 0.9, true);
    stepper.start();
    stepper.step(1);
    stepper.step(1);
    const long before = n_allocations;
    CHECK(before > 0);
    CHECK(stepper.step(1) > 0);
    return n_allocations - before;
  };
  Problem<Plane> problem = wavy(12, 12);
  problem.body = Body::circle({0.5, 0.5}, 0.3);
  CHECK(count(problem) == 0);
  CHECK(count(nozzle(0.999999999999, 20)) == 0);
}

}  // namespace residual_tests
