"""The report page, as a file or inline in a notebook."""

import html
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ._control import Callbacks, long_call, own_options
from ._convert import PathLike, file_name, text
from ._errors import ArgumentError
from ._files import replace_text, written_text
from ._library import call, shortfall
from ._motion import (
    Load,
    MotionOptions,
    Orientation,
    hear_warnings,
    load_struct,
    motion_struct,
    warn_of_path,
)

if TYPE_CHECKING:
    from ._mobility import Mobility


@dataclass(frozen=True, repr=False)
class Report:
    """One self-contained page. As the value of a notebook's cell it is shown there."""

    html: str

    def write(self, path: PathLike) -> None:
        replace_text(path, self.html)

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            '<iframe title="stokeslet report" sandbox="allow-scripts" '
            f'style="width:100%;height:900px;border:0" srcdoc="{html.escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<Report: {len(self.html) / 1000:.0f} kB of HTML>"


def report(
    self: "Mobility",
    load: Load | None = None,
    title: str | None = None,
    *,
    duration: float | None = None,
    orientation: "Orientation | None" = None,
    **options: Unpack[MotionOptions],
) -> Report:
    """An interactive page on the body under a steady load.

    With surroundings it shows the path under any load instead, and takes the keywords of a
    trajectory. Without them it takes only Control's.
    """
    mesh = self.mesh._handle if self.mesh else None
    settings = motion_struct(duration, orientation, options)
    of_path = own_options(options) | {"duration": duration, "orientation": orientation}
    given = [name for name, value in of_path.items() if value is not None]
    if given and not settings.surroundings:
        raise ArgumentError(f"a report takes {given[0]} only with surroundings")

    def write(path: Path) -> None:
        with Callbacks() as callbacks, long_call(options, MotionOptions, callbacks) as resources:
            subject = (self._handle, mesh, load_struct(load, callbacks))
            page, heard = (
                (text(title), resources, file_name(path)),
                hear_warnings(settings, callbacks),
            )
            if settings.surroundings:
                missed = shortfall(call("report_write_path", *subject, settings, *page))
            else:
                missed = shortfall(call("report_write", *subject, *page))
        warn_of_path(heard, missed)

    return Report(written_text(write))
