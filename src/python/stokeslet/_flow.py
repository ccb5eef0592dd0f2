"""The body and the fluid under a given load: in the body frame, or the lab's once it is placed."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Callbacks, Control, long_call, own_options
from ._convert import (
    Array,
    PathLike,
    check_options,
    doubles,
    file_name,
    indices,
    make_struct,
    read_struct,
)
from ._errors import ArgumentError, ToleranceWarning, warn
from ._library import Owner, call, shortfall
from ._slip import Slip, slip_struct
from ._table import Table

if TYPE_CHECKING:
    from ._mobility import Mobility


@dataclass(frozen=True, eq=False)
class Response:
    """How the body moves. The stresslet is None unless the tensor has strain."""

    velocity: Array
    angular_velocity: Array
    stresslet: Array | None


class FlowOptions(Control, total=False):
    """The keywords of Mobility.flow and its kin. Any of the first four has the body solved further.

    tolerance: of the velocity at each point, over the surface's greatest speed; default the
        tensor's.
    effort: refinement for the points ends at this many times the panels; default 8. At 1 the errors
        are only estimated.
    slip: a slip velocity or several, as for Mobility.swim.
    amplitudes: the weight of each in their sum; default all 1.
    """

    tolerance: float | None
    effort: float | None
    slip: Slip | Sequence[Slip] | None
    amplitudes: ArrayLike | None


@dataclass(frozen=True, eq=False)
class FlowInfo:
    """What a flow with error control reached. What is not known is NaN.

    motion is (V, Omega). error_estimate is the largest over the points, of which `missed` exceed
    the tolerance, as a share of `speed`, the greatest on the surface.
    """

    motion: Array
    stresslet: Array
    speed: float
    error_estimate: float
    missed: int
    elements: int


@dataclass(frozen=True, eq=False)
class Flow:
    """The fluid's velocity and pressure, in arrays shaped like the points.

    With error control, error_estimate is that of each velocity, as a share of info.speed.
    """

    velocity: Array
    pressure: Array
    error_estimate: Array | None = None
    info: FlowInfo | None = None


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


def _points(points: ArrayLike) -> Array:
    return doubles(points, "points", *[-1] * (np.ndim(points) - 1), 3)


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


def _refines(options: FlowOptions) -> bool:
    check_options(options, FlowOptions)
    return any(value is not None for value in own_options(options).values())


def _call_with(
    self: "Mobility",
    loading: tuple[ArrayLike | None, ArrayLike | None, ArrayLike | None],
    options: FlowOptions,
    function: str,
    before: tuple[object, ...],
    after: tuple[object, ...],
    write_errors: bool = False,
) -> FlowInfo:
    """Calls a function that takes flow options, with arguments before and after its control."""
    slip, amplitudes = options.get("slip"), options.get("amplitudes")
    idle = slip is not None and all(each is None for each in loading)
    load, gradient = (None, None) if idle else _loading(*loading)
    values: dict[str, object] = {"load": load, "gradient": gradient, "write_errors": write_errors}
    values |= {"tolerance": options.get("tolerance"), "effort": options.get("effort")}
    struct, info = make_struct(c.FlowOptions, "flow_options_defaults", values), c.FlowInfo()
    with Callbacks() as callbacks, long_call(options, FlowOptions, callbacks) as resources:
        if slip is not None:
            struct.slip = ctypes.pointer(slip_struct(slip, callbacks))
        if amplitudes is not None:
            weights = doubles(amplitudes, "amplitudes", struct.slip[0].slips if struct.slip else -1)
            struct.amplitudes = weights.ctypes.data_as(c.Doubles)
        missed = shortfall(call(function, self._handle, struct, *before, resources, *after, info))
    warn(missed, ToleranceWarning)
    return read_struct(info, FlowInfo)


def forces(
    self: "Mobility",
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    **options: Unpack[FlowOptions],
) -> Table:
    """The force of each node or panel on the fluid: x, y, z, fx, fy, fz, area.

    With a slip they add up to the load, but each includes the stress of a fictitious fluid inside.
    """
    table, loading = Owner(c.Table), (force, torque, gradient)
    if _refines(options):
        _call_with(self, loading, options, "mobility_forces_with", (), (table.handles,))
    else:
        call("mobility_forces", self._handle, *_loading(*loading), table.handles)
    return Table._from_handle(table)


def write_forces(
    self: "Mobility",
    path: PathLike,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    **options: Unpack[FlowOptions],
) -> None:
    """Writes the forces, with the panels' shapes, as VTK: .vtp, .vtu, or else legacy."""
    loading = (force, torque, gradient)
    if _refines(options):
        _call_with(self, loading, options, "mobility_write_forces_with", (), (file_name(path),))
    else:
        call("mobility_write_forces", self._handle, *_loading(*loading), file_name(path))


def flow(
    self: "Mobility",
    points: ArrayLike,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    **options: Unpack[FlowOptions],
) -> Flow:
    """The flow at points shaped (..., 3): from the reference point or, if placed, in the lab.

    With a tolerance, an effort or a slip, its error is estimated and controlled: see FlowOptions.
    """
    places = _points(points)
    velocity, pressure = np.empty(places.shape), np.empty(places.shape[:-1])
    loading, where = (force, torque, gradient), (places, pressure.size)
    if _refines(options):
        fields = velocity, pressure, np.empty(pressure.shape)
        info = _call_with(self, loading, options, "mobility_flow_with", where, fields)
        return Flow(*fields, info)
    with long_call(options, FlowOptions) as resources:
        loaded = (self._handle, *_loading(*loading))
        call("mobility_flow", *loaded, *where, resources, velocity, pressure)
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
    **options: Unpack[FlowOptions],
) -> FlowInfo | None:
    """Writes the flow on a grid between two corners as VTK: .vti, or else legacy.

    A count of 1 makes a plane. With a tolerance, an effort or a slip, the error is controlled and
    the file has its estimates.
    """
    corners = doubles(lower, "lower", 3), doubles(upper, "upper", 3)
    grid = *corners, indices(counts, "counts", 3).astype(np.uintp)
    loading, name = (force, torque, gradient), file_name(path)
    if _refines(options):
        return _call_with(self, loading, options, "mobility_write_flow_with", grid, (name,), True)
    with long_call(options, FlowOptions) as resources:
        call("mobility_write_flow", self._handle, *_loading(*loading), *grid, resources, name)
    return None


def boundary_distance(self: "Mobility", points: ArrayLike, **control: Unpack[Control]) -> Array:
    """From a placed tensor's boundary to points (..., 3) in the lab; negative beyond it."""
    places = _points(points)
    distances = np.empty(places.shape[:-1])
    with long_call(control) as resources:
        where = (places, distances.size)
        call("mobility_boundary_distance", self._handle, *where, resources, distances)
    return distances


def write_surfaces(self: "Mobility", path: PathLike, extent: float | None = None) -> None:
    """Writes a placed body and its boundary as VTK: .vtp, .vtu, or else legacy.

    A plane is a square with half the side `extent`; by default 3 radii and the gap.
    """
    half = np.nan if extent is None else float(extent)
    call("mobility_write_surfaces", self._handle, half, file_name(path))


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
