"""Draws arrays on matplotlib's axes. It needs nothing else of the package, so that the examples'
scripts can use it on their files."""
import math
from collections.abc import Sequence
from typing import Any

import numpy
from matplotlib import cm, colors
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

Array = NDArray[numpy.float64]

FITTED, FRONT, SOLID = "#1f5fa8", "#c0272d", "#8a8a8a"
STYLES = {"shock": ("-", 1.5), "contact": ("--", 1.2), "fan_edge": ("-", 0.6)}
OTHER_STYLE = (":", 1.0)


def node_numbers(order: int) -> dict[tuple[int, int], int]:
    """The number that VTK gives the node (i, j) of a Lagrange quadrilateral."""
    inner = range(1, order)
    nodes = [(0, 0), (order, 0), (order, order), (0, order)]
    nodes += [(i, 0) for i in inner] + [(order, j) for j in inner]
    nodes += [(i, order) for i in inner] + [(0, j) for j in inner]
    nodes += [(i, j) for j in inner for i in inner]
    return {node: number for number, node in enumerate(nodes)}


def triangles_of(ends: Sequence[int]) -> NDArray[numpy.int64]:
    """Splits each Lagrange cell between its nodes. `ends` has where each cell's nodes end."""
    firsts = numpy.array([0, *ends[:-1]])
    sizes = numpy.array(ends) - firsts
    triangles = []
    for size in numpy.unique(sizes):
        order = math.isqrt(size) - 1
        numbers = node_numbers(order)
        own = [[numbers[i, j], numbers[i + 1, j + k], numbers[i + 1 - k, j + 1]]
               for i in range(order) for j in range(order) for k in (0, 1)]
        triangles.append((firsts[sizes == size, None, None] + numpy.array(own)).reshape(-1, 3))
    return numpy.concatenate(triangles)


def draw_field(axes: Any, points: Array, ends: Sequence[int], values: Array, label: str) -> None:
    """Draws the values at the nodes of Lagrange cells, so that a fitted jump stays sharp."""
    x, y = points[:, 0], points[:, 1]
    axes.set_facecolor(SOLID)
    image = axes.tripcolor(x, y, triangles_of(ends), values, shading="gouraud", cmap="YlGnBu")
    axes.figure.colorbar(image, ax=axes, label=label, shrink=0.7)
    axes.set(aspect="equal", xlabel="x", ylabel="y", xlim=(x.min(), x.max()),
             ylim=(y.min(), y.max()))


def draw_cells(axes: Any, boxes: Array) -> None:
    """Each row has a cell's lower corner, and then its upper one."""
    corners = boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2)
    axes.add_collection(PolyCollection(corners, facecolors="none", edgecolors="black",
                                       linewidths=0.3, alpha=0.35), autolim=False)


def draw_front(axes: Any, kind: str, points: Array) -> None:
    """Draws a 2D front in the style of its kind."""
    style, width = STYLES.get(kind, OTHER_STYLE)
    axes.plot(*points.T, style, color=FRONT, linewidth=width, label=kind.replace("_", " "))


def frame_fronts(axes: Any, points: Array) -> None:
    """Leaves out the undisturbed stream, but for a margin round these points of the fronts."""
    margin = 0.1 * numpy.ptp(points[:, 1])
    (left, _), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    axes.set_xlim(left=max(left, points[:, 0].min() - margin))
    axes.set_ylim(max(bottom, points[:, 1].min() - margin), min(top, points[:, 1].max() + margin))


def mirrored(corners: Array, axis: int) -> Array:
    """Triangles with their images, if they end at the plane across that axis."""
    if corners[..., axis].min() < -1e-9 * numpy.ptp(corners[..., :3]):
        return corners
    image = corners * numpy.where(numpy.arange(corners.shape[-1]) == axis, -1, 1)
    return numpy.concatenate([corners, image])


def draw_solid(axes: Any, wall: Array, shock: Array, label: str) -> None:
    """Draws a 3D wall, and the far half of its shock. Both are triangles, whose three corners each
    have x, y, z and a value."""
    wall = mirrored(mirrored(wall, 1), 2)
    shock = mirrored(shock, 2)[..., :3]
    shock = shock[shock[..., 1].min(axis=1) > -1e-9 * numpy.ptp(shock)]
    values = wall[..., 3].mean(axis=1)
    scale = cm.ScalarMappable(colors.Normalize(values.min(), values.max()), "viridis")
    axes.computed_zorder = False
    axes.add_collection3d(Poly3DCollection(shock, facecolors=FRONT, alpha=0.2, linewidths=0))
    axes.add_collection3d(Poly3DCollection(wall[..., :3], facecolors=scale.to_rgba(values),
                                           antialiased=False))
    points = numpy.concatenate([wall[..., :3], shock]).reshape(-1, 3)
    x, y, z = zip(points.min(axis=0), points.max(axis=0))
    axes.set(xlim=x, ylim=y, zlim=z, xlabel="x", ylabel="y", zlabel="z",
             title=f"Wall {label}, and the far half of the fitted shock")
    axes.set_box_aspect(numpy.ptp(points, axis=0), zoom=0.9)
    axes.locator_params(axis="x", nbins=2)
    axes.view_init(elev=12, azim=-130)
    axes.figure.colorbar(scale, ax=axes, shrink=0.6, label=label)
