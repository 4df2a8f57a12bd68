import pickle

import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library
from screen._reading.stream import open_library
from screen._substances.library import require_clean

ROWS = 270_000  # enough to be decoded on several threads


@pytest.fixture(scope="module")
def large():
    random = np.random.default_rng(0)
    return pl.DataFrame({header: random.uniform(14, 20, ROWS) for header in ("dD", "dP", "dH", "price")})


@pytest.fixture(params=["one group", "many groups", "folder", "url"])
def source(request, large, tmp_path):
    if request.param == "one group":
        pq.write_table(large.to_arrow(), tmp_path / "a.parquet", row_group_size=ROWS, compression=None)
    elif request.param == "many groups":
        large.write_parquet(tmp_path / "a.parquet", row_group_size=7001)
    else:
        for name, rows in {"a": large[:100], "b": large[:0], "c": large[100:], "_hidden": large[:5]}.items():
            rows.write_parquet(tmp_path / f"{name}.parquet")
        return tmp_path.as_uri() if request.param == "url" else tmp_path
    return tmp_path / "a.parquet"


def test_any_range_agrees_with_the_whole_library(source, large):
    whole = read_library(source).table
    assert (whole[:, 1:].to_numpy() == large.to_numpy()).all()
    stream = open_library(source)
    assert (stream.is_lazy, stream.rows, stream.schema) == (True, ROWS, whole.schema)
    for start, stop in [(0, 90), (90, 70_000), (70_010, 140_000), (5, 6), (9, 9), (50, ROWS - 9), (ROWS - 9, ROWS + 5)]:
        assert_frame_equal(stream.read(start, stop).table, whole[start:stop])
    assert_frame_equal(stream.read(99, 7100, ["delta_p", "absent"]).table, whole[99:7100, ["name", "delta_p"]])
    assert_frame_equal(stream.read(99, 7100, []).table, whole[99:7100, ["name"]])
    pickled = pickle.dumps(stream)
    assert len(pickled) < 10_000
    assert_frame_equal(pickle.loads(pickled).read(7100, 8000).table, whole[7100:8000])


def test_consecutive_ranges_decode_a_row_group_once(large, tmp_path, monkeypatch):
    pq.write_table(large.to_arrow(), tmp_path / "a.parquet", row_group_size=ROWS)
    stream, starts, iter_batches = open_library(tmp_path / "a.parquet"), [], pq.ParquetFile.iter_batches
    monkeypatch.setattr(
        pq.ParquetFile, "iter_batches", lambda *given, **more: starts.append(given[3]) or iter_batches(*given, **more)
    )
    assert sum(len(stream.read(start, start + 10_000, ["delta_d"])) for start in range(0, ROWS, 10_000)) == ROWS
    assert starts == [["dD"]]


def test_the_unit_is_decided_on_the_whole_file_and_announced_once(tmp_path, notices):
    pl.DataFrame({"delta_d": [8.0] * 2000 + [17.0] * 5000}).write_parquet(tmp_path / "sorted.parquet")
    assert open_library(tmp_path / "sorted.parquet").read(0, 1).table["delta_d"][0] == 8
    pl.DataFrame({"delta_d": [17_000.0] * 5000}).write_parquet(tmp_path / "pascals.parquet")
    stream = open_library(tmp_path / "pascals.parquet")
    assert [stream.read(row, row + 1).table["delta_d"][0] for row in (0, 4000)] == [17, 17]
    assert notices().count("converted") == 1


def test_errors_give_the_row_in_the_whole_file(tmp_path):
    table = pl.DataFrame({"delta_d": [17.0] * 4999 + [float("inf")], "flash_point": ["5"] * 4000 + [">100"] * 1000})
    table.write_parquet(tmp_path / "a.parquet", row_group_size=500)
    stream = open_library(tmp_path / "a.parquet")
    with pytest.raises(ScreenError, match="row 4001, column 'flash_point'"):
        require_clean(stream.read(3000, 4500), ["flash_point"])
    with pytest.raises(ScreenError, match="row 5000, column 'delta_d'"):
        stream.read(4500, 5000)


def test_a_folder_keeps_partition_keys_and_columns_that_only_some_files_have(clean, tmp_path, notices):
    for folder, table in {"kind=a": clean, "kind=b": clean.with_columns(radius=5)}.items():
        (tmp_path / folder).mkdir()
        table.write_parquet(tmp_path / folder / "0.parquet")
    assert read_library(tmp_path).table.select("kind", "radius")[2:4].rows() == [("a", None), ("b", 5)]
    assert "only some of the files have 'radius'" in notices()


def test_other_sources_are_read_whole(tmp_path):
    pl.DataFrame({"name": ["water"]}).write_parquet(tmp_path / "names.parquet")
    assert open_library(tmp_path / "names.parquet", look_up=False).is_lazy
    for source in (tmp_path / "names.parquet", "builtin:common", "18,1,2"):
        stream = open_library(source)
        assert not stream.is_lazy
        assert stream.read(0, 1, ["delta_d"]).table.equals(read_library(source).table[:1, ["name", "delta_d"]])


def test_an_empty_folder_and_a_changed_file_are_refused(clean, tmp_path):
    with pytest.raises(ScreenError, match=r"no \.parquet files"):
        open_library(tmp_path)
    clean.write_parquet(tmp_path / "a.parquet")
    stream = open_library(tmp_path)
    clean[:1].write_parquet(tmp_path / "a.parquet")
    with pytest.raises(ScreenError, match="changed while"):
        stream.read(0, 3)


def test_a_folder_on_an_s3_server(clean, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    from moto.server import ThreadedMotoServer
    from pyarrow import fs

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        options = f"?scheme=http&region=us-east-1&endpoint_override=127.0.0.1:{server.get_host_and_port()[1]}"
        bucket, _ = fs.FileSystem.from_uri(f"s3://user:secret@lab{options}&allow_bucket_creation=true")
        bucket.create_dir("lab")
        pq.write_table(clean.to_arrow(), "lab/stock/0.parquet", filesystem=bucket)
        stream = pickle.loads(pickle.dumps(open_library(f"s3://user:secret@lab/stock{options}")))
        assert (stream.label, stream.is_lazy) == ("s3://lab/stock", True)
        assert_frame_equal(stream.read(1, 3).table, clean[1:])
        with pytest.raises(ScreenError, match=r"^s3://lab/absent\.csv: there is no such file"):
            read_library(f"s3://user:secret@lab/absent.csv{options}")
    finally:
        server.stop()
