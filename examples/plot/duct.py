"""A duct's Mach number, with its terminal shock."""
from field import draw_field
from results import save, subplots

if __name__ == "__main__":
    figure, axes = subplots(1, 1, (10, 3))
    draw_field(axes, "mach", "Mach number", frame=False)
    save(figure, "duct")
