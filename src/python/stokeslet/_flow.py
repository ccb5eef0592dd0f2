"""The body and the fluid under a given load. Every vector is in the body frame."""

import ctypes
from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Control, long_call
from ._convert import Array, PathLike, doubles, file_name, indices
from ._errors import ArgumentError
from ._library import Owner, call
from ._table import Table

if TYPE_CHECKING:
    from ._mobility import Mobility


@dataclass(frozen=True, eq=False)
class Response:
    """How the body moves. The stresslet is None unless the tensor has strain."""

    velocity: Array
    angular_velocity: Array
    stresslet: Array | None


@dataclass(frozen=True, eq=False)
class Flow:
    """The fluid's velocity and pressure, in arrays shaped like the points."""

    velocity: Array
    pressure: Array


def _loading(
    force: ArrayLike | None, torque: ArrayLike | None, gradient: ArrayLike | None
) -> tuple[Array, Array | None]:
    if force is None and torque is None and gradient is None:
        raise ArgumentError("nothing drives the body: give a force, a torque or a gradient")
    load = np.zeros(6)
    if force is not None:
        load[:3] = doubles(force, "force", 3)
    if torque is not None:
        load[3:] = doubles(torque, "torque", 3)
    return load, None if gradient is None else doubles(gradient, "gradient", 3, 3)


def respond(
    self: "Mobility",
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
) -> Response:
    """The motion under a force, a torque and an ambient flow with gradient[i, j] = du_i/dx_j."""
    motion = np.empty(6)
    stresslet = np.empty((3, 3)) if self.info.has_strain else None
    call("mobility_respond", self._handle, *_loading(force, torque, gradient), motion, stresslet)
    return Response(motion[:3], motion[3:], stresslet)


def forces(
    self: "Mobility",
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
) -> Table:
    """The force of each node or panel on the fluid: x, y, z, fx, fy, fz, area."""
    table = Owner(c.Table)
    call("mobility_forces", self._handle, *_loading(force, torque, gradient), table.handles)
    return Table._from_handle(table)


def write_forces(
    self: "Mobility",
    path: PathLike,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
) -> None:
    """Writes the forces, with the panels' shapes, as VTK: .vtp, .vtu, or else legacy."""
    call("mobility_write_forces", self._handle, *_loading(force, torque, gradient), file_name(path))


def flow(
    self: "Mobility",
    points: ArrayLike,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    **control: Unpack[Control],
) -> Flow:
    """The flow at points of any shape (..., 3), measured from the reference point."""
    places = doubles(points, "points", *[-1] * (np.ndim(points) - 1), 3)
    velocity, pressure = np.empty(places.shape), np.empty(places.shape[:-1])
    with long_call(control) as resources:
        loaded = (self._handle, *_loading(force, torque, gradient))
        call("mobility_flow", *loaded, places, pressure.size, resources, velocity, pressure)
    return Flow(velocity, pressure)


def write_flow(
    self: "Mobility",
    path: PathLike,
    lower: ArrayLike,
    upper: ArrayLike,
    counts: ArrayLike,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    **control: Unpack[Control],
) -> None:
    """Writes the flow on a grid between two corners as VTK: .vti, or else legacy.

    A count of 1 makes a plane.
    """
    corners = doubles(lower, "lower", 3), doubles(upper, "upper", 3)
    sizes = indices(counts, "counts", 3).astype(np.uintp)
    with long_call(control) as resources:
        loaded = (self._handle, *_loading(force, torque, gradient))
        call("mobility_write_flow", *loaded, *corners, sizes, resources, file_name(path))


def interior_flow(
    self: "Mobility",
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    **control: Unpack[Control],
) -> float:
    """The slip between fluid and body inside it, over the body's speed: 0 if exact."""
    if self.mesh is None:
        raise ArgumentError("the interior flow needs the mesh, which this tensor does not have")
    load, _ = _loading(force, torque, None)
    residual = ctypes.c_double()
    with long_call(control) as resources:
        call("mobility_interior_flow", self._handle, self.mesh._handle, load, resources, residual)
    return residual.value
