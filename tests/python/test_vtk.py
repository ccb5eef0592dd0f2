"""Every VTK file, read by VTK's own readers with their defaults."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import (
    vtkXMLImageDataReader,
    vtkXMLPolyDataReader,
    vtkXMLUnstructuredGridReader,
)

import bodies
import stokeslet

READERS = {
    ".vtk": vtkDataSetReader,
    ".vti": vtkXMLImageDataReader,
    ".vtp": vtkXMLPolyDataReader,
    ".vtu": vtkXMLUnstructuredGridReader,
}
FORCE = [1, 2, 3]


@pytest.fixture(autouse=True)
def vtk_complains_of_nothing(capfd):
    yield
    assert not capfd.readouterr().err


def read(path):
    if path.suffix != ".vtk":
        assert ElementTree.parse(path).getroot().tag == "VTKFile"
    reader = READERS[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def arrays(data):
    names = map(data.GetArrayName, range(data.GetNumberOfArrays()))
    return {name: vtk_to_numpy(data.GetArray(name)) for name in names}


def points(dataset):
    return np.array([dataset.GetPoint(index) for index in range(dataset.GetNumberOfPoints())])


def cell_types(dataset):
    return {dataset.GetCellType(index) for index in range(dataset.GetNumberOfCells())}


# The numbers of points leave each remainder of base64's groups of three bytes.
@pytest.mark.parametrize("counts", [(2, 3, 4), (5, 1, 2), (1, 2, 1), (1, 1, 1)])
@pytest.mark.parametrize("suffix", [".vtk", ".vti"])
def test_flow(solved_ball, tmp_path, suffix, counts):
    path, lower, upper = tmp_path / f"flow{suffix}", np.array([2, -1, -3]), np.array([4, 2, 3])
    solved_ball.write_flow(path, lower, upper, counts, FORCE)
    grid = read(path)
    assert grid.GetDimensions() == counts
    assert_allclose(points(grid).mean(axis=0), (lower + upper) / 2, atol=1e-14)
    assert_allclose(np.ptp(points(grid), axis=0), (upper - lower) * (np.array(counts) > 1))
    exact, found = solved_ball.flow(points(grid), FORCE), arrays(grid.GetPointData())
    assert found.keys() == {"velocity", "pressure"}
    assert_allclose(found["velocity"], exact.velocity, atol=1e-9)
    assert_allclose(found["pressure"], exact.pressure, atol=1e-9)
    assert grid.GetPointData().GetVectors().GetName() == "velocity"


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".vtu"])
def test_panels(tmp_path, suffix):
    body = stokeslet.mobility(stokeslet.shape("cylinder", facets=60), tolerance=1e-2)
    body.write_forces(tmp_path / f"forces{suffix}", FORCE)
    surface, table = read(tmp_path / f"forces{suffix}"), body.forces(FORCE)
    found = arrays(surface.GetCellData())
    assert found.keys() == {"force", "traction", "area"}
    assert_array_equal(found["force"], table["fx", "fy", "fz"])
    assert_allclose(found["traction"] * found["area"][:, None], found["force"])
    assert surface.GetCellData().GetVectors().GetName() == "force"
    assert cell_types(surface) == {5, 9}
    measure = vtkCellSizeFilter()
    measure.SetInputData(surface)
    measure.Update()
    assert_allclose(arrays(measure.GetOutput().GetCellData())["Area"], table["area"])
    if suffix != ".vtp":
        opened = meshio.read(tmp_path / f"forces{suffix}")
        assert_array_equal(np.concatenate(opened.cell_data["traction"]), found["traction"])


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".vtu"])
@pytest.mark.parametrize("has_surface", [False, True])
def test_nodes(tmp_path, suffix, has_surface):
    ball = stokeslet.shape("sphere", facets=80) if has_surface else bodies.sphere_points(40)
    body = stokeslet.mobility(ball, method="rpy", points=0)
    body.write_forces(tmp_path / f"forces{suffix}", FORCE)
    cloud, table = read(tmp_path / f"forces{suffix}"), body.forces(FORCE)
    found = arrays(cloud.GetPointData())
    assert found.keys() == ({"force", "traction", "area"} if has_surface else {"force"})
    assert_array_equal(found["force"], table["fx", "fy", "fz"])
    assert_array_equal(points(cloud), table["x", "y", "z"])
    assert (cell_types(cloud), cloud.GetNumberOfCells()) == ({1}, len(table))


def test_a_format_that_does_not_fit_is_refused(solved_ball, tmp_path):
    for name in ("a.vtp", "a.VTU", "a.vtr", "a.pvd"):
        with pytest.raises(stokeslet.ArgumentError, match=r"\.vti or \.vtk"):
            solved_ball.write_flow(tmp_path / name, [2, 2, 2], [3, 3, 3], [2, 2, 2], FORCE)
    for name in ("a.vti", "a.vts"):
        with pytest.raises(stokeslet.ArgumentError, match=r"\.vtp, \.vtu or \.vtk"):
            solved_ball.write_forces(tmp_path / name, FORCE)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".vtu"])
def test_stokeslets_and_their_wall(tmp_path, suffix):
    centers = [[-3, -1, 0], [3, -1, 0], [0, 2, 0]]
    beads = stokeslet.mobility(stokeslet.beads(centers, 0.25), method="rpy")
    placed = beads.place(stokeslet.wall([0, 0, 2]), position=[1, 2, 3])
    placed.write_surfaces(tmp_path / f"lab{suffix}")
    lab = read(tmp_path / f"lab{suffix}")
    assert [lab.GetCellType(index) for index in range(4)] == [1, 1, 1, 9]
    assert_array_equal(arrays(lab.GetCellData())["boundary"], [0, 0, 0, 1])
    assert_allclose(lab.GetCell(1).GetBounds(), [4, 4, 1, 1, 3, 3], atol=1e-9)
    half = 3 * placed.info.radius + 2.75
    square = [1 - half, 1 + half, 2 - half, 2 + half, 0, 0]
    assert_allclose(lab.GetCell(3).GetBounds(), square, atol=1e-9)


def test_only_a_tensor_placed_here_has_a_boundary(solved_ball, tmp_path):
    placed = solved_ball.place(stokeslet.wall([0, 0, 1]), position=[0, 0, 5])
    assert_array_equal(placed.boundary_distance([[[1, 2, 3]], [[4, 5, -6]]]), [[3], [-6]])
    placed.write(tmp_path / "placed.txt")
    saved = stokeslet.mobility(tmp_path / "placed.txt")
    for tensor, words in [(solved_ball, "no boundary"), (saved, "saved tensor")]:
        with pytest.raises(stokeslet.ArgumentError, match=words):
            tensor.boundary_distance([0, 0, 1])
        with pytest.raises(stokeslet.ArgumentError, match=words):
            tensor.write_surfaces(tmp_path / "lab.vtu")
    with pytest.raises(stokeslet.ArgumentError, match="extent"):
        placed.write_surfaces(tmp_path / "lab.vtu", extent=0)
    assert not (tmp_path / "lab.vtu").exists()
