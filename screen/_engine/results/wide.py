"""One column as a grid: a row for each solid and a column for each liquid."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairGrid, side_frame
from screen._engine.pairs.screen import Screen, plan
from screen._engine.pairs.sides import Side
from screen._engine.results.notices import Notices
from screen._runtime.errors import InputError
from screen._runtime.progress import tracking
from screen._runtime.threads import spans

MOST_LIQUIDS = 100_000

_BATCH_PAIRS = 1 << 22


def plan_wide(solids: Any, liquids: Any, column: str, **options: Any) -> Screen:
    if options.pop("columns", None) is not None:
        raise InputError("A wide grid holds one column, named by --wide. Leave out --columns.")
    screen = plan(solids, liquids, columns=[column], **options)
    if screen.chunks["liquid"].size > MOST_LIQUIDS:
        raise InputError(f"A wide grid holds at most {MOST_LIQUIDS:,} liquids. Choose fewer, or leave out --wide.")
    return screen


def wide_frames(screen: Screen) -> Iterator[pl.DataFrame]:
    """A pair that fails the condition leaves its cell empty. Repeated names get their row number."""
    notices, source, liquids = Notices(screen), screen.chunks["solid"], _as_typed(screen.chunks["liquid"])
    keys = ["solid", "solid_row"] if screen.selections["solid"].names_repeat else ["solid"]
    names = liquids.table["name"].to_list()
    uses = Counter(keys + names)
    headers = [name if uses[name] == 1 else f"{name} [{row}]" for name, row in zip(names, liquids.rows, strict=True)]
    if len({*headers}) < len(headers):
        headers = [f"{name} [{row}]" for name, row in zip(names, liquids.rows, strict=True)]

    with notices.emitted(), tracking(screen.pair_count) as advance:
        is_whole = source.selection.typed or not source.size
        for solids in [_as_typed(source)] if is_whole else (side for side, _, _ in source.each()):
            labels = side_frame(solids, keys, screen.carried)
            for down in list(spans(len(solids), max(1, _BATCH_PAIRS // max(1, len(liquids))))) or [range(0)]:
                grid = PairGrid(solids, liquids, down, range(len(liquids)), screen.threads)
                pairs: Pairs = grid
                cells = screen.frame(grid).to_series()
                if screen.pair_condition.tests and grid.size:
                    kept = screen.passing(grid)
                    pairs, cells = grid.subset(kept), cells.clear(grid.size).scatter(kept, cells.gather(kept))
                notices.add(notices.seen_in(pairs))
                by_liquid = cells.gather(np.arange(grid.size).reshape(len(down), len(liquids)).T.ravel())
                columns = [by_liquid.slice(n * len(down), len(down)).alias(name) for n, name in enumerate(headers)]
                yield labels.slice(down.start, len(down)).hstack(columns)
                advance(grid.size)


def _as_typed(source: Chunks) -> Side:
    """Substances that were chosen by name come in the order of the names."""
    side, places = source.whole(), {row: place for place, row in enumerate(source.selection.typed)}
    return side.take(np.argsort([places[row] for row in side.rows.tolist()])) if places and len(side) else side
