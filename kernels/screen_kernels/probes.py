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
from screen_kernels.compiler import Array, helper
from screen_kernels.grids import PairFunction
from screen_kernels.lanes import WIDTH, Lanes, address, higher, load, lower, store

# Columns of `Probes.quantities`: which form, and where its terms begin among the queries' and the points'.
FORM, QUERY_TERM, POINT_TERM = range(3)
# Steps of a program, besides the number of a quantity, which tests that against the step's range.
BOTH, EITHER = -1, -2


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
def evaluator(forms: Sequence[Form], wrap: Callable[[Any], Any]) -> Callable[..., Any]:
    """A helper that gives the ends of the chosen form: for points if `wrap` is Lanes, for boxes if Interval."""
    pair, query_is_solid = forms[0].functions[0], forms[0].query_is_solid
    of_query, of_points = _loader(forms[0].query_terms, _scalar), _loader(forms[0].point_terms, wrap)
    if len(forms) > 1:
        first, others = evaluator(forms[:1], wrap), evaluator(forms[1:], wrap)

        def any_form(form: int, queries: Array, query_at: int, points: Array, at: int, step: int) -> Any:
            if form == 0:
                return first(form, queries, query_at, points, at, step)
            return others(form - 1, queries, query_at, points, at, step)

        return _named(any_form, forms, wrap)

    def of_solid(form: int, queries: Array, query_at: int, points: Array, at: int, step: int) -> Any:
        return ends(pair(of_query(queries, query_at, queries.shape[1]), of_points(points, at, step)))

    def of_liquid(form: int, queries: Array, query_at: int, points: Array, at: int, step: int) -> Any:
        return ends(pair(of_points(points, at, step), of_query(queries, query_at, queries.shape[1])))

    return _named(of_solid if query_is_solid else of_liquid, forms, wrap)


@helper
def _run(probes: Probes, scratch: Array, stack: Array) -> int:
    program, ranges, top = probes.program, probes.ranges, np.uint64(0)
    bits, one = 0, np.uint64(1)
    for step in range(len(program)):
        code = program[step]
        if code >= 0:
            stack[top] = bits
            top += one
            low, high = load(scratch, 2 * code * WIDTH), load(scratch, (2 * code + 1) * WIDTH)
            bits = (low <= ranges[step, 1]) & (ranges[step, 0] <= high)
        else:
            top -= one
            bits = bits & stack[top] if code == BOTH else bits | stack[top]
    return bits


@cache
def tester(forms: Sequence[Form], wrap: Callable[[Any], Any]) -> Callable[..., int]:
    """A helper that says which of sixteen points pass, or which boxes may hold one that does.

    It leaves the ends of each quantity in `scratch`, and takes those before `first` from there.
    """
    evaluate, bounding = evaluator(forms, wrap), wrap is Interval

    def test(
        probes: Probes, first: int, query: int, points: Array, at: int, step: int, scratch: Array, stack: Array
    ) -> int:
        queries, quantities = probes.queries, probes.quantities
        for n in range(first, len(quantities)):
            query_at, point_at = query + quantities[n, QUERY_TERM] * queries.shape[1], quantities[n, POINT_TERM] * step
            low, high = evaluate(quantities[n, FORM], queries, query_at, points, at + point_at, step)
            store(scratch, 2 * n * WIDTH, higher(low, -np.inf) if bounding else low)
            store(scratch, (2 * n + 1) * WIDTH, lower(high, np.inf) if bounding else high)
        return _run(probes, scratch, stack)

    return _named(test, forms, wrap)
