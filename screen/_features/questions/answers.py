"""What the questions share: their options, their columns, and which liquids can serve at a temperature."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import supplies
from screen._engine.planning.conditions import Where
from screen._engine.planning.options import Names
from screen._engine.ranking.best_pairs import ranked_frames
from screen._engine.ranking.plan import Ranking, plan_ranking
from screen._engine.results.located import locating
from screen._runtime.errors import InputError, counted, notice, some
from screen._runtime.memory import check_fits
from screen._substances.columns import HANSEN, KINDS
from screen._substances.library import Library
from screen._substances.verdicts import holds_word

LIQUID_FACTS = ("hazard", "boiling_point", "flash_point")

# A liquid that melts no further above the temperature than this needs only a warm room, as tert-butanol does.
_SLIGHT_WARMING = 10.0  # °C
_ROW_BYTES = 160


class Choices(TypedDict, total=False):
    """The keywords that every question takes; `matrix` describes them."""

    columns: Sequence[str] | None
    where: Where
    temperature: float | str
    exclude: Names
    max_hazard: str | None
    mixes_with: Names
    tests: Any
    threads: int | None


class Answer(NamedTuple):
    ranking: Ranking
    # With the positions of both substances, whether or not they were asked for.
    located: pl.DataFrame
    columns: Sequence[str]

    @property
    def rows(self) -> pl.DataFrame:
        return self.located.select("rank", *self.columns)


def answer(screen: Screen, by: str, k: int, per: str = "solid") -> Answer:
    ranking = plan_ranking(screen, by, k, per, worst=False)
    columns = ranking.screen.columns
    check_fits(ranking.most_rows, ranking.most_rows * _ROW_BYTES, "Lower k, or use `hsp-screen top -o`, which streams.")
    return Answer(ranking, pl.concat(ranked_frames(replace(ranking, screen=locating(ranking.screen)))), columns)


def with_usual_columns(screen: Screen, options: Choices, leading: Sequence[str], facts: Sequence[str]) -> Screen:
    """Unless the user chose the columns. Facts about the liquids are those that their library has."""
    if options.get("columns") is not None:
        return screen
    unreadable = screen.selections["liquid"].stream.read(0, 0, facts)._unreadable
    carried = [name for fact in facts if (name := f"liquid_{fact}") in screen.carried and fact not in unreadable]
    rows = [column for column in screen.columns if column.endswith("_row")]
    return screen.narrowed(["solid", "liquid", *leading, *carried, *rows])


def distance_columns(screen: Screen) -> list[str]:
    solids = screen.selections["solid"]
    if not supplies(solids.stream, (HANSEN,)):
        return []
    return ["red" if solids.radii[0] else "ra"]


def keep_liquid(screen: Screen) -> None:
    """Leave out what is solid or boiling at the temperature, unless it was asked for by name."""
    liquids, temperature = screen.selections["liquid"], screen.physics.temperature
    tests = {
        "melting_point": pl.col("melting_point") > temperature + _SLIGHT_WARMING,
        "boiling_point": pl.col("boiling_point") <= temperature,
    }
    tests = {column: test for column, test in tests.items() if column in liquids.stream.schema}
    if not tests or liquids.typed or liquids.stream.rows == 1:
        return
    unfit, names = [], []
    for span in liquids.spans:
        _, table, rows = liquids.read(span, list(tests))
        at = table.select(pl.any_horizontal(tests.values())).to_series().arg_true()
        unfit.append(np.asarray(rows, np.int64)[at.to_numpy()])
        names += table["name"].gather(at.head(3)).to_list()
    if count := sum(map(len, unfit)):
        liquids.drop(np.concatenate(unfit))
        notice(f"Left out {counted(count, 'liquid')} solid or boiling at {temperature:g} °C: {some(names, count)}.")


def refuse_solid(liquids: Library, remedy: str) -> None:
    """For a question asked the wrong way round. `remedy` has {} in place of the name."""
    if len(liquids) == 1 and holds_word(liquids.table, "kind", *KINDS)[0]:
        name = liquids.table["name"][0]
        raise InputError(f"{name} is a solid, and this question takes a liquid. {remedy.format(shlex.quote(name))}")
