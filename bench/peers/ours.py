"""Builds and runs xdgfit's benchmarks."""

import json
import statistics
from dataclasses import dataclass, replace
from typing import Iterable

from common import ROOT, Failure, call, progress

PROGRAM = ROOT / "build" / "bench" / "xdgfit_bench"
SECONDS_PER_UNIT = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}

# The numbers that a benchmark reports, and `seconds` for one iteration.
Entry = dict[str, float]


@dataclass(frozen=True)
class Fit:
    degree: int
    setting: int  # the spacing in thousandths, or the digits of accuracy
    seconds: float
    enthalpy_error: float
    place: float


def build() -> None:
    progress("Building xdgfit_bench")
    call(["cmake", "--preset", "release"])
    call(["cmake", "--build", "build", "--target", "xdgfit_bench"])


def benchmark(pattern: str) -> dict[str, Entry]:
    """Runs the benchmarks that the pattern names in full; those that fail are left out."""
    # Google Benchmark appends options, such as /iterations:1 or /real_time, to a name.
    output = call([PROGRAM, "--benchmark_format=json", f"--benchmark_filter=^{pattern}(/|$)"])
    if not output.strip():
        raise Failure(f"xdgfit_bench has no benchmark {pattern}")
    entries = {}
    for row in json.loads(output)["benchmarks"]:
        if row.get("error_occurred") or row.get("skipped"):
            progress(f"{row['name']} failed: {row.get('error_message') or row.get('skip_message')}")
        elif row["run_type"] == "iteration":
            entry = {key: float(value) for key, value in row.items()
                     if isinstance(value, (int, float))}
            entry["seconds"] = row["real_time"] * SECONDS_PER_UNIT[row["time_unit"]]
            entries[row["name"]] = entry
    if not entries:
        raise Failure(f"no benchmark {pattern} has succeeded")
    return entries


def single(name: str) -> Entry:
    return next(iter(benchmark(name).values()))


def fits(flow: str) -> list[Fit]:
    result = []
    for name, entry in benchmark(f"fit/{flow}/[0-9]+/[0-9]+").items():
        degree, setting = map(int, name.split("/")[2:4])
        result.append(Fit(degree, setting, entry["seconds"], entry["enthalpy_error"],
                          entry["place"]))
    return result


def combine(runs: Iterable[Fit]) -> list[Fit]:
    """For each degree and setting, the fit with the median time."""
    groups: dict[tuple[int, int], list[Fit]] = {}
    for fit in runs:
        groups.setdefault((fit.degree, fit.setting), []).append(fit)
    return [replace(group[0], seconds=statistics.median(fit.seconds for fit in group))
            for _, group in sorted(groups.items())]
