"""Find many names in a library at once, where a miss need not be an error."""

from collections.abc import Sequence

import polars as pl

from screen._engine.planning.selection import Selection
from screen._models.phase import Role
from screen._substances.name_index import compound_names
from screen._substances.names import match_names


def rows_of_each(selection: Selection, names: Sequence[str], role: Role) -> list[list[int]]:
    """The rows of the whole source that each name stands for. A liquid is also found by its other built-in names."""
    others = other_names(names) if role == "liquid" else {}
    spellings = [[name, *others.get(name, ())] for name in names]
    rows, _ = match_names(selection.identities(), [text for texts in spellings for text in texts], explain=False)
    return [sorted({row for text in texts for row in rows[text]}) for texts in spellings]


def other_names(names: Sequence[str]) -> dict[str, list[str]]:
    """For each name that fits one built-in compound, all the names that fit that compound alone."""
    index = compound_names()
    fits = index.fits(pl.Series(names, dtype=pl.String)).filter(pl.col("place").is_unique())
    distinct = index.entries.unique(["key", "row"], maintain_order=True).filter(pl.col("key").is_unique())
    return {names[place]: texts for place, texts in fits.join(distinct, on="row").group_by("place").agg("text").rows()}
