"""The plain results of a run."""
import dataclasses
from typing import NamedTuple

from .checks import Array


class Measurement(NamedTuple):
    """A number of a steady flow, and a bound of its error in the same units."""

    value: float
    error: float


class Front(NamedTuple):
    """A fitted "shock", "contact", "fan_edge" or "mach_line"."""

    kind: str
    points: Array
    """A row of coordinates for each."""
    speeds: Array

    def __repr__(self) -> str:
        return f"<Front {self.kind} from {self.points[0].round(6).tolist()}>"


class Junction(NamedTuple):
    """Where fronts of a 2D flow begin, meet or reflect."""

    kind: str
    x: float
    y: float


class Step(NamedTuple):
    """How far a run is."""

    number: int
    degree: int
    time: float
    residual: float


@dataclasses.dataclass(frozen=True, repr=False)
class Summary:
    """How a run went."""

    status: str
    succeeded: bool
    message: str
    iterations: int
    seconds: float
    residual: float
    conservation_error: float
    error_estimate: float
    """The relative error of a steady flow as a whole."""
    fallbacks: dict[str, str]
    """What the run has given up, and why."""
    caveats: dict[str, str]
    """How the model may fail to describe the real flow."""

    def __repr__(self) -> str:
        return f"<Summary {self.status}: {self.message}>"
