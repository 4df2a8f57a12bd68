import datetime as dt
import uuid
from decimal import Decimal

import pyarrow as pa
import pytest

from screen import read_library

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
