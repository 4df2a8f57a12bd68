"""Numbers as people type them: with decimal commas, grouped digits, units, and words for "missing"."""

import math
import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

import polars as pl

from screen._substances.units import Unit, find_unit

MISSING = [
    *("", "-", "--", "---", "–", "—", "−", "?", ".", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "none"),
    *("null", "nd", "n.d.", "n/d", "unknown", "no data", "not available"),
]

# 1,234 and 1.234 are each a thousand times more in one country than in another.
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_DIGITS = r"(?:[0-9]+(?:(?:[.,]|[ '’](?=[0-9]{3}(?![0-9])))[0-9]+)*\.?|[.,][0-9]+)"
_CELL = re.compile(rf"'?(?P<sign>[+-]?) ?(?P<digits>{_DIGITS})(?P<exponent>[eE][+-]?[0-9]+)? ?(?P<unit>.*)")
_GROUPED = r"[1-9][0-9]{0,2}(?P<group>[,. '’])[0-9]{3}(?:(?P=group)[0-9]{3})*"
_GROUPED_NUMBER = re.compile(rf"(?P<whole>{_GROUPED})(?:(?!(?P=group))[.,](?P<fraction>[0-9]+))?")
_MINUS_SIGNS = str.maketrans("−–‐", "---")


class Mark(Enum):
    """The decimal mark of a column, which settles only the cells that could be read either way."""

    POINT = "."
    COMMA = ","
    UNKNOWN = ""  # 1.234 is a decimal, as anywhere in science, but 1,234 stays unread
    EITHER = ".,"  # both are decimals
    MIXED = "?"  # neither is read


class Numbers(NamedTuple):
    values: pl.Series  # null where the cell is missing or unreadable
    unreadable: pl.Series  # positions
    cell_units: dict[Unit, pl.Series]  # positions of the cells that name their own unit


def marks_in(pieces: Iterable[pl.Series]) -> set[str]:
    """The decimal marks of which a text column has a plain example."""
    marks: set[str] = set()
    for piece in pieces:
        for mark in {".", ","} - marks:
            holders = piece.filter(piece.str.contains(mark, literal=True))
            if len(holders) and (_shows_decimals(holders.head(100), mark) or _shows_decimals(holders, mark)):
                marks.add(mark)
    return marks


def _shows_decimals(cells: pl.Series, mark: str) -> bool:
    number = cells.str.extract(r"^\s*[+\-−]?([0-9][0-9.,]*)(?:[eE][+-]?[0-9]+)?(?:$|[^\-0-9.,])")
    return (number.str.contains(rf"^[^{mark}]+[{mark}][0-9]+$") & ~number.str.contains(_EITHER_WAY)).any()


def choose_mark(in_column: set[str], in_table: set[str], separator: str) -> Mark:
    """A column's in_column examples count first, then those of the other columns, then the file's separator."""
    marks = in_column or in_table
    if len(marks) == 1:
        return Mark(next(iter(marks)))
    if marks:
        return Mark.MIXED if in_column else Mark.UNKNOWN
    return Mark.EITHER if separator == ";" else Mark.UNKNOWN


def is_missing(cells: pl.Series) -> pl.Series:
    return cells.str.strip_chars().str.to_lowercase().is_in(MISSING).fill_null(True)


def read_numbers(cells: pl.Series, column: str = "", mark: Mark = Mark.UNKNOWN) -> Numbers:
    """Read text as numbers of `column`. Infinity is unreadable."""
    values = _plain_numbers(cells, mark)
    positions = (~values.is_finite().fill_null(False) & cells.is_not_null()).arg_true()
    if positions.is_empty():
        return Numbers(values, positions, {})
    values = values.scatter(positions, None)
    positions = positions.filter(~is_missing(cells.gather(positions)))
    odd_cells = cells.gather(positions)
    parsed = {cell: _read_cell(cell, column, mark) for cell in odd_cells.unique()}
    odd_values = odd_cells.replace_strict({cell: pair[0] for cell, pair in parsed.items()}, return_dtype=pl.Float64)
    cell_units = {
        unit: positions.filter(odd_cells.is_in([cell for cell, pair in parsed.items() if pair[1] == unit]))
        for unit in {pair[1] for pair in parsed.values()}
        if unit
    }
    if parsed:
        values = values.scatter(positions, odd_values)
    return Numbers(values, positions.filter(odd_values.is_null()), cell_units)


def rough_number(cell: str) -> float | None:
    """A cell's number, with or without a Hansen unit: good enough to tell what kind of column it is in."""
    return _read_cell(cell, "delta_d", Mark.EITHER)[0]


def is_number(cell: str) -> bool:
    return rough_number(cell) is not None


def could_be_either(cell: str) -> bool:
    return re.match(_EITHER_WAY, cell.strip()) is not None


def _plain_numbers(cells: pl.Series, mark: Mark) -> pl.Series:
    """The cells that need no work in Python."""
    if mark is Mark.COMMA:
        cells = cells.set(cells.str.contains(".", literal=True).fill_null(False), None)
        cells = cells.str.replace(",", ".", literal=True)
    elif mark is Mark.MIXED:
        cells = cells.set(cells.str.contains(_EITHER_WAY).fill_null(False), None)
    return cells.cast(pl.Float64, strict=False)


def _read_cell(cell: str, column: str, mark: Mark) -> tuple[float | None, Unit | None]:
    # Normalising would turn a footnote mark or a power into one more digit.
    if re.search(r"^[^a-zA-Z]*[⁰¹²³⁴-⁹₀-₉¼-¾①-⑳]", cell):
        return None, None
    parts = _CELL.fullmatch(" ".join(unicodedata.normalize("NFKC", cell).translate(_MINUS_SIGNS).split()))
    if parts is None:
        return None, None
    unit = find_unit(parts["unit"], column) if parts["unit"] else None
    digits = _with_decimal_point(parts["digits"], mark)
    if digits is None or (parts["unit"] and unit is None):
        return None, None
    value = float(parts["sign"] + digits + (parts["exponent"] or ""))
    return (value, unit) if math.isfinite(value) else (None, None)


def _with_decimal_point(digits: str, mark: Mark) -> str | None:
    if could_be_either(digits):
        if mark is Mark.POINT:
            return digits.replace(",", "")
        decimal_marks = "." if mark is Mark.UNKNOWN else mark.value
        return digits.replace(",", ".") if digits[-4] in decimal_marks else None
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        return digits.replace(",", ".")
    if grouped := _GROUPED_NUMBER.fullmatch(digits):
        return f"{grouped['whole'].replace(grouped['group'], '')}.{grouped['fraction'] or 0}"
    return None
