"""Lower a condition to ranges on computed columns, joined by AND and OR, with which the index can skip boxes.

Every pair that passes the condition lies in the ranges. The converse need not hold: Polars has the last word.
"""

import math
from collections.abc import Collection
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from screen._engine.planning.logic import Comparison, Joined, Test, leaves

# Beyond this, testing a box costs more than it saves.
MOST_RANGES = 64
# Far more than the error of the kernels' arccosine, in degrees.
_ANGLE_MARGIN = 1e-4
# Covers the different rounding of another formula, and the distances whose squares may underflow.
_ROUNDING, _TINY = 1e-6, 1e-9
# The column that holds an angle's cosine.
_COSINES = {
    "contact_angle": "wetting_index",
    "contact_angle_low": "wetting_index_plus_margin",
    "contact_angle_high": "wetting_index_less_margin",
    "vector_angle": "vector_cosine",
}


class Range(NamedTuple):
    """Both ends are included, and a null lies in no range."""

    column: str
    low: float
    high: float


Ranges = Range | Joined


def lowered(logic: Test | Joined | Comparison | None, columns: Collection[str], dtype: Any) -> Ranges | None:
    """None where any pair may pass."""
    if isinstance(logic, Test):
        return lowered(logic.meaning, columns, dtype)
    if isinstance(logic, Comparison):
        return _of_comparison(logic, dtype) if logic.column in columns else None
    return None if logic is None else _joined(logic.every, [lowered(part, columns, dtype) for part in logic.parts])


def squared(distance: Range) -> Range:
    """A range on the square of a distance, which needs no root and no division."""
    column, low, high = distance
    if high < 0:
        return distance
    least = min(low, 1e15) ** 2 * (1 - _ROUNDING) if low > _TINY else 0.0
    most = max(high, _TINY) ** 2 * (1 + _ROUNDING) if high < 1e15 else math.inf
    return Range(f"{column}_squared", least, most)


def without_margin(cosine: Range, least: float, most: float) -> Range:
    """A range on the wetting index itself, whichever margin between these a solid has."""
    shifts = (-most, -least) if cosine.column == _COSINES["contact_angle_low"] else (least, most)
    return Range("wetting_index", cosine.low + shifts[0] - _ROUNDING, cosine.high + shifts[1] + _ROUNDING)


def _joined(every: bool, given: list[Ranges | None]) -> Ranges | None:
    if not every and None in given:
        return None
    parts: list[Ranges] = []
    for part in filter(None, given):
        parts += part.parts if isinstance(part, Joined) and part.every == every else [part]
    single = sorted(part for part in parts if isinstance(part, Range))
    parts = [*_merged(single, every), *(part for part in parts if isinstance(part, Joined))]
    sizes = np.cumsum([sum(1 for _ in leaves(part)) for part in parts])
    fitting = [part for part, size in zip(parts, sizes, strict=True) if size <= MOST_RANGES]
    if not fitting or (not every and len(fitting) < len(parts)):
        return None
    return fitting[0] if len(fitting) == 1 else Joined(every, tuple(fitting))


def _merged(ranges: list[Range], every: bool) -> list[Range]:
    """Sorted ranges, with those of one column intersected, or united where they overlap."""
    merged = ranges[:1]
    for column, low, high in ranges[1:]:
        last = merged[-1]
        if column != last.column or (not every and low > last.high):
            merged.append(Range(column, low, high))
        else:
            merged[-1] = Range(column, low, min(high, last.high)) if every else last._replace(high=max(high, last.high))
    return merged


def _of_comparison(comparison: Comparison, dtype: Any) -> Ranges | None:
    column, sign, value = comparison
    if sign == "in":
        return _joined(False, [_of_comparison(Comparison(column, "=", one), dtype) for one in value])
    if sign == "<>":
        return _joined(False, [_of_comparison(Comparison(column, side, value), dtype) for side in "<>"])
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal) or not abs(float(value)) < 1e38:
        return None
    # Polars compares at the column's width or at the number's. These ends serve for both.
    number, nearest = float(value), float(dtype(float(value)))
    below = nearest if nearest < number else _next(nearest, -math.inf, dtype)
    beyond = nearest if nearest > number else _next(nearest, math.inf, dtype)
    low = {">": beyond, ">=": nearest, "=": nearest}.get(sign, -math.inf)
    high = {"<": below, "<=": nearest, "=": nearest}.get(sign, math.inf)
    return _as_cosine(_COSINES[column], low, high, dtype) if column in _COSINES else Range(column, low, high)


def _as_cosine(column: str, low: float, high: float, dtype: Any) -> Range:
    """The cosine is not clipped, so all of it from 1 up is 0°, and all from −1 down is 180°."""
    if low > 180 or high < 0:
        return Range(column, math.inf, -math.inf)

    def cosine(angle: float, towards: float) -> float:
        return _next(math.cos(math.radians(min(max(angle, 0), 180))), towards, dtype)

    least = -math.inf if high >= 180 else max(cosine(high + _ANGLE_MARGIN, -math.inf), _next(-1, 0, dtype))
    most = math.inf if low <= 0 else min(cosine(low - _ANGLE_MARGIN, math.inf), _next(1, 0, dtype))
    return Range(column, least, most)


def _next(value: float, towards: float, dtype: Any) -> float:
    return float(np.nextafter(dtype(value), dtype(towards)))
