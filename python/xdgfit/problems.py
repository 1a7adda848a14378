"""What to solve: a body in a stream, a duct, or a flow on your own grid."""
import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy
from numpy.typing import ArrayLike

from .bodies import Body
from .boundaries import Side, checked, native_side
from .checks import array, number, optional_number, whole_number
from .gases import Field, Gas, State, flattened, gas_of, native_field


@dataclasses.dataclass(frozen=True, repr=False)
class Problem:
    """A flow to be solved. `body_in_stream`, `flow_in_duct` and `on_grid` make it."""

    name: str
    dimension: int
    gas: Gas
    body: Body | None = None
    stream: State | None = None
    sides: tuple[Side, ...] = ()
    fields: dict[str, Field | None] = dataclasses.field(default_factory=dict)
    functions: dict[str, Any] = dataclasses.field(default_factory=dict)
    numbers: dict[str, Any] = dataclasses.field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Problem {self.name}, {self.dimension}D, {self.gas.model} gas>"

    @property
    def viscous(self) -> bool:
        """Whether it has the Navier-Stokes equations."""
        return "prandtl" in self.numbers

    def native(self) -> dict[str, Any]:
        keys = {"dimension": self.dimension, "gas": vars(self.gas), **self.numbers,
                "sides": [native_side(side, self.dimension) for side in self.sides],
                "stream": self.stream and flattened(self.stream, self.dimension)}
        keys |= {key: native_field(field, self.dimension) for key, field in self.fields.items()}
        keys |= {key: checked(f"the {key}", own) for key, own in self.functions.items()
                 if key != "wall_temperature"}
        if (heat := self.functions.get("wall_temperature")) is not None:
            keys["wall_temperature"] = lambda x: number("wall_temperature", heat(*x))
        if self.body is not None and self.dimension == 3:
            keys["solid"] = self.body.solid
        elif self.body is not None:
            keys |= {"body": self.body.native, "extent": self.body.extent}
        return keys


@dataclasses.dataclass(frozen=True)
class _Uniform:
    value: float

    def __call__(self, *_: float) -> float:
        return self.value


def _stream(gas: Gas, mach: float | None, speed: float | None, pressure: float | None,
            temperature: float) -> tuple[Gas, State]:
    if mach is None and speed is None:
        raise ValueError("the stream has no speed; give mach, or speed with pressure")
    if pressure is not None:
        return gas, gas.state(pressure, temperature, speed=speed, mach=mach)
    if gas.model != "ideal" or speed is not None:
        raise ValueError("a mixture or a speed needs SI units; give the stream's pressure in Pa")
    gas.state(1, temperature)  # checks gamma and the temperature
    own = dataclasses.replace(gas, gas_constant=1 / (gas.gamma * temperature))
    return own, State(gas.gamma, number("mach", mach), 1)


def _size(name: str, value: float | None) -> float | None:
    if value is not None and not 0 < number(name, value) < math.inf:
        raise ValueError(f"{name} is {value}; give a positive number")
    return optional_number(name, value)


def _centre(centre: Sequence[float], body: Body, solid: bool) -> list[float]:
    """A body of revolution takes (x, y) or (x, y, z) at any angle. Up is y in 2D, and z in 3D."""
    own: list[float] = array("moment_centre", centre, -1).tolist()
    counts = (2, 3) if body.axisymmetric else (body.dimension,)
    if len(own) not in counts or not all(map(math.isfinite, own)):
        raise ValueError(f"moment_centre is {own}; give {counts[-1]} finite coordinates")
    return [own[0], own[1] if len(own) == 3 else 0, own[-1]] if solid else [own[0], own[-1]]


def body_in_stream(
        body: Body, *, mach: float | None = None, speed: float | None = None,
        pressure: float | None = None, temperature: float = 296, gas: Gas | str = "ideal",
        incidence: float = 0, sideslip: float = 0, three_d: bool = False, whole: bool = False,
        reynolds: float | None = None, viscous: bool = False, prandtl: float = 0.72,
        wall_temperature: float | Callable[[float, float], float] | None = None,
        emissivity: float | None = None, catalytic: bool = False,
        reference_area: float | None = None, reference_length: float | None = None,
        moment_centre: Sequence[float] | None = None) -> Problem:
    """A body in a uniform stream, at a Mach number or a speed.

    With a `pressure` everything is in SI units, the body's size too. Without one, the stream has
    the pressure 1 and the speed of sound 1. Temperatures are in K either way.

    A body of revolution is solved in 3D if it has an incidence or a sideslip. `three_d` asks for
    that at any angle, and with no plane of symmetry, as a derivative by an angle needs. `whole`
    solves both sides of a symmetric planar body.

    The flow is viscous with a `reynolds` number on the unit of length, or with `viscous` and the
    gas's own viscosity. The wall is adiabatic unless it has a temperature, which may be f(x, y),
    or radiates with an `emissivity`.

    Loads are coefficients: by default on the frontal area and width, and about the nose. For a
    planar body `moment_centre` is in wind axes, and does not pitch with it.
    """
    if not isinstance(body, Body):
        raise ValueError(f"the body is {body!r}; give one such as sphere()")
    own, stream = _stream(gas_of(gas), mach, speed, pressure, number("temperature", temperature))
    turned = number("incidence", incidence) != 0 or number("sideslip", sideslip) != 0
    solid = body.dimension == 3 or (body.axisymmetric and (turned or three_d))
    if not solid and (sideslip != 0 or three_d):
        raise ValueError(f"{body} is planar; leave out sideslip and three_d")
    numbers = {
        "axisymmetric": body.axisymmetric, "whole": bool(three_d or whole),
        "incidence": math.radians(incidence), "sideslip": math.radians(sideslip),
        "reference_area": _size("reference_area", reference_area),
        "reference_length": _size("reference_length", reference_length),
        "moment_centre": None if moment_centre is None else _centre(moment_centre, body, solid)}
    functions = {}
    if reynolds is not None or viscous:
        if solid:
            raise ValueError("a 3D flow is inviscid; leave out the angles, or the viscosity")
        if pressure is None and (reynolds is None or emissivity is not None):
            raise ValueError("viscous and emissivity need SI units; give the stream's pressure")
        if own.model != "ideal" and prandtl != 0.72:
            raise ValueError(f"prandtl is {prandtl}, but a mixture has its own; leave it out")
        if catalytic and own.model != "reacting":
            raise ValueError(f"the wall is catalytic, but the gas is {own.model}; give reacting")
        if emissivity is not None and wall_temperature is not None:
            raise ValueError("the wall has a temperature and an emissivity; leave one out")
        numbers |= {"reynolds": optional_number("reynolds", reynolds),
                    "prandtl": number("prandtl", prandtl), "catalytic": bool(catalytic),
                    "emissivity": optional_number("emissivity", emissivity)}
        if wall_temperature is not None:
            functions["wall_temperature"] = (
                wall_temperature if callable(wall_temperature)
                else _Uniform(number("wall_temperature", wall_temperature)))
    elif wall_temperature is not None or emissivity is not None or catalytic:
        raise ValueError("an inviscid flow takes no wall condition; give reynolds or viscous")
    return Problem(f"{body.name} in a stream", 3 if solid else 2, own, body, stream,
                   functions=functions, numbers=numbers)


def flow_in_duct(roof: Callable[[float], float], begin: float, end: float, inlet: Side, exit: Side,
                 *, floor: Callable[[float], float] | None = None, axisymmetric: bool = False,
                 gas: Gas | str = "ideal") -> Problem:
    """A 2D duct along x, from the y of its walls. The inlet is a supersonic State,
    `total_conditions` or a `mass_inflow`. A fit places the shock that the exit asks for."""
    return Problem("duct", 2, gas_of(gas), sides=(inlet, exit),
                   functions={"roof": roof, "floor": floor},
                   numbers={"begin": number("begin", begin), "end": number("end", end),
                            "axisymmetric": bool(axisymmetric)})


Axis = tuple[float, float, int] | ArrayLike


def _nodes(name: str, axis: Any) -> list[float]:
    most_cells = 10 ** 8
    if isinstance(axis, list) and len(axis) == 3 and isinstance(axis[2], int):
        raise ValueError(f"{name} is {axis}; give a tuple for cells, or an array for three lines")
    if isinstance(axis, tuple) and len(axis) == 3:
        cells = whole_number(f"the number of cells along {name}", axis[2])
        if not 0 < cells < most_cells:
            raise ValueError(f"{name} has {cells} cells; give 1 to {most_cells}")
        axis = numpy.linspace(number(name, axis[0]), number(name, axis[1]), cells + 1)
    return list(array(name, axis, -1).tolist())


def on_grid(x: Axis, y: Axis | None = None, *, left: Side = None, right: Side = None,
            bottom: Side = None, top: Side = None, initial: Field | None = None,
            upstream: Field | None = None, body: Body | None = None,
            area: Callable[[float], float] | None = None, axisymmetric: bool = False,
            gas: Gas | str = "ideal") -> Problem:
    """A 1D or 2D flow on your own grid. An axis is (begin, end, cells), or an array of its lines.

    `upstream` is the known flow ahead of the shocks. A side that stays in it needs no condition.
    `area` is the cross-section of a 1D duct.
    """
    if y is None and (body, bottom, top, axisymmetric) != (None, None, None, False):
        raise ValueError("body, bottom, top and axisymmetric are for 2D; give y too")
    if y is not None and area is not None:
        raise ValueError("an area is for 1D; leave out y, or give a body")
    if body is not None and not (isinstance(body, Body) and body.dimension == 2):
        raise ValueError(f"the body is {body!r}; on a grid give a 2D one")
    nodes = [_nodes("x", x)] + ([] if y is None else [_nodes("y", y)])
    return Problem("on a grid", len(nodes), gas_of(gas), body, None,
                   (left, right, bottom, top)[:2 * len(nodes)],
                   {"initial": initial, "upstream": upstream}, {"area": area},
                   {"nodes": nodes,
                    "axisymmetric": bool(axisymmetric or (body and body.axisymmetric))})
