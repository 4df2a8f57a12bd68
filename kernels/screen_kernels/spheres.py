"""One level of a branch-and-bound search for the sphere that best separates good solvents from bad ones.

Centres lie on a lattice of STEP and are searched in boxes. For one centre the best radius follows from the few
farthest good and nearest bad solvents. Moving the centre by some distance moves none of those by more, which bounds
the cost of a whole box.
"""

import math

import numpy as np

from screen_kernels.compiler import Array, helper, kernel

Arrays = tuple[Array, ...]

STEP = 0.01  # Spheres have two decimals, so a printed sphere is the fitted one.
CLEARANCE = 0.01001  # A little over 0.01, to hold in single precision too.
_CROWD = 1500  # More tests than this leave hardly any gap so wide.
_CLEARANCE_IN_A_CROWD = 0.0001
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
_LONGEST_CHAIN = 24  # For more extremes than this, a counting sort is quicker.
_BUCKETED_RANGE = 64.0  # MPa^0.5; longer distances share the last bucket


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
def _sorted_extremes(points: Array, centre: Array, sign: float, count: int, found: Array, work: Arrays) -> None:
    """The same for one centre, in a time that does not grow with `count`: a counting sort, finished by insertion."""
    distances, ordered, buckets, ends = work
    last = 2 * len(points)
    centre_d, centre_p, centre_h = centre[0], centre[1], centre[2]
    for i in range(len(points)):
        d, p, h = points[i, 0] - centre_d, points[i, 1] - centre_p, points[i, 2] - centre_h
        distances[i] = math.sqrt(4.0 * d * d + p * p + h * h)
        share = min(distances[i] / _BUCKETED_RANGE, 1.0)
        buckets[i] = np.int32((share if sign > 0 else 1.0 - share) * last)
    for bucket in range(last + 1):
        ends[bucket] = 0
    for i in range(len(points)):
        ends[buckets[i]] += 1
    taken, wanted_buckets = 0, 0
    while taken < count and wanted_buckets <= last:
        taken, ends[wanted_buckets] = taken + ends[wanted_buckets], taken
        wanted_buckets += 1
    # The wanted points are gathered first and without a branch, which the processor could not predict.
    kept = 0
    for i in range(len(points)):
        bucket = buckets[i]
        distances[kept], buckets[kept] = distances[i], bucket
        kept += bucket < wanted_buckets
    for i in range(taken):
        ordered[ends[buckets[i]]] = sign * distances[i]
        ends[buckets[i]] += 1
    for i in range(1, taken):
        moving, place = ordered[i], i
        while place > 0 and ordered[place - 1] > moving:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = moving
    found[0] = -sign * _FAR
    for place in range(count):
        found[place + 1] = abs(min(ordered[place], _FAR)) if place < taken else _FAR


@helper
def _gather(points: Array, centre: Array, sign: float, count: int, chained: Array, found: Array, work: Arrays) -> None:
    """The extremes for one centre: from the chain if that was short enough to run, or else by sorting."""
    if count > _LONGEST_CHAIN:
        _sorted_extremes(points, centre, sign, count, found, work)
    else:
        for place in range(count + 1):
            found[place] = chained[place]


@helper
def _cheapest(
    good: Array, goods: int, bad: Array, bads: int, allowed: int, slack: float, clearance: float
) -> tuple[float, float]:
    """Cost and radius of the best sphere about one centre; with slack, a lower bound for all centres that near it.

    `good` falls and `bad` rises, each after a sentinel. The sphere leaves out the first `outside` good solvents and
    takes in the first `inside` bad ones. It always holds a good solvent.
    """
    best_cost, best_radius = np.inf, np.nan
    pad = clearance - slack
    good_sum = bad_sum = 0.0
    fewest_inside, summed = bads - 1, 0
    for outside in range(goods):
        if outside > 0:
            good_sum += good[outside] - slack
        while fewest_inside > 0 and bad[fewest_inside] - pad >= good[outside + 1] + pad:
            fewest_inside -= 1
        widest = min(good[outside] - pad, LARGEST_RADIUS)
        for inside in range(fewest_inside, min(bads, allowed - outside + 1)):
            low = max(max(good[outside + 1], bad[inside]) + pad, SMALLEST_RADIUS)
            if low > widest:
                break
            high = min(bad[inside + 1] - pad, widest)
            gap, radius = (high - low) / (high + low), 0.5 * (low + high)
            if slack == 0.0:
                low, high = np.ceil(low / STEP) * STEP, np.floor(high / STEP) * STEP
                radius = min(max(np.rint(radius / STEP) * STEP, low), high)
            if low > high:
                continue
            if inside != outside:
                radius = low if inside > outside else high
            while summed < inside:
                summed += 1
                bad_sum += bad[summed] + slack
            while summed > inside:
                bad_sum -= bad[summed] + slack
                summed -= 1
            miss = good_sum + (inside - outside) * radius - (bad_sum if inside else 0.0)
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
    centres = np.empty((3, 8 * len(parents)))
    count = _split(parents, side, boxes, centres)
    farthest, nearest = np.empty((_LONGEST_CHAIN + 1, _BATCH)), np.empty((_LONGEST_CHAIN + 1, _BATCH))
    to_good, to_bad = np.empty(len(good) + 2), np.empty(len(bad) + 2)
    size = max(len(good), len(bad))
    work = np.empty(size), np.empty(size), np.empty(size, np.uint32), np.empty(2 * size + 1, np.uint32)
    clearance = CLEARANCE if len(good) + len(bad) <= _CROWD else _CLEARANCE_IN_A_CROWD
    slack = STEP * math.sqrt(4.0 * (side // 4) ** 2 + 2.0 * (side // 2) ** 2)
    for start in range(0, count, _BATCH):
        stop = min(start + _BATCH, count)
        allowed = int(min(best[4] / COST_OF_ERROR + 0.5, len(good) + len(bad)))
        goods, bads = min(allowed + 1, len(good)), min(allowed, len(bad)) + 1
        if goods <= _LONGEST_CHAIN:
            _extremes(good, centres, start, stop, -1.0, goods, farthest)
        if bads <= _LONGEST_CHAIN:
            _extremes(bad, centres, start, stop, 1.0, bads, nearest)
        for box in range(start, stop):
            _gather(good, centres[:, box], -1.0, goods, farthest[:, box - start], to_good, work)
            _gather(bad, centres[:, box], 1.0, bads, nearest[:, box - start], to_bad, work)
            costs[box, 0], _ = _cheapest(to_good, goods, to_bad, bads, allowed, slack, clearance)
            if costs[box, 0] < best[4]:
                costs[box, 1], radius = _cheapest(to_good, goods, to_bad, bads, allowed, 0.0, clearance)
                if costs[box, 1] < best[4]:
                    for axis in range(3):
                        best[axis] = centres[axis, box]
                    best[3], best[4] = radius, costs[box, 1]
    return count
