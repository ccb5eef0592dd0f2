"""Files on their way to and from the library."""

import os
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path

from ._convert import PathLike


def written_text(write: Callable[[Path], object]) -> str:
    """What a function writes to the path that it is given."""
    with tempfile.TemporaryDirectory(prefix="stokeslet-") as folder:
        path = Path(folder, "text")
        write(path)
        return path.read_text("utf-8")


def replace_text(path: PathLike, content: str) -> None:
    """Writes a file whole or not at all. A device or a pipe is written in place."""
    data = content.encode(errors="surrogateescape")
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(prefix=".stokeslet-", dir=target.parent) as folder:
        draft = Path(folder, "draft")
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def stamp(path: PathLike) -> tuple[int, int] | None:
    """Changes when a regular file does. None for anything else."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None
