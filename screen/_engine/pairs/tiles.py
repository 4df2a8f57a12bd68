"""Cut a screen into tiles, and find the pairs of a tile that pass the condition."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.index import Index, build_index, worth_indexing
from screen._engine.pairs.pair_sets import PairGrid, PairList, Pairs, concatenated, cut, rectangles
from screen._engine.pairs.quantities import position, quantity
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side, Terms
from screen._models.phase import Array
from screen._runtime.threads import ordered_map, spans
from screen_kernels.search import find_within

TILE_PAIRS = 1 << 19

# Listing neighbours beats testing a whole grid only while they are this rare.
_SPARSE_SHARE = 0.03
_SOLIDS_PER_COUNT = 4096
_PROBE_SOLIDS = 64
_MOST_GRIDS_A_TILE = 16


class Tile(NamedTuple):
    """How many pairs the tile covers, and a function, for any thread to call, that gives those that pass."""

    covers: int
    passing: Callable[[], Pairs]


class _Reach(NamedTuple):
    """What finds the liquids of a span within a bound on Ra or RED."""

    tree: Index
    solids: Side
    column: str
    limit: np.floating

    def neighbours(self, solids: slice, found: Array | None = None) -> Array:
        queries = self.solids.as_terms(term[solids] for term in self.solids.once(sphere_terms, self.column))
        counts = np.empty(len(queries[0]), np.int64)
        find_within(*self.tree, queries, self.limit, counts, np.empty(0, np.uint32) if found is None else found)
        return counts


def tiles(screen: Screen, solids: Side, liquids: Side, down: range, across: range, threads: int = 1) -> Iterator[Tile]:
    """Tiles over a rectangle of two chunks, in the order of the result's rows."""

    def dense(span: range) -> Iterator[Tile]:
        if not screen.pair_condition.tests:
            # With nothing to test, a tile need not stay in cache, and a larger one makes a better row group.
            for rectangle in rectangles(span, across, 2 * TILE_PAIRS):
                yield Tile(len(rectangle[0]) * len(rectangle[1]), partial(PairGrid, solids, liquids, *rectangle))
            return
        # Where few pairs pass, several grids share the cost of making rows of them.
        grids = 1 if len(span) * len(across) <= TILE_PAIRS else min(_MOST_GRIDS_A_TILE, int(1 / screen.passing_share))
        for rectangle in rectangles(span, across, grids * TILE_PAIRS):
            yield Tile(len(rectangle[0]) * len(rectangle[1]), partial(tested, *rectangle))

    def tested(span: range, some: range) -> Pairs:
        grids = (PairGrid(solids, liquids, *rectangle) for rectangle in rectangles(span, some, TILE_PAIRS))
        return concatenated([screen.keep_passing(grid) for grid in grids])

    def listed(near: _Reach, span: range, total: int) -> Pairs:
        found = np.empty(total, np.uint32)
        counts = near.neighbours(slice(span.start, span.stop), found)
        keys = np.repeat(np.arange(span.start, span.stop) << 32, counts) | (found + across.start)
        keys.sort()
        return screen.keep_passing(PairList(solids, liquids, keys >> 32, keys & 0xFFFFFFFF))

    def sparse(near: _Reach, step: range) -> list[Tile] | Iterator[Tile]:
        span = down[step.start : step.stop]
        probe = near.neighbours(slice(span.start, span.stop, max(1, len(span) // _PROBE_SOLIDS)))
        if probe.mean() > _SPARSE_SHARE * len(across):
            return dense(span)
        # Counting first keeps every tile small, however the neighbours cluster.
        totals = np.concatenate(([0], np.cumsum(near.neighbours(slice(span.start, span.stop)))))
        edges = [0, *(np.flatnonzero(np.diff(totals[1:] // TILE_PAIRS)) + 1).tolist(), len(span)]
        return [
            Tile((stop - start) * len(across), partial(listed, near, span[start:stop], totals[stop] - totals[start]))
            for start, stop in pairwise(edges)
        ]

    reach = _reach(screen, solids, liquids, across)
    if reach is None:
        yield from dense(down)
        return
    for found in ordered_map(partial(sparse, reach), spans(len(down), _SOLIDS_PER_COUNT), threads):
        yield from found


def bounded_column(screen: Screen) -> str | None:
    """The column whose upper bound lets the index skip pairs, if that is worth doing."""
    if not worth_indexing(screen.chunks["solid"].size, screen.chunks["liquid"].size):
        return None
    return next(iter(screen.pair_condition.bounds), None)


def sphere_terms(side: Side, column: str) -> Terms:
    """A side as queries of the index: its position, and what divides the distance."""
    terms = side.once(quantity(column, side.physics.model).terms)
    return terms if len(terms) == 4 else terms + side.as_terms([np.ones(len(side), side.physics.dtype)])


def _reach(screen: Screen, solids: Side, liquids: Side, across: range) -> _Reach | None:
    column = bounded_column(screen)
    if column is None:
        return None
    bound = screen.pair_condition.bounds[column]
    # A little wide, as Polars has the last word on pairs at the bound.
    limit = screen.physics.dtype(min(bound + abs(bound) * 1e-5, 1e30))
    return _Reach(liquids.once(_position_index, across), solids, column, limit)


def _position_index(side: Side, span: range) -> Index:
    return build_index(cut(side.once(position), span))
