"""The calibration's bodies, by family. Each is the same on every run."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from surfaces import (
    Array,
    Surface,
    box,
    cell_centers,
    displaced,
    hull,
    join,
    patch,
    revolved,
    sphere,
    tube,
    voxels,
    waves,
)


class Body(NamedTuple):
    name: str
    family: str
    # Makes a surface or rows of beads (x, y, z, radius), or names an exact body.
    source: Callable[[], Surface | Array] | str
    mobility: Array | None = None  # in closed form, about the file's origin
    least_tolerance: float = 1e-4  # the tightest that is affordable with a reference

    def argument(self, folder: Path) -> str:
        """What the command takes for this body; a file is written to the folder."""
        if isinstance(self.source, str):
            return self.source
        made = self.source()
        if isinstance(made, Surface):
            path, text = folder / f"{self.name}.off", made.as_off()
        else:
            path = folder / f"{self.name}.xyzr"
            text = "".join(" ".join(f"{x:.10f}" for x in bead) + "\n" for bead in made)
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
        return str(path)


def ellipsoid_mobility(x: float, y: float, z: float) -> Array:
    """Oberbeck's and Jeffery's integrals, by the trapezoid rule in the logarithm."""
    step, squares = 0.1, np.array([x, y, z]) ** 2
    nodes = np.exp(step * np.arange(-800, 801))[:, None]
    terms = step * nodes / np.sqrt(np.prod(squares + nodes, axis=1, keepdims=True))
    weighted = (terms * squares / (squares + nodes)).sum(axis=0)
    turning = 3 * (weighted.sum() - weighted) / (squares.sum() - squares)
    return np.diag(np.concatenate([terms.sum() + weighted, turning]) / (16 * np.pi))


def grain(facets: int = 3000) -> Surface:
    return displaced(facets, waves(1, 12, 2.5, 0.12)).scaled([1, 0.8, 0.6])


def ring() -> Surface:
    angle = np.linspace(0, 2 * np.pi, 17)
    return revolved(np.stack([1 + 0.3 * np.cos(angle), 0.3 * np.sin(angle)], axis=1), 40)


def shard() -> Surface:
    return hull(np.random.default_rng(2).normal(size=(14, 3)) * [1, 0.6, 0.3])


def bracket() -> Surface:
    filled = np.ones((3, 2, 2), bool)
    filled[1:, :, 1] = filled[2, 1] = False
    return voxels(filled)


def twisted_ribbon() -> Surface:
    def place(u: Array, v: Array) -> tuple[Array, ...]:
        return (v - 0.5) * np.cos(2.4 * u), (v - 0.5) * np.sin(2.4 * u), 2 * u

    return patch(place, 20, 8)


def coiled_fiber() -> Surface:
    angle = np.linspace(0, 4 * np.pi, 49)
    return tube(np.stack([0.5 * np.cos(angle), 0.5 * np.sin(angle), angle / 6], axis=1), 0.015, 6)


def cup() -> Surface:
    return revolved([(0, 0), (1, 0), (1, 1.2), (0.98, 1.2), (0.98, 0.02), (0, 0.02)], 16)


def noisy_scan(facets: int = 3000) -> Surface:
    noise = np.random.default_rng(3).normal(size=facets // 2 + 2) * 1.1 / facets**0.5
    return displaced(facets, lambda x: waves(4, 12, 2, 0.1)(x) + noise)


def staircase(cells: int = 18) -> Surface:
    x, y, z = np.moveaxis(cell_centers(cells), -1, 0)
    return voxels((0.8 * x + 0.6 * y) ** 2 + (0.8 * y - 0.6 * x) ** 2 / 0.5 + z**2 / 0.4 < 1)


def porous_grain() -> Surface:
    centers = cell_centers(11)
    solid = waves(5, 30, 7, 1)(centers.reshape(-1, 3)).reshape(centers.shape[:3]) > -0.3
    return voxels(solid & (np.linalg.norm(centers, axis=-1) < 1))


def spiky_grain() -> Surface:
    return displaced(
        1200, lambda x: np.where(np.random.default_rng(6).random(len(x)) < 0.06, 0.35, 0.0)
    )


def hair() -> Surface:
    path = np.linspace([0.9, 0, 0], [2, 0, 0.2], 5)
    return join(sphere(2400), tube(path, 0.004, 5))


def rooted_wire() -> Surface:
    """Its long facets start inside the sphere."""
    return join(sphere(600), tube(np.linspace([0.5, 0, 0], [3.5, 0, 0], 2), 0.003, 4))


def stacked_plates() -> Surface:
    return join(*(box(1, 1, 0.02).moved([0.01 * k, 0, 0.025 * k]) for k in range(4)))


def rippled_sphere() -> Surface:
    angle = np.linspace(0, np.pi, 101)
    radius = 1 + 8e-4 * (-1.0) ** np.arange(len(angle))
    return revolved(np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=1), 40)


def fin() -> Surface:
    return join(sphere(1600).scaled([1, 0.7, 0.7]), box(0.5, 0.004, 0.25).moved([1.1, 0, 0]))


def speck() -> Surface:
    return join(sphere(2000), box(0.02, 0.02, 0.02).moved([2.5, 0.3, 0]))


def stud() -> Surface:
    return join(box(2, 2, 1), box(0.03, 0.03, 0.4).moved([0.7, 0.6, 0.6]))


def close_spheres() -> Surface:
    return join(sphere(500).moved([-1, 0, 0]), sphere(300).scaled(0.6).moved([0.6, 0, 0]))


def close_cubes() -> Surface:
    return join(box(1, 1, 1), box(1, 1, 1).moved([1.01, 0.3, 0.2]))


def close_sheets() -> Surface:
    sheet = patch(lambda u, v: (u, v, 0 * u), 1, 1)
    return join(sheet, sheet.moved([0.2, 0.1, 0.01]))


def tip_on_plate() -> Surface:
    return join(box(2, 2, 0.2), revolved([(0, 0.105), (0.5, 1), (0, 1)], 8))


def bead_chain() -> Array:
    random = np.random.default_rng(7)
    steps = random.normal(size=(12, 3)) + np.array([0.8, 0, 0])
    centers = np.cumsum(1.3 * steps / np.linalg.norm(steps, axis=1, keepdims=True), axis=0)
    return np.column_stack([centers, random.uniform(0.6, 1.1, len(centers))])


SPHERE = ellipsoid_mobility(1, 1, 1)

BODIES = [
    Body("sphere", "smooth", lambda: sphere(2000), least_tolerance=1e-5),
    Body("ellipsoid", "smooth", lambda: sphere(800).scaled([1, 0.6, 0.3])),
    Body("grain", "smooth", grain),
    Body("ring", "smooth", ring),
    Body("lentil", "smooth", lambda: sphere(2000).scaled([1, 1, 0.25])),
    Body("cube", "edged", lambda: box(1, 1, 1), least_tolerance=1e-5),
    Body("shard", "edged", shard, least_tolerance=1e-5),
    Body("octahedron", "edged", lambda: hull(np.vstack([np.eye(3), -np.eye(3)]))),
    Body("bracket", "edged", bracket),
    Body("slab", "edged", lambda: revolved([(0, -0.1), (1, -0.1), (1, 0.1), (0, 0.1)], 12)),
    Body("cone", "edged", lambda: revolved([(0, 0), (0.5, 0), (0, 2)], 24)),
    Body("square", "thin", lambda: patch(lambda u, v: (u, v, 0 * u), 1, 1), least_tolerance=1e-5),
    Body("ribbon", "thin", twisted_ribbon),
    Body("fiber", "thin", coiled_fiber),
    Body("wire", "thin", lambda: box(1, 0.001, 0.002)),
    Body("strip", "thin", lambda: patch(lambda u, v: (u, 0.01 * v, 0 * u), 1, 1)),
    Body("cup", "thin", cup),
    Body("slivers", "thin", lambda: revolved([(0, 0), (1, 0)], 256)),
    Body("noisy", "rough", noisy_scan),
    Body("staircase", "rough", staircase),
    Body("porous", "rough", porous_grain),
    Body("rippled", "rough", rippled_sphere),
    Body("spiky", "rough", spiky_grain),
    Body("hair", "many-scaled", hair),
    Body("rooted-wire", "many-scaled", rooted_wire),
    Body("fin", "many-scaled", fin),
    Body("speck", "many-scaled", speck),
    Body("stud", "many-scaled", stud),
    Body("two-spheres", "nearly-touching", close_spheres),
    Body("two-cubes", "nearly-touching", close_cubes),
    Body("two-sheets", "nearly-touching", close_sheets),
    Body("plates", "nearly-touching", stacked_plates),
    Body("tip", "nearly-touching", tip_on_plate),
    Body("bead", "beads", lambda: np.array([[0.0, 0, 0, 1]]), SPHERE, 1e-5),
    Body("two-beads", "beads", lambda: np.array([[-1.0, 0, 0, 1], [0.5, 0, 0, 0.5]])),
    Body("chain", "beads", bead_chain),
    Body("exact-sphere", "exact", "sphere:radius=1", SPHERE, 1e-7),
    Body(
        "exact-ellipsoid",
        "exact",
        "ellipsoid:x=1,y=0.6,z=0.3",
        ellipsoid_mobility(1, 0.6, 0.3),
        1e-7,
    ),
    Body(
        "exact-needle",
        "exact",
        "ellipsoid:x=1,y=0.05,z=0.05",
        ellipsoid_mobility(1, 0.05, 0.05),
        1e-6,
    ),
    Body("exact-lens", "exact", "ellipsoid:x=1,y=1,z=0.05", ellipsoid_mobility(1, 1, 0.05), 1e-6),
    Body("exact-torus", "exact", "torus:radius=1,tube=0.25", least_tolerance=1e-7),
    Body("exact-disk", "exact", "disk:radius=1", ellipsoid_mobility(1, 1, 0), 1e-5),
    Body("exact-box", "exact", "box:x=5,y=4,z=6"),
    Body("exact-cylinder", "exact", "cylinder:radius=5,height=30"),
]


def choose(names: list[str]) -> list[Body]:
    """The bodies with these names or of these families; all of them for no names."""
    unknown = set(names) - {word for body in BODIES for word in (body.name, body.family)}
    if unknown:
        raise SystemExit(f"no body or family is named {', '.join(sorted(unknown))}")
    return [body for body in BODIES if not names or {body.name, body.family} & set(names)]
