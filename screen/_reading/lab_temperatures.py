"""The temperature of each test, from its own column or from the header of its results."""

import re

import polars as pl

from screen._reading.measurements import cell_error, headers, heads_blocks, numbers
from screen._reading.values.cells import as_text
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.library import Library
from screen._substances.units import find_unit

# A small t is a time, unless it has a unit of temperature.
_HEADER = re.compile(
    r"(?i)\s*(?:(?:(?:test|bath|oven|immersion|dissolution|exposure)[\s_]*)?(?:temperature|temp|(?-i:T)(?![a-z]))"
    r"|t?(?=[\s(\[/]*(?:[°º˚]|deg)\s*[CF]\W*$))(.*)"
)
_ROOM = r"r\.?t\.?|room(?: temp\w*)?|ambient"
_STATED = r"(?i)(?:^|[^0-9a-z.])(-?[0-9]+(?:\.[0-9]+)?)\s*(?:(?:[°º˚]|deg)\s*)?((?-i:[CFK]))\b"
_USUAL = r"\b2[0-5]\s*(?:[°º˚]|deg)?\s*C\b|(?i:\b(?:no|not|without) heat\w*)"
_HEAT = r"(?i)\b(?:hot|heat(?:ed|ing)?|reflux\w*|boiling|warm(?:ed)?)\b"
_ZERO_IN_KELVIN = 273


def speaks_of_temperature(text: pl.Series) -> pl.Series:
    """Of any but that of the room."""
    text = text.str.replace_all(_USUAL, "")
    return (text.str.contains(_STATED) | text.str.contains(_HEAT)).fill_null(False)


def temperature_in(header: str) -> float | None:
    """In °C, from a header such as 'Result at 60 °C'."""
    if (found := re.search(_STATED, header.replace("_", " "))) and (unit := find_unit(found[2], "boiling_point")):
        return round((float(found[1]) + unit.shift) * unit.scale, 6)
    return None


def temperature_column(library: Library) -> str | None:
    found = {column: header for column, header in headers(library).items() if _HEADER.fullmatch(header)}
    if len(set(found.values())) > 1:
        raise _unclear(library, list(found.values()))
    return next(reversed(found), None)


def temperatures(library: Library, column: str | None, *, leads: bool) -> pl.Series:
    """In °C, unless the header or the cell names another unit. A column that `leads` the names may head blocks."""
    if column is None:
        return pl.repeat(None, len(library), dtype=pl.Float64, eager=True)
    header = headers(library)[column]
    stated = _HEADER.sub(r"\1", header, count=1)
    has_unit = re.search(r"[^\W_]", stated)
    if (headed := find_unit(stated if has_unit else "C", "boiling_point")) is None:
        raise _unclear(library, [header])
    text = as_text(library.table[column]).str.replace(rf"(?i)^\s*(?:{_ROOM})\s*$", "25 C")
    if leads and text[0] is not None and heads_blocks(text) == 1:
        notice(f"{library._label}: an empty cell of {quoted(header)} takes the temperature above it.")
        text = text.forward_fill()
    spelled = Library(library.table.with_columns(text.alias(column)), library._label, readings=library._readings)
    values = numbers(spelled, column, pl.lit(True), "one temperature, such as 60", r"(?:[°º˚]|deg)?\s*[CFK]?")
    letters_after = text.str.extract(r"(?i)([CFK])\s*$")
    if not has_unit and (bare := values.filter(letters_after.is_null())).count() and (bare >= _ZERO_IN_KELVIN).all():
        raise InputError(
            f"{library._label}: {quoted(header)} may be in kelvin. Head it 'temperature (K)' or 'temperature (C)'."
        )
    units = [(letter and find_unit(letter, "boiling_point")) or headed for letter in letters_after]
    shifts, scales = pl.Series([float(unit.shift) for unit in units]), pl.Series([float(unit.scale) for unit in units])
    celsius = ((values + shifts.cast(pl.Float64)) * scales.cast(pl.Float64)).round(6)
    for row in (celsius <= -273.15).arg_true().head(1):
        raise cell_error(library, row, column, f"holds {quoted(text[row])}, which is below absolute zero. Correct it.")
    return celsius


def _unclear(library: Library, found: list[str]) -> InputError:
    listed = some(list(map(quoted, found)))
    return InputError(f"{library._label}: cannot take temperatures from {listed}. Head one column 'temperature (C)'.")
