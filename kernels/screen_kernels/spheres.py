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
_BATCH = 64


@helper
def _extremes(points: Array, centres: Array, start: int, stop: int, sign: float, count: int, found: Array) -> None:
    """Put in rows 1 to `count` of `found` the distances to the nearest points (sign 1) or the farthest (sign −1).

    There is a column for each of the centres from `start` to `stop`. Each point sinks to its place through a chain of
    minima and maxima: more work than insertion, but free of branches and done for many centres at once.
    """
    sinking, width = found[0], stop - start
    delta_d, delta_p, delta_h = centres[0, start:stop], centres[1, start:stop], centres[2, start:stop]
    for place in range(1, count + 1):
        for lane in range(width):
            found[place, lane] = _FAR * _FAR
    for i in range(len(points)):
        point_d, point_p, point_h = points[i, 0], points[i, 1], points[i, 2]
        for lane in range(width):
            d, p, h = point_d - delta_d[lane], point_p - delta_p[lane], point_h - delta_h[lane]
            sinking[lane] = sign * (4.0 * d * d + p * p + h * h)
        for place in range(1, min(count, i + 1) + 1):
            row = found[place]
            for lane in range(width):
                held, new = row[lane], sinking[lane]
                row[lane], sinking[lane] = held if held < new else new, held if held > new else new
    for place in range(1, count + 1):
        for lane in range(width):
            found[place, lane] = math.sqrt(abs(found[place, lane]))
    for lane in range(width):
        found[0, lane] = -sign * _FAR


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


@helper
def _split(parents: Array, side: int, boxes: Array, centres: Array) -> int:
    sides, count = (side // 2, side, side), 0
    for parent in range(len(parents)):
        for octant in range(0, 8, 1 if side > 1 else 2):
            within_bounds = True
            for axis in range(3):
                corner = parents[parent, axis] + ((octant >> axis) & 1) * sides[axis]
                within_bounds &= corner <= HIGHEST_CENTRE[axis]
                boxes[count, axis] = corner
                centres[axis, count] = min(corner + sides[axis] // 2, HIGHEST_CENTRE[axis]) * STEP
            count += within_bounds
    return count


@kernel
def split_boxes(good: Array, bad: Array, parents: Array, side: int, best: Array, boxes: Array, costs: Array) -> int:
    """Split each parent into `boxes` of `side` steps, and return how many there are.

    A box is given by its lowest corner, and is half as long in δD, which counts double. `costs` gets its lower bound
    and the cost at its middle. `best` is δD, δP, δH, radius and cost, and is updated whenever a middle beats it.
    """
    centres = np.empty((3, len(boxes)))
    count = _split(parents, side, boxes, centres)
    farthest, nearest = np.empty((len(good) + 2, _BATCH)), np.empty((len(bad) + 2, _BATCH))
    slack = STEP * math.sqrt(4.0 * (side // 4) ** 2 + 2.0 * (side // 2) ** 2)
    for start in range(0, count, _BATCH):
        stop = min(start + _BATCH, count)
        allowed = int(min(best[4] / COST_OF_ERROR + 0.5, len(good) + len(bad)))
        goods, bads = min(allowed + 1, len(good)), min(allowed, len(bad)) + 1
        _extremes(good, centres, start, stop, -1.0, goods, farthest)
        _extremes(bad, centres, start, stop, 1.0, bads, nearest)
        for box in range(start, stop):
            to_good, to_bad = farthest[:, box - start], nearest[:, box - start]
            costs[box, 0], _ = _cheapest(to_good, goods, to_bad, bads, allowed, slack)
            if costs[box, 0] < best[4]:
                costs[box, 1], radius = _cheapest(to_good, goods, to_bad, bads, allowed, 0.0)
                if costs[box, 1] < best[4]:
                    for axis in range(3):
                        best[axis] = centres[axis, box]
                    best[3], best[4] = radius, costs[box, 1]
    return count
