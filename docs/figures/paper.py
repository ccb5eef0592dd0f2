"""The paper's bodies and measures, for the figures and for the tests of its claims.

All is in the paper's units: viscosity 1, force 1, and the farthest point at distance 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import stokeslet

Array = NDArray[np.float64]

EXACT = {
    "sphere": np.diag([1 / 6, 1 / 6, 1 / 6, 1 / 8, 1 / 8, 1 / 8]) / math.pi,
    "disk": np.diag([3.0, 3, 2, 3, 3, 3]) / 32,
}

# Above about 0.35, the matrix of evenly spaced nodes is no longer positive definite.
BETA_RANGE = (0.15, 0.33)

# In radii. The paper does not give the direction of its second shift.
ALONG_AXIS = np.array([0.02, 0, 0])
OFF_AXES = 0.002 * np.array([1, 1, 1]) / math.sqrt(3)
PADDLE_TOLERANCE = 3e-4


def _straight_grain() -> stokeslet.Mesh:
    """A grain made even in y: like the dolphin, it has one mirror plane and so cannot spin."""
    grain = stokeslet.shape("grain", seed=2, roughness=0.3)
    sphere = stokeslet.shape("grain", seed=2, roughness=0).vertices
    mirrored = np.argmax((sphere * [1, -1, 1]) @ sphere.T, axis=1)
    radii = np.linalg.norm(grain.vertices, axis=1)
    even = (radii + radii[mirrored]) / 2
    return stokeslet.mesh(sphere * even[:, None] * [1.6, 0.8, 1], grain.faces)


BODIES: dict[str, Callable[[], stokeslet.Mesh]] = {
    "helicoid": lambda: stokeslet.shape("helicoid"),
    "snowflake": lambda: stokeslet.shape("snowflake"),
    "mirrored grain": _straight_grain,
    "grain": lambda: stokeslet.shape("grain", seed=1, roughness=0.3),
    "short ribbon": lambda: stokeslet.shape("ribbon", twist=3 * math.pi / 4, length=1.5),
    "long ribbon": lambda: stokeslet.shape("ribbon", twist=4 * math.pi / 3, length=8 / 3),
    "U-shaped disk": lambda: stokeslet.shape("bent-disk", bend=0.5),
    "double paddle": lambda: stokeslet.shape("paddles"),
}


def solve(name: str, tolerance: float = 1e-3) -> stokeslet.Mobility:
    return stokeslet.mobility(BODIES[name](), tolerance=tolerance, normalize=True)


def nodes_on(shape: str, count: int) -> stokeslet.Mesh:
    """A unit sphere or disk, remeshed from facets finer than the nodes."""
    return stokeslet.shape(shape, facets=max(8 * count, 4000)).remesh(count)


def point_tensor(nodes: stokeslet.Mesh, beta: float = 0.25) -> Array:
    """By the paper's method, about the center of the shape."""
    return stokeslet.mobility(nodes, method="oseen", points=0, beta=beta, origin=(0, 0, 0)).matrix


def frobenius_error(matrix: Array, shape: str) -> float:
    return float(np.linalg.norm(matrix - EXACT[shape]) / np.linalg.norm(EXACT[shape]))


def best_beta(nodes: stokeslet.Mesh, shape: str) -> tuple[float, float]:
    """The beta of least error, and that error."""
    found = minimize_scalar(
        lambda beta: frobenius_error(point_tensor(nodes, beta), shape),
        bounds=BETA_RANGE,
        options={"xatol": 2e-3},
    )
    return float(found.x), float(found.fun)


def drift_ratio(matrix: Array, tilt: Array) -> Array:
    """Horizontal over vertical speed of a disk across z, tilted about y by these degrees."""
    down = np.stack([np.sin(np.radians(tilt)), 0 * tilt, np.cos(np.radians(tilt))], axis=-1)
    velocity = down @ matrix[:3, :3]
    across = np.linalg.norm(np.cross(velocity, down), axis=-1)
    return np.asarray(across / np.sum(velocity * down, axis=-1))


@dataclass(frozen=True)
class Drift:
    tilt: float
    ratio: float


def largest_drift(matrix: Array) -> Drift:
    tilts = np.linspace(0, 90, 9001)
    ratios = drift_ratio(matrix, tilts)
    return Drift(float(tilts[ratios.argmax()]), float(ratios.max()))


def asymmetry(body: stokeslet.Mobility) -> float:
    """The share of B's Frobenius norm that is antisymmetric."""
    b = body.info.b
    return float(np.linalg.norm(b - b.T) / 2 / np.linalg.norm(b))


def turn_time(body: stokeslet.Mobility) -> float:
    """The time scale of the orbits."""
    return 2 * math.pi / float(abs(np.linalg.eigvals(body.info.b)).max())


def stable_points(analysis: stokeslet.Analysis) -> list[stokeslet.FixedPoint]:
    return [point for point in analysis.fixed_points if point.stability == "stable"]
