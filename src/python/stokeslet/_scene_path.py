"""The motion of a scene in time."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _header as c
from ._control import Control, own_options
from ._convert import Array, PathLike, check_options, copy_out, file_name, make_struct, text
from ._files import written_text
from ._library import call, shortfall
from ._report import Report
from ._scene_handle import SceneHandle


class ScenePathOptions(Control, total=False):
    """The keywords of Scene.sediment and Scene.report.

    interval: time between frames; by default enough to follow the motion.
    contact_gap: that contact forces keep; default a small share of a radius.
    checkpoint: a file that keeps the state and the frames as they come. The same call on the scene
        as it was at the start gives those frames again, and goes on from there.
    series: a ParaView collection (.pvd) to write, with its frames in a folder beside it.
    frame: a function of the time and the n x 7 poses, called as each frame is made. It cancels by
        raising, and may not use the scene.
    thermal_energy: refused unless 0, for scenes have no Brownian motion.
    """

    interval: float | None
    contact_gap: float | None
    checkpoint: PathLike | None
    series: PathLike | None
    frame: Callable[[float, Array], object] | None
    thermal_energy: float | None


@dataclass(frozen=True, eq=False, repr=False)
class ScenePath:
    """The times of the frames, and the poses: frames x bodies x 7.

    `converged` is False if a solve on the way missed the tolerance.
    """

    times: Array
    poses: Array
    converged: bool
    warnings: tuple[str, ...]

    @property
    def positions(self) -> Array:
        """Of the reference points: frames x bodies x 3."""
        return self.poses[..., :3]

    @property
    def orientations(self) -> Array:
        """Unit quaternions (w, x, y, z) that take body vectors to the lab: frames x bodies x 4."""
        return self.poses[..., 3:]

    def __repr__(self) -> str:
        frames, bodies, _ = self.poses.shape
        return f"<ScenePath: {frames} frames of {bodies} bodies, to t = {self.times[-1]:.6g}>"


def _path_struct(duration: float | None, options: Mapping[str, Any]) -> c.ScenePathOptions:
    check_options(options, ScenePathOptions)
    values = own_options(options)
    frame = values.pop("frame", None)
    if frame is not None and not callable(frame):
        raise TypeError(f"frame must be a function of the time and the poses, not {frame!r}")
    files = {name: values.pop(name, None) for name in ("checkpoint", "series")}
    values["duration"] = duration
    struct = make_struct(c.ScenePathOptions, "scene_path_options_defaults", values)
    for name, path in files.items():
        if path is not None:
            # The working directory may change during a long run.
            setattr(struct, name, file_name(os.path.abspath(path)))
    return struct


def _hand_over(handle: SceneHandle, *takers: Callable[[float, Array], object] | None) -> Any:
    def frame(time: float, count: int, poses: Any) -> None:
        copy = copy_out(poses, count, 7)
        for take in takers:
            if take is not None:
                take(time, copy)

    return handle.callbacks.wrap(c.FrameFn, frame)


def sediment(handle: SceneHandle, duration: float | None, options: Mapping[str, Any]) -> ScenePath:
    settings = _path_struct(duration, options)
    frames: list[tuple[float, Array]] = []
    with handle.long_call(options, ScenePathOptions) as resources:
        settings.frame = _hand_over(handle, lambda *each: frames.append(each), options.get("frame"))
        missed = shortfall(call("scene_sediment", handle.owner, settings, resources))
    times, poses = map(np.array, zip(*frames, strict=True))
    return ScenePath(times, poses, not missed, handle.announce(missed))


def report(
    handle: SceneHandle, duration: float | None, title: str | None, options: Mapping[str, Any]
) -> Report:
    settings = _path_struct(duration, options)

    def write(path: Path) -> None:
        with handle.long_call(options, ScenePathOptions) as resources:
            settings.frame = _hand_over(handle, options.get("frame"))
            page = (text(title), resources, file_name(path))
            missed = shortfall(call("scene_write_report", handle.owner, settings, *page))
        handle.announce(missed)

    return Report(written_text(write))
