"""How well the tests fix a sphere, found by fitting again to other samples of them."""

from collections.abc import Iterable, Iterator

import numpy as np

from screen._features.spheres.search import QUICK, best_spheres, depths
from screen._runtime.progress import Advance
from screen._runtime.threads import Result, ordered_map
from screen._substances.points import RA_SCALE
from screen_kernels.compiler import Array

RESAMPLES = 100
INTERVAL_PERCENT = 90
_SEED = 0
_DISPUTED_SHARE = 0.1  # A solvent is worth testing when at least this share of the fits is in the minority.
_MOST_LEFT_OUT_SINGLY = 100
_FEWEST_FOLDS = 10


def folds(points: Array) -> list[Array]:
    """The rows to leave out together. Each solvent goes alone, with its replicates; of many, several go at once."""
    distinct, places = np.unique(points, axis=0, return_inverse=True)  # Sorted, whatever the order of the file.
    parts = min(len(distinct), max(_MOST_LEFT_OUT_SINGLY**2 // len(distinct), _FEWEST_FOLDS))
    return [np.flatnonzero(places.ravel() % parts == part) for part in range(parts)]


def leave_one_out_accuracy(
    points: Array, is_good: Array, spheres: Array, threads: int, advance: Advance = lambda amount: None
) -> float:
    """The share of tests that a fit without them gets right. No refit starts from the full fit."""
    # A test that the best fit gets wrong while trying to please it stays wrong once it is left out.
    right_in_sample = (depths(spheres, points) > 0) == is_good

    def predicted(rows: Array) -> int:
        others = np.ones(len(points), bool)
        others[rows] = False
        good, bad = points[others & is_good], points[others & ~is_good]
        if not right_in_sample[rows].any() or len(good) == 0 or len(bad) == 0:
            return 0
        refit = best_spheres(good, bad, min(len(spheres), len(good)), QUICK)
        return int((((depths(refit, points[rows]) > 0) == is_good[rows]) & right_in_sample[rows]).sum())

    return sum(_reporting(ordered_map(predicted, folds(points), threads), advance)) / len(points)


def bootstrap(good: Array, bad: Array, spheres: Array, threads: int, advance: Advance) -> Array:
    """Fits to resamples, as resample × sphere × parameter. Good and bad are drawn apart, so that each has both."""
    random = np.random.default_rng(_SEED)
    good, bad = good[np.lexsort(good.T)], bad[np.lexsort(bad.T)]  # The order of the file must not matter.
    draws = ((random.choice(good, len(good)), random.choice(bad, len(bad))) for _ in range(RESAMPLES))

    def refit(draw: tuple[Array, Array]) -> Array:
        found = best_spheres(*draw, len(spheres), QUICK)
        return min(found, found[::-1], key=lambda order: centre_shifts(order, spheres).sum())

    fits = np.array(list(_reporting(ordered_map(refit, draws, threads), advance)))
    return fits[~np.isnan(fits).any(axis=(1, 2))]


def _reporting(results: Iterable[Result], advance: Advance) -> Iterator[Result]:
    for result in results:
        advance(1)
        yield result


def intervals(resampled: Array, spheres: Array) -> tuple[Array, Array]:
    """The lower and upper ends for each parameter, stretched where needed to hold the fit itself."""
    tail = (100 - INTERVAL_PERCENT) / 2
    low, high = np.percentile(resampled, [tail, 100 - tail], axis=0).round(2)
    return np.minimum(low, spheres), np.maximum(high, spheres)


def centre_shifts(moved: Array, spheres: Array) -> Array:
    """Ra between corresponding centres."""
    return np.linalg.norm((moved[..., :3] - spheres[:, :3]) * RA_SCALE, axis=-1)


def most_telling(plausible: Array, candidates: Array, count: int) -> list[int]:
    """The candidates on which the plausible fits disagree most, each settling what the earlier ones leave open."""
    inside = depths(plausible, candidates) > 0
    share = inside.mean(axis=0)
    disputed = np.flatnonzero(np.minimum(share, 1 - share) >= _DISPUTED_SHARE).tolist()
    groups = np.zeros(len(plausible), np.int64)  # Fits in one group agree on every candidate chosen so far.
    chosen: list[int] = []
    while disputed and len(chosen) < count:
        pick = min(disputed, key=lambda row: (np.bincount(2 * groups + inside[:, row]) ** 2).sum())
        groups = 2 * groups + inside[:, pick]
        disputed.remove(pick)
        chosen.append(pick)
    return chosen
