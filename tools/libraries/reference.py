"""The tables that the libraries are built from."""

from pathlib import Path

import polars as pl

DATA_FOLDER = Path(__file__).parents[2] / "screen" / "data"
DELTAS = ["delta_d", "delta_p", "delta_h"]


def reference(name: str) -> pl.DataFrame:
    """A published table, from screen/data/reference."""
    return pl.read_csv(DATA_FOLDER / "reference" / f"{name}.csv", infer_schema_length=None)


def curated(name: str) -> pl.DataFrame:
    """One of our own model-labelled tables, kept beside this file."""
    return pl.read_csv(Path(__file__).with_name(f"{name}.csv"), infer_schema=False)


def published(name: str) -> pl.DataFrame:
    """Figures collected from others, each with its source, that only the build needs."""
    return pl.read_csv(Path(__file__).with_name("published") / f"{name}.csv", infer_schema_length=None)


def by_cas(table: pl.DataFrame, column: str) -> dict:
    """One column keyed by CAS number, leaving out the rows that lack either."""
    return dict(table.select("cas", column).drop_nulls().iter_rows())
