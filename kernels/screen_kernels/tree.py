"""Building a tree of bounding boxes over points of three or four coordinates.

A node has up to WIDTH children, so that one vector operation bounds them all. Splits are stable: within any box the
points keep the order of their rows, which lets a search settle ties without opening it.
"""

from typing import Any, NamedTuple

import numpy as np

from screen_kernels.compiler import Array, helper, kernel
from screen_kernels.lanes import (
    WIDTH,
    bit_count,
    higher,
    leading_bits,
    least,
    load,
    lower,
    select,
    store_first,
    store_some,
)

LEAF_SIZE = 2 * WIDTH
_SAMPLE = 16

# Rows of a node's `links`. A child that is a leaf has node 0; an unused child has no points.
START, STOP, NODE, FIRST_ROW = range(4)


class Tree(NamedTuple):
    points: Array  # (coordinates, points + LEAF_SIZE), in tree order
    rows: Array  # (points + WIDTH): where each point came from
    boxes: Array  # (nodes, 8, WIDTH): four lower bounds, then four upper ones
    links: Array  # (nodes, 4, WIDTH)


def node_capacity(points: int) -> int:
    """The most nodes that a subtree can need. Memory that no node uses is never touched."""
    return points // (LEAF_SIZE + 1) + points // (WIDTH - 1) + 1


@helper
def _widest_axis(points: Array, start: int, size: int) -> tuple[int, Any]:
    """The axis on which a sample varies most, and the sample's mean there."""
    best_axis, best_mean, best_spread = 0, 0.0, -1.0
    for axis in range(len(points)):
        origin = np.float64(points[axis, start])
        total = squares = 0.0
        for n in range(_SAMPLE):
            # Steps of the golden ratio do not fall in with the period of a grid.
            offset = points[axis, start + ((((n * 40503) & 0xFFFF) * size) >> 16)] - origin
            total += offset
            squares += offset * offset
        spread = squares - total * total / _SAMPLE
        if spread > best_spread:
            best_axis, best_mean, best_spread = axis, origin + total / _SAMPLE, spread
    return best_axis, best_mean


@helper
def _partition(values: Array, start: int, size: int, marks: Array, spare: Array) -> None:
    """Move the marked values before the others, both in their old order."""
    left, right = start, 0
    for block in range((size + WIDTH - 1) // WIDTH):
        lanes = load(values, start + block * WIDTH)
        marked = np.int64(marks[block])
        others = ~marked & leading_bits(size - block * WIDTH)
        store_some(values, left, lanes, marked)
        store_some(spare, right, lanes, others)
        left += bit_count(marked)
        right += bit_count(others)
    for at in range(0, right, WIDTH):
        store_first(values, left + at, load(spare, at), min(WIDTH, right - at))


@helper
def _split(points: Array, rows: Array, start: int, size: int, marks: Array, spare: Array, spare_rows: Array) -> int:
    """Part a run of points in two, and return the size of the first part, which is never 0 or all."""
    axis, pivot = _widest_axis(points, start, size)
    for attempt in range(2 * len(points) + 1):
        if attempt:
            # The sample saw only copies of one point: cut off whatever lies below or above it.
            axis = (attempt - 1) // 2
            pivot = np.float64(points[axis, start])
        marked = 0
        for block in range((size + WIDTH - 1) // WIDTH):
            lanes = load(points, axis * points.shape[1] + start + block * WIDTH)
            below = (lanes < pivot if attempt & 1 else lanes <= pivot) & leading_bits(size - block * WIDTH)
            marks[block] = below
            marked += bit_count(below)
        if 0 < marked < size:
            for moved in range(len(points)):
                _partition(points, moved * points.shape[1] + start, size, marks, spare)
            _partition(rows, start, size, marks, spare_rows)
            return marked
    return size // 2


@helper
def _extent(points: Array, start: int, size: int) -> tuple[Any, Any]:
    first = load(points, start)
    low = high = select(leading_bits(size), first, points.flat[start])
    for at in range(WIDTH, size, WIDTH):
        lanes = load(points, start + min(at, size - WIDTH))
        low, high = lower(lanes, low), higher(lanes, high)
    return least(low), -least(high * -1)


@kernel
def grow(tree: Tree, top: int, start: int, stop: int, levels: int) -> int:
    """Build up to `levels` levels over a run of points, in the nodes from `top` on. Returns the depth reached."""
    points, rows, boxes, links = tree
    marks = np.empty((stop - start) // WIDTH + 1, np.uint16)
    spare, spare_rows = np.empty(stop - start + WIDTH, points.dtype), np.empty(stop - start + WIDTH, rows.dtype)
    cuts = np.empty(WIDTH + 1, np.int64)
    pending = [(top, start, stop, 1)]
    next_node, deepest = top + 1, 1
    while pending:
        node, cuts[0], cuts[1], depth = pending.pop()
        deepest = max(deepest, depth)
        children = 1
        while children < WIDTH:
            largest, size = 0, 0
            for child in range(children):
                if cuts[child + 1] - cuts[child] > size:
                    largest, size = child, cuts[child + 1] - cuts[child]
            if size <= LEAF_SIZE:
                break
            for child in range(children, largest, -1):
                cuts[child + 1] = cuts[child]
            cuts[largest + 1] = cuts[largest] + _split(points, rows, cuts[largest], size, marks, spare, spare_rows)
            children += 1
        for child in range(WIDTH):
            first, last = cuts[min(child, children)], cuts[min(child + 1, children)]
            links[node, START, child], links[node, STOP, child] = first, last
            links[node, NODE, child], links[node, FIRST_ROW, child] = 0, rows[first]
            for axis in range(len(points) if child < children else 0):
                extent = _extent(points, axis * points.shape[1] + first, last - first)
                boxes[node, axis, child], boxes[node, 4 + axis, child] = extent
            if last - first > LEAF_SIZE and depth < levels:
                links[node, NODE, child] = next_node
                pending.append((next_node, first, last, depth + 1))
                next_node += 1
    return deepest
