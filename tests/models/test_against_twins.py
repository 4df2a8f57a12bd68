"""Every registered model against its twin, through each way of asking."""

import re

import numpy as np
import polars as pl
import pytest

import screen
from bench.synthetic import library
from screen._engine.pairs.quantities import quantity
from screen._engine.pairs.screen import plan
from screen._models.registry import MODEL_NAMES, find_model
from tests.twins import TWINS, columns_of, contact_angle

pytestmark = pytest.mark.parametrize("model", MODEL_NAMES)

COLUMNS = ["solid_tension", "liquid_tension", "interfacial_tension", "contact_angle"]


def libraries(model, solids=60, liquids=203):
    return library(solids, 1, "solid", models=[model]), library(liquids, 2, "liquid", models=[model])


def expected(model, solids, liquids):
    return TWINS[model](columns_of(solids), columns_of(liquids))


def test_float64_matches_the_twin(model):
    solids, liquids = libraries(model)
    solid, liquid, between = expected(model, solids, liquids)
    found = screen.matrix(solids, liquids, model=model, columns=COLUMNS, precision=64)
    wanted = (solid[:, None], liquid, between, contact_angle(solid, liquid, between))
    assert np.isfinite(between).all()
    for column, values in zip(COLUMNS, wanted, strict=True):
        grid = found[column].to_numpy().reshape(between.shape)
        np.testing.assert_allclose(grid, np.broadcast_to(values, between.shape), atol=1e-8, err_msg=column)


def test_float32_angles_are_within_the_promised_error(model):
    solids, liquids = libraries(model, 500, 2000)
    found = screen.scan(solids, liquids, model=model, columns=["contact_angle"]).collect()["contact_angle"]
    wanted = contact_angle(*expected(model, solids, liquids)).ravel()
    assert found.dtype == pl.Float32
    assert 0.05 < (wanted > 0).mean() < 0.999
    assert np.abs(found.to_numpy() - wanted).max() < 0.15


def test_top_finds_the_best_wetting_liquids(model):
    solids, liquids = libraries(model)
    solid, liquid, between = expected(model, solids, liquids)
    best = -np.sort(-(solid[:, None] - between) / liquid, axis=1)[:, :3]
    found = screen.top(solids, liquids, model=model, by="wetting", k=3, columns=["wetting_index"])
    np.testing.assert_allclose(found["wetting_index"].to_numpy(), best.ravel(), atol=1e-5)


def test_a_large_ranking_is_exact(model):
    """Large enough for the index, where the model's form allows one."""
    solids, liquids = libraries(model, 600, 8000)
    options = {"model": model, "columns": ["work_of_adhesion"]}
    grid = screen.matrix(solids, liquids, **options)[0].to_numpy().reshape(600, 8000)
    found = screen.top(solids, liquids, by="adhesion", k=1, worst=True, **options)["work_of_adhesion"]
    np.testing.assert_array_equal(found.to_numpy(), grid.min(axis=1))
    solid, liquid, between = expected(model, solids.head(5), liquids)
    np.testing.assert_allclose(grid[:5], solid[:, None] + liquid - between, rtol=1e-5)


def test_twin_keeps_float32(model):
    tensions = TWINS[model](*(columns_of(table, np.float32) for table in libraries(model)))
    assert [values.dtype for values in tensions] == [np.float32] * 3


def test_a_missing_input_gives_null_and_one_notice(model):
    solids, liquids = libraries(model, 2, 3)
    column = find_model(model).liquid_inputs[0][-1]
    liquids = liquids.with_columns(pl.when(pl.col("name") != "liquid 1").then(column))
    with pytest.warns(screen.ScreenWarning) as notices:
        found = screen.matrix(solids, liquids, model=model, columns=COLUMNS[2:])
    assert [found[column].is_null().to_pylist() for column in COLUMNS[2:]] == [[False, True, False] * 2] * 2
    assert [column in str(told.message) and "liquid 1" in str(told.message) for told in notices] == [True]


def test_the_grid_loop_is_vectorised_in_float32(model):
    # An inner-product model gets its angles from a shared loop, so its own code is in the interfacial tension.
    column = "interfacial_tension" if find_model(model).inner_product else "contact_angle"
    planned = plan(*libraries(model, 2, 64), model=model, columns=[column])
    loops, terms = quantity(column, planned.physics.model)
    sides = [terms(source.whole()) for source in planned.chunks.values()]
    assembly = loops.grid.assembly(*sides, np.empty((2, 64), np.float32), False)
    assert re.search(r"mulps|fmul(\.4s)?\s+v\d+", assembly)
    assert not re.search(r"cvtps2pd|cvtss2sd|fcvtl|\b(exp|acos)f?\b", assembly)
