"""A set of pairs, as a grid or as a list, and its columns. Nothing is computed until a column is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from screen._models.phase import ROLES, Array, Role
from screen._queries.columns import Carried, role_of
from screen._queries.quantities import MODELLED, TENSIONS, quantity, tension
from screen._queries.sides import Side, Terms
from screen._threads import ordered_map, spans

_FILL_PAIRS = 1 << 21


def pooled(size: int, dtype: Any) -> Array:
    """An empty array from Arrow's pool, whose recycled pages are several times faster to fill than fresh ones."""
    return np.frombuffer(pa.allocate_buffer(size * np.dtype(dtype).itemsize), dtype, size)


def as_arrow(values: Array, valid: Array | None = None) -> pa.Array:
    """Without a copy, and without pyarrow.array, which imports pandas."""
    bitmap = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [bitmap, pa.py_buffer(values)])


def rectangles(solids: range, liquids: range, pairs: int) -> Iterator[tuple[range, range]]:
    """Pieces of about this many pairs, in the order of the result's rows."""
    for down in spans(len(solids), max(1, pairs // max(1, len(liquids)))):
        for across in spans(len(liquids), pairs):
            yield solids[down.start : down.stop], liquids[across.start : across.stop]


def cut(terms: Terms, span: range) -> Terms:
    return tuple(term[span.start : span.stop] for term in terms)


class Pairs(ABC):
    def __init__(self, solids: Side, liquids: Side, size: int) -> None:
        self.sides: dict[Role, Side] = {"solid": solids, "liquid": liquids}
        self.physics, self.size = solids.physics, size
        # Pairs found so far for which the model gives nothing although no input is missing.
        self.outside_domain = 0
        # Columns that are at hand already, and hold no undefined value.
        self.known: dict[str, Array] = {}

    @abstractmethod
    def spread(self, role: Role, values: Array) -> Array:
        """A value per substance of a side, repeated for each pair."""

    @abstractmethod
    def positions(self, role: Role) -> Array:
        """Each pair's position in a side."""

    @abstractmethod
    def involved(self, role: Role) -> slice | Array:
        """An index of the substances that take part, perhaps with repeats."""

    @abstractmethod
    def subset(self, chosen: Array) -> "PairList":
        """Some of these pairs, by position."""

    @abstractmethod
    def _compute(self, loops: Any, solids: Terms, liquids: Terms, out: Array) -> int: ...

    def fill(self, column: str, out: Array) -> int:
        """Compute a column, and return how many of its values are undefined."""
        model = self.physics.model
        loops, terms = quantity(column, model)
        undefined = self._compute(loops, self.sides["solid"].once(terms), self.sides["liquid"].once(terms), out)
        if undefined and column in MODELLED:
            lacking = [self.spread(role, self.sides[role].once(Side.lacks, model.inputs(role))) for role in ROLES]
            outside = self.size - int(np.count_nonzero(np.isfinite(out) | lacking[0] | lacking[1]))
            self.outside_domain = max(self.outside_domain, outside)
        return undefined

    def values(self, column: str) -> Array:
        """A computed column, not finite where it is undefined."""
        out = pooled(self.size, self.physics.dtype)
        self.fill(column, out)
        return out

    def frame(self, columns: Sequence[str], carried: Mapping[str, Carried]) -> pl.DataFrame:
        return pl.DataFrame([self._series(column, carried).alias(column) for column in columns])

    def table(self, columns: Sequence[str], carried: Mapping[str, Carried]) -> pa.Table:
        """The same in Arrow, with the names dictionary-encoded."""
        arrays = [
            self._coded_names(role)
            if (role := role_of(column)) == column and role
            else self._series(column, carried).to_arrow()
            if column in carried
            else self._numbers(column)
            for column in columns
        ]
        return pa.Table.from_arrays(arrays, names=list(columns))

    def _series(self, column: str, carried: Mapping[str, Carried]) -> pl.Series:
        if column not in carried:
            return pl.Series(self._numbers(column))
        role, own = carried[column]
        return self.sides[role].table[own].gather(self.positions(role))

    def _numbers(self, column: str) -> pa.Array:
        role = role_of(column)
        if column in self.known:
            values, complete = self.known[column], True
        elif role is None:
            values = pooled(self.size, self.physics.dtype)
            complete = not self.fill(column, values)
        elif column in TENSIONS:
            own = self.sides[role].once(tension)
            values, complete = self.spread(role, own), bool(np.isfinite(own[self.involved(role)]).all())
        else:
            values, complete = self.spread(role, self.sides[role].rows), True
        return as_arrow(values, None if complete else np.isfinite(values))

    def _coded_names(self, role: Role) -> pa.Array:
        # Parquet stores a whole dictionary with every row group, so it holds only the names that occur.
        side, involved = self.sides[role], self.involved(role)
        if isinstance(involved, slice):
            used: Any = involved
        else:
            used = np.zeros(len(side), bool)
            used[involved] = True
            used = np.flatnonzero(used)
        names = side.table["name"][used].to_arrow().cast(pa.string()).dictionary_encode()
        codes = np.empty(len(side), np.int32)
        codes[used] = np.frombuffer(names.indices.buffers()[1] or b"", np.int32, len(names))
        return pa.DictionaryArray.from_arrays(as_arrow(self.spread(role, codes)), names.dictionary, safe=False)


class PairGrid(Pairs):
    """Every solid of a span against every liquid of a span."""

    def __init__(self, solids: Side, liquids: Side, down: range, across: range, threads: int = 1) -> None:
        super().__init__(solids, liquids, len(down) * len(across))
        self.down, self.across, self._threads = down, across, threads

    def spread(self, role: Role, values: Array) -> Array:
        out = pooled(self.size, values.dtype)

        def repeat(down: range, across: range, piece: Array) -> int:
            piece[:] = values[down.start : down.stop, None] if role == "solid" else values[across.start : across.stop]
            return 0

        self._in_pieces(repeat, out)
        return out

    def positions(self, role: Role) -> Array:
        return self.spread(role, self.sides[role].once(_own_positions))

    def involved(self, role: Role) -> slice:
        span = self.down if role == "solid" else self.across
        return slice(span.start, span.stop) if self.size else slice(0, 0)

    def subset(self, chosen: Array) -> "PairList":
        chosen = chosen.astype(np.uint32, copy=False)
        down = chosen // np.uint32(len(self.across))
        across = chosen - down * np.uint32(len(self.across))
        return PairList(self.sides["solid"], self.sides["liquid"], down + self.down.start, across + self.across.start)

    def _compute(self, loops: Any, solids: Terms, liquids: Terms, out: Array) -> int:
        return self._in_pieces(
            lambda down, across, piece: loops.grid(cut(solids, down), cut(liquids, across), piece), out
        )

    def _in_pieces(self, work: Callable[[range, range, Array], int], out: Array) -> int:
        def run(rectangle: tuple[range, range]) -> int:
            down, across = rectangle
            start = (down.start - self.down.start) * len(self.across) + across.start - self.across.start
            return work(down, across, out[start : start + len(down) * len(across)].reshape(len(down), len(across)))

        return sum(ordered_map(run, rectangles(self.down, self.across, _FILL_PAIRS), self._threads))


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

    def _compute(self, loops: Any, solids: Terms, liquids: Terms, out: Array) -> int:
        return int(loops.listed(solids, liquids, self._at["solid"], self._at["liquid"], out)) if self.size else 0


def _own_positions(side: Side) -> Array:
    return np.arange(len(side), dtype=np.uint32)


def side_frame(side: Side, columns: Sequence[str], carried: Mapping[str, Carried]) -> pl.DataFrame:
    """Result columns that depend on this side alone, one row a substance."""
    everyone = range(len(side))
    down, across = (everyone, range(1)) if side.role == "solid" else (range(1), everyone)
    return PairGrid(side, side, down, across).frame(columns, carried)
