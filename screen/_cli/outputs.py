"""Check that every command's outputs can be written and spare its inputs, so that no command can forget to."""

import copy
import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import click

from screen._cli.flags import naming_flags
from screen._cli.options import TableFile
from screen._runtime.errors import InputError
from screen._runtime.storage import is_url, without_secrets

_OUTPUTS = ("output", "plot")
# Their results hold every row of their sources.
_KEEPING_ROWS = ("library", "estimate")
_SOURCE_WORDS = ("SOURCE", "SOLIDS", "LIQUIDS", "FILE", "DIR")


def guarded(command: click.Command) -> click.Command:
    checked = copy.copy(command)
    checked.callback = partial(_check_and_call, command)
    return checked


def _check_and_call(command: click.Command, /, **given: Any) -> Any:
    if outputs := [given[name] for name in _OUTPUTS if given.get(name)]:
        from screen._writing.input_guard import is_same_file, spare_inputs

        if len(outputs) > 1 and is_same_file(*outputs):
            raise InputError(f"{without_secrets(outputs[0])} is named for two outputs. Give each its own file.")
        for parameter in command.params:
            keeps_rows = command.name in _KEEPING_ROWS and isinstance(parameter, click.Argument)
            for output in outputs:
                spare_inputs(output, *_inputs(parameter, given.get(str(parameter.name))), keeps_rows=keeps_rows)
    with naming_flags():
        if given.get("output") is not None and any(isinstance(option, TableFile) for option in command.params):
            from screen._writing.files import check_output

            check_output(given["output"])
        return command.callback and command.callback(**given)


def _inputs(parameter: click.Parameter, given: Any) -> Iterator[str]:
    """Any value that names a file counts, but a folder only where a source belongs: `--by ra -o ra` is fine."""
    if parameter.name in _OUTPUTS:
        return
    takes_source = isinstance(parameter, click.Argument) or any(map((parameter.metavar or "").count, _SOURCE_WORDS))
    for value in given if isinstance(given, list | tuple) else [given]:
        if isinstance(value, str) and (takes_source or is_url(value) or os.path.isfile(os.path.expanduser(value))):
            yield value
