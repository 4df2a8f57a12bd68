"""The notice on substances that a condition drops only because a value is missing."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from screen._engine.planning.conditions import Condition, passes
from screen._runtime.errors import counted, notice, some

_NAMES_KEPT = 3


class Undecided(NamedTuple):
    """Substances of one chunk that were dropped for one reason."""

    reason: str
    total: int
    names: list[str]


def undecided(library: pl.DataFrame, tested: pl.DataFrame, condition: Condition) -> list[Undecided]:
    """`tested` holds the condition's columns for the rows of `library`."""
    gaps = [column for column in condition.columns if tested[column].has_nulls()]
    if not gaps:
        return []
    dropped = pl.Series(passes(tested, condition.expression.is_null(), condition.where))
    found = []
    flash_point = next((column for column in gaps if column in ("liquid_flash_point", "flash_point")), None)
    if flash_point and library.schema.get("has_flash_point") == pl.Boolean:
        without = dropped & tested[flash_point].is_null() & ~library["has_flash_point"].fill_null(True)
        remedy = f'"OR NOT {flash_point.replace("flash", "has_flash")}"'
        found.append((f"with no flash point at all, which {remedy} would keep", without))
        dropped &= ~without
    lacking = [column for column in gaps if (dropped & tested[column].is_null()).any()]
    found.append((f"only because {' or '.join(lacking)} is unknown", dropped))
    return [
        Undecided(reason, int(rows.sum()), library["name"].filter(rows).head(_NAMES_KEPT).to_list())
        for reason, rows in found[::-1]
        if rows.any()
    ]


def tell_undecided(pieces: Sequence[Undecided], noun: str) -> None:
    clauses = []
    for reason in dict.fromkeys(piece.reason for piece in pieces):
        alike = [piece for piece in pieces if piece.reason == reason]
        total, names = sum(piece.total for piece in alike), [name for piece in alike for name in piece.names]
        clauses.append(f"{counted(total, noun)} {reason}: {some(names, total)}")
    if clauses:
        notice(f"The condition left out {'; and '.join(clauses)}.")
