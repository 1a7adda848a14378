// Where the blocks of LU factors lie, and which of their rows can be worked on side by side.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/assembly/matrices/block_matrix.hpp"

namespace XDGFIT_DETAIL {

/// Rows and columns are numbered in the order of elimination.
class Elimination {
 public:
  struct Row {
    int node;
    int start;
    int size;
    int begin;
    int border;  // in a shared row, the first block in a shared column; else `begin`
    int diagonal;
    int end;
  };
  struct Block {
    int column;
    Offset offset;
  };

  /// The fill that the first `n_incomplete` rows make is dropped. With a `graph`, rows also wait
  /// for their neighbours in that. The last `n_shared` rows wait for all others.
  void analyse(const BlockMatrix& matrix, const List<int>& order, int n_incomplete = 0,
               const BlockMatrix* graph = nullptr, int n_shared = 0) {
    const int n = order.count();
    first_shared_ = n - n_shared;
    rank_.resize(n);
    rows_.resize(n);
    for (int i = 0; i < n; ++i) {
      rank_[order[i]] = i;
      rows_[i] = {order[i], matrix.start(order[i]), matrix.size(order[i]), 0, 0, 0, 0};
    }
    blocks_.clear();
    seen_.assign(n, none);
    reach_.resize(n);
    for (int i = 0; i < n; ++i) {
      list_blocks(matrix, i, n_incomplete);
    }
    find_levels(graph);
  }

  [[nodiscard]] const Row& row(int i) const { return rows_[i]; }
  [[nodiscard]] const Block& block(int k) const { return blocks_[k]; }
  [[nodiscard]] int rank(int node) const { return rank_[node]; }
  [[nodiscard]] Offset n_entries() const { return n_entries_; }
  [[nodiscard]] int n_rows() const { return rows_.count(); }
  [[nodiscard]] int n_levels() const { return n_levels_; }
  [[nodiscard]] int first_shared() const { return first_shared_; }
  [[nodiscard]] int first_shared_level() const { return first_shared_level_; }
  /// Rows that touch only rows of other levels.
  [[nodiscard]] std::span<const int> level(int k) const { return levels_[k]; }

 private:
  void list_blocks(const BlockMatrix& matrix, int i, int n_incomplete) {
    columns_.clear();
    const auto add = [&](int column) {
      if (std::exchange(seen_[column], i) != i) {
        columns_.push_back(column);
      }
    };
    add(i);
    for (const BlockMatrix::Entry& entry : matrix.row(rows_[i].node)) {
      add(entry.used ? rank_[entry.column] : i);
    }
    for (int next = 0; next < columns_.count(); ++next) {
      const int j = columns_[next];
      const int end = j >= n_incomplete && j < i ? reach_[j] : 0;
      for (int k = rows_[j].diagonal + 1; k < end; ++k) {
        add(blocks_[k].column);
        // Row i takes on the rest of row j, so later rows find that through it (Eisenstat and Liu).
        reach_[j] = blocks_[k].column == i ? k + 1 : reach_[j];
      }
    }
    std::sort(columns_.begin(), columns_.end());
    rows_[i].begin = rows_[i].border = blocks_.count();
    for (const int j : columns_) {
      rows_[i].border += i >= first_shared_ && j < first_shared_ ? 1 : 0;
      rows_[i].diagonal = j == i ? blocks_.count() : rows_[i].diagonal;
      blocks_.push_back({j, 0});
    }
    reach_[i] = rows_[i].end = blocks_.count();
  }

  // Blocks are stored level by level, as the sweeps read them.
  void find_levels(const BlockMatrix* graph) {
    List<int> level(rows_.count());
    levels_.clear();
    n_levels_ = first_shared_level_ = 0;
    for (int i = 0; i < rows_.count(); ++i) {
      level[i] = std::max(level[i], i >= first_shared_ ? first_shared_level_ : 0);
      columns_.clear();
      for (int k = rows_[i].begin; k < rows_[i].end; ++k) {
        columns_.push_back(blocks_[k].column);
      }
      if (graph != nullptr) {
        for (const BlockMatrix::Entry& entry : graph->row(rows_[i].node)) {
          columns_.push_back(entry.used ? rank_[entry.column] : i);
        }
      }
      for (const int j : columns_) {
        level[i] = j < i ? std::max(level[i], level[j] + 1) : level[i];
      }
      for (const int j : columns_) {
        level[j] = j > i ? std::max(level[j], level[i] + 1) : level[j];
      }
      levels_.add(level[i], i);
      n_levels_ = std::max(n_levels_, level[i] + 1);
      first_shared_level_ = i < first_shared_ ? n_levels_ : first_shared_level_;
    }
    levels_.close(n_levels_);
    n_entries_ = 0;
    for (const int i : levels_.items()) {
      for (int k = rows_[i].begin; k < rows_[i].end; ++k) {
        blocks_[k].offset = n_entries_;
        n_entries_ += Offset{rows_[i].size} * rows_[blocks_[k].column].size;
      }
    }
  }

  List<Row> rows_;
  List<Block> blocks_;
  List<int> rank_;
  Buckets<int> levels_;
  int n_levels_ = 0;
  int first_shared_ = 0;
  int first_shared_level_ = 0;
  Offset n_entries_ = 0;
  List<int> columns_;
  List<int> seen_;   // by which row each column was last listed
  List<int> reach_;  // the end of the blocks of each row that later rows must look at
};

}  // namespace XDGFIT_DETAIL
