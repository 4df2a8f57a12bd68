"""Our own thread pool. Kernels are serial and release the GIL; Numba's threading layers are never used."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, islice
from numbers import Integral
from threading import Event
from typing import TypeVar

from screen._errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

_GRACE_SECONDS = 1.0


def thread_count(threads: int | None) -> int:
    """The number asked for, or else the cores that this process may use."""
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if isinstance(threads, bool) or not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads must be a whole number from 1 up, not {threads!r}.")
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
    pool = ThreadPoolExecutor(threads, thread_name_prefix="screen")
    running: deque[Future[Result]] = deque()
    try:
        for task in chain(first, remaining):
            running.append(pool.submit(work, task))
            if len(running) > 2 * threads:
                yield _oldest(running)
        while running:
            yield _oldest(running)
    finally:
        if abandoned is not None:
            abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)
        # Tasks are short, but one that is compiling must not hold up Ctrl-C.
        wait([future for future in running if not future.cancelled()], timeout=_GRACE_SECONDS)


def _oldest(running: deque[Future[Result]]) -> Result:
    # It stays listed while it runs, so that an interruption waits for it too.
    result = running[0].result()
    running.popleft()
    return result


def spans(count: int, size: int) -> Iterator[range]:
    """Consecutive ranges of at most `size` that cover range(count)."""
    return (range(start, min(start + size, count)) for start in range(0, count, size))
