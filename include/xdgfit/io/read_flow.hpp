// Reads a gas flow that another solver has written. docs/reference/formats.md lists the formats.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <utility>
#include <vector>

#include "xdgfit/io/read/flow_rows.hpp"
#include "xdgfit/io/read/read_table.hpp"
#include "xdgfit/samples.hpp"

namespace xdgfit {

/// The points and conserved states of a file, ordered by x and then by y. A jump may have two
/// states at one point; in 1D the left one comes first.
template <int D, detail::Gasdynamic E = Euler<D>>
  requires(D == E::dimension)
class CapturedFlow {
 public:
  /// Made by read_flow.
  explicit CapturedFlow(std::vector<detail::FlowRow> rows)
      : rows_(std::make_shared<const Rows>(std::move(rows))) {}

  /// They share the data, and may outlive the flow.
  [[nodiscard]] Samples<E> samples() const {
    const auto position = [rows = rows_](std::size_t i) {
      return first<D>((*rows)[i].position.data());
    };
    const auto state = [rows = rows_](std::size_t i) {
      const detail::FlowRow& row = (*rows)[i];
      State<E> u;
      for (int v = 0; v < E::n_variables; ++v) {
        const auto k = static_cast<std::size_t>(v);
        u[v] = v < D + 2 ? row.state[k] : u[0] * row.fractions[k - D - 2];
      }
      return u;
    };
    return {rows_ ? rows_->size() : 0, position, state};
  }

 private:
  using Rows = std::vector<detail::FlowRow>;

  template <int N>
  static Vector<double, N> first(const double* values) {
    Vector<double, N> result;
    for (int i = 0; i < N; ++i) {
      result[i] = values[i];
    }
    return result;
  }

  std::shared_ptr<const Rows> rows_;
};

/// Reads a table, or a file of VTK, SU2, Clawpack or Tecplot, as solvers and this library write it.
/// The contents decide the format. Throws InputError with file, line and cause where the file is
/// broken, ambiguous, past a limit or of another dimension.
template <int D>
CapturedFlow<D> read_flow(const std::filesystem::path& path, const Euler<D>& gas,
                          const ReadOptions& options = {}) {
  gas.validate();
  return CapturedFlow<D>(detail::flow_rows(detail::read_table(path, options, detail::flow_names()),
                                           D, detail::flow_gas(gas, options.gas_constant)));
}

/// The same for a real gas. A temperature then needs no gas constant, and each of the gas's
/// fractions needs a column.
template <int D, EquationOfState Eos>
CapturedFlow<D, RealGas<D, Eos>> read_flow(const std::filesystem::path& path,
                                           const RealGas<D, Eos>& gas,
                                           const ReadOptions& options = {}) {
  gas.validate();
  return CapturedFlow<D, RealGas<D, Eos>>(
      detail::flow_rows(detail::read_table(path, options, detail::flow_names()), D,
                        detail::flow_gas(gas, options.gas_constant)));
}

}  // namespace xdgfit
