"""Named columns of numbers, to and from CSV."""

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _header as c
from ._convert import Array, PathLike, copy_out, doubles, file_name, frozen, text
from ._errors import ArgumentError
from ._files import check_csv_name, flush_printed
from ._library import Owner, call


class Table:
    """Rows of numbers. table["x"] is a column, table["x", "y"] several side by side, and
    dict(table) what pandas.DataFrame takes."""

    def __init__(self, values: ArrayLike, names: Sequence[str] | None = None) -> None:
        self.values: Array = frozen(doubles(values, "values", -1, -1))
        columns = self.values.shape[1]
        self.names = ("",) * columns if names is None else tuple(names)
        if len(self.names) != columns:
            raise ArgumentError(f"there are {len(self.names)} names for {columns} columns")

    @classmethod
    def from_columns(cls, columns: Mapping[str, ArrayLike]) -> Self:
        """From a dictionary of columns, or a pandas DataFrame."""
        arrays = [doubles(columns[name], name, -1) for name in columns]
        return cls(np.column_stack(arrays), list(columns))

    @classmethod
    def read(cls, path: PathLike) -> Self:
        """Reads numbers separated by commas, semicolons, tabs or spaces, with or without names."""
        table = Owner(c.Table)
        call("table_read", file_name(path), table.handles)
        return cls._from_handle(table)

    @classmethod
    def _from_handle(cls, table: Owner[c.Table]) -> Self:
        rows, columns = call("table_rows", table), call("table_columns", table)
        names = [call("table_name", table, column) for column in range(columns)]
        return cls(copy_out(call("table_values", table), rows, columns), names)

    def _to_handle(self) -> Owner[c.Table]:
        table = Owner(c.Table)
        values = doubles(self.values, "values", -1, len(self.names))
        names = (ctypes.c_char_p * len(self.names))(*map(text, self.names))
        given = names if any(self.names) else None
        call("table_from_array", values, *values.shape, given, table.handles)
        return table

    def write(self, path: PathLike) -> None:
        """Writes CSV that reads back exactly."""
        check_csv_name(path)
        flush_printed()
        call("table_write", self._to_handle(), file_name(path))

    def keys(self) -> tuple[str, ...]:
        return self.names

    def __getitem__(self, name: str | tuple[str, ...]) -> Array:
        if isinstance(name, tuple):
            return np.column_stack([self[each] for each in name])
        if name not in self.names:
            raise KeyError(f"no column {name!r}: the columns are {', '.join(self.names)}")
        return self.values[:, self.names.index(name)]

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[Array]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        columns = ", ".join(self.names) if any(self.names) else f"{len(self.names)} numbers"
        return f"<{type(self).__name__}: {len(self)} rows of {columns}>"
