"""Runs rhoCentralFoam on a flow and measures its error."""

import math
import re
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import openfoam_case as case
from common import WORK, Failure, call, installed_file
from openfoam_flows import GAMMA, Array, Flow

# Cells behind the middle of the captured shock that count as its smeared zone.
SMEARED_CELLS = 3
# A rise of the pressure's logarithm from one cell to the next that only a shock makes.
STEEP_RISE = 0.1


@dataclass(frozen=True)
class Capture:
    cells: int
    seconds: float
    enthalpy_error: float
    place: float  # the stand-off, or where the Mach stem meets the floor


def read_list(path: Path, width: int) -> Array:
    """The first counted list of an ASCII file, with `width` numbers to a row."""
    match = re.search(r"^(\d+)\n\(\n(.*?)^\)", path.read_text(), re.MULTILINE | re.DOTALL)
    if match is None:
        raise Failure(f"{path} holds no list")
    words = re.sub("[()]", " ", match[2]).split()
    return np.array(words, dtype=np.float64).reshape(int(match[1]), width)


def behind_shocks(flow: Flow, pressure: Array) -> NDArray[np.bool_]:
    """The cells behind the first shock, without those over which shocks are smeared."""
    if flow.blunt:
        shock = np.diff(pressure, axis=1).argmax(axis=1) + 1
        return np.asarray(np.arange(pressure.shape[1]) >= shock[:, None] + SMEARED_CELLS)
    steep = np.pad(np.diff(np.log(pressure), axis=1) > STEEP_RISE, ((0, 0), (1, 0)))
    width = 2 * SMEARED_CELLS + 1
    near = sliding_window_view(np.pad(steep, SMEARED_CELLS), (width, width)).any(axis=(2, 3))
    return np.asarray((pressure > 1.01) & ~near)


def cells_of(flow: Flow) -> tuple[Array, Array]:
    """Their centres and volumes by row, of one layer after another, and then by column."""
    def means(values: Array, skipped: int = -1) -> Array:
        for axis in set(range(values.ndim - 1)) - {skipped}:
            values = (np.delete(values, 0, axis) + np.delete(values, -1, axis)) / 2
        return values

    centres = means(flow.nodes)
    edges = [means(np.diff(flow.nodes, axis=axis), axis) for axis in range(flow.nodes.ndim - 1)]
    volume = abs(np.linalg.det(np.stack(edges, axis=-1)))
    volume *= centres[..., 1] if flow.axisymmetric else 1
    return centres.reshape(-1, *centres.shape[-2:]), volume.reshape(-1, volume.shape[-1])


def measure(folder: Path, flow: Flow) -> tuple[float, float]:
    """The volume-weighted RMS of H / H_inf - 1 behind the shock, and the shock's place."""
    centres, volume = cells_of(flow)

    def field(name: str, width: int = 1) -> Array:
        values = read_list(folder / str(flow.end_time) / name, width)
        return values.reshape(*volume.shape, width)

    pressure, density = field("p")[..., 0], field("rho")[..., 0]
    enthalpy = GAMMA / (GAMMA - 1) * pressure / density + (field("U", 3) ** 2).sum(axis=2) / 2
    error = enthalpy / (1 / (GAMMA - 1) + flow.mach**2 / 2) - 1
    if not (pressure[:, 0] < 1.01).all():
        raise Failure(f"the shock in {folder} has reached the inflow boundary")
    behind = behind_shocks(flow, pressure)
    rms = math.sqrt((volume * error**2)[behind].sum() / volume[behind].sum())

    # Where the first row's pressure is half way through the normal shock's jump.
    middle = 1 + GAMMA / (GAMMA + 1) * (flow.mach**2 - 1)
    past = int((pressure[0] > middle).argmax())
    pair = slice(past - 1, past + 1)
    x = float(np.interp(middle, pressure[0, pair], centres[0, pair, 0]))
    return rms, float(flow.nodes[..., -1, 0].flat[0]) - x if flow.blunt else x


def capture(flow: Flow) -> Capture:
    """Solves to the end time. The seconds are the solver's wall time, without meshing."""
    folder = WORK / f"openfoam_{flow.name}_{flow.cells}"
    shutil.rmtree(folder, ignore_errors=True)
    case.write(folder, flow)
    data = installed_file("/etc/controlDict", "openfoam", "libopenfoam").parents[1]
    variables = {"WM_PROJECT_DIR": str(data)}
    call(["blockMesh"], folder, variables)
    case.place_nodes(folder, flow)
    start = time.perf_counter()
    log = call(["rhoCentralFoam"], folder, variables)
    seconds = time.perf_counter() - start
    (folder / "log.rhoCentralFoam").write_text(log)
    return Capture(flow.cells, seconds, *measure(folder, flow))
