"""All the rows of a screen, in order, a tile at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairList
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import joined
from screen._engine.pairs.tiles import Tile, tiles
from screen._engine.results.notices import Notices, Seen
from screen._runtime.progress import tracking
from screen._runtime.threads import ordered_map, spans

Batch = TypeVar("Batch")

# Rows to expect from one pass over a liquid library that is too long for memory.
_GATHERED_ROWS = 1 << 20


def ordered_tiles(screen: Screen, down: range, across: range, threads: int = 1) -> Iterator[Tile]:
    """Tiles over a rectangle of places, in the order of the result's rows."""
    liquid_source = screen.chunks["liquid"]
    crossed = [
        places for places in liquid_source.chunk_places if places.start < across.stop and across.start < places.stop
    ]
    at_once = len(down)
    if len(crossed) > 1:
        at_once = max(1, int(_GATHERED_ROWS / (len(across) * screen.passing_share)))
    for solids, _, wanted in screen.chunks["solid"].each(down):
        for step in spans(len(wanted), at_once):
            span = wanted[step.start : step.stop]
            found = (
                tile
                for liquids, _, some in liquid_source.each(across)
                for tile in tiles(screen, solids, liquids, span, some, threads)
            )
            if len(crossed) == 1 or len(span) == 1:
                yield from found
            else:
                yield Tile(len(span) * len(across), partial(_by_solid, _compact(found, threads)))


def _compact(found: Iterator[Tile], threads: int) -> list[Pairs]:
    """The pairs that pass, holding on to no more of the liquids than they use."""

    def compact(tile: Tile) -> Pairs:
        pairs = tile.passing()
        used, liquid_at = np.unique(pairs.positions("liquid"), return_inverse=True)
        return PairList(
            pairs.sides["solid"], pairs.sides["liquid"].take(used).detached(), pairs.positions("solid"), liquid_at
        )

    return list(ordered_map(compact, found, threads))


def _by_solid(pieces: list[Pairs]) -> Pairs:
    """Join pieces that came liquid chunk by liquid chunk, and restore the order of the rows."""
    sides = [piece.sides["liquid"] for piece in pieces]
    starts = np.cumsum([0, *map(len, sides)])
    solid_at = np.concatenate([piece.positions("solid") for piece in pieces])
    liquid_at = np.concatenate(
        [piece.positions("liquid") + start for piece, start in zip(pieces, starts, strict=False)]
    )
    order = np.argsort(solid_at, kind="stable")
    return PairList(pieces[0].sides["solid"], joined(sides), solid_at[order], liquid_at[order])


def batches(screen: Screen, build: Callable[[Pairs], Batch], limit: int | None = None) -> Iterator[Batch]:
    """What `build` makes of each tile's passing pairs, on all threads: at least one batch, and then the notices."""
    notices = Notices(screen)

    def run(tile: Tile) -> tuple[int, int, Batch, Seen]:
        pairs = tile.passing()
        if limit is not None and pairs.size > limit:
            pairs = pairs.subset(np.arange(limit))
        return tile.covers, pairs.size, build(pairs), notices.seen_in(pairs)

    everything = [range(source.size) for source in screen.chunks.values()]
    found = ordered_tiles(screen, everything[0], everything[1], screen.threads) if screen.pair_count else iter(())
    rows = 0
    with notices.emitted(), tracking(screen.pair_count) as advance:
        for covers, size, batch, seen in ordered_map(run, found, screen.threads):
            advance(covers)
            notices.add(seen)
            rows += size
            if size:
                yield batch
            if limit is not None and rows >= limit:
                break
        if not rows:
            yield build(screen.no_pairs())
