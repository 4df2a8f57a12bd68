"""The library that `fit_sphere` returns, arranged for reading."""

import polars as pl

from screen._features.spheres.fit import PARAMETERS
from screen._substances.columns import SYMBOLS


def estimates(spheres: pl.DataFrame) -> pl.DataFrame:
    """A row for each parameter of each sphere, with its interval."""
    rows = [
        (sphere["name"], SYMBOLS.get(column, column), sphere[column], sphere[f"{column}_low"], sphere[f"{column}_high"])
        for sphere in spheres.iter_rows(named=True)
        for column in PARAMETERS
    ]
    return pl.DataFrame(rows, ["name", "parameter", "fit", "low", "high"], orient="row")
