"""From a body and options to its tensor."""

import ctypes
import functools
import os
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from . import _motion, _placing
from ._content import Columns, Content, column_list
from ._control import Control, control_options, long_call, own_options
from ._convert import (
    Array,
    PathLike,
    check_options,
    file_name,
    make_struct,
    text,
)
from ._errors import ArgumentError, FileError, FormatError, ToleranceWarning, warn
from ._files import stamp
from ._library import Owner, call
from ._mesh import Body, Mesh, as_file, as_mesh, names_shape, smoothed
from ._mobility import Method, Mobility, Solver
from ._surroundings import Surroundings, handle_of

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
