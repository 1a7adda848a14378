// Links the paper's case twice, built with and without AVX2, and runs both.
#include <cstdio>

#include "probe.hpp"

int fit_baseline();
int fit_avx2();

int main() {
  const Probe narrow = probe_baseline();
  const Probe wide = probe_avx2();
  if (narrow.lanes != 2 || wide.lanes != 4 || narrow.inline_function == wide.inline_function) {
    std::puts("the two instruction sets share the library's internals");
    return 1;
  }
  return fit_baseline() != 0 || fit_avx2() != 0 ? 1 : 0;
}
