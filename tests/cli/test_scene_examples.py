"""The examples of docs/scenes.md, run as it prints them, do what it says."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from running import ROOT, columns, table
from scipy.spatial.transform import Rotation

MANUAL = (ROOT / "docs/scenes.md").read_text()


@pytest.fixture(autouse=True)
def tables(folder):
    shutil.copytree(ROOT / "examples/scenes", folder, dirs_exist_ok=True)


def command_for(name):
    return re.search(rf"^stokeslet (sediment --scene {name}\.csv .*)", MANUAL, re.M)[1]


def follow(line):
    """Positions, and the matrices from body to lab, each by frame and body."""
    rows = table(line)
    count = int(rows["body"].max()) + 1
    turns = Rotation.from_quat(columns(rows, "qx qy qz qw")).as_matrix()
    return columns(rows, "x y z").reshape(-1, count, 3), turns.reshape(-1, count, 3, 3)


def test_two_disks_glide_together_and_part_upside_down():
    positions, turns = follow(command_for("disks"))
    separation, upright = positions[:, 1, 0] - positions[:, 0, 0], turns[:, :, 2, 2]
    nearest = separation.argmin()
    assert separation[nearest] == pytest.approx(2.3, abs=0.1)
    assert (np.diff(separation[: nearest + 1]) < 0).all()
    assert (np.diff(separation[nearest:]) > 0).all()
    # The way out mirrors the way in, since Stokes flow is reversible.
    assert abs(upright[nearest]).max() < 0.15
    assert separation[-1] == pytest.approx(separation[0], rel=0.05)
    np.testing.assert_allclose(upright[-1], -1, atol=0.01)


def test_a_fiber_sags_into_a_u_and_keeps_its_length():
    positions, turns = follow(command_for("fiber"))
    arms = 1.25 * turns[..., 0]
    np.testing.assert_allclose((positions + arms)[:, :-1], (positions - arms)[:, 1:], atol=1e-10)
    x, _, z = (positions[-1] - positions[-1, 3]).T
    assert (np.diff(np.arctan2(np.diff(z), np.diff(x))) > 0).all()
    assert z[0] > 4
    np.testing.assert_allclose([x, z], [-x[::-1], z[::-1]], atol=0.05)


def course(line):
    """The turn of the heading about +z, and the way gone, after the wobble is averaged out."""
    positions, _ = follow(line)
    wobble = 9  # frames in one turn of the helix
    along = positions[:, 0] - positions[:, 1]
    first, last = (complex(*part.mean(0)[:2]) for part in (along[:wobble], along[-wobble:]))
    return np.angle(last / first), positions[-1, 0] - positions[0, 0]


def test_a_bacterium_circles_above_a_wall_in_the_sense_of_its_helix():
    line = command_for("bacterium")
    turn, way = course(line)
    assert way[0] > 4
    assert way[1] < -1
    assert np.hypot(*way[:2]) / (2 * np.sin(-turn / 2)) == pytest.approx(8, rel=0.2)

    briefly = line.replace("--time 200", "--time 40")
    assert abs(course(briefly.replace("--wall 0,0,1", ""))[0]) < 0.005
    left_handed = Path("bacterium.csv").read_text()
    Path("bacterium.csv").write_text(left_handed.replace("=-3", "=3").replace(",-1\n", ",1\n"))
    turn, way = course(briefly)
    assert turn > 0.05
    assert way[0] > 0.8
