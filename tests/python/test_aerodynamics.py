"""The examples airfoil and duct."""
import os
import subprocess
import sys
import unittest

from programs import run


def drawn(name, folder):
    script = os.path.join(os.environ["XDGFIT_SOURCE"], "examples", "plot", name + ".py")
    subprocess.run([sys.executable, "-B", script, folder], check=True)
    return os.path.getsize(os.path.join(folder, name + ".png"))


class Airfoil(unittest.TestCase):
    """The loads are those of the high-order CFD workshops' case C1.3."""

    def test_subsonic(self):
        result = run("airfoil --mach 0.5 --incidence 2 --accuracy 1e-4")
        self.assertAlmostEqual(result["lift_coefficient"], 0.2865, delta=3e-4)
        self.assertLess(abs(result["drag_coefficient"]), result["errors"]["drag_coefficient"])
        self.assertLess(result["errors"]["drag_coefficient"], 2e-5)
        self.assertEqual(result["fronts"], [])

    def test_transonic(self):
        result = run("airfoil --mach 0.8 --incidence 1.25 --accuracy 1e-2 --out wing")
        self.assertAlmostEqual(result["lift_coefficient"] / 0.3517, 1, delta=0.015)
        self.assertAlmostEqual(result["drag_coefficient"] / 0.02263, 1, delta=0.015)
        self.assertGreater(result["fronts"][0]["to"][1], 0.5)
        self.assertGreater(drawn("airfoil", "wing"), 10_000)

    def test_no_incidence(self):
        self.assertEqual(run("airfoil --mach 0.5 --accuracy 1e-3")["lift_coefficient"], 0)

    def test_a_file_in_millimetres(self):
        """A diamond, against shocks and fans."""
        with open("diamond.dat", "w", encoding="utf-8") as file:
            file.write("300 0\n200 10\n100 0\n200 -10\n300 0\n")
        result = run("airfoil --body diamond.dat --mach 2 --incidence 2 --accuracy 1e-3")
        self.assertAlmostEqual(result["drag_coefficient"] / 0.026143, 1, delta=1e-3)

    def test_messages(self):
        self.assertIn("--mach", run("airfoil --mach 0", 2)["message"])
        self.assertIn("Mach 1", run("airfoil --mach 1", 2)["message"])


class Duct(unittest.TestCase):
    """The values are those of quasi-1D flow."""

    def test_diffuser(self):
        result = run("duct --case diffuser --accuracy 1e-3 --out diffuser")
        self.assertAlmostEqual(result["shock_position"], 2.86, delta=0.12)
        self.assertAlmostEqual(result["mass_flow"] / (2.8 * 1.020741787), 1, delta=1e-9)
        self.assertAlmostEqual(result["total_pressure_ratio"], 0.66, delta=0.01)
        self.assertGreater(drawn("duct", "diffuser"), 10_000)

    def test_nozzle(self):
        result = run("duct --case nozzle --axisymmetric")
        self.assertEqual([front["kind"] for front in result["fronts"]], ["shock"])
        self.assertAlmostEqual(result["mass_flow"] / 0.91630, 1, delta=0.005)

    def test_unstart(self):
        result = run("duct --back-pressure 7", 1)
        self.assertEqual(result["status"], "choked")
        self.assertIn("cannot start", result["message"])


if __name__ == "__main__":
    unittest.main()
