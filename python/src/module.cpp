// The extension module xdgfit._native. The package checks keywords and fills in defaults, and hands
// over dictionaries. Arrays pass by the buffer protocol, so any version of NumPy will do.
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "interface.hpp"
#include "lock.hpp"

namespace binding {
namespace {

using namespace py::literals;
using xdgfit::Body;
using xdgfit::Body3;
using xdgfit::Point;

// A key that is missing or None leaves the value as it is.
template <std::copyable T>
void read(const py::dict& from, const char* key, T& value) {
  if (from.contains(key) && !from[key].is_none()) {
    value = from[key].cast<T>();
  }
}

void read(const py::dict& from, const char* key, Given& given) {
  if (from.contains(key) && py::isinstance<py::function>(from[key])) {
    read(from, key, given.function);
  } else {
    read(from, key, given.constant);
  }
}

Gas gas_from(const py::dict& from) {
  return {from["model"].cast<std::string>(), from["mixture"].cast<std::string>(),
          from["gamma"].cast<double>(), from["gas_constant"].cast<double>()};
}

std::vector<Condition> conditions_from(const py::dict& from, const char* key) {
  std::vector<py::dict> all;
  read(from, key, all);
  std::vector<Condition> conditions;
  for (const py::dict& each : all) {
    Condition& own = conditions.emplace_back(Condition{each["kind"].cast<std::string>()});
    read(each, "numbers", own.numbers);
    read(each, "state", own.state);
    read(each, "velocity", own.velocity);
    own.parts = conditions_from(each, "parts");
  }
  return conditions;
}

Reference reference_from(const py::dict& from) {
  Reference reference;
  read(from, "reference_area", reference.area);
  read(from, "reference_length", reference.length);
  read(from, "moment_centre", reference.centre);
  return reference;
}

Case case_from(const py::dict& from) {
  Case own{gas_from(from["gas"])};
  read(from, "body", own.body);
  read(from, "solid", own.solid);
  read(from, "axisymmetric", own.axisymmetric);
  read(from, "stream", own.stream);
  read(from, "incidence", own.attitude.incidence);
  read(from, "sideslip", own.attitude.sideslip);
  read(from, "whole", own.attitude.whole);
  read(from, "nodes", own.nodes);
  read(from, "initial", own.initial);
  read(from, "upstream", own.upstream);
  read(from, "area", own.area);
  own.sides = conditions_from(from, "sides");
  own.reference = reference_from(from);
  std::vector<Numbers> extent;
  if (read(from, "extent", extent); !extent.empty()) {
    own.extent = {point_of<2>(extent.at(0)), point_of<2>(extent.at(1))};
  }
  if (from.contains("roof")) {
    xdgfit::Duct& duct = own.duct.emplace();
    read(from, "begin", duct.begin);
    read(from, "end", duct.end);
    read(from, "roof", duct.roof);
    read(from, "floor", duct.floor);
    duct.axisymmetric = own.axisymmetric;
  }
  if (from.contains("prandtl")) {
    Viscous& viscous = own.viscous.emplace(Viscous{});
    read(from, "reynolds", viscous.reynolds);
    read(from, "prandtl", viscous.prandtl);
    read(from, "wall_temperature", viscous.wall_temperature);
    read(from, "emissivity", viscous.emissivity);
    read(from, "catalytic", viscous.catalytic);
  }
  return own;
}

Run run_from(const py::dict& from) {
  Run run{from["degree"].cast<int>()};
  read(from, "accuracy", run.options.accuracy);
  read(from, "hold_grid", run.options.hold_grid);
  read(from, "max_seconds", run.options.max_seconds);
  read(from, "memory_limit", run.options.memory_limit);
  read(from, "threads", run.options.threads);
  std::vector<std::pair<std::string, Numbers>> outputs;
  read(from, "outputs", outputs);
  for (const auto& [name, at] : outputs) {
    run.outputs.push_back({name, at});
  }
  std::function<void(int, int, double, double)> observer;
  if (read(from, "observer", observer); observer) {
    run.observer = [observer](const xdgfit::Record& step) {
      observer(step.step, step.degree, step.time, step.residual);
    };
  }
  return run;
}

Numbers numbers_from(const py::buffer& array) {
  const py::buffer_info info = array.request();
  xdgfit::detail::require(
      info.ndim == 1 && info.format == "d" && (info.size < 2 || info.strides[0] == sizeof(double)),
      "an array has the format ", info.format, "; give a flat one of doubles");
  const auto* first = static_cast<const double*>(info.ptr);
  return {first, first + info.size};
}

py::list list_of(const std::vector<xdgfit::Measurement>& all) {
  py::list list;
  for (const auto& [name, value, error] : all) {
    list.append(py::make_tuple(name, value, error));
  }
  return list;
}

py::tuple tuple_of(const Outcome& outcome) {
  const xdgfit::Summary& summary = outcome.summary;
  const auto notes = [](const auto& all) {
    py::dict dict;
    for (const auto& note : all) {
      dict[py::cast(to_string(note.kind))] = note.message;
    }
    return dict;
  };
  py::list paths;
  for (const xdgfit::PathPoint& point : summary.paths) {
    paths.append(py::make_tuple(point.id, to_string(point.kind), point.time, point.position));
  }
  const py::dict facts("status"_a = to_string(summary.status), "succeeded"_a = summary.succeeded(),
                       "message"_a = summary.message, "iterations"_a = summary.iterations,
                       "seconds"_a = summary.seconds, "residual"_a = summary.residual,
                       "conservation_error"_a = summary.conservation_error,
                       "error_estimate"_a = summary.error_estimate,
                       "fallbacks"_a = notes(summary.fallbacks),
                       "caveats"_a = notes(summary.caveats));
  return py::make_tuple(outcome.flow, facts, list_of(summary.outputs), paths);
}

const Solver& solver_for(int dimension, const py::dict& gas) {
  using Getter = const Solver& (*)();
  const std::string model = gas_from(gas).model;
  const std::vector<Getter> all =
      model == "ideal" ? std::vector<Getter>{ideal_1d, ideal_2d, ideal_3d}
                       : (model == "reacting" ? std::vector<Getter>{reacting_1d, reacting_2d}
                                              : std::vector<Getter>{hot_1d, hot_2d, hot_3d});
  xdgfit::detail::require(dimension >= 1 && dimension <= std::ssize(all), "a ", model,
                          " gas has no flow in ", dimension, "D; give one in equilibrium");
  return all[static_cast<std::size_t>(dimension - 1)]();
}

const Solver& solver_for(const py::dict& problem) {
  return solver_for(problem["dimension"].cast<int>(), problem["gas"]);
}

template <int D>
std::vector<Point<D>> points_of(const std::vector<Numbers>& rows) {
  std::vector<Point<D>> points(rows.size());
  std::ranges::transform(rows, points.begin(), &point_of<D>);
  return points;
}

// A nose lies at the origin, and angles are in radians.
void add_bodies(py::module_& module) {
  using Shape = std::function<double(const Numbers&)>;
  using Angle = std::optional<double>;
  const py::class_<Body> outline(module, "Outline");
  const py::class_<Body3> solid(module, "Solid");
  module.def("ellipse", [](double a, double b) { return Body::ellipse({0, 0}, {a, b}); });
  module.def("wedge",
             [](double angle, double length) { return Body::wedge({0, 0}, angle, length); });
  module.def("sphere_cone", [](double radius, double angle, double length) {
    return Body::sphere_cone({0, 0}, radius, angle, length);
  });
  module.def("capsule", [](double radius, double angle, double base, double shoulder) {
    return Body::capsule({0, 0}, radius, angle, base, shoulder);
  });
  module.def("ogive", [](double length, double base) { return Body::ogive({0, 0}, length, base); });
  module.def("power_law", [](double length, double base, double exponent) {
    return Body::power_law({0, 0}, length, base, exponent);
  });
  module.def("contour", [](const std::vector<Numbers>& rows, Angle corner) {
    return corner ? Body::contour(points_of<2>(rows), *corner) : Body::contour(points_of<2>(rows));
  });
  module.def("level_set", [](const Shape& f) {
    return Body([f](const Point<2>& x) { return f({x[0], x[1]}); });
  });
  module.def(
      "read_outline",
      [](const std::filesystem::path& path, Angle corner) {
        return xdgfit::read_body(path, {}, corner);
      },
      Unlocked());
  module.def("group", &Body::group);
  module.def("revolved", &Body3::revolved, Unlocked());
  module.def(
      "ellipsoid", [](double a, double b, double c) { return Body3::ellipsoid({}, {a, b, c}); },
      Unlocked());
  module.def("level_set_3d", [](const Shape& f, const Numbers& lower, const Numbers& upper) {
    return Body3([f](const Point<3>& x) { return f({x[0], x[1], x[2]}); },
                 {point_of<3>(lower), point_of<3>(upper)});
  });
  module.def(
      "read_mesh",
      [](const std::filesystem::path& path, double scale, const Numbers& aft, const Numbers& up) {
        return xdgfit::read_body_3d(path).placed({}, scale, point_of<3>(aft), point_of<3>(up));
      },
      Unlocked());
}

void add_flows(py::module_& module) {
  py::class_<Table>(module, "Table", py::buffer_protocol())
      .def_readonly("names", &Table::names)
      .def_buffer([](Table& table) {
        return py::buffer_info(table.values.data(), std::ssize(table.values));
      });
  py::class_<Flow, FlowPtr>(module, "Solution")
      .def("facts", &Flow::facts)
      .def("sample",
           [](const Flow& flow, const py::buffer& array, const Names& names) {
             const Numbers points = numbers_from(array);
             return unlocked([&] { return flow.sample(points, names); });
           })
      .def("wall", &Flow::wall, Unlocked())
      .def("fronts", &Flow::fronts, Unlocked())
      .def(
          "junctions",
          [](const Flow& flow) {
            py::list list;
            for (const xdgfit::Junction& each : flow.junctions()) {
              list.append(py::make_tuple(to_string(each.kind), each.position[0], each.position[1]));
            }
            return list;
          })
      .def("cells", &Flow::cells)
      .def(
          "patches",
          [](const Flow& flow, const std::string& name, bool front) {
            Patches own = flow.patches(name, front);
            return std::pair(std::move(own.nodes), std::move(own.ends));
          },
          Unlocked())
      .def("loads", [](const Flow& flow,
                       const py::dict& reference) { return flow.loads(reference_from(reference)); })
      .def("enthalpy_errors", &Flow::enthalpy_errors, Unlocked())
      .def("checkpoint", [](const Flow& flow) { return py::bytes(flow.checkpoint()); })
      .def("save", &Flow::save, Unlocked())
      .def("write_vtk", &Flow::write_vtk, Unlocked());
  module.def("restore", [](int dimension, const py::dict& gas, const std::string& checkpoint) {
    return solver_for(dimension, gas).restore(gas_from(gas), checkpoint);
  });
  module.def("load", [](int dimension, const py::dict& gas, const std::filesystem::path& path) {
    return solver_for(dimension, gas).load(gas_from(gas), path);
  });
}

// Reads the dictionaries, and calls work(solver, case, run) without the interpreter's lock.
template <std::invocable<const Solver&, const Case&, const Run&> Task>
auto solve(const py::dict& problem, const py::dict& settings, const Task& work) {
  const Solver& solver = solver_for(problem);
  const Case own = case_from(problem);
  const Run run = run_from(settings);
  return unlocked([&] { return work(solver, own, run); });
}

void add_runs(py::module_& module) {
  module.def("at_rest", [](const py::dict& gas, double pressure, double temperature) {
    return solver_for(2, gas).at_rest(gas_from(gas), pressure, temperature);
  });
  module.def("fit", [](const py::dict& problem, const py::dict& settings, const Flow* start,
                       const py::buffer& array) {
    const Numbers samples = numbers_from(array);
    return tuple_of(
        solve(problem, settings, [&](const Solver& solver, const Case& own, const Run& run) {
          return solver.fit(own, run, start, samples);
        }));
  });
  module.def("advance",
             [](const py::dict& problem, const py::dict& settings, const Flow* start, double time) {
               return tuple_of(solve(problem, settings,
                                     [&](const Solver& solver, const Case& own, const Run& run) {
                                       return solver.advance(own, run, start, time);
                                     }));
             });
  module.def("measure", [](const py::dict& problem, const py::dict& settings, const Flow& flow) {
    return list_of(
        solve(problem, settings, [&](const Solver& solver, const Case& own, const Run& run) {
          return solver.measure(own, run, flow);
        }));
  });
  module.def("derivatives", [](const py::function& family, const Numbers& parameters,
                               const py::dict& settings, const Flow& flow) {
    const auto cases = [&](const Numbers& at) {
      const py::gil_scoped_acquire lock;
      return case_from(family(at));
    };
    return solve(family(parameters), settings,
                 [&](const Solver& solver, const Case& /*own*/, const Run& run) {
                   return solver.derivatives(cases, parameters, run, flow);
                 });
  });
  module.def("sharpen", [](const py::dict& gas, const py::buffer& array) {
    const Solver& solver = solver_for(1, gas);
    const Gas own = gas_from(gas);
    const Numbers samples = numbers_from(array);
    return unlocked([&] { return solver.sharpen(own, samples); });
  });
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_native, module) {
  module.attr("version") = XDGFIT_PYTHON_VERSION;
  module.attr("instruction_set") = PYBIND11_TOSTRING(XDGFIT_ARCH);
  pybind11::module_::import("atexit").attr("register")(
      pybind11::cpp_function(binding::Work::end_all));
  binding::add_bodies(module);
  binding::add_flows(module);
  binding::add_runs(module);
}
