"""The entry point: finds the command, and turns whatever goes wrong into one line and an exit status."""

import atexit
import gc
import io
import os
import pkgutil
import re
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from screen._cli import commands
from screen._cli.messages import SPELLED_OUT, reporting, tell
from screen._cli.outputs import guarded
from screen._cli.stopping import Stopped, end, stop_on_signals
from screen._runtime.account import keeping_account
from screen._runtime.errors import InputError, ScreenError, encodable
from screen._runtime.storage import hide_credentials
from screen._runtime.version import __version__

_GROUPS = {"fit": "Fit a solid's parameters to your own tests."}
_FAILING_ON_GREEK = ("strict", "surrogateescape")


class _Commands(click.Group):
    """The modules of `commands` whose names begin with a prefix, each imported when it is needed."""

    def __init__(self, prefix: str = "", **settings: Any) -> None:
        super().__init__(**settings)
        self._prefix = prefix

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = [module.name for module in pkgutil.iter_modules(commands.__path__)]
        below = [name.removeprefix(self._prefix) for name in modules if name.startswith(self._prefix)]
        return sorted({name.partition("_")[0] for name in below})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        if cmd_name in _GROUPS:
            return _Commands(f"{cmd_name}_", name=cmd_name, help=_GROUPS[cmd_name])
        command: click.Command = import_module(f"{commands.__name__}.{self._prefix}{cmd_name}_command").command
        return guarded(command)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="hsp-screen")
def cli() -> None:
    """Which liquid wets, dissolves, sticks to or spares which solid.

    \b
    Start with a question:
      hsp-screen dissolve PLA              What dissolves this solid?
      hsp-screen resist acetone            What withstands this liquid?
      hsp-screen replace NMP --for PVDF    What could stand in for it, at a lower hazard?

    \b
    Or see distances, tensions and contact angles:
      hsp-screen top PMMA

    A file of your own can stand in place of a name. --help after a command explains it.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        with reporting(), keeping_account(_as_typed(sys.argv[1:] if arguments is None else arguments)):
            return int(cli.main(arguments, prog_name="hsp-screen", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show(shown := io.StringIO())
        click.echo(hide_credentials(shown.getvalue()), err=True, nl=False)
        return error.exit_code
    except SystemExit as stop:
        return int(stop.code or 0)
    except ScreenError as error:
        tell(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        tell("error: Out of memory. Screen fewer substances at a time, or use fewer --threads.")
    except OSError as error:
        tell(f"error: {error}")
    return 1


def _as_typed(arguments: Sequence[str]) -> str:
    words = ["hsp-screen", *(re.sub(r"(://[^?]*)\?.*", r"\1", hide_credentials(word)) for word in arguments)]
    return encodable(shlex.join(words))


def main() -> None:
    # Importing Numba makes many objects and no garbage; searching them for it is a fifth of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(text := getattr(sys, stream), io.TextIOWrapper) and text.errors in _FAILING_ON_GREEK:
            # A Windows pipe has no δ.
            text.reconfigure(errors=SPELLED_OUT)
    try:
        stop_on_signals()
        sys.exit(run())
    except Stopped as stopped:
        end(getattr(stopped, "__notes__", []))
