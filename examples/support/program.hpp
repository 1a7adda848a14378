// What the examples share: flags, progress, the report and exit codes.
#pragma once

#include <concepts>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>
#include <xdgfit/options.hpp>
#include <xdgfit/summary.hpp>

namespace example {

/// The fields of a JSON object, with each value as JSON text.
using Object = std::vector<std::pair<std::string, std::string>>;

std::string json(std::optional<double> number);
std::string json(std::string_view text);

/// One example program. The flags' parser is compiled once, in program.cpp.
class Program {
 public:
  Program(const std::string& description, int default_order, double default_gamma = 1.4);
  Program(const Program&) = delete;
  Program(Program&&) = delete;
  Program& operator=(const Program&) = delete;
  Program& operator=(Program&&) = delete;
  ~Program();

  int order;
  double gamma;
  std::optional<double> accuracy;
  std::optional<double> max_seconds;

  /// Adds --accuracy and --max-seconds, and the error estimate, errors, fallbacks and caveats to
  /// the report.
  void steady();

  /// Those two flags as options.
  [[nodiscard]] xdgfit::Options options() const {
    return {.accuracy = accuracy, .max_seconds = max_seconds};
  }

  /// Adds a flag, or a positional argument if the name has no dashes. A vector is a list with
  /// commas, of any length if its count is 0.
  void flag(const std::string& name, double& value, const std::string& help);
  void flag(const std::string& name, int& value, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);
  void flag(const std::string& name, std::optional<double>& value, const std::string& help);
  void flag(const std::string& name, std::vector<double>& values, int count,
            const std::string& help);
  void flag(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void flag(const std::string& name, std::string& value, const std::string& help,
            const std::vector<std::string>& choices = {});
  [[nodiscard]] bool given(const std::string& name) const;

  /// Parses the flags, calls `solve`, prints the report, and returns the exit code.
  int run(int argc, char** argv, const std::function<xdgfit::Summary()>& solve);

  /// An observer that shows a step on standard error now and then; in a run from the time
  /// `begin` to `end` also the share that is done and the seconds that are left.
  [[nodiscard]] std::function<bool(const xdgfit::Record&)> progress(double begin = 0,
                                                                    double end = 0) const;

  /// Adds to the report. The table shows the exact value beside the computed one.
  void report(const std::string& key, std::optional<double> value,
              std::optional<double> exact = {});
  /// Adds to the object `errors`, which every steady program reports.
  void report_error(const std::string& key, double error);
  /// The same two for a key that holds a list: they add to its end.
  void report_item(const std::string& key, double value);
  void report_item_error(const std::string& key, double error);
  void report_object(const std::string& key, const Object& fields);
  void report_list(const std::string& key, const std::vector<Object>& rows);

  /// Whether --out was given, and a file in that folder.
  [[nodiscard]] bool writes() const;
  [[nodiscard]] std::filesystem::path file(const std::string& name) const;
  /// A new text for that folder. It is written when the run is over, which fails if that does.
  [[nodiscard]] std::ostream& text_file(const std::string& name) const;

 private:
  int solve_and_print(int argc, char** argv, const std::function<xdgfit::Summary()>& solve);

  struct Data;
  std::unique_ptr<Data> data_;
};

/// Reads a flag that holds a number, or else the word `other`.
double number_in(const std::string& name, const std::string& text, const std::string& other);

/// Reads a position, or "none".
std::optional<double> position_or_none(const std::string& name, const std::string& text);

/// Calls solve.operator()<P>() with the degree P that equals `order`.
template <int First, int Last, std::copy_constructible Solve>
auto with_degree(int order, const Solve& solve) {
  if (order < First || order > Last) {
    throw xdgfit::InputError("--order is " + std::to_string(order) +
                             "; this program has the degrees " + std::to_string(First) + " to " +
                             std::to_string(Last));
  }
  if constexpr (First < Last) {
    if (order > First) {
      return with_degree<First + 1, Last>(order, solve);
    }
  }
  return solve.template operator()<First>();
}

/// Throws InputError unless a flag's value is finite and positive.
void require_positive(const std::string& name, double value);

}  // namespace example
