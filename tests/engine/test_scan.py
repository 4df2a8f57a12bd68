import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from bench.synthetic import library
from screen._engine.pairs.pair_columns import Pairs
from tests.engine.cases import awkward, everything

COLUMNS = ["solid", "liquid", "ra", "contact_angle", "liquid_boiling_point"]
NEAR = pl.col("ra") < 5

QUERIES = {
    "all": lambda rows: rows,
    "projected": lambda rows: rows.select("contact_angle", "solid"),
    "filtered on a dropped column": lambda rows: rows.filter(NEAR).select("liquid"),
    "filtered on both": lambda rows: rows.filter(NEAR, pl.col("liquid_boiling_point") < 100),
    "limited": lambda rows: rows.head(777),
    "no rows": lambda rows: rows.head(0),
    "limit then filter": lambda rows: rows.head(900).filter(NEAR).select("solid"),
    "filter then limit": lambda rows: rows.filter(NEAR).head(50),
    "sliced": lambda rows: rows.slice(1000, 300),
    "counted": lambda rows: rows.select(pl.len()),
    "against the mean": lambda rows: rows.filter(pl.col("ra") < pl.col("ra").median()),
    "grouped": lambda rows: rows.group_by("solid").agg(pl.col("ra").min()).sort("solid"),
}


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("query", QUERIES)
def test_pushed_down_queries_match_the_eager_ones(query, engine, tune):
    tune(TILE_PAIRS=300)
    solids, liquids = awkward(30, 1, "solid"), awkward(110, 2, "liquid", "gaps")
    found = QUERIES[query](screen.scan(solids, liquids, columns=COLUMNS)).collect(engine=engine)
    assert_frame_equal(found, QUERIES[query](everything(solids, liquids, COLUMNS)))


def test_only_what_a_query_needs_is_computed(monkeypatch):
    computed, fill = {}, Pairs.fill

    def counting(pairs, outs):
        computed.update({column: computed.get(column, 0) + pairs.size for column in outs})
        return fill(pairs, outs)

    rows = screen.scan(library(20_000, 1, "solid"), library(20_000, 2, "liquid"), threads=1)
    monkeypatch.setattr(Pairs, "fill", counting)
    assert rows.select("ra").head(5).collect().height == 5
    assert list(computed) == ["ra"]
    assert computed.pop("ra") < 2 * 10**6
    near = rows.filter(pl.col("ra") < 0.1).select("contact_angle").collect()
    assert computed["contact_angle"] == near.height > 0
    assert computed["ra"] < 3 * near.height
