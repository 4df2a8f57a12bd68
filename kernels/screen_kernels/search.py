"""Exact searches of a tree.

A box is bounded by scoring its most favourable corner with the pair function itself. Rounding is monotonic, so no
point inside can score better, not even in the last bit, and no safety margin is needed.
"""

from typing import Any

import numpy as np

from screen_kernels.compiler import Array, helper, kernel
from screen_kernels.forms import Terms, affine, distance
from screen_kernels.grids import terms_at
from screen_kernels.heaps import Heaps, inserted, offer, put_back, worst_place
from screen_kernels.lanes import (
    WIDTH,
    bit_count,
    first_bit,
    higher,
    lane_of,
    leading_bits,
    least,
    load,
    lower,
    select,
    store,
    store_some,
)
from screen_kernels.tree import FIRST_ROW, LEAF_SIZE, NODE, START, STOP, Tree

# What is minimised. A distance is divided by the points' fourth coordinate, or else by the query's fourth term.
NEAREST, FARTHEST, AFFINE = range(3)


@helper
def _score(goal: int, query: Terms, point: Terms, weighted: bool, shift: Any) -> Any:
    if goal == AFFINE:
        return affine(query, (point[0], point[1], point[2], point[3], shift))
    scaled = distance(query, point) / point[3] if weighted else distance(query, point) / query[3]
    return scaled if goal == NEAREST else scaled * -1


@helper
def _corner(goal: int, term: Any, boxes: Array, node: int, axis: int) -> Any:
    """The most favourable coordinate of each child's box on one axis."""
    low, high = load(boxes, (node * 8 + axis) * WIDTH), load(boxes, (node * 8 + 4 + axis) * WIDTH)
    if goal == AFFINE:
        return high if term < 0 else low
    if axis == 3:
        return high if goal == NEAREST else low
    if goal == NEAREST:
        return higher(low, lower(high, term))
    return select(term - low < high - term, high, low)


@helper
def _bounds(goal: int, query: Terms, boxes: Array, links: Array, node: int, weighted: bool, shift: Any) -> Any:
    x = _corner(goal, query[0], boxes, node, 0)
    y = _corner(goal, query[1], boxes, node, 1)
    z = _corner(goal, query[2], boxes, node, 2)
    bounds = _score(goal, query, (x, y, z, _corner(goal, query[3], boxes, node, 3) if weighted else z), weighted, shift)
    used = load(links, (node * 4 + START) * WIDTH) < load(links, (node * 4 + STOP) * WIDTH)
    # A bound that overflowed to NaN proves nothing.
    return select(used, higher(bounds, -np.inf), np.inf)


@helper
def _scores(goal: int, query: Terms, points: Array, at: int, shift: Any) -> Any:
    stride, weighted = points.shape[1], len(points) == 4
    x, y, z = load(points, at), load(points, stride + at), load(points, 2 * stride + at)
    return _score(goal, query, (x, y, z, load(points, 3 * stride + at) if weighted else z), weighted, shift)


@kernel
def offer_best(
    heaps: Heaps, tree: Tree, depth: int, goal: int, queries: Terms, shift: Any, order: Array, groups: Any, keys: Any
) -> None:
    """Enter the best points of each query in `order`, skipping boxes that cannot beat the heap's worst entry.

    `groups` is (first, step per query), and `keys` is (first, step per query, step per point).
    """
    scores, ids, k = heaps
    points, rows, boxes, links = tree
    weighted = len(points) == 4
    path, unopened = np.empty(depth, np.int64), np.empty(depth * WIDTH, points.dtype)
    leaf = np.empty(LEAF_SIZE, points.dtype)
    for position in order:
        query = terms_at(queries, position)
        group, first_key = groups[0] + position * groups[1], keys[0] + position * keys[1]
        worst = worst_place(group, k)
        # A short heap stays in registers for the whole search.
        held_scores, held_ids, limit = load(scores, group * k), load(ids, group * k), scores[worst]
        level = node = 0
        bounds = _bounds(goal, query, boxes, links, node, weighted, shift)
        while True:
            if not bounds <= limit:
                if level == 0:
                    break
                level -= 1
                node, bounds = path[level], load(unopened, level * WIDTH)
                continue
            best = least(bounds)
            child = first_bit(bounds == best)
            bounds = select(1 << child, np.inf, bounds)
            if best == limit:
                worst_key = lane_of(held_ids, k - 1) if k <= WIDTH else ids[worst]
                if first_key + links[node, FIRST_ROW, child] * keys[2] > worst_key:
                    continue
            if links[node, NODE, child]:
                path[level] = node
                store(unopened, level * WIDTH, bounds)
                level, node = level + 1, links[node, NODE, child]
                bounds = _bounds(goal, query, boxes, links, node, weighted, shift)
                continue
            start: Any = np.int64(links[node, START, child])
            size = links[node, STOP, child] - start
            hits = 0
            for at in range(0, LEAF_SIZE, WIDTH):
                values = _scores(goal, query, points, start + at, shift)
                hits |= ((values <= limit) & (-np.inf < values)) << at
                store(leaf, at, values)
            hits &= (1 << size) - 1
            while hits:
                lane = first_bit(hits)
                hits &= hits - 1
                key = first_key + rows[start + lane] * keys[2]
                if k <= WIDTH:
                    held_scores, held_ids = inserted(held_scores, held_ids, leaf[lane], key)
                else:
                    offer(scores, ids, k, group, leaf[lane], key)
            limit = lane_of(held_scores, k - 1) if k <= WIDTH else scores[worst]
        if k <= WIDTH:
            put_back(scores, ids, k, group * k, held_scores, held_ids)


@kernel
def find_within(tree: Tree, depth: int, queries: Terms, limit: Any, counts: Array, found: Array) -> None:
    """Count each query's points with a NEAREST score up to `limit`, and list their rows unless `found` is empty."""
    points, rows, boxes, links = tree
    pending = np.empty(depth * WIDTH + 1, np.int64)
    total = 0
    for position in range(len(counts)):
        query = terms_at(queries, position)
        before, waiting, pending[0] = total, 0, 0
        # A query with a missing term has no neighbours, and its bounds would open every box.
        waiting += np.isfinite(query[0] + query[1] + query[2] + query[3])
        while waiting:
            waiting -= 1
            node = pending[waiting]
            children = _bounds(NEAREST, query, boxes, links, node, False, limit) <= limit
            while children:
                child = first_bit(children)
                children &= children - 1
                if links[node, NODE, child]:
                    pending[waiting] = links[node, NODE, child]
                    waiting += 1
                    continue
                stop = links[node, STOP, child]
                for at in range(links[node, START, child], stop, WIDTH):
                    hits = (_scores(NEAREST, query, points, at, limit) <= limit) & leading_bits(stop - at)
                    if len(found):
                        store_some(found, total, load(rows, at), hits)
                    total += bit_count(hits)
        counts[position] = total - before
