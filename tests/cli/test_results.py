"""Each option reaches the library, in the right unit: results against closed forms."""

import csv
import io
from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from running import (
    CHIRAL,
    GRAVITY,
    RADIUS,
    SLIDE,
    SPHERE,
    TURN,
    VISCOSITY,
    VOLUME,
    about,
    ask,
    columns,
    error,
    run,
    table,
)

HEAVY = "ball.txt --density 3000 --fluid-density 1000"
STOKES_SPEED = 2 * 2000 * GRAVITY * RADIUS**2 / (9 * VISCOSITY)
KT = 1.380649e-23 * 300


def test_a_sphere_by_panels():
    found = ask("mobility ball.stl --tol 1e-2 --viscosity 2 --strain -o saved.txt")
    assert found["method"] == "panel"
    assert found["error_estimate"] <= 1e-2
    assert error(found["mobility"], SPHERE / 2) < 1e-2
    assert found["intrinsic_viscosity"] == pytest.approx(2.5, rel=0.02)
    assert np.loadtxt("saved.txt").tolist() == found["mobility"]
    assert ask("mobility -", input=Path("saved.txt").read_bytes())["mobility"] == found["mobility"]


def test_points_choose_the_papers_method():
    found = ask("mobility ball.stl --points 300 --solver iterative --estimate --radius 0.04")
    assert (found["method"], found["solver"]) == ("oseen", "iterative")
    assert found["points"] == pytest.approx(300, rel=0.1)
    assert found["stokeslet_radius"] == pytest.approx(0.04)
    assert error(found["mobility"], SPHERE) < 0.05
    assert found["error_estimate"] > 0
    own = ask("mobility ball.stl --method rpy --no-remesh")
    assert (own["method"], own["points"]) == ("rpy", ask("info ball.stl")["vertices"])


def test_a_missed_tolerance_still_gives_the_result():
    run("shape box -o box.stl")
    found = ask("mobility box.stl --tol 1e-5 --time-limit 1e-9", status=3)
    assert found["tolerance_missed"]
    assert found["error_estimate"] > 1e-5


def test_the_memory_limit_refuses():
    done = run("mobility ball.stl --points 3000 --solver dense --memory-limit 20M", status=1)
    assert "0.02 GB" in done.err


def test_origin_and_shift_add_up_in_the_files_unit():
    found = ask("mobility ball.txt --origin 1,0,0 --shift 0,0.5,0 -o moved.txt")
    exact = np.diag([SLIDE] * 3 + [TURN] * 3)
    assert error(found["mobility"], about(exact, [1e-6, 0.5e-6, 0])) < 1e-9
    assert_allclose(found["origin"], [1, 0.5, 0])
    assert error(ask("mobility moved.txt --origin centroid")["mobility"], exact) < 1e-9
    assert "centroid" in run("mobility chiral.txt --origin centroid", status=1).err


def test_normalize():
    run("shape sphere radius=7 facets=500 -o big.stl")
    found = ask("mobility big.stl --normalize --no-remesh")
    assert (found["unit_system"], found["radius"]) == ("normalized", pytest.approx(1))


def test_stokes_law_and_diffusion_in_si():
    found = ask(f"mobility {HEAVY} --temperature 300")
    assert_allclose(found["settling_speed_mean"], STOKES_SPEED)
    assert_allclose(found["reynolds_number"], 1000 * STOKES_SPEED * 2 * RADIUS / VISCOSITY)
    assert_allclose(found["translational_diffusion"], KT * SLIDE)
    assert_allclose(found["relaxation_times"], 1 / (6 * KT * TURN))
    assert found["units"]["settling_speed_mean"] == "m/s"
    done = run(f"mobility {HEAVY}")
    assert f"{STOKES_SPEED:.6g}  m/s" in done.out
    assert not done.err
    assert "Stokes flow no longer holds" in run(f"mobility {HEAVY} --gravity 1e6").err


def test_the_force_center_follows_from_the_masses():
    assert_allclose(ask(f"mobility {HEAVY} --mass-offset 0.2,0,0")["force_center"], [3e-7, 0, 0])
    Path("masses.csv").write_text(f"mass,x,y,z\n{2000 * VOLUME},0,1,0\n")
    assert_allclose(ask(f"mobility {HEAVY} --masses masses.csv")["force_center"], [0, 5e-7, 0])


def test_a_sheet_takes_a_thickness():
    run("shape disk facets=200 -o disk.stl")
    sheet = "mobility disk.stl --no-remesh --unit mm --viscosity 1 --fluid-density 1 --density 2"
    assert "thickness" in run(sheet, status=1).err
    assert_allclose(ask(sheet, "--thickness", "0.1")["mass"], 2 * np.pi * 1e-10, rtol=0.02)


@pytest.mark.parametrize(("density", "more"), [(1000, ""), (3000, ""), (3000, "--origin file")])
def test_a_heavy_side_sinks_at_the_known_rate(density, more):
    line = f"ball.txt --density {density} --fluid-density 1000 --mass-offset 0.1,0,0 {more}"
    rate = TURN * density * VOLUME * GRAVITY * 1e-7
    rows = table(f"sediment {line} --time {2 / rate}")
    assert_allclose(rows["fx"], np.tanh(rate * rows["t"]), atol=1e-8)
    (stable,) = (p for p in ask(f"analyze {line}")["fixed_points"] if p["stability"] == "stable")
    assert_allclose(stable["direction"], [1, 0, 0], atol=1e-9)
    assert_allclose(stable["convergence_time"], 1 / rate)
    assert_allclose(ask(f"flow {line}")["angular_velocity"], [0, rate, 0], atol=1e-12)


def test_a_light_body_rises():
    end = table("sediment ball.txt --density 0 --fluid-density 2000 --time 1 --position 1,0,0")[-1]
    assert_allclose(columns(end, "t x y z"), [1, 1e-6, 0, STOKES_SPEED])


def test_a_screw_falls_and_turns():
    rows = table("sediment chiral.txt --time 2 --dt 0.01 --force 0,0,-2 --torque 0,0,0.1")
    assert ",".join(rows.dtype.names) == "t,x,y,z,qw,qx,qy,qz,fx,fy,fz"
    assert len(rows) == 201
    assert_allclose(rows["z"], (-9 + 0.045) * rows["t"])
    assert_allclose(rows["qz"], np.sin((-0.9 + 0.25) * rows["t"] / 2), atol=1e-9)


def test_rotating_and_switched_forces():
    np.savetxt("unit.txt", np.eye(6))
    rows = table("sediment unit.txt --time 3 --force 1,0,0 --rotate 0,0,2")
    assert_allclose(rows["x"], np.sin(2 * rows["t"]) / 2, atol=1e-8)
    switched = "sediment unit.txt --time 2 --interval 1 --switch-period 2"
    assert_allclose(table(switched)["z"], [0, -1, 0], atol=1e-12)
    assert_allclose(table(switched, "--switched-force", "0,0,3")["z"], [0, -1, 2], atol=1e-12)


def test_a_dipole_aligns_with_its_field():
    end = table("sediment chiral.txt --force 0,0,0 --dipole 0,1,0 --field 2,0,0 --time 10")[-1]
    assert_allclose(columns(end, "fx fy fz"), [0, 1, 0], atol=1e-6)


def test_a_sphere_in_shear():
    run("mobility ball.stl --tol 1e-2 --strain -o strained.txt")
    rows = table("sediment strained.txt --force 0,0,0 --shear 2 --position 0,3,0 --time 1")
    assert_allclose(columns(rows[-1], "x qz"), [6, -np.sin(0.5)], rtol=1e-2)
    found = ask("flow strained.txt --force 0,0,0 --gradient 1,0,0,0,-1,0,0,0,0")
    assert_allclose(found["stresslet"], 20 / 3 * np.pi * np.diag([1, -1, 0]), atol=0.4)
    assert "strain" in run("sediment chiral.txt --shear 1", status=1).err


def test_many_starts_are_even_and_agree_with_single_runs():
    rows = table("sediment chiral.txt --starts 150 --time 1 --interval 1")
    assert rows["start"].tolist() == np.repeat(np.arange(150), 2).tolist()
    down = columns(rows[::2], "fx fy fz")
    assert_allclose(down.T @ down / 150, np.eye(3) / 3, atol=0.03)
    np.savetxt("starts.txt", columns(rows[::2], "qw qx qy qz"))
    hot = "sediment chiral.txt --time 1 --interval 1 --kt 0.01 --seed 5"
    first = table(f"{hot} --orientations starts.txt")[1]
    start = ",".join(map(str, columns(rows[0], "qw qx qy qz")))
    assert list(first)[:11] == list(table(f"{hot} --orientation {start}")[-1])
    start = ",".join(map(str, columns(rows[-2], "qw qx qy qz")))
    alone = table(f"sediment chiral.txt --time 1 --interval 1 --orientation {start}")[-1]
    assert_allclose(list(rows[-1])[:11], list(alone), atol=1e-12)


def test_ensembles_share_no_path_whatever_their_seeds():
    np.savetxt("starts.txt", [[1, 0, 0, 0]] * 150)
    line = "sediment chiral.txt --time 1 --interval 1 --kt 0.01 --orientations starts.txt"
    ends = [table(f"{line} --seed {seed}")["x"][1::2] for seed in (0, 1, 2, 64)]
    assert len(np.unique(ends)) == 4 * 150
    alone = table("sediment chiral.txt --time 1 --interval 1 --kt 0.01 --seed 2 --stream 70")
    assert alone["x"][1] == ends[2][70]
    assert (table(f"{line} --seed 2 --stream 70")["x"][1::2][:80] == ends[2][70:]).all()


@pytest.mark.parametrize("starts", ["--orientation 0.8,0.2,-0.4,0.4", "--starts 150"])
def test_a_step_that_is_too_long_is_reported_once(starts):
    line = f"sediment chiral.txt {starts} --time 200 --interval 20 -o path.csv"
    (warning,) = ask(f"{line} --dt 2 --quiet")["warnings"]
    assert "a step of 2 is too long" in warning
    assert run(f"{line} --dt 2").err == f"stokeslet: chiral.txt: warning: {warning}\n"
    assert not run(f"{line} --dt 2 --quiet").err
    assert not run(f"{line} --dt 0.1").err
    assert ask(line)["warnings"] == []


def test_brownian_motion_spreads_as_it_should():
    line = "sediment ball.txt --force 0,0,0 --temperature 300 --time 1 --interval 1 --starts 500"
    ends = columns(table(line)[1::2], "x y z")
    assert_allclose(np.mean(ends**2), 2 * KT * SLIDE, rtol=0.15)
    assert run(line).out == run(line).out != run(line, "--seed", "999").out


def test_analysis():
    assert ask("analyze ball.txt")["verdict"] == "no_rotation"
    assert ask("analyze chiral.txt")["verdict"] == "closed_orbits"
    found = ask("analyze chiral.txt --shift 0.3,0.2,-0.25")
    assert found["verdict"] == "attractors"
    assert_allclose(found["center_of_mobility"], [-0.3, -0.2, 0.25])
    assert len(found["fixed_points"]) in (2, 6)
    for point in found["fixed_points"]:
        f = np.array(point["direction"])
        assert_allclose(about(CHIRAL, [0.3, 0.2, -0.25])[3:, :3] @ f, point["spin"] * f, atol=1e-9)
    shown = run("analyze chiral.txt --shift 0.3,0.2,-0.25").out
    assert found["summary"] in " ".join(shown.split())


def test_sweeps():
    rows = table("sweep ball.txt --from 1,0,0 --to 2,0,0 --samples 3 --weight 1e-12")
    assert_allclose(rows["dx"], [1e-6, 1.5e-6, 2e-6])
    assert_allclose(rows["convergence_time"], 1 / (TURN * 1e-12 * rows["dx"]))
    square = columns(table("sweep chiral.txt --plane xz --extent 1 --samples 2"), "dx dy dz")
    assert square.tolist() == [[-1, 0, -1], [1, 0, -1], [-1, 0, 1], [1, 0, 1]]
    skewed = columns(table("sweep chiral.txt --to 1,0,0 --across 1,1,0 --samples 2"), "dx dy")
    assert skewed.tolist() == [[0, 0], [1, 0], [1, 1], [2, 1]]


def test_stabilize():
    found = ask(f"stabilize {HEAVY} --direction 0,1,0 --rate 0.5")
    needed = 0.5 / (TURN * 3000 * VOLUME * GRAVITY)
    assert_allclose(found["mass_offset"], [0, needed, 0], atol=1e-6 * needed)
    assert_allclose(found["distance"], 1.5 * needed, rtol=1e-6)


@pytest.mark.parametrize("density", [3000, 500])
def test_fit_recovers_the_center_of_mass_from_a_trajectory(density):
    body = f"ball.txt --density {density} --fluid-density 1000"
    run(f"sediment {body} --mass-offset 0.1,0.05,0.02 --time 10 --interval 0.1 -o seen.csv")
    found = ask(f"fit {body} seen.csv")
    assert_allclose(found["mass_offset"], [1e-7, 5e-8, 2e-8], rtol=1e-2)


def test_the_flow_round_a_sphere():
    solve = "flow ball.stl --tol 1e-2 --unit mm --viscosity 1 --force 0,0,1"
    speed = 1 / (6 * np.pi * 1e-3)
    (ahead,) = table(f"{solve} --at 0,0,2")
    exact = [2e-3, speed * (3 / 4 - 1 / 16), 1 / (4 * np.pi * 2e-3**2)]
    assert_allclose(columns(ahead, "z uz p"), exact, rtol=0.02)
    np.savetxt("probes.txt", [[0, 0, 2]])
    assert table(f"{solve} --probes probes.txt")[0] == ahead
    assert_allclose(table(f"{solve} --tractions")["fz"].sum(), 1, rtol=1e-3)
    assert ask(f"{solve} --interior")["interior_flow"] < 0.02


@pytest.mark.parametrize(
    ("region", "count"),
    [("--plane xz --extent 2", 16), ("--grid", 64), ("--from 3,2,0 --to 2,2,0", 4)],
)
def test_vtk_and_csv_hold_the_same_field(region, count):
    line = f"flow ball.stl --no-remesh {region} --samples 4"
    rows = table(line)
    run(line, "-o", "field.vtk")
    field = meshio.read("field.vtk")
    assert len(rows) == count
    assert_allclose(field.points, columns(rows, "x y z"), atol=1e-6)
    assert_allclose(field.point_data["velocity"], columns(rows, "ux uy uz"), atol=1e-6)


def test_info_remesh_and_pipes():
    box = run("shape box x=2 y=3,z=4").stdout
    found = ask("info - --unit cm", input=box)
    assert_allclose([found["area"], found["volume"]], [52e-4, 24e-6])
    assert ask("mobility - --points 200", input=box)["volume"] == pytest.approx(24)
    made = ask("remesh - --points 500 -o nodes.xyz", input=box)
    assert len(np.loadtxt("nodes.xyz")) == made["vertices"] == pytest.approx(500, rel=0.1)
    assert abs(made["volume_change"]) < 0.05
    assert ask("info -", input=run("shape disk --format ply").stdout)["volume"] is None


def test_shapes():
    for name in ask("shape --list"):
        assert ask(f"shape {name} --normalize -o body.ply")["radius"] == pytest.approx(1)
    Path("beads.txt").write_text("x y z radius\n0 0 0 1\n5 0 0 2\n")
    found = ask("shape --spheres beads.txt --facets 500 -o beads.stl")
    assert (found["parts"], found["volume"]) == (2, pytest.approx(12 * np.pi, rel=0.01))
    Path("beads.txt").write_text("0 0 0\n")
    assert "x, y, z, r" in run("shape --spheres beads.txt", status=1).err


def test_the_gravest_status_wins():
    run("shape box -o box.stl")
    hurried = "--tol 1e-5 --time-limit 1e-9"
    assert run(f"mobility gone.stl box.stl {hurried}", status=1).out
    assert run(f"mobility box.stl chiral.txt {hurried}", status=3).out


def test_many_files_carry_on_after_a_bad_one():
    Path("cut.stl").write_bytes(Path("ball.stl").read_bytes()[:-20])
    done = run("mobility gone.stl ball.stl cut.stl chiral.txt --no-remesh --csv", status=1)
    first, second = csv.DictReader(io.StringIO(done.out), strict=True)
    assert (first["file"], second["file"], second["volume"]) == ("ball.stl", "chiral.txt", "")
    assert (float(second["mobility_52"]), float(second["rotational_radius"]) > 0) == (-0.5, True)
    assert None not in second
    assert None not in second.values()
    assert [done.err.count(name) for name in ("gone.stl", "cut.stl", "chiral.txt")] == [1, 1, 1]


def test_report():
    assert ask("report chiral.txt --title 'A screw' -o page.html")["output"] == "page.html"
    assert "A screw" in Path("page.html").read_text()
