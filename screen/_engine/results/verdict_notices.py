"""Notices on where spheres and records part, and on pairs that get no verdict."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import polars as pl

from screen._engine.pairs.entries import record_keys, record_lookup
from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side, joined
from screen._engine.pairs.verdict_terms import record_names, rules
from screen._engine.planning.columns import JUDGED, NATURE, VERDICT_SCORES, WORDS
from screen._engine.results.hazard_notice import severe_and_unknown
from screen._models.phase import Array
from screen._runtime.errors import notice, some
from screen._substances.hazards import are_corrosive
from screen._substances.records import RECORD_NOTE, has_records, sphere_checks
from screen._substances.verdicts import ATTACKS, NO_GRADE, RESISTS, SPHERE, holds_word, is_polymer

DOUBTFUL_RESISTS_NOTE = "A sphere sees neither corrosion nor a blend's parts, so test its `resists` for {}."

# Only so many of the solids on record are checked; a library rarely has more, but for copies.
_MOST_SOLIDS = 256
_SOLVENTS_NAMED = 4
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
        sentences = []
        if failing := solids.table["name"].filter(fails_its_records(solids)).to_list():
            subject = "The spheres of {} fail their" if len(failing) > 1 else "The sphere of {} fails its"
            sentences.append(f"{subject.format(some(failing))} model-labelled records.")
        if left_out := self._left_out(solids, np.array([farthest[row] for row in solids.rows.tolist()])):
            kind = "solvents on record" if failing else "model-labelled solvents"
            first, liquids = next(iter(left_out.items()))
            examples = some(liquids, shown=_SOLVENTS_NAMED)
            whose = (
                f"{first}: {examples}"
                if len(left_out) == 1
                else f"{some([*left_out])}, such as {liquids[0]} for {first}"
            )
            sentences.append(f"Ranking by {_BY_DISTANCE[str(self._ranked_by)]} leaves out {kind} for {whose}.")
        if sentences:
            notice(" ".join([*sentences, "--by solvency follows the records."]))

    @cached_property
    def _liquids_on_record(self) -> Side:
        sides = (side for side, _, _ in self._screen.chunks["liquid"].each())
        return joined([side.take(np.flatnonzero(side.once(record_keys) >= 0)).detached() for side in sides])

    def _left_out(self, solids: Side, farthest: Array) -> dict[str, list[str]]:
        """The solvents on record that pass the condition, and lie beyond the last liquid shown: milder ones first."""
        screen, liquids = self._screen, self._liquids_on_record
        grid = PairGrid(solids, liquids, range(len(solids)), range(len(liquids)))
        if not grid.size or record_lookup(solids, liquids) is None:
            return {}
        dissolving = np.zeros(grid.size, bool)
        for at, grades, _ in grid.on_record():
            dissolving[at] = grades < 4 * ATTACKS
        pairs = grid.subset(np.flatnonzero(dissolving & (grid.values("ra") > grid.spread("solid", farthest))))
        if pairs.size and screen.pair_condition.tests:
            pairs = pairs.subset(screen.passing(pairs))
        is_severe = pl.Series(pairs.spread("liquid", severe_and_unknown(liquids.table)[0]))
        names = pairs.frame(["solid", "liquid", "solid_row", "ra"], screen.carried).with_columns(is_severe=is_severe)
        marked = pl.when("is_severe").then(pl.col("liquid") + " (severe hazard)").otherwise("liquid")
        names = names.sort("solid_row", "is_severe", "ra").with_columns(liquid=marked)
        return dict(names.group_by("solid", maintain_order=True).agg("liquid").rows())


def doubtfully_resisted(screen: Screen, pairs: Pairs) -> tuple[int, ...]:
    """The rows of the corrosive liquids and the blends that only a sphere says are resisted."""
    side = pairs.sides["liquid"]
    if "verdict" not in screen.columns or not pairs.size or not (beyond := side.once(_are_beyond_a_sphere)).any():
        return ()
    grades = pairs.grades()
    doubtful = (grades >= 4 * RESISTS + SPHERE) & (grades < NO_GRADE) & pairs.spread("liquid", beyond)
    return tuple(np.unique(side.rows_at(pairs.subset(np.flatnonzero(doubtful)).positions("liquid"))).tolist())


def _are_beyond_a_sphere(liquids: Side) -> Array:
    table = liquids.table
    blends = table["is_blend"].fill_null(False) if table.schema.get("is_blend") == pl.Boolean else False
    return (are_corrosive(table) | blends).to_numpy()


def fails_its_records(solids: Side) -> pl.Series:
    checks = sphere_checks()
    failing = checks["solid"].filter(checks["sphere_fails_records"])
    return solids.once(record_names).is_in(failing.implode()).fill_null(False)


def misleading_spheres(screen: Screen, solids: Side, deciding: Sequence[str]) -> Iterator[tuple[str, Array]]:
    """Messages on what a small RED does not mean, and the solids for which records do not say it better."""
    table = solids.table
    is_judged = "verdict" in screen.columns
    if "red" in screen.columns and not is_judged:
        swelling = holds_word(table, "basis", "resistance", "swelling")
        if deciding and deciding[0] in _BY_DISTANCE and swelling.any():
            swelling &= ~fails_its_records(solids)
        yield "RED ≤ 1 means attack or swelling, not dissolving, for {}.", swelling.to_numpy()
    if ("red" in screen.columns or is_judged) and table.schema.get("semicrystalline") == pl.Boolean:
        needs_heat = table["semicrystalline"].fill_null(False)
        if is_judged:
            needs_heat &= solids.once(record_names).is_null()
        yield "Semicrystalline, so dissolving usually needs heat whatever the RED: {}.", needs_heat.to_numpy()


def without_verdict(screen: Screen, side: Side, deciding: Sequence[str]) -> Iterator[tuple[str, bool, Array]]:
    """Messages, whether each concerns only the substances shown, and those that it concerns."""
    decides = any(column in (*WORDS, *VERDICT_SCORES) for column in deciding)
    judged = decides or "verdict" in screen.columns
    if side.role == "solid" and judged:
        outcome = "No verdict, so left out," if decides else "No verdict"
        remedy = " `top --by ra` needs no radius." if decides else ""
        lacking = np.isnan(sum(side.once(rules).outer_sphere))
        yield f"{outcome} for lack of a radius or Hansen parameters: {{}}.{remedy}", not decides, lacking
    if side.role == "liquid" and any(column in side.table for column in NATURE):
        polymers = is_polymer(side.table).to_numpy()
        if polymers.any() and (judged or _compares_polymers(screen)):
            message = "Ra says little about whether two polymers mix, so there is no verdict with {} as the liquid."
            yield message, not decides, polymers


def _compares_polymers(screen: Screen) -> bool:
    return any(column in ("ra", "red", "chi") for column in screen.needed) and any(
        is_polymer(side.table).any() for side, _, _ in screen.chunks["solid"].each()
    )
