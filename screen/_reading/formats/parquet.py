"""Ranges of rows from a Parquet file or a folder of them, local or behind a URL.

PyArrow decodes them, because it checks page checksums and survives any damage. Polars does neither.
"""

import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import xxhash

from screen._reading.formats.arrow_types import as_frame
from screen._reading.formats.damage import refusing_damage
from screen._reading.formats.parquet_folder import parquet_paths, partition_keys
from screen._runtime.errors import counted, quoted, some
from screen._runtime.storage import is_url, locate
from screen._runtime.threads import map_all, thread_count
from screen._substances.reading import Reading

_LEAST_BATCH_ROWS, _MOST_BATCH_ROWS = 1 << 16, 1 << 20
_LONG_RANGE_ROWS = 250_000
_BUFFER_BYTES = 1 << 20
_MOST_CURSORS = 4
_STAMPED_BYTES = 1 << 14


class _Part(NamedTuple):
    path: str
    stamp: tuple[int, ...]
    first_row: int
    group_rows: tuple[int, ...]
    stored: frozenset[str]
    keys: dict[str, Any]  # from folders named key=value


class _Group(NamedTuple):
    part: _Part
    number: int
    rows: range


@dataclass
class _Cursor:
    """A read in progress. Going on from here spares decoding a huge row group from its start again."""

    position: int
    batches: Iterator[pl.DataFrame]
    pending: pl.DataFrame | None = None


class ParquetFiles:
    def __init__(self, location: str, reading: Reading) -> None:
        self._location = location if is_url(location) else os.path.abspath(os.path.expanduser(location))
        self._reading = reading
        self._parts: list[_Part] = []
        self.rows = 0
        self.rewind()
        with refusing_damage("Parquet", reading):
            self.schema = self._survey()
        self._largest_group = max((rows for part in self._parts for rows in part.group_rows), default=0)

    def __getstate__(self) -> dict[str, Any]:
        passing = ("_cursors", "_footers", "_lock", "_filesystem")
        return {key: value for key, value in vars(self).items() if key not in passing}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.rewind()

    def rewind(self) -> None:
        """Let go of the open files."""
        self._cursors: dict[tuple[str, ...], _Cursor] = {}
        self._footers: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._filesystem: Any = None

    def head(self, rows: int) -> pl.DataFrame:
        """The first rows of every column, decoding no more than those."""
        pieces = [pl.DataFrame(schema=self.schema)]
        with self._checked(0, rows):
            for batch in self._batches(0, self.schema.names(), rows):
                pieces.append(batch)
                if sum(map(len, pieces)) >= rows:
                    break
        return pl.concat(pieces).head(rows)

    def read(self, start: int, stop: int, columns: Sequence[str]) -> pl.DataFrame:
        if not columns:
            return pl.DataFrame(height=stop - start)
        if start == stop:
            return pl.DataFrame(schema={name: self.schema[name] for name in columns})
        with self._checked(start, stop):
            is_long = stop - start >= max(_LONG_RANGE_ROWS, self._largest_group)
            pieces = self._by_group(start, stop, columns) if is_long else self._by_cursor(start, stop, columns)
        return pl.concat(pieces, rechunk=False)

    @contextmanager
    def _checked(self, start: int, stop: int) -> Iterator[None]:
        """A change is looked for after the reading, so that one in the midst of it is found, and not called damage."""
        with refusing_damage("Parquet", self._reading):
            self._filesystem = self._filesystem or locate(self._location)[0]
            try:
                yield
            finally:
                for part in self._parts:
                    is_read = part.first_row < stop and start < part.first_row + sum(part.group_rows)
                    if is_read and self._stamp(part.path) != part.stamp:
                        raise self._reading.error("it changed while it was being read. Run the command again.")

    def _stamp(self, path: str) -> tuple[int, ...]:
        """What tells this file from another under its name. An object store's clock counts only whole seconds."""
        info = self._filesystem.get_file_info(path)
        if not info.is_file:
            return ()
        with self._filesystem.open_input_file(path) as file:
            footer = file.read_at(min(info.size, _STAMPED_BYTES), max(0, info.size - _STAMPED_BYTES))
        return info.size, info.mtime_ns, xxhash.xxh3_64_intdigest(footer)

    def _by_group(self, start: int, stop: int, columns: Sequence[str]) -> list[pl.DataFrame]:
        def decode(group: _Group) -> pl.DataFrame:
            rows = pl.concat(self._decoded(group, columns, _MOST_BATCH_ROWS), rechunk=False)
            return rows[max(0, start - group.rows.start) : stop - group.rows.start]

        return map_all(decode, self._groups(start, stop), thread_count(None))

    def _by_cursor(self, start: int, stop: int, columns: Sequence[str]) -> list[pl.DataFrame]:
        key = tuple(columns)
        group_start = next(self._groups(start, stop)).rows.start
        # A cursor is taken out while in use, so threads never share one.
        with self._lock:
            cursor = self._cursors.pop(key, None)
        if cursor is None or not group_start <= cursor.position <= start:
            batch_rows = min(max(stop - start, _LEAST_BATCH_ROWS), _MOST_BATCH_ROWS)
            cursor = _Cursor(group_start, self._batches(group_start, columns, batch_rows))
        pieces = list(_advance(cursor, start, stop))
        if stop < self.rows:
            with self._lock:
                self._cursors[key] = cursor
                if len(self._cursors) > _MOST_CURSORS:
                    del self._cursors[next(iter(self._cursors))]
        return pieces

    def _survey(self) -> pl.Schema:
        """Read every footer, and return the columns that the files have between them."""
        self._filesystem, root = locate(self._location)
        paths, empties = parquet_paths(self._filesystem, root, self._reading), []
        for path, keys in zip(paths, partition_keys(paths, root), strict=True):
            stamp = self._stamp(path)
            with self._filesystem.open_input_file(path) as source:
                file = pq.ParquetFile(source)
                group_rows, empty = _group_rows(file.metadata), as_frame(_no_rows(file.schema_arrow))
            empties.append(empty.hstack([pl.Series(key, [keys[key]]).clear() for key in keys if key not in empty]))
            self._parts.append(_Part(path, stamp, self.rows, group_rows, frozenset(empty.columns), keys))
            self.rows += sum(group_rows)
        schema = pl.concat(empties, how="diagonal_relaxed").schema
        if patchy := [quoted(name) for name in schema if any(name not in empty for empty in empties)]:
            self._reading.note("parts", f"only some of the files have {some(patchy)}; the others get nulls.")
        self._reading.facts["format"] = f"Parquet, {counted(len(self._parts), 'file')}"
        return schema

    def _groups(self, start: int, stop: int) -> Iterator[_Group]:
        """The row groups that hold some of these rows."""
        for part in self._parts:
            first = part.first_row
            for number, rows in enumerate(part.group_rows):
                if rows and first < stop and start < first + rows:
                    yield _Group(part, number, range(first, first + rows))
                first += rows

    def _batches(self, start: int, columns: Sequence[str], batch_rows: int) -> Iterator[pl.DataFrame]:
        """The rows from `start`, where a row group begins, to the end."""
        for group in self._groups(start, self.rows):
            yield from self._decoded(group, columns, batch_rows)

    def _decoded(self, group: _Group, columns: Sequence[str], batch_rows: int) -> Iterator[pl.DataFrame]:
        part, rows = group.part, 0
        with self._filesystem.open_input_file(part.path) as source:
            file = pq.ParquetFile(
                source,
                metadata=self._footers.get(part.path),
                buffer_size=_BUFFER_BYTES,
                pre_buffer=False,
                page_checksum_verification=True,
            )
            self._footers = {part.path: file.metadata}
            stored = [name for name in columns if name in part.stored]
            for batch in file.iter_batches(batch_rows, [group.number], stored, use_threads=False):
                # Parquet does not promise that text is UTF-8, and Polars relies on it.
                batch.validate(full=True)
                rows += batch.num_rows
                yield self._aligned(as_frame(batch), batch.num_rows, part, columns)
        if rows != len(group.rows):
            raise ValueError("its row counts disagree")

    def _aligned(self, stored: pl.DataFrame, rows: int, part: _Part, columns: Sequence[str]) -> pl.DataFrame:
        """The columns with the types that all the files share, whether or not this one stores them."""
        found = (
            stored[name] if name in stored else pl.Series(name, [part.keys.get(name)]).new_from_index(0, rows)
            for name in columns
        )
        kinds = self.schema
        return pl.DataFrame(
            [cells if cells.dtype == kinds[cells.name] else cells.cast(kinds[cells.name]) for cells in found]
        )


def _advance(cursor: _Cursor, start: int, stop: int) -> Iterator[pl.DataFrame]:
    while cursor.position < stop:
        batch = next(cursor.batches) if cursor.pending is None else cursor.pending
        used = min(batch.height, stop - cursor.position)
        if cursor.position + used > start:
            yield batch[max(0, start - cursor.position) : used]
        cursor.pending = batch[used:] if used < batch.height else None
        cursor.position += used


def _group_rows(metadata: Any) -> tuple[int, ...]:
    rows = tuple(metadata.row_group(group).num_rows for group in range(metadata.num_row_groups))
    if sum(rows) != metadata.num_rows or min(rows, default=0) < 0:
        raise ValueError("its row counts disagree")
    return rows


def _no_rows(schema: Any) -> Any:
    """An empty batch; `Schema.empty_table` would import pandas."""
    return pa.RecordBatch.from_arrays([pa.nulls(0, field.type) for field in schema], schema=schema)
