"""Warnings on a fixed step, and random streams."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import stokeslet

SPRING = stokeslet.Load(callback=lambda time, position, _: (-6 * np.pi * position, (0, 0, 0)))
UPRIGHT = [[1, 0, 0, 0]] * 3


def test_each_call_warns_once_of_a_long_step(ball):
    with pytest.warns(stokeslet.StokesletWarning, match="step of 2.5 is too long") as heard:
        paths = [
            ball.trajectory(25, SPRING, step=2.5),
            *ball.trajectories(UPRIGHT, 25, SPRING, step=2.5),
            ball.stream(len, 25, SPRING, step=2.5),
        ]
    assert [warning.filename for warning in heard] == [__file__] * 3
    assert {path.warnings for path in paths[:-1]} == {(str(heard[0].message),)}


@pytest.mark.filterwarnings("error")
def test_a_good_step_is_silent_and_a_warning_may_be_an_error(ball):
    assert ball.trajectory(25, SPRING, step=0.25).warnings == ()
    with pytest.raises(stokeslet.StokesletWarning, match="Brownian"):
        ball.trajectory(25, SPRING, step=0.25, thermal_energy=1e-3)


def test_independent_streams(ball):
    def ends(**options):
        paths = ball.trajectories(UPRIGHT, 1, thermal_energy=1, **options)
        return [path["x"][-1] for path in paths]

    assert len({*ends(seed=1), *ends(seed=2)}) == 4
    apart = [ends(seed=seed, independent_streams=True) for seed in (1, 2)]
    assert len(np.unique(apart)) == 6
    alone = [ball.trajectory(1, thermal_energy=1, seed=2, stream=i)["x"][-1] for i in range(3)]
    assert_array_equal(apart[1], alone)
