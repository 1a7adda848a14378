"""The flow over the wall, and the heat flux and the shear along it."""
from field import draw_field
from results import FITTED, GRID, columns, save, subplots

if __name__ == "__main__":
    figure, (top, middle, bottom) = subplots(3, 1, (7.5, 8), sharex=True,
                                             gridspec_kw={"height_ratios": [2, 1, 1]})
    draw_field(top, "density", "density", frame=False)
    top.set(title="Laminar flow, with the wall's layers", aspect="auto")
    for axes, name in ((middle, "heat_flux"), (bottom, "shear")):
        x, values = columns("wall.csv", "x", name)
        shown = [value for at, value in zip(x, values) if at > 0.03 * max(x)] + [0.0]
        margin = 0.1 * (max(shown) - min(shown)) or 1.0
        axes.axhline(0, color=GRID)
        axes.plot(x, values, color=FITTED)
        axes.set(ylabel=name.replace("_", " "), ylim=(min(shown) - margin, max(shown) + margin))
    bottom.set(xlabel="x")
    save(figure, "boundary_layer")
