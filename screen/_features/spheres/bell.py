"""Least squares for figures that fall away from a centre: base + height × 2^−(Ra / half_width)^power.

A bell is a row of δD, δP, δH, half-width, base and height, for figures scaled to run from 0 to 1. Many are fitted at
once, each with its own start and its own weights, since the evidence for a fit takes two hundred more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screen._features.spheres.search import HIGHEST, LOWEST
from screen._substances.points import RA_SCALE
from screen_kernels.compiler import Array

PARAMETER_COUNT = 6

_GAUSSIAN = 2.0
_OTHER_POWERS = (1.0, 4.0, 8.0)  # from a sharp peak to a plateau, as of a yield that stops at 100 %
_DEVIANCE_FOR_ANOTHER_POWER = 4.0
_STARTS = 8
_START_WIDTHS = (4.0, 10.0)
_MOST_STEPS = 80
_TALLEST = 4.0  # The peak may lie where nothing was tested, but not endlessly above what was.


class Shape(NamedTuple):
    power: float = _GAUSSIAN
    lowest_base: float = -1.0


def heights(bells: Array, points: Array, power: float) -> Array:
    """A row for each bell and a column for each point."""
    return _with_slopes(bells, points, power)[0]


def spheres_at(bells: Array, level: float, power: float) -> Array:
    """The sphere within which each bell is above the level. Its radius is 0 if the bell never reaches that."""
    with np.errstate(divide="ignore"):
        share = np.clip((level - bells[:, 4]) / bells[:, 5], 0, 1)
        radii = bells[:, 3] * (-np.log2(share)) ** (1 / power)
    return np.column_stack([bells[:, :3], np.minimum(np.abs(radii), HIGHEST[3])])


def best_bell(
    points: Array, figures: Array, lowest_base: float, pulse: Callable[[], None] = lambda: None
) -> tuple[Array, Shape]:
    """A Gaussian, unless another power fits clearly better."""
    fits = {}
    for power in (_GAUSSIAN, *_OTHER_POWERS):
        bell, squares = _best_of_starts(points, figures, shape := Shape(power, lowest_base))
        deviance = len(points) * np.log(max(squares, 1e-9)) + (power != _GAUSSIAN) * _DEVIANCE_FOR_ANOTHER_POWER
        fits[deviance] = bell, shape
        pulse()
    return fits[min(fits)]


def explained_share(points: Array, figures: Array) -> float:
    """R² of the best Gaussian; 1 where there are too few tests for that to mean anything."""
    if len(points) <= PARAMETER_COUNT + 1 or not np.ptp(figures):
        return 1.0
    scaled = (figures - figures.min()) / np.ptp(figures)
    return float(1 - _best_of_starts(points, scaled, Shape())[1] / (len(scaled) * scaled.var()))


def _best_of_starts(points: Array, figures: Array, shape: Shape) -> tuple[Array, float]:
    best = points[np.lexsort((*points.T, -figures))[: _STARTS - 1]]
    centres = np.vstack([best, np.average(points, axis=0, weights=figures**2)])
    starts = np.array([[*centre, width, 0, 1] for centre in centres for width in _START_WIDTHS])
    bells, squares = refined(starts, points, figures, np.ones((len(starts), len(points))), shape)
    return bells[squares.argmin()], float(squares.min())


def refined(starts: Array, points: Array, figures: Array, weights: Array, shape: Shape) -> tuple[Array, Array]:
    """Levenberg–Marquardt within the bounds: each bell, and its weighted sum of squares."""
    lowest, highest = np.append(LOWEST, [shape.lowest_base, 0.01]), np.append(HIGHEST, [1, _TALLEST])
    bells, damping = starts.clip(lowest, highest), np.full(len(starts), 1e-2)
    fitted, slopes = _with_slopes(bells, points, shape.power)
    squares = (weights * (figures - fitted) ** 2).sum(axis=1)
    for _ in range(_MOST_STEPS):
        weighted = (slopes * weights[..., None]).swapaxes(1, 2)
        pull = (weighted @ (figures - fitted)[..., None])[..., 0]
        is_free = ~(((bells <= lowest) & (pull < 0)) | ((bells >= highest) & (pull > 0)))
        curvature = (weighted @ slopes) * is_free[:, None, :] * is_free[:, :, None]
        curvature += np.eye(PARAMETER_COUNT) * (damping[:, None, None] * (curvature + 1e-6) + 1e-12)
        trials = (bells + np.linalg.solve(curvature, (pull * is_free)[..., None])[..., 0]).clip(lowest, highest)
        if np.abs(trials - bells).max() < 1e-5:
            break
        trial_fitted, trial_slopes = _with_slopes(trials, points, shape.power)
        trial_squares = (weights * (figures - trial_fitted) ** 2).sum(axis=1)
        better = trial_squares < squares
        for held, tried in ((bells, trials), (fitted, trial_fitted), (slopes, trial_slopes), (squares, trial_squares)):
            held[better] = tried[better]
        damping = np.clip(damping * np.where(better, 0.3, 5), 1e-9, 1e12)
    return bells, squares


def _with_slopes(bells: Array, points: Array, power: float) -> tuple[Array, Array]:
    """The heights, and their derivatives by each parameter."""
    offsets = (points - bells[:, None, :3]) * RA_SCALE
    squared = np.maximum(np.einsum("ijk,ijk->ij", offsets, offsets), 1e-12)
    width, base, height = (bells[:, [column]] for column in (3, 4, 5))
    exponent = np.log(2) * (squared / width**2) ** (power / 2)
    share = np.exp(-exponent)
    steepness = height * share * exponent * power
    by_centre = (steepness / squared)[..., None] * offsets * RA_SCALE
    return base + height * share, np.dstack([by_centre, steepness / width, np.ones_like(share), share])
