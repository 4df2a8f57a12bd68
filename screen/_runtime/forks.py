"""A forked child has none of Polars' threads, and would wait for them for ever. It is told so instead."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from screen._runtime.errors import ScreenError

_POLARS_THREAD = re.compile(r"polars-\d|async-executor|tokio")

_had_threads = _lost_threads = False


def check_not_forked() -> None:
    if _lost_threads:
        raise ScreenError(
            "This process was forked after Polars had run, and Polars would hang in it. Start processes with "
            "multiprocessing.get_context('spawn'), or use threads: one screen already works on all cores."
        )


def _before_fork() -> None:
    global _had_threads
    # Only Linux lists its threads. Elsewhere, a source that has been read is the sign.
    _had_threads = "screen._reading.sources" in sys.modules
    with suppress(OSError):
        _had_threads = "polars" in sys.modules and any(map(_is_polars_thread, Path("/proc/self/task").iterdir()))


def _is_polars_thread(task: Path) -> bool:
    with suppress(OSError, ValueError):
        return _POLARS_THREAD.match((task / "comm").read_text()) is not None
    return False


def _in_child() -> None:
    global _lost_threads
    _lost_threads |= _had_threads


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_in_child)
