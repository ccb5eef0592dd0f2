"""Python's values to the library's and back, refusing what would change on the way."""

import ctypes
import dataclasses
import operator
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _header as c
from ._errors import ArgumentError
from ._library import call, decode

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Array: TypeAlias = NDArray[np.float64]
PathLike: TypeAlias = str | os.PathLike[str]
Record = TypeVar("Record", bound="DataclassInstance")
Struct = TypeVar("Struct", bound=c.Sized)


def _numbers(values: ArrayLike, name: str, shape: tuple[int, ...]) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise ArgumentError(f"{name} has masked entries")
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    if array.ndim != len(shape) or any(
        wanted not in (-1, found) for wanted, found in zip(shape, array.shape, strict=True)
    ):
        expected = str(shape).replace("-1", "n")
        raise ArgumentError(f"{name} must have the shape {expected}, not {array.shape}")
    return array


def doubles(values: ArrayLike, name: str, *shape: int) -> Array:
    """A contiguous, aligned array of that shape, in which -1 is any length."""
    return np.require(_numbers(values, name, shape), np.float64, ["C", "A", "E"])


def indices(values: ArrayLike, name: str, *shape: int) -> NDArray[np.uint32]:
    array = _numbers(values, name, shape)
    with np.errstate(invalid="ignore"):
        exact = np.require(array, np.float64, "E") if array.dtype.kind == "O" else array
        converted = np.require(exact, np.uint32, ["C", "A", "E"])
    if not np.array_equal(converted, array):
        raise ArgumentError(f"{name} must be whole numbers from 0 to 2**32 - 1")
    return converted


def count(value: Any, name: str) -> int:
    """A whole number for a size_t. It may be written like 1e6."""
    whole = int(value) if isinstance(value, float) and value.is_integer() else value
    if not hasattr(whole, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not 0 <= operator.index(whole) < 2**64:
        raise ArgumentError(f"{name} must be from 0 to 2**64 - 1, not {value}")
    return operator.index(whole)


def _terminated(encoded: bytes) -> bytes:
    if b"\0" in encoded:
        raise ArgumentError(f"{decode(encoded)!r} contains a null character")
    return encoded


def text(value: str | None) -> bytes | None:
    return None if value is None else _terminated(value.encode(errors="surrogateescape"))


def file_name(path: PathLike) -> bytes:
    return _terminated(os.fsencode(path))


def frozen(values: ArrayLike) -> NDArray[Any]:
    """A read-only copy, which owes nothing to the memory that it came from."""
    array = np.array(values)
    array.flags.writeable = False
    return array


def copy_out(pointer: Any, rows: int, columns: int) -> NDArray[Any]:
    if not rows * columns:
        return frozen(np.empty((rows, columns), pointer._type_))
    return frozen(np.ctypeslib.as_array(pointer, (rows, columns)))


def _field_in(kind: Any, value: Any, name: str) -> object:
    if issubclass(kind, c.Enumeration):
        if value not in kind.names:
            raise ArgumentError(f"{name} must be one of {', '.join(kind.names)}, not {value!r}")
        return kind.names.index(value)
    if issubclass(kind, ctypes.Array):
        return kind.from_buffer_copy(doubles(value, name, *_shape(kind)))
    if kind is ctypes.c_char_p:
        return text(value)
    if kind is c.Flag:
        return bool(value)
    if kind is ctypes.c_double:
        return float(doubles(value, name))
    return count(value, name)


def _shape(kind: Any) -> tuple[int, ...]:
    return (kind._length_, *_shape(kind._type_)) if issubclass(kind, ctypes.Array) else ()


def make_struct(kind: type[Struct], defaults: str, values: Mapping[str, object]) -> Struct:
    """The library's defaults under those values that are not None."""
    struct = kind()
    call(defaults, struct, ctypes.sizeof(struct))
    kinds = {field[0]: field[1] for field in kind._fields_}
    for name, value in values.items():
        if value is not None:
            setattr(struct, name, _field_in(kinds[name], value, name))
    return struct


def check_options(options: Mapping[str, object], known: type) -> None:
    """Refuses a keyword that the TypedDict does not have."""
    for name in options:
        if name not in known.__annotations__:
            names = ", ".join(sorted(known.__annotations__))
            raise TypeError(f"unknown option {name!r}: the options are {names}")


def _field_out(value: object) -> object:
    if isinstance(value, c.Enumeration):
        return value.names[value.value]
    if isinstance(value, c.Flag):
        return bool(value.value)
    if isinstance(value, ctypes.Array):
        return frozen(np.ctypeslib.as_array(value))
    return decode(value) if isinstance(value, bytes) else value


def read_struct(struct: c.Sized, record: type[Record], **given: object) -> Record:
    """The dataclass with the struct's fields, but for those given."""
    names = (field.name for field in dataclasses.fields(record))
    taken = {name: _field_out(getattr(struct, name)) for name in names if name not in given}
    return record(**taken, **given)
