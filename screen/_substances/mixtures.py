"""Turn lists of liquids and volume fractions into a library of blends."""

from typing import NamedTuple

import numpy as np
import polars as pl

from screen._substances.columns import HANSEN
from screen._substances.hazards import LEVELS, hazard_columns, hazard_ranks
from screen._substances.miscibility import likely_immiscible
from screen_kernels.compiler import Array

WIDE_BOILING_GAP = 50.0  # °C
PROPERTIES = ("density", "molar_volume", "molar_mass", "boiling_point", "expansion")


class Mixtures(NamedTuple):
    """A row for each blend and a column for each of its liquids."""

    members: Array  # rows of the table of liquids
    fractions: Array  # by volume


def densities(liquids: pl.DataFrame) -> Array:
    given = _values(liquids, "density")
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.isnan(given), _values(liquids, "molar_mass") / _values(liquids, "molar_volume"), given)


def largest_first(mixtures: Mixtures) -> Mixtures:
    order = np.argsort(-mixtures.fractions, axis=1, kind="stable")
    return Mixtures(*(np.take_along_axis(array, order, axis=1) for array in mixtures))


def blend_library(liquids: pl.DataFrame, mixtures: Mixtures) -> pl.DataFrame:
    """The blends as a library. Volumes are taken to add up, and what needs a missing property is null."""
    members, fractions = mixtures

    def by_volume(values: Array) -> Array:
        return np.einsum("ij,ij->i", values[members], fractions)

    density = densities(liquids)
    boiling_gap = np.ptp(_values(liquids, "boiling_point")[members], axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        properties = {column: by_volume(_values(liquids, column)) for column in HANSEN}
        properties["molar_volume"] = 1 / by_volume(1 / _values(liquids, "molar_volume"))
        properties["density"] = by_volume(density)
        properties["expansion"] = by_volume(_values(liquids, "expansion"))
        parts: dict[str, Array | pl.Series] = {}
        for part, (rows, fraction) in enumerate(zip(members.T, fractions.T, strict=True), 1):
            parts[f"component_{part}"] = liquids["name"].gather(rows)
            parts[f"volume_percent_{part}"] = 100 * fraction
            parts[f"weight_percent_{part}"] = 100 * fraction * density[rows] / properties["density"]
    table = pl.DataFrame({**properties, **parts, "boiling_gap": boiling_gap}, nan_to_null=True)
    table = table.with_columns(pl.col(pl.Float64).round(10))  # 70 % by weight, not 69.99999999999999
    return table.select(
        _names(members.shape[1]),
        pl.all(),
        wide_boiling_gap=pl.col("boiling_gap") > WIDE_BOILING_GAP,
        likely_immiscible=pl.Series(likely_immiscible(liquids, members)),
        is_blend=True,
        **_estimated(liquids, members),
        **_hazard(liquids, members),
    )


def _values(liquids: pl.DataFrame, column: str) -> Array:
    return liquids[column].cast(pl.Float64).to_numpy() if column in liquids else np.full(liquids.height, np.nan)


def _hazard(liquids: pl.DataFrame, members: Array) -> dict[str, pl.Series]:
    """The worst component's level however little there is of it, and unknown if one component's is."""
    if not hazard_columns(liquids.columns):
        return {}
    unknown = len(LEVELS)
    ranks = hazard_ranks(liquids).fill_null(unknown).to_numpy()
    return {"hazard": pl.Series([*LEVELS, None]).gather(np.maximum.reduce([ranks[rows] for rows in members.T]))}


def _estimated(liquids: pl.DataFrame, members: Array) -> dict[str, pl.Series]:
    """A blend of a liquid with estimated parameters is an estimate too."""
    if liquids.schema.get("estimated") != pl.Boolean:
        return {}
    is_estimated: Array = liquids["estimated"].fill_null(False).to_numpy()
    return {"estimated": pl.Series(is_estimated[members].max(axis=1))}


def _names(components: int) -> pl.Expr:
    """'62.5% acetone + 37.5% toluene', which is also how a recipe is written."""
    terms = (
        pl.format(
            "{}% {}",
            pl.col(f"volume_percent_{part}").round(1).cast(pl.String).str.strip_suffix(".0"),
            pl.col(f"component_{part}").fill_null("unnamed"),
        )
        for part in range(1, components + 1)
    )
    return pl.concat_str(terms, separator=" + ").alias("name")
