// LU factors of a block matrix: complete, or incomplete between the elements.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/linear/elimination.hpp"
#include "xdgfit/linear/rounded_terms.hpp"

namespace XDGFIT_DETAIL {

/// Pivots inside the diagonal blocks only. In the natural order of a 1D grid the complete factors
/// are those of a bordered block-tridiagonal matrix.
///
/// The diagonal holds its inverse, and the blocks right of it are multiplied by that. Incomplete
/// factors take no fill between elements, so there the terms of faces serve as they are. They
/// keep the fill among the front's own rows: without it, the factors of a surface's spline may
/// magnify a defect by 1e5, and GMRES stalls.
///
/// Ranks share the front's rows of incomplete factors. Each eliminates its elements from them, and
/// all go on with the sum. So the front's part of a right side is a sum over the ranks too.
template <std::floating_point Real, int N>
class BlockLu {
  using T = PackOf<Real>;
  using Row = Elimination::Row;
  static constexpr bool complete = std::same_as<Real, double>;

 public:
  /// Lays out the factors for an order of elimination. It needs the matrix's pattern alone.
  void plan(const BlockMatrix& matrix, const List<int>& order)
    requires complete
  {
    plan_.analyse(matrix, order);
  }

  /// The same for blocks and terms, whose pattern is within that of `graph`.
  void plan(const SystemMatrix<N>& matrix, const BlockMatrix& graph, const List<int>& order)
    requires(!complete)
  {
    ranks_ = matrix.part.ranks;
    plan_.analyse(matrix.blocks, order, matrix.n_elements, &graph,
                  ranks_ ? graph.n_nodes() - matrix.n_elements : 0);
  }

  /// Follows the plan. Returns false if a pivot block is singular.
  bool factor(const BlockMatrix& matrix, int threads, const Deadline& deadline)
    requires complete
  {
    return factor_rows(matrix, threads, deadline);
  }

  /// The same for the scaled sum of blocks and terms.
  bool factor(const SystemMatrix<N>& matrix, const RoundedTerms<N>& terms)
    requires(!complete)
  {
    terms_ = &terms;
    scaling_ = &matrix.scaling;
    return factor_rows(matrix.blocks, matrix.threads, matrix.deadline);
  }

  /// Overwrites x with the solution.
  void solve(Real* x, Form form = Form::plain) {
    if (form == Form::transposed) {
      return solve_transposed(x);
    }
    for (int level = 0; level < plan_.n_levels(); ++level) {
      if (level == plan_.first_shared_level()) {
        join_right_side(x, [&](int i) {
          const Row& row = plan_.row(i);
          subtract_images(row, row.begin, row.border, x, x + row.start);
        });
      }
      for_each_row(level, sweepers(level), [&](int i, Work& work) { sweep_down(i, x, work); });
    }
    for (int level = plan_.n_levels() - 1; level >= 0; --level) {
      for_each_row(level, sweepers(level), [&](int i, Work& work) { sweep_up(i, x, work); });
    }
  }

 private:
  struct alignas(64) Work {
    List<int> slot;  // of each column in the current row
    List<int> pivots;
    List<Real> block;
    List<Real> other;
    Arena<Real> terms;
    bool singular = false;
  };

  // A block or a term of another row, in the column of this one.
  struct Feed {
    int row = none;
    int block = none;
    const Term* term = nullptr;
  };

  [[nodiscard]] MatrixView<Real> block(const Row& row, int k) const {
    return {data_ + plan_.block(k).offset, row.size};
  }
  [[nodiscard]] const Row& column(int k) const { return plan_.row(plan_.block(k).column); }

  // The threads for one level of a sweep.
  [[nodiscard]] int sweepers(int level) const {
    // Complete factors have small blocks, so fewer rows take less time than waking a thread.
    constexpr std::size_t fewest_rows = 24;
    return complete && plan_.level(level).size() < fewest_rows ? 1 : work_.count();
  }

  template <std::invocable<int, Work&> Visit>
  void for_each_row(int level, int threads, const Visit& visit) {
    const std::span<const int> rows = plan_.level(level);
    parallel_for(static_cast<int>(rows.size()), threads,
                 [&](int k, int thread) { visit(rows.data()[k], work_[thread]); });
  }

  // Calls visit(term, the other element's row) for the terms between row i and rows before it, or
  // rows after it.
  template <std::copy_constructible Visit>
  void for_each_link(int i, bool before, const Visit& visit) const {
    if constexpr (!complete) {
      for (const Term& term : terms_->of(plan_.row(i).node)) {
        if (const int j = plan_.rank(term.column); term.n_points > 0 && (before ? j < i : j > i)) {
          visit(term, plan_.row(j));
        }
      }
    }
  }

  // y -= the blocks from k to `end`, times x.
  XDGFIT_INLINE void subtract_images(const Row& row, int k, int end, const Real* x, Real* y) const {
    if (row.size == N) {  // the blocks of degree 0, of which there are very many
      Bundle<Real, N> sums[N];
      for (; k < end && column(k).size == N; ++k) {
        const Real* from = x + column(k).start;
        XDGFIT_UNROLL
        for (int w = 0; w < N; ++w) {
          sums[w].add(from[w], Bundle<Real, N>::load(block(row, k).data + w * N));
        }
      }
      auto total = Bundle<Real, N>::load(y);
      XDGFIT_UNROLL
      for (int w = 0; w < N; ++w) {
        total.add(-1, sums[w]);
      }
      total.store(y);
    }
    for (; k < end; ++k) {
      add_image<T>(row.size, column(k).size, -1, block(row, k), x + column(k).start, y);
    }
  }

  template <std::invocable<int> Subtract>
  void join_right_side(Real* x, const Subtract& subtract_elements) const {
    for (int i = plan_.first_shared(); i < plan_.n_rows(); ++i) {
      subtract_elements(i);
    }
    ranks_.add_up(std::span(x + plan_.row(plan_.first_shared()).start, x + n_unknowns_));
  }

  void sweep_down(int i, Real* x, Work& work) const {
    const Row& row = plan_.row(i);
    Real* const sum = work.block.data();
    std::copy_n(x + row.start, row.size, sum);
    subtract_images(row, row.border, row.diagonal, x, sum);
    for_each_link(i, true, [&](const auto& term, const Row& other) {
      terms_->add_image(term, -1, x + other.start, sum);
    });
    std::fill_n(x + row.start, row.size, Real{0});
    add_image<T>(row.size, row.size, 1, block(row, row.diagonal), sum, x + row.start);
  }

  void sweep_up(int i, Real* x, Work& work) const {
    const Row& row = plan_.row(i);
    Real* const sum = work.block.data();
    bool linked = false;
    for_each_link(i, false, [&](const auto& term, const Row& other) {
      std::fill_n(sum, std::exchange(linked, true) ? 0 : row.size, Real{0});
      terms_->add_image(term, -1, x + other.start, sum);
    });
    if (linked) {
      add_image<T>(row.size, row.size, 1, block(row, row.diagonal), sum, x + row.start);
    }
    subtract_images(row, row.diagonal + 1, row.end, x, x + row.start);
  }

  // What the transposed sweep down, or up, brings to each row, in the order of the sweep.
  [[nodiscard]] Buckets<Feed> feeds_of(bool up) const {
    Buckets<Feed> feeds;
    for (int step = 0; step < plan_.n_rows(); ++step) {
      const int i = up ? plan_.n_rows() - 1 - step : step;
      const Row& row = plan_.row(i);
      for (int k = up ? row.begin : row.diagonal + 1; k < (up ? row.diagonal : row.end); ++k) {
        feeds.add(plan_.block(k).column, {i, k, nullptr});
      }
      for_each_link(i, up, [&](const Term& term, const Row& other) {
        feeds.add(plan_.rank(other.node), {i, none, &term});
      });
    }
    feeds.close(plan_.n_rows());
    return feeds;
  }

  // Those from the rows in a range.
  void subtract_feeds(int i, bool up, Range from, Real* x) const {
    const Row& row = plan_.row(i);
    for (const Feed& feed : feeds_[up ? 1 : 0][i]) {
      const Row& other = plan_.row(feed.row);
      if (!from.holds(feed.row)) {
        continue;
      }
      if (feed.term == nullptr) {
        add_transposed_image<T>(other.size, row.size, -1, block(other, feed.block), x + other.start,
                                x + row.start);
      } else if constexpr (!complete) {
        terms_->add_transposed_image(*feed.term, -1, &divided_[other.start], x + row.start);
      }
    }
  }

  void sweep_transposed(int i, bool up, Real* x) {
    const Row& row = plan_.row(i);
    subtract_feeds(i, up, {i < plan_.first_shared() ? 0 : plan_.first_shared(), plan_.n_rows()}, x);
    Real* const divided = &divided_[row.start];
    std::fill_n(divided, row.size, Real{0});
    add_transposed_image<T>(row.size, row.size, 1, block(row, row.diagonal), x + row.start,
                            divided);
    std::copy_n(divided, up ? row.size : 0, x + row.start);
  }

  void solve_transposed(Real* x) {
    if (feeds_.empty()) {
      feeds_ = {feeds_of(false), feeds_of(true)};
    }
    divided_.resize(n_unknowns_);
    for (int level = 0; level < plan_.n_levels(); ++level) {
      if (level == plan_.first_shared_level()) {
        join_right_side(x, [&](int i) { subtract_feeds(i, false, {0, plan_.first_shared()}, x); });
      }
      for_each_row(level, sweepers(level), [&](int i, Work&) { sweep_transposed(i, false, x); });
    }
    for (int level = plan_.n_levels() - 1; level >= 0; --level) {
      for_each_row(level, sweepers(level), [&](int i, Work&) { sweep_transposed(i, true, x); });
    }
  }

  bool factor_rows(const BlockMatrix& matrix, int threads, const Deadline& deadline) {
    feeds_.clear();
    n_unknowns_ = matrix.n_unknowns();
    arena_.ensure(plan_.n_entries());
    data_ = arena_.data();
    const Offset largest = *std::max_element(matrix.sizes().begin(), matrix.sizes().end());
    work_.resize(threads);
    for (Work& work : work_) {
      work.slot.assign(matrix.n_nodes(), none);
      work.pivots.resize(largest);
      work.block.resize(largest * std::max<Offset>(largest, panel_width));
      work.other.resize(largest * largest);
      work.singular = false;
    }
    const auto is_regular = [&] {
      return std::none_of(work_.begin(), work_.end(), [](const Work& w) { return w.singular; });
    };
    const auto factor_levels = [&](int first, int end) {
      for (int level = first; level < end && is_regular(); ++level) {
        deadline.check();
        for_each_row(level, threads, [&](int i, Work& work) {
          const Row& row = plan_.row(i);
          i < plan_.first_shared() ? load_row(matrix, i, work) : note_slots(row, work);
          eliminate(i, {row.border, row.diagonal}, work);
          work.singular = !divide(row, work) || work.singular;
        });
      }
      return !ranks_.any(!is_regular());
    };
    if (!factor_levels(0, plan_.first_shared_level())) {
      return false;
    }
    if constexpr (!complete) {
      join_shared_rows(matrix, threads);
    }
    return factor_levels(plan_.first_shared_level(), plan_.n_levels());
  }

  void join_shared_rows(const BlockMatrix& matrix, int threads) {
    const int first = plan_.first_shared();
    parallel_for(plan_.n_rows() - first, threads, [&](int k, int thread) {
      const Row& row = plan_.row(first + k);
      load_row(matrix, first + k, work_[thread]);
      eliminate(first + k, {row.begin, row.border}, work_[thread]);
    });
    const auto shared_part = [&](int i) {
      const Row& row = plan_.row(i);
      return std::span(block(row, row.border).data, end_of(row));
    };
    List<Real> sums;
    for (int i = first; i < plan_.n_rows(); ++i) {
      std::ranges::copy(shared_part(i), std::back_inserter(sums));
    }
    ranks_.add_up(std::span(sums));
    auto next = sums.begin();
    for (int i = first; i < plan_.n_rows(); ++i) {
      next = std::ranges::copy_n(next, std::ssize(shared_part(i)), shared_part(i).begin()).in;
    }
  }

  [[nodiscard]] Real* end_of(const Row& row) const {
    return block(row, row.end - 1).data + row.size * column(row.end - 1).size;
  }

  void note_slots(const Row& row, Work& work) const {
    for (int k = row.begin; k < row.end; ++k) {
      work.slot[plan_.block(k).column] = k;
    }
  }

  // The block of the row in a column, if it has one.
  static int slot_in(const Row& row, const Work& work, int column) {
    const int k = work.slot[column];
    return k >= row.begin && k < row.end ? k : none;
  }

  void load_row(const BlockMatrix& matrix, int i, Work& work) const {
    const Row& row = plan_.row(i);
    note_slots(row, work);
    std::fill(block(row, row.begin).data, end_of(row), Real{0});
    for (const BlockMatrix::Entry& entry : matrix.row(row.node)) {
      if (!entry.used) {
        continue;
      }
      const int k = work.slot[plan_.rank(entry.column)];
      const ConstMatrix from = matrix.block(row.node, entry);
      if constexpr (complete) {
        std::copy_n(from.data, row.size * column(k).size, block(row, k).data);
      } else {
        for (int j = 0; j < column(k).size; ++j) {
          const double unit = scaling_->columns[column(k).start + j];
          transform_run(row.size, &from(0, j), &scaling_->rows[row.start], &block(row, k)(0, j),
                        [=](double a, double b) { return a * b * unit; });
        }
      }
    }
    if constexpr (!complete) {
      const auto inverse_of = [&](int node) -> const float* {
        const Row& other = plan_.row(plan_.rank(node));
        return plan_.rank(node) < i ? block(other, other.diagonal).data : nullptr;
      };
      terms_->add_pivot(row.node, inverse_of, block(row, row.diagonal).data, work.terms);
    }
  }

  // c -= a b.
  XDGFIT_INLINE static void subtract_product(int m, int n, int k, const Real* a, const Real* b,
                                             Real* c) {
    if (m == N && n == N && k == N) {
      XDGFIT_UNROLL
      for (int j = 0; j < N; ++j) {
        auto sum = Bundle<Real, N>::load(c + j * N);
        XDGFIT_UNROLL
        for (int l = 0; l < N; ++l) {
          sum.add(-b[j * N + l], Bundle<Real, N>::load(a + l * N));
        }
        sum.store(c + j * N);
      }
    } else {
      add_product<T>(m, n, k, -1, {a, m}, {b, k}, {c, m});
    }
  }

  // Its links, and a range of its blocks. A shared row has no links.
  void eliminate(int i, Range blocks, Work& work) const {
    const Row row = plan_.row(i);
    for_each_link(i, true, [&](const auto& term, const Row& pivot) {
      for (int l = pivot.diagonal + 1; l < pivot.end; ++l) {
        const int target = slot_in(row, work, plan_.block(l).column);
        for (int j = 0; target != none && j < column(l).size; ++j) {
          terms_->add_image(term, -1, &block(pivot, l)(0, j), &block(row, target)(0, j));
        }
      }
    });
    for (int k = blocks.begin; k < blocks.end; ++k) {
      const Row pivot = column(k);
      const Real* const lower = block(row, k).data;
      for (int l = pivot.diagonal + 1; l < pivot.end; ++l) {
        if (const int target = slot_in(row, work, plan_.block(l).column); target != none) {
          subtract_product(row.size, column(l).size, pivot.size, lower, block(pivot, l).data,
                           block(row, target).data);
        }
      }
      for_each_link(plan_.block(k).column, false, [&](const auto& term, const Row& other) {
        if (const int target = slot_in(row, work, plan_.rank(other.node)); target != none) {
          std::fill_n(work.block.data(), row.size * pivot.size, Real{0});
          subtract_product(row.size, pivot.size, pivot.size, lower,
                           block(pivot, pivot.diagonal).data, work.block.data());
          terms_->write_block(term, work.other.data(), work.terms);
          add_product<T>(row.size, other.size, pivot.size, 1, {work.block.data(), row.size},
                         {work.other.data(), pivot.size}, block(row, target));
        }
      });
    }
  }

  bool divide(const Row& row, Work& work) const {
    const MatrixView<Real> pivot = block(row, row.diagonal);
    if (!invert<T>(row.size, pivot, work.pivots.data(), work.block.data())) {
      return false;
    }
    for (int k = row.diagonal + 1; k < row.end; ++k) {
      Real* const upper = block(row, k).data;
      for (int j = 0; j < row.size * column(k).size; ++j) {
        work.block[j] = -std::exchange(upper[j], Real{0});
      }
      subtract_product(row.size, column(k).size, row.size, pivot.data, work.block.data(), upper);
    }
    return true;
  }

  Elimination plan_;
  Ranks ranks_;
  const RoundedTerms<N>* terms_ = nullptr;
  const Scaling* scaling_ = nullptr;
  List<Work> work_;
  List<Buckets<Feed>> feeds_;  // of both sweeps, once a transposed solve has needed them
  List<Real> divided_;         // its unknowns, times the pivots' inverses
  int n_unknowns_ = 0;
  Arena<Real> arena_;
  Real* data_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
