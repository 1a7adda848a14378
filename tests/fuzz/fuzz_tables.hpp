// What the targets for the table parsers share.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "xdgfit/io/read/flow_rows.hpp"
#include "xdgfit/io/read_columns.hpp"

namespace fuzz_tables {

/// Any input must give finite numbers or an InputError. Its length picks the options.
template <class Parse>
int run_on_bytes(const std::uint8_t* data, std::size_t size, const Parse& parse) {
  namespace detail = xdgfit::detail;
  xdgfit::ReadOptions options{.gas_constant = 287};
  options.decimal_mark = size % 8 == 6 ? ',' : (size % 8 == 7 ? '.' : '\0');
  if (size % 7 == 6) {
    options.columns = {"x", "rho", "u", "p"};
  }
  try {
    const detail::Table table = parse(std::string(data, data + size), options);
    for (const detail::Column& column : table.columns) {
      if (column.values.size() != table.rows()) {
        std::abort();
      }
    }
    if (size % 3 == 0) {
      detail::pick_columns(table, {"x", "y"});
      return 0;
    }
    for (const detail::FlowRow& row :
         detail::flow_rows(table, size % 3, detail::ideal_flow_gas(1.4, 287))) {
      if (!(row.state[0] > 0) || !std::isfinite(0 * row.position[0] + 0 * row.state[2])) {
        std::abort();
      }
    }
  } catch (const xdgfit::InputError&) {
    return 0;
  }
  return 0;
}

template <class Parse>
int run(const std::uint8_t* data, std::size_t size, const Parse& parse) {
  return run_on_bytes(data, size, [&](const std::string& bytes, const auto& options) {
    return parse(xdgfit::detail::decode_text("input", bytes), options);
  });
}

}  // namespace fuzz_tables
