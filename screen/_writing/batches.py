"""Batches of rows in the form that a writer needs."""

import json
from typing import Any

import polars as pl


def as_table(batch: Any) -> Any:
    return batch.to_arrow() if isinstance(batch, pl.DataFrame) else batch


def as_plain_frame(frame: pl.DataFrame) -> pl.DataFrame:
    """Only numbers, flags and text, which is all that a cell can hold."""

    def plain(column: pl.Series) -> pl.Series:
        kind = column.dtype
        if kind.is_numeric() or kind in (pl.Boolean, pl.String):
            return column
        if kind.is_nested() or kind in (pl.Binary, pl.Object, pl.Duration):
            spell = (lambda value: json.dumps(value, default=str, ensure_ascii=False)) if kind.is_nested() else str
            return pl.Series(
                column.name, [None if value is None else spell(value) for value in column.to_list()], pl.String
            )
        return column.cast(pl.String)

    return pl.DataFrame([plain(column) for column in frame])
