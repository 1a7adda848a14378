// The fluxes on dual numbers and on SIMD packs.
#include <doctest/doctest.h>

#include <algorithm>
#include <cfenv>
#include <cstddef>
#include <vector>

#include "flux/all_fluxes.hpp"
#include "physics/gas_cases.hpp"

namespace flux_number_types_test {
using namespace xdgfit;
using namespace gas_cases;
using detail::Dual;
using Pack = detail::NativePack;
constexpr int width = detail::lanes<Pack>;

// The flux with its derivatives: by the left state first, then by the right one.
template <class F, class E, class T, int N>
auto linearise(const F& flux, const E& gas, const Vector<T, N>& left, const Vector<T, N>& right,
               const Point<E::dimension>& normal) {
  using D = Dual<T, 2 * N>;
  Vector<D, N> l;
  Vector<D, N> r;
  for (int v = 0; v < N; ++v) {
    l[v] = D::variable(left[v], v);
    r[v] = D::variable(right[v], N + v);
  }
  return flux(gas, l, r, Vector<D, E::dimension>(normal));
}

template <class T, int N>
Vector<T, N> column(const Vector<Dual<T, 2 * N>, N>& f, int input) {
  Vector<T, N> result;
  for (int v = 0; v < N; ++v) {
    result[v] = f[v].slope[input];
  }
  return result;
}

TEST_CASE("each flux's derivatives agree with central differences") {
  for_each_flux<Euler<2>>([](const auto& flux) {
    Sampler random;
    for (int trial = 0; trial < 200; ++trial) {
      CAPTURE(trial);
      const Euler<2> gas{random.between(1.1, 5.0 / 3)};
      const auto l = random.state(gas, 1);
      const auto other = random.state(gas, 1);
      const auto r = trial % 4 == 0 ? l + 1e-4 * (other - l) : other;
      const Point<2> n = random.direction();
      const auto f = linearise(flux, gas, l, r, n);
      for (int input = 0; input < 8; ++input) {
        const double h = 1e-9 * gas.scale(input < 4 ? l : r)[input % 4];
        const auto dl = detail::axis_vector<4>(input, h);
        const auto dr = detail::axis_vector<4>(input - 4, h);
        const auto change = flux(gas, l + dl, r + dr, n) - flux(gas, l - dl, r - dr, n);
        CHECK(gap(2 * h * column(f, input), change, flux_scale(gas, l, r)) < 1e-14);
      }
    }
  });
}

TEST_CASE("at equal states, at rest too, the two Jacobians sum to the physical one") {
  for_each_flux<Gas>([](const auto& flux) {
    for (const double u : {0.0, 0.5}) {
      const GasState state = air.state(1, u, 1);
      const double h = 3.5 + u * u / 2;
      // The columns of the Euler equations' Jacobian, for gamma = 1.4.
      const GasState exact[] = {{0, -0.8 * u * u, u * (0.2 * u * u - h)},
                                {1, 1.6 * u, h - 0.4 * u * u},
                                {0, 0.4, 1.4 * u}};
      const auto f = linearise(flux, air, state, state, forward);
      for (int v = 0; v < 3; ++v) {
        CHECK(norm(column(f, v) + column(f, 3 + v) - exact[v]) < 1e-14);
      }
      CHECK(norm(column(f, 5)) > 0.1);
    }
  });
}

// Runs `work` with traps on where the platform has them, and checks the status flags everywhere.
template <class Work>
void trapping(const Work& work) {
  constexpr int faults = FE_INVALID | FE_DIVBYZERO;
  std::fenv_t saved;
  std::feholdexcept(&saved);
#ifdef __GLIBC__
  feenableexcept(faults);
#endif
  // A call that the optimiser cannot see through keeps the arithmetic between the two switches.
  void (*volatile const run)(const Work&) = [](const Work& w) { w(); };
  run(work);
  const int raised = std::fetestexcept(faults);
  std::fesetenv(&saved);
  CHECK(raised == 0);
}

State<Gas, Pack> packed(const std::vector<Pair>& faces, GasState Pair::* side) {
  State<Gas, Pack> result;
  for (int v = 0; v < 3; ++v) {
    double values[width];
    for (std::size_t i = 0; i < width; ++i) {
      values[i] = (faces[i].*side)[v];
    }
    result[v] = detail::load_pack<Pack>(values);
  }
  return result;
}

GasState lane(const State<Gas, Pack>& u, std::size_t i) {
  GasState result;
  for (int v = 0; v < 3; ++v) {
    double values[width];
    detail::store_pack(values, u[v]);
    result[v] = values[i];
  }
  return result;
}

template <class F>
void check_pack(const F& flux, const std::vector<Pair>& faces) {
  const auto left = packed(faces, &Pair::left);
  const auto right = packed(faces, &Pair::right);
  State<Gas, Pack> values;
  State<Gas, Dual<Pack, 6>> slopes;
  trapping([&] {
    values = flux(air, left, right, Vector<Pack, 1>(forward));
    slopes = linearise(flux, air, left, right, forward);
  });
  for (std::size_t i = 0; i < width; ++i) {
    const GasState& l = faces[i].left;
    const GasState& r = faces[i].right;
    GasState value;
    State<Gas, Dual<double, 6>> slope;
    trapping([&] {
      value = flux(air, l, r, forward);
      slope = linearise(flux, air, l, r, forward);
    });
    const GasState scale = flux_scale(air, l, r);
    CHECK(gap(lane(values, i), value, scale) < 1e-14);
    // Round-off picks the side of a kink, where the derivatives of the two sides differ.
    const bool kink = gap(air.flux(l, forward), air.flux(r, forward), scale) < 1e-12 ||
                      l == air.reflect(r, forward);
    for (int input = 0; input < 6; ++input) {
      const double size = air.scale(input < 3 ? l : r)[input % 3];
      const GasState derivative = lane(column(slopes, input), i);
      CHECK(detail::finite(derivative));
      CHECK((kink || size * gap(derivative, column(slope, input), scale) < 1e-11));
    }
  }
}

TEST_CASE("1 to 9 hard faces in packs raise no trap and equal the scalar results") {
  for_each_flux<Gas>([](const auto& flux) {
    const std::vector<Pair> pairs = hard_pairs();
    for (std::size_t n_faces = 1; n_faces <= 9; ++n_faces) {
      for (std::size_t first = 0; first < pairs.size(); ++first) {
        for (std::size_t begin = 0; begin < n_faces; begin += width) {
          // The stride changes the neighbours in a pack; the last face pads it.
          std::vector<Pair> faces(width);
          for (std::size_t i = 0; i < width; ++i) {
            faces[i] = pairs[(first + n_faces * std::min(begin + i, n_faces - 1)) % pairs.size()];
          }
          CAPTURE(n_faces);
          CAPTURE(first);
          check_pack(flux, faces);
        }
      }
    }
  });
}

}  // namespace flux_number_types_test
