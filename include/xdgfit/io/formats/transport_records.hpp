// The records of a CEA trans.inp file (NASA RP-1311, part 2, appendix E).
#pragma once

#include <set>
#include <utility>

#include "xdgfit/gases/transport_record.hpp"
#include "xdgfit/io/formats/cea_lines.hpp"

namespace XDGFIT_DETAIL {

class TransportReader {
 public:
  TransportReader(std::string_view file, std::string_view text) : lines_(file, text, remedy) {}

  std::vector<TransportRecord> read() {
    std::vector<TransportRecord> records;
    std::set<std::pair<std::string, std::string>> seen;
    bool ended = false;
    while (!ended && lines_.next_line()) {
      const std::string line = lower(trimmed(lines_.line()));
      ended = line == "end" || line == "last";
      if (!ended && !(records.empty() && line.starts_with("tran"))) {
        const std::string place = lines_.here();
        const TransportRecord& record = records.emplace_back(read_record());
        require(seen.insert(std::minmax(record.species, record.partner)).second, place,
                "the record of ", in_quotes(record.species), " is here a second time; keep one");
      }
    }
    require(!records.empty(), lines_.file(), ": there is no record; ", remedy);
    require(ended, lines_.file(),
            ": the last line is not \"end\", so the file may be cut short; "
            "copy all of it");
    return records;
  }

 private:
  static constexpr std::string_view remedy = "give CEA's trans.inp, in its fixed columns";

  TransportRecord read_record() {
    TransportRecord record{std::string(lines_.field(0, 16)), std::string(lines_.field(16, 16))};
    require(!record.species.empty() && lines_.field(34, 1) == "V" && lines_.field(36, 1) == "C",
            lines_.here(), "a record should begin here, with a name and with counts such as V3C3 ",
            "in columns 35 to 38; ", remedy);
    const auto n_viscosities = static_cast<int>(lines_.number_at(35, 1));
    const auto n_conductivities = static_cast<int>(lines_.number_at(37, 1));
    for (int k = 0; k < n_viscosities + n_conductivities; ++k) {
      const std::string_view kind = k < n_viscosities ? "V" : "C";
      lines_.go_on(record.species);
      require(lines_.field(0, 2) == kind, lines_.here(), "the record of ",
              in_quotes(record.species), " should go on with ", kind,
              " in column 2; give as many fits as its first line counts");
      (k < n_viscosities ? record.viscosity : record.conductivity).push_back(read_fit());
    }
    return record;
  }

  TransportRecord::Fit read_fit() {
    lines_.require_width(80);
    TransportRecord::Fit fit{lines_.number_at(2, 9), lines_.number_at(11, 9)};
    for (std::size_t k = 0; k < fit.coefficients.size(); ++k) {
      fit.coefficients.at(k) = lines_.number_at(20 + 15 * k, 15);
    }
    return fit;
  }

  CeaLines lines_;
};

}  // namespace XDGFIT_DETAIL
