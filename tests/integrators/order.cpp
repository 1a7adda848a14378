// Each Runge-Kutta method has its declared order.
#include "support/flows.hpp"

namespace integrator_tests {

using namespace flows;

// y' = -2 t y^2 has the solution 1 / (1 + t^2).
double observed_order(const ButcherTableau& tableau) {
  const auto slope = [](const detail::List<double>& y, double t, detail::List<double>& k) {
    k = {-2 * t * y[0] * y[0]};
  };
  return convergence_study({20, 40},
                           [&](int n) {
                             detail::RungeKutta method(tableau);
                             detail::List<double> y{1};
                             for (int i = 0; i < n; ++i) {
                               slope(y, 2.0 * i / n, method.first_slope());
                               y = method.step(slope, y, 2.0 * i / n, 2.0 / n);
                             }
                             return std::abs(y[0] - 0.2);
                           })
      .back()
      .order.value();
}

TEST_CASE("integrators: orders") {
  CHECK(std::abs(observed_order(SspRk3::tableau()) - 3) < 0.15);
  CHECK(std::abs(observed_order(Rk4::tableau()) - 4) < 0.15);
  CHECK(mentions(refusal([] { return detail::RungeKutta({{{1}}, {1}}); }), "tableau"));
  CHECK(mentions(refusal([] { return convergence_study({4, 2}, [](int) { return 1.0; }); }),
                 "2 cells after 4"));
}

}  // namespace integrator_tests
