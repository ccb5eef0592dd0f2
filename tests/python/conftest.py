import os
import signal

import pytest

import bodies
import stokeslet
from stokeslet import _batch


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_raises():
    """A shell starts a background job with SIGINT ignored, and Python then leaves it so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture(scope="session")
def solved_ball():
    return stokeslet.mobility(stokeslet.shape("sphere", radius=1), tolerance=1e-2, strain=True)


@pytest.fixture(scope="session")
def pebble():
    """An irregular body in SI."""
    return stokeslet.mobility(
        bodies.CORNERS, bodies.FACES, tolerance=1e-2, unit="um", viscosity=1e-3, strain=True
    )


@pytest.fixture
def ball():
    return stokeslet.Mobility.from_matrix(bodies.BALL)


@pytest.fixture
def propeller():
    return stokeslet.Mobility.from_matrix(bodies.propeller())


@pytest.fixture
def solved(monkeypatch):
    """The name and the threads of each file that a batch solves in this process."""
    calls, solve = [], _batch.solve

    def spy(path, faces, options):
        calls.append((os.path.basename(str(path)), options["threads"]))
        return solve(path, faces, options)

    monkeypatch.setattr(_batch, "solve", spy)
    return calls
