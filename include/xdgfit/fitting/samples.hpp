// Samples.
#pragma once

#include "xdgfit/samples.hpp"
