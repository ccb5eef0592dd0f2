"""The flow's error control, and the squirmer."""

from pathlib import Path

import numpy as np
import pytest
from running import ask, columns, run, table

BEAD = "bead.csv --tol 1e-2"


@pytest.fixture(autouse=True)
def bead(folder):
    Path("bead.csv").write_text("x,y,z,r\n0,0,0,1\n")


def test_the_flow_beside_a_sphere_is_within_its_estimate():
    line = f"flow {BEAD} --force 0,0,{6 * np.pi} --from 0,0,1 --to 0,0,1.5 --samples 11"
    rows = table(line, "--errors")
    exact = 1.5 / rows["z"] - 0.5 / rows["z"] ** 3
    assert (abs(rows["uz"] - exact) <= rows["error_estimate"]).all()
    assert rows["error_estimate"].max() <= 1e-2
    assert table(line).dtype.names == ("x", "y", "z", "ux", "uy", "uz", "p")
    summary = ask(line, "-o", "line.csv")
    assert (summary["points_missed"], summary["warnings"]) == (0, [])
    assert summary["flow_error_estimate"] == rows["error_estimate"].max()
    assert summary["surface_speed"] == pytest.approx(1, 1e-2)


@pytest.mark.parametrize("output", ["near.csv", "near.vti"])
def test_a_missed_tolerance_is_a_warning(output):
    line = f"flow {BEAD} --from 0,0,1 --to 0,0,9 --samples 2 --effort 1 --errors -o {output}"
    assert "was not reached by the flow at 1 of 2 points" in run(line).err
    summary = ask(line)
    assert (summary["points_missed"], summary["tolerance_missed"]) == (1, False)
    assert "by the flow" in summary["warnings"][-1]
    assert b"error_estimate" in Path(output).read_bytes()


def test_a_squirmer_swims_at_two_thirds_of_b1():
    found = ask(f"mobility {BEAD} --unit um --viscosity 1e-3 --squirmer 3e-5,1e-5 --strain")
    assert found["swimming_error_estimate"] <= 1e-2
    assert found["swimming_velocity"] == pytest.approx([0, 0, 2e-5], abs=2e-7)
    assert found["swimming_stresslet"][2][2] == pytest.approx(8 * np.pi / 3 * 1e-20, 3e-2, 0)
    assert found["units"]["swimming_velocity"] == "m/s"


def test_a_squirmers_flow_and_forces():
    line = f"flow {BEAD} --squirmer 3,0 --force"
    assert ask(f"{line} 0,0,{-6 * np.pi}")["velocity"] == pytest.approx([0, 0, 1], abs=2e-2)
    assert table(f"{line} 0,0,0 --at 0,0,2")["uz"] == pytest.approx(2 / 8, abs=1e-2)
    forces = columns(table(f"{line} 1,0,0 --tractions"), "fx fy fz")
    assert forces.sum(axis=0) == pytest.approx([1, 0, 0], abs=1e-9)
    assert ask(f"{line} 0,0,0 --tractions -o f.vtp")["velocity"][2] == pytest.approx(2, 1e-2)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("mobility ball.txt --squirmer 1,0", 1, "has no surface to take a slip"),
        ("flow ball.txt --squirmer 1,0", 1, "has no surface to take a slip"),
        ("mobility bead.csv --squirmer 1,0 -o t.txt", 2, "holds no slip"),
        ("mobility bead.csv --squirmer 1,0 --method rpy", 2, "--squirmer does not apply"),
        ("mobility ball.stl --squirmer 1,0 --points 100", 2, "--squirmer"),
        ("sediment bead.csv --squirmer 1,0", 2, "squirmer"),
        ("flow bead.csv --errors", 2, "--errors needs"),
        ("flow ball.stl --points 100 --at 0,0,2 --effort 2", 2, "--effort does not apply"),
    ],
)
def test_refusals(line, status, words):
    assert words in run(line, status=status).err
