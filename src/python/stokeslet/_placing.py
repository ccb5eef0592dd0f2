"""A body at a pose in its surroundings."""

import ctypes
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Control, long_call
from ._convert import Array, doubles, read_struct
from ._errors import ArgumentError, ToleranceWarning, warn
from ._library import Owner, call
from ._motion import Orientation, pose_of, quaternions
from ._surroundings import Boundary, Surroundings, handle_of

if TYPE_CHECKING:
    from ._mobility import Mobility


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a placed tensor holds, and how the body is hindered there. What does not apply is NaN.

    unbounded is M at this orientation in endless fluid. speed_ratios are the speeds along a force
    in x, y and z, over those there. parallel_mobility and normal_mobility are speeds per force
    along a plane, in the mean, and across it: times kT they are diffusivities.
    """

    boundary: Boundary
    pose: Array
    gap: float
    normal: Array
    tank: str
    tank_lower: Array
    tank_upper: Array
    tank_volume: float
    unbounded: Array
    speed_ratios: Array
    parallel_mobility: float
    normal_mobility: float

    @property
    def position(self) -> Array:
        """Of the reference point, in the lab."""
        return self.pose[:3]

    @property
    def orientation(self) -> Array:
        """The unit quaternion (w, x, y, z) that takes body vectors to the lab."""
        return self.pose[3:]

    @property
    def height(self) -> float:
        """Of the reference point above a plane."""
        return float(self.normal @ self.position)


def read_placement(handle: Owner[c.Mobility]) -> Placement | None:
    struct = c.Placement()
    call("mobility_get_placement", handle, struct)
    return read_struct(struct, Placement) if struct.placed.value else None


def gap(
    self: "Mobility",
    surroundings: Surroundings,
    position: ArrayLike | None = None,
    orientation: "Orientation | None" = None,
    **control: Unpack[Control],
) -> float:
    """The least distance from the body to the boundary. GeometryError if it is not in the fluid."""
    pose, found = pose_of(position, orientation), ctypes.c_double()
    with long_call(control) as resources:
        call("mobility_gap", self._handle, handle_of(surroundings), pose, resources, found)
    return found.value


def placed_at(
    body: "Mobility", surroundings: Surroundings | None, poses: Array, control: Mapping[str, Any]
) -> list["Mobility"]:
    """Mobility.place_many without the warnings."""
    made = Owner(c.Mobility, len(poses))
    with long_call(control) as resources:
        where = (handle_of(surroundings), poses, len(poses))
        status = call("mobility_place", body._handle, *where, resources, made.handles)
    tensors = [body._derived(handle) for handle in made.split()[: len(poses)]]
    for tensor in tensors:
        tensor.surroundings, tensor.unbounded = surroundings, body
        if status == "inexact" and any(map(tells_of_tolerance, tensor.warnings)):
            tensor.converged = False
    return tensors


def tells_of_tolerance(warning: str) -> bool:
    return "was not reached" in warning


def _announce(tensors: list["Mobility"], body: "Mobility") -> list["Mobility"]:
    fresh = dict.fromkeys(
        w for tensor in tensors for w in tensor.warnings if w not in body.warnings
    )
    warn(message for message in fresh if not tells_of_tolerance(message))
    missed = [message for message in fresh if tells_of_tolerance(message)]
    count = sum(not tensor.converged for tensor in tensors)
    lead = f"at {count} of {len(tensors)} poses, first: " * (len(tensors) > 1)
    warn((lead + message for message in missed[:1]), ToleranceWarning)
    return tensors


def place(
    self: "Mobility",
    surroundings: Surroundings | None = None,
    position: ArrayLike | None = None,
    orientation: "Orientation | None" = None,
    **control: Unpack[Control],
) -> "Mobility":
    """The body solved again with its reference point at position, and turned about it.

    The result is in lab axes and holds at that pose alone: see its `placement`. It has this
    tensor's method, tolerance and strain. With no surroundings any tensor is only turned.
    """
    poses = pose_of(position, orientation)[None]
    return _announce(placed_at(self, surroundings, poses, control), self)[0]


def place_many(
    self: "Mobility",
    surroundings: Surroundings | None = None,
    positions: ArrayLike = (0, 0, 0),
    orientations: Orientation = (1, 0, 0, 0),
    **control: Unpack[Control],
) -> list["Mobility"]:
    """place at n x 3 positions and n orientations, which share their set-up.

    Either may be one for all.
    """
    one_turn = getattr(orientations, "single", None)
    if one_turn is None:
        one_turn = np.ndim(orientations) == 1  # type: ignore[arg-type]
    turns = quaternions(orientations) if one_turn else quaternions(orientations, -1)
    places = doubles(positions, "positions", *[-1] * (np.ndim(positions) > 1), 3)
    counts = {len(each) for each in (places, turns) if each.ndim > 1} or {1}
    if len(counts) > 1:
        raise ArgumentError(f"there are {len(places)} positions, but {len(turns)} orientations")
    poses = np.empty((counts.pop(), 7))
    poses[:, :3], poses[:, 3:] = places, turns
    return _announce(placed_at(self, surroundings, poses, control), self)
