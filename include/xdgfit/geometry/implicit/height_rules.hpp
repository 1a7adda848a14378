// Quadrature on a box that polynomials cut, by reduction of dimension (Saye, SIAM J. Sci. Comput.
// 37, 2015). Along an axis in which they are monotone, their zeros are the graphs of height
// functions over the other axes. The integral along that axis is then smooth, but for where a graph
// leaves the box. So the rule over the other axes is one for a box that those places cut.
#pragma once

#include <span>

#include "xdgfit/geometry/implicit/bernstein.hpp"

namespace XDGFIT_DETAIL {

/// A polynomial that cuts a box.
template <int D>
struct Level {
  Bernstein<D> f;
  unsigned bit = 0;  // that it sets in the signs of a point where it is negative
  double slack = 0;  // a value that counts as 0
};

template <int D>
struct HeightRule {
  struct Inner {
    Point<D> x;
    double weight;
    unsigned signs;
  };
  struct OnZero {
    Point<D> x;
    Point<D> area;   // the weight times the normal, which points to positive values
    unsigned bit;    // of its level
    unsigned signs;  // of the others
  };

  List<Inner> inner;
  List<OnZero> zeros;
};

struct HeightSettings {
  int n_points;  // of the Gauss rule along each axis
  /// The least slope along the axis of the heights over the greatest. Where a graph is close to
  /// turning upright, Gauss rules converge slowly.
  double evenness;
  int depth;  // the most halvings of a box; after them any axis will do
};

template <int D>
class HeightQuadrature {
  using T = NativePack;
  static constexpr int proof_depth = 40;    // see Bernstein::sign
  static constexpr double middle = 0.4871;  // off the true one, where symmetry puts surfaces

 public:
  /// With `with_zeros` it also adds points on the levels' zeros.
  HeightQuadrature(const HeightSettings& settings, bool with_zeros, HeightRule<D>& rule)
      : settings_(settings), with_zeros_(with_zeros), rule_(rule) {}

  /// Adds the points of a box. `signs` are those of levels that do not cut it.
  void add(List<Level<D>> levels, const Box<D>& box, unsigned signs = 0, int depth = 0) {
    std::erase_if(levels, [&](const Level<D>& level) {
      const int sign = level.f.sign(level.slack, proof_depth);
      signs |= sign < 0 ? level.bit : 0;
      return sign != 0;
    });
    const Choice choice = choose(levels);
    if (choice.even || depth >= settings_.depth) {
      return add_lines(levels, box, signs, choice);
    }
    const int axis = choice.most_bent;
    List<Level<D>> lower;
    for (Level<D>& level : levels) {
      auto both = level.f.parts(axis, middle);
      lower.push_back({std::move(both[0]), level.bit, level.slack});
      level.f = std::move(both[1]);
    }
    Box<D> parts[2] = {box, box};
    parts[0].upper[axis] = parts[1].lower[axis] =
        std::lerp(box.lower[axis], box.upper[axis], middle);
    add(std::move(lower), parts[0], signs, depth + 1);
    add(std::move(levels), parts[1], signs, depth + 1);
  }

 private:
  struct Choice {
    int axis = 0;
    bool monotone = true;
    bool even = true;
    int most_bent = 0;
  };

  // Of the axes along which all levels are even, the one along which they change most.
  [[nodiscard]] Choice choose(const List<Level<D>>& levels) const {
    constexpr double bias = 0.013;  // so that round-off does not decide between mirror images
    Point<D> evenness;
    Point<D> steepness;
    Point<D> bend;
    std::fill_n(&evenness[0], D, 1.0);
    std::fill_n(&steepness[0], D, 1.0);
    for (const Level<D>& level : levels) {
      typename Bernstein<D>::Bounds bounds[static_cast<unsigned>(D)];
      double size = 0;
      for (int d = 0; d < D; ++d) {
        bounds[d] = level.f.slopes(d);
        size = std::max({size, bounds[d].most, -bounds[d].least});
      }
      for (int d = 0; d < D; ++d) {
        const double least = std::max(bounds[d].least, -bounds[d].most);
        const double most = std::max({bounds[d].most, -bounds[d].least, 1e-3 * size});
        evenness[d] = std::min(evenness[d], least / most);
        steepness[d] = std::min(steepness[d], (least + 1e-3 * most) / size);
        bend[d] = std::max(bend[d], (1 + bias * d) * bounds[d].bend / size);
      }
    }
    const auto rank = [&](int d) {
      return std::pair(evenness[d] >= settings_.evenness,
                       steepness[d] - bias * d * std::abs(steepness[d]));
    };
    Choice choice;
    for (int d = 1; d < D; ++d) {
      choice.axis = rank(d) > rank(choice.axis) ? d : choice.axis;
      choice.most_bent = bend[d] > bend[choice.most_bent] ? d : choice.most_bent;
    }
    choice.monotone = evenness[choice.axis] > 0;
    choice.even = D == 1 || rank(choice.axis).first;
    return choice;
  }

  // The feet of the lines along an axis, with their weights.
  [[nodiscard]] List<std::pair<Point<D>, double>> feet(const List<Level<D>>& levels,
                                                       const Box<D>& box, int axis) const {
    List<std::pair<Point<D>, double>> result;
    if constexpr (D == 1) {
      result.push_back({{}, 1});
    } else {
      List<Level<D - 1>> sides;
      for (const Level<D>& level : levels) {
        sides.push_back({level.f.on_side(axis, false), 0, level.slack});
        sides.push_back({level.f.on_side(axis, true), 0, level.slack});
      }
      HeightRule<D - 1> base;
      HeightQuadrature<D - 1>(settings_, false, base)
          .add(std::move(sides), without_axis(box, axis));
      result.reserve(base.inner.size());
      for (const auto& point : base.inner) {
        result.push_back({with_axis(point.x, axis, box.lower[axis]), point.weight});
      }
    }
    return result;
  }

  // The levels on one pack of lines.
  struct Lines {
    double coefficients[(max_level_degree + 1) * lanes<T>];
    double roots[lanes<T>];
    double gradients[D * lanes<T>];  // there, in unit coordinates
  };

  void add_lines(const List<Level<D>>& levels, const Box<D>& box, unsigned signs,
                 const Choice& choice) {
    const auto all = feet(levels, box, choice.axis);
    List<Lines> lines(levels.count());
    if (rule_.inner.empty()) {
      rule_.inner.reserve(all.size() * (levels.size() + 1) *
                          static_cast<std::size_t>(settings_.n_points));
      rule_.zeros.reserve(with_zeros_ ? all.size() * levels.size() : 0);
    }
    for (int first = 0; first < all.count(); first += lanes<T>) {
      double local[D * lanes<T>];
      for (int lane = 0; lane < lanes<T>; ++lane) {
        const Point<D> x =
            unit_coordinates(box, all[std::min(first + lane, all.count() - 1)].first);
        for (int d = 0; d < D; ++d) {
          local[d * lanes<T> + lane] = x[d];
        }
      }
      for (int k = 0; k < levels.count(); ++k) {
        solve(levels[k].f, choice, local, lines[k]);
      }
      for (int lane = 0; lane < std::min(lanes<T>, all.count() - first); ++lane) {
        add_line(levels, lines, lane, box, signs, choice, all[first + lane]);
      }
    }
  }

  void solve(const Bernstein<D>& f, const Choice& choice, const double* local, Lines& lines) const {
    Vector<T, D> x;
    for (int d = 0; d < D; ++d) {
      x[d] = load_pack<T>(local + d * lanes<T>);
    }
    LineCoefficients<T> line;
    f.along(choice.axis, x, line);
    for (int i = 0; i <= f.degree; ++i) {
      store_pack(lines.coefficients + i * lanes<T>, line[i]);
    }
    if (choice.monotone) {
      x[choice.axis] = bracketed_root(f.degree, line);
      store_pack(lines.roots, x[choice.axis]);
      if (with_zeros_) {
        const Vector<T, D> gradient = f.with_gradient(x).second;
        for (int d = 0; d < D; ++d) {
          store_pack(lines.gradients + d * lanes<T>, gradient[d]);
        }
      }
    }
  }

  // Fills `crossings_`, and returns the signs at the foot.
  unsigned find_crossings(const List<Level<D>>& levels, const List<Lines>& lines, int lane,
                          bool monotone) {
    unsigned signs = 0;
    crossings_.clear();
    for (int k = 0; k < levels.count(); ++k) {
      const int degree = levels[k].f.degree;
      const double* const own = lines[k].coefficients + lane;
      if (monotone && own[0] != 0) {  // as nearly all are
        signs |= own[0] < 0 ? levels[k].bit : 0;
        if (own[0] * own[degree * lanes<T>] < 0) {
          crossings_.push_back({lines[k].roots[lane], k});
        }
        continue;
      }
      LineCoefficients<double> line{};
      for (int i = 0; i <= degree; ++i) {
        line[i] = own[i * lanes<T>];
      }
      roots_.clear();
      if (!monotone) {
        add_roots(degree, line, 0, 1, roots_);
      }
      const double inside = roots_.empty() ? 0.5 : roots_[0] / 2;
      signs |= line_at(degree, line, inside).first < 0 ? levels[k].bit : 0;
      for (const double root : roots_) {
        crossings_.push_back({root, k});
      }
    }
    if (crossings_.count() > 1) {
      std::ranges::sort(crossings_);
    }
    return signs;
  }

  void add_line(const List<Level<D>>& levels, const List<Lines>& lines, int lane, const Box<D>& box,
                unsigned signs, const Choice& choice, std::pair<Point<D>, double> foot) {
    constexpr double shortest = 1e-14;
    const int axis = choice.axis;
    const GaussRule& gauss = gauss_rule(settings_.n_points);
    const Point<D> size = box.upper - box.lower;
    auto& [x, weight] = foot;
    signs |= find_crossings(levels, lines, lane, choice.monotone);
    crossings_.push_back({1.0, none});
    for (double from = 0; const auto& [to, k] : crossings_) {
      for (int q = 0; q < gauss.n && to - from > shortest; ++q) {
        rule_.inner.push_back({x, weight * gauss.weight[q] * (to - from) * size[axis], signs});
        // Not in x, whose copy would wait for the store.
        rule_.inner.back().x[axis] =
            box.lower[axis] + (from + gauss.node[q] * (to - from)) * size[axis];
      }
      from = to;
      if (k != none && with_zeros_) {
        x[axis] = box.lower[axis] + to * size[axis];
        Point<D> gradient;
        for (int d = 0; d < D; ++d) {
          gradient[d] = (choice.monotone ? lines[k].gradients[d * lanes<T> + lane]
                                         : levels[k].f.at(unit_coordinates(box, x), d).second) /
                        size[d];
        }
        if (gradient[axis] != 0) {
          rule_.zeros.push_back({x, (weight / std::abs(gradient[axis])) * gradient, levels[k].bit,
                                 signs & ~levels[k].bit});
        }
      }
      signs ^= k != none ? levels[k].bit : 0;
    }
  }

  const HeightSettings& settings_;
  bool with_zeros_;
  HeightRule<D>& rule_;
  List<std::pair<double, int>> crossings_;  // of one line, each with its level
  List<double> roots_;
};

}  // namespace XDGFIT_DETAIL
