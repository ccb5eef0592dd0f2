"""Bodies: from files, arrays, other packages' meshes and built-in shapes."""

import io
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _header as c
from ._content import Columns, Content, column_list, file_content, in_axis_order, table_content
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
    make_struct,
    read_struct,
    text,
)
from ._errors import ArgumentError, warn
from ._foreign import point_table, vertices_and_faces
from ._library import Owner, call, owned, strings


class _HasVertices(Protocol):
    @property
    def vertices(self) -> Any: ...


class _HasCells(Protocol):
    @property
    def cells(self) -> Any: ...


class _Scene(Protocol):
    def to_mesh(self) -> Any: ...


class _Vtk(Protocol):
    def IsA(self, name: str, /) -> int: ...


class _OpenFile(Protocol):
    def read(self, size: int, /) -> bytes | str: ...
    def close(self) -> object: ...


_Foreign: TypeAlias = _HasVertices | _HasCells | _Scene | _Vtk
_Arrays: TypeAlias = tuple[ArrayLike, ArrayLike] | Mapping[str, ArrayLike] | ArrayLike
Body: TypeAlias = PathLike | bytes | _OpenFile | _Foreign | _Arrays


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
    beads: int = 0  # a pickle of release 1.0 has none


class _Curving(NamedTuple):
    """How to get a true surface again: from a body's name, or by smoothing its triangles."""

    name: str | None = None
    crease_angle: float = math.nan
    normalized: bool = False


class Mesh:
    """One rigid body, as repaired triangles, beads or bare points. stokeslet.mesh makes one.

    The vertices of beads are their centers. `radii` is empty for any other body. `curved` is true
    of an exact or a smoothed body, whose faces only stand for its true surface.
    """

    def __init__(self, handle: Owner[c.Mesh], curving: _Curving | None = None) -> None:
        self._handle = owned(handle, "mesh")
        self.curved = bool(call("mesh_is_curved", handle))
        self._curving = curving if self.curved else None
        struct = c.MeshInfo()
        call("mesh_get_info", handle, struct)
        self.info = info = read_struct(struct, MeshInfo)
        self.vertices: Array = copy_out(call("mesh_vertices", handle), info.vertices, 3)
        self.faces: NDArray[np.uint32] = copy_out(call("mesh_triangles", handle), info.triangles, 3)
        radii = call("mesh_radii", handle) if info.beads else c.Doubles()
        self.radii: Array = copy_out(radii, info.beads, 1)[:, 0]
        self.warnings = strings("mesh_warning", handle)

    def normalize(self) -> "Mesh":
        """The same body with its centroid at 0 and its farthest vertex at distance 1."""
        made = Owner(c.Mesh)
        call("mesh_normalize", self._handle, made.handles)
        curving = self._curving and self._curving._replace(normalized=True)
        return _announce(Mesh(made, curving), self)

    def smooth(self, crease_angle: float | None = None, **control: Unpack[Control]) -> "Mesh":
        """The body that the faces sample: curved through their vertices.

        Rims stay sharp, and so do edges that bend by more than crease_angle: in radians, by default
        40 degrees and at most 80.
        """
        return _announce(smoothed(self, crease_angle, control), self)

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
        curving = [tuple(self._curving)] if self._curving else []
        return self.info, self.vertices, self.faces, self.warnings, self.radii, *curving

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.info, vertices, faces, self.warnings = state[:4]
        self.vertices, self.faces = frozen(vertices), frozen(faces)
        self.radii = frozen(state[4] if self.info.beads else [])
        self._curving = _Curving(*state[5]) if state[5:] else None
        self.curved = self._curving is not None
        if self._curving:
            self._handle = _curved_again(self._curving, vertices, faces)._handle
        elif self.info.beads:
            self._handle = _from_beads(vertices, self.radii, {"progress": False})
        else:
            self._handle = _from_arrays(vertices, [faces], {"progress": False})

    def __repr__(self) -> str:
        info = self.info
        name = f" {info.name!r}" if info.name else ""
        if info.beads:
            count = f"{info.beads} bead{'s' * (info.beads != 1)}"
            return f"<Mesh{name}: {count}, volume {info.volume:.6g}>"
        if not info.triangles:
            return f"<Mesh{name}: {info.vertices} points>"
        inside = "no volume" if np.isnan(info.volume) else f"volume {info.volume:.6g}"
        surface = "a curved surface" if self.curved else f"{info.triangles} triangles"
        return f"<Mesh{name}: {surface}, area {info.area:.6g}, {inside}>"


def smoothed(source: Mesh, crease_angle: float | None, control: Mapping[str, Any]) -> Mesh:
    """Mesh.smooth without the warnings."""
    angle = math.nan if crease_angle is None else float(doubles(crease_angle, "crease_angle"))
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_smooth", source._handle, angle, resources, made.handles)
    return Mesh(made, source._curving or _Curving(crease_angle=angle))


def _curved_again(curving: _Curving, vertices: Array, faces: NDArray[np.uint32]) -> Mesh:
    quiet = {"progress": False}
    if curving.name is None:
        return smoothed(as_mesh(vertices, faces, quiet), curving.crease_angle, quiet)
    named = as_mesh(curving.name, None, quiet)
    return named.normalize() if curving.normalized else named


def names_shape(path: PathLike) -> bool:
    """Whether the library takes the path for NAME:KEY=VALUE,... and not for a file's."""
    name, colon, _ = os.fsdecode(path).partition(":")
    return bool(colon) and name in shapes() and not os.path.lexists(path)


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


def _from_file(
    file: PathLike | Content, columns: str | None, control: Mapping[str, Any]
) -> Owner[c.Mesh]:
    source: tuple[Any, ...]
    if isinstance(file, Content):
        plain, full, source = "mesh_parse", "mesh_parse_with", (file.data, len(file.data))
    else:
        plain, full, source = "mesh_read", "mesh_read_with", (file_name(file),)
    made = Owner(c.Mesh)
    given = {"columns": columns, "file_name": file.name if isinstance(file, Content) else None}
    with long_call(control) as resources:
        if any(value is not None for value in given.values()):
            options = make_struct(c.ReadOptions, "read_options_defaults", given)
            call(full, *source, options, resources, made.handles)
        else:
            call(plain, *source, resources, made.handles)
    return made


def _from_beads(centers: ArrayLike, radii: ArrayLike, control: Mapping[str, Any]) -> Owner[c.Mesh]:
    places = doubles(centers, "centers", -1, 3)
    each = radii if np.ndim(radii) else np.full(len(places), doubles(radii, "radii")[()])
    sizes, made = doubles(each, "radii", len(places)), Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_from_beads", places, sizes, len(places), resources, made.handles)
    return made


def _from_arrays(points: Any, faces: list[Any], control: Mapping[str, Any]) -> Owner[c.Mesh]:
    vertices = doubles(points, "vertices", -1, 3)
    blocks = [indices(block, "faces", -1, -1) for block in faces if np.size(block)]
    if any(block.shape[1] < 3 for block in blocks):
        raise ArgumentError("faces must have one row a face, of three or more corners")
    if any(block.shape[1] > 3 for block in blocks):
        return _from_file(Content(_as_obj(vertices, blocks)), None, control)
    triangles = np.concatenate([np.empty((0, 3), np.uint32), *blocks])
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        arrays = (vertices, len(vertices), triangles, len(triangles))
        call("mesh_from_arrays", *arrays, resources, made.handles)
    return made


def _bare_points(body: Any) -> Any:
    array = np.asanyarray(body)
    if not array.ndim:
        raise TypeError(
            f"a body is a path, an open file, bytes, an array, a table or a mesh, "
            f"not {type(body).__name__}"
        )
    if array.shape[1:] == (4,):
        raise ArgumentError(
            f"points must have the shape (n, 3), not {array.shape}: "
            'for beads, give columns="x,y,z,r" or use stokeslet.beads(centers, radii)'
        )
    return array


def _from_object(body: Any, columns: str | None, control: Mapping[str, Any]) -> Owner[c.Mesh]:
    surface = vertices_and_faces(body)
    if surface is None:
        table, surface = table_content(body, columns), (body, [])
    elif columns is not None:
        raise ArgumentError(f"columns are for a file or a table, not for a {type(body).__name__}")
    else:
        table = None if surface[1] else point_table(body, surface[0])
    if table:
        return _from_file(table, columns, control)
    points, faces = surface
    return _from_arrays(points if faces else _bare_points(points), faces, control)


def as_file(body: Body | Content, control: Mapping[str, Any]) -> PathLike | Content | None:
    """A path that the library can read itself, a file's content, or None for what is no file."""
    if isinstance(body, Content):
        return body
    content = file_content(body, control.get("memory_limit"))
    return body if content is None and isinstance(body, str | os.PathLike) else content


def as_mesh(
    body: Body | Content,
    faces: ArrayLike | None,
    control: Mapping[str, Any],
    columns: Columns = None,
) -> Mesh:
    """stokeslet.mesh without the warnings."""
    names = column_list(columns)
    if faces is not None:
        if names is not None:
            raise ArgumentError("columns are for a file or a table, not for vertices and faces")
        return Mesh(_from_arrays(body, [faces], control))
    if isinstance(body, Mesh) and names is None:
        return body
    file = as_file(body, control)
    if file is None:
        return Mesh(_from_object(body, names, control))
    name = None if isinstance(file, Content) else os.fsdecode(file)
    return Mesh(_from_file(file, names, control), _Curving(name))


def mesh(
    body: Body,
    faces: ArrayLike | None = None,
    *,
    columns: Columns = None,
    **control: Unpack[Control],
) -> Mesh:
    """Reads and repairs a body.

    body is an STL, OBJ, PLY, OFF, point or bead file, as a path, an open file or bytes, perhaps
    compressed; an exact body, like "torus:radius=1,tube=0.25"; a trimesh, meshio or PyVista object;
    a table with named columns; or n x 3 vertices, which without faces are a point list.

    columns names those of a table, like "id,x,y,z,r" or ["x", "y", "z", "diameter"].
    """
    return _announce(as_mesh(body, faces, control, columns))


def beads(centers: ArrayLike, radii: ArrayLike, **control: Unpack[Control]) -> Mesh:
    """The union of true spheres, which may overlap: n x 3 centers, and n radii or one for all."""
    return _announce(Mesh(_from_beads(in_axis_order(centers), radii, control)))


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
    """A surface of triangles around spheres, one a row as x, y, z, radius, each of about that many
    facets. Named columns go by their names. stokeslet.beads keeps them as true spheres."""
    table = table_content(beads, None)
    if table:  # As .xyzr, so that a fourth column of any name is the radius.
        read = _announce(Mesh(_from_file(table._replace(name="beads.xyzr"), None, control)))
        if not read.info.beads:
            raise ArgumentError("beads must have columns x, y, z and r, with no negative radius")
        beads = np.column_stack([read.vertices, read.radii])[read.radii > 0]
    rows = doubles(beads, "beads", -1, 4)
    made = Owner(c.Mesh)
    with long_call(control) as resources:
        call("mesh_from_spheres", rows, len(rows), count(facets, "facets"), resources, made.handles)
    return _announce(Mesh(made))
