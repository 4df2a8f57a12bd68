"""What a search of the index computes for each pair, laid out as the kernels take it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.angle_range import margins
from screen._engine.pairs.index import Index, build_index, defined
from screen._engine.pairs.pair_sets import cut
from screen._engine.pairs.quantities import Quantity, position, quantity
from screen._engine.pairs.sides import Side, Terms
from screen._engine.planning.logic import leaves, mapped
from screen._engine.planning.ranges import Range, Ranges, squared, without_margin
from screen._models.phase import Array
from screen._runtime.memory import pooled
from screen_kernels import forms
from screen_kernels.grids import loops
from screen_kernels.probes import BOTH, EITHER, Form, Probes

# The forms that share one compiled search under any condition, with the terms that a solid and a liquid give them.
_COMMON_FORMS = {
    forms.affine: (4, 5),
    forms.distance: (3, 3),
    forms.distance_over_radius: (4, 3),
    forms.squared_distance: (3, 3),
    forms.squared_distance_in_radii: (4, 3),
    forms.weighted_squared_distance: (3, 4),
}
_DISTANCES = _COMMON_FORMS.keys() - {forms.affine}
_SAMPLE_PAIRS = 256


class _Packed(NamedTuple):
    """The distinct terms of several columns, and where each column's begin."""

    terms: Terms
    starts: list[int]


@dataclass(frozen=True)
class Search:
    """Queries from one side among the points of the other, by a `ranked` column or for all in the `wanted` ranges."""

    queries: Side
    points: Side
    wanted: Ranges | None
    ranked: str | None = None

    @cached_property
    def ranges(self) -> Ranges | None:
        """As they are tested. Those of the ranked column come free."""
        solids = self.queries if self.queries.role == "solid" else self.points

        def as_tested(part: Range) -> Range:
            if part.column.endswith("_margin"):
                return without_margin(part, *solids.once(_least_and_most_margin))
            is_distance = part.column == "ra" or (part.column == "red" and solids.once(_has_usual_radii))
            return squared(part) if is_distance and part.column != self.ranked else part

        return self.wanted and mapped(self.wanted, as_tested)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        tested = [] if self.ranges is None else [part.column for part in leaves(self.ranges)]
        return tuple(dict.fromkeys([self.ranked, *tested] if self.ranked else tested))

    @cached_property
    def forms(self) -> tuple[Form, ...]:
        is_solid = self.queries.role == "solid"
        common = [
            Form((pair,), solid, liquid, True) if is_solid else Form((pair,), liquid, solid, False)
            for pair, (solid, liquid) in _COMMON_FORMS.items()
        ]
        if self.ranges is None:
            return (self._form(self.columns[0]),)
        further = set(map(self._form, self.columns)).difference(common)
        return *common, *sorted(further, key=lambda form: (form.functions[0].__name__, *form[1:]))

    @property
    def is_distance(self) -> bool:
        """Whether the leading column grows with the distance between two points."""
        return _quantity(self.columns[0], self.points).loops.functions[0] in _DISTANCES

    def index(self, span: range, leaf: int, threads: int = 1) -> Index:
        """The index over a span of the points, built once for all queries."""
        lock, built = self.points.once(_indexes, self.columns, self.ranked is None)
        with lock:
            if span not in built:
                built[span] = self._built(span, leaf, threads)
            return built[span]

    def probes(self, chosen: slice | Array) -> Probes:
        """For these queries, numbered from 0."""
        packed, dtype = self.queries.once(_packed, self.columns), self.queries.physics.dtype
        terms = [term[chosen] for term in packed.terms]
        queries = np.stack(terms, out=pooled(len(terms) * len(terms[0]), dtype).reshape(len(terms), -1))
        numbers = [self.forms.index(self._form(column)) for column in self.columns]
        point_starts = np.add(self.points.once(_packed, self.columns).starts, len(self._stand_ins))
        steps = [] if self.ranges is None else list(self._steps(self.ranges))
        return Probes(
            queries,
            np.column_stack([numbers, packed.starts, point_starts]).astype(np.int64),
            np.array([code for code, _, _ in steps], np.int64),
            np.array([ends for _, *ends in steps], dtype).reshape(-1, 2),
        )

    def leading_terms(self, side: Side) -> Terms:
        return side.once(_quantity(self.columns[0], side).terms)

    def _form(self, column: str) -> Form:
        applied, terms = _quantity(column, self.points)
        counts = len(self.queries.once(terms)), len(self.points.once(terms))
        return Form(applied.functions, *counts, self.queries.role == "solid")

    def _steps(self, ranges: Ranges) -> Iterator[tuple[int, float, float]]:
        if isinstance(ranges, Range):
            yield self.columns.index(ranges.column), ranges.low, ranges.high
            return
        for number, part in enumerate(ranges.parts):
            yield from self._steps(part)
            if number:
                yield BOTH if ranges.every else EITHER, 0, 0

    @cached_property
    def _stand_ins(self) -> Terms:
        """Unless a column is ranked, a point that lacks it may pass by another. Filled copies then shape the tree."""
        if self.ranked or len(self.columns) == 1:
            return ()
        return self.points.once(_filled, self.columns[0])

    def _built(self, span: range, leaf: int, threads: int) -> Index:
        coordinates = cut((*self._stand_ins, *self.points.once(_packed, self.columns).terms), span)
        return build_index(coordinates, self._weights(), threads, leaf)

    def _weights(self) -> list[float]:
        """How much the leading column changes with each of a point's terms, judged on a few pairs."""
        applied = _quantity(self.columns[0], self.points).loops
        if self.is_distance:
            return [1.0] * len(self.leading_terms(self.points))
        queries, points = (_sample(self.leading_terms(side)) for side in (self.queries, self.points))
        each = np.arange(_SAMPLE_PAIRS, dtype=np.uint32)

        def values(moved: int | None) -> Array:
            terms = self.points.as_terms(term[::-1] if axis == moved else term for axis, term in enumerate(points))
            sides = (self.queries.as_terms(queries), terms)[:: 1 if self.queries.role == "solid" else -1]
            applied.listed(*sides, each, each, out := np.empty(_SAMPLE_PAIRS, points[0].dtype))
            return out

        unmoved, weights = values(None), []
        with np.errstate(all="ignore"):
            for axis, term in enumerate(points):
                slopes = np.abs((values(axis) - unmoved) / (term[::-1] - term))
                slopes = np.sort(slopes[np.isfinite(slopes)])
                whole = self.leading_terms(self.points)[axis]
                # A term that the sample saw constant may yet vary.
                weights.append(float(slopes[len(slopes) * 3 // 4]) if len(slopes) else float(np.any(whole != term[0])))
        return weights


def _indexes(side: Side, *purpose: object) -> tuple[Lock, dict[range, Index]]:
    return Lock(), {}


def _quantity(column: str, side: Side) -> Quantity:
    if column == "vector_cosine":
        return Quantity(loops(forms.affine), quantity("vector_angle", side.physics.model).terms)
    if column == "ra_squared":
        return Quantity(loops(forms.squared_distance), position)
    if column == "red_squared":
        return Quantity(loops(forms.squared_distance_in_radii), _sphere_by_square)
    return quantity(column, side.physics.model)


def _sphere_by_square(side: Side) -> Terms:
    terms = side.once(quantity("red", side.physics.model).terms)
    return terms[:3] + side.as_terms(radius.astype(np.float64) ** -2 for radius in terms[3:])


def _least_and_most_margin(solids: Side) -> tuple[float, float]:
    known = solids.once(margins)[np.isfinite(solids.once(margins))]
    return (float(known.min()), float(known.max())) if len(known) else (0, 0)


def are_usual_radii(radii: Array) -> bool:
    """Whether a distance can be divided by these, or by their squares, without overflow or underflow."""
    return not ((radii < 1e-6) | (radii > 1e6)).any()


def _has_usual_radii(solids: Side) -> bool:
    return are_usual_radii(solids.positive("radius"))


def _sample(terms: Terms) -> Terms:
    places = np.arange(_SAMPLE_PAIRS) * len(terms[0]) // _SAMPLE_PAIRS
    return tuple(term[places] for term in terms)


def _filled(side: Side, column: str) -> Terms:
    terms = side.once(_quantity(column, side).terms)
    return () if defined(terms) is None else side.as_terms(np.where(np.isfinite(term), term, 0) for term in terms)


def _packed(side: Side, columns: tuple[str, ...]) -> _Packed:
    """A column whose terms begin as the last ones do, as those of RED and Ra, shares them."""
    packed: list[Array] = []
    starts: list[int] = []
    for column in columns:
        terms = side.once(_quantity(column, side).terms)
        start = next(
            start
            for start in range(len(packed) + 1)
            if all(one.ctypes.data == other.ctypes.data for one, other in zip(packed[start:], terms, strict=False))
        )
        packed += terms[len(packed) - start :]
        starts.append(start)
    return _Packed(tuple(packed), starts)
