"""The one substance that stands on a side of `pair`."""

from typing import Any

from screen._models.model import Inputs
from screen._models.phase import Role
from screen._reading.measurements import Directory
from screen._reading.sources import load_library
from screen._reading.typed_sources import is_name, is_typed_substance
from screen._reading.values.described import is_described
from screen._runtime.errors import InputError, notice, quoted
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN, UNITS
from screen._substances.library import Library, require_clean

# Without a library of the user's, a name is sought in each of these in turn.
_BUILT_IN = {"solid": ("materials", "surfaces", "compounds"), "liquid": ("solvents", "compounds")}


def one_substance(name: str, source: Any, role: Role) -> Library:
    """A library of one row."""
    if not isinstance(name, str):
        raise InputError(f"The {role} must be one name, as text, not {quoted(name)}. Give a library as {role}s=.")
    directory = Directory(*(map(builtin, _BUILT_IN[role]) if source is None else [load_library(source, side=role)]))
    stands_alone = is_typed_substance(name) or (is_name(name) and (source is None or is_described(name)))
    if stands_alone and not directory.home(name):
        return load_library(name, side=role)
    library, row = directory.row(name, list(UNITS))
    if library is not directory.libraries[0]:
        notice(f"{name} is not in {directory.libraries[0]._label}, so it was taken from {library._label}.")
    require_clean(library, HANSEN)
    return Library(library.table[row], library._label, library._unreadable)


def is_built_in_solid(name: str) -> bool:
    return bool(Directory(builtin("materials")).home(name))


def gaps_in(substance: Library, inputs: Inputs) -> list[str]:
    """The columns that the nearest set of inputs lacks."""
    known = {column.name for column in substance.table if column.count()}
    gaps = [[column for column in columns if column not in known] for columns in inputs]
    return min(gaps, key=len, default=[])
