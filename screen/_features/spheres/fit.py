"""From a table of solvent tests to a library of one sphere or two, with the evidence for them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from screen._features.spheres.resampling import bootstrap, intervals, leave_one_out_accuracy, most_telling
from screen._features.spheres.scores import GoodScores, read_good_or_bad, score_column
from screen._features.spheres.search import THOROUGH, best_spheres, depths, misses
from screen._features.spheres.weakness import rival_spheres, why_poorly_fixed
from screen._reading.sources import read_library
from screen._runtime.errors import InputError, counted, notice, some
from screen._runtime.storage import without_secrets
from screen._runtime.threads import thread_count
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN
from screen._substances.library import Library
from screen._substances.points import hansen_points
from screen_kernels.compiler import Array

PARAMETERS = (*HANSEN, "radius")
_SUGGESTIONS = 3


class SphereFit(NamedTuple):
    spheres: pl.DataFrame  # what `fit_sphere` returns
    tests: pl.DataFrame  # name, delta_d, delta_p, delta_h, score, good, inside, miss (distance on the wrong side)


def fit_sphere(
    tests: Any,
    *,
    good: GoodScores = None,
    spheres: int = 1,
    name: str | None = None,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """Fit a solubility sphere to solvent tests, and return it as a library with one row for each sphere.

    `tests` is any source with a `score` column. `good` lists the scores that count as good; without it, those are 1
    and words such as "soluble". `spheres` is 1 or 2. `name` names the solid, by default after the file.

    The sphere misclassifies the fewest tests, then has the best data fit, then the widest gap in RED between good and
    bad solvents. `misclassified` and `data_fit` are in-sample, while `loo_accuracy` leaves each test out in turn.
    The `_low` and `_high` columns are a 90 % bootstrap interval, and `test_next` names solvents that would narrow it.
    """
    return fit_with_tests(
        tests, good=good, spheres=spheres, name=name, threads=threads, sheet=sheet, mapping=mapping, units=units
    ).spheres


def fit_with_tests(
    source: Any,
    *,
    good: GoodScores = None,
    spheres: int = 1,
    name: str | None = None,
    threads: int | None = None,
    **reader_options: Any,
) -> SphereFit:
    """`fit_sphere`, together with each test that it used and the side of the surface on which that fell."""
    if isinstance(spheres, bool) or spheres not in (1, 2):
        raise InputError(f"spheres must be 1 or 2, not {spheres!r}.")
    workers = thread_count(threads)
    library = read_library(source, **reader_options)
    tests = _usable_tests(library, good)
    points, is_good = tests.select(HANSEN).to_numpy(), tests["good"].to_numpy()
    good_points, bad_points = points[is_good], points[~is_good]
    if len(np.unique(good_points, axis=0)) < spheres:
        raise InputError(f"{library._label} has one good solvent, which cannot fix two spheres. Fit one sphere.")

    fitted = best_spheres(good_points, bad_points, spheres, THOROUGH)
    if np.isnan(fitted).any():
        raise InputError(
            f"{library._label}: no sphere within the physical bounds reaches the good solvents. "
            "Check that delta_d, delta_p and delta_h are in MPa^0.5, or give --units."
        )
    if spheres == 2 and len(misses(fitted, good_points, bad_points)) >= len(
        misses(best_spheres(good_points, bad_points, 1, THOROUGH), good_points, bad_points)
    ):
        notice("One sphere classifies these tests as well as two, so they give no evidence for a second.")

    depth = depths(fitted, points)
    tests = tests.with_columns(inside=depth > 0, miss=np.maximum(np.where(is_good, -depth, depth), 0.0))
    return SphereFit(_described(fitted, tests, name or _default_name(source), workers), tests)


def _usable_tests(library: Library, good: GoodScores) -> pl.DataFrame:
    """The rows that have both a score and Hansen parameters, with their verdict in `good`."""
    table, label = library.table, library._label
    is_good, reading = read_good_or_bad(library, good)
    notice(reading)
    if unscored := table["name"].filter(is_good.is_null()).to_list():
        notice(f"Left out {counted(len(unscored), 'row')} without a score: {some(unscored)}.")
    rows, points = hansen_points(_with_blanks_looked_up(library), np.flatnonzero(is_good.is_not_null().to_numpy()))
    scored = table.select("name", score=table[score_column(library)], good=is_good)
    tests = scored[rows].hstack(pl.DataFrame(points, HANSEN, orient="row"))
    if tests["good"].n_unique() < 2:
        raise InputError(
            f"{label}: the tests that have Hansen parameters are all good or all bad, and a sphere needs both kinds. "
            "Give delta_d, delta_p and delta_h for the others."
        )
    if (
        disputed := tests.filter(pl.col("good").n_unique().over(HANSEN) > 1)["name"]
        .unique(maintain_order=True)
        .to_list()
    ):
        notice(f"The same Hansen parameters are scored both good and bad, which no sphere can fit: {some(disputed)}.")
    return tests.select("name", *HANSEN, "score", "good")


def _with_blanks_looked_up(library: Library) -> Library:
    """The reader looks up only tables of bare names, but a few own solvents often stand among those."""
    table = library.table
    if not set(HANSEN) <= set(table.columns) or "matched_name" in table:
        return library
    blank = table.select(pl.all_horizontal(pl.col(HANSEN).is_null())).to_series()
    if not blank.any():
        return library
    found = read_library(table.filter(blank).select(column for column in ("name", "cas") if column in table)).table
    filled = (table[column].clone().scatter(blank.arg_true(), found[column]) for column in HANSEN if column in found)
    return Library(table.with_columns(filled), library._label, library._unreadable)


def _described(fitted: Array, tests: pl.DataFrame, name: str, threads: int) -> pl.DataFrame:
    points, is_good = tests.select(HANSEN).to_numpy(), tests["good"].to_numpy()
    resampled = bootstrap(points[is_good], points[~is_good], fitted, threads)
    low, high = intervals(resampled, fitted)
    rivals = rival_spheres(fitted, points, is_good)
    test_next = _worth_testing(np.concatenate([resampled, rivals]), tests)
    weakness = why_poorly_fixed(fitted, resampled, rivals, points, is_good)
    if weakness:
        notice(f"The fit is poorly fixed: {weakness}." + (f" Test {'; '.join(test_next)} next." if test_next else ""))
    wrong = tests.filter(pl.col("miss") > 0).sort("miss", descending=True, maintain_order=True)
    evidence: dict[str, Any] = {
        "tests": pl.lit(tests.height, pl.Int64),
        "good_tests": pl.lit(int(is_good.sum()), pl.Int64),
        "misclassified": pl.lit(wrong.height, pl.Int64),
        "misclassified_solvents": pl.lit("; ".join(wrong["name"].fill_null("unnamed")) or None, pl.String),
        "data_fit": float(np.exp(-tests["miss"].to_numpy().mean())),
        "loo_accuracy": leave_one_out_accuracy(points, is_good, fitted, threads),
        **{
            f"{parameter}_{end}": values[:, column]
            for column, parameter in enumerate(PARAMETERS)
            for end, values in (("low", low), ("high", high))
        },
        "poorly_fixed": weakness is not None,
        "test_next": pl.lit("; ".join(test_next) or None, pl.String),
    }
    names = [name] if len(fitted) == 1 else [f"{name} 1", f"{name} 2"]
    return pl.DataFrame({"name": names, **dict(zip(PARAMETERS, fitted.T, strict=True))}).with_columns(**evidence)


def _worth_testing(plausible: Array, tests: pl.DataFrame) -> list[str]:
    common = builtin("common").table.select("name", *HANSEN)
    tested_names = tests["name"].drop_nulls().str.to_lowercase().to_list()
    untested = common.filter(~pl.col("name").str.to_lowercase().is_in(tested_names)).join(
        tests, on=HANSEN, how="anti", maintain_order="left"
    )
    return [untested["name"][row] for row in most_telling(plausible, untested.select(HANSEN).to_numpy(), _SUGGESTIONS)]


def _default_name(source: Any) -> str:
    return Path(without_secrets(source)).stem if isinstance(source, str | os.PathLike) else "fitted sphere"
