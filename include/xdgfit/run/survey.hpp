// Finds the cells in which a function has more detail than a Gauss rule sees, by comparing probes
// along lines with the polynomial through the rule's points.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "xdgfit/core/deadline.hpp"
#include "xdgfit/core/gauss.hpp"
#include "xdgfit/geometry/cells/cell_tree.hpp"

namespace XDGFIT_DETAIL {

/// The probes of one pass over a grid, which then takes some hundredths of a second.
inline constexpr int most_probes = 2'000'000;
/// Along a cell, to hit a feature of a fiftieth of it.
inline constexpr int full_probes = 64;

/// Probes along each of so many cells in D dimensions: fewer on a huge grid.
template <int D>
int probes_across(double n_cells) {
  return static_cast<int>(
      std::clamp(std::pow(most_probes / (D * n_cells), 1.0 / D), 3.0, 1.0 * full_probes));
}

/// A function of the problem's, in units in which 1 changes the flow by its own size.
template <int D, int N>
struct Datum {
  std::function<Vector<double, N>(const Point<D>&)> at;  // not finite where it has no meaning
  bool per_length = false;        // whether it acts by its integral along a line, as a source does
  bool bumps_only = false;        // whether a step is left alone, which no rule can overlook
  std::optional<BoxSide> side{};  // of the domain, if it holds only there
};

/// A cell that is too large for a datum.
template <int D>
struct RoughCell {
  CellKey key;
  double amount;  // that a rule misses there
};

/// What a rule may miss.
struct Tolerances {
  double in_grid;          // in a cell of the grid
  double in_parts;         // in the parts of one that has missed more
  double tall = HUGE_VAL;  // a cell with a taller bump is held to the parts' tolerance at once
};

template <int D, int N>
class Survey {
  using Value = Vector<double, N>;
  // So many follow any function that a cell of a usual degree resolves, to many digits.
  static constexpr int n_nodes = 8;
  // The cells end at a fifth of the thinnest feature that the probes are sure to hit.
  static constexpr int most_levels = 8;
  // The splits, besides one for each root. They serve ten thin features, but stop the halving
  // along a curve or in noise.
  static constexpr int spare_splits = 256;

 public:
  using Filter = std::function<bool(const Box<D>&)>;

  Survey(Grid<D> grid, List<Datum<D, N>> data, Tolerances tolerances)
      : cells_(std::move(grid)), data_(std::move(data)), tolerances_(tolerances) {}

  /// The cells to halve, level by level, among those that `matters` accepts.
  List<RoughCell<D>> run(const Deadline& deadline, const Filter& matters = {}) && {
    List<RoughCell<D>> found;
    List<CellKey> keys;
    for (int root = 0; root < cells_.n_cells() && !data_.empty(); ++root) {
      keys.push_back(cells_.root_key(root));
    }
    for (int level = 0; level < most_levels && !keys.empty(); ++level) {
      const int n_before = found.count();
      lay_probes(keys.count(), level);
      in_grid_ = level == 0;
      for (const CellKey& key : std::exchange(keys, {})) {
        const Box<D> box = cells_.box(key);
        const bool wanted = !deadline.passed() && (!matters || matters(box));
        if (const double amount = wanted ? missed_in(box) : 0; amount > 0) {
          found.push_back({key, amount});
          for (int k = 0; k < CellTree<D>::n_children; ++k) {
            keys.push_back(key.child(k));
          }
        }
      }
      if (found.count() > cells_.n_cells() + spare_splits) {
        found.resize(n_before);
        break;
      }
    }
    return found;
  }

 private:
  // Tabulates the nodes' Lagrange polynomials at the probes.
  void lay_probes(int n_cells, [[maybe_unused]] int level) {
    const GaussRule& rule = gauss_rule(n_nodes);
    const auto in_cells = std::ranges::count_if(data_, [](const auto& own) { return !own.side; });
    n_probes_ = probes_across<D>(1.0 * n_cells * std::max(static_cast<double>(in_cells), 1.0));
    if constexpr (D > 1) {  // there they are dear, and need be no closer than a root's
      n_probes_ = std::min(n_probes_, std::max(full_probes >> level, 2 * n_nodes));
    }
    shapes_.assign(Offset{n_probes_} * n_nodes, 1.0);
    for (int i = 0; i < shapes_.count(); ++i) {
      for (int j = 0; j < n_nodes; ++j) {
        if (const int q = i % n_nodes; j != q) {
          shapes_[i] *= (probe(i / n_nodes) - rule.node[j]) / (rule.node[q] - rule.node[j]);
        }
      }
    }
  }

  [[nodiscard]] double probe(int k) const { return (k + 0.5) / n_probes_; }

  // 0 if it is within the tolerance.
  [[nodiscard]] double missed_in(const Box<D>& cell) const {
    double most = 0;
    for (const Datum<D, N>& datum : data_) {
      Box<D> box = cell;
      if (datum.side) {
        const int d = datum.side->axis;
        if (datum.side->coordinate(cell) != datum.side->coordinate(cells_.domain())) {
          continue;
        }
        box.lower[d] = box.upper[d] = datum.side->coordinate(cell);
      }
      for (int d = 0; d < D; ++d) {
        most = box.upper[d] > box.lower[d] ? std::max(most, missed_along(datum, box, d)) : most;
      }
    }
    return most;
  }

  // On the worst of the lines along an axis, which lie a probe apart.
  [[nodiscard]] double missed_along(const Datum<D, N>& datum, const Box<D>& box, int axis) const {
    double most = 0;
    const auto count = [&](int d) {
      return d != axis && box.upper[d] > box.lower[d] ? n_probes_ : 1;
    };
    int n_lines = 1;
    for (int d = 0; d < D; ++d) {
      n_lines *= count(d);
    }
    for (int line = 0; line < n_lines; ++line) {
      Point<D> x;
      for (int d = 0, rest = line; d < D; rest /= count(d++)) {
        x[d] = std::lerp(box.lower[d], box.upper[d], probe(rest % count(d)));
      }
      const double length = box.upper[axis] - box.lower[axis];
      const auto along = [&](double s) {
        x[axis] = box.lower[axis] + s * length;
        return datum.at(x);
      };
      const double weight = datum.per_length ? length : 1;
      double amount = weight * deviation(along, datum.per_length);
      bool lenient = in_grid_;
      if (datum.bumps_only && amount > tolerances_.in_parts) {
        const Box<D> all = cells_.domain();
        const double height = weight * bump(along, (all.lower[axis] - box.lower[axis]) / length,
                                            (all.upper[axis] - box.lower[axis]) / length);
        amount =
            std::min({amount, height, weight * deviation(without_step(along), datum.per_length)});
        lenient = lenient && height <= tolerances_.tall;
      }
      const double tolerance = lenient ? tolerances_.in_grid : tolerances_.in_parts;
      most = std::max(most, amount > tolerance ? amount : 0);
    }
    return most;
  }

  // The greatest or the mean distance between f and its polynomial on [0, 1].
  template <std::invocable<double> F>
  [[nodiscard]] double deviation(const F& f, bool mean) const {
    Value nodes[n_nodes];
    for (int q = 0; q < n_nodes; ++q) {
      nodes[q] = f(gauss_rule(n_nodes).node[q]);
    }
    double sum = 0;
    double most = 0;
    for (int k = 0; k < n_probes_; ++k) {
      Value rest = f(probe(k));
      for (int q = 0; q < n_nodes; ++q) {
        rest -= shapes_[k * n_nodes + q] * nodes[q];
      }
      const double size = norm(rest);
      sum += size;
      most = std::max(most, size);
    }
    return !std::isfinite(sum) ? 0 : (mean ? sum / n_probes_ : most);
  }

  // f less its greatest jump in [0, 1]. A shock with a slope behind it also goes and comes back,
  // but no halving would end there.
  template <std::invocable<double> F>
  [[nodiscard]] auto without_step(const F& f) const {
    constexpr int n_bisections = 30;
    const auto change = [&](double from, double to) { return norm(f(to) - f(from)); };
    const double spacing = 1.0 / n_probes_;
    double low = 0;
    double most = 0;
    for (int k = 0; k < n_probes_; ++k) {
      if (const double own = change(k * spacing, (k + 1) * spacing); own > most) {
        most = own;
        low = k * spacing;
      }
    }
    double high = low + spacing;
    for (int k = 0; k < n_bisections; ++k) {
      const double middle = (low + high) / 2;
      (change(low, middle) > change(middle, high) ? high : low) = middle;
    }
    return [&f, high, jump = f(high) - f(low)](double s) { return s < high ? f(s) : f(s) - jump; };
  }

  // How far f goes and comes back. It looks past the ends of [0, 1], on which a peak may stand, but
  // not past `first` and `last`.
  template <std::invocable<double> F>
  [[nodiscard]] double bump(const F& f, double first, double last) const {
    const int beyond = n_probes_ / 4 + 1;
    List<Value> values;
    for (int k = -beyond; k < n_probes_ + beyond; ++k) {
      if (probe(k) > first && probe(k) < last) {
        values.push_back(f(probe(k)));
      }
    }
    double most = 0;
    for (int v = 0; v < N; ++v) {
      double way = 0;
      for (int k = 1; k < values.count(); ++k) {
        way += std::abs(values[k][v] - values[k - 1][v]);
      }
      most = std::max(most, (way - std::abs(values.back()[v] - values.front()[v])) / 2);
    }
    return most;
  }

  CellTree<D> cells_;
  List<Datum<D, N>> data_;
  Tolerances tolerances_;
  bool in_grid_ = true;  // whether the present level is the first
  int n_probes_ = 0;
  List<double> shapes_;
};

}  // namespace XDGFIT_DETAIL
