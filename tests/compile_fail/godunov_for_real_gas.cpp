// expect: use Hllc
#include <xdgfit/flux/godunov.hpp>
#include <xdgfit/gases/simple_gases.hpp>

using Gas = xdgfit::RealGas<1, xdgfit::StiffenedGas>;
using Active = xdgfit::detail::Dual<double, 1>;
const xdgfit::State<Gas, Active> u;
const auto flux = xdgfit::Godunov<Gas>{}(Gas{}, u, u, xdgfit::Vector<Active, 1>());
