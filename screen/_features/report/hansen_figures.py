"""Hansen space and its δD–δP plane. δD is drawn at twice the scale, so Ra is a plain distance and a sphere is round."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from screen._features.report import drawing
from screen._features.report.drawing import (
    BLUE,
    GREEN,
    GREY,
    Figure,
    Trace,
    padded,
    quantity_axis,
)
from screen._features.report.space import (
    Substance,
    centre_trace,
    close_scene,
    extent,
    position,
    space_figure,
    spheres_of,
)
from screen._features.report.substances import Cloud, cloud
from screen._features.report.survey import Survey
from screen._features.report.verdict_looks import EVIDENCE_WORDS, LOOKS
from screen._features.report.wording import heading, inert
from screen._models.hansen import TAU
from screen._models.phase import Array
from screen._substances.columns import HANSEN
from screen._substances.verdicts import SPHERE_EDGES

_PLANE = HANSEN[:2]
_TENSIONS = (10, 15, 20, 25, 30, 40, 50, 60, 70)
_SCORES = ("red", "attack_red", "ra")
# A close-up holds so many of the shortlist, besides the spheres.
_LEADERS = 8
# What a verdict comes to where one sphere alone gives it.
_BANDS = {
    **dict.fromkeys(("dissolves", "attacks"), f"RED &lt; {SPHERE_EDGES[0]}"),
    "insoluble": f"RED &gt; {SPHERE_EDGES[1]}",
}


class HansenViews:
    """The figures of each solid. They share the traces that do not depend on the solid, so a page holds those once."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._screen = survey, survey.brief.screen
        self._clouds: dict[Sequence[str], tuple[Cloud, Trace]] = {}

    def can_draw(self, solid: Substance) -> bool:
        return self._survey.brief.in_hansen_space and position(solid) is not None

    @property
    def tau(self) -> float:
        return float(self._screen.physics.params.get("tau", TAU))

    def space(self, solid: Substance) -> Figure:
        liquids, points = self._liquids(solid, HANSEN)
        return space_figure([solid], liquids, points)

    def close_up(self, solid: Substance) -> dict[str, Any] | None:
        """The scene of `space`, cut down to the spheres and the head of the shortlist."""
        return close_scene(solid, self._survey.shortlist(solid["row"]).drop_nulls(HANSEN).head(_LEADERS))

    def plane(self, solid: Substance) -> Figure:
        liquids, points = self._liquids(solid, _PLANE)
        x, y = (padded(values) for values in extent([solid], points, _PLANE))
        traces = [*self._iso_tension, *liquids, centre_trace(solid, _PLANE, 10)]
        turn = np.linspace(0, 2 * np.pi, 73)
        for name, (d, p, _), radius, colour, dash in spheres_of(solid):
            outline = d + radius / 2 * np.cos(turn), p + radius * np.sin(turn)
            shade = {"fill": "toself", "fillcolor": "rgba(86,180,233,0.13)"} if name == "sphere" else {}
            traces.insert(0, drawing.curve(*outline, name, color=colour, width=1.5, dash=dash) | shade)
        return _plane_figure(traces, x, [round(-0.08 * y[1], 2), y[1]], annotations=self._tension_labels)

    def _liquids(self, solid: Substance, columns: Sequence[str]) -> tuple[list[Trace], pl.DataFrame]:
        """The traces of the shortlist and of the rest, and every point that they hold."""
        if columns not in self._clouds:
            everyone = cloud(self._screen.chunks["liquid"], columns)
            self._clouds[columns] = everyone, drawing.cloud_trace(everyone, columns, "liquid", "other liquids")
        everyone, background = self._clouds[columns]
        listed = self._survey.shortlist(solid["row"]).drop_nulls(HANSEN)
        traces = [background] if listed.height < everyone.total else []
        if not self._survey.brief.judged:
            listed = listed.with_columns(verdict=pl.lit(None, pl.String), evidence=pl.lit(None, pl.String))
        by_red = solid["radius"] is not None and solid["attack_radius"] is None and not solid["inert"]
        bands = _BANDS if by_red and listed["evidence"].is_in(["sphere", "estimated"]).all() else {}
        for verdict in (*LOOKS, None):
            of_kind = listed.filter(pl.col("verdict").eq_missing(verdict))
            if of_kind.is_empty():
                continue
            name, marker = "no verdict" if listed["verdict"].count() else "shortlist", {"color": BLUE}
            if verdict is not None:
                name, marker = (
                    bands.get(verdict, verdict),
                    {"color": LOOKS[verdict].colour, "symbol": LOOKS[verdict].symbol},
                )
            elif listed["verdict"].count():
                marker = {"color": GREY, "symbol": "cross"}
            labels = [_hover_text(liquid) for liquid in of_kind.iter_rows(named=True)]
            trace = drawing.markers(of_kind, columns, name, labels, size=3.5 if len(columns) == 3 else 8, **marker)
            # By their ranks the page filters and labels the points.
            traces.append(trace | {"customdata": of_kind["rank"].to_list()})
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


def _hover_text(liquid: Substance) -> str:
    scores = [f"{heading(score)} {liquid[score]:.2f}" for score in _SCORES if liquid.get(score) is not None]
    judged = [f"{liquid['verdict']}: {EVIDENCE_WORDS[liquid['evidence']]}"] if liquid["verdict"] else []
    return "<br>".join([inert(liquid["name"]), *judged, *scores[:1]])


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
