"""The faces that bound a finite-element mesh, whatever the order of its cells."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._convert import Array
from ._errors import ArgumentError

# In these tables a word is an edge or a face, and its digits are corners of the cell.
_SIDES = {
    "triangle": "012",
    "quad": "0123",
    "tetra": "021 013 123 203",
    "pyramid": "0321 014 124 234 304",
    "wedge": "021 345 0143 1254 2035",
    "hexahedron": "0321 4567 0154 1265 2376 3047",
}
SHAPES = tuple(_SIDES)

# The parameters (u, v) of a face's corners.
_CORNERS = {3: np.array([[0, 0], [1, 0], [0, 1]]), 4: np.array([[0, 0], [1, 0], [1, 1], [0, 1]])}
_HIGHEST_ORDER = 10


class _Numbering(NamedTuple):
    """After its corners, a cell lists the nodes within these edges and then within these faces,
    where they lie in rows or else in nested rings."""

    edges: str
    faces: str
    rows: bool = False


# VTK's, then Gmsh's. meshio has either under one name, by the format that it read.
_HEXAHEDRON_FACES = "0374 1265 0154 3267 0123 4567"
_NUMBERINGS = {
    "triangle": [_Numbering("01 12 20", "012")],
    "quad": [_Numbering("01 12 32 03", "0123", True), _Numbering("01 12 23 30", "0123")],
    "tetra": [
        _Numbering("01 12 20 03 13 23", "013 231 032 021"),
        _Numbering("01 12 20 30 32 31", "021 013 032 312"),
    ],
    "pyramid": [
        _Numbering("01 12 23 30 04 14 24 34", "0123"),
        _Numbering("01 03 04 12 14 23 24 34", "0321"),
    ],
    "wedge": [
        _Numbering("01 12 20 34 45 53 03 14 25", "012 345 0143 1254 2035", True),
        _Numbering("01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"),
    ],
    "hexahedron": [
        _Numbering("01 12 32 03 45 56 76 47 04 15 26 37", _HEXAHEDRON_FACES, True),
        _Numbering("01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567"),
        # Lagrange cells in files of before VTK 9.
        _Numbering("01 12 32 03 45 56 76 47 04 15 37 26", _HEXAHEDRON_FACES, True),
    ],
}


@dataclass(frozen=True)
class Faces:
    """Faces of one kind. Each row of nodes starts with the corners; where more follow, parameters
    has the (u, v) of every column."""

    nodes: NDArray[Any]
    corners: int
    parameters: Array | None = None


def _words(table: str) -> list[list[int]]:
    return [[int(digit) for digit in word] for word in table.split()]


def _order(shape: str, nodes: int) -> int:
    # Quadratic cells that have no nodes within their faces, or only within some.
    if (shape, nodes) in {("quad", 8), ("wedge", 15), ("hexahedron", 20), ("hexahedron", 24)}:
        return 2
    if shape == "pyramid":
        orders = {5: 1, 13: 2, 14: 2}
    else:
        n = np.arange(2, _HIGHEST_ORDER + 2)
        triangle = n * (n + 1) // 2
        counts = {"triangle": triangle, "quad": n**2, "tetra": triangle * (n + 2) // 3}
        counts |= {"wedge": triangle * n, "hexahedron": n**3}
        orders = {int(count): order for order, count in enumerate(counts[shape], 1)}
    if nodes not in orders:
        raise ArgumentError(f"{shape} cells of {nodes} nodes are not supported")
    return orders[nodes]


def _within_face(corners: int, order: int, rows: bool) -> Iterator[Any]:
    """The parameters, times the order, of the nodes that lie within a face."""
    if rows:
        inner = range(1, order)
        yield from ((i, j) for j in inner for i in inner if corners == 4 or i + j < order)
        return
    for ring, side in enumerate(range(order, -1, -3 if corners == 3 else -2)):
        starts = ring + side * _CORNERS[corners]
        if ring:
            yield from starts if side else starts[:1]
            for start, end in zip(starts, np.roll(starts, -1, axis=0), strict=True):
                yield from (start + (end - start) * step // side for step in range(1, side))


def corner_weights(corners: int, parameters: Any) -> Array:
    """The linear shape functions of a triangle or a quadrilateral, one row a point."""
    u, v = np.reshape(parameters, (-1, 2)).T
    if corners == 3:
        return np.column_stack([1 - u - v, u, v])
    return np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])


@functools.cache
def _node_weights(shape: str, nodes: int, numbering: _Numbering) -> Array:
    """Where each node on the surface of an undistorted cell lies, as a mean of its corners."""
    order, unit = _order(shape, nodes), np.eye(int(max(_SIDES[shape])) + 1)
    along = np.arange(1, order) / order
    weights = [unit]
    weights += [np.column_stack([1 - along, along]) @ unit[e] for e in _words(numbering.edges)]
    for face in _words(numbering.faces):
        within = np.array(list(_within_face(len(face), order, numbering.rows))) / order
        weights.append(corner_weights(len(face), within) @ unit[face])
    return np.concatenate(weights)[:nodes]


def _least_distorted(points: Array, shape: str, cells: NDArray[Any]) -> Array:
    """The node weights of the numbering that these cells follow."""
    sample = points[cells[:: 1 + len(cells) // 1000]]

    def distortion(weights: Array) -> float:
        listed, corners = weights.shape
        return float(np.sum((weights @ sample[:, :corners] - sample[:, :listed]) ** 2))

    return min(
        (_node_weights(shape, cells.shape[1], n) for n in _NUMBERINGS[shape]), key=distortion
    )


def _inverted(points: Array, sides: list[list[int]], cells: NDArray[Any]) -> NDArray[np.bool_]:
    """Which cells have their corners in mirrored order, so that their sides face inward."""
    volumes = np.zeros(len(cells))
    for side in sides:
        a, b, c, d = (points[cells[:, side[i]]] - points[cells[:, 0]] for i in (0, 1, 2, -1))
        volumes += np.einsum("ij,ij->i", a + b + c + d, np.cross(c - a, d - b))
    return volumes < 0


def faces_of(points: Array, shape: str, cells: NDArray[Any]) -> Iterator[Faces]:
    """Every side of cells of one shape and order, facing outward. A surface cell is its side."""
    weights, sides = _least_distorted(points, shape, cells), _words(_SIDES[shape])
    inverted = _inverted(points, sides, cells) if len(sides) > 1 else np.zeros(len(cells), bool)
    for chosen, direction in ((cells[~inverted], 1), (cells[inverted], -1)):
        for side in (side[::direction] for side in sides if len(chosen)):
            on_side = np.flatnonzero(weights[:, side].sum(axis=1) > 1 - 1e-9)
            columns = [*side, *on_side[len(side) :]]
            parameters = weights[np.ix_(columns, side)] @ _CORNERS[len(side)]
            yield Faces(chosen[:, columns], len(side), parameters if columns != side else None)


def outer_faces(sides: list[Faces], surfaces: list[Faces]) -> list[Faces]:
    """The sides that belong to one solid cell alone, and the surface cells but for those that only
    mark the side of a solid, as meshers write them."""
    kept = []
    for corners in sorted({faces.corners for faces in sides + surfaces}):
        solid, flat = ([f for f in group if f.corners == corners] for group in (sides, surfaces))
        if not solid:
            kept += flat
            continue
        keys = np.sort(np.concatenate([faces.nodes[:, :corners] for faces in solid + flat]))
        labels = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        ends = np.cumsum([len(faces.nodes) for faces in solid + flat])
        solids = np.bincount(labels[: ends[len(solid) - 1]], minlength=len(labels))[labels]
        for index, (faces, uses) in enumerate(
            zip(solid + flat, np.split(solids, ends[:-1]), strict=True)
        ):
            kept.append(replace(faces, nodes=faces.nodes[uses == int(index < len(solid))]))
    return [faces for faces in kept if len(faces.nodes)]


def polygons(rows: Iterable[Any]) -> list[NDArray[Any]]:
    """Lists of corners, in blocks that each have one length."""
    by_length: dict[int, list[Any]] = {}
    for row in rows:
        by_length.setdefault(len(row), []).append(row)
    return [np.array(block) for block in by_length.values()]
