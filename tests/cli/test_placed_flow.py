"""The flow beside a boundary: in the lab, with the boundary's distance and its surface."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from running import ask, columns, run, table

BALL = "sphere:radius=1 --tol 1e-2"
ABOVE_WALL = f"{BALL} --wall 0,0,1 --position 5,-2,4"


def cells_by_side(path):
    """The corners of the body's cells, and those of the boundary's."""
    mesh = meshio.read(path)
    sides = ([], [])
    for block, flags in zip(mesh.cells, mesh.cell_data["boundary"], strict=True):
        for side in (0, 1):
            sides[side].append(mesh.points[block.data[flags.ravel() == side]].reshape(-1, 3))
    return map(np.concatenate, sides)


def test_a_plane_of_flow_is_about_the_body_and_reaches_the_wall():
    rows = table(f"flow {ABOVE_WALL} --plane xz --samples 9 --errors --effort 1")
    assert rows.dtype.names[6:] == ("p", "error_estimate", "boundary_distance")
    assert_allclose(columns(rows, "x y z").mean(axis=0), [5, -2, 4], atol=1e-9)
    assert_allclose(rows["boundary_distance"], rows["z"], atol=1e-12)
    beyond = rows["boundary_distance"] < 0
    assert beyond.any()
    assert not columns(rows[beyond], "ux uy uz p").any()
    summary = ask(f"flow {ABOVE_WALL}")
    assert (summary["boundary"], summary["gap"]) == ("wall", pytest.approx(3))
    assert_allclose(columns(rows, "ux uy uz")[40], summary["velocity"], atol=1e-2 / (6 * np.pi))


def test_probes_are_in_the_lab_and_in_the_unit():
    Path("probes.csv").write_text("x,y,z\n3,4,0\n-1,0,2\n0,0,-1\n")
    options = "--unit um --free-surface 0,3,4 --position 0,0,3 --force 0,1e-12,0 --effort 1"
    rows = table(f"flow {BALL} {options} --probes probes.csv")
    assert rows.dtype.names[6:] == ("p", "boundary_distance")
    assert_allclose(rows["boundary_distance"], [2.4e-6, 1.6e-6, -0.8e-6])
    assert (rows["uy"] > 0).tolist() == [True, True, False]


def test_a_grid_in_a_tank_has_the_distance_as_an_array():
    tank = "--tank cylinder:radius=4,height=12 --position 1,0,0"
    run(f"flow {BALL} {tank} --grid --samples 6 --effort 1 -o flow.vtk")
    grid = meshio.read("flow.vtk")
    assert list(grid.point_data) == ["velocity", "pressure", "boundary_distance"]
    distance = grid.point_data["boundary_distance"].ravel()
    assert_allclose(
        distance,
        np.minimum(4 - np.hypot(*grid.points.T[:2]), 6 - abs(grid.points[:, 2])),
        rtol=1e-5,
    )
    assert distance.min() < 0
    assert (grid.point_data["velocity"].any(axis=1) == (distance > 0)).all()


@pytest.mark.parametrize("name", ["lab.vtk", "lab.vtu"])
def test_surfaces_are_the_placed_body_and_a_square_of_the_wall(name):
    pose = "--position 0,6,8 --orientation 1,0,0,1"
    run(f"flow box:x=3,y=1,z=1 --tol 1e-2 --wall 0,3,4 {pose} --surfaces --extent 7 -o {name}")
    body, wall = cells_by_side(name)
    assert_allclose([body.min(axis=0), body.max(axis=0)], [[-0.5, 4.5, 7.5], [0.5, 7.5, 8.5]])
    assert_allclose(wall @ [0, 3, 4], 0, atol=1e-12)
    assert_allclose(np.linalg.norm(wall, axis=1), 7 * np.sqrt(2))
    assert np.cross(wall[1] - wall[0], wall[2] - wall[1]) == pytest.approx([0, 117.6, 156.8])


def test_surfaces_have_the_tank_in_si():
    run(f"flow {BALL} --unit mm --tank box:x=8,y=10,z=12 --position 1,0,0 --surfaces -o lab.vtu")
    body, tank = cells_by_side("lab.vtu")
    assert_allclose(np.linalg.norm(body - [1e-3, 0, 0], axis=1), 1e-3, rtol=1e-2)
    assert_allclose(abs(tank / [4e-3, 5e-3, 6e-3]).max(axis=1), 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{BALL} --surfaces -o lab.vtu", "--wall"),
        (f"{ABOVE_WALL} --surfaces -o lab.csv", ".vtp, .vtu or .vtk"),
        (f"{ABOVE_WALL} --surfaces -o lab.vti", ".vtp, .vtu or .vtk"),
        (f"{ABOVE_WALL} --surfaces --format csv", "written as VTK"),
        (f"{ABOVE_WALL} --surfaces --plane xz", "--plane"),
        (f"{ABOVE_WALL} --surfaces --errors", "--errors"),
        (f"{ABOVE_WALL} --interior", "only in endless fluid"),
    ],
)
def test_misuse_is_refused(line, words):
    assert words in run(f"flow {line}", status=2).err
    assert not list(Path().glob("lab.*"))
