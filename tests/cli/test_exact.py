"""Exact bodies in the place of a file, and --smooth."""

from pathlib import Path

import numpy as np
import pytest
from running import SPHERE, ask, error, run, table


def test_a_sphere_to_seven_digits():
    found = ask("mobility sphere:radius=1 --tol 1e-7")
    assert error(found["mobility"], SPHERE) <= found["error_estimate"] <= 1e-7
    assert "from 1e-5" in run("mobility ball.stl --tol 1e-7", status=2).err


@pytest.mark.parametrize(
    "line",
    [
        "info {}",
        "remesh {} --points 50 -o nodes.stl",
        "mobility {} --points 100",
        "sediment {} --time 1 -o path.csv",
        "analyze {}",
        "report {} -o page.html",
        "sweep {} --to 0.1,0,0 --samples 2 -o sweep.csv",
        "stabilize {} --direction 0,0,-1",
        "fit {} seen.csv",
        "flow {} --interior",
        "flow {} --tractions -o forces.vtp",
        "flow {} --plane xz --samples 4 -o flow.vti",
    ],
)
def test_every_command_takes_one(line):
    Path("seen.csv").write_text("fx,fy,fz\n0,0,1\n0.01,0,1\n")
    found = ask(line.format("ellipsoid:x=1,y=0.8,z=0.6"))
    assert found["file"] == ("nodes.stl" if "remesh" in line else "ellipsoid:x=1,y=0.8,z=0.6")


def test_flow_and_swimming_on_the_true_surface():
    line = "flow sphere:radius=1 --tol 1e-5 --from 0,0,1 --to 0,0,1.5 --samples 6 --errors"
    rows = table(f"{line} --force 0,0,{6 * np.pi}")
    assert (
        abs(rows["uz"] - 1.5 / rows["z"] + 0.5 / rows["z"] ** 3) <= rows["error_estimate"]
    ).all()
    assert rows["error_estimate"].max() <= 1e-5
    rows = table(f"{line} --force 0,0,0 --squirmer 1.5,0")
    assert (abs(rows["uz"] - rows["z"] ** -3) <= rows["error_estimate"]).all()
    assert rows["error_estimate"].max() <= 1e-5
    found = ask("mobility sphere:radius=2 --tol 1e-7 --squirmer 1.5,1")
    assert abs(found["swimming_velocity"][2] - 1) <= found["swimming_error_estimate"] <= 1e-7


def test_a_rod_whose_matrix_is_factorized_twice():
    coarse, fine = (ask(f"mobility box:x=1,y=0.03,z=0.03 --tol {tol}") for tol in (1e-3, 1e-4))
    assert error(coarse["mobility"], fine["mobility"]) <= coarse["error_estimate"]
    assert fine["error_estimate"] <= 1e-4


def test_the_facets_of_a_slab_give_the_exact_slab():
    """The pressure inside it converges slowly, and is worth 5e-5."""
    run("shape box x=2,y=1,z=0.2,facets=12 -o slab.obj")
    flat = ask("mobility slab.obj --tol 7e-5")
    exact = ask("mobility box:x=2,y=1,z=0.2 --tol 3e-5")
    assert error(flat["mobility"], exact["mobility"]) <= 3e-5


def test_smoothing_finds_the_sphere_through_the_vertices():
    run("shape sphere facets=180 --normalize -o rough.obj")
    assert error(ask("mobility rough.obj --tol 1e-2")["mobility"], SPHERE) > 2e-2
    assert error(ask("mobility rough.obj --smooth")["mobility"], SPHERE) < 3e-3
    facets, creased = ask("info rough.obj"), ask("info rough.obj --smooth --crease-angle 1")
    assert (facets["curved"], creased["curved"]) == (False, True)
    assert creased["volume"] == pytest.approx(facets["volume"], 1e-9)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("mobility ball.txt --smooth", 2, "--smooth does not apply to a saved tensor"),
        ("mobility ball.stl --smooth --method rpy", 2, "--smooth does not apply"),
        ("mobility ball.stl --crease-angle 30", 2, "needs --smooth"),
        ("mobility ball.stl --smooth --crease-angle 90", 2, "80"),
        ("mobility sphere:radius=-1", 1, "radius"),
    ],
)
def test_refusals(line, status, words):
    assert words in run(line, status=status).err
