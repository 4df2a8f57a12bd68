import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library
from screen._reading.values.positions import position_names
from screen._substances.built_in import builtin

IN_MEMORY = {
    "lazy": lambda table: table.lazy(),
    "arrow": lambda table: table.to_arrow(),
    "arrow reader": lambda table: table.to_arrow().to_reader(),
    "pandas": lambda table: table.to_pandas(),
    "pandas index": lambda table: table.to_pandas().set_index("name").rename_axis(None),
    "pandas objects": lambda table: table.to_pandas().astype(object).replace({17.5: "17.5"}),
    "categories": lambda table: table.cast({"name": pl.Categorical, "delta_d": pl.Decimal(5, 1)}),
    "dict": lambda table: table.to_dict(as_series=False),
    "records": lambda table: table.to_dicts(),
    "list": lambda table: [table[:1], read_library(table[1:])],
}


@pytest.mark.parametrize("kind", IN_MEMORY)
def test_tables_in_memory(kind, clean):
    assert_frame_equal(read_library(IN_MEMORY[kind](clean)).table, clean)


@pytest.mark.parametrize("write", ["write_parquet", "write_ipc", "write_ipc_stream", "write_csv", "write_excel"])
@pytest.mark.parametrize("as_url", [False, True])
def test_the_content_decides_the_format(write, as_url, clean, tmp_path):
    path = tmp_path / "lib [1].dat"
    with path.open("wb") as file:
        getattr(clean, write)(file)
    assert_frame_equal(read_library(path.as_uri() if as_url else path).table, clean)


def test_clean_numbers_are_not_copied():
    values = np.full(5000, 17, np.float32)
    assert np.shares_memory(read_library(pl.DataFrame({"delta_d": values})).table["delta_d"].to_numpy(), values)


@pytest.mark.parametrize(("start", "stop"), [(0, 0), (0, 12_345), (998, 2001), (99_999_000, 100_003_003)])
def test_position_names(start, stop):
    assert position_names(start, stop).to_list() == [f"#{row}" for row in range(start, stop)]


def test_typed_substances_and_lists():
    library = read_library(["18.6, 10.5, -0.5", (18, 1, 2, 8.6), "builtin:polymers"])
    assert len(library) == 2 + len(builtin("polymers"))
    assert library.table.select("delta_h", "radius").head(2).rows() == [(-0.5, None), (2, 8.6)]
    assert read_library(library) is library
    assert repr(read_library("18,1,2")) == "<Library 18,1,2: 1 row of name, delta_d, delta_p, delta_h>"


def test_a_list_joins_carried_columns_of_different_types(clean):
    library = read_library([clean.with_columns(lot=1), clean.with_columns(lot=pl.lit(["a"]))])
    assert library.table["lot"].to_list() == ["1"] * 3 + ["a"] * 3


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("18.6,10.5", {}, "three or four finite numbers"),
        ("18.6,10.5,nan", {}, "three or four finite numbers"),
        ("18.6,10.5,7,0", {}, "above zero"),
        ("builtin:solvent", {}, "Did you mean 'solvents'"),
        ("polymers", {}, "no such file. Did you mean builtin:polymers"),
        ("", {}, "no such file"),
        ([], {}, "list of sources is empty"),
        (None, {}, "is not a source"),
        ("builtin:common", {"units": "cal"}, "not to a ready library"),
        ({"delta_d": [15]}, {"sheet": "a"}, "not a workbook"),
    ],
)
def test_bad_sources(source, options, message):
    with pytest.raises(ScreenError, match=message):
        read_library(source, **options)


def test_an_edit_of_a_built_in_does_not_reach_the_next_reader():
    builtin("common").table[0, "delta_d"] = 99.0
    assert builtin("common").table["delta_d"][0] != 99


def test_clean_sources_import_nothing_heavy(tmp_path, clean):
    clean.write_parquet(tmp_path / "a.parquet")
    clean.write_csv(tmp_path / "a.csv")
    script = """
import sys
from screen._reading.sources import read_library
from screen._reading.stream import open_library
from screen._substances.names import find_rows
find_rows(open_library('builtin:polymers').read(0, 1000), ['PMMA'])
assert not {'pyarrow', 'screen._reading.headers.plan'} & set(sys.modules)
read_library(sys.argv[1] + '/a.csv'), open_library(sys.argv[1] + '/a.parquet').read(0, 2)
assert not {'pandas', 'fastexcel', 'charset_normalizer', 'defusedxml'} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
