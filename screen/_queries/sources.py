"""One side of a screen, from its source to chunks in memory. A library that fits in memory is one chunk."""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
import polars as pl

from screen._errors import InputError
from screen._libraries import Library, LibraryStream, require_clean
from screen._libraries.names import find_rows_in
from screen._models.phase import Array, Role
from screen._queries.columns import Carried
from screen._queries.conditions import Condition, passing
from screen._queries.memory import pooled
from screen._queries.pairs import side_frame
from screen._queries.sides import Physics, Side, joined
from screen._threads import spans
from screen_kernels.hashes import enter_hashes

CHUNK_ROWS = 1 << 21

_FEW_NAMES = 20_000


class Selection:
    """The rows of a source that were chosen by name, or all of them."""

    def __init__(self, stream: LibraryStream, names: str | Sequence[str] | None) -> None:
        self.stream = stream
        size = CHUNK_ROWS if stream.is_lazy else max(1, stream.rows)
        self.spans = list(spans(stream.rows, size)) or [range(0)]
        if not isinstance(names, Iterable | None):
            raise InputError(f"Choose substances by a name or a list of names, not {names!r}.")
        pieces = (stream.read(span.start, span.stop, ["cas", "aliases"]) for span in self.spans)
        self.chosen = None if names is None else np.array(find_rows_in(pieces, names), np.int64)

    def read(self, span: range, columns: Sequence[str]) -> tuple[Library, pl.DataFrame, Array | range]:
        """The span as it was read, then its chosen rows and their positions."""
        library = self.stream.read(span.start, span.stop, [own for own in self.stream.schema if own in columns])
        if self.chosen is None:
            return library, library.table, span
        rows = self.chosen[(self.chosen >= span.start) & (self.chosen < span.stop)]
        return library, library.table[rows - span.start], rows

    @cached_property
    def names_repeat(self) -> bool:
        names = (self.read(span, ["name"])[1]["name"] for span in self.spans)
        if self.stream.rows <= _FEW_NAMES or self.chosen is not None:
            return bool(pl.concat(names).is_duplicated().any())
        table = pooled(1 << (self.stream.rows * 3 // 2).bit_length(), np.uint64)
        table.fill(0)
        return any(enter_hashes(table, own.hash().to_numpy()) for own in names)

    @cached_property
    def radii(self) -> tuple[int, int]:
        """How many substances have a radius, and how many have none."""
        if "radius" not in self.stream.schema:
            return 0, self.stream.rows
        columns = (self.read(span, ["radius"])[1]["radius"] for span in self.spans)
        having, lacking = np.sum([(column.count(), column.null_count()) for column in columns], axis=0)
        return int(having), int(lacking)


class SideSource:
    """The chosen substances that pass the tests on their own side. A place is a position among those."""

    def __init__(
        self,
        selection: Selection,
        role: Role,
        physics: Physics,
        used: Sequence[str],
        watched: Sequence[str],
        condition: Condition,
        carried: Mapping[str, Carried],
    ) -> None:
        self.selection, self.role, self._physics = selection, role, physics
        self.deciding, self._columns = ["name", *used], ["name", *used, *watched]
        self._condition, self._carried = condition, carried
        self._held: dict[range, Side] = {}
        self._lock = threading.Lock()
        # Reading everything once finds bad input before any work is done.
        sizes = [len(self._load(span)) for span in selection.spans]
        starts = [0, *accumulate(sizes)]
        self.size: int = starts[-1]
        found = zip(starts, sizes, selection.spans, strict=False)
        self._spans = {range(start, start + size): span for start, size, span in found if size}

    def __getstate__(self) -> dict[str, Any]:
        # A single chunk travels, so that workers need not see its file.
        held = self._held if len(self.selection.spans) == 1 else {}
        return vars(self) | {"empty": self.empty, "_held": held, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    @property
    def chunk_places(self) -> list[range]:
        return list(self._spans)

    def chunks(self, wanted: range | None = None) -> Iterator[tuple[Side, int, range]]:
        """For each chunk with some of these places: the chunk, its first place and the positions wanted in it."""
        wanted = range(self.size) if wanted is None else wanted
        for places, span in self._spans.items():
            if shared := range(max(places.start, wanted.start), min(places.stop, wanted.stop)):
                yield self._load(span), places.start, range(shared.start - places.start, shared.stop - places.start)

    @cached_property
    def empty(self) -> Side:
        return self._read(range(0))

    def whole(self) -> Side:
        return joined([side for side, _, _ in self.chunks()] or [self.empty])

    def holding(self, places: Array) -> tuple[Side, Array]:
        """A side that holds these places, and their positions in it."""
        if len(places):
            wanted = range(int(places.min()), int(places.max()) + 1)
            if any(held.start <= wanted.start and wanted.stop <= held.stop for held in self._spans):
                ((side, start, span),) = self.chunks(wanted)
                # Terms are computed for all that a side holds, so it should hold no more than it must.
                if len(span) <= len(places):
                    return side.take(span), places - wanted.start if wanted.start else places
                return side.take(places - start), np.arange(len(places), dtype=np.uint32)
        distinct, positions = np.unique(places, return_inverse=True)
        taken = []
        for held, span in self._spans.items():
            start, stop = np.searchsorted(distinct, (held.start, held.stop))
            if start < stop:
                taken.append(self._load(span).take(distinct[start:stop] - held.start).detached())
        return joined(taken or [self.empty]), positions

    def _load(self, span: range) -> Side:
        with self._lock:
            if span not in self._held:
                self._held.clear()
                self._held[span] = self._read(span)
            return self._held[span]

    def _read(self, span: range) -> Side:
        library, table, rows = self.selection.read(span, self._columns)
        require_clean(library, self.deciding)
        side = Side(table.rechunk(), self.role, self._physics, rows)
        if not self._condition.tests:
            return side
        frame = side_frame(side, self._condition.columns, self._carried)
        return side.take(passing(frame, self._condition.expression, self._condition.where))
