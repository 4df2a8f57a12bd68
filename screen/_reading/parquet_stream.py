"""A Parquet library whose rows stay on disk until they are asked for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import polars as pl

from screen._reading.convert import convert
from screen._reading.formats.files import is_parquet
from screen._reading.headers.plan import Plan, make_plan
from screen._reading.raw_table import SAMPLE_ROWS, RawTable
from screen._runtime.storage import without_secrets
from screen._runtime.threads import map_all, spans, thread_count
from screen._substances.hazards import hazard_columns
from screen._substances.library import Library
from screen._substances.reading import Reading

if TYPE_CHECKING:
    from screen._reading.formats.parquet import ParquetFiles

_PIECE_ROWS = 1 << 20
# A screen passes over a library several times. Cells are kept if all of them should fit in this.
_KEPT_BYTES = 400_000_000
_LEAST_KEPT_ROWS = 1 << 14


class ParquetStream:
    is_lazy = True

    def __init__(self, files: "ParquetFiles", plan: Plan, reading: Reading) -> None:
        self._files, self._plan, self._reading = files, plan, reading
        self.label, self.rows = reading.label, files.rows
        self.headers: Mapping[str, str] = {name: source for source, name, _ in reading.columns}
        self._kept: dict[tuple[int, int, str], pl.Series] = {}
        # What was made of kept cells, with which it shares most of its memory.
        self._converted: dict[tuple[int, int, frozenset[str]], Library] = {}
        self.schema = self.read(0, 0).table.schema

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": {}, "_converted": {}}

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Library:
        start, stop, _ = slice(start, stop).indices(self.rows)
        stop = max(start, stop)
        wanted = None if columns is None else {"name", *columns}
        key = start, stop, frozenset(wanted or ())
        if key in self._converted:
            return self._converted[key]
        # A missing name is made up from the CAS number.
        needed = wanted and wanted | {"cas", *(hazard_columns(self.schema) if "hazard" in wanted else ())}
        plans = [plan for plan in self._plan.columns if needed is None or plan.name in needed]
        cells = self._cells(start, stop, list(dict.fromkeys(plan.source for plan in plans)))
        library = convert(RawTable(cells, first_row=start + 1), self._plan, plans, self._reading, start)
        self._reading.announce()
        table = pl.DataFrame([column for column in library.table if wanted is None or column.name in wanted])
        library = Library(table, self.label, library._unreadable)
        if wanted and cells.width and all((start, stop, source) in self._kept for source in cells.columns):
            self._converted = {known: made for known, made in self._converted.items() if known[2] == key[2]} | {
                key: library
            }
        return library

    def _cells(self, start: int, stop: int, sources: list[str]) -> pl.DataFrame:
        if stop - start < _LEAST_KEPT_ROWS or not sources:
            return self._files.read(start, stop, sources)
        found = {name: self._kept[start, stop, name] for name in sources if (start, stop, name) in self._kept}
        fresh = self._files.read(start, stop, [name for name in sources if name not in found]).get_columns()
        found |= {cells.name: cells for cells in map_all(pl.Series.rechunk, fresh, thread_count(None))}
        size = sum(map(_size, found.values()))
        if fresh and size * self.rows / (stop - start) <= _KEPT_BYTES:
            kept = self._kept | {(start, stop, name): cells for name, cells in found.items()}
            self._kept = kept if sum(map(_size, kept.values())) <= _KEPT_BYTES else self._kept
        return pl.DataFrame([found[name] for name in sources])


def _size(cells: pl.Series) -> float:
    """Polars' estimate leaves out the 16 bytes that point to each text."""
    return cells.estimated_size() + 16 * len(cells) * (cells.dtype == pl.String)


def open_parquet(path: str, *, look_up: bool) -> ParquetStream | None:
    """None for any other format, and for bare names, whose columns depend on what the built-ins match."""
    reading = Reading(without_secrets(path), is_file=True)
    if not is_parquet(path, reading):
        return None
    from screen._reading.formats.parquet import ParquetFiles

    files = ParquetFiles(path, reading)

    def read_column(column: str) -> Iterator[pl.Series]:
        return (files.read(span.start, span.stop, [column])[column] for span in spans(files.rows, _PIECE_ROWS))

    head = RawTable(files.head(SAMPLE_ROWS), read_column=read_column)
    plan = make_plan(head, reading, look_up=look_up)
    files.rewind()
    return None if plan.needs_look_up else ParquetStream(files, plan, reading)
