"""Planes, tanks and placed tensors."""

import concurrent.futures
import pickle

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import stokeslet
from stokeslet import plot

BALL = "sphere:radius=1"
FLOOR = stokeslet.wall((0, 0, 1))

# A unit sphere's drag across a plane over Stokes's, by its height, from Brenner's series.
TO_WALL = {2: 2.125536, 4: 1.380204}
TO_FREE_SURFACE = {2: 1.596682}
ALONG_WALL = {5: 0.888199}  # Faxen's speed ratio


@pytest.fixture(scope="module")
def sphere():
    return stokeslet.mobility(BALL)


@pytest.fixture(scope="module")
def near(sphere):
    return sphere.place(FLOOR, (1, 0, 2))


def test_a_placement(sphere, near):
    site = near.placement
    assert (sphere.placement, near.unbounded, near.surroundings) == (None, sphere, FLOOR)
    assert (site.boundary, site.height, site.gap) == ("wall", 2, pytest.approx(1))
    assert_array_equal([*site.position, *site.orientation], [1, 0, 2, 1, 0, 0, 0])
    assert_allclose(site.speed_ratios[2], 1 / TO_WALL[2], rtol=1e-3)
    assert_allclose(site.unbounded, sphere.matrix, atol=1e-15)
    assert near.transport(2).diffusion[2, 2] == pytest.approx(2 * site.normal_mobility)
    assert near.converged
    assert "1 from the wall" in repr(near)


def test_many_poses(sphere):
    first, second = sphere.place_many(FLOOR, [[0, 0, 4], [0, 0, 5]], Rotation.random(2, 1))
    assert_allclose(first.placement.speed_ratios[2], 1 / TO_WALL[4], rtol=1e-3)
    del first
    assert_allclose(6 * np.pi * second.placement.parallel_mobility, ALONG_WALL[5], rtol=1e-3)
    assert second.respond((0, 0, 1)).velocity[2] == second.matrix[2, 2]
    assert sphere.place_many(FLOOR, np.empty((0, 3))) == []


def test_any_tensor_turns(propeller):
    turns = Rotation.random(3, 2)
    for turned, turn in zip(propeller.place_many(None, (1, 2, 3), turns), turns, strict=True):
        both = np.kron(np.eye(2), turn.as_matrix())
        assert_allclose(turned.matrix, both @ propeller.matrix @ both.T, atol=1e-14)
        assert_array_equal(turned.placement.position, [1, 2, 3])
    assert len(propeller.place_many(None, np.eye(3), turns[0])) == 3
    with pytest.raises(stokeslet.ArgumentError, match="2 positions, but 3 orientations"):
        propeller.place_many(None, np.zeros((2, 3)), turns)


def test_one_call_from_a_body():
    surface = stokeslet.free_surface((0, 0, -1))
    below = stokeslet.mobility(BALL, surroundings=surface, position=(0, 0, -2))
    assert_allclose(below.placement.speed_ratios[2], 1 / TO_FREE_SURFACE[2], rtol=1e-3)


def test_settling_in_a_tank():
    flask = pickle.loads(pickle.dumps(stokeslet.tank("sphere:radius=2")))
    bead = stokeslet.mobility(BALL, surroundings=flask, unit="um", viscosity=1e-3)
    settling = bead.settle(bead.unbounded.weigh(particle_density=1900, fluid_density=1000))
    stokes = 2 / 9 * 900 * 9.80665 * 1e-12 / 1e-3
    assert_allclose(
        [settling.unbounded[2], settling.motion[2]], [-stokes, -stokes * 17 / 124], 1e-3
    )
    assert bead.placement.tank_volume == pytest.approx(32e-18 * np.pi / 3)


def test_gaps_and_refusals(sphere, near, ball, tmp_path):
    assert sphere.gap(stokeslet.wall((3, 0, 4)), (5, 0, 0)) == pytest.approx(2)
    with pytest.raises(stokeslet.GeometryError, match=r"crosses the wall by 0\.5"):
        sphere.gap(FLOOR, (0, 0, 0.5))
    stages = []
    with pytest.raises(stokeslet.GeometryError, match="behind the wall"):
        stokeslet.mobility(
            BALL, surroundings=FLOOR, position=(0, 0, -3), progress=lambda *at: stages.append(at[0])
        )
    assert stages[-1] == "measuring gaps"
    with pytest.raises(stokeslet.GeometryError, match="not closed"):
        stokeslet.tank("disk:radius=1")
    with pytest.raises(TypeError, match=r"stokeslet\.wall"):
        sphere.place((0, 0, 1))
    with pytest.raises(TypeError, match="not called directly"):
        stokeslet.Surroundings("wall")
    ball.write(tmp_path / "ball.txt")
    with pytest.raises(stokeslet.ArgumentError, match="saved tensor"):
        stokeslet.mobility(tmp_path / "ball.txt", surroundings=FLOOR, position=(0, 0, 3))
    for use in (near.trajectory, near.analyze, near.report, near.place):
        with pytest.raises(stokeslet.ArgumentError, match="one pose"):
            use()
    with pytest.raises(stokeslet.ArgumentError, match="needs surroundings"):
        ball.trajectory(contact_gap=0.1)
    with pytest.raises(stokeslet.ArgumentError, match="only with surroundings"):
        ball.report(duration=1)


def test_a_missed_tolerance_marks_its_pose():
    fine = stokeslet.mobility(BALL, tolerance=1e-7)
    with pytest.warns(stokeslet.ToleranceWarning, match="at 2 of 2 poses"):
        hurried = fine.place_many(FLOOR, [(0, 0, 1.5), (0, 0, 2)], time_limit=1e-9)
    assert fine.converged
    assert [(each.converged, each.error_estimate > 1e-7) for each in hurried] == [(False, True)] * 2


def test_pickles_keep_the_site(near):
    copy = pickle.loads(pickle.dumps(near))
    assert_array_equal(copy.matrix, near.matrix)
    for name, value in vars(near.placement).items():
        assert_array_equal(getattr(copy.placement, name), value)
    assert pickle.loads(pickle.dumps(FLOOR)).shear(2).tolist() == [[0, 0, 2], [0] * 3, [0] * 3]


def test_the_flow_stops_at_the_wall(near):
    points = [[0, 0, 0], [3, 1, 0], [1, 0, 3.001]]
    velocity = near.flow(points, force=(0, 0, -1)).velocity / near.matrix[2, 2]
    assert_allclose(velocity, [[0, 0, 0], [0, 0, 0], [0, 0, -1]], atol=1e-2)


def test_a_slice_shows_the_body_and_the_wall(near):
    pyplot.switch_backend("agg")
    figure = plot.flow_slice(near, resolution=9)
    body, floor = (np.array(each.get_segments()) for each in figure.axes[0].collections[-2:])
    pyplot.close(figure)
    assert_allclose(np.linalg.norm(body - (1, 2), axis=-1), 1, rtol=2e-2)
    assert_allclose(sorted(floor[0].tolist()), [[-5, 0], [7, 0]], atol=1e-12)


def test_a_path_ends_at_the_contact_gap():
    rough = stokeslet.mobility(BALL, tolerance=1e-2)
    landing = {"surroundings": FLOOR, "position": (0, 0, 2), "contact_gap": 0.5}
    with pytest.warns(stokeslet.StokesletWarning, match="contact"):
        path = rough.trajectory(100, **landing)
    assert path.converged
    assert_allclose(path.positions[-1], [0, 0, 1.5], atol=1e-2)
    with pytest.warns(stokeslet.StokesletWarning, match="contact"):
        assert "Landing" in rough.report(title="Landing", duration=100, **landing).html


def test_a_batch_resumes_only_in_the_same_surroundings(tmp_path, solved):
    def run(height, **more):
        where = {"surroundings": stokeslet.wall((0, 0, 1)), "position": (0, 0, height)}
        bodies = [BALL, "sphere:radius=9"]
        with pytest.warns(stokeslet.StokesletWarning, match="crosses the wall"):
            return stokeslet.batch(bodies, checkpoint=tmp_path / "kept", **where, **more).columns()

    assert_allclose(run(4)["speed_ratios_z"], [1 / TO_WALL[4], np.nan], rtol=1e-3)
    assert (run(4)["gap"][0], len(solved)) == (pytest.approx(3), 2)
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        assert run(5, executor=pool)["gap"][0] == pytest.approx(4)
