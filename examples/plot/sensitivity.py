"""The flow round the body; after --optimise, also its outline against the usual noses."""
from field import draw_field
from results import CAPTURED, FITTED, columns, folder, save, subplots

if __name__ == "__main__":
    optimised = (folder() / "noses.csv").exists()
    figure, axes = subplots(2 if optimised else 1, 1, (8, 6.5 if optimised else 5), squeeze=False)
    draw_field(axes[0][0], "pressure", "pressure")
    if optimised:
        outlines = axes[1][0]
        for name, label, colour in (("cone", "cone", "#777777"),
                                    ("power_law", "3/4 power law", CAPTURED),
                                    ("optimised", "least drag", FITTED)):
            outlines.plot(*columns("noses.csv", "x", name), color=colour, label=label)
        outlines.set(xlabel="x", ylabel="radius")
        outlines.legend()
    save(figure, "sensitivity")
