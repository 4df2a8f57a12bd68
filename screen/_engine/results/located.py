"""Rows of a result that know where their substances stand, so that more can be found out about those alone."""

from dataclasses import replace

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairGrid, PairList
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.verdict_terms import rules
from screen._engine.planning.columns import JUDGED, can_judge
from screen._engine.planning.conditions import Condition
from screen._engine.results.verdict_notices import DOUBTFUL_RESISTS_NOTE, doubtfully_resisted
from screen._models.phase import ROLES, Role
from screen._runtime.errors import notice, some

POSITIONS = ("solid_row", "liquid_row")


def locating(screen: Screen) -> Screen:
    """The same screen, with the positions of both substances among its columns."""
    return screen.restated(columns=list(dict.fromkeys((*screen.columns, *POSITIONS))))


def has_verdicts(screen: Screen) -> bool:
    """Whether any of the solids has a sphere to judge by."""
    if not can_judge(*(selection.stream for selection in screen.selections.values())):
        return False
    no_liquids = screen.selections["liquid"].only(np.empty(0, np.int64))
    judging = replace(_judging(screen), selections={**screen.selections, "liquid": no_liquids})
    return any(np.isfinite(sum(side.once(rules).outer_sphere)).any() for side, _, _ in judging.chunks["solid"].each())


def verdicts_of(rows: pl.DataFrame, screen: Screen) -> pl.DataFrame:
    """The verdict, evidence and dissolves_at of each row."""
    distinct = {role: np.unique(rows[f"{role}_row"].to_numpy(), return_inverse=True) for role in ROLES}
    judging = replace(
        _judging(screen), selections={role: screen.selections[role].only(distinct[role][0]) for role in ROLES}
    )
    solids, liquids = (judging.chunks[role].whole() for role in ROLES)
    pairs = PairList(solids, liquids, distinct["solid"][1], distinct["liquid"][1])
    verdicts = judging.frame(pairs)
    if doubtful := doubtfully_resisted(judging, pairs):
        notice(
            DOUBTFUL_RESISTS_NOTE.format(some(liquids.table["name"].filter(np.isin(liquids.rows, doubtful)).to_list()))
        )
    return verdicts


def whole_grid(screen: Screen) -> PairGrid:
    solids, liquids = (screen.chunks[role].whole() for role in ROLES)
    return PairGrid(solids, liquids, range(len(solids)), range(len(liquids)))


def library_values(rows: pl.DataFrame, screen: Screen, role: Role, columns: list[str]) -> pl.DataFrame:
    """For each row, the name and those of these columns that the library has and that could be read."""
    distinct, places = np.unique(rows[f"{role}_row"].to_numpy(), return_inverse=True)
    selection = screen.selections[role].only(distinct)
    pieces = [selection.read(span, columns) for span in selection.spans]
    unreadable = {column for library, _, _ in pieces for column in library._unreadable}
    return pl.concat(table for _, table, _ in pieces).drop(unreadable - {"name"}, strict=False)[places]


def _judging(screen: Screen) -> Screen:
    return replace(screen, columns=JUDGED, condition=Condition())
