"""A table of substances with canonical columns."""

from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from screen._runtime.errors import InputError, counted, some
from screen._substances.reading import Reading

# From Arrow, text may come as categories.
TEXT_TYPES = (pl.String, pl.Categorical, pl.Enum)


class Library:
    """Substances that can stand on either side of a screen. Make one with `read_library`."""

    def __init__(
        self,
        table: pl.DataFrame,
        label: str,
        unreadable: Mapping[str, str] | None = None,
        readings: Sequence[Reading] = (),
    ) -> None:
        self._table = table
        self._label = label
        self._unreadable = unreadable or {}  # column -> the error to raise if a screen uses it
        self._readings = readings

    @property
    def table(self) -> pl.DataFrame:
        """One row for each substance, in the order of the source."""
        return self._table

    def __len__(self) -> int:
        return self._table.height

    def __repr__(self) -> str:
        return f"<Library {self._label}: {counted(len(self), 'row')} of {some(self._table.columns, shown=10)}>"


def require_clean(library: Library, columns: Iterable[str]) -> None:
    """Refuse to use a column that could not be read in full."""
    for column in columns:
        if column in library._unreadable:
            raise InputError(library._unreadable[column])


def shown_row(library: Library, position: int) -> int:
    """The row as a spreadsheet shows it. Built-in and joined libraries count from 1."""
    rows = library._readings[0].shown_rows if library._readings else ()
    return rows[position] if len(rows) == len(library) else position + 1
