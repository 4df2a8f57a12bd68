"""Building a tree of bounding boxes over points. The leading coordinates decide its shape, and all are bounded.

A node has up to WIDTH children, so that one vector operation bounds them all. Splits are stable: within any box the
points keep the order of their rows, which lets a search settle ties without opening it.
"""

from typing import Any, NamedTuple

import numpy as np

from screen_kernels.compiler import Array, as_index, as_int, helper, kernel, lean_kernel
from screen_kernels.lanes import WIDTH, bit_count, higher, leading_bits, least, load, lower, select, store, store_some

LEAF_SIZE = 2 * WIDTH
# In leaf sizes. A node for fewer points would have most of its lanes empty.
LONGEST_LEAF = 3
_SAMPLE = 16

# Rows of a node's `links`. A child that is a leaf has node 0; an unused child has no points.
START, STOP, NODE, FIRST_ROW = range(4)


class Tree(NamedTuple):
    points: Array  # (coordinates, points + LEAF_SIZE), in tree order
    rows: Array  # (points + WIDTH): where each point came from
    boxes: Array  # (nodes, coordinates, 2, WIDTH): lower bounds, then upper ones
    links: Array  # (nodes, 4, WIDTH)


def node_capacity(points: int, leaf_size: int) -> int:
    """The most nodes that a subtree can need. Memory that no node uses is never touched."""
    return points // (leaf_size + 1) + points // (WIDTH - 1) + 1


@helper
def _widest_axis(points: Array, weights: Array, start: int, size: int) -> tuple[int, Any]:
    """The axis on which a sample varies most, and the sample's mean there."""
    best_axis, best_mean, best_spread = 0, 0.0, -1.0
    for axis in range(len(weights)):
        if weights[axis] == 0:
            continue
        origin = np.float64(points[axis, start])
        total = squares = 0.0
        for n in range(_SAMPLE):
            # Steps of the golden ratio do not fall in with the period of a grid.
            offset = points[axis, as_index(start + ((((n * 40503) & 0xFFFF) * size) >> 16))] - origin
            total += offset
            squares += offset * offset
        spread = (squares - total * total / _SAMPLE) * weights[axis] * weights[axis]
        if spread > best_spread:
            best_axis, best_mean, best_spread = axis, origin + total / _SAMPLE, spread
    return best_axis, best_mean


@helper
def _partition(values: Array, start: int, size: int, marks: Array, spare: Array) -> None:
    """Move the marked values before the others, both in their old order, writing nothing outside the run."""
    whole, left = size // WIDTH, start
    # The last few go by way of `spare`, like the unmarked ones, which leaves room for whole vectors in `values`.
    tail, tail_marks = load(values, start + whole * WIDTH), as_int(marks[whole])
    store_some(spare, WIDTH, tail, tail_marks)
    right = WIDTH + bit_count(tail_marks)
    for block in range(whole):
        lanes, marked = load(values, start + block * WIDTH), as_int(marks[block])
        store_some(values, left, lanes, marked)
        store_some(spare, right, lanes, marked ^ 0xFFFF)
        left, right = left + bit_count(marked), right + WIDTH - bit_count(marked)
    store_some(spare, right, tail, ~tail_marks & leading_bits(size - whole * WIDTH))
    rest = start + size - left
    store(spare, 0, load(values, max(start, left - WIDTH)))
    for at in range(WIDTH, rest, WIDTH):
        store(values, left + at - WIDTH, load(spare, at))
    store(values, start + size - WIDTH, load(spare, rest))


@helper
def _split(tree: Tree, weights: Array, start: int, size: int, marks: Array, spare: Array, spare_rows: Array) -> int:
    """Part a run of points in two, and return the size of the first part, which is never 0 or all."""
    points = tree.points
    axis, pivot = _widest_axis(points, weights, start, size)
    for attempt in range(2 * len(weights) + 1):
        if attempt:
            # The sample saw only copies of one point: cut off whatever lies below or above it.
            axis = (attempt - 1) // 2
            pivot = np.float64(points[axis, start])
        marked = 0
        for block in range(size // WIDTH + 1 if weights[axis] else 0):
            lanes = load(points, axis * points.shape[1] + start + block * WIDTH)
            below = (lanes < pivot if attempt & 1 else lanes <= pivot) & leading_bits(size - block * WIDTH)
            marks[block] = below
            marked += bit_count(below)
        if 0 < marked < size:
            for moved in range(len(weights)):
                if weights[moved]:
                    _partition(points, moved * points.shape[1] + start, size, marks, spare)
            _partition(tree.rows, start, size, marks, spare_rows)
            return marked
    return size // 2


@kernel
def grow(tree: Tree, weights: Array, top: int, start: int, stop: int, levels: int, leaf_size: int) -> tuple[int, int]:
    """Split a run into up to `levels` levels, in the nodes from `top` on. Returns the depth and the next node.

    Only coordinates with a weight are moved; the others must be put in tree order afterwards.
    """
    points, rows, _, links = tree
    marks, room = np.empty((stop - start) // WIDTH + 1, np.uint16), stop - start + 3 * WIDTH
    spare, spare_rows = np.empty(room, points.dtype), np.empty(room, rows.dtype)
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
            if size <= leaf_size:
                break
            for child in range(children, largest, -1):
                cuts[child + 1] = cuts[child]
            cuts[largest + 1] = cuts[largest] + _split(tree, weights, cuts[largest], size, marks, spare, spare_rows)
            children += 1
        for child in range(WIDTH):
            first, last = cuts[min(child, children)], cuts[min(child + 1, children)]
            links[node, START, child], links[node, STOP, child] = first, last
            links[node, NODE, child], links[node, FIRST_ROW, child] = 0, rows[first]
            if last - first > LONGEST_LEAF * leaf_size and depth < levels:
                links[node, NODE, child] = next_node
                pending.append((next_node, first, last, depth + 1))
                next_node += 1
    return deepest, next_node


@lean_kernel
def fit_boxes(tree: Tree, top: int, stop: int) -> None:
    """Bound the children of these nodes, the last node first, as a child comes after its parent. NaN is passed over."""
    points, _, boxes, links = tree
    for node in range(stop - 1, top - 1, -1):
        for child in range(WIDTH):
            start, below = as_int(links[node, START, child]), as_int(links[node, NODE, child])
            size = links[node, STOP, child] - start
            for axis in range(len(points)):
                low = select(0, load(points, 0), np.inf)
                high = low * -1
                if below:
                    at = (below * len(points) + axis) * 2 * WIDTH
                    low, high = load(boxes, at), load(boxes, at + WIDTH)
                for at in range(0, 0 if below else size, WIDTH):
                    lanes = select(leading_bits(size - at), load(points, axis * points.shape[1] + start + at), np.nan)
                    low, high = lower(lanes, low), higher(lanes, high)
                boxes[node, axis, 0, child], boxes[node, axis, 1, child] = least(low), -least(high * -1)
