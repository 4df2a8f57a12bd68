"""The range of a contact angle, and the notices on two liquids."""

import warnings

import numpy as np
import polars as pl
import pytest

import screen
from bench.synthetic import library
from screen._models.registry import find_model
from screen._substances.reference import reference
from tests.twins import TWINS, columns_of

RANGE = ["contact_angle_low", "contact_angle_high"]


def with_notices(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        return pl.DataFrame(call(*arguments, **options)), "\n".join(str(notice.message) for notice in told)


@pytest.mark.parametrize("model", ["hansen", "hansen-split", "li-neumann"])
def test_the_range_is_a_margin_in_the_unclipped_cosine(model):
    solids, liquids = library(20, 1, "solid", models=[model]), library(50, 2, "liquid", models=[model])
    solid, liquid, between = TWINS[model](columns_of(solids), columns_of(liquids))
    cosine, errors = ((solid[:, None] - between) / liquid).ravel(), find_model(model).errors
    # These solids have no measured tension for hansen-split to start from, so its range is wider.
    margin = errors.cosine_margin_without_tension or errors.cosine_margin
    wanted = np.degrees(np.arccos(np.clip([cosine + margin, cosine - margin], -1, 1))).T
    found = screen.scan(solids, liquids, model=model, columns=RANGE, precision=64).collect()
    np.testing.assert_allclose(found.to_numpy(), wanted, atol=1e-6)

    kept = screen.top(solids, liquids, model=model, k=50, columns=RANGE, precision=64, where="contact_angle_high < 60")
    assert 0 < kept.height == (wanted[:, 1] < 60).sum()


@pytest.mark.parametrize("model", ["hansen", "hansen-split"])
def test_the_range_holds_four_measurements_in_five(model):
    columns = ["solid", "liquid", *RANGE]
    found, _ = with_notices(screen.matrix, "builtin:polymers", "builtin:solvents", model=model, columns=columns)
    found = found.with_columns(pl.col("solid", "liquid").cast(pl.String)).join(reference("more_angles"), columns[:2])
    assert found.height > 70
    assert found.select(pl.col("angle").is_between(*RANGE).mean()).item() >= 0.8


def test_no_angle_gives_no_range():
    liquids = pl.DataFrame({"delta_d": [None, 16.0], "delta_p": 1.0, "delta_h": 1.0})
    found, told = with_notices(screen.matrix, "18,5,5", liquids, columns=RANGE)
    assert (found.null_count().row(0), "Null contact_angle_low" in told) == ((1, 1), True)


def test_a_model_with_too_few_measurements_refuses_a_range():
    with pytest.raises(screen.ScreenError, match="Too few measured angles"):
        screen.matrix("builtin:polymers", "builtin:common", model="psp", columns=RANGE)


def test_two_liquids_that_should_mix_get_a_notice():
    chosen = {"solid": "water", "liquid": ["acetone", "ethanol", "toluene"]}
    _, told = with_notices(screen.matrix, "builtin:common", "builtin:common", **chosen)
    (mixing,) = (line for line in told.splitlines() if line.startswith("Should mix with water"))
    assert ["acetone" in mixing, "ethanol" in mixing, "toluene" in mixing] == [True, True, False]
    assert "A contact angle means nothing on a liquid: water." in told


@pytest.mark.parametrize(("solids", "columns"), [("builtin:materials", None), ("builtin:common", ["ra"])])
def test_no_such_notice_for_solids_or_a_mere_distance(solids, columns):
    _, told = with_notices(screen.matrix, solids, "builtin:common", columns=columns)
    assert ("mix" in told, "on a liquid" in told) == (False, False)


def test_the_split_model_asks_what_a_substance_is_only_where_that_matters():
    bare = pl.DataFrame({"name": "resin", "delta_d": 18.0, "delta_p": 5.0, "delta_h": 5.0})
    measured = bare.with_columns(surface_tension=40.0)
    screens = [(measured, bare), ("water", bare), (bare, bare), (measured.with_columns(liquid=False), bare)]
    told = [with_notices(screen.matrix, *sides, model="hansen-split")[1] for sides in screens]
    assert ["column `liquid`" in text for text in told] == [True, True, False, False]
