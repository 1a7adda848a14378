// Finds a table's columns by what their names mean.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/read/column_names.hpp"
#include "xdgfit/io/read/table.hpp"

namespace XDGFIT_DETAIL {

class ColumnIndex {
 public:
  explicit ColumnIndex(const Table& table) : table_(table) {
    std::set<std::string> all;
    for (const Column& column : table.columns) {
      entries_.push_back({&column, bare_name(column.name)});
      all.insert(entries_.back().bare);
    }
    bool components = false;
    for (Entry& entry : entries_) {
      entry.meaning = meaning_of(entry.column->name, all);
      components |= entry.meaning.rank > 1 && is_listed(entry.meaning.quantity, "u v w");
    }
    // Beside its components, a velocity is the speed.
    const bool speed_u = all.contains("ux") && all.contains("uy") && !all.contains("v");
    for (Entry& entry : entries_) {
      if ((components && is_listed(entry.bare, "vel velocity")) || (speed_u && entry.bare == "u")) {
        entry.meaning = {};
      }
    }
  }

  [[nodiscard]] const Table& table() const { return table_; }

  /// The column that has this meaning or, for an unknown name, this name; else null. Two of one
  /// rank that differ are refused.
  [[nodiscard]] const Column* find(std::string_view name) const {
    const std::string_view quantity = quantity_of(name);
    const std::string bare = bare_name(name);
    std::vector<const Entry*> best;
    for (const Entry& entry : entries_) {
      if (quantity.empty() ? bare.empty() || entry.bare != bare
                           : entry.meaning.quantity != quantity) {
        continue;
      }
      if (!best.empty() && entry.meaning.rank > best[0]->meaning.rank) {
        best.clear();
      }
      if (best.empty() || entry.meaning.rank == best[0]->meaning.rank) {
        best.push_back(&entry);
      }
    }
    for (const Entry* other : best) {
      require(same_values(*best[0]->column, *other->column), table_.at_header(), "the columns ",
              in_quotes(best[0]->column->name), " and ", in_quotes(other->column->name),
              " both stand for ", printable(name),
              " but differ; name the columns, with \"-\" for the one to skip");
    }
    return best.empty() ? nullptr : best[0]->column;
  }

  /// The first column whose bare name is among the words, whatever it means; else null.
  [[nodiscard]] const Column* among(std::string_view words) const {
    const auto found = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& e) { return is_listed(e.bare, words); });
    return found == entries_.end() ? nullptr : found->column;
  }

  [[nodiscard]] int rank(const Column& column) const {
    return entries_[place(column)].meaning.rank;
  }

  /// For a column whose values show that it holds something else.
  void forget(const Column& column) { entries_[place(column)].meaning = {}; }

  /// The rows, without those that VTK marks as lying outside the mesh, hidden or owned by another.
  [[nodiscard]] std::vector<std::size_t> valid_rows() const {
    const Column* mask = find("vtkValidPointMask");
    const Column* ghost = find("vtkGhostType");
    std::vector<std::size_t> valid;
    valid.reserve(table_.rows());
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if ((mask == nullptr || table_.value(*mask, row) != 0) &&
          (ghost == nullptr || table_.value(*ghost, row) == 0)) {
        valid.push_back(row);
      }
    }
    require(!valid.empty() || table_.rows() == 0, table_.file,
            mask != nullptr ? ": vtkValidPointMask is 0 in every row; sample inside the mesh"
                            : ": every row is marked as a ghost; export the block that owns them");
    return valid;
  }

 private:
  struct Entry {
    const Column* column;
    std::string bare;
    Meaning meaning{};
  };

  [[nodiscard]] std::size_t place(const Column& column) const {
    return static_cast<std::size_t>(&column - table_.columns.data());
  }

  static bool same_values(const Column& a, const Column& b) {
    return &a == &b ||
           std::equal(a.values.begin(), a.values.end(), b.values.begin(), [](double x, double y) {
             return x == y || (std::isnan(x) && std::isnan(y));
           });
  }

  const Table& table_;
  std::vector<Entry> entries_;
};

}  // namespace XDGFIT_DETAIL
