"""Bailón-Moreno et al. 2024, Tables A1 to A5. Each row uses its own parameters, and each table its own τ."""

from collections.abc import Iterator

import polars as pl

from screen._features.validation.checks import Measured, Printed, against_air, pair_labels, paired
from screen._substances.columns import HANSEN
from screen._substances.reference import reference


def liquids() -> pl.DataFrame:
    """The legible rows of A1 and A2. δH does not count in A1, so a row that has lost it still serves."""
    hidden = reference("bailon2024_a1_liquids").drop_nulls(["sigma_exp", "delta_d", "delta_p"])
    exposed = reference("bailon2024_a2_polar_liquids").with_columns(exposed_h=True)
    both = pl.concat([hidden.with_columns(exposed_h=False), exposed], how="diagonal_relaxed")
    return both.select("no", "cas", "sigma_exp", "sigma_calc", *HANSEN, "exposed_h", name="liquid")


def _side(table: pl.DataFrame, role: str) -> pl.DataFrame:
    return table.select(pl.col(role).alias("name"), **{column: f"{column}_{role}" for column in HANSEN})


def _both(
    table: str, quantity: str, rows: pl.DataFrame, ours: object, prefix: str, tolerance: float, note: str
) -> Iterator[Printed | Measured]:
    source, unit = f"Bailón-Moreno {table}", "°" if prefix == "theta" else "mN/m"
    labels = rows["name"] if "name" in rows else pair_labels(rows)
    yield Printed(source, quantity, "hansen", unit, ours, rows[f"{prefix}_calc"], tolerance, note=note)
    yield Measured(source, quantity, "hansen", unit, labels, ours, rows[f"{prefix}_exp"], True, note)


def checks() -> Iterator[Printed | Measured]:
    for table, exposed in (("A1", False), ("A2", True)):
        rows = liquids().filter(exposed_h=exposed).with_columns(pl.col("delta_h").fill_null(0.0))
        ours = against_air(rows.select("name", *HANSEN, "exposed_h"), "hansen")
        yield from _both(table, "liquid tension", rows, ours, "sigma", 0.05, "")

    rows = reference("bailon2024_a3_solids").rename({"solid": "name"})
    ours = against_air(rows.select("name", *HANSEN), "hansen", phase="solid", params={"tau": 0.026})
    yield from _both("A3", "solid tension", rows, ours, "sigma", 0.05, "tau = 0.026")

    rows = reference("bailon2024_a4_solid_liquid")
    ours = paired(_side(rows, "solid"), _side(rows, "liquid"), "interfacial_tension", params={"tau": 0.027})
    yield from _both("A4", "solid–liquid tension", rows, ours, "sigma_sl", 0.13, "tau = 0.027")

    rows = reference("bailon2024_a5_contact_angles")
    drops = _side(rows, "liquid").with_columns(exposed_h=rows["h_in_s2_lg"] == 1)
    ours = paired(_side(rows, "solid"), drops, "contact_angle")
    yield from _both("A5", "contact angle", rows, ours, "theta", 0.5, "Half of the pairs wet completely")
