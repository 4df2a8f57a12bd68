"""Awkward libraries, and the slow, obvious way to filter and rank them."""

import numpy as np
import polars as pl

import screen
from bench.synthetic import library
from screen._models.registry import MODEL_NAMES

HANSEN = ["delta_d", "delta_p", "delta_h"]
SHAPES = ("random", "rounded", "copies", "collinear", "clustered", "gaps")
RANKED = {"ra": "ra", "red": "red", "wetting": "wetting_index", "adhesion": "work_of_adhesion"}


def awkward(rows, seed, role, shape="random"):
    random = np.random.default_rng(seed)
    table = library(rows, seed, role, models=MODEL_NAMES).with_columns(
        radius=random.integers(2, 12, rows).astype(float), boiling_point=random.uniform(30, 300, rows)
    )
    if shape == "rounded":
        return table.with_columns((pl.col(*HANSEN, "gamma_dispersive", "gamma_polar") / 3).round() * 3)
    if shape == "copies":
        return table[random.integers(0, min(rows, 3) or 1, rows)]
    if shape == "collinear":
        return table.with_columns(delta_p=pl.col("delta_d") - 10, delta_h=pl.col("delta_d") / 2, gamma_polar=0.0)
    if shape == "clustered":
        centres = table[random.integers(0, min(rows, 4) or 1, rows)]
        return centres.with_columns(centres[column] + random.normal(0, 1e-5, rows) for column in HANSEN)
    if shape == "gaps":
        holed = ("delta_p", "radius", "gamma_polar", "surface_tension", "boiling_point")
        return table.with_columns(
            pl.when(pl.Series(random.random(rows) > 0.15)).then(pl.col(column)) for column in holed
        )
    return table


def everything(solids, liquids, columns, **options):
    table = pl.from_arrow(screen.matrix(solids, liquids, columns=columns, threads=1, **options))
    return table.with_columns(pl.col(pl.Categorical).cast(pl.String))


def naive_top(solids, liquids, by, k, per, worst, where=None, **options):
    column = RANKED[by]
    tested = [] if where is None else pl.sql_expr(where).meta.root_names()
    columns = ["solid_row", "liquid_row", column]
    rows = everything(solids, liquids, list(dict.fromkeys(columns + tested)), **options)
    rows = rows.filter(True if where is None else pl.sql_expr(where)).drop_nulls(column).select(columns)
    group = pl.lit(0) * pl.col("solid_row") if per == "all" else pl.col(f"{per}_row")
    descending = (by in ("wetting", "adhesion")) != worst
    rows = rows.sort(group, column, "solid_row", "liquid_row", descending=[False, descending, False, False])
    return rows.select(pl.int_range(1, pl.len() + 1).over(group).alias("rank"), pl.all()).filter(pl.col("rank") <= k)
