// The back end for a matrix that ranks share. Their Krylov method takes the place of GMRES and of
// the complete LU. The incomplete factors of each rank reach over its ghosts, so they are a
// restricted additive Schwarz method.
#pragma once

#include <numeric>

#include "xdgfit/linear/back_end.hpp"
#include "xdgfit/linear/krylov.hpp"
#include "xdgfit/linear/two_levels.hpp"

namespace XDGFIT_DETAIL {

/// How the unknowns of a part lie in a Krylov method's vectors: each rank has those of its own
/// elements, and the first then has the front's.
class Spread {
 public:
  Spread() = default;
  Spread(Part part, const BlockMatrix& layout, int n_elements)
      : part_(std::move(part)),
        width_(layout.size(0)),
        n_own_(part_.n_own(n_elements) * width_),
        front_{layout.start(n_elements), layout.n_unknowns()},
        starts_(part_.ranks.joined(List<int>{size()})) {
    std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), 0);
    front_start_ = part_.ranks.joined(List<int>{n_own_})[0];
  }

  [[nodiscard]] int size() const { return n_own_ + (part_.ranks.is_first() ? front_.count() : 0); }

  /// Whether this rank has a part in a row.
  [[nodiscard]] bool has_row(int i) const { return i < n_own_ || i >= front_.begin; }

  /// The place of an unknown in the whole vector.
  [[nodiscard]] int place(int i) const {
    if (i >= front_.begin) {
      return front_start_ + i - front_.begin;
    }
    const auto [rank, index] = part_.home(part_.number(i / width_));
    return starts_[rank] + index * width_ + i % width_;
  }

  template <std::floating_point Real>
  void pack(const Real* all, double* own) const {
    std::copy_n(all, n_own_, own);
    std::copy_n(all + front_.begin, size() - n_own_, own + n_own_);
  }

  /// To a consistent vector.
  void unpack(const double* own, List<double>& all) const {
    all.resize(front_.end);
    std::copy_n(own, n_own_, all.data());
    std::fill(all.begin() + front_.begin, all.end(), 0.0);
    std::copy_n(own + n_own_, size() - n_own_, all.data() + front_.begin);
    part_.refresh(width_, all.data());
    part_.ranks.add_up(std::span(all.begin() + front_.begin, all.end()));
  }

 private:
  Part part_;
  int width_ = 1;
  int n_own_ = 0;
  Range front_;
  List<int> starts_;  // of each rank's stretch
  int front_start_ = 0;
};

template <int N>
class SharedSolver final : public LinearBackEnd<N> {
 public:
  explicit SharedSolver(Ranks ranks) : ranks_(std::move(ranks)) {}

  bool factor(const SystemMatrix<N>& matrix) override {
    matrix_ = &matrix;
    if (!levels_.factor(matrix)) {
      return false;
    }
    const BlockMatrix& coarse = levels_.coarse();
    whole_ = {matrix.part, matrix.blocks, matrix.n_elements};
    means_ = {matrix.part, coarse, matrix.n_elements};
    units_ = {levels_.of_means(matrix.scaling.rows), levels_.of_means(matrix.scaling.columns)};
    Entries entries = entries_of(coarse, means_, units_);
    const Messenger& messenger = ranks_.checked();
    krylov_ = krylov_ ? krylov_ : messenger.krylov();
    return krylov_->factor_coarse(means_.size(), std::move(entries));
  }

  double solve(const List<double>& b, double tolerance, Form form, List<double>& x) override {
    const SystemMatrix<N>& a = *matrix_;
    if (tolerance < Gmres::finest) {
      return solve_refined(*this, a, b, tolerance, form, x);
    }
    const double length = a.length_of(b, form);
    x.assign(a.size(), 0.0);
    if (!(length > 0 && std::isfinite(length))) {
      return length == 0 ? 0 : HUGE_VAL;
    }
    transform_run(a.size(), b.data(), a.weights_of(form).data(), x.data(),
                  [=](double part, double weight) { return part * weight / length; });
    List<double> own(whole_.size());
    whole_.pack(x.data(), own.data());
    const Krylov::System system = system_of(form);
    ranks_.check();
    const auto [left, count] =
        krylov_->solve(system, own, tolerance, TwoLevels<N>::most_iterations);
    iterations_ += count;
    whole_.unpack(own.data(), x);
    transform_run(a.size(), x.data(), a.units_of(form).data(), x.data(),
                  [=](double part, double unit) { return length * part * unit; });
    return std::isfinite(a.product(x, x) + left) ? left : HUGE_VAL;
  }

  [[nodiscard]] int iterations() const override { return iterations_; }

 private:
  static Entries entries_of(const BlockMatrix& matrix, const Spread& places, const Scaling& units) {
    Entries all;
    for (int node = 0; node < matrix.n_nodes(); ++node) {
      for (const BlockMatrix::Entry& entry : matrix.row(node)) {
        if (!entry.used || !places.has_row(matrix.start(node))) {
          continue;
        }
        const int top = places.place(matrix.start(node));
        const int left = places.place(matrix.start(entry.column));
        for (int i = 0; i < matrix.size(node); ++i) {
          for (int j = 0; j < matrix.size(entry.column); ++j) {
            all.rows.push_back(top + i);
            all.columns.push_back(left + j);
            all.values.push_back(units.rows[matrix.start(node) + i] *
                                 matrix.block(node, entry)(i, j) *
                                 units.columns[matrix.start(entry.column) + j]);
          }
        }
      }
    }
    return all;
  }

  // From a scaled change to its weighted image, and back.
  Krylov::System system_of(Form form) {
    const auto map = [this](std::function<void(const float*, float*)> own) {
      return [this, own = std::move(own)](const double* x, double* image) {
        ranks_.alike([&] {
          matrix_->deadline.check();
          whole_.unpack(x, consistent_);
          from_.resize(consistent_.count());
          to_.resize(consistent_.count());
          std::ranges::transform(consistent_, from_.begin(),
                                 [](double part) { return static_cast<float>(part); });
          own(from_.data(), to_.data());
          whole_.pack(to_.data(), image);
        });
      };
    };
    const auto entries = [this, form] {
      return ranks_.result_of([&] {
        BlockMatrix blocks;
        matrix_->expand(matrix_->blocks.size(0), blocks);
        const bool plain = form == Form::plain;
        Entries all = entries_of(
            blocks, whole_,
            {plain ? matrix_->weights : matrix_->scaling.rows, matrix_->scaling.columns});
        if (!plain) {
          std::swap(all.rows, all.columns);
        }
        return all;
      });
    };
    return {map([this, form](const float* z, float* w) { levels_.multiply(z, w, form); }),
            map([this, form](const float* v, float* z) {
              levels_.precondition(v, z, form, [&](List<double>& x) { solve_coarse(x, form); });
            }),
            entries};
  }

  void solve_coarse(List<double>& x, Form form) {
    const bool plain = form == Form::plain;
    transform_run(x.count(), x.data(), (plain ? units_.rows : units_.columns).data(), x.data());
    List<double> own(means_.size());
    means_.pack(x.data(), own.data());
    ranks_.check();
    krylov_->solve_coarse(own, !plain);
    means_.unpack(own.data(), x);
    transform_run(x.count(), x.data(), (plain ? units_.columns : units_.rows).data(), x.data());
  }

  Ranks ranks_;
  const SystemMatrix<N>* matrix_ = nullptr;
  TwoLevels<N> levels_;
  std::shared_ptr<Krylov> krylov_;
  Spread whole_;
  Spread means_;
  Scaling units_;  // of the means
  List<double> consistent_;
  List<float> from_;
  List<float> to_;
  int iterations_ = 0;
};

}  // namespace XDGFIT_DETAIL
