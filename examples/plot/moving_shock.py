"""The final profile, and the x-t diagram of the fronts."""
from typing import Any

from results import CAPTURED, FITTED, FRONT, save, subplots, table

STYLES = {"shock": (FRONT, "-", 1.6), "contact": (FITTED, "--", 1.2),
          "fan_edge": (CAPTURED, "-", 0.8), "vacuum_edge": (CAPTURED, ":", 1.6),
          "piston": ("black", "-", 2.5)}


def strokes(rows: list[dict[str, str]], width: float) -> list[tuple[str, list[float], list[float]]]:
    """The kind, places and times of each front, broken where it comes round a periodic domain or
    changes its kind."""
    latest: dict[str, tuple[str, list[float], list[float]]] = {}
    result = []
    for row in rows:
        x, front = float(row["position"]), row["id"]
        if (front not in latest or row["kind"] != latest[front][0]
                or abs(x - latest[front][1][-1]) > width / 2):
            latest[front] = (row["kind"], [], [])
            result.append(latest[front])
        latest[front][1].append(x)
        latest[front][2].append(float(row["time"]))
    return result


def draw_paths(axes: Any, rows: list[dict[str, str]], length: float) -> None:
    """The x-t diagram in a domain of that length."""
    lines = {}
    for kind, x, t in strokes(rows, length):
        colour, style, width = STYLES[kind]
        lines[kind.replace("_", " ")], = axes.plot(x, t, style, color=colour, linewidth=width)
    axes.set(xlabel="x", ylabel="t")
    axes.set_ylim(bottom=0)
    if lines:
        axes.legend(list(lines.values()), list(lines))


if __name__ == "__main__":
    figure, (above, below) = subplots(2, 1, (7, 7), sharex=True)
    profile = table("profile.csv")
    name = list(profile[0])[1]
    places = [float(row["x"]) for row in profile]
    above.plot(places, [float(row[name]) for row in profile], color=FITTED)
    above.set_ylabel(name)
    draw_paths(below, table("paths.csv"), places[-1] - places[0])
    save(figure, "moving_shock")
