// A numerical flux over arrays of packs. Behind this interface, nothing else depends on the
// flux's type, which keeps compile times down.
#pragma once

#include <functional>

#include "xdgfit/flux/numerical_flux.hpp"
#include "xdgfit/space/basis.hpp"

namespace XDGFIT_DETAIL {

/// Each input is the left state, the right state and the normal, one pack per component.
template <Equations E, Pack T>
struct FluxKernel {
  static constexpr int n = E::n_variables;
  static constexpr Offset state_size = Offset{n} * lanes<T>;
  static constexpr Offset input_size = 2 * state_size + Offset{E::dimension} * lanes<T>;
  using Function = std::function<void(const E&, const double* in, double* out, int n_inputs)>;

  Function values{};       // one state per input
  Function derivatives{};  // 2 n states per input: by each left variable, then each right one

  // Defined outside, since an inline function would be compiled in spite of `extern template`.
  template <NumericalFlux F>
  static Function values_of(const F& flux);
  template <NumericalFlux F>
  static Function derivatives_of(const F& flux);
};

template <Equations E, Pack T>
template <NumericalFlux F>
typename FluxKernel<E, T>::Function FluxKernel<E, T>::values_of(const F& flux) {
  return [flux](const E& given, const double* in, double* out, int n_inputs) {
    // A copy cannot alias the output, so its constants stay in registers.
    const E equations = given;  // NOLINT(performance-unnecessary-copy-initialization)
    for (int k = 0; k < n_inputs; ++k, in += input_size, out += state_size) {
      store_vector(out, flux(equations, load_vector<n, T>(in), load_vector<n, T>(in + state_size),
                             load_vector<E::dimension, T>(in + 2 * state_size)));
    }
  };
}

template <Equations E, Pack T>
template <NumericalFlux F>
typename FluxKernel<E, T>::Function FluxKernel<E, T>::derivatives_of(const F& flux) {
  return [flux](const E& equations, const double* in, double* out, int n_inputs) {
    using Active = Dual<T, 2 * n>;
    for (int k = 0; k < n_inputs; ++k, in += input_size) {
      State<E, Active> sides[2];
      for (int i = 0; i < 2 * n; ++i) {
        sides[i / n][i % n] = Active::variable(load_pack<T>(in + i * lanes<T>), i);
      }
      const Vector<Active, E::dimension> normal(load_vector<E::dimension, T>(in + 2 * state_size));
      const State<E, Active> result = flux(equations, sides[0], sides[1], normal);
      for (int i = 0; i < 2 * n * n; ++i, out += lanes<T>) {
        store_pack(out, result[i % n].slope[i / n]);
      }
    }
  };
}

}  // namespace XDGFIT_DETAIL
