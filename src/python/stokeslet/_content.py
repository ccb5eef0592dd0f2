"""Open files, compressed files and named columns, as bytes for the library's readers."""

import csv
import errno
import importlib
import io
import math
import os
import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._convert import count, doubles, file_name
from ._errors import ArgumentError, FileError, FormatError, OutOfMemoryError, StokesletError

Columns: TypeAlias = str | Sequence[str] | None

# The modules are imported on demand, as a Python may be built without them.
_SIGNATURES = {"gzip": rb"\x1f\x8b\x08", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_COMPRESSED = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_CHUNK = 1 << 20


class Content(NamedTuple):
    """A file's bytes, and the name whose extension may decide their meaning."""

    data: bytes
    name: str | None = None


def column_list(columns: Columns) -> str | None:
    """The names as the library takes them, with commas between."""
    if columns is None or isinstance(columns, str):
        return columns
    ordered = hasattr(columns, "__getitem__") and not isinstance(columns, Mapping)
    if not (ordered and all(isinstance(name, str) for name in columns)):
        raise TypeError(f"columns must be a string or a sequence of names, not {columns!r}")
    if any("," in name for name in columns):
        raise ArgumentError(f"a column's name must have no comma: {list(columns)}")
    return ",".join(columns)


def _name_of(file: Any) -> str | None:
    # Before Python 3.13, bz2's and lzma's files have a name only on the file beneath them.
    while file is not None:
        name = getattr(file, "name", None)
        if name and isinstance(name, str | bytes | os.PathLike):
            return os.fsdecode(name)
        file = getattr(file, "buffer", None) or getattr(file, "_fp", None)
    return None


def _binary(file: Any) -> Any:
    """Of an unread text file, the bytes: they may be binary STL, or text in another encoding."""
    if not isinstance(file, io.TextIOWrapper) or file.encoding.lower() not in ("utf-8", "utf8"):
        return file
    return file.buffer if file.seekable() and not file.buffer.tell() else file


def _read_all(file: Any, limit: int) -> bytes:
    whole = io.BytesIO()
    while chunk := file.read(_CHUNK):
        whole.write(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
        if whole.tell() > limit:
            raise OutOfMemoryError(f"the file holds more than the limit of {limit / 1e9:.3g} GB")
    return whole.getvalue()


def _unpacked(data: bytes, limit: int) -> bytes:
    for module, signature in _SIGNATURES.items():
        if re.match(signature, data):
            with importlib.import_module(module).open(io.BytesIO(data)) as file:
                return _read_all(file, limit)
    return data


def _translated(error: Exception, name: str | None) -> Exception:
    prefix = f"{name}: " if name else ""
    if isinstance(error, StokesletError):
        return type(error)(f"{prefix}{error}")
    if isinstance(error, UnicodeDecodeError):
        return FormatError(f"{prefix}this is not {error.encoding} text: open it in mode 'rb'")
    if isinstance(error, io.UnsupportedOperation) or getattr(error, "errno", 0) == errno.EBADF:
        return ArgumentError(f"{prefix}the file is not open for reading")
    if isinstance(error, OSError) and error.errno:
        return FileError(f"{prefix}{error.strerror}")
    # gzip and bz2 report damage as an OSError with no number.
    damage = (OSError, EOFError, zlib.error, zipfile.BadZipFile)
    if isinstance(error, damage) or type(error).__name__ == "LZMAError":
        return FormatError(f"{prefix}the file is damaged or cut short ({error})")
    return error


def file_content(body: Any, memory_limit: float | None) -> Content | None:
    """Of bytes, an open file or the path of a compressed one, unpacked. None for anything else."""
    is_path, is_bytes = isinstance(body, str | os.PathLike), isinstance(body, bytes | bytearray)
    name = os.fsdecode(file_name(body)) if is_path else None
    if is_path and not _COMPRESSED.search(name or ""):
        return None
    if isinstance(body, zipfile.ZipFile):
        raise TypeError("a ZipFile is not a body: give one member, as archive.open(name)")
    # Tables and meshio's meshes have a read too.
    if not (is_path or is_bytes or (hasattr(body, "read") and hasattr(body, "close"))):
        return None
    name = name or _name_of(body)
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    limit = count(memory_limit or machine // 2, "memory_limit")
    try:
        if is_path:
            with open(body, "rb") as file:
                data = _read_all(file, limit)
        else:
            data = bytes(body) if is_bytes else _read_all(_binary(body), limit)
        return Content(_unpacked(data, limit), name and _COMPRESSED.sub("", name))
    except Exception as error:
        translated = _translated(error, name)
        if translated is error:
            raise
        raise translated from error


def _cells(column: Any, name: str) -> list[float]:
    """A column of text is NaN, which the library refuses if it needs that column."""
    if np.ndim(column) != 1:
        raise ArgumentError(f"the column {name!r} must have one number a row")
    if np.iscomplexobj(column) or np.ma.is_masked(column):
        doubles(column, name, -1)
    try:
        return list(np.asarray(column, float).tolist())
    except (TypeError, ValueError):
        return [math.nan] * len(column)


def as_csv(names: Sequence[str], columns: Sequence[Any]) -> Content:
    """Named columns go by way of CSV, so that their names mean what they do in a file."""
    cells = [_cells(column, name) for name, column in zip(names, columns, strict=True)]
    if len(set(map(len, cells))) > 1:
        raise ArgumentError(f"the columns differ in length: {list(map(len, cells))}")
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(" ".join(name.split()) for name in names)
    writer.writerows(zip(*cells, strict=True))
    return Content(file.getvalue().encode(errors="replace"))


def _column_names(body: Any) -> list[Any]:
    names = getattr(getattr(body, "dtype", None), "names", None)
    if names is None:
        names = body.keys() if hasattr(body, "keys") else getattr(body, "columns", ())
    return list(names)


def in_axis_order(points: Any) -> Any:
    """The columns x, y and z of a table that has just those, in any order. Else the points."""
    names = sorted(_column_names(points), key=lambda name: str(name).lower())
    if [str(name).lower()[:1] for name in names] != list("xyz"):
        return points
    return np.column_stack([points[name] for name in names])


def table_content(body: Any, columns: str | None) -> Content | None:
    """Of a data frame, a structured array or a dictionary whose columns have names, or of an
    array with columns to name them. None for anything else."""
    names = _column_names(body)
    if any(name and isinstance(name, str) for name in names):
        return as_csv([str(name) for name in names], [body[name] for name in names])
    if columns is None:
        return None
    rows = doubles(body, "an array with columns", -1, -1)
    return as_csv([f"column{index}" for index in range(rows.shape[1])], list(rows.T))
