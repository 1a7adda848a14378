"""Draws a 2D result from its VTK file: the field, the cells and the fronts."""
import itertools
from typing import Any

import numpy

from results import columns, drawing, table, vtk_arrays


def draw_field(axes: Any, name: str, label: str, frame: bool = True, case: str = ".") -> None:
    """Draws one array of the result in the subfolder `case`. With `frame`, it shows only the
    surroundings of the fronts."""
    arrays = vtk_arrays(f"{case}/field.vtu")
    ends = arrays["offsets"].astype(int).tolist()
    drawing.draw_field(axes, arrays["Points"].reshape(-1, 3), ends, arrays[name], label)
    drawing.draw_cells(axes, numpy.array(columns(f"{case}/cells.csv", "x0", "y0", "x1", "y1")).T)
    for _, group in itertools.groupby(table(f"{case}/fronts.csv"), lambda row: row.get("front")):
        rows = list(group)
        drawing.draw_front(axes, rows[0].get("kind", "shock"),
                           numpy.array([[row["x"], row["y"]] for row in rows], dtype=float))
    fronts = numpy.array(columns(f"{case}/fronts.csv", "x", "y")).T
    if fronts.size and frame:
        drawing.frame_fronts(axes, fronts)
