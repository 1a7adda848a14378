"""The examples with viscous flow. The blunt bodies' values are from Chebyshev collocation."""
import csv
import math
import unittest

import vtk
from vtk.util.numpy_support import vtk_to_numpy

from programs import run

HOT_SPHERE = ("blunt_body --body sphere --speed 6000 --pressure 20 --temperature 240 --radius 0.3"
              " --viscous --wall-temperature 1000 --at 0")


class BluntBody(unittest.TestCase):
    def test_cylinder(self):
        result = run("blunt_body --reynolds 1e4 --temperature 220 --at 0,60 --out heated")
        for key, values in (("heat_coefficient", (0.0178777, 0.00765160)),
                            ("friction_coefficient", (0, 0.0169507))):
            for found, error, known in zip(result[key], result["errors"][key], values, strict=True):
                self.assertAlmostEqual(found, known, delta=error + 1e-7)
                self.assertLess(error, 2e-4)
        with open("heated/wall.csv", newline="") as file:
            heating = [float(row["heat_flux"]) for row in csv.DictReader(file)]
        self.assertAlmostEqual(max(heating) / 44.8, 0.0178777, delta=2e-4)
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName("heated/wall.vtu")
        reader.Update()
        array = reader.GetOutput().GetPointData().GetArray("heat_flux")
        self.assertEqual(list(vtk_to_numpy(array)), heating)

    def test_hot_air(self):
        """Brandis and Johnston's fit to Navier-Stokes runs (AIAA 2014-2374) is good to 10%."""
        density = 20 / (288.2 * 240)
        known = 7.455e-5 * density ** 0.4705 * 6000 ** 3.089 / 0.3 ** 0.52
        equilibrium, = run(HOT_SPHERE + " --gas equilibrium")["heat_flux"]
        self.assertAlmostEqual(equilibrium / known, 1, delta=0.1)
        rough = HOT_SPHERE + " --gas reacting --order 2 --accuracy 0.1"
        self.assertAlmostEqual(run(rough + " --catalytic")["heat_flux"][0] / known, 1, delta=0.1)
        self.assertLess(run(rough)["heat_flux"][0], 0.8 * equilibrium)

    def test_flags_without_effect(self):
        for flags, words in (("--prandtl 1", "--reynolds"), ("--reynolds -1", "-1"),
                             ("--reynolds 1e4 --wall-temperature warm", "warm"),
                             ("--reynolds 1e4 --body sphere-cone --at 120", "120")):
            self.assertIn(words, run("blunt_body " + flags, 2)["message"])


class BoundaryLayer(unittest.TestCase):
    def test_plate(self):
        """The similarity solution leaves out an induced pressure of 0.3%."""
        result = run("boundary_layer --at 0.5,1")
        self.assertIsNone(result["separation"])
        for key, known in (("friction_coefficient", 0.638151), ("heat_coefficient", 0.254472)):
            for x, found in zip((0.5, 1), result[key], strict=True):
                self.assertAlmostEqual(found * math.sqrt(1e6 * x) / known, 1, delta=0.01)


if __name__ == "__main__":
    unittest.main()
