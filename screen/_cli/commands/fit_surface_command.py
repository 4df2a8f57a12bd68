import sys
from typing import Any

import click

from screen._cli.options import output_option, reader_options

_ANGLES = ("measured_angle", "angle_sd", "fitted_angle", "residual", "left_out_angle", "fit_mae", "loo_mae")
_UNITS = {**dict.fromkeys(_ANGLES, "°"), "critical_tension": "mN/m", "zisman_slope": "m/mN"}


@click.command("surface")
@click.argument("file")
@click.option(
    "--model",
    default="owrk",
    show_default=True,
    help="owrk, wu, vocg, psp, li-neumann, hansen, hansen-anchored or zisman.",
)
@click.option("--liquids", metavar="SOURCE", help="Your own liquids, to go before the built-in ones.")
@click.option("--solids", metavar="SOURCE", help="For hansen-anchored, the Hansen parameters to calibrate.")
@click.option("--residuals", is_flag=True, help="Give each liquid's measured and fitted angle instead of the solids.")
@output_option
@reader_options
def command(file: str, residuals: bool, output: str | None, **options: Any) -> None:
    """Fit solids to their measured contact angles.

    FILE has the columns solid, liquid and angle, or a row for each solid and a column for each liquid. Replicates are
    averaged. The result is a library of solids for `top` and `run` with the same --model.
    """
    from screen._cli.display import emit
    from screen._features.surfaces.fitting import fit_with_residuals
    from screen._writing.files import check_output

    if output is not None:
        check_output(output)
    fit = fit_with_residuals(file, **options)
    if output is not None or not sys.stdout.isatty():
        emit(fit.residuals if residuals else fit.solids, output)
    if sys.stdout.isatty():
        drops = fit.residuals.rename({"replicates": "n"})
        emit(drops if drops["angle_sd"].count() else drops.drop("n", "angle_sd"), units=_UNITS)
        if not residuals:
            print()
            hidden = ("model", "residuals", "loo_liquids", "radius", "basis", "semicrystalline")
            emit(fit.solids.drop(hidden, strict=False), footer=_footer(fit.solids["model"][0]), units=_UNITS)


def _footer(model: str) -> str:
    errors = "fit_mae is the mean error in-sample. loo_mae leaves each liquid out in turn: expect that of a new one."
    return errors if model == "zisman" else f"{errors}\nRank liquids for these with top --model {model} --by wetting."
