"""The bow shock with its grid, and along the wall the pressure, and any heat flux and shear."""
from field import draw_field
from results import FITTED, columns, save, subplots, table

if __name__ == "__main__":
    viscous = "heat_flux" in table("wall.csv")[0]
    names = ["pressure", "heat_flux", "shear"] if viscous else ["pressure"]
    figure, (left, *others) = subplots(1, 1 + len(names), (6 + 2.5 * len(names), 5.2),
                                       gridspec_kw={"width_ratios": [1.3] + [1] * len(names)})
    draw_field(left, "density", "density")
    left.set_title("Fitted shock on a Cartesian grid")
    for axes, name in zip(others, names):
        label = name.replace("_", " ")
        axes.plot(*columns("wall.csv", name, "y"), color=FITTED)
        axes.set(xlabel=label, ylabel="y", title=f"Wall {label}")
    save(figure, "blunt_body")
