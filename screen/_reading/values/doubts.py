"""Rows that are kept as they are, but deserve a second look."""

import re
from collections.abc import Sequence

import polars as pl

from screen._reading.raw_table import RawTable
from screen._runtime.errors import counted, quoted, some
from screen._substances.columns import UNITS
from screen._substances.reading import Reading

MOST_DETAILS = 200

# Wide enough for perfluorocarbons, water and the slightly negative centres of fitted spheres.
_USUAL_RANGES = {
    "delta_d": (10, 32),
    "delta_p": (-5, 36),
    "delta_h": (-5, 45),
    "radius": (0.1, 35),
    "molar_volume": (5, 1e7),
    "surface_tension": (1, 3000),
    "density": (0.01, 25),
    "expansion": (-0.001, 0.02),
    **dict.fromkeys(("boiling_point", "melting_point", "flash_point"), (-273.15, 6000)),
}

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# A real CAS number ends in one digit after a hyphen.
_DATE = (
    r"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?:$|[ T])|^[0-9]{1,2}-[0-9]{1,2}-[0-9]{4}"
    rf"|^[0-9]{{1,4}}[/.][0-9]{{1,2}}[/.][0-9]{{1,4}}|(?i)^(?:[0-9]{{1,2}}[- ])?(?:{_MONTHS})[a-z]*[- ][0-9]"
)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|median)\W*", re.IGNORECASE)


def report_odd_values(table: pl.DataFrame, raw: RawTable, reading: Reading) -> None:
    """Values that suggest another unit or a lost decimal point."""
    found: list[tuple[int, str]] = []
    rows: list[pl.Series] = []
    for column in table.columns:
        if column not in _USUAL_RANGES:
            continue
        low, high = _USUAL_RANGES[column]
        values = table.get_column(column)
        least, greatest = values.min(), values.max()
        if least is None or (low <= least and greatest <= high):  # type: ignore[operator]
            continue
        rows.append(((values < low) | (values > high)).arg_true())
        found += [(row, f"{column} {values[row]:g} {UNITS[column]}") for row in rows[-1].head(MOST_DETAILS)]
    if found:
        count = pl.concat(rows).n_unique()
        cause = "another unit or a lost decimal point"
        _report(
            "odd values", f"kept {counted(count, 'row')} with a value that suggests {cause}", found, table, raw, reading
        )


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
