"""What a scene tells of its parts, and the results of its solves. All are in lab axes."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._convert import Array
from ._mesh import MeshInfo


@dataclass(frozen=True, eq=False)
class SceneShape:
    """A shape that a scene stores and solves once for all its bodies, in its file's coordinates."""

    index: int
    info: MeshInfo = field(repr=False)
    vertices: Array = field(repr=False)
    faces: NDArray[np.uint32] = field(repr=False)
    radii: Array = field(repr=False)
    slips: int = 0
    path: str | None = None  # of its file, if a table named one


@dataclass(frozen=True, eq=False)
class SceneBody:
    """One body as it is now. shape is its place in Scene.shapes. density is NaN if it has none."""

    shape: int
    pose: Array
    load: Array
    density: float
    squirmer: Array
    fixed: bool


@dataclass(frozen=True, eq=False)
class Joint:
    """What joins a body to its parent, as it is now. angle is how far it has turned."""

    kind: Literal["hinge", "motor"]
    parent: int
    point: Array
    axis: Array
    stiffness: float
    rate: float
    angle: float


class Gap(NamedTuple):
    """The least distance in a scene, and the bodies that it lies between. None is the boundary."""

    width: float
    bodies: tuple[int | None, ...]


@dataclass(frozen=True, eq=False)
class _Solved:
    error_estimate: float
    unknowns: int
    iterations: int
    converged: bool


@dataclass(frozen=True, eq=False)
class Velocities(_Solved):
    """A row for each body: in motions (V, Omega), and in forces the (F, tau) that it exerts on the
    fluid, which is its load plus what its joints or whatever holds it add.

    error_estimate is a share of speed.
    """

    speed: float
    motions: Array
    forces: Array

    @property
    def velocities(self) -> Array:
        return self.motions[:, :3]

    @property
    def angular_velocities(self) -> Array:
        return self.motions[:, 3:]


@dataclass(frozen=True, eq=False)
class GrandMobility(_Solved):
    """The 6n x 6n matrix of (V, Omega) against (F, tau), body by body."""

    matrix: Array

    def block(self, moved: int, loaded: int) -> Array:
        """The 6 x 6 motion of one body per load on another."""
        count = len(self.matrix) // 6
        return self.matrix.reshape(count, 6, count, 6)[moved, :, loaded]
