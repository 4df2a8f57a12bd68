"""Read a library a range of rows at a time, so that it need not fit in memory."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import polars as pl

from screen._reading.sources import load_library
from screen._reading.typed_sources import is_built_in, is_name, is_typed_substance
from screen._runtime.forks import check_not_forked
from screen._substances.library import Library
from screen._substances.reading import Side


class LibraryStream(Protocol):
    """A library that is read in ranges of rows."""

    label: str
    rows: int
    schema: pl.Schema
    headers: Mapping[str, str]  # each column's header as the source wrote it, where it has one
    is_lazy: bool  # whether the rows stay on disk until they are read

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Library:
        """Those rows, with `name` and whichever of `columns` the library has (all by default)."""
        ...


class _WholeLibrary:
    is_lazy = False

    def __init__(self, library: Library) -> None:
        self._library = library
        self.label, self.rows, self.schema = library._label, len(library), library.table.schema
        self.headers: Mapping[str, str] = {
            name: source for reading in library._readings for source, name, _ in reading.columns
        }

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Library:
        table = self._library.table[start:stop]
        if columns is not None:
            # Unlike a selection, this does not wake Polars' query engine.
            table = pl.DataFrame([column for column in table if column.name == "name" or column.name in columns])
        return Library(table, self.label, self._library._unreadable)


def open_library(source: Any, *, look_up: bool = True, side: Side = None) -> LibraryStream:
    """Open a Parquet file or folder without reading its rows. Any other source is read whole."""
    check_not_forked()
    if isinstance(source, str | os.PathLike) and not (
        is_built_in(source) or is_typed_substance(source) or is_name(source)
    ):
        from screen._reading.parquet_stream import open_parquet

        if stream := open_parquet(os.fspath(source), look_up=look_up):
            return stream
    return _WholeLibrary(load_library(source, look_up=look_up, side=side))
