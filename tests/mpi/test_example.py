"""The example body_3d_petsc, and its files."""
import json
import os
import subprocess
import unittest

import vtk


def run(flags, ranks=None, expect=0):
    program = os.path.join(os.environ["XDGFIT_EXAMPLES"], "body_3d_petsc" if ranks else "body_3d")
    launch = [os.environ["XDGFIT_MPIEXEC"], "-n", str(ranks)] if ranks else []
    done = subprocess.run([*launch, program, *flags.split(), "--json"], capture_output=True,
                          text=True, timeout=600)
    assert done.returncode == expect, done.stdout + done.stderr
    return json.loads(done.stdout)


def read(reader, path):
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


class Example(unittest.TestCase):
    def test_an_option_chooses_the_coarse_solver(self):
        command = [os.environ["XDGFIT_MPIEXEC"], "-n", "1",
                   os.path.join(os.environ["XDGFIT_EXAMPLES"], "body_3d_petsc"),
                   *"--mach 8 --order 1 --spacing 0.3 --hold-grid -coarse_ksp_view".split(),
                   "-coarse_pc_factor_mat_solver_type", "petsc"]
        view = subprocess.run(command, capture_output=True, text=True, timeout=600).stdout
        self.assertIn("package used to perform factorization: petsc", view)

    def test_three_ranks_write_what_one_process_does(self):
        flags = "--mach 8 --order 2 --spacing 0.3 --hold-grid --out "
        alone, shared = run(flags + "alone"), run(flags + "shared -ksp_rtol 1e-4", 3)
        self.assertEqual(shared["ranks"], 3)
        self.assertAlmostEqual(shared["drag_coefficient"], 0.8773008,
                               delta=shared["errors"]["drag_coefficient"])
        self.assertEqual(set(shared) - set(alone), {"ranks"})
        for name in ("field", "wall", "fronts"):
            whole = read(vtk.vtkXMLUnstructuredGridReader(), f"alone/{name}.vtu")
            pieces = read(vtk.vtkXMLPUnstructuredGridReader(), f"shared/{name}.pvtu")
            self.assertAlmostEqual(pieces.GetNumberOfCells() / whole.GetNumberOfCells(), 1,
                                   delta=0.01)
            highest = [grid.GetPointData().GetArray("pressure").GetRange()[1]
                       for grid in (whole, pieces)]
            self.assertAlmostEqual(highest[1] / highest[0], 1, delta=0.01)

    def test_bad_input(self):
        self.assertIn("missing.stl", run("--body missing.stl", 2, expect=2)["message"])
