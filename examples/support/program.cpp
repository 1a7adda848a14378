#include "support/program.hpp"

#include <CLI/CLI.hpp>
#include <chrono>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <xdgfit/io/files.hpp>
#include <xdgfit/io/write/text_output.hpp>

namespace example {

std::string json(std::optional<double> number) {
  return number && std::isfinite(*number) ? xdgfit::detail::exact(*number) : "null";
}

std::string json(std::string_view text) { return xdgfit::detail::json_text(text); }

namespace {

std::string joined(const Object& object, bool as_json) {
  std::string text;
  for (const auto& [key, value] : object) {
    text += text.empty() ? "" : ", ";
    text += as_json ? json(key) + ": " : key + " ";
    text += value;
  }
  return as_json ? "{" + text + "}" : text;
}

void add_item(Object& object, const std::string& key, double value) {
  const auto list = std::ranges::find(object, key, &Object::value_type::first);
  if (list == object.end()) {
    object.emplace_back(key, "[" + json(value) + "]");
  } else {
    list->second.insert(list->second.size() - 1, ", " + json(value));
  }
}

template <std::copyable Note>
std::vector<Object> rows_of(const std::vector<Note>& notes) {
  std::vector<Object> rows;
  rows.reserve(notes.size());
  for (const auto& [kind, message] : notes) {
    rows.push_back({{"kind", json(to_string(kind))}, {"message", json(message)}});
  }
  return rows;
}

}  // namespace

struct Program::Data {
  CLI::App app;
  std::string folder;
  bool as_json = false;
  bool steady = false;
  Object results;
  Object errors;
  std::ostringstream table;
  std::map<std::string, std::ostringstream> texts;

  void print(std::string_view status, const std::string& message, double seconds) {
    results.insert(
        results.begin(),
        {{"status", json(status)}, {"message", json(message)}, {"seconds", json(seconds)}});
    if (as_json) {
      std::cout << joined(results, true) << '\n';
    } else if (status != "bad_input") {
      std::cout << status << ": " << message << " (" << std::setprecision(3) << seconds << " s)\n"
                << table.str();
    }
  }
};

Program::Program(const std::string& description, int default_order, double default_gamma)
    : order(default_order), gamma(default_gamma), data_(std::make_unique<Data>()) {
  data_->app.description(description);
  data_->app.option_defaults()->always_capture_default();
  flag("--order", order, "Polynomial degree");
  flag("--gamma", gamma, "Ratio of specific heats");
  flag("--out", data_->folder, "Folder for result files");
  flag("--json", data_->as_json, "Print one JSON object");
}

Program::~Program() = default;

void Program::flag(const std::string& name, double& value, const std::string& help) {
  data_->app.add_option(name, value, help);
}

void Program::flag(const std::string& name, int& value, const std::string& help) {
  data_->app.add_option(name, value, help);
}

void Program::flag(const std::string& name, bool& value, const std::string& help) {
  data_->app.add_flag(name, value, help);
}

void Program::flag(const std::string& name, std::optional<double>& value, const std::string& help) {
  data_->app.add_option_function<double>(name, [&value](double given) { value = given; }, help);
}

void Program::flag(const std::string& name, std::vector<double>& values, int count,
                   const std::string& help) {
  data_->app.add_option(name, values, help)
      ->delimiter(',')
      ->expected(count > 0 ? count : 1, count > 0 ? count : 100);
}

void Program::flag(const std::string& name, std::vector<std::string>& values,
                   const std::string& help) {
  data_->app.add_option(name, values, help)->delimiter(',')->allow_extra_args(false);
}

void Program::flag(const std::string& name, std::string& value, const std::string& help,
                   const std::vector<std::string>& choices) {
  CLI::Option* option = data_->app.add_option(name, value, help)->required(!name.starts_with('-'));
  if (!choices.empty()) {
    option->check(CLI::IsMember(choices));
  }
}

void Program::steady() {
  data_->steady = true;
  flag("--accuracy", accuracy, "Refine until the relative errors are below this");
  flag("--max-seconds", max_seconds, "End the run after this wall time, with its best flow");
}

bool Program::given(const std::string& name) const { return data_->app.count(name) > 0; }

int Program::run(int argc, char** argv, const std::function<xdgfit::Summary()>& solve) {
  const int code = solve_and_print(argc, argv, solve);
  if (!std::cout.flush()) {
    std::cerr << "error: cannot write the standard output; send it where there is room\n";
    return 2;
  }
  return code;
}

int Program::solve_and_print(int argc, char** argv, const std::function<xdgfit::Summary()>& solve) {
  try {
    data_->app.parse(argc, argv);
    if (writes()) {
      std::filesystem::create_directories(data_->folder);
    }
    const xdgfit::Summary summary = solve();
    for (const auto& [name, text] : data_->texts) {
      xdgfit::detail::write_file(file(name), text.str());
    }
    if (data_->steady) {
      report("error_estimate", std::isfinite(summary.error_estimate)
                                   ? std::optional(summary.error_estimate)
                                   : std::nullopt);
      report_object("errors", data_->errors);
      report_list("fallbacks", rows_of(summary.fallbacks));
      report_list("caveats", rows_of(summary.caveats));
    }
    report("iterations", summary.iterations);
    if (!summary.history.empty() || summary.status == xdgfit::Status::converged) {
      report("residual", summary.residual);
    }
    report("conservation_error",
           summary.iterations > 0 && (summary.succeeded() || summary.history.empty())
               ? std::optional(summary.conservation_error)
               : std::nullopt);
    data_->print(to_string(summary.status), summary.message, summary.seconds);
    return summary.succeeded() ? 0 : 1;
  } catch (const CLI::Success& help) {
    return data_->app.exit(help);
  } catch (const std::exception& error) {
    data_->as_json = data_->as_json || given("--json");
    data_->results.clear();
    data_->print("bad_input", error.what(), 0);
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}

std::function<bool(const xdgfit::Record&)> Program::progress(double begin, double end) const {
  using Clock = std::chrono::steady_clock;
  return [=, quiet = data_->as_json, last = Clock::now(),
          reached = begin](const xdgfit::Record& step) mutable {
    if (!quiet && step.residual > 0) {
      std::cerr << "step " << step.step << "  degree " << step.degree << "  front "
                << std::setprecision(9) << step.position << std::setprecision(3) << "  indicator "
                << step.indicator << "  residual " << step.residual << '\n';
    } else if (!quiet && Clock::now() - last > std::chrono::milliseconds(500)) {
      // Steps change in length, so the latest pace tells more than the mean one.
      const std::chrono::duration<double> taken = Clock::now() - std::exchange(last, Clock::now());
      const double advanced = step.time - std::exchange(reached, step.time);
      std::cerr << "step " << step.step << "  t = " << step.time;
      if (end > begin && advanced > 0) {
        std::cerr << "  " << std::floor(100 * (step.time - begin) / (end - begin))
                  << "% done, about " << std::ceil(taken.count() * (end - step.time) / advanced)
                  << " s left";
      }
      std::cerr << '\n';
    }
    return true;
  };
}

void Program::report(const std::string& key, std::optional<double> value,
                     std::optional<double> exact) {
  data_->results.emplace_back(key, json(value));
  data_->table << "  " << std::left << std::setw(23) << key << ' ' << std::setprecision(12);
  value ? data_->table << *value : data_->table << "none";
  if (exact) {
    data_->table << "   (exact " << *exact << ")";
  }
  data_->table << '\n';
}

void Program::report_item(const std::string& key, double value) {
  add_item(data_->results, key, value);
  data_->table << "  " << std::left << std::setw(23) << key << ' ' << std::setprecision(12) << value
               << '\n';
}

void Program::report_item_error(const std::string& key, double error) {
  add_item(data_->errors, key, error);
}

void Program::report_error(const std::string& key, double error) {
  data_->errors.emplace_back(key, json(error));
}

void Program::report_object(const std::string& key, const Object& fields) {
  data_->results.emplace_back(key, joined(fields, true));
  data_->table << "  " << std::left << std::setw(23) << key << ' ' << joined(fields, false) << '\n';
}

void Program::report_list(const std::string& key, const std::vector<Object>& rows) {
  std::string list;
  for (const Object& row : rows) {
    list += (list.empty() ? "" : ", ") + joined(row, true);
    if (key != "history") {  // the progress has shown it
      data_->table << "  " << joined(row, false) << '\n';
    }
  }
  data_->results.emplace_back(key, "[" + list + "]");
}

bool Program::writes() const { return !data_->folder.empty(); }

std::filesystem::path Program::file(const std::string& name) const {
  return std::filesystem::path(data_->folder) / name;
}

std::ostream& Program::text_file(const std::string& name) const {
  return data_->texts[name] = std::ostringstream();
}

double number_in(const std::string& name, const std::string& text, const std::string& other) {
  double value = 0;
  if (!CLI::detail::lexical_cast(text, value)) {
    throw xdgfit::InputError(name + " is " + text + "; give a number or " + other);
  }
  return value;
}

std::optional<double> position_or_none(const std::string& name, const std::string& text) {
  return text == "none" ? std::nullopt : std::optional(number_in(name, text, "none"));
}

void require_positive(const std::string& name, double value) {
  if (!(value > 0 && std::isfinite(value))) {
    throw xdgfit::InputError(name + " is " + std::to_string(value) +
                             "; give a finite number above 0");
  }
}

}  // namespace example
