"""Score the evaporation rate and the miscibility rule: `python -m tools.score_solvents FOLDER`.

The folder holds other people's data, which does not ship with the project:

    evaporation_rates.csv   cas, rate (butyl acetate = 1), source
    miscibility.csv         cas_1, cas_2, two_layers, evidence
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

from screen._substances.built_in import builtin
from screen._substances.miscibility import likely_immiscible

_WATER = "7732-18-5"


def evaporation_scores(rates: pl.DataFrame) -> pl.DataFrame:
    """Rates span five decades, so R² and MAE are of their logarithms."""
    both = rates.filter(pl.col("rate") > 0).join(builtin("compounds").table, on="cas").drop_nulls("evaporation_rate")
    listed = pl.col("rate").log10()
    error = pl.col("evaporation_rate").log10() - listed
    basis = (
        pl.when(pl.col("vapor_pressure").is_null()).then(pl.lit("by boiling point")).otherwise(pl.lit("by pressure"))
    )
    return (
        pl.concat([both.with_columns(source=pl.lit("all")), both, both.with_columns(source=basis)])
        .group_by("source", maintain_order=True)
        .agg(
            rates=pl.len(),
            median_factor=10 ** error.abs().median(),
            median_ratio=10 ** error.median(),
            within_factor_2=(10 ** error.abs() <= 2).sum(),
            mae_log10=error.abs().mean(),
            r2_log10=1 - (error**2).sum() / ((listed - listed.mean()) ** 2).sum(),
        )
    )


def miscibility_scores(pairs: pl.DataFrame) -> pl.DataFrame:
    """With the lists of exceptions for water, and by the thresholds alone."""
    liquids = builtin("solvents").table
    row_of = dict(zip(liquids["cas"], range(liquids.height), strict=True))
    pairs = pairs.filter(pl.col("cas_1").is_in(list(row_of)), pl.col("cas_2").is_in(list(row_of)))
    members = np.array([[row_of[cas] for cas in pair] for pair in pairs.select("cas_1", "cas_2").rows()])
    pairs = pairs.with_columns(
        flagged=likely_immiscible(liquids, members),
        by_thresholds=likely_immiscible(liquids.drop("cas").with_columns(name=pl.lit("")), members),
        both_common=liquids["common"].to_numpy()[members].all(axis=1),
        with_water=(pl.col("cas_1") == _WATER) | (pl.col("cas_2") == _WATER),
    )
    splits = pl.col("two_layers")
    return (
        pairs.group_by("both_common", "with_water")
        .agg(
            split=splits.sum(),
            caught=(splits & pl.col("flagged")).sum(),
            mix=(~splits).sum(),
            false_alarms=(~splits & pl.col("flagged")).sum(),
            caught_by_thresholds=(splits & pl.col("by_thresholds")).sum(),
            false_alarms_by_thresholds=(~splits & pl.col("by_thresholds")).sum(),
        )
        .sort("both_common", "with_water", descending=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with pl.Config(tbl_formatting="MARKDOWN", tbl_cols=-1, tbl_width_chars=200, float_precision=2):
        print(evaporation_scores(pl.read_csv(folder / "evaporation_rates.csv")))
        print(miscibility_scores(pl.read_csv(folder / "miscibility.csv")))


if __name__ == "__main__":
    main()
