"""Cells that hold a measurement: a number, perhaps with a unit and with the spread of its replicates."""

import math
import re
from typing import NamedTuple

import polars as pl

from screen._reading.values.cells import as_text
from screen._reading.values.numbers import DEGREES, SPREAD, choose_mark, marks_in, read_numbers

_RADIANS = r"rad(?:ians?)?\b\.?"
_HEADER_IN_RADIANS = re.compile(rf"(?i)(?<![a-z]){_RADIANS}")
_REPLICATES = r"(?i)\s*[(\[,;]\s*n\s*=\s*[0-9]+\s*[)\]]?$"
# The stars and letters by which a paper marks significant differences.
_SIGNIFICANCE = r"(?:([±][^a-zA-Z]*[0-9°])\s*[a-hA-Hᵃᵇᶜᵈᵉᶠ]{1,3}|([0-9°)])\s*[*†‡]+)$"
_SPREADING = (
    rf"(?i)^(?:[<≤]\s*(?:10|[1-9](?:[.,][0-9]+)?)\s*{DEGREES}?|[~≈]\s*0\s*{DEGREES}?"
    r"|(?:(?:complete|full|total)(?:ly|y)? )?spread(?:s|ing)?|(?:complete|full|total) wetting|wets out)$"
)


class Measured(NamedTuple):
    values: pl.Series  # null where the cell is missing or unreadable
    spreads: pl.Series  # null where the cell gives none
    unreadable: pl.Series  # positions


def measured_numbers(cells: pl.Series, unit: str = "") -> Measured:
    """`78.4`, `78,4`, `78.4 ± 1.2` or `78.4 (1.2)`. `unit` is a pattern for what may follow either number."""
    if cells.dtype.is_numeric():
        values = cells.cast(pl.Float64).fill_nan(None)
        infinite = values.is_infinite().arg_true()
        return Measured(values.scatter(infinite, None), values.clear(len(values)), infinite)
    text = as_text(cells)
    if unit:
        text = text.str.replace_all(rf"(?i)([0-9)\]])\s*(?:{unit})", "${1}")
    # A count inside the spread's own brackets belongs to the spread.
    text = text.zip_with(text.str.contains(f"{SPREAD}$").fill_null(True), text.str.replace(_REPLICATES, ""))
    spread = f"([0-9]){SPREAD.removeprefix('(?i)')}$"
    parts = text.str.extract_groups(f"(?i){spread}").struct
    means, spreads = text.str.replace(f"(?i){spread}", "${1}"), parts[1].fill_null(parts[2])
    mark = choose_mark(marks_in([means]), marks_in([spreads]), "")
    values, unreadable, _ = read_numbers(means, mark=mark)
    return Measured(values, read_numbers(spreads, mark=mark).values, unreadable)


def is_spreading(cells: pl.Series) -> pl.Series:
    """Such as `<5` or `spreads`."""
    return as_text(cells).str.strip_chars().str.contains(_SPREADING).fill_null(False)


def measured_angles(cells: pl.Series, header: str) -> Measured:
    """In degrees. They were in radians if the cell says so, or else the header."""
    if not cells.dtype.is_numeric():
        cells = as_text(cells).set(is_spreading(cells), "0").str.replace(_SIGNIFICANCE, "${1}${2}")
    values, spreads, unreadable = measured_numbers(cells, f"{DEGREES}|{_RADIANS}")
    text = as_text(cells)
    in_radians = text.str.contains(f"(?i){_RADIANS}")
    if _HEADER_IN_RADIANS.search(header.replace("_", " ")):
        in_radians = ~text.str.contains(f"(?i){DEGREES}")
    scale = in_radians.fill_null(False).replace_strict({True: math.degrees(1), False: 1.0}, return_dtype=pl.Float64)
    return Measured(values * scale, spreads * scale, unreadable)
