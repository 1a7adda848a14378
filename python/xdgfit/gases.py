"""Gases, and their states."""
import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import _native
from .checks import array, number, one_of


class State(NamedTuple):
    """A gas at one place. A velocity that is one number runs along x."""

    density: float
    velocity: float | Sequence[float]
    pressure: float


Field = State | Callable[..., State | tuple[float, Any, float]]
"""A State, or a function of the coordinates that gives one: f(x) in 1D, and f(x, y) in 2D."""


@dataclasses.dataclass(frozen=True)
class Gas:
    """What flows. Wherever a Gas is asked for, the name of its model will do.

    model: "ideal", or for a mixture in SI units "frozen", "equilibrium" or "reacting".
    mixture: "air5", "air13" (with ions, up to 12 km/s) or "mars". Only air5 has reactions.
    gamma, gas_constant: of an ideal gas.
    """

    model: str = "ideal"
    mixture: str = "air5"
    gamma: float = 1.4
    gas_constant: float = 287.05

    def __post_init__(self) -> None:
        one_of("the gas", self.model, ("ideal", "frozen", "equilibrium", "reacting"))
        one_of("the mixture", self.mixture, ("air5", "air13", "mars"))
        number("gamma", self.gamma)
        number("gas_constant", self.gas_constant)
        if self.model == "reacting" and self.mixture != "air5":
            raise ValueError(f"the mixture {self.mixture} has no reactions; give air5, "
                             "or the model equilibrium")
        if self.model == "ideal" and self.mixture != "air5":
            raise ValueError(f"an ideal gas is no mixture; for {self.mixture} give the model "
                             "frozen or equilibrium")
        for key in ("gamma", "gas_constant"):
            if self.model != "ideal" and (value := getattr(self, key)) != getattr(Gas, key):
                raise ValueError(f"{key} is {value}, but a mixture has its own; leave it out")

    def state(self, pressure: float, temperature: float, *, speed: float | None = None,
              mach: float | None = None) -> State:
        """The gas at rest, or moving along x at a speed or a Mach number."""
        if speed is not None and mach is not None:
            raise ValueError(f"both speed {speed} and mach {mach} are given; leave one out")
        density, sound = _native.at_rest(vars(self), number("the pressure", pressure),
                                         number("the temperature", temperature))
        velocity = number("speed", speed or 0) if mach is None else number("mach", mach) * sound
        return State(density, velocity, pressure)


def gas_of(gas: Gas | str) -> Gas:
    return gas if isinstance(gas, Gas) else Gas(gas)


def flattened(state: Any, dimension: int) -> list[float]:
    """Density, the velocity's components and pressure."""
    try:
        density, velocity, pressure = state
    except (TypeError, ValueError):
        raise ValueError(f"a state is {state!r}; give density, velocity and pressure") from None
    if hasattr(velocity, "__len__") and getattr(velocity, "ndim", 1) > 0:
        components = array("a velocity", velocity, dimension).tolist()
    else:
        components = [number("a velocity", velocity)] + [0.0] * (dimension - 1)
    return [number("a density", density), *components, number("a pressure", pressure)]


def native_field(field: Field | None, dimension: int) -> Any:
    if callable(field):
        function = field
        return lambda x, _: flattened(function(*x), dimension)
    return None if field is None else flattened(field, dimension)
