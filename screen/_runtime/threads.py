"""Our own thread pool. Kernels are serial and release the GIL; Numba's threading layers are never used."""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, islice
from threading import Event
from typing import Any, TypeVar

from screen._runtime.container import cpu_quotas
from screen._runtime.errors import check_count
from screen._runtime.forks import check_not_forked

Task = TypeVar("Task")
Result = TypeVar("Result")

_GRACE_SECONDS = 1.0

# Pools by size, kept because starting and ending threads takes milliseconds. A forked child has none of the threads.
_idle: defaultdict[int, list[ThreadPoolExecutor]] = defaultdict(list)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def thread_count(threads: int | None) -> int:
    """The number asked for, or else the cores that this process may use."""
    check_not_forked()
    if threads is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return min([cores, *cpu_quotas()])
    check_count("threads", threads)
    return int(threads)


def ordered_map(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int, abandoned: Event | None = None
) -> Iterator[Result]:
    """Results in the order of the tasks, computed a little ahead of the consumer, so that memory stays bounded.

    Long tasks can watch `abandoned`, which is set once no more results are wanted.
    """
    remaining = iter(tasks)
    first = list(islice(remaining, 2))
    if threads == 1 or len(first) < 2:
        yield from map(work, chain(first, remaining))
        return
    with _borrowed(threads, abandoned or Event()) as (pool, running):
        for task in chain(first, remaining):
            running.append(pool.submit(work, task))
            if len(running) > 2 * threads:
                yield _oldest(running)
        while running:
            yield _oldest(running)


def map_all(work: Callable[[Task], Result], tasks: Iterable[Task], threads: int) -> list[Result]:
    """All the results at once. The caller works too and nobody sleeps between tasks, which suits short ones."""
    listed = list(tasks)
    if threads == 1 or len(listed) < 2:
        return list(map(work, listed))
    results: dict[int, Result] = {}
    numbers, abandoned = iter(range(len(listed))), Event()

    def take_turns() -> None:
        for number in numbers:
            if not abandoned.is_set():
                results[number] = work(listed[number])

    with _borrowed(threads, abandoned) as (pool, running):
        running.extend(pool.submit(take_turns) for _ in range(min(threads, len(listed)) - 1))
        take_turns()
        while running:
            _oldest(running)
    return [results[number] for number in range(len(listed))]


def feed_in_background(consume: Callable[[Task], None], tasks: Iterable[Task], ahead: int) -> None:
    """Consume the tasks in order on one other thread, while the caller makes up to `ahead` more."""
    if not ahead:
        deque(map(consume, tasks), maxlen=0)
        return
    with _borrowed(1, Event(), grace=None) as (pool, running):
        for task in tasks:
            running.append(pool.submit(consume, task))
            while len(running) > ahead or (running and running[0].done()):
                _oldest(running)
        while running:
            _oldest(running)


@contextmanager
def _borrowed(
    threads: int, abandoned: Event, grace: float | None = _GRACE_SECONDS
) -> Iterator[tuple[ThreadPoolExecutor, deque[Future[Any]]]]:
    """A pool for one caller alone, so that nested use cannot deadlock, and a queue for its unfinished futures."""
    try:
        pool = _idle[threads].pop()
    except IndexError:
        pool = ThreadPoolExecutor(threads, thread_name_prefix="screen")
    running: deque[Future[Any]] = deque()
    try:
        yield pool, running
    except BaseException:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)
        # Tasks are short, but one that is compiling must not hold up Ctrl-C.
        wait([future for future in running if not future.cancelled()], timeout=grace)
        raise
    _idle[threads].append(pool)


def _oldest(running: deque[Future[Result]]) -> Result:
    # It stays listed while it runs, so that an interruption waits for it too.
    result = running[0].result()
    running.popleft()
    return result


def spans(count: int, size: int) -> Iterator[range]:
    """Consecutive ranges of at most `size` that cover range(count)."""
    return (range(start, min(start + size, count)) for start in range(0, count, size))
