"""Jańczuk's test of Neumann's equation of state on measured tensions (Jańczuk et al. 1996, eqs 3 to 5 and 8).

φ = (σ_S + σ_L − σ_SL)/(2√(σ_S σ_L))        α = (1 − φ)/σ_SL        and the line φ = β − α σ_SL
"""

from typing import Any

import polars as pl

from screen._reading.measurements import angles, headers, numbers
from screen._reading.sources import load_library
from screen._runtime.errors import InputError, notice, some
from screen._substances.library import Library

# Closer to zero than this, in mN/m, α divides by little more than the error of measurement.
_SINGULAR = 1.0


def fit_equation_of_state(tensions: Any, *, sheet: str | int | None = None) -> pl.DataFrame:
    """Jańczuk's φ, α and β from measured tensions, with one row for each measurement.

    `tensions` has `solid_tension`, `liquid_tension`, and `interfacial_tension` or `contact_angle`. The "solid" may
    be a second liquid. Rows are fitted together if they share a name in `solid`, or if there is no such column.

    Each row gains its own `phi` and `alpha` (for β = 1), and its group's `mean_alpha` and straight line `line_alpha`
    and `line_beta`, with their spreads. They go into `params={"alpha": ..., "beta": ...}` of the model "neumann".
    """
    table = _measurements(load_library(tensions, sheet=sheet, look_up=False))
    solid, liquid, between, phi = map(pl.col, ("solid_tension", "liquid_tension", "interfacial_tension", "phi"))
    table = table.with_columns(phi=(solid + liquid - between) / (2 * (solid * liquid).sqrt()))
    table = table.with_columns(alpha=pl.when(between != 0).then((1 - phi) / between))
    if names := table.filter(phi.is_null())["liquid"].to_list():
        notice(f"Left out of the fit for lack of a tension: {some(names)}.")
    if names := table.filter(between.abs() < _SINGULAR)["liquid"].to_list():
        notice(f"α means little where the interfacial tension is within {_SINGULAR:g} mN/m of 0: {some(names)}.")
    lines = table.drop_nulls("phi").group_by("solid").agg(**_line(between, phi)).fill_nan(None)
    table = table.join(lines, on="solid", how="left", maintain_order="left", nulls_equal=True)
    if table["line_alpha"].has_nulls():
        notice("A line needs two measurements of a solid with different interfacial tensions, so some lines are null.")
    return table


def _line(x: pl.Expr, y: pl.Expr) -> dict[str, pl.Expr]:
    """Ordinary least squares, with standard errors."""
    spread = ((x - x.mean()) ** 2).sum()
    slope = ((x - x.mean()) * (y - y.mean())).sum() / spread
    unexplained = ((y - y.mean() - slope * (x - x.mean())) ** 2).sum()
    variance = pl.when(pl.len() > 2).then(unexplained / (pl.len() - 2.0))
    return {
        "mean_alpha": pl.col("alpha").mean(),
        "mean_alpha_sd": pl.col("alpha").std(),
        "line_alpha": -slope,
        "line_alpha_se": (variance / spread).sqrt(),
        "line_beta": y.mean() - slope * x.mean(),
        "line_beta_se": (variance * (1 / pl.len() + x.mean() ** 2 / spread)).sqrt(),
        "line_r2": 1 - unexplained / ((y - y.mean()) ** 2).sum(),
    }


def _measurements(library: Library) -> pl.DataFrame:
    table = library.table

    def tension(column: str, allowed: pl.Expr, expected: str) -> pl.Series:
        return numbers(library, column, allowed, f"one tension in mN/m{expected}", "mN/m")

    angle = next((column for column in ("contact_angle", "angle") if column in table), None)
    missing = [column for column in ("solid_tension", "liquid_tension") if column not in table]
    if angle is None and "interfacial_tension" not in table:
        missing.append("interfacial_tension or contact_angle")
    if missing:
        raise InputError(f"{library._label} lacks {', '.join(missing)}. Add what is missing, under these headers.")
    solid, liquid = (tension(f"{role}_tension", pl.first() > 0, ", above 0") for role in ("solid", "liquid"))
    between = pl.repeat(None, table.height, dtype=pl.Float64, eager=True)
    if "interfacial_tension" in table:
        between = tension("interfacial_tension", pl.lit(True), "")
    if angle is not None:
        between = between.fill_null(solid - liquid * angles(library, angle).radians().cos())
    # The reader takes `name` from one of the two columns of names.
    written = {header.strip().lower(): table[column] for column, header in headers(library).items()}
    written |= {role: table[role] for role in ("solid", "liquid") if role in table}
    names = {
        "solid": written.get("solid", pl.repeat(None, table.height, eager=True)).cast(pl.String),
        "liquid": written.get("liquid", table["name"]).cast(pl.String),
    }
    return pl.DataFrame({**names, "solid_tension": solid, "liquid_tension": liquid, "interfacial_tension": between})
