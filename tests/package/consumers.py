"""Each way of getting xdgfit, tried by a project outside the source tree. Run by ctest."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).parent
SOURCE = Path(os.environ["XDGFIT_SOURCE"])
CMAKE = Path(os.environ["XDGFIT_CMAKE"])
CXX = os.environ["XDGFIT_CXX"]
COMPILE = [CXX, "-std=c++20"]
CLANG = ["clang++-19", "-std=c++20", "-stdlib=libc++", "-DXDGFIT_NO_FORCED_INLINING"]
INCLUDES = shlex.split(os.environ["XDGFIT_INCLUDES"])
OPTIONS = [f"-DCMAKE_CXX_COMPILER={CXX}", *shlex.split(os.environ["XDGFIT_CMAKE_OPTIONS"])]


class Consumers(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="xdgfit-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        # Under a git hook, GIT_DIR and its like would point git at the real repository.
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("GIT_")}

    def call(self, *command):
        result = subprocess.run([str(word) for word in command], cwd=self.folder, text=True,
                                env=self.environment, capture_output=True, check=False)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout}{result.stderr}")
        return result.stdout

    def copy_source(self):
        copy = self.folder / "source"
        for name in ("cmake", "include", "licenses"):
            shutil.copytree(SOURCE / name, copy / name)
        for name in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(SOURCE / name, copy)
        return copy

    def configure_library(self, *options):
        """As on a machine that has none of the packages that the tests need."""
        absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON"
                  for name in ("CLI11", "doctest", "benchmark")]
        self.call(CMAKE, "-S", self.copy_source(), "-B", "library", *OPTIONS, *absent, *options)

    def remove_library(self):
        shutil.rmtree(self.folder / "source")
        shutil.rmtree(self.folder / "library")

    def moved_prefix(self):
        self.configure_library("-DXDGFIT_ZLIB=ON")
        self.call(CMAKE, "--install", "library", "--prefix", self.folder / "first")
        self.remove_library()
        return (self.folder / "first").rename(self.folder / "moved prefix")

    def run_with_cmake(self, project, *options):
        """Builds and runs a project, and returns its compile command."""
        shutil.copytree(HERE / project, self.folder / "project")
        shutil.copy(HERE / "consumer.cpp", self.folder / "project")
        self.call(CMAKE, "-S", "project", "-B", "build", *OPTIONS, *options,
                  "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.call(CMAKE, "--build", "build")
        self.call(self.folder / "build" / "consumer")
        commands = json.loads((self.folder / "build" / "compile_commands.json").read_text())
        self.assertEqual(len(commands), 1, "the library added programs to the user's build")
        for flag in (" -W", " -march", " -fopenmp"):
            self.assertNotIn(flag, commands[0]["command"])
        return commands[0]["command"]

    def run_with_flags(self, flags):
        source = shutil.copy(HERE / "consumer.cpp", self.folder)
        self.call(*COMPILE, *flags, source, "-o", "consumer")
        self.call(self.folder / "consumer")

    def test_moved_prefix(self):
        prefix = self.moved_prefix()
        command = self.run_with_cmake("installed", f"-Dxdgfit_ROOT={prefix}",
                                      "-DCMAKE_CXX_FLAGS=-DEVERYTHING")
        self.assertIn(str(prefix), command)
        self.assertIn("-DXDGFIT_ZLIB", command)

    def test_fetch_content(self):
        source = self.copy_source()
        self.environment.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_NOSYSTEM="1")
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "-m", "Snapshot"], ["tag", "v1.0.0"]):
            self.call(*git, *step)
        self.run_with_cmake("fetched", f"-DXDGFIT_URL={source.as_uri()}")

    def test_parent_declares(self):
        folders = " ".join(flag.removeprefix("-isystem") for flag in INCLUDES[1:])
        command = self.run_with_cmake("parent", f"-DXDGFIT_SOURCE={self.copy_source()}",
                                      f"-DXSIMD_INCLUDES={folders}")
        self.assertIn("-DOWN_XSIMD", command)

    def test_archive(self):
        self.configure_library()
        self.call(CMAKE.with_name("cpack"), "--config", "library/CPackConfig.cmake")
        self.remove_library()
        [archive] = self.folder.glob("xdgfit-*.tar.gz")
        self.call(CMAKE, "-E", "tar", "xf", archive)
        prefix = self.folder / archive.name.removesuffix(".tar.gz")
        for name in ("LICENSE", "NOTICE", "Apache-2.0.txt"):
            self.assertTrue((prefix / "share" / "doc" / "xdgfit" / name).is_file(), name)
        self.assertIn(str(prefix), self.run_with_cmake("installed", f"-Dxdgfit_ROOT={prefix}"))

    def test_bare_include(self):
        self.run_with_flags(INCLUDES)

    @unittest.skipUnless(shutil.which("pkg-config"), "pkg-config is not installed")
    def test_pkg_config(self):
        prefix = self.moved_prefix().rename(self.folder / "moved")
        paths = [str(prefix / "share" / "pkgconfig"), os.environ.get("PKG_CONFIG_PATH", "")]
        self.environment["PKG_CONFIG_PATH"] = os.pathsep.join(paths)
        flags = self.call("pkg-config", "--cflags", "--libs", "xdgfit >= 1.0")
        self.assertIn(str(prefix), flags)
        self.run_with_flags(shlex.split(flags))

    @unittest.skipUnless(shutil.which(CLANG[0]), "clang 19 is not installed")
    def test_mixed_targets(self):
        """The bow shock with clang and libc++: once with no SIMD, and once with AVX2."""
        wide, lanes = (["-mavx2", "-mfma"], 4) if os.environ.get("XDGFIT_RUNS_AVX2") else ([], 2)
        scalar = ["-DXDGFIT_NO_SIMD", "-DEIGEN_DONT_VECTORIZE"]
        for name, source, flags in (("narrow", "target.cpp", scalar),
                                    ("wide", "target.cpp", ["-O1", *wide]),
                                    ("main", "main.cpp", scalar)):
            self.call(*CLANG, *INCLUDES, *flags, f"-DTARGET={name}_target", "-c",
                      HERE / "mixed" / source, "-o", f"{name}.o")
        # The linker keeps the first copy of each shared function, so try both orders.
        for order, words in ((["narrow.o", "wide.o"], []), (["wide.o", "narrow.o"], ["all"])):
            self.call(*CLANG, *order, "main.o", "-o", "mixed")
            self.assertIn(f"1 and {lanes} lanes", self.call(self.folder / "mixed", *words))
