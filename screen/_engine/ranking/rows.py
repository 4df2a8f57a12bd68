"""Turn filled heaps into the rows of a ranking."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from screen._engine.pairs.arrow_columns import as_arrow
from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairList
from screen._engine.ranking.filling import FilledHeaps, absorb
from screen._engine.ranking.methods import empty_heaps
from screen._engine.ranking.plan import Ranking
from screen._engine.results.notices import Notices, Seen
from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen._runtime.threads import ordered_map
from screen_kernels.heaps import EMPTY, sort_heaps
from screen_kernels.lanes import WIDTH

# A dictionary of names pays while it is this short.
_CODED_NAMES = 1 << 14

# Makes a batch of rows from the pairs and their ranks.
Build = Callable[[Ranking, Pairs, Array], Any]


def as_frame(ranking: Ranking, pairs: Pairs, ranks: Array) -> pl.DataFrame:
    return ranking.screen.frame(pairs).insert_column(0, pl.Series("rank", ranks))


def as_parquet_table(ranking: Ranking, pairs: Pairs, ranks: Array) -> pa.Table:
    coded = [role for role, chunks in ranking.screen.chunks.items() if chunks.size <= _CODED_NAMES]
    table = ranking.screen.table_for_parquet(pairs, coded)
    certain = [field.with_nullable(field.nullable and field.name != ranking.column) for field in table.schema]
    schema = pa.schema([pa.field("rank", pa.int64(), nullable=False), *certain])
    return pa.Table.from_arrays([as_arrow(ranks), *table.columns], schema=schema)


def ranked_rows(
    ranking: Ranking, notices: Notices, batches: Iterable[list[FilledHeaps]], build: Build = as_frame
) -> Iterator[tuple[Any, Seen]]:
    if ranking.per == "all":
        overall, outside = empty_heaps(ranking, 1, ranking.k), 0
        for batch in batches:
            for heaps, _, more in batch:
                absorb(overall, heaps)
                outside += more
        batches = [[FilledHeaps(overall, 0, outside)]]
    for batch in batches:
        # Fetching the winners reads every chunk of a long library, so that is done once for the whole batch.
        if len(ranking.screen.chunks[ranking.candidate_role].chunk_places) > 1:
            batch = [_end_to_end(batch)]
        yield from ordered_map(lambda filled: _rows(ranking, notices, filled, build), batch, ranking.screen.threads)


def no_rows(ranking: Ranking) -> pl.DataFrame:
    return as_frame(ranking, ranking.screen.no_pairs(), np.empty(0, np.int64))


def _end_to_end(batch: list[FilledHeaps]) -> FilledHeaps:
    heaps, starts, outside = zip(*batch, strict=True)
    scores, keys = (np.concatenate([*(some[part][:-WIDTH] for some in heaps[:-1]), heaps[-1][part]]) for part in (0, 1))
    return FilledHeaps((scores, keys, heaps[0][2]), starts[0], sum(outside))


def _rows(ranking: Ranking, notices: Notices, filled: FilledHeaps, build: Build) -> tuple[Any, Seen]:
    screen, (heaps, first_group, outside) = ranking.screen, filled
    scores, keys, k = heaps[0][:-WIDTH], heaps[1][:-WIDTH], heaps[2]
    if k > WIDTH:
        sort_heaps(heaps)
    count = len(keys) // k
    groups, ranks = pooled(len(keys), np.uint32), pooled(len(keys), np.int64)
    groups.reshape(count, k)[:] = np.arange(first_group, first_group + count, dtype=np.uint32)[:, None]
    ranks.reshape(count, k)[:] = np.arange(1, k + 1)
    if keys[k - 1 :: k].max() == EMPTY:
        used = keys != EMPTY
        groups, ranks, keys, scores = groups[used], ranks[used], keys[used], scores[used]
    if ranking.per == "all":
        groups, keys = np.divmod(keys, ranking.key_stride)
    places = {ranking.group_role: groups, ranking.candidate_role: keys}
    solids, solid_at = screen.chunks["solid"].holding(places["solid"])
    liquids, liquid_at = screen.chunks["liquid"].holding(places["liquid"])
    pairs = PairList(solids, liquids, solid_at, liquid_at)
    pairs.known[ranking.column] = scores if ranking.sign > 0 else -scores
    batch = build(ranking, pairs, ranks)
    seen = notices.seen_in(pairs)
    return batch, seen._replace(outside_domain=max(outside, seen.outside_domain))
