"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class StokesletError(Exception):
    """The base of every error. Its text is the library's message."""


class ArgumentError(StokesletError, ValueError):
    """A value is out of range or has the wrong shape."""


class FileError(StokesletError, OSError):
    """A file could not be read or written."""


class FormatError(StokesletError, ValueError):
    """A file's content is damaged or of another kind."""


class GeometryError(StokesletError, ValueError):
    """The shape is not a body."""


# MemoryError goes first, or Dask cannot unpickle this.
class OutOfMemoryError(MemoryError, StokesletError):
    """Memory ran out, or the work would exceed a limit on size."""


class NumericalError(StokesletError, ArithmeticError):
    """A matrix is indefinite or singular, or a step is too long."""


class CancelledError(StokesletError):
    """A callback asked to stop."""


class StokesletWarning(UserWarning):
    """The result is given, with something that its user should know."""


class ToleranceWarning(StokesletWarning):
    """The result is given, but its error estimate misses the tolerance."""


def warn(messages: Iterable[str], category: type[Warning] = StokesletWarning) -> None:
    """Issues warnings in the name of the nearest caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
