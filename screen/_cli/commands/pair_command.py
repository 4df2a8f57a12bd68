import sys
from typing import Any

import click

from screen._cli.options import output_option, screening_options

_FOOTER = "Predictions. The typical error is that of the angle, on different data for each model."


@click.command("pair")
@click.argument("solid")
@click.argument("liquid")
@click.option("--solids", metavar="SOURCE", help="Where to find SOLID.  [default: builtin:polymers]")
@click.option("--liquids", metavar="SOURCE", help="Where to find LIQUID.  [default: builtin:solvents]")
@output_option
@screening_options("params", "temperature")
def command(solid: str, liquid: str, output: str | None, **options: Any) -> None:
    """Show one solid and one liquid under every model that applies.

    SOLID and LIQUID are each a name, a CAS number, an alias, or typed parameters such as 18.6,10.5,7.5,8.6
    (δD, δP, δH and perhaps a radius). By default, a name is also sought in the other built-in libraries.
    """
    import polars as pl

    from screen._cli.display import emit
    from screen._engine.planning.columns import result_units
    from screen._features.comparison.side_by_side import side_by_side
    from screen._runtime.errors import notice
    from screen._writing.files import check_output

    if output is not None:
        check_output(output)
    pair, models, omissions = side_by_side(solid, liquid, **options)
    if output is not None or not sys.stdout.isatty():
        for omission in omissions:
            notice(omission)
        emit(pair.join(models, how="cross"), output)
        return
    emit(pair, units=result_units(pair.columns))
    print()
    models = models.with_columns(pl.col("typical_error").str.extract("^([0-9]+)°").cast(pl.Int64))
    emit(
        models,
        footer="\n".join([_FOOTER, *omissions]),
        units=result_units(models.columns) | {"typical_error": "°"},
    )
