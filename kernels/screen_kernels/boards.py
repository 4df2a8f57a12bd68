"""Leaderboards: the k lowest (score, id) of each group, in two flat arrays with WIDTH spare places at the end.

Up to WIDTH places stay sorted and take a newcomer without a branch. Longer boards are heaps with the worst entry
first, until `sort_heaps`. Empty places hold the largest finite score, so NaN and infinity never enter.
"""

from typing import Any

import numpy as np

from screen_kernels.compiler import Array, helper, lean_kernel
from screen_kernels.lanes import ALL, WIDTH, first_bit, load, select, shifted, store

EMPTY = np.iinfo(np.int64).max

# Scores, ids and k.
Boards = tuple[Array, Array, int]


def empty_boards(groups: int, k: int, dtype: Any) -> Boards:
    size = groups * k + WIDTH
    return np.full(size, np.finfo(dtype).max, dtype), np.full(size, EMPTY), k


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
def offer(scores: Array, ids: Array, k: int, group: int, score: Any, key: int) -> None:
    """Enter a finite score if it is good enough."""
    start = group * k
    if k <= WIDTH:
        old_scores, old_ids = load(scores, start), load(ids, start)
        stay = (old_scores < score) | ((old_scores == score) & (old_ids < key)) | (ALL << k)
        entry = (stay << 1) | 1
        store(scores, start, select(stay, old_scores, select(entry, score, shifted(old_scores))))
        store(ids, start, select(stay, old_ids, select(entry, key, shifted(old_ids))))
    elif _beats(score, key, scores[start], ids[start]):
        _sift_down(scores, ids, start, k, score, key)


@helper
def leading_bits(count: int) -> int:
    return (1 << min(count, WIDTH)) - 1


@lean_kernel
def offer_grid(
    boards: Boards, grid: Array, shape: tuple[int, int], sign: Any, groups: Any, keys: Any, limits: Array
) -> None:
    """Enter sign × a flat grid of scores, which has WIDTH spare places at the end, as has the scratch `limits`.

    `groups` and `keys` are each (first, step per row, step per column); a group's step is 0 or 1.
    """
    scores, ids, k = boards
    height, width = shape
    by_column = groups[2] == 1
    for j in range(width if by_column else 0):
        limits[j] = scores[worst_place(groups[0] + j, k)]
    for i in range(height):
        row_group = groups[0] + i * groups[1]
        for start in range(0, width, WIDTH):
            values = load(grid, i * width + start) * sign
            hits = values <= load(limits, start) if by_column else values <= scores[worst_place(row_group, k)]
            hits &= (-np.inf < values) & leading_bits(width - start)
            while hits:
                j = start + first_bit(hits)
                hits &= hits - 1
                group = row_group + j * groups[2]
                offer(scores, ids, k, group, grid[i * width + j] * sign, keys[0] + i * keys[1] + j * keys[2])
                limits[j] = scores[worst_place(group, k)]


@lean_kernel
def offer_list(boards: Boards, values: Array, groups: Array, keys: Array) -> None:
    scores, ids, k = boards
    for n in range(len(values)):
        if -np.inf < values[n] <= scores[worst_place(groups[n], k)]:
            offer(scores, ids, k, groups[n], values[n], keys[n])


@lean_kernel
def sort_heaps(boards: Boards) -> None:
    """Put boards of more than WIDTH places in order, best first. They take no entries afterwards."""
    scores, ids, k = boards
    for start in range(0, len(scores) - WIDTH, k):
        for size in range(k - 1, 0, -1):
            score, key = scores[start + size], ids[start + size]
            scores[start + size], ids[start + size] = scores[start], ids[start]
            _sift_down(scores, ids, start, size, score, key)
