"""A solved flow, and what is read off it."""
import dataclasses
import functools
import os
import pickle
from collections.abc import Iterable, Sequence
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _native
from .checks import Array, array
from .gases import Gas, flattened, gas_of
from .problems import Problem
from .records import Front, Junction, Measurement, Summary

Output = str | tuple[str, ArrayLike]
"""The name of an output, with the point of one that has a place."""


def native_outputs(outputs: Iterable[Output]) -> list[tuple[str, list[float]]]:
    result = []
    for output in [outputs] if isinstance(outputs, str) else outputs:
        if not isinstance(output, str) and not (
                isinstance(output, tuple) and len(output) == 2 and isinstance(output[0], str)):
            raise ValueError(f"an output is {output!r}; give a name, or a name and a point")
        name, at = (output, ()) if isinstance(output, str) else output
        result.append((name, array(f"the point of {name}", at).ravel().tolist()))
    return result


def rows_of(table: _native.Table) -> Array:
    return numpy.asarray(table).reshape(-1, len(table.names))


class _NoErrorBar(ValueError, AttributeError):
    """Bad input, which `hasattr` also understands."""


class Errors:
    """The error bar of each of a flow's numbers, under its name."""

    def __init__(self, flow: "Flow") -> None:
        self._flow = flow

    def __getattr__(self, name: str) -> float:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self._flow.measure(name).error
        except ValueError as error:
            raise _NoErrorBar(*error.args) from None

    def __repr__(self) -> str:
        known = self._flow.outputs.items()
        return f"<Errors {', '.join(f'{name} {own.error:.1e}' for name, own in known)}>"


class Flow:
    """A flow with its fronts. It never changes, and threads may share it.

    It pickles. If its problem holds a function that does not, the copy has no problem, and so
    only the error bars that were known by then. Further bars need the file that a body came from.
    """

    def __init__(self, solution: _native.Solution, gas: Gas, problem: Problem | None = None,
                 summary: Summary | None = None) -> None:
        self.native = solution
        self.gas = gas
        self.problem = problem
        self.summary = summary
        """None unless a run has made it."""
        self.outputs: dict[str, Measurement] = {}
        """The numbers whose error bars are known so far, apart from those at a point."""
        self.paths: dict[int, tuple[str, Array]] = {}
        """After a 1D time-accurate run: each front's kind, and its rows of time and position."""
        facts = solution.facts()
        self.dimension, self.degree, self.unknowns = (
            int(facts[key]) for key in ("dimension", "degree", "unknowns"))
        self.time = facts["time"]
        self._reference = {} if problem is None else problem.numbers

    def __repr__(self) -> str:
        status = f", {self.summary.status}" if self.summary else ""
        return f"<Flow {self.dimension}D, degree {self.degree}, {self.unknowns} unknowns{status}>"

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = {**vars(self), "native": self.native.checkpoint()}
        try:
            pickle.dumps(self.problem)
        except (pickle.PicklingError, AttributeError, TypeError):
            state["problem"] = None
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.native = _native.restore(self.dimension, vars(self.gas), state["native"])

    @functools.cached_property
    def loads(self) -> dict[str, float]:
        """All that acts on the body. In 3D that has the forces and moments in the body's axes."""
        return self.native.loads(self._reference)

    @property
    def drag(self) -> float:
        """The coefficient along the stream."""
        return self.loads["drag"]

    @property
    def lift(self) -> float:
        """The coefficient across the stream."""
        return self.loads["lift"]

    @property
    def moment(self) -> float:
        """The coefficient of the pitching moment, nose up."""
        return self.loads["moment"]

    @property
    def standoff(self) -> float | None:
        """From the nose to the shock: 0 if that is attached, and None if there is none."""
        return self.loads.get("standoff")

    @property
    def stagnation_pressure(self) -> float:
        """The greatest pressure on the wall."""
        return self.loads["stagnation_pressure"]

    @property
    def stagnation_point(self) -> list[float]:
        """Where that acts."""
        return [self.loads[f"stagnation_{axis}"] for axis in "xyz"[:self.dimension]]

    @property
    def stagnation_heat_flux(self) -> float:
        """Into the wall there, per area."""
        return float(self.wall(at=self.stagnation_point)["heat_flux"][0])

    @property
    def heat_load(self) -> float:
        """Into the whole wall, per time."""
        return self.loads.get("heat_load", 0)

    @property
    def errors(self) -> Errors:
        """Such as `errors.drag`. One that the fit has not made is worked out when it is read."""
        return Errors(self)

    def measure(self, name: str, at: ArrayLike | None = None) -> Measurement:
        """A number of a steady flow, with its error bar.

        Without a point: a load, standoff, stagnation_pressure, stagnation_heat_flux, heat_load,
        friction_drag, and at the right side mass_flow and recovery; in 1D shock_position.
        At a point: pressure, density, heat_flux, shear, wall_temperature, in 3D wall_pressure, and
        in 2D the shock_position of the nearest foot.
        """
        if at is None:
            self.measure_all([name])
            return self.outputs[name]
        return self._measured([(name, at)])[0]

    def measure_all(self, names: Sequence[str]) -> None:
        """Adds several numbers to `outputs`, for little more than the time that one takes."""
        wanted = [names] if isinstance(names, str) else names
        if missing := [name for name in wanted if name not in self.outputs]:
            self.outputs.update(zip(missing, self._measured(missing)))

    def _measured(self, wanted: Sequence[Output]) -> list[Measurement]:
        if self.problem is None:
            raise ValueError("this flow has no problem, which an error bar needs; fit it again, "
                             "with this flow as the start")
        run = {"degree": max(self.degree, 1), "outputs": native_outputs(wanted)}
        return [Measurement(value, error)
                for _, value, error in _native.measure(self.problem.native(), run, self.native)]

    def sample(self, points: ArrayLike, *names: str) -> dict[str, Array]:
        """Quantities at many points, whose coordinates are along the array's last axis; in 1D any
        array of x. Outside the fluid they are NaN.

        The names are density, velocity_x and so on, pressure, mach, temperature, a mixture's
        fraction_N2 and so on, total_pressure and total_temperature. With none, all but the totals.
        """
        places = array("points", points)
        if self.dimension > 1 and places.shape[-1:] != (self.dimension,):
            raise ValueError(f"the points have the shape {places.shape}; give {self.dimension} "
                             "coordinates along the last axis")
        shape = places.shape if self.dimension == 1 else places.shape[:-1]
        table = self.native.sample(places.ravel(), [str(name) for name in names])
        return {name: column.reshape(shape) for name, column in zip(table.names, rows_of(table).T)}

    def wall(self, *names: str, at: ArrayLike | None = None) -> dict[str, Array]:
        """Columns for the wall's points, in 2D in order along it; or for the one nearest `at`.

        They are x, y and z, normal_x and so on (into the body), area, heat_flux, shear,
        wall_temperature, and the quantities of `sample`.
        """
        table = self.native.wall([str(name) for name in names],
                                 [] if at is None else array("at", at, self.dimension).tolist())
        return dict(zip(table.names, rows_of(table).T))

    @property
    def fronts(self) -> list[Front]:
        """All that were fitted."""
        tables = [(kind, rows_of(table)) for kind, table in self.native.fronts()]
        return [Front(kind, rows[:, :-1], rows[:, -1]) for kind, rows in tables]

    @property
    def junctions(self) -> list[Junction]:
        """Of the fronts of a 2D flow."""
        return [Junction(*each) for each in self.native.junctions()]

    def enthalpy_errors(self) -> tuple[float, float]:
        """The root mean square of the total enthalpy's relative error: behind the shock, and in the
        whole domain. An inviscid flow round a body has none, and the solver does not know that."""
        if self.problem is None or self.problem.stream is None:
            raise ValueError("this flow has no uniform stream; give one of a body in a stream")
        behind, whole = self.native.enthalpy_errors(flattened(self.problem.stream, self.dimension))
        return behind, whole

    def plot(self, quantity: str | None = None, *, cells: bool = False,
             file: str | os.PathLike[str] | None = None, show: bool = True) -> Any:
        """Draws the field, the fronts and the wall's values, and returns the field's Axes.

        With a `file` the figure is saved. Else a notebook shows it, and a script opens a window if
        there is a screen, unless `show` is false.
        """
        from ._plot import figures  # matplotlib takes long to import, and is optional
        figure = figures.figure_of(self, quantity, cells)
        figures.deliver(figure, file, show)
        return figure.axes[0]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint, which `load_checkpoint` and the C++ library read."""
        self.native.save(path)

    def write_vtk(self, path: str | os.PathLike[str], part: str = "field") -> None:
        """Writes a .vtu file of the "field", the "wall" or the "fronts"."""
        self.native.write_vtk(path, part)


def load_checkpoint(path: str | os.PathLike[str], dimension: int = 2,
                    gas: Gas | str = "ideal") -> Flow:
    """The flow in a checkpoint. A mixture must be the one that was solved for. Unlike a pickle it
    has no problem, so its loads have the default reference."""
    own = gas_of(gas)
    solution = _native.load(dimension, vars(own), path)
    stored = {key: value for key, value in solution.facts().items() if key in vars(own)}
    return Flow(solution, dataclasses.replace(own, **stored))
