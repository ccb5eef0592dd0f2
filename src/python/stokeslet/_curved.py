"""Flat triangles on the curved faces of higher-order cells."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._cells import Faces, corner_weights
from ._convert import Array

# Vertices, and faces in blocks that each have one number of corners.
Surface: TypeAlias = tuple[Array, list[NDArray[Any]]]

# The error falls fourfold with each halving, so a third of the last change is left: 1e-4 of the
# volume or area, and less of a length.
_SETTLED = 3e-4
_MOST_FACES = 1_000_000


def _grid(corners: int, steps: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """A face's parameters, times steps, and the triangles between them."""
    i, j = np.indices((steps + 1, steps + 1))
    inside = (i + j <= steps) | (corners == 4)
    number = np.where(inside, np.cumsum(inside).reshape(i.shape) - 1, -1)
    a, b, c, d = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    triangles = np.stack([a, b, d, b, c, d], axis=-1).reshape(-1, 3)
    return np.column_stack([i[inside], j[inside]]), triangles[triangles.min(axis=1) >= 0]


def _shape_functions(corners: int, nodes: Array, at: Array) -> Array:
    """The Lagrange polynomials of the nodes' parameters: one row for each point of at."""
    order = int(np.sum(nodes[:, 1] < 1e-9)) - 1
    powers = [(i, j) for i, j in np.ndindex(order + 1, order + 1) if corners == 4 or i + j <= order]
    # The eight-node quadrilateral lacks the last term, u^2 v^2.
    exponents: NDArray[Any] = np.array(powers[: len(nodes)])
    known, wanted = (np.prod((2 * uv[:, None] - 1) ** exponents, axis=-1) for uv in (nodes, at))
    return np.linalg.solve(known.T, wanted.T).T


def subdivided(points: Array, faces: list[Faces], level: int) -> Surface:
    """With each edge of the curved faces cut in 2**level. Neighbors share their vertices."""
    steps, total = 2**level, len(points)
    linear = [each.nodes for each in faces if each.parameters is None]
    # A vertex is named by the ends of its edge and its place along it. A corner is both ends.
    names = [np.arange(total)[:, None] * [1, 1, 0]]
    places, triangles = [points], []
    for each in faces:
        if each.parameters is None:
            continue
        grid, pattern = _grid(each.corners, steps)
        positions = (
            _shape_functions(each.corners, each.parameters, grid / steps) @ points[each.nodes]
        )
        weights, corners = (
            corner_weights(each.corners, grid / steps),
            each.nodes[:, None, : each.corners],
        )
        low = np.where(weights > 0, corners, len(points)).min(axis=-1)
        high = np.where(weights > 0, corners, 0).max(axis=-1)
        along = np.rint(steps * np.sum(weights * (corners != low[..., None]), axis=-1))
        numbers = total + np.arange(low.size).reshape(low.shape)
        low = np.where(np.count_nonzero(weights, axis=1) > 2, numbers, low)
        names.append(np.stack([low, high, along], axis=-1).reshape(-1, 3).astype(np.int64))
        places.append(positions.reshape(-1, 3))
        triangles.append(numbers[:, pattern].reshape(-1, 3))
        total += low.size
    _, first, merged = np.unique(
        np.concatenate(names), axis=0, return_index=True, return_inverse=True
    )
    return np.concatenate(places)[first], [merged.ravel()[block] for block in linear + triangles]


def _measures(surface: Surface, apex: Array) -> Array:
    """The area, and the volume of the cones from apex to the faces, whichever way these wind."""
    sums = np.zeros(2)
    for block in surface[1]:
        corners = surface[0][block] - apex
        normals = np.cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1)
        sums += np.linalg.norm(normals, axis=1).sum(), abs(np.sum(normals * corners[:, 0], 1)).sum()
    return sums


def converged(surface_at: Callable[[int], Surface]) -> Surface:
    """The surface at the first level of subdivision that a finer one would hardly change."""
    surface, level = surface_at(1), 1
    apex = surface[0].mean(axis=0)
    before = _measures(surface, apex)
    while 0 < 4 * sum(map(len, surface[1])) <= _MOST_FACES:
        level += 1
        finer = surface_at(level)
        after = _measures(finer, apex)
        # Rounding is all the volume that a flat sheet has.
        change, scale = abs(after - before), np.maximum(after, [0, 1e-3 * after[0] ** 1.5])
        if not np.any(change > _SETTLED / 4 * scale):
            break
        surface, before = finer, after
        if not np.any(change > _SETTLED * scale):
            break
    return surface
