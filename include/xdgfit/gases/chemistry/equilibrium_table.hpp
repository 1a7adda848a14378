// Equilibrium as a quintic spline in the logarithms of density and energy.
//
// Each coefficient comes from the five by five solves around it, so the table can be made tile by
// tile, where a flow needs it, and yet is one smooth function whatever the order.
//
// It holds p / (rho e) and T / e, with e counted from 0 K. It begins where the heat capacities are
// constant and nothing reacts, so its first values are exact for all colder gas.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>

#include "xdgfit/gases/chemistry/equilibrium.hpp"

namespace XDGFIT_DETAIL {

class EquilibriumTable {
  // The spacings give seven digits at the densities of flight. In thinner gas dissociation sets in
  // more sharply, and four are left at 1e-6 kg/m3.
  static constexpr double spacing[2] = {0.25, 0.0125};
  static constexpr int tile_cells[2] = {12, 48};
  static constexpr int n_tiles[2] = {11, 20};  // up to 160,000 times the least energy
  static constexpr double least_log_density = -24;
  static constexpr int rim =
      4;  // solves before a tile's first cell: two for the spline, two for its filter
  static constexpr int rows = tile_cells[0] + 2 * rim + 1;
  static constexpr int columns = tile_cells[1] + 2 * rim + 1;

 public:
  /// Three positive numbers, from the density, the temperature and the mass fractions.
  using Derive = std::function<Vector<double, 3>(double, double, const double*)>;

  /// Moves the zero of the blend's energy to its cold equilibrium.
  explicit EquilibriumTable(Blend& blend, Derive derive = {})
      : solver_(blend), derive_(std::move(derive)), lowest_(blend.lowest) {
    cold_ = solver_.mass_fractions(1, solver_.at_temperature(1, lowest_));
    require(std::isfinite(std::reduce(cold_.begin(), cold_.end())),
            "the species have no equilibrium; check their elements and coefficients");
    blend.count_energy_from(cold_.data());
    floor_ = blend.least_energy;
    zero_ = blend.zero + floor_;
    constexpr double margin = 1.5;  // keeps the first splines clear of the fits' end
    least_log_energy_ =
        std::log((blend.energy_of(cold_.data(), blend.perfect_below)[0] - floor_) / margin);
  }

  /// The least and the greatest density.
  static Point<2> densities() {
    return {std::exp(least_log_density),
            std::exp(least_log_density + n_tiles[0] * tile_cells[0] * spacing[0])};
  }

  template <ScalarNumber T>
  [[nodiscard]] T pressure(const T& density, const T& given_energy) const {
    const T energy = given_energy - floor_;
    const Place place = place_of(value_of(density), value_of(energy));
    const auto own = spline<is_dual<T>>(place, place.tile.pressure);
    if constexpr (is_dual<T>) {
      return density * energy *
             chain(own[0], own[1] / density.value, density, own[2] / energy.value, energy);
    } else {
      return density * energy * own[0];
    }
  }

  [[nodiscard]] double temperature(double density, double energy) const {
    const Place place = place_of(density, energy - floor_);
    return (energy - floor_) * spline<false>(place, place.tile.temperature)[0];
  }

  /// What the table was given to derive.
  [[nodiscard]] Vector<double, 3> derived(double density, double energy) const {
    if (energy - floor_ < std::exp(least_log_energy_)) {
      return derive_(density, temperature(density, energy), cold_.data());
    }
    const Place place = place_of(density, energy - floor_);
    Vector<double, 3> values;
    for (int k = 0; k < 3; ++k) {
      values[k] = std::exp(spline<false>(place, place.tile.derived[k])[0]);
    }
    return values;
  }

  /// From a direct solve.
  [[nodiscard]] std::vector<double> mass_fractions(double density, double energy) const {
    energy = std::max(energy - floor_, std::exp(least_log_energy_));
    const Place place = place_of(density, energy);
    const Balance& nearest =
        place.tile.solves[(place.cell[0] + rim) * columns + place.cell[1] + rim];
    density = std::clamp(density, densities()[0], densities()[1]);
    return solver_.mass_fractions(density, solver_.at_energy(density, energy + zero_, nearest));
  }

 private:
  struct Tile {
    List<Balance> solves;
    List<double> pressure;     // coefficients of p / (rho e)
    List<double> temperature;  // of T / e
    List<double> derived[3];   // of the logarithms
  };

  struct Place {
    const Tile& tile;
    int cell[2];
    double share[2];
    double rate[2];  // of the share, by the logarithm; 0 beyond the table, where the ratios stay
  };

  // The six quintic B-splines on a cell, or their derivatives.
  template <bool Slope>
  static std::array<double, 6> weights(double t) {
    constexpr double powers[6][6] = {{1, 26, 66, 26, 1, 0},    {-5, -50, 0, 50, 5, 0},
                                     {10, 20, -60, 20, 10, 0}, {-10, 20, 0, -20, 10, 0},
                                     {5, -20, 30, -20, 5, 0},  {-1, 5, -10, 10, -5, 1}};
    std::array<double, 6> result{};
    for (int k = 5; k >= (Slope ? 1 : 0); --k) {
      for (std::size_t i = 0; i < 6; ++i) {
        result[i] = result[i] * t + (Slope ? k : 1) * (1.0 / 120) * powers[k][i];
      }
    }
    return result;
  }

  // The value, and if asked for its derivatives by the two logarithms.
  template <bool Slopes>
  static Vector<double, 3> spline(const Place& at, const List<double>& coefficients) {
    const auto across = [&](const std::array<double, 6>& factors) {
      std::array<double, 6> sum{};
      const double* row = &coefficients[(at.cell[0] + 2) * columns + at.cell[1] + 2];
      for (const double factor : factors) {
        for (std::size_t j = 0; j < 6; ++j) {
          sum[j] += factor * row[j];
        }
        row += columns;
      }
      return sum;
    };
    const auto product = [](const std::array<double, 6>& a, const std::array<double, 6>& b) {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    const auto line = across(weights<false>(at.share[0]));
    const auto along = weights<false>(at.share[1]);
    if constexpr (Slopes) {
      return {product(line, along), at.rate[0] * product(across(weights<true>(at.share[0])), along),
              at.rate[1] * product(line, weights<true>(at.share[1]))};
    } else {
      return {product(line, along), 0, 0};
    }
  }

  [[nodiscard]] Place place_of(double density, double energy) const {
    const double logs[2] = {std::log(density) - least_log_density,
                            std::log(energy) - least_log_energy_};
    int cell[2];
    double share[2];
    double rate[2];
    for (int d = 0; d < 2; ++d) {
      const double x = logs[d] * (1 / spacing[d]);
      const double inside = x > 0 ? std::min(x, n_tiles[d] * tile_cells[d] - 1e-9) : 0;
      cell[d] = static_cast<int>(inside);
      share[d] = inside - cell[d];
      rate[d] = inside == x ? 1 / spacing[d] : 0;
    }
    return {tile(cell[0] / tile_cells[0], cell[1] / tile_cells[1]),
            {cell[0] % tile_cells[0], cell[1] % tile_cells[1]},
            {share[0], share[1]},
            {rate[0], rate[1]}};
  }

  [[nodiscard]] const Tile& tile(int i, int j) const {
    std::atomic<const Tile*>& slot = slots_[i][j];
    if (slot.load(std::memory_order_acquire) == nullptr) {
      const std::lock_guard lock(mutex_);
      if (slot.load() == nullptr) {
        slot = tiles_.emplace_back(std::make_unique<const Tile>(make_tile(i, j))).get();
      }
    }
    return *slot.load(std::memory_order_acquire);
  }

  // From values to the coefficients of the spline that has them to sixth order.
  static List<double> filtered(List<double> values) {
    for (const int stride : {1, columns}) {
      const List<double> old = values;
      for (int k = 2 * stride; k < old.count() - 2 * stride; ++k) {
        values[k] = (438 * old[k] - 112 * (old[k - stride] + old[k + stride]) +
                     13 * (old[k - 2 * stride] + old[k + 2 * stride])) /
                    240;
      }
    }
    return values;
  }

  [[nodiscard, gnu::noinline]] Tile make_tile(int i, int j) const {
    constexpr double warm = 10;  // times the lowest temperature: a start from which all is near
    Tile made;
    for (int k = 0; k < rows * columns; ++k) {
      const int row = k / columns;
      const double density =
          std::exp(least_log_density + (i * tile_cells[0] + row - rim) * spacing[0]);
      const double energy =
          std::exp(least_log_energy_ + (j * tile_cells[1] + k % columns - rim) * spacing[1]);
      const Balance start = k == 0 ? solver_.at_temperature(density, warm * lowest_)
                                   : made.solves[k % columns > 0 ? k - 1 : k - columns];
      const Balance& own =
          made.solves.emplace_back(solver_.at_energy(density, energy + zero_, start));
      made.pressure.push_back(own.gas_constant * own.temperature / energy);
      made.temperature.push_back(own.temperature / energy);
      if (derive_) {
        const Vector<double, 3> values =
            derive_(density, own.temperature, solver_.mass_fractions(density, own).data());
        for (int d = 0; d < 3; ++d) {
          made.derived[d].push_back(std::log(values[d]));
        }
      }
    }
    for (List<double>& values : made.derived) {
      values = filtered(std::move(values));
    }
    made.pressure = filtered(std::move(made.pressure));
    made.temperature = filtered(std::move(made.temperature));
    return made;
  }

  Equilibrium solver_;
  Derive derive_;
  double lowest_;
  std::vector<double> cold_;  // mass fractions
  double floor_ = 0;          // the energy at 0 K, on the blend's scale
  double zero_ = 0;           // and on NASA's
  double least_log_energy_ = 0;
  mutable std::atomic<const Tile*> slots_[n_tiles[0]][n_tiles[1]]{};
  mutable std::vector<std::unique_ptr<const Tile>> tiles_;
  mutable std::mutex mutex_;
};

}  // namespace XDGFIT_DETAIL
