"""The blends of two or three liquids nearest to a solid, with exact volume fractions.

Liquids are given as 3 × n offsets from the solid with δD doubled, so that a blend's Ra is the length of the mix of its
offsets. The best fractions are those of the point nearest the origin on a segment or in a triangle.

`families` holds two bit sets for each liquid: the families that it belongs to, and those that it is never blended with.

Results go to a shortlist with a row of Ra², three liquids and three fractions for each entry. Its first k rows hold
the best well-mixed blends in order. Row k + i holds the best blend that is mostly liquid i, so no liquid can fill the
list with near-copies of itself. Ra² starts at infinity. Ties go to the blend that is met first.
"""

import numpy as np

from screen_kernels.compiler import Array, helper, lean_kernel

MOSTLY = 0.75
_TRACE = 1e-9  # A liquid with less than this is not in the blend at all.

Vector = tuple[float, float, float]


@helper
def _offset(offsets: Array, liquid: int) -> Vector:
    return offsets[0, liquid], offsets[1, liquid], offsets[2, liquid]


@helper
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def _plus(a: Vector, times: float, b: Vector) -> Vector:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


@helper
def _nearest_along(start: Vector, direction: Vector, reach: float) -> tuple[float, float]:
    """The least |start + t direction|² for t from 0 to `reach`, and that t."""
    length = _dot(direction, direction)
    t = min(max(-_dot(start, direction) / length, 0.0), reach) if length > 0.0 else 0.5 * reach
    point = _plus(start, t, direction)
    return _dot(point, point), t


@helper
def _nearest_in_triangle(corner: Vector, u: Vector, v: Vector, reach: float) -> Vector:
    """The least |corner + s u + t v|² for s, t ≥ 0 and s + t ≤ reach, and that s and t."""
    uu, uv, vv, cu, cv = _dot(u, u), _dot(u, v), _dot(v, v), _dot(corner, u), _dot(corner, v)
    determinant = uu * vv - uv * uv
    if determinant > 1e-12 * uu * vv:  # Otherwise the liquids are in line, and the edges cover the triangle.
        s, t = (cv * uv - cu * vv) / determinant, (cu * uv - cv * uu) / determinant
        if s >= 0.0 and t >= 0.0 and s + t <= reach:
            point = _plus(_plus(corner, s, u), t, v)
            return _dot(point, point), s, t
    square, s = _nearest_along(corner, u, reach)
    best = (square, s, 0.0)
    square, t = _nearest_along(corner, v, reach)
    if square < best[0]:
        best = (square, 0.0, t)
    square, t = _nearest_along(_plus(corner, reach, u), _plus(v, -1.0, u), reach)
    return (square, reach - t, t) if square < best[0] else best


@helper
def _offer(
    shortlist: Array, k: int, families: Array, square: float, liquids: tuple[int, int, int], fractions: Vector
) -> None:
    place, present, shunned = k - 1, 0, 0
    for part in range(3):
        present |= families[0, liquids[part]]
        shunned |= families[1, liquids[part]]
        if fractions[part] >= MOSTLY:
            place = k + liquids[part]
    if present & shunned or not square < shortlist[place, 0]:
        return
    while 0 < place < k and square < shortlist[place - 1, 0]:
        for column in range(7):
            shortlist[place, column] = shortlist[place - 1, column]
        place -= 1
    shortlist[place, 0] = square
    for part in range(3):
        shortlist[place, 1 + part], shortlist[place, 4 + part] = liquids[part], fractions[part]


def empty_shortlist(k: int, liquids: int) -> Array:
    return np.full((k + liquids, 7), np.inf)


@lean_kernel
def nearest_pairs(offsets: Array, families: Array, least: float, k: int, shortlist: Array) -> None:
    """Offer every pair to the shortlist, each liquid making up at least the fraction `least`."""
    reach = max(1.0 - 2.0 * least, 0.0)
    for i in range(offsets.shape[1]):
        first = _offset(offsets, i)
        for j in range(i + 1, offsets.shape[1]):
            u = _plus(_offset(offsets, j), -1.0, first)
            square, s = _nearest_along(_plus(first, least, u), u, reach)
            fractions = (1.0 - least - s, least + s, 0.0)
            if square <= shortlist[k - 1, 0] and min(fractions[0], fractions[1]) > _TRACE:
                _offer(shortlist, k, families, square, (i, j, j), fractions)


@lean_kernel
def nearest_triples(offsets: Array, families: Array, least: float, k: int, shortlist: Array) -> None:
    """Offer every triple to the shortlist, each liquid making up at least the fraction `least`."""
    reach = max(1.0 - 3.0 * least, 0.0)
    for i in range(offsets.shape[1]):
        first = _offset(offsets, i)
        for j in range(i + 1, offsets.shape[1]):
            u = _plus(_offset(offsets, j), -1.0, first)
            for m in range(j + 1, offsets.shape[1]):
                v = _plus(_offset(offsets, m), -1.0, first)
                square, s, t = _nearest_in_triangle(_plus(_plus(first, least, u), least, v), u, v, reach)
                fractions = (1.0 - 2.0 * least - s - t, least + s, least + t)
                if square <= shortlist[k - 1, 0] and min(fractions[0], fractions[1], fractions[2]) > _TRACE:
                    _offer(shortlist, k, families, square, (i, j, m), fractions)
