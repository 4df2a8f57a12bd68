"""Solids and their spheres in three dimensions. δD is drawn at twice the scale, so a sphere is round."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from screen._features.report import drawing
from screen._features.report.drawing import BLUE, INK, SKY, VERMILION, Figure, Trace, numbers, padded, quantity_axis
from screen._features.report.wording import inert
from screen._models.phase import Array
from screen._substances.columns import ATTACK, HANSEN

Substance = Mapping[str, Any]

_STRETCH = (2, 1, 1)
# Of the view's two units; the rest is for the axes' labels.
_FILLED = 1.88


class Sphere(NamedTuple):
    name: str
    centre: Sequence[float]
    radius: float
    colour: str
    dash: str


def spheres_of(solid: Substance) -> list[Sphere]:
    kinds = ("sphere", (*HANSEN, "radius"), BLUE, "solid"), ("attack sphere", ATTACK, VERMILION, "dash")
    found = ((name, _whole(solid, columns), colour, dash) for name, columns, colour, dash in kinds)
    return [Sphere(name, values[:3], values[3], colour, dash) for name, values, colour, dash in found if values]


def position(solid: Substance) -> list[float] | None:
    """A solid without Hansen parameters stands at the centre of its attack sphere."""
    return _whole(solid, HANSEN) or _whole(solid, ATTACK[:3])


def _whole(solid: Substance, columns: Sequence[str]) -> list[float] | None:
    return None if any(solid.get(column) is None for column in columns) else [solid[column] for column in columns]


def space_figure(solids: Sequence[Substance], liquids: Sequence[Trace], points: pl.DataFrame) -> Figure:
    """Solids with their spheres, among these traces, whose `points` set the ranges."""
    cages = [_cage(sphere) for solid in solids for sphere in spheres_of(solid)]
    # One sphere needs no key, nor do those of a fit, which are all of one kind.
    keyed = {"showlegend": any(cage["name"] != "sphere" for cage in cages)}
    traces = [*liquids, *(centre_trace(solid, HANSEN, 4) for solid in solids), *(cage | keyed for cage in cages)]
    figure = drawing.figure(
        traces, scene=_scene(extent(solids, points, HANSEN)), margin={"l": 0, "r": 0, "t": 30, "b": 0}
    )
    figure["layout"]["legend"] |= {"itemsizing": "constant", "font": {"size": 11}}
    return figure


def _scene(extents: Sequence[Array]) -> dict[str, Any]:
    """Without perspective, so that a sphere is round wherever it lies. The view is then two units high."""
    ranges = [padded(values, 0.01) for values in extents]
    lengths = np.ptp(ranges, axis=1) * _STRETCH
    d, p, h = lengths
    proportions = lengths * _FILLED / max(0.95 * h + 0.33 * d, 0.94 * p + 0.34 * d + 0.12 * h)
    backing = {"backgroundcolor": "#f7f9fb", "showbackground": True, "gridcolor": "#d9dfe5", "showspikes": False}
    axes = {
        f"{letter}axis": quantity_axis(column, range=limits, nticks=6, tickangle=0, tickfont={"size": 10}, **backing)
        for letter, column, limits in zip(drawing.SPACE_AXES, HANSEN, ranges, strict=True)
    }
    for axis in axes.values():
        axis["title"]["font"] = {"size": 11}
    return {
        **axes,
        "aspectmode": "manual",
        "aspectratio": dict(zip(drawing.SPACE_AXES, numbers(proportions, 4), strict=True)),
        "camera": {
            "eye": {"x": 2.3, "y": -0.8, "z": 0.92},
            "center": {"x": 0, "y": -0.1, "z": -0.04},
            "projection": {"type": "orthographic"},
        },
    }


def close_scene(solid: Substance, points: pl.DataFrame) -> dict[str, Any] | None:
    """A scene that holds no more than the solid's spheres, if it has any, and these points."""
    if not (spheres := spheres_of(solid)):
        return None
    # The first sphere stays whole. Another loses what lies below zero, where no liquid can be.
    floors = np.minimum(_corners(spheres[0])[0], 0)
    return _scene([np.maximum(*both) for both in zip(extent([solid], points, HANSEN), floors, strict=True)])


def extent(solids: Sequence[Substance], points: pl.DataFrame, columns: Sequence[str]) -> list[Array]:
    """For each axis, values that span the points, the solids and their spheres."""
    corners = [corner for solid in solids for sphere in spheres_of(solid) for corner in _corners(sphere)]
    reached = np.array([*corners, *map(position, solids)])
    return [np.append(points[column].to_numpy(), reached[:, axis]) for axis, column in enumerate(columns)]


def _corners(sphere: Sphere) -> list[Array]:
    """The lowest and the highest δD, δP and δH that it reaches."""
    return [np.add(sphere.centre, side * sphere.radius / np.array(_STRETCH)) for side in (-1, 1)]


def centre_trace(solid: Substance, columns: Sequence[str], size: int) -> Trace:
    point, name = pl.DataFrame([position(solid)], HANSEN, orient="row"), solid["name"]
    return drawing.markers(point, columns, inert(name, 24), [inert(name)], color=INK, symbol="square", size=size)


def _cage(sphere: Sphere) -> Trace:
    """Lines only: a surface, however clear, would take the pointer from the liquids inside it."""
    turn = np.append(np.linspace(0, 2 * np.pi, 37), np.nan)
    latitudes, longitudes = np.radians(np.arange(-60, 90, 30))[:, None], np.radians(np.arange(0, 180, 36))[:, None]
    parallels = np.cos(latitudes) * np.cos(turn), np.cos(latitudes) * np.sin(turn), np.sin(latitudes) + 0 * turn
    meridians = np.cos(longitudes) * np.cos(turn), np.sin(longitudes) * np.cos(turn), 0 * longitudes + np.sin(turn)
    cage = {
        letter: numbers(centre + sphere.radius / stretch * np.append(across, down))
        for letter, centre, stretch, across, down in zip(
            drawing.SPACE_AXES, sphere.centre, _STRETCH, parallels, meridians, strict=True
        )
    }
    line = {"color": SKY, "width": 1.6} if sphere.name == "sphere" else {"color": "#efab78", "width": 1.2}
    return {"type": "scatter3d", "mode": "lines", "name": sphere.name, **cage, "line": line, "hoverinfo": "skip"}
