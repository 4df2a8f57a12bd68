"""A ranking from top to bottom."""

from collections.abc import Iterator
from typing import Any, Unpack

import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.options import USUAL_LIQUIDS, Options
from screen._engine.ranking.filling import filled_heaps, filled_on_cluster
from screen._engine.ranking.plan import Ranking, plan_ranking
from screen._engine.ranking.rows import Build, as_frame, no_rows, ranked_rows
from screen._engine.results.dense import row_bytes
from screen._engine.results.notices import Notices
from screen._runtime.memory import check_fits
from screen._runtime.progress import tracking


def top(
    solids: Any,
    liquids: Any = USUAL_LIQUIDS,
    *,
    by: str = "compatibility",
    k: int = 10,
    per: str = "solid",
    worst: bool = False,
    client: Any = None,
    **options: Unpack[Options],
) -> pl.DataFrame:
    """The best `k` pairs of each group, with their `rank` from 1. Ties go to the lower row; nulls never rank.

    Args:
        by: compatibility (RED if every solid has a radius, else Ra), ra, red, wetting or adhesion;
            or by verdict, solvency or resistance.
        per: solid, liquid or all.
        worst: reverse the order.
        client: a dask.distributed Client to spread the work over.
        options: as for `matrix`.
    """
    ranking = plan_ranking(Screen.draft(solids, liquids, **options), by, k, per, worst)
    if not ranking.screen.pair_condition.tests:
        rows = ranking.most_rows
        check_fits(rows, rows * (row_bytes(ranking.screen) + 32), "Lower k, or use `hsp-screen top -o`, which streams.")
    return pl.concat(list(ranked_frames(ranking, client)))


def ranked_frames(ranking: Ranking, client: Any = None, build: Build = as_frame) -> Iterator[Any]:
    """The ranking in pieces, in order: at least one, and then the notices."""
    screen = ranking.screen
    notices = Notices(screen, [ranking.column])
    with notices.emitted(), tracking(screen.pair_count) as advance:
        if not screen.pair_count:
            yield no_rows(ranking)
            return
        everyone = range(screen.chunks[ranking.group_role].size)
        batches = (
            filled_heaps(ranking, everyone, advance) if client is None else filled_on_cluster(ranking, client, advance)
        )
        for frame, seen in ranked_rows(ranking, notices, batches, build):
            notices.add(seen)
            yield frame
