"""Reads the files that an example writes with --out, and saves its figure beside them."""
import csv
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib
import numpy

matplotlib.use("Agg")
# The Python package's drawing code needs nothing to be built.
sys.path.append(str(Path(__file__).resolve().parents[2] / "python/xdgfit/_plot"))
import drawing as drawing  # noqa: E402
from matplotlib import pyplot  # noqa: E402

FITTED, CAPTURED, FRONT, GRID = drawing.FITTED, "#d9822b", drawing.FRONT, "#c8c8c8"


def folder() -> Path:
    """The folder named on the command line."""
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(f"usage: {sys.argv[0]} DIR, where DIR is what the example was given as --out")
    return Path(sys.argv[1])


def table(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file."""
    with open(folder() / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def columns(name: str, *wanted: str) -> list[list[float]]:
    """Columns of numbers from a CSV file."""
    rows = table(name)
    return [[float(row[column]) for row in rows] for column in wanted]


def vtk_arrays(name: str) -> dict[str, drawing.Array]:
    """The arrays of a .vtu file, by their names."""
    return {str(array.get("Name")): numpy.array((array.text or "").split(), dtype=float)
            for array in ElementTree.parse(folder() / name).iter("DataArray")}


def subplots(rows: int, cols: int, size: tuple[float, float], **options: Any) -> tuple[Any, Any]:
    """A figure and its axes."""
    figure, axes = pyplot.subplots(rows, cols, figsize=size, layout="constrained", **options)
    return figure, axes


def save(figure: Any, name: str) -> None:
    """Writes NAME.png into the folder."""
    figure.savefig(folder() / f"{name}.png", dpi=110)
