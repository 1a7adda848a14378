// Eigen's types, known by their members, so that a program which has none need not parse Eigen.
#pragma once

#include <concepts>
#include <type_traits>

#include "xdgfit/core/config.hpp"

namespace XDGFIT_DETAIL {

/// A matrix, an array or an expression of doubles.
template <class M>
concept EigenDense = requires(const M& m) {
  M::IsVectorAtCompileTime;
  { m.coeff(0, 0) } -> std::convertible_to<double>;
  requires std::same_as<typename M::Scalar, double>;
};

/// A row or a column that has N components, or may have them at run time.
template <class V, int N>
concept EigenVector = EigenDense<V> && (V::IsVectorAtCompileTime != 0) &&
                      (V::SizeAtCompileTime == N || V::SizeAtCompileTime < 0);

/// One that owns its numbers.
template <class M>
concept EigenPlain = EigenDense<M> && std::same_as<M, typename M::PlainObject>;

/// A matrix, or a block, a map or a transpose of one, whose numbers outlast the argument.
template <class Argument, class M = std::remove_cvref_t<Argument>>
concept EigenView = EigenDense<M> && (std::is_lvalue_reference_v<Argument> || !EigenPlain<M>) &&
                    requires(const M& m) {
                      { m.data() } -> std::convertible_to<const double*>;
                      m.rowStride();
                      m.colStride();
                    };

/// Eigen's vectors can be called too, with indices.
template <class F, class... Arguments>
concept FunctionOf = !EigenDense<F> && std::invocable<F, Arguments...>;

}  // namespace XDGFIT_DETAIL
