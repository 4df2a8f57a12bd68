"""Figures of evidence: a fitted sphere among its solvent tests, and a model's predictions against measurements."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import polars as pl

from screen._models.model import HANSEN
from screen._report import drawing
from screen._report.drawing import BLUE, GREEN, GREY, INK, ORANGE, PALE, VERMILION, Figure, axis, padded
from screen._report.hansen_figures import space_figure
from screen._report.wording import inert

if TYPE_CHECKING:
    from screen._spheres import SphereFit
    from screen._validation.checks import Measured

# Legend, colour and symbol, by whether the solvent is good and whether the sphere misclassifies it.
_TESTS = {
    (True, False): ("good", BLUE, "circle"),
    (False, False): ("bad", GREY, "circle-open"),
    (True, True): ("good, but outside", ORANGE, "diamond"),
    (False, True): ("bad, but inside", VERMILION, "diamond-open"),
}
_SOURCES = ((BLUE, "circle"), (ORANGE, "diamond"), (GREEN, "square"), (VERMILION, "triangle-up"), (INK, "cross"))


def sphere_among_tests(fit: "SphereFit") -> Figure:
    traces = []
    for (good, missed), (name, colour, symbol) in _TESTS.items():
        own = fit.tests.filter(pl.col("good") == good, (pl.col("miss") > 0) == missed)
        if labels := [f"{inert(solvent)}<br>score {inert(score)}" for solvent, score in own["name", "score"].rows()]:
            traces.append(drawing.markers(own, HANSEN, name, labels, color=colour, symbol=symbol, size=5 + missed))
    return space_figure(fit.spheres.to_dicts(), traces, fit.tests)


def by_model(checks: Iterable[object]) -> dict[str, dict[str, list["Measured"]]]:
    """The comparisons with experiment, by model and then by quantity."""
    from screen._validation.checks import Measured

    models: dict[str, dict[str, list[Measured]]] = {}
    for check in checks:
        if isinstance(check, Measured) and check.points().height:
            models.setdefault(check.model, {}).setdefault(check.quantity, []).append(check)
    return models


def parity(checks: Sequence["Measured"]) -> Figure:
    """Predicted against measured, for comparisons of one quantity."""
    traces, unit = [], checks[0].unit
    for check, (colour, symbol) in zip(checks, cycle(_SOURCES)):
        points, row = check.points(), check.row()
        error = f"MAE {row['mae']:.1f}{'' if unit == '°' else ' '}{unit}"
        name = inert(f"{check.source}: n = {row['n']}, {error}{', in-sample' * check.in_sample}", 120)
        labels = [inert(label) for label in points["label"]]
        look = {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.75}
        traces.append(drawing.markers(points, ("measured", "predicted"), name, labels, **look))
    span = padded([value for trace in traces for value in trace["x"] + trace["y"] if value is not None])
    diagonal = drawing.curve(span, span, "agreement", color=PALE, width=1) | {"showlegend": False}
    return drawing.figure(
        [diagonal, *traces],
        xaxis=axis(f"Measured ({unit})", range=span, constrain="domain"),
        yaxis=axis(f"Predicted ({unit})", range=span, constrain="domain", scaleanchor="x"),
        showlegend=True,
    )
