"""Turn any source into a Library."""

import os
import re
from collections.abc import Mapping
from typing import Any

import polars as pl

from screen._errors import InputError
from screen._libraries.built_in import PREFIX, builtin
from screen._libraries.columns import HANSEN, UNITS
from screen._libraries.formula_guard import unguard_formulas
from screen._libraries.library import Library


def read_library(
    source: Any,
    *,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
) -> Library:
    """Read a source into a Library."""
    return load_library(source, sheet=sheet, mapping=mapping, units=units)


def load_library(
    source: Any,
    *,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
    look_up: bool = True,
) -> Library:
    if isinstance(source, Library):
        return source
    if isinstance(source, list | tuple):
        parts = [load_library(part) for part in source]
        table = pl.concat([part.table for part in parts], how="diagonal_relaxed")
        return Library(table, " + ".join(part._label for part in parts))
    if not isinstance(source, str | os.PathLike):
        return _canonical(pl.DataFrame(source), "the table")
    text = os.fspath(source)
    if text.startswith(PREFIX):
        return builtin(text)
    if re.fullmatch(r"-?[\d.]+(,\s*-?[\d.]+){2,3}", text):
        values = dict(zip((*HANSEN, "radius"), map(float, text.split(",")), strict=False))
        return _canonical(pl.DataFrame({"name": text, **values}), text)
    if not os.path.exists(text):
        raise InputError(f"There is no file {text}. Check the path.")
    if text.endswith(".csv"):
        table = pl.read_csv(text, infer_schema_length=None).with_columns(unguard_formulas(pl.col(pl.String)))
        return _canonical(table, text)
    return _canonical(pl.read_ipc(text) if text.endswith(".arrow") else pl.read_parquet(text), text)


def _canonical(table: pl.DataFrame, label: str) -> Library:
    if "name" not in table:
        table = table.select(pl.format("row {}", pl.int_range(pl.len())).alias("name"), pl.all())
    numbers = [name for name, dtype in table.schema.items() if name in UNITS and not dtype.is_float()]
    return Library(table.with_columns(pl.col(numbers).cast(pl.Float64)), label)
