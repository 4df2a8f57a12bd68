from typing import Any

import click

from screen._cli.options import SOURCES_HELP, ranking_options, screening_options, sources_arguments
from screen._runtime.account import account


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

    write_report(solids, liquids, output, account().command, **options)
    wrote(output)
