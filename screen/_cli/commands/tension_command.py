from typing import Any

import click

from screen._cli.options import names_option, output_option, reader_options, screening_options


@click.command("tension")
@click.argument("source")
@click.option("--method", default="all", metavar="M", show_default=True, help="See `hsp-screen models`.")
@click.option("--phase", type=click.Choice(["liquid", "solid"]), default="liquid", show_default=True)
@names_option("--name", "Only this substance, by name, CAS number or alias.")
@output_option
@screening_options("params", "temperature")
@reader_options
def command(source: str, output: str | None, **options: Any) -> None:
    """Predict each substance's tension against air, beside the measured one.

    SOURCE is a file, a built-in library such as builtin:common, or typed parameters such as 15.8,8.8,19.4.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._features.tension.against_air import tension
    from screen._features.tension.methods import METHODS

    table = tension(source, **options)
    used = [method for method in METHODS if method.column in table]
    if is_for_terminal(output) and table.height == 1 and len(used) > 1:
        # One substance reads better with a row for each method.
        errors = {"surface_tension": "measured at 25 °C"} | {method.column: method.typical_error for method in used}
        turned = table.unpivot(list(errors), variable_name="method", value_name=table["name"][0])
        turned = turned.with_columns(typical_error=turned["method"].replace_strict(errors))
        emit(turned, footer="Typical errors are for liquids.", units={turned.columns[1]: "mN/m"})
        return
    footer = "The surface tension is measured, at 25 °C; the other columns are calculated."
    if len(used) == 1 and used[0].typical_error:
        footer += f" Typical error for liquids: {used[0].typical_error}."
    emit(table, output, footer=footer, units={method.column: "mN/m" for method in used})
