"""Set the engine's verdict beside each test, predicted at the test's temperature and without sight of the tests."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from screen._engine.pairs.pair_sets import PairList
from screen._engine.pairs.screen import plan
from screen._engine.planning.lab_tests import located, unfound
from screen._models.phase import ROLES, ROOM_TEMPERATURE
from screen._reading.lab_tests import read_tests
from screen._reading.sources import load_library
from screen._reading.stream import LibraryStream, open_library
from screen._runtime.errors import InputError, counted, notice, some
from screen._substances.library import Library

_PREDICTED = ["verdict", "evidence"]


def predicted_tests(source: Any, solids: Any, liquids: Any, results: Sequence[str]) -> pl.DataFrame:
    """The tests with one of these `result`s, each with the predicted `verdict` and `evidence`."""
    solids = load_library("builtin:materials" if solids is None else solids, side="solid")
    liquids = load_library("builtin:compounds" if liquids is None else liquids, side="liquid")
    tests = _clear(read_tests(source).rename({"verdict": "result"}), results)
    streams = open_library(solids, side="solid"), open_library(liquids, side="liquid")
    tests = _found(located(tests, *streams), *streams)
    parts = tests.with_columns(pl.col("temperature").fill_null(ROOM_TEMPERATURE)).partition_by("temperature")
    return pl.concat(part.hstack(_predictions(part, solids, liquids)) for part in parts).sort("test")


def _clear(tests: pl.DataFrame, results: Sequence[str]) -> pl.DataFrame:
    """Dissolving hot is dissolving, if the temperature is given."""
    is_hot = (pl.col("result") == "dissolves hot") & (pl.col("temperature") > ROOM_TEMPERATURE)
    tests = tests.with_columns(result=pl.when(is_hot).then(pl.lit("dissolves")).otherwise("result"))
    is_clear = tests["result"].is_in(results)
    advice = "Only a clear result can be scored, and 'dissolves hot' needs its temperature."
    if not is_clear.any():
        raise InputError(f"None of the tests says {' or '.join(results)}. {advice}")
    if rows := tests["row"].filter(~is_clear).to_list():
        notice(f"Left out {counted(len(rows), 'test')} (row {some(rows)}). {advice}")
    return tests.filter(is_clear)


def _found(tests: pl.DataFrame, solids: LibraryStream, liquids: LibraryStream) -> pl.DataFrame:
    """Each test once, on the first rows that its names fit."""
    tests = tests.unique("test", keep="first", maintain_order=True)
    found, lost = tests.drop_nulls(["solid_row", "liquid_row"]), unfound(tests, solids, liquids)
    reason = f"{lost}. Give your own libraries with --solids and --liquids."
    if found.is_empty():
        raise InputError(f"None of the tests can be scored, as {reason}")
    if lost:
        notice(f"Left out {tests.height - found.height:,} of your {counted(tests.height, 'test')}, as {reason}")
    return found


def _predictions(tests: pl.DataFrame, solids: Library, liquids: Library) -> pl.DataFrame:
    screen = plan(solids, liquids, columns=_PREDICTED, temperature=tests["temperature"][0])
    (solid_side, solid_at), (liquid_side, liquid_at) = (
        screen.chunks[role].holding(tests[f"{role}_row"].to_numpy()) for role in ROLES
    )
    return screen.frame(PairList(solid_side, liquid_side, solid_at, liquid_at))
