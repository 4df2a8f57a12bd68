"""From a table of solvent tests to a library of one sphere or two for each solid, with the evidence for them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from screen._features.spheres.methods import Fitted, Unfittable, by_figures, by_good_and_bad, refit_count
from screen._features.spheres.resampling import intervals, most_telling
from screen._features.spheres.scores import GoodScores
from screen._features.spheres.search import depths
from screen._features.spheres.usable import usable_tests
from screen._features.spheres.weakness import why_poorly_fixed
from screen._reading.measurements import without_columns
from screen._reading.replicates import GROUP_MARK
from screen._reading.sources import load_library
from screen._runtime.errors import InputError, notice, some
from screen._runtime.progress import tracking
from screen._runtime.storage import without_secrets
from screen._runtime.threads import thread_count
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN
from screen_kernels.compiler import Array

PARAMETERS = (*HANSEN, "radius")
_SUGGESTIONS = 3


class SphereFit(NamedTuple):
    spheres: pl.DataFrame  # what `fit_sphere` returns
    tests: pl.DataFrame  # name, δD, δP, δH, score, good, inside, miss (distance on the wrong side), solid

    def by_solid(self) -> dict[str, "SphereFit"]:
        groups = self.tests.partition_by("solid")
        each = self.spheres.iter_slices(self.spheres.height // len(groups))
        return {tests["solid"][0]: SphereFit(spheres, tests) for spheres, tests in zip(each, groups, strict=True)}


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
    continuous: bool = False,
    ignore: str | Iterable[str] | None = None,
) -> pl.DataFrame:
    """Fit a solubility sphere to solvent tests, and return it as a library with one row for each sphere.

    `tests` is any source with a `score` column, and perhaps one of solids, each of which gets its own sphere. `good`
    lists the scores that count as good, or is a threshold such as ">50"; without it, those are 1 and words such as
    "soluble". `spheres` is 1 or 2. `name` names the solid, by default after the file. `ignore` gives the headers of
    columns to disregard: tests that differ in any other, such as a temperature, are not pooled unasked.

    The sphere misclassifies the fewest tests, then has the best data fit, then the widest gap in RED between good and
    bad solvents. With `continuous`, it is where a bell fitted to the figures themselves crosses the threshold.
    `misclassified` and `data_fit` are in-sample, while `loo_accuracy` leaves each test out in turn.
    The `_low` and `_high` columns are a 90 % bootstrap interval, and `test_next` names solvents that would narrow it.
    """
    options: dict[str, Any] = {"sheet": sheet, "mapping": mapping, "units": units, "ignore": ignore}
    return fit_with_tests(
        tests, good=good, spheres=spheres, name=name, threads=threads, continuous=continuous, **options
    ).spheres


def fit_with_tests(
    source: Any,
    *,
    good: GoodScores = None,
    spheres: int = 1,
    name: str | None = None,
    threads: int | None = None,
    continuous: bool = False,
    ignore: str | Iterable[str] | None = None,
    **reader_options: Any,
) -> SphereFit:
    """`fit_sphere`, together with each test that it used and the side of the surface on which that fell."""
    if isinstance(spheres, bool) or spheres not in (1, 2):
        raise InputError(f"spheres must be 1 or 2, not {spheres!r}.")
    if continuous and spheres == 2:
        raise InputError("A continuous fit gives one sphere. For two, leave out continuous and give a threshold.")
    workers = thread_count(threads)
    library = load_library(source, look_up=False, side="liquid", measured=True, **reader_options)
    tests, threshold = usable_tests(without_columns(library, ignore), good, bool(continuous))
    groups = tests.partition_by("solid")

    fits, failures, remarks = [], dict[str, list[str]](), dict[str, list[str]]()
    with tracking(sum(refit_count(group) for group in groups), "refits") as advance:
        for group in groups:
            parts = [name] if name and len(groups) == 1 else [name, group["solid"][0]]
            solid = GROUP_MARK.join(filter(None, parts)) or _default_name(source)
            try:
                fitted = (
                    by_figures(group, threshold, advance)
                    if continuous
                    else by_good_and_bad(group, spheres, workers, advance)
                )
            except Unfittable as reason:
                failures.setdefault(str(reason), []).append(solid)
                advance(refit_count(group))
                continue
            fit, own_remarks = _described(fitted, group, solid)
            fits.append(fit)
            for remark in own_remarks:
                remarks.setdefault(remark, []).append(solid)
    for failure, solids in failures.items():
        if not fits:
            raise InputError(f"{library._label}{f' ({some(solids)})' if len(groups) > 1 else ''}: {failure}")
        notice(f"No sphere for {some(solids, shown=20)}: {failure}")
    for remark, solids in remarks.items():
        notice(remark if len(solids) == len(groups) else f"{some(solids)}: {remark}")
    return SphereFit(*(pl.concat(tables) for tables in zip(*fits, strict=True)))


def _described(fitted: Fitted, tests: pl.DataFrame, solid: str) -> tuple[SphereFit, list[str]]:
    spheres, is_good, resampled = fitted.spheres, fitted.is_good, fitted.resampled
    depth = depths(spheres, tests.select(HANSEN).to_numpy())
    tests = tests.select("name", *HANSEN, "score").with_columns(
        good=is_good, inside=depth > 0, miss=np.maximum(np.where(is_good, -depth, depth), 0.0), solid=pl.lit(solid)
    )
    low, high = intervals(resampled, spheres)
    test_next = _worth_testing(np.concatenate([resampled, fitted.rivals]), tests)
    weakness = fitted.weakness or why_poorly_fixed(spheres, resampled, fitted.rivals)
    advice = f" Test {'; '.join(test_next)} next." if test_next else ""
    remarks = [*fitted.remarks, *([f"The fit is poorly fixed: {weakness}.{advice}"] if weakness else [])]
    wrong = tests.filter(pl.col("miss") > 0).sort("miss", descending=True, maintain_order=True)
    evidence: dict[str, Any] = {
        "tests": pl.lit(tests.height, pl.Int64),
        "good_tests": pl.lit(int(is_good.sum()), pl.Int64),
        "misclassified": pl.lit(wrong.height, pl.Int64),
        "misclassified_solvents": pl.lit("; ".join(wrong["name"].fill_null("unnamed")) or None, pl.String),
        "data_fit": float(np.exp(-tests["miss"].to_numpy().mean())),
        "loo_accuracy": fitted.loo_accuracy,
        **{
            f"{parameter}_{end}": values[:, column]
            for column, parameter in enumerate(PARAMETERS)
            for end, values in (("low", low), ("high", high))
        },
        "poorly_fixed": weakness is not None,
        "test_next": pl.lit("; ".join(test_next) or None, pl.String),
        **{column: float(value) for column, value in fitted.columns.items()},
    }
    names = [solid] if len(spheres) == 1 else [f"{solid} 1", f"{solid} 2"]
    table = pl.DataFrame({"name": names, **dict(zip(PARAMETERS, spheres.T, strict=True))}).with_columns(**evidence)
    return SphereFit(table, tests), remarks


def _worth_testing(plausible: Array, tests: pl.DataFrame) -> list[str]:
    common = builtin("common").table.select("name", *HANSEN)
    tested_names = tests["name"].drop_nulls().str.to_lowercase().to_list()
    untested = common.filter(~pl.col("name").str.to_lowercase().is_in(tested_names)).join(
        tests, on=HANSEN, how="anti", maintain_order="left"
    )
    return [untested["name"][row] for row in most_telling(plausible, untested.select(HANSEN).to_numpy(), _SUGGESTIONS)]


def _default_name(source: Any) -> str:
    return Path(without_secrets(source)).stem if isinstance(source, str | os.PathLike) else "fitted sphere"
