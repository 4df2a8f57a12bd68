"""CSV, TSV and HSPiP's .hsd. Polars reads a regular body; the csv module reads, and explains, any other."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest

import polars as pl

from screen._reading.formats.formula_guard import unguard_formulas
from screen._reading.formats.grid import from_grid
from screen._reading.formats.header_rows import Layout
from screen._reading.formats.layout import HEAD_ROWS, find_layout, tidy_row
from screen._reading.formats.limits import CELL_TOO_LONG, MAX_LINE_BYTES, MIB, check_columns, check_shape
from screen._reading.formats.separators import NO_SEPARATOR, SEPARATOR_NAMES, find_separator, spaces_to_tabs
from screen._reading.raw_table import RawTable
from screen._runtime.errors import InputError, counted, some
from screen._substances.columns import UNITS
from screen._substances.reading import Reading

_BATCH_ROWS = 2000
_HEAD_BYTES = 1 << 18


@dataclass
class _Text:
    data: bytes
    separator: str
    is_quoted: bool


class _BrokenQuotes(InputError):
    """A quotation mark opens a cell, and none closes it at the cell's end."""


def read_delimited(data: bytes, reading: Reading, *, is_hspip: bool) -> RawTable:
    _check_line_lengths(data, reading)
    text = _with_separator(data, reading)
    reading.facts["format"] = "HSPiP .hsd" if is_hspip else "delimited text"
    reading.facts.setdefault("separator", SEPARATOR_NAMES.get(text.separator, "none: one column"))
    text.is_quoted = not (is_hspip and text.separator == "\t") or data.startswith(b'"')
    try:
        raw = _read(text, reading)
    except _BrokenQuotes:
        raw = _read(_with_mended_quotes(text), reading)
    raw.separator = text.separator
    if b"'" in data:
        raw.table = raw.table.with_columns(unguard_formulas(pl.col(pl.String)))
    return raw


def _check_line_lengths(data: bytes, reading: Reading) -> None:
    start = 0
    while len(data) - start > MAX_LINE_BYTES:
        end = data.rfind(b"\n", start, start + MAX_LINE_BYTES)
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise reading.error(
                f"line {line} is beyond the limit of {MAX_LINE_BYTES // MIB} MiB. Give each substance its own line."
            )
        start = end + 1


def _with_separator(data: bytes, reading: Reading) -> _Text:
    if hint := re.match(rb'"?sep=([,;\t|])"?[,;\t]*\n', data, re.IGNORECASE):
        return _Text(data[hint.end() - 1 :], hint[1].decode(), True)
    lines = data[:_HEAD_BYTES].decode(errors="ignore").split("\n", HEAD_ROWS)[:HEAD_ROWS]
    separator = find_separator(lines, reading)
    if separator == NO_SEPARATOR and (tabbed := spaces_to_tabs(data, lines, reading)):
        reading.facts["separator"] = "spaces"
        return _Text(tabbed, "\t", True)
    return _Text(data, separator, True)


def _with_mended_quotes(text: _Text) -> _Text:
    """Tab-separated files often quote nothing, and people pad after a closing quote."""
    if text.separator in ("\t", NO_SEPARATOR):
        return _Text(text.data, text.separator, False)
    padding = b'" +(?=' + re.escape(text.separator.encode()) + rb"|\n|\Z)"
    return _Text(re.sub(padding, b'"', text.data), text.separator, True)


def _read(text: _Text, reading: Reading) -> RawTable:
    head = list(islice(_records(text, reading), HEAD_ROWS))
    check_shape(text.data.count(b"\n"), max(len(row) for row, _ in head), reading)
    layout = find_layout([tidy_row(row) for row, _ in head], reading)
    if any(header.startswith("'") for header in layout.headers):
        layout.headers = pl.select(unguard_formulas(pl.lit(pl.Series(layout.headers)))).to_series().to_list()
    offset = head[layout.body_start - 1][1] if layout.body_start else 0
    body = _regular_body(text, offset, layout, reading)
    if body is None:
        body = _irregular_body(text, layout, reading)
    _report_swallowed_rows(body, text, layout, reading)
    return from_grid(body, layout, reading)


def _records(text: _Text, reading: Reading) -> Iterator[tuple[list[str], int]]:
    """Each record, and the offset of the byte after it."""
    stream = io.BytesIO(text.data)
    quote = '"' if text.is_quoted else None
    lines = map(bytes.decode, stream)
    rows = 0
    try:
        for row in csv.reader(lines, delimiter=text.separator, quotechar=quote, skipinitialspace=True, strict=True):
            rows += 1
            yield row, stream.tell()
    except csv.Error as error:
        if "field limit" in str(error):
            raise reading.error(f"row {rows + 1} {CELL_TOO_LONG}") from None
        raise _BrokenQuotes(
            f"{reading.label}: row {rows + 1} opens a quotation mark that does not close at the end of the cell. "
            'Close it, or write a quotation mark inside a quoted cell as "".'
        ) from None


def _regular_body(text: _Text, offset: int, layout: Layout, reading: Reading) -> pl.DataFrame | None:
    """The body, if every row has the header's width and its quotes are by the book."""
    data = text.data[offset:].rstrip(b"\n")
    width = len(layout.headers)
    has_quotes = text.is_quoted and b'"' in data
    if not data or not width or (has_quotes and not _has_regular_quotes(data, text.separator)):
        return None
    as_text: dict[str, type[pl.DataType]] = {str(place): pl.String for place in range(width)}
    # Between commas, a number that Polars can parse has no other reading.
    is_plain = text.separator == "," and not reading.mapping
    numbers = {str(place): pl.Float64 for place, header in enumerate(layout.headers) if is_plain and header in UNITS}
    for schema in [as_text | numbers, as_text] if numbers else [as_text]:
        try:
            body = pl.read_csv(
                data, has_header=False, schema=schema, separator=text.separator, quote_char='"' if has_quotes else None
            )
        except pl.exceptions.PolarsError:
            continue
        # Polars pads a short row without a word.
        if body[:, -1].has_nulls() and _separators_in(data, text, has_quotes) != body.height * (width - 1):
            return None
        return body
    return None


def _has_regular_quotes(data: bytes, separator: str) -> bool:
    edge = f"\\x{ord(separator):02x}"
    cell = f'(?:"(?:[^"]|"")*"|[^"\\n{edge}]*)'
    return pl.Series([data]).cast(pl.String).str.contains(f"\\A{cell}(?:[\\n{edge}]{cell})*\\z")[0]


def _separators_in(data: bytes, text: _Text, has_quotes: bool) -> int:
    outside_quotes = b"".join(data.split(b'"')[::2]) if has_quotes else data
    return outside_quotes.count(text.separator.encode())


def _irregular_body(text: _Text, layout: Layout, reading: Reading) -> pl.DataFrame:
    width = max(1, len(layout.headers))
    pieces = [pl.DataFrame(schema={str(place): pl.String for place in range(width)})]
    widths: list[int] = []
    records = (row for row, _ in islice(_records(text, reading), layout.body_start, None))
    while batch := list(islice(records, _BATCH_ROWS)):
        for row in batch:
            if len(row) > width and any(cell.strip() for cell in row[width:]):
                check_columns(len(row), reading)
                raise reading.error(
                    f"row {layout.body_start + len(widths) + 1} has {len(row)} cells, but the header has {width}. "
                    f"Put quotation marks around a name or number that holds {text.separator!r}, or name every column."
                )
            widths.append(len(row) if any(map(str.strip, row)) else 0)
        columns = list(zip_longest(*(row[:width] for row in batch)))
        columns += [(None,) * len(batch)] * (width - len(columns))
        pieces.append(pl.DataFrame([pl.Series(str(place), cells, pl.String) for place, cells in enumerate(columns)]))
    _report_uneven_rows(pl.Series(widths, dtype=pl.Int64), width, layout, reading)
    return pl.concat(pieces, rechunk=True)


def _report_uneven_rows(widths: pl.Series, width: int, layout: Layout, reading: Reading) -> None:
    """A cell too few or too many may have moved the others into the wrong columns."""
    if widths.filter(widths > 0).n_unique() > 1:
        rows = ((widths > 0) & (widths != width)).arg_true() + layout.body_start + 1
        reading.note(
            "uneven",
            f"kept {counted(len(rows), 'row')} without the header's {width} cells; "
            f"check that the values are in the right columns in row {some(rows.head(3).to_list(), len(rows))}.",
        )


def _report_swallowed_rows(body: pl.DataFrame, text: _Text, layout: Layout, reading: Reading) -> None:
    """Two stray quotation marks, such as ditto marks, make one cell of all the rows between them."""
    if not text.is_quoted or body.width < 2 or b'"' not in text.data:
        return
    edge = f"\\x{ord(text.separator):02x}"
    for column in body.select(pl.col(pl.String)):
        broken = column.str.contains("\n", literal=True).arg_true()
        cells = column.gather(broken)
        is_row = (cells.str.count_matches(edge) >= body.width - 1) & cells.str.contains(f"{edge}[0-9.]+[{edge}\\n]")
        for position in broken.filter(is_row).head(1):
            row = layout.body_start + position + 1
            reading.note(
                "swallowed", f"a quoted cell in row {row} seems to hold other rows. Check its quotation marks."
            )
