"""The source archive, the wheel that is made from it, and the programs in the docs."""
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import xdgfit
from xdgfit._processor import runs_avx2

ROOT = Path(__file__).resolve().parents[2]
# The solvers would take too long to compile twice more. This configures for real, compiles one
# file that includes all headers to nothing, and takes the modules that are under test.
CMAKE = """#!/bin/sh -e
[ "$1" = --build ] || exec '{cmake}' "$@"
make -C "$2/python" src/solvers/hot_3d.cpp.i
cp '{package}'/*.so "$2/python/xdgfit"
"""


def test_a_wheel_from_the_archive_runs_outside_the_checkout(tmp_path):
    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HOME": str(tmp_path)}
    shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns("build", ".*"))
    (tmp_path / "cmake").write_text(
        CMAKE.format(cmake=shutil.which("cmake"), package=Path(xdgfit.__file__).parent))
    (tmp_path / "cmake").chmod(0o755)
    run(sys.executable, "-m", "build", "--no-isolation", "source")
    venv.create(tmp_path / "env", system_site_packages=True, with_pip=True)
    run("env/bin/python", "-m", "pip", "install", "--no-index", *tmp_path.glob("source/dist/*.whl"))
    assert run("env/bin/xdgfit", "--version").strip() == xdgfit.__version__
    module = Path(run("env/bin/python", "-c", "import xdgfit; print(xdgfit._native.__file__)"))
    assert module.is_relative_to(tmp_path / "env")
    assert module.parent.name == ("avx2" if runs_avx2 else "xdgfit")
    assert {"py.typed", "_native.pyi"} <= {file.name for file in tmp_path.glob("env/**/xdgfit/*")}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_processor_is_read_as_linux_does():
    assert runs_avx2 == ({"avx2", "fma"} <= set(Path("/proc/cpuinfo").read_text().split()))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_program_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program, = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    exec(program, {})
    value, bar = map(float, re.findall(r"\d[\d.e-]+", capsys.readouterr().out)[:2])
    assert 0 < bar < 0.02 * value
