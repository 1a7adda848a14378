"""Runs SU2 on a laminar flow, and reads what it does to the wall."""

import csv
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import WORK, Failure, call, progress
from openfoam_flows import GAMMA, Array
from su2_flows import Flow

GAS_CONSTANT = 287.05
# The orders by which the density's residual must fall. After four the heating is still off.
ORDERS = 6
MOST_STEPS = 20000


@dataclass(frozen=True)
class Wall:
    cells: int
    seconds: float
    points: Array  # in the order of the mesh's rows
    heating: Array  # over rho u^3 / 2
    friction: Array  # along x, over rho u^2 / 2


def program() -> Path:
    """The one on the PATH, or else conda-forge's. Debian has none."""
    own = WORK / "su2" / "bin" / "SU2_CFD"
    found = shutil.which("SU2_CFD")
    if found or own.exists():
        return Path(found or own)
    installer = shutil.which("micromamba") or shutil.which("conda")
    if installer is None:
        raise Failure("SU2 is missing: put SU2_CFD on the PATH, or install micromamba")
    progress("Installing SU2 from conda-forge")
    call([installer, "create", "--yes", "--prefix", own.parents[1], "--override-channels",
          "--channel", "conda-forge", "su2=8"])
    return own


def mesh_text(flow: Flow) -> str:
    rows, columns, _ = flow.nodes.shape
    index = np.arange(rows * columns).reshape(rows, columns)
    corners = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=2)
    markers = {"wall": [index[flow.leading_edge:, 0]], "outlet": [index[-1]],
               "mirror": [index[0] if flow.blunt else index[:flow.leading_edge + 1, 0]],
               "stream": [index[:, -1]] + ([] if flow.blunt else [index[0]])}
    lines = ["NDIME= 2", f"NELEM= {(rows - 1) * (columns - 1)}",
             *(f"9 {a} {b} {c} {d}" for a, b, c, d in corners.reshape(-1, 4)),
             f"NPOIN= {rows * columns}",
             *(f"{x:.17g} {y:.17g}" for x, y in flow.nodes.reshape(-1, 2)),
             f"NMARK= {len(markers)}"]
    for name, chains in markers.items():
        edges = [f"3 {a} {b}" for chain in chains for a, b in zip(chain, chain[1:])]
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(edges)}", *edges]
    return "\n".join(lines) + "\n"


def settings_text(flow: Flow) -> str:
    settings = {
        "SOLVER": "NAVIER_STOKES", "KIND_TURB_MODEL": "NONE", "MESH_FILENAME": "mesh.su2",
        "MACH_NUMBER": flow.mach, "REYNOLDS_NUMBER": flow.reynolds, "REYNOLDS_LENGTH": 1,
        "FREESTREAM_TEMPERATURE": flow.kelvin, "GAMMA_VALUE": GAMMA, "GAS_CONSTANT": GAS_CONSTANT,
        "FLUID_MODEL": "IDEAL_GAS", "PRANDTL_LAM": 0.72, "VISCOSITY_MODEL": "SUTHERLAND",
        "MU_REF": viscosity(273.15), "MU_T_REF": 273.15, "SUTHERLAND_CONSTANT": 110.4,
        "MARKER_ISOTHERMAL": f"(wall, {flow.wall_kelvin})", "MARKER_SYM": "(mirror)",
        "MARKER_FAR": "(stream)", "MARKER_SUPERSONIC_OUTLET": "(outlet)",
        "MARKER_PLOTTING": "(wall)", "MARKER_MONITORING": "(wall)",
        "CONV_NUM_METHOD_FLOW": flow.flux, "USE_ACCURATE_FLUX_JACOBIANS": "YES",
        "MUSCL_FLOW": "YES",
        "NUM_METHOD_GRAD": "GREEN_GAUSS", "SLOPE_LIMITER_FLOW": "VENKATAKRISHNAN_WANG",
        "TIME_DISCRE_FLOW": "EULER_IMPLICIT", "CFL_NUMBER": 1, "CFL_ADAPT": "YES",
        "CFL_ADAPT_PARAM": f"(0.5, 1.05, 1, {flow.courant})", "LINEAR_SOLVER": "FGMRES",
        "LINEAR_SOLVER_PREC": "ILU", "LINEAR_SOLVER_ERROR": 0.01, "LINEAR_SOLVER_ITER": 10,
        "ITER": MOST_STEPS, "CONV_FIELD": "REL_RMS_DENSITY", "CONV_RESIDUAL_MINVAL": -ORDERS,
        "SCREEN_OUTPUT": "(INNER_ITER, REL_RMS_DENSITY, TOTAL_HEATFLUX, DRAG, AVG_CFL)",
        "SCREEN_WRT_FREQ_INNER": 100, "OUTPUT_FILES": "(SURFACE_CSV)", "SURFACE_FILENAME": "wall",
        "OUTPUT_WRT_FREQ": 1000, "WRT_RESTART_COMPACT": "NO"}
    return "".join(f"{key}= {value}\n" for key, value in settings.items())


def viscosity(kelvin: float) -> float:
    return float(1.458e-6 * kelvin**1.5 / (kelvin + 110.4))


def solve(flow: Flow) -> Wall:
    """The seconds are the solver's wall time, without meshing."""
    cells = (flow.nodes.shape[0] - 1) * (flow.nodes.shape[1] - 1)
    folder = WORK / f"su2_{flow.name}_{cells}"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / "mesh.su2").write_text(mesh_text(flow))
    (folder / "flow.cfg").write_text(settings_text(flow))
    solver = program()
    progress(f"SU2: the {flow.name} on {cells:,} cells")
    start = time.perf_counter()
    log = call([solver, "flow.cfg"], folder)
    seconds = time.perf_counter() - start
    (folder / "log").write_text(log)
    if "All convergence criteria satisfied" not in log:
        raise Failure(f"SU2 has not converged; see {folder / 'log'}")
    with open(folder / "wall.csv", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: int(row["PointID"]))
    table = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    speed = flow.mach * (GAMMA * GAS_CONSTANT * flow.kelvin)**0.5
    energy_flux = flow.reynolds * viscosity(flow.kelvin) * speed**2 / 2
    return Wall(cells, seconds, np.stack([table["x"], table["y"]], axis=1),
                table["Heat_Flux"] / energy_flux, table["Skin_Friction_Coefficient_x"])


def bubble_length(wall: Wall) -> float:
    """Along x, between the first and the last zero of the friction."""
    x, friction = wall.points[:, 0], wall.friction
    before = np.flatnonzero(friction[:-1] * friction[1:] < 0)
    if len(before) < 2:
        raise Failure("SU2's boundary layer has not separated")
    zeros = x[before] - friction[before] * np.diff(x)[before] / np.diff(friction)[before]
    return float(zeros[-1] - zeros[0])
