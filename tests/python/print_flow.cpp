// Prints position and state of each sample of a 2D flow with gamma 1.5, or why the file is refused.
#include <cstdio>
#include <xdgfit/io/read_flow.hpp>

int main(int argc, char** argv) {
  for (int file = 1; file < argc; ++file) {
    try {
      const auto flow = xdgfit::read_flow(argv[file], xdgfit::Euler<2>{1.5});
      const auto samples = flow.samples();
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const auto x = samples.position(i);
        const auto u = samples.state(i);
        std::printf("%.17g %.17g %.17g %.17g %.17g %.17g ", x[0], x[1], u[0], u[1], u[2], u[3]);
      }
      std::puts("");
    } catch (const xdgfit::InputError& error) {
      std::puts(error.what());
    }
  }
  return 0;
}
