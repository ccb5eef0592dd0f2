"""Holds the error estimates of scenes against their true errors.

A reference is a tighter solve. The first matrix of a few bodies that are not all spheres is on
boundary elements, so for those it is independent of the reduced models, which later calls use.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.spatial.transform import Rotation

import stokeslet
from bodies import choose

REFERENCE_MARGIN = 10
SPHERE, EGG, LENS = "sphere:", "ellipsoid:x=1,y=0.6,z=0.4", "ellipsoid:x=1,y=1,z=0.2"
ROD, DISK, SMALL = "ellipsoid:x=1,y=0.1,z=0.1", "disk:", "sphere:radius=0.15"
SHEAR = [[0, 0, 1], [0, 0, 0], [0, 0, 0]]


class Case(NamedTuple):
    name: str
    bodies: tuple[str, ...]  # exact ones, or names of the calibration's
    gap: float  # of each from those before it, and of the lowest from a plane
    boundary: str = ""
    least_tolerance: float = 1e-3
    driven: bool = False  # also as squirmers, and in a shear


CASES = [
    Case("spheres", (SPHERE,) * 2, 1.2, least_tolerance=1e-4, driven=True),
    Case("spheres-1%", (SPHERE,) * 3, 0.01, driven=True),
    Case("spheres-wall", (SPHERE,) * 3, 0.1, "wall", 1e-4, driven=True),
    Case("spheres-free", (SPHERE, SPHERE, SMALL), 0.05, "free"),
    Case("spheres-cluster", (SPHERE,) * 10, 0.15, least_tolerance=1e-4),
    Case("spheres-globe", (SPHERE,) * 2, 0.5, "sphere:radius=7"),
    Case("eggs-far", (EGG,) * 3, 4, least_tolerance=1e-4),
    Case("eggs", (EGG,) * 2, 0.7, least_tolerance=1e-4, driven=True),
    Case("eggs-near", (EGG,) * 2, 0.25, driven=True),
    Case("eggs-5%", (EGG,) * 2, 0.05, least_tolerance=3e-3),
    Case("eggs-wall", (EGG,) * 2, 0.4, "wall", driven=True),
    Case("egg-free", (EGG,), 0.3, "free"),
    Case("egg-and-small", (EGG, SMALL), 0.3),
    Case("lens-and-rod", (LENS, ROD), 0.3),
    Case("rods", (ROD,) * 3, 0.15),
    Case("disks", (DISK,) * 2, 0.3),
    Case("disks-wall", (DISK,) * 2, 0.6, "wall"),
    Case("torus-and-sphere", ("torus:", SPHERE), 0.5),
    Case("cubes", ("cube",) * 2, 0.6),
    Case("cube-and-square", ("cube", "square"), 0.4, least_tolerance=3e-3),
    Case("grains", ("grain",) * 2, 1.0),
    Case("egg-box", (EGG,), 0, "box:x=9,y=8,z=10", 1e-2),
    Case("eggs-cluster", (EGG,) * 5, 0.8),
]


class Layout(NamedTuple):
    meshes: list[stokeslet.Mesh]
    poses: np.ndarray
    surroundings: stokeslet.Surroundings | None

    def scene(self, tolerance: float) -> stokeslet.Scene:
        scene = stokeslet.Scene(tolerance=tolerance, surroundings=self.surroundings)
        for mesh, pose in zip(self.meshes, self.poses, strict=True):
            scene.add(mesh, pose[:3], pose[3:])
        return scene


def lay_out(case: Case, folder: Path, seed: int) -> Layout:
    """Each body comes in from a random direction, until it has the gap."""
    names = {b: b if ":" in b else choose([b])[0].argument(folder) for b in case.bodies}
    shapes = {name: stokeslet.mesh(path) for name, path in names.items()}
    meshes, random = [shapes[name] for name in case.bodies], np.random.default_rng(seed)
    poses = np.c_[np.zeros((len(meshes), 3)), random.normal(size=(len(meshes), 4))]
    poses[:, 3:] /= np.linalg.norm(poses[:, 3:], axis=1, keepdims=True)

    def gap(bodies: list[int], surroundings: stokeslet.Surroundings | None) -> float:
        return Layout([meshes[b] for b in bodies], poses[bodies], surroundings).scene(1e-2).gap()[0]

    for body in range(1, len(meshes)):
        direction = random.normal(size=3)
        direction /= np.linalg.norm(direction)
        poses[body, :3] = 30 * direction
        while (
            spare := min(gap([b, body], None) for b in range(body)) - case.gap
        ) > 0.02 * case.gap:
            poses[body, :3] -= 0.9 * spare * direction
    planes = {"wall": stokeslet.wall, "free": stokeslet.free_surface}
    if case.boundary not in planes:
        return Layout(meshes, poses, stokeslet.tank(case.boundary) if case.boundary else None)
    plane = planes[case.boundary]([0, 0, 1])
    poses[:, 2] += 30
    while (spare := min(gap([b], plane) for b in range(len(meshes))) - case.gap) > 0.02 * case.gap:
        poses[:, 2] -= 0.9 * spare
    return Layout(meshes, poses, plane)


def largest_speed(layout: Layout, motions: np.ndarray) -> float:
    """A turn counts by how fast it moves the surface, as in the library."""
    speeds = list(np.linalg.norm(motions[:, :3], axis=1))
    for mesh, pose, motion in zip(layout.meshes, layout.poses, motions, strict=True):
        spin = Rotation.from_quat(np.roll(pose[3:], -1)).inv().apply(np.array(motion[3:]))
        moved = np.cross(spin, mesh.vertices - mesh.info.centroid)
        speeds.append(np.sqrt(1.5 * (moved**2).sum(axis=1).mean()))
    return float(max(speeds))


def drive(scene: stokeslet.Scene, kind: str) -> None:
    scene.loads = np.zeros((len(scene), 6))
    scene.gradient = SHEAR if kind == "shear" else None
    for body in range(len(scene)):
        scene.set_slip(body, squirmer=(1, 2 - 3 * body) if kind == "squirm" else (0, 0))


class Row(NamedTuple):
    what: str
    tolerance: float
    error: float
    estimate: float
    seconds: float


def calibrate(case: Case, options: argparse.Namespace) -> Iterator[Row]:
    tolerances = [t for t in options.tolerances if t >= case.least_tolerance]
    layout = lay_out(case, options.cache, options.seed)
    tight = layout.scene(min(tolerances) / REFERENCE_MARGIN)
    truth, count = tight.mobility().matrix, len(layout.meshes)
    middle = layout.poses[:, :3].mean(axis=0) - [0, 0, 1e-3]
    loads = {
        "falling": np.tile([0, 0, -1.0, 0, 0, 0], (count, 1)),
        "pressed": np.c_[middle - layout.poses[:, :3], np.zeros((count, 3))],
        "random": np.random.default_rng(options.seed).normal(size=(count, 6))
        * [1, 1, 1, 0.1, 0.1, 0.1],
    }
    wanted = {name: (truth @ load.ravel()).reshape(-1, 6) for name, load in loads.items()}
    for kind in ("shear", "squirm") if case.driven else ():
        drive(tight, kind)
        wanted[kind] = tight.velocities().motions
    for tolerance in tolerances:
        scene = layout.scene(tolerance)
        for what in ("first matrix", *wanted, "next matrix"):
            start = time.process_time()
            drive(scene, what)
            if what in wanted:
                scene.loads = loads.get(what, scene.loads)
                moved = scene.velocities()
                error = largest_speed(layout, moved.motions - wanted[what]) / moved.speed
                estimate = moved.error_estimate
            else:
                found = scene.mobility()
                error = abs(scipy.linalg.eigvalsh(found.matrix, truth) - 1).max()
                estimate = found.error_estimate
            yield Row(what, tolerance, error, estimate, time.process_time() - start)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--cache", type=Path, required=True, help="the folder for generated bodies")
    add("--cases", nargs="+", default=[], help="names of cases (default: all)")
    add("--tolerances", nargs="+", type=float, default=[1e-2, 3e-3, 1e-3, 1e-4])
    add("--seed", type=int, default=1, help="of the poses")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    chosen = [c for c in CASES if not options.cases or c.name in options.cases]
    chosen = [c for c in chosen if max(options.tolerances) >= c.least_tolerance]
    if not chosen:
        parser.error("no case has such a name and tolerance")
    warnings.simplefilter("ignore")
    print(f"{'case':18}{'solve':14}tolerance    error estimate  ratio  CPU s")
    worst = 0.0
    for case in chosen:
        for row in calibrate(case, options):
            worst = max(worst, row.error / row.estimate)
            print(
                f"{case.name:18}{row.what:14}{row.tolerance:9.0e}{row.error:9.1e}"
                f"{row.estimate:9.1e}{row.error / row.estimate:7.2f}{row.seconds:7.1f}",
                flush=True,
            )
    print(f"largest ratio of error to estimate: {worst:.2f}")
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main())
