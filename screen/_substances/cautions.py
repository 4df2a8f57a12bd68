"""What a hazard level does not say of a liquid. Built-ins are recognised by their CAS numbers, in any library."""

from functools import cache

import polars as pl

from screen._substances.built_in import shipped_table

REACTIVE, UNDERSTATED = "reactive", "understated"


def are_reactive(liquids: pl.DataFrame) -> pl.Series:
    """Monomers and reagents, which a sphere takes for solvents like any other."""
    return _passing(liquids, "cas", pl.col("cas").is_in(_cas_numbers(REACTIVE)))


def are_understated(liquids: pl.DataFrame) -> pl.Series:
    """Those that solvent guides or suppliers rate worse than their official statements do."""
    return _passing(liquids, "cas", pl.col("cas").is_in(_cas_numbers(UNDERSTATED)))


def are_halogenated(liquids: pl.DataFrame) -> pl.Series:
    """With chlorine, bromine or iodine."""
    return _passing(liquids, "smiles", pl.col("smiles").str.contains("Cl|Br|I"))


def _passing(liquids: pl.DataFrame, column: str, test: pl.Expr) -> pl.Series:
    if liquids.schema.get(column) != pl.String:
        return pl.repeat(False, liquids.height, eager=True)
    return liquids.select(test.fill_null(False)).to_series()


@cache
def _cas_numbers(caution: str) -> pl.Series:
    return shipped_table("cautions").filter(caution=caution)["cas"].implode()
