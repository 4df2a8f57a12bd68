"""Signs that the tests leave a sphere poorly fixed."""

import numpy as np

from screen._features.spheres.resampling import INTERVAL_PERCENT, RESAMPLES, centre_shifts
from screen._features.spheres.search import HIGHEST, LOWEST, depths
from screen._substances.points import RA_SCALE
from screen_kernels.compiler import Array

_FEWEST_OF_A_KIND = 5
_NEAR_BOUND = 0.1
_DIRECTIONS = 1000
_DIRECTIONS_AT_ONCE = 100


def too_few_of_a_kind(points: Array, is_good: Array) -> str | None:
    for kind, solvents in (("good", points[is_good]), ("bad", points[~is_good])):
        if (count := len(np.unique(solvents, axis=0))) < _FEWEST_OF_A_KIND:
            return f"only {count} of the solvents {'is' if count == 1 else 'are'} {kind}"
    return None


def why_poorly_fixed(spheres: Array, resampled: Array, rivals: Array) -> str | None:
    """The plainest reason to distrust the spheres, if there is one."""
    # A centre at zero δP or δH is not held back by the bounds; it is an ordinary non-polar solid.
    if (spheres > HIGHEST - _NEAR_BOUND).any() or (spheres[:, 0] < LOWEST[0] + _NEAR_BOUND).any():
        return "it is held by the physical bounds, not by the tests"
    if len(rivals):
        drift = (rivals - spheres)[..., :3].sum(axis=(0, 1)) * RA_SCALE
        axis = np.abs(drift).argmax()
        side = f"{'higher' if drift[axis] > 0 else 'lower'} {('δD', 'δP', 'δH')[axis]}"
        return (
            f"a centre {centre_shifts(rivals, spheres).max():.1f} MPa^0.5 away, at {side}, classifies the tests as well"
        )
    shift = np.percentile(centre_shifts(resampled, spheres), INTERVAL_PERCENT, axis=0)
    if (shift > _too_far(spheres[:, 3])).any():
        return f"resampling the tests moves the centre by up to {shift.max():.1f} MPa^0.5"
    return None


def rival_spheres(spheres: Array, points: Array, is_good: Array) -> Array:
    """Fits with one centre moved too far that misclassify no more tests.

    The bootstrap misses these: on a side where no solvent was tested, every resample is open in the same way.
    """
    directions = np.random.default_rng(0).normal(size=(_DIRECTIONS, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    rivals = []
    for moved, sphere in enumerate(spheres):
        undecided = depths(spheres[[1 - moved]], points) <= 0 if len(spheres) == 2 else np.ones(len(points), bool)
        errors = ((depths(sphere[None], points) > 0) != is_good)[undecided].sum()
        centres = sphere[:3] + _too_far(sphere[3]) * directions / RA_SCALE
        batches = np.split(centres, _DIRECTIONS // _DIRECTIONS_AT_ONCE)
        found = [_with_best_radius(batch, points[undecided], is_good[undecided]) for batch in batches]
        trials, trial_errors = map(np.concatenate, zip(*found, strict=True))
        as_good = (trial_errors <= errors) & ((trials >= LOWEST) & (trials <= HIGHEST)).all(axis=1)
        fits = np.repeat(spheres[None], as_good.sum(), axis=0)
        fits[:, moved] = trials[as_good]
        rivals.append(fits[: RESAMPLES // 2])
    return np.concatenate(rivals)


def _too_far(radius: Array) -> Array:
    """A move of the centre that makes it another sphere in practice, in MPa^0.5."""
    return np.minimum(radius / 2, 5.0)


def _with_best_radius(centres: Array, points: Array, is_good: Array) -> tuple[Array, Array]:
    """About each centre, the sphere that misclassifies the fewest tests, and how many."""
    distances = np.linalg.norm((points - centres[:, None]) * RA_SCALE, axis=-1)
    order = np.lexsort((np.broadcast_to(is_good, distances.shape), distances))  # At a tie the bad one comes in first.
    distances = np.take_along_axis(distances, order, axis=1)
    errors = is_good.sum() + np.cumsum(np.where(is_good[order], -1, 1), axis=1)
    last_inside, each = errors.argmin(axis=1), np.arange(len(centres))
    first_outside = np.minimum(last_inside + 1, len(points) - 1)
    radii = (distances[each, last_inside] + distances[each, first_outside]) / 2
    return np.column_stack([centres, radii]), errors[each, last_inside]
