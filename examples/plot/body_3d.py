"""The pressure on a 3D body's wall, and its shock."""
import numpy

from results import drawing, save, subplots, vtk_arrays


def triangles(name: str) -> drawing.Array:
    """The corners of a .vtu file's triangles, each with its pressure."""
    arrays = vtk_arrays(name)
    nodes = numpy.column_stack([arrays["Points"].reshape(-1, 3), arrays["pressure"]])
    return numpy.array(nodes[arrays["connectivity"].astype(int).reshape(-1, 3)])


if __name__ == "__main__":
    figure, axes = subplots(1, 1, (8, 6.5), subplot_kw={"projection": "3d"})
    drawing.draw_solid(axes, triangles("wall.vtu"), triangles("fronts.vtu"), "pressure")
    save(figure, "body_3d")
