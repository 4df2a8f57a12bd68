"""The screen as a lazy Polars source. All use of Polars' unstable plug-in interface is here."""

from collections.abc import Iterator
from typing import Any, Unpack

import polars as pl
from polars.io.plugins import register_io_source

from screen._engine.pairs.screen import plan
from screen._engine.planning.options import USUAL_LIQUIDS, Options
from screen._engine.results.notices import finish_early
from screen._engine.results.streaming import batches


def scan(solids: Any, liquids: Any = USUAL_LIQUIDS, **options: Unpack[Options]) -> pl.LazyFrame:
    """The rows of `matrix` as a LazyFrame that streams, and computes only the columns and rows a query needs."""
    screen = plan(solids, liquids, **options)

    def source(
        columns: list[str] | None, predicate: pl.Expr | None, limit: int | None, batch_size: int | None
    ) -> Iterator[pl.DataFrame]:
        wanted = list(screen.columns) if columns is None else columns
        if limit is None:
            narrowed = screen.narrowed(wanted or ["solid_row"], predicate)
            frames = batches(narrowed, narrowed.frame)
            try:
                # Not `yield from`, which would close the stream without its notices when Polars has enough.
                for frame in frames:
                    yield frame
            finally:
                finish_early(frames)
            return
        # Polars' limit counts the rows before its predicate.
        tested = [] if predicate is None else predicate.meta.root_names()
        narrowed = screen.narrowed(list(dict.fromkeys([*wanted, *tested])) or ["solid_row"])
        for frame in batches(narrowed, narrowed.frame, limit):
            frame = frame.head(limit)
            limit -= frame.height
            yield (frame if predicate is None else frame.filter(predicate)).select(wanted)

    return register_io_source(source, schema=screen.frame(screen.no_pairs()).schema, explain_name="hsp-screen")
