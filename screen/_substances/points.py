"""The Hansen parameters of a library as plain points, for features that cannot work with nulls."""

import numpy as np
import polars as pl

from screen._runtime.errors import InputError, counted, notice, some
from screen._substances.columns import HANSEN
from screen._substances.estimator.marks import pointer_to_estimate
from screen._substances.library import Library, require_clean
from screen_kernels.compiler import Array

RA_SCALE = np.array([2.0, 1.0, 1.0])  # Ra is the plain distance between points scaled by this.


def as_points(table: pl.DataFrame) -> Array:
    """A row of δD, δP and δH for each substance."""
    return table.select(pl.col(HANSEN).cast(pl.Float64)).to_numpy()


def hansen_points(library: Library, rows: Array | None = None) -> tuple[Array, Array]:
    """Those of `rows` (by default all) that have δD, δP and δH, and their values. The others get a notice."""
    table = library.table
    if missing := [column for column in HANSEN if column not in table]:
        remedy = pointer_to_estimate(library._label, table.columns) or " Add them, or give names or CAS numbers."
        raise InputError(f"{library._label} has no column {some(missing)}.{remedy}")
    require_clean(library, HANSEN)
    rows = np.arange(table.height) if rows is None else rows
    points = as_points(table)[rows]
    complete = np.isfinite(points).all(axis=1)
    if lacking := rows[~complete].tolist():
        names = some(table["name"].gather(lacking[:3]).to_list(), len(lacking))
        notice(f"Left out {counted(len(lacking), 'row')} of {library._label} without Hansen parameters: {names}.")
    return rows[complete], points[complete]
