"""Bahramian and Danesh 2004, Tables 1 to 3. The paper prints no inputs, so these are the ones that Table 1 implies."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from screen._features.validation.checks import Measured, Printed, against_air, by_group, lookup, pair_labels, paired
from screen._models.phase import ZERO_CELSIUS, Array
from screen._substances.reference import reference

_TEMPERATURE = 20.0
# Table 1 has all the liquids of Table 2 but these, whose tensions follow from its angles.
_IMPLIED_TENSIONS = {"nonane": 22.86, "decane": 23.87}


def _substances(names: pl.Series) -> pl.DataFrame:
    measured = dict(reference("bahramian2004_t1_surface_tension").select("liquid", "sigma_exp").iter_rows())
    return lookup(names.to_frame("substance"), reference("bahramian2004_implied_inputs")).select(
        name="substance",
        molar_volume="vm",
        melting_point=pl.col("tm") - ZERO_CELSIUS,
        critical_temperature=pl.col("tc") - ZERO_CELSIUS,
        critical_volume="vc",
        lj_epsilon=pl.when(pl.col("tc").is_null()).then("eps0_over_k"),
        lj_diameter=pl.when(pl.col("tc").is_null()).then("lj_delta"),
        surface_tension=pl.col("substance").replace_strict(measured | _IMPLIED_TENSIONS, default=None),
    )


def _on_solids(rows: pl.DataFrame, column: str, polar: bool = False) -> Array:
    # The tensions were measured at 20 °C. With no expansion and no critical temperature they are not carried.
    liquids = _substances(rows["liquid"])
    well = (pl.col("critical_temperature") + ZERO_CELSIUS) / 1.2593
    liquids = liquids.with_columns(pl.col("lj_epsilon").fill_null(well), expansion=0.0).drop("critical_temperature")
    liquids = liquids.with_columns(pl.col("lj_diameter").fill_null(0.809 * pl.col("critical_volume").cbrt()))
    options = {"model": "lattice", "params": {"polar": polar}, "temperature": _TEMPERATURE}
    return paired(_substances(rows["solid"]), liquids, column, **options)


def checks() -> Iterator[Printed | Measured]:
    rows = reference("bahramian2004_t1_surface_tension")
    ours = by_group(
        rows,
        ["z"],
        lambda group, z: against_air(
            _substances(group["liquid"]), "lattice", params={"z": z}, temperature=_TEMPERATURE
        ),
    )
    printed = rows.select(pl.when(pl.col("sigma_calc") > 0).then("sigma_calc")).to_series()
    labels = rows["liquid"] + " at Z = " + rows["z"].cast(pl.String)
    note = "Inputs fitted to this table; its blanks and its one negative value are null"
    exceptions = {"water at Z = 4": 0.2}
    yield Printed("Bahramian 1", "liquid tension", "lattice", "mN/m", ours, printed, 0.1, labels, exceptions, note)
    cubic = (rows["z"] == 8).to_numpy()
    yield Measured(
        "Bahramian 1", "liquid tension", "lattice", "mN/m", rows["liquid"].filter(cubic), ours[cubic],
        rows["sigma_exp"].filter(cubic), True, "z = 8, the best of four; water is off by more than its own tension",
    )  # fmt: skip

    solids = _substances(pl.Series(["octadecylamine", "stearic acid"]))
    ours = against_air(solids, "lattice", phase="solid", temperature=_TEMPERATURE)
    note = "Molar volumes fitted to these values"
    yield Printed("Bahramian, text", "solid tension", "lattice", "mN/m", ours, [22.8, 23.5], 0.1, note=note)

    rows = reference("bahramian2004_t2_contact_angles")
    ours = _on_solids(rows, "interfacial_tension")
    yield Printed("Bahramian 2", "solid–liquid tension", "lattice", "mN/m", ours, rows["sigma_sl_calc"], 0.04)
    ours = _on_solids(rows, "contact_angle")
    yield Printed("Bahramian 2", "contact angle", "lattice", "°", ours, rows["theta_calc"], 0.3)
    note = "Z was chosen for these solids; water and glycerol are far off"
    yield Measured(
        "Bahramian 2", "contact angle", "lattice", "°", pair_labels(rows), ours, rows["theta_exp"], True, note
    )

    rows = reference("bahramian2004_t3_polar")
    areas = [_substances(names)["molar_volume"].to_numpy() ** (2 / 3) for names in (rows["solid"], rows["liquid"])]
    water = _substances(pl.Series(["water"]))["molar_volume"].item() ** (2 / 3)
    ours = _on_solids(rows, "interfacial_tension", polar=True) * np.mean(areas, axis=0) / water
    note = "Only roughly, and only with water's molar area for every pair; the model keeps the mean area of eq 20"
    yield Printed("Bahramian 3", "solid–liquid tension", "lattice", "mN/m", ours, rows["sigma_sl_calc"], 1.0, note=note)
