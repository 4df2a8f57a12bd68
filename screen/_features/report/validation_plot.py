"""Each model's predictions against measurements."""

from collections.abc import Iterable, Sequence
from itertools import cycle

import polars as pl

from screen._features.report import drawing
from screen._features.report.document import check_page
from screen._features.report.drawing import BLUE, GREEN, INK, ORANGE, PALE, VERMILION, Figure, axis, padded
from screen._features.report.plots import Card, write_plots
from screen._features.report.wording import heading, inert
from screen._features.validation.checks import Measured, Printed
from screen._features.validation.pooled import ALL
from screen._features.validation.summary import comparisons, summarise
from screen._runtime.storage import PathLike

_LOOKS = ((BLUE, "circle"), (ORANGE, "diamond"), (GREEN, "square"), (VERMILION, "triangle-up"), (INK, "cross"))
_KEY = "MAE is the mean absolute error. In-sample means that the model or its inputs were fitted to those points."


def by_model(checks: Iterable[Printed | Measured]) -> dict[str, dict[str, list[Measured]]]:
    """The comparisons with experiment, by model and then by quantity."""
    models: dict[str, dict[str, list[Measured]]] = {}
    for check in checks:
        if isinstance(check, Measured) and _is_drawn(check):
            models.setdefault(check.model, {}).setdefault(check.quantity, []).append(check)
    return models


def _is_drawn(check: Measured) -> bool:
    """Not the parts and refits of a set whose points are drawn already."""
    return check.source == ALL or not check.source.startswith(ALL)


def parity(checks: Sequence[Measured]) -> Figure:
    """Predicted against measured, for comparisons of one quantity."""
    traces, unit = [], checks[0].unit
    for check, source, (colour, symbol) in zip(checks, _sources(checks), cycle(_LOOKS)):
        points, row = check.points(), check.row()
        error = f"MAE {row['mae']:.1f}{'' if unit == '°' else ' '}{unit}"
        name = f"{inert(source)}<br>n = {row['n']}, {error}{', in-sample' if check.in_sample else ''}"
        labels = [inert(label) for label in points["label"]]
        look = {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.75}
        traces.append(drawing.markers(points, ("measured", "predicted"), name, labels, **look))
    span = padded([value for trace in traces for value in trace["x"] + trace["y"]])
    diagonal = drawing.curve(span, span, "agreement", color=PALE, width=1) | {"showlegend": False}
    return drawing.figure(
        [diagonal, *traces],
        xaxis=axis(f"Measured ({unit})", range=span, constrain="domain"),
        yaxis=axis(f"Predicted ({unit})", range=span, constrain="domain", scaleanchor="x"),
        showlegend=True,
    )


def validate_and_plot(path: PathLike) -> pl.DataFrame:
    check_page(path)
    checks = comparisons()
    views = {
        model: [
            Card(heading(quantity), parity(checks), _notes(checks), "parity") for quantity, checks in quantities.items()
        ]
        for model, quantities in by_model(checks).items()
    }
    write_plots(path, "Predicted against measured", _KEY, views)
    return summarise(checks)


def _sources(checks: Sequence[Measured]) -> list[str]:
    """Numbered where one set of measurements is predicted in several ways, which the notes describe."""
    sources = [f"{check.source} on {check.library}" if check.library else check.source for check in checks]
    return [source if sources.count(source) == 1 else f"{source} ({place})" for place, source in enumerate(sources, 1)]


def _notes(checks: Sequence[Measured]) -> str:
    return " ".join(
        f"{source}: {check.note}." for source, check in zip(_sources(checks), checks, strict=True) if check.note
    )
