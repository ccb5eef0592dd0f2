"""Times one six-column product beside FMM3D's Stokes routine.

usage: fmm3d.py SUMS_PROGRAM POINTS...

Both get the same points on a sphere, the rigid motions as forces, and one thread, since the
wheels of fmm3dpy are built without OpenMP. FMM3D gets the loosest precision that reaches GOAL, and
this library the loosest tolerance that is at least as accurate as that run. Set-up is counted.
"""

import importlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

GOAL = 1e-5
ROUNDING = 2e-7  # the least error to ask of single precision
SAMPLES = 200
MOST_POINTS_AT_ONCE = 200_000  # FMM3D asks for 64 GB for six columns of a million points
PRECISIONS = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
TOLERANCES = (1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7)


class Problem(NamedTuple):
    points: Array  # count x 3
    forces: Array  # count x 3 x 6
    samples: NDArray[np.intp]
    exact: Array  # the velocities at the samples


class Run(NamedTuple):
    setting: float
    seconds: float
    error: float


def direct_velocity(points: Array, forces: Array, target: int) -> Array:
    offsets = points[target] - points
    distances = np.linalg.norm(offsets, axis=1)
    distances[target] = np.inf
    along = np.einsum("nk,nkc->nc", offsets, forces) / distances[:, None] ** 3
    velocity: Array = np.tensordot(1 / distances, forces, 1) + offsets.T @ along
    return velocity / (8 * np.pi)


def sphere_problem(count: int) -> Problem:
    z = 1 - (2 * np.arange(count) + 1) / count
    angle, radius = np.pi * (3 - np.sqrt(5)) * np.arange(count), np.sqrt(1 - z * z)
    points = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=1)
    shifts = [np.broadcast_to(axis, points.shape) for axis in np.eye(3)]
    forces = np.stack(shifts + [np.cross(axis, points) for axis in np.eye(3)], axis=2)
    samples = np.arange(SAMPLES, dtype=np.intp) * count // SAMPLES
    exact = np.array([direct_velocity(points, forces, i) for i in samples])
    return Problem(points, forces, samples, exact)


def error_of(problem: Problem, velocities: Array) -> float:
    """The largest relative root-mean-square error of a column."""
    squares = ((velocities[problem.samples] - problem.exact) ** 2).sum(axis=(0, 1))
    return float(np.sqrt(squares / (problem.exact**2).sum(axis=(0, 1))).max())


def run_fmm3d(problem: Problem, precision: float) -> Run:
    stokes = importlib.import_module("fmm3dpy").stfmm3d
    calls = 1 if len(problem.points) <= MOST_POINTS_AT_ONCE else 6
    if calls > 1:  # every column takes the same work, so one is timed
        problem = problem._replace(forces=problem.forces[..., :1], exact=problem.exact[..., :1])
    sources, forces = (
        np.asfortranarray(problem.points.T),
        np.asfortranarray(problem.forces.T.squeeze()),
    )
    start = time.perf_counter()
    result = stokes(eps=precision, sources=sources, stoklet=forces, ifppreg=1, nd=6 // calls)
    seconds = calls * (time.perf_counter() - start)
    return Run(precision, seconds, error_of(problem, result.pot.T.reshape(problem.forces.shape)))


def run_ours(program: str, problem: Problem, tolerance: float) -> Run:
    command = [program, "product", str(len(problem.points)), str(tolerance), "1"]
    given = problem.points.tobytes() + problem.forces.tobytes()
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True)
    output = np.frombuffer(done.stdout)
    return Run(tolerance, output[0] + output[1], error_of(problem, output[2:].reshape(-1, 3, 6)))


def loosest(run: Callable[[float], Run], settings: Sequence[float], goal: float) -> Run:
    for setting in settings:
        result = run(setting)
        if result.error <= goal:
            return result
    sys.exit(f"no setting reached an error of {goal:.1e}: the last gave {result.error:.1e}")


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    os.environ["OMP_NUM_THREADS"] = "1"
    try:
        importlib.import_module("fmm3dpy")
    except ImportError:
        sys.exit("this benchmark needs FMM3D: pip install fmm3dpy")
    print("One product beside FMM3D, on one thread")
    print(f"{'points':>8} {'FMM3D':>9} {'error':>8} {'seconds':>8}", end=" ")
    print(f"{'stokeslet':>9} {'error':>8} {'seconds':>8} {'ratio':>6}")
    precisions: Sequence[float] = PRECISIONS
    for count in map(int, sys.argv[2:]):
        problem = sphere_problem(count)
        theirs = loosest(partial(run_fmm3d, problem), precisions, GOAL)
        precisions = PRECISIONS[PRECISIONS.index(theirs.setting) :]
        goal = max(theirs.error, ROUNDING)
        ours = loosest(partial(run_ours, sys.argv[1], problem), TOLERANCES, goal)
        cells = (
            f"{run.setting:9.0e} {run.error:8.1e} {run.seconds:8.2f}" for run in (theirs, ours)
        )
        print(f"{count:8}", *cells, f"{theirs.seconds / ours.seconds:6.1f}", flush=True)


if __name__ == "__main__":
    main()
