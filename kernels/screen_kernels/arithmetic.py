"""Arithmetic that serves scalars, lanes and intervals alike.

An interval is two lanes, the lower and upper ends of sixteen ranges. Given intervals in place of one side's terms,
a pair function bounds itself. Each end comes from the same rounded operation as the values between, and rounding is
monotonic, so the bounds hold to the last bit. An end that is NaN is unknown.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from screen_kernels.lanes import Lanes, call_llvm, spread

# An interval's lower and upper end. Those of a single value are one and the same object.
Ends = tuple[Any, Any]


class Interval(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Interval({element})")


@register_model(Interval)
class _IntervalModel(models.StructModel):
    def __init__(self, manager: Any, interval: Interval) -> None:
        super().__init__(manager, interval, [("low", Lanes(interval.element)), ("high", Lanes(interval.element))])


def _widest(*kinds: Any) -> Any:
    return next((kind for wanted in (Interval, Lanes) for kind in kinds if isinstance(kind, wanted)), kinds[0])


def _lowering(plain: Callable[..., Any] | None, bounded: Callable[..., Ends]) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = signature.return_type

        def widened(value: Any, kind: Any) -> Any:
            if isinstance(kind, Interval):
                return builder.extract_value(value, 0), builder.extract_value(value, 1)
            if isinstance(result, types.Number):
                return context.cast(builder, value, kind, result)
            lanes = spread(context, builder, value, kind, Lanes(result.element))
            return (lanes, lanes) if isinstance(result, Interval) else lanes

        operands = list(map(widened, values, signature.args))
        if plain and not isinstance(result, Interval):
            return plain(builder, *operands)
        return cgutils.make_anonymous_struct(builder, bounded(builder, *operands))

    return emit


def _llvm(name: str) -> Callable[..., Any]:
    return lambda builder, *values: call_llvm(builder, name, values[0].type, list(values), values[0].type)


_fused, _root, _minimum, _maximum = map(_llvm, ("fmuladd", "sqrt", "minnum", "maxnum"))


def _chosen(builder: Any, sign: str, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(sign, left, right), left, right)


def _extremes(builder: Any, left: Ends, right: Ends, low: Callable[..., Any], high: Callable[..., Any]) -> Ends:
    """The least `low` and the greatest `high` at the corners, for operations that are monotonic in either operand."""
    corners = [
        (a, b) for a in left[: 1 if left[0] is left[1] else 2] for b in right[: 1 if right[0] is right[1] else 2]
    ]
    lows, highs = ([end(*corner) for corner in corners] for end in (low, high))
    if len(corners) == 2:
        return _chosen(builder, "<", *lows), _chosen(builder, ">", *highs)
    # A corner of 0 × ∞ must not hide the others.
    return reduce(lambda a, b: _minimum(builder, a, b), lows), reduce(lambda a, b: _maximum(builder, a, b), highs)


def _sum(builder: Any, left: Ends, right: Ends) -> Ends:
    return builder.fadd(left[0], right[0]), builder.fadd(left[1], right[1])


def _difference(builder: Any, left: Ends, right: Ends) -> Ends:
    return builder.fsub(left[0], right[1]), builder.fsub(left[1], right[0])


def _product(builder: Any, left: Ends, right: Ends) -> Ends:
    return _extremes(builder, left, right, builder.fmul, builder.fmul)


def _quotient(builder: Any, left: Ends, right: Ends) -> Ends:
    lanes = left[0].type
    positive = builder.fcmp_ordered(">", right[0], lanes(0))
    # Divisions are slow, so each end picks its divisor first. Any other than a positive one leaves no bound.
    low = builder.fdiv(left[0], builder.select(builder.fcmp_ordered("<", left[0], lanes(0)), *right))
    high = builder.fdiv(left[1], builder.select(builder.fcmp_ordered(">", left[1], lanes(0)), *right))
    return builder.select(positive, low, lanes(-math.inf)), builder.select(positive, high, lanes(math.inf))


def _product_plus(builder: Any, left: Ends, right: Ends, addend: Ends) -> Ends:
    low, high = (lambda a, b, end=end: _fused(builder, a, b, end) for end in addend)
    return _extremes(builder, left, right, low, high)


def _magnitude(builder: Any, x: Ends) -> Ends:
    nearest = _chosen(builder, ">", _chosen(builder, ">", x[0], builder.fneg(x[1])), x[0].type(0))
    return nearest, _chosen(builder, ">", builder.fneg(x[0]), x[1])


def _define(symbol: Any, bounded: Callable[..., Ends]) -> None:
    @type_callable(symbol)
    def typing(context: Any) -> Any:
        return lambda left, right: _widest(left, right) if isinstance(_widest(left, right), Interval) else None

    for kinds in ((Interval, Interval), (Interval, types.Number), (types.Number, Interval)):
        lower_builtin(symbol, *kinds)(_lowering(None, bounded))


_define(operator.add, _sum)
_define(operator.sub, _difference)
_define(operator.mul, _product)
_define(operator.truediv, _quotient)


def unary(plain: Callable[..., Any], bounded: Callable[..., Ends]) -> Any:
    """A function of one value, from what emits it for scalars or lanes and what emits it for an interval."""

    def of_one(typing: Any, x: Any) -> Any:
        return x(x), _lowering(plain, bounded)

    # The disk cache follows a function's module to its source.
    of_one.__module__ = bounded.__module__
    return intrinsic(of_one)


root = unary(_root, lambda builder, x: (_root(builder, x[0]), _root(builder, x[1])))
# Unlike x * x, an interval's square knows that it is not negative.
square = unary(
    lambda builder, x: builder.fmul(x, x),
    lambda builder, x: tuple(builder.fmul(end, end) for end in _magnitude(builder, x)),
)


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> Any:
    """left × right + addend, rounded once where the processor can."""
    return _widest(left, right, addend)(left, right, addend), _lowering(_fused, _product_plus)


@intrinsic
def square_add(typing: Any, x: Any, addend: Any) -> Any:
    def bounded(builder: Any, x: Ends, addend: Ends) -> Ends:
        low, high = _magnitude(builder, x)
        return _fused(builder, low, low, addend[0]), _fused(builder, high, high, addend[1])

    return _widest(x, addend)(x, addend), _lowering(lambda builder, x, addend: _fused(builder, x, x, addend), bounded)


@intrinsic
def above(typing: Any, x: Any, floor: Any) -> Any:
    """x where it exceeds the floor, and NaN elsewhere."""

    def plain(builder: Any, x: Any, floor: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", x, floor), x, x.type(math.nan))

    def bounded(builder: Any, x: Ends, floor: Ends) -> Ends:
        return _chosen(builder, ">", x[0], floor[0]), _chosen(builder, ">", floor[0], x[1])

    return x(x, floor), _lowering(plain, bounded)


@intrinsic
def ends(typing: Any, values: Any) -> Any:
    """The lower and the upper ends of an interval, or lanes twice."""
    pair = types.UniTuple(Lanes(values.element), 2)

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        both = (
            [builder.extract_value(given[0], end) for end in (0, 1)] if isinstance(values, Interval) else [*given] * 2
        )
        return context.make_tuple(builder, pair, both)

    return pair(values), emit
