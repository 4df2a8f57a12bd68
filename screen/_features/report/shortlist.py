"""A solid's shortlist and facts, as the text and numbers that the page's script lays out."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from screen._features.report.drawing import numbers
from screen._features.report.substances import SAFETY
from screen._features.report.survey import Survey
from screen._features.report.wording import clipped, distinct_names, heading, unit, verdict
from screen._substances.columns import HANSEN

_DECIMALS = {"°": 0, "°C": 0, "mN/m": 1, "mJ/m²": 1, "MPa½": 1}
_BASES = {"resistance": "RED ≤ 1 means attack", "swelling": "RED ≤ 1 means swelling"}


class Shortlists:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        # Unless they were asked for, boiling and flash points come from the library and not from the screen.
        safety = {f"liquid_{column}": column for column in SAFETY}
        self._origins = {name: name if name in survey.shortlists else safety[name] for name in survey.brief.listed}

    def columns(self) -> list[dict[str, Any]]:
        columns: list[dict[str, Any]] = [
            {"key": "rank", "heading": "#", "numeric": True},
            {"key": "liquid", "heading": "Liquid"},
        ]
        schema = self._survey.shortlists.schema | self._survey.liquids.schema
        for name, origin in self._origins.items():
            decimals = 2 if name in ("red", "chi", "wetting_index") else _DECIMALS.get(unit(name))
            look = {"heading": clipped(heading(name)), "unit": unit(name), "decimals": decimals}
            columns.append({"key": name, "numeric": schema[origin].is_numeric(), **look})
        return columns

    def liquids(self) -> dict[int, dict[str, Any]]:
        """By row. A chemist looks for NMP or 872-50-4 as readily as for the full name."""
        names = distinct_names(self._survey.liquids)
        return {
            liquid["row"]: {
                "name": names[liquid["row"]],
                "also": "; ".join(clipped(liquid[column], 300) for column in ("cas", "aliases") if liquid.get(column)),
                "estimated": liquid.get("estimated") is True,
            }
            for liquid in self._survey.liquids.iter_rows(named=True)
        }

    def rows(self, solid_row: int) -> dict[str, Any]:
        """The cells column by column, with liquids by their row, and the verdict on each RED."""
        listed = self._survey.shortlist(solid_row)
        cells = [listed["rank"].to_list(), listed["liquid_row"].to_list()]
        cells += [_cells(listed[origin]) for origin in self._origins.values()]
        verdicts = listed.select(verdict(pl.col("red"))).to_series().to_list() if "red" in listed else []
        return {"cells": cells, "verdicts": verdicts}


def _cells(column: pl.Series) -> list[Any]:
    if column.dtype.is_float() or column.dtype.is_decimal():
        finite = numbers(column.cast(pl.Float64), 30)
        return [None if value is None else float(f"{value:.6g}") for value in finite]
    if column.dtype.is_integer():
        return column.to_list()
    if column.dtype == pl.Boolean:
        return [None if value is None else "yes" if value else "no" for value in column]
    return [None if value is None else clipped(value) for value in column.to_list()]


def facts(solid: Mapping[str, Any]) -> dict[str, Any]:
    """Numbers as (symbol, value, unit), then cautions and the source."""
    symbols = {**{column: heading(column) for column in HANSEN}, "radius": "R₀"}
    symbols |= {"gamma_dispersive": "γ dispersive", "gamma_polar": "γ polar"}
    cautions = [
        _BASES.get(str(solid.get("basis"))),
        solid.get("semicrystalline") is True and "semicrystalline: usually needs heat to dissolve",
        solid.get("estimated") is True and "Hansen parameters estimated, not measured",
    ]
    return {
        "numbers": [
            (symbol, f"{solid[column]:.1f}", unit(column))
            for column, symbol in symbols.items()
            if solid[column] is not None
        ],
        "cautions": [caution for caution in cautions if caution],
        "source": ". ".join(clipped(solid[column], 300) for column in ("hansen_source", "note") if solid.get(column)),
    }
