"""Steady fits, time-accurate runs, derivatives and sharpening."""
import sys
import time as clock
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _native
from .bodies import Body
from .checks import Array, array, number, optional_number, whole_number
from .flow import Flow, Output, native_outputs
from .gases import Gas, gas_of
from .problems import Problem, body_in_stream
from .records import Measurement, Step, Summary

Progress = bool | Callable[[Step], object] | None
Samples = Mapping[str, ArrayLike]
_REFERENCE = ("reference_area", "reference_length", "moment_centre")


class SolveError(RuntimeError):
    """A run has failed. `flow` is its last good state, and `status` says how it ended."""

    def __init__(self, message: str, status: str, flow: Flow) -> None:
        super().__init__(message, status, flow)
        self.status = status
        self.flow = flow

    def __str__(self) -> str:
        return f"{self.status}: {self.args[0]}"


class _Watch:
    """Sees a run after a step, at most ten times a second."""

    LONG = 2  # seconds, after which a run shows its progress unasked

    def __init__(self, progress: Progress) -> None:
        seen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self.progress = seen if progress is None else progress
        self.begin = clock.monotonic() + (self.LONG if progress is None else 0)
        self.width = 0

    def __call__(self, step: int, degree: int, time: float, residual: float) -> None:
        if callable(self.progress):
            self.progress(Step(step, degree, time, residual))
        elif self.progress and clock.monotonic() >= self.begin:
            state = f"time {time:.4g}" if time else f"degree {degree}, residual {residual:.1e}"
            self.show(f"step {step}: {state}")

    def show(self, line: str) -> None:
        if line or self.width:
            print(line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(line)


def _usual_degree(problem: Problem, accuracy: float | None) -> int:
    """The one that reaches the accuracy soonest."""
    if problem.viscous and accuracy is not None and accuracy < 3e-3:
        return 5 if accuracy < 3e-4 else 4
    return 2 if problem.dimension == 3 and accuracy is not None and accuracy >= 3e-3 else 3


def _rows(samples: Samples, dimension: int) -> Array:
    axes = "xyz"[:dimension]
    names = [*axes, "density", *(f"velocity_{axis}" for axis in axes), "pressure"]
    if missing := [name for name in names if name not in samples]:
        raise ValueError(f"the samples lack {missing[0]}; give {', '.join(names)}")
    first = array("x", samples["x"])
    if first.size == 0:
        raise ValueError("there are no samples; give some")
    columns = [array(name, samples[name], *first.shape).ravel() for name in names]
    return numpy.array(columns).T.ravel()


def _run(solve: Callable[[dict[str, Any]], Any], problem: Problem, progress: Progress,
         **settings: Any) -> Flow:
    watch = _Watch(progress)
    settings |= {key: whole_number(key, settings[key]) for key in ("degree", "threads")}
    settings |= {key: optional_number(key, settings.get(key))
                 for key in ("max_seconds", "memory_limit")}
    try:
        solution, facts, outputs, paths = solve({**settings, "observer": watch})
    finally:
        watch.show("")
    summary = Summary(**facts)
    flow = Flow(solution, problem.gas, problem, summary)
    # The fit's own choice of outputs has the default reference, and one at a point has no name.
    if named := settings.get("outputs"):
        outputs = [output for output, (_, at) in zip(outputs, named) if not at]
    elif any(problem.numbers.get(key) is not None for key in _REFERENCE):
        outputs = []
    flow.outputs = {name: Measurement(value, error) for name, value, error in outputs}
    points: dict[tuple[int, str], list[tuple[float, float]]] = {}
    for front, kind, time, position in paths:
        points.setdefault((front, kind), []).append((time, position))
    flow.paths = {front: (kind, numpy.array(rows)) for (front, kind), rows in points.items()}
    if not summary.succeeded:
        raise SolveError(summary.message, summary.status, flow)
    return flow


def fit(subject: Body | Problem, *, accuracy: float | None = None, degree: int | None = None,
        outputs: Sequence[Output] = (), start: Flow | Samples | None = None,
        hold_grid: bool = False, max_seconds: float | None = None,
        memory_limit: float | None = None, threads: int = 1, progress: Progress = None,
        **stream: Any) -> Flow:
    """The steady flow, with its shocks fitted. A body's other keywords go to `body_in_stream`.

    accuracy: a bound on the relative error of the flow and its loads, or of `outputs` alone, which
        are as in `Flow.measure`. Without it the flow is good to about 1%.
    degree: of the polynomials, 1 to 5.
    start: an earlier flow, or another solver's arrays under the names of `Flow.sample`, with x, y.
    progress: whether to show it, or a function of the Step. By default a long run does.

    Raises SolveError if there is no such flow, or the accuracy is not met.
    """
    if isinstance(subject, Problem) and stream:
        raise ValueError(f"{', '.join(stream)} cannot change a Problem; give it when making that")
    problem = subject if isinstance(subject, Problem) else body_in_stream(subject, **stream)
    if start is not None and not isinstance(start, (Flow, Mapping)):
        raise ValueError(f"the start is {start!r}; give a Flow, or a dictionary of arrays")
    earlier = start.native if isinstance(start, Flow) else None
    rows = _rows(start, problem.dimension) if isinstance(start, Mapping) else numpy.empty(0)
    accuracy = optional_number("accuracy", accuracy)
    return _run(lambda run: _native.fit(problem.native(), run, earlier, rows), problem, progress,
                degree=_usual_degree(problem, accuracy) if degree is None else degree,
                accuracy=accuracy, outputs=native_outputs(outputs), hold_grid=bool(hold_grid),
                max_seconds=max_seconds, memory_limit=memory_limit, threads=threads)


def advance(problem: Problem, time: float, *, start: Flow | None = None, degree: int = 3,
            max_seconds: float | None = None, threads: int = 1, progress: Progress = None) -> Flow:
    """The flow at a time, from the problem's initial state or from an earlier flow. In 1D all its
    shocks, contacts and fans are fitted."""
    if not isinstance(problem, Problem) or not isinstance(start, (Flow, type(None))):
        raise ValueError(f"the problem is {problem!r} and the start {start!r}; give one of "
                         "on_grid(), and a Flow or none")
    earlier, end = None if start is None else start.native, number("the time", time)
    return _run(lambda run: _native.advance(problem.native(), run, earlier, end), problem, progress,
                degree=degree, max_seconds=max_seconds, threads=threads)


def sensitivities(flow: Flow, family: Callable[[Array], Problem], parameters: ArrayLike,
                  outputs: Sequence[Output] = ("drag",)) -> Array:
    """A row for each output, with its derivative by each parameter, from the adjoint. `flow` is
    the fit of `family(parameters)`."""
    def native(at: list[float]) -> dict[str, Any]:
        problem: object = family(numpy.array(at))
        if not isinstance(problem, Problem):
            raise ValueError(f"the family gives {problem!r}; give a Problem, as of body_in_stream")
        if problem.dimension != flow.dimension:
            raise ValueError(f"the family gives a {problem.dimension}D problem for a flow in "
                             f"{flow.dimension}D; to vary an angle, give both three_d=True")
        keys = problem.native()
        references.append([keys.get(key) for key in _REFERENCE])
        if references[-1] != references[0]:
            raise ValueError(f"the family changes its {', '.join(_REFERENCE)} from {references[0]}"
                             f" to {references[-1]}; keep them fixed, or leave them out")
        return keys

    references: list[list[Any]] = []
    run = {"degree": max(flow.degree, 1), "outputs": native_outputs(outputs)}
    at = array("the parameters", parameters, -1).tolist()
    return numpy.array(_native.derivatives(native, at, run, flow.native))


def sharpen(x: ArrayLike, density: ArrayLike, velocity: ArrayLike, pressure: ArrayLike, *,
            gas: Gas | str = "ideal") -> Flow:
    """Another solver's smeared 1D profile, with a true jump at each shock and contact."""
    own = gas_of(gas)
    rows = _rows({"x": x, "density": density, "velocity_x": velocity, "pressure": pressure}, 1)
    return Flow(_native.sharpen(vars(own), rows), own)
