"""Folders, subprocesses and the record of one comparison."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, Sequence, Union

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "build" / "peers"


class Failure(Exception):
    """A program is missing, has failed, or printed something unexpected."""


@dataclass(frozen=True)
class Comparison:
    """Seconds for the same work; `ours` is None if xdgfit did not reach the accuracy."""

    work: str
    theirs: float
    ours: Optional[float]
    target: Optional[float]
    note: str = ""

    @property
    def ratio(self) -> Optional[float]:
        return None if self.ours is None else self.theirs / self.ours


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def call(command: Sequence[Union[str, Path]], folder: Path = ROOT,
         env: Optional[Mapping[str, str]] = None) -> str:
    """Runs a command in a folder and returns its standard output."""
    words = [str(word) for word in command]
    variables = {**os.environ, "LC_ALL": "C", "OMP_NUM_THREADS": "1", "PWD": str(folder),
                 **(env or {})}
    try:
        done = subprocess.run(words, cwd=folder, env=variables, capture_output=True, text=True)
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        tail = done.stdout.splitlines()[-20:] + done.stderr.splitlines()[-20:]
        raise Failure("\n".join([f"{' '.join(words)} exited with {done.returncode}:", *tail]))
    return done.stdout


def installed_file(ending: str, *packages: str) -> Path:
    """The file of these Debian packages whose path has this ending."""
    for line in call(["dpkg", "-L", *packages]).splitlines():
        if line.endswith(ending) and Path(line).is_file():
            return Path(line)
    raise Failure(f"no file {ending} is installed by {' or '.join(packages)}")


def version(package: str) -> str:
    return call(["dpkg-query", "-W", "-f", "${Version}", package])
