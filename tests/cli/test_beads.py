"""Tables of beads, through every command that takes a body."""

from pathlib import Path

import numpy as np
import pytest
from running import ask, error, run, table

# Of two touching unit spheres, from their drags along and across their line.
TOUCHING = 3 / (1 / 1.290282 + 2 / 1.44932)
CENTERS = np.array([[0, 0, 0], [3, 0.2, 0], [0.8, 4, 0.2], [0.9, 0.7, 5], [-4, 0.3, 0.8]])
RADII = np.array([1, 0.7, 0.9, 0.5, 0.6])


def save(name, rows, header=""):
    np.savetxt(name, rows, delimiter=",", header=header, comments="")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,y,z,radius\n0,0,0,1\n2,0,0,1\n", ""),
        ("id,x,y,z,diameter\n1,0,0,0,2\n2,0,0,2,2\n", "--method panel --time-limit 1000"),
        ("7 0 0 0 1\n3 2 0 0 1\n", "--columns id,x,y,z,r"),
    ],
)
def test_two_touching_spheres(text, options):
    found = ask(f"mobility - --tol 2e-3 {options}", input=text.encode())
    assert found["method"] == "panel"
    assert found["translational_radius"] == pytest.approx(TOUCHING, rel=found["error_estimate"])
    assert found["volume"] == pytest.approx(8 * np.pi / 3)


def test_a_bead_sinks_by_stokes_law():
    Path("one.xyzr").write_text("3 4 5 2\n")
    found = ask("mobility one.xyzr --unit um --viscosity 1e-3 --density 2000 --fluid-density 1000")
    assert found["mobility"][2][2] == pytest.approx(1 / (6 * np.pi * 2e-9), rel=1e-3)
    assert found["mass"] == pytest.approx(2000 * 4 / 3 * np.pi * 8e-18, rel=1e-9, abs=0)
    assert found["origin"] == pytest.approx([3, 4, 5])


@pytest.mark.parametrize(
    "options", ["--radius 0.2", "--method rpy --beta 0.25", "--method oseen", "--no-remesh"]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_options_for_points_keep_their_meaning(options, sign):
    save("beads.csv", np.c_[CENTERS, sign * RADII], "x,y,z,a")
    save("points.csv", CENTERS)
    found = ask(f"mobility beads.csv {options}")
    assert found["mobility"] == ask(f"mobility points.csv {options}")["mobility"]
    assert ("unused" if sign > 0 else "line 2") in " ".join(found["warnings"])


@pytest.mark.parametrize(("options", "status"), [("", 1), ("--method rpy", 1), ("--tol 1e-2", 2)])
def test_a_negative_radius_is_refused_with_its_line(options, status):
    save("beads.csv", np.c_[CENTERS, RADII * [1, 1, -1, 1, 1]], "x,y,z,r")
    assert "line 4" in run(f"mobility beads.csv {options}", status=status).err


def test_rpy_with_own_radii_is_near_the_spheres_when_they_are_far_apart():
    save("beads.xyzr", np.c_[10 * CENTERS, RADII])
    beads, spheres = ask("mobility beads.xyzr --method rpy"), ask("mobility beads.xyzr")
    assert error(beads["mobility"], spheres["mobility"]) < 4e-3
    assert beads["warnings"] == []
    assert "point list" in run("mobility beads.xyzr --method rpy --points 50", status=2).err


def test_a_nearly_straight_chain_of_stokeslets_names_the_method_that_works():
    done = run("mobility - --method rpy --radius 1", input=b"0 0 0\n2 0 0\n4 0.01 0\n")
    assert "spinning" in done.err
    assert "(panel)" in done.err


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,y,z,diameter\n0,0,0,2\n5,0,0,4\n", ""),
        ("0 0 0 1\n5 0 0 2\n9 9 9 0\n", ""),
        ("x y z size\n0 0 0 1\n5 0 0 2\n", ""),
        ("2 0 0 0\n4 5 0 0\n", "--columns diameter,x,y,z"),
    ],
)
def test_shape_reads_the_same_tables(text, options):
    found = ask(f"shape --spheres - --facets 500 -o beads.stl {options}", input=text.encode())
    assert found["volume"] == pytest.approx(12 * np.pi, rel=1e-6)


def test_the_other_commands_take_beads():
    Path("pair.txt").write_text("0 0 0 1\n1 0 0 1\n")
    body = "pair.txt --columns x,y,z,r"
    found = ask(f"info {body}")
    assert (found["beads"], found["volume"]) == (2, pytest.approx(9 * np.pi / 4))
    assert ask(f"remesh {body} --points 900 -o pair.stl")["volume"] == pytest.approx(7, rel=0.03)
    own = ask(f"mobility {body} --tol 1e-2")["mobility"][2][2]
    assert table(f"flow {body} --tol 1e-2 --at 0,0,0")["uz"] == pytest.approx(-own, rel=1e-2)
    run(f"report {body} --tol 1e-2 -o pair.html")
    assert '"beads":2' in Path("pair.html").read_text()
