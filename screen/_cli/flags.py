"""Messages are written with the names of Python's arguments. On the command line they name its flags instead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import click
from click.core import ParameterSource

from screen._runtime.errors import ScreenError

_QUOTED = r"""(?<!\w)'[^']*'|"[^"]*"|`[^`]*`"""
# The Python form, in brackets after the flag.
_ASIDE = r" \(\w+=(?:True|False)?\)"
_ARGUMENT = (
    r"(?:^(?:The )?|(?<=\. ))(?P<subject>[a-z_]+)(?= must )"
    r"|(?<![\w./\\=-])(?P<joined>[a-z]+(?:_[a-z]+)+|(?<=[Ll]ower )k|(?<=[Rr]aise )k)(?![\w/\\=]|\.\w)"
    r"|(?<![\w-])(?P<keyword>[a-z_]+)=(?=[.,; ]|$)"
)


def with_flags(message: str) -> str:
    """A user's own text, which messages quote, stays as it is."""
    if (context := click.get_current_context(silent=True)) is None:
        return message
    flags = {str(option.name): _flag(option) for option in context.command.params if isinstance(option, click.Option)}

    def reworded(found: re.Match[str]) -> str:
        if found.lastgroup == "aside":
            return ""
        return flags.get(found[found.lastgroup], found[0]) if found.lastgroup else found[0]

    return re.sub(f"{_QUOTED}|(?P<aside>{_ASIDE})|{_ARGUMENT}", reworded, message)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Reword a command's error, and begin it with the flag whose value it quotes."""
    try:
        yield
    except ScreenError as error:
        message = with_flags(str(error))
        at_fault = [flag for flag, values in _typed() if any(_quotes(message, value) for value in values)]
        is_named = any(re.search(rf"(?<![\w-]){flag}\b", message) for flag in at_fault)
        error.args = (f"{at_fault[0]}: {message}" if len(at_fault) == 1 and not is_named else message,)
        raise


def _flag(option: click.Option) -> str:
    return max(option.opts, key=len)


def _typed() -> Iterator[tuple[str, list[str]]]:
    context = click.get_current_context()
    for option in context.command.params:
        name = str(option.name)
        if isinstance(option, click.Option) and context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            given = context.params.get(name)
            values = given if isinstance(given, list | tuple | dict) else [given]
            yield _flag(option), [value for value in values if isinstance(value, str)]


def _quotes(message: str, value: str) -> bool:
    """As the first thing that it quotes: what follows are suggestions. The name of a row is the file's."""
    first = re.search(_QUOTED, message)
    return first is not None and first[0] == repr(value) and not re.search(r"row \d+ \($", message[: first.start()])
