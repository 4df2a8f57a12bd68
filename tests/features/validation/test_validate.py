"""The papers' printed results, the errors against experiment, and every figure that quotes them."""

import math
import sys

import numpy as np
import polars as pl
import pytest

from screen._features.tension.methods import METHODS
from screen._features.validation import pooled, summary
from screen._features.validation.checks import Measured, Printed
from screen._features.validation.experiment import ANGLES
from screen._models.registry import all_models
from tools.update_accuracy import PAGES, model_errors, with_tables

UPDATE = "run python -m tools.update_accuracy"


@pytest.fixture(scope="module")
def comparisons():
    with pytest.MonkeyPatch.context() as patch:
        # No extra may be needed.
        patch.setitem(sys.modules, "scipy.optimize", None)
        return summary.comparisons()


@pytest.fixture(scope="module")
def rows(comparisons):
    return summary.summarise(comparisons)


def first(rows, quantity, model):
    return rows.filter(against="experiment", quantity=quantity, model=model).row(0, named=True)


def test_every_printed_result_is_reproduced(rows):
    papers = rows.filter(against="paper")
    assert papers.filter(~pl.col("passed")).is_empty()
    assert papers["source"].str.extract(r"^([\w-]+)").n_unique() == 5


@pytest.mark.parametrize(
    ("table", "n", "tolerance", "mae", "r2"),
    [
        ("A1", 96, 0.05, 2.97, 0.83),
        ("A2", 16, 0.05, 2.97, 0.89),
        ("A3", 21, 0.05, 4.12, 0.46),
        ("A4", 32, 0.13, 4.32, 0.86),
        ("A5", 36, 0.5, 4.67, 0.96),
    ],
)
def test_bailon_moreno(rows, table, n, tolerance, mae, r2):
    printed, measured = rows.filter(source=f"Bailón-Moreno {table}").iter_rows(named=True)
    assert (printed["n"], printed["exceptions"], measured["in_sample"]) == (n, 0, True)
    assert printed["max_error"] <= tolerance
    assert (measured["mae"], measured["r2"]) == pytest.approx((mae, r2), abs=0.005)


@pytest.mark.parametrize(
    ("quantity", "model", "n", "mae"),
    [
        ("contact angle", "hansen", 74, 8.8),
        ("contact angle", "hansen-anchored", 74, 10.2),
        ("contact angle", "murase", 74, 9.0),
        ("contact angle", "psp", 21, 5.1),
        ("contact angle", "lattice", 13, 7.6),
        ("angle after fit surface", "hansen-anchored", 74, 5.7),
        ("angle after fit surface", "hansen", 74, 8.2),
        ("liquid–liquid tension", "hansen", 80, 5.5),
        ("liquid–liquid tension", "neumann", 97, 10.8),
        ("liquid–liquid tension", "li-neumann", 97, 12.0),
    ],
)
def test_errors_agree_with_an_independent_calculation(rows, quantity, model, n, mae):
    row = first(rows, quantity, model)
    assert (row["n"], round(row["mae"], 1)) == (n, mae)


@pytest.mark.parametrize(
    ("model", "source", "library", "n", "mae"),
    [
        ("hansen", ANGLES, "builtin:polymers", 74, 12.0),
        ("hansen", "All", None, 87, 6.3),
        ("hansen-anchored", "All", None, 87, 5.5),
    ],
)
def test_errors_on_the_libraries_in_use_agree_with_an_independent_calculation(rows, model, source, library, n, mae):
    found = rows.filter(pl.col("library").eq_missing(library), model=model, source=source).row(0, named=True)
    assert (found["n"], round(found["mae"], 1)) == (n, mae)


def test_the_split_model_holds_up_with_a_substance_left_out(rows):
    errors = dict(rows.filter(pl.col("source").str.ends_with("left out")).group_by("unit").agg("mae").rows())
    assert max(errors["mN/m"]) <= 4.1
    # The first two leave out the easy angles of A5.
    assert max(errors["°"][:2]) <= 5.8
    assert max(errors["°"][2:]) <= 5.7


def test_a_left_out_group_has_no_say_in_its_own_prediction():
    candidates, measured = np.array([[1.0, 1.0, 1.0], [5.0, 5.0, 5.0]]), np.array([5.0, 5.0, 1.0])
    assert pooled.predicted_left_out(pl.Series(["a", "a", "b"]), candidates, measured).tolist() == [1, 1, 5]


def test_the_errors_that_models_quote_are_what_validate_measures(rows):
    assert {model.name: model.errors for model in all_models()} == model_errors(rows), UPDATE


def test_a_methods_typical_error_is_what_validate_measures(rows):
    liquids = rows.filter(pl.col("quantity").str.starts_with("liquid tension"), against="experiment")
    measured = {name: f"{mae:.1f}" for name, mae in reversed(liquids.select("model", "mae").rows())}
    assert {method.name: method.typical_error.split()[0] for method in METHODS if method.typical_error} == measured


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_pages_are_current(rows, page):
    text = page.read_text(encoding="utf-8")
    assert text == with_tables(text, PAGES[page](rows)), UPDATE


def test_points_are_kept_for_each_comparison_with_experiment(comparisons):
    points = next(check for check in comparisons if isinstance(check, Measured)).points()
    cosine = 2 * (4 * 15.1 * 15.5 + 0.9 * 16 + 1.7 * 42.3) / (4 * 15.5**2 + 16**2 + 42.3**2) - 1
    assert points.filter(label="PTFE–water").row(0)[1:] == pytest.approx((111, math.degrees(math.acos(cosine))))


@pytest.mark.parametrize(
    ("ours", "passed"),
    [([1.1, 2.54], True), ([1.11, 2.0], False), ([1.0, 2.56], False), ([float("nan"), 2.0], False)],
)
def test_the_command_fails_when_a_printed_result_does(cli, monkeypatch, ours, passed):
    check = Printed("Table 9", "angle", "hansen", "°", ours, [1.0, 2.0], 0.1, ["a", "b"], {"b": 0.5})
    monkeypatch.setattr(summary, "comparisons", lambda: [check])
    done = cli("validate")
    assert (done.status, done.rows[0]["passed"]) == ((0, "true") if passed else (1, "false"))
    assert ("Table 9" in done.err) != passed
