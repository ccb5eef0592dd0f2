import pytest

import bodies
import stokeslet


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
