"""The tree of bounding boxes over one side, built on all threads."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen._runtime.threads import map_all
from screen_kernels.lanes import WIDTH
from screen_kernels.probes import Batch, Probes, empty_batch
from screen_kernels.tree import LEAF_SIZE, LONGEST_LEAF, NODE, START, STOP, Tree, fit_boxes, grow, node_capacity

# A screen with fewer pairs than this is scanned in less time than the index takes to load.
INDEX_PAIRS = 1 << 22
# Building costs about as much as this many scans of the points.
INDEX_QUERIES = 32

_THREADED_POINTS = 1 << 17
_MOST_LEAF_GROWTH = 32
_ALL_LEVELS = 1 << 30


class Index(NamedTuple):
    tree: Tree
    depth: int
    longest_leaf: int

    def with_probes(self, probes: Probes) -> tuple[Tree, int, Probes, Batch]:
        """The arguments that every search takes, for one thread."""
        return self.tree, self.depth, probes, empty_batch(probes, self.longest_leaf)


def worth_indexing(queries: int, points: int) -> bool:
    return min(queries, points) >= INDEX_QUERIES and queries * points >= INDEX_PAIRS


def defined(terms: Sequence[Array]) -> Array | None:
    """Positions at which every term is finite, or None if that is all of them."""
    if all(len(term) == 0 or (np.isfinite(term.min()) and np.isfinite(term.max())) for term in terms):
        return None
    return np.flatnonzero(np.logical_and.reduce([np.isfinite(term) for term in terms]))


def leaf_size(queries: int, points: int) -> int:
    """Few queries do not repay a fine tree: scanning a long leaf is cheaper than splitting it."""
    return LEAF_SIZE * max(1, min(_MOST_LEAF_GROWTH, points // max(1, queries) // 16))


def build_index(
    coordinates: Sequence[Array], weights: Sequence[float], threads: int = 1, leaf: int = LEAF_SIZE
) -> Index:
    """The leading coordinates have weights, and shape the tree. Points that lack one of those are left out."""
    kept = defined(coordinates[: len(weights)])
    count = len(coordinates[0] if kept is None else kept)
    tree, scales = _empty_tree(len(coordinates), count, leaf, coordinates[0].dtype), np.array(weights, np.float64)
    shaping = [axis for axis, weight in enumerate(weights) if weight]
    # For very few queries, a tree over each stretch of rows is built in cache, and on all threads from the start.
    by_stretch = count < _THREADED_POINTS or leaf >= LEAF_SIZE * _MOST_LEAF_GROWTH

    def enter(start: int, stop: int) -> None:
        run = slice(start, stop)
        tree.rows[run] = np.arange(start, stop, dtype=np.uint32) if kept is None else kept[run]
        for axis in shaping:
            tree.points[axis, run] = coordinates[axis][run if kept is None else kept[run]]

    def branch(top: int, start: int, stop: int) -> int:
        if by_stretch:
            enter(start, stop)
        depth, end = grow(tree, scales, top, start, stop, _ALL_LEVELS, leaf) if top >= 0 else (0, top)
        for axis in set(range(len(coordinates))).difference(shaping):
            np.take(coordinates[axis], tree.rows[start:stop], out=tree.points[axis, start:stop], mode="clip")
        fit_boxes(tree, top, end)
        return int(depth)

    if count < _THREADED_POINTS:
        return Index(tree, branch(0, 0, count), LONGEST_LEAF * leaf)
    if by_stretch:
        cuts = np.linspace(0, count, WIDTH + 1).astype(np.int64)
        tree.links[0] = cuts[:-1], cuts[1:], [0] * WIDTH, cuts[:-1] if kept is None else kept[cuts[:-1]]
    else:
        enter(0, count)
        grow(tree, scales, 0, 0, count, 1, leaf)
    branches, next_node = [], 1
    for child, (start, stop) in enumerate(zip(*tree.links[0, [START, STOP]].tolist(), strict=True)):
        is_leaf = stop - start <= leaf
        branches.append((-1 if is_leaf else next_node, start, stop))
        if not is_leaf:
            tree.links[0, NODE, child] = next_node
            next_node += node_capacity(stop - start, leaf)
    depth = 1 + max(map_all(lambda run: branch(*run), branches, threads))
    fit_boxes(tree, 0, 1)
    return Index(tree, depth, LONGEST_LEAF * leaf)


def _empty_tree(coordinates: int, count: int, leaf: int, dtype: Any) -> Tree:
    points = pooled(coordinates * (count + LEAF_SIZE), dtype).reshape(coordinates, -1)
    rows, nodes = pooled(count + WIDTH, np.uint32), node_capacity(count, leaf) + 2 * WIDTH
    points[:, count:], rows[count:] = 0, 0
    boxes, links = pooled(nodes * coordinates * 2 * WIDTH, dtype), pooled(nodes * 4 * WIDTH, np.uint32)
    return Tree(points, rows, boxes.reshape(nodes, coordinates, 2, WIDTH), links.reshape(nodes, 4, WIDTH))
