"""The mobility tensor."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _analysis, _flow, _motion, _physical, _placing, _report, _slip
from . import _header as c
from ._convert import (
    Array,
    PathLike,
    doubles,
    file_name,
    frozen,
    read_struct,
)
from ._errors import warn
from ._files import written_text
from ._library import Owner, call, owned, strings
from ._mesh import Mesh
from ._surroundings import Surroundings

Method: TypeAlias = Literal["auto", "panel", "oseen", "rpy", "regularized"]
Solver: TypeAlias = Literal["auto", "dense", "iterative", "tree"]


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
