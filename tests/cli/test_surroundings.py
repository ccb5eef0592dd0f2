"""Walls, free surfaces, tanks and poses."""

import csv
import io
import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from running import CHIRAL, GRAVITY, PROGRAM, RADIUS, ROOT, SLIDE, VOLUME, ask, error, run, table
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

BALL = "sphere:radius=1"
FLOOR = f"{BALL} --wall 0,0,1"
PLACED = ROOT / "tests/abi/tensor_format_2.txt"


def faxen(height):
    """A unit sphere's speed along a wall, over that in endless fluid."""
    return np.polyval([-1 / 16, -45 / 256, 1 / 8, 0, -9 / 16, 1], 1 / height)


def brenner(height, free=False):
    """The same toward a wall or a free surface."""
    a = np.arccosh(height)
    n = np.arange(1, int(20 / a) + 2)
    m = 2 * n + 1
    if free:
        above = 4 * np.cosh(m * a / 2) ** 2 + (m * np.sinh(a)) ** 2
        below = 2 * np.sinh(m * a) - m * np.sinh(2 * a)
    else:
        above = 2 * np.sinh(m * a) + m * np.sinh(2 * a)
        below = 4 * np.sinh(m * a / 2) ** 2 - (m * np.sinh(a)) ** 2
    return 0.75 / np.sinh(a) / (n * (n + 1) / (m * m - 4) * (above / below - 1)).sum()


def records(line, **keywords):
    return [json.loads(row) for row in run(f"{line} --json", **keywords).out.splitlines()]


def test_a_bead_above_a_coverslip():
    found = ask(
        "mobility sphere:radius=2 --wall 0,0,3 --position 1,0,10 --unit um --viscosity 1e-3 "
        "--temperature 300 --density 1500 --fluid-density 1000"
    )
    ratios, energy = [faxen(5), faxen(5), brenner(5)], 1.380649e-23 * 300
    assert (found["boundary"], found["normal"], found["tank"]) == ("wall", [0, 0, 1], None)
    assert_allclose(
        [*found["position"], found["height"], found["gap"]], [1e-6, 0, 1e-5, 1e-5, 8e-6]
    )
    assert_allclose(found["speed_ratios"], ratios, rtol=1e-3)
    assert_allclose(found["parallel_diffusion"], energy * SLIDE * ratios[0], rtol=1e-3)
    assert_allclose(found["normal_diffusion"], energy * SLIDE * ratios[2], rtol=1e-3)
    assert_allclose(found["diffusion"], energy * np.array(found["mobility"]))
    speed = 500 * VOLUME * GRAVITY * SLIDE
    assert_allclose(found["unbounded_velocity"], [0, 0, -speed], atol=1e-3 * speed)
    assert_allclose(found["settling_velocity"], [0, 0, -speed * ratios[2]], atol=1e-3 * speed)
    assert found["units"]["gap"] == "m"
    assert not {"mean_mobility", "translational_diffusion", "settling_speed_mean"} & found.keys()


def test_a_tilted_free_surface():
    found = ask(f"mobility {BALL} --free-surface 3,0,-4 --position 1.2,7,-1.6")
    assert (found["boundary"], found["height"]) == ("free_surface", pytest.approx(2))
    assert_allclose(6 * np.pi * found["normal_mobility"], brenner(2, free=True), rtol=1e-3)
    assert 6 * np.pi * found["parallel_mobility"] > 1


def test_concentric_spheres_in_the_unit_of_the_body():
    found = ask("mobility sphere:radius=2 --tank sphere:radius=4 --unit um --viscosity 1e-3")
    assert_allclose(found["speed_ratios"], 17 / 124, rtol=1e-3)
    assert_allclose([found["gap"], found["tank_volume"]], [RADIUS, 8 * VOLUME], rtol=1e-6)
    assert (found["tank"], found["normal_mobility"]) == ("sphere:radius=4", None)


def test_a_rod_in_a_tube_is_slowed_as_faxen_says():
    found = ask(
        "mobility cylinder:radius=0.5,height=4 --orientation 1,1,0,0 "
        "--tank cylinder:radius=10,height=100 --tol 1e-2"
    )
    radius = 1 / (6 * np.pi * found["unbounded_mobility"][2][2])
    assert found["speed_ratios"][2] == pytest.approx(1 - 2.104 * radius / 10, rel=1e-2)


def test_with_no_surroundings_a_tensor_is_only_turned():
    turn = np.kron(np.eye(2), Rotation.from_quat([0.2, -0.4, 0.4, 0.8]).as_matrix())
    found = ask("mobility chiral.txt --orientation 1.6,0.4,-0.8,0.8 --position 1,2,3")
    assert error(found["mobility"], turn @ CHIRAL @ turn.T) < 1e-14
    assert (found["boundary"], found["gap"], found["position"]) == ("none", None, [1, 2, 3])
    assert found["mean_mobility"] == pytest.approx(11 / 3)


def test_a_heavy_side_turns_with_the_body():
    found = ask(
        "mobility ball.txt --density 1000 --fluid-density 1000 --mass-offset 0.1,0,0 "
        "--orientation 1,0,0,1"
    )
    rate = 1000 * VOLUME * GRAVITY * 1e-7 * found["mobility"][3][3]
    assert_allclose(found["settling_rotation"], [-rate, 0, 0], atol=1e-12 * rate)


def test_heights_as_json_csv_and_text():
    line = f"mobility {FLOOR} --heights 2,6,3 --position 1,0,50 --kt 2"
    expected = [2 * brenner(height) / (6 * np.pi) for height in (2, 4, 6)]
    found = records(line)
    assert [each["position"] for each in found] == [[1, 0, 2], [1, 0, 4], [1, 0, 6]]
    assert_allclose([each["normal_diffusion"] for each in found], expected, rtol=1e-3)
    rows = list(csv.DictReader(io.StringIO(run(f"{line} --csv").out)))
    assert [float(row["mobility_33"]) for row in rows] == [each["mobility"][2][2] for each in found]
    *_, above, names, first, second, third = run(line).out.splitlines()
    assert (above.split()[-2], names.split()[:2]) == ("normal", ["height", "gap"])
    assert_allclose(np.loadtxt([first, second, third])[:, -2], expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("text", "poses"),
    [
        ("x,y,z,qw,qx,qy,qz\n1,2,3,0,2,0,0\n", [[1, 2, 3, 0, 1, 0, 0]]),
        ("1 2 3 0 2 0 0\n4 5 6 1 0 0 0\n", [[1, 2, 3, 0, 1, 0, 0], [4, 5, 6, 1, 0, 0, 0]]),
        ("1 2 3\n", [[1, 2, 3, 0, 0, 0, 1]]),
        ("Z (um);X [um]\r\n2,5;1\r\n", [[1, 8, 2.5, 0, 0, 0, 1]]),
        ("name,z\nlow,2\nhigh,3\n", [[7, 8, 2, 0, 0, 0, 1], [7, 8, 3, 0, 0, 0, 1]]),
        ("Run 3\nz who how\n2 me well\n", [[7, 8, 2, 0, 0, 0, 1]]),
        ("Sample,A\nRun,3\nDay,4\nx,y,z\n1,2,3\n", [[1, 2, 3, 0, 0, 0, 1]]),
        ("qz,qy,qx,qw\n0,1,0,0\n", [[7, 8, 9, 0, 0, 1, 0]]),
    ],
)
def test_the_options_give_what_a_table_of_poses_lacks(text, poses):
    line = "mobility chiral.txt --position 7,8,9 --orientation 0,0,0,1 --poses -"
    found = records(line, input=text.encode())
    assert [each["position"] + each["orientation"] for each in found] == poses


def test_a_column_of_heights_follows_the_normal():
    Path("poses.csv").write_text("run,y,height,qw\n1,5,10,1\n")
    done = run(f"mobility {BALL} --wall 3,0,4 --poses poses.csv --tol 1e-2 --json")
    assert_allclose(json.loads(done.out)["position"], [6, 5, 8])
    assert 'the column "run" is not used' in done.err
    assert "only some of qw" in done.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n", "no column is named"),
        ("1,2,3,4\n", "4 columns and no header"),
        ("z,height\n1,2\n", "z and height both"),
        ("z,Z\n1,2\n", "two columns"),
        ("z\n2\nnan\n", "pose 2 has no finite number for z"),
        ("z,qw\n2,0\n", "pose 1 has a quaternion of zeros"),
        ("height\n2\n0.75\n", "pose 2 of 2: the body crosses the wall by 0.25"),
    ],
)
def test_a_bad_table_of_poses_is_named(text, words):
    done = run(f"mobility {FLOOR} --poses -", input=text.encode(), status=1)
    assert words in done.err
    assert not done.out


def test_a_placed_tensor_is_saved_with_its_site():
    solved = ask(f"mobility {FLOOR} --position 0,1,3 --orientation 1,2,3,4 --tol 1e-2 -o near.txt")
    loaded = ask("mobility near.txt")
    assert np.loadtxt("near.txt").tolist() == solved["mobility"]
    for key in ("mobility", "unbounded_mobility", "boundary", "position", "orientation", "gap"):
        assert loaded[key] == solved[key]
    thicker = ask("mobility near.txt --viscosity 4 --unit mm")
    assert_allclose(thicker["speed_ratios"], solved["speed_ratios"])
    assert_allclose([thicker["gap"], thicker["height"]], [2e-3, 3e-3])
    assert_allclose(thicker["normal_mobility"], 250 * solved["normal_mobility"])


def test_a_tank_s_name_stays_text_and_the_columns_stay_true():
    assert ask(f"mobility {PLACED}")["tank"] == ' flask: "A" \\ 5 \u00d7 5\n1 2 3 '
    done = run(f"mobility {PLACED} ball.txt {PLACED} --csv", status=1)
    rows = list(csv.DictReader(io.StringIO(done.out)))
    assert [row["gap"] for row in rows] == ["2", "2"]
    assert "ball.txt: its surroundings and pose need other columns" in done.err


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        (f"analyze {FLOOR}", 2, "the same at every pose"),
        (f"stabilize {BALL} --tank ball.stl", 2, "the same at every pose"),
        (f"sweep {BALL} --free-surface 0,0,1", 2, "the same at every pose"),
        (f"fit {FLOOR} data.csv", 2, "the same at every pose"),
        (f"mobility {FLOOR} --squirmer 1,0", 2, "only in endless fluid"),
        (f"mobility {FLOOR} --tank ball.stl", 2, "conflicts"),
        (f"mobility {BALL} --heights 2,3,2", 2, "needs --wall or --free-surface"),
        (f"mobility {FLOOR} --heights 2,3,2.5", 2, "a whole number"),
        (f"mobility {FLOOR} --heights 2,3,2 -o x.txt", 2, "one tensor"),
        (f"mobility {BALL} --tank ball.stl -o ball.stl", 2, "would replace an input"),
        (f"mobility {BALL} --tank ball.stl --points 99", 2, "needs the panel method"),
        (f"sediment {BALL} --contact-gap 0.1", 2, "needs --wall"),
        (f"flow {BALL} --position 1,2,3", 2, "only with --wall"),
        (f"report {BALL} --time 3 -o x.html", 2, "only with --wall"),
        (f"mobility {FLOOR}", 1, "crosses the wall by 1; with no --position"),
        (f"sediment {FLOOR} --position 0,0,1.5 --shift 0,0,1", 1, "crosses the wall by 0.5"),
        (f"mobility {BALL} --tank box:x=4,y=4,z=4 --position 9,0,0", 1, "outside the tank, 6 from"),
        (f"mobility {BALL} --tank disk:radius=4", 1, "not closed"),
        (f"mobility {BALL} --tank gone.stl", 1, "gone.stl"),
        (f"sediment {BALL} --tank sphere:radius=4 --shear 1", 1, "tank"),
        ("mobility ball.txt --wall 0,0,1 --position 0,0,9", 1, "holds no surface"),
        (f"sediment {PLACED}", 1, "so sediment cannot move it"),
        (f"flow {PLACED} --shear 1", 1, "give --gradient"),
        (f"analyze {PLACED}", 1, "so analyze cannot move it"),
        (f"mobility {PLACED} --orientation 0,1,0,0", 1, "so --orientation cannot apply"),
        (f"mobility {PLACED} --density 2 --fluid-density 1", 1, "one pose"),
    ],
)
def test_what_has_no_meaning_is_refused(line, status, words):
    done = run(line, status=status)
    assert words in done.err
    assert not done.out


def test_a_wrong_pose_is_refused_before_the_solve():
    line = "mobility ball.stl --tol 1e-5 --solver dense --memory-limit 3M --wall 0,0,1 --position"
    assert "crosses" in run(f"{line} 0,0,0.5", status=1).err


def test_a_missed_tolerance_at_a_pose():
    found = ask(f"mobility {FLOOR} --position 0,0,1.5 --tol 1e-8 --time-limit 1e-9", status=3)
    assert found["tolerance_missed"]
    assert abs(6 * np.pi * found["normal_mobility"] / brenner(1.5) - 1) <= found["error_estimate"]


def test_a_sphere_settles_as_brenner_says():
    duration = quad(lambda height: 6 * np.pi / brenner(height), 2, 4)[0]
    found = ask(f"sediment {FLOOR} --position 0,0,4 --time {duration} -o path.csv")
    assert_allclose(found["final_position"], [0, 0, 2], atol=6e-3)
    assert (found["boundary"], found["warnings"]) == ("wall", [])


def test_contact_is_a_warning():
    found = ask(
        "sediment sphere:radius=2 --unit um --viscosity 1e-3 --density 2000 --fluid-density 1000 "
        "--wall 0,0,1 --position 0,0,3 --contact-gap 0.5 --time 20 --tol 1e-2 -o path.csv"
    )
    assert found["final_position"][2] == pytest.approx(2.5e-6, rel=1e-2)
    assert any("contact" in warning for warning in found["warnings"])


def test_shear_along_a_wall_is_goldman_cox_and_brenner_s():
    last = table(f"sediment {FLOOR} --position 0,0,2.3524 --force 0,0,0 --shear 2 --time 1")[-1]
    assert_allclose([last["x"], last["z"]], [2 * 2.3524 * 0.97768, 2.3524], rtol=1e-3)
    assert 2 * np.arcsin(last["qy"]) == pytest.approx(0.97780, rel=1e-3)


def test_a_signal_leaves_no_file_in_surroundings(folder):
    before = set(folder.iterdir())
    line = f"sediment {FLOOR} --position 0,0,3 --kt 1 --time 1e9 --tol 1e-2 -o path.csv"
    with subprocess.Popen([PROGRAM, *line.split()], stderr=subprocess.PIPE) as process:
        sightings = 0  # the first may be of the file that only tries the folder
        while process.poll() is None and sightings < 3:
            sightings += set(folder.iterdir()) != before
            time.sleep(0.05)
        process.terminate()
        assert process.wait() == -signal.SIGTERM
    assert set(folder.iterdir()) == before
