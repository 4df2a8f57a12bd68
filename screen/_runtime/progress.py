"""Long work reports how far it is. Nothing is shown unless the command line installs a display."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], None]
Display = Callable[[int, str], AbstractContextManager[Advance]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


def announce(message: str) -> None:
    """A word on how the work is going, as opposed to a notice about its result."""
    logging.getLogger("screen").info(message)


def tracking(total: int, unit: str = "pairs") -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of work done."""
    show = display.get()
    return nullcontext(lambda amount: None) if show is None else show(total, unit)
