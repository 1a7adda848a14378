"""A network of fronts, with its junctions, on the Mach number."""
from field import draw_field
from results import columns, save, subplots

if __name__ == "__main__":
    figure, axes = subplots(1, 1, (9, 5.5))
    draw_field(axes, "mach", "Mach number", frame=False)
    axes.plot(*columns("junctions.csv", "x", "y"), "o", color="black", markersize=3,
              label="junction")
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles))
    axes.legend(once.values(), once.keys(), loc="lower left", bbox_to_anchor=(0, 1), ncol=5,
                frameon=False)
    save(figure, "shock_network")
