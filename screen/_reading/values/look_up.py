"""Give a table of bare names or CAS numbers its parameters from the built-ins. Only exact matches count."""

from functools import cache

import polars as pl

from screen._reading.raw_table import RawTable
from screen._reading.values.cells import CAS_PATTERN
from screen._reading.values.doubts import MOST_DETAILS
from screen._runtime.errors import counted, quoted, some, suggestion
from screen._substances.built_in import builtin
from screen._substances.columns import in_canonical_order
from screen._substances.library import Library
from screen._substances.names import name_index, name_keys
from screen._substances.reading import Reading

_MOST_SUGGESTIONS = 5


def with_built_in_values(library: Library, raw: RawTable, reading: Reading) -> Library:
    """The table's own columns stay as they are; `matched_name` says which built-in row gave the others."""
    table = library.table
    known, _ = _known()
    cas = table["cas"] if "cas" in table else pl.repeat(None, table.height, dtype=pl.String, eager=True)
    asked = pl.DataFrame({"name": table["name"], "cas": cas})
    rows = _matching_rows(asked)
    _report(asked, rows, raw, reading)
    if not rows.count():
        return library
    found = known.select(pl.all().gather(rows)).rename({"name": "matched_name"})
    added = [column for column in found if column.count() and column.name not in table]
    # A row that was named after its CAS number gets the substance's name.
    is_unnamed = (table["name"] == cas).fill_null(False) & rows.is_not_null()
    table = table.with_columns(*added, name=found["matched_name"].zip_with(is_unnamed, table["name"]))
    if "cas" in table:
        table = table.with_columns(pl.col("cas").fill_null(found["cas"]))
    return Library(table[in_canonical_order(table.columns)], library._label, library._unreadable, library._readings)


def is_known(name: str) -> bool:
    return name_keys(pl.Series([name]))[0] in _known()[1]["key"]


@cache
def _known() -> tuple[pl.DataFrame, pl.DataFrame]:
    """The built-in substances, and for each `key` the `rows` that it fits."""
    known = pl.concat([builtin("compounds").table, builtin("polymers").table], how="diagonal_relaxed")
    return known, name_index(known).group_by("key").agg(rows=pl.col("row").unique().sort())


def _rows_fitting(texts: pl.Series) -> pl.Series:
    keys = name_keys(texts).to_frame("key")
    return keys.join(_known()[1], on="key", how="left", maintain_order="left")["rows"]


def _matching_rows(asked: pl.DataFrame) -> pl.Series:
    """The one built-in row that a name and a CAS number leave, or null."""
    by_name, by_cas = pl.col("by_name"), pl.col("by_cas")
    fits = asked.with_columns(by_name=_rows_fitting(asked["name"]), by_cas=_rows_fitting(asked["cas"])).select(
        pl.when(by_cas.is_not_null() & by_name.is_not_null())
        .then(by_cas.list.set_intersection(by_name))
        .otherwise(pl.coalesce(by_cas, by_name))
        .alias("rows")
    )
    rows = fits.select(pl.when(pl.col("rows").list.len() == 1).then(pl.col("rows").list.first())).to_series()
    # A CAS number that is not the match's own belongs to some other substance of that name.
    own_cas = _known()[0]["cas"].gather(rows)
    contradicted = (
        asked["cas"].str.contains(CAS_PATTERN) & (asked["cas"] != own_cas) & _rows_fitting(asked["cas"]).is_null()
    )
    return rows.scatter(contradicted.arg_true(), None)


def _report(asked: pl.DataFrame, rows: pl.Series, raw: RawTable, reading: Reading) -> None:
    names = asked["name"]
    matched = _known()[0]["name"].gather(rows)
    renamed = (name_keys(names) != name_keys(matched)).arg_true()
    pairs = [f"{quoted(names[row])} = {matched[row]}" for row in renamed.head(MOST_DETAILS)]
    if rows.count():
        examples = f": {some(pairs, len(renamed))}" if pairs else ", each under its own name"
        reading.note("found", f"took the parameters of {counted(rows.count(), 'row')} from the built-ins{examples}.")
    missed = rows.is_null().arg_true()
    if len(missed):
        listed = some([quoted(names[row]) for row in missed.head(3)], len(missed))
        reading.note("not found", f"kept {counted(len(missed), 'row')} that no single built-in matches: {listed}.")
    reading.details += [f"row {raw.row_number(row)}: {pair}" for row, pair in zip(renamed, pairs, strict=False)]
    shown = asked[missed.head(MOST_DETAILS)]
    for place, (name, by_name, by_cas) in enumerate(
        zip(shown["name"], _rows_fitting(shown["name"]).to_list(), _rows_fitting(shown["cas"]).to_list(), strict=True)
    ):
        reason = _why_unmatched(name, by_name or [], by_cas or [], suggest=place < _MOST_SUGGESTIONS)
        reading.details.append(f"row {raw.row_number(missed[place])} ({quoted(name)}): {reason}")


def _why_unmatched(name: str, by_name: list[int], by_cas: list[int], *, suggest: bool) -> str:
    known_names = _known()[0]["name"]
    if not by_name and not by_cas:
        return f"not in the built-ins.{suggestion(name[:100], known_names) if suggest else ''}"
    fitted = [known_names[row] for row in dict.fromkeys(by_name + by_cas)]
    if len(fitted) == 1:
        return f"the CAS number is not that of the built-in {fitted[0]}."
    return f"fits {' and '.join(fitted[:4])}. Give a name and CAS number that leave one."
