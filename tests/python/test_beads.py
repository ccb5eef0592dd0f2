"""Beads: from arrays, named columns and files, and through pickles, batches and pictures."""

import bz2
import concurrent.futures
import gzip
import io
import lzma
import multiprocessing
import pickle
import zipfile

import meshio
import numpy as np
import pandas
import pytest
import pyvista
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import stokeslet
from bodies import CORNERS, FACES
from stokeslet import plot

CENTERS = np.array([[0.5, 0, 0], [3, 0.25, 0], [0, 3.5, 0.5], [0.25, 0, 4]])
RADII = np.array([0.5, 1, 0.75, 1.25])
ROWS = np.column_stack([CENTERS, RADII])
AXES = dict(zip("xyz", CENTERS.T, strict=True))
TOUCHING = 3 / (1 / 1.290282 + 2 / 1.44924)


def as_text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def rpy_tensor(centers, radii):
    """About 0, of beads that do not overlap (Zuk, Wajnryb, Mizerski and Szymczak 2014)."""
    count, unit = len(radii), np.eye(3)
    pairs = np.zeros((count, 3, count, 3))
    for i, j in np.ndindex(count, count):
        if i == j:
            pairs[i, :, i] = unit / (6 * np.pi * radii[i])
            continue
        r = np.linalg.norm(centers[i] - centers[j])
        outer = np.outer(centers[i] - centers[j], centers[i] - centers[j]) / r**2
        size = (radii[i] ** 2 + radii[j] ** 2) / r**2
        pairs[i, :, j] = ((1 + size / 3) * unit + (1 - size) * outer) / (8 * np.pi * r)
    rigid = np.vstack([np.hstack([unit, np.cross(unit, center).T]) for center in centers])
    return np.linalg.inv(rigid.T @ np.linalg.solve(pairs.reshape(3 * count, -1), rigid))


def assert_are_the_beads(mesh):
    assert_array_equal(np.column_stack([mesh.vertices, mesh.radii]), ROWS)
    assert (mesh.info.beads, mesh.faces.shape) == (4, (0, 3))
    assert mesh.info.volume == pytest.approx(4 / 3 * np.pi * np.sum(RADII**3))


def assert_is_their_tensor(body, **options):
    result = stokeslet.mobility(body, method="rpy", origin=(0, 0, 0), **options)
    assert_allclose(result.matrix, rpy_tensor(CENTERS, RADII), atol=1e-12)
    assert_are_the_beads(result.mesh)


def test_two_touching_spheres():
    pair = stokeslet.beads([[0, 0, 0], [2, 0, 0]], 1)
    assert_array_equal(pair.radii, [1, 1])
    assert "2 beads" in repr(pair)
    result = stokeslet.mobility(pair, tolerance=3e-3)
    assert result.info.method == "panel"
    assert result.transport().translational_radius == pytest.approx(TOUCHING, rel=3e-3)


def test_unequal_stokeslets():
    assert_is_their_tensor(stokeslet.beads(CENTERS, RADII))
    assert_is_their_tensor(stokeslet.beads(ROWS[:, :3], ROWS[:, 3].astype("f4").tolist()))


def test_other_bodies_have_no_radii():
    for mesh in (stokeslet.mesh(CENTERS), stokeslet.spheres([[0, 0, 0, 1]], facets=80)):
        assert (mesh.radii.shape, mesh.info.beads) == ((0,), 0)


@pytest.mark.parametrize("ignoring", [{"ignore_radii": True}, {"beta": 0.25}, {"radius": 0.2}])
def test_ignoring_the_radii(ignoring):
    options = {"method": "rpy", "origin": (0, 0, 0), **ignoring}
    with pytest.warns(stokeslet.StokesletWarning, match="radii"):
        result = stokeslet.mobility(stokeslet.beads(CENTERS, RADII), **options)
    assert_allclose(result.matrix, stokeslet.mobility(CENTERS, **options).matrix, atol=1e-12)


def with_radii(cloud):
    cloud.point_data["radius"] = RADII
    return cloud


@pytest.mark.parametrize(
    "body",
    [
        pandas.DataFrame({**AXES, "radius": RADII}),
        pandas.DataFrame({"name": list("ab,\n"), "Diameter (nm)": 2 * RADII, "id": 7, **AXES}),
        pandas.DataFrame({**AXES, "r": RADII}).astype("Float64"),
        np.rec.fromarrays(ROWS.T[::-1], names="a,z,y,x"),
        {**AXES, "R": RADII.tolist()},
        stokeslet.Table(ROWS, list("xyzr")),
        with_radii(pyvista.PolyData(CENTERS)),
        pyvista.MultiBlock([with_radii(pyvista.PolyData(CENTERS))]),
        with_radii(meshio.Mesh(CENTERS, [])),
    ],
    ids=lambda body: type(body).__name__,
)
def test_named_columns(body):
    assert_is_their_tensor(body)


@pytest.mark.parametrize(
    "body",
    [
        pandas.DataFrame(CENTERS),
        pandas.DataFrame(CENTERS, columns=list("abc")),
        pandas.DataFrame(AXES)[list("zxy")],
        pandas.DataFrame({**AXES, "r": 200, "g": 10, "b": 0}),
    ],
)
def test_columns_without_radii(body):
    mesh = stokeslet.mesh(body)
    assert_array_equal(mesh.vertices, CENTERS)
    assert not mesh.info.beads


@pytest.mark.parametrize("columns", ["id,x,y,z,r", ["id", "x", "y", "z", "radius"]])
def test_columns(tmp_path, columns):
    rows = np.column_stack([[7, 3, 9, 4], ROWS])
    path, text = tmp_path / "bare.txt", as_text(rows)
    path.write_text(text)
    for body in (path, text.encode(), io.StringIO(text), rows, pandas.DataFrame(rows)):
        assert_is_their_tensor(body, columns=columns)
    assert_are_the_beads(stokeslet.mesh(path, columns=columns))
    table = stokeslet.batch([path], columns=columns, method="rpy", origin=(0, 0, 0))
    assert_allclose(table.matrices[0], rpy_tensor(CENTERS, RADII), atol=1e-12)


def test_spheres_and_centers_go_by_their_names():
    volume = stokeslet.spheres(ROWS, facets=80).info.volume
    for columns in ({**AXES, "diameter": 2 * RADII}, {"r": RADII, **AXES}):
        assert stokeslet.spheres(pandas.DataFrame(columns), facets=80).info.volume == volume
    with pytest.warns(stokeslet.StokesletWarning, match="column 4 as the radius"):
        unnamed = stokeslet.spheres(pandas.DataFrame(ROWS, columns=list("pqst")), facets=80)
    assert unnamed.info.volume == volume
    assert_are_the_beads(stokeslet.beads(pandas.DataFrame(AXES)[list("zxy")], RADII))


def test_the_name_within_decides(tmp_path):
    content = as_text(ROWS).encode()
    for packer, suffix in [(gzip, "gz"), (bz2, "bz2"), (lzma, "xz")]:
        path = tmp_path / f"model.xyzr.{suffix}"
        path.write_bytes(packer.compress(content))
        assert_is_their_tensor(path)
        for mode in ("rb", "rt"):
            with packer.open(path, mode) as file:
                assert_is_their_tensor(file)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("model.xyzr", content)
        assert_is_their_tensor(archive.open("model.xyzr"))
    with pytest.warns(stokeslet.StokesletWarning, match="columns"):
        assert not stokeslet.mesh(io.BytesIO(content)).info.beads


def test_a_bad_bead_file_is_not_solved_as_points(tmp_path):
    (tmp_path / "model.xyzr").write_text(as_text(ROWS * [1, 1, 1, -1]))
    with open(tmp_path / "model.xyzr") as file, pytest.raises(ValueError, match="line 1"):
        stokeslet.mobility(file)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: stokeslet.mobility(ROWS), ValueError, r"x,y,z,r.*beads\(centers"),
        (lambda: stokeslet.mesh(pandas.DataFrame(ROWS)), ValueError, "x,y,z,r"),
        (lambda: stokeslet.mobility({**AXES, "r": list("abcd")}), ValueError, "line 2"),
        (lambda: stokeslet.mobility({**AXES, "r": [1, 1, None, 1]}), ValueError, "line 4"),
        (lambda: stokeslet.mesh({**AXES, "r": [1]}), ValueError, "differ in length"),
        (lambda: stokeslet.mesh({**AXES, "r": RADII + 1j}), TypeError, "real numbers"),
        (lambda: stokeslet.beads(CENTERS, RADII[:3]), ValueError, r"radii .*\(4,\)"),
        (lambda: stokeslet.beads(CENTERS, -RADII), ValueError, "radius"),
        (lambda: stokeslet.beads(CENTERS, None), ValueError, "not finite"),
        (lambda: stokeslet.beads(CENTERS, "1"), TypeError, "real numbers"),
        (lambda: stokeslet.beads(ROWS, 1), ValueError, "centers"),
        (lambda: stokeslet.mesh(ROWS, columns={*"xyzr"}), TypeError, "sequence of names"),
        (lambda: stokeslet.mesh(ROWS, columns=[0, 1, 2]), TypeError, "sequence of names"),
        (lambda: stokeslet.mesh(ROWS, columns=["x,y", "z", "r"]), ValueError, "comma"),
        (lambda: stokeslet.mesh(CORNERS, FACES, columns="x,y,z"), ValueError, "a file or a table"),
        (
            lambda: stokeslet.mobility(stokeslet.mesh(CENTERS), columns="x,y,z"),
            ValueError,
            "a file or a table",
        ),
    ],
)
def test_mistakes(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_pickles_and_batches_keep_the_radii(tmp_path):
    mesh, options = stokeslet.beads(CENTERS, RADII), {"method": "rpy", "origin": (0, 0, 0)}
    assert_is_their_tensor(pickle.loads(pickle.dumps(mesh)))
    bodies = [mesh, stokeslet.beads(CENTERS, RADII / 2)]
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = stokeslet.batch(bodies, pool, tmp_path / "done.jsonl", **options)
    expected = [rpy_tensor(CENTERS, RADII), rpy_tensor(CENTERS, RADII / 2)]
    assert_allclose(table.matrices, expected, atol=1e-12)


def test_a_mesh_pickled_by_release_1_0():
    mesh = stokeslet.mesh(CORNERS, FACES)
    del vars(mesh.info)["beads"]
    again = stokeslet.Mesh.__new__(stokeslet.Mesh)
    again.__setstate__((mesh.info, mesh.vertices, mesh.faces, ()))
    assert (again.radii.size, again.info.beads, again.normalize().info.triangles) == (0, 0, 4)


def test_the_outline_in_a_flow_slice():
    """The plane cuts two unit circles whose centers are 1 apart, and misses the third bead."""
    centers = np.array([[0, 0, 0], [1, 0, 0], [0, -3, 1]])
    body = stokeslet.beads(centers, [1.25, 1.25, 1])
    with pytest.warns(stokeslet.StokesletWarning, match="no drag against spinning"):
        result = stokeslet.mobility(body, method="rpy", origin=(0, 0, 0), unit=2.0)
    axes = Figure().add_subplot()
    plot.flow_slice(result, offset=1.5, resolution=8, axes=axes)
    outline = [each for each in axes.collections if isinstance(each, LineCollection)][-1]
    ends = np.array(outline.get_segments()) / 2
    nearest = np.linalg.norm(ends[:, :, None] - centers[:2, [0, 2]], axis=-1).min(axis=-1)
    assert_allclose(nearest.max(axis=1), 1)
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()
    assert length == pytest.approx(8 * np.pi / 3, rel=2e-2)
