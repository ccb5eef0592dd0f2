"""Which outcomes in a checkpoint are those that a batch would compute again."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _header as c
from ._checkpoint import Checkpoint
from ._content import column_list
from ._control import long_call
from ._convert import PathLike
from ._errors import ArgumentError, FormatError, GeometryError, StokesletError
from ._files import stamp
from ._mesh import Mesh, as_mesh
from ._motion import pose_of
from ._placing import tells_of_tolerance
from ._solving import PLACING, MobilityOptions, options_struct, solve
from ._surroundings import handle_of

# An absolute path, the name of a built-in body, or a mesh.
Source: TypeAlias = str | Mesh

# A tensor's state under "mobility", or a message under "error" and, if the input is at fault,
# "invalid".
Outcome: TypeAlias = dict[str, Any]

_LIMITS = ("memory_limit", "time_limit")


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """What decides a tensor, however it was spelled."""
    struct = options_struct(options)
    values = {field[0]: getattr(struct, field[0]) for field in struct._fields_[1:]}
    settings = {k: np.asarray(getattr(v, "value", v)).tolist() for k, v in values.items()}
    angle = options.get("crease_angle")
    return settings | {
        "columns": column_list(options.get("columns")),
        "smooth": bool(options.get("smooth")),
        "crease_angle": None if angle is None else float(angle),
        "placing": _placing(options),
    }


def _placing(options: Mapping[str, Any]) -> list[Any] | None:
    surroundings, position, orientation = map(options.get, PLACING)
    if surroundings is None and position is None and orientation is None:
        return None
    pose = pose_of(position, orientation).tolist()
    if surroundings is None:
        return [pose]
    handle_of(surroundings)  # refuses anything else
    shape = _digest(surroundings.mesh) if surroundings.mesh else surroundings.normal.tolist()
    return [pose, surroundings.boundary, shape]


def _digest(mesh: Mesh) -> str:
    arrays = (mesh.vertices, mesh.faces, mesh.radii)
    curving = repr(tuple(mesh._curving)).encode() if mesh._curving else b""
    return hashlib.sha256(
        b"".join(hashlib.sha256(a.tobytes()).digest() for a in arrays) + curving
    ).hexdigest()


def _lacked(outcome: Outcome) -> list[str]:
    """The limits under which more might have given a better outcome."""
    if "error" in outcome:
        return [] if outcome.get("invalid") else list(_LIMITS)
    missed = " ".join(filter(tells_of_tolerance, outcome["mobility"]["warnings"]))
    return [limit for limit in _LIMITS if limit.removesuffix("_limit") in missed]


def _lists_radii(mesh: Mesh) -> bool:
    """Radii that cannot be used count too. They leave bare points, which the panel method refuses
    at once: for that fault if there is one, and else as an argument."""
    if mesh.info.beads or mesh.info.triangles:
        return bool(mesh.info.beads)
    try:
        solve(mesh, None, {"method": "panel", "progress": False})
    except ArgumentError:
        return False
    except StokesletError:
        pass
    return True


def _same_body(info: Mapping[str, Any], mesh: Mesh) -> bool:
    """Whether a tensor was solved for this body, by its centroid, its reach and its volume."""
    scale = info["scale"]
    solved = np.array([*info["centroid"], info["radius"]]) / scale + [*info["origin"], 0]
    if mesh.info.triangles:
        middle = mesh.info.centroid
        if not np.isclose(info["volume"] / scale**3, mesh.info.volume, 1e-9, 0, equal_nan=True):
            return False
    else:
        middle = mesh.vertices.mean(axis=0)
    reach = np.linalg.norm(mesh.vertices - middle, axis=1).max()
    return bool(np.allclose(solved, [*middle, reach], rtol=1e-12, atol=1e-9 * reach))


class Work:
    """The options of a batch, and its checkpoint if it has one.

    A key holds a body and the settings that always matter. The conditions beside it matter to some
    outcomes only: the limits, and whether radii were ignored.
    """

    def __init__(self, options: Mapping[str, Any], checkpoint: PathLike | None) -> None:
        self._settings, self._defaults = _settings(options), _settings({})
        with long_call({**options, "progress": False}, MobilityOptions) as control:
            self._conditions = {limit: getattr(control, limit) for limit in _LIMITS}
        self._conditions["ignore_radii"] = bool(
            self._settings["ignore_radii"]
            or self._settings["radius"]
            or c.Method.names[self._settings["method"]] in ("oseen", "regularized")
        )
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint)
        self._entries: dict[str, list[dict[str, Any]]] = {}
        for entry in self._checkpoint.entries if self._checkpoint else ():
            body, version, settings = json.loads(entry["key"])
            if "conditions" not in entry:
                # Release 1.0 had its limits in the key, and knew no radii.
                conditions = {limit: settings[limit] for limit in _LIMITS} | {"ignore_radii": True}
                entry |= {"conditions": conditions, "from_1.0": True}
            self._entries.setdefault(self._key(body, version, settings), []).append(entry)

    def _key(self, body: str | None, version: object, settings: Mapping[str, Any]) -> str:
        """A setting that an earlier release lacked is at its default."""
        kept = {
            k: v for k, v in (self._defaults | dict(settings)).items() if k not in self._conditions
        }
        return json.dumps([body, version, kept], sort_keys=True)

    def key(self, source: Source) -> str:
        if isinstance(source, Mesh):
            return self._key(None, _digest(source), self._settings)
        return self._key(source, stamp(source), self._settings)

    def keep(self, key: str, outcome: Outcome) -> None:
        if self._checkpoint:
            self._checkpoint.add({"key": key, "conditions": self._conditions, "outcome": outcome})

    def earlier_outcome(self, key: str, source: Source) -> Outcome | None:
        for entry in reversed(self._entries.get(key, ())):
            outcome: Outcome = entry["outcome"]
            if not self._has_more_room(entry) and self._reads_alike(entry, source):
                return outcome
        return None

    def _has_more_room(self, entry: Mapping[str, Any]) -> bool:
        outcome = entry["outcome"]
        if "error" in outcome and "from_1.0" in entry:
            return False  # its kind is unknown, so reading the file decides
        for limit in _lacked(outcome):
            now, before = self._conditions[limit], entry["conditions"][limit]
            # With no memory_limit, the machine's own may be more than it was.
            if (now or math.inf) > (before or math.inf):
                return True
            if limit == "memory_limit" and not before and "error" not in outcome:
                return True
        return False

    def _reads_alike(self, entry: Mapping[str, Any], source: Source) -> bool:
        """Whether the body meant then what it means now. Reading it is far quicker than solving."""
        old = "from_1.0" in entry
        same_radii = entry["conditions"]["ignore_radii"] == self._conditions["ignore_radii"]
        info = entry["outcome"].get("mobility", {}).get("info")
        if same_radii and not old:
            return True
        if info and info["solver"] == "auto":
            return True  # a saved tensor
        if isinstance(source, str) and stamp(source) is None:
            return False  # a pipe can be read only once
        try:
            mesh = as_mesh(source, None, {"progress": False}, self._settings["columns"])
        except (FormatError, GeometryError):
            return info is None
        except StokesletError:
            return False
        if info is None or (not same_radii and _lists_radii(mesh)):
            return False
        return not old or _same_body(info, mesh)
