// A transport model as a problem holds it.
#pragma once

#include "xdgfit/assembly/viscous/viscous_assembly.hpp"
#include "xdgfit/physics/viscous/navier_stokes.hpp"

namespace xdgfit {

/// The viscosity and the conductivity of a gas. With one, a steady run solves the Navier-Stokes
/// equations.
template <Equations E>
class Transport {
 public:
  /// None: the flow is inviscid.
  Transport() = default;

  /// From a TransportModel, or a MixtureTransport. The gas is Euler, or a RealGas with a
  /// temperature. Throws InputError in 3D.
  template <detail::TransportOf<E> M>
  Transport([[maybe_unused]] M model) {
    if constexpr (E::dimension < 3) {
      data_ = detail::viscous_terms_of<E>(detail::NavierStokes<E, M>{std::move(model)});
    } else {
      detail::refuse("viscous flow is solved in 1D and 2D alone; leave out transport in 3D");
    }
  }

  /// Says what another type with a viscosity lacks.
  template <detail::HasViscosity M>
    requires(!detail::TransportOf<M, E>)
  Transport(const M& /*model*/) {
    static_assert(TransportModel<M>,
                  "not a transport model: it needs `conductivity(temperature)` or a number "
                  "`prandtl`, and must be copyable");
    static_assert(detail::ThermalGas<E>, "a transport model needs a gas with a temperature");
  }

  /// Whether there is a model.
  explicit operator bool() const { return data_ != nullptr; }

 private:
  friend struct detail::Access;
  std::shared_ptr<const detail::ViscousTerms<E>> data_;
};

}  // namespace xdgfit
