"""Notices on where spheres and records part, and on pairs that get no verdict."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from screen._engine.pairs.entries import record_keys, record_lookup
from screen._engine.pairs.pair_sets import PairGrid, Pairs
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side, joined
from screen._engine.pairs.verdict_terms import record_names, rules
from screen._engine.planning.columns import JUDGED, VERDICT_SCORES, WORDS
from screen._models.phase import Array
from screen._runtime.errors import notice, some
from screen._substances.records import RECORD_NOTE, has_records, sphere_checks
from screen._substances.verdicts import ATTACKS, is_polymer

# Only so many of the solids on record are checked; a library rarely has more, but for copies.
_MOST_SOLIDS = 256
_BY_DISTANCE = {"red": "RED", "ra": "Ra"}


class RecordChecks:
    """Compares a result with the records. `ranked_by` is the column that chose its rows, if any."""

    def __init__(self, screen: Screen, ranked_by: str | None) -> None:
        self._screen, self._ranked_by = screen, ranked_by
        self._solids: Side | None = None
        if ranked_by in _BY_DISTANCE:
            for side, _, _ in screen.chunks["solid"].each():
                if has_records(side.table) and side.once(record_names).count():
                    self._solids = side.take(np.flatnonzero(side.once(record_keys) >= 0)[:_MOST_SOLIDS]).detached()
                    break

    def farthest_in(self, pairs: Pairs) -> dict[int, float]:
        """For each of the checked solids among these pairs, by row, the Ra of its farthest liquid."""
        if self._solids is None or not pairs.size:
            return {}
        side = pairs.sides["solid"]
        is_checked = np.isin(side.rows, self._solids.rows)
        if not is_checked.any():
            return {}
        checked = pairs.subset(np.flatnonzero(pairs.spread("solid", is_checked)))
        found = pl.DataFrame({"row": side.rows_at(checked.positions("solid")), "ra": checked.values("ra")})
        return dict(found.group_by("row").max().rows())

    def tell(self, farthest: Mapping[int, float], shows_records: bool) -> None:
        if shows_records and any(column in JUDGED for column in self._screen.columns):
            notice(RECORD_NOTE)
        if self._solids is None or not farthest:
            return
        solids = self._solids.take(np.flatnonzero(np.isin(self._solids.rows, list(farthest))))
        checks, sentences = sphere_checks(), []
        is_failing = solids.once(record_names).is_in(checks["solid"].filter(checks["sphere_fails_records"]).implode())
        if failing := solids.table["name"].filter(is_failing).to_list():
            sentences.append(f"The sphere of {some(failing)} fails its model-labelled records.")
        if left_out := self._left_out(solids, np.array([farthest[row] for row in solids.rows.tolist()])):
            first, liquids = next(iter(left_out.items()))
            whose = f"{first} ({some(liquids)})" + (f", and for {some([*left_out][1:])}" if len(left_out) > 1 else "")
            kind = "solvents on record" if sentences else "solvents on model-labelled record"
            sentences.append(f"Ranking by {_BY_DISTANCE[str(self._ranked_by)]} leaves out {kind} for {whose}.")
        if sentences:
            notice(" ".join([*sentences, "--by solvency follows the records."]))

    def _left_out(self, solids: Side, farthest: Array) -> dict[str, list[str]]:
        """The solvents on record that pass the condition, and lie beyond the last liquid shown."""
        screen = self._screen
        sides = (side for side, _, _ in screen.chunks["liquid"].each())
        liquids = joined([side.take(np.flatnonzero(side.once(record_keys) >= 0)).detached() for side in sides])
        grid = PairGrid(solids, liquids, range(len(solids)), range(len(liquids)))
        if not grid.size or record_lookup(solids, liquids) is None:
            return {}
        dissolving = np.zeros(grid.size, bool)
        for at, grades, _ in grid.on_record():
            dissolving[at] = grades < 4 * ATTACKS
        pairs = grid.subset(np.flatnonzero(dissolving & (grid.values("ra") > grid.spread("solid", farthest))))
        pairs = screen.keep_passing(pairs) if pairs.size else pairs
        # The farthest come first, as the ones that the sphere misses most.
        names = pairs.frame(["solid", "liquid", "solid_row", "ra"], screen.carried)
        names = names.sort("solid_row", "ra", descending=[False, True])
        return dict(names.group_by("solid", maintain_order=True).agg("liquid").rows())


def without_verdict(screen: Screen, side: Side, deciding: Sequence[str]) -> Iterator[tuple[str, bool, Array]]:
    """Messages, whether each concerns only the substances shown, and those that it concerns."""
    decides = any(column in (*WORDS, *VERDICT_SCORES) for column in deciding)
    judged = decides or "verdict" in screen.columns
    if side.role == "solid" and judged:
        outcome = "No verdict, so left out" if decides else "No verdict"
        lacking = np.isnan(sum(side.once(rules).outer_sphere))
        yield f"{outcome} for lack of a sphere: {{}}. --by ra ranks without a radius.", not decides, lacking
    if side.role == "liquid":
        polymers = is_polymer(side.table).to_numpy()
        if polymers.any() and (judged or _compares_polymers(screen)):
            message = "Ra says little about whether two polymers mix, so there is no verdict with {} as the liquid."
            yield message, not decides, polymers


def _compares_polymers(screen: Screen) -> bool:
    return any(column in ("ra", "red", "chi") for column in screen.needed) and any(
        is_polymer(side.table).any() for side, _, _ in screen.chunks["solid"].each()
    )
