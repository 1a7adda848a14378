"""The example body_3d, and its files."""
import math
import unittest

import numpy
from vtk.util.numpy_support import vtk_to_numpy

from programs import run
from test_vtk import draw, read


class Body3d(unittest.TestCase):
    def test_sphere_and_its_files(self):
        result = run("body_3d --mach 8 --accuracy 1e-3 --at 0,0 --out sphere")
        for key, known in (("standoff", 0.13979), ("drag_coefficient", 0.8773008)):
            self.assertAlmostEqual(result[key], known, delta=result["errors"][key])
            self.assertLess(result["errors"][key], 1e-3 * known)
        self.assertAlmostEqual(result["wall_pressure"][0], 82.86547, delta=0.083)
        wall = read("sphere/wall.vtu")
        places = vtk_to_numpy(wall.GetPoints().GetData()) - [1, 0, 0]
        self.assertLess(numpy.abs(numpy.linalg.norm(places, axis=1) - 1).max(), 5e-3)
        shock = vtk_to_numpy(read("sphere/fronts.vtu").GetPoints().GetData())
        self.assertAlmostEqual(shock[:, 0].min(), -0.13979, delta=2e-3)
        pressure = vtk_to_numpy(read("sphere/field.vtu").GetPointData().GetArray("pressure"))
        self.assertAlmostEqual(pressure.max(), 82.87, delta=0.5)
        draw("body_3d", "sphere")

    def test_hot_air_against_the_axisymmetric_fit(self):
        gas = " --gas equilibrium --speed 7000 --pressure 20 --temperature 240"
        known = run("blunt_body --body sphere --accuracy 1e-4" + gas)
        result = run("body_3d --accuracy 1e-2" + gas)
        for key in ("standoff", "drag_coefficient"):
            self.assertAlmostEqual(result[key], known[key],
                                   delta=result["errors"][key] + known["errors"][key])

    def test_a_file_in_another_pose(self):
        """An octahedron's drag does not depend on the corner that comes first."""
        corners = [[(i == k) * sign for i in range(3)] for k in range(3) for sign in (1, -1)]
        with open("gem.obj", "w") as file:
            file.writelines("v {} {} {}\n".format(*x) for x in corners)
            file.writelines(f"f {a} {b} {c}\n" for a in (1, 2) for b in (3, 4) for c in (5, 6))
        first, second = (run("body_3d --body gem.obj --mach 6 --accuracy 0.1 " + pose)
                         for pose in ("", "--aft 0,0,1 --up 0,1,0"))
        self.assertAlmostEqual(first["drag_coefficient"], second["drag_coefficient"], delta=1e-2)
        # Newton's sine-squared law is a lower bound on a pointed body.
        self.assertGreater(first["drag_coefficient"], 2 * math.sin(math.atan(0.5 ** 0.5)) ** 2)

    def test_bad_flags(self):
        for flags, words in (("--body capsule.stl", "capsule.stl"), ("--at 0,2", "off the body"),
                             ("--mach 0.5", "0.5"), ("--spacing 0.01", "memory")):
            with self.subTest(flags):
                self.assertIn(words, run("body_3d " + flags, expect=2)["message"])


if __name__ == "__main__":
    unittest.main()
