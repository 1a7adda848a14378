// The library's own way into the private parts of its public types.
#pragma once

#include <concepts>
#include <utility>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

/// Public types befriend this one and keep what the library needs in a member `data_`.
struct Access {
  template <std::destructible T>
  static const auto& data(const T& object) {
    return object.data_;
  }

  template <std::destructible T, std::movable... Data>
  static T make(Data... data) {
    return T(std::move(data)...);
  }

  /// Bounds the rates of a gas's reactions, if its equation of state can.
  template <std::destructible Gas>
  static void limit_rates([[maybe_unused]] Gas& gas, [[maybe_unused]] double fastest) {
    if constexpr (requires { gas.eos.limit_rates(fastest); }) {
      gas.eos.limit_rates(fastest);
    }
  }
};

}  // namespace XDGFIT_DETAIL
