// A state given by the user, as a constant or a function.
#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <utility>

#include "xdgfit/physics/equations.hpp"

namespace xdgfit {

/// A conserved state at each place and time: a constant, `f(x)` or `f(x, t)`. It may jump.
template <Equations E>
class Field {
 public:
  /// The position's type. In 1D a function may take a plain double.
  using Position = Point<E::dimension>;

  /// Not given.
  Field() = default;

  /// The same state everywhere.
  Field(const State<E>& state)
      : function_([state](const Position&, double) { return state; }), constant_(state) {}

  /// The same from one of Eigen's vectors.
  template <detail::EigenVector<E::n_variables> V>
  Field(const V& state) : Field(State<E>(state)) {}

  /// A function of position and time.
  template <detail::FunctionOf<const Position&, double> F>
    requires(!std::same_as<F, Field>)
  Field(F f) : function_(std::move(f)) {}

  /// A function of position, such as a Solution.
  template <detail::FunctionOf<const Position&> F>
    requires(!std::invocable<F, const Position&, double>)
  Field(F f)
      : function_([f = std::move(f)](const Position& x, double) -> State<E> { return f(x); }) {}

  /// Whether it is given.
  explicit operator bool() const { return static_cast<bool>(function_); }

  /// The state at a place and time.
  State<E> operator()(const Position& x, double time) const { return function_(x, time); }

  /// The state, if it was given as a constant.
  [[nodiscard]] const std::optional<State<E>>& constant() const { return constant_; }

 private:
  std::function<State<E>(const Position&, double)> function_;
  std::optional<State<E>> constant_;
};

}  // namespace xdgfit
