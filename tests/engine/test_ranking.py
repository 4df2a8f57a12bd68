import itertools

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._engine.ranking import filling, indexed
from tests.engine.cases import HANSEN, RANKED, SHAPES, awkward, naive_top

ROWS = ["solid_row", "liquid_row"]
OTHER_MODELS = ["owrk", "vocg", "neumann", "li-neumann", "wu", "lattice"]
SMALL_TASKS = {"TASK_ENTRIES": 200, "TASK_PAIRS": 3000, "BATCH_ENTRIES": 700, "SCAN_PAIRS": 250, "_SCAN_WIDTH": 37}
SMALL_TREES = {"_THREADED_POINTS": 300, "_CACHED_POINTS": 300, "_QUERIES_PER_CALL": 7, "_THREADED_PAIRS": 50}


def check(solids, liquids, by, k, per, worst, threads=2, **options):
    found = screen.top(solids, liquids, by=by, k=k, per=per, worst=worst, columns=ROWS, threads=threads, **options)
    assert_frame_equal(found, naive_top(solids, liquids, by, k, per, worst, **options), check_exact=True)


@pytest.fixture(params=["scan", "index"])
def method(request, tune):
    tune(INDEX_QUERIES=1, INDEX_PAIRS=10**15 if request.param == "scan" else 0, _SPARSE_SHARE=1.0, ENTRY_PAIRS=1)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
def test_every_ranking_is_a_sort_of_the_matrix(shape, per, method, tune):
    tune(**SMALL_TASKS, **SMALL_TREES)
    random = np.random.default_rng(SHAPES.index(shape))
    n, m = (700, 40) if per == "liquid" else (40, 700)
    solids, liquids = awkward(n, 1, "solid", shape), awkward(m, 2, "liquid", shape)
    for by, worst in itertools.product(RANKED, (False, True)):
        check(solids, liquids, by, int(random.choice([1, 3, 16, 17, 60])), per, worst, int(random.integers(1, 5)))


@pytest.mark.parametrize("options", [*({"model": name} for name in OTHER_MODELS), {"precision": 64}])
@pytest.mark.parametrize("shape", ["rounded", "collinear", "gaps"])
def test_other_models_and_precisions(options, shape, method):
    solids, liquids = awkward(90, 3, "solid", shape), awkward(300, 4, "liquid", shape)
    for by, per in itertools.product(["wetting", "adhesion"], ["solid", "liquid", "all"]):
        check(solids, liquids, by, 5, per, per == "liquid", **options)


@pytest.mark.parametrize(("n", "m"), [(0, 4), (4, 0), (1, 1), (1, 900), (900, 1), (7, 9)])
@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
def test_tiny_libraries_and_k_above_their_size(n, m, per, method, tune):
    tune(**SMALL_TASKS, **SMALL_TREES)
    for k in (2, 10**12):
        check(awkward(n, 1, "solid", "gaps"), awkward(m, 2, "liquid", "gaps"), "ra", k, per, False, threads=4)


@pytest.mark.parametrize(
    "where",
    [
        "ra < 3",
        "red <= 0.5 AND liquid_boiling_point < 150",
        "ra BETWEEN 2 AND 4",
        "ra > 6",
        "contact_angle > 10",
        "ra < 0",
    ],
)
@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
def test_where_applies_before_ranking(where, per, method, tune):
    tune(**SMALL_TASKS, TILE_PAIRS=900)
    solids, liquids = awkward(60, 1, "solid", "rounded"), awkward(200, 2, "liquid", "gaps")
    for by, worst in [("ra", False), ("ra", True), ("red", False), ("wetting", False)]:
        check(solids, liquids, by, 4, per, worst, where=where)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("per", ["solid", "liquid"])
def test_many_groups_among_few_candidates(shape, per, tune, monkeypatch):
    tune(INDEX_QUERIES=1, INDEX_PAIRS=0, QUERIES_PER_POINT=0, ENTRY_PAIRS=1, _THREADED_POINTS=1500)
    monkeypatch.setattr(indexed, "best_search", None)
    n, m = (2500, 70) if per == "solid" else (70, 2500)
    solids, liquids = awkward(n, 1, "solid", shape), awkward(m, 2, "liquid", shape)
    for by, k, threads in [("ra", 1, 1), ("ra", 16, 2), ("red", 3, 1)]:
        check(solids, liquids, by, k, per, False, threads)
    check(solids.head(5), liquids.head(5), "red", 5, per, False)


def test_a_large_screen_picks_the_index_and_gets_the_rows_of_the_scan(tune, monkeypatch):
    solids, liquids = awkward(200, 1, "solid", "rounded"), awkward(60_000, 2, "liquid", "rounded")
    with monkeypatch.context() as patch:
        patch.setattr(filling, "by_scan", None)
        found = [screen.top(solids, liquids, by=by) for by in RANKED]
    tune(INDEX_PAIRS=10**15)
    for by, frame in zip(RANKED, found, strict=True):
        assert_frame_equal(frame, screen.top(solids, liquids, by=by), check_exact=True)


@pytest.mark.parametrize("by", ["ra", "wetting"])
def test_more_pairs_than_32_bits_count_and_all_of_them_tied(by):
    same = pl.DataFrame({column: np.full(300_000, 17.0) for column in HANSEN})
    assert screen.top(same, same, by=by, k=2, columns=ROWS)["liquid_row"].to_list() == [0, 1] * 300_000
    last = pl.concat([same, same.head(1) + 5])
    best = screen.top(last, pl.concat([same + 1, same.head(1) + 5]), by="ra", k=1, per="all", columns=ROWS)
    assert best.row(0) == (1, 300_000, 300_000, 0.0)


def test_compatibility_is_red_only_when_every_solid_has_a_radius():
    with_radius, without, liquids = "18,10,7,8", "17,5,5", "builtin:common"
    assert screen.top(with_radius, liquids, columns=["liquid"]).columns == ["rank", "liquid", "red"]
    with pytest.warns(screen.ScreenWarning, match="no radius for 1 solid"):
        assert screen.top([with_radius, without], liquids, columns=["liquid"]).columns == ["rank", "liquid", "ra"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "weting"}, "'wetting'"),
        ({"per": "pair"}, "solid, liquid, all"),
        ({"k": 0}, "from 1"),
        ({"by": "red"}, "radius"),
    ],
)
def test_bad_rankings_are_refused(options, message):
    with pytest.raises(screen.ScreenError, match=message):
        screen.top("18,10,7", "builtin:common", **options)


def test_components_alone_are_pointed_to_wetting():
    with pytest.raises(screen.ScreenError, match="--by wetting"):
        screen.top(pl.DataFrame({"gamma_dispersive": [30.0], "gamma_polar": 3.0}), "builtin:common", model="owrk")
