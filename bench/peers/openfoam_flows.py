"""The flows that rhoCentralFoam runs, each on a mesh that is fitted to its walls."""

import math
from dataclasses import dataclass
from typing import Optional

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
GAMMA = 1.4


@dataclass(frozen=True)
class Flow:
    name: str
    mach: float
    end_time: float  # by which the shock has settled
    # By row from the axis or floor, then by column from the inflow, then x and y. In 3D by layer
    # first, and with z.
    nodes: Array
    blunt: bool = True  # whether the rows end on the body, and not at the outflow
    axisymmetric: bool = False
    courant: float = 0.5
    shocked: Optional[NDArray[np.bool_]] = None  # the cells that start behind a normal shock

    @property
    def is_solid(self) -> bool:
        return self.nodes.ndim == 4

    @property
    def cells(self) -> int:
        return math.prod(count - 1 for count in self.nodes.shape[:-1])


def between(outer: Array, inner: Array, cells: int) -> Array:
    share = np.linspace(0, 1, cells + 1)[None, :, None]
    return np.asarray(outer[:, None] * (1 - share) + inner[:, None] * share)


def ellipse(angles: Array, centre: float, upstream: float, across: float) -> Array:
    return np.stack([centre - upstream * np.cos(angles), across * np.sin(angles)], axis=1)


def cylinder(radial: int, around: int) -> Flow:
    """Radius 1 at Mach 4. The shock crosses the axes at 1.54 and about 2.9."""
    upstream, across = 1.8, 3.6
    dense = np.linspace(0, math.pi / 2, 2001)
    steps = np.hypot(*np.diff(ellipse(dense, 0, upstream, across), axis=0).T)
    arc = np.concatenate([[0], np.cumsum(steps)])
    angles = np.interp(np.linspace(0, arc[-1], around + 1), arc, dense)
    body = ellipse(np.linspace(0, math.pi / 2, around + 1), 0, 1, 1)
    return Flow("cylinder", 4, 12, between(ellipse(angles, 0, upstream, across), body, radial))


def capsule(radial: int, around: int) -> Flow:
    """Apollo's forebody at Mach 6. The rows crowd towards the shoulder, and fan out there."""
    nose, base, shoulder = 2.4, 1.0, 0.1
    joint = math.asin((base - shoulder) / (nose - shoulder))
    length = nose * joint + shoulder * (math.pi / 2 - joint)
    index = np.linspace(0, 1, around + 1)
    arc = length * (0.4 * index + 0.6 * np.sin(math.pi / 2 * index))
    turn = np.where(arc < nose * joint, arc / nose, joint + (arc - nose * joint) / shoulder)
    widest = nose - (nose - shoulder) * math.cos(joint)
    body = np.where((turn < joint)[:, None], ellipse(turn, nose, nose, nose),
                    ellipse(turn, widest, shoulder, shoulder) + [0, base - shoulder])
    outer = ellipse(0.3 * math.pi / 2 * arc / length + 0.7 * turn, widest, widest + 0.5, 2)
    nodes = between(outer, body, radial)
    nodes[0, :, 1] = 1e-5  # so that the faces on the axis have an area
    return Flow("capsule", 6, 3, nodes, axisymmetric=True)


def reflection(across: int, along: int) -> Flow:
    """The channel of the example shock_network, with a line of nodes at the wedge's corner."""
    step = 1.62 / (along - 2)
    x = np.linspace(-2 * step, 1.62, along + 1)
    bend = 0.112 * np.log(np.cosh((x - 1) / 0.16) / math.cosh(1 / 0.16))
    roof = np.where(x > 0, 1 - math.tan(math.radians(27)) * (0.3 * x - bend), 1)
    nodes = between(np.stack([x, 0 * x], axis=1), np.stack([x, roof], axis=1), across)
    nodes = nodes.transpose(1, 0, 2)
    # From the free stream alone, the smeared shock stays in a regular reflection. On 20 rows
    # it returns to one from this start too.
    shocked = nodes[:-1, :-1, 0] > 0.95
    # At 0.5 the temperature turns negative while the shocks form.
    return Flow("reflection", 4, 12, nodes, blunt=False, courant=0.25, shocked=shocked)


def sphere(radial: int, around: int) -> Flow:
    """A quarter of the sphere of radius 1 at Mach 8, to 65 degrees from the nose along each plane
    of symmetry and 92 between them. The inflow is a third further from the wall than the shock."""
    z, y = np.meshgrid(*[np.linspace(0, math.radians(65), around + 1)] * 2, indexing="ij")
    angles = np.hypot(y, z)
    across = np.sinc(angles / math.pi)
    body = np.stack([-np.cos(angles), y * across, z * across], axis=2)
    gap = 1.33 * (1.65 / (1 + 0.447 * np.cos(angles)) - 1)
    radii = 1 + gap[:, :, None] * np.linspace(1, 0, radial + 1)
    return Flow("sphere", 8, 0.8, body[:, :, None] * radii[..., None])
