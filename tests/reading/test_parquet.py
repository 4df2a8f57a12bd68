"""Parquet as other programs write it, and as disks damage it."""

import datetime
import decimal
import os
import random

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import screen
from screen import ScreenError, read_library
from screen._reading.formats import parquet
from screen._reading.stream import open_library


def numbered(rows):
    return pl.DataFrame({"delta_d": pl.int_range(rows, eager=True) / rows + 16}).with_columns(delta_p=2.5, delta_h=3.0)


@pytest.fixture(params=["short range", "long range"])
def either_way(request, monkeypatch):
    if request.param == "long range":
        monkeypatch.setattr(parquet, "_LONG_RANGE_ROWS", 1)


def test_a_flipped_bit_is_found_by_the_page_checksum(tmp_path, either_way):
    table, path = numbered(2000), tmp_path / "a.parquet"
    pq.write_table(table.to_arrow(), path, write_page_checksum=True, compression="none", use_dictionary=False)
    content = bytearray(path.read_bytes())
    content[content.index(table["delta_d"][1500:1504].to_numpy().tobytes())] ^= 1
    path.write_bytes(content)
    with pytest.raises(ScreenError, match=r"a\.parquet: cannot be read as Parquet .*checksum"):
        read_library(path)


def test_a_damaged_page_header_is_refused_or_harmless(tmp_path, either_way):
    path, chance, refused = tmp_path / "a.parquet", random.Random(0), 0
    numbered(3000).with_columns(name=pl.col("delta_d").cast(pl.String)).write_parquet(path, row_group_size=1000)
    sound, group = path.read_bytes(), pq.read_metadata(path).row_group(2)
    for _ in range(60):
        content, start = bytearray(sound), group.column(chance.randrange(4)).data_page_offset + chance.randrange(16)
        content[start : start + 4] = chance.choice([b"\xfe\xff\xff\x0f", b"\xff" * 4, chance.randbytes(4)])
        path.write_bytes(content)
        try:
            assert len(read_library(path)) == 3000
        except ScreenError:
            refused += 1
    assert refused > 30


def test_partition_keys_keep_their_nulls_and_numbers(tmp_path):
    keys = {
        "supplier": ["a/b=c", None, None],
        "lot": [9, 10, 200],
        "share": [0.5, None, 2.0],
        "dry": [True, False, None],
        "code": ["007", "8", "9"],
    }
    table = numbered(3).hstack(pl.DataFrame(keys))
    pq.write_to_dataset(table.to_arrow(), tmp_path, partition_cols=list(keys))
    assert read_library(tmp_path).table.sort("delta_d")[list(keys)].to_dict(as_series=False) == keys
    conditions = ["liquid_supplier IS NULL", "liquid_lot > 100"]
    assert [screen.matrix("18,10,7", tmp_path, where=where).num_rows for where in conditions] == [2, 1]


def test_a_folder_is_read_whatever_its_files_are_called(tmp_path, notices):
    for name in ("a.parquet", "000000_0", "b.parq", "_hidden"):
        numbered(6).write_parquet(tmp_path / name)
    numbered(6).write_csv(tmp_path / "more.csv")
    assert len(read_library(tmp_path)) == 18
    assert "not 1 other: 'more.csv'" in notices()


@pytest.mark.parametrize("keeps", ["size and footer", "size and time"])
def test_a_file_replaced_by_one_of_the_same_shape_is_refused(keeps, tmp_path, either_way):
    path, settings = tmp_path / "a.parquet", {"compression": "uncompressed", "statistics": keeps == "size and time"}
    numbered(5000).write_parquet(path, **settings)
    stream, before = open_library(path), path.stat()
    numbered(5000).with_columns(pl.col("delta_d").reverse() + (keeps == "size and time")).write_parquet(
        path, **settings
    )
    os.utime(path, ns=(0, before.st_mtime_ns + 10**9 * (keeps != "size and time")))
    assert path.stat().st_size == before.st_size
    with pytest.raises(ScreenError, match="changed while"):
        stream.read(0, 5000)


def test_a_library_that_fits_in_memory_is_decoded_once(tmp_path):
    numbered(20_000).write_parquet(path := tmp_path / "a.parquet")
    stream = open_library(path)
    whole = stream.read(0, 20_000).table
    path.unlink()
    assert stream.read(0, 20_000, ["delta_d"]).table.equals(whole["name", "delta_d"])


@pytest.mark.parametrize(
    ("cells", "shown"),
    [
        (pa.array(["{}"], pa.json_()), "{}"),
        (pa.array([decimal.Decimal(1)], pa.decimal256(76, 2)), "1.00"),
        (pa.array([datetime.datetime(2020, 1, 1)], pa.timestamp("us", "+05:30")), "2020-01-01 00:00:00+00:00"),
    ],
)
def test_a_column_of_a_type_that_polars_lacks_is_carried(cells, shown, tmp_path, either_way):
    pq.write_table(numbered(1).to_arrow().append_column("x", cells), tmp_path / "a.parquet")
    screen.write("18,10,7", tmp_path / "a.parquet", tmp_path / "out.parquet", columns=["liquid_x"])
    assert str(pl.read_parquet(tmp_path / "out.parquet").item()) == shown
