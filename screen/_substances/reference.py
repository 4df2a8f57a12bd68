"""The tables of the five papers, as they ship in the wheel."""

from functools import cache
from pathlib import Path

import polars as pl

_FOLDER = Path(__file__).parents[1] / "data" / "reference"


@cache
def reference(name: str) -> pl.DataFrame:
    return pl.read_csv((_FOLDER / f"{name}.csv").read_bytes(), infer_schema_length=None)
