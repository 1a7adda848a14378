"""The laminar flows that SU2 runs, each on a mesh that is fitted to its walls."""

import math
from dataclasses import dataclass

import numpy as np

from openfoam_flows import Array, ellipse


@dataclass(frozen=True)
class Flow:
    name: str
    mach: float
    reynolds: float  # on the unit of length
    kelvin: float
    wall_kelvin: float
    nodes: Array  # by row from the axis or the inflow, then by column from the wall, then x and y
    blunt: bool  # whether the first row is an axis, and not the inflow
    leading_edge: int = 0  # the row at which the wall begins
    courant: float = 10
    flux: str = "SLAU2"  # it converges at a strong shock


def stretched(cells: int, first: float, last: float) -> Array:
    """Nodes from 0 to 1. The cells grow evenly from about `first`, and level off at `last`."""
    def nodes(growth: float) -> Array:
        sizes = 1 / (growth ** -np.arange(cells) / first + 1 / last)
        return np.concatenate([[0], np.cumsum(sizes)])

    low, high = 1.0, 2.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if nodes(middle)[-1] < 1 else (low, middle)
    return np.asarray(nodes(high) / nodes(high)[-1])


def between(wall: Array, rim: Array, shares: Array) -> Array:
    return np.asarray(wall[:, None] + shares[None, :, None] * (rim - wall)[:, None])


def cylinder(around: int, radial: int) -> Flow:
    """Radius 1 at Mach 4. The rim follows the shock, a fifth of its distance further out."""
    angles = np.linspace(0, math.pi / 2, around + 1)
    wall = ellipse(angles, 0, 1, 1)
    # A conic section through the shock's points on both axes.
    shock = 2.93 / (1 + 0.895 * np.cos(angles))
    rim = wall * (1 + 1.2 * (shock - 1))[:, None]
    shares = stretched(radial, 0.04 / radial, 2.2 / radial)
    return Flow("cylinder", 4, 1e4, 220, 300, between(wall, rim, shares), blunt=True)


def corner(along: int, across: int) -> Flow:
    """Carter's plate with a ramp of 10 degrees at x = 1, at Mach 3."""
    ahead, on_ramp, beyond = along // 12, along // 4, along // 6
    on_plate = along - ahead - on_ramp - beyond
    first = 0.3 / along
    x = np.concatenate([-0.05 * stretched(ahead, first / 0.05, 1)[:0:-1],
                        stretched(on_plate, first, 1.3 / on_plate),
                        np.linspace(1, 1.5, on_ramp + 1)[1:],
                        # The outlet is felt far upstream, through the subsonic gas at the wall.
                        1.5 + 2.5 * stretched(beyond, 0.2 / on_ramp, 3 / beyond)[1:]])
    height = np.maximum(x - 1, 0) * math.tan(math.radians(10))
    # The rim stays ahead of the wave from the leading edge.
    rim = np.stack([x, 0.1 + 0.5 * x], axis=1)
    shares = stretched(across, 0.08 / across, 5 / across)
    return Flow("corner", 3, 16800, 216.65, 606.7,
                between(np.stack([x, height], axis=1), rim, shares), False, ahead, 100, "ROE")
