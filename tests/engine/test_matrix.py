import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._engine.planning.columns import FIXED
from tests.engine.cases import HANSEN, SHAPES, awkward, everything
from tests.twins import columns_of, contact_angle, hansen

PMMA, ACETONE = "18.64,10.52,7.51,8.59", "15.5,10.4,7.0"


def twin(solids, liquids):
    s, q = columns_of(solids), columns_of(liquids)
    solid, liquid, between = hansen(s, q)
    one, other = (np.column_stack([2 * table["delta_d"], table["delta_p"], table["delta_h"]]) for table in (s, q))
    ra = np.linalg.norm(one[:, None] - other, axis=2)
    lengths = np.outer(np.linalg.norm(one, axis=1), np.linalg.norm(other, axis=1))
    return {
        "ra": ra,
        "red": ra / s["radius"][:, None],
        "chi": q["molar_volume"] * ra**2 / (4 * 8.314 * 298.15),
        "solid_tension": solid[:, None] + np.zeros(len(liquid)),
        "liquid_tension": liquid + np.zeros((len(solid), 1)),
        "interfacial_tension": between,
        "wetting_index": (solid[:, None] - between) / liquid,
        "contact_angle": contact_angle(solid, liquid, between),
        "work_of_adhesion": solid[:, None] + liquid - between,
        "spreading": solid[:, None] - liquid - between,
        "vector_angle": np.degrees(np.arccos(np.clip(one @ other.T / lengths, -1, 1))),
    }


@pytest.mark.parametrize("precision", [32, 64])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("n", "m"), [(0, 5), (5, 0), (1, 1), (1, 70), (70, 1), (41, 133)])
def test_every_column_matches_the_twin(n, m, shape, precision, tune):
    tune(_FILL_PAIRS=97)
    solids, liquids = awkward(n, 1, "solid", shape), awkward(m, 2, "liquid", shape)
    table = screen.matrix(solids, liquids, columns=FIXED, precision=precision, threads=3)
    assert table.column_names == list(FIXED)
    assert table["solid"].to_pylist() == np.repeat(solids["name"], m).tolist()
    assert table["liquid_row"].to_pylist() == list(range(m)) * n
    for column, expected in twin(solids, liquids).items():
        assert table[column].type == pa.from_numpy_dtype(f"float{precision}")
        assert table[column].null_count == np.isnan(expected).sum()
        tolerance = {32: (1e-4, 0.15), 64: (1e-10, 1e-5)}[precision][column.endswith("angle")]
        np.testing.assert_allclose(
            table[column].to_numpy().reshape(n, m), expected, rtol=0, atol=tolerance, err_msg=column
        )


def test_float32_stays_close_where_the_angle_is_most_sensitive():
    both = awkward(600, 3, "solid").with_columns(exposed_h=True)
    near = both.with_columns(pl.col(HANSEN) + 1e-4)
    single, double = (everything(both, near, ["contact_angle"], precision=bits).to_series() for bits in (32, 64))
    assert (single - double).abs().max() < 0.15


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "where",
    [
        "ra < 3",
        "ra <= 3 AND ra > 1 AND liquid_boiling_point < 150 AND solid_row > 3",
        "0.4 >= red AND contact_angle > 0",
        "red BETWEEN 0.2 AND 0.5",
        "ra < 2 OR solid_radius > 10",
        "NOT ra < 3",
        "ra <> 3",
        "ra < -1",
        "liquid_tension > 35 AND liquid LIKE '%1'",
        "ra IS NULL",
        "1 = 0",
        "(ra < 3) = (red < 1) AND liquid_row IN (1, 2, 3)",
        "CASE WHEN ra < 5 THEN red ELSE 2 END < 1",
    ],
)
def test_where_keeps_what_a_filter_would(where, shape, indexed, tune):
    tune(TILE_PAIRS=500, INDEX_PAIRS=0 if indexed else 10**12, _SPARSE_SHARE=1.0, _SOLIDS_PER_COUNT=17)
    solids, liquids = awkward(45, 1, "solid", shape), awkward(160, 2, "liquid", shape)
    columns = ["solid", "liquid", "solid_row", "liquid_row", "interfacial_tension"]
    tested = list(dict.fromkeys(columns + pl.sql_expr(where).meta.root_names()))
    expected = everything(solids, liquids, tested).filter(pl.sql_expr(where)).select(columns)
    assert_frame_equal(everything(solids, liquids, columns, where=where), expected, check_exact=True)
    assert_frame_equal(screen.scan(solids, liquids, columns=columns, where=where, threads=3).collect(), expected)


def test_default_columns_follow_the_libraries():
    assert screen.matrix(ACETONE, ACETONE).column_names == [
        "solid",
        "liquid",
        "ra",
        "interfacial_tension",
        "contact_angle",
    ]
    table = screen.matrix(PMMA, [ACETONE, ACETONE])
    assert table.column_names == ["solid", "liquid", "ra", "red", "interfacial_tension", "contact_angle", "liquid_row"]
    assert pa.types.is_dictionary(table["liquid"].type)
    assert table.to_pandas()["liquid"].nunique() == 1


def test_a_library_column_whose_name_is_taken_gets_an_underscore():
    solids = awkward(2, 1, "solid").with_columns(tension=pl.Series([7, 8]), row=pl.Series(["a", "b"]))
    table = screen.matrix(solids, ACETONE, columns=["solid_tension_", "solid_row_", "solid_row"])
    assert table.to_pydict() == {"solid_tension_": [7, 8], "solid_row_": ["a", "b"], "solid_row": [0, 1]}


def test_selection_keeps_the_rows_of_the_source():
    table = screen.matrix("builtin:polymers", "builtin:common", solid="pmma", liquid=["67-64-1"], columns=FIXED[:5])
    (row,) = table.to_pylist()
    assert screen.read_library("builtin:common").table["name"][row["liquid_row"]] == row["liquid"] == "acetone"
    assert screen.read_library("builtin:polymers").table["name"][row["solid_row"]] == "PMMA"
    assert row["ra"] == pytest.approx(39.7**0.5, abs=0.01)


@pytest.mark.parametrize("temperature", [75, "75C", "348.15K"])
def test_temperature_moves_liquids_and_only_solids_that_expand(temperature):
    solids = pl.DataFrame({"delta_d": 18.0, "delta_p": 10.0, "delta_h": 7.0, "expansion": [None, 0.0002]})
    liquid = pl.DataFrame({"delta_d": [16.0], "delta_p": 9.0, "delta_h": 19.0, "molar_volume": 60.0})

    def warmed(d, p, h, alpha):
        return np.array([2 * d, p, h]) * np.exp(-50 * np.array([1.25 * alpha, 0.5 * alpha, 0.00122 + 0.5 * alpha]))

    ra = np.linalg.norm([[36, 10, 7], warmed(18, 10, 7, 0.0002)] - warmed(16, 9, 19, 0.001), axis=1)
    table = screen.matrix(solids, liquid, columns=["ra", "chi"], temperature=temperature, precision=64)
    np.testing.assert_allclose(table["ra"], ra)
    np.testing.assert_allclose(table["chi"], 60 * ra**2 / (4 * 8.314 * 348.15))


def test_a_column_reshapes_without_a_copy():
    table = screen.matrix(awkward(30, 1, "solid"), awkward(20, 2, "liquid"), columns=["ra"])
    (chunk,) = table["ra"].chunks
    assert chunk.to_numpy(zero_copy_only=True).reshape(30, 20).ctypes.data == chunk.buffers()[1].address
    assert pl.from_arrow(table)["ra"].to_numpy().ctypes.data == chunk.buffers()[1].address


def test_a_result_too_large_for_memory_is_refused():
    many = pl.DataFrame({column: np.full(2_000_000, 17.0) for column in HANSEN})
    with pytest.raises(screen.ScreenError, match=r"4,000,000,000,000 rows.*scan.*top.*write"):
        screen.matrix(many, many)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "hanson"}, "Did you mean 'hansen'"),
        ({"model": "owrk"}, "gamma_dispersive.*Models that would work: hansen"),
        ({"params": {"tau": "thin"}}, "tau needs a number"),
        ({"params": {"tua": 1}}, "Did you mean 'tau'"),
        ({"columns": ["contact_angel"]}, "Did you mean 'contact_angle'"),
        ({"columns": ["ra", "ra"]}, "twice"),
        ({"columns": []}, "empty"),
        ({"columns": ["chi"]}, "molar_volume"),
        ({"where": "ra <"}, "Cannot use the condition"),
        ({"where": "ra + 1"}, "not true or false"),
        ({"where": "liquid > 3"}, "Cannot use the condition"),
        ({"where": "rah < 1"}, "Unknown column 'rah'"),
        ({"where": "ra < avg(ra)"}, "one at a time"),
        ({"where": pl.col("ra").rank() < 3}, "one at a time"),
        ({"where": "COUNT(*) > 1"}, "one at a time"),
        ({"where": pl.int_range(pl.len()) < 5}, "one at a time"),
        ({"where": "red < 1 AND 20 < contact_angle < 60"}, "cannot be chained"),
        ({"where": "liquid_delta_d < 350K"}, "'K' is left over"),
        ({"columns": [pl.col("ra"), pl.col("red")]}, "list of names"),
        ({"temperature": "-1K"}, "absolute zero"),
        ({"temperature": float("nan")}, "absolute zero"),
        ({"precision": 16}, "32 or 64"),
        ({"threads": 0}, "from 1 up"),
        ({"solid": "nylon"}, "nylon"),
    ],
)
def test_bad_options_are_refused_with_a_remedy(options, message):
    with pytest.raises(screen.ScreenError, match=message):
        screen.scan(PMMA, ACETONE, **options)
