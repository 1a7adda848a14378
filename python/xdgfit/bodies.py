"""Bodies. The stream runs along x. A round one has its centre at the origin, others their nose."""
import dataclasses
import functools
import math
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from .checks import array, number


@dataclasses.dataclass(frozen=True, repr=False)
class Body:
    """A planar body, one of revolution, or a 3D one. The functions of this module make it."""

    name: str
    maker: str
    arguments: tuple[Any, ...]
    axisymmetric: bool = False
    dimension: int = 2
    extent: list[list[float]] | None = None

    def __post_init__(self) -> None:
        self.native  # so that bad sizes are refused where they are given

    def __repr__(self) -> str:
        kind = "3D" if self.dimension == 3 else "axisymmetric" if self.axisymmetric else "planar"
        return f"<Body {self.name}, {kind}>"

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @functools.cached_property
    def native(self) -> Any:
        if self.maker == "group":
            return _native.group([body.native for body in self.arguments])
        return getattr(_native, self.maker)(*self.arguments)

    @functools.cached_property
    def solid(self) -> Any:
        return self.native if self.dimension == 3 else _native.revolved(self.native)


def _body(name: str, maker: str, axisymmetric: bool, **sizes: float) -> Body:
    values = [math.radians(number(key, value)) if key == "half_angle" else number(key, value)
              for key, value in sizes.items()]
    return Body(name, maker, tuple(values), bool(axisymmetric))


def _radians(angle: float | None) -> float | None:
    return None if angle is None else math.radians(number("corner_angle", angle))


def sphere(radius: float = 1) -> Body:
    """A sphere."""
    return _body("sphere", "ellipse", True, radius=radius, across=radius)


def cylinder(radius: float = 1) -> Body:
    """A circular cylinder across the stream."""
    return _body("cylinder", "ellipse", False, radius=radius, across=radius)


def ellipse(along: float, across: float = 1, *, axisymmetric: bool = False) -> Body:
    """An elliptic cylinder or a spheroid, by its semi-axes along and across the stream."""
    return _body("ellipse", "ellipse", axisymmetric, along=along, across=across)


def wedge(half_angle: float, length: float = 1) -> Body:
    """A sharp wedge."""
    return _body("wedge", "wedge", False, half_angle=half_angle, length=length)


def cone(half_angle: float, length: float = 1) -> Body:
    """A sharp cone."""
    return _body("cone", "wedge", True, half_angle=half_angle, length=length)


def sphere_cone(nose_radius: float, half_angle: float, length: float, *,
                axisymmetric: bool = True) -> Body:
    """A blunt cone from its nose to a flat base, or else a blunt wedge."""
    return _body("sphere-cone", "sphere_cone", axisymmetric, nose_radius=nose_radius,
                 half_angle=half_angle, length=length)


def capsule(nose_radius: float = 2.4, base_radius: float = 1, shoulder_radius: float = 0.1,
            half_angle: float = 0) -> Body:
    """A heat shield with a round shoulder; by default with Apollo's proportions. With a half angle,
    a cone joins the nose to the shoulder."""
    return _body("capsule", "capsule", True, nose_radius=nose_radius, half_angle=half_angle,
                 base_radius=base_radius, shoulder_radius=shoulder_radius)


def ogive(length: float, base_radius: float, *, axisymmetric: bool = True) -> Body:
    """A tangent ogive."""
    return _body("ogive", "ogive", axisymmetric, length=length, base_radius=base_radius)


def power_law(length: float, base_radius: float, exponent: float, *,
              axisymmetric: bool = True) -> Body:
    """A nose whose radius grows as a power of the distance from its tip."""
    return _body("power law", "power_law", axisymmetric, length=length, base_radius=base_radius,
                 exponent=exponent)


def ellipsoid(x: float, y: float, z: float) -> Body:
    """An ellipsoid, by its semi-axes."""
    return Body("ellipsoid", "ellipsoid", (number("x", x), number("y", y), number("z", z)),
                dimension=3)


def contour(points: ArrayLike, *, axisymmetric: bool = False,
            corner_angle: float | None = None) -> Body:
    """The curve through n x 2 points: all round a body, or from a nose on the x axis to a base.
    It has a corner where it turns by more than `corner_angle`, so 0 gives a polygon."""
    rows = array("the outline", points, -1, 2).tolist()
    return Body("outline", "contour", (rows, _radians(corner_angle)), bool(axisymmetric))


def group(bodies: Sequence[Body]) -> Body:
    """Several 2D bodies in one flow."""
    if not all(isinstance(body, Body) and body.dimension == 2 for body in bodies) or len(
            {body.axisymmetric for body in bodies}) != 1:
        raise ValueError(f"the group is {bodies}; give planar bodies, or axisymmetric ones")
    return Body("group", "group", tuple(bodies), bodies[0].axisymmetric)


@dataclasses.dataclass(frozen=True)
class _LevelSet:
    function: Callable[..., float]

    def __call__(self, x: list[float]) -> float:
        return number("the level set", self.function(*x))


def level_set(function: Callable[..., float], extent: ArrayLike | None = None, *,
              axisymmetric: bool = False) -> Body:
    """The region where f(x, y), or f(x, y, z), is negative. For a body in a stream, `extent` has
    the lower and the upper corner of a box from ahead of its nose to its base."""
    box = None if extent is None else array("the extent", extent, 2, -1).tolist()
    if box is not None and len(box[0]) == 3:
        return Body("level set", "level_set_3d", (_LevelSet(function), *box), dimension=3)
    return Body("level set", "level_set", (_LevelSet(function),), bool(axisymmetric), extent=box)


def _is_mesh(file: Path) -> bool:
    """SPARTA's lines and triangles share an extension, so its header decides."""
    header_bytes = 4096
    if file.suffix.lower() in (".stl", ".obj", ".tri"):
        return True
    try:
        with file.open("rb") as stream:
            header = stream.read(header_bytes).replace(b"\0", b"")
    except OSError:
        return False  # the reader names the cause
    return re.search(rb"(^|[\r\n])\s*\d+\s+triangles\b", header) is not None


def read_body(path: str | os.PathLike[str], *, axisymmetric: bool = False,
              corner_angle: float | None = None, scale: float = 1,
              aft: Sequence[float] = (1, 0, 0), up: Sequence[float] = (0, 0, 1)) -> Body:
    """The outline in a file of points, or the surface mesh in an STL, OBJ, .tri or SPARTA
    file. A mesh is scaled, and turned so that `aft` points from its nose to its tail."""
    file = Path(path).absolute()
    turn = [array(name, way, 3).tolist() for name, way in (("aft", aft), ("up", up))]
    if _is_mesh(file):
        if axisymmetric or corner_angle is not None:
            raise ValueError(f"{file.name} is a mesh; leave out axisymmetric and corner_angle")
        return Body(file.name, "read_mesh", (file, number("scale", scale), *turn), dimension=3)
    if scale != 1 or turn != [[1, 0, 0], [0, 0, 1]]:
        raise ValueError(f"{file.name} is an outline; leave out scale, aft and up")
    return Body(file.name, "read_outline", (file, _radians(corner_angle)), bool(axisymmetric))
