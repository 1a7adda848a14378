// What the bindings see of the library: plain data, and classes that hide the equations' type. So
// the solvers compile apart from the binding library, each gas in a file of its own.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>
#include <xdgfit/three_d.hpp>

namespace binding {

using Numbers = std::vector<double>;
using Names = std::vector<std::string>;

/// Row after row.
struct Table {
  Names names;
  Numbers values{};
};

struct Gas {
  std::string model;
  std::string mixture;
  double gamma;
  double gas_constant;
};

/// Density, velocity and pressure: the same everywhere, or a function of place and time.
struct Given {
  Numbers constant{};
  std::function<Numbers(const Numbers&, double)> function{};
};

/// A boundary condition, by the name of its factory.
struct Condition {
  std::string kind;
  Numbers numbers{};
  Given state{};
  std::function<double(double)> velocity{};
  std::vector<Condition> parts{};
};

struct Viscous {
  std::optional<double> reynolds;  // without it the gas has its own viscosity, in SI units
  double prandtl;
  std::function<double(const Numbers&)> wall_temperature;
  std::optional<double> emissivity;
  bool catalytic;
};

struct Reference {
  std::optional<double> area{};
  std::optional<double> length{};
  Numbers centre{};
};

/// A body in a `stream`, a `duct` between two `sides`, or a flow on the grid of these `nodes`.
struct Case {
  Gas gas;
  xdgfit::Body body{};
  xdgfit::Body3 solid{};
  bool axisymmetric = false;
  Numbers stream{};
  xdgfit::Attitude attitude{};
  std::optional<xdgfit::Box<2>> extent{};
  std::optional<xdgfit::Duct> duct{};
  std::vector<Numbers> nodes{};
  std::vector<Condition> sides{};
  Given initial{};
  Given upstream{};
  std::function<double(double)> area{};
  std::optional<Viscous> viscous{};
  Reference reference{};
};

/// An output by its name, with the point of one that has a place.
struct Wanted {
  std::string name;
  Numbers at{};
};

struct Run {
  int degree;
  xdgfit::Options options{};
  std::vector<Wanted> outputs{};
  std::function<void(const xdgfit::Record&)> observer{};  // it stops the run by throwing
};

/// Values at the nodes of Lagrange cells. In 3D they are the corners of triangles.
struct Patches {
  Table nodes;
  std::vector<int> ends{};
};

/// A Solution. An empty list of quantities stands for the usual ones.
class Flow {
 public:
  virtual ~Flow() = default;

  [[nodiscard]] virtual std::map<std::string, double> facts() const = 0;
  /// Not a number outside the fluid.
  [[nodiscard]] virtual Table sample(std::span<const double> points, const Names& names) const = 0;
  /// Its quadrature points, or the one that is nearest to `x`.
  [[nodiscard]] virtual Table wall(const Names& names, const Numbers& x) const = 0;
  [[nodiscard]] virtual std::vector<std::pair<std::string, Table>> fronts() const = 0;
  [[nodiscard]] virtual std::vector<xdgfit::Junction> junctions() const = 0;
  [[nodiscard]] virtual Table cells() const = 0;
  /// Of the field; in 3D of the wall, or else of the `front`.
  [[nodiscard]] virtual Patches patches(const std::string& name, bool front) const = 0;
  [[nodiscard]] virtual std::map<std::string, double> loads(const Reference& reference) const = 0;
  /// The root mean square of the total enthalpy's relative error: behind the fronts, and in all.
  [[nodiscard]] virtual Numbers enthalpy_errors(const Numbers& stream) const = 0;
  [[nodiscard]] virtual std::string checkpoint() const = 0;
  virtual void save(const std::filesystem::path& path) const = 0;
  virtual void write_vtk(const std::filesystem::path& path, const std::string& part) const = 0;
};

using FlowPtr = std::shared_ptr<Flow>;

struct Outcome {
  FlowPtr flow;
  xdgfit::Summary summary;
};

/// The runs of one kind of gas in one dimension. `samples` are rows of coordinates, density,
/// velocity and pressure.
class Solver {
 public:
  virtual ~Solver() = default;

  /// The density and the speed of sound.
  [[nodiscard]] virtual Numbers at_rest(const Gas& gas, double pressure,
                                        double temperature) const = 0;
  [[nodiscard]] virtual Outcome fit(const Case& problem, const Run& run, const Flow* start,
                                    const Numbers& samples) const = 0;
  [[nodiscard]] virtual Outcome advance(const Case& problem, const Run& run, const Flow* start,
                                        double time) const = 0;
  [[nodiscard]] virtual std::vector<xdgfit::Measurement> measure(const Case& problem,
                                                                 const Run& run,
                                                                 const Flow& flow) const = 0;
  [[nodiscard]] virtual std::vector<Numbers> derivatives(
      const std::function<Case(const Numbers&)>& family, const Numbers& parameters, const Run& run,
      const Flow& flow) const = 0;
  [[nodiscard]] virtual FlowPtr sharpen(const Gas& gas, const Numbers& samples) const = 0;
  [[nodiscard]] virtual FlowPtr restore(const Gas& gas, std::string_view checkpoint) const = 0;
  [[nodiscard]] virtual FlowPtr load(const Gas& gas, const std::filesystem::path& path) const = 0;
};

const Solver& ideal_1d();
const Solver& ideal_2d();
const Solver& ideal_3d();
const Solver& hot_1d();
const Solver& hot_2d();
const Solver& hot_3d();
const Solver& reacting_1d();
const Solver& reacting_2d();

template <int D>
xdgfit::Point<D> point_of(std::span<const double> numbers) {
  xdgfit::detail::require(numbers.size() == D, "a point has ", numbers.size(),
                          " coordinates; give ", D);
  xdgfit::Point<D> x;
  std::ranges::copy(numbers, &x[0]);
  return x;
}

}  // namespace binding
