"""The bow shock with its grid, and the pressure along the wall."""
from field import draw_field
from results import FITTED, columns, save, subplots

if __name__ == "__main__":
    figure, (left, right) = subplots(1, 2, (8.5, 5.2), gridspec_kw={"width_ratios": [1.3, 1]})
    draw_field(figure, left, "density", "density")
    left.set_title("Fitted shock on a Cartesian grid")
    right.plot(*columns("wall.csv", "pressure", "y"), color=FITTED)
    right.set(xlabel="pressure", ylabel="y", title="Wall pressure")
    save(figure, "blunt_body")
