// CSV files of profiles, fronts and walls. Each writer replaces its file in one step, writes
// numbers that read back exactly, and throws InputError if it cannot write.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "xdgfit/io/files.hpp"
#include "xdgfit/io/quantity.hpp"
#include "xdgfit/io/write/columns.hpp"
#include "xdgfit/io/write/text_output.hpp"
#include "xdgfit/solution.hpp"
#include "xdgfit/summary.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
void write_probes(const std::filesystem::path& path, const std::vector<Probe<E>>& probes,
                  const Columns& columns) {
  std::string text = E::dimension == 1 ? "x" : "x,y";
  for (const auto& [name, values] : columns) {
    text += ',' + csv_text(name);
  }
  for (int i = 0; i < std::ssize(probes); ++i) {
    for (int d = 0; d < E::dimension; ++d) {
      text += (d == 0 ? '\n' : ',') + exact(probes.data()[i].position[d]);
    }
    for (const auto& [name, values] : columns) {
      text += ',' + exact(values[i]);
    }
  }
  write_file(path, text + '\n');
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Writes a 1D solution: each element from end to end, so a jump has two rows at one x.
/// Without quantities, the default ones are written.
template <Equations E>
  requires(E::dimension == 1)
void write_profile_csv(const std::filesystem::path& path, const Solution<E>& solution,
                       const std::vector<Quantity<E>>& quantities = {}) {
  const detail::Iterate<1>& field = detail::Access::data(solution)->field;
  const int n = 2 * solution.degree() + 1;
  std::vector<Probe<E>> probes;
  for (int e = 0; e < field.space->n_elements(); ++e) {
    const Box<1>& box = field.space->mesh().patches[e].box;
    for (int k = 0; k <= n; ++k) {
      const Point<1> x = std::lerp(box.lower[0], box.upper[0], static_cast<double>(k) / n);
      probes.push_back({x, detail::state_in(*detail::Access::data(solution), e, x)});
    }
  }
  detail::write_probes(path, probes, detail::columns_at(solution, probes, quantities));
}

/// Writes the flow along the body's wall. Without quantities, the default ones are written. A
/// viscous flow's rows end with heat_flux, shear (as Output::shear) and wall_temperature.
template <Equations E>
  requires(E::dimension == 2)
void write_wall_csv(const std::filesystem::path& path, const Solution<E>& solution,
                    const std::vector<Quantity<E>>& quantities = {}) {
  const auto [probes, columns] = detail::wall_table(solution, quantities);
  detail::write_probes(path, probes, columns);
}

/// Writes the fronts: kind, position, speed and mach in 1D, and else their points. Unless a 2D
/// flow has one shock alone, its rows go on with the index and the kind of their front.
template <Equations E>
void write_fronts_csv(const std::filesystem::path& path, const Solution<E>& solution) {
  using detail::exact;
  const detail::Ranks& ranks = detail::Access::data(solution)->field.mesh().ranks();
  auto fronts = solution.fronts();
  if constexpr (E::dimension == 3) {
    fronts.resize(1);
    fronts[0].points = ranks.joined(detail::List(std::move(fronts[0].points)), false);
  }
  const bool named = fronts.size() > 1 || (!fronts.empty() && fronts[0].kind != FrontKind::shock);
  const std::string_view points =
      E::dimension == 3 ? "x,y,z\n" : (named ? "x,y,front,kind\n" : "x,y\n");
  std::string text(E::dimension == 1 ? "kind,position,speed,mach\n" : points);
  for (const Front<E::dimension>& front : fronts) {
    if constexpr (E::dimension == 1) {
      text += detail::message(to_string(front.kind), ",", exact(front.position), ",",
                              exact(front.speed), ",", exact(front.mach), "\n");
    } else {
      for (const Point<E::dimension>& x : front.points) {
        for (int d = 0; d < E::dimension; ++d) {
          text += (d > 0 ? "," : "") + exact(x[d]);
        }
        text += named
                    ? detail::message(",", &front - fronts.data(), ",", to_string(front.kind), "\n")
                    : "\n";
      }
    }
  }
  ranks.alike([&] { ranks.is_first() ? detail::write_file(path, text) : void(); });
}

/// Writes the junctions: x, y and kind.
template <Equations E>
  requires(E::dimension == 2)
void write_junctions_csv(const std::filesystem::path& path, const Solution<E>& solution) {
  std::string text = "x,y,kind\n";
  for (const Junction& junction : solution.junctions()) {
    text +=
        detail::message(detail::exact(junction.position[0]), ",",
                        detail::exact(junction.position[1]), ",", to_string(junction.kind), "\n");
  }
  detail::write_file(path, text);
}

/// Writes the x-t diagram of a time-accurate 1D run: time, position and kind, and if `numbered`
/// also the front's id.
inline void write_paths_csv(const std::filesystem::path& path, const Summary& summary,
                            bool numbered = false) {
  std::string text = numbered ? "time,position,kind,id\n" : "time,position,kind\n";
  for (const PathPoint& point : summary.paths) {
    text += detail::message(detail::exact(point.time), ",", detail::exact(point.position), ",",
                            to_string(point.kind),
                            numbered ? detail::message(",", point.id, "\n") : "\n");
  }
  detail::write_file(path, text);
}

}  // namespace xdgfit
