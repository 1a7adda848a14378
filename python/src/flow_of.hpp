// A Solution as tables.
#pragma once

#include <xdgfit/geometry/cutting/region_cache.hpp>

#include "problems.hpp"

namespace binding {

template <Equations E>
class FlowOf final : public Flow {
  static constexpr int dim = E::dimension;
  using Quantities = std::vector<Quantity<E>>;

 public:
  explicit FlowOf(Solution<E> own) : solution(std::move(own)) {}

  Solution<E> solution;

  [[nodiscard]] std::map<std::string, double> facts() const override {
    std::map<std::string, double> all{{"dimension", dim},
                                      {"degree", solution.degree()},
                                      {"unknowns", solution.n_unknowns()},
                                      {"time", solution.time()}};
    if constexpr (!detail::Real<E>) {
      all.insert({{"gamma", solution.equations().gamma},
                  {"gas_constant", solution.equations().gas_constant}});
    }
    return all;
  }

  [[nodiscard]] Table sample(std::span<const double> points, const Names& names) const override {
    const Quantities all = quantities(names);
    Table table;
    add_names(table, all);
    table.values.reserve(points.size() / dim * all.size());
    const Reader state_at = reader(points.size() / dim);
    for (std::size_t i = 0; i + dim <= points.size(); i += dim) {
      if (const std::optional<State<E>> u = state_at(point_of<dim>(points.subspan(i, dim)))) {
        add_values(table, all, *u);
      } else {
        table.values.insert(table.values.end(), all.size(), NAN);
      }
    }
    return table;
  }

  [[nodiscard]] Table wall([[maybe_unused]] const Names& names,
                           [[maybe_unused]] const Numbers& x) const override {
    if constexpr (dim == 1) {
      refuse("a 1D flow has no wall; sample it instead");
    } else {
      const Quantities all = quantities(names);
      Table table{joined(
          axes(""), joined(axes("normal_"), {"area", "heat_flux", "shear", "wall_temperature"}))};
      add_names(table, all);
      for (const WallPoint<E>& point :
           x.empty() ? solution.wall() : std::vector{solution.wall(point_of<dim>(x))}) {
        add(table, point.position);
        add(table, point.normal);
        const double shear = point.normal[0] * point.shear[1] - point.normal[1] * point.shear[0];
        add(table, Vector<double, 4>{point.weight, point.heat_flux, shear, point.temperature});
        add_values(table, all, point.state);
      }
      return table;
    }
  }

  [[nodiscard]] std::vector<std::pair<std::string, Table>> fronts() const override {
    std::vector<std::pair<std::string, Table>> result;
    for (const Front<dim>& front : solution.fronts()) {
      Table table{joined(axes(""), {"speed"})};
      if constexpr (dim == 1) {
        table.values = {front.position, front.speed};
      } else {
        for (std::size_t i = 0; i < front.points.size(); ++i) {
          add(table, front.points[i]);
          table.values.push_back(front.speeds[i]);
        }
      }
      result.emplace_back(to_string(front.kind), std::move(table));
    }
    return result;
  }

  [[nodiscard]] std::vector<Junction> junctions() const override {
    if constexpr (dim == 2) {
      return solution.junctions();
    }
    return {};
  }

  [[nodiscard]] Table cells() const override {
    Table table{joined(axes("lower_"), axes("upper_"))};
    for (const Box<dim>& cell : solution.cells()) {
      add(table, cell.lower);
      add(table, cell.upper);
    }
    return table;
  }

  [[nodiscard]] Patches patches(const std::string& name,
                                [[maybe_unused]] bool front) const override {
    const Quantities all = quantities({name});
    const detail::Snapshot<E>& flow = *detail::Access::data(solution);
    Patches result{{joined(axes(""), {name})}};
    if constexpr (dim == 3) {
      const detail::Tessellator parts(flow.field.mesh(), 3);
      const detail::Tessellation& own = front ? parts.front : parts.wall;
      for (const int corner : own.corners) {
        const auto& [x, element] = own.points[corner];
        add(result.nodes, x);
        add_values(result.nodes, all, detail::state_in(flow, element, x));
      }
    } else {
      const auto cells = detail::lagrange_cells(flow);
      for (const Probe<E>& node : cells.nodes) {
        add(result.nodes, node.position);
        add_values(result.nodes, all, node.state);
      }
      result.ends.assign(cells.ends.begin(), cells.ends.end());
    }
    return result;
  }

  [[nodiscard]] std::map<std::string, double> loads(
      [[maybe_unused]] const Reference& reference) const override {
    if constexpr (dim == 1) {
      refuse("a 1D flow has no body; measure its mass_flow or shock_position instead");
    } else {
      const auto a = aerodynamics(solution, reference_of<dim>(reference));
      std::map<std::string, double> all{
          {"drag", a.drag}, {"lift", a.lift}, {"stagnation_pressure", a.stagnation_pressure}};
      if (a.standoff) {
        all["standoff"] = *a.standoff;
      }
      for (std::size_t d = 0; d < dim; ++d) {
        all[axes("stagnation_")[d]] = a.stagnation_point[static_cast<int>(d)];
      }
      if constexpr (dim == 2) {
        all.insert({{"moment", a.moment},
                    {"base_area", a.base_area},
                    {"friction_drag", a.friction_drag},
                    {"heat_load", a.heat_load}});
      } else {
        all.insert({{"axial_force", a.axial_force},
                    {"side_force", a.side_force},
                    {"normal_force", a.normal_force},
                    {"rolling_moment", a.rolling_moment},
                    {"pitching_moment", a.pitching_moment},
                    {"moment", a.pitching_moment},
                    {"yawing_moment", a.yawing_moment},
                    {"crosswind_force", a.crosswind_force}});
      }
      return all;
    }
  }

  [[nodiscard]] Numbers enthalpy_errors(const Numbers& stream) const override {
    const E& gas = solution.equations();
    const double exact = gas.total_enthalpy(state_of(gas, stream));
    const auto square = [&](const Point<dim>& /*x*/, const State<E>& u) {
      return Point<2>{std::pow(gas.total_enthalpy(u) / exact - 1, 2), 1};
    };
    Numbers errors;
    for (const std::optional<Side> side :
         {std::optional(Side::downstream), std::optional<Side>()}) {
      const Point<2> sums = solution.integrate(square, side);
      errors.push_back(std::sqrt(sums[0] / sums[1]));
    }
    return errors;
  }

  [[nodiscard]] std::string checkpoint() const override {
    return detail::encode(*detail::Access::data(solution));
  }

  void save(const std::filesystem::path& path) const override { save_checkpoint(path, solution); }

  void write_vtk(const std::filesystem::path& path, const std::string& part) const override {
    std::map<std::string, std::function<void()>> writers{
        {"field", [&] { write_vtu(path, solution); }}};
    if constexpr (dim > 1) {
      writers["wall"] = [&] { write_wall_vtu(path, solution); };
      writers["fronts"] = [&] { write_fronts_vtu(path, solution); };
    }
    named(writers, part, "part")();
  }

 private:
  using Reader = std::function<std::optional<State<E>>(const Point<dim>&)>;

  // The state at each of so many points, if that is in the fluid.
  [[nodiscard]] Reader reader([[maybe_unused]] std::size_t count) const {
    Reader plain = [this](const Point<dim>& x) {
      return solution.contains(x) ? std::optional(solution(x)) : std::nullopt;
    };
    if constexpr (dim == 2) {
      constexpr std::size_t many = 50000;  // fewer would not use a tile twice
      const detail::Snapshot<E>& flow = *detail::Access::data(solution);
      if (count > many) {
        return [&flow, plain, regions = detail::RegionCache(flow.field.mesh())](
                   const Point<2>& x) mutable -> std::optional<State<E>> {
          const std::optional<int> region = regions.at(x);
          if (!region) {
            return plain(x);
          }
          return *region == detail::none ? std::nullopt
                                         : std::optional(detail::state_at(flow, x, *region));
        };
      }
    }
    return plain;
  }

  static Names axes(const std::string& prefix) {
    Names names{prefix + "x", prefix + "y", prefix + "z"};
    names.resize(dim);
    return names;
  }

  static Names joined(Names first, const Names& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  template <int N>
  static void add(Table& table, const Vector<double, N>& numbers) {
    table.values.insert(table.values.end(), numbers.begin(), numbers.end());
  }

  static void add_names(Table& table, const Quantities& all) {
    std::ranges::transform(all, std::back_inserter(table.names), &Quantity<E>::name);
  }

  static void add_values(Table& table, const Quantities& all, const State<E>& u) {
    for (const Quantity<E>& quantity : all) {
      table.values.push_back(quantity.value(u));
    }
  }

  [[nodiscard]] Quantities quantities(const Names& names) const {
    const E& gas = solution.equations();
    Quantities usual = default_quantities(gas);
    if constexpr (!detail::Real<E>) {
      usual.push_back({"temperature", [gas](const State<E>& u) {
                         return gas.pressure(u) / (u[0] * gas.gas_constant);
                       }});
    }
    if (names.empty()) {
      return usual;
    }
    usual.insert(usual.end(),
                 {Quantity<E>::total_pressure(gas), Quantity<E>::total_temperature(gas)});
    std::map<std::string, Quantity<E>> all;
    for (const Quantity<E>& quantity : usual) {
      all.emplace(quantity.name, quantity);
    }
    Quantities chosen;
    for (const std::string& name : names) {
      chosen.push_back(named(all, name, "quantity"));
    }
    return chosen;
  }
};

}  // namespace binding
