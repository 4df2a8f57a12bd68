"""Substances in memory, with the arrays that kernels read, each computed once."""

import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import numpy as np
import polars as pl

from screen._engine.planning.options import Physics
from screen._models.model import Inputs, Prepared
from screen._models.phase import Array, Phase, Role
from screen._runtime.memory import pooled
from screen_kernels.lanes import LINE_BYTES

Value = TypeVar("Value")
Terms = tuple[Array, ...]


class Side(Phase):
    """A phase that keeps what is computed from it. `rows` are positions in the source, before any selection."""

    def __init__(
        self, table: pl.DataFrame | Callable[[], pl.DataFrame], role: Role, physics: Physics, rows: Array | range
    ) -> None:
        super().__init__(table, role, physics.temperature)
        self.physics, self._rows = physics, rows
        self._made: dict[Any, Any] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Side, (self.table, self.role, self.physics, self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def rows(self) -> Array:
        return self.once(_all_rows, self._rows) if isinstance(self._rows, range) else self._rows

    def rows_at(self, positions: Array | slice) -> Array:
        if isinstance(self._rows, range) and not isinstance(positions, slice):
            return np.add(positions, self._rows.start, dtype=np.int64)
        return self.rows[positions]

    def once(self, make: Callable[..., Value], *arguments: Any) -> Value:
        """make(side, *arguments), shared by all threads. Arithmetic that fails gives NaN in silence."""
        with self._lock:
            if (make, arguments) not in self._made:
                with np.errstate(all="ignore"):
                    self._made[make, arguments] = make(self, *arguments)
            made: Value = self._made[make, arguments]
            return made

    def as_terms(self, arrays: Iterable[Array]) -> Terms:
        """Arrays of one type, layout and writability, so that each kernel compiles once."""
        terms = tuple(_aligned(array, self.physics.dtype) for array in arrays)
        for term in terms:
            term.flags.writeable = False
        return terms

    def lacks(self, inputs: Inputs) -> Array:
        return self.once(Phase.lacks, inputs)

    def take(self, positions: Array | range) -> "Side":
        """Some of the substances. Their columns are gathered only if they are needed."""
        if isinstance(positions, range):
            span = slice(positions.start, positions.stop)
            return Side(self.table[span], self.role, self.physics, self._rows[span])
        return Side(partial(self.table.__getitem__, positions), self.role, self.physics, self.rows_at(positions))

    def detached(self) -> "Side":
        """The same, holding on to nothing of the side that it was taken from."""
        return Side(self.table.with_columns(pl.col(pl.String) + ""), self.role, self.physics, self._rows)


def _aligned(array: Array, dtype: Any) -> Array:
    """A view or a copy that starts on a cache line, so that no vector load straddles two."""
    if array.dtype == dtype and array.flags.c_contiguous and array.ctypes.data % LINE_BYTES == 0:
        return array.view()
    copy = pooled(len(array), dtype)
    copy[:] = array
    return copy


def _all_rows(side: Side, rows: range) -> Array:
    return np.arange(rows.start, rows.stop)


def joined(sides: list[Side]) -> Side:
    first = sides[0]
    if len(sides) == 1:
        return first
    table = pl.concat([side.table for side in sides], rechunk=True)
    return Side(table, first.role, first.physics, np.concatenate([side.rows for side in sides]))


def position(side: Side) -> Terms:
    """The point in Hansen space, with δD doubled so that Ra is a plain distance."""
    d, p, h = side.hansen()
    return side.as_terms((np.multiply(d, 2, dtype=side.physics.dtype), p, h))


def prepared(side: Side) -> Prepared:
    return side.physics.model.prepare(side, side.physics.params)
