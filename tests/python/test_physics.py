"""Each call gives a known answer, with its signs, factors and axes the right way round."""

import meshio
import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import stokeslet
from bodies import BALL, sphere_points
from stokeslet import Load

TURNING = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])


def test_stokes_law(solved_ball):
    assert solved_ball.matrix.shape == (6, 6)
    assert solved_ball.converged
    assert_allclose(solved_ball.matrix, BALL, rtol=1e-2, atol=1e-5)
    assert_allclose(solved_ball.resistance @ np.asarray(solved_ball), np.eye(6), atol=1e-12)


def test_units():
    plain = stokeslet.mobility(sphere_points(50))
    in_si = stokeslet.mobility(sphere_points(50), unit="mm", viscosity=2, origin=plain.info.origin)
    assert stokeslet.length_unit("mm") == in_si.info.unit == 1e-3
    assert_allclose(np.diag(in_si.matrix), np.diag(plain.matrix) * np.repeat([1e3, 1e9], 3) / 2)


def test_matrices_are_the_right_way_round(ball):
    shifted = ball.shift([0, 0, 0.5])
    assert_allclose(shifted.info.b, 0.5 * TURNING / (8 * np.pi), atol=1e-17)
    assert_array_equal(shifted.matrix[3:, :3], shifted.info.b)
    assert_allclose(shifted.info.center_of_mobility, [0, 0, -0.5])
    assert_allclose(shifted.respond([1, 0, 0]).angular_velocity, [0, 1 / (16 * np.pi), 0])
    assert_allclose(ball.respond(torque=[0, 0, 8 * np.pi]).angular_velocity, [0, 0, 1])
    assert_allclose(ball.respond(gradient=TURNING).angular_velocity, [0, 0, 1])
    path = ball.trajectory(1, Load(force=(0, 0, 0), gradient=np.asfortranarray(TURNING)))
    assert_allclose(path.rotations[-1].as_rotvec(), [0, 0, 1], atol=1e-8)


def test_stresslet(solved_ball, ball):
    strain = np.diag([1.0, -1, 0])
    stresslet = solved_ball.respond(gradient=strain).stresslet
    assert_allclose(stresslet, 20 / 3 * np.pi * strain, atol=0.3)
    assert ball.respond([0, 0, 1]).stresslet is None
    with pytest.raises(ValueError, match="nothing drives"):
        ball.respond()


def test_transport(solved_ball):
    transport = solved_ball.transport(2)
    assert_allclose(transport.diffusion, 2 * BALL, rtol=1e-2, atol=2e-5)
    assert_allclose(transport.relaxation_times, np.full(5, 8 * np.pi / 12), rtol=1e-2)
    assert transport.intrinsic_viscosity == pytest.approx(2.5, rel=2e-2)


def test_weight(pebble):
    weight = pebble.weigh(particle_density=3000, fluid_density=1000, gravity=10)
    assert_allclose([weight.mass, weight.force], [3e-15, 2e-14])
    assert_allclose(weight.load.force, [0, 0, -2e-14])
    loaded = pebble.weigh(mass=3e-15, masses=[[4e-7, 0, 0, 1e-15]], gravity=10)
    assert_allclose(loaded.center_of_mass, [1e-7, 0, 0], atol=1e-20)
    assert_allclose(loaded.load.dipole, [4e-21, 0, 0], atol=1e-33)
    with pytest.warns(stokeslet.StokesletWarning, match="Reynolds"):
        assert pebble.weigh(mass=1e-6, fluid_density=1000).beyond_stokes is True


def test_forces(tmp_path):
    solved_ball = stokeslet.mobility(stokeslet.shape("sphere", radius=1), tolerance=3e-3)
    table = solved_ball.forces([1, 2, 3])
    assert_allclose(table["fx", "fy", "fz"].sum(axis=0), [1, 2, 3], rtol=1e-6)
    assert pandas.DataFrame(dict(table)).shape == (solved_ball.info.elements, 7)
    solved_ball.write_forces(tmp_path / "forces.vtk", [1, 2, 3])
    opened = meshio.read(tmp_path / "forces.vtk")
    assert_allclose(np.concatenate(opened.cell_data["force"]).sum(axis=0), [1, 2, 3], rtol=1e-5)
    assert_allclose(np.linalg.norm(opened.points, axis=1), 1, rtol=2e-2)


def test_forces_on_points_open_in_meshio(tmp_path):
    stokeslet.mobility(sphere_points(40)).write_forces(tmp_path / "forces.vtk", [1, 2, 3])
    opened = meshio.read(tmp_path / "forces.vtk")
    forces = opened.point_data.get("force", opened.cell_data.get("force"))
    assert len(opened.points) == 40
    assert_allclose(np.reshape(forces, (-1, 3)).sum(axis=0), [1, 2, 3], rtol=1e-5)


def test_flow(solved_ball):
    flow = solved_ball.flow([[[0, 0, 2]], [[2, 0, 0]]], force=[0, 0, 6 * np.pi])
    assert_allclose(flow.velocity, [[[0, 0, 11 / 16]], [[0, 0, 13 / 32]]], atol=3e-3)
    assert_allclose(flow.pressure, [[3 / 8], [0]], atol=3e-3)
    assert solved_ball.flow([0, 0, 2], [0, 0, 1]).velocity.shape == (3,)
    assert 0 < solved_ball.interior_flow([0, 0, 1]) < 2e-2


@pytest.mark.parametrize("counts", [(3, 4, 2), (3, 1, 4)])
def test_flow_file_opens_in_meshio(solved_ball, tmp_path, counts):
    solved_ball.write_flow(tmp_path / "flow.vtk", [2, -1, -3], [4, 2, 3], counts, [1, 2, 3])
    opened = meshio.read(tmp_path / "flow.vtk")
    expected = solved_ball.flow(opened.points, [1, 2, 3])
    assert len(opened.points) == np.prod(counts)
    assert_allclose(opened.point_data["velocity"], expected.velocity, atol=1e-7)
    assert_allclose(opened.point_data["pressure"].ravel(), expected.pressure, atol=1e-7)


def test_saved_tensor(pebble, tmp_path):
    pebble.write(tmp_path / "tensor.txt")
    assert_array_equal(np.loadtxt(tmp_path / "tensor.txt"), pebble.matrix)
    loaded = stokeslet.mobility(tmp_path / "tensor.txt")
    assert_array_equal(loaded.matrix, pebble.matrix)
    assert loaded.mesh is None


def test_table(tmp_path):
    table = stokeslet.Table.from_columns(pandas.DataFrame({"t": [0.1, 1 / 3], "x": [1, 2]}))
    table.write(tmp_path / "table.csv")
    again = stokeslet.Table.read(tmp_path / "table.csv")
    assert (again.names, "x" in again) == (("t", "x"), True)
    assert_array_equal(again, [[0.1, 1], [1 / 3, 2]])
    with pytest.raises(KeyError, match="t, x"):
        again["y"]


def test_settling(ball):
    path = ball.trajectory(6 * np.pi, position=(1, 2, 3), interval=np.pi)
    assert_allclose(path.times, np.pi * np.arange(7))
    assert_allclose(path.positions[-1], [1, 2, 2])
    assert_array_equal(path["z"], path.positions[:, 2])


def test_scipy_rotations(propeller):
    start = Rotation.from_euler("xyz", [0.3, -0.8, 1.1])
    path = propeller.trajectory(50, orientation=start)
    assert_allclose(path.rotations[0].as_matrix(), start.as_matrix(), atol=1e-14)
    assert_allclose(path.rotations.inv().apply([0, 0, -1]), path.force_directions, atol=1e-12)
    same = propeller.trajectory(50, orientation=start.as_quat()[[3, 0, 1, 2]])
    assert_array_equal(same.values, path.values)


def test_many_trajectories_and_streams_agree_with_one(propeller):
    starts, options = Rotation.random(3, random_state=1), {"step": 0.5, "thermal_energy": 0.1}
    many, rows = propeller.trajectories(starts, 5, seed=7, **options), []
    assert len(many) == 3
    assert_array_equal(many[2], propeller.trajectory(5, None, starts[2], seed=9, **options))
    propeller.stream(rows.append, 5, None, starts[0], seed=7, **options)
    assert_array_equal(rows, many[0])


def test_step(ball):
    load = Load(force=(6 * np.pi, 0, 0), torque=(0, 0, 8 * np.pi))
    position, orientation = ball.step([1, 2, 3], Rotation.identity(), 0.01, load)
    assert_allclose(position, [1.01, 2, 3])
    assert_allclose(orientation, [np.cos(0.005), 0, 0, np.sin(0.005)])


def test_load_callback(ball):
    def spring(time, position, orientation):
        return -6 * np.pi * position, (0, 0, 16 * np.pi * time)

    load = Load(force=(0, 0, 0), callback=spring)
    for path in ball.trajectories([[1, 0, 0, 0]] * 2, 1, load, position=(1, 0, 0), step=0.01):
        assert_allclose(path.positions[-1], [np.exp(-1), 0, 0], atol=1e-8)
        assert_allclose(path.rotations[-1].as_rotvec(), [0, 0, 1], atol=1e-8)


def test_analysis(ball, propeller):
    analysis = ball.shift([0.1, 0, 0]).analyze()
    (stable,) = (point for point in analysis.fixed_points if point.stability == "stable")
    assert (analysis.verdict, analysis.uncertain) == ("attractors", False)
    assert_allclose(stable.direction, [1, 0, 0], atol=1e-12)
    assert stable.convergence_time == pytest.approx(80 * np.pi)
    assert propeller.analyze().verdict == "closed_orbits"


def test_limit_cycles_close(propeller):
    offsets = np.random.default_rng(1).normal(scale=0.02, size=(20, 3))
    body = next(each for each in map(propeller.shift, offsets) if each.analyze().limit_cycles)
    cycle = body.analyze().limit_cycles[0]
    path = body.trajectory(cycle.period, Load(force=cycle.direction))
    assert_allclose(path.force_directions[-1], cycle.direction, atol=1e-4)


def test_offsets(ball):
    sweep = ball.sweep_offsets([[0, 0, 0], [0, 0.1, 0]])
    assert [stokeslet.VERDICTS[int(code)] for code in sweep["verdict"]] == [
        "no_rotation",
        "attractors",
    ]
    assert_allclose(sweep["fx", "fy", "fz"][1], [0, 1, 0], atol=1e-12)
    assert_allclose(ball.stabilize([0, 0, 1], rate=0.01), [0, 0, 0.08 * np.pi], atol=1e-6)


def test_fit_offset(propeller, tmp_path):
    offset, directions = [0.02, -0.01, 0.03], sphere_points(6)
    spins = directions @ propeller.shift(offset).info.b.T
    table = stokeslet.Table(np.hstack([directions, spins]), ["fx", "fy", "fz", "wx", "wy", "wz"])
    table.write(tmp_path / "seen.csv")
    for observations in (table, dict(table), pandas.DataFrame(dict(table)), tmp_path / "seen.csv"):
        assert_allclose(propeller.fit_offset(observations).offset, offset, atol=1e-9)
