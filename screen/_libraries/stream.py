"""Read a library a range of rows at a time."""

from collections.abc import Sequence
from typing import Any

from screen._libraries.library import Library
from screen._libraries.sources import load_library


class LibraryStream:
    """A library that is read in ranges of rows."""

    is_lazy = False

    def __init__(self, library: Library) -> None:
        self._library = library
        self.label, self.rows, self.schema = library._label, len(library), library.table.schema

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Library:
        table = self._library.table[start:stop]
        if columns is not None:
            table = table.select(name for name in table.columns if name == "name" or name in columns)
        return Library(table, self.label, self._library._unreadable)


def open_library(source: Any, *, look_up: bool = True) -> LibraryStream:
    return LibraryStream(load_library(source, look_up=look_up))
