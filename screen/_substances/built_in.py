"""The libraries that ship with the package."""

import os
from functools import cache

import polars as pl

from screen._runtime.errors import check_choice
from screen._substances.columns import in_canonical_order
from screen._substances.library import Library

PREFIX = "builtin:"

_DATA_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "data")
_FLAG_OF_SUBSET = {"solvents": "liquid", "common": "common"}
NAMES = (*_FLAG_OF_SUBSET, "compounds", "polymers", "surfaces", "materials")


def builtin(name: str) -> Library:
    """The built-in library `name`, with or without its prefix."""
    name = name.strip().lower().removeprefix(PREFIX)
    check_choice("built-in library", name, NAMES)
    # A copy costs nothing, and keeps a caller's in-place edit out of the cache.
    return Library(_table(name).clone(), PREFIX + name)


@cache
def _table(name: str) -> pl.DataFrame:
    if name in _FLAG_OF_SUBSET:
        return _table("compounds").filter(_FLAG_OF_SUBSET[name])
    table = shipped_table(name)
    return table[in_canonical_order(table.columns)].rechunk()


def shipped_table(name: str) -> pl.DataFrame:
    with open(os.path.join(_DATA_FOLDER, f"{name}.parquet"), "rb") as file:
        return pl.read_parquet(file)
