import io
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._cli.layouts.spheres import estimates
from screen._cli.main import run
from screen._features.spheres import fit_with_tests
from screen._features.spheres.evidence import evidence
from screen._features.spheres.resampling import leave_one_out_accuracy, most_telling
from screen._features.spheres.search import THOROUGH, best_spheres, depths

SAMPLE = str(Path(__file__).parents[3] / "sample_data" / "solvent_tests.csv")
HANSEN = ["delta_d", "delta_p", "delta_h"]
TRUTH = [17.5, 8.0, 8.0, 6.0]


def scored(*spheres, library="builtin:common"):
    table = screen.read_library(library).table.select("name", *HANSEN)
    return table.with_columns(score=(depths(np.array(spheres), table.select(HANSEN).to_numpy()) > 0).astype(int))


def fit_and_notices(tests, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = screen.fit_sphere(tests, **options)
    return fit.row(0, named=True), "\n".join(str(warning.message) for warning in caught)


def test_clean_tests_give_the_sphere_and_fewer_give_a_wider_interval():
    few, _ = fit_and_notices(scored(TRUTH).gather_every(5))
    fit, notices = fit_and_notices(scored(TRUTH), name="resin")
    for parameter, true in zip([*HANSEN, "radius"], TRUTH, strict=True):
        assert fit[parameter] == pytest.approx(true, abs=0.5)
        low, high = f"{parameter}_low", f"{parameter}_high"
        assert fit[low] <= fit[parameter] <= fit[high]
        assert 0 < fit[high] - fit[low] < few[high] - few[low]
    assert (fit["name"], fit["misclassified"], fit["data_fit"], fit["poorly_fixed"]) == ("resin", 0, 1.0, False)
    assert fit["misclassified_solvents"] is None
    assert "poorly" not in notices


def test_wrong_scores_are_named_and_the_engine_agrees_with_each_verdict():
    tests = scored(TRUTH).with_columns(
        score=pl.when(pl.col("name").is_in(["water", "tetrahydrofuran"])).then(1 - pl.col("score")).otherwise("score")
    )
    spheres, classified = fit_with_tests(tests)
    assert spheres["misclassified_solvents"][0] == "water; tetrahydrofuran"
    result = pl.from_arrow(screen.matrix(spheres, tests, columns=["ra", "red"]))
    assert (result["red"] <= 1).to_list() == classified["inside"].to_list()
    wrong = (classified["inside"] != classified["good"]).to_numpy()
    terms = np.where(wrong, np.exp(-np.abs(result["ra"].to_numpy() - spheres["radius"][0])), 1.0)
    assert spheres["data_fit"][0] == pytest.approx(terms.prod() ** (1 / len(terms)), rel=1e-5)


def test_neither_row_order_nor_threads_matter():
    tests = scored(TRUTH).sample(30, seed=1)
    assert_frame_equal(screen.fit_sphere(tests, threads=1), screen.fit_sphere(tests.reverse(), threads=3))


@pytest.mark.parametrize("seed", range(3))
def test_leave_one_out_matches_full_refits(seed):
    tests = scored(TRUTH).sample(30, seed=seed)
    points, good = tests.select(HANSEN).to_numpy(), tests["score"].to_numpy() == 1
    good[:2] ^= True
    hits = 0
    for row in range(30):
        rest = np.arange(30) != row
        refit = best_spheres(points[rest & good], points[rest & ~good], 1, THOROUGH)
        hits += (depths(refit, points[[row]])[0] > 0) == good[row]
    fitted = best_spheres(points[good], points[~good], 1, THOROUGH)
    assert leave_one_out_accuracy(points, good, fitted, 1) == pytest.approx(hits / 30, abs=1.01 / 30)


def test_bad_solvents_on_one_side_only_give_a_warning_and_tests_that_help():
    everything = scored(TRUTH)
    tests = everything.filter((pl.col("score") == 1) | (pl.col("delta_h") > 18))
    fit, notices = fit_and_notices(tests)
    assert fit["poorly_fixed"]
    assert "poorly fixed" in notices
    suggested = fit["test_next"].split("; ")
    assert not set(suggested) & set(tests["name"])
    better, _ = fit_and_notices(pl.concat([tests, everything.filter(pl.col("name").is_in(suggested))]))

    def off(found):
        return np.linalg.norm((np.array([found[column] for column in HANSEN]) - TRUTH[:3]) * [2, 1, 1])

    assert off(better) < off(fit)


def test_suggested_tests_settle_different_questions():
    plausible = np.array([[[18, p, h, 5.0]] for p in (5, 7) for h in (10, 12)])
    settled, along_p, also_along_p, along_h = [18, 6, 11], [18, 11, 11], [18, 11.1, 11], [18, 6, 16]
    assert most_telling(plausible, np.array([settled, along_p, also_along_p, along_h]), 2) == [1, 3]


def test_two_spheres_find_two_islands():
    islands = [[17.5, 2.0, 3.0, 4.0], [16.0, 8.0, 16.0, 5.0]]
    fit = screen.fit_sphere(scored(*islands), spheres=2, name="block")
    assert fit["name"].to_list() == ["block 1", "block 2"]
    assert fit["misclassified"][0] == 0
    np.testing.assert_allclose(fit.select(*HANSEN, "radius").to_numpy(), islands, atol=1.5)


def test_a_needless_second_sphere_is_pointed_out():
    assert "no evidence for a second" in fit_and_notices(scored(TRUTH).head(20), spheres=2)[1]


def test_rows_that_are_left_out_are_named():
    tests = scored(TRUTH).head(20)
    tests[0, "score"], tests[1, "delta_p"] = None, None
    fit, notices = fit_and_notices(tests)
    assert fit["tests"] == 18
    assert f"without a score: {tests['name'][0]}" in notices
    assert f"without Hansen parameters: {tests['name'][1]}" in notices


def test_a_row_without_parameters_is_looked_up_beside_rows_that_have_their_own():
    tests = scored(TRUTH).head(20)
    tests[0, "delta_d"] += 0.5
    blanked = tests.with_columns(pl.when(pl.int_range(pl.len()) < 3).then(pl.col(HANSEN)))
    assert_frame_equal(fit_with_tests(blanked).tests, fit_with_tests(tests).tests)


def test_replicates_that_disagree_are_named():
    tests = scored(TRUTH).head(20)
    fit, notices = fit_and_notices(pl.concat([tests, tests[3].with_columns(score=1 - pl.col("score"))]))
    assert fit["misclassified_solvents"] == tests["name"][3]
    assert "both good and bad" in notices


def test_two_tests_are_enough_for_a_poorly_fixed_sphere():
    fit, notices = fit_and_notices(scored(TRUTH).unique("score", keep="first"))
    assert (fit["misclassified"], fit["loo_accuracy"]) == (0, 0.0)
    assert "only 1 of the solvents is good" in notices


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda tests: tests.drop("score"), {}, "no 'score' column"),
        (lambda tests: tests.with_columns(score=1), {}, "every test is good"),
        (lambda tests: tests.with_columns(score=0), {}, "every test is bad"),
        (lambda tests: tests, {"spheres": 3}, "1 or 2"),
        (lambda tests: tests.unique("score"), {"spheres": 2}, "one good solvent"),
    ],
)
def test_bad_input_is_explained(change, options, message):
    with pytest.raises(screen.ScreenError, match=message):
        screen.fit_sphere(change(scored(TRUTH)), **options)


@pytest.mark.parametrize("extension", ["csv", "parquet", "arrow", "xlsx"])
def test_the_sample_goes_from_names_to_a_file_to_a_ranking(tmp_path, capsys, extension):
    path = str(tmp_path / f"resin.{extension}")
    assert run(["fit", "sphere", SAMPLE, "--good", "1,2", "--name", "resin", "-o", path]) == 0
    assert "good: 1, 2 (18 of 45 tests)" in capsys.readouterr().err
    fit = screen.read_library(path).table
    np.testing.assert_allclose(fit.select(*HANSEN, "radius").row(0), [17.6, 8.5, 6.8, 6.5], atol=1.0)
    assert run(["top", path, "builtin:common", "-k", "1"]) == 0
    best = pl.read_csv(io.StringIO(capsys.readouterr().out)).row(0, named=True)
    assert best["solid"] == "resin"
    assert best["red"] == pytest.approx(best["ra"] / fit["radius"][0], rel=1e-4)


def test_the_terminal_summary_has_every_parameter_and_says_what_is_in_sample():
    fit = screen.fit_sphere(SAMPLE, good=[1, 2])
    assert estimates(fit)["fit"].to_list() == list(fit.select(*HANSEN, "radius").row(0))
    assert evidence(fit).startswith("In-sample")
    assert "1 of 45 misclassified: 4-methyl-2-pentanone" in evidence(fit)
