// The library's own way into the private parts of its public types.
#pragma once

#include <concepts>
#include <utility>

#include "xdgfit/core/config.hpp"

namespace xdgfit::detail {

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
};

}  // namespace xdgfit::detail
