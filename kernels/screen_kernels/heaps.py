"""Heaps: the k lowest (score, id) of each group, in two flat arrays with WIDTH spare places at the end.

Up to WIDTH places stay sorted and take a newcomer without a branch. Longer ones are binary heaps, worst entry
first, until `sort_heaps`. Empty places hold EMPTY and the largest finite score, so NaN and infinity never enter.
"""

from typing import Any

import numpy as np

from screen_kernels.compiler import Array, helper, lean_kernel
from screen_kernels.lanes import WIDTH, first_bit, higher, leading_bits, load, lower, select, shifted, store

EMPTY = np.iinfo(np.int64).max

# Scores, ids and k.
Heaps = tuple[Array, Array, int]


@helper
def worst_place(group: int, k: int) -> int:
    return group * k + (k - 1 if k <= WIDTH else 0)


@helper
def _beats(score: Any, key: int, other_score: Any, other_key: int) -> Any:
    return (score < other_score) | ((score == other_score) & (key < other_key))


@helper
def _sift_down(scores: Array, ids: Array, start: int, size: int, score: Any, key: int) -> None:
    """Replace the worst entry of a heap."""
    place, child = start, start + 1
    while child < start + size:
        if child + 1 < start + size:
            child += _beats(scores[child], ids[child], scores[child + 1], ids[child + 1])
        if not _beats(score, key, scores[child], ids[child]):
            break
        scores[place], ids[place] = scores[child], ids[child]
        place, child = child, 2 * child - start + 1
    scores[place], ids[place] = score, key


@helper
def inserted(scores: Any, ids: Any, score: Any, key: int) -> tuple[Any, Any]:
    """Sorted lanes with a newcomer in its place, and the last one gone."""
    moved_scores, moved_ids = shifted(scores, -np.inf), shifted(ids, key)
    stay, entry = scores < score, moved_scores < score
    # Ties are rare, and without them one insertion need not wait for the ids of the last.
    tied = scores == score
    if tied != 0:
        stay = stay | (tied & (ids < key))
        return (
            select(stay, scores, select(2 * stay + 1, score, moved_scores)),
            select(stay, ids, select(2 * stay + 1, key, moved_ids)),
        )
    return higher(moved_scores, lower(scores, score)), select(stay, ids, select(entry, key, moved_ids))


@helper
def put_back(scores: Array, ids: Array, k: int, start: int, new_scores: Any, new_ids: Any) -> None:
    store(scores, start, select(leading_bits(k), new_scores, load(scores, start)))
    store(ids, start, select(leading_bits(k), new_ids, load(ids, start)))


@helper
def offer(scores: Array, ids: Array, k: int, group: int, score: Any, key: int) -> None:
    """Enter a finite score if it is good enough."""
    start = group * k
    if k <= WIDTH:
        new_scores, new_ids = inserted(load(scores, start), load(ids, start), score, key)
        put_back(scores, ids, k, start, new_scores, new_ids)
    elif _beats(score, key, scores[start], ids[start]):
        _sift_down(scores, ids, start, k, score, key)


@lean_kernel
def offer_grid(
    heaps: Heaps, tile: tuple[Array, Array, Array], shape: tuple[int, int], sign: Any, groups: Any, keys: Any
) -> None:
    """Enter sign × the scores of a grid, for the pairs that are allowed.

    `tile` is the flat scores, a byte of 0 or 1 for each, and scratch for a row, all with WIDTH spare places.
    `groups` and `keys` are each (first, step per row, step per column); a group's step is 0 or 1.
    """
    grid, allowed, limits = tile
    scores, ids, k = heaps
    height, width = shape
    by_column = groups[2] == 1
    for j in range(width if by_column else 0):
        limits[j] = scores[worst_place(groups[0] + j, k)]
    for i in range(height):
        row_group = groups[0] + i * groups[1]
        for start in range(0, width, WIDTH):
            values = load(grid, i * width + start) * sign
            hits = values <= load(limits, start) if by_column else values <= scores[worst_place(row_group, k)]
            hits &= (-np.inf < values) & (load(allowed, i * width + start) == 1) & leading_bits(width - start)
            while hits:
                j = start + first_bit(hits)
                hits &= hits - 1
                group = row_group + j * groups[2]
                offer(scores, ids, k, group, grid[i * width + j] * sign, keys[0] + i * keys[1] + j * keys[2])
                limits[j] = scores[worst_place(group, k)]


@lean_kernel
def offer_list(heaps: Heaps, values: Array, groups: Array, keys: Array) -> None:
    scores, ids, k = heaps
    for n in range(len(values)):
        if -np.inf < values[n] <= scores[worst_place(groups[n], k)]:
            offer(scores, ids, k, groups[n], values[n], keys[n])


@lean_kernel
def sort_heaps(heaps: Heaps) -> None:
    """Put heaps of more than WIDTH places in order, best first. They take no entries afterwards."""
    scores, ids, k = heaps
    for start in range(0, len(scores) - WIDTH, k):
        for size in range(k - 1, 0, -1):
            score, key = scores[start + size], ids[start + size]
            scores[start + size], ids[start + size] = scores[start], ids[start]
            _sift_down(scores, ids, start, size, score, key)
