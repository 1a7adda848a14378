"""A study of noses through the Python package, checked against theory."""
import math

import numpy

import xdgfit

# A sphere at Mach 8 has Rayleigh's pitot pressure, and keeps the stream's total temperature.
flow = xdgfit.fit(xdgfit.sphere(radius=1), mach=8, temperature=60, accuracy=1e-4)
pitot = (1.2 * 64) ** 3.5 * (6 / (7 * 64 - 1)) ** 2.5
assert abs(flow.stagnation_pressure - pitot) <= flow.errors.stagnation_pressure
assert max(flow.wall("pressure")["pressure"]) < 1.001 * pitot
behind = flow.sample([[-1.05, 0.1], [-0.8, 0.8]], "total_temperature")["total_temperature"]
assert numpy.allclose(behind, 60 * (1 + 0.2 * 64), rtol=1e-3)
assert [front.kind for front in flow.fronts] == ["shock"]

flow.save("sphere.xdg")
flow.write_vtk("wall.vtu", "wall")
assert xdgfit.load_checkpoint("sphere.xdg").standoff == flow.standoff


# A thin wedge's drag on its frontal area is 2 angle / sqrt(M^2 - 1), by Ackeret.
def wedge(parameters):
    return xdgfit.body_in_stream(xdgfit.wedge(half_angle=parameters[0], length=1), mach=2)


slope = xdgfit.sensitivities(xdgfit.fit(wedge([1])), wedge, [1])[0, 0]
assert math.isclose(slope, 2 * math.radians(1) / math.sqrt(3), rel_tol=0.06)

# Laminar heating falls with the root of the nose's radius.
heat = [xdgfit.fit(xdgfit.sphere(radius=radius), mach=6, pressure=200, temperature=60, viscous=True,
                   wall_temperature=200).stagnation_heat_flux for radius in (0.02, 0.08)]
assert math.isclose(heat[0] / heat[1], 2, rel_tol=0.03)

# A sphere has no lift at any incidence.
tilted = xdgfit.fit(xdgfit.sphere(radius=1), mach=8, incidence=10, accuracy=3e-2)
assert abs(tilted.lift) < 0.01 and abs(tilted.drag - flow.drag) < tilted.errors.drag

try:
    xdgfit.fit(xdgfit.sphere(radius=1), mach=8, max_seconds=1e-9)
except xdgfit.SolveError as error:
    assert error.status == "time_limit"
else:
    raise AssertionError("no time, and yet a flow")
