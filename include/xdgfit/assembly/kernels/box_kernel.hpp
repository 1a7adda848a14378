// The volume term of uncut 3D cells: lanes across the elements, and sum factorisation.
#pragma once

#include "xdgfit/assembly/model.hpp"

namespace XDGFIT_DETAIL {

/// It sums over one axis at a time, from the modes to the points and back.
template <Equations E, Pack T>
  requires(E::dimension == 3)
class BoxKernel {
  static constexpr int n = E::n_variables;
  static constexpr int most = max_space_degree + 1;  // modes along an axis
  using States = State<E, T>;

 public:
  /// Writes minus the mean of F . grad(phi) for the listed elements, which are standard.
  static void run(const Model<E>& model, const Space<E::dimension>& space,
                  const List<int>& elements, const double* u, double* r) {
    List<BoxKernel> kernels(model.threads, BoxKernel(model.equations, space));
    parallel_for(padded<T>(elements.count()) / lanes<T>, model.threads, [&](int k, int thread) {
      const int first = k * lanes<T>;
      kernels[thread].write(&elements[first], std::min(lanes<T>, elements.count() - first), u, r);
    });
  }

 private:
  // The modes of one axis at a Gauss point.
  struct Node {
    double value[most];
    double test[most];   // value times weight
    double slope[most];  // derivative times weight
  };

  BoxKernel(const E& equations, const Space<E::dimension>& space)
      : equations_(&equations),
        space_(&space),
        width_(space.degree() + 1),
        nodes_(count_gauss_points<3>(space.degree())),
        modes_(space.n_modes()),
        sums_(space.n_modes()),
        plane_(width_ * width_),
        in_plane_(width_ * width_),
        across_plane_(width_ * width_),
        line_(width_),
        fluxes_(3 * nodes_.count()) {
    const GaussRule& rule = gauss_rule(nodes_.count());
    for (int q = 0; q < rule.n; ++q) {
      Node& node = nodes_[q];
      legendre(space.degree(), 2 * rule.node[q] - 1, node.value, node.slope);
      for (int a = 0; a < width_; ++a) {
        node.test[a] = rule.weight[q] * node.value[a];
        node.slope[a] *= rule.weight[q];
      }
    }
  }

  XDGFIT_INLINE static void add(States& sum, double factor, const States& term) {
    XDGFIT_UNROLL
    for (int v = 0; v < n; ++v) {
      sum[v] = multiply_add(T(factor), term[v], sum[v]);
    }
  }

  // Calls visit(mode, its place in a plane, its degree across that).
  template <std::invocable<int, int, int> Visit>
  XDGFIT_INLINE void for_each_mode(const Visit& visit) const {
    for (int m = 0; m < modes_.count(); ++m) {
      const Degrees<3>& degrees = mode_degrees<3>[static_cast<std::size_t>(m)];
      visit(m, degrees[0] * width_ + degrees[1], degrees[2]);
    }
  }

  // Spare lanes repeat the last element.
  void write(const int* elements, int count, const double* u, double* r) {
    const Offset size = Offset{modes_.count()} * n;
    const auto element = [&](int lane) { return elements[std::min(lane, count - 1)]; };
    for (int i = 0; i < size; ++i) {
      modes_[i / n][i % n] = gather_pack<T>([&](int lane) { return u[element(lane) * size + i]; });
    }
    for (int d = 0; d < 3; ++d) {
      directions_[d][d] = gather_pack<T>(
          [&](int lane) { return -space_->element(element(lane)).frame.gradient[d][d]; });
    }
    std::ranges::fill(sums_, States{});
    for (const Node& z : nodes_) {
      for (List<States>* list : {&plane_, &in_plane_, &across_plane_}) {
        std::ranges::fill(*list, States{});
      }
      for_each_mode([&](int m, int at, int k) { add(plane_[at], z.value[k], modes_[m]); });
      for (const Node& y : nodes_) {
        add_line(y);
      }
      for_each_mode([&](int m, int at, int k) {
        add(sums_[m], z.test[k], in_plane_[at]);
        add(sums_[m], z.slope[k], across_plane_[at]);
      });
    }
    for (int i = 0; i < size; ++i) {
      double parts[lanes<T>];
      store_pack(parts, sums_[i / n][i % n]);
      for (int lane = 0; lane < count; ++lane) {
        r[elements[lane] * size + i] = parts[lane];
      }
    }
  }

  void add_line(const Node& y) {
    for (int i = 0; i < width_; ++i) {
      line_[i] = {};
      for (int j = 0; i + j < width_; ++j) {
        add(line_[i], y.value[j], plane_[i * width_ + j]);
      }
    }
    for (int q = 0; q < nodes_.count(); ++q) {
      States state;
      for (int i = 0; i < width_; ++i) {
        add(state, nodes_[q].value[i], line_[i]);
      }
      XDGFIT_UNROLL
      for (int d = 0; d < 3; ++d) {
        fluxes_[3 * q + d] = equations_->flux(state, directions_[d]);
      }
    }
    for (int i = 0; i < width_; ++i) {
      States tested[3];
      for (int q = 0; q < nodes_.count(); ++q) {
        add(tested[0], nodes_[q].slope[i], fluxes_[3 * q]);
        add(tested[1], nodes_[q].test[i], fluxes_[3 * q + 1]);
        add(tested[2], nodes_[q].test[i], fluxes_[3 * q + 2]);
      }
      for (int j = 0; i + j < width_; ++j) {
        add(in_plane_[i * width_ + j], y.test[j], tested[0]);
        add(in_plane_[i * width_ + j], y.slope[j], tested[1]);
        add(across_plane_[i * width_ + j], y.test[j], tested[2]);
      }
    }
  }

  Vector<T, 3> directions_[3];  // of the fluxes, with their factors
  const E* equations_;
  const Space<E::dimension>* space_;
  int width_;  // modes along an axis
  List<Node> nodes_;
  List<States> modes_;
  List<States> sums_;
  // In one plane across z, by the degrees in x and y: the state, and the tested fluxes.
  List<States> plane_;
  List<States> in_plane_;
  List<States> across_plane_;
  // On one line along x: the state by its degree, and the fluxes by their point.
  List<States> line_;
  List<States> fluxes_;
};

}  // namespace XDGFIT_DETAIL
