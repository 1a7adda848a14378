// Orders a flow's rows, and tells a jump or a seam between blocks from a second snapshot.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

/// In 1D the last entry of each array is 0.
struct FlowRow {
  std::array<double, 2> position{};
  std::array<double, 4> state{};
  int line = 0;
  std::vector<double> fractions{};
};

/// A difference of states that is free of units.
inline double contrast(const FlowRow& a, const FlowRow& b, std::size_t dimension) {
  const double density = std::max(a.state[0], b.state[0]);
  const double energy =
      std::max(std::abs(a.state[dimension + 1]), std::abs(b.state[dimension + 1]));
  double sum = 0;
  for (std::size_t v = 0; v <= dimension + 1; ++v) {
    const double unit =
        v == 0 ? density : (v > dimension ? energy : std::sqrt(density) * std::sqrt(energy));
    sum += a.state[v] == b.state[v] ? 0 : std::abs(a.state[v] - b.state[v]) / unit;
  }
  for (std::size_t s = 0; s < a.fractions.size(); ++s) {
    sum += std::abs(a.fractions[s] - b.fractions[s]);
  }
  return sum;
}

class FlowPoints {
 public:
  /// The rows are in the order of the file.
  FlowPoints(const Table& table, std::vector<FlowRow> rows, std::size_t dimension,
             std::string_view axis)
      : table_(table), rows_(std::move(rows)), dimension_(dimension), axis_(axis) {}

  /// Rows that agree at one point count once. The two sides of a 1D jump come left first.
  std::vector<FlowRow> settled() && {
    const List<int> runs = dimension_ == 1 ? run_starts() : List<int>();
    const bool falling = runs.count() == 1 && rows_.back().position < rows_[0].position;
    const double roughness = variation();
    List<int> order(rows_.count());
    for (int i = 0; i < order.count(); ++i) {
      order[i] = i;
    }
    std::sort(order.begin(), order.end(), [&](int i, int j) {
      return std::tuple(rows_[i].position, falling ? -i : i) <
             std::tuple(rows_[j].position, falling ? -j : j);
    });
    List<FlowRow> sorted;
    sorted.reserve(rows_.size());
    for (const int i : order) {
      sorted.push_back(std::move(rows_[i]));
    }
    rows_ = std::move(sorted);
    merge_repeats();
    if (runs.count() > 1) {
      order_sides();
      require_one_profile(runs, order, roughness);
    }
    return std::move(rows_);
  }

 private:
  // Blocks that share a point often write it with different last digits, of as few as five.
  static constexpr double same_state = 1e-4;
  // Two blocks, or a jump, in each direction; high-order triangles meet in fans of up to this many.
  static constexpr int most_states = 16;

  [[nodiscard]] double contrast_of(int i, int j) const {
    return contrast(rows_[i], rows_[j], dimension_);
  }

  [[nodiscard]] double variation() const {
    double sum = 0;
    for (int i = 1; dimension_ == 1 && i < rows_.count(); ++i) {
      sum += contrast_of(i - 1, i);
    }
    return sum;
  }

  // Where the coordinate turns back.
  [[nodiscard]] List<int> run_starts() const {
    List<int> starts{0};
    double way = 0;
    for (int i = 1; i < rows_.count(); ++i) {
      const double step = rows_[i].position[0] - rows_[i - 1].position[0];
      if (step != 0 && way != 0 && (step < 0) != (way < 0)) {
        starts.push_back(i);
        way = 0;
      } else if (step != 0) {
        way = step;
      }
    }
    return starts;
  }

  [[noreturn]] void refuse_pair(const FlowRow& a, const FlowRow& b) const {
    refuse(table_.at(std::max(a.line, b.line)), table_.row_word, " ", std::min(a.line, b.line),
           " has another state at the same point, ", axis_, " = ", a.position[0],
           "; keep one snapshot in a file, and write enough digits");
  }

  // A second snapshot repeats the ends of a profile, and most points of a plane.
  void merge_repeats() {
    int kept = 0;
    int n_points = 0;
    int n_repeated = 0;
    int differing = none;
    bool end_repeats = false;
    for (int first = 0, last = 0; first < rows_.count(); first = last) {
      const int begin = kept;
      const std::array<double, 2> point = rows_[first].position;
      for (; last < rows_.count() && rows_[last].position == point; ++last) {
        int same = begin;
        while (same < kept && contrast_of(same, last) > same_state) {
          ++same;
        }
        if (same == kept) {
          std::swap(rows_[kept++], rows_[last]);
        }
        const bool at_end = first == 0 || rows_.back().position == point;
        if (kept - begin > (dimension_ > 1 ? most_states : (at_end ? 1 : 2))) {
          refuse_pair(rows_[begin], rows_[kept - 1]);
        }
      }
      ++n_points;
      n_repeated += last - first > 1 ? 1 : 0;
      end_repeats |= last - first > 1 && (first == 0 || last == rows_.count());
      differing = kept - begin > 1 && differing == none ? begin : differing;
    }
    rows_.resize(kept);
    if (differing != none && !table_.one_snapshot &&
        (dimension_ == 1 ? end_repeats : 2 * n_repeated > n_points)) {
      refuse_pair(rows_[differing], rows_[differing + 1]);
    }
  }

  // Where the file's order does not tell the sides of a jump, the neighbours do.
  void order_sides() {
    for (int i = 1; i + 2 < rows_.count(); ++i) {
      if (rows_[i].position != rows_[i + 1].position) {
        continue;
      }
      const bool pair_follows =
          i + 3 < rows_.count() && rows_[i + 2].position == rows_[i + 3].position;
      const auto cost = [&](int left, int right) {
        return contrast_of(i - 1, left) +
               std::min(contrast_of(right, i + 2),
                        contrast_of(right, pair_follows ? i + 3 : i + 2));
      };
      if (cost(i + 1, i) < cost(i, i + 1)) {
        std::swap(rows_[i], rows_[i + 1]);
      }
    }
  }

  // Two profiles on different grids interleave, and then zigzag where they differ.
  void require_one_profile(const List<int>& runs, const List<int>& order, double roughness) const {
    constexpr int shortest_profile = 4;  // shuffled rows make shorter runs
    constexpr double zigzag = 1.2;
    const auto run_of = [&](int i) { return std::upper_bound(runs.begin(), runs.end(), order[i]); };
    int switches = 0;
    for (int i = 1; i < order.count(); ++i) {
      switches += run_of(i) != run_of(i - 1) ? 1 : 0;
    }
    require(table_.one_snapshot || shortest_profile * runs.count() > order.count() ||
                switches < 3 * runs.count() || variation() <= zigzag * roughness,
            table_.file, ": the rows run along ", axis_, " ", runs.count(),
            " times over, with different flows; keep one snapshot in a file");
  }

  const Table& table_;
  List<FlowRow> rows_;
  std::size_t dimension_;
  std::string_view axis_;
};

}  // namespace XDGFIT_DETAIL
