"""Excel workbooks: numbers as numbers, text as text, and a frozen header."""

import math
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from screen._runtime.errors import InputError
from screen._writing.batches import as_plain_frame
from screen._writing.files import EXCEL_ROWS, too_long_for_excel

_EXCEL_COLUMNS = 16_384
_EXCEL_CELL = 32_767
_WIDEST = 45


def write_batches(stream: Any, batches: Iterable[pl.DataFrame], metadata: Mapping[str, str]) -> None:
    frame = _collected(batches)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "book.xlsx")
        workbook = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        workbook.set_properties({"comments": " ".join(metadata.values())})
        _fill(workbook, frame)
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


def _fill(workbook: Any, frame: pl.DataFrame) -> None:
    sheet = workbook.add_worksheet("results")
    bold, text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})

    def write_text(row: int, place: int, value: str, style: Any = text) -> None:
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own rich-text markup.
            sheet.write_rich_string(row, place, value[0], value[1], value[2:], style)
        else:
            sheet.write_string(row, place, value, style)

    def write_number(row: int, place: int, value: Any) -> None:
        if math.isfinite(value):
            sheet.write_number(row, place, value)
        else:
            write_text(row, place, str(value))

    writers = []
    for place, column in enumerate(frame):
        is_text = column.dtype == pl.String
        longest: Any = column.head(1000).str.len_chars().max() if is_text else 10
        sheet.set_column(place, place, min(_WIDEST, max(len(column.name) + 2, longest or 0) + 2))
        write_text(0, place, column.name, bold)
        writers.append(write_text if is_text else sheet.write_boolean if column.dtype == pl.Boolean else write_number)
    for row, values in enumerate(frame.iter_rows(), start=1):
        for place, value in enumerate(values):
            if value is not None:
                writers[place](row, place, value)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
