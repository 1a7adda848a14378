"""Runs rhoCentralFoam on one quadrant of the Mach 4 cylinder and measures its error."""

import math
import re
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import openfoam_case as case
from common import WORK, Failure, call, installed_file

Array = NDArray[np.float64]

# Cells behind the middle of the captured shock that count as its smeared zone.
SMEARED_CELLS = 3


@dataclass(frozen=True)
class Capture:
    cells: int
    seconds: float
    enthalpy_error: float
    standoff: float


def read_list(path: Path, width: int) -> Array:
    """The first counted list of an ASCII file, with `width` numbers to a row."""
    match = re.search(r"^(\d+)\n\(\n(.*?)^\)", path.read_text(), re.MULTILINE | re.DOTALL)
    if match is None:
        raise Failure(f"{path} holds no list")
    words = re.sub("[()]", " ", match[2]).split()
    return np.array(words, dtype=np.float64).reshape(int(match[1]), width)


def measure(folder: Path, radial: int, around: int) -> tuple[float, float]:
    """The area-weighted RMS of H / H_inf - 1 behind the shock, and the stand-off."""
    # One block is numbered along the rays first: index [ray, cell from the outer boundary].
    def field(name: str, width: int = 1) -> Array:
        values = read_list(folder / str(case.END_TIME) / name, width)
        return values.reshape(around, radial, width)

    points = read_list(folder / "constant/polyMesh/points", 3)
    nodes = points.reshape(2, around + 1, radial + 1, 3)[0, :, :, :2]
    first, second = nodes[1:, 1:] - nodes[:-1, :-1], nodes[1:, :-1] - nodes[:-1, 1:]
    area = abs(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]) / 2

    pressure, density = field("p")[..., 0], field("rho")[..., 0]
    heat = case.GAMMA / (case.GAMMA - 1)
    enthalpy = heat * pressure / density + (field("U", 3) ** 2).sum(axis=2) / 2
    error = enthalpy / (1 / (case.GAMMA - 1) + case.MACH**2 / 2) - 1

    # On each ray, the first cell past the steepest rise of pressure.
    shock = np.diff(pressure, axis=1).argmax(axis=1) + 1
    if not (pressure[:, 0] < 1.01).all():
        raise Failure(f"the shock in {folder} has reached the inflow boundary")
    behind = np.arange(radial) >= shock[:, None] + SMEARED_CELLS
    rms = math.sqrt((area * error**2)[behind].sum() / area[behind].sum())

    # Where the first ray's pressure is half way through the normal shock's jump.
    middle = 1 + case.GAMMA / (case.GAMMA + 1) * (case.MACH**2 - 1)
    edges = np.hypot(*((nodes[0] + nodes[1]) / 2).T)
    radius = (edges[1:] + edges[:-1]) / 2
    past = int((pressure[0] > middle).argmax())
    pair = slice(past - 1, past + 1)
    return rms, float(np.interp(middle, pressure[0, pair], radius[pair])) - 1


def capture(radial: int, around: int) -> Capture:
    """Meshes and solves from the free stream; the seconds are wall time for both."""
    folder = WORK / f"openfoam_{radial}x{around}"
    shutil.rmtree(folder, ignore_errors=True)
    case.write(folder, radial, around)
    data = installed_file("/etc/controlDict", "openfoam", "libopenfoam").parents[1]
    start = time.perf_counter()
    logs = {program: call([program], folder, {"WM_PROJECT_DIR": str(data)})
            for program in ("blockMesh", "rhoCentralFoam")}
    seconds = time.perf_counter() - start
    for program, log in logs.items():
        (folder / f"log.{program}").write_text(log)
    return Capture(radial * around, seconds, *measure(folder, radial, around))
