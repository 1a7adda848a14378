#pragma once

#include <string_view>

/// What one translation unit sees of the library.
struct Probe {
  int lanes;
  void (*inline_function)(std::string_view, double);
};

Probe probe_baseline();
Probe probe_avx2();
