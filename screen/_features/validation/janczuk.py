"""Jańczuk et al. 1996, Tables 1 to 7 and eqs 10 and 11. The surface tensions are those that the tables imply."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from screen._features.tension.equation_of_state import fit_equation_of_state
from screen._features.validation.checks import Printed, as_floats, by_group, lookup, pair_labels, paired, tensions
from screen._models.phase import Array
from screen._substances.reference import reference

_LIQUID_TABLES = {2: "water", 3: "glycerol", 4: "formamide", 5: "ethylene_glycol"}


def _with_tensions(number: int, name: str) -> pl.DataFrame:
    implied = reference("janczuk1996_implied_surface_tensions").filter(table=number)
    implied = implied.select("liquid", solid_tension="gamma_partner", liquid_tension="gamma_liquid")
    return reference(f"janczuk1996_t{number}_{name}").join(implied, on="liquid", maintain_order="left")


@cache
def liquid_pairs() -> pl.DataFrame:
    """Tables 2 to 5, with the polar liquid as `solid`."""
    tables = [_with_tensions(*table) for table in _LIQUID_TABLES.items()]
    return pl.concat(tables, how="diagonal_relaxed").rename({"polar_liquid": "solid"})


@cache
def drops() -> pl.DataFrame:
    """Tables 6 and 7. Where PET has two measured angles, the paper calculates with Li and Neumann's."""
    pet = _with_tensions(6, "pet").with_columns(theta_exp=pl.coalesce("theta_exp_li_neumann", "theta_exp_janczuk"))
    return pl.concat([_with_tensions(7, "ptfe"), pet], how="diagonal_relaxed")


def _from_tensions(rows: pl.DataFrame, column: str, model: str = "neumann", **params: object) -> Array:
    return paired(tensions(rows["solid_tension"]), tensions(rows["liquid_tension"]), column, model=model, params=params)


def _by_named_sets(column: str, method: str, suffix: str, tolerance: float, exceptions: dict[str, float]) -> Printed:
    rows = liquid_pairs()
    ours = by_group(
        rows, ["solid"], lambda group, polar: _from_tensions(group, "interfacial_tension", set=polar + suffix)
    )
    alpha = lookup(rows.select(liquid="solid"), reference("janczuk1996_t1_alpha_beta").filter(method=method))["alpha"]
    past_pole = as_floats(2 * alpha * (rows["solid_tension"] * rows["liquid_tension"]).sqrt()) >= 1
    printed = np.where(past_pole, np.nan, as_floats(rows[column]))
    note = f"{'Mean α' if suffix else 'Line fits'}; the {past_pole.sum()} past the pole are null"
    quantity = "liquid–liquid tension"
    return Printed(
        "Jańczuk 2–5", quantity, "neumann", "mN/m", ours, printed, tolerance, pair_labels(rows), exceptions, note
    )


def _analysis() -> Iterator[Printed]:
    def check(table: str, quantity: str, *comparison: Any) -> Printed:
        unit = "" if "β" in quantity else "m/mN"
        return Printed(f"Jańczuk {table}", quantity, "fit_equation_of_state", unit, *comparison)

    inputs = ("solid", "liquid", "solid_tension", "liquid_tension")
    fitted = fit_equation_of_state(liquid_pairs().select(*inputs, interfacial_tension="gamma_ij_exp"))
    yield check("2–5", "α of each pair", fitted["alpha"], liquid_pairs()["alpha_eq5"], 1e-5)
    groups = fitted.unique("solid", maintain_order=True)
    table = reference("janczuk1996_t1_alpha_beta")
    lines, means = (
        lookup(groups.select(liquid="solid"), table.filter(method=method)) for method in ("line_fit", "eq5_mean")
    )
    yield check("1", "α of the line", groups["line_alpha"], lines["alpha"], 3e-4)
    yield check("1", "β of the line", groups["line_beta"], lines["beta"], 0.01)
    yield check("1", "mean α", groups["mean_alpha"], means["alpha"], 1e-5, groups["solid"], {"ethylene glycol": 2e-4})

    fitted = fit_equation_of_state(drops().select(*inputs, contact_angle="theta_exp"))
    exceptions = {"PET–1-chloronaphthalene": 0.6, "PET–nitromethane": 0.4}
    yield Printed(
        "Jańczuk 6, 7", "tension from the angle", "fit_equation_of_state", "mN/m", fitted["interfacial_tension"],
        drops()["gamma_sl_young"], 0.13, pair_labels(drops()), exceptions,
    )  # fmt: skip


def _polynomials() -> Iterator[Printed]:
    solids, liquids = np.meshgrid(np.linspace(10, 40, 13), np.linspace(15, 72, 20))
    grid = pl.DataFrame({"solid_tension": solids.ravel(), "liquid_tension": liquids.ravel()})
    for number, model, tolerance in ((10, "neumann", 0.08), (11, "li-neumann", 0.07)):
        ours, exact = (_from_tensions(grid, "interfacial_tension", model, polynomial=on) for on in (True, False))
        note = "The polynomial against the equation that it stands for, over its range"
        yield Printed(f"Jańczuk eq {number}", "solid–liquid tension", model, "mN/m", ours, exact, tolerance, note=note)


def checks() -> Iterator[Printed]:
    rows = liquid_pairs()
    ours = _from_tensions(rows, "interfacial_tension")
    yield Printed("Jańczuk 2–5", "liquid–liquid tension", "neumann", "mN/m", ours, rows["gamma_ij_neumann"], 0.05)
    yield _by_named_sets("gamma_ij_mean_alpha", "eq5_mean", "-mean", 0.1, {"glycerol–diiodomethane": 0.25})
    near_pole = {"water–dichloromethane": 0.8, "formamide–benzene": 0.5}
    yield _by_named_sets("gamma_ij_line_fit", "line_fit", "", 0.35, near_pole)

    rows = drops()
    ours = _from_tensions(rows, "contact_angle")
    # The blank stands for complete wetting.
    yield Printed("Jańczuk 6, 7", "contact angle", "neumann", "°", ours, rows["theta_calc"].fill_null(0), 0.05)
    ours = _from_tensions(rows, "interfacial_tension")
    yield Printed("Jańczuk 6, 7", "solid–liquid tension", "neumann", "mN/m", ours, rows["gamma_sl_neumann"], 0.1)
    yield from _analysis()
    yield from _polynomials()
