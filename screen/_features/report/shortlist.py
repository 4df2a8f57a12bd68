"""A solid's shortlist and facts, as the text and numbers that the page's script lays out."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from screen._engine.planning.columns import ANGLE_RANGE
from screen._features.report.drawing import numbers
from screen._features.report.substances import SAFETY
from screen._features.report.survey import Survey
from screen._features.report.wording import clipped, distinct_names, heading, inert, unit
from screen._substances.columns import HANSEN

_DECIMALS = {"°": 0, "°C": 0, "mN/m": 1, "mJ/m²": 1, "MPa½": 1}
_BASES = {"resistance": "RED ≤ 1 means attack", "swelling": "RED ≤ 1 means swelling"}


# Unless the user chose the columns, these stand in the cell of the verdict or of the angle.
_WITHIN = ("evidence", "dissolves_at", *ANGLE_RANGE)
_TWO_DECIMALS = ("red", "attack_red", "chi", "wetting_index")


class Shortlists:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        # Unless they were asked for, boiling and flash points come from the library and not from the screen.
        safety = {f"liquid_{column}": column for column in SAFETY}
        names = list(survey.brief.listed)
        if not survey.brief.asked and survey.liquids["hazard"].count():
            names.insert(names.index("verdict") + 1 if "verdict" in names else 0, "hazard")
        self._origins = {name: name if name in survey.shortlists else safety.get(name, name) for name in names}

    def columns(self) -> list[dict[str, Any]]:
        columns: list[dict[str, Any]] = [
            {"key": "rank", "heading": "#", "numeric": True},
            {"key": "liquid", "heading": "Liquid"},
        ]
        schema = self._survey.shortlists.schema | self._survey.liquids.schema
        for name, origin in self._origins.items():
            decimals = 2 if name in _TWO_DECIMALS else _DECIMALS.get(unit(name))
            look = {"heading": clipped(heading(name)), "unit": unit(name), "decimals": decimals}
            within = name in _WITHIN and (
                not self._survey.brief.asked or (name == "evidence" and "verdict" in self._origins)
            )
            columns.append({"key": name, "numeric": schema[origin].is_numeric(), "within": within, **look})
        return columns

    def liquids(self) -> dict[int, dict[str, Any]]:
        """By row."""
        names = distinct_names(self._survey.liquids)
        return {
            liquid["row"]: {
                "name": names[liquid["row"]],
                "label": inert(names[liquid["row"]], 26),
                "also": other_names(liquid),
                "estimated": liquid.get("estimated") is True,
                "hazard": liquid["hazard"],
                "statements": clipped(liquid["statements"] or ""),
                "noFlash": liquid["no_flash"],
            }
            for liquid in self._survey.liquids.iter_rows(named=True)
        }

    def cells(self, solid_row: int) -> list[list[Any]]:
        """Column by column, with liquids by their row."""
        listed = self._survey.shortlist(solid_row)
        cells = [listed["rank"].to_list(), listed["liquid_row"].to_list()]
        return cells + [_cells(listed[origin]) for origin in self._origins.values()]


def other_names(substance: Mapping[str, Any]) -> str:
    """A chemist looks for NMP or 872-50-4 as readily as for the full name."""
    return "; ".join(clipped(substance[column], 300) for column in ("cas", "aliases") if substance.get(column))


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
    symbols = {**{column: heading(column) for column in HANSEN}, "radius": "R₀", "attack_radius": "Attack radius"}
    symbols |= {"gamma_dispersive": "γ dispersive", "gamma_polar": "γ polar"}
    cautions = [
        _BASES.get(str(solid.get("basis"))),
        solid.get("semicrystalline") is True and not solid["inert"] and "semicrystalline: may need heat to dissolve",
        solid["inert"] and "taken as inert, unless on record",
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
