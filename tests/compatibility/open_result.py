"""Opens the files of vtk_result.cpp with VTK, and checks the pressure and the shock's angle."""
import math
import sys

from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_VERTEX, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    if reader.GetOutput().GetNumberOfCells() == 0:
        sys.exit(f"{path} has no cells")
    return reader.GetOutput()


def check(name, value, exact, tolerance):
    print(f"{name} {value:.5f} (exact: {exact})")
    if not abs(value - exact) < tolerance:
        sys.exit(f"the {name} is wrong")


def pressure_at(grid, x, y):
    points = vtkPoints()
    points.InsertNextPoint(x, y, 0)
    place = vtkPolyData()
    place.SetPoints(points)
    probe = vtkProbeFilter()
    probe.SetInputData(place)
    probe.SetSourceData(grid)
    probe.Update()
    if probe.GetValidPoints().GetNumberOfTuples() != 1:
        sys.exit(f"({x}, {y}) is in no cell")
    return probe.GetOutput().GetPointData().GetArray("pressure").GetTuple1(0)


# The oblique shock relations, for a turn of 10 degrees at Mach 2.
flow = read("result.vtu")
check("pressure behind the shock", pressure_at(flow, 0.6, 0.25), 1.70658, 1e-3)
check("pressure ahead of the shock", pressure_at(flow, 0.2, 0.25), 1, 1e-3)
fronts = read("fronts.vtu")
lines = [i for i in range(fronts.GetNumberOfCells()) if fronts.GetCellType(i) != VTK_VERTEX]
_, right, _, top, _, _ = fronts.GetCell(lines[0]).GetBounds()
check("shock's angle", math.degrees(math.atan2(top, right)), 39.3139, 1e-2)
