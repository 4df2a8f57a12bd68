"""Read a table of solvent tests, however it is laid out, into one row for each test.

Long: a column of solvents, one of scores, and perhaps one of solids.
Wide: a row for each solvent and a column for each solid, or the other way round.
"""

import re
from typing import NamedTuple

import polars as pl

from screen._features.spheres.mixtures import solvent_pair, with_second_solvent
from screen._features.spheres.score_columns import score_columns, tell_other_results
from screen._reading.measurements import (
    Directory,
    first_spellings,
    headers,
    is_mapped,
    labels,
    liquid_column,
    names_in,
    own_columns,
    role_column,
)
from screen._reading.replicates import GROUP_MARK, is_incidental, is_setting
from screen._runtime.errors import InputError, notice, some
from screen._substances.built_in import builtin
from screen._substances.columns import CANONICAL, HANSEN, IDENTITY
from screen._substances.library import Library

_REPLICATE = re.compile(
    r"(?i)(rep(licate|eat)?|trial|run|vial|measurement|swelling|yield|uptake)[\s_#.]*[0-9]+(\s*\(.*\))?"
)
_FEWEST_SOLVENT_COLUMNS = 4
_FEWEST_TESTS_A_SOLID = 3


class TestTable(NamedTuple):
    tests: pl.DataFrame  # row, solid (null if the table names none) and solvent, one score column after another
    solvents: pl.DataFrame  # name, and whatever else the table says of each; `solvent` is a row of this
    score_columns: list[str]
    other_columns: list[str]


class _Layout(NamedTuple):
    tests: pl.DataFrame  # row, solvent, and the part of the solid's name that a header gives
    solvents: pl.DataFrame
    score_columns: list[str]
    solid_column: str | None
    used_columns: list[str]


def read_tests(library: Library, is_told: bool) -> TestTable:
    table, written = library.table, headers(library)
    if table.is_empty():
        raise InputError(f"{library._label} holds no tests. Give a row for each, with its solvent and its score.")
    liquids = Directory(builtin("compounds"))
    first, second = solvent_pair(library)
    solvent = "name" if is_mapped(library, "name") else role_column(library, "liquid") or first
    free = [column for column in own_columns(library) if column not in (solvent, second, "score", *IDENTITY[1:])]
    solvent = solvent or liquid_column(library, liquids, free)
    carried = [column for column in free if column not in CANONICAL]
    if not solvent and "score" not in table and len(known := liquids.known(carried)) >= _FEWEST_SOLVENT_COLUMNS:
        layout = _with_a_column_a_solvent(library, carried, known)
    else:
        # In a table that gives its own parameters, the solvents may go by any name, under any header.
        layout = _with_a_row_a_solvent(library, solvent or "name", second, carried, is_told)

    tests, solid = layout.tests.cast({"part": pl.String}), layout.solid_column
    named: pl.Series | pl.Expr = pl.lit(None, pl.String)
    if solid:
        named = first_spellings(names_in(library, solid, _is_scored(table, layout.score_columns)))[tests["row"]]
    tests = tests.with_columns(solid=named).select(
        "row",
        "solvent",
        solid=pl.concat_str("solid", "part", separator=GROUP_MARK, ignore_nulls=True).replace("", None),
    )
    used = {written[column] for column in (solid, *layout.used_columns, *layout.score_columns) if column}
    others = [column for column in free if written[column] not in used and column not in HANSEN]
    return TestTable(tests, layout.solvents, layout.score_columns, others)


def _with_a_column_a_solvent(library: Library, carried: list[str], known: list[str]) -> _Layout:
    written, rows = headers(library), pl.int_range(len(library), eager=True)
    solid = role_column(library, "solid") or ("name" if labels(library, "name").count() else None)
    # A solvent that is not known stays a solvent, so that a notice names it.
    columns = [
        column
        for column in carried
        if column in known or not (is_incidental(column) or is_setting(column) or column == written.get(solid or ""))
    ]
    parts = [pl.DataFrame({"row": rows, "solvent": place, "part": None}) for place in range(len(columns))]
    return _Layout(pl.concat(parts), pl.DataFrame({"name": columns}), columns, solid, [])


def _with_a_row_a_solvent(
    library: Library, solvent: str, second: str | None, carried: list[str], is_told: bool
) -> _Layout:
    table, written, rows = library.table, headers(library), pl.int_range(len(library), eager=True)
    solid = role_column(library, "solid")
    if solid and (written[solid] == written[solvent] or _numbers_the_tests(library, solid)):
        solid = None
    names, shares = table["name"] if solvent == "name" else labels(library, solvent), list[str]()
    if "cas" in table:
        names = names.fill_null(table["cas"])
    if second:
        names, shares = with_second_solvent(library, names, second, carried)
    columns = score_columns(library, is_told, (solvent, solid, second, *shares))
    tell_other_results(library, columns, carried)
    if (unnamed := names.is_null() & _is_scored(table, columns)).any() and HANSEN[0] not in table:
        names = names.fill_null(names_in(library, solvent, unnamed))
    solvents = table.drop(columns).with_columns(name=names.fill_null("#" + rows.cast(pl.String)))
    parts = [pl.DataFrame({"row": rows, "solvent": rows, "part": part}) for part in _column_subjects(library, columns)]
    return _Layout(pl.concat(parts), solvents, columns, solid, [solvent, *shares])


def _is_scored(table: pl.DataFrame, columns: list[str]) -> pl.Series:
    return pl.select(pl.any_horizontal(table[column].is_not_null() for column in columns)).to_series()


def _numbers_the_tests(library: Library, column: str) -> bool:
    """`Sample` may be the vial, and not the solid in it."""
    is_vague = headers(library)[column].lower().startswith(("sample", "specimen", "measurement"))
    is_varied = _FEWEST_TESTS_A_SOLID * labels(library, column).drop_nulls().n_unique() > len(library)
    return is_vague and is_varied and not is_mapped(library, "solid")


def _column_subjects(library: Library, columns: list[str]) -> list[str | None]:
    """What each column of scores adds to the name of its solid."""
    written = [headers(library)[column] for column in columns]
    if len(columns) == 1:
        return [None]
    if all(map(_REPLICATE.fullmatch, written)):
        notice(f"{library._label}: read these columns as replicates: {some(written)}.")
        return [None] * len(columns)
    subjects = _subjects(written)
    notice(f"{library._label}: read each of these columns as a solid: {some(subjects, shown=8)}.")
    return subjects


def _subjects(written: list[str]) -> list[str | None]:
    """'PMMA' and 'PS' for 'Score (PMMA)' and 'Score (PS)'."""
    bare = [re.sub(r"(?i)\b(scores?|results?)\b", "", header.replace("_", " ")).strip(" -:,") for header in written]
    bare = [name[1:-1] if re.fullmatch(r"\(.*\)", name) else name for name in bare]
    speaks = len(set(bare)) == len(bare) and all(re.search(r"[^\W\d]", name) for name in bare)
    return [*(bare if speaks and any(re.search("(?i)score|result", header) for header in written) else written)]
