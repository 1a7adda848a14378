"""Runs the example programs."""
import json
import os
import subprocess


def run(command, expect=0):
    name, *flags = command.split() if isinstance(command, str) else command
    done = subprocess.run([os.path.join(os.environ["XDGFIT_EXAMPLES"], name), *flags, "--json"],
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == expect, f"{command}: exit {done.returncode}: {done.stdout}"
    return json.loads(done.stdout)
