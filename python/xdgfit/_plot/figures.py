"""The figure of a flow."""
import os
from typing import Any

import numpy
from matplotlib import pyplot

from ..flow import Flow, rows_of
from . import drawing


def _profile(flow: Flow, quantity: str) -> Any:
    table, ends = flow.native.patches(quantity, False)
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    cells = [rows[rows[:, 0].argsort()] for rows in numpy.split(rows_of(table), ends[:-1])]
    cells.sort(key=lambda rows: float(rows[:, 0].mean()))
    axes.plot(*numpy.concatenate(cells).T, color=drawing.FITTED)
    for front in flow.fronts:
        style, width = drawing.STYLES.get(front.kind, drawing.OTHER_STYLE)
        axes.axvline(front.points[0, 0], color=drawing.FRONT, linestyle=style, linewidth=width)
    axes.set(xlabel="x", ylabel=quantity.replace("_", " "))
    return figure


def _plane(flow: Flow, quantity: str, cells: bool) -> Any:
    wall = flow.wall()
    names = ["pressure"] * (wall["x"].size > 0) + ["heat_flux"] * bool(wall["heat_flux"].any())
    figure, (panels,) = pyplot.subplots(
        1, 1 + len(names), figsize=(6 + 3 * len(names), 4.8), layout="constrained", squeeze=False,
        gridspec_kw={"width_ratios": [1.8] + [1] * len(names)})
    field = panels[0]
    table, ends = flow.native.patches(quantity, False)
    nodes = rows_of(table)
    drawing.draw_field(field, nodes[:, :2], ends, nodes[:, 2], quantity.replace("_", " "))
    if cells:
        drawing.draw_cells(field, rows_of(flow.native.cells()))
    fronts = flow.fronts
    if fronts and flow.problem is not None and flow.problem.stream is not None:
        # A hypersonic stream would take up nearly all of the colours.
        values, counts = numpy.unique(nodes[:, 2], return_counts=True)
        others = values[counts < counts.max()]
        field.collections[0].set_clim(*(others[[0, -1]] if others.size > 1 else ()))
    for front in fronts:
        drawing.draw_front(field, front.kind, front.points)
    if not names:
        return figure
    x, y = wall["x"], wall["y"]
    size = max(numpy.ptp(x), numpy.ptp(y))
    if numpy.ptp(nodes[:, 0]) > 100 * size:  # an unbounded stream
        field.set(xlim=(x.min() - size / 2, x.max() + size / 2),
                  ylim=(max(y.min() - size * 0.7, nodes[:, 1].min()), y.max() + size))
    elif fronts and flow.problem is not None and flow.problem.stream is not None:
        drawing.frame_fronts(field, numpy.concatenate([front.points for front in fronts]))
    along = "x" if numpy.ptp(x) > 1.5 * numpy.ptp(y) else "y"
    for axes, name in zip(panels[1:], names):
        axes.plot(wall[along], wall[name], ".", markersize=2, color=drawing.FITTED)
        axes.set(xlabel=along, ylabel=f"wall {name.replace('_', ' ')}")
    return figure


def _solid(flow: Flow, quantity: str) -> Any:
    wall, shock = (rows_of(flow.native.patches(quantity, front)[0]).reshape(-1, 3, 4)
                   for front in (False, True))
    figure, axes = pyplot.subplots(figsize=(8, 6.5), layout="constrained",
                                   subplot_kw={"projection": "3d"})
    drawing.draw_solid(axes, wall, shock, quantity.replace("_", " "))
    return figure


def figure_of(flow: Flow, quantity: str | None, cells: bool) -> Any:
    """By default of the density in 1D, the Mach number in 2D, and the wall's pressure in 3D."""
    if flow.dimension == 1:
        return _profile(flow, quantity or "density")
    if flow.dimension == 2:
        return _plane(flow, quantity or "mach", cells)
    return _solid(flow, quantity or "pressure")


def deliver(figure: Any, file: str | os.PathLike[str] | None, show: bool) -> None:
    if file is not None:
        figure.savefig(file, dpi=150)
        pyplot.close(figure)
    elif show and figure.canvas.required_interactive_framework:
        pyplot.show()
