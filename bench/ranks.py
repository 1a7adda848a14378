"""Compares runs of body_3d_petsc on several numbers of ranks. Run it after `./dev mpi`."""
import json
import re
import subprocess
from pathlib import Path
from typing import Any

PROGRAM = Path(__file__).resolve().parents[1] / "build/examples/body_3d_petsc"
MPIRUN = ("mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader "
          "--mca mpi_yield_when_idle 1 -n")
ELLIPSOID = "--axes 1,1.5,0.8 --mach 6 --incidence 10"
LOADS = ("drag_coefficient", "lift_coefficient", "pitching_moment")


def run(ranks: int, flags: str) -> dict[str, Any]:
    """The program's keys, and the bytes of the largest rank."""
    text = subprocess.check_output(
        [*MPIRUN.split(), str(ranks), PROGRAM, *flags.split(), "--json", "-memory_view"], text=True)
    memory = re.findall(r"Maximum .* process memory: .* max (\S+)", text)[0]
    return {**json.loads(re.findall(r"^{.*", text, re.MULTILINE)[0]), "bytes": float(memory)}


def agreement(flags: str) -> None:
    runs = {ranks: run(ranks, f"{ELLIPSOID} {flags}") for ranks in (1, 2, 4, 8)}
    for ranks, own in runs.items():
        gaps = {key: abs(own[key] - runs[1][key]) for key in LOADS}
        bars = max(gap / runs[1]["errors"][key] for key, gap in gaps.items())
        print(f"{flags}, {ranks} ranks: {own['unknowns']:.0f} unknowns, "
              f"{own['linear_iterations']:.0f} iterations; the loads differ by "
              f"{max(gaps.values()):.1e}, or {bars:.1e} bars", flush=True)


def scaling(flags: str) -> None:
    runs = {ranks: run(ranks, flags) for ranks in (1, 2, 4)}
    for ranks, own in runs.items():
        print(f"{flags}, {ranks} ranks: {own['unknowns']:.0f} unknowns, {own['seconds']:.0f} s, "
              f"{own['linear_iterations']:.0f} iterations, {own['bytes'] / 1e9:.2f} GB; "
              f"{runs[1]['seconds'] / own['seconds']:.2f} times faster, "
              f"{own['bytes'] / runs[1]['bytes']:.0%} of the memory", flush=True)


if __name__ == "__main__":
    agreement("--spacing 0.2 --hold-grid")
    agreement("--accuracy 1e-3")
    scaling("--mach 8 --spacing 0.041 --hold-grid")
