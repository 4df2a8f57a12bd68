"""A Parquet library whose rows stay on disk until they are asked for."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import polars as pl

from screen._reading.convert import convert
from screen._reading.formats.files import is_parquet
from screen._reading.headers.plan import Plan, make_plan
from screen._reading.raw_table import SAMPLE_ROWS, RawTable
from screen._runtime.storage import without_secrets
from screen._runtime.threads import spans
from screen._substances.library import Library
from screen._substances.reading import Reading

if TYPE_CHECKING:
    from screen._reading.formats.parquet import ParquetFiles

_PIECE_ROWS = 1 << 20


class ParquetStream:
    is_lazy = True

    def __init__(self, files: "ParquetFiles", plan: Plan, reading: Reading) -> None:
        self._files, self._plan, self._reading = files, plan, reading
        self.label, self.rows = reading.label, files.rows
        self.schema = self.read(0, 0).table.schema

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Library:
        start, stop, _ = slice(start, stop).indices(self.rows)
        stop = max(start, stop)
        wanted = None if columns is None else {"name", *columns}
        # A missing name is made up from the CAS number.
        needed = wanted and (wanted | {"cas"})
        plans = [plan for plan in self._plan.columns if needed is None or plan.name in needed]
        cells = self._files.read(start, stop, list(dict.fromkeys(plan.source for plan in plans)))
        library = convert(RawTable(cells, first_row=start + 1), self._plan, plans, self._reading, start)
        self._reading.announce()
        table = library.table if wanted is None or "cas" in wanted else library.table.drop("cas", strict=False)
        return Library(table, self.label, library._unreadable)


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
