"""meshio's and PyVista's meshes: solids, grids, and cells with curved faces."""

import subprocess
import sys

import meshio
import numpy as np
import pytest
import pyvista
import vtk
from numpy.testing import assert_allclose
from pyvista import CellType

import stokeslet
from bodies import BALL, CORNERS, FACES, sphere_points

pytestmark = pytest.mark.filterwarnings("error::stokeslet.StokesletWarning")

EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]

# VTK's cell, its nodes, and meshio's name if meshio has one.
SOLIDS = [
    ("QuadraticTetra", 10, "tetra10"),
    ("QuadraticHexahedron", 20, "hexahedron20"),
    ("BiQuadraticQuadraticHexahedron", 24, None),
    ("TriQuadraticHexahedron", 27, "hexahedron27"),
    ("QuadraticWedge", 15, None),
    ("BiQuadraticQuadraticWedge", 18, "wedge18"),
    ("LagrangeTetra", 20, "VTK_LAGRANGE_TETRAHEDRON"),
    ("LagrangeTetra", 56, "VTK_LAGRANGE_TETRAHEDRON"),
    ("LagrangeHexahedron", 64, "VTK_LAGRANGE_HEXAHEDRON"),
    ("LagrangeWedge", 75, "VTK_LAGRANGE_WEDGE"),
]
SURFACES = [
    ("QuadraticTriangle", 6, "triangle6"),
    ("BiQuadraticTriangle", 7, None),
    ("QuadraticQuad", 8, "quad8"),
    ("BiQuadraticQuad", 9, "quad9"),
    ("LagrangeTriangle", 15, "VTK_LAGRANGE_TRIANGLE"),
    ("LagrangeQuadrilateral", 16, "VTK_LAGRANGE_QUADRILATERAL"),
]


def reference_cell(kind, count):
    """VTK's number for the cell, and where VTK says that its nodes lie."""
    cell = getattr(vtk, f"vtk{kind}")()
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    if hasattr(cell, "SetUniformOrderFromNumPoints"):
        cell.SetUniformOrderFromNumPoints(count)
    cell.Initialize()
    return cell.GetCellType(), np.reshape(cell.GetParametricCoords(), (-1, 3))


def in_both_packages(points, cells, number, name):
    cells = np.array(cells)
    counted = np.insert(cells, 0, cells.shape[1], axis=1).ravel()
    yield pyvista.UnstructuredGrid(counted, [number] * len(cells), np.array(points, float))
    if name:
        yield meshio.Mesh(points, [(name, cells)])


def bent(points):
    """A quadratic map of Jacobian (1 + 0.6 x)(1 + 0.8 z)."""
    x, y, z = np.transpose(points)
    return np.column_stack([x + 0.3 * x**2, y + 0.4 * x**2 - 0.3 * z**2, z + 0.4 * z**2])


def bent_volume(shape):
    """From the integrals of 1, x, z and x z over the reference cell."""
    moments = {
        "Tetra": [1 / 6, 1 / 24, 1 / 24, 1 / 120],
        "Hexahedron": [1, 1 / 2, 1 / 2, 1 / 4],
        "Wedge": [1 / 2, 1 / 6, 1 / 4, 1 / 12],
    }
    return np.dot(next(moments[key] for key in moments if key in shape), [1, 0.6, 0.8, 0.48])


def with_middles(points, cells):
    """Quadratic cells from linear triangles or tetrahedra."""
    ends = np.sort(np.array(cells)[:, EDGES[: 3 if len(cells[0]) == 3 else 6]])
    edges, numbers = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    middles = len(points) + numbers.reshape(len(cells), -1)
    return np.vstack([points, points[edges].mean(axis=1)]), np.hstack([cells, middles])


@pytest.mark.parametrize(("kind", "count", "name"), SOLIDS)
def test_curved_solids(kind, count, name):
    number, nodes = reference_cell(kind, count)
    for body in in_both_packages(bent(nodes), [range(count)], number, name):
        info = stokeslet.mesh(body).info
        assert info.volume == pytest.approx(bent_volume(kind), rel=2e-4)
        assert (info.open_edges, info.welded_vertices, info.unused_vertices) == (0, 0, 0)


@pytest.mark.parametrize(("kind", "count", "name"), SURFACES)
@pytest.mark.filterwarnings("ignore:.*open:stokeslet.StokesletWarning")
def test_curved_sheets(kind, count, name):
    """Under z = x^2 / 2, whose arc length has a closed form."""
    number, nodes = reference_cell(kind, count)
    nodes[:, 2] = nodes[:, 0] ** 2 / 2
    area = (2**0.5 + np.arcsinh(1)) / 2 - ("Triangle" in kind) * (8**0.5 - 1) / 3
    for body in in_both_packages(nodes, [range(count)], number, name):
        assert stokeslet.mesh(body).info.area == pytest.approx(area, rel=2e-4)


@pytest.mark.parametrize(
    ("name", "corners", "nodes", "volume"),
    [
        (
            "wedge18",
            [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
            "01 02 03 12 14 25 34 35 45 0134 0235 1245",
            bent_volume("Wedge"),
        ),
        (
            "tetra20",
            [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
            "001 011 112 122 220 200 330 300 332 322 331 311 012 013 023 123",
            bent_volume("Tetra"),
        ),
        (
            "pyramid14",
            [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0], [0, 0, 1]],
            "01 03 04 12 14 23 24 34 0123",
            4 / 3 * (1 + 0.8 / 4),
        ),
    ],
)
def test_nodes_in_gmshs_order(name, corners, nodes, volume):
    """meshio leaves these as Gmsh wrote them. Each node is the mean of the corners in its word."""
    corners = np.array(corners)
    points = [*corners, *(corners[list(map(int, word))].mean(axis=0) for word in nodes.split())]
    body = meshio.Mesh(bent(points), [(name, [range(len(points))])])
    assert stokeslet.mesh(body).info.volume == pytest.approx(volume, rel=2e-4)


def test_ten_node_tetrahedra_fill_a_ball():
    """Its 80 flat facets alone would miss an eighth of the volume."""
    skin = pyvista.Icosphere(nsub=1)
    center = np.full((skin.n_cells, 1), skin.n_points)
    corners = np.vstack([skin.points, [0, 0, 0]]).astype(float)
    points, cells = with_middles(corners, np.hstack([center, skin.regular_faces]))
    outer = np.linalg.norm(points, axis=1) > 0.6
    points[outer] /= np.linalg.norm(points[outer], axis=1, keepdims=True)
    grid, solid = in_both_packages(points, cells, CellType.QUADRATIC_TETRA, "tetra10")
    marked = meshio.Mesh(points, [*solid.cells, ("triangle6", cells[:, [2, 1, 3, 5, 8, 9]])])
    for body in (grid, marked):
        mesh = stokeslet.mesh(body)
        assert mesh.info.volume == pytest.approx(4 * np.pi / 3, rel=4e-3)
        assert (mesh.info.parts, mesh.info.doubled_triangles) == (1, 0)
    assert_allclose(stokeslet.mobility(mesh, tolerance=1e-2).matrix, BALL, atol=4e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_a_cells_corners_and_its_place_do_not_matter(seed):
    random = np.random.default_rng(seed)
    cube = pyvista.ImageData(dimensions=(3, 3, 3), spacing=(0.5, 0.5, 0.5)).to_tetrahedra(6)
    cells = random.permuted(cube.cells_dict[CellType.TETRA], axis=1)
    points, cells = with_middles(np.array(cube.points, float), cells)
    scale = 10.0 ** random.integers(-7, 4)
    body = meshio.Mesh(scale * (bent(points) + 100 * random.normal(size=3)), [("tetra10", cells)])
    info = stokeslet.mesh(body).info
    assert info.volume / scale**3 == pytest.approx(bent_volume("Hexahedron"), rel=2e-4)
    assert info.flipped_triangles == 0


def test_straight_cells_are_not_refined():
    points, cells = with_middles(CORNERS, [range(4)])
    info = stokeslet.mesh(meshio.Mesh(points, [("tetra10", cells)])).info
    assert (info.volume, info.triangles) == (pytest.approx(1), 16)


def box(**place):
    return pyvista.ImageData(dimensions=(3, 3, 4), spacing=(0.5, 1, 1), **place)


@pytest.mark.parametrize(
    "body",
    [
        box(),
        box(direction_matrix=[[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]),
        box().cast_to_unstructured_grid(),
        box().cast_to_structured_grid(),
        box().cast_to_structured_grid().cast_to_unstructured_grid(),
        box().cast_to_structured_grid().cast_to_explicit_structured_grid(),
        box().to_tetrahedra(),
        pyvista.RectilinearGrid([0, 0.1, 1], [0, 2], [0, 1, 3]),
        pyvista.Box((0, 1, 0, 2, 0, 3)),
        pyvista.Box((0, 1, 0, 2, 0, 3)).triangulate().strip(),
        pyvista.MultiBlock([None, pyvista.MultiBlock([box()]), pyvista.PolyData()]),
        pyvista.PartitionedDataSet([box()]),
    ],
    ids=lambda body: type(body).__name__,
)
def test_pyvistas_boxes(body):
    info = stokeslet.mesh(body).info
    assert (info.volume, info.area, info.open_edges) == pytest.approx((6, 22, 0))


def test_a_grid_has_the_tensor_of_a_cube():
    cube = stokeslet.mobility(pyvista.ImageData(dimensions=(2, 2, 2)), tolerance=1e-2)
    facets = stokeslet.mobility(stokeslet.shape("box", x=1, y=1, z=1), tolerance=1e-2)
    assert_allclose(cube.matrix, facets.matrix, atol=1e-3)


@pytest.mark.parametrize(("shift", "volume"), [(5, 12), (1, 12), (0.25, 7.5)])
@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_blocks_make_one_body(shift, volume):
    blocks = pyvista.MultiBlock([box(), box(origin=(shift, 0, 0)).to_tetrahedra()])
    assert stokeslet.mesh(blocks).info.volume == pytest.approx(volume, rel=1e-3)


def test_hidden_cells_are_no_part_of_the_body():
    grid = box().cast_to_structured_grid().hide_cells([0])
    assert stokeslet.mesh(grid).info.volume == pytest.approx(5.5)


def test_an_image_is_not_taken_for_its_box_in_silence():
    image = box()
    image.cell_data["grain"] = np.arange(12) < 4
    with pytest.warns(stokeslet.StokesletWarning, match="whole box"):
        assert stokeslet.mesh(image).info.volume == pytest.approx(6)
    assert stokeslet.mesh(image.threshold(0.5)).info.volume == pytest.approx(2)


def test_polyhedra():
    points = np.vstack([CORNERS, -CORNERS[3]]).astype(float)
    cells = [list(FACES), list(np.where(FACES == 3, 4, FACES)[:, ::-1])]
    assert stokeslet.mesh(meshio.Mesh(points, [("polyhedron4", cells)])).info.volume == (
        pytest.approx(2)
    )
    stream = [17, 4, *np.insert(FACES, 0, 3, axis=1).ravel()]
    grid = pyvista.UnstructuredGrid(stream, [CellType.POLYHEDRON], points[:4])
    assert stokeslet.mesh(grid).info.volume == pytest.approx(1)


@pytest.mark.parametrize("cloud", [pyvista.PolyData, pyvista.PointSet])
def test_clouds(cloud):
    body = cloud(sphere_points(50))
    body["height"] = body.points[:, 2]
    assert_allclose(stokeslet.mesh(body).vertices, sphere_points(50), rtol=0)


@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        (pyvista.MultiBlock(), ValueError, "MultiBlock is empty"),
        (pyvista.UnstructuredGrid(), ValueError, "UnstructuredGrid is empty"),
        (pyvista.Line(), ValueError, "lines but no surface"),
        (pyvista.ImageData(dimensions=(5, 1, 1)), ValueError, "no surface"),
        (pyvista.MultiBlock([box(), pyvista.PolyData(np.eye(3))]), ValueError, "no surface"),
        (pyvista.Table(np.eye(3)), TypeError, "Table is not a body"),
        (vtk.vtkPolyData(), TypeError, "pyvista.wrap"),
        (meshio.Mesh(CORNERS, [("tetra", [[0, 1, 2, 4]])]), ValueError, "node 4"),
        (meshio.Mesh(CORNERS, [("tetra", [[0, 1, 2, -1]])]), ValueError, "whole numbers"),
        (meshio.Mesh(CORNERS, [("tetra", [range(4)] * 2)]), ValueError, "listed twice"),
        (meshio.Mesh(CORNERS, [("tetra10", [[0, 1, 2, 3, 0]])]), ValueError, "of 5 nodes"),
        (
            meshio.Mesh(CORNERS * [1, 1, np.nan], [("triangle6", [[0, 1, 2, 3, 3, 3]])]),
            ValueError,
            "finite|NaN",
        ),
    ],
)
def test_what_is_no_body(body, error, message):
    with pytest.raises(error, match=message):
        stokeslet.mobility(body)


def test_the_package_imports_no_mesh_package():
    script = "import sys, stokeslet; print({'pyvista', 'vtk', 'meshio', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script]) == b"set()\n"
