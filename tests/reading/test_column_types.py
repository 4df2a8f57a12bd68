import datetime as dt
import uuid
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from polars.testing import assert_frame_equal

from screen import read_library
from screen._reading.stream import open_library

NOON = dt.datetime(2020, 1, 1, 12, tzinfo=dt.UTC)
KEY = uuid.UUID(int=7)
UNUSUAL = {
    "json": (pa.array(['{"a": 1}'], pa.json_()), '{"a": 1}'),
    "uuid": (pa.array([KEY.bytes], pa.uuid()), str(KEY)),
    "half-hour zone": (pa.array([NOON], pa.timestamp("us", "+05:30")), NOON),
    "whole-hour zone": (pa.array([NOON], pa.timestamp("us", "+02:00")), NOON),
    "wide decimal": (pa.array([Decimal("1.5")], pa.decimal256(76, 1)), "1.5"),
    "narrow decimal256": (pa.array([Decimal("1.5")], pa.decimal256(10, 1)), Decimal("1.5")),
    "nested": (pa.array([[Decimal("1.5")]], pa.list_(pa.decimal256(76, 1))), "[Decimal('1.5')]"),
}


def with_column(clean, column):
    return clean.head(1).to_arrow().append_column("x", column)


@pytest.mark.parametrize("kind", UNUSUAL)
def test_a_column_of_a_type_that_polars_lacks_is_carried(kind, clean, tmp_path):
    column, value = UNUSUAL[kind]
    table = with_column(clean, column)
    with pa.ipc.new_file(tmp_path / "a.arrow", table.schema) as file:
        file.write_table(table)
    for source in (table, table.to_reader(), tmp_path / "a.arrow"):
        assert read_library(source).table.row(0) == (*clean.row(0), value)


@pytest.mark.parametrize("kind", UNUSUAL)
def test_such_a_column_of_a_parquet_file_is_carried_into_a_clean_copy(kind, clean, tmp_path, cli):
    column, value = UNUSUAL[kind]
    pq.write_table(with_column(clean, column), tmp_path / "a.parquet")
    assert cli("library", tmp_path / "a.parquet", "-o", tmp_path / "b.parquet").status == 0
    assert read_library(tmp_path / "b.parquet").table["x"][0] == value


@pytest.mark.parametrize("copy", ["b.parquet", "b.arrow"])
def test_a_clean_copy_keeps_durations_and_time_zones(copy, clean, tmp_path, cli):
    table = clean.with_columns(soak=dt.timedelta(hours=24), made=pl.lit(NOON).dt.convert_time_zone("Europe/Berlin"))
    table.write_parquet(tmp_path / "a.parquet")
    cli("library", tmp_path / "a.parquet", "-o", tmp_path / copy)
    assert_frame_equal(read_library(tmp_path / copy).table, table)


def test_a_stream_gives_the_hazard_of_its_statements(clean, tmp_path):
    clean.with_columns(h_codes=pl.Series(["H225", "H350", None])).write_parquet(tmp_path / "a.parquet")
    rows = open_library(tmp_path / "a.parquet").read(0, 3, ["hazard"]).table
    assert rows["hazard"].to_list() == ["low", "severe", None]
