"""Quick versions of the paper's claims, on the bodies of `make figures`."""

import math

import numpy as np
import paper
import pytest
from scipy.signal import argrelmin

import stokeslet

TOLERANCE = 3e-3


@pytest.fixture(scope="module")
def nodes():
    return {shape: [paper.nodes_on(shape, n) for n in (150, 600)] for shape in paper.EXACT}


@pytest.fixture(scope="module")
def paddle():
    return paper.solve("double paddle")


def path_for(body, turns):
    """From a tilt with no symmetry, for this many turns."""
    duration = turns * paper.turn_time(body)
    return body.trajectory(duration, orientation=(0.8, 0.5, 0.3, 0.1), interval=duration / 4000)


def assert_orbit_closes(body):
    """By the verdict, and by the orbit itself: it leaves its start and comes back to it."""
    assert body.analyze().verdict == "closed_orbits"
    directions = path_for(body, 3).force_directions
    distances = np.linalg.norm(directions - directions[0], axis=1)
    assert distances.max() > 0.5
    (lows,) = argrelmin(distances)
    assert distances[lows[0]] < 0.01 * distances.max()


@pytest.mark.parametrize("name", ["helicoid", "snowflake"])
def test_figure_1_chiral_bodies_have_symmetric_coupling_and_closed_orbits(name):
    body = paper.solve(name, TOLERANCE)
    assert paper.asymmetry(body) < 0.01
    assert_orbit_closes(body)


def test_figure_1_a_body_with_a_mirror_plane_falls_straight():
    (point,) = paper.stable_points(paper.solve("mirrored grain", TOLERANCE).analyze())
    assert point.share == pytest.approx(1)
    assert math.isnan(point.helix_radius)


def test_figure_1_an_irregular_grain_falls_on_a_helix():
    grain = paper.solve("grain", 2e-3)
    assert paper.asymmetry(grain) > 0.5
    (point,) = paper.stable_points(grain.analyze())
    settled, period = 30 * point.convergence_time, 2 * math.pi / abs(point.spin)
    last_turn = grain.trajectory(settled + period, interval=period / 200)
    across = np.ptp(last_turn.positions[last_turn.times > settled, :2], axis=0)
    assert point.helix_radius > 1
    assert across == pytest.approx([2 * point.helix_radius] * 2, rel=0.01)


@pytest.mark.parametrize("shape", ["sphere", "disk"])
def test_figure_2_error_falls_with_the_number_of_nodes(nodes, shape):
    coarse, fine = (paper.frobenius_error(paper.point_tensor(n), shape) for n in nodes[shape])
    assert fine < 0.7 * coarse


def test_figure_2_the_spheres_best_beta_is_near_a_quarter(nodes):
    beta, error = paper.best_beta(nodes["sphere"][-1], "sphere")
    assert beta == pytest.approx(0.25, abs=0.05)
    assert error < 0.01


def test_figure_2_the_disks_largest_drift(nodes):
    exact = paper.largest_drift(paper.EXACT["disk"])
    assert exact.tilt == pytest.approx(math.degrees(math.atan(math.sqrt(2 / 3))), abs=0.01)
    assert exact.ratio == pytest.approx(1 / math.sqrt(24))
    coarse, fine = (paper.largest_drift(paper.point_tensor(n)) for n in nodes["disk"])
    assert abs(fine.ratio - exact.ratio) < abs(coarse.ratio - exact.ratio)
    assert abs(fine.tilt - exact.tilt) < abs(coarse.tilt - exact.tilt)
    panels = paper.largest_drift(stokeslet.mobility(stokeslet.shape("disk")).matrix)
    assert (round(panels.tilt, 1), round(panels.ratio, 3)) == (39.2, 0.204)


@pytest.mark.parametrize("name", ["short ribbon", "long ribbon", "U-shaped disk"])
def test_figure_3_ribbons_and_the_bent_disk_never_settle(name):
    assert_orbit_closes(paper.solve(name, TOLERANCE))


def test_figure_4_no_shift(paddle):
    assert np.linalg.norm(paddle.info.center_of_mobility) < 1e-4
    assert_orbit_closes(paddle)


def test_figure_4_a_shift_along_the_axis_closes_orbits_though_b_is_not_symmetric(paddle):
    shifted = paddle.shift(paper.ALONG_AXIS)
    assert paper.asymmetry(shifted) > 0.1
    assert_orbit_closes(shifted)


def test_figure_4_a_tiny_shift_off_the_axes_leaves_two_final_motions(paddle):
    shifted = paddle.shift(paper.OFF_AXES)
    analysis = shifted.analyze()
    points = paper.stable_points(analysis)
    assert len(points) == 2
    assert not analysis.uncertain
    end = path_for(shifted, 100).force_directions[-1]
    assert min(np.linalg.norm(end - point.direction) for point in points) < 1e-3
