"""Runs xdgfit, its releases and its peers in turn on one core, and prints the ratios.

Results and work files go to build/peers. A missed target does not change the exit code.
"""

import argparse
import json
import os
import platform
import re
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from statistics import median
from typing import Callable

import deal_ii
import openfoam
import openfoam_flows
import ours
import release
import report
import su2
import su2_flows
from common import ROOT, WORK, Comparison, Failure, progress, version

ROUNDS = 5
DEGREES = (2, 4)
# Cells from the inflow to the body and around it, or across the channel and along it.
FLOWS = {"cylinder": (openfoam_flows.cylinder, ((16, 20), (32, 40), (64, 80))),
         "capsule": (openfoam_flows.capsule, ((16, 20), (48, 60))),
         "reflection": (openfoam_flows.reflection, ((40, 82), (80, 162))),
         "sphere": (openfoam_flows.sphere, ((10, 20), (24, 65)))}
# The digits of accuracy that xdgfit is asked for. On the cylinder and the sphere it is given
# grids instead.
DIGITS = 4
# The Mach 4 cylinder's heating at so many degrees from the nose, by Chebyshev collocation.
HEATING = {0: 0.0178777, 30: 0.0144923, 60: 0.00765160}
FIGURE = WORK / "error_against_time.png"

# The comparisons, and the measurements behind them.
Part = tuple[list[Comparison], dict[str, object]]


def compare_openfoam(name: str, quick: bool) -> Part:
    progress(f"xdgfit: the {name}, before OpenFOAM")
    family = "nine_cylinders" if name == "cylinder" else name
    before = ours.fits(family)
    make, grids = FLOWS[name]
    captures = []
    for first, second in grids[:-1] if quick else grids:
        flow = make(first, second)
        progress(f"rhoCentralFoam: the {name} on {flow.cells:,} cells")
        captures.append(openfoam.capture(flow))
    progress(f"xdgfit: the {name}, after OpenFOAM")
    fits = ours.combine(before + ours.fits(family))
    if name == "cylinder":
        report.draw(FIGURE, captures, ours.fits(name))

    peer = captures[-1]
    comparisons = []
    for degree in sorted({fit.degree for fit in fits}):
        own = [fit for fit in fits if fit.degree == degree
               and (name in ("cylinder", "sphere") or fit.setting == DIGITS)]
        errors = sorted(fit.enthalpy_error for fit in own)
        note = (f"the median error of {len(own)} is {median(errors):.2e} ({errors[0]:.2e} to "
                f"{errors[-1]:.2e}) against {peer.enthalpy_error:.2e}, the shock at "
                f"{median(fit.place for fit in own):.6f} against {peer.place:.6f}")
        comparisons.append(Comparison(f"{name} on {peer.cells:,} cells, degree {degree}",
                                      peer.seconds, median(fit.seconds for fit in own), None, note))
    return comparisons, {"version": version("openfoam"), "peer": [asdict(run) for run in captures],
                         "xdgfit": [asdict(fit) for fit in fits]}


def compare_heating() -> Part:
    around = 48
    peer = su2.solve(su2_flows.cylinder(around, 96))
    theirs = max(abs(peer.heating[angle * around // 90] / exact - 1)
                 for angle, exact in HEATING.items())
    comparisons = []
    for digits in (2, 3, 4):
        own = ours.single(f"heating/cylinder/{digits}")
        error = max(abs(own[f"heating_{angle}"] / exact - 1) for angle, exact in HEATING.items())
        comparisons.append(Comparison(f"heated cylinder, accuracy 1e-{digits}", peer.seconds,
                                      own["seconds"], None,
                                      f"the heating is off by {error:.1e} against {theirs:.1e}"))
    return comparisons, {"cells": peer.cells, "heating": peer.heating.tolist()}


def compare_corner(quick: bool) -> Part:
    peer = su2.solve(su2_flows.corner(192, 96) if quick else su2_flows.corner(384, 144))
    own = ours.single("heating/corner")
    note = (f"the bubble is {own['reattachment'] - own['separation']:.4f} long against "
            f"{su2.bubble_length(peer):.4f}")
    return ([Comparison(f"corner on {peer.cells:,} cells", peer.seconds, own["seconds"], None,
                        note)], {"xdgfit": own})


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
        their_size, own_size = 4 * (degree + 1)**2, 2 * (degree + 1) * (degree + 2)
        work = f"step-67 stage, degree {degree}"
        comparisons += [Comparison(f"{work}, per unknown", peer / their_size,
                                   rusanov / own_size, 3),
                        Comparison(f"{work}, per cell", peer, rusanov, None,
                                   f"Godunov's flux takes {godunov / rusanov:.2f} times as long")]
        details[f"seconds_per_cell_degree_{degree}"] = times
    return comparisons, details


def compare_rules(family: str, shape: str, target: float | None) -> Part:
    """Ours are the fastest that are as accurate as the peer's, or else the most accurate."""
    program = deal_ii.build_rules()
    progress(f"QuadratureGenerator and xdgfit: the {shape}")
    keys = ("measure_error", "surface_error")
    peer = deal_ii.rules(program, shape)
    kinds = ours.benchmark(f"rules/{family}")
    name = min(kinds, key=lambda kind: (max(1, *(kinds[kind][key] / peer[key] for key in keys)),
                                        kinds[kind]["seconds"]))
    their_runs, our_runs = zip(*((deal_ii.rules(program, shape), ours.single(name))
                                 for _ in range(ROUNDS)))
    note = ", ".join([f"{name} on {kinds[name]['cells']:.0f} cells against {peer['cells']:.0f}",
                      *(f"{key} {kinds[name][key]:.1e} against {peer[key]:.1e}" for key in keys)])
    theirs = median(run["seconds"] / run["cells"] for run in their_runs)
    mine = median(run["seconds"] / run["cells"] for run in our_runs)
    return ([Comparison(f"QuadratureGenerator per cell, {family}", theirs, mine, target, note)],
            {"version": version("libdeal.ii-dev"), "peer": their_runs, "xdgfit": our_runs})


def processor() -> str:
    match = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return match[1] if match else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", help="run these comparisons",
                        choices=(*FLOWS, "heating", "corner", "stage", "rules", "level-set",
                                 "rules-3d", "shu-osher", "compile"))
    parser.add_argument("--quick", action="store_true", help="give the peers small grids")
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

    parts: dict[str, Callable[[], Part]] = {
        **{name: partial(compare_openfoam, name, options.quick) for name in FLOWS},
        "heating": compare_heating, "corner": partial(compare_corner, options.quick),
        "stage": compare_stage, "rules": partial(compare_rules, "curve", "circle", 3),
        "level-set": partial(compare_rules, "circle", "circle", None),
        "rules-3d": partial(compare_rules, "sphere", "sphere", 2),
        "shu-osher": lambda: ([release.compare_shu_osher()], {}),
        "compile": lambda: ([release.compare_compile_time()], {})}
    comparisons: list[Comparison] = []
    results: dict[str, object] = {"processor": processor(), "core": core, "quick": options.quick}
    path = WORK / "results.json"
    for name in options.only or parts:
        found, results[name] = parts[name]()
        comparisons += found
        results["comparisons"] = [{**asdict(item), "ratio": item.ratio} for item in comparisons]
        # After each part, so that a later failure loses nothing.
        path.write_text(json.dumps(results, indent=2) + "\n")

    print(f"One core of {processor()}\n\n{report.table(comparisons)}\n")
    for written in [path, FIGURE] if "cylinder" in results else [path]:
        print(f"Wrote {written.relative_to(ROOT)}")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"peers: {failure}")
