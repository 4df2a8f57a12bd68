"""Cells that are not canonical numbers: text, flags, and columns of unknown meaning."""

import math
from collections import Counter

import polars as pl

from screen._reading.values.numbers import MISSING, choose_mark, is_missing, marks_in, read_numbers, rough_number
from screen._substances.library import TEXT_TYPES

CAS_PATTERN = r"^[0-9]{2,7}-[0-9]{2}-[0-9]$"
UNTIDY = r"^$|^ | $|[^ -~]"  # all the text that `tidy` might change

_JUDGED_CELLS = 100
_PADDING = r"[\s\x00\u200b\ufeff]+"
_FLAG_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux"), False),
}
# Leading zeros and very long runs of digits belong to codes, which a number would not keep.
_CODE = r"^[+-]?(?:0[0-9]|[0-9]{19,}$)"


def tidy(cells: pl.Series) -> pl.Series:
    """Text without padding, with one form of accents, spaces and line breaks, and null where blank."""
    cells = cells.str.replace_all(f"^{_PADDING}|{_PADDING}$", "").str.replace_all("\r\n", "\n", literal=True)
    return cells.str.replace_all("\xa0", " ", literal=True).str.normalize("NFC").replace("", None)


def as_text(cells: pl.Series) -> pl.Series:
    """Any column as String, so that what is not a number can be quoted."""
    if cells.dtype == pl.String:
        return cells
    if cells.dtype.is_float():
        return cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if cells.dtype == pl.List(pl.String):
        return cells.list.join(";")
    try:
        return cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        return pl.Series(cells.name, [None if cell is None else str(cell) for cell in cells.to_list()], pl.String)


def read_flags(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Booleans, and the positions of the cells that are neither true, false nor missing."""
    words = as_text(cells).str.strip_chars().str.to_lowercase()
    flags = words.replace_strict(_FLAG_WORDS, default=None, return_dtype=pl.Boolean)
    return flags, (flags.is_null() & ~is_missing(words)).arg_true()


def numbers_and_words(sample: pl.Series) -> tuple[list[float], int]:
    """Of a column's first cells, those that are numbers, and how many are other text."""
    cells = [cell for cell in as_text(sample.head(_JUDGED_CELLS)) if cell and cell.strip().lower() not in MISSING]
    numbers = [number for number in map(rough_number, cells) if number is not None]
    return numbers, len(cells) - len(numbers)


def holds_text(sample: pl.Series) -> bool:
    """Whether most of the cells are words."""
    if sample.dtype not in TEXT_TYPES:
        return False
    numbers, words = numbers_and_words(sample)
    return words > len(numbers)


def holds_cas_numbers(sample: pl.Series) -> bool:
    return sample.dtype == pl.String and 2 * sample.str.contains(CAS_PATTERN).sum() > len(sample)


def with_inferred_type(cells: pl.Series, marks_in_table: Counter[str], separator: str) -> pl.Series:
    """Integers, floats or Booleans if every cell is one or is missing; otherwise the text as it is."""
    if cells.dtype != pl.String or cells.null_count() == len(cells):
        return cells
    whole_numbers = cells.cast(pl.Int64, strict=False)
    if whole_numbers.null_count() == cells.null_count():
        return cells if cells.str.contains(_CODE).any() else whole_numbers
    head = cells.drop_nulls().head(_JUDGED_CELLS)
    if all(cell.lower() in ("true", "false") for cell in head):
        flags, unreadable = read_flags(cells)
        return flags if unreadable.is_empty() else cells
    if numbers_and_words(head)[1] or cells.str.contains(_CODE).any():
        return cells
    floats = cells.cast(pl.Float64, strict=False)
    if floats.null_count() == cells.null_count() and math.isfinite(floats.sum()) and "," not in marks_in_table:
        return floats
    own_marks = marks_in([cells])
    # "1,2" may be a list, unless the file shows that it has decimal commas, or avoids commas as separators.
    if "," in own_marks and "," not in marks_in_table and separator in ("", ","):
        return cells
    numbers = read_numbers(cells, mark=choose_mark(own_marks, marks_in_table, separator))
    if len(numbers.unreadable) or not numbers.values.count():
        return cells
    return whole_numbers if whole_numbers.count() == numbers.values.count() else numbers.values
