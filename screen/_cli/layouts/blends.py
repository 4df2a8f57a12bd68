"""The library that `blend` returns, narrowed for reading."""

import polars as pl

from screen._substances.columns import HANSEN
from screen._substances.mixtures import WIDE_BOILING_GAP

FOOTER = (
    f"Flags: layers, likely immiscible; drying, boiling points over {WIDE_BOILING_GAP:g} °C apart. "
    "-o FILE or a pipe gets every column."
)


def for_reading(blends: pl.DataFrame) -> pl.DataFrame:
    weights = (
        pl.col(column).round(1).cast(pl.String) for column in blends.columns if column.startswith("weight_percent")
    )
    flags = (pl.when("likely_immiscible").then(pl.lit("layers")), pl.when("wide_boiling_gap").then(pl.lit("drying")))
    return blends.select(
        *(column for column in ("rank", "solid", "solid_row") if column in blends),
        pl.col("name").alias("by volume"),
        pl.concat_str(weights, separator=":", ignore_nulls=True).replace("", None).alias("by weight"),
        *([column for column in ("ra", "red") if column in blends] or HANSEN),
        *([pl.col("hazard").fill_null("unknown")] if "hazard" in blends else []),
        flags=pl.concat_str(flags, separator=", ", ignore_nulls=True),
    )
