// Step, Observer and Result, with what a run takes.
#pragma once

#include "xdgfit/options.hpp"
#include "xdgfit/problem.hpp"
#include "xdgfit/result.hpp"
#include "xdgfit/samples.hpp"
