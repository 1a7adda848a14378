// The viscous flux of a gas: Newton's stress with Stokes' hypothesis, Fourier's law and Fick's.
#pragma once

#include "xdgfit/physics/viscous/diffusion.hpp"
#include "xdgfit/physics/viscous/viscous_law.hpp"

namespace XDGFIT_DETAIL {

/// A rule for PackedLaw.
template <Gasdynamic E, TransportOf<E> M>
struct NavierStokes {
  static constexpr int dim = E::dimension;
  static constexpr int n_matter = E::n_variables - dim;
  static constexpr int energy = dim + 1;
  /// Whether the coefficients can be had for any Number.
  static constexpr bool wide = IdealGas<E> && HasViscosity<M, Dual<NativePack, 1>> &&
                               (!HasConductivity<M> || HasConductivity<M, Dual<NativePack, 1>>);
  using Lanes = std::conditional_t<wide, NativePack, double>;

  M model;

  template <Number T>
  Jet<E, T> operator()(const E& gas, const Jet<E, T>& at, const Vector<T, dim>& flare) const {
    const GasMatter<E, T> matter = matter_in<dim>(at.value);
    const Diffusion<E, T> rates = diffusion(gas, matter);
    const T volume = T(1.0) / at.value[0];
    const State<E, T> specific = volume * at.value;
    Gradient<E, T> slopes;  // of the specific quantities
    const auto slope = [&](int d) -> State<E, T>& { return slopes[static_cast<std::size_t>(d)]; };
    T hoop(0.0);
    T divergence(0.0);
    for (int d = 0; d < dim; ++d) {
      slope(d) = volume * (at.part(1 + d) - at.part(1 + d)[0] * specific);
      hoop += flare[d] * specific[1 + d];
      divergence += slope(d)[1 + d];
    }
    const T bulk = (-2.0 / 3) * (divergence + hoop);
    Jet<E, T> result;
    for (int d = 0; d < dim; ++d) {
      State<E, T>& flux = result.part(1 + d);
      T warming = slope(d)[energy];
      for (int i = 0; i < dim; ++i) {
        const T strain = slope(d)[1 + i] + slope(i)[1 + d];
        flux[1 + i] = rates[0] * (i == d ? strain + bulk : strain);
        flux[energy] += specific[1 + i] * flux[1 + i];
        warming -= specific[1 + i] * slope(d)[1 + i];
      }
      flux[energy] += rates[2] * at.part(1 + d)[0] + rates[3] * warming;
      for (int k = 2; k < n_matter; ++k) {
        flux[dim + k] = rates[1] * slope(d)[dim + k];
        flux[energy] += rates[2 + k] * slope(d)[dim + k];
      }
      result.value[1 + d] = rates[0] * (2.0 * hoop + bulk) * flare[d];
    }
    return result;
  }

  /// The gas keeps its density. It keeps its fractions and its total energy too, unless the wall
  /// has its own. With the trace's temperature, gas could slip by being too cold to have viscosity.
  static StuckState<E> stuck(const E& gas, const WallData& wall, const State<E>& trace,
                             const Point<2>& x) {
    GasMatter<E> matter = matter_in<dim>(trace);
    matter[1] = trace[energy] / trace[0];
    StuckState<E> result;
    result.temperature = wall.temperature ? wall.temperature_at(x) : temperature_of(gas, matter);
    if (!wall.temperature) {
      result.fluxes[energy] = wall.radiated(result.temperature);
    }
    if constexpr (n_matter > 2) {
      std::copy_n(gas.fresh().begin(), wall.catalytic ? n_matter - 2 : 0, &matter[2]);
      std::fill_n(&result.fluxes[energy + 1], wall.catalytic ? 0 : n_matter - 2, 0.0);
    }
    if (wall.temperature || wall.catalytic) {
      matter[1] = energy_at(gas, matter, result.temperature);
    }
    result.state = conserved_from(matter, Point<dim>{});
    return result;
  }

  void check(const E& gas, const State<E>& u) const {
    if constexpr (IdealGas<E>) {
      require_positive("the gas constant", gas.gas_constant);
    } else if constexpr (CompositeModel<M, E>) {
      Access::data(model)->check(gas.eos);
    }
    const GasMatter<E> matter = matter_in<dim>(u);
    const Diffusion<E> rates = diffusion(gas, matter);
    require(rates[0] > 0 && rates[3] > 0 && rates[1] >= 0 && finite(rates), "at the temperature ",
            temperature_of(gas, matter), " the viscosity is ", rates[0],
            " and the conductivity over the heat capacity ", rates[3],
            "; give a transport model whose viscosity, Prandtl and Lewis numbers are positive");
  }

 private:
  template <Number T>
  [[nodiscard]] Diffusion<E, T> diffusion(const E& gas, const GasMatter<E, T>& matter) const {
    if constexpr (wide || !is_dual<T>) {
      return diffusion_in(gas, model, matter);
    } else {
      // They hold derivatives of the equation of state already, so their own are differenced.
      const GasMatter<E> at = values_of(matter);
      const GasMatter<E> steps = steps_in(at, 1e-6);
      const Diffusion<E> own = diffusion_in(gas, model, at);
      Diffusion<E, Dual<double, n_matter>> local(own);
      for (int k = 0; k < n_matter; ++k) {
        const GasMatter<E> next = at + axis_vector<n_matter>(k, steps[k]);
        const Diffusion<E> change = diffusion_in(gas, model, next) - own;
        for (int i = 0; i < n_matter + 2; ++i) {
          local[i].slope[k] = change[i] / steps[k];
        }
      }
      Diffusion<E, T> result;
      for (int i = 0; i < n_matter + 2; ++i) {
        result[i] = composed(local[i], matter);
      }
      return result;
    }
  }
};

}  // namespace XDGFIT_DETAIL
