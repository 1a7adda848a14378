// The matrix of one Newton step, as the linear back ends see it.
#pragma once

#include <algorithm>
#include <cstdint>

#include "xdgfit/assembly/matrices/point_matrix.hpp"
#include "xdgfit/core/deadline.hpp"
#include "xdgfit/core/parallel.hpp"
#include "xdgfit/geometry/sharing/part.hpp"

namespace XDGFIT_DETAIL {

/// Whether an operation is with the matrix or with its transpose.
enum class Form : std::uint8_t { plain, transposed };

/// Factors for the rows and the columns of a matrix. All modes of a variable have the same.
struct Scaling {
  List<double> rows{};
  List<double> columns{};
};

/// The sum of `blocks` and `points`. Its nodes are the elements, and then the fronts' unknowns.
/// Ranks that share it each have their elements' rows, and a part of the front's. All vectors are
/// consistent.
template <int N>
struct SystemMatrix {
  BlockMatrix blocks{};
  PointMatrix<N> points{};
  int n_elements = 0;
  List<double> weights{};  // make the rows' residuals comparable
  Scaling scaling{};       // takes the units out, which a float's range needs
  bool stiff = false;      // whether a source's large entries must cancel beyond a float's digits
  int coarse_modes = 1;    // of each element, that a preconditioner should solve for exactly
  int threads = 1;
  Deadline deadline{};
  Part part{};

  [[nodiscard]] int size() const { return blocks.n_unknowns(); }

  /// What makes the entries of a right side comparable.
  [[nodiscard]] const List<double>& weights_of(Form form) const {
    return form == Form::plain ? weights : scaling.columns;
  }

  /// Those of a solution.
  [[nodiscard]] const List<double>& units_of(Form form) const {
    return form == Form::plain ? scaling.columns : scaling.rows;
  }

  [[nodiscard]] double product(const List<double>& a, const List<double>& b) const {
    return part.product(blocks.size(0), a, b);
  }

  /// Whether this rank counts a node's rows. Those of a ghost only serve a preconditioner.
  [[nodiscard]] bool counts(int node) const { return node >= n_elements || part.owns(node); }

  /// From an image under this rank's rows to that under all.
  template <std::floating_point Real>
  void join(Real* y, Form form) const {
    if (part.is_shared()) {
      List<double> all(std::vector<double>(y, y + size()));
      form == Form::plain ? part.refresh(blocks.size(0), all.data())
                          : part.add_up(blocks.size(0), all.data());
      part.ranks.add_up(std::span(all.begin() + blocks.start(n_elements), all.end()));
      std::ranges::transform(all, y, [](double x) { return static_cast<Real>(x); });
    }
  }

  /// The weighted length of a right side.
  [[nodiscard]] double length_of(const List<double>& b, Form form) const {
    List<double> weighted(size());
    transform_run(size(), b.data(), weights_of(form).data(), weighted.data());
    return std::sqrt(product(weighted, weighted));
  }

  /// y = A x, or the same with the transpose.
  void multiply(const double* x, double* y, Form form = Form::plain) const {
    if (form == Form::transposed) {
      std::fill_n(y, size(), 0.0);
      for (int node = 0; node < blocks.n_nodes(); ++node) {
        if (counts(node)) {
          blocks.add_transposed_image(node, x + blocks.start(node), y);
          points.add_transposed_image(node, x + blocks.start(node), y);
        }
      }
      return join(y, form);
    }
    parallel_for(blocks.n_nodes(), threads, [&](int node, int) {
      std::fill_n(y + blocks.start(node), blocks.size(node), 0.0);
      blocks.add_row_image(node, blocks, x, y + blocks.start(node));
      points.add_row_image(node, x, y + blocks.start(node));
    });
    join(y, form);
  }

  /// b - A x.
  [[nodiscard]] List<double> defect(const List<double>& b, const List<double>& x, Form form) const {
    List<double> rest(size());
    multiply(x.data(), rest.data(), form);
    transform_run(size(), b.data(), rest.data(), rest.data(), std::minus<>());
    return rest;
  }

  /// Moves the terms into the blocks, which must have one for each face. Where those are full
  /// anyway, incomplete factors then see the whole coupling of two elements.
  void absorb_points() {
    points.shifts.assign(n_elements, 0.0);
    List<Arena<double>> scratch(threads);
    parallel_for(n_elements, threads,
                 [&](int e, int thread) { points.expand_row(e, blocks, scratch[thread]); });
    points.first.clear();
  }

  /// Writes the matrix as blocks alone, with the first `width` unknowns of each element.
  void expand(int width, BlockMatrix& whole) const {
    List<int> sizes = blocks.sizes();
    std::fill_n(sizes.begin(), n_elements, width);
    Buckets<int> pattern;
    for (int i = 0; i < blocks.n_nodes(); ++i) {
      pattern.add(i, i);
      for (const BlockMatrix::Entry& entry : blocks.row(i)) {
        pattern.add(i, entry.column);
      }
      for (const Term& term : points.terms_of(i)) {
        if (term.column != i) {
          pattern.add(i, term.column);
        }
      }
    }
    pattern.close(blocks.n_nodes());
    whole.reset(sizes, pattern);
    List<Arena<double>> scratch(threads);
    parallel_for(blocks.n_nodes(), threads, [&](int i, int thread) {
      for (const BlockMatrix::Entry& entry : blocks.row(i)) {
        for (int j = 0; entry.used && j < sizes[entry.column]; ++j) {
          std::copy_n(&blocks.block(i, entry)(0, j), sizes[i], &whole.touch(i, entry.column)(0, j));
        }
      }
      if (i < points.n_elements()) {
        points.expand_row(i, whole, scratch[thread]);
      }
    });
  }
};

}  // namespace XDGFIT_DETAIL
