"""Exact searches of a tree. A box is skipped when its bounds show that no pair in it can pass, or win."""

from functools import cache
from typing import Any

import numpy as np

from screen_kernels.arithmetic import Interval
from screen_kernels.compiler import Array, Kernel, as_index, as_int, helper
from screen_kernels.heaps import Heaps, inserted, offer, worst_place
from screen_kernels.lanes import (
    WIDTH,
    Lanes,
    bit_count,
    first_bit,
    higher,
    lane_of,
    least,
    load,
    lower,
    select,
    store,
    store_some,
)
from screen_kernels.probes import BATCH_VECTORS, Batch, Form, Probes, enlist, evaluator, tester
from screen_kernels.tree import FIRST_ROW, LEAF_SIZE, NODE, START, STOP, Tree

_SORTED_LEAVES = 4
_NO_ROW = np.iinfo(np.int32).max


@helper
def _used(links: Array, node: int) -> int:
    return load(links, (node * 4 + START) * WIDTH) < load(links, (node * 4 + STOP) * WIDTH)


@helper
def _leaves(links: Array, node: int) -> int:
    return load(links, (node * 4 + NODE) * WIDTH) == 0


@helper
def _enlist_leaves(batch: Batch, count: int, links: Array, node: int, leaves: int) -> tuple[int, int]:
    """Add some of these leaves to a batch. Returns its length, and the leaves that are left."""
    while leaves and count < BATCH_VECTORS:
        child = as_index(first_bit(leaves))
        leaves &= leaves - 1
        count = enlist(batch, count, as_int(links[node, START, child]), as_int(links[node, STOP, child]))
    return count, leaves


@helper
def _enter(heaps: Heaps, heap: tuple[int, int], held: Any, hits: int, values: Array, rows: Array, start: int) -> Any:
    """Enter the hits among the points from `start` on. Returns the list that is held, and the score to beat."""
    (scores, ids, k), (group, first_key), (held_scores, held_rows) = heaps, heap, held
    while hits:
        lane = first_bit(hits)
        hits &= hits - 1
        value, row = values[as_index(lane)], rows[as_index(start + lane)]
        if k <= WIDTH:
            held_scores, held_rows = inserted(held_scores, held_rows, value, row)
        else:
            offer(scores, ids, k, group, value, first_key + row)
    return (held_scores, held_rows), lane_of(held_scores, k - 1) if k <= WIDTH else scores[as_index(group * k)]


@helper
def _deliver(heaps: Heaps, heap: tuple[int, int], is_shared: bool, held: Any, values: Array, rows: Array) -> None:
    """Move the list that was held into its heap, which is empty unless it is shared. The arrays are scratch."""
    (scores, ids, k), (group, first_key) = heaps, heap
    store(values, 0, held[0])
    store(rows, 0, held[1])
    for place in range(min(k, bit_count(held[1] < _NO_ROW))):
        if is_shared:
            offer(scores, ids, k, group, values[place], first_key + rows[place])
        else:
            scores[as_index(group * k + place)] = values[place]
            ids[as_index(group * k + place)] = first_key + rows[place]


def _compiled(search: Any, forms: tuple[Form, ...], probe: Any) -> Kernel:
    return Kernel(search, probe, *dict.fromkeys(function for form in forms for function in form.functions))


@cache
def best_search(forms: tuple[Form, ...], conditioned: bool) -> Kernel:
    """The kernel that enters the best points of each query in `order`: the lowest in sign × the first quantity.

    `numbering` holds (first, step per query) for groups, and the same for keys. A point adds its row to the key.
    """
    bound, score = evaluator(forms[0], Interval), evaluator(forms[0], Lanes)
    test_boxes, test_points = tester(forms, Interval), tester(forms, Lanes)

    def offer_best(
        heaps: Heaps, tree: Tree, depth: int, probes: Probes, batch: Batch, sign: Any, order: Array, numbering: Any
    ) -> None:
        (scores, ids, k), (points, rows, boxes, links), (groups, keys) = heaps, tree, numbering
        path, unopened = np.empty(depth, np.int64), np.empty(depth * WIDTH, points.dtype)
        leaf, found = np.empty(LEAF_SIZE, points.dtype), np.full(2 * WIDTH, _NO_ROW, np.int32)
        for position in order:
            query = as_int(position)
            heap = group, first_key = groups[0] + query * groups[1], keys[0] + query * keys[1]
            limit = scores[worst_place(group, k)]
            # A short list of the best stays in registers for the whole search.
            held = select(0, load(leaf, 0), limit), load(found, WIDTH)
            level, node, visited, waiting, opening, bounds = 0, 0, 0, 0, True, held[0]
            while level >= 0 or waiting:
                if conditioned and waiting and (waiting >= BATCH_VECTORS or visited <= _SORTED_LEAVES or level < 0):
                    test_points(probes, query, points, 0, points.shape[1], batch, waiting)
                    for n in range(waiting):
                        signed = load(batch.values, n * WIDTH) * sign
                        hits = (signed <= limit) & (-np.inf < signed) & as_int(batch.bits[0, n] & batch.bits[1, n])
                        if hits:
                            store(leaf, 0, signed)
                            held, limit = _enter(heaps, heap, held, hits, leaf, rows, batch.starts[n])
                    waiting = 0
                    continue
                if opening:
                    opening, at, children = False, node * len(points) * 2 * WIDTH, _used(links, node)
                    if conditioned:
                        test_boxes(probes, query, boxes, at, 2 * WIDTH, batch, 1)
                        bounds = load(batch.values, 0 if sign > 0 else WIDTH) * sign
                        children &= batch.bits[1, 0]
                    elif sign > 0:
                        bounds = higher(bound(probes.queries, query, boxes, at, 2 * WIDTH)[0], -np.inf)
                    else:
                        bounds = lower(bound(probes.queries, query, boxes, at, 2 * WIDTH)[1], np.inf) * sign
                    bounds = select(children, bounds, np.inf)
                if not bounds <= limit:
                    level -= 1
                    node, bounds = path[max(level, 0)], load(unopened, max(level, 0) * WIDTH)
                    continue
                # Where the answer is a thin shell, many leaves may hold it, and taking the best first gains nothing.
                leaves = (bounds < limit) & _leaves(links, node) if conditioned and visited > _SORTED_LEAVES else 0
                if not leaves:
                    best = least(bounds)
                    child = as_index(first_bit(bounds == best))
                    leaves = as_int(1 << child)
                    bounds = select(leaves, np.inf, bounds)
                    if best == limit:
                        row = links[node, FIRST_ROW, child]
                        if row > lane_of(held[1], k - 1) if k <= WIDTH else first_key + row > ids[group * k]:
                            continue
                    if links[node, NODE, child]:
                        path[level] = node
                        store(unopened, level * WIDTH, bounds)
                        level, node, opening = level + 1, links[node, NODE, child], True
                        continue
                if conditioned:
                    waiting, left = _enlist_leaves(batch, waiting, links, node, leaves)
                    bounds, visited = select(leaves ^ left, np.inf, bounds), visited + 1
                else:
                    stop = as_int(links[node, STOP, child])
                    for start in range(links[node, START, child], stop, LEAF_SIZE):
                        hits = 0
                        for at in range(0, LEAF_SIZE, WIDTH):
                            signed = score(probes.queries, query, points, start + at, points.shape[1])[0] * sign
                            hits |= ((signed <= limit) & (-np.inf < signed)) << at
                            store(leaf, at, signed)
                        hits &= (1 << min(stop - start, LEAF_SIZE)) - 1
                        held, limit = _enter(heaps, heap, held, hits, leaf, rows, start)
            _deliver(heaps, heap, groups[1] == 0, held, leaf, found)

    return _compiled(offer_best, forms, test_points if conditioned else score)


@cache
def passing_search(forms: tuple[Form, ...]) -> Kernel:
    """The kernel that counts each query's points that pass, and lists their rows unless `found` is empty.

    `found` needs WIDTH spare places.
    """
    test_boxes, test_points = tester(forms, Interval), tester(forms, Lanes)

    def find_passing(tree: Tree, depth: int, probes: Probes, batch: Batch, counts: Array, found: Array) -> None:
        points, rows, boxes, links = tree
        pending, total = np.empty((depth + 1) * WIDTH, links.dtype), 0
        for query in range(len(counts)):
            before, waiting, pending[0] = total, 1, 0
            while waiting:
                waiting -= 1
                node = as_int(pending[waiting])
                test_boxes(probes, query, boxes, node * len(points) * 2 * WIDTH, 2 * WIDTH, batch, 1)
                children = _used(links, node) & batch.bits[1, 0]
                leaves, below = children & _leaves(links, node), children & ~_leaves(links, node)
                store_some(pending, waiting, load(links, (node * 4 + NODE) * WIDTH), below)
                waiting += bit_count(below)
                while leaves:
                    count, leaves = _enlist_leaves(batch, 0, links, node, leaves)
                    test_points(probes, query, points, 0, points.shape[1], batch, count)
                    for n in range(count):
                        hits = as_int(batch.bits[0, n] & batch.bits[1, n])
                        if len(found):
                            store_some(found, total, load(rows, batch.starts[n]), hits)
                        total += bit_count(hits)
            counts[query] = total - before

    return _compiled(find_passing, forms, test_points)
