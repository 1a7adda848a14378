"""The 2D examples. Stand-offs, unless marked, are from shock-fitted Chebyshev collocation.

XDGFIT_SWEEP sets the number of cases in the robustness sweep.
"""
import math
import os
import random
import subprocess
import sys
import unittest
from pathlib import Path

from programs import printed, run

CYLINDER = 0.5429386


def pitot(mach, gamma):
    ratio = (gamma + 1) ** 2 * mach ** 2 / (4 * gamma * mach ** 2 - 2 * (gamma - 1))
    return ratio ** (gamma / (gamma - 1)) * (1 - gamma + 2 * gamma * mach ** 2) / (gamma + 1)


class BluntBody(unittest.TestCase):
    def check(self, flags, standoff, tolerance):
        result = run("blunt_body " + flags)
        self.assertLessEqual(result["residual"], 1e-10)
        self.assertAlmostEqual(result["standoff"], standoff, delta=tolerance)
        return result

    def test_cylinder(self):
        third = self.check("", CYLINDER, 1e-6)
        self.assertLess(third["enthalpy_error"], 3e-6)
        self.assertLessEqual(third["iterations"], 40)
        self.assertLess(self.check("--order 4", CYLINDER, 2e-7)["enthalpy_error"], 4e-7)

    def test_orders(self):
        """Degree 3 reaches only 3.5 on this flow; the unit tests hold it to more on others."""
        for order, least in ((1, 1.9), (2, 2.9), (3, 3.4)):
            coarse, fine = (run(f"blunt_body --order {order} --spacing {h}")["enthalpy_error"]
                            for h in (0.2, 0.05))
            self.assertGreater(math.log(coarse / fine, 4), least)

    def test_no_ripple_on_the_front(self):
        """A front that is seeded only once leaves 3e-9 here, and as much on any finer grid."""
        result = self.check("--order 6 --spacing 0.075 --hold-grid", 0.5429385808, 1e-10)
        self.assertLess(result["enthalpy_error"], 1.5e-9)

    def test_other_flows(self):
        self.check("--mach 10", 0.4012867, 2e-6)
        self.check("--mach 20", 0.3829239, 2e-6)
        self.check("--mach 2", 1.32840, 5e-5)
        self.check("--body sphere --mach 3", 0.2149267, 1e-5)
        self.check("--incidence 15", CYLINDER, 1e-5)
        up, down = (run(f"blunt_body --body ellipse --order 2 --spacing 0.2 --incidence {angle}")
                    for angle in (10, -10))
        self.assertGreater(up["lift_coefficient"], 0.1)
        self.assertAlmostEqual(up["lift_coefficient"], -down["lift_coefficient"], delta=1e-4)
        for guess in (0.25, 1.1):
            self.check(f"--guess-standoff {guess} --threads 2", CYLINDER, 2e-6)
        # No exact value is known. This one, good to 2e-5, is from another XDG program.
        workshop = self.check("--body ci1 --spacing 0.0625 --order 4", 0.85430, 2e-5)
        self.assertLess(workshop["enthalpy_error_domain"], 1e-6)

    def test_files(self):
        angles = [math.pi * i / 60 for i in range(61)]
        Path("half.csv").write_text("".join(f"{-math.cos(a)},{math.sin(a)}\n" for a in angles))
        self.check("--body half.csv --out first", CYLINDER, 2e-6)
        self.check("--from first/solution.xdg --order 4", CYLINDER, 3e-7)

    def test_messages(self):
        self.assertIn("too small", run("blunt_body --box 1.3,4", 1)["message"])
        self.assertIn("0.8", run("blunt_body --mach 0.8", 2)["message"])
        self.assertIn("unresolved", run("blunt_body --spacing 1.5 --hold-grid", 2)["message"])
        self.assertIn("axis", run("blunt_body --body sphere --incidence 5", 2)["message"])

    def test_pitot_pressure_is_shown_only_behind_a_detached_shock(self):
        self.assertIn("(exact 12.06", printed("blunt_body --mach 3 --order 2"))
        Path("wedge.csv").write_text("1,0.25\n0,0\n1,-0.25\n")
        attached = printed("blunt_body --body wedge.csv --mach 3 --order 2")
        self.assertIn("stagnation_pressure", attached)
        self.assertNotIn("(exact", attached)

    def test_box_and_cells_are_found(self):
        low = run("blunt_body --mach 1.4 --spacing 0.5")
        self.assertAlmostEqual(low["stagnation_pressure"] / pitot(1.4, 1.4), 1, delta=2e-3)
        self.check("--spacing 1.5", CYLINDER, 1e-3)

    def test_profile_to_an_accuracy(self):
        # A hemisphere-cylinder in millimetres, with two decimals.
        rows = [(250 - 250 * math.cos(math.radians(a)), 250 * math.sin(math.radians(a)))
                for a in range(0, 91, 3)]
        Path("probe.csv").write_text(
            "A probe\nx (mm),r (mm)\n" + "".join(f"{x:.2f},{r:.2f}\n" for x, r in rows))
        result = self.check("--body probe.csv --axisymmetric --mach 8 --accuracy 1e-4",
                            250 * 0.13979, 0.03)
        self.assertLess(result["error_estimate"], 1e-4)
        self.assertEqual(result["lift_coefficient"], 0)
        self.check("--body sphere-cone --mach 8 --length 2 --order 2", 0.13979, 1e-3)

    def test_sweep(self):
        dice = random.Random(1)
        for _ in range(int(os.environ.get("XDGFIT_SWEEP", 8))):
            mach, gamma = 2.5 * 10 ** dice.random(), dice.uniform(1.15, 5 / 3)
            aspect, order = 2 ** dice.uniform(-1, 1), dice.randint(1, 4)
            h = dice.uniform(0.07, min(0.25, min(aspect ** 2, 1 / aspect) / 2))
            flags = (f"--body ellipse --aspect {aspect} --mach {mach} --gamma {gamma} --spacing {h}"
                     f" --order {order} --offset {h * dice.random()},{h * dice.random()}")
            with self.subTest(flags):
                result = run("blunt_body " + flags)
                self.assertAlmostEqual(result["stagnation_pressure"] / pitot(mach, gamma), 1,
                                       delta=0.01 if order >= 3 else 0.05)
                self.assertLess(result["enthalpy_error"], 2e-3 if order >= 3 else 2e-2)


class LinearSystem(unittest.TestCase):
    def test_errors(self):
        for flags in ("", "--mach 9 --spacing 0.13 --order 2"):
            result = run("linear_system " + flags)
            self.assertLess(result["jacobian_error"], 1e-7)
            self.assertLess(result["transpose_error"], 1e-10)


class Sensitivity(unittest.TestCase):
    def test_cone(self):
        """From Taylor and Maccoll's equation."""
        result = run("sensitivity --case cone --mach 3 --angle 15")
        self.assertAlmostEqual(result["drag_coefficient"], 0.17310783, delta=2e-7)
        self.assertAlmostEqual(result["derivatives"]["drag_by_mach"], -0.01746634, delta=1.7e-6)
        self.assertAlmostEqual(result["derivatives"]["drag_by_angle"], 0.01972224, delta=1.9e-6)

    def test_nose(self):
        result = run("sensitivity --case nose --optimise --out nose")
        most = result["drag_coefficient"] + result["errors"]["drag_coefficient"]
        for rival in ("cone_drag", "power_law_drag"):
            self.assertLess(most, result[rival] - result["errors"][rival])
        script = Path(os.environ["XDGFIT_SOURCE"], "examples", "plot", "sensitivity.py")
        subprocess.run([sys.executable, "-B", script, "nose"], check=True)
        self.assertTrue(Path("nose/sensitivity.png").exists())


class SteadyPrograms(unittest.TestCase):
    def test_time_limit(self):
        for name in ("normal_shock", "custom_indicator", "nozzle", "wedge", "blunt_body",
                     "shock_network", "linear_system", "hot_shock", "sensitivity"):
            with self.subTest(name):
                result = run(f"{name} --max-seconds 1e-9", 1)
                self.assertEqual(result["status"], "time_limit")
                self.assertEqual(result["fallbacks"], [])

    def test_error_bars(self):
        # The duct keeps the mass of its smoothed start, whose tails the ends cut off.
        place = 0.55 - 0.025 * (math.exp(-0.45 / 0.025) - math.exp(-0.55 / 0.025))
        for command, key, exact, widest in (
                ("normal_shock", "position", place, 1e-5),
                ("normal_shock --rows 3 --indicator speed", "position", place, 1e-5),
                ("nozzle --si", "position", 7.5622864007891, 1e-6),
                ("wedge", "shock_angle", 39.3139318448, 1e-7),
                ("blunt_body --order 2 --spacing 0.2", "standoff", 0.5429385808, 1e-3),
                ("blunt_body --order 2 --spacing 0.2", "stagnation_pressure", 21.068081, 0.5),
                ("shock_network --case airfoil", "drag_coefficient", 0.0727848881, 1e-4)):
            with self.subTest(command):
                result = run(command)
                self.assertLess(abs(result[key] - exact), result["errors"][key] + 1e-10)
                self.assertLess(result["errors"][key], widest)

    def test_fallbacks(self):
        kinds = [each["kind"] for each in run("shock_network --case edney --order 2")["fallbacks"]]
        self.assertIn("viscosity", kinds)


class Wedge(unittest.TestCase):
    def test_angles(self):
        # From the theta-beta-Mach relation.
        for mach, angle, shock, ratio in ((2, 10, 39.3139318448, 1.7065786040),
                                          (5, 30, 42.3442647980, 13.0666885790)):
            for off in (-7, 7):
                result = run(f"wedge --mach {mach} --angle {angle} --guess-angle {shock + off}")
                self.assertAlmostEqual(result["shock_angle"], shock, delta=1e-8)
                self.assertAlmostEqual(result["pressure_ratio"], ratio, delta=1e-8)
        self.assertIn("detaches above 22.97", run("wedge --angle 23.5", 1)["message"])


class Moving(unittest.TestCase):
    def test_planar(self):
        self.assertLess(run("moving_shock_2d --case planar --spacing 0.1")["front_error"], 1e-9)

    def test_orders(self):
        for case in ("bump", "noh"):
            coarse, fine = (run(f"moving_shock_2d --case {case} --spacing {h}")["front_error"]
                            for h in (0.2, 0.1))
            self.assertLess(fine, 1e-6)
            self.assertGreater(math.log2(coarse / fine), 3)
