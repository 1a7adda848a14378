// Viscous flows, for the comparison with SU2, and their kernels.
#include <string>

#include "support.hpp"

namespace bench {
namespace {

// In air. The last two are the temperatures of the stream and of the wall.
Problem<Gas> heated(Problem<Gas> problem, double mach, double reynolds, double stream,
                    double wall) {
  problem.equations.gas_constant = 1 / (1.4 * stream);
  problem.transport = Sutherland{}.through(1.4 * mach / reynolds, stream);
  problem.wall = WallCondition::isothermal(wall);
  return problem;
}

// The counters are the outputs, in units of `unit`.
template <int P>
void read_outputs(benchmark::State& state, const Problem<Gas>& problem,
                  const ShockFitter<P, Godunov<Gas>>& fitter, double unit) {
  Summary summary;
  for ([[maybe_unused]] auto iteration : state) {
    summary = fitter.fit(problem).summary;
  }
  if (!summary.succeeded()) {
    state.SkipWithError(summary.message.c_str());
  }
  for (const Measurement& output : summary.outputs) {
    state.counters[output.name] = output.value / unit;
  }
}

// The Mach 4 cylinder at a Reynolds number of 1e4. The argument is the accuracy's number of digits.
// The residual falls by an order more than SU2's does.
void heated_cylinder(benchmark::State& state) {
  ShockFitter<6, Godunov<Gas>> fitter{.options = {.tolerance = 1e-7}};
  fitter.options.accuracy = std::pow(10.0, static_cast<double>(-state.range(0)));
  for (const int degrees : {0, 30, 60}) {
    const double angle = degrees * std::numbers::pi / 180;
    fitter.outputs.push_back(Output<Gas>::heat_flux({-std::cos(angle), std::sin(angle)})
                                 .named("heating_" + std::to_string(degrees)));
  }
  const auto problem = body_in_stream(Gas{}, Body::circle({0, 0}, 1), Gas{}.state(1.4, {4, 0}, 1));
  read_outputs(state, heated(problem, 4, 1e4, 220, 300), fitter, 0.7 * 4 * 4 * 4);
}
BENCHMARK(heated_cylinder)->Name("heating/cylinder")->DenseRange(2, 4)->Unit(benchmark::kSecond);

// The viscous terms on that cylinder's final cells. The operations are those of the products with
// the modes and their gradients.
void viscous_kernel(benchmark::State& state, bool jacobian) {
  const auto problem =
      heated(body_in_stream(Gas{}, Body::circle({0, 0}, 1), Gas{}.state(1.4, {4, 0}, 1)), 4, 1e4,
             220, 300);
  const Solution<Gas> solution = ShockFitter<4, Godunov<Gas>>{}.fit(problem).solution;
  const detail::Iterate<2>& flow = detail::Access::data(solution)->field;
  const auto model = detail::make_model(problem, {}, detail::initial_profile(problem), true);
  const detail::Space<2>& space = *flow.space;
  const double modes = space.n_modes();
  const double per_point = jacobian ? 3 * 2 * 16 * modes * (3 + modes) : 2 * 3 * 2 * 4 * modes;
  detail::Buckets<int> pattern;
  double points = 0;
  for (int e = 0; e < space.n_elements(); ++e) {
    pattern.add(e, e);
    points += space.table(e).n_points;
    for (const auto [f, side] : space.faces_of(e)) {
      const detail::Face<2>& face = flow.mesh().faces[f];
      const bool interior = face.kind == detail::FaceKind::interior;
      pattern.add(e, interior ? face.element(1 - side) : e);
      points += face.kind == detail::FaceKind::front
                    ? 0
                    : (interior && jacobian ? 2 : 1) * space.face(f).n_points;
    }
  }
  pattern.close(space.n_elements());
  detail::BlockMatrix matrix;
  matrix.reset(detail::List<int>(space.n_elements(), 4 * space.n_modes()), pattern);
  detail::List<double> r(flow.u.count());
  for ([[maybe_unused]] auto iteration : state) {
    if (jacobian) {
      model.viscous->add_jacobian(model, space, {}, flow.u, matrix);
    } else {
      benchmark::DoNotOptimize(model.viscous->add_residual(model, space, flow.u, r.data()));
    }
  }
  count_flops(state, points * per_point);
  state.counters["unknowns"] = solution.n_unknowns();
}
BENCHMARK_CAPTURE(viscous_kernel, , false)->Name("viscous/residual")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(viscous_kernel, , true)->Name("viscous/jacobian")->Unit(benchmark::kMillisecond);

// Carter's plate with a ramp of 10 degrees at x = 1.
void separated_corner(benchmark::State& state) {
  using Side = Boundary<Gas>;
  const State<Gas> stream = Gas{}.state(1.4, {3, 0}, 1);
  const double slope = std::tan(std::numbers::pi / 18);
  const Problem<Gas> problem{
      .equations = {},
      .grid = {{0, 3, 12}, {-0.03, 1.5 + 2 * slope, 7}},
      .boundaries = {Side::supersonic_inflow(stream), Side::supersonic_outflow(), Side::wall(),
                     Side::open()},
      .initial = stream,
      .body = Body::contour({{-5, 0}, {1, 0}, {5, 4 * slope}, {5, -5}, {-5, -5}}, 0)};
  read_outputs<4>(state, heated(problem, 3, 16800, 216.65, 606.7),
                  {.outputs = {Output<Gas>::separation(), Output<Gas>::reattachment()}}, 1);
}
BENCHMARK(separated_corner)->Name("heating/corner")->Unit(benchmark::kSecond);

}  // namespace
}  // namespace bench
