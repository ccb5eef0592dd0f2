"""Scenes: many bodies that interact, swim and bend."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _header as c
from . import _scene_path
from ._control import Control
from ._convert import (
    Array,
    PathLike,
    check_options,
    count,
    doubles,
    file_name,
    frozen,
    make_struct,
    read_struct,
)
from ._library import call, shortfall
from ._mesh import Body, as_mesh
from ._motion import Orientation, pose_of
from ._report import Report
from ._scene_handle import SceneHandle
from ._scene_path import ScenePath, ScenePathOptions
from ._scene_records import Gap, GrandMobility, Joint, SceneBody, SceneShape, Velocities
from ._scene_shapes import ShapeStore
from ._slip import Slip
from ._solving import length_unit
from ._surroundings import Surroundings, handle_of

_BOUNDARY = ctypes.c_size_t(-1).value


class SceneOptions(TypedDict, total=False):
    """The keywords of a Scene.

    tolerance: the relative error to reach, 1e-2 to 1e-5; default 1e-3.
    viscosity: default 1.
    unit: the length unit of the shapes and the tank, by name or in meters. All else is then in SI.
    origin: the reference point in each shape's coordinates; default its centroid.
    fluid_density, gravity: in kg/m^3 and m/s^2, for bodies with a density; default 0 and 9.80665.
    surroundings: from stokeslet.wall, free_surface or tank; default endless fluid.
    once: the velocities are wanted only once, which for a few bodies spares preparing the shapes.
    """

    tolerance: float | None
    viscosity: float | None
    unit: str | float | None
    origin: ArrayLike | None
    fluid_density: float | None
    gravity: float | None
    surroundings: Surroundings | None
    once: bool | None


class _ReadOptions(SceneOptions, Control, total=False): ...


def _options_struct(options: Mapping[str, Any]) -> c.SceneOptions:
    values = {name: options.get(name) for name in SceneOptions.__annotations__}
    surroundings, unit = values.pop("surroundings"), values["unit"]
    values["unit"] = length_unit(unit) if isinstance(unit, str) else unit
    struct = make_struct(c.SceneOptions, "scene_options_defaults", values)
    struct.surroundings = handle_of(surroundings)
    return struct


class Scene:
    """Many bodies in one fluid, in lab axes. The keywords are those of SceneOptions.

    Bodies count from 0. A pose is the reference point's position and the orientation (w, x, y, z);
    a load is (F, tau) and a motion (V, Omega), about that point. The first solve prepares each
    shape and later ones reuse that, so a time loop may set poses and ask for velocities at will.

    A scene changes: a second call on it while one runs, from a thread or a callback, is refused.
    """

    def __init__(self, **options: Unpack[SceneOptions]) -> None:
        check_options(options, SceneOptions)
        self._prepare(options)
        call("scene_create", _options_struct(options), self._handle.owner.handles)

    def _prepare(self, options: Mapping[str, Any]) -> None:
        self.surroundings: Surroundings | None = options.get("surroundings")
        self._handle = SceneHandle()
        self._store = ShapeStore(self._handle)
        self._gradient: Array | None = None

    @classmethod
    def read(cls, path: PathLike, **options: Unpack[_ReadOptions]) -> Self:
        """From a table with a row for each body, as for the command's --scene.

        Its lengths are in the unit of the files. It takes Control's keywords too.
        """
        scene = cls.__new__(cls)
        scene._prepare(options)
        with scene._handle.long_call(options, _ReadOptions) as resources:
            made = scene._handle.owner.handles
            call("scene_read", file_name(path), _options_struct(options), resources, made)
        scene._handle.announce()
        return scene

    def add_shape(
        self,
        body: Body,
        faces: ArrayLike | None = None,
        *,
        origin: ArrayLike | None = None,
        slip: Slip | Sequence[Slip] | None = None,
        **control: Unpack[Control],
    ) -> SceneShape:
        """A shape for add, with a reference point or slips of its own.

        A slip is as for Mobility.swim, and must always give the same for the same points. Each body
        has the sum of its shape's slips, until set_slip weights them.
        """
        check_options(control, Control)
        shape = self._store.add(as_mesh(body, faces, control), origin, slip)
        self._handle.announce()
        return shape

    def add(
        self,
        body: Body | SceneShape,
        position: ArrayLike | None = None,
        orientation: "Orientation | None" = None,
        *,
        force: ArrayLike | None = None,
        torque: ArrayLike = (0, 0, 0),
        density: float | None = None,
        squirmer: ArrayLike | None = None,
        fixed: bool = False,
        **control: Unpack[Control],
    ) -> int:
        """Adds a body, and gives its number. It is a shape or anything that stokeslet.mesh takes;
        the same file, name or mesh is stored once.

        force is (0, 0, -1) by default, but none if a density (kg/m^3) adds weight and buoyancy.
        squirmer is (b1, b2), as for stokeslet.squirmer. A fixed body is held still.
        """
        check_options(control, Control)
        if force is None:
            force = (0, 0, -1 if density is None else 0)
        load = np.concatenate([doubles(force, "force", 3), doubles(torque, "torque", 3)])
        values = {"pose": pose_of(position, orientation), "load": load, "fixed": bool(fixed)}
        values |= {"density": density, "squirmer": squirmer}
        struct, index = make_struct(c.SceneBody, "scene_body_defaults", values), ctypes.c_size_t()
        struct.shape = self._store.find(body, control).index
        self._handle.call("scene_add_body", struct, index)
        self._handle.announce()
        return index.value

    def _join(self, body: int, **values: object) -> None:
        joint = make_struct(c.Joint, "joint_defaults", values)
        self._handle.call("scene_add_joint", count(body, "body"), joint)

    def add_hinge(
        self,
        body: int,
        parent: int,
        point: ArrayLike,
        axis: ArrayLike,
        stiffness: float = 0,
        angle: float = 0,
    ) -> None:
        """Joins a body to its one parent, about an axis through a point that move with the parent.

        The spring's torque is stiffness per radian, and it is already bent by angle.
        """
        place = {"parent": parent, "point": point, "axis": axis}
        self._join(body, kind="hinge", stiffness=stiffness, angle=angle, **place)

    def add_motor(
        self, body: int, parent: int, point: ArrayLike, axis: ArrayLike, rate: float = 0
    ) -> None:
        """Such a joint that turns at a rate relative to the parent. At rate 0 it is locked."""
        self._join(body, kind="motor", parent=parent, point=point, axis=axis, rate=rate)

    def __len__(self) -> int:
        with self._handle.use():
            return self._handle.body_count()

    @property
    def time(self) -> float:
        """How far sediment and report have moved the scene on."""
        return float(self._handle.call("scene_time"))

    @property
    def shapes(self) -> tuple[SceneShape, ...]:
        with self._handle.use():
            return tuple(self._store.listed())

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._handle.warnings()

    def body(self, index: int) -> SceneBody:
        struct = c.SceneBody()
        self._handle.call("scene_get_body", count(index, "index"), struct)
        return read_struct(struct, SceneBody, fixed=bool(struct.fixed))

    def joint(self, body: int) -> Joint | None:
        """What joins a body to its parent, if it has one."""
        struct = c.Joint()
        self._handle.call("scene_get_joint", count(body, "body"), struct)
        return read_struct(struct, Joint) if struct.kind.value else None

    @property
    def poses(self) -> Array:
        """n x 7, read-only: assign a whole array to move the bodies. Of a jointed body's pose only
        the angle about its axis is taken, within half a turn of the last."""
        with self._handle.use() as scene:
            poses = np.empty((self._handle.body_count(), 7))
            call("scene_get_poses", scene, poses)
        return frozen(poses)

    @poses.setter
    def poses(self, poses: ArrayLike) -> None:
        with self._handle.use() as scene:
            call("scene_set_poses", scene, doubles(poses, "poses", self._handle.body_count(), 7))

    @property
    def loads(self) -> Array:
        """n x 6, without what densities add. Read-only: assign a whole array to change them."""
        return frozen(np.reshape([self.body(index).load for index in range(len(self))], (-1, 6)))

    @loads.setter
    def loads(self, loads: ArrayLike) -> None:
        with self._handle.use() as scene:
            call("scene_set_loads", scene, doubles(loads, "loads", self._handle.body_count(), 6))

    @property
    def gradient(self) -> Array | None:
        """Of the ambient flow u = gradient @ x: 3 x 3 and traceless, or None for still fluid."""
        return self._gradient

    @gradient.setter
    def gradient(self, gradient: ArrayLike | None) -> None:
        matrix = None if gradient is None else frozen(doubles(gradient, "gradient", 3, 3))
        self._handle.call("scene_set_gradient", matrix)
        self._gradient = matrix

    def set_slip(
        self, body: int, *, squirmer: ArrayLike | None = None, amplitudes: ArrayLike | None = None
    ) -> None:
        """Changes a body's (b1, b2), or the weight of each of its shape's slips."""
        slips = self.shapes[self.body(body).shape].slips
        modes = None if squirmer is None else doubles(squirmer, "squirmer", 2)
        weights = None if amplitudes is None else doubles(amplitudes, "amplitudes", slips)
        self._handle.call("scene_set_slip", count(body, "body"), modes, weights)

    def set_rate(self, body: int, rate: float) -> None:
        """Changes the rate of the motor that joins a body to its parent."""
        self._handle.call("scene_set_rate", count(body, "body"), float(doubles(rate, "rate")))

    def gap(self, **control: Unpack[Control]) -> Gap:
        """Between the nearest two bodies, or to the boundary. GeometryError if any overlap."""
        width, pair = ctypes.c_double(), (ctypes.c_size_t * 2)()
        with self._handle.long_call(control) as resources:
            call("scene_gap", self._handle.owner, resources, width, pair)
        return Gap(width.value, tuple(None if each == _BOUNDARY else each for each in pair))

    def velocities(self, **control: Unpack[Control]) -> Velocities:
        """The motion of each body at the present poses, without forming the matrix."""
        scene, info = self._handle.owner, c.SceneInfo()
        with self._handle.long_call(control) as resources:
            motions, forces = np.empty((2, self._handle.body_count(), 6))
            missed = shortfall(call("scene_velocities", scene, resources, motions, forces, info))
        self._handle.announce(missed)
        return read_struct(info, Velocities, converged=not missed, motions=motions, forces=forces)

    def mobility(self, **control: Unpack[Control]) -> GrandMobility:
        """The grand mobility of the bodies, as if none were joined or fixed."""
        scene, info = self._handle.owner, c.SceneInfo()
        with self._handle.long_call(control) as resources:
            call("scene_mobility", scene, resources, None, None)  # refuses what cannot fit
            matrix = np.empty((6 * self._handle.body_count(),) * 2)
            missed = shortfall(call("scene_mobility", scene, resources, matrix, info))
        self._handle.announce(missed)
        return read_struct(info, GrandMobility, converged=not missed, matrix=matrix)

    def sediment(
        self, duration: float | None = None, **options: Unpack[ScenePathOptions]
    ) -> ScenePath:
        """Moves the scene on, by default for as long as its fastest body takes at first for 20
        radii. After an error or Ctrl-C it is at the end of its last whole step."""
        return _scene_path.sediment(self._handle, duration, options)

    def report(
        self,
        duration: float | None = None,
        title: str | None = None,
        **options: Unpack[ScenePathOptions],
    ) -> Report:
        """Moves the scene on as sediment does, and gives a page that plays the motion."""
        return _scene_path.report(self._handle, duration, title, options)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Scene cannot be pickled or copied: build or read it again")

    def __repr__(self) -> str:
        try:
            return f"<Scene: {len(self)} bodies at t = {self.time:.6g}>"
        except RuntimeError:
            return "<Scene: in use>"
