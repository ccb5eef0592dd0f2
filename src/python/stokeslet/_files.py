"""Files on their way to and from the library."""

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import _header as c
from ._convert import PathLike, file_name
from ._errors import ArgumentError
from ._library import call


def written_text(write: Callable[[Path], object]) -> str:
    """What a function writes to the path that it is given."""
    with tempfile.TemporaryDirectory(prefix="stokeslet-") as folder:
        path = Path(folder, "text")
        write(path)
        return path.read_text("utf-8")


def flush_printed() -> None:
    """Sends on what Python has printed, since the path about to be written may be that stream."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def check_csv_name(path: PathLike) -> None:
    """ParaView would choose a reader of VTK by such a name."""
    name = os.fsdecode(path)
    if name.lower().endswith((".vtk", ".vti", ".vtp", ".vtu")):
        raise ArgumentError(
            f"{name}: a table is written as CSV; a Mobility's write_flow and write_forces write VTK"
        )


def replace_text(path: PathLike, content: str) -> None:
    """Writes a file whole or not at all. "-", a pipe, a device or an open stream is added to."""
    data, file = content.encode(errors="surrogateescape"), c.File()
    flush_printed()
    # Not an Owner, which a traceback would keep alive, and the temporary file with it.
    try:
        call("file_open", file_name(path), file)
        call("file_write", file, data, len(data))
        call("file_commit", file)
    finally:
        call("file_free", file)


def stamp(path: PathLike) -> tuple[int, int] | None:
    """Changes when a regular file does. None for anything else."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None
