"""Hansen space and its δD–δP plane. δD is drawn at twice the scale, so Ra is a plain distance and a sphere is round."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from screen._features.report import drawing
from screen._features.report.drawing import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    SKY,
    Figure,
    Trace,
    numbers,
    padded,
    quantity_axis,
)
from screen._features.report.substances import Cloud, cloud
from screen._features.report.survey import Survey
from screen._features.report.wording import BORDERLINE, heading, inert, verdict
from screen._models.hansen import TAU
from screen._models.phase import Array
from screen._substances.columns import HANSEN

Substance = Mapping[str, Any]

_PLANE = HANSEN[:2]
_STRETCH = (2, 1, 1)
_TENSIONS = (10, 15, 20, 25, 30, 40, 50, 60, 70)
# Legend, colour and symbol, by verdict.
_KINDS = {
    "inside": (f"RED &lt; {BORDERLINE[0]}", BLUE, "circle"),
    "borderline": ("borderline", ORANGE, "diamond"),
    "outside": (f"RED &gt; {BORDERLINE[1]}", GREY, "circle-open"),
    None: ("shortlist", BLUE, "circle"),
}


class HansenViews:
    """The figures of each solid. They share the traces that do not depend on the solid, so a page holds those once."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._screen = survey, survey.brief.screen
        self._clouds: dict[Sequence[str], tuple[Cloud, Trace]] = {}

    def can_draw(self, solid: Substance) -> bool:
        return self._survey.brief.in_hansen_space and all(solid[column] is not None for column in HANSEN)

    @property
    def tau(self) -> float:
        return float(self._screen.physics.params.get("tau", TAU))

    def space(self, solid: Substance) -> Figure:
        liquids, points = self._liquids(solid, HANSEN)
        return space_figure([solid], liquids, points)

    def plane(self, solid: Substance) -> Figure:
        liquids, points = self._liquids(solid, _PLANE)
        x, y = (padded(values) for values in _extent([solid], points, _PLANE))
        traces = [*self._iso_tension, *liquids, _centre(solid, _PLANE, 11)]
        if solid["radius"] is not None:
            turn, radius = np.linspace(0, 2 * np.pi, 73), solid["radius"]
            outline = solid["delta_d"] + radius / 2 * np.cos(turn), solid["delta_p"] + radius * np.sin(turn)
            shade = {"fill": "toself", "fillcolor": "rgba(86,180,233,0.13)", "showlegend": False}
            traces.insert(0, drawing.curve(*outline, "sphere", color=BLUE, width=1.5) | shade)
        return _plane_figure(traces, x, [round(-0.08 * y[1], 2), y[1]], annotations=self._tension_labels)

    def _liquids(self, solid: Substance, columns: Sequence[str]) -> tuple[list[Trace], pl.DataFrame]:
        """The traces of the shortlist and of the rest, and every point that they hold."""
        if columns not in self._clouds:
            everyone = cloud(self._screen.chunks["liquid"], columns)
            self._clouds[columns] = everyone, drawing.cloud_trace(everyone, columns, "liquid", "other liquids")
        everyone, background = self._clouds[columns]
        listed = self._survey.shortlist(solid["row"]).drop_nulls(HANSEN)
        traces = [background] if listed.height < everyone.total else []
        score = "ra" if solid["radius"] is None else "red"
        listed = listed.with_columns(verdict=pl.lit(None) if score == "ra" else verdict(pl.col("red")))
        for kind, (name, colour, symbol) in _KINDS.items():
            of_kind = listed.filter(pl.col("verdict").eq_missing(kind))
            labels = [
                f"{inert(liquid)}<br>{heading(score)} {value:.2f}" for liquid, value in of_kind["name", score].rows()
            ]
            if labels:
                size = 4.5 if len(columns) == 3 else 8
                traces.append(drawing.markers(of_kind, columns, name, labels, color=colour, symbol=symbol, size=size))
        return traces, pl.concat([everyone.points.select(columns), listed.select(columns)])

    @cached_property
    def _iso_tension(self) -> list[Trace]:
        turn = np.append(np.linspace(0, np.pi / 2, 46), np.nan)
        radii = self._tension_radii[:, None]
        x, y = (radii * np.cos(turn) / 2).ravel(), (radii * np.sin(turn)).ravel()
        return [drawing.curve(x, y, "equal tension (mN/m)", color=GREEN, width=1, dash="dot")]

    @cached_property
    def _tension_labels(self) -> list[dict[str, Any]]:
        """At the foot of each curve, where no liquid can be."""
        look = {"y": 0, "yshift": -13, "showarrow": False, "font": {"size": 10, "color": GREEN, "style": "italic"}}
        return [
            {"x": round(float(radius) / 2, 2), "text": str(tension), **look}
            for tension, radius in zip(_TENSIONS, self._tension_radii, strict=True)
        ]

    @property
    def _tension_radii(self) -> Array:
        """Liquids of equal tension σ lie on a circle about air, of radius √(σ/τ)."""
        return np.sqrt(np.array(_TENSIONS) / self.tau)


def space_figure(solids: Sequence[Substance], liquids: Sequence[Trace], points: pl.DataFrame) -> Figure:
    """Solids with their spheres, among these traces, whose `points` set the ranges."""
    ranges = [padded(*extent) for extent in zip(_extent(solids, points, HANSEN), (0.12, 0.02, 0.02), strict=True)]
    lengths = np.ptp(ranges, axis=1) * _STRETCH
    proportions = lengths * min(1.9 / np.linalg.norm(lengths), 0.95 / lengths[:2].max())
    backing = {"backgroundcolor": "#f7f9fb", "showbackground": True, "gridcolor": "#d9dfe5", "showspikes": False}
    scene = {
        **{
            f"{letter}axis": quantity_axis(column, range=limits, nticks=6, tickfont={"size": 11}, **backing)
            for letter, column, limits in zip(drawing.SPACE_AXES, HANSEN, ranges, strict=True)
        },
        "aspectmode": "manual",
        "aspectratio": dict(zip(drawing.SPACE_AXES, numbers(proportions, 4), strict=True)),
        "camera": {"eye": {"x": 1.7, "y": -1.35, "z": 0.65}, "center": {"x": 0, "y": -0.15, "z": -0.16}},
    }
    spheres = [_sphere(solid) for solid in solids if solid["radius"] is not None]
    traces = [*liquids, *(_centre(solid, HANSEN, 6) for solid in solids), *spheres]
    # The same revision keeps the camera where the reader left it when the solid changes.
    figure = drawing.figure(traces, scene=scene, margin={"l": 0, "r": 0, "t": 30, "b": 0}, uirevision="space")
    figure["layout"]["legend"]["itemsizing"] = "constant"
    return figure


def _plane_figure(traces: Sequence[Trace], x: Sequence[float], y: Sequence[float], **layout: Any) -> Figure:
    return drawing.figure(
        traces,
        xaxis=quantity_axis("delta_d", range=x, scaleanchor="y", scaleratio=2, showgrid=False),
        yaxis=quantity_axis("delta_p", range=y, showgrid=False, constraintoward="bottom"),
        **layout,
    )


def solids_density(survey: Survey) -> Figure:
    """Where the solids that are shown lie among them all."""
    everyone, shown = cloud(survey.brief.screen.chunks["solid"], _PLANE), survey.solids.drop_nulls(_PLANE)
    traces = [
        drawing.cloud_trace(everyone, _PLANE, "solid", "other solids"),
        drawing.markers(shown, _PLANE, "on this page", [inert(name) for name in shown["name"]], color=BLUE, size=6),
    ]
    ranges = (padded(everyone.points[column].to_numpy() if everyone.total else [0]) for column in _PLANE)
    return _plane_figure(traces, *ranges, showlegend=True)


def _extent(solids: Sequence[Substance], points: pl.DataFrame, columns: Sequence[str]) -> list[Array]:
    """For each axis, values that span the points and the spheres."""
    return [
        np.append(
            points[column].to_numpy(),
            [solid[column] + side * (solid["radius"] or 0) / stretch for solid in solids for side in (-1, 1)],
        )
        for column, stretch in zip(columns, _STRETCH, strict=False)
    ]


def _centre(solid: Substance, columns: Sequence[str], size: int) -> Trace:
    point = pl.DataFrame({column: [solid[column]] for column in columns})
    name = solid["name"]
    return drawing.markers(point, columns, inert(name, 24), [inert(name)], color=INK, symbol="square", size=size - 1)


def _sphere(solid: Substance) -> Trace:
    """A cage of lines: a surface, however clear, would take the pointer from the liquids inside it."""
    turn = np.append(np.linspace(0, 2 * np.pi, 37), np.nan)
    latitudes, longitudes = np.radians(np.arange(-67.5, 90, 22.5))[:, None], np.radians(np.arange(0, 180, 30))[:, None]
    parallels = np.cos(latitudes) * np.cos(turn), np.cos(latitudes) * np.sin(turn), np.sin(latitudes) + 0 * turn
    meridians = np.cos(longitudes) * np.cos(turn), np.sin(longitudes) * np.cos(turn), 0 * longitudes + np.sin(turn)
    cage = {
        letter: numbers(solid[column] + solid["radius"] / stretch * np.append(across, down))
        for letter, column, stretch, across, down in zip(
            drawing.SPACE_AXES, HANSEN, _STRETCH, parallels, meridians, strict=True
        )
    }
    look = {"line": {"color": SKY, "width": 2}, "opacity": 0.7, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter3d", "mode": "lines", "name": "sphere", **cage, **look}
