// A 1D field with moving fronts: what its elements hold, and changes that conserve.
#pragma once

#include <algorithm>
#include <limits>

#include "xdgfit/unsteady/tracker.hpp"

namespace XDGFIT_DETAIL {

/// The width of element e in cells.
inline double cells_across(const Space<1>& space, int e) {
  const Box<1>& box = space.mesh().patches[e].box;
  return measure(box) / measure(space.mesh().cells().cell(space.mesh().elements[e].cell));
}

/// The width in cells below which the faces of element e have met. Far from the origin the digits
/// of their positions set it, since a step that closes a few of the last would move neither.
inline double no_width(const Space<1>& space, int e) {
  constexpr double of_cell = 1e-9;
  constexpr double of_position = 8 * std::numeric_limits<double>::epsilon();
  const Box<1> cell = space.mesh().cells().cell(space.mesh().elements[e].cell);
  return std::max(of_cell, of_position * norm(centre(cell)) / measure(cell));
}

inline bool is_void(const Space<1>& space, int e) {
  return is_void(space.mesh().fronts, space.mesh().elements[e].region);
}

/// A moving front merges its pieces early, which keeps the step long.
inline List<int> moving_merges(const Domain<1>& domain, const Fronts<1>& fronts) {
  return nodes_to_merge(domain, fronts, nullptr, stay_merged);
}

template <Equations E>
std::shared_ptr<const Space<1>> moving_space(const Model<E>& model, const DomainPtr<1>& domain,
                                             const Fronts<1>& fronts, int degree) {
  const List<int> merges = moving_merges(*domain, fronts);
  return make_space(model, domain, fronts, degree, &merges, Merging::keep);
}

/// A view of a space and its coefficients.
template <Equations E>
struct LineField {
  static constexpr int n = E::n_variables;

  const Model<E>& model;
  const Space<1>& space;
  const List<double>& u;

  [[nodiscard]] Offset block() const { return Offset{space.n_modes()} * n; }
  [[nodiscard]] const Face<1>& face(int f) const { return space.mesh().faces[f]; }
  [[nodiscard]] State<E> mean(int e) const { return load_vector<n>(&u[e * block()]); }

  /// The front on face f, or null.
  [[nodiscard]] const FrontPoint* front(int f) const {
    return face(f).front == none ? nullptr : &space.mesh().fronts[face(f).front];
  }

  /// The state of element e on its face f, drawn towards the mean if it is not admissible.
  [[nodiscard]] State<E> beside(int f, int e) const {
    const State<E> trace = trace_on<n>(space, u, f, face(f).left == e ? 0 : 1);
    return mean(e) +
           admissible_share(model.equations, mean(e), trace, safe_margin) * (trace - mean(e));
  }

  /// The field on another space, with the same totals unless elements have closed. A part of a
  /// polynomial may have no admissible mean; its element then hands on its mean alone.
  [[nodiscard]] List<double> carried_to(const Space<1>& other, bool by_region) const {
    List<double> result = transfer<n>(space, u, other, by_region);
    List<double> flat;
    for (int e = 0; e < other.n_elements(); ++e) {
      const Box<1>& box = other.mesh().patches[e].box;
      if (measure(box) > 0 && !usable(model.equations, load_vector<n>(&result[e * block()]))) {
        flat = flat.empty() ? u : flat;
        for (int k = element_at(space.mesh(), box.lower);
             k < space.n_elements() && face(k).from[0] < box.upper[0]; ++k) {
          std::fill_n(flat.begin() + k * block() + n, block() - n, 0.0);
        }
      }
    }
    return flat.empty() ? result : transfer<n>(space, flat, other, by_region);
  }
};

/// Adds a small amount to the element near x that it changes least. Cold or thin gas may not bear
/// it, so the search goes outwards until it finds gas that does. Returns whether it has.
template <Equations E>
bool deposit(const E& equations, const Space<1>& space, List<double>& u, double x,
             const State<E>& amount) {
  constexpr int n = E::n_variables;
  constexpr double bearable = 0.05;  // relative change
  constexpr double wide = 0.4;       // in cells; the search passes all thinner elements
  if (amount == State<E>{}) {
    return true;
  }
  double* best = nullptr;
  double best_volume = 0;
  double least = HUGE_VAL;
  const auto offer = [&](int e) {
    if (e < 0 || e >= space.n_elements()) {
      return true;
    }
    double* own = &u[Offset{e} * space.n_modes() * n];
    const double volume = space.element(e).volume;
    if (is_void(space, e) || !(volume > 0)) {
      return false;
    }
    const State<E> mean = load_vector<n>(own);
    const double change = scaled_size((1 / volume) * amount, scale_of(equations, mean));
    if (change < least && equations.admissible(mean + (4 / volume) * amount)) {
      best = own;
      best_volume = volume;
      least = change;
    }
    return cells_across(space, e) > wide;
  };
  const int home = element_at(space.mesh(), x);
  bool passed[2] = {false, false};
  for (int k = 0; k <= space.n_elements() && !(passed[0] && passed[1] && least < bearable); ++k) {
    passed[0] = ((!passed[0] || least >= bearable) && offer(home - 1 - k)) || passed[0];
    passed[1] = ((!passed[1] || least >= bearable) && offer(home + k)) || passed[1];
  }
  if (best != nullptr) {
    add_scaled(n, 1 / best_volume, amount.begin(), best);
  }
  return best != nullptr;
}

}  // namespace XDGFIT_DETAIL
