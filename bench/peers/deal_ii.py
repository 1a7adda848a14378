"""Builds and runs deal.II's tutorial step-67 and a program on its QuadratureGenerator."""

import json
import re
from pathlib import Path

from common import HERE, WORK, Failure, call, installed_file, progress, version

CELLS = 32 * 32

# The flags come last, to override the -O2 -g that Debian's build hands down.
PROJECT = """\
# deal.II {version}
cmake_minimum_required(VERSION 3.16)
find_package(deal.II 9.4 REQUIRED)
deal_ii_initialize_cached_variables()
project(peer C CXX)
add_executable(peer peer.cpp)
deal_ii_setup_target(peer RELEASE)
target_compile_options(peer PRIVATE -O3 -march=native -g0)
"""


def build(name: str, source: str) -> Path:
    """Compiles one source text, unless the same text was compiled for the same deal.II."""
    folder = WORK / name
    program = folder / "peer"
    files = {folder / "peer.cpp": source,
             folder / "CMakeLists.txt": PROJECT.format(version=version("libdeal.ii-dev"))}
    if program.exists() and all(p.exists() and p.read_text() == t for p, t in files.items()):
        return program
    progress(f"Compiling {name}")
    folder.mkdir(parents=True, exist_ok=True)
    program.unlink(missing_ok=True)
    for path, text in files.items():
        path.write_text(text)
    config = installed_file("/deal.IIConfig.cmake", "libdeal.ii-dev")
    call(["cmake", ".", "-DCMAKE_BUILD_TYPE=Release", f"-Ddeal.II_DIR={config.parent}"], folder)
    call(["cmake", "--build", "."], folder)
    return program


def substitute(source: str, pattern: str, replacement: str) -> str:
    result, count = re.subn(pattern, replacement, source)
    if count != 1:
        raise Failure(f"step-67.cc has changed: {pattern} matches {count} times, not once")
    return result


def build_stage(degree: int) -> Path:
    """The installed step-67 on its vortex, at this degree and without output."""
    source = installed_file("/step-67/step-67.cc", "libdeal.ii-doc").read_text()
    constants = {
        "testcase": 0,
        "dimension": 2,
        "n_global_refinements": 3,  # of a 4 x 4 grid
        "fe_degree": degree,
        "n_q_points_1d": degree + 2,
        "numerical_flux_type": "lax_friedrichs_modified",
        "final_time": 16 / degree**2,  # several hundred stages
    }
    for name, value in constants.items():
        source = substitute(source, rf"(constexpr [\w ]+ {name}\s*=)[^;]+;", rf"\1 {value};")
    source = substitute(source, r"(::output_results\([^)]*\)\s*\{)", r"\1 return;")
    return build(f"step_67_degree_{degree}", source)


def stage_seconds(program: Path) -> float:
    """Seconds per cell of one Runge-Kutta stage: both of the timer's sections for it."""
    # Open MPI then starts no daemon and opens no network transport for its single process.
    output = call([program], program.parent,
                  {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"})
    cells = re.search(r"(\d+) \[cells\]", output)
    sections = re.findall(r"^\| rk_stage[^|]*\|\s*(\d+) \|\s*([\d.e+-]+)s", output, re.MULTILINE)
    if cells is None or int(cells[1]) != CELLS or len(sections) != 2:
        raise Failure(f"expected {CELLS} cells and two rk_stage timers from step-67:\n{output}")
    return sum(float(seconds) / int(calls) for calls, seconds in sections) / CELLS


def build_rules() -> Path:
    return build("deal_ii_rules", (HERE / "deal_ii_rules.cpp").read_text())


def rules(program: Path, shape: str) -> dict[str, float]:
    """`seconds` for all cut cells, their number `cells`, `measure_error` and `surface_error`."""
    output = call([program, shape] if shape == "sphere" else [program])
    return {key: float(value) for key, value in json.loads(output).items()}
