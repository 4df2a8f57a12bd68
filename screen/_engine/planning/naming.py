"""Find many names in a library at once, where a miss need not be an error."""

from collections.abc import Sequence

import polars as pl

from screen._engine.planning.selection import Selection
from screen._models.phase import Role
from screen._substances.built_in import builtin
from screen._substances.library import Library
from screen._substances.names import find_rows_in, name_index, name_keys


def rows_of_each(selection: Selection, names: Sequence[str], role: Role) -> list[list[int]]:
    """The rows of the whole source that each name stands for. A liquid is also found by its other built-in names."""
    spellings = [[name, *(other_names(name) if role == "liquid" else ())] for name in names]
    keys = name_keys(pl.Series([text for texts in spellings for text in texts], dtype=pl.String)).implode()
    rows_of_key: dict[str, set[int]] = {}
    for span, piece in zip(selection.spans, selection.identities(), strict=True):
        for key, row in name_index(piece.table).filter(pl.col("key").is_in(keys)).select("key", "row").iter_rows():
            rows_of_key.setdefault(key, set()).add(span.start + row)
    found = []
    for name, texts in zip(names, spellings, strict=True):
        fitting = [rows_of_key.get(key, set()) for key in name_keys(pl.Series(texts))]
        if len(fitting[0]) > 1 or name.startswith("#"):
            fitting[0] = set(find_rows_in(selection.identities(), [name]))
        found.append(sorted(set().union(*fitting)))
    return found


def other_names(name: str) -> list[str]:
    """The name, CAS number and aliases of the one built-in compound that this name fits."""
    compounds: Library = builtin("compounds")
    index = name_index(compounds.table)
    rows = index.filter(key=name_keys(pl.Series([name]))[0])["row"].unique()
    if len(rows) != 1:
        return []
    return index.unique(["key", "row"]).filter(pl.col("key").is_unique(), row=rows[0])["text"].to_list()
