"""Runs the example programs."""
import json
import os
import subprocess


def printed(command, expect=0, extra=()):
    name, *flags = command.split() if isinstance(command, str) else command
    done = subprocess.run([os.path.join(os.environ["XDGFIT_EXAMPLES"], name), *flags, *extra],
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == expect, f"{command}: exit {done.returncode}: {done.stdout}"
    return done.stdout


def run(command, expect=0):
    return json.loads(printed(command, expect, ["--json"]))
