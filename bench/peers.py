"""What a capable user would write without hsp-screen. Peers get their inputs ready-made, in float32."""

import os
from pathlib import Path
from typing import Any

import faiss
import numpy as np
import polars as pl
from scipy.spatial import cKDTree

from screen._runtime.memory import pooled
from screen._runtime.threads import map_all, spans, thread_count

Array = np.ndarray[Any, Any]

TAU = 0.025


def prepared(library: pl.DataFrame, is_liquid: bool) -> pl.DataFrame:
    """Name, position in Hansen space and squared length against air: all that needs doing once a substance."""
    d, p, h = pl.col("delta_d"), pl.col("delta_p"), pl.col("delta_h")
    exposed = (h > 25) | ((h >= 14) & (d >= 16.4)) if is_liquid else pl.lit(True)
    columns = library.select("name", x=2 * d, y=p, z=h, air=4 * d * d + p * p + exposed * h * h)
    return columns.cast({pl.Float64: pl.Float32})


def points(side: pl.DataFrame) -> Array:
    return np.ascontiguousarray(side.select("x", "y", "z").to_numpy())


def numpy_matrix(solids: pl.DataFrame, liquids: pl.DataFrame) -> tuple[Array, Array, Array]:
    """Broadcasting, in place wherever it can be."""
    squared = np.square(np.subtract.outer(solids["x"].to_numpy(), liquids["x"].to_numpy()))
    scratch = np.empty_like(squared)
    for axis in "yz":
        np.subtract.outer(solids[axis].to_numpy(), liquids[axis].to_numpy(), out=scratch)
        squared += np.square(scratch, out=scratch)
    angle = np.subtract(solids["air"].to_numpy()[:, None], squared, out=scratch)
    angle *= 1 / liquids["air"].to_numpy()
    np.arccos(np.clip(angle, -1, 1, out=angle), out=angle)
    angle *= np.float32(180 / np.pi)
    ra = np.sqrt(squared)
    squared *= np.float32(TAU)
    return ra, squared, angle


def polars_pairs(solids: pl.DataFrame, liquids: pl.DataFrame) -> pl.LazyFrame:
    gaps = [pl.col(axis) - pl.col(f"{axis}_right") for axis in "xyz"]
    joined = solids.lazy().join(liquids.lazy(), how="cross")
    squared = pl.col("squared")
    return joined.with_columns(squared=gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2]).select(
        solid="name",
        liquid="name_right",
        ra=squared.sqrt(),
        interfacial_tension=squared * TAU,
        contact_angle=((pl.col("air") - squared) / pl.col("air_right")).clip(-1, 1).arccos().degrees(),
    )


def polars_sink(solids: pl.DataFrame, liquids: pl.DataFrame, folder: Path, **settings: Any) -> None:
    folder.mkdir()
    polars_pairs(solids, liquids).sink_parquet(folder / "pairs.parquet", **settings)
    with (folder / "pairs.parquet").open("rb+") as file:
        os.fsync(file.fileno())


def fill_only(size: int, columns: int) -> list[Array]:
    """The limit: writing a constant into as much recycled memory, on all cores."""
    arrays = [pooled(size, np.float32) for _ in range(columns)]
    pieces = [array[span.start : span.stop] for array in arrays for span in spans(size, 1 << 21)]
    map_all(lambda piece: piece.fill(1), pieces, thread_count(None))
    return arrays


def nearest(solids: Array, liquids: Array, k: int) -> tuple[Array, Array]:
    distances, rows = cKDTree(liquids, balanced_tree=False).query(solids, k, workers=-1)
    return distances, rows


def wetting_vectors(solids: pl.DataFrame, liquids: pl.DataFrame) -> tuple[Array, Array]:
    """The wetting index, (2 S·L − |L|²)/|L_air|², as an inner product."""
    down, across = points(solids), points(liquids)
    candidates = np.column_stack([2 * across, -(across**2).sum(axis=1)]) / liquids["air"].to_numpy()[:, None]
    return np.column_stack([down, np.ones(len(down), np.float32)]), candidates


def largest_products(queries: Array, candidates: Array, k: int) -> tuple[Array, Array]:
    index = faiss.IndexFlatIP(candidates.shape[1])
    index.add(candidates)
    scores, rows = index.search(queries, k)
    return scores, rows
