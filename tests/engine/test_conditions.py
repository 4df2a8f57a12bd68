"""Every path through the engine keeps the rows that plain Polars keeps of the whole matrix."""

import functools
import operator
import warnings

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._engine.planning.logic import Joined, conjuncts
from screen._engine.planning.ranges import Range, lowered
from screen._engine.planning.sql import sql_condition
from screen._engine.ranking import indexed
from tests.engine.cases import RANKED, SHAPES, awkward, everything, naive_top

ROWS = ["solid_row", "liquid_row"]
COMPUTED = [
    *("ra", "red", "chi", "vector_angle"),
    *("interfacial_tension", "wetting_index", "contact_angle", "work_of_adhesion", "spreading"),
    *("contact_angle_low", "contact_angle_high"),
]
OPAQUE = ["solid_row % 5 <> liquid_row % 5", "ra > liquid_boiling_point / 20", "red IS NULL", "liquid_row % 50 = 0"]


def random_condition(random, matrix, depth=2):
    """Its numbers are values of the matrix, so that pairs lie on the very bounds."""
    if depth and random.random() < 0.7:
        parts = [random_condition(random, matrix, depth - 1) for _ in range(random.integers(2, 4))]
        return ("NOT ({})" if random.random() < 0.2 else "({})").format(random.choice([" AND ", " OR "]).join(parts))
    if random.random() < 0.12:
        return random.choice(OPAQUE)
    column = random.choice(COMPUTED)
    low, high = (f"{value:.17e}" for value in sorted(random.choice(matrix[column].drop_nulls().to_numpy(), 2)))
    sign = random.choice(["<", "<=", ">", ">=", "<>", "=", "BETWEEN", "NOT BETWEEN"])
    if "BETWEEN" in sign:
        return f"{column} {sign} {low} AND {high}"
    return f"{column} {sign} {low}" if random.random() < 0.8 else f"{high} {sign} {column}"


@pytest.fixture
def always_indexed(tune):
    tune(
        INDEX_QUERIES=1,
        INDEX_PAIRS=0,
        _SPARSE_SHARE=1.0,
        ENTRY_PAIRS=1,
        DEEP_ENTRIES=900,
        _PILOT_STEP=4,
        _THREADED_POINTS=600,
    )


@pytest.mark.parametrize(("shape", "model"), [*((shape, "hansen") for shape in SHAPES), ("gaps", "neumann")])
def test_random_conditions(shape, model, always_indexed):
    random = np.random.default_rng(SHAPES.index(shape))
    for per in ("solid", "liquid", "all") if model == "hansen" else ("solid",):
        n, m = (900, 25) if per == "liquid" else (25, 900)
        solids, liquids = awkward(n, 1, "solid", shape), awkward(m, 2, "liquid", shape)
        matrix = everything(solids, liquids, [*ROWS, *COMPUTED, "liquid_boiling_point"], model=model)
        for _ in range(6 if model == "hansen" else 15):
            where = random_condition(random, matrix)
            # Under another model, each further set of columns would compile a search of its own.
            where = where if model == "hansen" else f"({where}) AND ({' OR '.join(f'{c} < 1e30' for c in COMPUTED)})"
            by, k, worst = random.choice(list(RANKED)), int(random.choice([1, 4, 16, 30])), random.random() < 0.3
            options = {"by": by, "k": k, "per": per, "worst": bool(worst), "where": where, "model": model}
            found = screen.top(solids, liquids, columns=ROWS, **options)
            assert_frame_equal(found, naive_top(solids, liquids, **options), check_exact=True)
            kept = everything(solids, liquids, ROWS, where=where, model=model)
            assert_frame_equal(kept, matrix.filter(pl.sql_expr(where)).select(ROWS))


@pytest.mark.parametrize(
    "where", ["contact_angle > 0", "contact_angle = 0", "contact_angle >= 180", "contact_angle < 180", "ra < 0"]
)
def test_ranges_at_the_ends_of_a_scale_need_no_second_search(where, always_indexed, monkeypatch):
    monkeypatch.setattr(indexed, "_DEEPER", 10**9)
    monkeypatch.setattr(indexed, "_scan", None)
    solids, liquids = awkward(20, 1, "solid"), awkward(900, 2, "liquid")
    for worst in (False, True):
        found = screen.top(solids, liquids, by="wetting", k=3, worst=worst, where=where, columns=ROWS)
        assert_frame_equal(found, naive_top(solids, liquids, "wetting", 3, "solid", worst, where))


def test_pairs_beyond_the_pole_are_counted_by_the_index_as_by_a_scan(tune):
    solids, liquids = awkward(40, 1, "solid", "gaps"), awkward(300, 2, "liquid", "gaps")

    def counts():
        with pytest.warns(screen.ScreenWarning) as told:
            screen.top(solids, liquids, by="wetting", model="neumann", params={"set": "water"}, columns=ROWS)
        return [str(warning.message) for warning in told if "outside the domain" in str(warning.message)]

    scanned = counts()
    tune(INDEX_QUERIES=1, INDEX_PAIRS=0)
    assert counts() == scanned != []


def ranges_of(where):
    condition = sql_condition(where) if isinstance(where, str) else where
    return lowered(Joined(True, conjuncts(condition)), ["ra", "red"], np.float64)


@pytest.mark.parametrize(
    "where",
    [
        "ra >= 1 AND ra <= 2.5",
        "ra BETWEEN 1 AND 2.5 AND solid <> liquid",
        "NOT (1 > ra OR ra > 2.5)",
        "ra BETWEEN 1 AND 2 OR ra BETWEEN 1.5 AND 2.5",
        pl.col("ra").is_between(1, 2.5),
        pl.all_horizontal(pl.col("ra") >= 1, ~(pl.col("ra") > pl.lit(2.5, pl.Float32))),
    ],
)
def test_spellings_of_one_range(where):
    assert ranges_of(where) == Range("ra", 1, 2.5)


def test_a_function_is_never_taken_for_a_bound(always_indexed):
    where = pl.map_batches(
        [pl.col("ra"), pl.lit(1.0)], lambda s: (s[0] < s[1]) | s[0].is_between(20, 21), pl.Boolean, is_elementwise=True
    )
    assert ranges_of(where) is ranges_of("ra < 1 OR solid = liquid") is ranges_of("ra % 2 < 1") is None
    solids, liquids = awkward(30, 1, "solid"), awkward(300, 2, "liquid")
    assert_frame_equal(
        everything(solids, liquids, ["ra"], where=where), everything(solids, liquids, ["ra"]).filter(where)
    )


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("{0} BETWEEN 56.1 AND 78.3", 3),
        ("{0} not between 56.1 and 78.3", 0),
        ("CASE WHEN {0} BETWEEN 56.1 AND 64.7 AND ra >= 0 THEN true ELSE false END", 2),
        ("{0} IN (56.1, 78.3) /* AND ( */ AND liquid NOT LIKE '% AND 1.5'", 2),
    ],
)
def test_float32_columns_keep_their_end_points(where, rows):
    liquids = awkward(3, 1, "liquid").with_columns(boiling_point=pl.Series([56.1, 64.7, 78.3], dtype=pl.Float32))
    assert screen.matrix("18,10,7", liquids, where=where.format("liquid_boiling_point")).num_rows == rows


def test_long_conditions_work_up_to_a_stated_limit():
    tests = [f"ra <> {number}.5" for number in range(1500)]
    expected = screen.matrix("18,10,7", "builtin:common", where="ra < 5").num_rows
    assert screen.matrix("18,10,7", "builtin:common", where=" AND ".join([*tests, "ra < 5"])).num_rows == expected
    chain = functools.reduce(operator.and_, [pl.col("ra") < 5 + number for number in range(1500)])
    assert screen.matrix("18,10,7", "builtin:common", where=chain).num_rows == expected
    for where, limit in [
        (" OR ".join(tests * 7), "10,000 tests"),
        ("ra" + " + 1" * 300 + " < 5", "200 operators"),
        ("(" * 60 + "ra < 5" + ")" * 60, "50 deep"),
    ]:
        with pytest.raises(screen.ScreenError, match=limit) as refusal:
            screen.matrix("18,10,7", "builtin:common", where=where)
        assert len(str(refusal.value)) < 500


def liquids_where(where, liquids="builtin:common"):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        found = screen.matrix("18,10,7", liquids, where=where, columns=["liquid"])["liquid"].to_pylist()
    return set(found), " ".join(str(warning.message) for warning in told)


@pytest.mark.parametrize(
    "where",
    [
        "liquid NOT IN ('NMP','DMF')",
        "liquid <> 'nmp' AND NOT '68-12-2' = liquid_name",
        "NOT (liquid = 'NMP' OR (liquid IN ('DMF') AND ra >= 0))",
        ~pl.col("liquid").is_in({"NMP", "DMF"}),
    ],
)
def test_names_match_as_they_do_when_chosen(where):
    chosen = set(screen.matrix("18,10,7", "builtin:common", liquid=["NMP", "DMF"])["liquid"].to_pylist())
    assert len(chosen) == 2
    assert liquids_where(None)[0] - liquids_where(where)[0] == chosen


def test_a_name_that_matches_nothing_gets_a_notice():
    kept, told = liquids_where("liquid NOT IN ('acetnoe', 'water')")
    assert "acetone" in kept and "water" not in kept
    assert "matches nothing" in told and "Did you mean 'acetone'" in told


def test_a_shared_name_still_stands_for_all_that_bear_it():
    twins = awkward(3, 1, "liquid").with_columns(
        name=pl.Series(["a", "a", "b"]), cas=pl.Series(["64-17-5", "67-64-1", None])
    )
    assert screen.matrix("18,10,7", twins, where="liquid IN ('a', 'B')").num_rows == 3


def test_blends_match_names_too():
    with pytest.raises(screen.ScreenError, match="Loosen"):
        screen.blend("builtin:common", solids="PMMA", liquid=["NMP", "DMF"], where="name NOT IN ('NMP', 'DMF')")


def test_liquids_dropped_for_a_missing_value_are_counted_and_named():
    liquids = awkward(5, 1, "liquid").with_columns(
        flash_point=pl.Series([70, 20, None, None, None], dtype=pl.Float64),
        has_flash_point=pl.Series([True, True, None, False, None]),
        boiling_point=pl.Series([100.0, 100, 100, 100, 300]),
    )
    kept, told = liquids_where("liquid_flash_point > 60 AND liquid_boiling_point < 200", liquids)
    assert kept == {"liquid 0"}
    assert "1 liquid only because liquid_flash_point is unknown: liquid 2; and 1 liquid with no flash point" in told
    assert "left out" not in liquids_where("liquid_flash_point IS NULL OR liquid_flash_point > 60", liquids)[1]
    assert "3 liquids whose liquid_flash_point is unknown" in liquids_where("liquid_flash_point > ra", liquids)[1]
    assert "unknown" not in liquids_where("liquid_flash_point > ra OR liquid_flash_point IS NULL", liquids)[1]
