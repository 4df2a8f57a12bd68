"""What a laboratory's own tests say about the pairs of a screen, at its temperature."""

from typing import Any

import polars as pl
import xxhash

from screen._engine.planning.ledger import Ledger, verdict_numbers
from screen._engine.planning.naming import rows_of_each
from screen._engine.planning.selection import Selection
from screen._models.phase import ROLES, ROOM_TEMPERATURE
from screen._reading.lab_tests import read_tests
from screen._reading.stream import LibraryStream
from screen._reading.values.directory import are_known
from screen._runtime.errors import counted, notice, quoted, some
from screen._substances.verdicts import (
    DISSOLVES,
    DISSOLVES_HOT,
    INSOLUBLE,
    RESISTS,
    WARMEST_RESISTING,
    YOUR_TEST,
)

_ROOM = 15.0, 30.0  # °C; tests in this range are all at room temperature


def located(tests: pl.DataFrame, solids: LibraryStream, liquids: LibraryStream) -> pl.DataFrame:
    """The tests with `solid_row` and `liquid_row`, null where a name is not found, and repeated where it is twice."""
    for role, stream in zip(ROLES, (solids, liquids), strict=True):
        names = tests[role].unique(maintain_order=True)
        rows = [found or None for found in rows_of_each(Selection(stream), names.to_list(), role)]
        places = pl.DataFrame([names, pl.Series(f"{role}_row", rows, pl.List(pl.Int64))]).explode(f"{role}_row")
        tests = tests.join(places, on=role, maintain_order="left_right")
    return tests


def ledger_of_tests(
    source: Any, solids: LibraryStream, liquids: LibraryStream, temperature: float
) -> tuple[Ledger, str]:
    """The ledger, by rows of the two sources, and a digest of it."""
    tests = located(read_tests(source), solids, liquids)
    _tell_unused(tests, solids, liquids)
    readings = _read_at(tests.drop_nulls(["solid_row", "liquid_row"]), temperature)
    _tell_disagreements(readings)
    # The worst that was seen stands. Of two harmless results, the one that says more does.
    order = pl.col("number").replace({INSOLUBLE: RESISTS, RESISTS: INSOLUBLE})
    entries = (
        readings.sort(order, "yields", "dissolves_at", nulls_last=True)
        .unique(["solid_row", "liquid_row"], keep="first")
        .select(
            "dissolves_at", "yields", solid="solid_row", liquid="liquid_row", grade=4 * pl.col("number") + YOUR_TEST
        )
        .sort("solid", "liquid")
    )
    return Ledger(entries), xxhash.xxh3_64_hexdigest(repr(entries.rows()).encode())


def _read_at(tests: pl.DataFrame, temperature: float) -> pl.DataFrame:
    """Each test's verdict, as a `number`, at this temperature. An attack in the heat says nothing of the cold."""
    seen, stated = verdict_numbers(), pl.col("temperature")
    tested_at = stated.fill_null(ROOM_TEMPERATURE)
    is_hot = (tested_at > _ROOM[1]) | (seen == DISSOLVES_HOT)
    holds_up_to = pl.when(tested_at >= _ROOM[0]).then(tested_at.clip(WARMEST_RESISTING)).otherwise(tested_at)
    is_colder = holds_up_to < temperature
    number = (
        pl.when(seen <= DISSOLVES_HOT)
        .then(pl.when(~is_hot | (stated <= temperature)).then(DISSOLVES).otherwise(DISSOLVES_HOT))
        .when((seen == RESISTS) & is_colder)
        .then(INSOLUBLE)
        .when((seen >= INSOLUBLE) | (tested_at <= max(temperature, WARMEST_RESISTING)))
        .then(seen)
    )
    return tests.with_columns(
        number=number,
        dissolves_at=pl.when(is_hot & (seen <= DISSOLVES_HOT)).then(stated),
        yields=is_colder & (seen > DISSOLVES_HOT),
        temperature=tested_at,
    ).drop_nulls("number")


def unfound(tests: pl.DataFrame, solids: LibraryStream, liquids: LibraryStream) -> str:
    """A clause on the names of located tests that the libraries lack, or nothing."""
    lost = []
    for role, stream in zip(ROLES, (solids, liquids), strict=True):
        if names := tests.filter(pl.col(f"{role}_row").is_null())[role].unique(maintain_order=True).to_list():
            lack = "is not" if stream.rows == 1 else "has no"
            lost.append(f"{stream.label} {lack} {some(list(map(quoted, names)))}")
    return ", and ".join(lost)


def _tell_unused(tests: pl.DataFrame, solids: LibraryStream, liquids: LibraryStream) -> None:
    total = tests["test"].n_unique()
    for role, stream in zip(ROLES, (solids, liquids), strict=True):
        if stream.rows == 1 and tests[f"{role}_row"].count():
            # A question about one substance has no use for the tests of the others.
            tests = tests.filter(pl.col(f"{role}_row").is_not_null() | ~are_known(tests[role]))
    if lost := unfound(tests, solids, liquids):
        unused = tests.filter(pl.col("solid_row").is_null() | pl.col("liquid_row").is_null())["test"].n_unique()
        notice(f"Left out {unused:,} of your {counted(total, 'test')}, as {lost}.")


def _tell_disagreements(readings: pl.DataFrame) -> None:
    words = pl.col("verdict").replace("insoluble", "resists")
    split = readings.filter(words.n_unique().over("solid_row", "liquid_row", "temperature") > 1)
    if split.height:
        pairs = split.unique(["solid_row", "liquid_row"], keep="first", maintain_order=True)
        names = [f"{solid} in {liquid}" for solid, liquid in pairs.select("solid", "liquid").iter_rows()]
        notice(f"Your tests disagree on {some(names)}. The worst result stands.")
