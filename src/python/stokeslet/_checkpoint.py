"""A file of finished work: one JSON object a line, on disk before the next is written."""

import contextlib
import json
import os
from typing import Any

from ._convert import PathLike
from ._errors import FormatError

HEADING = b'{"stokeslet_checkpoint": 1}\n'


class Checkpoint:
    """Entries, each with a key and an outcome. Lines are only ever added, and one that a crash cut
    short is skipped."""

    def __init__(self, path: PathLike) -> None:
        self._path = os.path.abspath(path)
        self.entries: list[dict[str, Any]] = []
        with open(self._path, "a+b") as file:
            file.seek(0)
            line = file.readline(len(HEADING))
            if not HEADING.startswith(line):
                raise FormatError(f"{os.fspath(path)} exists and is not a checkpoint of a batch")
            if line != HEADING:
                file.write(HEADING[len(line) :])
                return
            for line in file:
                with contextlib.suppress(ValueError):
                    self.entries.append(json.loads(line))
            if not line.endswith(b"\n"):
                file.write(b"\n")

    def add(self, entry: dict[str, Any]) -> None:
        with open(self._path, "ab") as file:
            file.write(json.dumps(entry).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
