"""One side of a screen, from its source to chunks in memory. A library that fits in memory is one chunk."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from screen._engine.pairs.pair_sets import side_frame
from screen._engine.pairs.sides import Side, joined
from screen._engine.pairs.undecided import Undecided, undecided
from screen._engine.planning.columns import Carried
from screen._engine.planning.conditions import Condition, passing
from screen._engine.planning.options import Physics
from screen._engine.planning.selection import Selection
from screen._models.phase import Array, Role
from screen._substances.library import require_clean


class Chunks:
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
        self._undecided: dict[range, list[Undecided]] = {}
        # Chunks that another thread still works on need not be read again.
        self._in_use: WeakValueDictionary[range, Side] = WeakValueDictionary()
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
        return vars(self) | {"empty": self.empty, "_held": held, "_in_use": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _in_use=WeakValueDictionary(), _lock=threading.Lock())

    @property
    def chunk_places(self) -> list[range]:
        return list(self._spans)

    @property
    def undecided(self) -> list[Undecided]:
        return [piece for pieces in self._undecided.values() for piece in pieces]

    def each(self, wanted: range | None = None) -> Iterator[tuple[Side, int, range]]:
        """For each chunk with some of these places: the chunk, its first place and the positions wanted in it."""
        wanted = range(self.size) if wanted is None else wanted
        for places, span in self._spans.items():
            if shared := range(max(places.start, wanted.start), min(places.stop, wanted.stop)):
                yield self._load(span), places.start, range(shared.start - places.start, shared.stop - places.start)

    @cached_property
    def empty(self) -> Side:
        return self._read(range(0))

    def whole(self) -> Side:
        return joined([side for side, _, _ in self.each()] or [self.empty])

    def holding(self, places: Array) -> tuple[Side, Array]:
        """A side that holds these places, and their positions in it."""
        if len(places):
            wanted = range(int(places.min()), int(places.max()) + 1)
            if any(held.start <= wanted.start and wanted.stop <= held.stop for held in self._spans):
                ((side, start, span),) = self.each(wanted)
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
                side = self._in_use.get(span)
                self._held.clear()
                self._held[span] = self._in_use[span] = self._read(span) if side is None else side
            return self._held[span]

    def _read(self, span: range) -> Side:
        library, table, rows = self.selection.read(span, self._columns)
        require_clean(library, self.deciding)
        side = Side(table.rechunk(), self.role, self._physics, rows)
        if not self._condition.tests:
            return side
        frame = side_frame(side, self._condition.columns, self._carried)
        if span not in self._undecided:
            self._undecided[span] = undecided(table, frame, self._condition)
        return side.take(passing(frame, self._condition.expression, self._condition.where))
