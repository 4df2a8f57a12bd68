"""Kabudi et al. 2022, Table 1, and the ways of carrying a measured tension to another temperature."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from screen._features.validation.checks import Measured, Printed, against_air, as_floats, by_group, lookup
from screen._models.kabudi import DESCRIPTORS
from screen._models.phase import ZERO_CELSIUS, Array
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN
from screen._substances.reference import reference

_SOURCE = "Kabudi 1"
_QUANTITY = "liquid tension at 0 to 70 °C"
# The columns that leave each method as the best one available.
_CARRIERS = {
    "by Kabudi's slope": DESCRIPTORS,
    "by the critical temperature": ("critical_temperature",),
    "by the vector model": (*HANSEN, "exposed_h", "expansion"),
}


def _at_each_temperature(rows: pl.DataFrame, method: str) -> Array:
    def compute(group: pl.DataFrame, kelvin: float) -> Array:
        return against_air(group.drop("position", "kelvin"), method, temperature=kelvin - ZERO_CELSIUS)

    return by_group(rows, ["kelvin"], compute)


def _refitted_without_each(rows: pl.DataFrame) -> Array:
    """Eq 6 for each liquid, with the coefficients fitted to the other 27."""
    scales = ["abraham_" + scale for scale in "cesabv"] + ["catalan_" + scale for scale in ("sp", "sdp", "sa", "sb")]
    columns = {
        column.partition("_")[2]: pl.col(column) for column in [*scales, *(f"kabudi_{column}" for column in HANSEN)]
    }
    terms = reference("kabudi2022_eq6_coefficients").select("descriptor", "divided_by_t").iter_rows()
    design = rows.select(
        (columns.get(descriptor, pl.lit(1.0)) / pl.col("t_k") ** power).alias(f"{descriptor} {power}")
        for descriptor, power in terms
    ).to_numpy()
    logarithms = np.log10(as_floats(rows["sigma_exp"]))

    def predict(group: pl.DataFrame, cas: str) -> Array:
        others = (rows["cas"] != cas).to_numpy()
        return 10 ** (design[~others] @ np.linalg.lstsq(design[others], logarithms[others])[0])

    return by_group(rows, ["cas"], predict)


def checks() -> Iterator[Printed | Measured]:
    rows = reference("kabudi2022_t1_surface_tension")
    rows = rows.hstack(lookup(rows.select("cas"), builtin("compounds").table).drop(rows.columns, strict=False))
    rows = rows.with_columns(label=pl.format("{} at {} K", "liquid", "t_k"))
    ours = _at_each_temperature(rows.select(*DESCRIPTORS, "^kabudi_.*$", kelvin="t_k"), "kabudi")
    note = "Coefficients matched to this table, as the printed ones have too few digits"
    yield Printed(_SOURCE, "liquid tension", "kabudi", "mN/m", ours, rows["sigma_calc"], 0.1, note=note)
    yield Measured(_SOURCE, _QUANTITY, "kabudi", "mN/m", rows["label"], ours, rows["sigma_exp"], True)
    ours, note = _refitted_without_each(rows), "Refitted with each liquid left out: the error to expect for a new one"
    yield Measured(_SOURCE, _QUANTITY, "kabudi", "mN/m", rows["label"], ours, rows["sigma_exp"], False, note)

    # The one row below 273 K has a misprinted temperature.
    anchors = rows.filter(t_k=298).select("cas", anchor="sigma_exp")
    rows = rows.filter(pl.col("t_k") != 298, pl.col("t_k") >= 273).join(anchors, on="cas", maintain_order="left")
    for way, columns in _CARRIERS.items():
        ours = _at_each_temperature(rows.select(*columns, surface_tension="anchor", kelvin="t_k"), "carried")
        in_sample, note = columns == DESCRIPTORS, f"From the value at 298 K, {way}"
        yield Measured(_SOURCE, _QUANTITY, "carried", "mN/m", rows["label"], ours, rows["sigma_exp"], in_sample, note)
