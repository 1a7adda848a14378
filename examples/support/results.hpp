// Result files and measures that several examples use.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <xdgfit/xdgfit.hpp>

#include "support/program.hpp"

namespace example {

inline constexpr double degree = std::numbers::pi / 180;

/// Godunov's flux, or HLLC for a real gas.
template <xdgfit::Equations E>
auto best_flux() {
  if constexpr (requires { typename E::Eos; }) {
    return xdgfit::Hllc<E>();
  } else {
    return xdgfit::Godunov<E>();
  }
}

template <xdgfit::Equations E>
using Flux = decltype(best_flux<E>());

/// With --out: the field, the fronts, a checkpoint, and the profile or the wall, the junctions, the
/// cells and the grid.
template <xdgfit::Equations E>
void write_results(const Program& program, const xdgfit::Solution<E>& solution) {
  if (!program.writes()) {
    return;
  }
  write_vtu(program.file("field.vtu"), solution);
  write_fronts_csv(program.file("fronts.csv"), solution);
  save_checkpoint(program.file("solution.xdg"), solution);
  if constexpr (E::dimension == 1) {
    write_profile_csv(program.file("profile.csv"), solution);
  } else {
    write_wall_csv(program.file("wall.csv"), solution);
    write_wall_vtu(program.file("wall.vtu"), solution);
    write_junctions_csv(program.file("junctions.csv"), solution);
    write_fronts_vtu(program.file("fronts.vtu"), solution);
    std::ostream& cells = program.text_file("cells.csv");
    cells << "x0,y0,x1,y1\n";
    for (const auto& [lower, upper] : solution.cells()) {
      cells << json(lower[0]) << ',' << json(lower[1]) << ',' << json(upper[0]) << ','
            << json(upper[1]) << '\n';
    }
    std::ostream& grid = program.text_file("grid.csv");
    grid << "axis,node\n";
    for (int d = 0; d < 2; ++d) {
      for (const double node : solution.grid().axis(d).nodes()) {
        grid << d << ',' << json(node) << '\n';
      }
    }
  }
}

template <xdgfit::Equations E>
void report_fronts(Program& program, const xdgfit::Solution<E>& solution) {
  std::vector<Object> rows;
  for (const xdgfit::Front<E::dimension>& front : solution.fronts()) {
    Object& row = rows.emplace_back(Object{{"kind", json(to_string(front.kind))}});
    if constexpr (E::dimension == 1) {
      row.insert(row.end(), {{"position", json(front.position)},
                             {"speed", json(front.speed)},
                             {"mach", json(front.mach)},
                             {"id", json(front.id)}});
    } else {
      const auto pair = [](const xdgfit::Point<2>& x) {
        return "[" + json(x[0]) + ", " + json(x[1]) + "]";
      };
      row.insert(row.end(),
                 {{"from", pair(front.points.front())}, {"to", pair(front.points.back())}});
    }
  }
  program.report_list("fronts", rows);
}

/// An output under its key in the report, and the unit that it has there.
template <xdgfit::Equations E>
struct Keyed {
  std::string key;
  xdgfit::Output<E> output;
  double unit = 1;
  bool listed = false;  ///< Whether the key holds a list.
};

template <xdgfit::Equations E>
std::vector<xdgfit::Output<E>> outputs_of(const std::vector<Keyed<E>>& entries) {
  std::vector<xdgfit::Output<E>> outputs;
  outputs.reserve(entries.size());
  for (const Keyed<E>& entry : entries) {
    outputs.push_back(entry.output);
  }
  return outputs;
}

/// Goes on from a first fit, within what is left of the time. The summary counts both.
template <std::copy_constructible Fitter, xdgfit::Equations E>
xdgfit::Result<E> fit_on(Fitter fitter, const xdgfit::Problem<E>& problem,
                         const xdgfit::Result<E>& first) {
  if (auto& limit = fitter.options.max_seconds) {
    *limit = std::max(*limit - first.summary.seconds, 1e-3);
  }
  xdgfit::Result<E> result = fitter.fit(problem, first.solution);
  result.summary.seconds += first.summary.seconds;
  result.summary.iterations += first.summary.iterations;
  return result;
}

/// Reports the outputs' error bars. They are not known unless the flow is steady. A fitter that
/// names outputs must name these.
template <std::copy_constructible Fitter, xdgfit::Equations E>
void report_errors(Program& program, const Fitter& fitter, const xdgfit::Problem<E>& problem,
                   const xdgfit::Result<E>& result, const std::vector<Keyed<E>>& entries) {
  const bool steady =
      result.summary.succeeded() || result.summary.status == xdgfit::Status::accuracy_not_met;
  std::vector<xdgfit::Measurement> bars = result.summary.outputs;
  if (fitter.outputs.empty()) {
    bars = steady && !entries.empty()
               ? fitter.measure(problem, result.solution, outputs_of(entries))
               : std::vector<xdgfit::Measurement>();
  }
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const double error = i < bars.size() ? bars[i].error / entries[i].unit : HUGE_VAL;
    entries[i].listed ? program.report_item_error(entries[i].key, error)
                      : program.report_error(entries[i].key, error);
  }
}

/// The place of the one front across a duct, if it has one.
template <xdgfit::Equations E>
std::vector<Keyed<E>> position_entry(const xdgfit::Solution<E>& solution, double unit = 1) {
  if (solution.fronts().empty()) {
    return {};
  }
  if constexpr (E::dimension == 1) {
    return {{"position", xdgfit::Output<E>::front_position(), unit}};
  } else {
    const auto [lower, upper] = solution.grid().domain();
    const xdgfit::Point<2> inlet{lower[0], (lower[1] + upper[1]) / 2};
    return {{"position", xdgfit::Output<E>::front_distance(inlet, {1, 0}), unit}};
  }
}

/// The RMS of the total enthalpy over the stream's, less 1. In a steady flow it should be 0.
template <xdgfit::Equations E>
double enthalpy_error(const xdgfit::Solution<E>& solution, const xdgfit::State<E>& stream,
                      std::optional<xdgfit::Side> side) {
  const E& gas = solution.equations();
  const xdgfit::Point<2> sums = solution.integrate(
      [&](const xdgfit::Point<E::dimension>&, const xdgfit::State<E>& u) {
        return xdgfit::Point<2>{std::pow(gas.total_enthalpy(u) / gas.total_enthalpy(stream) - 1, 2),
                                1};
      },
      side);
  return std::sqrt(sums[0] / sums[1]);
}

/// The x of the first front, if there is one.
template <xdgfit::Equations E>
std::optional<double> front_position(const xdgfit::Solution<E>& solution) {
  const auto fronts = solution.fronts();
  if (fronts.empty()) {
    return std::nullopt;
  }
  if constexpr (E::dimension == 1) {
    return fronts[0].position;
  } else {
    return fronts[0].points[0][0];
  }
}

/// Grid lines at `offset` plus multiples of the spacing. An end cell below half the spacing joins
/// the next.
inline xdgfit::Axis lines(double begin, double end, double spacing, double offset = 0) {
  require_positive("--spacing", spacing);
  if (!((end - begin) / spacing < 1e5) || !std::isfinite(offset)) {
    throw xdgfit::InputError("--spacing " + json(spacing) + " with the offset " + json(offset) +
                             " gives no usable grid; give a larger spacing");
  }
  offset = std::fmod(offset, spacing);
  std::vector<double> nodes{begin};
  for (auto k = std::lround(std::ceil((begin - offset) / spacing + 0.5));
       offset + (static_cast<double>(k) + 0.5) * spacing <= end; ++k) {
    nodes.push_back(offset + static_cast<double>(k) * spacing);
  }
  nodes.push_back(end);
  return xdgfit::Axis::from_nodes(nodes);
}

/// With --out, makes the fitter write a ParaView series of 21 times.
template <std::copy_constructible Fitter>
void record_series(const Program& program, Fitter& fitter, double begin, double end) {
  fitter.observer = program.progress(begin, end);
  if (!program.writes()) {
    return;
  }
  for (int k = 0; k <= 20; ++k) {
    fitter.options.output_times.push_back(std::lerp(begin, end, k / 20.0));
  }
  fitter.observer = [progress = program.progress(begin, end),
                     series =
                         xdgfit::VtkSeries(program.file("series.pvd"))](const auto& step) mutable {
    if (step.output) {
      series.add(step.solution());
    }
    return progress(step);
  };
}

}  // namespace example
