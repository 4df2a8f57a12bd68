"""From single measurements to one row for each solid and liquid, with the liquid's inputs to the model."""

from typing import Any

import polars as pl

from screen._models.model import Inputs, spelled_inputs
from screen._models.phase import Phase
from screen._reading.measurements import Directory
from screen._reading.sources import read_library
from screen._runtime.errors import InputError, notice, some
from screen._substances.built_in import builtin
from screen._substances.library import Library, require_clean


def liquid_directory(source: Any) -> Directory:
    """The user's liquids, and the built-in ones for any that those lack."""
    return Directory(*([] if source is None else [read_library(source)]), builtin("compounds"))


def with_inputs(measured: pl.DataFrame, angles: Library, liquids: Directory, inputs: Inputs) -> pl.DataFrame:
    """A row that has all the inputs describes its own liquid. Any other is looked up, and keeps what it does give."""
    columns = list(dict.fromkeys((*sum(inputs, ()), "exposed_h")))
    require_clean(angles, columns)
    drop_rows = angles.table[measured["row"]] if "row" in measured else pl.DataFrame(height=measured.height)
    given = Phase(drop_rows, "liquid")
    looked_up = pl.Series(given.lacks(inputs))
    names = measured["liquid"].filter(looked_up).unique(maintain_order=True)
    found = {name: _described(name, liquids, columns, inputs) for name in names}
    if len(liquids.libraries) > 1 and (others := [n for n in names if liquids.home(n) is not liquids.libraries[0]]):
        notice(f"Not in {liquids.libraries[0]._label}, so taken from the built-ins: {some(others)}.")
    known = pl.DataFrame(
        [found[name] if wanted else {"name": name} for name, wanted in zip(measured["liquid"], looked_up, strict=True)],
        schema={"name": pl.String, **dict.fromkeys(columns, pl.Float64)},
    )
    values = [pl.Series(column, given.values(column), nan_to_null=True).fill_null(known[column]) for column in columns]
    return measured.select("solid", "angle", *values, liquid=known["name"])


def _described(name: str, liquids: Directory, columns: list[str], inputs: Inputs) -> dict[str, Any]:
    try:
        library, row = liquids.row(name, columns)
    except InputError as error:
        if liquids.home(name):
            raise
        raise InputError(f"{error} For a liquid of your own, give {spelled_inputs(inputs[:1])} in --liquids.") from None
    require_clean(library, columns)
    held = [column for column in columns if column in library.table]
    return library.table[row].select("name", pl.col(held).cast(pl.Float64)).row(0, named=True)


def averaged(measured: pl.DataFrame) -> pl.DataFrame:
    """Replicates become their mean, so that every liquid weighs the same however often it was measured."""
    angle = pl.col("angle")
    return measured.group_by(pl.exclude("angle"), maintain_order=True).agg(
        replicates=pl.len().cast(pl.Int64), measured_angle=angle.mean(), angle_sd=angle.std()
    )
