"""Users' scripts, and what they have stored. Every release must run and open them."""
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import xdgfit

TESTS = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("name", ["check_table.py", "capsule_study.py"])
def test_a_users_script_runs(name, tmp_path):
    subprocess.run([sys.executable, TESTS / "compatibility/1.2" / name], cwd=tmp_path, check=True)


def test_a_pickled_flow_opens_and_starts_a_fit():
    flow = pickle.loads((TESTS / "data/v3/sphere.pickle").read_bytes())
    assert flow.summary.succeeded
    assert abs(flow.drag - 0.8773008) < flow.errors.drag < 0.01  # by Chebyshev collocation
    finer = xdgfit.fit(flow.problem, start=flow, accuracy=1e-5)
    assert finer.drag == pytest.approx(0.8773008, rel=1e-5)
