"""The one reader: any source in, a Library with canonical columns out."""

from screen._libraries.built_in import builtin
from screen._libraries.columns import UNITS
from screen._libraries.library import Library, require_clean, shown_row
from screen._libraries.names import find_rows
from screen._libraries.sources import load_library, read_library
from screen._libraries.stream import LibraryStream, open_library

__all__ = [
    "UNITS",
    "Library",
    "LibraryStream",
    "builtin",
    "find_rows",
    "load_library",
    "open_library",
    "read_library",
    "require_clean",
    "shown_row",
]
