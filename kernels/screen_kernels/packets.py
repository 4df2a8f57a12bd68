"""The nearest of few points to each of very many queries. Here the tree is over the queries.

Going down it, each box keeps only the points that can be among the k nearest of a query inside. In a leaf, a packet of
sixteen queries then tries that short list at once, with no branch to mispredict.
"""

from functools import cache
from typing import Any

import numpy as np

from screen_kernels.arithmetic import Interval
from screen_kernels.compiler import Array, Kernel, as_index, as_int, helper
from screen_kernels.heaps import Heaps
from screen_kernels.lanes import WIDTH, Lanes, higher, load, lower, select, store
from screen_kernels.probes import Form, evaluator
from screen_kernels.tree import NODE, START, STOP, Tree

# Dividing by a radius can make a tie of two distances that differ by less than this factor.
_TIE_MARGIN = 1 + 1e-6


@helper
def _lower_reach(best: Array, k: int, values: Any) -> None:
    """`best` holds, for each lane, the k lowest values so far in order."""
    for place in range(k - 1, 0, -1):
        before = load(best, (place - 1) * WIDTH)
        store(best, place * WIDTH, lower(higher(before, values), load(best, place * WIDTH)))
    store(best, 0, lower(values, load(best, 0)))


@helper
def _insert(best: Array, best_points: Array, k: int, values: Any, point: int) -> None:
    """The same, with the point of each value. A tie stays behind the earlier point."""
    here, points_here = load(best, (k - 1) * WIDTH), load(best_points, (k - 1) * WIDTH)
    for place in range(k - 1, 0, -1):
        before, points_before = load(best, (place - 1) * WIDTH), load(best_points, (place - 1) * WIDTH)
        store(best, place * WIDTH, lower(higher(before, values), here))
        store(
            best_points,
            place * WIDTH,
            select(values < before, points_before, select(values < here, point, points_here)),
        )
        here, points_here = before, points_before
    store(best, 0, lower(values, here))
    store(best_points, 0, select(values < here, point, points_here))


@cache
def packet_search(bounded: Form, scored: Form) -> Kernel:
    """The kernel that fills an empty heap of up to WIDTH places for each query of the tree.

    Both forms take a point first. `bounded` must put a query's points in the order that `scored` does.
    """
    bound, score = evaluator(bounded, Interval), evaluator(scored, Lanes)

    def offer_nearest(heaps: Heaps, tree: Tree, depth: int, points: Array, keys: Array) -> None:
        (scores, ids, k), (queries, groups, boxes, links) = heaps, tree
        best, best_points = np.empty(k * WIDTH, points.dtype), np.empty(k * WIDTH, np.int32)
        nearest = np.empty(len(keys) * WIDTH, points.dtype)
        # For each level: the node, its next child, and its list of points with a bit for each child that needs one.
        path, turns, counts = (
            np.zeros(depth + 1, np.int64),
            np.zeros(depth + 1, np.int64),
            np.empty(depth + 1, np.int64),
        )
        lists, needs = np.empty((depth + 1, len(keys)), np.uint32), np.empty((depth, len(keys)), np.uint32)
        for n in range(len(keys)):
            lists[0, n] = n
        level, counts[0] = 0, len(keys)
        while level >= 0:
            node, child = path[level], turns[level]
            if child == WIDTH or links[node, START, child] == links[node, STOP, child]:
                level -= 1
                continue
            if child == 0:
                best[:] = np.inf
                for n in range(counts[level]):
                    low, high = bound(points, lists[level, n], boxes, node * len(queries) * 2 * WIDTH, 2 * WIDTH)
                    store(nearest, n * WIDTH, low)
                    _lower_reach(best, k, high)
                reach = load(best, (k - 1) * WIDTH) * _TIE_MARGIN
                for n in range(counts[level]):
                    needs[level, n] = ~(reach < load(nearest, n * WIDTH))
            turns[level] += 1
            count, shorter = 0, lists[level + 1]
            for n in range(counts[level]):
                shorter[as_index(count)] = lists[level, n]
                count += needs[level, n] >> child & 1
            if links[node, NODE, child]:
                level += 1
                path[level], turns[level], counts[level] = links[node, NODE, child], 0, count
                continue
            stop = as_int(links[node, STOP, child])
            for start in range(links[node, START, child], stop, WIDTH):
                best[:] = np.inf
                for n in range(count):
                    values = score(points, shorter[n], queries, start, queries.shape[1])[0]
                    _insert(best, best_points, k, values, shorter[n])
                for lane in range(min(WIDTH, stop - start)):
                    first = as_int(groups[start + lane]) * k
                    for place in range(k):
                        at, found = as_index(first + place), as_index(place * WIDTH + lane)
                        if best[found] < np.inf:
                            scores[at], ids[at] = best[found], keys[as_index(best_points[found])]

    return Kernel(offer_nearest, bound, score, *bounded.functions, *scored.functions)
