// All of xdgfit, with the shipped real gases. They have a header of their own, since programs that
// do without may have given the same names to their own types.
#pragma once

#include "xdgfit/gases/atmospheres.hpp"
#include "xdgfit/gases/mixture.hpp"
#include "xdgfit/gases/mixture_transport.hpp"
#include "xdgfit/gases/reacting_mixture.hpp"
#include "xdgfit/gases/simple_gases.hpp"
#include "xdgfit/io/read_reactions.hpp"
#include "xdgfit/io/read_species.hpp"
#include "xdgfit/xdgfit.hpp"
