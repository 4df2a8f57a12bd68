import sys
from typing import TYPE_CHECKING, Any

import click

from screen._cli.options import names_option, output_option, reader_options

if TYPE_CHECKING:
    import polars as pl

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
@click.option("--linear", is_flag=True, help="Fit owrk by the usual straight line, to match an instrument's result.")
@names_option("--ignore", "Disregard the column with this header, so that rows which differ in it are averaged.")
@output_option
@reader_options
def command(file: str, residuals: bool, output: str | None, **options: Any) -> None:
    """Fit solids to their measured contact angles.

    FILE has the columns solid, liquid and angle, or a row for each solid and a column for each liquid. Replicates are
    averaged and give a standard error; rows that differ in another column, such as a treatment, are fitted apart.
    The result is a library of solids for `top` and `run` with the same --model.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._features.surfaces.fitting import fit_with_residuals
    from screen._substances.columns import UNITS

    fit = fit_with_residuals(file, **options)
    if not is_for_terminal(output):
        emit(fit.residuals if residuals else fit.solids, output)
    if sys.stdout.isatty():
        drops = fit.residuals.rename({"replicates": "n"})
        emit(drops if drops["angle_sd"].count() else drops.drop("n", "angle_sd"), units=_UNITS)
        if not residuals:
            print()
            hidden = ("model", "residuals", "loo_liquids", "radius", "basis", "semicrystalline")
            shown = _with_errors_beside(fit.solids.drop(hidden, strict=False))
            emit(shown, footer=_footer(fit.solids), units={**UNITS, **_UNITS})


def _with_errors_beside(solids: "pl.DataFrame") -> "pl.DataFrame":
    """'42.3 ± 0.4' in one column, since a terminal has no room for two."""
    import polars as pl

    for column in [column for column in solids.columns if f"{column}_se" in solids]:
        digits = 4 if column == "zisman_slope" else 2
        cells = [
            f"{value:.{digits}f}" + ("" if error is None else f" ± {error:.{digits}f}")
            for value, error in solids.select(column, f"{column}_se").rows()
        ]
        solids = solids.with_columns(pl.Series(column, cells)).drop(f"{column}_se")
    return solids


def _footer(solids: "pl.DataFrame") -> str:
    lines = ["fit_mae is the mean error in-sample. loo_mae leaves each liquid out in turn: expect that of a new one."]
    if any(column.endswith("_se") for column in solids.columns):
        lines.append("± is one standard error, from the scatter of the drops alone.")
    if (model := solids["model"][0]) != "zisman":
        lines.append(f"Rank liquids for these with top --model {model} --by wetting.")
    return "\n".join(lines)
