// Makes the rule of a cut 3D element integrate by parts as its faces do. It has few points, and its
// error would else act on the whole flux. Now it acts only on what is no polynomial of the element.
#pragma once

#include "xdgfit/core/dense.hpp"
#include "xdgfit/space/volume_table.hpp"

namespace XDGFIT_DETAIL {

/// It takes one local coordinate after another: all faces, and then `close`.
class PartsBalance {
 public:
  explicit PartsBalance(const VolumeTable<3, double>& table)
      : table_(table), n_(table.n_modes), mass_(n_ * n_), defect_(n_ * n_) {
    add_moments(
        {table_.value(0), table_.stride}, table_.n_points,
        [&](int q) { return table_.weight()[q]; }, mass_);
  }

  /// Takes in a face. Mode m is at values[m * n_points + q], and weight(q) has the normal's part.
  template <std::invocable<int> Weight>
  void add_face(const double* values, int n_points, const Weight& weight) {
    add_moments({values, n_points}, n_points, weight, defect_);
  }

  /// Adds to each mode's slope the polynomial that closes the balance. The mean's slope stays 0,
  /// which conserves.
  void close(int axis) {
    List<double> inner(n_ * n_);
    add_product<NativePack>(n_, n_, n_, 1, {mass_.data(), n_}, {table_.derivative(axis, 0), 3 * n_},
                            {inner.data(), n_});
    for (int m = 1; m < n_; ++m) {
      for (int k = 0; k < n_; ++k) {
        table_.derivative(axis, m)[k] +=
            defect_[m * n_ + k] - inner[m * n_ + k] - inner[k * n_ + m];
      }
    }
    std::ranges::fill(defect_, 0.0);
  }

 private:
  // Adds the weighted sums over the points of each mode times each other one.
  template <std::invocable<int> Weight>
  void add_moments(ConstMatrix modes, int n_points, const Weight& weight, List<double>& sums) {
    weighted_.resize(n_ * n_points);
    bool vanishes = true;  // as on a face along the axis
    for (int q = 0; q < n_points; ++q) {
      const double own = weight(q);
      vanishes = vanishes && own == 0;
      for (int m = 0; m < n_; ++m) {
        weighted_[q * n_ + m] = own * modes(q, m);
      }
    }
    if (!vanishes) {
      add_product<NativePack>(n_, n_, n_points, 1, {weighted_.data(), n_}, modes,
                              {sums.data(), n_});
    }
  }

  VolumeTable<3, double> table_;
  int n_;
  List<double> mass_;  // the identity, unless the modes are inherited
  List<double> defect_;
  List<double> weighted_;
};

}  // namespace XDGFIT_DETAIL
