"""Pictures with Matplotlib, which `pip install 'stokeslet[plot]'` brings."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._analysis import Analysis
from ._convert import Array, count
from ._errors import ArgumentError
from ._mesh import Mesh
from ._mobility import Mobility
from ._motion import Load, Orientation, Trajectory

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure
    from matplotlib.ticker import EngFormatter
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "stokeslet.plot needs Matplotlib: pip install 'stokeslet[plot]'", name=error.name
    ) from error

__all__ = ["flow_slice", "panels"]

_MARKERS = {
    "stable": {"marker": "o", "facecolor": "black"},
    "unstable": {"marker": "o", "facecolor": "white"},
    "saddle": {"marker": "X", "facecolor": "white"},
    "center": {"marker": "D", "facecolor": "magenta"},
}
_ROWS = 1500
_ARCS = 180
_FAR_SIDE = 0.2


def _downward(load: Load) -> Array:
    """The direction whose orbits are drawn: the force's, or without one the field's."""
    direction = np.asarray(load.force if np.any(load.force) else load.field, float)
    return np.asarray(direction / (math.hypot(*direction) or 1))


def _turning(directions: Array, target: Array) -> Array:
    """Quaternions that take each direction in the body to the target in the lab."""
    turns = np.column_stack([1 + directions @ target, np.cross(directions, target)])
    opposite = turns[:, 0] < 1e-12
    turns[opposite, 1:] = np.cross(target, np.eye(3)[np.argmin(abs(target))])
    return np.asarray(turns / np.linalg.norm(turns, axis=1, keepdims=True))


def _spread(number: int) -> Array:
    """Directions on a Fibonacci spiral, turned off the axes of symmetric bodies."""
    index = np.arange(number) + 0.5
    height, angle = 1 - 2 * index / number, math.pi * (1 + math.sqrt(5)) * index
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])


def _label(mobility: Mobility, unit: str, *axes: tuple[Axis, str]) -> None:
    """Names each axis. In SI its ticks get the unit, with a prefix."""
    for axis, name in axes:
        axis.set_label_text(name)
        if not math.isnan(mobility.info.unit):
            axis.set_major_formatter(EngFormatter(unit))


def _draw_paths(above: Axes, space: Any, mobility: Mobility, paths: list[Trajectory]) -> None:
    for path in paths:
        (line,) = above.plot(*path.positions[:, :2].T, linewidth=1)
        above.plot(*path.positions[-1, :2], ".", color=line.get_color())
        space.plot(*path.positions.T, linewidth=1)
    positions = np.concatenate([path.positions for path in paths])
    middle = (positions.max(axis=0) + positions.min(axis=0)) / 2
    # A straight fall would otherwise show its rounding errors.
    extent = np.ptp(positions, axis=0)
    span = np.array([-0.55, 0.55]) * (max(*extent[:2], 1e-3 * extent[2]) or 1)
    frame = {"xlim": middle[0] + span, "ylim": middle[1] + span}
    above.set(title="Path from above", aspect="equal", **frame)
    above.locator_params(nbins=5)
    space.set(title="Path in 3D", **frame)
    space.set_box_aspect((1, 1, 1.4), zoom=0.92)
    space.locator_params(nbins=3)
    space.tick_params(labelsize="small")
    space.zaxis.set_tick_params(pad=8)
    space.zaxis.labelpad = 18
    _label(mobility, "m", (above.xaxis, "x"), (above.yaxis, "y"))
    _label(mobility, "m", (space.xaxis, "x"), (space.yaxis, "y"), (space.zaxis, "z"))


def _draw_orbit(sphere: Any, eye: Array, directions: Array, **style: Any) -> Any:
    """Solid on the side that faces the eye, faint behind."""
    near = np.where((directions @ eye >= 0)[:, None], directions, np.nan)
    sphere.plot(*directions.T, alpha=_FAR_SIDE, **style | {"label": None})
    return sphere.plot(*near.T, **style)


def _draw_globe(sphere: Any) -> Array:
    """Draws the outline and the body's axes, and returns the direction of the eye."""
    elevation, azimuth = math.radians(sphere.elev), math.radians(sphere.azim)
    right = np.array([-math.sin(azimuth), math.cos(azimuth), 0])
    eye = math.cos(elevation) * np.cross(right, [0, 0, 1]) + [0, 0, math.sin(elevation)]
    angle = np.linspace(0, 2 * math.pi, 200)[:, None]
    outline = np.cos(angle) * right + np.sin(angle) * np.cross(eye, right)
    sphere.plot(*outline.T, color="gray", linewidth=0.8)
    for axis, name in zip(np.eye(3), "xyz", strict=True):
        sphere.plot(*np.outer(axis, [0, 1.2]), color="gray", linewidth=0.6)
        sphere.text(*1.32 * axis, name, color="dimgray", ha="center", va="center")
    sphere.set(title="Force direction in the body", xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1))
    sphere.set_box_aspect((1, 1, 1), zoom=1.3)
    sphere.set_axis_off()
    return np.asarray(eye)


def _draw_analysis(
    sphere: Any, eye: Array, mobility: Mobility, load: Load, analysis: Analysis
) -> None:
    for cycle in analysis.limit_cycles:
        start = _turning(cycle.direction[None], _downward(load))[0]
        orbit = mobility.trajectory(cycle.period, load, start, interval=cycle.period / 400)
        dashes, label = "-" if cycle.stability == "stable" else "--", f"{cycle.stability} cycle"
        _draw_orbit(sphere, eye, orbit.force_directions, color="black", ls=dashes, label=label)
    for point in sorted(analysis.fixed_points, key=lambda point: point.direction @ eye):
        alpha = 1 if point.direction @ eye >= 0 else 2 * _FAR_SIDE
        style = _MARKERS[point.stability] | {"edgecolor": "black", "label": point.stability}
        sphere.scatter(*point.direction, s=45, alpha=alpha, zorder=3, **style)
    handles, labels = sphere.get_legend_handles_labels()
    named = dict(zip(labels, handles, strict=True))
    if named:
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.04), "ncols": 3}
        sphere.legend(named.values(), named, frameon=False, fontsize="small", **place)


def panels(
    mobility: Mobility,
    load: Load | None = None,
    orientations: "int | Orientation" = 8,
    duration: float | None = None,
    figure: Figure | None = None,
) -> Figure:
    """The path from above, the path in 3D, and the force direction's orbits on the sphere with
    fixed points and cycles, under a steady load.

    orientations are where the paths start, or how many to spread evenly.
    """
    load = load or Load()
    analysis = mobility.analyze(load)
    if isinstance(orientations, int):
        orientations = _turning(_spread(orientations), _downward(load))
    if duration is None:
        duration = mobility.trajectory(None, load).times[-1]
    paths = mobility.trajectories(orientations, duration, load, interval=duration / _ROWS)
    figure = figure or pyplot.figure(figsize=(13, 4.8), layout="constrained")
    above, space = figure.add_subplot(1, 3, 1), figure.add_subplot(1, 3, 2, projection="3d")
    sphere = figure.add_subplot(1, 3, 3, projection="3d", proj_type="ortho", computed_zorder=False)
    _draw_paths(above, space, mobility, paths)
    eye = _draw_globe(sphere)
    for index, path in enumerate(paths):
        _draw_orbit(sphere, eye, path.force_directions, color=f"C{index}", linewidth=1)
    _draw_analysis(sphere, eye, mobility, load, analysis)
    return figure


def _bead_section(centers: Array, radii: Array, normal: int, offset: float) -> Array:
    """The circles in which the plane cuts beads, less the segments that lie inside other beads."""
    depths = abs(centers[:, normal] - offset)
    centers, radii = centers[depths < radii], np.sqrt((radii**2 - depths**2)[depths < radii])
    centers[:, normal] = offset
    angles = np.linspace(0, 2 * math.pi, _ARCS + 1)
    circle = np.insert(np.column_stack([np.cos(angles), np.sin(angles)]), normal, 0, axis=1)
    arcs, segments = np.stack([circle[:-1], circle[1:]], axis=1), [np.empty((0, 2, 3))]
    for center, radius in zip(centers, radii, strict=True):
        near = np.linalg.norm(centers - center, axis=1) < radii + radius
        ends = center + radius * arcs
        distances = np.linalg.norm(ends[:, :, None] - centers[near], axis=-1)
        buried = (distances < radii[near] * (1 - 1e-9)).any(axis=2).all(axis=1)
        segments.append(ends[~buried])
    return np.concatenate(segments)


def _section(mesh: Mesh, vertices: Array, scale: float, normal: int, offset: float) -> Array:
    """Where the plane cuts a surface whose vertices have moved there: n segments x 2 ends x 3."""
    if mesh.info.beads:
        return _bead_section(vertices, mesh.radii * scale, normal, offset)
    starts = vertices[mesh.faces]
    ends = np.roll(starts, 1, axis=1)
    cut = (starts[..., normal] > offset) != (ends[..., normal] > offset)
    starts, ends = starts[cut], ends[cut]
    share = (offset - starts[:, normal]) / (ends[:, normal] - starts[:, normal])
    return np.asarray(starts + share[:, None] * (ends - starts)).reshape(-1, 2, 3)


def _body_section(mobility: Mobility, normal: int, offset: float) -> Array:
    mesh, info, site = mobility.mesh, mobility.info, mobility.placement
    if mesh is None:
        return np.empty((0, 2, 3))
    vertices = (mesh.vertices - info.origin) * info.scale
    if site:
        w, axis = site.orientation[0], site.orientation[1:]
        twice = 2 * np.cross(axis, vertices)
        vertices = site.position + vertices + w * twice + np.cross(axis, twice)
    return _section(mesh, vertices, info.scale, normal, offset)


def _boundary_section(mobility: Mobility, normal: int, center: Array, reach: float) -> Array:
    """Of a tank, or as much of a plane as lies within reach of the slice's center."""
    site, tank = mobility.placement, mobility.surroundings and mobility.surroundings.mesh
    if tank:
        scale = 1 if math.isnan(mobility.info.unit) else mobility.info.unit
        return _section(tank, tank.vertices * scale, scale, normal, center[normal])
    along = np.cross(site.normal, np.eye(3)[normal]) if site else np.zeros(3)
    if site is None or not np.linalg.norm(along) > 0:
        return np.empty((0, 2, 3))
    across = np.cross(np.eye(3)[normal], along)
    nearest = center - across * (site.normal @ center) / (site.normal @ across)
    return np.asarray(nearest + np.outer([-reach, reach], along / np.linalg.norm(along)))[None]


def flow_slice(
    mobility: Mobility,
    force: ArrayLike | None = None,
    torque: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    *,
    plane: Literal["xy", "xz", "yz"] = "xz",
    offset: float = 0,
    extent: float | None = None,
    resolution: int = 100,
    axes: Axes | None = None,
) -> Figure:
    """The fluid's speed and streamlines in a plane of the body frame, with the body's outline.

    The plane lies at offset from the reference point and reaches extent (default three radii)
    from the centroid. With no load given, a unit force acts along -z. For a placed tensor the
    axes are the lab's, and the boundary is drawn too.
    """
    if plane not in ("xy", "xz", "yz"):
        raise ArgumentError(f"plane must be xy, xz or yz, not {plane!r}")
    if force is None and torque is None and gradient is None:
        force = (0, 0, -1)
    within = ["xyz".index(axis) for axis in plane]
    reach = 3 * mobility.info.radius if extent is None else extent
    line = np.linspace(-reach, reach, count(resolution, "resolution"))
    normal = 3 - sum(within)
    center = np.where(np.arange(3) == normal, float(offset), mobility.info.centroid)
    if mobility.placement:
        center += mobility.placement.position
    across, up = (center[axis] + line for axis in within)
    points = np.full((len(line), len(line), 3), center[normal])
    points[..., within] = np.stack(np.meshgrid(across, up), axis=-1)
    velocity = mobility.flow(points, force, torque, gradient).velocity

    axes = axes or pyplot.figure(figsize=(6.4, 5.2), layout="constrained").add_subplot()
    speed = axes.pcolormesh(across, up, np.linalg.norm(velocity, axis=-1), shading="gouraud")
    u, v = (velocity[..., axis] for axis in within)
    axes.streamplot(across, up, u, v, color="white", linewidth=0.6, arrowsize=0.7)
    outline = _body_section(mobility, normal, center[normal])[..., within]
    axes.add_collection(LineCollection(list(outline), color="crimson", linewidth=1.5, zorder=3))
    boundary = _boundary_section(mobility, normal, center, 2 * reach)[..., within]
    if len(boundary):
        axes.add_collection(LineCollection(list(boundary), color="black", linewidth=2, zorder=3))
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]], aspect="equal")
    axes.locator_params(nbins=6)
    _label(mobility, "m", (axes.xaxis, plane[0]), (axes.yaxis, plane[1]))
    _label(mobility, "m/s", (axes.figure.colorbar(speed, ax=axes).ax.yaxis, "speed"))
    return axes.figure.figure
