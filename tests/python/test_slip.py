"""Slip velocities, and the flow to a tolerance."""

import pickle

import numpy as np
import pytest
import pyvista

import stokeslet


@pytest.fixture(scope="module")
def ball():
    return stokeslet.mobility(stokeslet.beads([[5, 0, 0]], 2), tolerance=1e-2, strain=True)


def turning(points, normals):
    return np.cross([0, 0, 1], points - [5, 0, 0])


def test_one_slip_or_several(ball):
    one = ball.swim(stokeslet.squirmer(3, 1))
    assert one.converged
    assert one.velocity == pytest.approx([0, 0, 2], abs=3 * one.error_estimate)
    assert one.stresslet[2, 2] == pytest.approx(32 * np.pi / 3, 3e-2)
    both = ball.swim([stokeslet.squirmer(3, 1), turning])
    assert (both.velocity.shape, both.stresslet.shape) == ((2, 3), (2, 3, 3))
    assert both.angular_velocity == pytest.approx(np.array([[0, 0, 0], [0, 0, -1]]), abs=1e-2)


def test_flow_and_forces_take_a_mix(ball, tmp_path):
    mix = {"slip": [turning, stokeslet.squirmer(3)], "amplitudes": [1, 0.5]}
    flow = ball.flow([[[0, 0, 4]]], **mix)
    assert flow.error_estimate.shape == (1, 1)
    assert flow.velocity[0, 0] == pytest.approx([0, 0, 1 / 8], abs=1e-2)
    assert flow.info.motion == pytest.approx([0, 0, 1, 0, 0, -1], abs=1e-2)
    forces = ball.forces((0, 2, 0), **mix)
    assert forces["fx", "fy", "fz"].sum(axis=0) == pytest.approx([0, 2, 0], abs=1e-9)
    ball.write_forces(tmp_path / "forces.vtp", (0, 2, 0), **mix)
    assert np.array_equal(pyvista.read(tmp_path / "forces.vtp")["force"], forces["fx", "fy", "fz"])


@pytest.mark.parametrize("name", ["flow.vti", "flow.vtk"])
def test_a_grid_has_the_estimates_and_a_miss_is_a_warning(ball, tmp_path, name):
    with pytest.warns(stokeslet.ToleranceWarning, match="1 of 2 points"):
        info = ball.write_flow(
            tmp_path / name, (0, 0, 2), (0, 0, 9), (1, 1, 2), (1, 0, 0), effort=1
        )
    assert pyvista.read(tmp_path / name)["error_estimate"].max() == info.error_estimate > 1e-2
    flow = ball.flow([0, 0, 2], (1, 0, 0), tolerance=1e-2)
    assert (flow.info.missed, flow.info.elements > info.elements) == (0, True)
    assert ball.flow([0, 0, 2], (1, 0, 0)).error_estimate is None


@pytest.mark.parametrize(
    ("slip", "error", "words"),
    [
        (lambda points, normals: 1 / 0, ZeroDivisionError, "division"),
        (lambda points, normals: [0, 0, 1], stokeslet.ArgumentError, "must have the shape"),
        (lambda points, normals: points * np.nan, stokeslet.ArgumentError, "not finite"),
        (lambda points, normals: normals, stokeslet.ArgumentError, "net flux"),
        ([], stokeslet.ArgumentError, "0 slips"),
        ((1, 2), TypeError, "must be a function"),
    ],
)
def test_bad_slips(ball, slip, error, words):
    with pytest.raises(error, match=words):
        ball.swim(slip)
    with pytest.raises(error, match=words):
        ball.flow([0, 0, 3], slip=slip)


def test_what_cannot_take_a_slip(ball):
    with pytest.raises(stokeslet.ArgumentError, match="no surface"):
        pickle.loads(pickle.dumps(ball)).swim(turning)
    with pytest.raises(stokeslet.ArgumentError, match="amplitudes must have the shape"):
        ball.forces(slip=turning, amplitudes=[1, 2])
    with pytest.raises(stokeslet.ArgumentError, match="no slip"):
        ball.forces((0, 0, 1), amplitudes=[1])
