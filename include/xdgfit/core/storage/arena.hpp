// Large arrays of numbers that are written anew at each step.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <span>

#include "xdgfit/core/storage/list.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace XDGFIT_DETAIL {

/// Storage that grows without being copied or cleared. It starts on a line of the cache, without
/// which a matrix product takes over half as long again.
template <std::floating_point Real>
class Arena {
 public:
  Arena() = default;
  Arena(const Arena& other) {
    ensure(other.size_);
    std::copy_n(other.data_, size_, data_);
  }
  Arena(Arena&&) noexcept = default;
  Arena& operator=(const Arena&) = delete;
  Arena& operator=(Arena&&) noexcept = default;
  ~Arena() = default;

  /// Makes room for so many numbers, whose values are then undefined.
  void ensure(Offset size) {
    size_ = size;
    if (size > capacity_ || !storage_) {
      storage_.reset();
      capacity_ = size + size / 32;
      std::size_t room = static_cast<std::size_t>(capacity_) * sizeof(Real) + line;
      storage_ = std::make_unique_for_overwrite<Real[]>(room / sizeof(Real));
      void* start = storage_.get();
      data_ = static_cast<Real*>(std::align(line, 1, start, room));
#ifdef MADV_HUGEPAGE
      // A large array is read whole in every iteration, and huge pages spare the TLB and many page
      // faults. It is only advice, so a failure does not matter.
      if (constexpr std::size_t page = 1U << 21U;
          room > 2 * page && std::align(page, 1, start, room) != nullptr) {
        madvise(start, room / page * page, MADV_HUGEPAGE);
      }
#endif
    }
  }

  [[nodiscard]] Real* data() { return data_; }
  [[nodiscard]] const Real* data() const { return data_; }
  Real& operator[](Offset i) { return data_[i]; }
  const Real& operator[](Offset i) const { return data_[i]; }
  [[nodiscard]] std::span<const Real> all() const { return {data_, data_ + size_}; }

 private:
  static constexpr std::size_t line = 64;  // of the cache

  std::unique_ptr<Real[]> storage_;
  Real* data_ = nullptr;
  Offset size_ = 0;
  Offset capacity_ = 0;
};

}  // namespace XDGFIT_DETAIL
