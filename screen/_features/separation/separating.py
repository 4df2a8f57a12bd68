"""`selective`: take the REDs from the engine, and rank the liquids or order the washes."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.screen import Screen, plan
from screen._engine.planning.conditions import Where
from screen._engine.planning.options import Names
from screen._engine.results.notices import Notices
from screen._features.separation.margins import best_washes, lookalikes, margins
from screen._models.phase import ROOM_TEMPERATURE
from screen._reading.sources import read_library
from screen._runtime.errors import InputError, check_count, notice, some
from screen._runtime.memory import check_fits
from screen._substances.columns import HANSEN
from screen._substances.library import Library, require_clean, shown_row
from screen._substances.names import find_rows
from screen_kernels.compiler import Array

_BYTES_A_PAIR = 32


def selective(
    solids: Any,
    liquids: Any,
    *,
    dissolve: Names = None,
    spare: Names = None,
    sequence: bool = False,
    k: int = 10,
    where: Where = None,
    temperature: float | str = ROOM_TEMPERATURE,
    precision: int = 32,
    threads: int | None = None,
    liquid: Names = None,
) -> pl.DataFrame:
    """The best `k` liquids that dissolve every solid in `dissolve` (RED ≤ 1) and spare every one in `spare`.

    They are ranked by `margin`, the smallest distance of any of their REDs from 1, and `red_X` is the RED for solid X.

    With `sequence`, each row is instead a wash that takes one solid out of a mixed stream, in the order with the best
    worst margin. The stream is `dissolve` (by default every solid) and `spare`, which is never dissolved. What is left
    at the end has rows without a liquid.

    The other keywords are those of `matrix`. A liquid is used only if `where` holds for it with each of the solids.
    """
    check_count("k", k)
    library = read_library(solids)
    to_dissolve, to_spare = _rows_of_solids(library, dissolve, spare, sequence)
    stream = Library(library.table[to_dissolve + to_spare], library._label, library._unreadable)
    options = {"where": where, "temperature": temperature, "precision": precision, "threads": threads, "liquid": liquid}
    reds = _reds(plan(stream, liquids, columns=["red"], **options), len(stream))
    dissolved, spared = list(range(len(to_dissolve))), list(range(len(to_dissolve), len(stream)))
    return _washes(reds, dissolved, spared) if sequence else _ranking(reds, dissolved, spared, int(k))


def _rows_of_solids(library: Library, dissolve: Names, spare: Names, sequence: bool) -> tuple[list[int], list[int]]:
    def rows_of(names: Names) -> list[int]:
        listed = [names] if isinstance(names, str) else names or ()
        return list(dict.fromkeys(row for name in listed for row in find_rows(library, [name])))

    table, to_dissolve, to_spare = library.table, rows_of(dissolve), rows_of(spare)
    if both := [table["name"][row] for row in to_dissolve if row in to_spare]:
        raise InputError(f"{some(both)} cannot be both dissolved and spared. Name each solid once.")
    if sequence and not to_dissolve:
        to_dissolve = [row for row in range(table.height) if row not in to_spare]
    if not to_dissolve:
        raise InputError("There is nothing to dissolve. Name a solid with --dissolve.")
    if sequence and len(to_dissolve + to_spare) < 2:
        raise InputError("A sequence separates two or more solids. Name another with --dissolve or --spare.")
    require_clean(library, (*HANSEN, "radius"))
    for row in to_dissolve + to_spare:
        values = table.row(row, named=True)
        if lacking := [column for column in (*HANSEN, "radius") if values.get(column) is None]:
            raise InputError(
                f"{library._label}, row {shown_row(library, row)}: {values['name']} has no {', '.join(lacking)}, "
                "so no RED. Add what is missing; `hsp-screen fit sphere` finds it from solvent tests."
            )
    return to_dissolve, to_spare


@dataclass(frozen=True)
class _Reds:
    screen: Screen
    grid: PairGrid
    usable: Array  # positions of the liquids that pass the condition and have a RED for every solid
    values: Array  # solid × usable liquid
    solids: list[str]  # made unique

    def liquid_columns(self, chosen: list[int] | Array) -> pl.DataFrame:
        """The names of some usable liquids and their REDs. The engine's notices are given for just these."""
        positions = self.usable[chosen]
        shown = self.grid.subset((np.arange(len(self.solids))[:, None] * len(self.grid.across) + positions).ravel())
        notices = Notices(self.screen, ["red"])
        notices.add(notices.seen_in(shown))
        notices.emit()
        side = self.grid.sides["liquid"]
        return pl.DataFrame(
            {
                "liquid": side.table["name"].gather(positions),
                **({"liquid_row": side.rows[positions]} if self.screen.selections["liquid"].names_repeat else {}),
                **{f"red_{name}": red[chosen] for name, red in zip(self.solids, self.values, strict=True)},
            }
        )


def _reds(screen: Screen, solid_count: int) -> _Reds:
    check_fits(screen.pair_count, screen.pair_count * _BYTES_A_PAIR, "Choose fewer liquids with --where.")
    solids, liquids = screen.chunks["solid"].whole(), screen.chunks["liquid"].whole()
    if len(solids) < solid_count:
        raise InputError("The condition leaves out some of the solids. Use it to choose among the liquids only.")
    grid = PairGrid(solids, liquids, range(len(solids)), range(len(liquids)), screen.threads)
    red = grid.values("red") if grid.size else np.empty(0)
    allowed = np.isfinite(red)
    if screen.pair_condition.tests and grid.size:
        allowed &= np.bincount(screen.passing(grid), minlength=grid.size) > 0
    usable = np.flatnonzero(allowed.reshape(len(solids), -1).all(axis=0))
    if len(usable) == 0:
        label = screen.selections["liquid"].stream.label
        wanted = "has Hansen parameters" if screen.where is None else "meets the condition and has Hansen parameters"
        raise InputError(f"No liquid of {label} {wanted}. Give more liquids.")
    return _Reds(screen, grid, usable, red.reshape(len(solids), -1)[:, usable], _unique(solids.table["name"].to_list()))


def _unique(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [
        name if counts[name] == 1 else f"{name} ({names[: place + 1].count(name)})" for place, name in enumerate(names)
    ]


def _ranking(reds: _Reds, dissolve: list[int], spare: list[int], k: int) -> pl.DataFrame:
    margin = margins(reds.values, dissolve, spare)
    order = np.argsort(-margin, kind="stable")[:k]
    chosen = order[margin[order] >= 0]
    if len(chosen) == 0:
        nearest = reds.grid.sides["liquid"].table["name"][int(reds.usable[order[0]])]
        notice(
            f"No liquid does that; the nearest is {nearest}, which misses by {-margin[order[0]]:.2f} in RED. "
            "Try more liquids, or blends from `hsp-screen blend`."
        )
    table = reds.liquid_columns(chosen).insert_column(1, pl.Series("margin", margin[chosen]))
    return table.insert_column(0, pl.Series("rank", np.arange(1, len(chosen) + 1)))


def _washes(reds: _Reds, dissolve: list[int], spare: list[int]) -> pl.DataFrame:
    washes, waiting = best_washes(reds.values, dissolve, spare)
    left = waiting + spare
    if waiting and len(left) > 1:
        names = reds.solids
        alike = [f"{names[one]} from {names[other]}" for one, other in lookalikes(reds.values, left) if one in waiting]
        notice(
            f"Cannot separate {some([names[solid] for solid in left], shown=8)}: "
            + (f"no liquid tells {some(alike)}." if alike else "no liquid takes out one of them and spares the others.")
        )
    steps = pl.DataFrame(
        [(step, reds.solids[wash.solid]) for step, wash in enumerate(washes, 1)],
        {"step": pl.Int64, "solid": pl.String},
        orient="row",
    ).hstack(reds.liquid_columns(np.array([wash.liquid for wash in washes], np.int64)))
    steps.insert_column(3, pl.Series("margin", np.array([wash.margin for wash in washes], reds.values.dtype)))
    # A solid that an earlier wash took out never meets this liquid.
    steps = steps.with_columns(
        pl.when(pl.col("step") <= step)
        .then(steps[f"red_{reds.solids[wash.solid]}"])
        .alias(f"red_{reds.solids[wash.solid]}")
        for step, wash in enumerate(washes, 1)
    )
    residue = pl.DataFrame({"solid": [reds.solids[solid] for solid in left]})
    return pl.concat([steps, residue], how="diagonal")
