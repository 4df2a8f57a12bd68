"""Excel workbooks."""

import fastexcel
import polars as pl

from screen._reading.formats.damage import refusing_damage
from screen._reading.formats.grid import from_grid
from screen._reading.formats.header_rows import Layout
from screen._reading.formats.layout import HEAD_ROWS, find_layout, header_score, tidy_row
from screen._reading.formats.workbook_checks import check_workbook
from screen._reading.raw_table import RawTable
from screen._runtime.account import ABOUT_SHEET, MADE_BY
from screen._runtime.errors import quoted, some, suggestion
from screen._substances.reading import Reading


def read_workbook(data: bytes, reading: Reading) -> RawTable:
    reading.facts["format"] = "Excel workbook"
    with refusing_damage("a workbook", reading):
        check_workbook(data, reading)
        book = fastexcel.read_excel(data)
        names = book.sheet_names if reading.sheet is None else [_named_sheet(book.sheet_names, reading)]
        sheets = {name: book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string") for name in names}
        if reading.sheet is None:
            sheets = {name: sheet for name, sheet in sheets.items() if sheet.visible == "visible"} or sheets
        grids = {name: pl.DataFrame(sheet) for name, sheet in sheets.items() if sheet.width}
        del sheets
        if len(grids) > 1 and ABOUT_SHEET in grids and str(grids[ABOUT_SHEET][0, 0]).startswith(MADE_BY):
            del grids[ABOUT_SHEET]
        layouts = {
            name: find_layout(list(map(tidy_row, grid.head(HEAD_ROWS).rows())), reading) for name, grid in grids.items()
        }
        name = _sheet_with_the_table(layouts, reading)
        numbers = pl.DataFrame(book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float"))
    reading.facts["sheet"] = f"{quoted(name)}, of {len(book.sheet_names)}"
    grid = pl.DataFrame(list(map(_with_every_digit, grids[name], numbers)))
    return from_grid(grid[layouts[name].body_start :], layouts[name], reading)


def _named_sheet(names: list[str], reading: Reading) -> str:
    wanted = str(reading.sheet)
    by_name = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    by_number = [name for number, name in enumerate(names, 1) if str(number) == wanted]
    found = by_number + by_name if isinstance(reading.sheet, int) else by_name + by_number
    if not found:
        raise reading.error(
            f"there is no sheet {quoted(wanted)}.{suggestion(wanted, names)} "
            f"Choose by name, or by number from 1: {some(list(map(quoted, names)), shown=20)}."
        )
    return found[0]


def _sheet_with_the_table(layouts: dict[str, Layout], reading: Reading) -> str:
    """The one sheet with Hansen columns, or else with a header that we know, or else with anything."""
    used = [name for name, layout in layouts.items() if layout.headers]
    if not used:
        raise reading.error("the sheet is empty. Choose another, or save the workbook again.")
    with_parameters = [name for name in used if layouts[name].has_hansen_columns]
    with_header = [name for name in used if header_score(layouts[name].headers, reading)]
    best = with_parameters or with_header or used
    if len(best) > 1:
        raise reading.error(
            f"{len(best)} sheets hold a table: {some(list(map(quoted, best)), shown=10)}. "
            f"Choose with: {reading.remedy('sheet', best[0])}"
        )
    # A sheet of measurements need not have any header that we know.
    if others := [quoted(name) for name in (used if reading.measured else with_header) if name != best[0]]:
        reason = ", which has the Hansen columns," if with_parameters else ","
        reading.note("sheet", f"read sheet {quoted(best[0])}{reason} and not {some(others)}.")
    return best[0]


def _with_every_digit(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """As text, the reader rounds numbers to nine decimals."""
    is_rounded = (text.cast(pl.Float64, strict=False) != numbers).fill_null(False)
    return numbers.cast(pl.String).zip_with(is_rounded, text).alias(text.name) if is_rounded.any() else text
