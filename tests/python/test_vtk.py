"""Reads the examples' VTK files back with VTK itself and with meshio, and draws their figures."""
import math
import os
import subprocess
import sys
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import vtk

from programs import run


def read(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def samples(grid, name, where):
    """For each cell: the position and value that VTK interpolates, the region and the cell."""
    array = grid.GetPointData().GetArray(name)
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(vtk.reference(0), where, position, weights)
        value = sum(w * array.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights))
        yield position, value, grid.GetCellData().GetArray("region").GetValue(index), cell


def draw(name, folder):
    script = Path(os.environ["XDGFIT_SOURCE"], "examples", "plot", name + ".py")
    subprocess.run([sys.executable, "-B", str(script), folder], check=True)
    return Path(folder, name + ".png").stat().st_size


class Files(unittest.TestCase):
    def test_cubic_cells_between_their_nodes(self):
        run("moving_shock_2d --time 1 --spacing 0.1 --out noh")
        grid = read("noh/field.vtu")
        self.assertGreater(grid.GetNumberOfCells(), 400)
        for (x, y, _), density, region, cell in samples(grid, "density", [0.21, 0.83, 0]):
            self.assertEqual(cell.GetCellType(), vtk.VTK_LAGRANGE_QUADRILATERAL)
            radius = math.hypot(x, y)
            self.assertLess((radius - 1 / 3) * (2 * region - 1), 1e-4)
            self.assertAlmostEqual(density, 16 if region else 1 + 1 / radius, delta=2e-3)
            if cell.GetNumberOfPoints() == 16:  # a rectangle, whose map is linear
                x0, x1, y0, y1, _, _ = cell.GetBounds()
                self.assertAlmostEqual(x, x0 + 0.21 * (x1 - x0), delta=1e-12)
                self.assertAlmostEqual(y, y0 + 0.83 * (y1 - y0), delta=1e-12)
        self.assertEqual(len(meshio.read("noh/field.vtu").points), grid.GetNumberOfPoints())
        series = ElementTree.parse("noh/series.pvd").findall(".//DataSet")
        self.assertEqual(float(series[-1].get("timestep")), 1)
        self.assertTrue(all(Path("noh", entry.get("file")).exists() for entry in series))

    def test_a_jump_in_1d(self):
        run("moving_shock --case riemann --left 1,0.33,1 --right 0.125,0.33,1 --cells 9 --out tube")
        for (x, _, _), density, _, _ in samples(read("tube/field.vtu"), "density", [0.9, 0, 0]):
            self.assertAlmostEqual(density, 1 if x < 0.566 else 0.125, delta=1e-11)

    def test_figures(self):
        for name, command in (("normal_shock", "normal_shock"), ("nozzle", "nozzle"),
                              ("blunt_body", "blunt_body --spacing 0.2"), ("wedge", "wedge"),
                              ("blunt_body", "blunt_body --reynolds 2000"),
                              ("boundary_layer", "boundary_layer --accuracy 0.05"),
                              ("moving_shock", "moving_shock --case collision")):
            run(f"{command} --out {name}")
            self.assertGreater(draw(name, name), 10_000)
