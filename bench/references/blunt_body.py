"""Prints the stand-off of a cylinder or a sphere of radius 1, by a method that shares nothing with
xdgfit: Chebyshev collocation between the body and the shock, solved by least squares.

The digits that stay the same from one line to the next are settled. Gamma is 1.4.
"""

import argparse
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]  # real, or complex for the derivatives
GAMMA = 1.4


def chebyshev(n: int) -> tuple[Array, Array]:
    """Lobatto's n nodes on [-1, 1], ascending, and the matrix that differentiates on them."""
    x = -np.cos(np.pi * np.arange(n) / (n - 1))
    weights = (-1.0) ** np.arange(n) * np.where(np.arange(n) % (n - 1) == 0, 0.5, 1)
    matrix = weights[None, :] / weights[:, None] / (x[:, None] - x[None, :] + np.eye(n))
    return x, matrix - np.diag(matrix.sum(axis=1))


class Layer:
    """The shock layer up to 90 degrees from the nose, in units of the stream's speed and density.

    The unknowns are the radial and the tangential velocity and the pressure's logarithm on each
    ray, then the shock's radius on it. The density follows from the total enthalpy.
    """

    def __init__(self, mach: float, sphere: bool, n: int) -> None:
        self.ambient = 1 / (GAMMA * mach**2)
        self.sphere = sphere
        self.n = n
        x, matrix = chebyshev(n)
        self.depth, self.by_depth = (1 + x) / 2, 2 * matrix
        self.angle, self.by_angle = np.pi / 2 * self.depth, 2 / np.pi * self.by_depth

    def behind(self, radius: Array) -> list[Array]:
        """The three variables just behind a shock."""
        slope = radius @ self.by_angle.T / radius
        normal = np.stack([1 + 0 * slope, -slope]) / np.sqrt(1 + slope**2)
        radial, tangential = -np.cos(self.angle), np.sin(self.angle)
        speed = radial * normal[0] + tangential * normal[1]
        drop = 2 / (GAMMA + 1) * (speed - GAMMA * self.ambient / speed)
        return [radial - drop * normal[0], tangential - drop * normal[1],
                np.log(self.ambient + speed * drop)]

    def residual(self, unknowns: Array) -> Array:
        """For each row of unknowns: Euler's equations at all nodes, and the boundary conditions."""
        n = self.n
        u, v, q = (unknowns[:, k * n * n:(k + 1) * n * n].reshape(-1, n, n) for k in range(3))
        radius = unknowns[:, 3 * n * n:]
        gap, depth = radius[:, None, :] - 1, self.depth[:, None]
        r = 1 + depth * gap
        lean = depth * (radius @ self.by_angle.T)[:, None, :]

        def slopes(f: Array) -> tuple[Array, Array]:
            outwards = self.by_depth @ f / gap
            return outwards, (f @ self.by_angle.T - lean * outwards) / r

        (ur, ut), (vr, vt), (qr, qt) = slopes(u), slopes(v), slopes(q)
        heat = self.ambient + (GAMMA - 1) / (2 * GAMMA) * (1 - u * u - v * v)  # p / rho
        off_axis = v[..., 1:] / (r[..., 1:] * np.tan(self.angle[1:]))
        spreading = u / r + np.concatenate([vt[..., :1], off_axis], axis=2) if self.sphere else 0
        equations = [(u * qr + v * qt) / GAMMA + ur + u / r + vt + spreading,
                     u * ur + v * ut - v * v / r + heat * qr,
                     u * vr + v * vt + u * v / r + heat * qt]
        # The gas on the wall has come through the normal shock.
        ratio = (GAMMA - 1 + 2 * GAMMA * self.ambient) / (GAMMA + 1)
        pressure = self.ambient + 1 - ratio
        entropy = GAMMA * np.log(heat[:, 0] / (pressure * ratio)) - (GAMMA - 1) * (
            q[:, 0] - math.log(pressure))
        conditions = [u[:, 0], entropy, v[..., 0], ut[..., 0] / n, qt[..., 0] / n, lean[:, -1, :1],
                      *(f[:, -1] - shocked for f, shocked in zip((u, v, q), self.behind(radius)))]
        return np.concatenate([*((f * gap / n).reshape(len(u), -1) for f in equations),
                               *conditions], axis=1)

    def guess(self) -> Array:
        """A parabolic shock, and straight lines from it to Newton's wall pressure."""
        ratio = (GAMMA - 1 + 2 * GAMMA * self.ambient) / (GAMMA + 1)
        radius = 1 + (0.8 if self.sphere else 2.5) * ratio * (1 + self.angle**2)
        wall = [0 * radius, 0.5 * np.sin(self.angle),
                np.log(0.1 + 0.85 * np.cos(self.angle)**2 + self.ambient / 2)]
        fields = [np.outer(1 - self.depth, low) + np.outer(self.depth, high)
                  for low, high in zip(wall, self.behind(radius))]
        return np.concatenate([*(f.ravel() for f in fields), radius])

    def solve(self, unknowns: Array) -> Array:
        """Gauss and Newton's method, with derivatives by complex steps."""
        def size(at: Array) -> float:
            with np.errstate(invalid="ignore"):
                return float(np.linalg.norm(self.residual(at[None])))

        for _ in range(40):
            values = self.residual(unknowns + 1e-30j * np.eye(len(unknowns)))
            system = np.vstack([values.imag / 1e-30, values.real[0]]).T
            triangle = np.asarray(np.linalg.qr(system, mode="r"))
            step = np.linalg.solve(triangle[:-1, :-1], triangle[:-1, -1])
            while not size(unknowns - step) <= size(unknowns):
                step /= 2
            unknowns = unknowns - step
            if abs(step).max() < 1e-8:
                break
        return unknowns

    def taken_from(self, other: "Layer", unknowns: Array) -> Array:
        n = other.n
        matrix = chebyshev_modes(self.depth, n) @ np.linalg.inv(chebyshev_modes(other.depth, n))
        fields = matrix @ unknowns[:3 * n * n].reshape(3, n, n) @ matrix.T
        return np.concatenate([fields.ravel(), matrix @ unknowns[3 * n * n:]])

    def standoff(self, unknowns: Array) -> float:
        return float(unknowns[3 * self.n**2]) - 1


def chebyshev_modes(x: Array, n: int) -> Array:
    """The first n polynomials at points of [0, 1]."""
    return np.asarray(np.cos(np.outer(np.arccos(2 * x - 1), np.arange(n))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("body", choices=("cylinder", "sphere"))
    parser.add_argument("mach", type=float)
    parser.add_argument("--nodes", type=int, default=24, help="the most, in each direction")
    options = parser.parse_args()
    if not options.mach >= 2:
        parser.error(f"the Mach number is {options.mach}; give 2 or more, for a supersonic outflow")
    layer = Layer(options.mach, options.body == "sphere", 6)
    unknowns = layer.solve(layer.guess())
    for n in range(8, options.nodes + 1, 4):
        layer, coarser = Layer(options.mach, layer.sphere, n), layer
        unknowns = layer.solve(layer.taken_from(coarser, unknowns))
        misfit = abs(layer.residual(unknowns[None])).max()
        print(f"{n:2} nodes: stand-off {layer.standoff(unknowns):.11f}, misfit {misfit:.0e}",
              flush=True)


if __name__ == "__main__":
    main()
