// The residual of standard elements and plain faces: lanes across elements, tables known at
// compile time, and sum factorisation. This is the only kernel that is a template on the degree.
#pragma once

#include "xdgfit/assembly/flux_kernel.hpp"
#include "xdgfit/assembly/lattice.hpp"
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
    return ((axis == 0 ? mode_index<dim>(a, b) : mode_index<dim>(b, a)) * n + v) * width;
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

  // From the modes across to the points across, `stride` apart.
  XDGFIT_INLINE static void to_points(const T* modes, double* points, Offset stride) {
    XDGFIT_UNROLL
    for (int q = 0; q < n_across; ++q) {
      store_pack(points + q * stride, sum(
                                          modes_across, [&](int b) { return across.value[b][q]; },
                                          [&](int b) { return modes[b]; }));
    }
  }

  static void gather(Lattice<dim, T>& lattice, Slots& pack, const Space<dim>& space,
                     const double* u, double* c) {
    for (int lane = 0; lane < width; ++lane) {
      for (int d = 0; d < dim; ++d) {
        pack.gradient[d][lane] = space.element(pack.source[lane]).frame.gradient[d][d];
      }
    }
    for (int i = 0; i < size; ++i) {
      store_pack(c + i * width,
                 gather_pack<T>([&](int lane) { return u[Offset{pack.source[lane]} * size + i]; }));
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
        XDGFIT_UNROLL
        for (int b = 0; b < modes_across; ++b) {
          const T moment = sum(
              n_across, [&](int q) { return across.test[b][q]; },
              [&](int q) { return load_pack<T>(out[axis] + (q * n + v) * width); });
          store_pack(&lattice.fluxes[plane(lattice, pack, axis, b, v)],
                     math::select(plain, moment, T(0.0)));
        }
      }
    }
  }

  static void finish(const Lattice<dim, T>& lattice, const Slots& pack, const E& equations,
                     const double* c, double* r) {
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
    for (int q = 0; q < n_along && P > 0; ++q) {
      add_volume_line(q, pack, equations, c, result);
    }
    for (int lane = 0; lane < width; ++lane) {
      if (pack.element[lane] != none) {
        double* target = r + Offset{pack.element[lane]} * size;
        XDGFIT_UNROLL
        for (int i = 0; i < size; ++i) {
          target[i] = result[i * width + lane];
        }
      }
    }
  }

  // The volume term from the Gauss points that share the x index q.
  XDGFIT_INLINE static void add_volume_line(int q, const Slots& pack, const E& equations,
                                            const double* c, double* result) {
    alignas(64) double states[n_across * n * width];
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
    for (int v = 0; v < n; ++v) {
      const auto flux = [&](int d) {
        return [&, d](int k) { return load_pack<T>(fluxes[d] + (k * n + v) * width); };
      };
      XDGFIT_UNROLL
      for (int b = 0; b < modes_across; ++b) {
        const T x =
            b == P ? T(0.0) : sum(n_across, [&](int k) { return across.test[b][k]; }, flux(0));
        const T y = b == 0
                        ? T(0.0)
                        : sum(n_across, [&](int k) { return across.slope[b][k]; }, flux(dim - 1));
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
  if constexpr (!Pointwise<E>) {
    kernels.lattice = &LatticeKernel<P, E, T>::run;
  }
  if constexpr (Implicit) {
    kernels.flux.derivatives = FluxKernel<E, T>::derivatives_of(flux);
  }
  return kernels;
}

}  // namespace XDGFIT_DETAIL
