"""Fill the heaps of a block of groups from a block of candidates, by scanning all their pairs or those that pass."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.sides import Side
from screen._engine.pairs.tiles import tiles
from screen._engine.ranking.plan import Ranking
from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen._runtime.threads import spans
from screen_kernels.heaps import EMPTY, Heaps, offer_grid, offer_list
from screen_kernels.lanes import WIDTH

# A scanned tile stays in cache between being scored and being ranked.
SCAN_PAIRS = 1 << 18
_SCAN_WIDTH = 1 << 13


class Block(NamedTuple):
    """Positions in a chunk whose first substance has the place `start`."""

    side: Side
    start: int
    span: range


# Gives the heaps, and the number of pairs found to lie outside the model's domain.
Method = Callable[[Ranking, Block, Block], tuple[Heaps, int]]


def empty_heaps(ranking: Ranking, groups: int, candidates: int, k: int | None = None) -> Heaps:
    dtype, k = ranking.screen.physics.dtype, k or ranking.k
    count, k = (1, min(k, groups * candidates)) if ranking.per == "all" else (groups, k)
    scores, keys = pooled(count * k + WIDTH, dtype), pooled(count * k + WIDTH, np.int64)
    scores.fill(np.finfo(dtype).max)
    keys.fill(EMPTY)
    return scores, keys, k


def by_scan(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    heaps, outside = empty_heaps(ranking, len(groups.span), len(candidates.span)), 0
    solids, liquids = (candidates, groups) if ranking.per == "liquid" else (groups, candidates)
    width = min(len(liquids.span), max(_SCAN_WIDTH, SCAN_PAIRS // len(solids.span)), SCAN_PAIRS)
    dtype = ranking.screen.physics.dtype
    scores, limits = pooled(SCAN_PAIRS + WIDTH, dtype), pooled(width + WIDTH, dtype)
    allowed, filtered = np.ones(SCAN_PAIRS + WIDTH, np.uint8), bool(ranking.screen.pair_condition.tests)
    group_steps = {"solid": (1, 0), "liquid": (0, 1), "all": (0, 0)}[ranking.per]
    key_steps = (1, 0) if ranking.per == "liquid" else (ranking.key_stride, 1)
    for across in spans(len(liquids.span), width):
        for down in spans(len(solids.span), SCAN_PAIRS // width):
            tile = solids.span[down.start : down.stop], liquids.span[across.start : across.stop]
            grid = PairGrid(solids.side, liquids.side, *tile)
            grid.fill({ranking.column: scores[: grid.size]})
            if filtered:
                allowed[: grid.size] = ranking.screen.passes(grid)
            outside += grid.outside_domain
            group = down.start * group_steps[0] + across.start * group_steps[1]
            key = first_key(ranking, groups, candidates) + down.start * key_steps[0] + across.start * key_steps[1]
            shape, numbering = (len(down), len(across)), ((group, *group_steps), (key, *key_steps))
            offer_grid(heaps, (scores, allowed, limits), shape, dtype(ranking.sign), *numbering)
    return heaps, outside


def among_neighbours(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    heaps, outside = empty_heaps(ranking, len(groups.span), len(candidates.span)), 0
    solids, liquids = (candidates, groups) if ranking.per == "liquid" else (groups, candidates)
    for tile in tiles(ranking.screen, solids.side, liquids.side, solids.span, liquids.span):
        pairs = tile.passing()
        group = pairs.positions(ranking.group_role).astype(np.int64) - groups.span.start
        keys: Array = pairs.positions(ranking.candidate_role).astype(np.int64) - candidates.span.start
        keys += first_key(ranking, groups, candidates) + group * ranking.key_stride
        offer_list(heaps, pairs.values(ranking.column) * ranking.sign, group * (ranking.per != "all"), keys)
        outside += pairs.outside_domain
    return heaps, outside


def first_key(ranking: Ranking, groups: Block, candidates: Block) -> int:
    return (groups.start + groups.span.start) * ranking.key_stride + candidates.start + candidates.span.start
