"""What a case prints: the numbers of one flow, or a table that survives an interruption."""
import csv
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..flow import Flow
from ..problems import Problem
from ..runs import SolveError, fit
from .case_file import Case

# The keys that have error bars, and the flow's names for them.
MEASURED = {"drag_coefficient": "drag", "lift_coefficient": "lift", "moment_coefficient": "moment",
            "standoff": "standoff", "stagnation_pressure": "stagnation_pressure"}
HEATED = {"friction_drag_coefficient": "friction_drag", "heat_load": "heat_load",
          "stagnation_heat_flux": "stagnation_heat_flux"}


def _keys(problem: Problem) -> dict[str, str]:
    return MEASURED | (HEATED if problem.viscous else {})


def _measured(flow: Flow, problem: Problem) -> dict[str, tuple[float, float]]:
    """The stagnation pressure is over the stream's."""
    keys = {key: name for key, name in _keys(problem).items()
            if name != "standoff" or flow.standoff is not None}
    flow.measure_all(list(keys.values()))
    units = {"stagnation_pressure": problem.stream.pressure if problem.stream else 1}
    return {key: (flow.outputs[name].value / units.get(key, 1),
                  flow.outputs[name].error / units.get(key, 1)) for key, name in keys.items()}


def report(case: Case) -> dict[str, Any]:
    """The keys of the example blunt_body, for a case without lists. What is not known is None."""
    (_, problem), = case.rows
    try:
        flow = fit(problem, **case.settings)
    except SolveError as error:
        flow = error.flow
    summary = flow.summary
    assert summary is not None
    keys: dict[str, Any] = dict.fromkeys(
        [*_keys(problem), "stagnation_temperature", "enthalpy_error", "enthalpy_error_domain",
         "base_area"])
    errors: dict[str, float | None] = dict.fromkeys(_keys(problem))
    if math.isfinite(summary.error_estimate):
        for key, (value, bar) in _measured(flow, problem).items():
            keys[key], errors[key] = value, bar
        nose = flow.wall("temperature", at=flow.stagnation_point)
        keys["stagnation_temperature"] = float(nose["temperature"][0])
        keys["enthalpy_error"], keys["enthalpy_error_domain"] = flow.enthalpy_errors()
        keys["base_area"] = flow.loads.get("base_area")
    keys |= {key: value for key, value in vars(summary).items() if key != "succeeded"}
    for notes in ("fallbacks", "caveats"):
        keys[notes] = [{"kind": kind, "message": words} for kind, words in keys[notes].items()]
    return _known({**keys, "unknowns": flow.unknowns, "errors": _known(errors)})


def _known(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: None if isinstance(value, float) and not math.isfinite(value) else value
            for key, value in keys.items()}


def _finished_rows(path: Path, columns: list[str], mark: str) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with open(path, newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file)
        if reader.fieldnames and "case" not in reader.fieldnames:
            raise ValueError(f"{path} is no table of a case; move it, or give another with --out")
        return [row for row in reader if list(row) == columns and row["case"] == mark
                and row["status"] == "converged"]


def _write(path: Path, columns: list[str], rows: list[dict[str, str]]) -> None:
    """An interruption leaves the old table whole."""
    draft = path.with_name(path.name + ".part")
    with open(draft, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    os.replace(draft, path)


def tabulate(case: Case, path: Path, tell: Callable[[str], None]) -> list[dict[str, str]]:
    """Solves each row from the one before it, and writes the table after each. Rows that an
    earlier run of this case has finished are kept. One that fails gets its status and message."""
    listed = list(case.rows[0][0])
    columns = [*listed, *(key + end for key in _keys(case.rows[0][1]) for end in ("", "_error")),
               "status", "message", "case"]
    done = {tuple(row[key] for key in listed): row
            for row in _finished_rows(path, columns, case.mark)}
    places = [tuple(map(repr, values.values())) for values, _ in case.rows]
    order = dict.fromkeys([*places, *done])
    last: Flow | None = None
    for place, (values, problem) in zip(places, case.rows):
        if place in done:
            continue
        row = dict(zip(listed, place), case=case.mark)
        try:
            alike = last is not None and last.dimension == problem.dimension
            last = fit(problem, start=last if alike else None, **case.settings)
            for key, (value, bar) in _measured(last, problem).items():
                row |= {key: repr(value), key + "_error": f"{bar:.2g}"}
            row |= {"status": "converged", "message": last.summary.message if last.summary else ""}
        except SolveError as error:
            row |= {"status": error.status, "message": error.args[0]}
        except ValueError as error:
            row |= {"status": "bad_input", "message": str(error)}
        done[place] = row
        _write(path, columns, [done[each] for each in order if each in done])
        outcome = row["status"] + ("" if row["status"] == "converged" else f": {row['message']}")
        tell(", ".join(f"{key} {value:g}" for key, value in values.items()) + ": " + outcome)
    _write(path, columns, [done[each] for each in order])
    return [done[each] for each in places]
