"""The two shapes of a set of pairs: a grid and a list."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
import polars as pl

from screen._engine.pairs.entries import Lookup
from screen._engine.pairs.pair_columns import Computation, Pairs
from screen._engine.pairs.sides import Side, Terms
from screen._engine.planning.columns import Carried
from screen._models.phase import ROLES, Array, Role
from screen._runtime.memory import pooled
from screen._runtime.threads import map_all, spans

_FILL_PAIRS = 1 << 21
_CACHED_BYTES = 1 << 23
_GRADED_PAIRS = 1 << 19


Rectangle = tuple[range, range]


def rectangles(solids: range, liquids: range, pairs: int) -> Iterator[Rectangle]:
    """Pieces of about this many pairs, in the order of the result's rows."""
    for down in spans(len(solids), max(1, pairs // max(1, len(liquids)))):
        for across in spans(len(liquids), pairs):
            yield solids[down.start : down.stop], liquids[across.start : across.stop]


def cut(terms: Terms, span: range) -> Terms:
    return tuple(term[span.start : span.stop] for term in terms)


class PairGrid(Pairs):
    """Every solid of a span against every liquid of a span."""

    def __init__(self, solids: Side, liquids: Side, down: range, across: range, threads: int = 1) -> None:
        super().__init__(solids, liquids, len(down) * len(across))
        self.down, self.across, self._threads = down, across, threads

    def spread(self, role: Role, values: Array) -> Array:
        out = pooled(self.size, values.dtype)

        def repeat(rectangle: Rectangle) -> None:
            down, across = rectangle
            repeated = values[down.start : down.stop, None] if role == "solid" else values[across.start : across.stop]
            self._piece(out, rectangle)[:] = repeated

        map_all(repeat, rectangles(self.down, self.across, _FILL_PAIRS), self._threads)
        return out

    def positions(self, role: Role) -> Array:
        return self.spread(role, self.sides[role].once(_own_positions))

    def involved(self, role: Role) -> slice:
        span = self.down if role == "solid" else self.across
        return slice(span.start, span.stop) if self.size else slice(0, 0)

    def subset(self, chosen: Array) -> "PairList":
        number = np.uint32 if self.size < 1 << 32 else np.uint64
        chosen = chosen.astype(number, copy=False)
        down = chosen // number(len(self.across))
        across = chosen - down * number(len(self.across))
        return PairList(self.sides["solid"], self.sides["liquid"], down + self.down.start, across + self.across.start)

    def _compute(self, jobs: Sequence[Computation]) -> list[bool]:
        def run(task: tuple[Rectangle, Computation]) -> bool:
            (down, across), (loops, solids, liquids, out) = task
            piece = self._piece(out, task[0])
            return bool(loops.grid(cut(solids, down), cut(liquids, across), piece, out.nbytes > _CACHED_BYTES))

        # With the columns mixed, one thread computes an angle while another waits for memory.
        undefined = map_all(run, product(rectangles(self.down, self.across, _FILL_PAIRS), jobs), self._threads)
        return [any(undefined[number :: len(jobs)]) for number in range(len(jobs))]

    def _look_up(self, lookup: Lookup) -> Iterator[tuple[Array, Array]]:
        solid_keys = lookup.solid_keys[self.down.start : self.down.stop]
        liquid_keys = lookup.liquid_keys[self.across.start : self.across.stop]
        rows, columns = np.flatnonzero(solid_keys >= 0), np.flatnonzero(liquid_keys >= 0)
        for step in spans(len(rows) if len(columns) else 0, max(1, _GRADED_PAIRS // max(1, len(columns)))):
            some = rows[step.start : step.stop, None]
            entries = lookup.ledger.entries(solid_keys[some], liquid_keys[columns]).ravel()
            found = np.flatnonzero(entries >= 0)
            yield (some * len(self.across) + columns).ravel()[found], entries[found]

    def _parts(self) -> tuple[list[Pairs], int]:
        found = rectangles(self.down, self.across, _GRADED_PAIRS)
        return [PairGrid(self.sides["solid"], self.sides["liquid"], *rectangle) for rectangle in found], self._threads

    def _piece(self, out: Array, rectangle: Rectangle) -> Array:
        down, across = rectangle
        start = (down.start - self.down.start) * len(self.across) + across.start - self.across.start
        return out[start : start + len(down) * len(across)].reshape(len(down), len(across))


class PairList(Pairs):
    def __init__(self, solids: Side, liquids: Side, solid_at: Array, liquid_at: Array) -> None:
        super().__init__(solids, liquids, len(solid_at))
        self._at = {"solid": solid_at.astype(np.uint32, copy=False), "liquid": liquid_at.astype(np.uint32, copy=False)}

    def spread(self, role: Role, values: Array) -> Array:
        return np.take(values, self._at[role], out=pooled(self.size, values.dtype), mode="clip")

    def positions(self, role: Role) -> Array:
        return self._at[role]

    def involved(self, role: Role) -> Array:
        return self._at[role]

    def subset(self, chosen: Array) -> "PairList":
        return PairList(
            self.sides["solid"], self.sides["liquid"], self._at["solid"][chosen], self._at["liquid"][chosen]
        )

    def _compute(self, jobs: Sequence[Computation]) -> list[bool]:
        return [
            job.loops.listed(job.solids, job.liquids, self._at["solid"], self._at["liquid"], job.out) for job in jobs
        ]

    def _look_up(self, lookup: Lookup) -> Iterator[tuple[Array, Array]]:
        solid_keys, liquid_keys = lookup.solid_keys[self._at["solid"]], lookup.liquid_keys[self._at["liquid"]]
        at = np.flatnonzero((solid_keys >= 0) & (liquid_keys >= 0))
        entries = lookup.ledger.entries(solid_keys[at], liquid_keys[at])
        yield at[entries >= 0], entries[entries >= 0]


def concatenated(pieces: Sequence[Pairs]) -> Pairs:
    """Pieces of the same two sides, end to end."""
    if len(pieces) == 1:
        return pieces[0]
    solids, liquids = pieces[0].sides.values()
    return PairList(solids, liquids, *(np.concatenate([piece.positions(role) for piece in pieces]) for role in ROLES))


def _own_positions(side: Side) -> Array:
    return np.arange(len(side), dtype=np.uint32)


def side_frame(side: Side, columns: Sequence[str], carried: Mapping[str, Carried]) -> pl.DataFrame:
    """Result columns that depend on this side alone, one row a substance."""
    everyone = range(len(side))
    down, across = (everyone, range(1)) if side.role == "solid" else (range(1), everyone)
    return PairGrid(side, side, down, across).frame(columns, carried)
