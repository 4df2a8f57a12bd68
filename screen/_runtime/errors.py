"""How the package tells its user that something is wrong, or worth knowing."""

import difflib
import importlib
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral
from traceback import walk_stack
from types import ModuleType

from screen._runtime.account import account

# What could steer a terminal, or turn text round.
CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep
_LONGEST_QUOTE = 40


class ScreenError(Exception):
    """Base of every error that hsp-screen raises on purpose. The message names the cause and the remedy."""


class InputError(ScreenError, ValueError):
    """Bad input or usage: exit status 2. Any other ScreenError gives 1."""


class ScreenWarning(UserWarning):
    """A notice about a result that is still returned."""


def notice(message: str) -> None:
    """Warn once, pointing at the user's own line."""
    account().notices.append(message)
    inside = [frame.f_code.co_filename.startswith(_PACKAGE_FOLDER) for frame, _ in walk_stack(sys._getframe())]
    level = len(inside) - inside[::-1].index(True) + 1
    warnings.warn(message, ScreenWarning, stacklevel=level)


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say in one line what to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        # The package is installed already, so pip fetches only the extra.
        raise InputError(f"This needs the '{extra}' extra: pip install \"hsp-screen[{extra}]\"") from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """' Did you mean ...?' with the nearest choices, or nothing when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(word.casefold(), by_folded, n=3)
    return f" Did you mean {' or '.join(repr(by_folded[match]) for match in near)}?" if near else ""


def check_choice(kind: str, word: object, choices: Iterable[str]) -> None:
    """Refuse a word that is not among the choices."""
    known = list(choices)
    if word not in known:
        raise InputError(f"Unknown {kind} {word!r}.{suggestion(str(word), known)} Choose from: {', '.join(known)}.")


def check_count(name: str, value: object) -> None:
    """Refuse anything but a whole number from 1 up."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a whole number from 1 up, not {value!r}.")


def some(names: Sequence[object], total: int | None = None, shown: int = 3) -> str:
    """'a, b, c and 12 more', to keep a message to one line."""
    rest = (len(names) if total is None else total) - min(shown, len(names))
    listed = ", ".join(str(name) for name in names[:shown])
    return f"{listed} and {rest:,} more" if rest > 0 else listed


def counted(count: int, noun: str) -> str:
    """'1 row' or '2,000 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(cell: object) -> str:
    """A user's text, made short and free of control characters for a message."""
    text = str(cell)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def encodable(text: str) -> str:
    """Without the lone surrogates of an argument that was not UTF-8, which Polars refuses."""
    return text.encode(errors="replace").decode()


def first_line(error: BaseException) -> str:
    """The gist of another library's error."""
    lines = str(error).strip().splitlines() or [type(error).__name__]
    return "".join(filter(str.isprintable, lines[0][:200])).rstrip(".")
