"""Fill the leaderboards of a span of groups from one chunk of candidates: by index, by scan, or among neighbours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._models.phase import Array, Role
from screen._queries.index import Index, build_index, defined, worth_indexing
from screen._queries.memory import pooled
from screen._queries.pairs import PairGrid, Pairs, cut
from screen._queries.plan import Screen
from screen._queries.quantities import GEOMETRIC, quantity
from screen._queries.sides import Side, Terms
from screen._queries.tiles import bounded_column, sphere_terms, tiles
from screen._threads import spans
from screen_kernels.boards import EMPTY, Boards, offer_grid, offer_list
from screen_kernels.lanes import WIDTH
from screen_kernels.search import AFFINE, FARTHEST, NEAREST, offer_best

# A scanned tile stays in cache between being scored and being ranked.
SCAN_PAIRS = 1 << 18
_SCAN_WIDTH = 1 << 13
# Short calls let Ctrl-C through.
_QUERIES_PER_CALL = 4096
# Beyond this the tree outgrows the cache, and it pays to visit neighbouring queries together.
_CACHED_POINTS = 1 << 15


class Entrants(NamedTuple):
    """Positions in a chunk whose first substance has the place `start`."""

    side: Side
    start: int
    span: range


@dataclass(frozen=True)
class Contest:
    """The lowest sign × column wins. An entry's key is its candidate's place, or its pair's number if `per` is all."""

    screen: Screen
    column: str
    sign: int
    k: int
    per: str

    @property
    def group_role(self) -> Role:
        return "liquid" if self.per == "liquid" else "solid"

    @property
    def candidate_role(self) -> Role:
        return "solid" if self.per == "liquid" else "liquid"

    @property
    def key_stride(self) -> int:
        """What the next solid adds to a key."""
        return self.screen.sources["liquid"].size if self.per == "all" else 0

    @cached_property
    def filters_first(self) -> bool:
        """A mere cap on the ranked column can wait: the best that pass are those of the best that pass."""
        condition = self.screen.pair_condition
        capped = self.sign > 0 and self.column in GEOMETRIC and condition.only_caps(self.column)
        return bool(condition.tests) and not capped

    @property
    def uses_index(self) -> bool:
        sources = self.screen.sources
        indexable = self.column in GEOMETRIC or self.screen.physics.model.inner_product
        return indexable and not self.filters_first and worth_indexing(sources["solid"].size, sources["liquid"].size)

    @property
    def most_rows(self) -> int:
        return self.k * (1 if self.per == "all" else self.screen.sources[self.group_role].size)

    def frame(self, pairs: Pairs, ranks: Array) -> pl.DataFrame:
        return self.screen.frame(pairs).insert_column(0, pl.Series("rank", ranks))

    def no_rows(self) -> pl.DataFrame:
        return self.frame(self.screen.no_pairs(), np.empty(0, np.int64))

    def index(self, candidates: Side) -> Index:
        return candidates.once(_candidate_index, self.column, self.screen.threads)

    def blank(self, groups: int, candidates: int) -> Boards:
        dtype = self.screen.physics.dtype
        count, k = (1, min(self.k, groups * candidates)) if self.per == "all" else (groups, self.k)
        scores, keys = pooled(count * k + WIDTH, dtype), pooled(count * k + WIDTH, np.int64)
        scores.fill(np.finfo(dtype).max)
        keys.fill(EMPTY)
        return scores, keys, k

    @property
    def method(self) -> Callable[[Entrants, Entrants], tuple[Boards, int]]:
        """It gives the boards, and the number of pairs found to lie outside the model's domain."""
        if self.uses_index:
            return self.by_index
        return self.among_neighbours if self.filters_first and bounded_column(self.screen) else self.by_scan

    def by_index(self, groups: Entrants, candidates: Entrants) -> tuple[Boards, int]:
        boards, index = self.blank(len(groups.span), len(candidates.span)), self.index(candidates.side)
        goal, queries, shift = self._queries(groups, candidates.side)
        if len(candidates.span) > _CACHED_POINTS:
            order = build_index(queries).tree.rows[:-WIDTH]
        else:
            kept = defined(queries)
            order = np.arange(len(groups.span), dtype=np.uint32) if kept is None else kept.astype(np.uint32)
        numbering = (0, int(self.per != "all")), (self._first_key(groups, candidates), self.key_stride, 1)
        for call in spans(len(order), _QUERIES_PER_CALL):
            offer_best(boards, *index, goal, queries, shift, order[call.start : call.stop], *numbering)
        if self.column in GEOMETRIC:
            return boards, 0
        complete = self._with_inputs(groups) * self._with_inputs(candidates)
        return boards, max(0, complete - len(order) * (len(index.tree.rows) - WIDTH))

    def by_scan(self, groups: Entrants, candidates: Entrants) -> tuple[Boards, int]:
        boards, outside = self.blank(len(groups.span), len(candidates.span)), 0
        solids, liquids = (candidates, groups) if self.per == "liquid" else (groups, candidates)
        width = min(len(liquids.span), max(_SCAN_WIDTH, SCAN_PAIRS // len(solids.span)), SCAN_PAIRS)
        dtype = self.screen.physics.dtype
        scores, limits = pooled(SCAN_PAIRS + WIDTH, dtype), pooled(width + WIDTH, dtype)
        allowed, filtered = np.ones(SCAN_PAIRS + WIDTH, np.uint8), self.filters_first
        group_steps = {"solid": (1, 0), "liquid": (0, 1), "all": (0, 0)}[self.per]
        key_steps = (1, 0) if self.per == "liquid" else (self.key_stride, 1)
        for across in spans(len(liquids.span), width):
            for down in spans(len(solids.span), SCAN_PAIRS // width):
                tile = solids.span[down.start : down.stop], liquids.span[across.start : across.stop]
                grid = PairGrid(solids.side, liquids.side, *tile)
                grid.fill({self.column: scores[: grid.size]})
                if filtered:
                    allowed[: grid.size] = self.screen.verdicts(grid)
                outside += grid.outside_domain
                group = down.start * group_steps[0] + across.start * group_steps[1]
                key = self._first_key(groups, candidates) + down.start * key_steps[0] + across.start * key_steps[1]
                shape, numbering = (len(down), len(across)), ((group, *group_steps), (key, *key_steps))
                offer_grid(boards, (scores, allowed, limits), shape, dtype(self.sign), *numbering)
        return boards, outside

    def among_neighbours(self, groups: Entrants, candidates: Entrants) -> tuple[Boards, int]:
        boards, outside = self.blank(len(groups.span), len(candidates.span)), 0
        solids, liquids = (candidates, groups) if self.per == "liquid" else (groups, candidates)
        for tile in tiles(self.screen, solids.side, liquids.side, solids.span, liquids.span):
            pairs = tile.passing()
            group = pairs.positions(self.group_role).astype(np.int64) - groups.span.start
            keys: Array = pairs.positions(self.candidate_role).astype(np.int64) - candidates.span.start
            keys += self._first_key(groups, candidates) + group * self.key_stride
            offer_list(boards, pairs.values(self.column) * self.sign, group * (self.per != "all"), keys)
            outside += pairs.outside_domain
        return boards, outside

    def _first_key(self, groups: Entrants, candidates: Entrants) -> int:
        return (groups.start + groups.span.start) * self.key_stride + candidates.start + candidates.span.start

    def _queries(self, groups: Entrants, candidates: Side) -> tuple[int, Terms, np.floating]:
        side, dtype = groups.side, self.screen.physics.dtype
        if self.column in GEOMETRIC:
            return (
                NEAREST if self.sign > 0 else FARTHEST,
                cut(side.once(sphere_terms, self.column), groups.span),
                dtype(0),
            )
        terms = quantity(self.column, side.physics.model).terms
        shift = (side if side.role == "liquid" else candidates).once(terms)[4][0]
        queries = side.as_terms(term * self.sign for term in cut(side.once(terms)[:4], groups.span))
        return AFFINE, queries, shift * self.sign

    def _with_inputs(self, entrants: Entrants) -> int:
        side, _, span = entrants
        lacking = side.lacks(side.physics.model.inputs(side.role))
        return len(span) - int(np.count_nonzero(lacking[span.start : span.stop]))


def _candidate_index(side: Side, column: str, threads: int) -> Index:
    return build_index(side.once(quantity(column, side.physics.model).terms)[:4], threads)
