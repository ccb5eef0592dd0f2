"""Holds the error estimate against the true error beside a plane and in a tank.

A reference is a tighter solve: of a twin on the other element, if there is one.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import stokeslet
from bodies import Body, choose
from calibrate import HEADER, REFERENCE_MARGIN, Row, conclude
from solving import reference, solve
from surfaces import box, revolved

UPRIGHT, TILTED, LEANING = (1, 0, 0, 0), (0.907, 0.263, 0.326, -0.039), (1, 0.02, 0.01, 0)
ON_ITS_SIDE = (1, 1, 0, 0)
CUBE, EXACT_CUBE = Body("centered-cube", "", lambda: box(1, 1, 1)), "box:x=1,y=1,z=1"
ROOM = Body("room", "", lambda: box(5, 4, 6))
FUNNEL = Body("funnel", "", lambda: revolved([(0, -6), (1.6, -6), (1.6, 0), (5, 3), (0, 3)], 16))
WALL, FREE = "--wall", "--free-surface"


class Case(NamedTuple):
    name: str
    family: str
    body: Body | str  # or the name of one of the calibration's, or an exact one
    boundary: Body | str  # a plane's option, or a tank
    gap: float  # in radii; the body is lowered until it has that
    orientation: tuple[float, ...] = TILTED
    least_tolerance: float = 1e-3
    twin: tuple[str, str] | None = None  # the same body and boundary, as exact bodies


CASES = [
    Case("sphere", "wall", "sphere:", WALL, 0.2, least_tolerance=1e-5),
    Case("sphere-1%", "wall", "sphere:", WALL, 0.01, least_tolerance=1e-4),
    Case("ellipsoid-1%", "wall", "exact-ellipsoid", WALL, 0.01),
    Case("lens-2%", "wall", "exact-lens", WALL, 0.02),
    Case("needle-1%", "wall", "exact-needle", WALL, 0.01, UPRIGHT),
    Case("disk", "wall", "disk:", WALL, 0.4, least_tolerance=1e-4),
    Case("disk-flat", "wall", "disk:", WALL, 0.1, UPRIGHT, twin=("disk:", WALL)),
    Case("bowl-5%", "wall", "cap:", WALL, 0.05, UPRIGHT, 3e-3),
    Case("bent-disk-2%", "wall", "bent-disk:", WALL, 0.02),
    Case("coin-5%", "wall", "cylinder:radius=1,height=0.2", WALL, 0.05, UPRIGHT, 3e-3),
    Case("disk-1%", "wall", "disk:", WALL, 0.01),
    Case("log-2%", "wall", "cylinder:radius=0.3,height=2", WALL, 0.02, ON_ITS_SIDE),
    Case("torus-5%", "wall", "exact-torus", WALL, 0.05, UPRIGHT),
    Case("cube", "wall", CUBE, WALL, 0.35, UPRIGHT, twin=(EXACT_CUBE, WALL)),
    Case("cube-corner-1%", "wall", CUBE, WALL, 0.01),
    Case("cube-face-5%", "wall", CUBE, WALL, 0.05, UPRIGHT),
    Case("cube-wedge-1%", "wall", CUBE, WALL, 0.01, LEANING, 1e-2),
    Case("square-3%", "wall", "square", WALL, 0.03, UPRIGHT, 3e-3),
    Case("grain-1%", "wall", "grain", WALL, 0.01),
    Case("noisy-2%", "wall", "noisy", WALL, 0.02, least_tolerance=3e-3),
    Case("fiber-1%", "wall", "fiber", WALL, 0.01),
    Case("bead-1%", "wall", "bead", WALL, 0.01, twin=("sphere:", WALL)),
    Case("chain-2%", "wall", "chain", WALL, 0.02, least_tolerance=3e-3),
    Case("free-sphere-1%", "free-surface", "sphere:", FREE, 0.01, least_tolerance=1e-4),
    Case("free-cube-5%", "free-surface", CUBE, FREE, 0.05, UPRIGHT),
    Case("free-grain-1%", "free-surface", "grain", FREE, 0.01),
    Case("free-square", "free-surface", "square", FREE, 0.1, LEANING),
    Case("globe-1%", "tank", "sphere:", "sphere:radius=3", 0.01),
    Case("shell", "tank", "sphere:", "sphere:radius=1.2", 0.19),
    Case(
        "bead-globe-1%",
        "tank",
        "bead",
        "sphere:radius=3",
        0.01,
        TILTED,
        3e-3,
        ("sphere:", "sphere:radius=3"),
    ),
    Case("sphere-room", "tank", "sphere:", ROOM, 0.8, twin=("sphere:", "box:x=5,y=4,z=6")),
    Case("sphere-room-1%", "tank", "sphere:", ROOM, 0.01, least_tolerance=3e-3),
    Case("tube", "tank", "sphere:", "cylinder:radius=1.3,height=12", 0.28),
    Case("sphere-jar", "tank", "sphere:", "cylinder:radius=6,height=30", 4.9),
    Case("cube-column", "tank", CUBE, "cylinder:radius=2,height=100", 1.3, least_tolerance=3e-3),
    Case("cube-jar", "tank", CUBE, "cylinder:radius=2,height=6", 1, least_tolerance=1e-4),
    Case(
        "sphere-jar-2%", "tank", "sphere:", "cylinder:radius=3,height=6", 0.02, least_tolerance=3e-3
    ),
    Case("cube-globe-2%", "tank", CUBE, "sphere:radius=2", 0.02),
    Case("cube-room-5%", "tank", CUBE, ROOM, 0.05, UPRIGHT, 3e-3),
    Case("grain-funnel", "tank", "grain", FUNNEL, 0.2),
    Case("grain-pool", "tank", "grain", "cylinder:radius=1e4,height=1e4", 0.1),
    Case("cube-globe-far", "tank", CUBE, "sphere:radius=30", 30, least_tolerance=1e-4),
]
TOLERANCES = [1e-2, 3e-3, 1e-3, 1e-4, 1e-5]
TWIN_TOLERANCE = 4e-5  # the loosest at which exact bodies have curved elements in any setting


def argument_of(body: Body | str, folder: Path) -> str:
    if isinstance(body, Body):
        return body.argument(folder)
    return body if ":" in body or body in (WALL, FREE) else choose([body])[0].argument(folder)


def boundary_words(boundary: str) -> list[str]:
    return [boundary, "0,0,1"] if boundary in (WALL, FREE) else ["--tank", boundary]


def pose_words(case: Case, body: str, boundary: str) -> list[str]:
    """From high above a plane, or a little off a tank's middle."""
    alone = stokeslet.mobility(body, tolerance=1e-2, origin=[0, 0, 0])
    radius = alone.info.radius
    plane = boundary in (WALL, FREE)
    surroundings = stokeslet.wall([0, 0, 1]) if plane else stokeslet.tank(boundary)
    position = np.array([0, 0, 10 * radius] if plane else [0.005, 0.003, 0.0])
    for _ in range(100):
        gap = alone.gap(surroundings, position, case.orientation)
        position[2] -= gap - case.gap * radius
        if abs(gap - case.gap * radius) < 1e-3 * gap:
            break
    return [
        f"--position={','.join(f'{x:.6f}' for x in position)}",
        f"--orientation={','.join(map(str, case.orientation))}",
    ]


def calibrate(case: Case, options: argparse.Namespace) -> Iterator[Row]:
    tolerances = [t for t in options.tolerances if t >= case.least_tolerance]
    if not tolerances:
        return
    body, boundary = (argument_of(part, options.cache) for part in (case.body, case.boundary))
    pose = pose_words(case, body, boundary)
    true_body, true_boundary = case.twin or (body, boundary)
    wanted = min(tolerances) / REFERENCE_MARGIN
    if case.twin and not true_boundary.startswith("sphere"):
        wanted = min(wanted, TWIN_TOLERANCE)
    true_pose = [*boundary_words(true_boundary), *pose]
    truth = reference(options.program, true_body, wanted, options.cache, pose=true_pose)
    for tolerance in tolerances:
        result = solve(options.program, body, tolerance, pose=[*boundary_words(boundary), *pose])
        yield Row(Body(case.name, case.family, body), result, truth)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("program", help="the stokeslet command under test")
    add("--cache", type=Path, required=True, help="the folder for bodies and references")
    add("--cases", nargs="+", default=[], help="names of cases or families (default: all)")
    add("--tolerances", nargs="+", type=float, default=TOLERANCES)
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    chosen = [c for c in CASES if not options.cases or {c.name, c.family} & set(options.cases)]
    if not chosen:
        parser.error("no case or family has such a name")
    print(HEADER)
    return conclude({case.name: calibrate(case, options) for case in chosen})


if __name__ == "__main__":
    sys.exit(main())
