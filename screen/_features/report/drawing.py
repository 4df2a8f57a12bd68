"""The look that all figures share. Colours are Okabe and Ito's, and never the only thing that tells two kinds apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from screen._features.report.substances import Cloud
from screen._features.report.wording import heading, inert, with_unit
from screen._runtime.errors import counted

Trace = dict[str, Any]
# What plotly.js and plotly.graph_objects.Figure both take: `data` and `layout`.
Figure = dict[str, Any]

BLUE, ORANGE, VERMILION, GREEN, SKY = "#0072b2", "#e69f00", "#d55e00", "#009e73", "#56b4e9"
INK, GREY, PALE, RULE = "#1c2733", "#6b7785", "#b4bdc7", "#e6eaee"

# For δD, δP and δH. Water makes δH the longest, so it lies across the figure and δP stands upright.
SPACE_AXES = "xzy"

_FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif"
# Tells the page that a label may cover these points.
_BEHIND = {"meta": "behind"}
_DENSITY_SCALE = [[0, "#eef1f4"], [1, "#7b8896"]]


def figure(traces: Sequence[Trace], **layout: Any) -> Figure:
    shared = {
        "font": {"family": _FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 55, "r": 15, "t": 30, "b": 45},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"color": INK}, "align": "left"},
    }
    return {"data": list(traces), "layout": shared | layout}


def axis(title: str, **settings: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "gridcolor": RULE, "zerolinecolor": PALE, **settings}


def numbers(values: Any, decimals: int = 2) -> list[Any]:
    """Nested lists that are short in JSON, with None for what is not finite."""
    array = np.round(np.asarray(values, np.float64), decimals)
    listed: list[Any] = np.where(np.isfinite(array), array.astype(object), None).tolist()  # type: ignore[call-overload]
    return listed


def padded(values: Any, share: float = 0.05) -> list[float]:
    """An axis range that holds these values."""
    low, high = float(np.min(values)), float(np.max(values))
    margin = max(share * (high - low), 0.5)
    return [round(low - margin, 2), round(high + margin, 2)]


def markers(points: pl.DataFrame, columns: Sequence[str], name: str, labels: Sequence[str], **marker: Any) -> Trace:
    """Points in two or three dimensions. `labels` must be inert already."""
    axes = dict(zip(SPACE_AXES if len(columns) == 3 else "xy", columns, strict=True))
    position = ", ".join(f"{heading(column)} %{{{letter}:.1f}}" for letter, column in axes.items())
    return {
        "type": "scatter3d" if len(columns) == 3 else "scatter",
        "mode": "markers",
        "name": name,
        **{letter: numbers(points[column]) for letter, column in axes.items()},
        "text": list(labels),
        "hovertemplate": f"%{{text}}<br>{position}<extra></extra>",
        "marker": marker,
    }


def curve(x: Any, y: Any, name: str, **line: Any) -> Trace:
    trace = {"type": "scatter", "mode": "lines", "x": numbers(x), "y": numbers(y), "name": name, "line": line}
    return trace | {"hoverinfo": "skip"}


def cloud_trace(cloud: Cloud, columns: Sequence[str], noun: str, name: str) -> Trace:
    """The substances one by one, or how many lie in each bin."""
    points = cloud.points
    if not cloud.width:
        labels = [inert(substance) for substance in points["name"]]
        return markers(points, columns, name, labels, color=PALE, size=1.6 if len(columns) == 3 else 5) | _BEHIND
    if len(columns) == 2:
        return _density(cloud, columns, noun)
    counts = points["count"].to_numpy()
    labels = [f"{counted(count, noun)} around" for count in counts.tolist()]
    sizes = numbers(2 + 10 * np.cbrt(counts / counts.max()), 1)
    name = f"all {noun}s, binned"
    return markers(points, columns, name, labels, color=GREY, size=sizes, opacity=0.2, line={"width": 0}) | _BEHIND


def _density(cloud: Cloud, columns: Sequence[str], noun: str) -> Trace:
    places: list[Any] = []
    origin: dict[str, float] = {}
    for letter, column in zip("xy", columns, strict=True):
        centres, width = cloud.points[column].to_numpy(), cloud.bin_width(column)
        places.append(np.rint((centres - centres.min()) / width).astype(int))
        origin |= {f"{letter}0": float(centres.min()), f"d{letter}": width}
    counts = np.full((places[1].max() + 1, places[0].max() + 1), np.nan)
    counts[places[1], places[0]] = cloud.points["count"].to_numpy()
    return {
        "type": "heatmap",
        "z": numbers(counts),
        **origin,
        "zmin": 0,
        "zmax": float(np.nanmax(counts)),
        "colorscale": _DENSITY_SCALE,
        "colorbar": colour_bar(f"{noun}s in a bin"),
        "hoverongaps": False,
        "hovertemplate": f"%{{z:,}} {noun}s around %{{x:.1f}}, %{{y:.1f}}<extra></extra>",
    }


def colour_bar(title: str) -> dict[str, Any]:
    return {"title": {"text": title, "side": "right"}, "thickness": 12, "outlinewidth": 0}


def quantity_axis(column: str, **settings: Any) -> dict[str, Any]:
    return axis(with_unit(column), **settings)
