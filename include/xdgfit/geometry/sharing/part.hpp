// The part of a mesh that one rank holds: its own elements, followed by copies of their neighbours,
// the ghosts. An element has an index in the part, and a number in the whole. Without ranks the two
// are the same.
//
// A vector of unknowns has a block for each element of the part. The front's follow, and all ranks
// hold those. It is consistent if all copies of an unknown are equal.
#pragma once

#include <algorithm>

#include "xdgfit/core/dense.hpp"
#include "xdgfit/core/ranks/ranks.hpp"

namespace XDGFIT_DETAIL {

class Part {
 public:
  Part() = default;

  /// `owners` has the rank of each element, and `ghosts` their numbers, ascending.
  Part(Ranks own_ranks, const List<int>& owners, const List<int>& ghosts)
      : ranks(std::move(own_ranks)) {
    auto layout = std::make_shared<Layout>();
    List<int> counts(ranks.size());
    for (int number = 0; number < owners.count(); ++number) {
      layout->homes.push_back({owners[number], counts[owners[number]]++});
      if (owners[number] == ranks.rank()) {
        layout->numbers.push_back(number);
      }
    }
    layout->n_own = layout->numbers.count();
    layout->numbers.insert(layout->numbers.end(), ghosts.begin(), ghosts.end());
    layout_ = layout;
    layout->halo = route_to(ghosts);
  }

  Ranks ranks;

  [[nodiscard]] bool is_shared() const { return layout_ != nullptr; }
  [[nodiscard]] bool owns(int e) const { return !layout_ || e < layout_->n_own; }
  [[nodiscard]] int number(int e) const { return layout_ ? layout_->numbers[e] : e; }
  /// Of a shared mesh.
  [[nodiscard]] const List<int>& numbers() const { return layout_->numbers; }
  [[nodiscard]] Address home(int number) const {
    return layout_ ? layout_->homes[number] : Address{0, number};
  }

  /// Of a part that holds so many elements: those that it owns, and those of the whole.
  [[nodiscard]] int n_own(int n_held) const { return layout_ ? layout_->n_own : n_held; }
  [[nodiscard]] int n_all(int n_held) const { return layout_ ? layout_->homes.count() : n_held; }

  /// The index of an element that this rank owns; else `none`.
  [[nodiscard]] int owned(int number) const {
    return home(number).rank == ranks.rank() ? home(number).index : none;
  }

  /// The same, or that of a ghost.
  [[nodiscard]] int held(int number) const {
    if (!layout_ || number == none) {
      return number;
    }
    const List<int>& all = layout_->numbers;
    const auto ghost = std::lower_bound(all.begin() + layout_->n_own, all.end(), number);
    return ghost != all.end() && *ghost == number ? static_cast<int>(ghost - all.begin())
                                                  : owned(number);
  }

  /// What the owner of an element reads off it, on all ranks.
  template <std::invocable<int> Read>
  [[nodiscard]] auto read(int number, const Read& from) const {
    if (!layout_) {
      return from(number);
    }
    const int e = owned(number);
    return ranks.sum(e == none ? decltype(from(e)){} : from(e));
  }

  /// From a value for each index to one for each number.
  [[nodiscard]] List<double> of_all(List<double> values) const {
    if (!layout_) {
      return values;
    }
    values.resize(layout_->n_own);
    return in_order(ranks.joined(std::move(values)), 1);
  }

  /// The same for blocks of that width, on the first rank alone.
  [[nodiscard]] List<double> on_first(List<double> blocks, int width) const {
    if (!layout_) {
      return blocks;
    }
    blocks.resize(Offset{layout_->n_own} * width);
    blocks = ranks.joined(std::move(blocks), false);
    return ranks.is_first() ? in_order(blocks, width) : blocks;
  }

  /// The blocks of some elements, from their owners.
  [[nodiscard]] List<double> fetched(const List<int>& numbers, const List<double>& blocks,
                                     int width) const {
    List<double> copies(Offset{numbers.count()} * width);
    if (layout_) {
      route_to(numbers)->fill_copies(width, blocks.data(), copies.data());
    }
    for (int k = 0; k < numbers.count() && !layout_; ++k) {
      std::copy_n(&blocks[Offset{numbers[k]} * width], width, &copies[Offset{k} * width]);
    }
    return copies;
  }

  /// Gives the ghosts their owners' blocks.
  void refresh(int width, double* blocks) const {
    if (layout_) {
      ranks.check();
      layout_->halo->fill_copies(width, blocks, blocks + Offset{layout_->n_own} * width);
    }
  }

  void refresh(int width, float* blocks) const {
    if (layout_) {
      std::vector<double> wide(blocks, blocks + Offset{layout_->numbers.count()} * width);
      refresh(width, wide.data());
      std::ranges::transform(wide, blocks, [](double x) { return static_cast<float>(x); });
    }
  }

  /// Adds the ghosts' blocks to their owners', and makes them consistent.
  void add_up(int width, double* blocks) const {
    if (layout_) {
      ranks.check();
      layout_->halo->add_copies(width, blocks + Offset{layout_->n_own} * width, blocks);
      refresh(width, blocks);
    }
  }

  /// Of two consistent vectors, whose blocks have that width.
  [[nodiscard]] double product(int width, const List<double>& a, const List<double>& b) const {
    if (!layout_) {
      return inner_product(a.count(), a.data(), b.data());
    }
    const int front = layout_->numbers.count() * width;
    return ranks.sum(inner_product(layout_->n_own * width, a.data(), b.data())) +
           inner_product(a.count() - front, a.data() + front, b.data() + front);
  }

 private:
  struct Layout {
    int n_own = 0;
    List<int> numbers;
    List<Address> homes;
    std::shared_ptr<const Route> halo;
  };

  [[nodiscard]] std::shared_ptr<const Route> route_to(const List<int>& numbers) const {
    List<Address> copies;
    for (const int number : numbers) {
      copies.push_back(home(number));
    }
    return ranks.checked().route(layout_->n_own, copies);
  }

  // From blocks in the order of the ranks.
  [[nodiscard]] List<double> in_order(const List<double>& blocks, int width) const {
    List<Offset> starts(ranks.size() + 1);
    for (const Address& own : layout_->homes) {
      starts[own.rank + 1] += width;
    }
    for (int rank = 0; rank < ranks.size(); ++rank) {
      starts[rank + 1] += starts[rank];
    }
    List<double> ordered;
    ordered.reserve(blocks.size());
    for (const auto& [rank, index] : layout_->homes) {
      const auto first = blocks.begin() + starts[rank] + Offset{index} * width;
      ordered.insert(ordered.end(), first, first + width);
    }
    return ordered;
  }

  std::shared_ptr<const Layout> layout_;
};

}  // namespace XDGFIT_DETAIL
