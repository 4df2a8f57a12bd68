from typing import Any

import click

from screen._cli.options import SOURCES_HELP, output_option, screening_options


@click.command("blend", epilog=SOURCES_HELP)
@click.argument("liquids", default="builtin:common")
@click.option("--for", "solids", metavar="SOLIDS", help="Find the nearest blends for each of these solids.")
@click.option(
    "--recipe",
    "recipes",
    multiple=True,
    metavar="TEXT",
    help='Make this blend: "60% acetone + 40% toluene", or the same with wt%. Repeatable.',
)
@click.option("--components", type=click.Choice([2, 3]), help="Liquids in a blend.  [default: 2]")
@click.option("--step", type=float, metavar="F", help="Step of the grid, as a volume fraction.  [default: 0.1]")
@click.option(
    "--min-fraction", type=float, metavar="F", help="Least volume fraction of a liquid.  [default: 0.1 with --for]"
)
@click.option("-k", type=int, metavar="K", help="How many blends to keep for each solid.  [default: 10]")
@click.option("--miscible", is_flag=True, help="Leave out blends that are likely to form two layers.")
@click.option("--where", metavar="SQL", help='Use only the liquids that pass, such as "boiling_point < 150".')
@output_option
@screening_options("solid", "liquid", "exclude", "max_hazard", "mixes_with", "threads")
def command(liquids: str, recipes: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Make blends of liquids, or find the best for each solid.

    Alone, it lists every blend on a grid of volume fractions. The result is a library of liquids for `top` and `run`.
    LIQUIDS is builtin:common if left out.
    """
    from screen._cli.display import TERMINAL_ROWS, emit, is_for_terminal
    from screen._cli.footnotes import footnotes
    from screen._cli.layouts.blends import FOOTER, for_reading
    from screen._engine.planning.columns import result_units
    from screen._features.blends import blend

    with footnotes(is_for_terminal(output)):
        blends = blend(liquids, recipes=recipes or None, **options)
        if is_for_terminal(output):
            blends = for_reading(blends.head(TERMINAL_ROWS + 1))
        emit(blends, output, footer=FOOTER, units=result_units(["ra"]))
