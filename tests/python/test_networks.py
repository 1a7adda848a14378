"""The example shock_network."""
import os
import subprocess
import sys
import unittest

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from programs import run


def junction(result, kind):
    return next(each for each in result["junctions"] if each["kind"] == kind)


class ShockNetwork(unittest.TestCase):
    def test_uniform_regions(self):
        for case, kind, count in (("reflection", "reflection", 1), ("inlet", "reflection", 3),
                                  ("crossing", "crossing", 1), ("merging", "merging", 1)):
            with self.subTest(case=case):
                result = run(f"shock_network --case {case}")
                self.assertLess(result["enthalpy_error"], 1e-9)
                self.assertEqual([each["kind"] for each in result["junctions"]].count(kind), count)

    def test_mach_reflection(self):
        """The triple point comes from another XDG program, and is good to 3e-6."""
        result = run("shock_network --case mach-reflection")
        self.assertAlmostEqual(junction(result, "triple_point")["x"], 0.928707, delta=2e-5)
        self.assertAlmostEqual(junction(result, "triple_point")["y"], 0.192082, delta=2e-5)
        self.assertAlmostEqual(result["foot"], 0.934270, delta=2e-5)
        self.assertLess(result["enthalpy_error"], 1e-5)

    def test_bump(self):
        """The foot is HOIST's, from the high-fidelity CFD workshop of 2024."""
        self.assertAlmostEqual(run("shock_network --case bump")["foot"], 0.10285, delta=3e-4)
        result = run("shock_network --case bump --spacing 0.16 --accuracy 1e-5")
        self.assertAlmostEqual(result["foot"], 0.10285, delta=1e-4)
        self.assertLess(result["enthalpy_error"], 1e-5)

    def test_edney(self):
        """The jet passes the nose, whose gas has crossed the incident and a normal shock."""
        result = run("shock_network --case edney")
        self.assertAlmostEqual(result["peak_pressure"] / 103.7, 1, delta=0.02)

    def test_airfoil_from_a_file(self):
        """A diamond of five points, against shocks and fans."""
        with open("diamond.dat", "w", encoding="utf-8") as file:
            file.write("1.00 0.00\n0.50 0.05\n0.00 0.00\n0.50 -0.05\n1.00 0.00\n")
        result = run("shock_network --case airfoil --body diamond.dat --incidence 2 --order 1")
        self.assertAlmostEqual(result["drag_coefficient"] / 0.026143, 1, delta=1e-3)

    def test_files(self):
        result = run("shock_network --case airfoil --incidence 2 --order 1 --out wing")
        self.assertAlmostEqual(result["lift_coefficient"], 0.0854535931, delta=1e-3)
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName("wing/fronts.vtu")
        reader.Update()
        lines = reader.GetOutput()
        self.assertEqual([lines.GetCellType(i) for i in range(lines.GetNumberOfCells())],
                         [4] * len(result["fronts"]) + [1] * len(result["junctions"]))
        self.assertEqual(list(lines.GetPoint(0)[:2]), result["fronts"][0]["from"])
        script = os.path.join(os.environ["XDGFIT_SOURCE"], "examples/plot/shock_network.py")
        subprocess.run([sys.executable, "-B", script, "wing"], check=True)
        self.assertGreater(os.path.getsize("wing/shock_network.png"), 10_000)

    def test_messages(self):
        self.assertIn("--angle", run("shock_network --angle 80", 2)["message"])
        self.assertIn("airfoil", run("shock_network --incidence 2", 2)["message"])
        self.assertIn("detaches", run("shock_network --angle 25", 2)["message"])


if __name__ == "__main__":
    unittest.main()
