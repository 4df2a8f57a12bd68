"""Find substances by name, CAS number or alias."""

from collections.abc import Iterable

import polars as pl

from screen._errors import InputError, suggestion
from screen._libraries.library import Library


def find_rows(library: Library, names: Iterable[str]) -> list[int]:
    """The sorted rows that the names stand for."""
    table = library.table
    found: set[int] = set()
    for name in [names] if isinstance(names, str) else names:
        key = name.strip().lower()
        fits = pl.col("name").str.to_lowercase() == key
        if "cas" in table:
            fits |= pl.col("cas") == key
        if "aliases" in table:
            fits |= pl.col("aliases").str.to_lowercase().str.split(";").list.contains(key)
        rows = table.select(pl.arg_where(fits)).to_series().to_list()
        if not rows:
            raise InputError(f"{library._label} has no {name!r}.{suggestion(name, table['name'].head(5000))}")
        found.update(rows)
    return sorted(found)
