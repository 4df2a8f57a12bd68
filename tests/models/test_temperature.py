"""Measured tensions away from 25 °C."""

import math

import polars as pl
import pytest

import screen
from screen._models.registry import all_models


def at(temperature, liquids, solids=None, column="liquid_tension"):
    solids = pl.DataFrame(solids or {"surface_tension": [30.0]})
    options = {"model": "girifalco-good", "columns": [column], "temperature": temperature, "precision": 64}
    return screen.matrix(solids, pl.DataFrame(liquids), **options)[column].to_pylist()


def test_each_liquid_takes_the_best_method_that_its_columns_allow():
    water = screen.read_library("builtin:common").table.filter(name="water")
    tension, critical, expansion = water.select("surface_tension", "critical_temperature", "expansion").row(0)
    poorer = [water.drop("abraham_c"), water.drop("abraham_c", "critical_temperature"), water.select("surface_tension")]
    kabudi, guggenheim, vector, bare = at(75, pl.concat([water, *poorer], how="diagonal"))

    assert kabudi == pytest.approx(63.6, rel=0.025)
    assert guggenheim == pytest.approx(tension * ((critical - 75) / (critical - 25)) ** (11 / 9))
    squares = [4 * 15.5**2, 16.0**2, 42.3**2]
    rates = [2.5 * expansion, expansion, 0.00244 + expansion]
    warmed = sum(square * math.exp(-50 * rate) for square, rate in zip(squares, rates, strict=True))
    assert vector == pytest.approx(tension * warmed / sum(squares))
    assert bare == pytest.approx(tension * math.exp(-0.125))


def test_there_is_no_tension_above_the_critical_point():
    assert at(120, {"surface_tension": [10.0], "critical_temperature": [100.0]}) == [None]


def test_a_solid_moves_only_with_its_own_expansion():
    solids = {"surface_tension": [40.0, 40.0], "expansion": [None, 2e-4]}
    assert at(75, {"surface_tension": [30.0]}, solids, "solid_tension") == pytest.approx([40, 40 * math.exp(-0.025)])


@pytest.mark.parametrize("model", all_models(), ids=lambda model: model.name)
def test_a_model_follows_temperature_or_says_that_it_cannot(model, recwarn):
    solids = "sample_data/molecular_solids.csv" if model.name == "lattice" else "builtin:surfaces"
    options = {"model": model.name, "liquid": "heptane", "columns": ["liquid_tension"]}
    cool, warm = (screen.matrix(solids, "builtin:common", temperature=t, **options)[0][0].as_py() for t in (25, 45))
    told = any("cannot follow temperature" in str(notice.message) for notice in recwarn)
    assert (warm < cool, told) == (model.follows_temperature, not model.follows_temperature)
