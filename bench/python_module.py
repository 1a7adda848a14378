"""Times the Python package. Run it where `import xdgfit` works, after `./dev build`."""
import json
import os
import signal
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy

import xdgfit

EXAMPLE = Path(__file__).resolve().parents[1] / "build/examples/blunt_body"


def seconds(work: Callable[[], object]) -> float:
    begin = time.perf_counter()
    work()
    return time.perf_counter() - begin


def median(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(5))


def sphere(_: int = 0) -> xdgfit.Flow:
    return xdgfit.fit(xdgfit.sphere(), mach=8, accuracy=1e-6)


def example() -> float:
    """The seconds of the fit alone, without the error bars that the program adds."""
    flags = "--body sphere --mach 8 --order 3 --accuracy 1e-6 --json".split()
    return float(json.loads(subprocess.check_output([EXAMPLE, *flags]))["seconds"])


def importing() -> float:
    return seconds(lambda: subprocess.run([sys.executable, "-c", "import xdgfit"], check=True))


def two_threads() -> float:
    with ThreadPoolExecutor(2) as pool:
        return seconds(lambda: [sphere(), sphere()]) / seconds(
            lambda: list(pool.map(sphere, range(2))))


def delay_of_interrupt(after: float) -> float:
    threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    begin = time.perf_counter()
    try:
        xdgfit.fit(xdgfit.capsule(), mach=6, incidence=20, accuracy=1e-5)
    except KeyboardInterrupt:
        return time.perf_counter() - begin - after
    raise RuntimeError("the fit has ended before the interrupt")


if __name__ == "__main__":
    flow = sphere()
    points = numpy.random.default_rng(1).uniform([-1.3, 0], [0, 1.5], (10 ** 6, 2))
    print("instruction set:", xdgfit.instruction_set)
    print(f"a fit over the C++ example's: {median(lambda: seconds(sphere) / example()):.2f}")
    print(f"starting Python and importing: {median(importing):.2f} s")
    print(f"a million samples: {median(lambda: seconds(lambda: flow.sample(points))):.2f} s")
    print(f"two fits in two threads: {median(two_threads):.2f} times faster")
    print(f"Ctrl-C in 3D, at worst: {max(map(delay_of_interrupt, (0.5, 2, 5, 9, 15))):.2f} s")
