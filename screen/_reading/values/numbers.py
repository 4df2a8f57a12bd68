"""Numbers as people type them: with decimal commas, grouped digits, units, and words for "missing"."""

import math
import re
import unicodedata
from collections import Counter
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
DEGREES = r"(?:[°º˚]|deg(?:rees?)?\b\.?)"
# What follows a measured mean: 78.4 ± 1.2, 78.4° (1.2°), 78.4 (SD 1.2, n = 5).
SPREAD = (
    rf"(?i)\s*(?:(?:±|\+/?[-−])\s*([0-9][0-9.,]*)|[(\[]\s*(?:±|\+/?[-−]|s\.?d\.?\s*=?)?\s*([0-9]+(?:[.,][0-9]+)?)"
    rf"\s*(?:{DEGREES}|%)?(?:[,;]\s*n\s*=\s*[0-9]+)?\s*[)\]])"
)
_AFTER_A_MEASUREMENT = re.compile(rf"{SPREAD}|\s*(?:{DEGREES}|%)(?!\s*\w)")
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


def marks_in(pieces: Iterable[pl.Series]) -> Counter[str]:
    """About how many plain examples of each decimal mark a text column has."""
    marks: Counter[str] = Counter()
    for piece in pieces:
        for mark in ".,":
            holders = piece.filter(piece.str.contains(mark, literal=True))
            if len(holders):
                share = _shows_decimals(holders.head(100), mark) or _shows_decimals(holders, mark)
                marks[mark] += round(share * len(holders))
    return +marks


def _shows_decimals(cells: pl.Series, mark: str) -> float:
    """The share of the cells in which the mark can only set off decimals."""
    number = cells.str.extract(r"^\s*[+\-−]?([0-9][0-9.,]*)(?:[eE][+-]?[0-9]+)?(?:$|[^\-0-9.,])")
    shows = number.str.contains(rf"^[^{mark}]+[{mark}][0-9]+$") & ~number.str.contains(_EITHER_WAY)
    return float(shows.sum()) / len(cells)


def choose_mark(in_column: Counter[str], in_table: Iterable[str], separator: str) -> Mark:
    """A column's own examples count first, then those of the other columns, then the file's separator.

    A stray mark does not outweigh the usual one, but it is never taken to set off thousands either.
    """
    table = Counter(in_table)
    marks = in_column or table
    if not marks:
        return Mark.EITHER if separator == ";" else Mark.UNKNOWN
    if "," not in marks:
        return Mark.POINT
    point_counts = _is_usual(".", marks) or _is_usual(".", table) or (not in_column and "." in table)
    if _is_usual(",", marks):
        return Mark.EITHER if point_counts else Mark.COMMA
    return Mark.UNKNOWN if point_counts else Mark.MIXED


def _is_usual(mark: str, marks: Counter[str]) -> bool:
    return 3 * marks[mark] >= 2 * marks.total() > 0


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
    """A cell's number, whatever spread or usual unit follows: good enough to tell what kind of column it is in."""
    return _read_cell(_AFTER_A_MEASUREMENT.sub("", cell) if len(cell) < 40 else cell, "delta_d", Mark.EITHER)[0]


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
