// What a run needs of a library that passes messages. petsc.hpp has one.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "xdgfit/core/storage/list.hpp"

namespace XDGFIT_DETAIL {

/// Where a block of numbers is at home: its rank, and its place among the blocks of that rank.
struct Address {
  int rank = 0;
  int index = 0;
};

/// Leads from the blocks that ranks own to their copies on other ranks. Each has `width` numbers.
class Route {
 public:
  virtual ~Route() = default;

  virtual void fill_copies(int width, const double* own, double* copies) const = 0;
  virtual void add_copies(int width, const double* copies, double* own) const = 0;
};

class Krylov;  // in linear/krylov.hpp

enum class Reduction : std::uint8_t { sum, greatest };

/// All ranks make the same calls, in the same order, and get the same bits.
class Messenger {
 public:
  virtual ~Messenger() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual int n_on_this_machine() const = 0;
  [[nodiscard]] virtual bool has_ranks_of(const Messenger& other) const = 0;

  virtual void reduce(Reduction kind, std::span<double> values) const = 0;
  /// The bytes of all ranks, one after another. With `to_all` false only rank 0 gets them.
  [[nodiscard]] virtual std::string gather(std::string_view bytes, bool to_all) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const Route> route(int n_own,
                                                           const List<Address>& copies) const = 0;
  /// A failure releases a solver on one rank before the others know. So it lives on until `tidy`.
  [[nodiscard]] virtual std::shared_ptr<Krylov> krylov() const = 0;
  /// Called when all ranks are at the same place.
  virtual void tidy() const = 0;
};

}  // namespace XDGFIT_DETAIL
