// What FrontCoupling is to points and curves, for a surface.
#pragma once

#include "xdgfit/assembly/fronts/sheet_slopes.hpp"

namespace XDGFIT_DETAIL {

template <Equations E, Pack T>
class SheetCoupling {
  static constexpr int n = E::n_variables;

 public:
  SheetCoupling(Residual<E, T>& residual, const FrontLaw<E>& law, const FrontShapes<3>& shapes,
                double time)
      : residual_(residual), model_(residual.model()), at_{residual, law, shapes, time} {}

  [[nodiscard]] const FrontPoints<E, T>& points() const { return at_; }

  /// Sets the fluxes of the front points, and writes the front's equations.
  void evaluate(double* equations) {
    const std::span<Trace<E>> traces = residual_.front_traces();
    const FrontPoints<E, T> at = in_force();
    indicators_.resize(std::ssize(traces));
    parallel_for(indicators_.count(), model_.threads, [&](int i, int) {
      Trace<E>& trace = traces.data()[i];
      const FrontTerms<E, double> terms = at.terms_at(trace, mesh().faces[trace.face]);
      std::copy_n(terms.flux, 2, trace.flux);
      indicators_[i] = terms.indicator;
    });
    if (at_.shapes.count() == 0) {
      return;
    }
    equations_.reset(mesh().fronts);
    for (int i = 0; i < indicators_.count(); ++i) {
      const FacePoint<3>& point = space().point(traces.data()[i].face, traces.data()[i].q);
      if (mesh().owns(mesh().faces[traces.data()[i].face])) {
        equations_.add(point.x, point.normal, point.length, indicators_[i]);
      }
    }
    equations_.close(mesh().ranks(), space().degree(), model_.speed, equations);
  }

  /// Adds the blocks that couple elements and front nodes. Those between front nodes are the same
  /// on all ranks.
  void add_pattern(Buckets<int>& columns) const {
    if (at_.shapes.count() == 0) {
      return;
    }
    const int first = space().n_elements();
    List<List<int>> nodes(first);
    parallel_for(first, model_.threads, [&](int e, int) {
      for (const int unknown : unknowns_at(space(), e)) {
        nodes[e].push_back(unknown / front_node_size);
      }
      nodes[e].erase(std::unique(nodes[e].begin(), nodes[e].end()), nodes[e].end());
    });
    const Offset count = at_.node_of(at_.shapes.count() - 1) - first + 1;
    std::vector<bool> known(static_cast<std::size_t>(count * count));
    List<std::array<int, 2>> pairs;
    const auto couple = [&](int row, int column) {
      if (auto mark = known[static_cast<std::size_t>(row * count + column)]; !mark) {
        mark = true;
        pairs.push_back({row, column});
      }
    };
    for (int e = 0; e < first; ++e) {
      for (const int node : nodes[e]) {
        columns.add(e, first + node);
        columns.add(first + node, e);
        for (const int other : nodes[e]) {
          couple(node, other);
        }
      }
    }
    for_each_penalty(mesh().fronts, [&](int row, int column, double, double) {
      couple(row / front_node_size, column / front_node_size);
    });
    for (const auto& [row, column] : mesh().ranks().joined(std::move(pairs))) {
      columns.add(first + row, first + column);
    }
  }

  /// Adds all derivatives that involve the front. It follows `evaluate` at the same state. The
  /// front's rows get this rank's part.
  void differentiate(const List<double>& u, BlockMatrix& matrix, PointMatrix<n>& terms) {
    constexpr int batch = 256;  // of elements, whose parts in the front's rows wait to be added
    const FrontPoints<E, T> at = in_force();
    List<SheetRows> parts(batch);
    for (int first = 0; first < space().n_elements(); first += batch) {
      const int count = std::min(batch, space().n_elements() - first);
      parallel_for(count, model_.threads, [&](int k, int) {
        parts[k] = SheetSlopes<E, T>(at, equations_, u, first + k).add_to(matrix, terms);
      });
      for (int k = 0; k < count && mesh().part.owns(first + k); ++k) {
        add_front_rows(first + k, parts[k], matrix);
      }
    }
    for (int node = space().n_elements(); node < matrix.n_nodes(); ++node) {
      for (const BlockMatrix::Entry& entry : matrix.row(node)) {
        if (entry.column >= space().n_elements()) {
          matrix.touch(node, entry.column);
        }
      }
    }
    if (at_.shapes.count() > 0 && mesh().ranks().is_first()) {
      for_each_penalty(mesh().fronts, [&](int row, int column, double entry, double smoothing) {
        at_.entry(matrix, row, column) +=
            (equations_.stiffness(row) + model_.speed * smoothing) * entry;
      });
    }
  }

 private:
  [[nodiscard]] const Space<3>& space() const { return residual_.space(); }
  [[nodiscard]] const Mesh<3>& mesh() const { return space().mesh(); }

  // A front without unknowns is held, and gas may cross it either way.
  [[nodiscard]] FrontPoints<E, T> in_force() const {
    return {residual_, at_.shapes.count() > 0 ? at_.law : held_, at_.shapes, at_.time};
  }

  void add_front_rows(int e, const SheetRows& rows, BlockMatrix& matrix) const {
    const int size = space().n_modes() * n;
    const int count = rows.unknowns.count();
    for (int i = 0; i < count; ++i) {
      const int row = rows.unknowns[i];
      const double* const slopes = &rows.slopes[i * (size + count)];
      const Matrix block = matrix.touch(at_.node_of(row), e);
      for (int k = 0; k < size; ++k) {
        block(row % front_node_size, k) += slopes[k];
      }
      for (int j = 0; j < count; ++j) {
        at_.entry(matrix, row, rows.unknowns[j]) += slopes[size + j];
      }
    }
  }

  Residual<E, T>& residual_;
  const Model<E>& model_;
  FrontPoints<E, T> at_;
  const FrontLaw<E> held_{};
  List<double> indicators_;  // at each point of the front
  SheetEquations equations_;
};

}  // namespace XDGFIT_DETAIL
