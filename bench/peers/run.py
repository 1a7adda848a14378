"""Runs xdgfit, OpenFOAM and deal.II in turn on the same work, on one core, and prints the ratios.

Results and work files go to build/peers. A missed target does not change the exit code.
"""

import argparse
import json
import os
import platform
import re
import sys
from dataclasses import asdict
from pathlib import Path
from statistics import median

import deal_ii
import openfoam
import ours
import report
from common import ROOT, WORK, Comparison, Failure, progress, version

ROUNDS = 5
DEGREES = (2, 4)
# Cells along a ray and around the body.
GRIDS = ((16, 20), (32, 40), (64, 80))
QUICK_GRIDS = ((16, 20), (24, 30))
FIGURE = WORK / "error_against_time.png"

# The comparisons, and the measurements behind them.
Part = tuple[list[Comparison], dict[str, object]]


def compare_cylinder(quick: bool) -> Part:
    progress("xdgfit: the cylinder, before OpenFOAM")
    before = ours.fits()
    captures = []
    for radial, around in QUICK_GRIDS if quick else GRIDS:
        progress(f"rhoCentralFoam: {radial * around:,} cells")
        captures.append(openfoam.capture(radial, around))
    progress("xdgfit: the cylinder, after OpenFOAM")
    after = ours.fits()
    fits = ours.combine(before + after)
    report.draw(FIGURE, captures, fits)

    peer = captures[-1]
    comparisons = []
    for name, factor, target in (("1/1,000 of its error", 1000, 100), ("its error", 1, 2000)):
        bound = peer.enthalpy_error / factor
        best = min((fit for fit in fits if fit.enthalpy_error <= bound),
                   key=lambda fit: fit.seconds, default=None)
        note = f"no fit reaches {bound:.2e}" if best is None else (
            f"degree {best.degree} at spacing {best.spacing:g} has {best.enthalpy_error:.2e} "
            f"against {peer.enthalpy_error:.2e}")
        # The targets hold for the full grid only.
        comparisons.append(Comparison(f"rhoCentralFoam on {peer.cells:,} cells, {name}",
                                      peer.seconds, best.seconds if best else None,
                                      None if quick else target, note))
    runs = {"xdgfit": fits, "xdgfit_before": before, "xdgfit_after": after}
    return comparisons, {"version": version("openfoam"), "peer": [asdict(run) for run in captures],
                         **{key: [asdict(run) for run in value] for key, value in runs.items()}}


def compare_stage() -> Part:
    programs = {degree: deal_ii.build_stage(degree) for degree in DEGREES}
    comparisons = []
    details: dict[str, object] = {"version": version("libdeal.ii-dev")}
    for degree, program in programs.items():
        progress(f"step-67 and xdgfit: a stage at degree {degree}")
        times: dict[str, list[float]] = {"peer": [], "rusanov": [], "godunov": []}
        for _ in range(ROUNDS):
            times["peer"].append(deal_ii.stage_seconds(program))
            for flux in ("rusanov", "godunov"):
                times[flux].append(ours.single(f"stage/{flux}/{degree}")["seconds"] / deal_ii.CELLS)
        peer, rusanov, godunov = (median(series) for series in times.values())
        work = f"step-67 stage per cell, degree {degree}"
        comparisons += [Comparison(f"{work}, Rusanov", peer, rusanov, 3),
                        Comparison(f"{work}, Godunov", peer, godunov, None,
                                   f"{godunov / rusanov:.2f} times our Rusanov stage; "
                                   "the peer keeps Lax-Friedrichs")]
        details[f"seconds_per_cell_degree_{degree}"] = times
    return comparisons, details


def compare_rules() -> Part:
    program = deal_ii.build_rules()
    progress("QuadratureGenerator and xdgfit: the circle")
    rounds = [(deal_ii.rules(program), ours.single("rules/circle")) for _ in range(ROUNDS)]
    their_runs, our_runs = zip(*rounds)
    peer, own = rounds[0]
    note = ", ".join([f"{own['cells']:.0f} cells against {peer['cells']:.0f}",
                      *(f"{name} error {abs(own[name + '_error']):.1e} against "
                        f"{peer[name + '_error']:.1e}" for name in ("area", "length"))])
    theirs, mine = (median(run["seconds"] / run["cells"] for run in runs)
                    for runs in (their_runs, our_runs))
    return ([Comparison("QuadratureGenerator per cut cell", theirs, mine, 2, note)],
            {"version": version("libdeal.ii-dev"), "peer": their_runs, "xdgfit": our_runs})


def processor() -> str:
    match = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return match[1] if match else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("openfoam", "stage", "rules"), help="run one comparison")
    parser.add_argument("--quick", action="store_true", help="use small OpenFOAM grids")
    parser.add_argument("--no-build", action="store_true", help="use xdgfit_bench as it is")
    options = parser.parse_args()

    if not options.no_build:
        ours.build()
    if not ours.PROGRAM.exists():
        raise Failure(f"{ours.PROGRAM} is missing: run without --no-build")
    WORK.mkdir(parents=True, exist_ok=True)
    # Every program started from here on inherits the core.
    core = max(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {core})

    parts = {"openfoam": lambda: compare_cylinder(options.quick), "stage": compare_stage,
             "rules": compare_rules}
    comparisons: list[Comparison] = []
    results: dict[str, object] = {"processor": processor(), "core": core, "quick": options.quick}
    path = WORK / "results.json"
    for name in [options.only] if options.only else parts:
        found, results[name] = parts[name]()
        comparisons += found
        results["comparisons"] = [{**asdict(item), "ratio": item.ratio} for item in comparisons]
        # After each part, so that a later failure loses nothing.
        path.write_text(json.dumps(results, indent=2) + "\n")

    print(f"One core of {processor()}\n\n{report.table(comparisons)}\n")
    for written in [path, FIGURE] if "openfoam" in results else [path]:
        print(f"Wrote {written.relative_to(ROOT)}")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"peers: {failure}")
