"""The best k pairs per solid, per liquid or overall. The N×M scores never exist."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import polars as pl

from screen._cluster import check_workers, cluster_map
from screen._errors import InputError, check_choice, check_count, counted, notice
from screen._libraries.columns import HANSEN
from screen._progress import Advance, tracking
from screen._queries.columns import supplies
from screen._queries.contest import Contest, Entrants
from screen._queries.dense import row_bytes
from screen._queries.memory import check_fits, pooled
from screen._queries.notices import Notices, Seen
from screen._queries.pairs import PairList
from screen._queries.plan import Options, Screen, draft
from screen._threads import ordered_map, spans
from screen_kernels.boards import EMPTY, Boards, offer_list, sort_heaps
from screen_kernels.lanes import WIDTH

# The column that each ranking goes by, and 1 if low is best or −1 if high is.
RANKINGS = {"ra": ("ra", 1), "red": ("red", 1), "wetting": ("wetting_index", -1), "adhesion": ("work_of_adhesion", -1)}

TASK_PAIRS = 1 << 26
TASK_ENTRIES = 1 << 18
# Entries held at once. A library too long for memory is read once for each such wave.
WAVE_ENTRIES = 1 << 22

_THREADED_PAIRS = 1 << 19
_ENTRY_BYTES = 64

# The boards of consecutive groups, the place of the first, and the number of pairs outside the model's domain.
Standing = tuple[Boards, int, int]


def top(
    solids: Any,
    liquids: Any,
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
        by: compatibility (RED if every solid has a radius, else Ra), ra, red, wetting or adhesion.
        per: solid, liquid or all.
        worst: reverse the order.
        client: a dask.distributed Client to spread the work over.
        options: as for `matrix`.
    """
    contest = plan_ranking(draft(solids, liquids, **options), by, k, per, worst)
    if not contest.screen.pair_condition.tests:
        rows = contest.most_rows
        check_fits(rows, rows * (row_bytes(contest.screen) + 32), "Lower k, or use `hsp-screen top -o`, which streams.")
    return pl.concat(list(ranked_frames(contest, client)))


def plan_ranking(screen: Screen, by: str, k: int, per: str, worst: bool) -> Contest:
    check_choice("ranking", by, ("compatibility", *RANKINGS))
    check_choice("grouping", per, ("solid", "liquid", "all"))
    check_count("k", k)
    if by == "compatibility":
        for own in screen.selections.values():
            if not supplies(own.stream, (HANSEN,)) and screen.physics.model.solid_inputs != (HANSEN,):
                raise InputError(
                    f"{own.stream.label} has no delta_d, delta_p and delta_h to rank by compatibility. "
                    "Use --by wetting or --by adhesion."
                )
        having, lacking = screen.selections["solid"].radii
        by = "red" if having and not lacking else "ra"
        if having and lacking:
            notice(f"Ranked by Ra rather than RED, as there is no radius for {counted(lacking, 'solid')}.")
    column, sign = RANKINGS[by]
    screen = replace(screen, columns=list(dict.fromkeys((*screen.columns, column)))).checked()
    most = screen.pair_count if per == "all" else screen.sources["solid" if per == "liquid" else "liquid"].size
    k = min(int(k), most)
    check_fits(k, k * _ENTRY_BYTES, "Lower k, or use `run` with a condition.")
    return Contest(screen, column, -sign if worst else sign, k, per)


def ranked_frames(contest: Contest, client: Any = None) -> Iterator[pl.DataFrame]:
    """The ranking in pieces, in order: at least one, and then the notices."""
    screen = contest.screen
    notices = Notices(screen, [contest.column])
    with notices.emitted(), tracking(screen.pair_count) as advance:
        if not screen.pair_count:
            yield contest.no_rows()
            return
        everyone = range(screen.sources[contest.group_role].size)
        waves = standings(contest, everyone, advance) if client is None else _on_cluster(contest, client, advance)
        for frame, seen in finished(contest, notices, waves):
            notices.add(seen)
            yield frame


def _on_cluster(contest: Contest, client: Any, advance: Advance) -> Iterator[list[Standing]]:
    """Only the leaderboards come back from the workers."""
    screen = contest.screen
    check_workers(client, screen.input_check())
    groups = screen.sources[contest.group_role].size
    size = max(1, min(4 * TASK_ENTRIES // contest.k, -(-groups // (4 * max(1, sum(client.nthreads().values()))))))
    tasks = list(spans(groups, size))
    with closing(cluster_map(client, _rank, replace(contest, screen=screen.on_threads(1)), tasks)) as results:
        for task, waves in zip(tasks, results, strict=True):
            advance(len(task) * screen.sources[contest.candidate_role].size)
            for wave in waves:
                # Arrays that come off the network may be read-only.
                yield [((scores.copy(), keys.copy(), k), *rest) for (scores, keys, k), *rest in wave]  # type: ignore[misc]


def _rank(contest: Contest, places: range) -> list[list[Standing]]:
    return list(standings(contest, places, lambda pairs: None))


def standings(contest: Contest, places: range, advance: Advance) -> Iterator[list[Standing]]:
    """The boards of these groups, a wave at a time."""
    screen = contest.screen
    size = _groups_per_task(contest, len(places))
    per_wave = max(1, WAVE_ENTRIES // (contest.k * size)) * size
    for side, start, wanted in screen.sources[contest.group_role].chunks(places):
        for wave in spans(len(wanted), per_wave):
            in_wave = wanted[wave.start : wave.stop]
            groups = [Entrants(side, start, in_wave[task.start : task.stop]) for task in spans(len(in_wave), size)]
            yield _run_wave(contest, groups, advance)


def finished(
    contest: Contest, notices: Notices, waves: Iterable[list[Standing]]
) -> Iterator[tuple[pl.DataFrame, Seen]]:
    """Rows from boards."""
    if contest.per == "all":
        overall, outside = contest.blank(1, contest.k), 0
        for wave in waves:
            for boards, _, more in wave:
                _absorb(overall, boards)
                outside += more
        waves = [[(overall, 0, outside)]]
    for wave in waves:
        # Fetching the winners reads every chunk of a long library, so that is done once for the whole wave.
        if len(contest.screen.sources[contest.candidate_role].chunk_places) > 1:
            wave = [_end_to_end(wave)]
        yield from ordered_map(lambda standing: _rows(contest, notices, standing), wave, contest.screen.threads)


def _groups_per_task(contest: Contest, groups: int) -> int:
    screen = contest.screen
    candidates = screen.sources[contest.candidate_role].size
    size = TASK_ENTRIES // contest.k
    if contest.per == "all":
        size = max(size, 1024)
    if contest.method == contest.by_scan:
        size = min(size, TASK_PAIRS // candidates)
    tasks = -(-groups // max(1, size))
    if groups * candidates >= _THREADED_PAIRS:
        tasks += -tasks % screen.threads
    return -(-groups // tasks)


def _run_wave(contest: Contest, groups: list[Entrants], advance: Advance) -> list[Standing]:
    screen, indexed = contest.screen, contest.uses_index
    fill = contest.method
    boards: dict[int, Boards] = {}
    outside = [0] * len(groups)
    for side, start, everyone in screen.sources[contest.candidate_role].chunks():
        if indexed:
            contest.index(side)
        # With too few groups to go round, the threads share the candidates instead.
        shares = 1 if indexed else max(1, min(screen.threads // len(groups), len(everyone) // _THREADED_PAIRS))
        candidates = [Entrants(side, start, span) for span in spans(len(everyone), -(-len(everyone) // shares))]
        tasks = [(number, some) for number in range(len(groups)) for some in candidates]
        results = ordered_map(lambda task: fill(groups[task[0]], task[1]), tasks, screen.threads)
        for (number, some), (filled, more) in zip(tasks, results, strict=True):
            boards[number] = _merged(contest, boards[number], filled) if number in boards else filled
            outside[number] += more
            advance(len(groups[number].span) * len(some.span))
    return [(boards[number], own.start + own.span.start, outside[number]) for number, own in enumerate(groups)]


def _merged(contest: Contest, boards: Boards, other: Boards) -> Boards:
    if boards[2] < contest.k:
        boards, short = contest.blank(1, boards[2] + other[2]), boards
        _absorb(boards, short)
    _absorb(boards, other)
    return boards


def _absorb(boards: Boards, other: Boards) -> None:
    scores, keys, k = other
    offer_list(boards, scores[:-WIDTH], np.arange(len(scores) - WIDTH) // k, keys[:-WIDTH])


def _end_to_end(wave: list[Standing]) -> Standing:
    boards, starts, outside = zip(*wave, strict=True)
    scores, keys = (np.concatenate([*(own[part][:-WIDTH] for own in boards[:-1]), boards[-1][part]]) for part in (0, 1))
    return (scores, keys, boards[0][2]), starts[0], sum(outside)


def _rows(contest: Contest, notices: Notices, standing: Standing) -> tuple[pl.DataFrame, Seen]:
    screen, (boards, first_group, outside) = contest.screen, standing
    scores, keys, k = boards[0][:-WIDTH], boards[1][:-WIDTH], boards[2]
    if k > WIDTH:
        sort_heaps(boards)
    count = len(keys) // k
    groups, ranks = pooled(len(keys), np.uint32), pooled(len(keys), np.int64)
    groups.reshape(count, k)[:] = np.arange(first_group, first_group + count, dtype=np.uint32)[:, None]
    ranks.reshape(count, k)[:] = np.arange(1, k + 1)
    if keys[k - 1 :: k].max() == EMPTY:
        filled = keys != EMPTY
        groups, ranks, keys, scores = groups[filled], ranks[filled], keys[filled], scores[filled]
    if contest.per == "all":
        groups, keys = np.divmod(keys, contest.key_stride)
    places = {contest.group_role: groups, contest.candidate_role: keys}
    solids, solid_at = screen.sources["solid"].holding(places["solid"])
    liquids, liquid_at = screen.sources["liquid"].holding(places["liquid"])
    pairs = PairList(solids, liquids, solid_at, liquid_at)
    pairs.known[contest.column] = scores if contest.sign > 0 else -scores
    if screen.pair_condition.tests and not contest.filters_first:
        kept = screen.passing(pairs)
        pairs, ranks = pairs.subset(kept), ranks[kept]
    frame = contest.frame(pairs, ranks)
    seen = notices.seen_in(pairs)
    return frame, seen._replace(outside_domain=max(outside, seen.outside_domain))
