"""The vertices and faces of other packages' meshes, without importing those packages."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

# The faces of meshio's volume cells, as corners in VTK's order.
_SIDES: dict[str, list[tuple[int, ...]]] = {
    "tetra": [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
    "wedge": [(0, 1, 2), (3, 5, 4), (0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0)],
    "hexahedron": [
        (0, 3, 2, 1),
        (4, 5, 6, 7),
        (0, 1, 5, 4),
        (1, 2, 6, 5),
        (2, 3, 7, 6),
        (3, 0, 4, 7),
    ],
}
_SURFACES = ("triangle", "quad", "polygon")


def _boundary(blocks: list[Any]) -> list[NDArray[Any]]:
    """The faces that belong to one volume cell alone."""
    sides = [block.data[:, side] for block in blocks for side in _SIDES[block.type]]
    boundary = []
    for corners in sorted({side.shape[1] for side in sides}):
        faces = np.concatenate([side for side in sides if side.shape[1] == corners])
        _, first, uses = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
        boundary.append(faces[first[uses == 1]])
    return boundary


def _meshio_faces(cells: list[Any]) -> list[NDArray[Any]]:
    blocks = [block for block in cells if block.dim >= 2]
    for block in blocks:
        if block.type not in (*_SURFACES, *_SIDES):
            raise ArgumentError(f"cells of type {block.type} are not supported: use linear cells")
    if not blocks and any(block.dim == 1 for block in cells):
        raise ArgumentError("the mesh has lines but no surface")
    surfaces = [block.data for block in blocks if block.type in _SURFACES]
    return surfaces + _boundary([block for block in blocks if block.type in _SIDES])


def vertices_and_faces(body: Any) -> tuple[Any, list[Any]]:
    """The vertices, and the faces in blocks that each have one number of corners."""
    if hasattr(body, "points") and hasattr(body, "cells"):
        points = body.points
        flat = np.shape(points)[1:] == (2,)
        return np.pad(points, ((0, 0), (0, 1))) if flat else points, _meshio_faces(body.cells)
    if hasattr(body, "geometry") and hasattr(body, "to_mesh"):
        body = body.to_mesh()
    if hasattr(body, "vertices"):
        return body.vertices, [body.faces] if hasattr(body, "faces") else []
    if isinstance(body, tuple) and len(body) == 2 and np.ndim(body[0]) == 2:
        return body[0], [body[1]]
    return body, []
