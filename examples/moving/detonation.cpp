// A detonation that settles or pulsates, after Henrick, Aslam and Powers, J. Comput. Phys. 213
// (2006).
//   detonation
//   detonation --activation 25 --out results
#include "moving/znd_wave.hpp"
#include "support/results.hpp"

using namespace xdgfit;
using Gas = example::ZndWave::Gas;

namespace {

constexpr double interval = 0.5;  // between readings of the shock's speed

// The steady wave, with a faint puff of denser gas ahead to set it swinging. The cells widen behind
// the shock, which stays near the middle of the second.
Problem<Gas> disturbed(const example::ZndWave& wave, int cells) {
  constexpr double length = 20;  // where all but 1e-9 of the fuel has burnt
  constexpr double stretching = 3;
  constexpr double puff = 2e-7;
  std::vector<double> nodes;
  for (int i = 0; i <= cells; ++i) {
    nodes.push_back(length * std::sinh(stretching * (i - 1.25) / (cells - 1.25)) /
                    std::sinh(stretching));
  }
  const auto inflow = [=](double, double t) {
    return wave.gas.state(1 + puff * std::exp(-std::pow(t - 5, 2)), wave.speed, 1);
  };
  return {wave.gas, Axis::from_nodes(nodes), {inflow, wave(length)}, wave};
}

// Prony's method: the changes of a growing or fading oscillation obey d[k+1] = a d[k] + b d[k-1].
void report_oscillation(example::Program& program, const std::vector<double>& speeds) {
  constexpr std::size_t first = 80;  // the other modes have faded by this reading
  constexpr std::size_t lag = 5;     // readings in a step: about a fifth of the period
  constexpr double linear = 2e-3;    // the change up to which the oscillation is a plain one
  Vector<double, 5> sums;
  for (std::size_t k = first; k + 3 * lag < speeds.size(); ++k) {
    const auto change = [&](std::size_t i) {
      return speeds[k + (i + 1) * lag] - speeds[k + i * lag];
    };
    if (std::abs(change(2)) > linear) {
      break;
    }
    sums += Vector<double, 5>{change(1) * change(1), change(0) * change(1), change(0) * change(0),
                              change(2) * change(1), change(2) * change(0)};
  }
  const double determinant = sums[0] * sums[2] - sums[1] * sums[1];
  const double a = (sums[3] * sums[2] - sums[4] * sums[1]) / determinant;
  const double b = (sums[4] * sums[0] - sums[3] * sums[1]) / determinant;
  program.report("growth_rate", std::log(-b) / (2 * lag * interval));
  program.report("frequency", std::acos(a / (2 * std::sqrt(-b))) / (lag * interval));
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program("Tracks the shock of a detonation", 5, 1.2);
  double activation = 26;
  int cells = 24;
  double time = 150;
  program.flag("--activation", activation, "The activation energy; above 25.265 the wave pulsates");
  program.flag("--cells", cells, "Cells");
  program.flag("--time", time, "End time");
  return program.run(argc, argv, [&] {
    if (cells < 4 || !(time > 0 && time <= 1e6)) {
      throw InputError("--cells is " + std::to_string(cells) + " and --time " +
                       example::json(time) +
                       "; give at least 4 cells, and a time above 0 and up to 1e6");
    }
    const example::ZndWave wave({.gamma = program.gamma,
                                 .heat_release = 50,
                                 .activation_energy = activation,
                                 .ignition_temperature = 1.5});
    std::vector<double> speeds;  // of the shock, into the gas ahead
    Options options;
    for (int k = 1; k * interval < time + interval; ++k) {
      options.output_times.push_back(std::min(k * interval, time));
    }
    const auto observer = [&, progress = program.progress(0, time)](const Step<Gas>& step) {
      const auto fronts = step.output ? step.solution().fronts() : std::vector<Front<1>>();
      if (!fronts.empty()) {
        speeds.push_back(wave.speed - fronts[0].speed);
      }
      return progress(step);
    };
    auto [solution, summary] = example::with_degree<1, 6>(program.order, [&]<int P>() {
      return ShockFitter<P, Hllc<Gas>, ShockSpeedIndicator, Rk4>{.options = options,
                                                                 .observer = observer}
          .advance(disturbed(wave, cells), time);
    });
    program.report("speed", speeds.empty() ? std::nullopt : std::optional(speeds.back()));
    report_oscillation(program, {speeds.begin(), speeds.end() - (speeds.empty() ? 0 : 1)});
    summary.message += time < 60 ? "; to measure the oscillation, give a --time of 60 or more" : "";
    example::write_results(program, solution);
    if (program.writes()) {
      std::ostream& file = program.text_file("speeds.csv");
      file << "time,speed\n";
      for (std::size_t k = 0; k < speeds.size(); ++k) {
        file << options.output_times[k] << ',' << example::json(speeds[k]) << '\n';
      }
    }
    return summary;
  });
}
