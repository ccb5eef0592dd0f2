"""The mobility tensor."""

import ctypes
import functools
import math
import os
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _analysis, _flow, _motion, _physical, _placing, _report, _slip
from . import _header as c
from ._content import Columns, Content, column_list
from ._control import Control, control_options, long_call, own_options
from ._convert import (
    Array,
    PathLike,
    check_options,
    doubles,
    file_name,
    frozen,
    make_struct,
    read_struct,
    text,
)
from ._errors import ArgumentError, FileError, FormatError, ToleranceWarning, warn
from ._files import stamp, written_text
from ._library import Owner, call, owned, strings
from ._mesh import Body, Mesh, as_file, as_mesh, names_shape, smoothed
from ._surroundings import Surroundings, handle_of

Method: TypeAlias = Literal["auto", "panel", "oseen", "rpy", "regularized"]
Solver: TypeAlias = Literal["auto", "dense", "iterative", "tree"]

PLACING = ("surroundings", "position", "orientation")


class MobilityOptions(Control, total=False):
    """The keywords of stokeslet.mobility."""

    method: Method | None
    solver: Solver | None
    tolerance: float | None
    points: int | None
    beta: float | None
    radius: float | None
    origin: ArrayLike | None
    viscosity: float | None
    unit: str | float | None
    normalize: bool
    strain: bool
    estimate: bool
    ignore_radii: bool
    columns: Columns
    smooth: bool
    crease_angle: float | None
    surroundings: Surroundings | None
    position: ArrayLike | None
    orientation: "_motion.Orientation | None"


@dataclass(frozen=True, eq=False)
class MobilityInfo:
    """All that is known of a tensor. What is not known is NaN.

    origin is the reference point in the file's coordinates. Other positions are measured from
    it, in the tensor's units.
    """

    matrix: Array
    resistance: Array
    a: Array
    b: Array
    c: Array
    error_estimate: float
    origin: Array
    scale: float
    unit: float
    viscosity: float
    volume: float
    area: float
    radius: float
    centroid: Array
    center_of_mobility: Array
    center_of_resistance: Array
    stokeslet_radius: float
    method: Method
    solver: Solver
    points: int
    iterations: int
    elements: int
    has_strain: bool


class Mobility:
    """The 6x6 tensor of (V, Omega) = M (F, tau), where F and tau act on the body from outside.

    stokeslet.mobility and Mobility.from_matrix make one. `converged` is False if the tolerance
    was missed.

    A placed tensor has a `placement`. Unless it was loaded or unpickled, it also keeps its
    `surroundings`, and until a shift, in `unbounded` the tensor that was placed. Else they are
    None.
    """

    surroundings: Surroundings | None = None
    unbounded: "Mobility | None" = None

    def __init__(
        self,
        handle: Owner[c.Mobility],
        converged: bool = True,
        find_mesh: Callable[[], Mesh] | None = None,
    ) -> None:
        self._handle = owned(handle, "mobility")
        struct = c.MobilityInfo()
        call("mobility_get_info", handle, struct)
        self.info = read_struct(struct, MobilityInfo)
        self.warnings = strings("mobility_warning", handle)
        self.converged = converged
        self.placement = _placing.read_placement(handle)
        self._find_mesh = find_mesh if self.info.elements else None

    @classmethod
    def from_matrix(cls, matrix: ArrayLike, error_estimate: float = math.nan) -> "Mobility":
        """From a symmetric, positive definite matrix and its relative error (NaN: exact)."""
        made, rows = Owner(c.Mobility), doubles(matrix, "matrix", 6, 6)
        call("mobility_from_matrix", rows, float(error_estimate), made.handles)
        result = cls(made)
        warn(result.warnings)
        return result

    @property
    def matrix(self) -> Array:
        """M = [[A, B^T], [B, C]]."""
        return self.info.matrix

    @property
    def resistance(self) -> Array:
        """The inverse of M."""
        return self.info.resistance

    @property
    def error_estimate(self) -> float:
        """Of the worst relative error of the dissipation under any load."""
        return self.info.error_estimate

    @property
    def mesh(self) -> Mesh | None:
        """The body that was solved for; None for a tensor that was loaded or unpickled."""
        return self._find_mesh() if self._find_mesh else None

    def shift(self, offset: ArrayLike) -> "Mobility":
        """The same body with the reference point, where the force acts, moved by offset."""
        made = Owner(c.Mobility)
        call("mobility_shift", self._handle, doubles(offset, "offset", 3), made.handles)
        shifted = self._derived(made)
        shifted.surroundings = self.surroundings
        warn(message for message in shifted.warnings if message not in self.warnings)
        return shifted

    def _derived(self, handle: Owner[c.Mobility]) -> "Mobility":
        made = Mobility(handle, self.converged, self._find_mesh)
        made.warnings = tuple(dict.fromkeys(self.warnings + made.warnings))
        return made

    def write(self, path: PathLike) -> None:
        """Saves text that stokeslet.mobility reads as the same bits, and numpy.loadtxt as M."""
        call("mobility_write", self._handle, file_name(path))

    respond = _flow.respond
    forces = _flow.forces
    write_forces = _flow.write_forces
    flow = _flow.flow
    write_flow = _flow.write_flow
    boundary_distance = _flow.boundary_distance
    write_surfaces = _flow.write_surfaces
    interior_flow = _flow.interior_flow
    swim = _slip.swim
    gap = _placing.gap
    place = _placing.place
    place_many = _placing.place_many
    transport = _physical.transport
    weigh = _physical.weigh
    settle = _physical.settle
    step = _motion.step
    trajectory = _motion.trajectory
    trajectories = _motion.trajectories
    stream = _motion.stream
    analyze = _analysis.analyze
    sweep_offsets = _analysis.sweep_offsets
    stabilize = _analysis.stabilize
    fit_offset = _analysis.fit_offset
    report = _report.report

    def __getstate__(self) -> dict[str, Any]:
        """Plain values, which JSON can hold too. The surface forces stay behind."""
        info = vars(replace(self.info, elements=0))
        return {
            "tensor": written_text(self.write),
            "info": {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in info.items()},
            "warnings": self.warnings,
            "converged": self.converged,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        saved = state["tensor"].encode()
        self._handle, self._find_mesh = Owner(c.Mobility), None
        call("mobility_parse", saved, len(saved), None, None, self._handle.handles)
        info: dict[str, Any] = {
            k: frozen(v) if isinstance(v, list) else v for k, v in state["info"].items()
        }
        self.info, self.placement = MobilityInfo(**info), _placing.read_placement(self._handle)
        self.warnings, self.converged = tuple(state["warnings"]), state["converged"]

    def __copy__(self) -> "Mobility":
        return self

    def __deepcopy__(self, memo: object) -> "Mobility":
        return self

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.matrix, dtype) if copy else np.asarray(self.matrix, dtype)

    def __repr__(self) -> str:
        info = self.info
        facts = [] if info.method == "auto" else [f"{info.method} method", f"{info.points} points"]
        if not math.isnan(info.error_estimate):
            facts.append(f"error estimate {info.error_estimate:.1e}")
        if not self.converged:
            facts.append("tolerance missed")
        if self.placement:
            boundary = self.placement.boundary.replace("_", " ")
            gap = f"{self.placement.gap:.3g} from the {boundary}"
            facts.append("in lab axes" if boundary == "none" else gap)
        facts.append(f"viscosity {info.viscosity:g}{'' if math.isnan(info.unit) else ', SI units'}")
        rows = "".join("\n" + " ".join(f"{x:11.4e}" for x in row) for row in self.matrix)
        return f"<Mobility: {', '.join(facts)}{rows}>"


def length_unit(name: str) -> float:
    """Meters in a length unit named like "mm", "um", "in" or "angstrom"."""
    meters = ctypes.c_double()
    call("length_unit", text(name), meters)
    return meters.value


def options_struct(options: Mapping[str, Any]) -> c.MobilityOptions:
    check_options(options, MobilityOptions)
    values = own_options(options)
    if values.get("crease_angle") is not None and not values.get("smooth"):
        raise ArgumentError("crease_angle needs smooth=True")
    for elsewhere in ("columns", "smooth", "crease_angle", *PLACING):
        values.pop(elsewhere, None)
    values["ignore_radii"] = bool(values.get("ignore_radii")) or values.get("beta") is not None
    if isinstance(values.get("unit"), str):
        values["unit"] = length_unit(values["unit"])
    return make_struct(c.MobilityOptions, "mobility_options_defaults", values)


def _reread(path: PathLike) -> Callable[[], Mesh] | None:
    """Few callers need the mesh again, so it is read when the first one does."""
    if names_shape(path):
        return functools.cache(lambda: as_mesh(path, None, {}))
    whole, before = os.path.abspath(path), stamp(path)

    @functools.cache
    def read() -> Mesh:
        if stamp(whole) != before:
            raise FileError(f"{whole} has changed since its tensor was computed")
        return as_mesh(whole, None, {})

    return read if before and os.fspath(path) != "-" else None


def _mesh_of(body: Body | Content, faces: ArrayLike | None, options: Mapping[str, Any]) -> Mesh:
    control = control_options(options)
    mesh = as_mesh(body, faces, control, options.get("columns"))
    return smoothed(mesh, options.get("crease_angle"), control) if options.get("smooth") else mesh


def _source(
    body: Body, faces: ArrayLike | None, options: Mapping[str, Any]
) -> tuple[tuple[Any, ...], Callable[[], Mesh] | None]:
    """The library's function for this body with its first arguments, and the way to its mesh."""
    plain = faces is None and column_list(options.get("columns")) is None
    file = as_file(body, options) if plain and not options.get("smooth") else None
    if file is None:
        mesh = _mesh_of(body, faces, options)
    elif not isinstance(file, Content):
        return ("mobility_read", file_name(file)), _reread(file)
    else:
        parse = ("mobility_parse", file.data, len(file.data))
        if file.name is None:
            return parse, functools.cache(lambda: as_mesh(file, None, {}))
        # Only the reader of meshes takes a name, and it does not take a saved tensor.
        try:
            mesh = _mesh_of(file, None, options)
        except FormatError as error:
            if "is a mobility tensor" not in str(error):
                raise
            return parse, None
    return ("mobility_compute", mesh._handle), lambda: mesh


def _solve_unbounded(body: Body, faces: ArrayLike | None, options: Mapping[str, Any]) -> Mobility:
    settings, made = options_struct(options), Owner(c.Mobility)
    source, find_mesh = _source(body, faces, options)
    with long_call(options, MobilityOptions) as resources:
        status = call(*source, settings, resources, made.handles)
    return Mobility(made, status != "inexact", find_mesh)


def _mesh_in_fluid(
    body: Body, faces: ArrayLike | None, pose: Array, options: Mapping[str, Any]
) -> Mesh:
    """Refuses a pose across the boundary before anything is solved."""
    where = (options_struct(options), handle_of(options["surroundings"]), pose, 1)
    try:
        mesh = _mesh_of(body, faces, options)
    except FormatError as error:
        if "is a mobility tensor" not in str(error):
            raise
        raise ArgumentError(
            "surroundings need the body itself: a saved tensor holds no surface to solve again"
        ) from error
    with long_call(options, MobilityOptions) as resources:
        call("mesh_gaps", mesh._handle, *where, resources, np.empty(1))
    return mesh


def solve(body: Body, faces: ArrayLike | None, options: Mapping[str, Any]) -> Mobility:
    """stokeslet.mobility without the warnings."""
    surroundings, position, orientation = map(options.get, PLACING)
    if surroundings is None and position is None and orientation is None:
        return _solve_unbounded(body, faces, options)
    pose, control = _motion.pose_of(position, orientation), control_options(options)
    if surroundings is not None:
        body, faces = _mesh_in_fluid(body, faces, pose, options), None
        options = {**options, "columns": None, "smooth": False, "crease_angle": None}
    started = time.monotonic()
    unbounded = _solve_unbounded(body, faces, options)
    if control["time_limit"]:
        left = control["time_limit"] - (time.monotonic() - started)
        control["time_limit"] = max(left, sys.float_info.min)
    return _placing.placed_at(unbounded, surroundings, pose[None], control)[0]


def mobility(
    body: Body, faces: ArrayLike | None = None, **options: Unpack[MobilityOptions]
) -> Mobility:
    """The mobility tensor of a body: anything that stokeslet.mesh takes, or a saved tensor.

    By default it is in the body's length unit, for viscosity 1, about the centroid.

    method: "panel" (default for triangles and beads), "oseen" (default for points), "rpy" (beads
        keep their radii) or "regularized".
    solver: "dense", "iterative" or "tree"; by default chosen by size.
    tolerance: the relative error that the panel method reaches; default 1e-3.
    points: how many nodes a point method remeshes to; default 4000; 0 keeps the mesh's own.
    beta, radius: the stokeslet radius, over the median spacing (default 0.25) or as a length.
    origin: the reference point, in the body's coordinates.
    viscosity: default 1, or that of a saved tensor.
    unit: the body's length unit, by name or in meters, for results in SI.
    normalize: put the farthest point at distance 1 from the reference point.
    strain: also solve for the coupling to a rate of strain.
    estimate: have a point method estimate its error from a second resolution.
    ignore_radii: take beads as bare points, as beta, radius, "oseen" and "regularized" also do.
    columns: the names of a table's columns, as for stokeslet.mesh.
    smooth, crease_angle: solve the smooth surface that the mesh samples, as Mesh.smooth gives it.
    surroundings, position, orientation: place the body, as Mobility.place does. position is in
        the tensor's lengths: meters, with a unit.
    threads, memory_limit, time_limit, progress: see Control.
    """
    result = solve(body, faces, options)
    said = body.warnings if isinstance(body, Mesh) else ()
    fresh = [message for message in result.warnings if message not in said]
    missed = [each for each in fresh if not result.converged and _placing.tells_of_tolerance(each)]
    warn(message for message in fresh if message not in missed)
    warn(missed, ToleranceWarning)
    return result
