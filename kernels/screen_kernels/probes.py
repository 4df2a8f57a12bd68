"""Pair functions of one query against sixteen points or boxes of a tree, and the ranges that they must lie in."""

import zlib
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from screen_kernels.arithmetic import Interval, ends
from screen_kernels.compiler import Array, as_index, helper
from screen_kernels.grids import PairFunction
from screen_kernels.lanes import LINE_BYTES, WIDTH, Lanes, address, higher, leading_bits, load, lower, store

# Columns of `Probes.quantities`: which form, and where its terms begin among the queries' and the points'.
FORM, QUERY_TERM, POINT_TERM = range(3)
# Steps of a program, besides the number of a quantity, which tests that against the step's range.
BOTH, EITHER = -1, -2
# A batch takes further leaves while it is shorter than this.
BATCH_VECTORS = 48
_AT_ONCE = 4


class Form(NamedTuple):
    """A pair function, followed by those that it calls, and how many terms it takes from a query and from a point."""

    functions: tuple[PairFunction, ...]
    query_terms: int
    point_terms: int
    query_is_solid: bool


class Probes(NamedTuple):
    """What is computed for a pair, and a condition on that in postfix order. A ranking goes by the first quantity."""

    queries: Array  # (terms, queries)
    quantities: Array  # (quantities, 3)
    program: Array  # (steps)
    ranges: Array  # (steps, 2), both ends included


class Batch(NamedTuple):
    """Room to test several vectors of points at once."""

    starts: Array  # (vectors): where each begins
    values: Array  # (quantities, vectors × WIDTH)
    bits: Array  # (stack, vectors): in row 0 the lanes that count, and in row 1 those that pass


def _loader(count: int, wrap: Callable[[Any], Any]) -> Any:
    """Loads terms that lie `step` apart: as scalars, as lanes, or as intervals whose upper ends follow the lower."""

    def terms(typing: Any, array: Any, offset: Any, step: Any) -> Any:
        kind = wrap(array.dtype)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            def term(number: int) -> Any:
                at = builder.add(values[1], builder.mul(values[2], values[2].type(number)))
                place = address(context, builder, array, values[0], at)
                if isinstance(kind, types.Number):
                    return builder.load(builder.bitcast(place, context.get_value_type(kind).as_pointer()))
                low, high = (builder.load(builder.gep(place, [at.type(end)]), align=1) for end in (0, 1))
                return low if isinstance(kind, Lanes) else cgutils.make_anonymous_struct(builder, (low, high))

            return context.make_tuple(builder, signature.return_type, list(map(term, range(count))))

        return types.UniTuple(kind, count)(array, types.int64, types.int64), emit

    return intrinsic(terms)


def _named(function: Any, forms: Sequence[Form], wrap: Callable[[Any], Any]) -> Any:
    """A helper under a name that says what it was made from. The disk cache knows a kernel's closure by such names."""
    made_from = [[(part.__module__, part.__qualname__) for part in form.functions] + [*form[1:]] for form in forms]
    function.__qualname__ = f"{function.__name__}_{wrap.__name__}_{zlib.crc32(repr(made_from).encode()):x}"
    return globals().setdefault(function.__qualname__, helper(function))


def _scalar(element: Any) -> Any:
    return element


@cache
def evaluator(form: Form, wrap: Callable[[Any], Any]) -> Callable[..., Any]:
    """A helper that gives the ends of a form: for sixteen points if `wrap` is Lanes, for boxes if Interval."""
    pair, of_query, of_points = form.functions[0], _loader(form.query_terms, _scalar), _loader(form.point_terms, wrap)

    def of_solid(queries: Array, query: int, points: Array, at: int, step: int) -> Any:
        return ends(pair(of_query(queries, query, queries.shape[1]), of_points(points, at, step)))

    def of_liquid(queries: Array, query: int, points: Array, at: int, step: int) -> Any:
        return ends(pair(of_points(points, at, step), of_query(queries, query, queries.shape[1])))

    return _named(of_solid if form.query_is_solid else of_liquid, (form,), wrap)


@cache
def _filler(forms: tuple[Form, ...], wrap: Callable[[Any], Any]) -> Callable[..., None]:
    evaluate, bounding = evaluator(forms[0], wrap), wrap is Interval
    others = _filler(forms[1:], wrap) if len(forms) > 1 else _no_form

    def fill(form: int, terms: tuple[Array, int, Array, int, int], batch: Batch, count: int, out: int) -> None:
        if form:
            others(form - 1, terms, batch, count, out)
            return
        queries, query, points, first, step = terms
        if bounding:
            low, high = evaluate(queries, query, points, first, step)
            store(batch.values, out, higher(low, -np.inf))
            store(batch.values, out + WIDTH, lower(high, np.inf))
        else:
            for n in range(count):
                values = evaluate(queries, query, points, first + batch.starts[n], step)[0]
                store(batch.values, out + n * WIDTH, values)

    return _named(fill, forms, wrap)


@helper
def _no_form(form: int, terms: Any, batch: Batch, count: int, out: int) -> None:
    pass


@cache
def tester(forms: tuple[Form, ...], wrap: Callable[[Any], Any]) -> Callable[..., None]:
    """A helper that marks the points of a batch that pass, or the boxes in which one may.

    Boxes come one vector at a time, from `at` on. Choosing the form and reading the program cost
    the same for any length of batch.
    """
    fill, upper = _filler(forms, wrap), WIDTH if wrap is Interval else 0

    def test(probes: Probes, query: int, points: Array, at: int, step: int, batch: Batch, count: int) -> None:
        queries, quantities, program, ranges = probes
        values, bits, size = batch.values, batch.bits, batch.values.shape[1]
        for n in range(len(quantities)):
            first_query = query + quantities[n, QUERY_TERM] * queries.shape[1]
            first = at + quantities[n, POINT_TERM] * step
            fill(quantities[n, FORM], (queries, first_query, points, first, step), batch, count, n * size)
        top, one = as_index(0), as_index(1)
        for line in range(len(program)):
            code, low, high = program[line], ranges[line, 0], ranges[line, 1]
            if code >= 0:
                top += one
                for n in range(count):
                    place = code * size + n * WIDTH
                    bits[top, n] = (load(values, place) <= high) & (low <= load(values, place + upper))
            else:
                top -= one
                for n in range(count):
                    left, right = bits[top, n], bits[top + one, n]
                    bits[top, n] = left & right if code == BOTH else left | right

    return _named(test, forms, wrap)


@helper
def enlist(batch: Batch, count: int, start: int, stop: int) -> int:
    """Add a run of points to the batch, and return its new length."""
    vectors = (stop - start + WIDTH - 1) // WIDTH
    # Writing a few more than most leaves need spares a branch that cannot be predicted.
    for first in range(0, vectors, _AT_ONCE):
        for n in range(_AT_ONCE):
            place = as_index(count + first + n)
            batch.starts[place], batch.bits[0, place] = start + (first + n) * WIDTH, leading_bits(WIDTH)
    batch.bits[0, as_index(count + vectors - 1)] = leading_bits(stop - start - (vectors - 1) * WIDTH)
    return count + vectors


def _aligned(size: int, dtype: Any) -> Array:
    room = np.empty(size + WIDTH, dtype)
    return room[-room.ctypes.data % LINE_BYTES // room.itemsize :][:size]


def empty_batch(probes: Probes, longest_leaf: int) -> Batch:
    vectors = BATCH_VECTORS + longest_leaf // WIDTH + _AT_ONCE
    values = _aligned(len(probes.quantities) * vectors * WIDTH, probes.queries.dtype).reshape(-1, vectors * WIDTH)
    return Batch(np.empty(vectors, np.int64), values, np.zeros((len(probes.program) + 2, vectors), np.int32))
