"""Where the motion ends up, and how the center of mass decides it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Callbacks, Control, long_call
from ._convert import Array, PathLike, doubles, read_struct
from ._library import Owner, call
from ._motion import Load, load_struct
from ._table import Table

if TYPE_CHECKING:
    from ._mobility import Mobility

Stability: TypeAlias = Literal["stable", "unstable", "saddle", "center"]

VERDICTS = c.Verdict.names


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A direction of the force in the body that stays as it is, and the motion there."""

    stability: Stability
    direction: Array
    spin: float
    settling_speed: float
    helix_radius: float
    helix_pitch: float
    drift_angle: float
    convergence_time: float
    share: float


@dataclass(frozen=True, eq=False)
class LimitCycle:
    """An isolated closed orbit of the force's direction, with one of its points."""

    stability: Stability
    direction: Array
    period: float
    convergence_time: float
    share: float


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The long-time motion. If uncertain, a tensor at settling_tolerance would decide."""

    verdict: Literal["no_rotation", "closed_orbits", "attractors"]
    uncertain: bool
    settling_tolerance: float
    summary: str
    fixed_points: tuple[FixedPoint, ...]
    limit_cycles: tuple[LimitCycle, ...]

    def __repr__(self) -> str:
        return (
            f"<Analysis: {self.verdict}, {len(self.fixed_points)} fixed points, "
            f"{len(self.limit_cycles)} limit cycles. {self.summary}>"
        )


@dataclass(frozen=True, eq=False)
class OffsetEstimate:
    """A fitted offset. The first `undetermined` rows of directions are beyond the data."""

    offset: Array
    covariance: Array
    residual: float
    undetermined: int
    directions: Array


def analyze(self: "Mobility", load: Load | None = None, **control: Unpack[Control]) -> Analysis:
    """Where the orientation ends up under a steady load, and how the body then moves."""
    made = Owner(c.Analysis)
    with Callbacks() as callbacks, long_call(control, Control, callbacks) as resources:
        driven = (self._handle, load_struct(load, callbacks))
        call("analysis_compute", *driven, resources, made.handles)
    info, point, cycle = c.AnalysisInfo(), c.FixedPoint(), c.LimitCycle()
    call("analysis_get_info", made, info)
    points, cycles = [], []
    for index in range(info.fixed_points):
        call("analysis_get_fixed_point", made, index, point)
        points.append(read_struct(point, FixedPoint))
    for index in range(info.limit_cycles):
        call("analysis_get_limit_cycle", made, index, cycle)
        cycles.append(read_struct(cycle, LimitCycle))
    return read_struct(info, Analysis, fixed_points=tuple(points), limit_cycles=tuple(cycles))


def sweep_offsets(
    self: "Mobility", offsets: ArrayLike, force: float = 1, **control: Unpack[Control]
) -> Table:
    """Analyzes the body with the force at each of n x 3 offsets. `verdict` indexes VERDICTS."""
    rows, table = doubles(offsets, "offsets", -1, 3), Owner(c.Table)
    with long_call(control) as resources:
        call("offset_sweep", self._handle, float(force), rows, len(rows), resources, table.handles)
    return Table._from_handle(table)


def stabilize(self: "Mobility", direction: ArrayLike, rate: float = 0) -> Array:
    """The smallest offset at which a unit force along direction is stable at that rate."""
    offset = np.empty(3)
    call("offset_stabilize", self._handle, doubles(direction, "direction", 3), float(rate), offset)
    return offset


def fit_offset(
    self: "Mobility", observations: Table | Mapping[str, ArrayLike] | PathLike, force: float = 1
) -> OffsetEstimate:
    """The offset that explains a body seen under a force of that size along -z.

    observations is a Table, a dictionary of columns, a DataFrame or a CSV file. It has qw, qx, qy,
    qz or fx, fy, fz; and wx, wy, wz in the body frame, or t, or neither for final orientations.
    """
    if isinstance(observations, Table):
        table = observations
    elif isinstance(observations, str | os.PathLike):
        table = Table.read(observations)
    else:
        table = Table.from_columns(observations)
    estimate = c.OffsetEstimate()
    call("offset_fit", self._handle, float(force), table._to_handle(), estimate)
    return read_struct(estimate, OffsetEstimate)
