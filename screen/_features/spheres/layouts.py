"""Read a table of solvent tests, however it is laid out, into one row for each test.

Long: a column of solvents, one of scores, and perhaps one of solids.
Wide: a row for each solvent and a column for each solid, or the other way round.
"""

import re
from typing import NamedTuple

import polars as pl

from screen._features.spheres.mixtures import solvent_pair, with_second_solvent
from screen._features.spheres.score_columns import score_columns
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
from screen._reading.replicates import is_incidental, is_setting
from screen._runtime.errors import notice, quoted, some
from screen._substances.built_in import builtin
from screen._substances.columns import CANONICAL, HANSEN, IDENTITY
from screen._substances.library import Library

_FEWEST_SOLVENT_COLUMNS = 4
_FEWEST_TESTS_A_SOLID = 3


class TestTable(NamedTuple):
    tests: pl.DataFrame  # row, solid (null if the table names none) and solvent, one score column after another
    solvents: pl.DataFrame  # name, and whatever else the table says of each; `solvent` is a row of this
    score_columns: list[str]
    other_columns: list[str]


def read_tests(library: Library, is_told: bool) -> TestTable:
    table, written = library.table, headers(library)
    rows = pl.int_range(table.height, eager=True)
    liquids = Directory(builtin("compounds"))
    first, second = solvent_pair(library)
    solid = role_column(library, "solid")
    solvent = "name" if is_mapped(library, "name") else role_column(library, "liquid") or first
    free = [column for column in own_columns(library) if column not in (solvent, second, "score", *IDENTITY[1:])]
    solvent = solvent or liquid_column(library, liquids, free)
    carried = [column for column in free if column not in CANONICAL]

    by_solvent = [] if solvent or "score" in table else liquids.known(carried)
    if len(by_solvent) >= _FEWEST_SOLVENT_COLUMNS:
        columns = [c for c in carried if c in by_solvent or not (c == solid or is_incidental(c) or is_setting(c))]
        columns = [column for column in columns if written[column] != written["name"]]
        solid = solid or ("name" if labels(library, "name").count() else None)
        solvents = pl.DataFrame({"name": [written[column] for column in columns]})
        parts = [pl.DataFrame({"row": rows, "solvent": place, "part": None}) for place in range(len(columns))]
    else:
        # In a table that gives its own parameters, the solvents may go by any name, under any header.
        solvent = solvent or "name"
        if solid and (written[solid] == written[solvent] or _numbers_the_tests(library, solid)):
            solid = None
        names, shares = table["name"] if solvent == "name" else labels(library, solvent), list[str]()
        if "cas" in table and solvent != "name":
            names = names.fill_null(table["cas"])
        if second:
            names, shares = with_second_solvent(library, names, second, carried)
        columns = score_columns(library, is_told, (solvent, solid, second, *shares))
        free = [column for column in free if column not in shares]
        is_scored = pl.select(pl.any_horizontal(table[column].is_not_null() for column in columns)).to_series()
        if (names.is_null() & is_scored).any() and HANSEN[0] not in table:
            names = names.fill_null(names_in(library, solvent, names.is_null() & is_scored))
        solvents = table.drop(columns).with_columns(name=names.fill_null("#" + rows.cast(pl.String)))
        subjects = _subjects([written[column] for column in columns]) if len(columns) > 1 else [None]
        if len(columns) > 1:
            notice(f"{library._label}: read each of these columns as a solid: {some(subjects, shown=8)}.")
        elif columns[0] != "score" and is_told:
            notice(f"{library._label}: took the scores from {quoted(written[columns[0]])}.")
        parts = [pl.DataFrame({"row": rows, "solvent": rows, "part": subject}) for subject in subjects]

    tests = pl.concat(parts).cast({"part": pl.String})
    needed = pl.select(pl.any_horizontal(table[column].is_not_null() for column in columns)).to_series()
    named = (
        pl.lit(None, pl.String) if solid is None else first_spellings(names_in(library, solid, needed))[tests["row"]]
    )
    tests = tests.with_columns(solid=named).select(
        "row", "solvent", solid=pl.concat_str("solid", "part", separator=", ", ignore_nulls=True).replace("", None)
    )
    used = {written[column] for column in (solid, solvent, *columns) if column}
    others = [column for column in free if written[column] not in used and column not in HANSEN]
    return TestTable(tests, solvents, columns, others)


def _numbers_the_tests(library: Library, column: str) -> bool:
    """`Sample` may be the vial, and not the solid in it."""
    names = labels(library, column).drop_nulls()
    return not is_mapped(library, "solid") and _FEWEST_TESTS_A_SOLID * names.n_unique() > len(library) > 1


def _subjects(written: list[str]) -> list[str | None]:
    """'PMMA' and 'PS' for 'Score (PMMA)' and 'Score (PS)'."""
    bare = [re.sub(r"(?i)\b(scores?|results?)\b", "", header.replace("_", " ")).strip(" -:,") for header in written]
    bare = [name[1:-1] if re.fullmatch(r"\(.*\)", name) else name for name in bare]
    speaks = len(set(bare)) == len(bare) and all(re.search(r"[^\W\d]", name) for name in bare)
    return [*(bare if speaks and any(re.search("(?i)score|result", header) for header in written) else written)]
