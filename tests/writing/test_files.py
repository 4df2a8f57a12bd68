import csv
import datetime
import json
import zipfile

import duckdb
import fastparquet
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._writing.files import EXTENSIONS, write_file
from tests.engine.cases import awkward

TRICKY = ["=1+1", "+x", "-x", "@x", "'=x", "(+)-limonene", "<r>x</r>", "http://x.example", 'a,"b"\nc', "δ é"]


@pytest.fixture
def sources():
    return awkward(12, 1, "solid", "copies"), awkward(31, 2, "liquid", "gaps")


@pytest.mark.parametrize("where", [None, "ra < 9", "ra < 0"])
@pytest.mark.parametrize("ending", [".parquet", ".arrow", ".csv", ""])
def test_a_file_holds_the_rows_of_the_screen(ending, where, sources, tmp_path, tune):
    tune(TILE_PAIRS=20, LEAST_ROWS=100)
    expected, path = screen.scan(*sources, where=where).collect(), tmp_path / f"out{ending}"
    screen.write(*sources, path, where=where)
    readers = {".arrow": pl.read_ipc, ".csv": lambda path: pl.read_csv(path, schema=expected.schema)}
    assert_frame_equal(readers.get(ending, pl.read_parquet)(path if ending else path / "*.parquet"), expected)


def test_a_dataset_opens_everywhere(sources, tmp_path, tune):
    tune(LEAST_ROWS=100)
    screen.write(*sources, tmp_path / "out")
    expected = screen.scan(*sources).collect().to_dict(as_series=False)
    assert pq.read_table(tmp_path / "out").to_pydict() == expected
    assert pd.read_parquet(tmp_path / "out")["liquid"].tolist() == expected["liquid"]
    assert duckdb.sql(f"SELECT * FROM '{tmp_path}/out/*.parquet'").pl().to_dict(as_series=False) == expected


def test_single_files_say_how_they_were_made(sources, tmp_path):
    for ending in (".parquet", ".arrow", ".xlsx", ""):
        screen.write(*sources, tmp_path / f"out{ending}", temperature=40, params={"tau": 0.026})
    manifest = json.loads((tmp_path / "out" / "_manifest.json").read_text("utf-8"))
    for stored in (
        pq.read_metadata(tmp_path / "out.parquet").metadata[b"hsp_screen"],
        pa.ipc.open_file(tmp_path / "out.arrow").schema.metadata[b"hsp_screen"],
        openpyxl.load_workbook(tmp_path / "out.xlsx").properties.description,
    ):
        record = json.loads(stored)
        assert record.items() <= manifest.items()
        assert (record["format_version"], record["params"], record["options"]["temperature"]) == (1, {"tau": 0.026}, 40)
        assert record["units"]["ra"] == "MPa^0.5"


def test_a_workbook_keeps_numbers_and_text_apart(tmp_path):
    frame = pl.DataFrame({"=name": TRICKY, "cas": "75-09-2", "ra": pl.Series([0.1, None] * 5, dtype=pl.Float32)})
    write_file(tmp_path / "out.xlsx", [frame[:3], frame[3:]])
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert list(sheet.values) == [("=name", "cas", "ra"), *zip(TRICKY, ["75-09-2"] * 10, [0.1, None] * 5, strict=True)]
    assert (sheet.freeze_panes, sheet["B2"].number_format) == ("A2", "@")
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/worksheets/sheet1.xml")


def test_no_csv_cell_is_a_formula(tmp_path):
    write_file(tmp_path / "out.csv", [pl.DataFrame({"=name": TRICKY, "spreading": -1.5, "list": [["=a"]] * 10})])
    header, *rows = csv.reader((tmp_path / "out.csv").open(encoding="utf-8", newline=""))
    assert [text for text in [header[0], *(row[0] for row in rows)] if text[0] in "=+-@"] == []
    assert rows[0][1:] == ["-1.5", '["=a"]']


@pytest.mark.parametrize("ending", EXTENSIONS)
def test_names_survive_a_round_trip(ending, tmp_path):
    write_file(tmp_path / f"out{ending}", [awkward(10, 1, "liquid").with_columns(name=pl.Series(TRICKY))])
    assert screen.read_library(tmp_path / f"out{ending}").table["name"].to_list() == TRICKY


@pytest.mark.parametrize("ending", EXTENSIONS)
def test_a_failure_leaves_the_old_file_alone(ending, tmp_path):
    def failing():
        yield pl.DataFrame({"a": [1]})
        raise OSError(28, "No space left on device")

    path = tmp_path / f"out{ending}"
    path.write_text("precious")
    with pytest.raises(screen.ScreenError, match="the disk is full"):
        write_file(path, failing())
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "precious")


@pytest.mark.parametrize("where", [None, "ra > 0"])
def test_more_rows_than_excel_holds_are_refused(where, tmp_path):
    with pytest.raises(screen.ScreenError, match="1,048,575"):
        screen.write(awkward(1100, 1, "solid"), awkward(1000, 2, "liquid"), tmp_path / "out.xlsx", where=where)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "message"), [("out.txt", ".parquet"), ("no/out.csv", "no folder"), ("in.csv", "an input")]
)
def test_bad_destinations_are_refused(name, message, sources, tmp_path):
    sources[0].write_csv(tmp_path / "in.csv")
    with pytest.raises(screen.ScreenError, match=message):
        screen.write(tmp_path / "in.csv", sources[1], tmp_path / name)


@pytest.mark.parametrize("name", ["library/own.parquet", "library/out.parquet", "library/out", "library"])
def test_an_input_is_never_written_over(name, sources, tmp_path):
    (tmp_path / "library").mkdir()
    sources[0].write_parquet(tmp_path / "library" / "own.parquet")
    with pytest.raises(screen.ScreenError, match="an input"):
        screen.write(["18,1,1", tmp_path / "library"], sources[1], tmp_path / name)


def test_a_wide_grid(tmp_path):
    liquids = pl.DataFrame(
        {"name": ["a", "solid", "b", "b"], "delta_d": 18.0, "delta_p": [1.0, 2, 3, 4], "delta_h": 0.0}
    )
    screen.write(liquids[[0, 2]], liquids, tmp_path / "out.parquet", wide="ra", where="ra < 3")
    grid = pl.read_parquet(tmp_path / "out.parquet")
    assert grid.columns == ["solid", "a", "solid [1]", "b [2]", "b [3]"]
    assert grid.rows() == [("a", 0, 1, 2, None), ("b", 2, 1, 0, 1)]


@pytest.mark.parametrize("ending", [".parquet", ".arrow"])
def test_carried_columns_keep_their_types(ending, tmp_path):
    carried = {
        "tags": [["a"], []],
        "lot": pl.Series(["x", None], dtype=pl.Categorical),
        "grade": pl.Series([None, "b"], dtype=pl.Enum(["a", "b"])),
        "made": [datetime.date(2020, 1, 2), None],
        "blank": pl.Series([None, None], dtype=pl.Null),
        "a.b": [1, 2],
        "*": [3, 4],
    }
    solids, columns = pl.DataFrame(carried).hstack(awkward(2, 1, "solid")), [f"solid_{column}" for column in carried]
    screen.write(solids, "17,2,2", path := tmp_path / f"out{ending}", columns=columns)
    found = pl.read_parquet(path) if ending == ".parquet" else pl.read_ipc(path)
    assert found.rows() == pl.DataFrame(carried).rows()


@pytest.mark.parametrize("name", ["out.parquet", "out"])
def test_parquet_keeps_to_what_every_reader_knows(name, sources, tmp_path):
    screen.write(*sources, tmp_path / name)
    (path,) = tmp_path.rglob("*.parquet")
    group = pq.read_metadata(path).row_group(0)
    for column in map(group.column, range(group.num_columns)):
        assert set(column.encodings) <= {"PLAIN", "RLE", "RLE_DICTIONARY"}
        assert column.compression in ("UNCOMPRESSED", "SNAPPY", "ZSTD")
    with path.open("rb") as file:
        found = pl.from_pandas(fastparquet.ParquetFile(file).to_pandas())
    assert_frame_equal(found, screen.scan(*sources).collect())


def test_row_groups_written_in_the_background_stay_in_order(tmp_path, monkeypatch):
    monkeypatch.setattr("screen._writing.parquet_writer._ROW_GROUP", 100)
    frame = pl.select(rank=pl.int_range(20_000)).with_columns(solid=pl.format("a long name, number {}", "rank"))
    write_file(tmp_path / "out.parquet", [frame[:10_000], *frame[10_000:].iter_slices(70)])
    assert_frame_equal(pl.read_parquet(tmp_path / "out.parquet"), frame)


@pytest.mark.parametrize("ending", [".parquet", ".arrow"])
def test_durations_zones_and_changing_categories_are_kept(ending, tmp_path):
    when = pl.lit(datetime.datetime(2020, 1, 1)).dt.replace_time_zone("Europe/Berlin")
    frame = pl.DataFrame({"lot": pl.Series(list("abcd"), dtype=pl.Categorical)}).with_columns(
        soak=datetime.timedelta(hours=24), when=when, lots=pl.concat_list("lot")
    )
    write_file(path := tmp_path / f"out{ending}", [frame[[0, 1]], frame[[3, 2]]])
    found = pl.read_parquet(path) if ending == ".parquet" else pl.read_ipc(path)
    assert found.rows() == frame[[0, 1, 3, 2]].rows()
    assert found["soak", "when"].schema == frame["soak", "when"].schema
