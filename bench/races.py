"""The jobs that are timed against peers. Each is built from its libraries, and compares the answers first."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

import screen
from bench import peers

OURS, LIMIT = "hsp-screen", "only filling the arrays"
NUMBERS = ["ra", "interfacial_tension", "contact_angle"]

Calls = dict[str, Callable[..., Any]]


class Race(NamedTuple):
    title: str
    shape: tuple[int, int]
    tenfold: tuple[int, int]
    # Times as fast as the fastest peer. None where the limit is the machine's memory.
    target: float | None
    peers: tuple[str, ...]
    calls: Callable[[pl.DataFrame, pl.DataFrame, Path], Calls]
    compare: Callable[[Calls, Path], None]
    rounds: int = 7
    avx2_target: float | None = None


def empty(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def _prepared(solids: pl.DataFrame, liquids: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    return peers.prepared(solids, False), peers.prepared(liquids, True)


def _matrix(solids: pl.DataFrame, liquids: pl.DataFrame, folder: Path) -> Calls:
    sides = _prepared(solids, liquids)
    return {
        OURS: partial(screen.matrix, solids, liquids, columns=NUMBERS),
        "NumPy broadcasting": partial(peers.numpy_matrix, *sides),
        "Polars cross join": partial(peers.polars_pairs(*sides).select(NUMBERS).collect, engine="streaming"),
        LIMIT: partial(peers.fill_only, len(solids) * len(liquids), len(NUMBERS)),
    }


def _same_numbers(ours: Any, theirs: Any, ordered: bool) -> None:
    for column, tolerance in zip(NUMBERS, (1e-4, 1e-3, 0.15), strict=True):
        one, other = (pl.Series(np.ravel(table[column])) for table in (ours, theirs))
        np.testing.assert_allclose(*((one, other) if ordered else (one.sort(), other.sort())), rtol=0, atol=tolerance)


def _compare_matrix(calls: Calls, folder: Path) -> None:
    ours = calls[OURS]()
    _same_numbers(ours, dict(zip(NUMBERS, calls["NumPy broadcasting"](), strict=True)), ordered=True)
    # Polars is free to return a cross join in any order.
    _same_numbers(ours, calls["Polars cross join"](), ordered=False)


def _nearest(columns: list[str] | None, solids: pl.DataFrame, liquids: pl.DataFrame, folder: Path) -> Calls:
    down, across = (peers.points(side).astype(np.float64) for side in _prepared(solids, liquids))
    return {
        OURS: partial(screen.top, solids, liquids, by="ra", columns=columns),
        "SciPy cKDTree": partial(peers.nearest, down, across, 10),
    }


def _wetting(solids: pl.DataFrame, liquids: pl.DataFrame, folder: Path) -> Calls:
    vectors = peers.wetting_vectors(*_prepared(solids, liquids))
    return {
        OURS: partial(screen.top, solids, liquids, by="wetting", columns=["liquid_row"]),
        "FAISS flat inner product": partial(peers.largest_products, *vectors, 10),
    }


def _compare_ranking(calls: Calls, folder: Path) -> None:
    ours, peer = calls.values()
    frame, (scores, rows) = ours(columns=["liquid_row"]), peer()
    np.testing.assert_allclose(frame[:, 2], scores.ravel(), rtol=0, atol=1e-4)
    # Rounding may swap two liquids whose scores agree to the last digits.
    assert (frame["liquid_row"].to_numpy() == rows.ravel()).mean() > 0.99


def _dataset(solids: pl.DataFrame, liquids: pl.DataFrame, folder: Path) -> Calls:
    sink = partial(peers.polars_sink, *_prepared(solids, liquids), folder)
    return {
        OURS: partial(screen.write, solids, liquids, folder),
        "Polars sink, default": sink,
        "Polars sink, LZ4 without statistics": partial(sink, compression="lz4", statistics=False),
    }


def _compare_dataset(calls: Calls, folder: Path) -> None:
    tables = []
    for call in list(calls.values())[:2]:
        empty(folder)
        call()
        tables.append(pl.read_parquet(folder / "*.parquet").sort("solid", "liquid"))
    assert tables[0].select("solid", "liquid").equals(tables[1].select("solid", "liquid"))
    _same_numbers(*tables, ordered=True)


RACES = {
    "matrix": Race(
        "Ra, tension and angle in memory",
        (2_000, 10_000),
        (20_000, 10_000),
        None,
        ("NumPy broadcasting", "Polars cross join", LIMIT),
        _matrix,
        _compare_matrix,
        rounds=15,
    ),
    "many-liquids": Race(
        "10 nearest per solid, default columns",
        (100_000, 1_000_000),
        (1_000_000, 10_000_000),
        3,
        ("SciPy cKDTree",),
        partial(_nearest, None),
        _compare_ranking,
        avx2_target=3,
    ),
    "many-solids": Race(
        "10 nearest per solid, row and Ra",
        (1_000_000, 1_000),
        (10_000_000, 1_000),
        2,
        ("SciPy cKDTree",),
        partial(_nearest, ["liquid_row", "ra"]),
        _compare_ranking,
        avx2_target=2,
    ),
    "wetting": Race(
        "10 best wetting per solid, row and index",
        (10_000, 100_000),
        (100_000, 1_000_000),
        20,
        ("FAISS flat inner product",),
        _wetting,
        _compare_ranking,
        rounds=15,
        avx2_target=20,
    ),
    "dataset": Race(
        "Default columns to a Parquet dataset",
        (2_000, 10_000),
        (20_000, 10_000),
        2,
        ("Polars sink, default", "Polars sink, LZ4 without statistics"),
        _dataset,
        _compare_dataset,
    ),
}
