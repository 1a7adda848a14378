// The terms of a Jacobian, free of units and rounded to floats. A preconditioner needs no more, and
// memory traffic limits it.
#pragma once

#include <functional>

#include "xdgfit/linear/lane_terms.hpp"
#include "xdgfit/linear/system_matrix.hpp"

namespace XDGFIT_DETAIL {

template <int N>
class RoundedTerms {
  using T = PackOf<float>;

 public:
  /// The exact terms must outlive these.
  void round(const SystemMatrix<N>& matrix) {
    const PointMatrix<N>& exact = matrix.points;
    const Scaling& scaling = matrix.scaling;
    exact_ = &exact;
    if (exact.n_elements() == 0) {
      return;
    }
    unit_ = scaling.rows[0] * scaling.columns[0];
    List<double> factors(run_length + N * N);
    for (int i = 0; i < factors.count(); ++i) {
      factors[i] = scaling.rows[i % N] * scaling.columns[i / N % N];
    }
    const List<double> ones(run_length + N * N, 1.0);
    algebra_ = {rounded(exact.tables, ones, tables_, matrix),
                exact.precise
                    ? rounded(exact.slopes.all(), exact.packed ? ones : factors, slopes_, matrix)
                    : exact.rounded_slopes.data(),
                exact.n_modes};
  }

  [[nodiscard]] std::span<const Term> of(int node) const { return exact_->terms_of(node); }

  void add_image(const Term& term, float sign, const float* x, float* y) const {
    apply<false>(term, sign, algebra_.n_modes, x, y);
  }

  void add_transposed_image(const Term& term, float sign, const float* x, float* y) const {
    apply<true>(term, sign, algebra_.n_modes, x, y);
  }

  /// y += sign times the rows of a node, times a field that has `width` numbers in each element.
  void add_row_image(int node, float sign, int width, const float* x, float* y) const {
    for (const Term& term : of(node)) {
      if (term.n_points > 0) {
        apply<false>(term, sign, width / N, x + Offset{term.column} * width, y);
      }
    }
    if (node < exact_->n_elements()) {
      exact_->add_shifted(node, sign * unit_, width, x + Offset{node} * width, y);
    }
  }

  /// Adds to the first `width` numbers of an element the image of one node's part x under the
  /// transpose.
  void add_transposed_part(int node, int element, int width, const float* x, float* y) const {
    for (const Term& term : of(node)) {
      if (term.column == element) {
        apply<true>(term, 1, width / N, x, y);
      }
    }
    if (node == element && node < exact_->n_elements()) {
      exact_->add_shifted(node, unit_, width, x, y);
    }
  }

  void write_block(const Term& term, float* block, Arena<float>& scratch) const {
    std::fill_n(block, size() * size(), 0.0F);
    add_block(term, block, scratch);
  }

  /// Adds a node's own block, less what comes back to it through each neighbour whose pivot is
  /// known. `inverse_of` gives that pivot's inverse, or null.
  void add_pivot(int node, const std::function<const float*(int)>& inverse_of, float* block,
                 Arena<float>& scratch) const {
    const std::span<const Term> terms = of(node);
    if (terms.empty()) {
      return;
    }
    add_block(terms[0], block, scratch);
    for (std::size_t k = 1; k < terms.size(); k += 2) {
      const Term& own = terms[k];
      const int neighbour = terms[k + 1].column;
      if (own.n_points == 0) {
        continue;
      }
      if (exact_->packed) {  // with so many points the echo costs more than it saves
        add_block(own, block, scratch);
        continue;
      }
      const Offset per_face = Offset{own.n_points} * N * size();
      scratch.ensure(3 * per_face);
      algebra_.write_tested(own, 0, own.n_points, algebra_.n_modes, scratch.data());
      if (const float* inverse = neighbour != node ? inverse_of(neighbour) : nullptr) {
        subtract_echo(node, own, neighbour, inverse, scratch.data(), per_face);
      }
      algebra_.add_tested(own, 0, own.n_points, algebra_.n_modes, scratch.data(), block);
    }
    for (int k = 0; k < size(); ++k) {
      block[k * (size() + 1)] += static_cast<float>(unit_ * exact_->shift(node, k));
    }
  }

 private:
  [[nodiscard]] int size() const { return algebra_.n_modes * N; }
  [[nodiscard]] PackedTerms<N, float> packed() const {
    return {algebra_.tables, algebra_.slopes, algebra_.n_modes};
  }

  void add_block(const Term& term, float* block, Arena<float>& scratch) const {
    const auto add = [&](const TermAlgebra<N, float>& algebra, const Term& plain) {
      algebra.add_block(plain, algebra.n_modes, block, scratch);
    };
    exact_->packed ? packed().unpack(term, algebra_.n_modes, add) : add(algebra_, term);
  }

  template <bool Transposed>
  void apply(const Term& term, float sign, int n_trial, const float* x, float* y) const {
    if (exact_->packed) {
      LaneTerms<N>(packed()).template add_image<Transposed>(term, sign, n_trial, x, y);
    } else if constexpr (Transposed) {
      algebra_.add_transposed_image(term, sign, n_trial, x, y);
    } else {
      algebra_.add_image(term, sign, n_trial, x, y);
    }
  }

  // The factors repeat after N by N numbers.
  static const float* rounded(std::span<const double> from, const List<double>& factors,
                              Arena<float>& arena, const SystemMatrix<N>& matrix) {
    const Offset n = std::ssize(from);
    arena.ensure(n + lanes<T>);
    float* const to = arena.data();
    parallel_for(static_cast<int>((n + run_length - 1) / run_length), matrix.threads,
                 [&](int k, int) {
                   matrix.deadline.check();
                   const Offset first = Offset{k} * run_length;
                   transform_run(std::min<Offset>(run_length, n - first), from.data() + first,
                                 &factors[first % (N * N)], to + first);
                 });
    return to;
  }

  // A change at a point of the face `own` enters the neighbour, and its answer returns through all
  // faces that they share. That costs a face's points, not an element's modes.
  void subtract_echo(int node, const Term& own, int neighbour, const float* inverse, float* tested,
                     Offset per_face) const {
    const std::span<const Term> theirs = of(neighbour);
    const auto entering = std::find_if(theirs.begin(), theirs.end(), [&](const Term& term) {
      return term.column == node && term.slopes == own.slopes && term.n_points > 0;
    });
    if (entering == theirs.end()) {
      return;
    }
    const int n_modes = algebra_.n_modes;
    const int height = N * size();
    float* const lifted = tested + per_face;
    float* const answers = lifted + per_face;
    for (int i = 0; i < own.n_points * n_modes; ++i) {
      answers[i] = algebra_.test_of(*entering, 0)[i % n_modes * own.stride + i / n_modes];
    }
    std::fill_n(lifted, own.n_points * height, 0.0F);
    add_product<T>(height, own.n_points, n_modes, 1, {inverse, height}, {answers, n_modes},
                   {lifted, height});
    std::fill_n(answers, own.n_points * height, 0.0F);
    for (int q = 0; q < own.n_points; ++q) {
      add_product<T>(size(), N, N, static_cast<float>(entering->factor / own.factor),
                     {lifted + q * height, size()}, {algebra_.slopes_at(own, q), N},
                     {answers + q * height, size()});
    }
    for (const Term& back : of(node)) {
      for (int k = 0; back.column == neighbour && k < own.n_points * N; ++k) {
        add_image(back, -1, answers + k * size(), tested + k * size());
      }
    }
  }

  const PointMatrix<N>* exact_ = nullptr;
  TermAlgebra<N, float> algebra_;
  Arena<float> tables_;
  Arena<float> slopes_;
  double unit_ = 1;  // of the diagonal
};

}  // namespace XDGFIT_DETAIL
