"""The library that `estimate` returns, narrowed for reading."""

import polars as pl

from screen._substances.estimator.filling import VALUES

FOOTER = (
    "Estimates, not measurements: four in five lie within the distance ± Ra of the truth. "
    "-o FILE or a pipe gets every column."
)


def for_reading(rows: pl.DataFrame) -> pl.DataFrame:
    is_unnamed = pl.col("name").str.contains("^#[0-9]+$")
    remarks = (
        pl.col("estimate_note"),
        pl.when("outside_domain").then(pl.lit("unreliable")),
        pl.when(~pl.col("estimated"), pl.col("estimate_note").is_null()).then(pl.lit("δ as given")),
    )
    return rows.select(
        pl.when(is_unnamed).then(pl.coalesce("smiles", "name")).otherwise("name").alias("name"),
        *VALUES,
        pl.col("estimate_uncertainty").alias("± Ra"),
        note=pl.concat_str(remarks, separator="; ", ignore_nulls=True),
    )
