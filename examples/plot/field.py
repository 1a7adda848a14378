"""Draws a 2D result from its VTK file: the field, the cells and the fronts."""
import itertools
import math
import xml.etree.ElementTree as ElementTree
from typing import Any

from matplotlib.collections import PolyCollection

from results import FRONT, columns, folder, table

STYLES = {"shock": ("-", 1.5), "contact": ("--", 1.2), "fan_edge": ("-", 0.6),
          "mach_line": (":", 1.0)}


def node_numbers(order: int) -> dict[tuple[int, int], int]:
    """The number that VTK gives the node (i, j) of a Lagrange quadrilateral."""
    inner = range(1, order)
    nodes = [(0, 0), (order, 0), (order, order), (0, order)]
    nodes += [(i, 0) for i in inner] + [(order, j) for j in inner]
    nodes += [(i, order) for i in inner] + [(0, j) for j in inner]
    nodes += [(i, j) for j in inner for i in inner]
    return {node: number for number, node in enumerate(nodes)}


def triangles_of(ends: list[float]) -> list[list[int]]:
    """Splits each cell between its nodes."""
    triangles = []
    for first, last in zip([0.0] + ends, ends):
        order = math.isqrt(int(last - first)) - 1
        numbers = node_numbers(order)
        for i, j in ((i, j) for i in range(order) for j in range(order)):
            a, b, c, d = (int(first) + numbers[node]
                          for node in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)))
            triangles += [[a, b, c], [a, c, d]]
    return triangles


def draw_fronts(axes: Any, case: str) -> None:
    """Draws each front in the style of its kind."""
    for _, group in itertools.groupby(table(f"{case}/fronts.csv"), lambda row: row.get("front")):
        rows = list(group)
        kind = rows[0].get("kind", "shock")
        style, width = STYLES[kind]
        axes.plot([float(row["x"]) for row in rows], [float(row["y"]) for row in rows], style,
                  color=FRONT, linewidth=width, label=kind.replace("_", " "))


def draw_field(figure: Any, axes: Any, name: str, label: str, frame: bool = True,
               case: str = ".") -> None:
    """Draws one array of the result in the subfolder `case`. With `frame`, it shows only the
    surroundings of the fronts."""
    arrays = {str(array.get("Name")): [float(word) for word in (array.text or "").split()]
              for array in ElementTree.parse(folder() / case / "field.vtu").iter("DataArray")}
    x, y = arrays["Points"][0::3], arrays["Points"][1::3]
    axes.set_facecolor("#8a8a8a")
    image = axes.tripcolor(x, y, triangles_of(arrays["offsets"]), arrays[name], shading="gouraud",
                           cmap="YlGnBu")
    figure.colorbar(image, ax=axes, label=label, shrink=0.7)
    boxes = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
             for x0, y0, x1, y1 in zip(*columns(f"{case}/cells.csv", "x0", "y0", "x1", "y1"))]
    axes.add_collection(PolyCollection(boxes, facecolors="none", edgecolors="black",
                                       linewidths=0.3, alpha=0.35))
    front_x, front_y = columns(f"{case}/fronts.csv", "x", "y")
    draw_fronts(axes, case)
    axes.set(aspect="equal", xlabel="x", ylabel="y", xlim=(min(x), max(x)), ylim=(min(y), max(y)))
    if front_x and frame:
        margin = 0.1 * (max(front_y) - min(front_y))
        axes.set_xlim(left=max(min(x), min(front_x) - margin))
        axes.set_ylim(max(min(y), min(front_y) - margin), min(max(y), max(front_y) + margin))
