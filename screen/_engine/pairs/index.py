"""The tree of bounding boxes over one side, built on all threads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen._runtime.threads import map_all
from screen_kernels.lanes import WIDTH
from screen_kernels.tree import LEAF_SIZE, NODE, START, STOP, Tree, grow, node_capacity

# A screen with fewer pairs than this is scanned in less time than the index takes to load.
INDEX_PAIRS = 1 << 22
# Building costs about as much as this many scans of the points.
INDEX_QUERIES = 32

_THREADED_POINTS = 1 << 15
_ALL_LEVELS = 1 << 30


class Index(NamedTuple):
    tree: Tree
    depth: int


def worth_indexing(queries: int, points: int) -> bool:
    return min(queries, points) >= INDEX_QUERIES and queries * points >= INDEX_PAIRS


def defined(terms: Sequence[Array]) -> Array | None:
    """Positions at which every term is finite, or None if that is all of them."""
    if all(len(term) == 0 or (np.isfinite(term.min()) and np.isfinite(term.max())) for term in terms):
        return None
    return np.flatnonzero(np.logical_and.reduce([np.isfinite(term) for term in terms]))


def build_index(coordinates: Sequence[Array], threads: int = 1) -> Index:
    """Points with a missing coordinate are left out."""
    kept = defined(coordinates)
    count, dtype = len(coordinates[0] if kept is None else kept), coordinates[0].dtype
    points = pooled(len(coordinates) * (count + LEAF_SIZE), dtype).reshape(len(coordinates), -1)
    rows = pooled(count + WIDTH, np.uint32)
    points[:, count:], rows[count:] = 0, 0
    rows[:count] = np.arange(count, dtype=np.uint32) if kept is None else kept
    for axis, values in enumerate(coordinates):
        points[axis, :count] = values if kept is None else values[kept]

    nodes = node_capacity(count) + 2 * WIDTH
    boxes, links = pooled(nodes * 8 * WIDTH, dtype), pooled(nodes * 4 * WIDTH, np.uint32)
    tree = Tree(points, rows, boxes.reshape(nodes, 8, WIDTH), links.reshape(nodes, 4, WIDTH))
    if count < _THREADED_POINTS:
        return Index(tree, grow(tree, 0, 0, count, _ALL_LEVELS))

    grow(tree, 0, 0, count, 1)
    branches, next_node = [], 1
    for child, (start, stop) in enumerate(zip(*tree.links[0, [START, STOP]].tolist(), strict=True)):
        if stop - start > LEAF_SIZE:
            tree.links[0, NODE, child] = next_node
            branches.append((next_node, start, stop))
            next_node += node_capacity(stop - start)
    return Index(tree, 1 + max(map_all(lambda branch: grow(tree, *branch, _ALL_LEVELS), branches, threads)))
