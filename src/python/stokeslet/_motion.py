"""Loads and trajectories."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Callbacks, Control, long_call, own_options
from ._convert import Array, check_options, copy_out, doubles, make_struct
from ._errors import ArgumentError, ToleranceWarning, warn
from ._library import Owner, call, decode, shortfall, strings
from ._surroundings import Surroundings, handle_of
from ._table import Table

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

    from ._mobility import Mobility

Orientation: TypeAlias = "ArrayLike | Rotation"
LoadCallback: TypeAlias = Callable[[float, Array, Array], tuple[ArrayLike, ArrayLike]]

COLUMNS = ("t", "x", "y", "z", "qw", "qx", "qy", "qz", "fx", "fy", "fz")


@dataclass(frozen=True, eq=False, kw_only=True)
class Load:
    """What drives the body, in the lab frame but for the dipole.

    force: at the reference point.
    dipole: fixed in the body; adds the torque dipole x field.
    rotation: the angular velocity at which force, torque and field turn.
    switch_period: if positive, the second half of each period has switched_force.
    gradient: the ambient flow is u = gradient @ x.
    callback: takes time, position and orientation, and returns a force and a torque to add.
    """

    force: ArrayLike = (0, 0, -1)
    torque: ArrayLike = (0, 0, 0)
    dipole: ArrayLike = (0, 0, 0)
    field: ArrayLike = (0, 0, -1)
    rotation: ArrayLike = (0, 0, 0)
    switch_period: float = 0
    switched_force: ArrayLike = (0, 0, 0)
    gradient: ArrayLike | None = None
    callback: LoadCallback | None = None


def load_struct(load: Load | None, callbacks: Callbacks) -> c.Load:
    if load is not None and not isinstance(load, Load):
        raise TypeError(f"load must be a stokeslet.Load, like Load(force=...), not {load!r}")
    values = dict(vars(load)) if load else {}
    callback = values.pop("callback", None)
    struct = make_struct(c.Load, "load_defaults", values)

    def add(time: float, state: Any, force: Any, torque: Any) -> None:
        more = callback(time, np.array(state[:3]), np.array(state[3:7]))
        added = doubles(more, "the callback's force and torque", 2, 3)
        for axis in range(3):
            force[axis] += added[0, axis]
            torque[axis] += added[1, axis]

    if callback is not None:
        struct.callback = callbacks.wrap(c.LoadFn, add)
    return struct


def quaternions(orientation: Any, *shape: int) -> Array:
    """(w, x, y, z) from an array in that order, or from SciPy's Rotation, which keeps w last."""
    if hasattr(orientation, "as_quat"):
        orientation = np.roll(orientation.as_quat(), 1, axis=-1)
    return doubles(orientation, "the orientation", *shape, 4)


def pose_of(position: ArrayLike | None, orientation: "Orientation | None") -> Array:
    state = np.array([0.0, 0, 0, 1, 0, 0, 0])
    if position is not None:
        state[:3] = doubles(position, "position", 3)
    if orientation is not None:
        state[3:] = quaternions(orientation)
    return state


class Trajectory(Table):
    """Rows of t, x, y, z, qw, qx, qy, qz, fx, fy, fz.

    `converged` is False if the call missed the tolerance in surroundings.
    """

    warnings: tuple[str, ...] = ()
    converged: bool = True

    @property
    def times(self) -> Array:
        return self.values[:, 0]

    @property
    def positions(self) -> Array:
        """Of the reference point, in the lab."""
        return self.values[:, 1:4]

    @property
    def orientations(self) -> Array:
        """Unit quaternions (w, x, y, z) that take body vectors to the lab."""
        return self.values[:, 4:8]

    @property
    def rotations(self) -> "Rotation":
        """The orientations as SciPy's Rotation."""
        from scipy.spatial.transform import Rotation

        return Rotation.from_quat(np.roll(self.orientations, -1, axis=1))

    @property
    def force_directions(self) -> Array:
        """In the body frame; the field's where there is no force."""
        return self.values[:, 8:11]

    def __repr__(self) -> str:
        if not len(self):
            return super().__repr__()
        end = ", ".join(f"{x:.6g}" for x in self.positions[-1])
        return f"<Trajectory: {len(self)} rows, at ({end}) by t = {self.times[-1]:.6g}>"


class MotionOptions(Control, total=False):
    """The keywords of a trajectory, beside Control's.

    position: at time 0.
    step: a fixed RK4 step; by default steps are chosen to keep the tolerance. One that
        proves too long gives a StokesletWarning.
    tolerance: the error of the orientation per radian turned; default 1e-9.
    interval: the time between rows; by default every step has one.
    thermal_energy: kT; if positive the motion is Brownian, and repeats for the same seed.
    stream: which of the seed's independent random streams; default 0.
    independent_streams: many trajectories differ in their stream, not in their seed, so that
        ensembles with different seeds share no path.
    surroundings: a plane or a tank, in which the body is solved again along its path. Contact
        with it gives a StokesletWarning.
    contact_gap: the gap that contact forces keep; default a small share of the body's radius.
    """

    position: ArrayLike | None
    step: float | None
    tolerance: float | None
    interval: float | None
    thermal_energy: float | None
    seed: int | None
    stream: int | None
    independent_streams: bool | None
    surroundings: Surroundings | None
    contact_gap: float | None


def motion_struct(
    duration: float | None, orientation: "Orientation | None", options: Mapping[str, Any]
) -> c.TrajectoryOptions:
    check_options(options, MotionOptions)
    values = own_options(options)
    values.update(duration=duration, start=pose_of(values.pop("position", None), orientation))
    surroundings = values.pop("surroundings", None)
    if surroundings is None and values.get("contact_gap") is not None:
        raise ArgumentError("contact_gap needs surroundings")
    struct = make_struct(c.TrajectoryOptions, "trajectory_options_defaults", values)
    struct.surroundings = handle_of(surroundings)
    return struct


def hear_warnings(settings: c.TrajectoryOptions, callbacks: Callbacks) -> list[str]:
    """A list that the library's call fills."""
    heard: list[str] = []
    settings.warning = callbacks.wrap(c.WarningFn, lambda text: heard.append(decode(text)))
    return heard


def warn_of_path(heard: list[str], missed: list[str]) -> None:
    warn(message for message in heard if message not in missed)
    warn(missed, ToleranceWarning)


def _read_trajectory(handle: c.Trajectory, missed: list[str]) -> Trajectory:
    rows = call("trajectory_rows", handle)
    path = Trajectory(copy_out(call("trajectory_values", handle), rows, len(COLUMNS)), COLUMNS)
    path.warnings, path.converged = strings("trajectory_warning", handle), not missed
    return path


def trajectory(
    self: "Mobility",
    duration: float | None = None,
    load: Load | None = None,
    orientation: "Orientation | None" = None,
    **options: Unpack[MotionOptions],
) -> Trajectory:
    """The motion from time 0 to duration, by default a few turns under a unit force along -z.

    orientation is (w, x, y, z) or SciPy's Rotation. See MotionOptions for the keywords.
    """
    settings, made = motion_struct(duration, orientation, options), Owner(c.Trajectory)
    with Callbacks() as callbacks, long_call(options, MotionOptions, callbacks) as resources:
        motion = (self._handle, load_struct(load, callbacks), settings)
        heard = hear_warnings(settings, callbacks)
        missed = shortfall(call("trajectory_compute", *motion, resources, made.handles))
    warn_of_path(heard, missed)
    return _read_trajectory(made.handles[0], missed)


def trajectories(
    self: "Mobility",
    orientations: Orientation,
    duration: float | None = None,
    load: Load | None = None,
    **options: Unpack[MotionOptions],
) -> list[Trajectory]:
    """One trajectory for each orientation, in parallel.

    Number i has seed + i, or with independent_streams, stream + i.
    """
    starts = quaternions(orientations, -1)
    settings, made = motion_struct(duration, None, options), Owner(c.Trajectory, len(starts))
    with Callbacks() as callbacks, long_call(options, MotionOptions, callbacks) as resources:
        motion = (self._handle, load_struct(load, callbacks), settings)
        heard = hear_warnings(settings, callbacks)
        many = (starts, len(starts), resources, made.handles)
        missed = shortfall(call("trajectory_compute_many", *motion, *many))
    warn_of_path(heard, missed)
    return [_read_trajectory(made.handles[index], missed) for index in range(len(starts))]


def stream(
    self: "Mobility",
    consume: Callable[[Array], object],
    duration: float | None = None,
    load: Load | None = None,
    orientation: "Orientation | None" = None,
    **options: Unpack[MotionOptions],
) -> None:
    """Hands each row of a trajectory to consume as it is made, in constant memory."""
    settings = motion_struct(duration, orientation, options)
    with Callbacks() as callbacks, long_call(options, MotionOptions, callbacks) as resources:
        motion = (self._handle, load_struct(load, callbacks), settings)
        heard = hear_warnings(settings, callbacks)
        on_row = callbacks.wrap(c.RowFn, lambda row: consume(np.array(row[: len(COLUMNS)])))
        missed = shortfall(call("trajectory_stream", *motion, resources, on_row, None))
    warn_of_path(heard, missed)


def step(
    self: "Mobility",
    position: ArrayLike,
    orientation: Orientation,
    duration: float,
    load: Load | None = None,
    time: float = 0,
) -> tuple[Array, Array]:
    """The position and the orientation (w, x, y, z) after one RK4 step from that time."""
    state = pose_of(position, orientation)
    with Callbacks() as callbacks:
        driven = (self._handle, load_struct(load, callbacks))
        call("step", *driven, float(time), float(duration), state)
    return state[:3], state[3:]
