"""How well the tests fix a sphere, found by fitting again to other samples of them."""

import numpy as np

from screen._features.spheres.search import QUICK, best_spheres, depths
from screen._runtime.threads import ordered_map
from screen._substances.points import RA_SCALE
from screen_kernels.compiler import Array

RESAMPLES = 100
INTERVAL_PERCENT = 90
_SEED = 0
_DISPUTED_SHARE = 0.1  # A solvent is worth testing when at least this share of the fits is in the minority.


def leave_one_out_accuracy(points: Array, is_good: Array, spheres: Array, threads: int) -> float:
    """The share of tests that a fit to all the others gets right. No refit starts from the full fit."""
    right_in_sample = (depths(spheres, points) > 0) == is_good

    def is_predicted(row: int) -> bool:
        # A test that the best fit gets wrong while trying to please it stays wrong once it is left out.
        if not right_in_sample[row]:
            return False
        others = np.arange(len(points)) != row
        good, bad = points[others & is_good], points[others & ~is_good]
        if len(good) == 0 or len(bad) == 0:
            return False
        refit = best_spheres(good, bad, min(len(spheres), len(good)), QUICK)
        return bool((depths(refit, points[row : row + 1])[0] > 0) == is_good[row])

    return sum(ordered_map(is_predicted, range(len(points)), threads)) / len(points)


def bootstrap(good: Array, bad: Array, spheres: Array, threads: int) -> Array:
    """Fits to resamples, as resample × sphere × parameter. Good and bad are drawn apart, so that each has both."""
    random = np.random.default_rng(_SEED)
    good, bad = good[np.lexsort(good.T)], bad[np.lexsort(bad.T)]  # The order of the file must not matter.
    draws = [(random.choice(good, len(good)), random.choice(bad, len(bad))) for _ in range(RESAMPLES)]

    def refit(draw: tuple[Array, Array]) -> Array:
        found = best_spheres(*draw, len(spheres), QUICK)
        return min(found, found[::-1], key=lambda order: centre_shifts(order, spheres).sum())

    fits = np.array(list(ordered_map(refit, draws, threads)))
    return fits[~np.isnan(fits).any(axis=(1, 2))]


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
