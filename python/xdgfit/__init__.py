"""Compressible flow with shocks as sharp, exactly placed fronts.

    flow = xdgfit.fit(xdgfit.sphere(radius=1), mach=8, accuracy=1e-5)
    print(flow.drag, flow.errors.drag, flow.standoff)
    flow.plot()

Angles are in degrees. Bad input raises ValueError, and a failed solve SolveError.
"""
from . import _dispatch  # noqa: F401 (it chooses which _native is found)
from . import _native
from .bodies import (Body, capsule, cone, contour, cylinder, ellipse, ellipsoid, group, level_set,
                     ogive, power_law, read_body, sphere, sphere_cone, wedge)
from .boundaries import (Boundary, back_pressure, mass_inflow, mass_outflow, non_reflecting,
                         open_side, periodic, piston, split, supersonic_outflow, total_conditions,
                         wall)
from .flow import Flow, load_checkpoint
from .gases import Gas, State
from .problems import Problem, body_in_stream, flow_in_duct, on_grid
from .records import Front, Junction, Measurement, Step, Summary
from .runs import SolveError, advance, fit, sensitivities, sharpen

__version__ = _native.version
instruction_set = _native.instruction_set
"""That of the solvers, such as "baseline" or "avx2_fma"."""
__all__ = [
    "Body", "Boundary", "Flow", "Front", "Gas", "Junction", "Measurement", "Problem", "SolveError",
    "State", "Step", "Summary", "advance", "back_pressure", "body_in_stream", "capsule", "cone",
    "contour", "cylinder", "ellipse", "ellipsoid", "fit", "flow_in_duct", "group", "level_set",
    "load_checkpoint", "mass_inflow", "mass_outflow", "non_reflecting", "ogive", "on_grid",
    "open_side", "periodic", "piston", "power_law", "read_body", "sensitivities", "sharpen",
    "sphere", "sphere_cone", "split", "supersonic_outflow", "total_conditions", "wall", "wedge"]
