// A captured 1D profile as a checked, sorted row of cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "xdgfit/core/storage/list.hpp"
#include "xdgfit/physics/waves/outer_states.hpp"
#include "xdgfit/samples.hpp"

namespace XDGFIT_DETAIL {

inline constexpr std::size_t min_profile_samples = 8;
inline constexpr std::size_t max_profile_samples = 100'000'000;

/// Two samples at one place, which is then a face.
template <Gasdynamic E>
struct StatedJump {
  int face;
  State<E> left;
  State<E> right;
};

template <Gasdynamic E>
struct ProfileCells {
  List<double> centre;
  List<double> face;  ///< Cell i lies between faces i and i + 1.
  List<State<E>> state;
  List<StatedJump<E>> jumps{};

  [[nodiscard]] int count() const { return centre.count(); }
  [[nodiscard]] double width(int i) const { return face[i + 1] - face[i]; }
};

/// Faces lie midway between centres, except where two uniform grids meet.
inline List<double> faces_between(const List<double>& x) {
  const int n = x.count();
  List<double> face(n + 1);
  face[0] = x[0] - (x[1] - x[0]) / 2;
  face[n] = x[n - 1] + (x[n - 1] - x[n - 2]) / 2;
  for (int i = 1; i < n; ++i) {
    const double gap = x[i] - x[i - 1];
    const double before = i > 1 ? x[i - 1] - x[i - 2] : gap;
    const double after = i + 1 < n ? x[i + 1] - x[i] : gap;
    const bool joint =
        std::abs(before + after - 2 * gap) < 0.02 * gap && std::abs(before - after) > 0.5 * gap;
    face[i] = x[i - 1] + gap * (joint ? before / (before + after) : 0.5);
  }
  return face;
}

template <Gasdynamic E>
void require_gas_sample(const E& gas, std::size_t i, double x, const State<E>& u) {
  require(finite(u), "sample ", i, " at x = ", x, " has the state ", u, "; give finite numbers");
  require(u[0] > 0, "sample ", i, " at x = ", x, " has density ", u[0], "; it must be above 0");
  require(gas.admissible(u), "sample ", i, " at x = ", x, " has pressure ", gas.pressure(u),
          "; it must be above 0, and a state is (density, momentum, total energy)");
  if (const std::string fault = sample_out_of_range(gas, u); !fault.empty()) {
    refuse("in sample ", i, " at x = ", x, " ", fault);
  }
}

/// Each side of a stated jump gets a cell that reaches halfway to the next sample.
template <Gasdynamic E>
void lay_faces(ProfileCells<E>& cells) {
  const ProfileCells<E> given = cells.jumps.empty() ? ProfileCells<E>{} : cells;
  for (const StatedJump<E>& jump : cells.jumps) {
    for (const auto& [i, next] :
         {std::pair(jump.face - 1, jump.face - 2), std::pair(jump.face, jump.face + 1)}) {
      cells.centre[i] += (given.centre[next] - given.centre[i]) / 4;
      cells.state[i] += 0.25 * (given.state[next] - given.state[i]);
    }
  }
  cells.face = faces_between(cells.centre);
  for (const StatedJump<E>& jump : cells.jumps) {
    cells.face[jump.face] = given.centre[jump.face];
  }
}

/// Reads each sample once. Throws InputError for data that no gas can have.
template <Gasdynamic E>
ProfileCells<E> profile_cells(const E& gas, const std::type_identity_t<Samples<E>>& samples) {
  gas.validate();
  require(samples.size() >= min_profile_samples && samples.size() <= max_profile_samples,
          "the profile has ", samples.size(), " samples; give at least ", min_profile_samples,
          " and at most ", max_profile_samples);
  struct Place {
    double x;
    std::size_t index;
  };
  List<Place> places;
  places.reserve(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double x = samples.position(i)[0];
    require(std::isfinite(x), "sample ", i, " has the position ", x, "; give finite numbers");
    places.push_back({x, i});
  }
  std::sort(places.begin(), places.end(), [](const Place& a, const Place& b) {
    return a.x < b.x || (a.x == b.x && a.index < b.index);
  });
  ProfileCells<E> cells{List<double>(places.count()), {}, List<State<E>>(places.count())};
  for (int i = 0; i < places.count(); ++i) {
    const Place& place = places[i];
    const bool repeated = i > 0 && place.x == places[i - 1].x;
    if (repeated && (i == 1 || i + 1 == places.count() || place.x == places[i + 1].x ||
                     place.index != places[i - 1].index + 1)) {
      refuse("samples ", places[i - 1].index, " and ", place.index, " both lie at x = ", place.x,
             "; give each position once, or at an inner jump twice in a row, left side first");
    }
    cells.centre[i] = place.x;
    cells.state[i] = samples.state(place.index);
    require_gas_sample(gas, place.index, place.x, cells.state[i]);
    if (repeated) {
      cells.jumps.push_back({i, cells.state[i - 1], cells.state[i]});
    }
  }
  lay_faces(cells);
  return cells;
}

/// Joins cells in pairs and conserves their contents. An odd last cell stays as it is.
template <Gasdynamic E>
ProfileCells<E> coarsened(const ProfileCells<E>& fine) {
  ProfileCells<E> coarse;
  coarse.face.push_back(fine.face[0]);
  for (int i = 0; i < fine.count(); i += 2) {
    const int j = std::min(i + 1, fine.count() - 1);
    const double share = fine.width(j) / (fine.width(i) + fine.width(j));
    coarse.centre.push_back(fine.centre[i] + share * (fine.centre[j] - fine.centre[i]));
    coarse.state.push_back(fine.state[i] + share * (fine.state[j] - fine.state[i]));
    coarse.face.push_back(fine.face[j + 1]);
  }
  return coarse;
}

}  // namespace XDGFIT_DETAIL
