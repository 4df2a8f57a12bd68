"""Excel workbooks: numbers as numbers, text as text, and a second sheet about the first."""

import json
import math
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from screen._runtime import unfinished
from screen._runtime.account import ABOUT_SHEET
from screen._runtime.errors import InputError
from screen._writing.about import Section, column_units, sections
from screen._writing.batches import as_plain_frame
from screen._writing.files import EXCEL_ROWS, METADATA_KEY, too_long_for_excel

_EXCEL_COLUMNS = 16_384
_EXCEL_CELL = 32_767
_WIDEST = 45
_DECIMALS = {"°": 1, "°C": 1, "cm³/mol": 1, "MPa^0.5": 2, "mN/m": 2, "mJ/m²": 2, "g/mol": 2}
_RATIOS = ("_red", "margin")


def write_batches(stream: Any, batches: Iterable[pl.DataFrame], metadata: Mapping[str, str]) -> None:
    frame = _collected(batches)
    record = json.loads(metadata.get(METADATA_KEY, "{}"))
    units = column_units(frame.columns, record)
    with tempfile.TemporaryDirectory() as scratch, unfinished.listed(unfinished.temporary_paths, scratch):
        path = Path(scratch, "book.xlsx")
        workbook = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        workbook.set_properties({"comments": " ".join(metadata.values())})
        _fill(workbook, frame, units)
        _add_about(workbook, sections(record, units))
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        with path.open("rb") as book:
            shutil.copyfileobj(book, stream)


def _collected(batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Writing cells is slow, so every refusal comes before the first one."""
    frames, rows = [], 0
    for batch in batches:
        frames.append(as_plain_frame(batch))
        rows += batch.height
        if rows > EXCEL_ROWS:
            raise too_long_for_excel(rows)
    frame = pl.concat(frames)
    if frame.width > _EXCEL_COLUMNS:
        raise InputError(
            f"Excel holds {_EXCEL_COLUMNS:,} columns, and this has {frame.width:,}. Write .parquet or .csv."
        )
    for column in frame.select(pl.col(pl.String)):
        if len(long := (column.str.len_chars() > _EXCEL_CELL).arg_true()):
            raise InputError(
                f"Row {long[0] + 1}, column {column.name}: an Excel cell holds {_EXCEL_CELL:,} characters. "
                "Shorten the text, or write .parquet or .csv."
            )
    # By way of text, so that a float32 0.1 is not stored as 0.10000000149.
    return frame.with_columns(pl.col(pl.Float32).cast(pl.String).cast(pl.Float64))


def _fill(workbook: Any, frame: pl.DataFrame, units: Mapping[str, str]) -> None:
    sheet = workbook.add_worksheet("results")
    bold, text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})
    scientific = workbook.add_format({"num_format": "0.0E+00"})
    fixed = {decimals: workbook.add_format({"num_format": f"0.{'0' * decimals}"}) for decimals in (1, 2, 3)}

    def write_number(decimals: int | None, row: int, place: int, value: Any) -> None:
        if not math.isfinite(value):
            _write_text(sheet, text, row, place, str(value))
        elif decimals is None:
            sheet.write_number(row, place, value)
        else:
            # What is not zero must not look it.
            sheet.write_number(row, place, value, scientific if 0 < abs(value) < 10.0**-decimals else fixed[decimals])

    writers = []
    for place, column in enumerate(frame):
        is_text = column.dtype == pl.String
        longest: Any = column.head(1000).str.len_chars().max() if is_text else 10
        sheet.set_column(place, place, min(_WIDEST, max(len(column.name) + 2, longest or 0) + 2))
        _write_text(sheet, bold, 0, place, column.name)
        if is_text or column.dtype == pl.Boolean:
            writers.append(partial(_write_text, sheet, text) if is_text else sheet.write_boolean)
        else:
            writers.append(partial(write_number, _decimals(column, units.get(column.name, ""))))
    for row, values in enumerate(frame.iter_rows(), start=1):
        for place, value in enumerate(values):
            if value is not None:
                writers[place](row, place, value)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)


def _decimals(column: pl.Series, unit: str) -> int | None:
    """How many are shown; a cell keeps all its digits. None leaves short numbers as they were typed."""
    if not column.dtype.is_float():
        return None
    if unit in _DECIMALS or f"_{column.name}".endswith(_RATIOS):
        return _DECIMALS.get(unit, 2)
    return None if (column.round_sig_figs(6) - column).abs().le(column.abs() * 1e-12).all() else 3


def _add_about(workbook: Any, about: list[Section]) -> None:
    sheet, row = workbook.add_worksheet(ABOUT_SHEET), 0
    bold, text = workbook.add_format({"bold": True}), workbook.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 110)
    for heading, lines in about:
        _write_text(sheet, bold, row, 0, heading)
        for line in lines:
            row += 1
            for place, cell in enumerate(line):
                _write_text(sheet, text, row, place, cell[:_EXCEL_CELL])
        row += 2


def _write_text(sheet: Any, style: Any, row: int, place: int, value: str) -> None:
    if value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text markup.
        sheet.write_rich_string(row, place, value[0], value[1], value[2:], style)
    else:
        sheet.write_string(row, place, value, style)
