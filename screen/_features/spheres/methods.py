"""Two ways to the sphere of one solid: by good and bad, or by its figures. Each refits to learn how sure it is."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._features.spheres import bell
from screen._features.spheres.resampling import RESAMPLES, bootstrap, folds, leave_one_out_accuracy
from screen._features.spheres.search import HIGHEST, THOROUGH, best_spheres, misses
from screen._features.spheres.thresholds import Threshold
from screen._features.spheres.weakness import rival_spheres, too_few_of_a_kind
from screen._runtime.errors import some
from screen._runtime.progress import Advance
from screen._substances.columns import HANSEN
from screen_kernels.compiler import Array

_FEWEST_FOR_A_BELL = bell.PARAMETER_COUNT + 2
_BELLS_AT_ONCE = 20
# Beyond these, a notice says that the sphere does not describe the tests.
_MOST_MISCLASSIFIED = 0.15
_LEAST_EXPLAINED = 0.5


class Unfittable(Exception):
    """Why the tests of one solid give no sphere. Those of the others still may."""


class Fitted(NamedTuple):
    spheres: Array
    is_good: Array
    resampled: Array  # resample × sphere × parameter
    rivals: Array  # likewise: distant spheres that do as well
    loo_accuracy: float
    weakness: str | None
    remarks: list[str]
    columns: Mapping[str, float] = {}  # what only this method can say


def refit_count(tests: pl.DataFrame) -> int:
    """The steps that either method reports as it goes."""
    return RESAMPLES + len(folds(tests.select(HANSEN).to_numpy()))


def by_good_and_bad(tests: pl.DataFrame, count: int, threads: int, advance: Advance) -> Fitted:
    points, is_good = tests.select(HANSEN).to_numpy(), tests["good"].to_numpy()
    good, bad = points[is_good], points[~is_good]
    if not len(good) or not len(bad):
        raise Unfittable(
            "the tests that have Hansen parameters are all good or all bad, and a sphere needs both kinds. "
            "Add others, or give delta_d, delta_p and delta_h for any that were left out."
        )
    if len(np.unique(good, axis=0)) < count:
        raise Unfittable("there is one good solvent, which cannot fix two spheres. Fit one sphere.")
    effort = THOROUGH._replace(pulse=lambda: advance(0))
    spheres = best_spheres(good, bad, count, effort)
    if np.isnan(spheres).any():
        raise Unfittable(
            "no sphere within the physical bounds reaches the good solvents. "
            "Check that delta_d, delta_p and delta_h are in MPa^0.5, or give --units."
        )

    remarks, wrong = [], len(misses(spheres, good, bad))
    disputed = tests.filter(pl.col("good").n_unique().over(HANSEN) > 1)["name"].unique(maintain_order=True)
    if len(disputed):
        listed = some(disputed.to_list())
        remarks.append(f"The same Hansen parameters are scored both good and bad, which no sphere can fit: {listed}.")
    if count == 2 and wrong >= len(misses(best_spheres(good, bad, 1, effort), good, bad)):
        remarks.append("One sphere classifies these tests as well as two, so they give no evidence for a second.")
    # Calling every solvent bad, or every one good, gets only the rarer kind wrong.
    if wrong > 1 and wrong > min(_MOST_MISCLASSIFIED * len(points), min(len(good), len(bad)) / 2):
        remarks.append(
            f"The fit is poor: it misclassifies {wrong} of {len(points)} tests. Check the scores and which of them are "
            "good. A blend or a block copolymer may need --spheres 2."
        )
    resampled = bootstrap(good, bad, spheres, threads, advance)
    accuracy = leave_one_out_accuracy(points, is_good, spheres, threads, advance)
    rivals = rival_spheres(spheres, points, is_good)
    return Fitted(spheres, is_good, resampled, rivals, accuracy, too_few_of_a_kind(points, is_good), remarks)


def by_figures(tests: pl.DataFrame, threshold: Threshold | None, advance: Advance) -> Fitted:
    """The sphere is where a bell fitted to the figures crosses the threshold, by default the middle of their range."""
    points, figures = tests.select(HANSEN).to_numpy(), tests["figure"].to_numpy()
    if (solvents := len(np.unique(points, axis=0))) < _FEWEST_FOR_A_BELL or not np.ptp(figures) > 0:
        raise Unfittable(
            f"a continuous fit needs differing figures for {_FEWEST_FOR_A_BELL} or more solvents, and there are "
            f"{solvents}. Test more, or leave out --continuous and give a threshold."
        )
    is_chosen = threshold is None
    is_good = tests["good"].to_numpy() if threshold else figures > (figures.min() + figures.max()) / 2
    threshold = threshold or Threshold(">", (figures.min() + figures.max()) / 2)
    worst, span = (figures.min(), np.ptp(figures)) if threshold.high_is_good else (figures.max(), -np.ptp(figures))
    order = np.lexsort((figures, *points.T))  # The order of the file must not matter.
    ordered, scaled, level = points[order], (figures[order] - worst) / span, (threshold.value - worst) / span
    # Figures that are never negative do not fall below zero far away either.
    lowest_base = max(-worst / span, -1.0) if worst >= 0 < span else -1.0
    best, shape = bell.best_bell(ordered, scaled, lowest_base, lambda: advance(0))
    spheres = bell.spheres_at(best[None], level, shape.power).round(2)
    if not 0 < spheres[0, 3] < HIGHEST[3] or is_good.all() or not is_good.any():
        raise Unfittable(
            f"the fitted figures do not cross {threshold.value:g} on any sphere of a radius up to {HIGHEST[3]:g}. "
            "Choose another threshold with --good, with < if low figures are the good ones."
        )

    def refits(weights: Array) -> Array:
        found = []
        for start in range(0, len(weights), _BELLS_AT_ONCE):
            batch = weights[start : start + _BELLS_AT_ONCE]
            found.append(bell.refined(np.tile(best, (len(batch), 1)), ordered, scaled, batch, shape)[0])
            advance(len(batch))
        return np.vstack(found)

    count, parts = len(points), folds(ordered)
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    resampled = bell.spheres_at(refits(draws), level, shape.power)[:, None]
    left_out = np.empty(count)
    for part, refit in zip(parts, refits(np.array([~np.isin(range(count), part) for part in parts])), strict=True):
        left_out[part] = bell.heights(refit[None], ordered[part], shape.power)[0]

    columns = {"threshold": threshold.value, "peak": worst + span * (best[4] + best[5])}
    for prefix, estimates in (("", bell.heights(best[None], ordered, shape.power)[0]), ("loo_", left_out)):
        columns[f"{prefix}r2"] = 1 - ((estimates - scaled) ** 2).mean() / scaled.var()
        columns[f"{prefix}mae"] = np.abs((estimates - scaled) * span).mean()
    remarks = [
        f"The sphere holds the solvents whose fitted figure is {threshold}.{' --good changes this.' * is_chosen}"
    ]
    if columns["r2"] < _LEAST_EXPLAINED:
        remarks.append(
            f"The fit is poor: it explains the figures with an R² of {columns['r2']:.2f}. "
            "If low figures are the good ones, say so, as in --good '<10'."
        )
    accuracy = float(((left_out > level) == is_good[order]).mean())
    return Fitted(spheres, is_good, resampled, resampled[:0], accuracy, None, remarks, columns)
