// A viscous flux at single points. Behind this interface nothing depends on the transport model.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "xdgfit/physics/equations.hpp"
#include "xdgfit/physics/wall_condition.hpp"

namespace xdgfit {

/// The derivatives of a state along each axis.
template <class E, Number T = double>
  requires(E::n_variables > 0)
using Gradient = std::array<State<E, T>, static_cast<std::size_t>(E::dimension)>;

/// Equations that have their own `viscous_flux(state, gradient, normal)`, a template on Number. It
/// is linear in the gradient, and is taken away from `flux`.
template <class E>
concept ViscousEquations =
    Equations<E> && requires(const E& e, const State<E>& u, const Gradient<E>& gradient,
                             const Point<E::dimension>& normal) {
      { e.viscous_flux(u, gradient, normal) } -> std::same_as<State<E>>;
    };

}  // namespace xdgfit

namespace XDGFIT_DETAIL {

/// A state with its gradient. Also what a test function and its gradient are multiplied by.
template <Equations E, Number T = double>
struct Jet {
  static constexpr int n_parts = 1 + E::dimension;
  static constexpr int size = n_parts * E::n_variables;

  State<E, T> value{};
  Gradient<E, T> slopes{};

  [[nodiscard]] State<E, T>& part(int k) {
    return k == 0 ? value : slopes[static_cast<std::size_t>(k - 1)];
  }
  [[nodiscard]] const State<E, T>& part(int k) const {
    return k == 0 ? value : slopes[static_cast<std::size_t>(k - 1)];
  }
  [[nodiscard]] T& operator[](int i) { return part(i / E::n_variables)[i % E::n_variables]; }
  [[nodiscard]] const T& operator[](int i) const {
    return part(i / E::n_variables)[i % E::n_variables];
  }

  /// The slopes' part along a direction.
  [[nodiscard]] State<E, T> along(const Vector<T, E::dimension>& way) const {
    State<E, T> sum;
    for (int d = 0; d < E::dimension; ++d) {
      sum += way[d] * part(1 + d);
    }
    return sum;
  }

  /// Adds to the slopes a rise along a direction.
  void add_rise(const State<E, T>& rise, const Vector<T, E::dimension>& way) {
    for (int d = 0; d < E::dimension; ++d) {
      part(1 + d) += way[d] * rise;
    }
  }

  void add(double factor, const Jet& other) {
    for (int k = 0; k < n_parts; ++k) {
      part(k) += factor * other.part(k);
    }
  }
};

template <Equations E>
struct ViscousInput {
  Jet<E> jet;
  Point<E::dimension> flare{};  // the gradient of the cross-section's logarithm
};

/// The gas that sticks to a wall.
template <Equations E>
struct StuckState {
  State<E> state;
  double temperature = 0;
  /// For each variable, what goes into the wall, if the wall says that and not the variable.
  std::array<std::optional<double>, static_cast<std::size_t>(E::n_variables)> fluxes{};
};

/// A result's slopes are the viscous flux along each axis. Its value is the sink that a hoop stress
/// makes in axisymmetric flow.
template <Equations E>
class ViscousLaw {
 public:
  using Inputs = std::span<const ViscousInput<E>>;

  ViscousLaw() = default;
  ViscousLaw(const ViscousLaw&) = delete;
  ViscousLaw(ViscousLaw&&) = delete;
  ViscousLaw& operator=(const ViscousLaw&) = delete;
  ViscousLaw& operator=(ViscousLaw&&) = delete;
  virtual ~ViscousLaw() = default;

  /// One result for each input.
  virtual void values(const E& equations, Inputs inputs, Jet<E>* results) const = 0;

  /// For each input, the result's derivative by each number of its jet.
  virtual void derivatives(const E& equations, Inputs inputs, Jet<E>* columns) const = 0;

  [[nodiscard]] virtual StuckState<E> stuck(const E& equations, const WallData& wall,
                                            const State<E>& trace, const Point<2>& x) const = 0;

  /// Throws InputError if the law does not hold at a state of the problem.
  virtual void check(const E& equations, const State<E>& u) const = 0;

  [[nodiscard]] Jet<E> operator()(const E& equations, const ViscousInput<E>& input) const {
    Jet<E> result;
    values(equations, {&input, 1}, &result);
    return result;
  }

  /// The greatest of the variables' diffusivities; in a gas about the kinematic viscosity.
  [[nodiscard]] double diffusivity(const E& equations, const State<E>& u) const {
    double most = 0;
    for (int v = 0; v < E::n_variables; ++v) {
      const Jet<E> rise{u, {axis_vector<E::n_variables>(v)}};
      most = std::max(most, (*this)(equations, {rise}).slopes[0][v]);
    }
    return most;
  }
};

/// The law of a `Rule`, which has `stuck`, `check`, and a call for any Number made of `Rule::Pack`.
template <Equations E, std::copy_constructible Rule>
class PackedLaw final : public ViscousLaw<E> {
  using T = typename Rule::Lanes;
  using Inputs = typename ViscousLaw<E>::Inputs;
  static constexpr int size = Jet<E>::size;

 public:
  explicit PackedLaw(Rule rule) : rule_(std::move(rule)) {}

  void values(const E& equations, Inputs inputs, Jet<E>* results) const override {
    for (; !inputs.empty(); results += lanes<T>, inputs = rest(inputs)) {
      const auto [jet, flare] = packed(inputs);
      const Jet<E, T> result = rule_(equations, jet, flare);
      for (int i = 0; i < size; ++i) {
        scatter(result[i], inputs, [&](int lane) -> double& { return results[lane][i]; });
      }
    }
  }

  void derivatives(const E& equations, Inputs inputs, Jet<E>* columns) const override {
    using Active = Dual<T, size>;
    for (; !inputs.empty(); columns += size * lanes<T>, inputs = rest(inputs)) {
      const auto [jet, flare] = packed(inputs);
      Jet<E, Active> active;
      for (int i = 0; i < size; ++i) {
        active[i] = Active::variable(jet[i], i);
      }
      const Jet<E, Active> result = rule_(equations, active, Vector<Active, E::dimension>(flare));
      for (int i = 0; i < size; ++i) {
        for (int j = 0; j < size; ++j) {
          scatter(result[i].slope[j], inputs,
                  [&](int lane) -> double& { return columns[lane * size + j][i]; });
        }
      }
    }
  }

  [[nodiscard]] StuckState<E> stuck(const E& equations, const WallData& wall, const State<E>& trace,
                                    const Point<2>& x) const override {
    return rule_.stuck(equations, wall, trace, x);
  }

  void check(const E& equations, const State<E>& u) const override { rule_.check(equations, u); }

 private:
  static int count(Inputs inputs) { return std::min(static_cast<int>(inputs.size()), lanes<T>); }
  static Inputs rest(Inputs inputs) {
    return inputs.subspan(static_cast<std::size_t>(count(inputs)));
  }

  // Spare lanes repeat the last input.
  static std::pair<Jet<E, T>, Vector<T, E::dimension>> packed(Inputs inputs) {
    const auto in = [&](int lane) -> auto& {
      return inputs.data()[std::min(lane, count(inputs) - 1)];
    };
    std::pair<Jet<E, T>, Vector<T, E::dimension>> pack;
    for (int i = 0; i < size; ++i) {
      pack.first[i] = gather_pack<T>([&](int lane) { return in(lane).jet[i]; });
    }
    for (int d = 0; d < E::dimension; ++d) {
      pack.second[d] = gather_pack<T>([&](int lane) { return in(lane).flare[d]; });
    }
    return pack;
  }

  template <std::invocable<int> Target>
  XDGFIT_INLINE static void scatter(const T& pack, Inputs inputs, const Target& target) {
    double numbers[lanes<T>];
    store_pack(numbers, pack);
    for (int lane = 0; lane < count(inputs); ++lane) {
      target(lane) = numbers[lane];
    }
  }

  Rule rule_;
};

/// The rule of equations that bring their own viscous flux.
template <ViscousEquations E>
struct OwnViscousFlux {
  using Lanes = NativePack;
  static constexpr bool has_walls =
      requires(const E& e, const State<E>& u) { e.no_slip(u, Point<2>{}); };

  template <Number T>
  Jet<E, T> operator()(const E& equations, const Jet<E, T>& at,
                       const Vector<T, E::dimension>& /*flare*/) const {
    Jet<E, T> result;
    for (int d = 0; d < E::dimension; ++d) {
      result.part(1 + d) =
          equations.viscous_flux(at.value, at.slopes, axis_vector<E::dimension, T>(d));
    }
    return result;
  }

  /// A variable that the wall leaves as it is has no flux into it.
  static StuckState<E> stuck([[maybe_unused]] const E& equations, const WallData& /*wall*/,
                             const State<E>& trace, [[maybe_unused]] const Point<2>& x) {
    StuckState<E> result{trace};
    if constexpr (has_walls) {
      result.state = equations.no_slip(trace, x);
    }
    for (int v = 0; v < E::n_variables; ++v) {
      if (result.state[v] == trace[v]) {
        result.fluxes.at(static_cast<std::size_t>(v)) = 0;
      }
    }
    return result;
  }

  static void check(const E& /*equations*/, const State<E>& /*u*/) {}
};

}  // namespace XDGFIT_DETAIL
