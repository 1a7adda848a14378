// Chooses which small pieces of cut cells merge with which neighbour.
//
// A piece changes between merged and free only 40% past the threshold, or Newton's method could
// flip between two merge maps for ever.
#pragma once

#include <algorithm>

#include "xdgfit/geometry/cutting/mesh.hpp"

namespace XDGFIT_DETAIL {

/// Two pieces on the same side that share a face.
struct Link {
  int a;
  int b;
  double length;
};

/// Pieces only ever merge along links, so never across a front or a body.
class Agglomerator {
 public:
  /// `fraction` is each piece's share of its cell, and `before` the piece that it used to merge
  /// with.
  Agglomerator(const List<double>& fraction, double threshold, const List<int>* before,
               Merging merging)
      : fraction_(fraction), threshold_(threshold), before_(before), root_(fraction.count(), none) {
    for (int piece = 0; piece < fraction.count(); ++piece) {
      if (merging == Merging::keep) {
        root_[piece] = old_root(piece);
      } else {
        const double bias = old_root(piece) == piece ? stay_alone : stay_merged;
        root_[piece] =
            reaches(fraction[piece], threshold * (before != nullptr ? bias : 1)) ? piece : none;
      }
      if (root_[piece] == none) {
        waiting_.push_back(piece);
      }
    }
    may_promote_ = merging == Merging::adapt;
  }

  /// For each piece, the one that it merges with. A piece without volume or neighbour gets `none`.
  List<int> merge(List<Link> links) && {
    std::erase_if(links,
                  [&](const Link& link) { return root_[link.a] != none && root_[link.b] != none; });
    for (int pass = 0; !waiting_.empty(); ++pass) {
      const bool joined = join_neighbours(links);
      // In a layer thinner than the threshold, chains would grow without end.
      const double least = joined ? threshold_ / 6 : 1e-12;
      const bool promoted = may_promote_ && (pass > 0 || !joined) && promote_largest(links, least);
      if (!joined && !promoted) {
        break;
      }
    }
    return std::move(root_);
  }

 private:
  [[nodiscard]] int old_root(int piece) const {
    return before_ != nullptr ? (*before_)[piece] : none;
  }

  [[nodiscard]] int rank(int piece) const {
    return static_cast<int>(std::lower_bound(waiting_.begin(), waiting_.end(), piece) -
                            waiting_.begin());
  }

  // Each waiting piece joins across its longest face, with a preference for its old partner.
  bool join_neighbours(const List<Link>& links) {
    List<std::pair<double, int>> best(waiting_.count(), {0.0, none});
    for (const Link& link : links) {
      if ((root_[link.a] == none) != (root_[link.b] == none)) {
        const int piece = root_[link.a] == none ? link.a : link.b;
        const int root = root_[link.a + link.b - piece];
        const double score = link.length * (root == old_root(piece) ? 3 : 1);
        if (score > best[rank(piece)].first * (1 + 1e-9)) {
          best[rank(piece)] = {score, root};
        }
      }
    }
    for (int k = 0; k < waiting_.count(); ++k) {
      root_[waiting_[k]] = best[k].second;
    }
    return settle();
  }

  // A waiting piece that is larger than its waiting neighbours becomes an element.
  bool promote_largest(const List<Link>& links, double least) {
    const auto size = [&](int piece) {
      return fraction_[piece] * (old_root(piece) == piece ? 2 : 1);
    };
    List<int> beaten(waiting_.count(), 0);
    for (const Link& link : links) {
      if (root_[link.a] == none && root_[link.b] == none) {
        beaten[rank(size(link.a) < size(link.b) ? link.a : link.b)] = 1;
      }
    }
    for (int k = 0; k < waiting_.count(); ++k) {
      root_[waiting_[k]] = beaten[k] == 0 && size(waiting_[k]) > least ? waiting_[k] : none;
    }
    return settle();
  }

  bool settle() {
    return std::erase_if(waiting_, [&](int piece) { return root_[piece] != none; }) > 0;
  }

  const List<double>& fraction_;
  double threshold_;
  const List<int>* before_;
  bool may_promote_ = true;
  List<int> root_;
  List<int> waiting_;  // ascending
};

}  // namespace XDGFIT_DETAIL
