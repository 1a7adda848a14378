"""The conditions on the sides of a domain. A State or a function stands for the gas outside."""
import dataclasses
from collections.abc import Callable
from typing import Any

from .checks import number
from .gases import Field, State, native_field


@dataclasses.dataclass(frozen=True, repr=False)
class Boundary:
    """A condition. The functions of this module make it."""

    kind: str
    numbers: tuple[float, ...] = ()
    state: State | None = None
    velocity: Callable[[float], float] | None = None
    parts: tuple["Side", ...] = ()

    def __repr__(self) -> str:
        return f"<Boundary {' '.join([self.kind, *map(str, self.numbers)])}>"


Side = Boundary | Field | None


def wall() -> Boundary:
    """A slip wall, a line of symmetry or the axis."""
    return Boundary("wall")


def supersonic_outflow() -> Boundary:
    """An exit that the gas leaves faster than sound."""
    return Boundary("outflow")


def open_side() -> Boundary:
    """A cut through supersonic flow, which lets waves out."""
    return Boundary("open")


def non_reflecting() -> Boundary:
    """Waves leave as if the initial state went on for ever."""
    return Boundary("non_reflecting")


def periodic() -> Boundary:
    """What leaves comes in at the opposite side. For time-accurate runs."""
    return Boundary("periodic")


def back_pressure(pressure: float) -> Boundary:
    """A static pressure outside."""
    return Boundary("back_pressure", (number("the back pressure", pressure),))


def total_conditions(state: State) -> Boundary:
    """Subsonic inflow from this gas at rest."""
    return Boundary("reservoir", state=state)


def mass_inflow(rate: float, supply: State) -> Boundary:
    """So much mass per time comes in, with the total enthalpy of `supply`."""
    return Boundary("mass_inflow", (number("the mass flow", rate),), supply)


def mass_outflow(rate: float) -> Boundary:
    """So much mass per time leaves."""
    return Boundary("mass_outflow", (number("the mass flow", rate),))


def piston(velocity: Callable[[float], float]) -> Boundary:
    """A wall of a 1D flow that moves with a velocity, a function of time."""
    return Boundary("piston", velocity=velocity)


def split(low: Side, position: float, high: Side) -> Boundary:
    """One condition up to a coordinate along the side, and another beyond it."""
    return Boundary("split", (number("the position", position),), parts=(low, high))


def native_side(side: Side, dimension: int) -> dict[str, Any]:
    if not isinstance(side, Boundary):
        if getattr(side, "__module__", None) == __name__:
            raise ValueError(f"a side is {side!r}; call that function, as in wall()")
        return {"kind": "unset" if side is None else "given",
                "state": native_field(side, dimension)}
    velocity = side.velocity
    return {"kind": side.kind, "numbers": side.numbers,
            "state": native_field(side.state, dimension),
            "velocity": checked("the piston's velocity", velocity),
            "parts": [native_side(part, dimension) for part in side.parts]}


def checked(name: str, function: Callable[[float], float] | None) -> Any:
    """A user's function of one number, whose values are checked."""
    if function is not None and not callable(function):
        raise ValueError(f"{name} is {function!r}; give a function of one number")
    own = function
    return None if own is None else lambda x: number(name, own(x))
