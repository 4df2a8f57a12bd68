"""Ways to fill the heaps of a block of groups from a block of candidates: by index, by scan, or among neighbours."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.index import Index, build_index, defined, worth_indexing
from screen._engine.pairs.pair_sets import PairGrid, cut
from screen._engine.pairs.quantities import quantity
from screen._engine.pairs.sides import Side, Terms
from screen._engine.pairs.tiles import bounded_column, sphere_terms, tiles
from screen._engine.planning.columns import GEOMETRIC
from screen._engine.ranking.plan import Ranking
from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen._runtime.threads import spans
from screen_kernels.heaps import EMPTY, Heaps, offer_grid, offer_list
from screen_kernels.lanes import WIDTH
from screen_kernels.search import AFFINE, FARTHEST, NEAREST, offer_best

# A scanned tile stays in cache between being scored and being ranked.
SCAN_PAIRS = 1 << 18
_SCAN_WIDTH = 1 << 13
# Short calls let Ctrl-C through.
_QUERIES_PER_CALL = 4096
# Beyond this the tree outgrows the cache, and it pays to visit neighbouring queries together.
_CACHED_POINTS = 1 << 15


class Block(NamedTuple):
    """Positions in a chunk whose first substance has the place `start`."""

    side: Side
    start: int
    span: range


Method = Callable[[Ranking, Block, Block], tuple[Heaps, int]]


def choose_method(ranking: Ranking) -> Method:
    """A method gives the heaps, and the number of pairs found to lie outside the model's domain."""
    screen = ranking.screen
    indexable = ranking.column in GEOMETRIC or screen.physics.model.inner_product
    if indexable and not ranking.filters_first and worth_indexing(*(side.size for side in screen.chunks.values())):
        return by_index
    return among_neighbours if ranking.filters_first and bounded_column(screen) else by_scan


def candidate_index(ranking: Ranking, candidates: Side) -> Index:
    return candidates.once(_build_candidate_index, ranking.column, ranking.screen.threads)


def empty_heaps(ranking: Ranking, groups: int, candidates: int) -> Heaps:
    dtype = ranking.screen.physics.dtype
    count, k = (1, min(ranking.k, groups * candidates)) if ranking.per == "all" else (groups, ranking.k)
    scores, keys = pooled(count * k + WIDTH, dtype), pooled(count * k + WIDTH, np.int64)
    scores.fill(np.finfo(dtype).max)
    keys.fill(EMPTY)
    return scores, keys, k


def by_index(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    heaps, index = (
        empty_heaps(ranking, len(groups.span), len(candidates.span)),
        candidate_index(ranking, candidates.side),
    )
    goal, queries, shift = _queries(ranking, groups, candidates.side)
    if len(candidates.span) > _CACHED_POINTS:
        order = build_index(queries).tree.rows[:-WIDTH]
    else:
        kept = defined(queries)
        order = np.arange(len(groups.span), dtype=np.uint32) if kept is None else kept.astype(np.uint32)
    numbering = (0, int(ranking.per != "all")), (_first_key(ranking, groups, candidates), ranking.key_stride, 1)
    for call in spans(len(order), _QUERIES_PER_CALL):
        offer_best(heaps, *index, goal, queries, shift, order[call.start : call.stop], *numbering)
    if ranking.column in GEOMETRIC:
        return heaps, 0
    complete = _with_inputs(groups) * _with_inputs(candidates)
    return heaps, max(0, complete - len(order) * (len(index.tree.rows) - WIDTH))


def by_scan(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    heaps, outside = empty_heaps(ranking, len(groups.span), len(candidates.span)), 0
    solids, liquids = (candidates, groups) if ranking.per == "liquid" else (groups, candidates)
    width = min(len(liquids.span), max(_SCAN_WIDTH, SCAN_PAIRS // len(solids.span)), SCAN_PAIRS)
    dtype = ranking.screen.physics.dtype
    scores, limits = pooled(SCAN_PAIRS + WIDTH, dtype), pooled(width + WIDTH, dtype)
    allowed, filtered = np.ones(SCAN_PAIRS + WIDTH, np.uint8), ranking.filters_first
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
            key = _first_key(ranking, groups, candidates) + down.start * key_steps[0] + across.start * key_steps[1]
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
        keys += _first_key(ranking, groups, candidates) + group * ranking.key_stride
        offer_list(heaps, pairs.values(ranking.column) * ranking.sign, group * (ranking.per != "all"), keys)
        outside += pairs.outside_domain
    return heaps, outside


def _first_key(ranking: Ranking, groups: Block, candidates: Block) -> int:
    return (groups.start + groups.span.start) * ranking.key_stride + candidates.start + candidates.span.start


def _queries(ranking: Ranking, groups: Block, candidates: Side) -> tuple[int, Terms, np.floating]:
    side, dtype = groups.side, ranking.screen.physics.dtype
    if ranking.column in GEOMETRIC:
        return (
            NEAREST if ranking.sign > 0 else FARTHEST,
            cut(side.once(sphere_terms, ranking.column), groups.span),
            dtype(0),
        )
    terms = quantity(ranking.column, side.physics.model).terms
    shift = (side if side.role == "liquid" else candidates).once(terms)[4][0]
    queries = side.as_terms(term * ranking.sign for term in cut(side.once(terms)[:4], groups.span))
    return AFFINE, queries, shift * ranking.sign


def _with_inputs(block: Block) -> int:
    side, _, span = block
    lacking = side.lacks(side.physics.model.inputs(side.role))
    return len(span) - int(np.count_nonzero(lacking[span.start : span.stop]))


def _build_candidate_index(side: Side, column: str, threads: int) -> Index:
    return build_index(side.once(quantity(column, side.physics.model).terms)[:4], threads)
