"""Compares this checkout with earlier releases, which it takes from the git history."""

import time
from pathlib import Path

import numpy as np

from common import HERE, ROOT, WORK, Comparison, call, progress
from openfoam_flows import Array

RELEASES = {"first": "605d67a", "second": "f57f170"}
FOLDER = WORK / "release"
TARGET_ERROR = 1e-2
MOST_CELLS = 800
ROUNDS = 9


def headers(release: str) -> dict[str, Path]:
    folder = FOLDER / release
    folder.mkdir(parents=True, exist_ok=True)
    call(["git", "archive", "-o", folder / "headers.tar", RELEASES[release], "include"])
    call(["tar", "-xf", "headers.tar"], folder)
    return {release: folder / "include", "present": ROOT / "include"}


def compile_program(source: Path, include: Path, program: Path) -> float:
    """Returns the seconds."""
    progress(f"Compiling {program.name}")
    start = time.perf_counter()
    call(["g++", "-std=c++20", "-O2", "-march=native", "-w", f"-I{include}",
          "-isystem/usr/include/eigen3", source, "-o", program])
    return time.perf_counter() - start


def compare_compile_time() -> Comparison:
    versions = headers("second")
    source = FOLDER / "readme.cpp"
    source.write_text((ROOT / "README.md").read_text().split("```cpp\n")[1].split("```")[0])
    second, present = (compile_program(source, include, FOLDER / f"readme_{name}")
                       for name, include in versions.items())
    return Comparison("Second release, compiling the README's program", second, present, 1 / 0.85)


def shu_osher(program: Path, degree: int, cells: int) -> tuple[float, Array]:
    """The seconds and the densities."""
    numbers = np.array(call([program, str(degree), str(cells)]).split(), dtype=np.float64)
    return float(numbers[0]), numbers[1:]


def finite_volumes() -> Array:
    """The reference densities, from a program that shares no code with the library."""
    program = FOLDER / "shu_osher_reference"
    compile_program(ROOT / "bench/references/shu_osher.cpp", FOLDER, program)
    return np.array(call([program]).split(), dtype=np.float64)


def coarsest(program: Path, degree: int, reference: Array) -> tuple[int, float]:
    """The fewest cells, in tens, that reach the target, and their L1 error."""
    for cells in range(60, MOST_CELLS, 10):
        error = 10 * float(abs(shu_osher(program, degree, cells)[1] - reference).mean())
        if error <= TARGET_ERROR:
            break
    return cells, error


def compare_shu_osher() -> Comparison:
    programs = {name: FOLDER / f"shu_osher_{name}" for name in ("first", "present")}
    for name, include in headers("first").items():
        compile_program(HERE / "shu_osher.cpp", include, programs[name])
    progress("Shu-Osher with both versions")
    reference = finite_volumes()
    grids = {(name, degree): coarsest(program, degree, reference)
             for name, program in programs.items() for degree in (3, 4)}
    rounds = [{key: shu_osher(programs[key[0]], key[1], cells)[0]
               for key, (cells, _) in grids.items()} for _ in range(ROUNDS)]
    seconds = {key: min(times[key] for times in rounds) for key in grids}
    best = [min((key for key in grids if key[0] == name), key=lambda key: seconds[key])
            for name in programs]
    note = " against ".join(f"degree {key[1]} on {grids[key][0]} cells with {grids[key][1]:.1e}"
                            for key in reversed(best))
    return Comparison("First release, Shu-Osher to 1e-2", seconds[best[0]], seconds[best[1]], 3,
                      note)
