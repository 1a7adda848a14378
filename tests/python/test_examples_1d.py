"""The 1D examples' flags, keys and exit codes, against exact and published values."""
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import run


def fronts(result, kind):
    return [front["position"] for front in result["fronts"] if front["kind"] == kind]


class Steady(unittest.TestCase):
    def test_paper(self):
        result = run("normal_shock")
        for step, position in zip(result["history"], (0.57, 0.535, 0.5525, 0.54375)):
            self.assertAlmostEqual(step["position"], position, delta=1e-12)
        for step, value in zip(result["history"], (-0.122, 0.100, -0.021)):
            self.assertAlmostEqual(step["indicator"], value, delta=0.002)
        first = run("normal_shock --indicator p0-background")["history"][0]
        self.assertAlmostEqual(first["indicator"], -0.389, delta=0.003)
        for flags in ("", "--mirror", "--rows 3", "--flux hllc", "--flux roe", "--search secant",
                      "--flux rusanov --indicator speed"):
            self.assertAlmostEqual(run("normal_shock " + flags)["position"], 0.55, delta=1e-6)
        self.assertAlmostEqual(run("custom_indicator")["position"], 0.55, delta=1e-6)

    def test_speed_indicator(self):
        for order in range(7):
            flags = f"normal_shock --indicator speed --mach 50 --gamma 1.1 --order {order}"
            sharp = run(flags + " --start sharp --guess none")
            self.assertAlmostEqual(sharp["position"], 0.55, delta=1e-6)
            self.assertLess(sharp["density_error"], 1e-8)
            self.assertAlmostEqual(run(flags + " --guess 0.3")["position"], 0.55, delta=3e-3)

    def test_nozzle(self):
        plain, si = run("nozzle"), run("nozzle --si")
        self.assertAlmostEqual(plain["position"], 7.5622864007891, delta=1e-8)
        self.assertAlmostEqual(si["position"], plain["position"], delta=1e-10)
        self.assertAlmostEqual(si["iterations"], plain["iterations"], delta=2)
        self.assertIsNone(run("nozzle --back-pressure 0.89")["position"])

    @unittest.skipUnless(Path("/dev/full").exists(), "there is no full device")
    def test_output_that_is_lost(self):
        nozzle = Path(os.environ["XDGFIT_EXAMPLES"]) / "nozzle"
        for flags in ([], ["--json"], ["--help"]):
            with open("/dev/full", "w", encoding="ascii") as full:
                done = subprocess.run([nozzle, *flags], stdout=full, stderr=subprocess.PIPE,
                                      text=True, check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn("cannot write", done.stderr)
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "steps.csv").symlink_to("/dev/full")
            self.assertIn("steps.csv", run(["normal_shock", "--out", folder], 2)["message"])

    def test_exit_codes(self):
        self.assertEqual(run("normal_shock --indicator mass", 1)["status"], "wrong_position")
        for flags, named in (("--mach 0.5", "0.5"), ("--gamma 1", "gamma is 1"), ("--cells 0", "0"),
                             ("--guess 1.5", "1.5"), ("--mach nan", "nan"), ("--order 9", "0 to 6"),
                             ("--flux roe --order 3", "degree 2"), ("--guess far", "far"),
                             ("--start never", "never")):
            self.assertIn(named, run("normal_shock " + flags, 2)["message"])


class Moving(unittest.TestCase):
    def test_bump(self):
        # From Chebyshev collocation in the shock's frame, good to 1e-11.
        for cells, tolerance in ((100, 2e-8), (200, 2e-10)):
            result = run(f"moving_shock --cells {cells}")
            self.assertAlmostEqual(fronts(result, "shock")[0], 2.339710801095, delta=tolerance)
            self.assertLess(result["conservation_error"], 1e-12)

    def test_other_cases(self):
        burgers = run("moving_shock --case burgers --cells 40")
        self.assertAlmostEqual(fronts(burgers, "shock")[0], 2 + 7 / 3 * (1 - math.sqrt(2.5)),
                               delta=1e-9)
        # From Athena++ on 51,200 cells with Richardson extrapolation, good to 3e-5.
        shu_osher = run("moving_shock --case shu-osher --cells 200")
        self.assertAlmostEqual(fronts(shu_osher, "shock")[-1], 2.39614, delta=3e-4)
        # There the first has caught up with a fan's edge, and the wave near -0.55 has yet to break.
        self.assertAlmostEqual(fronts(shu_osher, "shock")[0], -2.5628, delta=1e-3)
        self.assertEqual(len(fronts(shu_osher, "shock")), 3)
        self.assertLess(run("moving_shock --case collision")["density_error"], 1e-9)
        walls = run("moving_shock --case riemann --left 1,1,1 --right 1,-1,1 --walls --time 1")
        self.assertLess(walls["conservation_error"], 1e-12)

    def test_shocks_that_are_born(self):
        for flags, place, delta in (("steepening --cells 40", math.pi + 1, 1e-6),
                                    ("noh --dimension 3", 0.2, 1e-4), ("sedov", 0.75, 1e-3)):
            self.assertAlmostEqual(fronts(run("moving_shock --case " + flags), "shock")[-1], place,
                                   delta=delta)
        piston = run("moving_shock --case piston --cells 50 --out piston")
        self.assertAlmostEqual(fronts(piston, "piston")[0], 0.98)
        self.assertEqual(len(fronts(piston, "shock")), 1)
        self.assertIn("time,position,kind,id", Path("piston/paths.csv").read_text())
        self.assertEqual(len(fronts(run("moving_shock --case blast-waves"), "contact")), 3)


class Sharpening(unittest.TestCase):
    def test_from_memory_and_file(self):
        result = run("finite_volume --out fv")
        self.assertAlmostEqual(fronts(result, "shock")[0], 0.850431, delta=5e-4)
        rows = [f"{x / 100};{1 + math.sin(x / 10) / 2};0;1".replace(".", ",") for x in range(100)]
        Path("smooth.csv").write_text("\r\n".join(rows))
        self.assertEqual(run("sharpen smooth.csv --columns x,rho,u,p")["fronts"], [])
        self.assertIn('a"b', run(["sharpen", 'a"b'], 2)["message"])
