"""Slip velocities: bodies that swim."""

import ctypes
import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Callbacks, Control, long_call
from ._convert import Array, copy_out, doubles, make_struct
from ._errors import ToleranceWarning, warn
from ._library import call

if TYPE_CHECKING:
    from ._mobility import Mobility

# From n x 3 points and normals to n x 3 velocities.
Slip: TypeAlias = Callable[[Array, Array], ArrayLike]


@dataclass(frozen=True, eq=False)
class Swimming:
    """How a body with no load moves. For a sequence of slips, each array has a first axis for them.

    The stresslet is None unless the tensor has strain. error_estimate is relative to the larger of
    the body's speed and the slip's root mean square.
    """

    velocity: Array
    angular_velocity: Array
    stresslet: Array | None
    error_estimate: float
    converged: bool


def _squirm(modes: Array, points: ArrayLike, normals: ArrayLike) -> Array:
    outward = doubles(normals, "normals", -1, 3)
    places, velocities = doubles(points, "points", len(outward), 3), np.empty(outward.shape)
    call("squirmer_slip", modes, len(outward), places, outward, velocities)
    return velocities


def squirmer(b1: float, b2: float = 0) -> Slip:
    """The slip (b1 + b2 n.e)((n.e) n - e), with e the body's +z. A sphere swims at 2 b1 / 3."""
    return functools.partial(_squirm, doubles([b1, b2], "b1 and b2", 2))


def slip_struct(slip: Slip | Sequence[Slip], callbacks: Callbacks) -> c.Slip:
    functions = list(slip) if isinstance(slip, Sequence) else [slip]
    if not all(map(callable, functions)):
        raise TypeError(f"slip must be a function of points and normals, or several, not {slip!r}")

    def fill(count: int, points: Any, normals: Any, velocities: Any) -> None:
        where = copy_out(points, count, 3), copy_out(normals, count, 3)
        for index, function in enumerate(functions):
            answer = doubles(function(*where), "the slip velocity", count, 3)
            np.ctypeslib.as_array(velocities, (len(functions), count, 3))[index] = answer

    struct = make_struct(c.Slip, "slip_defaults", {"slips": len(functions)})
    struct.callback = callbacks.wrap(c.SlipFn, fill)
    return struct


def swim(self: "Mobility", slip: Slip | Sequence[Slip], **control: Unpack[Control]) -> Swimming:
    """The motion with no load under a slip velocity, or under each of several, to the tolerance.

    slip(points, normals) gets n x 3 points of the surface in the file's coordinates, and unit
    normals out of the body. It returns the fluid's n x 3 velocities relative to the body, in the
    tensor's units, which must carry no net flux out of a closed part.
    """
    estimate = ctypes.c_double()
    with Callbacks() as callbacks, long_call(control, Control, callbacks) as resources:
        struct = slip_struct(slip, callbacks)
        shape = (struct.slips,) if isinstance(slip, Sequence) else ()
        motion = np.empty((*shape, 6))
        stresslet = np.empty((*shape, 3, 3)) if self.info.has_strain else None
        status = call("mobility_swim", self._handle, struct, resources, motion, stresslet, estimate)
        missed = [call("error_message")] if status == "inexact" else []
    warn(missed, ToleranceWarning)
    return Swimming(motion[..., :3], motion[..., 3:], stresslet, estimate.value, not missed)
