"""Which rows of a library take part in a screen."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from screen._models.phase import Array
from screen._reading.stream import LibraryStream
from screen._runtime.errors import InputError
from screen._runtime.memory import pooled
from screen._runtime.threads import spans
from screen._substances.library import Library
from screen._substances.names import match_names
from screen_kernels.hashes import enter_hashes

CHUNK_ROWS = 1 << 21

_FEW_NAMES = 20_000


class Selection:
    """The rows of a source that were chosen, or all of them."""

    def __init__(self, stream: LibraryStream, names: str | Sequence[str] | None = None) -> None:
        self.stream = stream
        size = CHUNK_ROWS if stream.is_lazy else max(1, stream.rows)
        self.spans = list(spans(stream.rows, size)) or [range(0)]
        if not isinstance(names, Iterable | None):
            raise InputError(f"Choose substances by a name or a list of names, not {names!r}.")
        self.chosen: Array | None = None
        # The rows that were chosen by name, in the order of the names.
        self.typed: list[int] = []
        if names is not None:
            found, misses = match_names(self.identities(), names)
            for message in misses.values():
                raise InputError(message)
            self.typed = list(dict.fromkeys(row for rows in found.values() for row in rows))
            self.chosen = np.array(sorted(self.typed), np.int64)

    @property
    def size(self) -> int:
        return self.stream.rows if self.chosen is None else len(self.chosen)

    def identities(self) -> Iterator[Library]:
        """The names, CAS numbers and aliases of the whole source, a span at a time."""
        return (self.stream.read(span.start, span.stop, ["cas", "aliases"]) for span in self.spans)

    def names_at(self, rows: Iterable[int]) -> list[str]:
        """For a few rows of the source."""
        return [self.stream.read(row, row + 1, ["name"]).table["name"][0] for row in map(int, rows)]

    def only(self, rows: Array) -> Self:
        """A selection of just these sorted rows of the source."""
        fewer = copy(self)
        fewer.chosen = rows.astype(np.int64)
        return fewer

    def drop(self, rows: Sequence[int] | Array) -> None:
        if len(rows):
            kept = np.ones(self.stream.rows, bool)
            kept[rows] = False
            self.chosen = np.flatnonzero(kept) if self.chosen is None else self.chosen[kept[self.chosen]]

    def read(self, span: range, columns: Sequence[str]) -> tuple[Library, pl.DataFrame, Array | range]:
        """The span as it was read, then its chosen rows and their positions."""
        library = self.stream.read(
            span.start, span.stop, [column for column in self.stream.schema if column in columns]
        )
        if self.chosen is None:
            return library, library.table, span
        rows = self.chosen[(self.chosen >= span.start) & (self.chosen < span.stop)]
        return library, library.table[rows - span.start], rows

    @cached_property
    def names_repeat(self) -> bool:
        names = (self.read(span, ["name"])[1]["name"] for span in self.spans)
        if self.size <= _FEW_NAMES:
            return bool(pl.concat(names).is_duplicated().any())
        table = pooled(1 << (self.stream.rows * 3 // 2).bit_length(), np.uint64)
        table.fill(0)
        return any(enter_hashes(table, piece.hash().to_numpy()) for piece in names)

    @cached_property
    def radii(self) -> tuple[int, int]:
        """How many substances have a radius, and how many have none."""
        if "radius" not in self.stream.schema:
            return 0, self.stream.rows
        columns = (self.read(span, ["radius"])[1]["radius"] for span in self.spans)
        having, lacking = np.sum([(column.count(), column.null_count()) for column in columns], axis=0)
        return int(having), int(lacking)
