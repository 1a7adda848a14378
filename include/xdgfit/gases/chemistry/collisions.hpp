// The viscosity and the frozen conductivity of a mixture, by the rules of NASA's CEA (Gordon and
// McBride, NASA RP-1311, chapter 5).
#pragma once

#include <numbers>

#include "xdgfit/gases/chemistry/blend.hpp"
#include "xdgfit/gases/transport_record.hpp"

namespace XDGFIT_DETAIL {

/// The fits of one value, without the steps that rounding has left between them. Beyond them it
/// goes on as a power of the temperature, since their other terms would soon run away.
class TransportCurve {
 public:
  TransportCurve() = default;

  TransportCurve(std::vector<TransportRecord::Fit> fits, std::string_view name)
      : fits_(std::move(fits)) {
    constexpr double rounding = 0.05;
    for (int i = 0; i < fits_.count(); ++i) {
      TransportRecord::Fit& fit = fits_[i];
      require(fit.lowest > 0 && fit.highest > fit.lowest && std::isfinite(fit.highest) &&
                  (i == 0 || fit.lowest == fits_[i - 1].highest),
              "a transport fit of ", name, " runs from ", fit.lowest, " to ", fit.highest,
              " K; give fits from cold to hot, each from the end of the last");
      const double step =
          logarithm(fits_[std::max(i - 1, 0)], fit.lowest) - logarithm(fit, fit.lowest);
      require(std::abs(step) < rounding, "the transport fits of ", name, " jump at ", fit.lowest,
              " K; check their coefficients");
      fit.coefficients[3] += step;
    }
  }

  explicit operator bool() const { return !fits_.empty(); }

  double operator()(double t) const {
    const double inside = std::clamp(t, fits_.front().lowest, fits_.back().highest);
    auto fit = fits_.begin();
    while (inside > fit->highest) {
      ++fit;
    }
    const auto& c = fit->coefficients;
    const double power = c[0] - (c[1] + 2 * c[2] / inside) / inside;
    const double beyond = inside == t ? 0 : power * std::log(t / inside);
    return std::exp(logarithm(*fit, inside) + beyond + cold_bend(t, power));
  }

 private:
  // Molecules attract each other, so the power rises in cold gas. It goes on rising as at the end
  // of the fits, to at most 1, which is about the greatest of a Lennard-Jones gas.
  [[nodiscard]] double cold_bend(double t, double power) const {
    constexpr double cold = 200;  // in K; the fits of atoms end far above, and are no guide
    const TransportRecord::Fit& fit = fits_.front();
    const double x = t / std::min(fit.lowest, cold);
    if (x >= 1) {
      return 0;
    }
    const double rise = -(fit.coefficients[1] + 4 * fit.coefficients[2] / fit.lowest) / fit.lowest;
    return std::max(std::min(rise, 1 - power), 0.0) * (std::log(x) + 1 - x);
  }

  static double logarithm(const TransportRecord::Fit& fit, double t) {
    const auto& c = fit.coefficients;
    return c[0] * std::log(t) + (c[1] + c[2] / t) / t + c[3];
  }

  List<TransportRecord::Fit> fits_;
};

class Collisions {
 public:
  /// Records of other species are passed over. Throws InputError for a bad fit.
  Collisions(List<Species> species, const std::vector<TransportRecord>& records)
      : species_(std::move(species)), viscosities_(count() * count()), conductivities_(count()) {
    const auto index_of = [&](const std::string& name) {
      return static_cast<int>(std::ranges::find(species_, name, &Species::name) - species_.begin());
    };
    for (const TransportRecord& record : records) {
      const int i = index_of(record.species);
      const int j = record.partner.empty() ? i : index_of(record.partner);
      if (i < count() && j < count()) {
        viscosities_[i * count() + j] =
            viscosities_[j * count() + i] = {record.viscosity, record.species};
        conductivities_[i] =
            i == j ? TransportCurve(record.conductivity, record.species) : conductivities_[i];
      }
    }
    for (const Species& own : species_) {
      charged_.push_back(
          std::ranges::any_of(own.elements, [](const auto& part) { return part.first == "E"; }));
    }
  }

  [[nodiscard]] int count() const { return species_.count(); }

  /// The viscosity, the conductivity and the heat capacity at constant pressure, in SI units, from
  /// mass fractions.
  [[nodiscard]] Vector<double, 3> operator()(double density, double t,
                                             const double* fractions) const {
    constexpr double from_micropoise = 1e-7;
    constexpr double from_microwatts = 1e-4;  // per cm and K
    t = t < least_temperature ? least_temperature : t;
    const double coulomb = coulomb_section(density, t, fractions);
    List<Own> own(count());
    Vector<double, 3> sum;
    for (int i = 0; i < count(); ++i) {
      own[i] = own_values(i, t, coulomb);
      own[i].moles = fractions[i] / mass(i);
      sum[2] += own[i].moles * molar_gas_constant * own[i].heat_capacity;
    }
    List<Point<2>> hindrances(count());
    for (int i = 0; i < count(); ++i) {
      hindrances[i] += own[i].moles * Point<2>{1, 1};
      for (int j = 0; j < i; ++j) {
        const double pair = pair_viscosity(i, j, t, coulomb, own);
        hindrances[i] += (own[j].moles * own[i].viscosity / pair) * weights(i, j);
        hindrances[j] += (own[i].moles * own[j].viscosity / pair) * weights(j, i);
      }
    }
    for (int i = 0; i < count(); ++i) {
      sum[0] += from_micropoise * own[i].moles * own[i].viscosity / hindrances[i][0];
      sum[1] += from_microwatts * own[i].moles * own[i].conductivity / hindrances[i][1];
    }
    return sum;
  }

 private:
  // In the units of the fits. Sections are in square angstroms.
  struct Own {
    double viscosity;
    double conductivity;
    double heat_capacity;  // over the gas constant
    double moles = 0;
  };

  // The viscosity of hard spheres, over the root of mass and temperature, times a diameter squared.
  static constexpr double hard_spheres = 26.696;

  [[nodiscard]] double mass(int i) const { return species_[i].molar_mass; }

  // How much collisions with j hinder i's transport of momentum, and of heat.
  [[nodiscard]] Point<2> weights(int i, int j) const {
    const double both = mass(i) + mass(j);
    const double of_heat =
        1 + 2.41 * (mass(i) - mass(j)) * (mass(i) - 0.142 * mass(j)) / (both * both);
    return (2 * mass(j) / both) * Point<2>{1, of_heat};
  }

  // The square of the distance of closest approach, times Spitzer's logarithm.
  [[nodiscard]] double coulomb_section(double density, double t, const double* fractions) const {
    constexpr double avogadro = 6.02214e26;
    double electrons = 1;  // per cubic metre
    for (int i = 0; i < count(); ++i) {
      electrons += mass(i) < 1 ? avogadro * density * std::abs(fractions[i]) / mass(i) : 0;
    }
    return std::pow(1.671e5 / t, 2) *
           std::log(std::numbers::e + 1.24e7 * t * std::sqrt(t / electrons));
  }

  [[nodiscard]] double viscosity_from(double section, int i, int j, double t) const {
    return hard_spheres * std::numbers::pi *
           std::sqrt(2 * t * mass(i) * mass(j) / (mass(i) + mass(j))) / section;
  }

  // Without a fit, the section is an estimate, and the conductivity is Eucken's.
  [[nodiscard]] Own own_values(int i, double t, double coulomb) const {
    Own own{0, 0, caloric_of(species_[i], t, std::log(t)).heat_capacity};
    if (const TransportCurve& fit = viscosities_[i * count() + i]) {
      own.viscosity = fit(t);
    } else {
      const double square = std::log(50 * std::pow(mass(i), 4.6) / std::pow(t, 1.4));
      own.viscosity = viscosity_from(
          charged_[i] != 0 ? 1.36 * coulomb : std::numbers::pi * std::max(square, 1.0), i, i, t);
    }
    own.conductivity = conductivities_[i] ? conductivities_[i](t)
                                          : own.viscosity * molar_gas_constant / mass(i) *
                                                (3.75e-3 + 1.32e-3 * (own.heat_capacity - 2.5));
    return own;
  }

  [[nodiscard]] double pair_viscosity(int i, int j, double t, double coulomb,
                                      const List<Own>& own) const {
    if (const TransportCurve& fit = viscosities_[i * count() + j]) {
      return fit(t);
    }
    if (charged_[i] != 0 && charged_[j] != 0) {
      return viscosity_from((std::min(mass(i), mass(j)) < 1 ? 1.29 : 1.36) * coulomb, i, j, t);
    }
    if (charged_[i] != 0 || charged_[j] != 0) {
      return viscosity_from(std::exp(6.776) / std::pow(t, 0.4), i, j, t);
    }
    // Hard spheres meet at the mean of their diameters.
    const auto diameter = [&](int k) {
      return std::sqrt(viscosity_from(1, k, k, t) / own[k].viscosity);
    };
    return viscosity_from(std::pow((diameter(i) + diameter(j)) / 2, 2), i, j, t);
  }

  List<Species> species_;
  List<TransportCurve> viscosities_;  // of each pair
  List<TransportCurve> conductivities_;
  List<int> charged_;
};

}  // namespace XDGFIT_DETAIL
