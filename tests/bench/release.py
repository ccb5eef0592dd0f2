"""Times the command against release 1.0, on the calibration's bodies and on exact ones.

usage: release.py COMMAND RELEASE_COMMAND [PART...]; the parts are families, growth and exact.
A ratio is release 1.0's time or peak memory over ours, so more is better.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from bodies import BODIES, Body, grain, noisy_scan, staircase
from solving import Result, solve

# Release 1.0 takes minutes for all bodies at 1e-4, so that tolerance has one or two of each family.
TIGHT = [
    "ellipsoid",
    "grain",
    "cube",
    "shard",
    "square",
    "ribbon",
    "spiky",
    "staircase",
    "stud",
    "fin",
    "two-cubes",
    "tip",
]

# A run that is quicker than this is repeated, and the best of three counts.
QUICK_SECONDS = 0.3


class Bench(NamedTuple):
    command: str
    release: str
    folder: Path


class Pair(NamedTuple):
    theirs: Result
    ours: Result

    @property
    def speedup(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def saving(self) -> float:
        return self.theirs.megabytes / self.ours.megabytes

    def __str__(self) -> str:
        return (
            f"{self.theirs.seconds:8.2f} s{self.ours.seconds:8.2f} s{self.speedup:7.1f} x"
            f"{self.theirs.megabytes:8.0f} MB{self.ours.megabytes:6.0f} MB{self.saving:6.1f} x"
        )


def timed(program: str, body: str, tolerance: float) -> Result:
    runs = [solve(program, body, tolerance)]
    while len(runs) < 3 and runs[0].seconds < QUICK_SECONDS:
        runs.append(solve(program, body, tolerance))
    return min(runs, key=lambda run: run.seconds)


def compare(bench: Bench, body: Body, tolerance: float) -> Pair:
    path = body.argument(bench.folder)
    pair = Pair(timed(bench.release, path, tolerance), timed(bench.command, path, tolerance))
    missed = "  tolerance missed" * (pair.ours.estimate > tolerance)
    print(f"{body.name:20}{tolerance:6.0e}{pair}{missed}", flush=True)
    return pair


def families(bench: Bench) -> None:
    """Release 1.0 reads neither beads nor exact bodies."""
    meshes = [body for body in BODIES if body.family not in ("beads", "exact")]
    for tolerance in (1e-3, 1e-4):
        chosen = [body for body in meshes if tolerance == 1e-3 or body.name in TIGHT]
        pairs = [(body.family, compare(bench, body, tolerance)) for body in chosen]
        print(f"\ngeometric means at {tolerance:.0e}:")
        for family in [*dict.fromkeys(name for name, _ in pairs), "all"]:
            members = [pair for name, pair in pairs if family in (name, "all")]
            speedups = [pair.speedup for pair in members]
            print(
                f"  {family:16} time {geometric_mean(speedups):5.1f} x (least {min(speedups):.1f}),"
                f" memory {geometric_mean(pair.saving for pair in members):4.1f} x"
            )
        print(flush=True)


def growth(bench: Bench) -> None:
    """The same kinds of body with ten times the facets."""
    kinds = {
        "grain": (lambda: grain(10_000), lambda: grain(100_000)),
        "noisy": (lambda: noisy_scan(3000), lambda: noisy_scan(30_000)),
        "staircase": (lambda: staircase(18), lambda: staircase(57)),
    }
    for name, (few, many) in kinds.items():
        small = compare(bench, Body(name, "", few), 1e-3)
        large = compare(bench, Body(f"{name}-tenfold", "", many), 1e-3)
        for label, before, after in zip(("release 1.0", "now"), small, large, strict=True):
            print(
                f"  {label:12} time grows {after.seconds / before.seconds:4.1f} x,"
                f" memory {after.megabytes / before.megabytes:4.1f} x"
            )
    print(flush=True)


def exact(bench: Bench) -> None:
    for body in BODIES:
        for tolerance in (1e-3, 1e-5, 1e-7):
            if isinstance(body.source, str) and tolerance >= body.least_tolerance:
                run = timed(bench.command, body.source, tolerance)
                error = "" if body.mobility is None else f", error {run.error(body.mobility):.1e}"
                print(
                    f"{body.source:32}{tolerance:6.0e}{run.seconds:8.2f} s{run.megabytes:6.0f} MB"
                    f"  estimate {run.estimate:.1e}{error}",
                    flush=True,
                )


def main(command: str, release: str, *chosen: str) -> None:
    parts: list[Callable[[Bench], None]] = [families, growth, exact]
    print(f"{'':26}{'1.0':>10}{'now':>10}{'ratio':>9}{'1.0':>11}{'now':>9}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            if not chosen or part.__name__ in chosen:
                part(Bench(command, release, Path(folder)))


if __name__ == "__main__":
    main(*sys.argv[1:])
