"""The paper's figure: interface, density with its P0 projection, and indicators, step by step."""
from typing import Any

from results import CAPTURED, FITTED, FRONT, GRID, columns, save, subplots, table


def draw_step(axes: Any, step: dict[str, str], final: float) -> None:
    """One row of the figure."""
    position = float(step["position"])
    x, density = columns(f"step_{step['step']}.csv", "x", "density")
    faces = sorted({a for a, b in zip(x, x[1:]) if a == b} | {x[0], x[-1]})
    left = max(face for face in faces if face < position)
    right = min(face for face in faces if face > position)
    width = x[-1] / (len(faces) - 1)
    for panel in axes[:2]:
        for face in faces:
            panel.axvline(face, color=FRONT if face == position else GRID)
        panel.axvline(final, color="grey", linestyle=":")
        panel.set_xlim(final - 1.3 * width, final + 1.3 * width)
    axes[0].set(yticks=[], ylabel=f"step {step['step']}")
    axes[0].text(0.04, 0.85, f"{position:.7g}", color=FRONT, transform=axes[0].transAxes)
    means = [float(step["upstream_mean"]), float(step["downstream_mean"])]
    if float(step["normal"]) < 0:
        means.reverse()
    axes[1].plot(x, density, color=FITTED, label="density")
    axes[1].plot([left, position, position, right], [means[0], means[0], means[1], means[1]],
                 color=CAPTURED, linestyle="--", label="P0 projection")
    values = [float(step[name]) for name in ("p0", "mass", "momentum")]
    axes[2].bar_label(axes[2].bar(["P0", "mass", "momentum"], values, color=FITTED), fmt="%.3f")
    axes[2].axhline(0, color="black", linewidth=0.8)
    axes[2].margins(y=0.25)


def main() -> None:
    """The first three steps and the last."""
    steps = table("steps.csv")
    shown = steps[:3] + steps[3:][-1:]
    figure, axes = subplots(len(shown), 3, (10, 2.2 * len(shown)), squeeze=False, sharey="col")
    for row, step in zip(axes, shown):
        draw_step(row, step, float(steps[-1]["position"]))
    for panel, title in zip(axes[0], ("Interface and shock (dotted)", "Density", "Indicators")):
        panel.set_title(title)
    axes[-1][1].legend(loc="upper left", fontsize=8)
    save(figure, "normal_shock")


if __name__ == "__main__":
    main()
