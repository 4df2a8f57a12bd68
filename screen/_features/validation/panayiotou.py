"""Panayiotou 2015, Tables 11.2, 11.3 and 11.6 to 11.8."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from screen._features.tension.against_air import tension
from screen._features.validation.checks import Printed, as_floats, lookup, pair_labels, paired
from screen._models.psp import COMPONENTS
from screen._substances.reference import reference

_PARAMETERS = ("sigma_w", "sigma_pz", "sigma_ga", "sigma_gb")

# The printed components of these do not follow from the printed inputs.
_SPLIT_EXCEPTIONS = {
    **dict.fromkeys(("eicosane", "cyclohexane", "tetracosane", "octacosane"), 0.56),
    "butylamine": 0.5,
    "propylamine": 0.9,
    "ethyl acetate": 1.1,
    "butyl acetate": 0.9,
}


def liquids() -> pl.DataFrame:
    """Table 11.3, with the parameters of Table 11.1."""
    parameters = reference("panayiotou2015_t1_psp_liquids").select("liquid", *_PARAMETERS)
    parameters = parameters.with_columns(pl.col("sigma_ga", "sigma_gb").fill_null(0.0))
    table = reference("panayiotou2015_t3_components").join(parameters, on="liquid", how="left", maintain_order="left")
    names = {"gamma_total": "surface_tension", "v_cosmo_nm3": "cosmo_volume", "a_cosmo_nm2": "cosmo_area"}
    return table.rename({"liquid": "name", **names}).drop("note")


def _check(table: str, quantity: str, unit: str, *comparison: Any) -> Printed:
    return Printed(f"Panayiotou {table}", quantity, "psp", unit, *comparison)


def _splits() -> Iterator[Printed]:
    rows = reference("panayiotou2015_t2_water_u")
    water = liquids().filter(name="water")
    ours = pl.concat([tension(water, method="psp", params={"u": u}) for u in rows["u"]])
    both = pl.concat([ours["gamma_pz"], ours["gamma_a"]]), pl.concat([rows["gamma_pz"], rows["gamma_a_b"]])
    yield _check("11.2", "water's components", "mN/m", *both, 0.005)

    rows = liquids().drop_nulls(["sigma_w", "gamma_w"])
    ours = tension(rows.drop(COMPONENTS), method="psp")
    worst = np.abs(ours.select(COMPONENTS).to_numpy() - rows.select(COMPONENTS).to_numpy()).max(axis=1)
    # Its printed inputs give a γw above its whole tension.
    expected = np.where(rows["name"] == "carbon tetrachloride", np.nan, 0.0)
    note = "The worst of four components; carbon tetrachloride is outside the domain, and null"
    yield _check("11.3", "liquid components", "mN/m", worst, expected, 0.1, rows["name"], _SPLIT_EXCEPTIONS, note)

    rows = reference("panayiotou2015_t6_polymer_components").filter(set="predicted")
    parameters = lookup(rows.select(pl.col("solid").replace("PE", "HDPE")), reference("panayiotou2015_t4_psp_polymers"))
    polymers = parameters.select(_PARAMETERS).hstack(rows.select("gamma_w", surface_tension="gamma_total"))
    ours, printed = (table.select(COMPONENTS[1:]) for table in (tension(polymers, method="psp", phase="solid"), rows))
    yield _check("11.6", "polymer components", "mN/m", ours.to_numpy().ravel(), printed.to_numpy().ravel(), 0.06)

    rows = reference("panayiotou2015_t8_hb_character")
    alcohols = lookup(rows.select(name="liquid"), liquids())
    ours = tension(alcohols.drop(COMPONENTS), method="psp")
    ratios = np.concatenate([as_floats(ours[f"hb_ratio_{place}"]) for place in ("bulk", "surface")])
    yield _check("11.8", "hydrogen-bond ratios", "", ratios, pl.concat([rows["b_bulk"], rows["s_surface"]]), 0.001)


def printed_probe_angles() -> pl.DataFrame:
    """The angles of water and diiodomethane in Table 11.6. Those of the set "fitted" are measurements."""
    angles = reference("panayiotou2015_t6_polymer_components").unpivot(
        ["theta_water", "theta_diiodomethane"], index=["solid", "set"], variable_name="liquid", value_name="angle"
    )
    return angles.with_columns(pl.col("liquid").str.strip_prefix("theta_"))


def _angles(table: str, rows: pl.DataFrame, tolerance: float, exceptions: dict[str, float]) -> Printed:
    solids = lookup(rows.select("solid", "set"), reference("panayiotou2015_t6_polymer_components")).select(COMPONENTS)
    drops = lookup(rows.select(name="liquid"), liquids())
    # The chapter divides by the measured tension, which is not quite the sum of the rounded components.
    cosines = paired(solids, drops, "work_of_adhesion", model="psp") / as_floats(drops["surface_tension"]) - 1
    ours = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    labels = pair_labels(rows) + ", " + rows["set"]
    return _check(table, "contact angle", "°", ours, rows["angle"], tolerance, labels, exceptions)


def checks() -> Iterator[Printed]:
    yield from _splits()
    exceptions = {"PE–water, fitted": 2.4, "PE–diiodomethane, fitted": 1.9, "PS–water, predicted": 1.6}
    yield _angles("11.6", printed_probe_angles(), 1.1, exceptions)
    exceptions = {
        "PS–dimethyl sulfoxide, fitted": 2.5,
        "PS–dimethyl sulfoxide, predicted": 2.0,
        "PS–formamide, fitted": 1.3,
        "PMMA–dimethyl sulfoxide, predicted": 1.5,
    }
    # The blank is printed as complete wetting.
    rows = reference("panayiotou2015_t7_angles_calc").with_columns(angle=pl.col("theta_calc").fill_null(0))
    yield _angles("11.7", rows, 1.0, exceptions)
