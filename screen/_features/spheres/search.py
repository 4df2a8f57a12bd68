"""The best sphere, or two, for good and bad solvents given as rows of δD, δP and δH.

A set of spheres is an array with a row of δD, δP, δH and radius for each.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from screen._substances.points import RA_SCALE
from screen_kernels.compiler import Array
from screen_kernels.spheres import (
    COST_OF_ERROR,
    HIGHEST_CENTRE,
    LARGEST_RADIUS,
    LOWEST_CENTRE,
    SMALLEST_RADIUS,
    STEP,
    split_boxes,
)

LOWEST = np.append(np.multiply(LOWEST_CENTRE, STEP), SMALLEST_RADIUS)
HIGHEST = np.append(np.multiply(HIGHEST_CENTRE, STEP), LARGEST_RADIUS)

_DISTANCES_A_CALL = 4_000_000  # Compiled code hears no signal, so each call takes only hundredths of a second.
_ROOT_SIDE = 1024
_ROOTS = np.array(
    list(product(*map(range, LOWEST_CENTRE, HIGHEST_CENTRE, (_ROOT_SIDE // 2, _ROOT_SIDE, _ROOT_SIDE)))), np.int64
)


class Effort(NamedTuple):
    boxes: int  # kept at each level; the search is exhaustive while fewer than this survive
    finest_side: int  # in lattice steps
    cuts: int  # ways of sharing the good solvents between two spheres
    turns: int  # fits of one sphere with the other held, after each cut
    pulse: Callable[[], None] = lambda: None  # called often, so that a long search can show that it is alive


THOROUGH = Effort(boxes=4_000, finest_side=1, cuts=9, turns=4)
QUICK = Effort(boxes=32, finest_side=8, cuts=3, turns=2)
_SCOUTING_BOXES = 200
_MANY_TESTS = 300  # They smooth the cost, so that a quick search finds as much with half the boxes.


def depths(spheres: Array, points: Array) -> Array:
    """How far each point lies inside the spheres, R0 − Ra for the one that holds it best; negative outside."""
    offsets = (points[:, None, :] - spheres[..., None, :, :3]) * RA_SCALE
    return (spheres[..., None, :, 3] - np.linalg.norm(offsets, axis=-1)).max(axis=-1)


def misses(spheres: Array, good: Array, bad: Array) -> Array:
    """The distance from the surface of each test on the wrong side of it."""
    wrong_by = np.concatenate([-depths(spheres, good), depths(spheres, bad)])
    return wrong_by[wrong_by > 0]


def best_spheres(good: Array, bad: Array, count: int, effort: Effort) -> Array:
    """One sphere or two. NaN when no sphere within the bounds reaches a good solvent."""
    if count == 2:
        return _two_spheres(good, bad, effort)
    if effort is QUICK and len(good) + len(bad) > _MANY_TESTS:
        return _one_sphere(good, bad, QUICK._replace(boxes=QUICK.boxes // 2))
    # A good sphere found early lets the full search discard most boxes at once.
    return _one_sphere(good, bad, *([QUICK] if effort is QUICK else [QUICK, effort]))


def _one_sphere(good: Array, bad: Array, *passes: Effort) -> Array:
    good, bad = good.copy(), bad.copy()  # one layout, so one compiled kernel
    best = np.array([np.nan, np.nan, np.nan, np.nan, np.inf])
    at_once = max(_DISTANCES_A_CALL // (8 * (len(good) + len(bad))), 1)
    for effort in passes:
        parents, side = _ROOTS, _ROOT_SIDE
        while side > effort.finest_side and len(parents):
            side //= 2
            boxes, costs = np.empty((8 * len(parents), 3), np.int64), np.empty((8 * len(parents), 2))
            count = 0
            for start in range(0, len(parents), at_once):
                count += split_boxes(good, bad, parents[start:][:at_once], side, best, boxes[count:], costs[count:])
                effort.pulse()
            bounds, middles = costs[:count].T
            alive = np.flatnonzero(bounds < best[4])
            promise = bounds[alive] + np.minimum(middles[alive], best[4] + 2 * COST_OF_ERROR)
            parents = boxes[alive[np.argsort(promise, kind="stable")[: effort.boxes]]]
    return best[None, :4].round(2)


def _two_spheres(good: Array, bad: Array, effort: Effort) -> Array:
    """Fit each sphere in turn to what the other leaves, from several starts. The best pair may be missed."""
    each = QUICK if effort is QUICK else effort._replace(boxes=_SCOUTING_BOXES)
    starts = [(_one_sphere(good[share], bad, each), share) for share in _cuts(good, effort.cuts)]
    starts.append((best_spheres(good, bad, 1, effort), np.ones(len(good), bool)))
    pairs = []
    for held, share in starts:
        for _ in range(effort.turns):
            left_out = ~(depths(held, good) > 0)
            share = left_out if left_out.any() else ~share if not share.all() else share
            fitted = _one_sphere(good[share], bad[~(depths(held, bad) > 0)], each)
            pairs.append(np.vstack([held, fitted]))
            held = fitted

    def badness(pair: Array) -> tuple[bool, int, float, float]:
        wrong_by = misses(pair, good, bad)
        return bool(np.isnan(pair).any()), len(wrong_by), round(wrong_by.sum(), 2), (pair[:, 3] ** 3).sum()

    pair = min(pairs, key=badness)
    return pair[np.argsort(pair[:, 1] + pair[:, 2], kind="stable")]


def _cuts(good: Array, count: int) -> list[Array]:
    """Masks of the good solvents on one side of planes across their principal axes, the likeliest first."""
    centred = (good - good.mean(axis=0)) * RA_SCALE
    axes = np.linalg.eigh(centred.T @ centred).eigenvectors[:, ::-1]
    axes = axes * np.sign(axes[np.abs(axes).argmax(axis=0), range(3)])  # LAPACK's signs differ between builds.
    along = (centred @ axes).T
    masks = [row <= np.quantile(row, share) for row in along for share in (0.5, 0.25, 0.75)]
    return masks[:count]
