import numpy as np
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._features.spheres import bell
from screen._features.spheres.evidence import evidence
from screen._runtime.errors import InputError

HANSEN = ["delta_d", "delta_p", "delta_h"]
CENTRE, HALF_WIDTH = np.array([18.0, 7.0, 6.0]), 6.0


def measured(curve, noise=0.0):
    table = screen.read_library("builtin:common").table.select("name", *HANSEN).head(60)
    ra = np.linalg.norm((table.select(HANSEN).to_numpy() - CENTRE) * [2, 1, 1], axis=1)
    return table.with_columns(score=curve(ra / HALF_WIDTH) + np.random.default_rng(0).normal(0, noise, len(ra)))


@pytest.mark.parametrize(
    ("curve", "good", "peak"),
    [
        (lambda x: 200 * 2 ** -(x**2), ">100", 200),
        (lambda x: 1 + 4 * 2**-x, ">3", 5),
        (lambda x: 100 * 2 ** -(x**8), ">50", 100),
        (lambda x: 90 - 80 * 2 ** -(x**2), "<50", 10),
    ],
    ids=["swelling", "ratio", "plateau", "low is good"],
)
def test_the_curve_behind_the_figures_is_recovered(curve, good, peak):
    fit = screen.fit_sphere(measured(curve), good=good, continuous=True).row(0, named=True)
    assert [fit[column] for column in (*HANSEN, "radius", "peak")] == pytest.approx(
        [*CENTRE, HALF_WIDTH, peak], abs=0.02
    )
    assert (fit["r2"], fit["misclassified"]) == (pytest.approx(1), 0)


def test_noisy_figures_give_honest_evidence_in_any_order():
    tests = measured(lambda x: 200 * 2 ** -(x**2), noise=15)
    spheres = screen.fit_sphere(tests, continuous=True)
    fit = spheres.row(0, named=True)
    assert fit["threshold"] == (tests["score"].min() + tests["score"].max()) / 2
    assert 0.8 < fit["loo_r2"] < fit["r2"] and fit["mae"] < fit["loo_mae"] < 16
    assert [fit[column] for column in HANSEN] == pytest.approx(CENTRE, abs=0.5)
    assert "when left out" in evidence(spheres)
    assert_frame_equal(screen.fit_sphere(tests.reverse(), continuous=True), spheres)


def test_scipy_finds_no_better_bell():
    least_squares = pytest.importorskip("scipy.optimize").least_squares
    tests = measured(lambda x: 2 ** -(x**2), noise=0.1)
    points, figures = tests.select(HANSEN).to_numpy(), tests["score"].to_numpy()

    def errors(p):
        return p[4] + p[5] * 2 ** -((np.linalg.norm((points - p[:3]) * [2, 1, 1], axis=1) / p[3]) ** 2) - figures

    assert bell.best_bell(points, figures, -1.0)[0] == pytest.approx(
        least_squares(errors, [17, 5, 5, 5, 0, 1]).x, abs=1e-3
    )


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (7, {}, "8 or more solvents"),
        (60, {"good": ">500"}, "do not cross 500"),
        (60, {"good": "1,2"}, "no list of scores"),
        (60, {"spheres": 2}, "one sphere"),
    ],
)
def test_bad_input(rows, options, message):
    with pytest.raises(InputError, match=message):
        screen.fit_sphere(measured(lambda x: 200 * 2 ** -(x**2)).head(rows), continuous=True, **options)
