"""Loads the shared library, calls it and frees what it hands out."""

import ctypes
import functools
import itertools
import os
import weakref
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from . import _errors
from . import _header as c

SONAME = "libstokeslet.so.1"
NATIVE = Path(__file__).parent / "native"

_ERRORS = {
    "error_argument": _errors.ArgumentError,
    "error_io": _errors.FileError,
    "error_format": _errors.FormatError,
    "error_geometry": _errors.GeometryError,
    "error_memory": _errors.OutOfMemoryError,
    "error_numerical": _errors.NumericalError,
    "error_cancelled": _errors.CancelledError,
}


def library_path() -> str:
    """The shared library in use: $STOKESLET_LIBRARY, else the wheel's, else the system's."""
    return _library._name


def _load() -> ctypes.CDLL:
    bundled = NATIVE / "lib" / SONAME
    path = os.environ.get("STOKESLET_LIBRARY") or (str(bundled) if bundled.exists() else SONAME)
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(
            f"cannot load libstokeslet ({error}): install this package with pip, or set "
            "STOKESLET_LIBRARY to the library's path"
        ) from error


_library = _load()


@functools.cache
def _function(name: str) -> Any:
    function = _library[f"stokeslet_{name}"]
    function.restype, *function.argtypes = c.FUNCTIONS[name]
    return function


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def _by_pointer(argument: object, kind: Any) -> object:
    return argument.ctypes.data_as(kind) if isinstance(argument, np.ndarray) else argument


def call(name: str, *arguments: object) -> Any:
    """Calls stokeslet_NAME without the GIL. Arrays must be contiguous and of the C type.

    A failure is raised, another status is returned by name, and a string is decoded.
    """
    function = _function(name)
    result = function(*map(_by_pointer, arguments, function.argtypes))
    if isinstance(result, bytes):
        return decode(result)
    if not isinstance(result, c.Status):
        return result
    status = c.Status.names[result.value - c.Status.first]
    if status in _ERRORS:
        raise _ERRORS[status](call("error_message"))
    return status


def shortfall(status: str) -> list[str]:
    """What the call that has just returned this status says of a missed tolerance."""
    return [call("error_message")] if status == "inexact" else []


def strings(name: str, *arguments: object) -> tuple[str, ...]:
    """The strings of a function that takes an index last and gives NULL past the end."""
    texts = (call(name, *arguments, index) for index in itertools.count())
    return tuple(itertools.takewhile(lambda text: text is not None, texts))


Handle = TypeVar("Handle", bound=c.Handle)

_FREE: dict[type[c.Handle], str] = {
    c.File: "file_free",
    c.Table: "table_free",
    c.Mesh: "mesh_free",
    c.Mobility: "mobility_free",
    c.Surroundings: "surroundings_free",
    c.Trajectory: "trajectory_free",
    c.Analysis: "analysis_free",
    c.Scene: "scene_free",
}


class Owner(Generic[Handle]):
    """Room for handles, which are freed with it. It owns them from the moment that the library
    writes them, so that no exception can leak one. In a call it stands for the first."""

    def __init__(self, kind: type[Handle], count: int = 1) -> None:
        self.handles = (kind * max(count, 1))()
        self._as_parameter_ = self.handles[0]
        # A daemon thread may still be using the handles when the interpreter exits.
        weakref.finalize(self, _free, _FREE[kind], self.handles).atexit = False

    def split(self) -> "list[Owner[Handle]]":
        """Hands each handle to an owner of its own."""
        kind = self.handles._type_
        owners = [Owner(kind) for _ in self.handles]
        for index, owner in enumerate(owners):
            self.handles[index], owner.handles[0] = kind(), kind(self.handles[index].value)
        return owners


class Borrowed(Owner[Handle]):
    """A handle that another frees, for use while that one lives."""

    def __init__(self, handle: Handle) -> None:
        self._as_parameter_ = handle


def owned(handle: Owner[Handle], maker: str) -> Owner[Handle]:
    """Refuses what a user passes to a class in place of a handle, which C would follow blindly."""
    if not isinstance(handle, Owner):
        raise TypeError(f"this class is not called directly: use stokeslet.{maker}")
    return handle


def _free(name: str, handles: Any) -> None:
    for handle in handles:
        call(name, handle)
