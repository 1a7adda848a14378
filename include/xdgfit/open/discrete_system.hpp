// The equations that a steady fit solves, for those who build on them.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "xdgfit/open/open_system.hpp"

namespace XDGFIT_DETAIL {

/// A std::vector of doubles, or one of Eigen's vectors or vector expressions.
template <class V>
concept Numbers = requires(const V& v) {
  { v[v.size()] } -> std::convertible_to<double>;
};

/// The vector that stands for V in a result.
template <class V>
struct PlainOf {
  using Type = std::vector<double>;
};

template <class V>
  requires requires { typename V::PlainObject; }
struct PlainOf<V> {
  using Type = typename V::PlainObject;
};

template <Numbers V>
List<double> numbers_of(const V& given, std::size_t size) {
  require(std::cmp_equal(given.size(), size), "the vector has ", given.size(),
          " entries; give one for each of the ", size, " unknowns");
  List<double> numbers;
  for (decltype(given.size()) i = 0; i < given.size(); ++i) {
    const double entry = numbers.emplace_back(given[i]);
    require(std::isfinite(entry), "entry ", i, " of the vector is ", entry,
            "; give finite numbers");
  }
  return numbers;
}

template <Numbers V>
typename PlainOf<V>::Type like(const V& given, const List<double>& numbers) {
  typename PlainOf<V>::Type result(given.size());
  std::copy(numbers.begin(), numbers.end(), result.data());
  return result;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {
inline namespace XDGFIT_ARCH {

/// The exact Jacobian J of a DiscreteSystem. It is cheap to copy, and safe to use from any thread.
///
/// A vector is a std::vector of doubles or one of Eigen's, and a result is of the same kind. Each
/// function throws InputError for a vector of another size, or one that is not finite.
class Linearisation {
 public:
  /// The number of rows and of columns.
  [[nodiscard]] std::size_t size() const { return matrix_.size; }

  /// J x.
  template <detail::Numbers V>
  [[nodiscard]] auto apply(const V& x) const {
    return detail::like(x, matrix_.apply(detail::numbers_of(x, size()), form_));
  }

  /// The x with J x = b, to round-off; nothing if J is singular. The first solve makes the factors.
  template <detail::Numbers V>
  [[nodiscard]] auto solve(const V& b) const {
    const auto x = matrix_.solve(detail::numbers_of(b, size()), form_);
    return x ? std::optional(detail::like(b, *x)) : std::nullopt;
  }

  /// The transpose, which shares the matrix and its factors.
  [[nodiscard]] Linearisation transposed() const {
    Linearisation other = *this;
    other.form_ = form_ == detail::Form::plain ? detail::Form::transposed : detail::Form::plain;
    return other;
  }

  /// All entries, as an `Eigen::SparseMatrix<double>` of either storage order.
  template <detail::SparseMatrix Sparse>
  [[nodiscard]] Sparse to_sparse() const {
    detail::List<detail::Triplet> entries = matrix_.entries();
    for (detail::Triplet& entry : entries) {
      entry = form_ == detail::Form::plain ? entry : detail::Triplet{entry.j, entry.i, entry.x};
    }
    Sparse matrix(static_cast<int>(size()), static_cast<int>(size()));
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

 private:
  friend struct detail::Access;
  explicit Linearisation(detail::Operator matrix) : matrix_(std::move(matrix)) {}

  detail::Operator matrix_;
  detail::Form form_ = detail::Form::plain;
};

/// The nonlinear system R(z) = 0 of a steady flow, on the cells of one solution. It comes from
/// ShockFitter::discretise, holds copies of all that it needs, and is safe to use from any thread.
///
/// The unknowns z are the flow's coefficients, by element, then mode, then variable. After them
/// come the moves of the fronts and junctions from their places in that solution.
template <Equations E>
class DiscreteSystem {
 public:
  /// The number of unknowns, and of equations.
  [[nodiscard]] std::size_t size() const { return system_.unknowns.size(); }

  /// How many of those belong to the flow.
  [[nodiscard]] std::size_t n_flow_unknowns() const { return system_.n_flow; }

  /// Those of the solution.
  [[nodiscard]] const std::vector<double>& unknowns() const { return system_.unknowns; }

  /// R(z): minus the rates of the coefficients, and minus the fronts' speeds. Throws InputError if
  /// a state is not admissible, or a front has moved so far that an element vanishes.
  template <detail::Numbers V>
  [[nodiscard]] auto residual(const V& z) const {
    return detail::like(z, system_.residual(detail::numbers_of(z, size())));
  }

  /// The flow that z stands for. It throws as `residual` does.
  template <detail::Numbers V>
  [[nodiscard]] Solution<E> solution(const V& z) const {
    return system_.solution(detail::numbers_of(z, size()));
  }

  /// The derivative of R at `unknowns()`.
  [[nodiscard]] Linearisation linearise() const {
    return detail::Access::make<Linearisation>(system_.linearise());
  }

 private:
  friend struct detail::Access;
  explicit DiscreteSystem(detail::OpenSystem<E> system) : system_(std::move(system)) {}

  detail::OpenSystem<E> system_;
};

}  // namespace XDGFIT_ARCH
}  // namespace xdgfit
