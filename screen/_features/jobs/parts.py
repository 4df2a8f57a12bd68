"""How a job is cut into parts, the same for any number of threads or workers, and the rows of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from screen._engine.pairs.screen import Screen
from screen._engine.ranking.filling import choose_method, filled_heaps
from screen._engine.ranking.indexed import by_index
from screen._engine.ranking.plan import Ranking
from screen._engine.ranking.rows import no_rows, ranked_rows
from screen._engine.results.notices import Notices, Seen
from screen._engine.results.streaming import ordered_tiles
from screen._runtime.progress import Advance

# Small jobs get enough parts to fill the cores, and large ones files of a few hundred MB.
LEAST_ROWS, MOST_ROWS = 1 << 21, 1 << 25
_PARTS_WANTED = 128
# A crash must not cost more than seconds, even where few pairs pass.
_MOST_PAIRS = 1 << 33
# Each part of a ranking reads all of a long library, which costs as much as scanning it for this many groups.
_GROUPS_PER_READING = 512


@dataclass(frozen=True)
class Layout:
    """A grid of parts, numbered in the order of the rows. Groups are solids, unless a ranking is per liquid."""

    groups: int
    groups_per_part: int
    # Where the other side is cut, from 0 to its size.
    edges: list[int]

    @property
    def across(self) -> int:
        return len(self.edges) - 1

    @property
    def count(self) -> int:
        return max(1, -(-self.groups // self.groups_per_part)) * self.across

    def rectangle(self, number: int) -> tuple[range, range]:
        down, across = divmod(number, self.across)
        start = down * self.groups_per_part
        return range(start, min(start + self.groups_per_part, self.groups)), range(*self.edges[across : across + 2])

    def pairs(self, number: int) -> int:
        down, across = self.rectangle(number)
        return len(down) * len(across)

    def file_name(self, number: int) -> str:
        return f"part-{number:0{max(6, len(str(self.count)))}d}.parquet"


@dataclass(frozen=True)
class Job:
    """All the pairs of a screen, or the best of them if there is a ranking."""

    screen: Screen
    ranking: Ranking | None = None

    def on_threads(self, threads: int) -> "Job":
        screen = self.screen.on_threads(threads)
        return Job(screen, self.ranking and replace(self.ranking, screen=screen))

    def notices(self) -> Notices:
        return Notices(self.screen, [self.ranking.column] if self.ranking else [])

    def expected_rows(self) -> int:
        rows = round(self.screen.pair_count * self.screen.passing_share)
        return min(rows, self.ranking.most_rows) if self.ranking else rows

    def layout(self) -> Layout:
        total, expected = self.screen.pair_count, max(1, self.expected_rows())
        rows = min(max(expected // _PARTS_WANTED, LEAST_ROWS), MOST_ROWS)
        pairs = max(rows, min(rows * total // expected, max(total // _PARTS_WANTED, 64 * LEAST_ROWS), _MOST_PAIRS))
        if self.ranking:
            return _ranking_layout(self.ranking, rows, pairs)
        solids, liquids = self.screen.chunks["solid"], self.screen.chunks["liquid"]
        chunks = liquids.chunk_places
        # A part that crosses chunks reads them all again, which pays only if it takes many solids through at once.
        if len(chunks) > 1 and pairs < 16 * liquids.size:
            return Layout(solids.size, 1, [0, *(places.stop for places in chunks)])
        per_part = max(1, pairs // max(1, liquids.size))
        return Layout(solids.size, per_part, [0, *range(pairs, liquids.size, pairs), liquids.size])

    def rows(self, down: range, across: range, notices: Notices, advance: Advance) -> Iterator[tuple[Any, Seen]]:
        """A part's batches, at least one."""
        screen = self.screen
        if self.ranking and screen.pair_count:
            yield from ranked_rows(self.ranking, notices, filled_heaps(self.ranking, down, advance))
        elif self.ranking:
            yield no_rows(self.ranking), Seen({}, 0)
        elif not screen.pair_count:
            yield screen.table_for_parquet(screen.no_pairs()), Seen({}, 0)
        else:
            for tile in ordered_tiles(screen, down, across):
                pairs = tile.passing()
                yield screen.table_for_parquet(pairs), notices.seen_in(pairs)
                advance(tile.covers)


def _ranking_layout(ranking: Ranking, rows: int, pairs: int) -> Layout:
    groups, candidates = (ranking.screen.chunks[role] for role in (ranking.group_role, ranking.candidate_role))
    if ranking.per == "all":
        per_part = groups.size
    elif choose_method(ranking) is by_index:
        per_part = rows // ranking.k
    else:
        per_part = max(pairs // max(1, candidates.size), _GROUPS_PER_READING * (len(candidates.chunk_places) > 1))
    return Layout(groups.size, max(1, per_part), [0, candidates.size])
