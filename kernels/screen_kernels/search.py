"""Exact searches of a tree. A box is skipped when its bounds show that no pair in it can pass, or win."""

from functools import cache
from typing import Any

import numpy as np

from screen_kernels.arithmetic import Interval
from screen_kernels.compiler import Array, Kernel, helper
from screen_kernels.heaps import Heaps, inserted, offer, worst_place
from screen_kernels.lanes import (
    WIDTH,
    Lanes,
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
from screen_kernels.probes import FORM, Form, Probes, evaluator, tester
from screen_kernels.tree import FIRST_ROW, LEAF_SIZE, NODE, START, STOP, Tree

_NO_ROW = np.iinfo(np.int32).max


@helper
def _used(links: Array, node: int) -> int:
    return load(links, (node * 4 + START) * WIDTH) < load(links, (node * 4 + STOP) * WIDTH)


def _compiled(search: Any, forms: tuple[Form, ...], probe: Any) -> Kernel:
    return Kernel(search, probe, *dict.fromkeys(function for form in forms for function in form.functions))


@cache
def best_search(forms: tuple[Form, ...], conditioned: bool) -> Kernel:
    """The kernel that enters the best points of each query in `order`: the lowest in sign × the first quantity.

    `groups` is (first, step per query), and `keys` is (first, step per query). A point adds its row to the key.
    """
    bound, score = evaluator(forms, Interval), evaluator(forms, Lanes)
    may_pass, passes = tester(forms, Interval), tester(forms, Lanes)

    def offer_best(
        heaps: Heaps, tree: Tree, depth: int, probes: Probes, sign: Any, order: Array, groups: Any, keys: Any
    ) -> None:
        scores, ids, k = heaps
        points, rows, boxes, links = tree
        queries, form, stride = probes.queries, probes.quantities[0, FORM], points.shape[1]
        path, unopened = np.empty(depth, np.int64), np.empty(depth * WIDTH, points.dtype)
        leaf, found = np.empty(LEAF_SIZE, points.dtype), np.full(2 * WIDTH, _NO_ROW, np.int32)
        scratch = np.empty(2 * WIDTH * len(probes.quantities), points.dtype)
        stack = np.empty(len(probes.program), np.int64)
        for position in order:
            query = np.int64(position)
            group, first_key = groups[0] + query * groups[1], keys[0] + query * keys[1]
            worst = worst_place(group, k)
            limit = scores[worst]
            # A short list of the best stays in registers for the whole search.
            held_scores, held_rows = select(0, load(leaf, 0), limit), load(found, WIDTH)
            level, node, opening, bounds = 0, 0, True, held_scores
            while True:
                if opening:
                    opening, at = False, node * len(points) * 2 * WIDTH
                    if conditioned:
                        open_ = _used(links, node) & may_pass(probes, 0, query, boxes, at, 2 * WIDTH, scratch, stack)
                        bounds = select(open_, load(scratch, 0 if sign > 0 else WIDTH) * sign, np.inf)
                    elif sign > 0:
                        low = bound(form, queries, query, boxes, at, 2 * WIDTH)[0]
                        bounds = select(_used(links, node), higher(low, -np.inf), np.inf)
                    else:
                        high = bound(form, queries, query, boxes, at, 2 * WIDTH)[1]
                        bounds = select(_used(links, node), lower(high, np.inf) * sign, np.inf)
                if not bounds <= limit:
                    if level == 0:
                        break
                    level -= 1
                    node, bounds = path[level], load(unopened, level * WIDTH)
                    continue
                best = least(bounds)
                child = np.uint64(first_bit(bounds == best))
                bounds = select(1 << child, np.inf, bounds)
                if best == limit:
                    first_row = links[node, FIRST_ROW, child]
                    if first_row > lane_of(held_rows, k - 1) if k <= WIDTH else first_key + first_row > ids[worst]:
                        continue
                if links[node, NODE, child]:
                    path[level] = node
                    store(unopened, level * WIDTH, bounds)
                    level, node, opening = level + 1, links[node, NODE, child], True
                    continue
                stop = np.int64(links[node, STOP, child])
                for start in range(links[node, START, child], stop, LEAF_SIZE):
                    hits = 0
                    for at in range(0, LEAF_SIZE, WIDTH):
                        values = score(form, queries, query, points, start + at, stride)[0]
                        signed = values * sign
                        some = (signed <= limit) & (-np.inf < signed)
                        if conditioned and some:
                            store(scratch, 0, values)
                            store(scratch, WIDTH, values)
                            some &= passes(probes, 1, query, points, start + at, stride, scratch, stack)
                        hits |= some << at
                        store(leaf, at, signed)
                    hits &= (1 << min(stop - start, LEAF_SIZE)) - 1
                    while hits:
                        lane = np.uint64(first_bit(hits))
                        hits &= hits - 1
                        row = rows[np.uint64(start) + lane]
                        if k <= WIDTH:
                            held_scores, held_rows = inserted(held_scores, held_rows, leaf[lane], row)
                        else:
                            offer(scores, ids, k, group, leaf[lane], first_key + row)
                    limit = lane_of(held_scores, k - 1) if k <= WIDTH else scores[worst]
            store(leaf, 0, held_scores)
            store(found, 0, held_rows)
            for place in range(min(k, bit_count(held_rows < _NO_ROW))):
                if groups[1]:
                    scores[group * k + place], ids[group * k + place] = leaf[place], first_key + found[place]
                else:
                    offer(scores, ids, k, group, leaf[place], first_key + found[place])

    return _compiled(offer_best, forms, passes if conditioned else score)


@cache
def passing_search(forms: tuple[Form, ...]) -> Kernel:
    """The kernel that counts each query's points that pass, and lists their rows unless `found` is empty.

    `found` needs WIDTH spare places.
    """
    may_pass, passes = tester(forms, Interval), tester(forms, Lanes)

    def find_passing(tree: Tree, depth: int, probes: Probes, counts: Array, found: Array) -> None:
        points, rows, boxes, links = tree
        pending, stack = np.empty(depth * WIDTH + 1, np.int64), np.empty(len(probes.program), np.int64)
        scratch = np.empty(2 * WIDTH * len(probes.quantities), points.dtype)
        total = 0
        for query in range(len(counts)):
            before, waiting, pending[0] = total, 1, 0
            while waiting:
                waiting -= 1
                node = pending[waiting]
                at = node * len(points) * 2 * WIDTH
                children = _used(links, node) & may_pass(probes, 0, query, boxes, at, 2 * WIDTH, scratch, stack)
                while children:
                    child = first_bit(children)
                    children &= children - 1
                    if links[node, NODE, child]:
                        pending[waiting] = links[node, NODE, child]
                        waiting += 1
                        continue
                    stop = links[node, STOP, child]
                    for at in range(links[node, START, child], stop, WIDTH):
                        hits = passes(probes, 0, query, points, at, points.shape[1], scratch, stack)
                        hits &= leading_bits(stop - at)
                        if len(found):
                            store_some(found, total, load(rows, at), hits)
                        total += bit_count(hits)
            counts[query] = total - before

    return _compiled(find_passing, forms, passes)
