"""Builds the Python package's extension modules with CMake."""
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BYTES_PER_JOB = 2.5e9  # what the compiler takes for one solver


def builds() -> dict[str, list[str]]:
    """CMake's options for each build of the solvers, by its folder in the package."""
    if os.environ.get("XDGFIT_NATIVE") == "1":
        return {"": ["-DXDGFIT_NATIVE=ON"]}
    plain = {"": ["-DXDGFIT_NATIVE=OFF"]}
    flags = f"-DCMAKE_CXX_FLAGS={os.environ.get('CXXFLAGS', '')} -mavx2 -mfma"
    return plain | ({"avx2": [*plain[""], flags]} if platform.machine() == "x86_64" else {})


def jobs() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    usual = max(min(os.cpu_count() or 1, int(memory / BYTES_PER_JOB)), 1)
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(usual))


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        package = Path(self.get_ext_fullpath("xdgfit._native")).resolve().parent
        package = ROOT / "python/xdgfit" if getattr(self, "editable_mode", False) else package
        shutil.rmtree(package / "avx2", ignore_errors=True)
        parts_left_out = [f"-DXDGFIT_{part}=OFF" for part in (
            "BUILD_EXAMPLES", "BUILD_TESTS", "BUILD_BENCHMARKS", "INSTALL")]
        for name, options in builds().items():
            folder = ROOT / "build" / f"wheel-{name or 'plain'}"
            subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-DCMAKE_BUILD_TYPE=Release",
                            f"-DPython_EXECUTABLE={sys.executable}", "-DXDGFIT_BUILD_PYTHON=ON",
                            *parts_left_out, *options], check=True)
            subprocess.run(["cmake", "--build", folder, "--target", "xdgfit_python",
                            "--parallel", jobs()], check=True)
            (package / name).mkdir(parents=True, exist_ok=True)
            for module in ["_native"] if name else ["_native", "_processor"]:
                built = folder / "python/xdgfit" / self.get_ext_filename(module)
                shutil.copy(built, package / name)


setup(version=re.findall(r"xdgfit VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("xdgfit._native", [])], cmdclass={"build_ext": BuildWithCMake},
      setup_requires=[] if shutil.which("cmake") else ["cmake>=3.25"])
