// Reads a gas flow that another solver has written. docs/formats.md lists the formats.
#pragma once

#include <cstddef>
#include <filesystem>
#include <utility>
#include <vector>

#include "xdgfit/fitting/samples.hpp"
#include "xdgfit/io/read/flow_rows.hpp"
#include "xdgfit/io/read/read_table.hpp"
#include "xdgfit/physics/euler.hpp"

namespace xdgfit {

/// The points and conserved states of a file, ordered by x and then by y.
template <int D>
  requires(D == 1 || D == 2)
class CapturedFlow {
 public:
  /// Made by read_flow.
  explicit CapturedFlow(std::vector<detail::FlowRow> rows) : rows_(std::move(rows)) {}

  /// A view of the data. It stays valid if the flow is moved, and ends with it.
  [[nodiscard]] Samples<Euler<D>> samples() const {
    const auto position = [rows = rows_.data()](std::size_t i) {
      return first<D>(rows[i].position.data());
    };
    const auto state = [rows = rows_.data()](std::size_t i) {
      return first<D + 2>(rows[i].state.data());
    };
    return {rows_.size(), position, state};
  }

 private:
  template <int N>
  static Vector<double, N> first(const double* values) {
    Vector<double, N> result;
    for (int i = 0; i < N; ++i) {
      result[i] = values[i];
    }
    return result;
  }

  std::vector<detail::FlowRow> rows_;
};

/// Reads the output of Athena++, ParaView, OpenFOAM, SU2, Clawpack or Tecplot, or a plain table.
/// The contents decide the format. Throws InputError with file, line and cause where the file is
/// broken, ambiguous, past a limit or of another dimension.
template <int D>
CapturedFlow<D> read_flow(const std::filesystem::path& path, const Euler<D>& gas,
                          const ReadOptions& options = {}) {
  gas.validate();
  return CapturedFlow<D>(
      detail::flow_rows(detail::read_table(path, options), D, gas.gamma, options.gas_constant));
}

}  // namespace xdgfit
