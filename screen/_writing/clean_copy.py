"""A library as it is written out, so that every format reads back the same."""

import polars as pl

from screen._reading.headers.plan import unit_by_values
from screen._reading.raw_table import RawTable
from screen._substances.library import Library


def clean_copy(library: Library) -> pl.DataFrame:
    # By way of text, so that a float32 0.1 stays 0.1 in the formats that have only one kind of float.
    table = library.table.with_columns(pl.col(pl.Float32).cast(pl.String).cast(pl.Float64))
    if "delta_d" in table and unit_by_values(RawTable(table), "delta_d"):
        # Unless the header says otherwise, these values would be taken for another unit.
        return table.rename({"delta_d": "delta_d (MPa^0.5)"})
    return table
