"""Give a table of bare names, CAS numbers or recipes its parameters from the built-ins. A match is never a guess."""

import polars as pl

from screen._reading.headers.hansen_family import as_options, unlabelled_family
from screen._reading.headers.spellings import meaning_of, side_of
from screen._reading.values.cells import CAS_PATTERN, as_text, holds_text
from screen._reading.values.described import described_library, is_described
from screen._reading.values.directory import directory, first_solid, on_likely_side, rows_fitting, side_remarks
from screen._reading.values.doubts import MOST_DETAILS
from screen._reading.values.numbers import rough_number
from screen._runtime.errors import InputError, counted, quoted, some
from screen._substances.columns import ATTACK, CANONICAL, HANSEN, in_canonical_order
from screen._substances.estimator.marks import pointer_to_estimate
from screen._substances.hazards import code_columns
from screen._substances.library import Library, shown_row
from screen._substances.name_keys import name_keys
from screen._substances.no_match import why_no_match
from screen._substances.reading import Reading, Side
from screen._substances.units import CALORIE_ROOT, PASCAL_ROOT

_MOST_SUGGESTIONS = 5
_NOT_BUILT_IN = "not in the built-ins."
_SAME_PARAMETERS = 5.0  # Ra in MPa^0.5, within which two sources' values for one substance nearly always lie


def with_built_in_values(library: Library, side: Side = None) -> Library:
    """The table's own columns stay as they are; `matched_name` says which built-in row gave the others."""
    table = library.table
    reading = library._readings[0] if library._readings else Reading(library._label)
    cas = table["cas"] if "cas" in table else pl.repeat(None, table.height, dtype=pl.String, eager=True)
    asked = pl.DataFrame({"name": table["name"], "cas": cas})
    asked = asked.with_columns(by_name=_fitting_any_name(table), by_cas=rows_fitting(cas))
    rows = _matching_rows(asked, _side_of_names(reading) or side or reading.side, reading)
    found, failures = _with_described(asked["name"], rows)
    _check_unlabelled(table, found, reading)
    _report(library, asked, found["name"], failures, reading)
    reading.announce()
    if not found["name"].count():
        return library
    found = found.rename({"name": "matched_name"})
    withheld = {*table.columns, *library._unreadable, *_settled_by(table)}
    added = [column for column in found if column.count() and column.name not in withheld]
    # A row that was named after its CAS number gets the substance's name.
    is_unnamed = (table["name"] == cas).fill_null(False) & rows.is_not_null()
    table = table.with_columns(*added, name=found["matched_name"].zip_with(is_unnamed, table["name"]))
    if "cas" in table:
        table = table.with_columns(pl.col("cas").fill_null(found["cas"]))
    return Library(table[in_canonical_order(table.columns)], library._label, library._unreadable, library._readings)


def _side_of_names(reading: Reading) -> Side:
    """A header such as `Solvent` knows better than the place of the file in a command."""
    headers = (source for source, name, _ in reading.columns if name == "name" and not reading.measured)
    return side_of(next(headers, ""))


def _settled_by(table: pl.DataFrame) -> list[str]:
    """The built-ins' columns that could contradict the table's own."""
    hazard = ["h_codes", "hazard", "hazard_source"] if code_columns(table.columns) else []
    return hazard + (["has_flash_point"] if "flash_point" in table else [])


def _fitting_any_name(table: pl.DataFrame) -> pl.Series:
    """Under `Name 1`, `Name 2` and so on, the first that is known counts."""
    fitting = rows_fitting(table["name"])
    for column in table:
        meaning = meaning_of(column.name)
        is_synonym = meaning and meaning.column == "name" and column.name[-1].isdigit() and not side_of(column.name)
        if is_synonym and "name" in column.name.lower() and fitting.has_nulls() and holds_text(column):
            fitting = fitting.zip_with(fitting.is_not_null(), rows_fitting(as_text(column)))
    return fitting


def _matching_rows(asked: pl.DataFrame, side: Side, reading: Reading) -> pl.Series:
    """The one built-in row that a name, a CAS number and the side leave, or null."""
    by_name, by_cas = pl.col("by_name"), pl.col("by_cas")
    both = pl.when(by_cas.is_not_null() & by_name.is_not_null()).then(by_cas.list.set_intersection(by_name))
    fitting = asked.select(both.otherwise(pl.coalesce(by_cas, by_name)).alias("rows")).to_series()
    # In a test, PE is petroleum ether: no solid may stand in for a test liquid.
    chosen = on_likely_side(fitting, side, only=reading.measured and side == "liquid").to_frame("rows")
    rows = chosen.select(pl.when(pl.col("rows").list.len() == 1).then(pl.col("rows").list.first())).to_series()
    # A CAS number that is not the match's own belongs to some other substance of that name.
    own_cas = directory().table["cas"].gather(rows)
    contradicted = asked["cas"].str.contains(CAS_PATTERN) & (asked["cas"] != own_cas) & asked["by_cas"].is_null()
    rows = rows.scatter(contradicted.arg_true(), None)
    if remarks := side_remarks(asked["name"], fitting, rows, side):
        reading.note("side", f"read {some(remarks)}.")
    return rows


def _with_described(names: pl.Series, rows: pl.Series) -> tuple[pl.DataFrame, dict[str, str]]:
    """The row for each name, with recipes and structures worked out; and why any of those could not be."""
    known, failures, places = [directory().table], dict[str, str](), dict[str, int]()
    candidates = names.filter(rows.is_null() & names.str.contains("[%:]")).unique(maintain_order=True)
    for text in filter(is_described, candidates):
        try:
            known.append(described_library(text).table)
            places[text] = known[0].height + len(places)
        except InputError as error:
            failures[text] = str(error)
    if places:
        rows = rows.fill_null(names.replace_strict(places, default=None, return_dtype=rows.dtype))
    return pl.concat(known, how="diagonal_relaxed").select(pl.all().gather(rows)), failures


def _check_unlabelled(table: pl.DataFrame, found: pl.DataFrame, reading: Reading) -> None:
    """The built-ins must not stand in for Hansen parameters that the table holds under headers unknown to us."""
    unknown = [column for column in table.columns if column not in (*CANONICAL, *ATTACK)]
    family = None if reading.mapping else unlabelled_family(table, unknown)
    if not family:
        return
    headers, choose = ", ".join(map(quoted, family.values())), reading.remedy("map", *as_options(family))
    rows = found["delta_d"].is_not_null().arg_true().head(100)
    stated = {
        column: pl.Series([cell and rough_number(cell) for cell in as_text(table[source][rows])], dtype=pl.Float64)
        for column, source in family.items()
    }
    distances = (_median_distance(stated, found[rows], scale) for scale in (1, CALORIE_ROOT.scale, PASCAL_ROOT.scale))
    if any(distance is None or distance < _SAME_PARAMETERS for distance in distances):
        raise reading.error(
            f"no header names a Hansen parameter, yet {headers} look like δD, δP, δH. "
            f"If they are, use: {choose} (if not, leave the headers out: delta_d=)"
        )
    reading.note("unlabelled", f"carried {headers} along. If they are your own δD, δP, δH, use: {choose}")


def _median_distance(stated: dict[str, pl.Series], built_in: pl.DataFrame, scale: float) -> float | None:
    d, p, h = ((stated[column] * scale - built_in[column]) ** 2 for column in HANSEN)
    return (4 * d + p + h).sqrt().median()  # type: ignore[return-value]


def _report(
    library: Library, asked: pl.DataFrame, matched: pl.Series, failures: dict[str, str], reading: Reading
) -> None:
    names = asked["name"]
    renamed = (name_keys(names) != name_keys(matched)).arg_true()
    pairs = [f"{quoted(names[row])} = {matched[row]}" for row in renamed.head(MOST_DETAILS)]
    if matched.count():
        examples = (
            f": {some(list(dict.fromkeys(pairs)), names[renamed].n_unique())}" if pairs else ", each under its own name"
        )
        reading.note("found", f"took the parameters of {counted(matched.count(), 'row')} from the built-ins{examples}.")
    reading.details += [f"row {shown_row(library, row)}: {pair}" for row, pair in zip(renamed, pairs, strict=False)]
    missed = matched.is_null().arg_true()
    if missed.is_empty():
        return
    reasons = [
        failures.get(name) or _why_unmatched(name, by_name or [], by_cas or [], suggest=place < _MOST_SUGGESTIONS)
        for place, (name, _, by_name, by_cas) in enumerate(asked[missed.head(MOST_DETAILS)].rows())
    ]
    reading.details += [
        f"row {shown_row(library, row)} ({quoted(names[row])}): {reason}"
        for row, reason in zip(missed, reasons, strict=False)
    ]
    table, distinct = library.table, names[missed].unique(maintain_order=True)
    advice = f" {reasons[0].removeprefix(_NOT_BUILT_IN).strip()}".rstrip() if len(distinct) == 1 else ""
    if "smiles" in table and table["smiles"][missed].count():
        advice += pointer_to_estimate(reading.label, table.columns)
    listed = some([quoted(name) for name in distinct.head(3)], len(distinct))
    reading.note("not found", f"kept {counted(len(missed), 'row')} that no single built-in matches: {listed}.{advice}")


def _why_unmatched(name: str, by_name: list[int], by_cas: list[int], *, suggest: bool) -> str:
    if not by_name and not by_cas:
        return f"{_NOT_BUILT_IN}{why_no_match(name, directory()) if suggest else ''}"
    rows = list(dict.fromkeys(by_name + by_cas))
    fitted = [directory().table["name"][row] for row in rows]
    if len(rows) > 1:
        return f"It fits {' and '.join(fitted[:4])}. Give a name and CAS number that leave one."
    if rows[0] >= first_solid():
        return f"It fits only the solid {fitted[0]}. Give the liquid's full name or CAS number."
    return f"The CAS number is not that of the built-in {fitted[0]}."
