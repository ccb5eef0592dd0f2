"""Every way to give a body, and the refusal of what is not one."""

import os

import meshio
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

import stokeslet
from bodies import BALL, CORNERS, FACES, sphere_points

CUBE = np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
)


def unaligned(array):
    return np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def assert_is_tetrahedron(mesh):
    expected = stokeslet.mesh(CORNERS.astype(float), FACES.astype(np.uint32))
    assert mesh.info.volume == pytest.approx(1)
    assert_array_equal(mesh.vertices[mesh.faces], expected.vertices[expected.faces])


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4", ">i4", "u8", "f2", "f4", ">f8", "g", "O"])
def test_any_dtype(dtype):
    assert_is_tetrahedron(stokeslet.mesh(CORNERS.astype(dtype), FACES.astype(dtype)))


@pytest.mark.parametrize(
    "lay_out",
    [
        np.asfortranarray,
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
        unaligned,
        np.ndarray.tolist,
    ],
)
def test_any_stride(lay_out):
    vertices, faces = lay_out(CORNERS.astype(float)), lay_out(FACES.astype(np.uint32))
    assert_is_tetrahedron(stokeslet.mesh(vertices, faces))


@pytest.mark.parametrize(
    "body",
    [
        (CORNERS, FACES),
        trimesh.Trimesh(CORNERS, FACES),
        trimesh.Scene(trimesh.Trimesh(CORNERS, FACES)),
        meshio.Mesh(
            CORNERS, [("line", [[0, 1]]), ("triangle", FACES[:1]), ("triangle", FACES[1:])]
        ),
    ],
)
def test_objects(body):
    assert_is_tetrahedron(stokeslet.mesh(body))


@pytest.mark.parametrize(
    ("cells", "volume", "area"),
    [
        ([("hexahedron", [range(8)])], 1, 6),
        ([("wedge", [[0, 3, 1, 4, 7, 5], [2, 1, 3, 6, 5, 7]])], 1, 6),
        ([("pyramid", [[0, 1, 2, 3, 4]])], 1 / 3, 2 + 2**0.5),
        ([("tetra", [[0, 1, 2, 4], [0, 2, 3, 4]]), ("triangle", [[0, 1, 4]])], 1 / 3, 2 + 2**0.5),
    ],
)
@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_volume_cells_give_their_boundary(cells, volume, area):
    info = stokeslet.mesh(meshio.Mesh(CUBE, cells)).info
    assert (info.volume, info.area) == pytest.approx((volume, area))
    assert info.flipped_triangles == 0


@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_a_concave_polygon_in_two_dimensions():
    dart = meshio.Mesh([[0, 0], [2, 1], [4, 0], [2, 3]], [("quad", [[0, 1, 2, 3]])])
    assert stokeslet.mesh(dart).info.area == pytest.approx(4)


def test_points():
    points = sphere_points(300)
    result = stokeslet.mobility(points)
    assert (result.info.method, result.info.points) == ("oseen", 300)
    assert_allclose(result.matrix, BALL, atol=1e-3)
    assert_array_equal(stokeslet.mobility(trimesh.PointCloud(points)).matrix, result.matrix)
    assert result.mesh.faces.shape == (0, 3)


@pytest.mark.parametrize("name", ["grain.stl", "Körnchen 砂.obj", os.fsdecode(b"\xff.ply")])
def test_paths_and_bytes(tmp_path, name):
    file = tmp_path / name
    stokeslet.mesh(CORNERS, FACES).write(file)
    for body in (file, str(file), file.read_bytes()):
        assert_is_tetrahedron(stokeslet.mesh(body))


def test_a_file_and_its_arrays_give_one_tensor(tmp_path):
    body, options = trimesh.creation.box([1, 2, 3]), {"method": "rpy", "points": 100}
    body.export(tmp_path / "box.off")
    expected = stokeslet.mobility(body, **options).matrix
    for given in (tmp_path / "box.off", (tmp_path / "box.off").read_bytes()):
        result = stokeslet.mobility(given, **options)
        assert_array_equal(result.matrix, expected)
        assert result.mesh.info.volume == pytest.approx(6)


def test_a_changed_file_is_not_taken_for_the_body(tmp_path):
    np.savetxt(tmp_path / "body.xyz", sphere_points(50))
    result = stokeslet.mobility(tmp_path / "body.xyz")
    np.savetxt(tmp_path / "body.xyz", sphere_points(60))
    with pytest.raises(stokeslet.FileError, match="has changed"):
        result.interior_flow((0, 0, 1))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((CORNERS, FACES - 1), ValueError, "whole numbers"),
        ((CORNERS, FACES + 2**32), ValueError, "whole numbers"),
        ((CORNERS, FACES + 0.5), ValueError, "whole numbers"),
        ((CORNERS, FACES * np.nan), ValueError, "whole numbers"),
        ((CORNERS, FACES + 1), ValueError, "4"),
        ((CORNERS, FACES.ravel()), ValueError, r"shape \(n, n\)"),
        ((CORNERS, FACES[:, :2]), ValueError, "three or more"),
        ((CORNERS.T, FACES), ValueError, r"shape \(n, 3\), not \(3, 4\)"),
        ((CORNERS + 1j, FACES), TypeError, "real numbers"),
        ((np.ma.masked_equal(CORNERS, 3), FACES), ValueError, "masked"),
        ((None,), TypeError, "not NoneType"),
        ((object(),), TypeError, "an open file"),
        (({},), TypeError, "not dict"),
        ((iter(CORNERS),), TypeError, "not .*iterator"),
        ((["a.stl", "b.stl"],), TypeError, "real numbers"),
        ((meshio.Mesh(CUBE, [("line", [[0, 1]])]),), ValueError, "no surface"),
        (("grain.stl\0.obj",), ValueError, "null character"),
    ],
)
def test_bad_bodies(arguments, error, message):
    with pytest.raises(error, match=message):
        stokeslet.mobility(*arguments)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"tolerence": 1e-2}, TypeError, "unknown option 'tolerence'"),
        ({"method": "guess"}, ValueError, "panel, oseen"),
        ({"points": -1}, ValueError, "points must be from 0"),
        ({"points": 10.5}, TypeError, "whole number"),
        ({"threads": -1}, ValueError, "threads"),
        ({"origin": (0, 0)}, ValueError, "origin"),
        ({"viscosity": "water"}, TypeError, "viscosity"),
        ({"unit": "furlong"}, ValueError, "furlong"),
        ({"progress": "yes"}, TypeError, "progress"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        stokeslet.mobility(CORNERS, FACES, **options)


def test_shapes():
    assert "radius" in stokeslet.shapes()["cylinder"]
    cylinder = stokeslet.shape("cylinder", radius=np.float32(2), height=0.5)
    assert cylinder.info.volume == pytest.approx(2 * np.pi, rel=1e-2)
    assert cylinder.normalize().info.radius == pytest.approx(1)
    assert len(cylinder.remesh(200).vertices) == pytest.approx(200, rel=0.1)


@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_spheres():
    pair = stokeslet.spheres([[0, 0, 0, 1], [5, 0, 0, 2]], facets=320)
    assert pair.info.parts == 2
    assert_allclose(pair.info.centroid, [40 / 9, 0, 0], atol=1e-3)


@pytest.mark.parametrize("kind", [stokeslet.Mesh, stokeslet.Mobility])
def test_a_class_called_with_a_path_names_its_function(kind):
    with pytest.raises(TypeError, match=f"use stokeslet.{kind.__name__.lower()}"):
        kind("grain.stl")
