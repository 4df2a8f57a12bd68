"""The wetting envelope: the liquids, by their OWRK components, that meet a solid at a given angle."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from screen._engine.results.dense import matrix
from screen._features.report import drawing
from screen._features.report.drawing import BLUE, GREY, INK, Figure, Trace, quantity_axis
from screen._features.report.substances import Cloud, cloud
from screen._features.report.survey import Survey
from screen._models.owrk import COMPONENTS

_AXES = ("gamma_polar", "gamma_dispersive")
_DASHES = {0: "solid", 30: "dash", 60: "dashdot", 90: "dot"}
# Closer together near the axes, where the square roots bend the curves most.
_POLAR_SHARES = np.sin(np.linspace(0, np.pi / 2, 61)) ** 2
_MOST_NAMED = 20


class Envelopes:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey

    @staticmethod
    def can_draw(solid: Mapping[str, Any]) -> bool:
        return all(solid[column] is not None for column in COMPONENTS)

    def figure(self, solid: Mapping[str, Any]) -> Figure:
        traces, adhesion = [], self._unit_adhesion[solid["row"]]
        for angle, dash in _DASHES.items():
            # W grows with the root of the liquid's tension, and Young's equation asks for W = σ_L (1 + cos θ).
            tension = (adhesion / (1 + np.cos(np.radians(angle)))) ** 2
            name = f"{angle}°" if angle else "0°, spreads"
            x, y = tension * _POLAR_SHARES, tension * (1 - _POLAR_SHARES)
            if angle:
                traces.append(drawing.curve(x, y, name, color=BLUE, width=1.5, dash=dash))
            else:
                shade = {"fill": "toself", "fillcolor": "rgba(86,180,233,0.2)"}
                traces.append(drawing.curve([0, *x], [0, *y], name, color=BLUE, width=2) | shade)
        liquids = self._liquids.points
        x_end, y_end = (
            round(1.15 * max([*traces[1][letter], *liquids[column], 10]), 1)
            for letter, column in zip("xy", _AXES, strict=True)
        )
        return drawing.figure(
            [*traces, self._liquid_trace] if liquids.height else traces,
            xaxis=quantity_axis(_AXES[0], range=[-0.03 * x_end, x_end]),
            yaxis=quantity_axis(_AXES[1], range=[0, y_end]),
        )

    @cached_property
    def _unit_adhesion(self) -> dict[int, Any]:
        """For each solid, its work of adhesion to liquids of 1 mN/m, from dispersive to polar."""
        solids = self._survey.solids.drop_nulls(COMPONENTS)
        probes = pl.DataFrame({"name": "probe", "gamma_dispersive": 1 - _POLAR_SHARES, "gamma_polar": _POLAR_SHARES})
        work = matrix(solids.select("name", *COMPONENTS), probes, model="owrk", columns=["work_of_adhesion"])
        return dict(zip(solids["row"], pl.Series(work.column(0)).to_numpy().reshape(solids.height, -1), strict=True))

    @cached_property
    def _liquids(self) -> Cloud:
        return cloud(self._survey.brief.screen.chunks["liquid"], _AXES)

    @cached_property
    def _liquid_trace(self) -> Trace:
        trace = drawing.cloud_trace(self._liquids, _AXES, "liquid", "liquids")
        if self._liquids.width:
            return trace
        trace["marker"] = {"color": INK, "size": 6}
        if self._liquids.total <= _MOST_NAMED:
            names = self._uncrowded(trace["text"])
            trace |= {"mode": "markers+text", "textposition": "middle right", "textfont": {"size": 11, "color": GREY}}
            trace |= {"hovertext": trace["text"], "text": names}
            trace["hovertemplate"] = trace["hovertemplate"].replace("%{text}", "%{hovertext}")
        return trace

    def _uncrowded(self, names: list[str]) -> list[str]:
        """The names, without those that would run into a point to their right."""
        points = self._liquids.points.select(_AXES).to_numpy()
        gaps = (points[None] - points[:, None]) / np.maximum(points.max(axis=0), 10)
        crowded = (gaps[..., 0] >= 0) & (gaps[..., 0] < 0.2) & (np.abs(gaps[..., 1]) < 0.035)
        return ["" if others > 1 else name for name, others in zip(names, crowded.sum(axis=1), strict=True)]
