"""The result of `validate` as a few narrow tables of text, for a terminal or a page."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl


class Section(NamedTuple):
    title: str
    table: pl.DataFrame
    notes: list[str]


def sections(rows: pl.DataFrame) -> Iterator[Section]:
    papers = rows.filter(against="paper")
    table = papers.select("source", "quantity", "n").with_columns(
        worst=_spelled(papers["max_error"], ".2g"),
        tolerance=_spelled(papers["tolerance"], "g") + " " + papers["unit"],
        passed=papers["passed"],
    )
    yield _with_notes("The papers' printed results", table.with_columns(pl.col("tolerance").str.strip_chars()), papers)
    for (quantity, unit), section in rows.filter(against="experiment").group_by(
        "quantity", "unit", maintain_order=True
    ):
        table = section.select("model", "source", "n", MAE=pl.col("mae"), **{"R²": pl.col("r2")}, in_sample="in_sample")
        table = table.with_columns(_spelled(table[column], ".2f") for column in ("MAE", "R²"))
        title = f"Against experiment: {quantity} ({unit})"
        if section["source"].n_unique() == 1:
            title, table = f"{title}, from {section['source'][0]}", table.drop("source")
        yield _with_notes(title, table, section)


def _spelled(numbers: pl.Series, form: str) -> pl.Series:
    return pl.Series(numbers.name, [None if number is None else format(number, form) for number in numbers], pl.String)


def _with_notes(title: str, table: pl.DataFrame, rows: pl.DataFrame) -> Section:
    """Each distinct note gets a number in the table, and a line below it."""
    numbered = {
        note: str(number) for number, note in enumerate(rows["note"].drop_nulls().unique(maintain_order=True), 1)
    }
    if numbered:
        table = table.with_columns(note=rows["note"].replace_strict(numbered, default=""))
    return Section(title, table, [f"{number}. {note}." for note, number in numbered.items()])
