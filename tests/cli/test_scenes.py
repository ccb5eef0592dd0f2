"""--scene and velocity: the command's part in them. The library's suites hold their physics."""

import os
import re
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from running import GRAVITY, PROGRAM, SLIDE, VOLUME, ask, columns, run, table
from test_usage import COMMANDS

SPHERE = "sphere:radius=1"
PAIR = "--scene pair.csv --tol 1e-2"
# Rotne and Prager's speed of two unit spheres that fall side by side, 10 apart.
PAIR_SPEED = 1 / (6 * np.pi) + (1 + 2 / 300) / (80 * np.pi)


def write_scene(name, header, *rows):
    Path(name).write_text("".join(f"{line}\n" for line in (header, *rows)))


@pytest.fixture(autouse=True)
def pair(folder):
    write_scene("pair.csv", "file,x", f"{SPHERE},0", f"{SPHERE},10")


def test_velocity_in_each_style():
    found = ask(f"velocity {PAIR} --viscosity 2")
    np.testing.assert_allclose(np.array(found["motion"])[:, 2], -PAIR_SPEED / 2, rtol=1e-2)
    assert found["forces"] == [[0, 0, -1, 0, 0, 0]] * 2
    assert (found["bodies"], found["shapes"], found["tolerance_missed"]) == (2, 1, False)
    assert 0 <= found["error_estimate"] <= 1e-2
    rows = table(f"velocity {PAIR} --viscosity 2 --csv")
    assert columns(rows, "vx vy vz wx wy wz").tolist() == found["motion"]
    assert columns(rows, "body fz").tolist() == [[0, -1], [1, -1]]
    assert "v.csv" in run(f"velocity {PAIR} -o v.csv").out
    assert Path("v.csv").read_text() == run(f"velocity {PAIR} --csv").out
    assert f"{found['motion'][1][2]:.5e}" in run(f"velocity {PAIR} --viscosity 2").out


def test_the_force_on_a_fixed_body_is_reported():
    write_scene("held.csv", "file,x,fixed", f"{SPHERE},0,1", f"{SPHERE},10,")
    found = ask("velocity --scene held.csv --tol 1e-2")
    assert found["forces"][0][2] == pytest.approx(6 * np.pi * PAIR_SPEED - 1, rel=2e-2)
    assert "free bodies" in run("mobility --scene held.csv --tol 1e-2").err


def test_the_matrix_is_printed_and_saved():
    found = ask(f"mobility {PAIR} -o matrix.txt")
    matrix = np.array(found["mobility"])
    assert matrix[2, 2] + matrix[2, 8] == pytest.approx(PAIR_SPEED, rel=1e-2)
    np.testing.assert_array_equal(np.loadtxt("matrix.txt"), matrix)
    assert f"{matrix[2, 8]:.5e}" in run(f"mobility {PAIR}").out.partition("M 0,1")[2]


def test_a_matrix_too_large_names_velocity():
    write_scene("row.csv", "file,x", *(f"{SPHERE},{5 * index}" for index in range(2000)))
    assert "velocity" in run("mobility --scene row.csv --memory-limit 500M", status=1).err


@pytest.mark.parametrize(
    "lab", ["", "--wall 0,0,1 --shear 0.1", "--free-surface 0,0,1", "--tank sphere:radius=12"]
)
def test_one_file_moves_as_a_scene_of_it(lab):
    body = "ellipsoid:x=1,y=0.6,z=0.4"
    write_scene("one.csv", "file,z,qw,qx,qy,fx,fz,ty", f'"{body}",3,0.8,0.36,0.48,1,-2,0.5')
    shared = f"{lab} --origin 0.2,0,0 --tol 1e-2"
    pose = "--position 0,0,3 --orientation 0.8,0.36,0.48,0 --force 1,0,-2 --torque 0,0.5,0"
    alone, scene = (
        ask(f"velocity {body} {pose} {shared}"),
        ask(f"velocity --scene one.csv {shared}"),
    )
    np.testing.assert_allclose(alone["motion"], scene["motion"], atol=1e-2 * scene["speed"])
    np.testing.assert_allclose(alone["forces"], scene["forces"], atol=1e-12)
    assert alone["forces"] == [[1, 0, -2, 0, 0.5, 0]]


def test_a_squirmer_swims_along_its_own_axis_and_slows_toward_a_wall():
    line = f"velocity {SPHERE} --squirmer 3,0 --force 0,0,0 --orientation 0,1,0,0 --tol 1e-2"
    np.testing.assert_allclose(ask(line)["motion"], [[0, 0, -2, 0, 0, 0]], atol=2e-2)
    # A source dipole and its image: 1 - (a / h)^3 / 2.
    near = ask(f"{line} --wall 0,0,1 --position 0,0,2")["motion"][0][2]
    assert near == pytest.approx(-2 * (1 - 1 / 16), rel=1.5e-2)


def test_weights_and_units():
    fall = -1000 * VOLUME * GRAVITY * SLIDE
    water = "--unit um --viscosity 1e-3 --fluid-density 1000 --tol 1e-2"
    write_scene("bead.csv", "file,x,density", "sphere:radius=2,7,2000")
    found = ask(f"velocity --scene bead.csv {water}")
    assert found["motion"][0][2] == pytest.approx(fall, rel=1e-2)
    assert (found["unit_system"], found["units"]["motion"]) == ("SI", "m/s, rad/s")
    last = table(f"sediment --scene bead.csv {water} --gravity {2 * GRAVITY} --time 1")[-1]
    assert (last["x"], last["z"]) == pytest.approx((7e-6, 2 * fall), rel=1e-2)
    assert "no buoyancy" in run("velocity --scene bead.csv --unit um --tol 1e-2").err
    saved = ask("velocity ball.txt --density 2000 --fluid-density 1000 --mass-offset 1,0,0")
    assert saved["motion"][0][2] == pytest.approx(fall)
    assert saved["forces"][0][4] == pytest.approx(2000 * VOLUME * GRAVITY * 1e-6)


def test_a_path_has_a_row_for_each_body_at_each_time():
    line = f"sediment {PAIR} --time 30 --interval 10"
    assert run(line).out.startswith("t,body,x,y,z,qw,qx,qy,qz\n0,0,0,0,0,1,0,0,0\n0,1,10,")
    rows = table(line)
    assert columns(rows, "t body").tolist() == [[t, i] for t in (0, 10, 20, 30) for i in (0, 1)]
    np.testing.assert_allclose(rows["z"], -PAIR_SPEED * rows["t"], rtol=1e-2)
    told = ask(f"{line} -o path.csv")
    assert (told["frames"], told["rows"], told["duration"]) == (4, 8, 30)
    assert Path("path.csv").read_text() == run(line).out


def test_shear_carries_and_turns_a_body():
    write_scene("free.csv", "file,y,fz", f"{SPHERE},2,0")
    last = table("sediment --scene free.csv --tol 1e-2 --shear 0.5 --time 2")[-1]
    assert (last["x"], last["qz"]) == pytest.approx((2, -np.sin(0.25)), rel=1e-2)


def test_the_contact_gap_is_in_the_unit_of_the_files():
    write_scene("low.csv", "file,z", f"{SPHERE},1.6")
    line = "sediment --scene low.csv --tol 1e-2 --unit mm --wall 0,0,1 --contact-gap 0.5"
    found = ask(f"{line} --time 4e-5 -o path.csv")
    assert any("contact" in warning for warning in found["warnings"])
    last = np.loadtxt("path.csv", delimiter=",", skiprows=1)[-1]
    assert last[4] == pytest.approx(1.5e-3, abs=3e-5)


@pytest.mark.parametrize("option", ["-o", "--series"])
def test_a_series_lists_each_frame(option):
    done = run(f"sediment {PAIR} --time 2 --interval 1 {option} run.pvd")
    assert done.out.startswith("t,body") == (option == "--series")
    listed = list(ElementTree.parse("run.pvd").iter("DataSet"))
    assert {float(each.get("timestep")) for each in listed} == {0, 1, 2}
    assert all(Path(each.get("file")).is_file() for each in listed)


def test_the_report_takes_a_path_in_endless_fluid():
    found = ask(f"report {PAIR} --time 5 --title 'Two balls' -o pair.html")
    assert (found["output"], found["duration"]) == ("pair.html", 5)
    assert "Two balls" in Path("pair.html").read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes_from_its_checkpoint(stop):
    """The pipe holds fewer rows than there are, so the run cannot end before the signal."""
    line = f"sediment {PAIR} --time 2000 --interval 1"
    words = [PROGRAM, *line.split(), "--checkpoint", "run.checkpoint", "-q"]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        seen = b"".join(process.stdout.readline() for _ in range(41)).decode()
        process.send_signal(stop)
        assert process.wait() == -stop
    run(f"{line} --checkpoint run.checkpoint -o path.csv")
    assert Path("path.csv").read_text().startswith(seen)
    resumed = np.loadtxt("path.csv", delimiter=",", skiprows=1)
    np.testing.assert_array_equal(resumed[::2, 0], np.arange(2001))
    np.testing.assert_allclose(resumed[:, 4], -PAIR_SPEED * resumed[:, 0], rtol=1e-2)


@pytest.mark.parametrize("command", ["mobility", "velocity", "sediment", "report"])
def test_a_refused_scene_leaves_the_output_as_it_was(command):
    write_scene("bad.csv", "file,x", f"{SPHERE},0", f"{SPHERE},1")
    Path("result").write_text("earlier")
    before = set(os.listdir())
    assert "overlap" in run(f"{command} --scene bad.csv -o result", status=1).err
    assert (Path("result").read_text(), set(os.listdir())) == ("earlier", before)


@pytest.mark.parametrize(
    "command", ["velocity -o", "mobility -o", "sediment -o", "report -o", "sediment --series"]
)
def test_no_output_replaces_a_file_that_the_table_names(command):
    ending = {"mobility -o": "txt", "report -o": "html", "sediment --series": "pvd"}
    name = f"bead.{ending.get(command, 'csv')}"
    Path("bodies").mkdir()
    bead, text = Path("bodies", name), "x,y,z,r\n0,0,0,1\n"
    bead.write_text(text)
    write_scene("bodies/scene.csv", "file,x", f"{SPHERE},0", f"{name},10")
    done = run(f"{command} ./{bead} --scene bodies/scene.csv --tol 1e-2", status=2)
    assert "would replace an input" in done.err
    assert bead.read_text() == text


def test_a_missed_tolerance_has_status_3():
    """With no time for their gap, two cubes get only what serves for distant bodies."""
    write_scene("near.csv", "file,x", '"box:x=1",0', '"box:x=1",1.1')
    found = ask("velocity --scene near.csv --tol 1e-2 --time-limit 1e-9", status=3)
    assert found["tolerance_missed"]
    assert found["error_estimate"] > 1e-2
    assert any("time limit" in warning for warning in found["warnings"])


TAKEN = """scene checkpoint series time interval wall free-surface tank contact-gap shear gradient
origin unit viscosity fluid-density gravity tol time-limit output title json quiet threads
memory-limit help""".split()  # noqa: SIM905


@pytest.mark.parametrize("command", ["mobility", "velocity", "sediment", "report"])
def test_every_other_option_is_refused_by_name_and_with_a_reason(command):
    for term in (term for group in COMMANDS[command].sections.values() for term, _ in group):
        option, *value = term.split(", ")[-1].split()
        if option[2:] in TAKEN or (command, option) == ("velocity", "--csv"):
            continue
        choices = [each.split("|")[-1] for each in value]
        words = [re.sub("[A-Z][A-Z0-9]*", "1", each) for each in choices]
        words = ["1e-3"] if option == "--step-tol" else words
        said = run(f"{command} --scene pair.csv -o out", option, *words, status=2).err
        assert f"{option} does not apply to a scene: " in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sediment --scene pair.csv --temperature 300", "Brownian"),
        ("report --scene pair.csv --kt 1 -o x.html", "Brownian"),
        ("velocity", "needs FILE or --scene"),
        ("velocity ball.stl --scene pair.csv", "takes the place of FILE"),
        ("analyze --scene pair.csv", "--scene does not apply to the command analyze"),
        ("sediment ball.stl --checkpoint x", "--checkpoint needs --scene"),
        ("sediment ball.stl --series x.pvd", "--series needs --scene"),
        ("sediment ball.stl -o x.pvd", "written as CSV"),
        ("sediment --scene pair.csv -o x.vtk", "ParaView series in .pvd"),
        ("sediment --scene pair.csv --series x", "ends in .pvd"),
        ("sediment --scene pair.csv --series x.pvd -o y.pvd", "a series too"),
        ("sediment --scene pair.csv --checkpoint ./x -o x", "the same file"),
        ("sediment --scene pair.csv --checkpoint pair.csv", "the same file"),
        ("sediment --scene pair.csv --checkpoint -", "not a stream"),
        ("sediment --scene pair.csv -o pair.csv", "would replace an input"),
        ("velocity --scene pair.csv --tol 1e-6", "from 1e-05"),
        ("velocity --scene pair.csv --fluid-density 1000", "needs a density"),
        ("velocity ball.stl --squirmer 1,0 --normalize", "does not go with --normalize"),
    ],
)
def test_a_mistake_is_named(line, words):
    done = run(line, status=2)
    assert words in done.err
    assert not done.out
