"""Figures over many pairs: the heat map, and a histogram for screens that it cannot hold."""

from typing import Any

import numpy as np
import polars as pl

from screen._features.report import drawing
from screen._features.report.drawing import BLUE, Figure, numbers, quantity_axis
from screen._features.report.survey import Survey
from screen._features.report.wording import distinct_names, heading, inert, unit, with_unit

# Blue inside the sphere and orange outside, with the turn at RED = 1.
_RED_SCALE = [[0, "#053a66"], [0.25, "#3b93c9"], [0.5, "#f7f7f2"], [0.75, "#f5cd8e"], [1, "#dd9440"]]
_LOW_IS_DARK = [[0, "#08306b"], [0.25, "#2a7ab0"], [0.5, "#63bcc0"], [0.75, "#c2e5b8"], [1, "#fdf6c3"]]
_CELL_PIXELS = 13
_LABEL_LETTERS, _LETTER_PIXELS = 28, 6
_BINS = 60


def heat_map(survey: Survey, column: str) -> Figure:
    """Solids down, and liquids across from the lowest mean value to the highest."""
    means = survey.pairs.group_by(row="liquid_row").agg(mean=pl.col(column).cast(pl.Float64).mean().round(6))
    liquids = survey.liquids.filter(pl.col("row").is_in(survey.mapped_liquids.implode()))
    liquids = liquids.join(means, on="row", how="left").sort("mean", "row", nulls_last=True)
    values = np.full((survey.solids.height, liquids.height), np.nan)
    down, across = _places(survey.solids, survey.pairs["solid_row"]), _places(liquids, survey.pairs["liquid_row"])
    values[down, across] = survey.pairs[column].to_numpy()
    top = 20 + _LETTER_PIXELS * max(map(len, distinct_names(liquids, _LABEL_LETTERS).values()), default=0)
    depth = max(110, _CELL_PIXELS * survey.solids.height, min(300, 30 * survey.solids.height))
    scale: dict[str, Any] = {"colorscale": _LOW_IS_DARK, "colorbar": drawing.colour_bar(with_unit(column))}
    scale["colorbar"] |= {"lenmode": "pixels", "len": min(depth, 200), "y": 1, "yanchor": "top", "ypad": 0}
    if column == "red":
        scale |= {"colorscale": _RED_SCALE, "zmin": 0, "zmax": 2}
        scale["colorbar"] |= {"tickvals": [0, 0.5, 1, 1.5, 2], "ticktext": ["0", "0.5", "1", "1.5", "≥ 2"]}
    trace = {
        "type": "heatmap",
        "x": _categories(liquids),
        "y": _categories(survey.solids),
        "z": numbers(values),
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"%{{y}}<br>%{{x}}<br>{heading(column)} %{{z:.2f}} {unit(column)}<extra></extra>",
        **scale,
    }
    names = {
        "type": "category",
        "dtick": 1,
        "automargin": True,
        "showgrid": False,
        "ticks": "",
        "tickfont": {"size": 10},
    }
    return drawing.figure(
        [trace],
        xaxis=names | {"side": "top", "tickangle": -90},
        yaxis=names | {"autorange": "reversed"},
        height=top + depth + 10,
        margin={"l": 40, "r": 15, "t": top, "b": 10},
    )


def _places(substances: pl.DataFrame, rows: pl.Series) -> Any:
    return rows.replace_strict(substances["row"], range(substances.height), return_dtype=pl.Int64).to_numpy()


def _categories(substances: pl.DataFrame) -> list[str]:
    # Plotly keeps categories as keys of a plain object; the space stops "constructor" from being one it has already.
    return [f"{inert(name)}\u00a0" for name in distinct_names(substances, _LABEL_LETTERS).values()]


def sampled_pairs(survey: Survey) -> tuple[pl.DataFrame, int]:
    """Of pairs spread evenly over the whole screen, those that pass the condition; and how many were tried."""
    screen = survey.brief.screen
    sample = screen.sample_grid()
    return screen.keep_passing(sample).frame(survey.brief.mapped, screen.carried), sample.size


def histogram(values: pl.Series) -> Figure:
    counts, edges = np.histogram(values.drop_nulls().cast(pl.Float64).to_numpy(), _BINS)
    bars = {
        "type": "bar",
        "x": numbers((edges[1:] + edges[:-1]) / 2, 4),
        "y": numbers(100 * counts / max(1, counts.sum()), 4),
        "marker": {"color": BLUE},
        "hovertemplate": "%{y:.2f} % around %{x:.2f}<extra></extra>",
    }
    return drawing.figure(
        [bars], xaxis=quantity_axis(values.name), yaxis=drawing.axis("Share of pairs (%)"), bargap=0.08
    )
