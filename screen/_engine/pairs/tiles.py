"""Cut a screen into tiles, and find the pairs of a tile that pass the condition."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.index import Index, leaf_size, worth_indexing
from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairGrid, PairList, concatenated, rectangles
from screen._engine.pairs.probing import Search
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side
from screen._models.phase import Array
from screen._runtime.threads import ordered_map, spans
from screen_kernels.lanes import WIDTH
from screen_kernels.search import passing_search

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


class _Sieve(NamedTuple):
    """What finds the liquids of a span that lie in the condition's ranges."""

    search: Search
    liquids: Index

    def neighbours(self, solids: slice, found: Array | None = None) -> Array:
        probes = self.search.probes(solids)
        counts = np.empty(probes.queries.shape[1], np.int64)
        rows = np.empty(0, np.uint32) if found is None else found
        passing_search(self.search.forms)(*self.liquids.with_probes(probes), counts, rows)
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

    def listed(near: _Sieve, span: range, total: int) -> Pairs:
        found = np.empty(total + WIDTH, np.uint32)
        counts = near.neighbours(slice(span.start, span.stop), found)
        keys = np.repeat(np.arange(span.start, span.stop) << 32, counts) | (found[:total] + across.start)
        keys.sort()
        return screen.keep_passing(PairList(solids, liquids, keys >> 32, keys & 0xFFFFFFFF))

    def sparse(near: _Sieve, step: range) -> list[Tile] | Iterator[Tile]:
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

    ranges = screen.pair_ranges
    if ranges is None or not worth_indexing(screen.chunks["solid"].size, screen.chunks["liquid"].size):
        yield from dense(down)
        return
    search = Search(solids, liquids, ranges)
    sieve = _Sieve(search, search.index(across, leaf_size(screen.chunks["solid"].size, len(across))))
    for found in ordered_map(partial(sparse, sieve), spans(len(down), _SOLIDS_PER_COUNT), threads):
        yield from found
