"""The bluntness of a nose that has the least drag for its length and its base, by the adjoint."""
import math

import numpy
from numpy.typing import NDArray
from scipy.optimize import minimize

import xdgfit

Array = NDArray[numpy.float64]
LENGTH, BASE = 1.5, 1.0


def nose(parameters: Array) -> xdgfit.Problem:
    """The sphere-cone of that nose radius whose cone ends on the rim of the base."""
    radius = float(parameters[0])
    reach = math.hypot(LENGTH - radius, BASE)
    angle = math.atan2(BASE, LENGTH - radius) - math.asin(radius / reach)
    return xdgfit.body_in_stream(xdgfit.sphere_cone(radius, math.degrees(angle), LENGTH), mach=6)


def drag(parameters: Array) -> tuple[float, Array]:
    """With its gradient."""
    flow = xdgfit.fit(nose(parameters), accuracy=1e-3, outputs=["drag"])
    return flow.drag, xdgfit.sensitivities(flow, nose, parameters, ["drag"])[0]


if __name__ == "__main__":
    best = minimize(drag, [0.5], jac=True, bounds=[(0.1, 0.7)], options={"gtol": 2e-3})
    print(f"nose radius {best.x[0]:.3f}, drag {best.fun:.4f}, after {best.nfev} fits")
