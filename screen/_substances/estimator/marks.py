"""How a row of a library shows that it is an estimate, and that it is a polymer."""

import os
import shlex
from collections.abc import Collection

import polars as pl

from screen._substances.built_in import PREFIX
from screen._substances.library import TEXT_TYPES

POLYMER_NOTE = "repeat unit: a rough estimate"  # the note of every estimated polymer begins so


def is_estimated(table: pl.DataFrame) -> pl.Series:
    """True where any Hansen parameter came from a structure. Never null."""
    if table.schema.get("estimated") != pl.Boolean:
        return pl.repeat(False, table.height, eager=True)
    return table["estimated"].fill_null(False)


def is_estimated_polymer(table: pl.DataFrame) -> pl.Series:
    """The note says so; in a table that has lost its notes, the stars or braces of the structure do."""
    estimated = is_estimated(table)
    if not estimated.any():
        return estimated
    if "estimate_note" in table and _is_text(table["estimate_note"]):
        return estimated & table["estimate_note"].cast(pl.String).str.starts_with(POLYMER_NOTE).fill_null(False)
    if "smiles" in table and _is_text(table["smiles"]):
        return estimated & table["smiles"].cast(pl.String).str.contains_any(["*", "{"]).fill_null(False)
    return estimated & False


def _is_text(column: pl.Series) -> bool:
    return column.dtype in TEXT_TYPES


def pointer_to_estimate(label: str, columns: Collection[str]) -> str:
    """A sentence to end a message about missing Hansen parameters, if the library has structures to give them."""
    if "smiles" not in columns or "estimated" in columns or label.startswith(PREFIX):
        return ""
    how = (
        f"hsp-screen estimate {shlex.quote(label)} -o estimated.parquet" if os.path.exists(label) else "screen.estimate"
    )
    return f" It has structures, from which Hansen parameters can be estimated: {how}"
