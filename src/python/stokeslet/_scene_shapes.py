"""The shapes of a scene, each stored once however many bodies have it."""

import ctypes
import hashlib
import os
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ._convert import doubles
from ._errors import ArgumentError
from ._files import stamp
from ._library import Borrowed, call
from ._mesh import Body, Mesh, as_mesh, names_shape
from ._scene_handle import SceneHandle
from ._scene_records import SceneShape
from ._slip import Slip, slip_struct


def _source_key(body: object) -> Hashable | None:
    """What identifies a body without reading it, if anything does."""
    if isinstance(body, Mesh):
        return body
    if not isinstance(body, str | os.PathLike):
        return None
    if names_shape(body):
        return os.fsdecode(body)
    changed = stamp(body)
    return (os.path.realpath(body), changed) if changed else None


def _content_key(mesh: Mesh) -> Hashable:
    digest = hashlib.sha256(repr((mesh.info.vertices, mesh.info.triangles, mesh._curving)).encode())
    for array in (mesh.vertices, mesh.faces, mesh.radii):
        digest.update(array.tobytes())
    return digest.digest()


def _record(index: int, mesh: Mesh, slips: int = 0, path: bytes | None = None) -> SceneShape:
    name = None if path is None else os.fsdecode(path)
    return SceneShape(index, mesh.info, mesh.vertices, mesh.faces, mesh.radii, slips, name)


class ShapeStore:
    def __init__(self, handle: SceneHandle) -> None:
        self._handle = handle
        self._shapes: list[SceneShape] = []
        self._known: dict[Hashable, SceneShape] = {}
        self._slips: list[object] = []  # which the library calls for as long as the scene lives

    def listed(self) -> list[SceneShape]:
        """For the caller that is using the scene. Those of a table are fetched when first asked."""
        scene = self._handle.owner
        for index in range(len(self._shapes), call("scene_shape_count", scene)):
            mesh = Mesh(Borrowed(call("scene_shape", scene, index)))
            self._shapes.append(_record(index, mesh, path=call("scene_shape_path", scene, index)))
        return self._shapes

    def add(
        self, mesh: Mesh, origin: ArrayLike | None = None, slip: Slip | Sequence[Slip] | None = None
    ) -> SceneShape:
        point = None if origin is None else doubles(origin, "origin", 3)
        index = ctypes.c_size_t()
        with self._handle.use() as scene, self._handle.callbacks as callbacks:
            shapes = self.listed()
            struct = None if slip is None else slip_struct(slip, callbacks)
            self._slips.append(struct)
            call("scene_add_shape", scene, mesh._handle, point, struct, index)
            shapes.append(_record(index.value, mesh, struct.slips if struct else 0))
            return shapes[-1]

    def find(self, body: Body | SceneShape, control: Mapping[str, Any]) -> SceneShape:
        """The stored shape of a body, which is added if it is new."""
        if isinstance(body, SceneShape):
            if self._shapes[body.index : body.index + 1] != [body]:
                raise ArgumentError("this shape belongs to another scene")
            return body
        source = _source_key(body)
        if source in self._known:
            return self._known[source]
        mesh = as_mesh(body, None, control)
        content = _content_key(mesh)
        if content not in self._known:
            self._known[content] = self.add(mesh)
        if source is not None:
            self._known[source] = self._known[content]
        return self._known[content]
