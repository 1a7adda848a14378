"""Files that VTK itself and meshio write, in each of their forms, give the flow that went in."""
import itertools
import os
import subprocess
import unittest

import meshio
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

XS, YS = [0.5, 1.5, 2.5, 3.5], [-1.0, 1.0, 3.0]


def fields(points):
    x, y = points[:, 0], points[:, 1]
    return {"rho": 5 + x + y / 2, "vel": np.stack([x, y, 0 * x], 1), "static pressure": 9 - x}


def expected(points):
    rho, velocity, pressure = fields(points).values()
    u, v = velocity[:, 0], velocity[:, 1]
    rows = np.stack([points[:, 0], points[:, 1], rho, rho * u, rho * v,
                     2 * pressure + rho * (u * u + v * v) / 2], 1)
    return np.array(sorted(rows.tolist()))


def filtered(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def image(layers=1):
    grid = vtk.vtkImageData()
    grid.SetExtent(2, 5, 0, 2, 0, layers - 1)
    grid.SetOrigin(-1.5, -1, 7)
    grid.SetSpacing(1, 2, 0.5)
    return grid


def rectilinear():
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(4, 3, 1)
    grid.SetXCoordinates(numpy_to_vtk([0, 0.25, 1, 4.0], deep=True))
    grid.SetYCoordinates(numpy_to_vtk(np.array(YS, np.float32), deep=True))
    grid.SetZCoordinates(numpy_to_vtk([0.0], deep=True))
    return grid


def polyhedra():
    """One layer of cells, as OpenFOAM has it, with each given by its faces."""
    boxes = filtered(vtk.vtkAppendFilter(), image(2))
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(boxes.GetPoints())
    for index in range(boxes.GetNumberOfCells()):
        box, stream = boxes.GetCell(index), vtk.vtkIdList()
        stream.InsertNextId(6)
        for face in range(6):
            for entry in [4, *(box.GetFace(face).GetPointId(k) for k in range(4))]:
                stream.InsertNextId(entry)
        grid.InsertNextCell(vtk.VTK_POLYHEDRON, stream)
    return grid


MESHES = {
    "image": (image, vtk.vtkXMLImageDataWriter),
    "rectilinear": (rectilinear, vtk.vtkXMLRectilinearGridWriter),
    "structured": (lambda: filtered(vtk.vtkRectilinearGridToPointSet(), rectilinear()),
                   vtk.vtkXMLStructuredGridWriter),
    "quadrilaterals": (lambda: filtered(vtk.vtkAppendFilter(), image()),
                       vtk.vtkXMLUnstructuredGridWriter),
    "surface": (lambda: filtered(vtk.vtkDataSetSurfaceFilter(), image()), vtk.vtkXMLPolyDataWriter),
    "polyhedra": (polyhedra, vtk.vtkXMLUnstructuredGridWriter),
}


def filled(name, in_cells, dtype):
    """The mesh with the flow among arrays of other kinds, and where the flow is given."""
    mesh = MESHES[name][0]()
    if in_cells:
        corners = [[mesh.GetPoint(mesh.GetCell(c).GetPointId(k))
                    for k in range(mesh.GetCell(c).GetNumberOfPoints())]
                   for c in range(mesh.GetNumberOfCells())]
        points = np.mean(corners, axis=1)
    else:
        points = np.array([mesh.GetPoint(i) for i in range(mesh.GetNumberOfPoints())])
    data = mesh.GetCellData() if in_cells else mesh.GetPointData()
    labels, flags = vtk.vtkStringArray(), vtk.vtkBitArray()
    for i in range(len(points)):
        labels.InsertNextValue("a b" * 9 * i)
        flags.InsertNextValue(i % 2)
    others = {"label": labels, "flag": flags,
              "count": numpy_to_vtk(-np.arange(len(points), dtype=np.int16), deep=True),
              "stress": numpy_to_vtk(np.ones((len(points), 9)), deep=True)}
    arrays = {key: numpy_to_vtk(values.astype(dtype), deep=True)
              for key, values in fields(points).items()}
    for key, array in {**others, **arrays}.items():
        array.SetName(key)
        data.AddArray(array)
    arrays["vel"].SetComponentName(2, "spanwise")
    arrays["vel"].GetRange(-1)  # which the writers then store
    data.SetActiveScalars("rho")
    data.SetActiveVectors("vel")
    data.SetActiveTensors("stress")
    time = numpy_to_vtk([0.5], deep=True)
    time.SetName("TimeValue")
    mesh.GetFieldData().AddArray(time)
    spare = numpy_to_vtk(np.ones(mesh.GetNumberOfPoints() if in_cells else mesh.GetNumberOfCells()),
                         deep=True)
    spare.SetName("p")
    (mesh.GetPointData() if in_cells else mesh.GetCellData()).AddArray(spare)
    return mesh, points


def write(writer, mesh, path, *settings):
    for setting in settings:
        method, _, value = setting.partition("=")
        getattr(writer, "Set" + method)(*([int(value)] if value else []))
    writer.SetInputData(mesh)
    writer.SetFileName(path)
    writer.Write()


def read(paths):
    return subprocess.run([os.environ["XDGFIT_PRINT_FLOW"], *paths], check=True, text=True,
                          capture_output=True).stdout.splitlines()


class Forms(unittest.TestCase):
    def check(self, files):
        for (path, points), line in zip(files.items(), read(files), strict=True):
            with self.subTest(path):
                if "build with the option XDGFIT_ZLIB" in line and not os.environ["XDGFIT_ZLIB"]:
                    continue
                self.assertNotIn(path, line)
                np.testing.assert_allclose(np.array(line.split(), float).reshape(-1, 6),
                                           expected(points), rtol=1e-5, atol=1e-6)

    def cases(self):
        for name, in_cells in itertools.product(MESHES, (True, False)):
            if in_cells or name != "polyhedra":
                yield f"{name}_{in_cells}", name, *filled(name, in_cells, "fd"[in_cells])

    def test_legacy(self):
        files = {}
        for stem, _, mesh, points in self.cases():
            for form, version in itertools.product(("ASCII", "Binary"), (42, 51)):
                path = f"{stem}_{form}_{version}.vtk"
                # The general writer ignores the version.
                writer = getattr(vtk, mesh.GetClassName() + "Writer", vtk.vtkDataSetWriter)
                write(writer(), mesh, path, "FileTypeTo" + form, f"FileVersion={version}")
                files[path] = points
        self.check(files)

    def test_xml(self):
        modes = {"text": ["DataModeToAscii"], "inline": ["DataModeToBinary"],
                 "base64": ["DataModeToAppended"],
                 "raw": ["DataModeToAppended", "EncodeAppendedData=0"]}
        files = {}
        for stem, name, mesh, points in self.cases():
            for mode, packer, size, order in itertools.product(
                    modes, ("None", "ZLib"), (32, 64), ("Little", "Big")):
                path = f"{stem}_{mode}_{packer}_{size}_{order}.xml"
                write(MESHES[name][1](), mesh, path, *modes[mode], "CompressorTypeTo" + packer,
                      f"HeaderTypeToUInt{size}", f"ByteOrderTo{order}Endian", "BlockSize=48")
                files[path] = points
        self.check(files)

    def test_meshio(self):
        points = np.array([[x, y, 0] for y in YS for x in XS])
        corners = np.array([[0, 1, 5], [1, 2, 6], [5, 6, 10], [6, 7, 11]])
        centres = points[corners].mean(axis=1)
        data = {key.split()[-1]: [values] for key, values in fields(centres).items()}
        mesh = meshio.Mesh(points, [("triangle", corners)], cell_data=data)
        meshio.write("meshio.vtu", mesh)
        meshio.write("meshio_plain.vtu", mesh, compression=None)
        meshio.write("meshio_text.vtu", mesh, binary=False)
        meshio.write("meshio.vtk", mesh)
        self.check({f"meshio{end}": centres for end in (".vtu", "_plain.vtu", "_text.vtu", ".vtk")})

    def test_pieces_and_ghosts(self):
        mesh, points = filled("quadrilaterals", True, "d")
        write(vtk.vtkXMLUnstructuredGridWriter(), mesh, "two.vtu", "NumberOfPieces=2")
        mesh.AllocateCellGhostArray()
        vtk_to_numpy(mesh.GetCellGhostArray())[0] = 1
        write(vtk.vtkXMLUnstructuredGridWriter(), mesh, "ghost.vtu")
        self.check({"two.vtu": points, "ghost.vtu": points[1:]})

    def test_forms_that_are_not_read_name_the_way_out(self):
        mesh = filled("quadrilaterals", True, "d")[0]
        write(vtk.vtkXMLUnstructuredGridWriter(), mesh, "lz4.vtu", "CompressorTypeToLZ4")
        write(vtk.vtkXMLPUnstructuredGridWriter(), mesh, "parts.pvtu")
        packed, index = read(["lz4.vtu", "parts.pvtu"])
        self.assertIn("with zlib or with no compressor", packed)
        self.assertIn("only lists other files", index)


if __name__ == "__main__":
    unittest.main()
