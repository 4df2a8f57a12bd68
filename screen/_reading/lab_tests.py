"""Read a laboratory's tests: each solid and liquid, with its result and perhaps a temperature.

Long: a row for each test. Wide: a row for each liquid and a column for each solid, or the other way round.
"""

import re
from collections.abc import Sequence
from typing import Any

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.lab_temperatures import speaks_of_temperature, temperature_column, temperature_in, temperatures
from screen._reading.measurements import cell_error, headers, labels, names_in, own_columns
from screen._reading.replicates import is_incidental, section_headings
from screen._reading.sources import load_library
from screen._reading.values.verdict_words import verdicts_in, without_untested
from screen._runtime.errors import InputError, counted, notice, quoted, some, suggestion
from screen._substances.columns import CANONICAL
from screen._substances.library import Library, shown_row
from screen._substances.verdicts import VERDICTS

# The surer words come first.
_NAME_HEADERS = {
    "solid": ("(solid|polymer|material|plastic|resin|rubber|elastomer|substrate)s?", "(sample|specimen)s?"),
    "liquid": ("(test)?(liquid|solvent|fluid|chemical|medium|reagent)s?",),
}
_RESULT_HEADERS = ("result", "verdict", "outcome", "effect", "behaviou?r", "solubility", "resistance", "observation")
_SECOND_LIQUID = re.compile("(co|second)solvent|(solvent|liquid)[2b]")
_LAYOUT = "Give the columns solid, liquid and result, and perhaps temperature."


def read_tests(source: Any) -> pl.DataFrame:
    """`solid`, `liquid`, `verdict`, `temperature` in °C or null, the `row` as a spreadsheet shows it, and a number
    for each `test`.
    """
    library = load_library(source, look_up=False, measured=True)
    written, order = headers(library), [header for reading in library._readings for header in reading.headers]
    named = {role: column for role in _NAME_HEADERS if (column := _name_column(library, role))}
    heat = temperature_column(library)
    taken = {written[column] for column in (*named.values(), heat) if column}
    free = [column for column in own_columns(library) if written[column] not in taken]
    results = {column: without_untested(labels(library, column)) for column in _result_columns(library, free, named)}
    has_result = pl.select(pl.any_horizontal(cells.is_not_null() for cells in results.values())).to_series()
    if not has_result.any():
        raise InputError(f"{library._label} holds no results. {_LAYOUT}")
    rows = pl.DataFrame({role: names_in(library, column, has_result) for role, column in named.items()}).with_columns(
        temperature=temperatures(library, heat, leads=bool(heat) and order[:1] == [written[str(heat)]]),
        row=pl.Series([shown_row(library, row) for row in range(len(library))], dtype=pl.Int64),
    )
    unread = [column for column in free if column not in (*results, *CANONICAL) and library.table[column].count()]
    is_pure = _without_mixtures(library, rows, unread)
    parts = []
    for column, cells in results.items():
        part = rows.with_columns(
            *(pl.lit(written[column]).alias(role) for role in _NAME_HEADERS if role not in named),
            verdict=_verdicts(library, column, cells),
            temperature=pl.lit(_headed_temperature(library, column, named), pl.Float64).fill_null(rows["temperature"]),
        )
        _refuse_unread_heat(library, unread, part["temperature"].is_null() & (part["verdict"] != "dissolves hot"))
        parts.append(part.filter(is_pure).drop_nulls("verdict"))
    if blank := rows.filter(~has_result)["row"].to_list():
        notice(f"{library._label}: left out {counted(len(blank), 'row')} without a result: {some(blank)}.")
    if unused := [quoted(written[column]) for column in unread if not is_incidental(written[column])]:
        notice(f"{library._label}: each test counts for its solid and the pure liquid, whatever {some(unused)} says.")
    return pl.concat(parts).sort("row", maintain_order=True).with_row_index("test")


def _name_column(library: Library, role: str) -> str | None:
    written = headers(library)
    if role in written and library.table.schema[role] != pl.Boolean:
        return role
    for words in _NAME_HEADERS[role]:
        found = [
            column
            for column in own_columns(library)
            if re.fullmatch(f"{words}(name|id)?", letters(plain(written[column])))
        ]
        if len(found) > 1:
            listed = some([quoted(written[column]) for column in found])
            raise InputError(f"{library._label} could have its {role}s in {listed}. Head the right column '{role}'.")
        if found:
            return found[0]
    return "cas" if role == "liquid" and "cas" in written else None


def _result_columns(library: Library, free: Sequence[str], named: dict[str, str]) -> list[str]:
    """Such as 'Result' and 'Result at 60 °C'; or else any with words for verdicts."""
    written = headers(library)
    worded = [column for column in free if verdicts_in(labels(library, column)).count()]
    headed = [
        found
        for word in _RESULT_HEADERS
        if (
            found := [column for column in free if re.match(rf"(test[\W_]*)?{word}s?(?![a-z])", plain(written[column]))]
        )
    ]
    if lacking := [role for role in _NAME_HEADERS if role not in named]:
        columns = [column for column in worded if not is_incidental(written[column])]
        if headed or not named or not columns:
            raise InputError(f"{library._label} has no column of {lacking[0]}s. {_LAYOUT}")
        return columns
    at_temperatures = [column for column in worded if temperature_in(written[column]) is not None]
    for found in (*headed, worded if at_temperatures or len(worded) == 1 else []):
        if set(found) & set(worded):
            return [column for column in found if column in worded or column == "result"]
    if not headed:
        raise InputError(f"{library._label} has no column of results. {_LAYOUT}")
    return headed[0]


def _headed_temperature(library: Library, column: str, named: dict[str, str]) -> float | None:
    if len(named) < len(_NAME_HEADERS):
        return None
    header = headers(library)[column]
    if (celsius := temperature_in(header)) is None and speaks_of_temperature(pl.Series([header]))[0]:
        raise InputError(f"{library._label}: {quoted(header)} gives no temperature. Head it as in 'Result at 60 °C'.")
    return celsius


def _verdicts(library: Library, column: str, cells: pl.Series) -> pl.Series:
    verdicts = verdicts_in(cells)
    for row in (verdicts.is_null() & cells.is_not_null()).arg_true().head(1):
        hint = suggestion(cells[row].lower(), VERDICTS)
        raise cell_error(
            library, row, column, f"holds {quoted(cells[row])}.{hint} Write one of: {', '.join(VERDICTS)}."
        )
    return verdicts


def _without_mixtures(library: Library, rows: pl.DataFrame, unread: Sequence[str]) -> pl.Series:
    """A test of a mixture says nothing of its first liquid."""
    is_pure = pl.repeat(True, len(library), eager=True)
    for column in unread:
        if _SECOND_LIQUID.fullmatch(letters(plain(headers(library)[column]))):
            is_pure &= labels(library, column).str.contains(r"(?i)^(?:[-–—]|none|n/?a)$").fill_null(True)
    if mixed := rows.filter(~is_pure)["row"].to_list():
        notice(f"{library._label}: left out {counted(len(mixed), 'row')} with a second solvent: {some(mixed)}.")
    return is_pure


def _refuse_unread_heat(library: Library, unread: Sequence[str], lacks_temperature: pl.Series) -> None:
    """A test in the heat would pass for one at room temperature."""
    remedy = "Give the test's temperature in a column headed 'temperature (C)'."
    for column in unread:
        cells = labels(library, column)
        for row in (speaks_of_temperature(cells) & lacks_temperature).arg_true().head(1):
            raise cell_error(library, row, column, f"holds {quoted(cells[row])}. {remedy}")
    headings = section_headings(library)
    for row in (speaks_of_temperature(headings) & lacks_temperature).arg_true().head(1):
        raise InputError(
            f"{library._label}: row {shown_row(library, row)} stands under {quoted(headings[row])}. {remedy}"
        )
