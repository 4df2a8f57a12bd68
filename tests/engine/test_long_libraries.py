"""A Parquet library read in chunks gives what the same library gives in memory."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from tests.engine.cases import awkward


@pytest.fixture(params=[(230, 20), (20, 230), (120, 130)])
def both_ways(request, tmp_path, tune):
    tune(
        CHUNK_ROWS=50,
        _GATHERED_ROWS=300,
        BATCH_ENTRIES=90,
        TASK_ENTRIES=30,
        LEAST_ROWS=400,
        INDEX_PAIRS=0,
        INDEX_QUERIES=1,
    )
    tables = awkward(request.param[0], 1, "solid", "rounded"), awkward(request.param[1], 2, "liquid", "gaps")
    paths = tmp_path / "solids.parquet", tmp_path / "liquids.parquet"
    for table, path in zip(tables, paths, strict=True):
        table.write_parquet(path, row_group_size=33)
    return tables, paths


@pytest.mark.parametrize(
    "where", [None, "ra < 2", "liquid_boiling_point < 100 AND solid_row % 3 = 0", "liquid_row > 999"]
)
def test_run(both_ways, where, tmp_path):
    tables, paths = both_ways
    options = {"where": where, "columns": ["solid", "liquid_row", "ra", "liquid_boiling_point"]}
    expected = screen.scan(*tables, **options).collect()
    assert_frame_equal(screen.scan(*paths, **options).collect(), expected)
    assert screen.matrix(*paths, **options).to_pydict() == expected.to_dict(as_series=False)
    if len(tables[0]) != 120:
        screen.write(*paths, tmp_path / "out", **options)
        assert_frame_equal(pl.read_parquet(tmp_path / "out" / "*.parquet"), expected)


@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
@pytest.mark.parametrize(
    "options", [{"k": 3}, {"k": 70, "by": "wetting"}, {"where": "contact_angle > 5 AND solid_row > 7"}]
)
def test_top(both_ways, per, options):
    tables, paths = both_ways
    assert_frame_equal(screen.top(*paths, per=per, **options), screen.top(*tables, per=per, **options))


def test_names_are_found_in_any_chunk(both_ways):
    tables, paths = both_ways
    names = {
        "solid": [tables[0]["name"][-1].upper(), "solid 1", f"#{len(tables[0]) - 3}"],
        "liquid": tables[1]["name"][-2],
    }
    assert_frame_equal(screen.scan(*paths, **names).collect(), screen.scan(*tables, **names).collect())
    with pytest.raises(screen.ScreenError, match="absent"):
        screen.scan(*paths, solid="absent")
