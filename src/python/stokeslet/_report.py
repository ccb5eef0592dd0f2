"""The report page, as a file or inline in a notebook."""

import html
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ._control import Callbacks, Control, long_call
from ._convert import PathLike, file_name, text
from ._files import replace_text, written_text
from ._library import call
from ._motion import Load, load_struct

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
    self: "Mobility", load: Load | None = None, title: str | None = None, **control: Unpack[Control]
) -> Report:
    """An interactive page on the body under a steady load."""
    mesh = self.mesh._handle if self.mesh else None

    def write(path: Path) -> None:
        with Callbacks() as callbacks, long_call(control, Control, callbacks) as resources:
            subject = (self._handle, mesh, load_struct(load, callbacks), text(title))
            call("report_write", *subject, resources, file_name(path))

    return Report(written_text(write))
