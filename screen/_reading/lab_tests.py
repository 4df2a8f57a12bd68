"""Read a laboratory's tests: a row for each solid and liquid, with its result and perhaps a temperature."""

import re
from typing import Any

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import cell_error, headers, numbers
from screen._reading.sources import load_library
from screen._reading.values.cells import as_text
from screen._runtime.errors import InputError, counted, notice, quoted, some, suggestion
from screen._substances.library import Library, shown_row
from screen._substances.units import find_unit
from screen._substances.verdicts import VERDICTS

_HEADERS = {
    "solid": "(solid|polymer|material|plastic|resin|rubber|elastomer|substrate|sample|specimen)s?(name|id)?",
    "liquid": "(test)?(liquid|solvent|fluid|chemical|medium|reagent)s?(name)?",
    "result": "(test)?(result|verdict|outcome|observation|effect|behaviou?r)s?",
}
_TEMPERATURE = re.compile(r"(?i)\s*(?:test[\s_]*)?(?:temperature|temp|t(?![a-z]))(.*)")
# "Good", "pass" or a score would mean a solvent to one laboratory and a harmless liquid to the next.
_OTHER_WORDS = {
    "dissolves": "dissolve, dissolved, soluble",
    "dissolves hot": "dissolved hot, soluble hot",
    "attacks": "attack, attacked, swell, swells, swelled, swollen, swelling, softens, softened, crazes, crazed, "
    "crazing, cracks, cracked, gel, partly dissolves, partly dissolved, partly soluble, partially soluble, "
    "partially dissolved, not resistant",
    "insoluble": "not soluble, undissolved, not dissolved, does not dissolve",
    "resists": "resist, resisted, resistant, unaffected, unchanged, no effect, no change, no attack",
}
_VERDICT_OF = {verdict: verdict for verdict in VERDICTS} | {
    word: verdict for verdict, words in _OTHER_WORDS.items() for word in words.split(", ")
}
_LAYOUT = "Give the columns solid, liquid and result, and perhaps temperature."


def read_tests(source: Any) -> pl.DataFrame:
    """`solid`, `liquid`, `verdict`, `temperature` in °C or null, and the `row` as a spreadsheet shows it."""
    library = load_library(source, look_up=False, measured=True)
    columns = {role: _column(library, role) for role in _HEADERS}
    cells = {
        role: as_text(library.table[column]).str.strip_chars().replace("", None) for role, column in columns.items()
    }
    has_result = cells["result"].is_not_null()
    for role in ("solid", "liquid"):
        for row in (cells[role].is_null() & has_result).arg_true().head(1):
            raise cell_error(library, row, columns[role], f"is empty. Name the {role} that was tested.")
    tests = pl.DataFrame(
        {
            "solid": cells["solid"],
            "liquid": cells["liquid"],
            "verdict": _verdicts(library, columns["result"], cells["result"]),
            "temperature": _temperatures(library),
            "row": pl.Series([shown_row(library, row) for row in range(len(library))], dtype=pl.Int64),
        }
    )
    if not has_result.any():
        raise InputError(f"{library._label} holds no results. {_LAYOUT}")
    if blank := tests.filter(~has_result)["row"].to_list():
        notice(f"{library._label}: left out {counted(len(blank), 'row')} without a result: {some(blank)}.")
    return tests.filter(has_result)


def _column(library: Library, role: str) -> str:
    written = headers(library)
    if role in written and library.table.schema[role] != pl.Boolean:
        return role
    # `name` is a copy of another column with its blanks filled in, so it comes last.
    by_header = {
        header: column
        for column, header in sorted(written.items(), key=lambda item: item[0] != "name")
        if re.fullmatch(_HEADERS[role], letters(plain(header)))
    }
    if len(by_header) > 1:
        found = some(list(map(quoted, by_header)))
        raise InputError(f"{library._label} could have its {role}s in {found}. Head the right column '{role}'.")
    if not by_header and role == "liquid" and "cas" in written:
        return "cas"
    if not by_header:
        raise InputError(f"{library._label} has no column of {role}s. {_LAYOUT}")
    return next(iter(by_header.values()))


def _verdicts(library: Library, column: str, cells: pl.Series) -> pl.Series:
    words = cells.str.to_lowercase().str.replace_all(r"[\s_-]+", " ")
    verdicts = words.replace_strict(_VERDICT_OF, default=None, return_dtype=pl.String)
    for row in (verdicts.is_null() & words.is_not_null()).arg_true().head(1):
        problem = f"holds {quoted(cells[row])}.{suggestion(words[row], VERDICTS)} Write one of: {', '.join(VERDICTS)}."
        raise cell_error(library, row, column, problem)
    return verdicts


def _temperatures(library: Library) -> pl.Series:
    """In °C, unless the header or the cell names another unit."""
    found = [
        (column, header, match[1])
        for column, header in headers(library).items()
        if (match := _TEMPERATURE.fullmatch(header))
    ]
    if not found:
        return pl.repeat(None, len(library), dtype=pl.Float64, eager=True)
    column, _, rest = found[0]
    headed = find_unit(rest if re.search(r"[^\W_]", rest) else "C", "boiling_point")
    if len(found) > 1 or headed is None:
        listed = some([quoted(header) for _, header, _ in found])
        raise InputError(
            f"{library._label}: cannot take temperatures from {listed}. Head one column 'temperature (C)'."
        )
    text = as_text(library.table[column]).str.replace(r"(?i)^\s*(r\.?t\.?|room( temp\w*)?|ambient)\s*$", "25 C")
    spelled = Library(library.table.with_columns(text.alias(column)), library._label, readings=library._readings)
    values = numbers(spelled, column, pl.lit(True), "one temperature, such as 60", r"(?:[°º˚]|deg)?\s*[CFK]?")
    letters_after = text.str.extract(r"(?i)([CFK])\s*$")
    units = [(letter and find_unit(letter, "boiling_point")) or headed for letter in letters_after]
    shifts, scales = pl.Series([float(unit.shift) for unit in units]), pl.Series([float(unit.scale) for unit in units])
    celsius = ((values + shifts.cast(pl.Float64)) * scales.cast(pl.Float64)).round(6)
    for row in (celsius <= -273.15).arg_true().head(1):
        raise cell_error(library, row, column, f"holds {quoted(text[row])}, which is below absolute zero. Correct it.")
    return celsius
