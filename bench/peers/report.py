"""The table of ratios and the figure of error against time."""

from pathlib import Path
from typing import Optional, Sequence

from matplotlib.figure import Figure

from common import Comparison
from openfoam import Capture
from ours import Fit


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return "-"
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("us", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def table(comparisons: Sequence[Comparison]) -> str:
    rows = [("Work", "Peer", "xdgfit", "Ratio", "Target", "")]
    for item in comparisons:
        ratio = "-" if item.ratio is None else f"{item.ratio:,.{2 if item.ratio < 100 else 0}f}"
        target = verdict = ""
        if item.target is not None:
            target = f"{item.target:,g}"
            verdict = "met" if (item.ratio or 0) >= item.target else "MISSED"
        rows.append((item.work, duration(item.theirs), duration(item.ours), ratio, target, verdict))
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
             for row in rows]
    notes = [f"{item.work}: {item.note}" for item in comparisons if item.note]
    return "\n".join([*lines, "", *notes]).rstrip()


def draw(path: Path, captures: Sequence[Capture], fits: Sequence[Fit]) -> None:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()

    def curve(name: str, points: list[tuple[float, float, str]], style: str) -> None:
        seconds, errors, _ = zip(*points)
        line, = axes.loglog(seconds, errors, style, markersize=4, label=name)
        x, y, label = max(points)
        axes.annotate(label, (x, y), xytext=(5, 0), textcoords="offset points", va="center",
                      fontsize=8, color=line.get_color())

    curve("OpenFOAM rhoCentralFoam",
          [(run.seconds, run.enthalpy_error, f"{run.cells:,} cells") for run in captures], "ks-")
    for degree in sorted({fit.degree for fit in fits}):
        curve(f"xdgfit, degree {degree}",
              [(fit.seconds, fit.enthalpy_error, f"h = {fit.setting / 1000:g}")
               for fit in fits if fit.degree == degree], "o-")
    axes.set(title="Mach 4 cylinder", xlabel="Seconds on one core, set-up included",
             ylabel="RMS error of total enthalpy behind the shock")
    axes.margins(x=0.14)
    axes.grid(alpha=0.3)
    axes.legend(loc="center right")
    figure.savefig(path, dpi=150)
