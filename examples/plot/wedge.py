"""The oblique shock with its grid."""
from field import draw_field
from results import save, subplots

if __name__ == "__main__":
    figure, axes = subplots(1, 1, (7, 5))
    draw_field(axes, "pressure", "pressure over free-stream pressure")
    save(figure, "wedge")
