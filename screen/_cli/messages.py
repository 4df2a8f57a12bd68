"""What goes to stderr: notices, the word that kernels are compiling, and the progress bar."""

import logging
import re
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from screen import _progress
from screen._errors import ScreenWarning

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_BAR_AFTER_SECONDS = 0.7


def printable(text: str) -> str:
    """Text in which nothing can steer the terminal."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def tell(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


class _CompileNotice(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warnings.warn(
            "Compiling kernels for this machine. That takes a few seconds, once.", ScreenWarning, stacklevel=1
        )


@contextmanager
def reporting() -> Iterator[None]:
    told: set[str] = set()

    def show(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"{'note' if issubclass(category, ScreenWarning) else 'warning'}: {message}")

    kernels, handler = logging.getLogger("screen_kernels"), _CompileNotice()
    kernels.setLevel(logging.INFO)
    kernels.addHandler(handler)
    installed = _progress.display.set(_progress_bar if sys.stderr.isatty() else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ScreenWarning)
            warnings.showwarning = show
            yield
    finally:
        _progress.display.reset(installed)
        kernels.removeHandler(handler)


@contextmanager
def _progress_bar(total: int, unit: str) -> Iterator[_progress.Advance]:
    began, done = time.monotonic(), 0
    bar: Any = None

    def advance(amount: int) -> None:
        nonlocal bar, done
        done += amount
        elapsed = time.monotonic() - began
        if bar is None and elapsed > _BAR_AFTER_SECONDS and done < total:
            bar = _new_bar()
            bar.add_task("", total=total, completed=done)
            bar.start()
        if bar is not None:
            rate = done / elapsed
            speed = f"{rate / 1e6:,.0f} M" if rate >= 1e7 else f"{rate:,.0f}"
            bar.update(bar.task_ids[0], completed=done, description=f"{speed} {unit}/s")

    try:
        yield advance
    finally:
        if bar is not None:
            bar.stop()


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = (BarColumn(), TaskProgressColumn(), "{task.description}", TimeRemainingColumn(), "left")
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
