"""How the work in hand was asked for, and what was said about it, for a file that keeps both."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

# A workbook's sheet that holds the account, and the words with which it begins.
ABOUT_SHEET, MADE_BY = "about", "Made by hsp-screen"


@dataclass
class Account:
    command: str = ""
    notices: list[str] = field(default_factory=list)


_current: ContextVar[Account | None] = ContextVar("account", default=None)


def account() -> Account:
    return _current.get() or Account()


@contextmanager
def keeping_account(command: str = "") -> Iterator[None]:
    """Within another account, that one goes on."""
    token = _current.set(_current.get() or Account(command))
    try:
        yield
    finally:
        _current.reset(token)
