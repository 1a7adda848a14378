// The residual of standard elements and plain faces: lanes across elements, tables known at
// compile time, and sum factorisation. This is the only kernel that is a template on the degree.
#pragma once

#include "xdgfit/assembly/kernels/flux_kernel.hpp"
#include "xdgfit/assembly/kernels/lattice.hpp"
#include "xdgfit/physics/real_gas.hpp"

namespace XDGFIT_DETAIL {

/// Modes by Gauss points, on one axis.
struct LineTables {
  double value[max_degree + 1][max_degree + 3]{};
  double test[max_degree + 1][max_degree + 3]{};   // value times weight
  double slope[max_degree + 1][max_degree + 3]{};  // derivative times weight
  double end[2][max_degree + 1]{};
};

constexpr LineTables make_line_tables(int degree, int n_points) {
  LineTables tables;
  double value[max_degree + 1]{};
  double slope[max_degree + 1]{};
  for (int q = 0; q < n_points; ++q) {
    legendre(degree, 2 * gauss_rule(n_points).node[q] - 1, value, slope);
    for (int a = 0; a <= degree; ++a) {
      tables.value[a][q] = value[a];
      tables.test[a][q] = gauss_rule(n_points).weight[q] * value[a];
      tables.slope[a][q] = gauss_rule(n_points).weight[q] * slope[a];
    }
  }
  legendre(degree, -1.0, tables.end[0], slope);
  legendre(degree, 1.0, tables.end[1], slope);
  return tables;
}

template <int P, Equations E, Pack T>
  requires(E::dimension <= 2)
class LatticeKernel {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  static constexpr int width = lanes<T>;
  static constexpr int size = count_modes<dim>(P) * n;
  // In 1D the direction across has one mode and one point.
  static constexpr int n_along = count_gauss_points<dim>(P);
  static constexpr int n_across = dim == 2 ? n_along : 1;
  static constexpr int modes_across = dim == 2 ? P + 1 : 1;
  static constexpr LineTables along = make_line_tables(P, n_along);
  static constexpr LineTables across = make_line_tables(modes_across - 1, n_across);
  using Kernel = FluxKernel<E, T>;
  using Slots = LatticePack<dim, T>;

 public:
  /// Overwrites the residual of each standard element with its volume and plain-face terms.
  static void run(Lattice<dim, T>& lattice, const Space<dim>& space, const E& equations,
                  const Kernel& flux, const double* u, double* r, int threads) {
    const List<Slots>& packs = lattice.packs;
    const int n_bands = threads > 1 && packs.count() > 64 ? 4 * threads : 1;
    const auto first = [&](int band) {
      return static_cast<int>(Offset{packs.count()} * band / n_bands);
    };
    const auto own = [&](int p) { return &lattice.coefficients[Offset{p} * size * width]; };
    // Whether pack p has no neighbour from pack `other` on.
    const auto clear_of = [&](int p, int other) {
      return other == packs.count() ||
             packs[p].place + std::max<Offset>(lattice.neighbour(dim - 1), width) <
                 packs[other].place;
    };
    const auto for_each_in_last_row = [&](const auto& work) {
      parallel_for(n_bands, threads, [&](int band, int) {
        for (int p = first(band + 1) - 1; p >= first(band) && !clear_of(p, first(band + 1)); --p) {
          work(p);
        }
      });
    };
    // A pack's faces need the packs before it, and its residual the faces of the next row. One
    // sweep with that lag stays in the cache. Only a band's last row must wait for the next band.
    for_each_in_last_row([&](int p) { gather(lattice, lattice.packs[p], space, u, own(p)); });
    parallel_for(n_bands, threads, [&](int band, int) {
      // Runs of packs keep a load from following hard on the store that it overlaps.
      constexpr int run = 8;
      for (int begin = first(band), done = begin; begin < first(band + 1); begin += run) {
        const int end = std::min(begin + run, first(band + 1));
        for (int p = begin; p < end && clear_of(p, first(band + 1)); ++p) {
          gather(lattice, lattice.packs[p], space, u, own(p));
        }
        for (int p = begin; p < end; ++p) {
          low_faces(lattice, packs[p], equations, flux, own(p));
        }
        for (; done < end && clear_of(done, end); ++done) {
          finish(lattice, packs[done], equations, own(done), r);
        }
      }
    });
    for_each_in_last_row([&](int p) { finish(lattice, packs[p], equations, own(p), r); });
  }

 private:
  // The place of a coefficient, given its degrees along an axis and across it.
  static constexpr int at(int axis, int a, int b, int v) {
    return ((count_modes<dim>(a + b - 1) + (axis == 0 ? b : a)) * n + v) * width;
  }

  XDGFIT_INLINE static Offset plane(const Lattice<dim, T>& lattice, const Slots& pack, int axis,
                                    int b, int v) {
    return pack.place + ((axis * modes_across + b) * n + v) * lattice.pitch;
  }

  // The sum of weight(k) term(k) for k below count.
  template <std::invocable<int> Weight, std::invocable<int> Term>
  XDGFIT_INLINE static T sum(int count, const Weight& weight, const Term& term) {
    T total = T(weight(0)) * term(0);
    XDGFIT_UNROLL
    for (int k = 1; k < count; ++k) {
      total = multiply_add(T(weight(k)), term(k), total);
    }
    return total;
  }

  XDGFIT_INLINE static T trace(const double* c, int axis, int high, int b, int v) {
    return sum(
        P + 1 - b, [&](int a) { return along.end[high][a]; },
        [&](int a) { return load_pack<T>(c + at(axis, a, b, v)); });
  }

  // The sum of the even or the odd modes across, at point q.
  template <int Parity>
  XDGFIT_INLINE static T part(const T* modes, int q) {
    if constexpr (Parity < modes_across) {
      return sum((modes_across + 1 - Parity) / 2,
                 [&](int k) { return across.value[2 * k + Parity][q]; },
                 [&](int k) { return modes[2 * k + Parity]; });
    } else {
      return T(0.0);
    }
  }

  // From the modes across to the points across, `stride` apart. The points lie in mirror pairs, at
  // which even modes are equal and odd modes opposite.
  XDGFIT_INLINE static void to_points(const T* modes, double* points, Offset stride) {
    if constexpr (n_across % 2 == 1) {
      store_pack(points + n_across / 2 * stride, part<0>(modes, n_across / 2));
    }
    if constexpr (n_across > 1) {
      XDGFIT_UNROLL
      for (int q = 0; q < n_across / 2; ++q) {
        const T even = part<0>(modes, q);
        const T odd = part<1>(modes, q);
        store_pack(points + q * stride, even + odd);
        store_pack(points + (n_across - 1 - q) * stride, even - odd);
      }
    }
  }

  // Values at the points across, as sums and differences of mirror pairs.
  struct Folded {
    T parts[2][(n_across + 1) / 2];

    XDGFIT_INLINE Folded(const double* points, Offset stride) {
      XDGFIT_UNROLL
      for (int q = 0; q < (n_across + 1) / 2; ++q) {
        const T low = load_pack<T>(points + q * stride);
        const T high = load_pack<T>(points + (n_across - 1 - q) * stride);
        parts[0][q] = 2 * q + 1 == n_across ? low : low + high;
        parts[1][q] = low - high;
      }
    }

    // The sum over all points, with weights that are even or odd.
    [[nodiscard]] XDGFIT_INLINE T weighted(const double* weights, int parity) const {
      T total = T(weights[0]) * parts[parity][0];
      if constexpr (n_across > 2) {
        XDGFIT_UNROLL
        for (int q = 1; q < n_across / 2; ++q) {
          total = multiply_add(T(weights[q]), parts[parity][q], total);
        }
        if (n_across % 2 == 1 && parity == 0) {
          total = multiply_add(T(weights[n_across / 2]), parts[0][(n_across - 1) / 2], total);
        }
      }
      return total;
    }
  };

  static void gather(Lattice<dim, T>& lattice, Slots& pack, const Space<dim>& space,
                     const double* u, double* c) {
    const double* rows[width];
    XDGFIT_UNROLL
    for (int lane = 0; lane < width; ++lane) {
      rows[lane] = u + Offset{pack.source[lane]} * size;
    }
    if constexpr (dim == 1) {  // there the elements beside fronts stretch
      store_pack(pack.gradient[0], gather_pack<T>([&](int lane) {
                   return space.element(pack.source[lane]).frame.gradient[0][0];
                 }));
    }
    XDGFIT_UNROLL
    for (int i = 0; i + 1 < size; i += 2) {
      T first;
      T second;
      load_pairs(rows, i, first, second);
      store_pack(c + i * width, first);
      store_pack(c + (i + 1) * width, second);
    }
    if constexpr (size % 2 == 1) {
      store_pack(c + (size - 1) * width,
                 gather_pack<T>([&](int lane) { return rows[lane][size - 1]; }));
    }
    for (int v = 0; v < n; ++v) {
      XDGFIT_UNROLL
      for (int k = 0; k < dim * modes_across; ++k) {
        const int axis = k / modes_across;
        const int b = k % modes_across;
        store_pack(&lattice.traces[plane(lattice, pack, axis, b, v)], trace(c, axis, 1, b, v));
      }
    }
  }

  static void low_faces(Lattice<dim, T>& lattice, const Slots& pack, const E& equations,
                        const Kernel& flux, const double* c) {
    alignas(64) double in[dim][n_across * Kernel::input_size];
    alignas(64) double out[dim][n_across * Kernel::state_size];
    XDGFIT_UNROLL
    for (int axis = 0; axis < dim; ++axis) {
      const auto plain = load_pack<T>(pack.low_face[axis]) > T(0.0);
      for (int v = 0; v < n; ++v) {
        T left[modes_across];
        T right[modes_across];
        XDGFIT_UNROLL
        for (int b = 0; b < modes_across; ++b) {
          right[b] = trace(c, axis, 0, b, v);
          const double* other =
              &lattice.traces[plane(lattice, pack, axis, b, v) - lattice.neighbour(axis)];
          left[b] = math::select(plain, load_pack<T>(other), right[b]);
        }
        to_points(left, in[axis] + v * width, Kernel::input_size);
        to_points(right, in[axis] + (n + v) * width, Kernel::input_size);
      }
      for (int q = 0; q < n_across; ++q) {
        store_vector(in[axis] + q * Kernel::input_size + 2 * n * width, axis_vector<dim, T>(axis));
      }
      flux.values(equations, in[axis], out[axis], n_across);
      for (int v = 0; v < n; ++v) {
        const Folded points(out[axis] + v * width, n * width);
        XDGFIT_UNROLL
        for (int b = 0; b < modes_across; ++b) {
          const T moment = points.weighted(across.test[b], b % 2);
          store_pack(&lattice.fluxes[plane(lattice, pack, axis, b, v)],
                     math::select(plain, moment, T(0.0)));
        }
      }
    }
  }

  static void finish(const Lattice<dim, T>& lattice, const Slots& pack, const E& given,
                     const double* c, double* r) {
    // A copy cannot alias the results, so its constants stay in registers.
    const E equations = given;  // NOLINT(performance-unnecessary-copy-initialization)
    alignas(64) double result[size * width];
    XDGFIT_UNROLL
    for (int axis = 0; axis < dim; ++axis) {
      const T inverse_width = 0.5 * load_pack<T>(pack.gradient[axis]);
      for (int v = 0; v < n; ++v) {
        XDGFIT_UNROLL
        for (int b = 0; b < modes_across; ++b) {
          const double* low = &lattice.fluxes[plane(lattice, pack, axis, b, v)];
          const T in = inverse_width * load_pack<T>(low);
          const T out = inverse_width * load_pack<T>(low + lattice.neighbour(axis));
          XDGFIT_UNROLL
          for (int a = 0; a + b <= P; ++a) {
            double* target = result + at(axis, a, b, v);
            const T lifted = along.end[1][a] * (a % 2 == 0 ? out - in : out + in);
            store_pack(target, axis == 0 ? lifted : lifted + load_pack<T>(target));
          }
        }
      }
    }
    if constexpr (dim == 1) {  // a line is one point, and unrolled their divisions overlap
      XDGFIT_UNROLL
      for (int q = 0; q < (P > 0 ? n_along : 0); ++q) {
        add_volume_line(q, pack, equations, c, result);
      }
    } else {
      for (int q = 0; q < (P > 0 ? n_along : 0); ++q) {
        add_volume_line(q, pack, equations, c, result);
      }
    }
    scatter(pack, result, r);
  }

  XDGFIT_INLINE static void scatter(const Slots& pack, const double* result, double* r) {
    double unused[size];
    double* rows[width];
    XDGFIT_UNROLL
    for (int lane = 0; lane < width; ++lane) {
      rows[lane] = pack.element[lane] != none ? r + Offset{pack.element[lane]} * size : unused;
    }
    XDGFIT_UNROLL
    for (int i = 0; i + 1 < size; i += 2) {
      store_pairs(rows, i, load_pack<T>(result + i * width),
                  load_pack<T>(result + (i + 1) * width));
    }
    for (int lane = 0; size % 2 == 1 && lane < width; ++lane) {
      rows[lane][size - 1] = result[(size - 1) * width + lane];
    }
  }

  // The volume term from the Gauss points that share the x index q.
  XDGFIT_INLINE static void add_volume_line(int q, const Slots& pack, const E& equations,
                                            const double* c, double* result) {
    alignas(64) double states[n_across * n * width];
    XDGFIT_UNROLL
    for (int v = 0; v < n; ++v) {
      T modes[modes_across];
      XDGFIT_UNROLL
      for (int b = 0; b < modes_across; ++b) {
        modes[b] = sum(
            P + 1 - b, [&](int a) { return along.value[a][q]; },
            [&](int a) { return load_pack<T>(c + at(0, a, b, v)); });
      }
      to_points(modes, states + v * width, n * width);
    }
    alignas(64) double fluxes[dim][n_across * n * width];
    for (int k = 0; k < n_across; ++k) {
      const State<E, T> state = load_vector<n, T>(states + k * n * width);
      XDGFIT_UNROLL
      for (int d = 0; d < dim; ++d) {
        Vector<T, dim> normal = axis_vector<dim, T>(d);
        normal[d] = -load_pack<T>(pack.gradient[d]);
        store_vector(fluxes[d] + k * n * width, equations.flux(state, normal));
      }
    }
    XDGFIT_UNROLL
    for (int v = 0; v < n; ++v) {
      const Folded in_x(fluxes[0] + v * width, n * width);
      const Folded in_y(fluxes[dim - 1] + v * width, n * width);
      XDGFIT_UNROLL
      for (int b = 0; b < modes_across; ++b) {
        const T x = b == P ? T(0.0) : in_x.weighted(across.test[b], b % 2);
        const T y = b == 0 ? T(0.0) : in_y.weighted(across.slope[b], 1 - b % 2);
        XDGFIT_UNROLL
        for (int a = 0; a + b <= P; ++a) {
          T total = load_pack<T>(result + at(0, a, b, v));
          total = a == 0 ? total : multiply_add(T(along.slope[a][q]), x, total);
          total = b == 0 ? total : multiply_add(T(along.test[a][q]), y, total);
          store_pack(result + at(0, a, b, v), total);
        }
      }
    }
  }
};

/// The kernels that depend on the flux's type or the degree.
template <Equations E, Pack T = NativePack>
struct Kernels {
  FluxKernel<E, T> flux;
  int degree = none;  // that `lattice` is compiled for
  void (*lattice)(Lattice<E::dimension, T>&, const Space<E::dimension>&, const E&,
                  const FluxKernel<E, T>&, const double*, double*, int) = nullptr;
};

/// A gas whose cost is in its equation of state or its reactions, so that a lattice gains nothing.
template <class E>
concept Pointwise = Real<E> && (Reacting<E> || !PressureLaw<typename E::Eos>::wide);

template <int P, bool Implicit, Pack T = NativePack, NumericalFlux F>
Kernels<typename F::Equations, T> make_kernels(const F& flux) {
  using E = typename F::Equations;
  Kernels<E, T> kernels{{FluxKernel<E, T>::values_of(flux), {}}, P};
  if constexpr (!Pointwise<E> && E::dimension < 3) {
    kernels.lattice = &LatticeKernel<P, E, T>::run;
  }
  if constexpr (Implicit) {
    kernels.flux.derivatives = FluxKernel<E, T>::derivatives_of(flux);
  }
  return kernels;
}

}  // namespace XDGFIT_DETAIL
