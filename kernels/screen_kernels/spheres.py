"""One level of a branch-and-bound search for the sphere that best separates good solvents from bad ones.

Centres lie on a lattice of STEP and are searched in boxes. For one centre the best radius follows from the few
farthest good and nearest bad solvents. Moving the centre by some distance moves none of those by more, which bounds
the cost of a whole box.
"""

import math

import numpy as np

from screen_kernels.compiler import Array, helper, kernel

STEP = 0.01  # Spheres have two decimals, so a printed sphere is the fitted one.
CLEARANCE = 0.01001  # A little over 0.01, to hold in single precision too.
LOWEST_CENTRE = (1000, 0, 0)  # δD, δP and δH in steps
HIGHEST_CENTRE = (3000, 3000, 4500)
SMALLEST_RADIUS = 1.0
LARGEST_RADIUS = 20.0

# One number orders spheres: by misclassified tests, then by their summed distance from the surface (the data fit is
# exp(−sum/n)), then by the relative width of the empty shell around the surface.
COST_OF_ERROR = 1e6
_REWARD_OF_GAP = 1e-4
_FAR = 1e3


@helper
def _extremes(points: Array, centre: Array, sign: float, count: int, squares: Array, found: Array) -> None:
    """Put in found[1:count + 1] the distances to the nearest points (sign 1) or the farthest (sign −1), in order."""
    delta_d, delta_p, delta_h = centre[0] * STEP, centre[1] * STEP, centre[2] * STEP
    for i in range(points.shape[1]):
        d, p, h = points[0, i] - delta_d, points[1, i] - delta_p, points[2, i] - delta_h
        squares[i] = sign * (4.0 * d * d + p * p + h * h)
    found[0] = -np.inf
    for place in range(1, count + 1):
        found[place] = _FAR * _FAR
    for i in range(points.shape[1]):
        if squares[i] < found[count]:
            place = count
            while found[place - 1] > squares[i]:
                found[place] = found[place - 1]
                place -= 1
            found[place] = squares[i]
    for place in range(1, count + 1):
        found[place] = math.sqrt(abs(found[place]))
    found[0] = -sign * _FAR


@helper
def _cheapest(good: Array, goods: int, bad: Array, bads: int, allowed: int, slack: float) -> tuple[float, float]:
    """Cost and radius of the best sphere about one centre; with slack, a lower bound for all centres that near it.

    `good` falls and `bad` rises, each after a sentinel. The sphere leaves out the first `outside` good solvents and
    takes in the first `inside` bad ones. It always holds a good solvent.
    """
    best_cost, best_radius = np.inf, np.nan
    pad = CLEARANCE - slack
    good_sum = 0.0
    fewest_inside = bads - 1
    for outside in range(goods):
        if outside > 0:
            good_sum += good[outside] - slack
        while fewest_inside > 0 and bad[fewest_inside] - pad >= good[outside + 1] + pad:
            fewest_inside -= 1
        for inside in range(fewest_inside, min(bads, allowed - outside + 1)):
            low = max(max(good[outside + 1], bad[inside]) + pad, SMALLEST_RADIUS)
            high = min(min(good[outside], bad[inside + 1]) - pad, LARGEST_RADIUS)
            gap, radius = (high - low) / (high + low), 0.5 * (low + high)
            if slack == 0.0:
                low, high = np.ceil(low / STEP) * STEP, np.floor(high / STEP) * STEP
                radius = min(max(np.rint(radius / STEP) * STEP, low), high)
            if low > high:
                continue
            if inside != outside:
                radius = low if inside > outside else high
            miss = good_sum + (inside - outside) * radius
            for i in range(1, inside + 1):
                miss -= bad[i] + slack
            cost = COST_OF_ERROR * (inside + outside) + max(miss, 0.0) - _REWARD_OF_GAP * gap
            if cost < best_cost:
                best_cost, best_radius = cost, radius
            allowed = inside + outside
            break
    return best_cost, best_radius


@kernel
def split_boxes(good: Array, bad: Array, parents: Array, side: int, best: Array, boxes: Array, costs: Array) -> int:
    """Split each parent into boxes of `side` steps, and keep those that may hold a better sphere than `best`.

    `good` and `bad` are 3 × n. A box is given by its lowest corner, and is half as long in δD, which counts double.
    `best` is δD, δP, δH, radius and cost, and is updated. A kept box goes to `boxes`, and its lower bound and the
    cost at its middle to `costs`. Returns how many were kept.
    """
    tests = good.shape[1] + bad.shape[1]
    squares, farthest, nearest = np.empty(tests + 2), np.empty(tests + 2), np.empty(tests + 2)
    centre = np.empty(3)
    sides = (side // 2, side, side)
    slack = STEP * math.sqrt(4.0 * (side // 4) ** 2 + 2.0 * (side // 2) ** 2)
    kept = 0
    for parent in range(len(parents)):
        for octant in range(0, 8, 1 if side > 1 else 2):
            within_bounds = True
            for axis in range(3):
                corner = parents[parent, axis] + ((octant >> axis) & 1) * sides[axis]
                within_bounds &= corner <= HIGHEST_CENTRE[axis]
                boxes[kept, axis] = corner
                centre[axis] = min(corner + sides[axis] // 2, HIGHEST_CENTRE[axis])
            if not within_bounds:
                continue
            allowed = int(min(best[4] / COST_OF_ERROR + 0.5, tests))
            goods, bads = min(allowed + 1, good.shape[1]), min(allowed, bad.shape[1]) + 1
            _extremes(good, centre, -1.0, goods, squares, farthest)
            _extremes(bad, centre, 1.0, bads, squares, nearest)
            bound, _ = _cheapest(farthest, goods, nearest, bads, allowed, slack)
            if bound >= best[4]:
                continue
            cost, radius = _cheapest(farthest, goods, nearest, bads, allowed, 0.0)
            if cost < best[4]:
                for axis in range(3):
                    best[axis] = centre[axis] * STEP
                best[3], best[4] = radius, cost
            costs[kept, 0], costs[kept, 1] = bound, cost
            kept += 1
    return kept
