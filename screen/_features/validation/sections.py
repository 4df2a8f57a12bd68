"""The result of `validate` as a few narrow tables of text, for a terminal or a page."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from screen._features.validation.checks import lookup
from screen._features.validation.pooled import (
    ALL,
    ANOTHER_SOURCE,
    FROM_COMPONENTS,
    LEFT_OUT,
    NONPOLAR,
    POLAR,
    POLYMERS,
    UNANCHORED,
)


class Section(NamedTuple):
    title: str
    table: pl.DataFrame
    notes: list[str]


def details(rows: pl.DataFrame) -> Iterator[Section]:
    """Paper by paper."""
    papers = rows.filter(against="paper")
    table = papers.select("source", "quantity", "n").with_columns(
        worst=_spelled(papers["max_error"], ".2g"),
        tolerance=_spelled(papers["tolerance"], "g") + " " + papers["unit"],
        passed=papers["passed"],
    )
    yield _with_notes("The papers' printed results", table.with_columns(pl.col("tolerance").str.strip_chars()), papers)
    measured = rows.filter(~pl.col("source").str.starts_with(ALL), against="experiment")
    for (quantity, unit, library), section in measured.group_by("quantity", "unit", "library", maintain_order=True):
        yield _errors(f"Against experiment: {quantity} ({unit}){f' on {library}' if library else ''}", section)


def headlines(rows: pl.DataFrame) -> Iterator[Section]:
    """All the measurements together, a row for each model."""
    angles, tensions = rows.filter(quantity="contact angle"), rows.filter(quantity="liquid–liquid tension")
    if (polymers := angles.filter(source=ALL, library=POLYMERS)).is_empty():
        return

    def beside(first: pl.DataFrame, others: pl.DataFrame, name: str) -> pl.Series:
        return _spelled(lookup(first.select("model"), others)["mae"], ".1f").alias(name)

    table = polymers.select("model", "n").with_columns(
        _spelled(polymers["mae"], ".1f").alias("MAE"),
        _spelled(polymers["r2"], ".2f").alias("R²"),
        _spelled(polymers["max_error"], ".0f").alias("worst"),
        beside(polymers, angles.filter(source=ALL, library="builtin:surfaces"), "MAE_on_surfaces"),
        _spelled(polymers["cosine_margin"], ".2f").alias("range_in_cos_θ"),
        _spelled(polymers["within_range"], ".0%"),
        polymers["in_sample"],
    )
    spread = angles.filter(model=ANOTHER_SOURCE).row(0, named=True)
    note = (
        f"Where these sources report the same pair, each is {spread['mae']:.1f}° from the others (n = {spread['n']})."
    )
    bare = angles.filter(source=UNANCHORED)["model", "mae", "cosine_margin"].rows()
    errors = [f"{model} is {mae:.1f}° off (range {margin:.2f})" for model, mae, margin in bare]
    withheld = f"Where a solid has no measured tension, {' and '.join(errors)}."
    for model, mae in angles.filter(source=FROM_COMPONENTS)["model", "mae"].rows():
        withheld += f" From OWRK components alone, {model} is {mae:.1f}° off."
    yield Section(f"Contact angles (°) on {POLYMERS}", table, [note, withheld])

    whole = tensions.filter(source=ALL)
    parts = [tensions.filter(source=source) for source in (NONPOLAR, POLAR)]
    table = whole.select("model", "n").with_columns(
        _spelled(whole["mae"], ".1f").alias("MAE"),
        _spelled(whole["r2"], ".2f").alias("R²"),
        _spelled(whole["max_error"], ".0f").alias("worst"),
        beside(whole, parts[0], "non-polar_partner"),
        beside(whole, parts[1], "polar_partner"),
        whole["in_sample"],
    )
    note = "Water, glycerol, formamide or ethylene glycol against a partner, which is polar if δP + δH exceeds 5."
    yield Section("Tensions between two liquids (mN/m)", table, [note])

    left_out = rows.filter(pl.col("source").str.ends_with(LEFT_OUT))
    table = left_out.select("quantity", "source", "n").with_columns(
        _spelled(left_out["mae"], ".2f").alias("MAE"), _spelled(left_out["r2"], ".2f").alias("R²")
    )
    yield _with_notes("hansen-split, with a substance left out of its fit", table, left_out)


def _errors(title: str, rows: pl.DataFrame) -> Section:
    table = rows.select("model", "source", "n", MAE=pl.col("mae"), **{"R²": pl.col("r2")}, in_sample="in_sample")
    table = table.with_columns(_spelled(table[column], ".2f") for column in ("MAE", "R²"))
    if rows["source"].n_unique() == 1:
        title, table = f"{title}, from {rows['source'][0]}", table.drop("source")
    return _with_notes(title, table, rows)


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
