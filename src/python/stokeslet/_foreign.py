"""The vertices and faces of other packages' meshes, without importing those packages."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cells import SHAPES, Faces, faces_of, outer_faces, polygons
from ._content import Content, as_csv
from ._convert import Array, doubles, indices
from ._curved import Surface, converged, subdivided
from ._errors import ArgumentError, warn

# The numbers of VTK's cell types. VTK's own filter finds the surface of any others.
_VTK_SHAPES = {
    number: shape
    for shape, numbers in {
        "vertex": (1, 2),
        "line": (3, 4, 21, 35),
        "polygon": (7,),
        "triangle": (5, 22),
        "quad": (9, 23, 28),
        "tetra": (10, 24),
        "pyramid": (14, 27),
        "wedge": (13, 26, 32),
        "hexahedron": (12, 25, 29, 33),
    }.items()
    for number in numbers
}
_MESHIO_ALIASES = {"tetrahedron": "tetra", "quadrilateral": "quad", "curve": "line"}


def _positions(points: Any) -> Array:
    flat = np.shape(points)[1:] == (2,)
    return doubles(np.pad(points, ((0, 0), (0, 1))) if flat else points, "points", -1, 3)


def _without_unused(points: Array, blocks: list[NDArray[Any]]) -> Surface:
    used = np.unique(np.concatenate([np.empty(0, int), *(block.ravel() for block in blocks)]))
    return points[used], [np.searchsorted(used, block) for block in blocks]


def _surface_of(points: Array, cells: list[tuple[str, Any]]) -> Surface:
    """cells are blocks of one shape and length. Those of a polyhedron are its sides."""
    sides: list[Faces] = []
    surfaces: list[Faces] = []
    for shape, block in cells:
        if shape in ("vertex", "line") or not len(block):
            continue
        nodes = indices(block, "cells", -1, -1).astype(np.int64)
        if nodes.max() >= len(points):
            raise ArgumentError(
                f"a cell has node {nodes.max()}, but there are {len(points)} points"
            )
        found = faces_of(points, shape, nodes) if shape in SHAPES else [Faces(nodes, len(nodes[0]))]
        (surfaces if shape in ("triangle", "quad", "polygon") else sides).extend(found)
    faces = outer_faces(sides, surfaces)
    if sides and not faces:
        raise ArgumentError("the cells have no outer side: is each of them listed twice?")
    if not faces and any(shape == "line" for shape, _ in cells):
        raise ArgumentError("the mesh has lines but no surface")
    blocks = [each.nodes for each in faces]
    if all(each.parameters is None for each in faces):
        return _without_unused(points, blocks) if sides else (points, blocks)
    points, blocks = _without_unused(points, blocks)
    faces = [Faces(b, each.corners, each.parameters) for b, each in zip(blocks, faces, strict=True)]
    return converged(lambda level: _without_unused(*subdivided(points, faces, level)))


def _meshio_cells(blocks: Any) -> Iterator[tuple[str, Any]]:
    for block in blocks:
        name = re.sub(r"^vtk_lagrange_|\d+$", "", block.type.lower())
        shape = _MESHIO_ALIASES.get(name, name)
        if shape == "polyhedron":
            sides = polygons(side for cell in block.data for side in cell)
            yield from ((shape, each) for each in sides)
        elif shape in _VTK_SHAPES.values():
            yield shape, block.data
        else:
            raise ArgumentError(f"cells of type {block.type} are not supported")


def _vtk_cells(grid: Any) -> Iterator[tuple[str, Any]]:
    """Those of an unstructured grid."""
    if not grid.n_cells:
        return
    types, nodes = np.asarray(grid.celltypes), np.asarray(grid.cell_connectivity)
    offsets = np.asarray(grid.cell_offsets if hasattr(grid, "cell_offsets") else grid.offset)
    lengths = np.diff(offsets)
    for number in np.unique(types):
        for length in np.unique(lengths[types == number]):
            starts = offsets[:-1][(types == number) & (lengths == length)]
            yield _VTK_SHAPES[number], nodes[starts[:, None] + np.arange(length)]


def _filtered_surface(data: Any, level: int) -> Surface:
    """By VTK, which knows every cell type, and which cells are hidden."""
    options: dict[str, object] = {"nonlinear_subdivision": level}
    if "algorithm" in inspect.signature(data.extract_surface).parameters:
        options["algorithm"] = "dataset_surface"
    grid = data.extract_surface(**options).triangulate().cast_to_unstructured_grid()
    if not grid.n_cells:
        raise ArgumentError(f"the {type(data).__name__} has no surface")
    return _surface_of(_positions(grid.points), list(_vtk_cells(grid)))


def _dataset_surface(data: Any) -> Surface:
    if not data.n_cells:
        return _positions(data.points), []
    if data.IsA("vtkImageData") or data.IsA("vtkRectilinearGrid"):
        if data.point_data or data.cell_data:
            name = type(data).__name__
            warn([f"the body is the {name}'s whole box: its threshold() or contour() picks a part"])
    elif data.IsA("vtkPolyData") or data.IsA("vtkUnstructuredGrid"):
        grid = data.cast_to_unstructured_grid()
        if (
            "vtkGhostType" not in grid.cell_data
            and np.isin(grid.celltypes, list(_VTK_SHAPES)).all()
        ):
            return _surface_of(_positions(grid.points), list(_vtk_cells(grid)))
        return converged(lambda level: _filtered_surface(grid, level))
    return _filtered_surface(data, 1)


def _datasets(data: Any) -> Iterator[Any]:
    if data.IsA("vtkCompositeDataSet"):
        yield from (each for block in data if block is not None for each in _datasets(block))
    elif not hasattr(data, "cast_to_unstructured_grid"):
        raise TypeError(f"a {type(data).__name__} is not a body: pyvista.wrap converts VTK's data")
    elif data.n_points:
        yield data


def _pyvista_surface(body: Any) -> Surface:
    datasets = list(_datasets(body))
    if not datasets:
        raise ArgumentError(f"the {type(body).__name__} is empty")
    parts = [_dataset_surface(data) for data in datasets]
    if len(parts) > 1 and not all(blocks for _, blocks in parts):
        raise ArgumentError(f"a block of the {type(body).__name__} has points but no surface")
    starts = np.cumsum([0, *(len(points) for points, _ in parts[:-1])])
    blocks = [block + start for part, start in zip(parts, starts, strict=True) for block in part[1]]
    return np.concatenate([points for points, _ in parts]), blocks


def point_table(body: Any, points: Any) -> Content | None:
    """A cloud's points with the numbers that it has for each, which may be radii."""
    cloud = next(_datasets(body)) if hasattr(body, "IsA") else body
    scalars = {
        name: values
        for name, values in getattr(cloud, "point_data", {}).items()
        if np.shape(values) == (len(points),) and name.lower() not in ("x", "y", "z")
    }
    return as_csv([*"xyz", *scalars], [*points.T, *scalars.values()]) if scalars else None


def vertices_and_faces(body: Any) -> tuple[Any, list[Any]] | None:
    """The vertices, and the faces in blocks that each have one number of corners. None for what
    is no package's mesh."""
    if hasattr(body, "IsA"):
        return _pyvista_surface(body)
    if hasattr(body, "points") and hasattr(body, "cells"):
        if not all(hasattr(block, "type") for block in body.cells):
            raise TypeError(f"the cells of a {type(body).__name__} are not like meshio's")
        return _surface_of(_positions(body.points), list(_meshio_cells(body.cells)))
    if hasattr(body, "geometry") and hasattr(body, "to_mesh"):
        body = body.to_mesh()
    if hasattr(body, "vertices"):
        return body.vertices, [body.faces] if hasattr(body, "faces") else []
    if isinstance(body, tuple) and len(body) == 2 and np.ndim(body[0]) == 2:
        return body[0], [body[1]]
    return None
