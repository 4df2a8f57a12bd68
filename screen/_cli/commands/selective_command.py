from typing import Any

import click

from screen._cli.options import SOURCES_HELP, names_option, output_option, screening_options

_MARGIN = (
    "The margin is the smallest with any solid: 0.5 to 1 for a record, and otherwise the distance "
    "from a sphere's edge in radii."
)


@click.command("selective", epilog=SOURCES_HELP)
@click.argument("solids", required=False)
@click.argument("liquids", default="builtin:common")
@names_option("--dissolve", "A solid that must dissolve.")
@names_option("--spare", "A solid that must not.")
@click.option(
    "--sequence",
    is_flag=True,
    help="Propose washes that take out the solids one by one: those of --dissolve, or else all of SOLIDS.",
)
@click.option("-k", type=int, default=10, metavar="K", show_default=True, help="How many liquids to rank.")
@click.option("--verdicts", is_flag=True, help="Add each solid's verdict to a file or pipe, as a terminal shows it.")
@output_option
@screening_options(
    "where", "temperature", "precision", "threads", "liquid", "tests", "exclude", "max_hazard", "mixes_with"
)
def command(solids: str | None, liquids: str, output: str | None, **options: Any) -> None:
    """Find liquids that dissolve some solids and spare others.

    SOLIDS is builtin:materials if left out, and LIQUIDS is builtin:common.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._cli.footnotes import footnotes
    from screen._features.separation import selective

    options["verdicts"] |= is_for_terminal(output)
    footer = _MARGIN + (" A solid without a liquid is what remains." if options["sequence"] else "")
    with footnotes(is_for_terminal(output)):
        rows = selective(solids, liquids, **options)
        emit(rows, output, footer=footer if rows.height else "")
