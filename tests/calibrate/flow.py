"""Holds the flow's error estimate against its true error, on and near the calibration's bodies.

The truth is Stokes's solution for a sphere, and else a solve on far finer elements. Each row has
the largest ratio of error to estimate at each height above the surface, in radii, over the points
where the reference is at least twice as good. Fails if an estimate is below the error by more than
the reference's own estimate.
"""

import argparse
import hashlib
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import stokeslet
from bodies import SPHERE, Body, choose
from surfaces import Array

HEIGHTS = np.array([0, 0.002, 0.01, 0.04, 0.15, 0.6, 3])
PLACES = 18
BODIES = ["bead", "two-beads", "grain", "cube", "shard", "square", "fiber", "spiky", "tip"]
BODIES += ["exact-sphere", "exact-ellipsoid", "exact-disk", "exact-box"]
FORCE, TORQUE = np.array([0.3, -0.5, 0.8]), np.array([0.4, 0.3, -0.2])
REFERENCE_TOLERANCE, CURVED_REFERENCE_TOLERANCE, REFERENCE_EFFORT = 2e-4, 1e-5, 1.5


def probes(mesh: stokeslet.Mesh, is_sphere: bool) -> Array:
    """heights x places x 3, from the centroid. A third of the places are on or beside an edge."""
    random = np.random.default_rng(1)
    if mesh.info.beads or is_sphere:
        normals = random.normal(size=(PLACES, 3))
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        chosen = random.integers(mesh.info.beads or 1, size=PLACES)
        feet = normals if is_sphere else mesh.vertices[chosen] + mesh.radii[chosen, None] * normals
    else:
        corners = mesh.vertices[random.choice(mesh.faces, PLACES)]
        weights = random.random((PLACES, 3))
        weights[::3, 0] *= np.resize([0, 0.01, 0.05], PLACES // 3)
        feet = np.einsum("pk,pkx->px", weights / weights.sum(axis=1, keepdims=True), corners)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    lifts = mesh.info.radius * HEIGHTS[:, None, None] * normals
    return np.asarray(feet - mesh.info.centroid + lifts, float)


def stokes_flow(points: Array) -> Array:
    """Around and inside the unit sphere."""
    r = np.maximum(np.linalg.norm(points, axis=-1, keepdims=True), 1)
    radial = points * (points @ FORCE)[..., None] / r**2
    pulled = FORCE * (1 / r + 1 / (3 * r**3)) + radial * (1 / r - 1 / r**3)
    return np.asarray((pulled + np.cross(TORQUE, points) / r**3) / (8 * np.pi), float)


def truth_of(body: Body, mesh: stokeslet.Mesh, points: Array, cache: Path) -> tuple[Array, Array]:
    """The velocities, and the estimates of their errors."""
    if body.mobility is SPHERE:
        return stokes_flow(points), np.zeros(points.shape[:-1])
    digest = hashlib.sha256(mesh.vertices.tobytes() + points.round(9).tobytes()).hexdigest()
    path = cache / f"flow-{digest[:16]}.npz"
    if not path.exists():
        tolerance = CURVED_REFERENCE_TOLERANCE if mesh.curved else REFERENCE_TOLERANCE
        fine = stokeslet.mobility(mesh, tolerance=tolerance)
        flow = fine.flow(points, FORCE, TORQUE * mesh.info.radius, effort=REFERENCE_EFFORT)
        assert flow.error_estimate is not None
        np.savez(path, velocity=flow.velocity, estimate=flow.error_estimate)
    kept = np.load(path)
    return kept["velocity"], kept["estimate"]


def calibrate(body: Body, options: argparse.Namespace) -> int:
    """Prints rows, and counts the estimates that are too small."""
    mesh = stokeslet.mesh(body.argument(options.cache))
    points = probes(mesh, body.mobility is SPHERE)
    truth, doubt = truth_of(body, mesh, points, options.cache)
    understated = 0
    for tolerance in options.tolerances:
        tensor = stokeslet.mobility(mesh, tolerance=tolerance)
        for effort in options.efforts:
            start = time.process_time()
            flow = tensor.flow(points, FORCE, TORQUE * mesh.info.radius, effort=effort)
            seconds, info = time.process_time() - start, flow.info
            assert info is not None
            assert flow.error_estimate is not None
            errors = np.linalg.norm(flow.velocity - truth, axis=-1) / info.speed
            short = int((errors - doubt > flow.error_estimate).sum())
            errors[doubt > flow.error_estimate / 2] = 0
            ratios = "".join(f"{x:7.2f}" for x in (errors / flow.error_estimate).max(axis=1))
            print(
                f"{body.name:16}{tolerance:9.0e}{effort:7g}{info.elements:9}{info.missed:7}"
                f"{errors.max():9.1e}{info.error_estimate:9.1e}{ratios}{seconds:7.2f}"
                + f"  {short} UNDERSTATED"
                * bool(short),
                flush=True,
            )
            understated += short
    return understated


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--cache", type=Path, required=True, help="the folder for bodies and references")
    add("--bodies", nargs="+", default=BODIES, help="names of bodies or families")
    add("--tolerances", nargs="+", type=float, default=[1e-2, 1e-3])
    add("--efforts", nargs="+", type=float, default=[1, 8])
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", stokeslet.ToleranceWarning)
    print(
        f"{'body':16}{'tolerance':>9}{'effort':>7}{'elements':>9}{'missed':>7}{'error':>9}"
        f"{'estimate':>9}{''.join(f'{height:7g}' for height in HEIGHTS)}{'CPU s':>7}"
    )
    return 1 if sum(calibrate(body, options) for body in choose(options.bodies)) else 0


if __name__ == "__main__":
    sys.exit(main())
