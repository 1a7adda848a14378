"""The pressure on a 3D body's wall, and its shock."""
from xml.etree import ElementTree

import numpy
from matplotlib import cm, colors
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray
from results import FRONT, folder, save, subplots

Array = NDArray[numpy.float64]


def triangles(name: str) -> tuple[Array, Array]:
    """The corners of a .vtu file's triangles, and the mean pressure on each."""
    arrays = {array.get("Name"): numpy.array((array.text or "").split(), dtype=float)
              for array in ElementTree.parse(folder() / name).iter("DataArray")}
    corners = arrays["connectivity"].astype(int).reshape(-1, 3)
    return arrays["Points"].reshape(-1, 3)[corners], arrays["pressure"][corners].mean(axis=1)


def mirrored(corners: Array, values: Array, axis: int) -> tuple[Array, Array]:
    """With their images, if they end at the plane across that axis."""
    if corners[..., axis].min() < -1e-9 * numpy.ptp(corners):
        return corners, values
    image = corners * numpy.where(numpy.arange(3) == axis, -1, 1)
    return numpy.concatenate([corners, image]), numpy.concatenate([values, values])


if __name__ == "__main__":
    wall, pressure = mirrored(*mirrored(*triangles("wall.vtu"), 1), 2)
    shock, _ = mirrored(*triangles("fronts.vtu"), 2)
    shock = shock[shock[..., 1].min(axis=1) > -1e-9 * numpy.ptp(shock)]  # the far half
    scale = cm.ScalarMappable(colors.Normalize(pressure.min(), pressure.max()), "viridis")
    figure, axes = subplots(1, 1, (8, 6.5), subplot_kw={"projection": "3d",
                                                        "computed_zorder": False})
    axes.add_collection3d(Poly3DCollection(shock, facecolors=FRONT, alpha=0.2, linewidths=0))
    axes.add_collection3d(Poly3DCollection(wall, facecolors=scale.to_rgba(pressure),
                                           antialiased=False))
    points = numpy.concatenate([wall, shock]).reshape(-1, 3)
    x, y, z = zip(points.min(axis=0), points.max(axis=0))
    axes.set(xlim=x, ylim=y, zlim=z, xlabel="x", ylabel="y", zlabel="z",
             title="Wall pressure, and the far half of the fitted shock")
    axes.set_box_aspect(numpy.ptp(points, axis=0))
    axes.view_init(elev=12, azim=-130)
    figure.colorbar(scale, ax=axes, shrink=0.6, label="pressure")
    save(figure, "body_3d")
