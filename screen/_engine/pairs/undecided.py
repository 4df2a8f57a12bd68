"""The notice on substances that a condition drops only because a value is missing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import polars as pl

from screen._engine.planning.conditions import Condition, passes
from screen._engine.planning.logic import leaves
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


def tell_untestable(condition: Condition, column: str, library_column: str, tables: Iterable[pl.DataFrame]) -> None:
    """The notice for a library's column that is tested together with the pair, unless the test allows for a null."""
    names: list[str] = []
    total = 0
    for table in tables:
        lacking = table["name"].filter(table[library_column].is_null())
        names, total = names + lacking.head(_NAMES_KEPT).to_list(), total + len(lacking)
    null_tests = pl.col(column).is_null(), pl.col(column).is_not_null()
    if total and not any(test.expression.meta.eq(null) for test in leaves(condition.logic) for null in null_tests):
        lacking_text = f"{counted(total, column.partition('_')[0])} whose {column} is unknown"
        notice(f"The condition's test fails for {lacking_text}: {some(names, total)}.")
