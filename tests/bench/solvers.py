"""Times the command from file to tensor, in units of D: the paper's factorization at 10,000 nodes.

usage: solvers.py COMMAND RELEASE_COMMAND PLOT [PART...]
The parts are paper, accuracy, scale and aggregate.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The cube has no closed form: it is held against a solve at a far tighter tolerance.
EXACT = {
    "sphere": np.diag([1 / (6 * np.pi)] * 3 + [1 / (8 * np.pi)] * 3),
    "disk": np.diag([3.0, 3, 2, 3, 3, 3]) / 32,
}


class Run(NamedTuple):
    result: dict[str, Any]
    seconds: float
    megabytes: float


class Bench(NamedTuple):
    command: str
    release: str
    folder: Path
    plot: Path
    dense_seconds: float

    def shape(self, *arguments: str) -> Path:
        path = self.folder / "body.obj"
        subprocess.run([self.command, "shape", *arguments, "-o", path, "--quiet"], check=True)
        return path

    def solve(self, path: Path | str, *options: object) -> Run:
        # A child's peak memory starts at its parent's, so GNU time, which is small, forks it.
        peak = self.folder / "peak"
        timed = ["/usr/bin/time", "-f", "%M", "-o", str(peak), self.command, "mobility", str(path)]
        start = time.perf_counter()
        output = subprocess.check_output([*timed, "--json", "--quiet", *map(str, options)])
        return Run(json.loads(output), time.perf_counter() - start, int(peak.read_text()) / 1000)

    def show(self, name: str, run: Run, note: str = "") -> None:
        print(
            f"{name:34} {run.result['points']:8} points {run.result['iterations']:3} iterations "
            f"{run.seconds:7.2f} s = D/{self.dense_seconds / run.seconds:<6.1f}"
            f"{run.megabytes:6.0f} MB {note}",
            flush=True,
        )


def measure_dense_seconds() -> float:
    """LAPACK's Cholesky at a third of the order, times 27."""

    def once() -> float:
        matrix = np.asfortranarray(np.eye(10000) * 1e4 + 1)
        start = time.perf_counter()
        scipy.linalg.cho_factor(matrix, overwrite_a=True, check_finite=False)
        return time.perf_counter() - start

    return 27 * min(once(), once())


def error(run: Run, exact: Array) -> float:
    return float(abs(scipy.linalg.eigvalsh(np.array(run.result["mobility"]), exact) - 1).max())


def paper(bench: Bench) -> None:
    grain = bench.shape("grain", "facets=30000")
    for solver in ("iterative", "auto"):
        for threads in sorted({1, len(os.sched_getaffinity(0))}):
            options = ("--points", 10000, "--solver", solver, "--threads", threads)
            runs = [bench.solve(grain, "--method", "oseen", *options) for _ in range(3)]
            bench.show(f"grain, {solver}, {threads} threads", min(runs, key=lambda r: r.seconds))


def accuracy(bench: Bench) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    shapes = {"sphere": "sphere facets=80000", "disk": "disk facets=1536", "cube": "box facets=12"}
    exact_bodies = {"sphere": "sphere:radius=1", "disk": "disk:radius=1", "cube": "box:x=1,y=1,z=1"}
    tolerances = (1e-2, 3e-3, 1e-3, 3e-4, 1e-4)
    for axes, (name, shape) in zip(figure.subplots(1, 3, sharey=True), shapes.items(), strict=True):
        path = bench.shape(*shape.split())
        exact = EXACT.get(name)
        if exact is None:
            exact = np.array(bench.solve(exact_bodies[name], "--tol", 1e-5).result["mobility"])
        panels = [bench.solve(path, "--tol", tol) for tol in tolerances]
        release = bench._replace(command=bench.release)
        released = [release.solve(path, "--tol", tol) for tol in tolerances]
        digits = range(2, {"sphere": 8, "disk": 6, "cube": 5}[name])
        curved = [bench.solve(exact_bodies[name], "--tol", f"1e-{n}") for n in digits]
        dense = [
            bench.solve(path, "--method", "oseen", "--solver", "dense", "--points", points)
            for points in (500, 1000, 2000, 4000)
        ]
        curves = {"panel": panels, "exact body": curved, "release 1.0": released}
        for label, runs in (curves | {"the paper's dense method": dense}).items():
            for run in runs:
                note = f"error {error(run, exact):.1e}, estimate {run.result['error_estimate']}"
                bench.show(f"{name}, {label}", run, note)
            axes.loglog(
                [r.seconds for r in runs], [error(r, exact) for r in runs], "o-", label=label
            )
        estimates = [run.result["error_estimate"] for run in panels]
        axes.loglog([r.seconds for r in panels], estimates, "C0:", label="panel's estimate")
        axes.set(title=name, xlabel="seconds from file to tensor")
        axes.tick_params(which="minor", labelbottom=False)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("relative error")
    figure.axes[-1].legend()
    figure.savefig(bench.plot, dpi=90)


def lattice(body: str, count: int) -> Array:
    index = np.arange(count) + 0.5
    height = 1 - 2 * index / count if body == "sphere" else 0 * index
    radius = np.sqrt(1 - height**2 if body == "sphere" else index / count)
    angle = np.pi * (1 + 5**0.5) * index
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=1)


def scale(bench: Bench) -> None:
    path = bench.folder / "points.xyz"
    for body, exact in EXACT.items():
        for count in (10**3, 10**4, 10**5, 10**6):
            np.savetxt(path, lattice(body, count), fmt="%.12g")
            run = bench.solve(path, "--origin", "file")
            bench.show(f"{body}, {run.result['solver']}", run, f"error {error(run, exact):.1e}")


def aggregate(bench: Bench) -> None:
    """500 unit spheres, each stuck to an earlier one."""
    random = np.random.default_rng(1)
    centers = np.zeros((1, 3))
    while len(centers) < 500:
        direction = random.normal(size=3)
        center = random.choice(centers[-8:] if random.random() < 0.9 else centers)
        center = center + 2 * direction / np.linalg.norm(direction)
        if np.linalg.norm(centers - center, axis=1).min() > 2 - 1e-9:
            centers = np.vstack([centers, center])
    spheres = bench.folder / "spheres.txt"
    np.savetxt(spheres, np.column_stack([centers, np.ones(len(centers))]))
    run = bench.solve(bench.shape("--spheres", str(spheres), "--facets", "500"))
    bench.show("500 touching spheres", run, f"estimate {run.result['error_estimate']:.1e}")


def main(command: str, release: str, plot: str, *chosen: str) -> None:
    parts: list[Callable[[Bench], None]] = [paper, accuracy, scale, aggregate]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(command, release, Path(folder), Path(plot), measure_dense_seconds())
        print(f"D = {bench.dense_seconds:.1f} s")
        for part in parts:
            if not chosen or part.__name__ in chosen:
                part(bench)


if __name__ == "__main__":
    main(*sys.argv[1:])
