"""The result of a batch: one row a file."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np

from ._convert import Array, PathLike
from ._files import check_csv_name, replace_text
from ._mobility import Mobility

_FIGURES = ("error_estimate", "points", "volume", "area", "radius", "unit", "viscosity")
_POINTS = ("origin", "center_of_mobility")
_HINDRANCE = ("gap", *(f"speed_ratios_{x}" for x in "xyz"), "parallel_mobility", "normal_mobility")


@dataclass(frozen=True, eq=False)
class BatchRow:
    """A file with its tensor, or with the reason why it has none."""

    file: str
    mobility: Mobility | None
    error: str | None

    @property
    def status(self) -> Literal["ok", "inexact", "failed"]:
        if self.mobility is None:
            return "failed"
        return "ok" if self.mobility.converged else "inexact"


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return "" if isinstance(value, float) and math.isnan(value) else value


class Batch(Sequence[BatchRow]):
    """The rows, in the order of the files."""

    def __init__(self, rows: Iterable[BatchRow]) -> None:
        self._rows = tuple(rows)

    @overload
    def __getitem__(self, index: int) -> BatchRow: ...
    @overload
    def __getitem__(self, index: slice) -> "Batch": ...
    def __getitem__(self, index: int | slice) -> "BatchRow | Batch":
        return Batch(self._rows[index]) if isinstance(index, slice) else self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def _gather(self, name: str, *shape: int) -> Array:
        values = np.full((len(self), *shape), np.nan)
        for index, row in enumerate(self):
            if row.mobility:
                values[index] = getattr(row.mobility.info, name)
        return values

    def _hindrance(self) -> dict[str, list[Any]]:
        """No columns unless some tensor has a boundary."""
        sites = [row.mobility.placement if row.mobility else None for row in self]
        if all(site is None or site.boundary == "none" for site in sites):
            return {}
        rows = [
            [site.gap, *site.speed_ratios, site.parallel_mobility, site.normal_mobility]
            if site
            else [math.nan] * len(_HINDRANCE)
            for site in sites
        ]
        return dict(zip(_HINDRANCE, np.transpose(rows).tolist(), strict=True))

    @property
    def matrices(self) -> Array:
        """n x 6 x 6, with NaN for the files that failed."""
        return self._gather("matrix", 6, 6)

    @property
    def failed(self) -> "Batch":
        return Batch(row for row in self if row.mobility is None)

    def columns(self) -> dict[str, list[Any]]:
        """What pandas.DataFrame takes. The tensor is in m11 to m66."""
        columns: dict[str, list[Any]] = {
            "file": [row.file for row in self],
            "status": [row.status for row in self],
            "error": [row.error or "" for row in self],
            "warnings": ["; ".join(row.mobility.warnings) if row.mobility else "" for row in self],
        }
        columns |= {name: self._gather(name).tolist() for name in _FIGURES}
        for name in _POINTS:
            names = (f"{name}_{axis}" for axis in "xyz")
            columns.update(zip(names, self._gather(name, 3).T.tolist(), strict=True))
        columns |= self._hindrance()
        matrices = self.matrices
        return columns | {
            f"m{i + 1}{j + 1}": matrices[:, i, j].tolist() for i, j in np.ndindex(6, 6)
        }

    def write(self, path: PathLike) -> None:
        """Writes the columns as CSV. "-" is standard output."""
        check_csv_name(path)
        columns, content = self.columns(), io.StringIO()
        rows = (map(_cell, row) for row in zip(*columns.values(), strict=True))
        csv.writer(content).writerows([columns, *rows])
        replace_text(path, content.getvalue())

    def __repr__(self) -> str:
        statuses = [row.status for row in self]
        counts = (f"{statuses.count(status)} {status}" for status in ("ok", "inexact", "failed"))
        return f"<Batch of {len(self)} files: {', '.join(counts)}>"
