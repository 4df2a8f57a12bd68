"""Share the groups out among threads, and fill their heaps from every chunk of candidates."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from screen._engine.planning.columns import VERDICT_SCORES
from screen._engine.ranking.by_verdict import by_distance, by_verdict, repays_search
from screen._engine.ranking.indexed import by_index, candidate_index, repays_index
from screen._engine.ranking.methods import Block, Method, by_scan, empty_heaps
from screen._engine.ranking.plan import Ranking
from screen._runtime.cluster import check_workers, cluster_map
from screen._runtime.progress import Advance
from screen._runtime.threads import ordered_map, spans
from screen_kernels.heaps import Heaps, offer_list
from screen_kernels.lanes import WIDTH

TASK_PAIRS = 1 << 26
TASK_ENTRIES = 1 << 18
# Entries held at once. A library too long for memory is read once for each such batch.
BATCH_ENTRIES = 1 << 22

_THREADED_PAIRS = 1 << 19


class FilledHeaps(NamedTuple):
    """The heaps of consecutive groups."""

    heaps: Heaps
    first_group: int
    outside_domain: int


def choose_method(ranking: Ranking) -> Method:
    if ranking.column in VERDICT_SCORES:
        return by_verdict if repays_search(ranking) else by_scan
    return by_index if repays_index(ranking) else by_scan


def filled_heaps(ranking: Ranking, places: range, advance: Advance) -> Iterator[list[FilledHeaps]]:
    """The heaps of these groups, a batch at a time."""
    size = _groups_per_task(ranking, len(places))
    per_batch = max(1, BATCH_ENTRIES // (ranking.k * size)) * size
    for side, start, wanted in ranking.screen.chunks[ranking.group_role].each(places):
        for batch in spans(len(wanted), per_batch):
            in_batch = wanted[batch.start : batch.stop]
            groups = [Block(side, start, in_batch[task.start : task.stop]) for task in spans(len(in_batch), size)]
            yield _fill_batch(ranking, groups, advance)


def filled_on_cluster(ranking: Ranking, client: Any, advance: Advance) -> Iterator[list[FilledHeaps]]:
    """Only the heaps come back from the workers."""
    screen = ranking.screen
    check_workers(client, screen.input_check())
    groups = screen.chunks[ranking.group_role].size
    size = max(1, min(4 * TASK_ENTRIES // ranking.k, -(-groups // (4 * max(1, sum(client.nthreads().values()))))))
    tasks = list(spans(groups, size))
    with closing(cluster_map(client, _fill_on_worker, replace(ranking, screen=screen.on_threads(1)), tasks)) as results:
        for task, batches in zip(tasks, results, strict=True):
            advance(len(task) * screen.chunks[ranking.candidate_role].size)
            for batch in batches:
                # Arrays that come off the network may be read-only.
                yield [FilledHeaps((scores.copy(), keys.copy(), k), *rest) for (scores, keys, k), *rest in batch]


def _fill_on_worker(ranking: Ranking, places: range) -> list[list[FilledHeaps]]:
    return list(filled_heaps(ranking, places, lambda pairs: None))


def _groups_per_task(ranking: Ranking, groups: int) -> int:
    screen = ranking.screen
    candidates = screen.chunks[ranking.candidate_role].size
    size = TASK_ENTRIES // ranking.k
    if ranking.per == "all":
        size = max(size, 1024)
    if choose_method(ranking) is by_scan:
        size = min(size, TASK_PAIRS // candidates)
    tasks = -(-groups // max(1, size))
    if groups * candidates >= _THREADED_PAIRS:
        tasks += -tasks % screen.threads
    return -(-groups // tasks)


def _fill_batch(ranking: Ranking, groups: list[Block], advance: Advance) -> list[FilledHeaps]:
    screen, fill = ranking.screen, choose_method(ranking)
    indexed = fill is not by_scan
    heaps: dict[int, Heaps] = {}
    outside = [0] * len(groups)
    for side, start, everyone in screen.chunks[ranking.candidate_role].each():
        if indexed:
            candidate_index(by_distance(ranking) if fill is by_verdict else ranking, groups[0].side, side)
        # With too few groups to go round, the threads share the candidates instead.
        shares = 1 if indexed else max(1, min(screen.threads // len(groups), len(everyone) // _THREADED_PAIRS))
        candidates = [Block(side, start, span) for span in spans(len(everyone), -(-len(everyone) // shares))]
        tasks = [(number, some) for number in range(len(groups)) for some in candidates]
        results = ordered_map(lambda task: fill(ranking, groups[task[0]], task[1]), tasks, screen.threads)
        for (number, some), (filled, more) in zip(tasks, results, strict=True):
            heaps[number] = _merged(ranking, heaps[number], filled) if number in heaps else filled
            outside[number] += more
            advance(len(groups[number].span) * len(some.span))
    return [
        FilledHeaps(heaps[number], block.start + block.span.start, outside[number])
        for number, block in enumerate(groups)
    ]


def _merged(ranking: Ranking, heaps: Heaps, other: Heaps) -> Heaps:
    if heaps[2] < ranking.k:
        heaps, short = empty_heaps(ranking, 1, heaps[2] + other[2]), heaps
        absorb(heaps, short)
    absorb(heaps, other)
    return heaps


def absorb(heaps: Heaps, other: Heaps) -> None:
    scores, keys, k = other
    offer_list(heaps, scores[:-WIDTH], np.arange(len(scores) - WIDTH) // k, keys[:-WIDTH])
