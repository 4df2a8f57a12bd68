"""Turn the engine's verdicts into margins. A pair that has neither a record nor an attack sphere goes by its RED."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairGrid
from screen._features.separation.margins import Margins, TieBreak
from screen._substances.hazards import hazard_levels
from screen._substances.records import liquid_keys, records, solid_keys
from screen._substances.verdicts import (
    ATTACK_EDGES,
    ATTACKS,
    DISSOLVES,
    DISSOLVES_HOT,
    INSOLUBLE,
    MODEL_LABELLED,
    NO_GRADE,
    YOUR_TEST,
)
from screen_kernels.compiler import Array

# Predictions have margins up to this, and records from there to 1.
_BEST_PREDICTED = 0.5
_LEAST_MISS = -0.01
_SAFE_DEGREES = 50.0  # so far from the temperature on record, a hot record is as good as a cold one


def is_on_record(solids: pl.DataFrame) -> pl.Series:
    return solid_keys(solids).is_in(records()["solid"].unique().implode()).fill_null(False)


def follows_verdicts(solids: pl.DataFrame) -> Array:
    """Whether each solid has records or an attack sphere."""
    follows = is_on_record(solids)
    if "attack_radius" in solids and solids["attack_radius"].dtype.is_numeric():
        follows |= solids["attack_radius"].is_not_null()
    return follows.to_numpy()


@dataclass(frozen=True)
class Judgement:
    """What is known of each pair of a grid, in arrays with a row for each solid and a column for each liquid."""

    grid: PairGrid
    red: Array
    uses_verdicts: bool

    @cached_property
    def grades(self) -> Array:
        return self.grid.grades().reshape(self.red.shape)

    @cached_property
    def by_verdict(self) -> Array:
        if not self.uses_verdicts:
            return np.zeros(self.red.shape, bool)
        return follows_verdicts(self.grid.sides["solid"].table)[:, None] | self._has_evidence(YOUR_TEST)

    @cached_property
    def is_known(self) -> Array:
        if not self.uses_verdicts:
            return np.asarray(np.isfinite(self.red))
        return np.where(self.by_verdict, self.grades != NO_GRADE, np.isfinite(self.red))

    @cached_property
    def dissolves_at(self) -> Array:
        return self._values("dissolves_at")

    @cached_property
    def swells(self) -> Array:
        """Attacked without dissolving, which includes many a liquid that dissolves the solid only when hotter."""
        verdicts = self.grades >> 2
        swells = verdicts == ATTACKS
        solids, liquids = np.nonzero(verdicts == DISSOLVES_HOT)
        sides = self.grid.sides
        keys = [solid_keys(sides["solid"].table)[solids], liquid_keys(sides["liquid"].table[liquids])]
        cold = pl.DataFrame(keys).join(records(), on=["solid", "cas"], how="left", maintain_order="left")["when_cold"]
        predicted = pl.Series(self._attack_red[solids, liquids] <= ATTACK_EDGES[0])
        swells[solids, liquids] = (cold == "attacks").fill_null(predicted).to_numpy()
        return np.asarray(swells & self.by_verdict)

    def margins(self, usable: Array, may_swell: Sequence[int] = ()) -> Margins:
        """For the usable liquids. The solids of `may_swell` count as spared, with no margin, if they only swell."""
        by_red = Margins.of_red(self.red[:, usable])
        if not self.by_verdict.any():
            return by_red
        dissolving = np.where(self.by_verdict, self._dissolving(), 1 - self.red)
        # It would take a pressure vessel.
        dissolving = np.where(self._boils(), np.minimum(dissolving, 0), dissolving)
        sparing = np.where(self.by_verdict[:, usable], self._sparing(may_swell)[:, usable], by_red.sparing)
        is_severe = hazard_levels(self.grid.sides["liquid"].table).eq_missing("severe").to_numpy()
        # A solid without a RED has no say in a tie.
        known = Margins(np.nan_to_num(by_red.dissolving, nan=np.inf), np.nan_to_num(by_red.sparing, nan=np.inf))
        tie_break = TieBreak(is_severe[usable], known)
        return Margins(dissolving[:, usable].astype(self.red.dtype), sparing.astype(self.red.dtype), tie_break)

    def _dissolving(self) -> Array:
        dissolves = self.grades >> 2 == DISSOLVES
        warmth = np.nan_to_num(_margin_of_hot_record(self.grid.physics.temperature - self.dissolves_at), nan=1)
        depth = np.nan_to_num(1 - self.red, nan=-1)
        predicted = np.where(dissolves, depth.clip(0, _BEST_PREDICTED), np.minimum(depth, _LEAST_MISS))
        return np.where(self._on_record, np.where(dissolves, warmth, -1), predicted)

    def _sparing(self, may_swell: Sequence[int]) -> Array:
        verdicts = self.grades >> 2
        coolness = np.nan_to_num(_margin_of_hot_record(self.dissolves_at - self.grid.physics.temperature), nan=0)
        clearance = np.nan_to_num(self._attack_red - ATTACK_EDGES[1], nan=_BEST_PREDICTED)
        swelling = np.full((len(self.red), 1), -0.5)
        swelling[list(may_swell)] = 0
        choices: list[tuple[Array, Array | float]] = [
            (verdicts == DISSOLVES, -1),
            (self.swells, swelling),
            (verdicts == DISSOLVES_HOT, coolness),
            (verdicts < INSOLUBLE, np.maximum(swelling, np.minimum(clearance, _LEAST_MISS))),
            (self._on_record, 1),
        ]
        cases, margins = zip(*choices, strict=True)
        return np.select(cases, margins, clearance.clip(0, _BEST_PREDICTED))

    def _boils(self) -> Array:
        return np.asarray(boiling_points(self.grid.sides["liquid"].table) <= self.grid.physics.temperature)

    @cached_property
    def _attack_red(self) -> Array:
        return self._values("attack_red")

    @cached_property
    def _on_record(self) -> Array:
        return self._has_evidence(YOUR_TEST) | self._has_evidence(MODEL_LABELLED)

    def _has_evidence(self, evidence: int) -> Array:
        return np.asarray((self.grades != NO_GRADE) & (self.grades & 3 == evidence))

    def _values(self, column: str) -> Array:
        return self.grid.values(column).reshape(self.red.shape)


def _margin_of_hot_record(degrees: Array) -> Array:
    return np.asarray(np.interp(degrees, (0, _SAFE_DEGREES), (_BEST_PREDICTED, 1)))


def boiling_points(liquids: pl.DataFrame) -> Array:
    """Infinite where unknown."""
    if "boiling_point" in liquids and liquids["boiling_point"].dtype.is_float():
        return liquids["boiling_point"].fill_nan(None).fill_null(np.inf).to_numpy()
    return np.full(liquids.height, np.inf)
