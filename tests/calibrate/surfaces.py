"""Triangulated surfaces to build the calibration's bodies from. Nothing here uses the library."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import ConvexHull

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


class Surface(NamedTuple):
    """Vertices may repeat and triangles may face either way: the reader repairs both."""

    vertices: Array
    triangles: Indices

    def scaled(self, factors: ArrayLike) -> "Surface":
        return Surface(self.vertices * np.asarray(factors, float), self.triangles)

    def moved(self, offset: ArrayLike) -> "Surface":
        return Surface(self.vertices + np.asarray(offset, float), self.triangles)

    def as_off(self) -> str:
        # Rounded, so that the last bit of a sine does not change the body's hash.
        vertices = (" ".join(f"{x:.10f}" for x in row) for row in self.vertices.round(10) + 0.0)
        triangles = (f"3 {a} {b} {c}" for a, b, c in self.triangles)
        counts = f"{len(self.vertices)} {len(self.triangles)} 0"
        return "\n".join(["OFF", counts, *vertices, *triangles, ""])


def join(*parts: Surface) -> Surface:
    starts = np.cumsum([0, *(len(part.vertices) for part in parts[:-1])])
    return Surface(
        np.vstack([part.vertices for part in parts]),
        np.vstack([part.triangles + start for part, start in zip(parts, starts, strict=True)]),
    )


def hull(points: Array) -> Surface:
    triangles = np.sort(ConvexHull(points).simplices.astype(np.int64), axis=1)
    return Surface(points, np.unique(triangles, axis=0))


def sphere(facets: int) -> Surface:
    """The unit sphere, through a Fibonacci lattice."""
    index = np.arange(facets // 2 + 2) + 0.5
    height, angle = 1 - 2 * index / len(index), np.pi * (1 + 5**0.5) * index
    radius = np.sqrt(1 - height**2)
    return hull(np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=1))


def displaced(facets: int, height: Callable[[Array], Array]) -> Surface:
    """The unit sphere, raised by a function of the direction."""
    directions, triangles = sphere(facets)
    return Surface(directions * (1 + height(directions))[:, None], triangles)


def waves(seed: int, count: int, wavenumber: float, amplitude: float) -> Callable[[Array], Array]:
    """A random field with that root mean square."""
    random = np.random.default_rng(seed)
    vectors = random.normal(size=(3, count)) * wavenumber / 3**0.5
    phases = random.uniform(0, 2 * np.pi, count)
    return lambda x: amplitude * (2 / count) ** 0.5 * np.cos(x @ vectors + phases).sum(axis=1)


def patch(place: Callable[[Array, Array], tuple[Array, ...]], rows: int, columns: int) -> Surface:
    """The image of the unit square."""
    u, v = np.meshgrid(np.linspace(0, 1, rows + 1), np.linspace(0, 1, columns + 1), indexing="ij")
    index = np.arange(u.size).reshape(u.shape)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    return Surface(np.stack(place(u, v), axis=-1).reshape(-1, 3), triangles)


def revolved(profile: ArrayLike, sides: int) -> Surface:
    """A line through points (radius, z), turned about z."""
    radii, heights = np.asarray(profile, float).T
    knots = np.linspace(0, 1, len(radii))

    def place(u: Array, v: Array) -> tuple[Array, ...]:
        radius, angle = np.interp(u, knots, radii), 2 * np.pi * v
        return radius * np.cos(angle), radius * np.sin(angle), np.interp(u, knots, heights)

    return patch(place, len(radii) - 1, sides)


def tube(path: Array, radius: float, sides: int) -> Surface:
    """A closed wire along points that never run along z."""
    along = np.gradient(path, axis=0)
    first = np.cross(along, [0, 0, 1])
    frame = np.stack([first, np.cross(along, first)], axis=1)
    frame *= radius / np.linalg.norm(frame, axis=2, keepdims=True)
    angle = np.linspace(0, 2 * np.pi, sides + 1)
    rings = path[:, None] + np.stack([np.cos(angle), np.sin(angle)], axis=1) @ frame
    ends = np.repeat(path[[0, -1], None], sides + 1, axis=1)
    vertices = np.concatenate([ends[:1], rings, ends[1:]]).reshape(-1, 3)
    return Surface(vertices, patch(lambda u, v: (u, v, u), len(path) + 1, sides).triangles)


def voxels(filled: ArrayLike) -> Surface:
    """The faces between filled and empty unit cells."""
    padded = np.pad(np.asarray(filled, bool), 1)
    squares = []
    for axis in range(3):
        normal, first, second = np.roll(np.eye(3), -axis, axis=0)
        corners = np.array([0 * first, first, first + second, second]) + normal - 1
        steps = np.diff(padded.astype(int), axis=axis)
        squares.append(np.argwhere(steps < 0)[:, None] + corners)
        squares.append(np.argwhere(steps > 0)[:, None] + corners[::-1])
    vertices = np.concatenate(squares).reshape(-1, 3)
    triangles = np.arange(len(vertices), dtype=np.int64).reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]]
    return Surface(vertices, triangles.reshape(-1, 3))


def box(x: float, y: float, z: float) -> Surface:
    return voxels([[[True]]]).moved(-0.5).scaled([x, y, z])


def cell_centers(count: int) -> Array:
    """Of a grid on the cube from -1 to 1, as count x count x count x 3."""
    line = (2 * np.arange(count) + 1) / count - 1
    return np.stack(np.meshgrid(line, line, line, indexing="ij"), axis=-1)
