"""Make a RawTable of the cells below a header, for every format that has no column types."""

from collections.abc import Iterable, Mapping

import polars as pl

from screen._reading.formats.header_rows import Layout
from screen._reading.formats.layout import tidy_row
from screen._reading.formats.limits import CELL_TOO_LONG, MAX_CELL_CHARACTERS, check_columns, check_shape
from screen._reading.raw_table import RawTable, unique_names
from screen._reading.values.cells import UNTIDY, tidy
from screen._runtime.errors import counted, quoted, some
from screen._substances.reading import Reading


def from_grid(body: pl.DataFrame, layout: Layout, reading: Reading) -> RawTable:
    """`body` has the rows from `layout.body_start` on, blank ones included."""
    headers = layout.headers[: body.width] + [""] * (body.width - len(layout.headers))
    names = unique_names(headers)
    raw = RawTable(body, from_text=True, first_row=layout.body_start + 1)
    raw.headers = {name: layout.roles.get(place, headers[place]) for place, name in enumerate(names)}
    columns = _tidied(body.rename(dict(zip(body.columns, names, strict=True))), raw.first_row, reading)
    raw.table = pl.DataFrame([column for column in columns if raw.headers[column.name] or column.count()])
    if not raw.table.width:
        raise reading.error("it holds no table. Export or copy it again.")
    _drop_rows_without_data(raw, reading)
    first = raw.table.to_series()
    if raw.table.width > 1 and raw.headers[first.name] in ("", "Unnamed: 0") and _is_row_count(first):
        raw.table = raw.table[:, 1:]
        reading.facts["row numbers"] = "in the first column, left out"
    _describe(layout, raw, reading)
    return raw


def from_records(records: Iterable[Mapping[str, str | None]], reading: Reading) -> RawTable:
    """Records need not all have the same keys."""
    columns: dict[str, list[str | None]] = {}
    rows = 0
    for record in records:
        for key, cell in record.items():
            column = columns.get(key)
            if column is None:
                column = columns[key] = []
                check_columns(len(columns), reading)
            if len(column) < rows:
                check_shape(rows, len(columns), reading)
                column.extend([None] * (rows - len(column)))
            if cell and len(cell) > MAX_CELL_CHARACTERS:
                raise reading.error(f"row {rows + 1}, column {quoted(key)} {CELL_TOO_LONG}")
            column.append(cell)
        rows += 1
    check_shape(rows, len(columns), reading)
    if not columns:
        raise reading.error("it holds no records. Export it again.")
    body = pl.DataFrame(
        pl.Series(str(place), cells, pl.String).extend_constant(None, rows - len(cells))
        for place, cells in enumerate(columns.values())
    )
    return from_grid(body, Layout(tidy_row(list(columns)), 0), reading)


def _tidied(body: pl.DataFrame, first_row: int, reading: Reading) -> list[pl.Series]:
    text = pl.col(pl.String)
    # One query for all the columns, of which few need any work.
    flags = body.select((text.str.contains(UNTIDY) | (text.str.len_bytes() > MAX_CELL_CHARACTERS)).any())
    untidy = {flag.name for flag in flags if flag[0]}
    for name in untidy:
        for position in (body[name].str.len_chars() > MAX_CELL_CHARACTERS).arg_true().head(1):
            raise reading.error(f"row {first_row + position}, column {quoted(name)} {CELL_TOO_LONG}")
    return [tidy(column) if column.name in untidy else column for column in body]


def _drop_rows_without_data(raw: RawTable, reading: Reading) -> None:
    """Blank rows, and the header where it is repeated on each page or for each pasted block."""
    table = raw.table
    unwanted = pl.repeat(False, table.height, eager=True)
    if all(column.has_nulls() for column in table):
        unwanted = table.select(pl.all_horizontal(pl.all().is_null())).to_series()
    labelled = [column for column in table if raw.headers[column.name]]
    if len(labelled) > 1 and all(column.dtype == pl.String for column in labelled):
        repeats = ~unwanted
        for column in labelled:
            if repeats.any():
                repeats &= column.eq_missing(raw.headers[column.name])
        if rows := [raw.row_number(position) for position in repeats.arg_true()]:
            reading.note("repeats", f"left out the header where it is repeated, in row {some(rows)}.")
        unwanted |= repeats
    if unwanted.any():
        raw.table = table.filter(~unwanted)
        raw.row_numbers = (~unwanted).arg_true() + raw.first_row


def _is_row_count(column: pl.Series) -> bool:
    numbers = column.cast(pl.Int64, strict=False)
    return len(numbers) > 0 and not numbers.has_nulls() and numbers[0] in (0, 1) and (numbers.diff() == 1).all()


def _describe(layout: Layout, raw: RawTable, reading: Reading) -> None:
    reading.title = layout.title
    if layout.header_row is not None:
        last = f" to {layout.body_start}" if layout.body_start > layout.header_row + 1 else ""
        reading.facts["header"] = f"row {layout.header_row + 1}{last}"
    elif not any(layout.headers):
        reading.facts["header"] = "none"
        if layout.roles and not reading.mapping:
            roles = ", ".join(f"column {place + 1} as {role}" for place, role in layout.roles.items())
            reading.note("header", f"there is no header, so read {roles}.")
    if skipped := [place + 1 for place in layout.skipped_data]:
        reading.note("skipped", f"left out {counted(len(skipped), 'row')} above the table: row {some(skipped)}.")
