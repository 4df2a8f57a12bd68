"""Polars, pandas and Arrow tables, and plain dicts."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from screen._reading.headers.spellings import meaning_of
from screen._reading.raw_table import RawTable, unique_names
from screen._runtime.errors import InputError, first_line
from screen._substances.reading import Reading


def read_in_memory(source: Any, reading: Reading) -> RawTable:
    reading.facts["format"] = "table in memory"
    if isinstance(source, pl.DataFrame):
        return RawTable(source)
    try:
        return _converted(source)
    except InputError:
        raise
    except (pl.exceptions.PolarsError, TypeError, ValueError, NotImplementedError) as error:
        raise reading.error(f"cannot be read ({first_line(error)}). Pass a Polars DataFrame instead.") from None


def _converted(source: Any) -> RawTable:
    if isinstance(source, pl.Series) and source.dtype == pl.String and not meaning_of(source.name):
        return RawTable(source.to_frame("name"))
    if isinstance(source, pl.LazyFrame):
        return RawTable(source.collect())
    if type(source).__module__.partition(".")[0] == "pandas" and hasattr(source, "columns"):
        return _from_pandas(source)
    if type(source).__module__.partition(".")[0] == "pyarrow" and hasattr(source, "read_all"):
        source = source.read_all()
    if hasattr(source, "replace_schema_metadata") and hasattr(source, "rename_columns"):
        from screen._reading.formats.arrow_types import as_frame

        names = unique_names(source.column_names)
        return RawTable(as_frame(source.rename_columns(names)), dict(zip(names, source.column_names, strict=True)))
    if isinstance(source, Mapping | list | tuple):
        return RawTable(pl.DataFrame(source, strict=False, infer_schema_length=None))
    if hasattr(source, "__arrow_c_stream__") or isinstance(source, pl.Series):
        return RawTable(pl.DataFrame(source))
    raise InputError(
        f"A {type(source).__name__} is not a source. Give a path, a built-in such as 'builtin:solvents', "
        "a name, 'δD,δP,δH', or a Polars, pandas or Arrow table."
    )


def _from_pandas(frame: Any) -> RawTable:
    # An index of words or with a name of its own is data; one of row numbers is not.
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    headers = [" ".join(map(str, header)) if isinstance(header, tuple) else str(header) for header in frame.columns]
    names = unique_names(headers)
    columns = [_from_pandas_column(frame.iloc[:, place]).alias(name) for place, name in enumerate(names)]
    return RawTable(pl.DataFrame(columns), dict(zip(names, headers, strict=True)))


def _from_pandas_column(column: Any) -> pl.Series:
    import pyarrow as pa

    from screen._reading.formats.arrow_types import as_frame

    try:
        return as_frame(pa.table({"cells": pa.array(column, from_pandas=True)})).to_series()
    except (pa.ArrowException, OverflowError):
        # Numbers and words in one column, as pandas reads them from a spreadsheet.
        cells = zip(column, column.isna(), strict=True)
        return pl.Series([None if is_missing else str(cell) for cell, is_missing in cells], dtype=pl.String)
