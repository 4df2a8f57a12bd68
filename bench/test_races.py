"""Each race against its peers, then ours alone on one thread, at ten times the size, and on Dask."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pytest

from bench.races import OURS, RACES, Calls, empty
from bench.synthetic import library
from screen._runtime.cluster import connected

Sized = Callable[[int], int]

ONE_THREAD, TENFOLD, DASK = "one thread", "ten times the size", "Dask"


@lru_cache(maxsize=1)
def calls_of(name: str, solids: int, liquids: int, folder: Path, compared: bool) -> Calls:
    calls = RACES[name].calls(library(solids, 1, "solid"), library(liquids, 2, "liquid"), folder)
    if compared:
        RACES[name].compare(calls, folder)
    return calls


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("races") / "out"


@pytest.mark.parametrize(
    ("name", "who"), [(name, who) for name, race in RACES.items() for who in (OURS, *race.peers, ONE_THREAD)]
)
def test_race(name: str, who: str, measure: Any, sized: Sized, folder: Path) -> None:
    race = RACES[name]
    calls = calls_of(name, *map(sized, race.shape), folder, True)
    call = partial(calls[OURS], threads=1) if who == ONE_THREAD else calls[who]
    record = measure(name, who, call, race.rounds, before=partial(empty, folder))
    record["bytes"] = sum(file.stat().st_size for file in folder.glob("*.parquet"))


@pytest.mark.parametrize("name", RACES)
def test_tenfold(name: str, measure: Any, sized: Sized, folder: Path) -> None:
    call = calls_of(name, *map(sized, RACES[name].tenfold), folder, False)[OURS]
    measure(name, TENFOLD, call, 3, before=partial(empty, folder))
    empty(folder)


def test_dask(measure: Any, sized: Sized, folder: Path) -> None:
    call = calls_of("dataset", *map(sized, RACES["dataset"].tenfold), folder, False)[OURS]
    with connected("local", None) as client:
        measure("dataset", DASK, partial(call, client=client), 3, before=partial(empty, folder))
    empty(folder)


def test_first_matrix(measure: Any, sized: Sized, folder: Path) -> None:
    call = calls_of("matrix", *map(sized, RACES["matrix"].shape), folder, False)[OURS]
    measure("matrix", "first call", call, before=pa.default_memory_pool().release_unused)
