"""What goes to stderr: notices, the word that kernels are compiling, and the progress bar."""

import codecs
import logging
import shutil
import sys
import textwrap
import threading
import time
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from screen._cli.flags import with_flags
from screen._runtime import progress
from screen._runtime.errors import CONTROL_CHARACTER, ScreenWarning

_BAR_AFTER_SECONDS = 0.7

# The handler of encoding errors for a stream that lacks some characters.
SPELLED_OUT = "screen_spelled_out"
_PLAIN_SIGNS = {"−": "-", "–": "-", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "→": "->", "…": "...", "°": "deg"}

_bars: list[Any] = []


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """'deltaD' for δD."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    plain = name.split()[-1].lower() if name.startswith("GREEK") else unicodedata.normalize("NFKD", character)
    return _PLAIN_SIGNS.get(character) or plain.encode("ascii", "ignore").decode() or "?", error.start + 1


codecs.register_error(SPELLED_OUT, _spelled_out)


def printable(text: str) -> str:
    """Text in which nothing can steer the terminal."""
    return CONTROL_CHARACTER.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def tell(message: str) -> None:
    lines = [printable(line) for line in message.split("\n")]
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns
        lines = [textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False) for line in lines]
    print("\n".join(lines), file=sys.stderr, flush=True)


class _Teller(logging.Handler):
    """Says each thing once."""

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        self._once(record.getMessage())

    def warn(self, message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        self._once(
            f"note: {with_flags(str(message))}" if issubclass(category, ScreenWarning) else f"warning: {message}"
        )

    def _once(self, line: str) -> None:
        if line not in self._told:
            self._told.add(line)
            tell(line)


@contextmanager
def reporting() -> Iterator[None]:
    teller, loggers = _Teller(), [logging.getLogger(name) for name in ("screen", "screen_kernels")]
    for logger in loggers:
        logger.setLevel(logging.INFO)
        logger.addHandler(teller)
    installed = progress.display.set(_progress_bar if sys.stderr.isatty() else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ScreenWarning)
            warnings.showwarning = teller.warn
            yield
    finally:
        end_progress()
        progress.display.reset(installed)
        for logger in loggers:
            logger.removeHandler(teller)


def end_progress() -> None:
    """A stream that was abandoned never ends its bar, which hides the cursor."""
    while _bars:
        _bars.pop().stop()


@contextmanager
def _progress_bar(total: int, unit: str) -> Iterator[progress.Advance]:
    began, done = time.monotonic(), 0
    bar: Any = None
    lock = threading.Lock()

    def advance(amount: int) -> None:
        with lock:
            update(amount)

    def update(amount: int) -> None:
        nonlocal bar, done
        done += amount
        elapsed = time.monotonic() - began
        if bar is None and elapsed > _BAR_AFTER_SECONDS and done < total:
            _bars.append(bar := _new_bar())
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
