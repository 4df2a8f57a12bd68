import shlex
from typing import Any

import click

from screen._cli.options import SOURCES_HELP, ranking_options, screening_options, sources_arguments
from screen._runtime.storage import without_secrets


@click.command("report", epilog=SOURCES_HELP, context_settings={"default_map": {"k": 100}})
@sources_arguments
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@ranking_options
@screening_options()
def command(solids: str, liquids: str, output: str, **options: Any) -> None:
    """Write a page of shortlists and figures.

    The page is one HTML file that works offline. It needs the plot extra.
    """
    from screen._cli.display import wrote
    from screen._features.report.page import write_report

    write_report(solids, liquids, output, _as_typed(click.get_current_context()), **options)
    wrote(output)


def _as_typed(context: click.Context) -> str:
    """The command line, without the credentials of any URL."""
    words = ["hsp-screen", "report"]
    for parameter in context.command.params:
        name = str(parameter.name)
        if context.get_parameter_source(name) != click.core.ParameterSource.COMMANDLINE:
            continue
        flag, given = parameter.opts[:1] if isinstance(parameter, click.Option) else [], context.params[name]
        if isinstance(given, dict):
            given = [f"{key}={value}" for key, value in given.items()]
        for value in given if isinstance(given, list) else [given]:
            words += flag if value is True else [*flag, without_secrets(str(value))]
    return shlex.join(words)
