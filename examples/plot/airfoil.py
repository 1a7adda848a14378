"""An airfoil's Mach number with its shocks, and the pressure along its wall."""
from field import draw_field
from results import columns, save, subplots

if __name__ == "__main__":
    figure, (field, wall) = subplots(1, 2, (11, 4.5))
    draw_field(field, "mach", "Mach number", frame=False)
    field.set(xlim=(-0.4, min(1.4, field.get_xlim()[1])), ylim=(-0.6, 1.0))
    wall.plot(*columns("wall.csv", "x", "pressure"), ".", markersize=2)
    wall.set(xlabel="x over the chord", ylabel="pressure over free-stream pressure")
    wall.invert_yaxis()
    save(figure, "airfoil")
