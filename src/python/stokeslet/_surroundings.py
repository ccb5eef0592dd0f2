"""Planes and tanks, at rest in the lab."""

from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from ._control import Control, long_call
from ._convert import Array, doubles, frozen
from ._library import Owner, call, owned
from ._mesh import Body, Mesh, mesh

Boundary: TypeAlias = Literal["none", "wall", "free_surface", "tank"]


class Surroundings:
    """A boundary of the fluid. stokeslet.wall, free_surface and tank make one.

    A plane has a `normal`, as it was given, and a tank a `mesh`. The other is None.
    """

    def __init__(
        self,
        handle: Owner[c.Surroundings],
        boundary: Boundary = "wall",
        normal: Array | None = None,
        mesh: Mesh | None = None,
    ) -> None:
        self._handle = owned(handle, "wall, stokeslet.free_surface or stokeslet.tank")
        self.boundary, self.normal, self.mesh = boundary, normal, mesh

    def shear(self, rate: float) -> Array:
        """The gradient of the flow rate * height along a wall, for a Load or a flow.

        It runs along the lab's x projected on the plane, or along y if the normal is along x.
        """
        gradient = np.empty((3, 3))
        call("surroundings_shear", self._handle, float(rate), gradient)
        return gradient

    def __getstate__(self) -> tuple[Any, ...]:
        return self.boundary, self.normal, self.mesh

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        boundary, normal, surface = state
        made = _tank(surface, {"progress": False}) if surface else _plane(boundary, normal)
        vars(self).update(vars(made))

    def __repr__(self) -> str:
        shape = self.mesh if self.normal is None else f"with normal {self.normal.tolist()}"
        return f"<Surroundings: a {self.boundary.replace('_', ' ')} {shape}>"


def handle_of(surroundings: Surroundings | None) -> c.Surroundings:
    """What the library takes, for as long as the surroundings live. None is endless fluid."""
    if surroundings is None:
        return c.Surroundings()
    if not isinstance(surroundings, Surroundings):
        raise TypeError(
            "surroundings must come from stokeslet.wall, stokeslet.free_surface or stokeslet.tank, "
            f"not be a {type(surroundings).__name__}"
        )
    return surroundings._handle._as_parameter_


def _plane(boundary: Boundary, normal: ArrayLike) -> Surroundings:
    direction, made = frozen(doubles(normal, "normal", 3)), Owner(c.Surroundings)
    maker = "surroundings_wall" if boundary == "wall" else "surroundings_free_surface"
    call(maker, direction, made.handles)
    return Surroundings(made, boundary, direction)


def _tank(surface: Mesh, control: Control) -> Surroundings:
    made = Owner(c.Surroundings)
    with long_call(control) as resources:
        call("surroundings_tank", surface._handle, resources, made.handles)
    return Surroundings(made, "tank", mesh=surface)


def wall(normal: ArrayLike) -> Surroundings:
    """A no-slip plane through the lab's origin. The normal points into the fluid."""
    return _plane("wall", normal)


def free_surface(normal: ArrayLike) -> Surroundings:
    """A plane through the lab's origin that stays flat and bears no shear.

    The normal points into the fluid.
    """
    return _plane("free_surface", normal)


def tank(body: Body, faces: ArrayLike | None = None, **control: Unpack[Control]) -> Surroundings:
    """A closed no-slip surface with the fluid inside: anything that stokeslet.mesh takes.

    It is in lab coordinates: in the unit of the body's file if the tensor has a length unit, and
    else in the tensor's lengths.
    """
    return _tank(body if isinstance(body, Mesh) else mesh(body, faces, **control), control)
