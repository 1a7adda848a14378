// The elements that a field is carried from.
#pragma once

#include <algorithm>
#include <optional>
#include <set>

#include "xdgfit/core/bundle.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

/// The polynomials of a field, by the numbers of their elements. Those that a new space needs from
/// other ranks are fetched at once.
template <int D, int N>
class Donors {
 public:
  Donors(const Space<D>& from, const List<double>& u, const Space<D>& to, bool by_region,
         int threads)
      : space(from), u_(u), size_(from.n_modes() * N) {
    if constexpr (D == 3) {
      if (part().is_shared()) {
        fetch(needed_for(to, by_region, threads));
      }
    }
  }

  const Space<D>& space;

  [[nodiscard]] Frame<D> frame(int number) const {
    if (const int e = part().held(number); e != none) {
      return space.element(e).frame;
    }
    Frame<D> own;
    own.centre = load_vector<D>(record(number) + size_);
    for (int d = 0; d < D; ++d) {
      own.gradient[d] = load_vector<D>(record(number) + size_ + (1 + d) * D);
    }
    return own;
  }

  /// Its coefficients, if it has the very modes of an element of another space; else null.
  [[nodiscard]] const double* same_as(int number, const Space<D>& to, int e) const {
    const int old = part().held(number);
    const Element& element = to.mesh().elements[e];
    const bool boxes =
        old == none ? element.whole && to.element(e).standard && record(number)[width() - 1] > 0
                    : D == 1 || (element.collar && space.mesh().elements[old].collar) ||
                          (element.whole && space.mesh().elements[old].whole &&
                           to.element(e).standard == space.element(old).standard);
    const Frame<D>& now = to.element(e).frame;
    const Frame<D> before = frame(number);
    if (!boxes || !(now.centre == before.centre) ||
        !std::equal(now.gradient, now.gradient + D, before.gradient)) {
      return nullptr;
    }
    return old == none ? record(number) : &u_[Offset{old} * size_];
  }

  /// Writes its coefficients of Legendre modes.
  void write_legendre(int number, double* legendre) const {
    const int e = part().held(number);
    const double* const own = e == none ? record(number) : &u_[Offset{e} * size_];
    if (const double* transform = e == none ? nullptr : space.transform(e)) {
      mix<N, false, double>({transform, 1, space.n_modes()}, space.n_modes(), own, space.n_modes(),
                            legendre);
    } else {
      std::copy_n(own, size_, legendre);
    }
  }

  /// The state at x if it is a collar's, whose modes are not Legendre's.
  [[nodiscard]] std::optional<Vector<double, N>> in_collar(int number, const Point<D>& x) const {
    return D == 2 && space.mesh().elements[number].collar
               ? std::optional(space.template evaluate<N>(u_, number, x))
               : std::nullopt;
  }

 private:
  [[nodiscard]] const Part& part() const { return space.mesh().part; }
  // Of a record: the coefficients of Legendre modes, the frame, and whether it is standard.
  [[nodiscard]] int width() const { return size_ + (1 + D) * D + 1; }
  [[nodiscard]] const double* record(int number) const {
    return &records_[(std::ranges::lower_bound(fetched_, number) - fetched_.begin()) * width()];
  }

  [[nodiscard]] List<int> needed_for(const Space<D>& to, bool by_region, int threads) const {
    List<std::set<int>> found(threads);
    parallel_for(to.n_elements(), threads, [&](int e, int thread) {
      const VolumeTable<D> table = to.table(e);
      const Frame<D>& own = to.element(e).frame;
      for (int q = -1, last = none; q < table.stride; ++q) {
        const int number = element_at(space.mesh(), q < 0 ? own.centre : own.global(table.local(q)),
                                      by_region ? to.mesh().elements[e].region : none);
        if (std::exchange(last, number) != number && part().held(number) == none) {
          found[thread].insert(number);
        }
      }
    });
    for (int thread = 1; thread < threads; ++thread) {
      found[0].merge(found[thread]);
    }
    return List<int>(std::vector(found[0].begin(), found[0].end()));
  }

  void fetch(List<int> numbers) {
    List<double> own(Offset{space.mesh().n_own()} * width());
    for (int e = 0; e < space.mesh().n_own(); ++e) {
      double* const next = &own[Offset{e} * width()];
      write_legendre(part().number(e), next);
      store_vector(next + size_, space.element(e).frame.centre);
      for (int d = 0; d < D; ++d) {
        store_vector(next + size_ + (1 + d) * D, space.element(e).frame.gradient[d]);
      }
      next[width() - 1] = space.element(e).standard ? 1 : 0;
    }
    records_ = part().fetched(numbers, own, width());
    fetched_ = std::move(numbers);
  }

  const List<double>& u_;
  int size_;
  List<int> fetched_;  // ascending
  List<double> records_;
};

}  // namespace XDGFIT_DETAIL
