// Makes the rule of a cut 3D element integrate by parts as its faces do. It has few points, and its
// error would else act on the whole flux. Now it acts only on what is no polynomial of the element.
#pragma once

#include "xdgfit/core/dense.hpp"
#include "xdgfit/space/volume_table.hpp"

namespace XDGFIT_DETAIL {

/// For the derivatives along one local coordinate.
class PartsBalance {
 public:
  PartsBalance(const VolumeTable<3, double>& table, int axis)
      : table_(table), axis_(axis), n_(table.n_modes), defect_(n_ * n_) {}

  /// Takes in a face. Mode m is at values[m * n_points + q], and weight(q) has the normal's part.
  template <std::invocable<int> Weight>
  void add_face(const double* values, int n_points, const Weight& weight) {
    add_moments({values, n_points}, {values, n_points}, n_points, weight, defect_);
  }

  /// Adds to each mode's slope the polynomial that closes the balance. The mean's slope stays 0,
  /// which conserves.
  void close() {
    List<double> inner(n_ * n_);
    add_moments(
        {table_.value(0), table_.stride}, {table_.slope(axis_, 0), table_.stride}, table_.n_points,
        [&](int q) { return table_.weight()[q]; }, inner);
    for (int i = 0; i < n_ * n_; ++i) {
      defect_[i] -= inner[i] + inner[i % n_ * n_ + i / n_];
    }
    add_product<NativePack>(table_.stride, n_ - 1, n_, 1, {table_.value(0), table_.stride},
                            {&defect_[n_], n_}, {table_.slope(axis_, 1), table_.stride});
  }

 private:
  // Adds the weighted sums over the points of each left mode times each right one.
  template <std::invocable<int> Weight>
  void add_moments(ConstMatrix left, ConstMatrix right, int n_points, const Weight& weight,
                   List<double>& sums) {
    weighted_.resize(n_ * n_points);
    for (int q = 0; q < n_points; ++q) {
      const double own = weight(q);
      for (int m = 0; m < n_; ++m) {
        weighted_[q * n_ + m] = own * left(q, m);
      }
    }
    add_product<NativePack>(n_, n_, n_points, 1, {weighted_.data(), n_}, right, {sums.data(), n_});
  }

  VolumeTable<3, double> table_;
  int axis_;
  int n_;
  List<double> defect_;
  List<double> weighted_;
};

}  // namespace XDGFIT_DETAIL
