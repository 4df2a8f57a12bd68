"""Rows that are kept as they are, but deserve a second look."""

import math
import re
from collections.abc import Mapping, Sequence

import polars as pl

from screen._reading.raw_table import RawTable
from screen._runtime.errors import counted, quoted, some
from screen._substances.columns import UNITS
from screen._substances.reading import Reading

MOST_DETAILS = 200

_Doubt = tuple[str, pl.Series, str | None]  # a column, its rows, and the column that they contradict

# Wide enough for perfluorocarbons, water and the slightly negative centres of fitted spheres.
_USUAL_RANGES = {
    "delta_d": (10, 32),
    "delta_p": (-5, 36),
    "delta_h": (-5, 45),
    "radius": (0.1, 35),
}
_ABOVE_ZERO = 1e-30
_POSSIBLE_RANGES = {
    "molar_volume": (5, 1e7),
    "critical_volume": (20, 1e7),
    "molar_mass": (1, 1e10),
    "surface_tension": (1, 3000),
    "density": (0.01, 25),
    "viscosity": (_ABOVE_ZERO, math.inf),
    "vapor_pressure": (0, 1e5),
    "expansion": (-0.001, 0.02),
    **dict.fromkeys(("boiling_point", "melting_point", "flash_point"), (-273.15, 6000)),
    "critical_temperature": (-273.15, 30_000),
    **{column: (0, 3000) for column in UNITS if column.startswith("gamma_")},
}
_BOILING, _PRESSURE = pl.col("boiling_point"), pl.col("vapor_pressure")
# What a boiling point rules out. The margins allow for rounding and for substances that sublime or decompose.
_BESIDE_BOILING = {
    "vapor_pressure": ((_BOILING > 30) & (_PRESSURE > 110)) | ((_BOILING > 100) & (_PRESSURE > 20)),
    "melting_point": pl.col("melting_point") > _BOILING + 50,
    "flash_point": pl.col("flash_point") > _BOILING + 30,
    "critical_temperature": pl.col("critical_temperature") < _BOILING,
}

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# A real CAS number ends in one digit after a hyphen.
_DATE = (
    r"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?:$|[ T])|^[0-9]{1,2}-[0-9]{1,2}-[0-9]{4}"
    rf"|^[0-9]{{1,4}}[/.][0-9]{{1,2}}[/.][0-9]{{1,4}}|(?i)^(?:[0-9]{{1,2}}[- ])?(?:{_MONTHS})[a-z]*[- ][0-9]"
)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|median)\W*", re.IGNORECASE)


def report_odd_values(table: pl.DataFrame, raw: RawTable, reading: Reading) -> None:
    """Values that suggest another unit or a lost decimal point, and properties that no substance has."""
    unusual = _outside(table, _USUAL_RANGES)
    _report_values(
        "odd values", "a value that suggests another unit or a lost decimal point", unusual, table, raw, reading
    )
    impossible = _outside(table, _POSSIBLE_RANGES)
    for column, test in _BESIDE_BOILING.items():
        if column in table and "boiling_point" in table:
            impossible.append((column, table.select(pl.arg_where(test)).to_series(), "boiling_point"))
    _report_values("impossible", "an impossible value, or one in another unit", impossible, table, raw, reading)


def _outside(table: pl.DataFrame, ranges: Mapping[str, tuple[float, float]]) -> list[_Doubt]:
    doubts: list[_Doubt] = []
    for values in table:
        if values.name in ranges:
            low, high = ranges[values.name]
            least, greatest = values.min(), values.max()
            if least is not None and (least < low or greatest > high):  # type: ignore[operator]
                doubts.append((values.name, ((values < low) | (values > high)).arg_true(), None))
    return doubts


def _report_values(
    topic: str, what: str, doubts: Sequence[_Doubt], table: pl.DataFrame, raw: RawTable, reading: Reading
) -> None:
    def shown(column: str, row: int) -> str:
        return f"{column} {table[column][row]:g} {UNITS[column]}"

    found = [
        (row, shown(column, row) + (f" with {shown(beside, row)}" if beside else ""))
        for column, rows, beside in doubts
        for row in rows.head(MOST_DETAILS)
    ]
    if found:
        count = pl.concat([rows for _, rows, _ in doubts]).n_unique()
        _report(topic, f"kept {counted(count, 'row')} with {what}", found, table, raw, reading)


def report_dates_as_cas(table: pl.DataFrame, raw: RawTable, reading: Reading) -> None:
    cas = table["cas"]
    rows = cas.str.contains(_DATE).arg_true()
    if len(rows):
        found = [(row, f"cas {quoted(cas[row])}{_cas_before_excel(cas[row])}") for row in rows.head(MOST_DETAILS)]
        headline = f"Excel made a date of the CAS number in {counted(len(rows), 'row')}; retype it as text"
        _report("dates", headline, found, table, raw, reading)


def report_summary_row(table: pl.DataFrame, raw: RawTable, reading: Reading) -> None:
    last_rows = range(max(1, table.height - 3), table.height)
    if found := [(row, "no substance") for row in last_rows if _SUMMARY.fullmatch(table["name"][row])]:
        _report("summary", "kept what looks like a row of totals; delete it if so", found, table, raw, reading)


def _cas_before_excel(date: str) -> str:
    """The CAS number that the date came from, if its check digit singles one out."""
    parts = [int(part) for part in re.findall(r"[0-9]{1,4}", date)[:3]]
    if len(parts) < 3 or re.search(_MONTHS, date, re.IGNORECASE):
        return ""
    a, b, c = parts
    orders = [(a, b, c)] if a > 31 else [(c, a, b), (c, b, a)]
    candidates = {f"{year}-{month:02d}-{day}" for full, month, day in orders for year in (full, full % 100) if day < 10}
    valid = [candidate for candidate in candidates if _has_valid_check_digit(candidate)]
    return f", perhaps {valid[0]}" if len(valid) == 1 else ""


def _has_valid_check_digit(cas: str) -> bool:
    check, *digits = map(int, reversed(cas.replace("-", "")))
    return sum(place * digit for place, digit in enumerate(digits, 1)) % 10 == check


def _report(
    topic: str, headline: str, found: Sequence[tuple[int, str]], table: pl.DataFrame, raw: RawTable, reading: Reading
) -> None:
    if topic in reading.notes:
        return
    by_row: dict[int, list[str]] = {}
    for row, what in sorted(found)[:MOST_DETAILS]:
        by_row.setdefault(row, []).append(what)
    names = table["name"]
    lines = [f"row {raw.row_number(row)} ({quoted(names[row])}): {', '.join(whats)}" for row, whats in by_row.items()]
    reading.details += lines
    reading.note(topic, f"{headline}: {some(lines[:2], shown=2)}{', …' if len(lines) > 2 else '.'}")
