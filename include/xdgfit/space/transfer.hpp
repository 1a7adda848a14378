// Carries a field from one space to another.
#pragma once

#include <algorithm>
#include <numeric>

#include "xdgfit/core/bundle.hpp"
#include "xdgfit/space/donors.hpp"
#include "xdgfit/space/projection.hpp"

namespace XDGFIT_DETAIL {

/// Projects a field at the points of the new elements' own tables, a pack at a time.
template <int D, int N>
class TableProjector {
  using T = NativePack;

 public:
  TableProjector(const Donors<D, N>& from, const Space<D>& to) : from_(from), to_(to) {}

  /// `region` is the one whose polynomials to read, or `none` for the one at each point.
  void project(int e, int region, double* result) {
    const VolumeTable<D> table = to_.table(e);
    values_.resize(Offset{table.stride} * N);
    for (int q = 0; q < table.n_points; q += lanes<T>) {
      read_pack(e, region, q);
    }
    // Only the deviation from one value is integrated, so a constant is projected exactly.
    const Vector<double, N> base = load_vector<N>(&values_[table.n_points / 2 * N]);
    const double volume = std::accumulate(table.weight(), table.weight() + table.n_points, 0.0);
    for (int q = 0; q < table.n_points; ++q) {
      store_vector(&values_[q * N],
                   (table.weight()[q] / volume) * (load_vector<N>(&values_[q * N]) - base));
    }
    mix<N, false, double>({table.value(0), table.stride, 1}, table.n_points, values_.data(),
                          table.n_modes, result);
    store_vector(result, load_vector<N>(result) + base);
  }

 private:
  void read_pack(int e, int region, int first) {
    const VolumeTable<D> table = to_.table(e);
    Point<D> x[lanes<T>];
    int owners[lanes<T>];
    for (int lane = 0; lane < lanes<T>; ++lane) {
      x[lane] = to_.element(e).frame.global(table.local(first + lane));
      owners[lane] = element_at(from_.space.mesh(), x[lane], region);
    }
    for (int lane = 0; lane < lanes<T>; ++lane) {
      const int owner = owners[lane];
      if (const auto state = owner != none ? from_.in_collar(owner, x[lane]) : std::nullopt) {
        store_vector(&values_[(first + lane) * N], *state);
      } else if (owner != none) {
        double states[N * lanes<T>];
        store_vector(states, states_in(owner, x));
        for (int k = lane; k < lanes<T>; ++k) {
          if (owners[k] == owner) {
            store_vector(&values_[(first + k) * N], load_vector<N>(states + k, lanes<T>));
            owners[k] = none;
          }
        }
      }
    }
  }

  Vector<T, N> states_in(int owner, const Point<D>* x) {
    const int n_modes = from_.space.n_modes();
    if (std::exchange(owner_, owner) != owner) {
      from_.write_legendre(owner, legendre_);
      frame_ = from_.frame(owner);
    }
    double local[D * lanes<T>];
    for (int lane = 0; lane < lanes<T>; ++lane) {
      store_vector(local + lane, frame_.local(x[lane]), lanes<T>);
    }
    double modes[max_modes<D> * lanes<T>];
    legendre_modes<false>(from_.space.degree(), load_vector<D, T>(local), modes, lanes<T>);
    Vector<T, N> sum;
    for (int m = 0; m < n_modes; ++m) {
      sum += load_pack<T>(modes + m * lanes<T>) * Vector<T, N>(load_vector<N>(legendre_ + m * N));
    }
    return sum;
  }

  const Donors<D, N>& from_;
  const Space<D>& to_;
  List<double> values_;
  int owner_ = none;
  Frame<D> frame_{};
  double legendre_[max_modes<D> * N]{};  // the owner's coefficients of Legendre modes
};

/// It conserves if the cells are the same or finer and the fronts have not moved, or, in 1D,
/// without `by_region`.
template <int N, int D>
List<double> transfer(const Space<D>& from, const List<double>& u, const Space<D>& to,
                      bool by_region = true, int threads = 1) {
  const Offset size = Offset{to.n_modes()} * N;
  const Offset old_size = Offset{from.n_modes()} * N;
  List<double> result(to.n_elements() * size);
  const Profile<D, N> profile = D == 1 ? profile_of<N>(from, u, by_region) : Profile<D, N>{};
  const Donors<D, N> donors(from, u, to, by_region, threads);
  parallel_for(to.n_elements(), threads, [&](int e, int) {
    const int region = by_region ? to.mesh().elements[e].region : none;
    const int old = element_at(from.mesh(), to.element(e).frame.centre, region);
    if (const double* same = donors.same_as(old, to, e)) {
      std::copy_n(same, std::min(size, old_size), &result[e * size]);
    } else if constexpr (D == 1) {
      Projector<D, N>(to, profile, {}).project(e, &result[e * size]);
    } else {
      TableProjector<D, N>(donors, to).project(e, region, &result[e * size]);
    }
  });
  return result;
}

}  // namespace XDGFIT_DETAIL
