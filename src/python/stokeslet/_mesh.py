"""Bodies: from files, arrays, other packages' meshes and built-in shapes."""

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _header as c
from ._control import Control, long_call
from ._convert import (
    Array,
    PathLike,
    copy_out,
    count,
    doubles,
    file_name,
    frozen,
    indices,
    read_struct,
    text,
)
from ._errors import ArgumentError, warn
from ._foreign import vertices_and_faces
from ._library import Owner, call, strings


class _HasVertices(Protocol):
    @property
    def vertices(self) -> Any: ...


class _HasCells(Protocol):
    @property
    def cells(self) -> Any: ...


class _Scene(Protocol):
    def to_mesh(self) -> Any: ...


Body: TypeAlias = (
    PathLike | bytes | _HasVertices | _HasCells | _Scene | tuple[ArrayLike, ArrayLike] | ArrayLike
)


@dataclass(frozen=True, eq=False)
class MeshInfo:
    """What was read and what was repaired, in the file's unit. What is not known is NaN."""

    format: str
    name: str
    vertices: int
    triangles: int
    parts: int
    area: float
    wetted_area: float
    volume: float
    centroid: Array
    radius: float
    lower: Array
    upper: Array
    triangles_read: int
    welded_vertices: int
    unused_vertices: int
    repeated_points: int
    t_junctions: int
    empty_triangles: int
    doubled_triangles: int
    flipped_triangles: int
    open_edges: int
    holes: int
    nonmanifold_edges: int
    cavities: int
    buried_triangles: int
    spacing_median: float
    spacing_min: float
    spacing_max: float
    spacing_spread: float
    area_change: float
    volume_change: float


class Mesh:
    """One rigid body, as repaired triangles or as bare points. stokeslet.mesh makes one."""

    def __init__(self, handle: Owner[c.Mesh]) -> None:
        self._handle = handle
        struct = c.MeshInfo()
        call("mesh_get_info", handle, struct)
        self.info = info = read_struct(struct, MeshInfo)
        self.vertices: Array = copy_out(call("mesh_vertices", handle), info.vertices, 3)
        self.faces: NDArray[np.uint32] = copy_out(call("mesh_triangles", handle), info.triangles, 3)
        self.warnings = strings("mesh_warning", handle)

    def normalize(self) -> "Mesh":
        """The same body with its centroid at 0 and its farthest vertex at distance 1."""
        made = Owner(c.Mesh)
        call("mesh_normalize", self._handle, made.handles)
        return _announce(Mesh(made), self)

    def remesh(self, points: int, **control: Unpack[Control]) -> "Mesh":
        """About that many evenly spaced nodes on the wetted surface, and triangles between them."""
        made = Owner(c.Mesh)
        with long_call(control) as resources:
            call("mesh_remesh", self._handle, count(points, "points"), resources, made.handles)
        return _announce(Mesh(made), self)

    def write(
        self, path: PathLike, format: Literal["stl", "stl-text", "obj", "ply", "xyz"] | None = None
    ) -> None:
        """Writes a file, by default in the format that its extension names."""
        call("mesh_write", self._handle, file_name(path), text(format))

    def __getstate__(self) -> tuple[Any, ...]:
        return self.info, self.vertices, self.faces, self.warnings

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.info, vertices, faces, self.warnings = state
        self.vertices, self.faces = frozen(vertices), frozen(faces)
        self._handle = _from_arrays(vertices, [faces], {"progress": False})

    def __repr__(self) -> str:
        info = self.info
        name = f" {info.name!r}" if info.name else ""
        if not info.triangles:
            return f"<Mesh{name}: {info.vertices} points>"
        inside = "no volume" if np.isnan(info.volume) else f"volume {info.volume:.6g}"
        return f"<Mesh{name}: {info.triangles} triangles, area {info.area:.6g}, {inside}>"


def _announce(made: Mesh, source: Mesh | None = None) -> Mesh:
    warn(message for message in made.warnings if not source or message not in source.warnings)
    return made


def _as_obj(vertices: Array, blocks: list[NDArray[np.uint32]]) -> bytes:
    """Polygons go by way of OBJ, whose reader splits concave ones correctly."""
    file = io.BytesIO()
    np.savetxt(file, vertices, "v %.17g %.17g %.17g")
    for block in blocks:
        np.savetxt(file, block.astype(np.int64) + 1, "f" + " %d" * block.shape[1])
    return file.getvalue()


def _from_bytes(content: bytes, control: Mapping[str, Any]) -> Owner[c.Mesh]:
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_parse", content, len(content), resources, made.handles)
    return made


def _from_arrays(points: Any, faces: list[Any], control: Mapping[str, Any]) -> Owner[c.Mesh]:
    vertices = doubles(points, "vertices", -1, 3)
    blocks = [indices(block, "faces", -1, -1) for block in faces if np.size(block)]
    if any(block.shape[1] < 3 for block in blocks):
        raise ArgumentError("faces must have one row a face, of three or more corners")
    if any(block.shape[1] > 3 for block in blocks):
        return _from_bytes(_as_obj(vertices, blocks), control)
    triangles = np.concatenate([np.empty((0, 3), np.uint32), *blocks])
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        arrays = (vertices, len(vertices), triangles, len(triangles))
        call("mesh_from_arrays", *arrays, resources, made.handles)
    return made


def as_mesh(body: Body, faces: ArrayLike | None, control: Mapping[str, Any]) -> Mesh:
    """stokeslet.mesh without the warnings."""
    if faces is not None:
        return Mesh(_from_arrays(body, [faces], control))
    if isinstance(body, Mesh):
        return body
    if isinstance(body, bytes):
        return Mesh(_from_bytes(body, control))
    if not isinstance(body, str | os.PathLike):
        return Mesh(_from_arrays(*vertices_and_faces(body), control))
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_read", file_name(body), resources, made.handles)
    return Mesh(made)


def mesh(body: Body, faces: ArrayLike | None = None, **control: Unpack[Control]) -> Mesh:
    """Reads and repairs a body.

    body is the path or the bytes of an STL, OBJ, PLY, OFF or point file; a trimesh or meshio
    object; or n x 3 vertices, which without faces are a point list.
    """
    return _announce(as_mesh(body, faces, control))


def shape(name: str, **parameters: float | str) -> Mesh:
    """A built-in body, like shape("cylinder", radius=2, height=0.5). See shapes().

    An angle is in radians, or a string like "30deg".
    """
    listed = ",".join(
        f"{key}={value if isinstance(value, str) else float(value)}"
        for key, value in parameters.items()
    )
    made = Owner(c.Mesh)
    call("mesh_from_shape", text(name), text(listed or None), made.handles)
    return _announce(Mesh(made))


def shapes() -> dict[str, str]:
    """The names of the built-in bodies, each with a line on its parameters."""
    return dict(zip(strings("shape_name"), strings("shape_description"), strict=True))


def spheres(beads: ArrayLike, facets: int = 0, **control: Unpack[Control]) -> Mesh:
    """The union of spheres, one a row as x, y, z, radius, each of about that many facets."""
    rows = doubles(beads, "beads", -1, 4)
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_from_spheres", rows, len(rows), count(facets, "facets"), resources, made.handles)
    return _announce(Mesh(made))
